/** @fileoverview A map of the collection: its paths with counts and sample values, from which a click starts a query. */

import { go, revision, state, wrote } from "./address.js";
import { route, write } from "./api.js";
import { PathNode, loadPaths } from "./census.js";
import { Latest, ask, attempt, count, field, make, onClick, part, say } from "./dom.js";
import { onKeys, setRows, startRows } from "./keyboard.js";
import { collection, otherCollection } from "./library.js";
import { queryFor } from "./xpath.js";

/** The map opens as many levels as fit into so many rows. */
const FIRST_ROWS = 200;

const request = new Latest();
const status = part("paths-status");
const tree = part("paths");

/** @type {!Array<!PathNode>} */
let all = [];

/** @type {!Array<!PathNode>} */
let shown = [];

/** @type {!Set<!PathNode>} */
let closed = new Set();

/** Wires the controls. */
export function startPaths() {
  startRows(tree);
  part("path-filter").addEventListener("input", () => draw(null));
  onKeys(tree, (key) => {
    const path = shown[Array.from(tree.children).indexOf(document.activeElement)];
    if (key === "ArrowRight") {
      closed.delete(path);
      draw(path);
    } else if (key === "ArrowLeft") {
      const isOpen = path.children.length && !closed.has(path);
      closed.add(path);
      draw(isOpen ? path : path.parent);
    }
    return key === "ArrowRight" || key === "ArrowLeft";
  });
  onClick("drop-collection", () =>
    attempt(status, async () => {
      const { name, documents } = collection();
      const loss = `Its ${count(documents, "document")}, their versions and its resources are gone for good.`;
      if (await ask(`Drop the collection ${name}?`, ["Drop"], loss)) {
        await write("DELETE", route([name]), null);
        wrote(otherCollection(""));
      }
    }),
  );
}

/** Draws what the address says. */
export function showPaths() {
  const { name, documents, nodes } = collection();
  part("collection-name").textContent = name;
  part("collection-facts").textContent = `${count(documents, "document")} · ${count(nodes, "node")}`;
  if (request.isNew(revision(), state("c"))) {
    request.run(status, async (signal) => {
      say(status, "Counting…");
      tree.hidden = true;
      const census = await loadPaths();
      if (!signal.aborted) {
        const { more, moreDocuments, documents: counted } = census.reply;
        const listed = `${more ? "The first " : ""}${count(census.all.length, "path")}`;
        say(
          status,
          `${listed}${moreDocuments ? ` in the first ${count(counted, "document")}` : ""}. Click one to query it.`,
        );
        all = census.all;
        const deepest = all.map(({ step }) => step.depth).sort((a, b) => a - b)[FIRST_ROWS] ?? Infinity;
        closed = new Set(all.filter(({ step }) => step.depth >= Math.max(deepest - 1, 1)));
        draw(null);
      }
    });
  }
}

/** @param {?PathNode} current the one that is to have the focus */
function draw(current) {
  const wanted = field("path-filter").value.trim().toLowerCase();
  const matches = (path) => path.step.name.toLowerCase().includes(wanted);
  const kept = new Set(wanted ? all.filter(matches).flatMap(lineage) : []);
  shown = all.filter((path) =>
    wanted
      ? kept.has(path)
      : !lineage(path)
          .slice(0, -1)
          .some((each) => closed.has(each)),
  );
  const most = all.reduce((greatest, path) => Math.max(greatest, path.count), 1);
  setRows(
    tree,
    "treeitem",
    shown.map((path) => drawRow(path, most, Boolean(wanted))),
    shown.findIndex((path) => path === current),
  );
}

/**
 * @param {!PathNode} path
 * @param {number} most the greatest count
 * @param {boolean} isFiltered
 * @return {!HTMLElement}
 */
function drawRow(path, most, isFiltered) {
  const { kind, name, uri, depth } = path.step;
  const twisty = make("span", "twisty");
  const bar = make("span", "");
  bar.style.width = `${100 * Math.sqrt(path.count / most)}%`;
  const row = make(
    "div",
    "",
    make(
      "span",
      "step",
      twisty,
      kind === "attribute" ? make("span", "attribute", `@${name}`) : make("span", "tag", name),
    ),
    make("span", "number", path.count.toLocaleString("en")),
    make("span", "track", bar),
    make("span", "samples hint", path.samples.join(" · ")),
  );
  row.title = uri || "";
  row.style.setProperty("--depth", String(depth));
  row.setAttribute("aria-level", depth + 1);
  if (path.children.length) {
    row.setAttribute("aria-expanded", isFiltered || !closed.has(path));
  }
  row.addEventListener("click", (event) => {
    if (event.target === twisty && path.children.length) {
      if (!closed.delete(path)) {
        closed.add(path);
      }
      draw(path);
    } else {
      const q = queryFor(lineage(path).map(({ step }) => step));
      go({ view: "query", mode: "", q, in: "", offset: "", live: "", show: "" });
    }
  });
  return row;
}

/**
 * @param {!PathNode} path
 * @return {!Array<!PathNode>} from the root element's to this one
 */
function lineage(path) {
  const paths = [];
  for (let at = path; at.parent; at = at.parent) {
    paths.push(at);
  }
  return paths.reverse();
}
