/** @fileoverview Two versions of a text side by side. */

import { button, count, make } from "./dom.js";
import { Line, drawLine, plainLine } from "./markup.js";

/** So many equal lines stay in sight on either side of a change. */
const CONTEXT = 4;

/** With more lines added and removed than this, pairing them takes too long. */
const MAX_EDITS = 2000;

const MAX_ROWS = 2000;

/**
 * @param {string} leftTitle
 * @param {!Array<!Line>} left
 * @param {string} rightTitle
 * @param {!Array<!Line>} right
 * @return {!HTMLElement}
 */
export function sideBySide(leftTitle, left, rightTitle, right) {
  const texts = (lines) => lines.map(({ depth, pieces }) => `${depth} ${pieces.map(({ text }) => text).join("")}`);
  const runs = Diff.diffArrays(texts(left), texts(right), { maxEditLength: MAX_EDITS }) || [
    { count: left.length, removed: true },
    { count: right.length, added: true },
  ];
  const body = make("tbody", "");
  if (!runs.some(({ added, removed }) => added || removed)) {
    body.append(across(make("span", "hint", "They are the same, but perhaps for whitespace between elements.")));
  }
  let [leftAt, rightAt] = [0, 0];
  for (let at = 0; at < runs.length; at++) {
    const { count: length, added, removed } = runs[at];
    if (added || removed) {
      const lines = { old: removed ? length : 0, fresh: added ? length : 0 };
      if (removed && runs[at + 1]?.added) {
        lines.fresh = runs[++at].count;
      }
      const [old, fresh] = [left.slice(leftAt, (leftAt += lines.old)), right.slice(rightAt, (rightAt += lines.fresh))];
      body.append(...folded(Math.max(old.length, fresh.length), MAX_ROWS, 0, (n) => row(old[n], fresh[n], true)));
    } else {
      const same = left.slice(leftAt, (leftAt += length));
      rightAt += length;
      const [head, tail] = [at || runs.length === 1 ? CONTEXT : 0, at < runs.length - 1 ? CONTEXT : 0];
      body.append(...folded(length, head, tail, (n) => row(same[n], same[n], false)));
    }
  }
  return table(leftTitle, rightTitle, body);
}

/**
 * For versions that are too long to lay out.
 * @param {string} leftTitle
 * @param {string} rightTitle
 * @param {!DiffReply} difference as the server gives it, last change first
 * @return {!HTMLElement}
 */
export function changesSideBySide(leftTitle, rightTitle, { ops, was }) {
  const line = (text) => (text ? plainLine(text) : undefined);
  const body = make("tbody", "");
  body.append(
    ...folded(2 * ops.length, MAX_ROWS, 0, (n) => {
      const at = ops.length - 1 - (n >> 1);
      const { op, position = "", target, name, value, xml } = ops[at];
      return n % 2
        ? row(line(was[at]), line(xml || (op === "set-attribute" ? `${name}="${value}"` : value || name)), true)
        : across(make("code", "", `${op} ${position} ${target}`));
    }),
  );
  return table(leftTitle, rightTitle, body);
}

/**
 * @param {number} length
 * @param {number} head how many rows to show from the start
 * @param {number} tail and from the end
 * @param {function(number): !HTMLElement} rowAt
 * @return {!Array<!HTMLElement>} with a button for those between
 */
function folded(length, head, tail, rowAt) {
  const range = (from, to) => Array.from({ length: to - from }, (unused, n) => rowAt(from + n));
  const hidden = length - head - tail;
  if (hidden <= 2) {
    return range(0, length);
  }
  const unfold = () => gap.replaceWith(...folded(hidden, MAX_ROWS, 0, (n) => rowAt(head + n)));
  const gap = across(button(`Show ${count(hidden, "more line")}`, unfold, "link"));
  return [...range(0, head), gap, ...range(length - tail, length)];
}

/**
 * @param {(!Line|undefined)} old
 * @param {(!Line|undefined)} fresh
 * @param {boolean} differs
 * @return {!HTMLElement}
 */
function row(old, fresh, differs) {
  const cell = (line, change) =>
    line && differs ? make("td", change, make(change, "", drawLine(line))) : make("td", "", line ? drawLine(line) : "");
  return make("tr", "", cell(old, "del"), cell(fresh, "ins"));
}

/**
 * @param {!HTMLElement} content
 * @return {!HTMLElement}
 */
function across(content) {
  const cell = make("td", "gap", content);
  cell.setAttribute("colspan", 2);
  return make("tr", "", cell);
}

/**
 * @param {string} leftTitle
 * @param {string} rightTitle
 * @param {!HTMLElement} body
 * @return {!HTMLElement}
 */
function table(leftTitle, rightTitle, body) {
  const head = make("thead", "", make("tr", "", make("th", "", leftTitle), make("th", "", rightTitle)));
  return make("table", "sides code", head, body);
}
