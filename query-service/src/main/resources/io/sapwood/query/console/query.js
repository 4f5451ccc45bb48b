/** @fileoverview The editor of queries, updates and SQL. What has been run is in the address, so a link runs it again. */

import { choice, go, href, placeOf, state, wrote } from "./address.js";
import { Problem, isProblem } from "./api.js";
import { startCompletion } from "./completion.js";
import { Latest, attempt, button, count, field, make, onClick, option, part, say } from "./dom.js";
import { clearError, makeEditor, makeSession, markError } from "./editor.js";
import { remember, startHistory } from "./history.js";
import { markTab, startTabs } from "./keyboard.js";
import { changeSettings } from "./library.js";
import { PAGE, Result, Statement, runQuery, runSql, runUpdate, watch } from "./requests.js";
import { drawResult, showResult, startResults } from "./results.js";

/** @type {!Object<string, string>} what the editor first holds in each mode */
const STARTERS = {
  query: "(//*[not(*)])[position() le 20]",
  update: "(: For example: for $p in //price return replace value of node $p with $p * 1.1 :)\n",
  sql: "select name, version, nodes from documents order by name",
};

const request = new Latest();
const status = part("query-status");

/** @type {!Map<string, !EditSession>} */
const sessions = new Map();

/** @type {!Map<string, string>} the text that the address last put into each session */
const addressed = new Map();

/** @type {!Editor} */
let editor;

/** Counts the presses of Run, each of which asks anew. */
let runs = 0;

/** Wires the controls. */
export function startQueries() {
  Object.entries(STARTERS).forEach(([name, text]) =>
    sessions.set(name, makeSession(text, name === "sql" ? name : "xquery")),
  );
  editor = makeEditor("editor", "Query", { "Ctrl-Enter": run });
  startCompletion(editor);
  startTabs("modes", (name) => go({ mode: name === "query" ? "" : name, q: "", offset: "", live: "", show: "" }));
  onClick("run", run);
  onClick("apply", apply);
  onClick("stop", () => {
    request.cancel();
    part("stop").hidden = true;
    say(status, "Stopped.");
  });
  part("live").addEventListener("change", run);
  part("scope").addEventListener("change", () => go({ in: field("scope").value, offset: "" }));
  startResults();
  startHistory((name, text) => {
    sessions.get(name).setValue(text);
    go({ mode: name === "query" ? "" : name, q: text, offset: "", live: "", show: "" });
    editor.focus();
  });
}

/** Puts the cursor into the editor. */
export function focusEditor() {
  editor.focus();
}

/** Draws what the address says. An update is only tried: no link can apply one. */
export function showQuery() {
  markTab("modes", mode());
  editor.setSession(sessions.get(mode()));
  part("run").textContent = mode() === "update" ? "Dry run" : "Run";
  part("apply").hidden = mode() !== "update";
  part("live-switch").hidden = mode() !== "query";
  part("scope").hidden = mode() === "sql";
  field("live").checked = Boolean(state("live"));
  const documents = new Set([state("in"), state("doc")].filter(Boolean));
  part("scope").replaceChildren(option("All documents", ""), ...Array.from(documents, (name) => option(name, name)));
  field("scope").value = state("in");
  if (state("q") && state("q") !== addressed.get(mode()) && state("q") !== editor.getValue()) {
    editor.setValue(state("q"), 1);
  }
  addressed.set(mode(), state("q"));
  if (request.isNew(runs, mode(), ...["c", "q", "in", "offset", "live"].map((name) => state(name)))) {
    evaluate(statement(state("q"), state("in")), true);
  } else {
    drawResult();
  }
}

/** @return {string} */
function mode() {
  return choice("mode", Object.keys(STARTERS));
}

/**
 * @param {string} text
 * @param {string} scope
 * @return {!Statement}
 */
function statement(text, scope) {
  return {
    collection: state("c"),
    text,
    document: scope || undefined,
    offset: Math.max(0, parseInt(state("offset"), 10) || 0),
  };
}

/** Runs what the editor holds. */
function run() {
  editor.completer?.detach();
  runs++;
  remember(mode(), editor.getValue());
  go({
    q: editor.getValue(),
    in: field("scope").value,
    offset: "",
    live: mode() === "query" && field("live").checked ? 1 : "",
  });
}

/** @return {!Promise<void>} */
async function apply() {
  remember(mode(), editor.getValue());
  field("apply").disabled = true;
  await evaluate(statement(editor.getValue(), field("scope").value), false);
  field("apply").disabled = false;
}

/**
 * @param {!Statement} asked
 * @param {boolean} isDry
 * @return {!Promise<void>}
 */
function evaluate(asked, isDry) {
  const started = performance.now();
  const took = () => `${Math.round(performance.now() - started).toLocaleString("en")} ms`;
  const session = editor.session;
  return request.run(status, async (signal) => {
    showResult(null);
    clearError(session);
    say(status, asked.text ? "Running…" : "");
    // An update that has been sent cannot be called back.
    part("stop").hidden = !asked.text || !isDry || Boolean(state("live"));
    try {
      if (!asked.text) {
        return;
      } else if (mode() === "update") {
        tellOfUpdate(await runUpdate(asked, isDry, signal), isDry);
      } else if (mode() === "query" && state("live")) {
        await watch(asked, signal, tellOfLive);
      } else {
        tell(await (mode() === "sql" ? runSql : runQuery)(asked, signal), took());
      }
    } catch (error) {
      if (!signal.aborted) {
        if (!resourceOf(error)) {
          markError(editor, error);
        }
        say(status, error, ...remedies(error, asked));
      }
    } finally {
      if (!signal.aborted) {
        part("stop").hidden = true;
      }
    }
  });
}

/**
 * @param {!Result} result
 * @param {string} time
 */
function tell(result, time) {
  const { offset } = result.statement;
  const length = (result.rows || result.items).length;
  const noun = result.rows ? "row" : "item";
  const range = `${noun === "row" ? "Rows" : "Items"} ${(offset + 1).toLocaleString("en")} to ${(offset + length).toLocaleString("en")}`;
  showResult(result);
  say(
    status,
    [`${length && (offset || result.more) ? range : count(length, noun)} in ${time}.`, ...result.hints].join(" "),
  );
}

/**
 * @param {?Result} result null while the connection is lost
 * @param {number} total
 */
function tellOfLive(result, total) {
  if (result) {
    showResult(result);
  }
  const shown = total > PAGE ? `, of which ${result?.items.length} are shown` : "";
  say(status, result ? `Live: ${count(total, "item")}${shown}.` : "The connection is lost. Trying again…");
}

/**
 * @param {{result: !Result, changed: number, documents: !Array<{document: string}>}} outcome
 * @param {boolean} isDry
 */
function tellOfUpdate({ result, changed, documents }, isDry) {
  const links = documents.slice(0, 10).flatMap(({ document: name }) => {
    const link = make("a", "", name);
    link.setAttribute("href", href(placeOf(name)));
    return [" ", link];
  });
  showResult(result.items.length ? result : null);
  const text = isDry ? `Dry run, so nothing is written. It would change` : "Changed";
  say(status, `${text} ${count(changed, "document")}${changed ? ":" : "."}`, ...links, changed > 10 ? " …" : "");
  if (!isDry) {
    wrote();
  }
}

/**
 * @param {*} error
 * @return {string} the module or stylesheet whose line it names, or nothing if that is the query's own
 */
function resourceOf(error) {
  return (error instanceof Problem && error.details.detail.match(/^In the resource "(.*?)", line/)?.[1]) || "";
}

/**
 * @param {*} error
 * @param {!Statement} asked
 * @return {!Array<!HTMLElement>}
 */
function remedies(error, { text }) {
  const resource = resourceOf(error);
  if (resource) {
    const { line } = /** @type {!Problem} */ (error).details;
    return [button(`Open ${resource}`, () => go({ view: "resources", resource, line }))];
  }
  if (isProblem(error, "XUST0001") && mode() === "query") {
    return [button("Try it as an update", () => go({ mode: "update", q: text, live: "" }))];
  }
  const mirror = async () => {
    runs++;
    await changeSettings({ relationalMirror: true });
  };
  return isProblem(error, "not-mirrored") ? [button("Switch the SQL mirror on", () => attempt(status, mirror))] : [];
}
