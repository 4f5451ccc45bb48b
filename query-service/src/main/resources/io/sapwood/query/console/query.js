/** @fileoverview The query editor, its results and its plan. With "Live" on, the query stands. */

import { Problem, address, call, follow } from "./api.js";
import { Latest, count, field, make, part, say } from "./dom.js";
import { collection } from "./library.js";

const SHOWN_ITEMS = 200;
const SHOWN_CHARACTERS = 20000;
const request = new Latest();

/** @type {!Editor} */
let editor;

/** @type {?number} */
let errorMark = null;

/** Wires the controls. */
export function startQueries() {
  editor = ace.edit(part("editor"), {
    useWorker: false,
    mode: "ace/mode/xquery",
    fontSize: 14,
    showPrintMargin: false,
    highlightActiveLine: false,
    enableKeyboardAccessibility: true,
  });
  editor.commands.addCommand({
    name: "run",
    bindKey: { win: "Ctrl-Enter", mac: "Ctrl-Enter|Command-Enter" },
    exec: run,
  });
  editor.on("change", clearError);
  part("run").addEventListener("click", run);
  part("live").addEventListener("change", run);
}

/** Drops the results, which are those of another collection. */
export function resetQuery() {
  field("live").checked = false;
  request.run(part("query-status"), async () => clear(""));
}

/** @return {!Promise<void>} */
function run() {
  return request.run(part("query-status"), async (signal) => {
    clear("Running…");
    clearError();
    try {
      await (field("live").checked ? watch(editor.getValue(), signal) : runOnce(editor.getValue(), signal));
    } catch (error) {
      if (error instanceof Problem && error.details.line) {
        markError(error.details.line - 1, (error.details.column || 1) - 1, error.message);
      }
      throw error;
    }
  });
}

/** @param {string} status */
function clear(status) {
  part("items").replaceChildren();
  part("plan").hidden = true;
  say(part("query-status"), status);
}

/**
 * @param {string} query
 * @param {!AbortSignal} signal
 * @return {!Promise<void>}
 */
async function runOnce(query, signal) {
  const started = performance.now();
  const reply = await call(
    "POST",
    address([collection(), "query"]),
    { query, limit: SHOWN_ITEMS, explain: true },
    signal,
  );
  const millis = Math.round(performance.now() - started);
  show(reply.items, []);
  part("plan").replaceChildren(make("h2", "", "Plan"), planTree([reply.plan]));
  part("plan").hidden = false;
  const hint = reply.items.length ? "" : " If the elements are in a namespace, try *:name.";
  say(
    part("query-status"),
    `${reply.more ? "The first " : ""}${count(reply.items.length, "item")} in ${millis} ms.${hint}`,
  );
}

/**
 * @param {string} query
 * @param {!AbortSignal} signal
 * @return {!Promise<void>}
 */
function watch(query, signal) {
  /** @type {!Array<!Item>} */
  let items = [];
  return follow(address([collection(), "watch"], { query }), signal, (type, data) => {
    const event = /** @type {!ResultEvent} */ (data);
    if (type === "snapshot") {
      items = event.items;
      show(items, []);
    } else if (type === "delta") {
      event.removed.reverse().forEach((item) => items.splice(item.index, 1));
      event.added.forEach((item) => items.splice(item.index, 0, item));
      event.changed.forEach((item) => (items[item.index] = item));
      show(items, event.added.concat(event.changed));
    }
    const shown = items.length > SHOWN_ITEMS ? `, of which the first ${SHOWN_ITEMS} are shown` : "";
    say(
      part("query-status"),
      type === "away" ? "The connection is lost. Trying again…" : `Live: ${count(items.length, "item")}${shown}.`,
    );
  });
}

/**
 * @param {!Array<!Item>} items
 * @param {!Array<!Item>} fresh those to light up
 */
function show(items, fresh) {
  part("items").replaceChildren(
    ...items.slice(0, SHOWN_ITEMS).map((item) => {
      const origin = item.document === undefined ? item.type : `${item.type} ${item.node} in ${item.document}`;
      const text = item.value.length > SHOWN_CHARACTERS ? `${item.value.slice(0, SHOWN_CHARACTERS)}…` : item.value;
      return make("li", fresh.includes(item) ? "lit" : "", make("pre", "", text), make("div", "hint", origin));
    }),
  );
}

/**
 * @param {!Array<!Plan>} operators
 * @return {!HTMLElement}
 */
function planTree(operators) {
  return make(
    "ul",
    "",
    ...operators.map((each) =>
      make(
        "li",
        "",
        make("strong", "", each.operator),
        make("span", "hint", ` ${count(each.actualRows, "row")}, ${each.estimatedRows.toLocaleString("en")} estimated`),
        make("code", "", each.detail),
        planTree(each.children),
      ),
    ),
  );
}

/**
 * @param {number} row
 * @param {number} column
 * @param {string} text
 */
function markError(row, column, text) {
  const start = Math.max(0, Math.min(column, editor.session.getLine(row).length - 1));
  errorMark = editor.session.addMarker(new ace.Range(row, start, row, start + 1), "error-mark", "text");
  editor.session.setAnnotations([{ row, column, text, type: "error" }]);
}

/** Takes the mark away. */
function clearError() {
  editor.session.removeMarker(errorMark);
  editor.session.clearAnnotations();
}
