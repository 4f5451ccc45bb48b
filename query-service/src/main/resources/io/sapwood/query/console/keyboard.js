/** @fileoverview Tabs, lists and trees. Each is one stop for the Tab key, and the arrow keys move within it. */

import { part } from "./dom.js";

const PAGE_ROWS = 20;

/**
 * @param {string} id of a list of tabs
 * @param {function(string)} onChoice takes a tab's value
 */
export function startTabs(id, onChoice) {
  const list = part(id);
  for (const tab of list.querySelectorAll("button")) {
    tab.addEventListener("click", () => onChoice(tab.getAttribute("value")));
  }
  onKeys(list, (key) => {
    const tabs = Array.from(list.querySelectorAll("button:not([hidden])"));
    const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[key];
    if (step) {
      const next = tabs[(tabs.indexOf(/** @type {!Element} */ (document.activeElement)) + step) % tabs.length];
      onChoice(next.getAttribute("value"));
      next.focus();
    }
    return Boolean(step);
  });
}

/**
 * @param {string} id of a list of tabs
 * @param {string} value
 */
export function markTab(id, value) {
  for (const tab of part(id).querySelectorAll("button")) {
    tab.setAttribute("aria-selected", tab.getAttribute("value") === value);
    tab.setAttribute("tabindex", tab.getAttribute("value") === value ? 0 : -1);
  }
}

/**
 * Lets the arrow keys move among an element's children, and Enter click one.
 * @param {!HTMLElement} list
 */
export function startRows(list) {
  list.addEventListener("focusin", (event) => makeTabStop(list, /** @type {!Element} */ (event.target)));
  onKeys(list, (key) => {
    const rows = Array.from(list.children);
    const at = rows.indexOf(document.activeElement);
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: PAGE_ROWS, PageUp: -PAGE_ROWS, Home: -at, End: rows.length };
    if (key === "Enter" || key === " ") {
      rows[at]?.click();
    } else if (key in steps) {
      rows[Math.max(0, Math.min(at + steps[key], rows.length - 1))]?.focus();
    } else {
      return false;
    }
    return true;
  });
}

/**
 * Replaces the rows. If one had the focus, the current one gets it.
 * @param {!HTMLElement} list
 * @param {string} role of a row
 * @param {!Array<!HTMLElement>} rows
 * @param {number} current
 */
export function setRows(list, role, rows, current) {
  const focused = list.contains(document.activeElement);
  const fragment = document.createDocumentFragment();
  for (const row of rows) {
    row.setAttribute("role", role);
    row.tabIndex = -1;
    fragment.append(row);
  }
  list.replaceChildren(fragment);
  list.hidden = !rows.length;
  const stop = rows[Math.max(current, 0)];
  if (stop) {
    stop.tabIndex = 0;
    if (focused) {
      stop.focus({ preventScroll: true });
    }
  }
}

/**
 * @param {!HTMLElement} element
 * @param {function(string): boolean} handler takes a key without modifiers, and says whether it has used it
 */
export function onKeys(element, handler) {
  element.addEventListener("keydown", (event) => {
    const { key, altKey, ctrlKey, metaKey } = /** @type {!KeyboardEvent} */ (event);
    if (!altKey && !ctrlKey && !metaKey && handler(key)) {
      event.preventDefault();
    }
  });
}

/**
 * @param {!HTMLElement} list
 * @param {!Element} row
 */
function makeTabStop(list, row) {
  if (row.parentElement === list) {
    list.querySelector(":scope > [tabindex='0']")?.setAttribute("tabindex", -1);
    row.setAttribute("tabindex", 0);
  }
}
