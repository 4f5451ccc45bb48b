/** @fileoverview Draws a query's plan as a tree of operators, each with a bar for the rows that it gave. */

import { count, make } from "./dom.js";

/**
 * @param {!Plan} plan
 * @return {!HTMLElement}
 */
export function drawPlan(plan) {
  const most = (operator) => Math.max(operator.actualRows, ...operator.children.map(most));
  const scale = Math.max(most(plan), 1);
  const draw = ({ operator, detail, actualRows, estimatedRows, children }) => {
    const bar = make("span", "");
    bar.style.width = `${(100 * actualRows) / scale}%`;
    const box = make(
      "div",
      "operator",
      make("strong", "", operator),
      make("code", "", detail),
      make(
        "span",
        "rows",
        count(actualRows, "row"),
        make("span", "hint", ` · ${estimatedRows.toLocaleString("en")} estimated`),
      ),
      make("span", "track", bar),
    );
    return make("li", "", box, children.length ? make("ul", "", ...children.map(draw)) : "");
  };
  return make("ul", "plan", draw(plan));
}
