/** @fileoverview What has been run on each collection. It stays in this browser. */

import { state } from "./address.js";
import { make, onClick, part } from "./dom.js";
import { setRows, startRows } from "./keyboard.js";

const KEPT = 100;
const LONGEST = 20000;

/** @typedef {{mode: string, text: string, time: number}} */
let Entry;

const dialog = /** @type {!HTMLDialogElement} */ (part("history"));

/** @param {function(string, string)} onChoice takes the mode and the text */
export function startHistory(onChoice) {
  startRows(part("past-queries"));
  onClick("clear-history", () => window.localStorage.removeItem(key()));
  onClick("open-history", () => {
    const rows = entries().map(({ mode, text, time }) => {
      const row = make(
        "div",
        "",
        make("code", "", text),
        make("span", "hint", `${mode} · ${new Date(time).toLocaleString()}`),
      );
      row.addEventListener("click", () => {
        dialog.close();
        onChoice(mode, text);
      });
      return row;
    });
    setRows(part("past-queries"), "option", rows, 0);
    part("history-status").textContent = rows.length ? "" : "Nothing has been run on this collection from here.";
    dialog.showModal();
  });
}

/**
 * @param {string} mode
 * @param {string} text
 */
export function remember(mode, text) {
  if (text.trim() && text.length <= LONGEST) {
    const others = entries().filter((each) => each.mode !== mode || each.text !== text);
    try {
      window.localStorage.setItem(key(), JSON.stringify([{ mode, text, time: Date.now() }, ...others].slice(0, KEPT)));
    } catch (full) {
      // A browser whose storage is full still runs the query.
    }
  }
}

/** @return {!Array<!Entry>} newest first */
function entries() {
  return /** @type {!Array<!Entry>} */ (JSON.parse(window.localStorage.getItem(key()) || "[]"));
}

/** @return {string} */
function key() {
  return `history ${state("c")}`;
}
