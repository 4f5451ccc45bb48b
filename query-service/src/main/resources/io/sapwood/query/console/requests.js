/** @fileoverview Runs a statement of the editor, and gives one page of its result. */

import { follow, readStart, route, send } from "./api.js";
import { closed } from "./markup.js";

/** Items or rows on a page. */
export const PAGE = 200;

/** A query can give gigabytes. A page ends after about so many characters of the reply. */
const PAGE_CHARACTERS = 4_000_000;

/** SQL has no offset of its own, so all rows up to the page are read. */
const SQL_CHARACTERS = 32_000_000;

/** @typedef {{collection: string, text: string, document: (string|undefined), offset: number}} */
export let Statement;

/**
 * SQL gives columns and rows, and the others items. The fresh ones are those that a live query has just changed.
 * @typedef {{statement: !Statement, items: !Array<!Item>, fresh: !Array<!Item>, columns: (!Array<string>|undefined),
 *     rows: (!Array<!Array<?>>|undefined), plan: (!Plan|undefined), hints: !Array<string>, more: boolean,
 *     isRepeatable: boolean}}
 */
export let Result;

/**
 * @param {!Statement} statement
 * @param {!AbortSignal} signal
 * @return {!Promise<!Result>}
 */
export async function runQuery(statement, signal) {
  const { collection, text: query, document, offset } = statement;
  const body = { query, document, offset, limit: PAGE, explain: true };
  const { text, whole } = await readStart(
    await send("POST", route([collection, "query"]), { body, signal }),
    PAGE_CHARACTERS,
  );
  if (whole) {
    return result(statement, JSON.parse(text));
  }
  const complete = wholeElements(text);
  const hints = [complete ? "The page ends early, as its items are long." : "The item is too long to show whole."];
  return result(statement, { items: complete ? complete.items : [startOfItem(text)], more: true, hints });
}

/**
 * @param {!Statement} statement
 * @param {!AbortSignal} signal
 * @return {!Promise<!Result>}
 */
export async function runSql(statement, signal) {
  const reply = await send("POST", route([statement.collection, "sql"]), { body: { sql: statement.text }, signal });
  const end = statement.offset + PAGE;
  const { text, whole } = await readStart(reply, Math.min(SQL_CHARACTERS, (end / PAGE) * PAGE_CHARACTERS));
  const { columns, rows } = whole ? /** @type {?} */ (JSON.parse(text)) : wholeElements(text) || {};
  const hints = whole || rows?.length > end ? [] : ["There is more than a page can hold. Download the rest."];
  return result(statement, {
    columns: columns || [],
    rows: rows?.slice(statement.offset, end) || [],
    more: rows?.length > end,
    hints,
  });
}

/**
 * @param {!Statement} statement
 * @param {boolean} dryRun
 * @param {!AbortSignal} signal
 * @return {!Promise<{result: !Result, changed: number, documents: !Array<{document: string}>}>}
 */
export async function runUpdate(statement, dryRun, signal) {
  const body = { query: statement.text, document: statement.document, dryRun };
  const reply = await send("POST", route([statement.collection, "update"]), {
    body,
    signal: dryRun ? signal : undefined,
  });
  const { items, changed, documents } = /** @type {?} */ (await reply.json());
  return { result: result(statement, { items, isRepeatable: false }), changed, documents };
}

/**
 * @param {!Statement} statement
 * @param {!AbortSignal} signal
 * @param {function(?Result, number)} onResult takes the page, or null if the connection is lost, and the number of all items
 * @return {!Promise<void>}
 */
export function watch(statement, signal, onResult) {
  const { collection, text: query, document, offset } = statement;
  /** @type {!Array<!Item>} */
  let items = [];
  let wasAway = false;
  return follow(route([collection, "watch"], { query, document }), signal, (type, data) => {
    const event = /** @type {!ResultEvent} */ (data);
    if (type === "snapshot") {
      items = event.items;
    } else if (type === "delta") {
      event.removed.reverse().forEach((item) => items.splice(item.index, 1));
      event.added.forEach((item) => items.splice(item.index, 0, item));
      event.changed.forEach((item) => (items[item.index] = item));
    } else if (!type && !wasAway) {
      return;
    }
    wasAway = type === "away";
    const fresh = type === "delta" ? event.added.concat(event.changed) : [];
    const page = { items: items.slice(offset, offset + PAGE), fresh, more: items.length > offset + PAGE };
    onResult(wasAway ? null : result(statement, page), items.length);
  });
}

/**
 * @param {!Statement} statement
 * @param {?} fields
 * @return {!Result}
 */
function result(statement, fields) {
  return /** @type {!Result} */ ({
    statement,
    items: [],
    fresh: [],
    hints: [],
    more: false,
    isRepeatable: true,
    ...fields,
  });
}

/**
 * @param {string} start of a JSON object that breaks off within a list
 * @return {?} the object up to the list's last whole element, or null if there is none
 */
function wholeElements(start) {
  let [nesting, comma, inString] = [0, -1, false];
  for (let at = 0; at < start.length; at++) {
    const sign = start[at];
    if (inString) {
      at += sign === "\\" ? 1 : 0;
      inString = sign !== '"';
    } else if (sign === '"') {
      inString = true;
    } else if (sign === "," && nesting === 2) {
      comma = at;
    } else {
      nesting += "[{".includes(sign) ? 1 : "]}".includes(sign) ? -1 : 0;
    }
  }
  return comma < 0 ? null : JSON.parse(`${start.slice(0, comma)}]}`);
}

/**
 * @param {string} start of a reply whose first item does not end
 * @return {!Item}
 */
function startOfItem(start) {
  const [, type, value] = start.match(/"type":"([^"]*)".*?"value":"((?:[^"\\]|\\u....|\\[^u]){0,5000})/) || [];
  const text = String(JSON.parse(`"${value}"`)).replace(/[\ud800-\udbff]$/, "");
  const isXml = type === "element" || type === "document";
  return /** @type {!Item} */ (isXml ? { type, value: closed(text) } : { type: `start of ${type}`, value: `${text}…` });
}
