/** @fileoverview Draws one column of a table as bars, each named by another column. */

import { go, state } from "./address.js";
import { make, option } from "./dom.js";
import { Table, isNumeric, textOf } from "./table.js";

/**
 * @param {!Table} table
 * @return {!HTMLElement}
 */
export function drawChart(table) {
  const { columns, rows } = table;
  const numeric = columns.filter((name, at) => isNumeric(table, at));
  if (!numeric.length) {
    const example = 'for $t in //tree return map { "name": string($t/name), "height": number($t/height) }';
    return make(
      "div",
      "notice",
      make("p", "", "A chart needs a column of numbers, as from"),
      make("code", "", example),
    );
  }
  const y = numeric.includes(state("y")) ? state("y") : numeric[numeric.length - 1];
  const others = columns.filter((name) => name !== y);
  const x = others.includes(state("x")) ? state("x") : others.find((name) => !numeric.includes(name)) || others[0];
  const values = rows.map((row) => Number(textOf(row[columns.indexOf(y)])));
  const least = Math.min(0, ...values);
  const span = Math.max(0, ...values) - least || 1;
  const bars = rows.map((row, at) => {
    const bar = make("span", "");
    bar.style.marginLeft = `${(100 * (Math.min(values[at], 0) - least)) / span}%`;
    bar.style.width = `${(100 * Math.abs(values[at])) / span}%`;
    const name = x === undefined ? String(at + 1) : textOf(row[columns.indexOf(x)]);
    return make(
      "li",
      "",
      make("span", "", name),
      make("span", "track", bar),
      make("span", "number", textOf(row[columns.indexOf(y)])),
    );
  });
  const controls = make(
    "div",
    "bar",
    chooser("Values", "y", numeric, y),
    others.length ? chooser("Names", "x", others, x) : "",
  );
  return make("div", "chart", controls, make("ol", "", ...bars));
}

/**
 * @param {string} caption
 * @param {string} name in the address
 * @param {!Array<string>} columns
 * @param {string} chosen
 * @return {!HTMLElement}
 */
function chooser(caption, name, columns, chosen) {
  const select = /** @type {!HTMLSelectElement} */ (make("select", "", ...columns.map((each) => option(each, each))));
  select.id = `chart-${name}`;
  select.value = chosen;
  select.addEventListener("change", () => go({ [name]: select.value }));
  return make("label", "", `${caption} `, select);
}
