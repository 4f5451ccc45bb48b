/** @fileoverview The panel beside the tree: the selected node's place and values, which can be edited, or its labels. */

import { go, revision, state, wrote } from "./address.js";
import { isProblem, write } from "./api.js";
import { Latest, ask, attempt, button, make, part, say } from "./dom.js";
import { documentUrl, readLabel, readNodes, report } from "./nodes.js";
import { locate, queryFor } from "./xpath.js";

const PASSAGE_NODES = 100;

const request = new Latest();
const panel = part("inspector");
const status = part("document-status");

/** @param {number} id of a node, or 0 for none */
export function inspect(id) {
  const showsLabels = state("tab") === "blocks";
  if (!request.isNew(revision(), state("c"), state("doc"), id, showsLabels)) {
    return;
  }
  request.run(status, async (signal) => {
    if (!id) {
      panel.replaceChildren();
      return;
    }
    const place = await readNodes({ node: id, limit: PASSAGE_NODES }, signal);
    const body = showsLabels ? await labels(place.path, signal) : [values(place), ...passage(place), actions(place)];
    const steps = locate(place.path)
      .path.split(/(?=\/)/)
      .flatMap((step) => [make("wbr", ""), step]);
    panel.replaceChildren(make("h3", "", "Path"), make("code", "", ...steps), ...body);
  });
}

/**
 * @param {!NodesReply} place
 * @return {!HTMLElement} a form of the node's attributes and its text
 */
function values({ nodes: [node, next], version }) {
  const attributes = (node.attributes || []).filter(({ kind }) => kind === "attribute");
  const own = node.kind !== "element" ? [node] : node.content === "text" ? [next] : [];
  const fields = attributes.concat(own).map((each) => {
    const input = /** @type {!HTMLTextAreaElement} */ (make("textarea", ""));
    Object.assign(input, { value: each.value, rows: 1, readOnly: Boolean(each.cut), spellcheck: false });
    const caption = each.kind === "attribute" ? `@${each.name}` : each.kind === "text" ? "Text" : "Value";
    const label = make("label", "", each.cut ? `${caption}, too long to edit here` : caption, input);
    return { id: each.node, input, label, original: input.value };
  });
  const save = make("button", "primary", "Save");
  const form = make("form", "values", ...fields.map(({ label }) => label), save);
  const changed = () => fields.filter(({ input, original }) => input.value !== original);
  save.hidden = true;
  form.addEventListener("input", () => (save.hidden = !changed().length));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const ops = changed().map(({ id, input }) => ({ op: "set", node: id, value: input.value }));
    // A text that is emptied goes away.
    apply(ops, version, node.kind === "text" && !fields[0].input.value ? { node: "" } : {});
  });
  return form;
}

/**
 * @param {!NodesReply} place
 * @return {!Array<!HTMLElement>} the words of an element that has others among them, of which its row shows only the start
 */
function passage({ nodes: [element, ...following], next }) {
  if (element.content !== "mixed") {
    return [];
  }
  const end = following.findIndex(({ depth }) => depth <= element.depth);
  const inside = end < 0 ? following : following.slice(0, end);
  const words = inside.map(({ kind, value }) => (kind === "text" ? value : "")).join("");
  return [make("h3", "", "Text"), make("p", "", words, end < 0 && next ? "…" : "")];
}

/**
 * @param {!NodesReply} place
 * @return {!HTMLElement}
 */
function actions({ nodes: [{ node, kind, depth }], path, version }) {
  const remove = async () => {
    if (await ask("Delete this node, with all that is in it?", ["Delete"], locate(path).path)) {
      await apply([{ op: "delete", node }], version, { node: path[path.length - 2]?.node });
    }
  };
  const query = { view: "query", mode: "", q: queryFor(path), in: state("doc"), offset: "", live: "", show: "" };
  return make(
    "div",
    "bar",
    ...(kind === "element" ? [button("Edit as XML", () => go({ edit: depth ? node : "0" }))] : []),
    button("Query", () => go(query)),
    ...(depth || kind !== "element" ? [button("Delete…", remove, "danger")] : []),
  );
}

/**
 * @param {!Array<!Object>} ops
 * @param {number} version the one that the panel shows
 * @param {!Object<string, (string|number|undefined)>} changes to the address afterwards
 * @return {!Promise<void>}
 */
function apply(ops, version, changes) {
  const url = documentUrl();
  const patch = async (expected) => report(url, await write("PATCH", url, { ops }, expected), changes);
  return attempt(status, async () => {
    try {
      await patch(version);
    } catch (error) {
      if (!isProblem(error, "version-mismatch")) {
        throw error;
      }
      const anyway = () => attempt(status, () => patch(undefined));
      say(
        status,
        new Error(`Not saved: the document has changed since version ${version}, which is shown here.`),
        button("Show the new version", () => wrote()),
        button("Apply mine to it", anyway, "danger"),
      );
    }
  });
}

/**
 * @param {!Array<!XmlNode>} steps
 * @param {!AbortSignal} signal
 * @return {!Promise<!Array<!HTMLElement>>}
 */
async function labels(steps, signal) {
  const label = /** @type {!Label} */ (await readLabel(steps, signal));
  const facts = [
    ["Node id", label.node],
    ["Block", `${label.block}, path ${label.blockPath}`],
    ["Level in block", label.level],
    ["Begin : end", `${label.begin} : ${label.end}`],
    ["Bucket numbers", label.bucket && `${label.bucket.start} – ${label.bucket.end}`],
    ["Dewey number", label.dewey],
    ["Word partition", label.partition],
  ].filter((fact) => fact[1] !== undefined);
  return [
    make("h3", "", "Labels"),
    make("dl", "", ...facts.flatMap((fact) => fact.map((text, at) => make(at ? "dd" : "dt", "", String(text))))),
    make("p", "hint", "Each colour is a block: a run of nodes that is stored, and rewritten, as one."),
  ];
}
