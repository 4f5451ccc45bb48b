/** @fileoverview Reads and writes the nodes of the document that the address names. */

import { amend, revision, state, wrote } from "./address.js";
import { get, isProblem, route } from "./api.js";
import { count, part, say } from "./dom.js";
import { locate } from "./xpath.js";

/** @type {{place: string, blocks: !Array<number>}} */
let lastWrite = { place: "", blocks: [] };

let news = "";

/**
 * @param {!Object<string, ?>} parameters
 * @param {!AbortSignal=} signal
 * @return {!Promise<!NodesReply>}
 */
export function readNodes(parameters, signal = undefined) {
  return get(route([state("c"), "nodes", state("doc")], parameters), signal);
}

/**
 * Reads from the node that the address names. If that has gone, it says so, forgets it, and reads from the start.
 * @param {!Object<string, ?>} parameters
 * @param {!AbortSignal} signal
 * @return {!Promise<!NodesReply>}
 */
export async function readAtNode(parameters, signal) {
  try {
    return await readNodes({ ...parameters, node: state("node") }, signal);
  } catch (error) {
    if (!isProblem(error, "no-match") || signal.aborted) {
      throw error;
    }
    say(part("document-status"), "That node is no longer in the document.");
    amend({ node: "" });
    return readNodes(parameters, signal);
  }
}

/**
 * @param {!Array<!XmlNode>} steps
 * @param {!AbortSignal=} signal
 * @return {!Promise<(!Label|undefined)>} that of the node to which they lead now
 */
export async function readLabel(steps, signal = undefined) {
  const { path, namespaces } = locate(steps);
  const url = route([state("c"), "labels", state("doc")], { target: path, namespaces: JSON.stringify(namespaces) });
  return (await get(url, signal)).labels[0];
}

/** @return {string} where to write. A write takes it before it waits for anything, as the user may move on. */
export function documentUrl() {
  return route([state("c"), "documents", state("doc")]);
}

/**
 * Shows the document anew, and tells what the write did.
 * @param {string} url of the document
 * @param {!Written} written
 * @param {!Object<string, (string|number|undefined)>=} changes to the address
 */
export function report(url, { version, unchanged, blocksWritten, blocks }, changes = {}) {
  if (url !== documentUrl()) {
    wrote();
    return;
  }
  wrote(changes);
  lastWrite = { place: JSON.stringify([state("c"), state("doc"), revision()]), blocks: blocks || [] };
  const cost = blocksWritten ? `: ${count(blocksWritten, "block")} written` : "";
  news = unchanged ? "Nothing differs, so there is no new version." : `Saved as version ${version}${cost}.`;
}

/** @return {string} what the latest write did, once */
export function takeNews() {
  const taken = news;
  news = "";
  return taken;
}

/** @return {!Array<number>} the blocks that the latest write changed, if it was one to this document */
export function rewrittenBlocks() {
  return lastWrite.place === JSON.stringify([state("c"), state("doc"), revision()]) ? lastWrite.blocks : [];
}
