/** @fileoverview The labels of the selected node, and the form that edits it. */

import { address, call } from "./api.js";
import { field, make, onSubmit, part, say } from "./dom.js";
import { collection, refreshLibrary } from "./library.js";
import { refreshTree, shownDocument } from "./tree.js";

let node = 0;

/** Wires the controls. */
export function startEditing() {
  onSubmit("edit-form", apply);
  part("operation").addEventListener("change", () => (part("argument").hidden = field("operation").value === "delete"));
}

/** @param {?Label} label */
export function showNode(label) {
  part("node").hidden = !label;
  if (!label) {
    return;
  }
  const facts = [
    ["Node id", label.node],
    ["Block", `${label.block}, path ${label.blockPath}`],
    ["Level in block", label.level],
    ["Begin : end", label.begin === undefined ? undefined : `${label.begin} : ${label.end}`],
    ["Bucket numbers", label.bucket && `${label.bucket.start} – ${label.bucket.end}`],
    ["Dewey number", label.dewey],
    ["Word partition", label.partition],
  ].filter((fact) => fact[1] !== undefined);
  part("labels").replaceChildren(
    ...facts.flatMap((fact) => fact.map((text, at) => make(at ? "dd" : "dt", "", String(text)))),
  );
  if (label.node !== node) {
    node = label.node;
    // Setting an element's value would replace all its children, which must not be one slip away.
    field("operation").value = label.kind === "element" ? "last" : "set";
    field("argument").value = label.value || "";
    part("argument").hidden = false;
  }
}

/** @return {!Promise<void>} */
async function apply() {
  const choice = field("operation").value;
  const text = field("argument").value;
  const operation = {
    set: { op: "set", value: text },
    rename: { op: "rename", name: text.trim() },
    replace: { op: "replace", xml: text },
    delete: { op: "delete" },
  }[choice] || { op: "insert", position: choice, xml: text };
  try {
    const url = address([collection(), "documents", shownDocument()]);
    await refreshTree(await call("PATCH", url, { ops: [{ ...operation, node }] }));
    await refreshLibrary();
  } catch (error) {
    say(part("tree-status"), error);
  }
}
