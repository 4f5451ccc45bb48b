/** @fileoverview A document as a tree, loaded as far as it is opened. In the tab of blocks, each block has a colour. */

import { amend, revision, state } from "./address.js";

import { Latest, attempt, make, part } from "./dom.js";
import { inspect } from "./inspector.js";
import { onKeys, setRows, startRows } from "./keyboard.js";
import { attributeName, isBlank } from "./markup.js";
import { readAtNode, readNodes, rewrittenBlocks } from "./nodes.js";

const PAGE = 200;
const DOCUMENT_NODE = 0;

/** A document opens itself until it has about so many rows, or so many open elements. */
const FIRST_ROWS = 40;
const FIRST_BRANCHES = 16;

/** So many siblings are shown before a node that a link leads to. */
const CONTEXT = 40;

/** Successive blocks get hues that are far apart. */
const GOLDEN_ANGLE = 137.5;

/**
 * A row shows a node, or offers its parent's earlier or later children.
 * @typedef {{node: ?XmlNode, parent: number, level: number, isEarlier: boolean}}
 */
let Row;

const request = new Latest();
const tree = part("tree");
const status = part("document-status");

/** @type {!Map<number, !NodesReply>} the children that are shown of each open node */
let branches = new Map();

/** @type {!Array<!Row>} */
let rows = [];

let shownDocument = "";
let shownRevision = 0;
let selected = 0;

/** Wires the controls. */
export function startTree() {
  startRows(tree);
  tree.addEventListener("focusin", () => select(focusedIndex()));
  onKeys(tree, (key) => {
    const index = focusedIndex();
    const { node, parent } = rows[index];
    if (key === "ArrowRight" && isOpen(node)) {
      tree.children[index + 1]?.focus();
    } else if (key === "ArrowLeft" && !isOpen(node)) {
      tree.children[indexOf(parent)]?.focus();
    } else if (key === "ArrowRight" || key === "ArrowLeft") {
      toggle(index);
    }
    return key === "ArrowRight" || key === "ArrowLeft";
  });
}

/** Draws what the address says. */
export function showTree() {
  if (!isNewPlace()) {
    return;
  }
  const name = JSON.stringify([state("c"), state("doc")]);
  if (name !== shownDocument) {
    branches = new Map();
    shownDocument = name;
    draw();
  }
  request.run(status, async (signal) => {
    const isFresh = !branches.size;
    const loaded = shownRevision === revision() ? new Map(branches) : await reload(signal);
    const wanted = await reveal(loaded, signal);
    if (isFresh || loaded.size === 1) {
      await unfold(loaded, wanted, signal);
    }
    branches = loaded;
    shownRevision = revision();
    selected = wanted;
    draw();
    const row = tree.querySelector("[aria-selected=true]");
    row?.scrollIntoView({ block: isInView(row) ? "nearest" : "center" });
    if (document.activeElement === document.body) {
      row?.focus();
    }
  });
}

/** @return {boolean} */
function isNewPlace() {
  return request.isNew(revision(), state("c"), state("doc"), state("node"), state("tab") === "blocks");
}

/**
 * Reads the open branches again, from the top down, so that none is asked for whose element has gone.
 * @param {!AbortSignal} signal
 * @return {!Promise<!Map<number, !NodesReply>>}
 */
async function reload(signal) {
  const loaded = new Map();
  const load = async (parent) => {
    const old = branches.get(parent);
    if (old && !old.earlier) {
      const branch = await readNodes({ parent, limit: Math.max(PAGE, old.nodes.length) }, signal);
      loaded.set(parent, branch);
      await Promise.all(branch.nodes.filter(canOpen).map(({ node }) => load(node)));
    }
  };
  await load(DOCUMENT_NODE);
  return loaded;
}

/**
 * Opens the way to the node that the address names.
 * @param {!Map<number, !NodesReply>} loaded
 * @param {!AbortSignal} signal
 * @return {!Promise<number>} the node whose row shows it, or the document node
 */
async function reveal(loaded, signal) {
  const place = state("node") ? await readAtNode({ limit: 0 }, signal) : null;
  const path = state("node") ? place.path : [];
  isNewPlace();
  // The row of an element shows its only text.
  const steps = path
    .filter((step, depth) => !depth || (canOpen(path[depth - 1]) && isShown(step)))
    .map(({ node }) => node);
  await Promise.all(
    (steps.length ? steps : [undefined]).map(async (node, depth) => {
      const parent = depth ? steps[depth - 1] : DOCUMENT_NODE;
      if (!loaded.get(parent)?.nodes.some((child) => !node || child.node === node)) {
        loaded.set(parent, await readNodes({ parent, node, before: CONTEXT, limit: PAGE }, signal));
      }
    }),
  );
  return steps.pop() || DOCUMENT_NODE;
}

/**
 * Opens the first elements in or at a node, so that a document shows its content before anything is clicked.
 * @param {!Map<number, !NodesReply>} loaded
 * @param {number} top
 * @param {!AbortSignal} signal
 * @return {!Promise<void>}
 */
async function unfold(loaded, top, signal) {
  const most = loaded.size + FIRST_BRANCHES;
  let passed = 0;
  const visit = async (nodes) => {
    for (const each of nodes.filter(isShown)) {
      if (++passed < FIRST_ROWS && loaded.size < most && each.content === "elements") {
        loaded.set(each.node, await readNodes({ parent: each.node, limit: PAGE }, signal));
        await visit(loaded.get(each.node).nodes);
      }
    }
  };
  const all = Array.from(loaded.values()).flatMap(({ nodes }) => nodes);
  await visit(all.filter(({ node, depth }) => (top ? node === top : !depth)));
}

/** Draws the open branches. */
function draw() {
  rows = [];
  const add = (parent, level) => {
    const { nodes, earlier, next } = branches.get(parent);
    if (earlier) {
      rows.push({ node: null, parent, level, isEarlier: true });
    }
    for (const node of nodes.filter(isShown)) {
      rows.push({ node, parent, level, isEarlier: false });
      if (isOpen(node)) {
        add(node.node, level + 1);
      }
    }
    if (next) {
      rows.push({ node: null, parent, level, isEarlier: false });
    }
  };
  if (branches.size) {
    add(DOCUMENT_NODE, 1);
  }
  const current = indexOf(selected) < 0 ? rows.findIndex(({ node }) => node?.kind === "element") : indexOf(selected);
  selected = rows[current]?.node.node || DOCUMENT_NODE;
  tree.classList.toggle("blocks", state("tab") === "blocks");
  setRows(tree, "treeitem", rows.map(drawRow), current);
  inspect(selected);
}

/**
 * @param {!Row} row
 * @param {number} index
 * @return {!HTMLElement}
 */
function drawRow({ node, level, isEarlier }, index) {
  const twisty = make("span", "twisty");
  const item = make("div", "", twisty);
  item.setAttribute("aria-level", level);
  item.setAttribute("aria-selected", node?.node === selected);
  item.style.setProperty("--depth", String(level - 1));
  if (node) {
    item.append(make("span", "caption", ...caption(node)), make("span", "hint block", `block ${node.block}`));
    item.style.setProperty("--hue", String(100 + node.block * GOLDEN_ANGLE));
    item.classList.toggle("lit", state("tab") === "blocks" && rewrittenBlocks().includes(node.block));
  } else {
    item.append(make("span", "more", isEarlier ? "Show earlier" : "Show more"));
  }
  if (canOpen(node)) {
    item.setAttribute("aria-expanded", isOpen(node));
  }
  item.addEventListener("click", (event) => {
    // A click on an open element only selects it. One that the Enter key makes has no count.
    if (!isOpen(node) || event.target === twisty || /** @type {!UIEvent} */ (event).detail !== 1) {
      toggle(index);
    }
  });
  return item;
}

/**
 * @param {!XmlNode} node
 * @return {!Array<(string|!HTMLElement)>}
 */
function caption(node) {
  const { kind, name, attributes, text = "", value = "" } = node;
  if (kind !== "element") {
    const written = { text: value, comment: `<!--${value}-->` }[kind] || `<?${name} ${value}?>`;
    return [make("span", kind === "text" ? "words" : "comment", written)];
  }
  return [
    make("span", "tag", String(name)),
    ...attributes.flatMap((each) => [
      make("span", "attribute", ` ${attributeName(each)}=`),
      make("span", "string", `"${each.value}"`),
    ]),
    " ",
    make("span", node.content === "elements" ? "words hint" : "words", isOpen(node) ? "" : text),
  ];
}

/** @param {number} index of a row to open or close, or that offers more */
function toggle(index) {
  const { node, parent, isEarlier } = rows[index];
  const owner = branches;
  attempt(status, async () => {
    if (isOpen(node)) {
      owner.delete(node.node);
    } else if (canOpen(node)) {
      owner.set(node.node, await readNodes({ parent: node.node, limit: PAGE }));
    } else if (node) {
      return;
    } else {
      const old = owner.get(parent);
      const first = old.nodes[0].node;
      const page = await readNodes({
        parent,
        node: isEarlier ? first : old.next,
        before: isEarlier ? PAGE : 0,
        limit: PAGE,
      });
      const known = new Set(old.nodes.map((each) => each.node));
      const fresh = page.nodes.filter((each) => !known.has(each.node));
      const joined = isEarlier
        ? { nodes: fresh.slice(0, earlierCount(page.nodes, first)).concat(old.nodes), earlier: page.earlier }
        : { nodes: old.nodes.concat(fresh), next: page.next };
      owner.set(parent, /** @type {!NodesReply} */ ({ ...old, ...joined }));
      selected = (isEarlier ? old.nodes : fresh).find(isShown)?.node || selected;
    }
    if (owner === branches) {
      draw();
      tree.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" });
    }
  });
}

/**
 * @param {!Array<!XmlNode>} nodes
 * @param {number} id
 * @return {number} how many of them come before that node, which may lie past them
 */
function earlierCount(nodes, id) {
  const index = nodes.findIndex(({ node }) => node === id);
  return index < 0 ? nodes.length : index;
}

/** @param {number} index */
function select(index) {
  const id = rows[index]?.node?.node;
  if (id && id !== selected) {
    selected = id;
    tree.querySelector("[aria-selected=true]")?.setAttribute("aria-selected", false);
    tree.children[index].setAttribute("aria-selected", true);
    amend({ node: id });
    isNewPlace();
    inspect(id);
  }
}

/** @return {number} */
function focusedIndex() {
  return Array.from(tree.children).indexOf(document.activeElement);
}

/**
 * @param {number} id
 * @return {number}
 */
function indexOf(id) {
  return rows.findIndex(({ node }) => node?.node === id);
}

/**
 * @param {!Element} row
 * @return {boolean}
 */
function isInView(row) {
  const { top, bottom } = tree.getBoundingClientRect();
  return row.getBoundingClientRect().top >= top && row.getBoundingClientRect().bottom <= bottom;
}

/**
 * @param {!XmlNode} node
 * @return {boolean}
 */
function isShown({ kind, value }) {
  return kind !== "text" || !isBlank(value);
}

/**
 * @param {?XmlNode} node
 * @return {boolean}
 */
function canOpen(node) {
  return node?.content === "elements" || node?.content === "mixed";
}

/**
 * @param {?XmlNode} node
 * @return {boolean}
 */
function isOpen(node) {
  return canOpen(node) && branches.has(node.node);
}
