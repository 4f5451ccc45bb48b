/** @fileoverview Makes rows and columns of items. */

import { make } from "./dom.js";
import { parse } from "./markup.js";

const SHOWN_COLUMNS = 100;
const SHOWN_CHARACTERS = 500;

/** @typedef {{columns: !Array<string>, rows: !Array<!Array<?>>}} */
export let Table;

/**
 * An element gives a column for each attribute and each name among its children, a map one for each key, and an array one
 * for each member. A map that comes alone gives a row for each entry.
 * @param {!Array<!Item>} items
 * @return {!Table}
 */
export function tableOf(items) {
  const records = items.map(fieldsOf);
  if (items.length === 1 && items[0].type === "map") {
    return { columns: ["key", "value"], rows: Array.from(records[0]) };
  }
  const columns = Array.from(new Set(records.flatMap((fields) => Array.from(fields.keys()))));
  return { columns, rows: records.map((fields) => columns.map((name) => fields.get(name))) };
}

/**
 * @param {!Item} item
 * @return {!Map<string, string>}
 */
function fieldsOf({ type, name, value }) {
  const fields = new Map();
  const add = (key, text) => fields.set(key, fields.has(key) ? `${fields.get(key)}; ${text}` : text);
  const element = type === "element" || type === "document" ? parse(value)?.firstElementChild : null;
  if (type === "map" || type === "array") {
    for (const [key, member] of Object.entries(/** @type {!Object} */ (JSON.parse(value)))) {
      add(type === "map" ? key : String(Number(key) + 1), typeof member === "string" ? member : JSON.stringify(member));
    }
  } else if (element) {
    const words = (node) => node.textContent.trim().replace(/\s+/g, " ");
    Array.from(element.attributes)
      .filter((each) => !/^xmlns(:|$)/.test(each.name))
      .forEach((each) => add(`@${each.name}`, each.value));
    const hasWords = Array.from(element.childNodes).some((each) => each.nodeType === Node.TEXT_NODE && words(each));
    // JSON that is stored as XML names its members by an attribute.
    const heading = (each) => (element.localName === "map" && each.getAttribute("key")) || each.nodeName;
    (hasWords ? [element] : Array.from(element.children)).forEach((each) => add(heading(each), words(each)));
  } else {
    add(name ? `@${name}` : "value", value);
  }
  return fields;
}

/**
 * @param {!Table} table
 * @param {number} column
 * @return {boolean} whether it has numbers, and nothing else but gaps
 */
export function isNumeric({ rows }, column) {
  const values = rows.map((row) => textOf(row[column]).trim()).filter(Boolean);
  return values.length > 0 && values.every((value) => Number.isFinite(Number(value)));
}

/**
 * @param {?} cell
 * @return {string}
 */
export function textOf(cell) {
  return typeof cell === "object" && cell ? JSON.stringify(cell) : String(cell ?? "");
}

/**
 * @param {!Table} table
 * @param {function(number): (string|!HTMLElement)} headingOf a row
 * @return {!HTMLElement}
 */
export function drawTable(table, headingOf) {
  const columns = table.columns.slice(0, SHOWN_COLUMNS);
  const styles = columns.map((name, at) => (isNumeric(table, at) ? "number" : ""));
  const cell = (style, text) => {
    const drawn = make("td", style, text.slice(0, SHOWN_CHARACTERS));
    drawn.title = text.length > SHOWN_CHARACTERS ? `${drawn.textContent}…` : text;
    return drawn;
  };
  const head = make("tr", "", make("th", "number", "#"), ...columns.map((name, at) => make("th", styles[at], name)));
  const rows = table.rows.map((row, index) =>
    make(
      "tr",
      "",
      make("td", "number hint", headingOf(index)),
      ...styles.map((style, at) => cell(style, textOf(row[at]))),
    ),
  );
  const drawn = make("table", "grid", make("thead", "", head), make("tbody", "", ...rows));
  if (columns.length < table.columns.length) {
    drawn.prepend(make("caption", "hint", `The first ${SHOWN_COLUMNS} columns. The download has all.`));
  }
  return drawn;
}

/**
 * As in the server's CSV, text that a spreadsheet would run as a formula gets an apostrophe before it.
 * @param {!Table} table
 * @return {string}
 */
export function toCsv({ columns, rows }) {
  const quoted = (cell) => {
    const text = textOf(cell);
    const safe = /^[=+\-@\t\r\n]/.test(text) && !/^[+-]?[\d.]+$/.test(text) ? `'${text}` : text;
    return /[",\r\n]/.test(safe) ? `"${safe.replace(/"/g, '""')}"` : safe;
  };
  const headings = columns.map((name) => name.replace(/^@/, (at) => (columns.includes(name.slice(1)) ? at : "")));
  return [headings, ...rows].map((row) => `${row.map(quoted).join(",")}\r\n`).join("");
}
