/** @fileoverview A document as a tree that is coloured by block, and loaded as far as it is opened. */

import { address, call } from "./api.js";
import { Latest, count, make, part, say } from "./dom.js";
import { collection } from "./library.js";

const PAGE = 100;
const DOCUMENT_NODE = 0;

/** Successive blocks get hues that are far apart. */
const GOLDEN_ANGLE = 137.5;

/**
 * A row shows a node, or without a label offers more of its parent's children.
 * @typedef {{label: ?Label, parent: number, level: number}}
 */
let Row;

const request = new Latest();

/** @type {!Map<number, number>} how many children to show of each open node */
const opened = new Map();

/** @type {!Array<!Row>} */
let rows = [];

/** @type {function(?Label)} */
let onSelect = () => {};

let name = "";
let selected = 0;

/** @param {function(?Label)} listener is told of the selected node */
export function startTree(listener) {
  onSelect = listener;
  part("tree").addEventListener("keydown", (event) => press(/** @type {!KeyboardEvent} */ (event)));
}

/** @return {string} the document that is shown */
export function shownDocument() {
  return name;
}

/** @param {string} documentName empty for none */
export function showDocument(documentName) {
  name = documentName;
  selected = 0;
  opened.clear();
  opened.set(DOCUMENT_NODE, PAGE);
  refreshTree(null);
}

/**
 * @param {?Written} written the update whose blocks are to light up
 * @return {!Promise<void>}
 */
export function refreshTree(written) {
  return request.run(part("tree-status"), async (signal) => {
    rows = name ? await load(DOCUMENT_NODE, "", 1, signal) : [];
    const focused = part("tree").contains(document.activeElement);
    part("tree").replaceChildren(...rows.map((row, index) => draw(row, index, written?.blocks || [])));
    select(Math.min(selected, rows.length - 1), focused);
    const summary = written
      ? `version ${written.version}: ${count(written.blocksWritten, "block")} rewritten, ${count(written.relabeled, "tag")} relabelled.`
      : "each colour is a block. Arrow keys move, open and close.";
    say(part("tree-status"), name ? `${name}, ${summary}` : "Choose a document on the left.");
  });
}

/**
 * @param {number} parent
 * @param {string} path an XPath of the parent
 * @param {number} level
 * @param {!AbortSignal} signal
 * @return {!Promise<!Array<!Row>>}
 */
async function load(parent, path, level, signal) {
  const target = `${path}/@* | ${path}/node()`;
  const page = await call(
    "GET",
    address([collection(), "labels", name], { target, limit: opened.get(parent) }),
    null,
    signal,
  );
  let child = 0;
  const branches = /** @type {!Array<!Label>} */ (page.labels).map(async (label) => {
    child += label.kind === "attribute" ? 0 : 1;
    if (label.kind === "text" && !label.value.trim()) {
      return [];
    }
    if (level === 1 && label.kind === "element" && !opened.has(label.node)) {
      opened.set(label.node, PAGE);
    }
    const below = opened.get(label.node) ? await load(label.node, `${path}/node()[${child}]`, level + 1, signal) : [];
    return [{ label, parent, level }, ...below];
  });
  return [...(await Promise.all(branches)).flat(), ...(page.more ? [{ label: null, parent, level }] : [])];
}

/**
 * @param {!Row} row
 * @param {number} index
 * @param {!Array<number>} rewritten
 * @return {!HTMLElement}
 */
function draw({ label, level }, index, rewritten) {
  const item = make("div", label && rewritten.includes(label.block) ? "rewritten" : "");
  if (label) {
    const numbers = label.bucket ? `${label.bucket.start} – ${label.bucket.end} · ` : "";
    item.append(make("span", label.kind, caption(label)), make("span", "hint", `${numbers}block ${label.block}`));
  } else {
    item.append(make("span", "hint", "Show more"));
  }
  item.setAttribute("role", "treeitem");
  item.setAttribute("aria-level", level);
  if (label?.kind === "element") {
    item.setAttribute("aria-expanded", Boolean(opened.get(label.node)));
  }
  item.style.setProperty("--level", String(level));
  item.style.setProperty("--hue", String(100 + (label ? label.block : 0) * GOLDEN_ANGLE));
  item.addEventListener("click", () => {
    const again = index === selected;
    select(index, true);
    setOpen(!(again && label && opened.get(label.node)));
  });
  return item;
}

/**
 * @param {!Label} label
 * @return {string}
 */
function caption({ kind, name, value = "" }) {
  const text = value.trim().slice(0, 200);
  const captions = { element: `<${name}>`, attribute: `@${name} = "${text}"`, text, comment: `<!-- ${text} -->` };
  return captions[kind] || `<?${name} ${text}?>`;
}

/**
 * @param {number} index
 * @param {boolean} focus
 */
function select(index, focus) {
  selected = Math.max(index, 0);
  part("tree")
    .querySelectorAll("[role=treeitem]")
    .forEach((item, at) => {
      item.setAttribute("aria-selected", at === selected);
      item.setAttribute("tabindex", at === selected ? 0 : -1);
      if (at === selected && focus) {
        item.focus();
      }
    });
  onSelect(rows.length ? rows[selected].label : null);
}

/**
 * @param {boolean} open
 * @return {boolean} whether that changed anything
 */
function setOpen(open) {
  const { label, parent } = rows[selected];
  if (!label && open) {
    opened.set(parent, opened.get(parent) + PAGE);
  } else if (label?.kind === "element" && open !== Boolean(opened.get(label.node))) {
    opened.set(label.node, open ? PAGE : 0);
  } else {
    return false;
  }
  refreshTree(null);
  return true;
}

/** @param {!KeyboardEvent} event */
function press(event) {
  const move = (index) => select(Math.min(index, rows.length - 1), true);
  const action = new Map([
    ["ArrowDown", () => move(selected + 1)],
    ["ArrowUp", () => move(selected - 1)],
    ["Home", () => move(0)],
    ["End", () => move(rows.length)],
    ["Enter", () => setOpen(true) || setOpen(false)],
    ["ArrowRight", () => setOpen(true) || move(selected + 1)],
    ["ArrowLeft", () => setOpen(false) || move(rows.findIndex((row) => row.label?.node === rows[selected].parent))],
  ]).get(event.key);
  if (action) {
    event.preventDefault();
    action();
  }
}
