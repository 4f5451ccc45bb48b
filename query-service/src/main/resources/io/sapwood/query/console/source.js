/**
 * @fileoverview A document as indented source. The page holds one window of its nodes, and moves that when the reader comes
 * near an edge, so the size of the document does not matter.
 */

import { amend, go, revision, state } from "./address.js";
import { Latest, field, part } from "./dom.js";
import { onKeys } from "./keyboard.js";
import { drawLine, layOut } from "./markup.js";
import { readAtNode, readNodes } from "./nodes.js";

const WINDOW = 2000;

/** The share of the window's height that counts as its edge. */
const EDGE = 0.12;

const request = new Latest();
const pane = part("source");
const slider = field("place");

/** @type {?NodesReply} null while another window is on its way */
let shown = null;

/** Wires the controls. */
export function startSource() {
  pane.addEventListener("scroll", followScrolling);
  slider.addEventListener("input", () => jump(Number(slider.value) / Number(slider.max)));
  onKeys(pane, (key) => {
    const isJump = key === "Home" || key === "End";
    if (isJump) {
      jump(key === "End" ? 1 : 0);
    }
    return isJump;
  });
  pane.addEventListener("click", (event) => {
    let piece = /** @type {?Element} */ (event.target);
    piece = piece.matches(".line") ? piece.querySelector("span") : piece;
    while (piece && !piece.hasAttribute("data-node")) {
      piece = piece.previousElementSibling;
    }
    if (piece) {
      amend({ node: piece.getAttribute("data-node") });
      isNewPlace();
      markLine();
    }
  });
  pane.addEventListener("dblclick", (event) => {
    if (/** @type {!Element} */ (event.target).matches(".tag[data-node]")) {
      go({
        edit: shown?.nodes.some(({ node, depth }) => !depth && node === Number(state("node"))) ? "0" : state("node"),
      });
    }
  });
}

/** Draws what the address says. */
export function showSource() {
  if (isNewPlace()) {
    pane.replaceChildren();
    load(null, () => {
      pane.scrollTop = 0;
      markLine()?.scrollIntoView({ block: "center" });
    });
  }
}

/** @return {boolean} */
function isNewPlace() {
  return request.isNew(revision(), state("c"), state("doc"), state("node"));
}

/** @param {number} share of the document that is to lie above the view */
function jump(share) {
  const total = Number(slider.getAttribute("data-total"));
  load({ offset: Math.floor(share * total) }, ({ nodes, earlier, offset }) => {
    const before = earlier ? WINDOW / 2 : (offset / total) * nodes.length;
    const line = nodes
      .slice(Math.floor(before))
      .map(({ node }) => pieceOf(node))
      .find(Boolean);
    pane.scrollTop = !share ? 0 : share < 1 && line ? topOf(line) + pane.scrollTop : pane.scrollHeight;
  });
}

/** Moves the window once the view is near an edge behind which the document goes on. */
function followScrolling() {
  const edge = EDGE * pane.scrollHeight;
  const below = pane.scrollHeight - pane.scrollTop - pane.clientHeight;
  if (!shown || !((shown.earlier && pane.scrollTop < edge) || (shown.next && below < edge))) {
    return;
  }
  const anchor = firstInView();
  const index = shown.nodes.findIndex(({ node }) => node === anchor);
  // Where a few long texts make up most of the height, the same window would come again.
  if (anchor && (pane.scrollTop < edge ? index < WINDOW / 2 : index > WINDOW / 2)) {
    let top = 0;
    load(
      { node: anchor },
      () => (pane.scrollTop += topOf(/** @type {!Element} */ (pieceOf(anchor))) - top),
      () => (top = topOf(/** @type {!Element} */ (pieceOf(anchor)))),
    );
  }
}

/**
 * @param {?Object<string, number>} middle where the window is to be, or null for where the address says
 * @param {function(!NodesReply)} afterDrawing
 * @param {function()=} beforeDrawing
 */
function load(middle, afterDrawing, beforeDrawing = () => {}) {
  shown = null;
  request.run(part("document-status"), async (signal) => {
    const size = { before: WINDOW / 2, limit: WINDOW };
    const reply = await (middle ? readNodes({ ...middle, ...size }, signal) : readAtNode(size, signal));
    beforeDrawing();
    pane.replaceChildren(...layOut(reply.nodes, reply.path.slice(0, -1), !reply.next).map(drawLine));
    part("place-bar").hidden = !reply.earlier && !reply.next;
    slider.setAttribute("data-total", reply.total);
    slider.value = String(Math.round((Number(slider.max) * reply.offset) / reply.total));
    part("place-share").textContent = `${Math.round((100 * reply.offset) / reply.total)}%`;
    markLine();
    afterDrawing(reply);
    shown = reply;
  });
}

/** @return {?Element} the line of the node that the address names, if it is in the window */
function markLine() {
  pane.querySelector(".selected")?.classList.remove("selected");
  const id = Number(state("node"));
  const line = pieceOf(id)?.parentElement || null;
  line?.classList.add("selected");
  return line;
}

/** @return {number} a node's id, or 0 */
function firstInView() {
  const pieces = Array.from(pane.querySelectorAll("[data-node]"));
  return Number((pieces.find((piece) => topOf(piece) >= 0) || pieces.pop())?.getAttribute("data-node") || 0);
}

/**
 * @param {number} id
 * @return {?Element}
 */
function pieceOf(id) {
  return pane.querySelector(`[data-node="${id}"]`);
}

/**
 * @param {!Element} piece
 * @return {number} its distance from the top of the view
 */
function topOf(piece) {
  return piece.getBoundingClientRect().top - pane.getBoundingClientRect().top;
}
