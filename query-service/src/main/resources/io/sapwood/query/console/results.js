/** @fileoverview Shows a result as items, a table, a chart or its plan, turns its pages, and downloads it. */

import { choice, go, href, placeOf } from "./address.js";
import { readStart, route, send } from "./api.js";
import { drawChart } from "./chart.js";
import { attempt, button, count, field, make, onClick, part } from "./dom.js";
import { saveBlob } from "./download.js";
import { markTab, startTabs } from "./keyboard.js";
import { drawLine, linesOf, plainLine } from "./markup.js";
import { drawPlan } from "./plan.js";
import { PAGE, Result } from "./requests.js";
import { drawTable, tableOf, toCsv } from "./table.js";

const XML_TYPES = ["document", "element", "comment", "processing-instruction"];
const FIRST_LINES = 40;
const MORE_LINES = 2000;
const CSV_CHARACTERS = 100_000_000;

/** @type {?Result} */
let shown = null;

/** @type {!Array<number>} where the pages before this one started, as long items make a page short */
let earlierOffsets = [];

/** Wires the controls. */
export function startResults() {
  startTabs("forms", (show) => go({ show }));
  onClick("next-page", () => {
    earlierOffsets.push(shown.statement.offset);
    go({ offset: shown.statement.offset + (shown.rows || shown.items).length });
  });
  onClick("previous-page", () => {
    const { offset } = shown.statement;
    earlierOffsets = earlierOffsets.filter((each) => each < offset);
    go({ offset: Math.max(earlierOffsets.pop() || 0, offset - PAGE) });
  });
  onClick("download-result", () => attempt(part("query-status"), download));
}

/** @param {?Result} result */
export function showResult(result) {
  shown = result;
  drawResult();
}

/** Draws the result in the form that the address names. */
export function drawResult() {
  const pane = part("result");
  const hadFocus = part("result-bar").contains(document.activeElement);
  pane.hidden = !shown;
  // The bar stays while another page loads, and so its buttons keep the focus.
  part("result-bar").hidden = !shown && !hadFocus;
  if (!shown) {
    pane.replaceChildren();
    return;
  }
  const form = choice("show", forms());
  for (const tab of part("forms").querySelectorAll("button")) {
    tab.toggleAttribute("hidden", !forms().includes(tab.getAttribute("value")));
  }
  markTab("forms", form);
  field("previous-page").disabled = !shown.statement.offset;
  field("next-page").disabled = !shown.more;
  part("previous-page").hidden = part("next-page").hidden = !shown.statement.offset && !shown.more;
  field("download-result").disabled = !shown.isRepeatable;
  part("download-result").textContent = isTabular() ? "Download CSV" : "Download";
  const table = () => (shown.rows ? { columns: shown.columns, rows: shown.rows } : tableOf(shown.items));
  const draw = {
    items: () => make("ol", "cards", ...shown.items.map(card)),
    table: () => drawTable(table(), rowHeading),
    chart: () => drawChart(table()),
    plan: () => drawPlan(/** @type {!Plan} */ (shown.plan)),
  };
  pane.replaceChildren(draw[form]());
}

/** @return {!Array<string>} those that the result can take */
function forms() {
  return [...(shown.rows ? [] : ["items"]), "table", "chart", ...(shown.plan ? ["plan"] : [])];
}

/** @return {boolean} */
function isTabular() {
  return ["table", "chart"].includes(choice("show", forms()));
}

/**
 * @param {!Item} item
 * @return {!HTMLElement}
 */
function card(item) {
  const { type, name, value } = item;
  const body = make("div", "code");
  const isJson = type === "map" || type === "array";
  const lines = XML_TYPES.includes(type)
    ? linesOf(value)
    : isJson
      ? jsonLines(value)
      : [plainLine(name ? `${name}="${value}"` : value)];
  const add = (from, length) => {
    body.append(...lines.slice(from, from + length).map(drawLine));
    const left = lines.length - from - length;
    if (left > 0) {
      const more = button(
        `Show ${count(left, "more line")}`,
        () => {
          more.remove();
          add(from + length, MORE_LINES);
        },
        "link",
      );
      body.append(more);
    }
  };
  add(0, FIRST_LINES);
  const origin = item.document === undefined ? make("span", "hint", type) : link(item, item.document);
  return make("li", shown.fresh.includes(item) ? "item lit" : "item", body, origin);
}

/**
 * Indents JSON by its tokens, as parsing it would round long numbers.
 * @param {string} json
 * @return {!Array<?>} lines
 */
function jsonLines(json) {
  const lines = [{ depth: 0, pieces: [] }];
  let depth = 0;
  for (const text of json.match(/"[^"\\]*(?:\\.[^"\\]*)*":?|\[\]|\{\}|[[\]{},]|[^\s"[\]{},]+/g) || []) {
    if (text === "]" || text === "}") {
      lines.push({ depth: --depth, pieces: [] });
    }
    const isKey = text.endsWith(":");
    const style = isKey ? "attribute" : text[0] === '"' ? "string" : /\w/.test(text) ? "tag" : "text";
    lines[lines.length - 1].pieces.push({ style, text: isKey ? `${text} ` : text });
    if (text === "[" || text === "{" || text === ",") {
      lines.push({ depth: text === "," ? depth : ++depth, pieces: [] });
    }
  }
  return lines;
}

/**
 * @param {number} row
 * @return {(string|!HTMLElement)} its number, which leads to the node if the row is one
 */
function rowHeading(row) {
  const number = String(shown.statement.offset + row + 1);
  const item = shown.items[row];
  return item?.document === undefined ? number : link(item, number);
}

/**
 * @param {!Item} item
 * @param {string} caption
 * @return {!HTMLElement}
 */
function link(item, caption) {
  const anchor = make("a", "", caption);
  anchor.setAttribute("href", href(placeOf(String(item.document), item.node)));
  anchor.title = `Open this ${item.type} in ${item.document}`;
  return anchor;
}

/** @return {!Promise<void>} once the whole result, and not just its page, has been saved */
async function download() {
  const { collection, text, document } = shown.statement;
  const asking = (path, body, type) => send("POST", route([collection, path]), { body, headers: { Accept: type } });
  if (shown.rows) {
    saveBlob(await (await asking("sql", { sql: text }, "text/csv")).blob(), "result.csv");
  } else if (!isTabular()) {
    saveBlob(await (await asking("query", { query: text, document }, "text/plain")).blob(), "result.txt");
  } else {
    const reply = await readStart(await asking("query", { query: text, document }, "application/json"), CSV_CHARACTERS);
    if (!reply.whole) {
      throw new Error("The result is over 100 MB, and too long to make a table of. Download it as items.");
    }
    const { items } = /** @type {?} */ (JSON.parse(reply.text));
    saveBlob(new Blob([toCsv(tableOf(items))], { type: "text/csv" }), "result.csv");
  }
}
