/** @fileoverview The versions of a document, any two side by side, and the way back to one. */

import { go, revision, state } from "./address.js";
import { get, route, send, write } from "./api.js";
import { changesSideBySide, sideBySide } from "./compare.js";
import { Latest, ask, attempt, button, field, make, onClick, option, part } from "./dom.js";
import { changeSettings, collection } from "./library.js";
import { linesOf } from "./markup.js";
import { documentUrl, readNodes, report } from "./nodes.js";

const LISTED = 1000;

const request = new Latest();
const status = part("document-status");

/** @type {(!Version|undefined)} */
let newest;

/** Wires the controls. */
export function startVersions() {
  for (const id of ["from", "to"]) {
    part(id).addEventListener("change", () => go({ from: field("from").value, to: field("to").value }));
  }
  onClick("revert", () => attempt(status, revert));
}

/** Draws what the address says. */
export function showVersions() {
  if (!request.isNew(revision(), state("c"), state("doc"), state("from"), state("to"))) {
    return;
  }
  request.run(status, async (signal) => {
    part("comparison").replaceChildren();
    const keeps = collection().settings.history;
    const url = route([state("c"), "history", state("doc")], { limit: LISTED });
    const all = /** @type {!Array<!Version>} */ (keeps && keeps !== "none" ? (await get(url, signal)).versions : []);
    const versions = all.filter(({ kind }) => kind !== "deleted");
    newest = all[0];
    part("version-bar").hidden = !versions.length || all.length < 2;
    if (part("version-bar").hidden) {
      part("comparison").append(all.length ? notice("This document has only one version so far.") : offerHistory());
      return;
    }
    const to = state("to", String(versions[0].version));
    const from = state("from", String((versions.find(({ version }) => version < Number(to)) || versions[0]).version));
    for (const [id, value] of Object.entries({ from, to })) {
      part(id).replaceChildren(...versions.map((each) => option(caption(each), String(each.version))));
      field(id).value = value;
    }
    field("revert").disabled = Number(from) === newest.version;
    part("comparison").replaceChildren(await compare(from, to, signal));
  });
}

/**
 * @param {string} from
 * @param {string} to
 * @param {!AbortSignal} signal
 * @return {!Promise<!HTMLElement>}
 */
async function compare(from, to, signal) {
  const [old, fresh] = await Promise.all(
    [from, to].map((version) => readNodes({ version, limit: 0, xml: true }, signal)),
  );
  if (old.xml !== undefined && fresh.xml !== undefined) {
    return sideBySide(`Version ${from}`, linesOf(old.xml), `Version ${to}`, linesOf(fresh.xml));
  }
  const difference = await get(route([state("c"), "diff", state("doc")], { from, to, was: true }), signal);
  return changesSideBySide(`Version ${from}`, `Version ${to}`, difference);
}

/** @return {!Promise<void>} */
async function revert() {
  const version = field("from").value;
  const url = documentUrl();
  const expected = newest.kind === "deleted" ? undefined : newest.version;
  if (
    await ask(`Revert to version ${version}?`, ["Revert"], "It is stored again as a new version, so nothing is lost.")
  ) {
    const old = await send("GET", `${url}?version=${version}`);
    report(url, await write("PUT", url, await old.blob(), expected), { from: "", to: "", node: "" });
  }
}

/**
 * @param {!Version} version
 * @return {string}
 */
function caption({ version, time, kind }) {
  return [`Version ${version}`, kind, time && new Date(time).toLocaleString()].filter(Boolean).join(" · ");
}

/** @return {!HTMLElement} */
function offerHistory() {
  const keep = () => attempt(status, () => changeSettings({ history: "30d" }));
  const offer = notice("This collection keeps no past versions.");
  offer.append(button("Keep them for 30 days from now on", keep, "primary"));
  return offer;
}

/**
 * @param {string} text
 * @return {!HTMLElement}
 */
function notice(text) {
  return make("div", "notice", make("p", "", text));
}
