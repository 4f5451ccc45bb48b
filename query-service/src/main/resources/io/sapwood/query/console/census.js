/** @fileoverview The paths of the chosen collection as a tree. It is read once for each write. */

import { revision, state } from "./address.js";
import { get, route } from "./api.js";

const MOST_PATHS = 10000;

/** @typedef {{step: !Step, count: number, samples: !Array<string>, parent: ?, children: !Array<?>}} */
export let PathNode;

/** @typedef {{top: !PathNode, all: !Array<!PathNode>, reply: !PathsReply}} */
export let Census;

let key = "";

/** @type {!Promise<!Census>} */
let census;

/** @return {!Promise<!Census>} */
export function loadPaths() {
  const wanted = JSON.stringify([state("c"), revision()]);
  if (key !== wanted) {
    key = wanted;
    census = get(route([state("c"), "paths"], { limit: MOST_PATHS })).then(toTree);
    census.catch(() => (key = ""));
  }
  return census;
}

/**
 * @param {!PathsReply} reply
 * @return {!Census}
 */
function toTree(reply) {
  const top = /** @type {!PathNode} */ ({ count: reply.documents, children: [] });
  const open = [top];
  const all = reply.paths.map(({ kind, name, uri, depth, count, samples }) => {
    const parent = open[depth];
    const path = { step: /** @type {!Step} */ ({ kind, name, uri, depth }), count, samples, parent, children: [] };
    parent.children.push(path);
    open[depth + 1] = path;
    return path;
  });
  return { top, all, reply };
}
