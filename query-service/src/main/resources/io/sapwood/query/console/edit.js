/**
 * @fileoverview Edits the XML of a document, or of one element of it. A document is sent again, and the server stores what
 * differs. Either write is made only on the version that was read.
 */

import { go, state, wrote } from "./address.js";
import { isProblem, write } from "./api.js";
import { sideBySide } from "./compare.js";
import { Latest, ask, attempt, make, onClick, part } from "./dom.js";
import { forget, isChanged, makeDraft, makeEditor, markError } from "./editor.js";
import { indent, linesOf } from "./markup.js";
import { documentUrl, readLabel, readNodes, report } from "./nodes.js";
import { locate } from "./xpath.js";

/** @typedef {{session: !EditSession, node: number, version: number, xml: string, path: !Array<!XmlNode>}} */
let Draft;

const request = new Latest();
const status = part("document-status");

/** @type {!Map<string, !Draft>} by their places, so that going elsewhere and back loses nothing */
const drafts = new Map();

/** @type {!Editor} */
let editor;

let isSaving = false;

/** Wires the controls. */
export function startEditing() {
  editor = makeEditor("document-editor", "XML", { "Ctrl-S": save });
  onClick("save-edit", save);
  onClick("indent", () => editor.setValue(indent(editor.getValue()), -1));
  onClick("cancel-edit", async () => {
    const draft = drafts.get(place());
    if (!draft || !isChanged(draft.session) || (await ask("Discard your changes?", ["Discard"]))) {
      close();
      go({ edit: "" });
    }
  });
}

/** Draws what the address says. */
export function showEdit() {
  const key = place();
  if (!request.isNew(key) && drafts.has(key) && isChanged(drafts.get(key).session) && !part("document-editor").hidden) {
    return;
  }
  showEditor(false);
  part("edit-target").textContent = "";
  request.run(status, async (signal) => {
    if (!drafts.has(key) || !isChanged(drafts.get(key).session)) {
      const node = Number(state("edit"));
      const { xml, version, path } = await readNodes({ node, limit: 0, xml: true }, signal);
      if (xml === undefined) {
        throw new Error(
          "This is over 4 MB, and too long to edit at once. Select a part in the tree, and edit that as XML.",
        );
      }
      close();
      drafts.set(key, { session: makeDraft(xml, "xml"), node, version, xml, path: node ? path : [] });
    }
    const { session, node, path } = drafts.get(key);
    part("edit-target").textContent = node ? locate(path).path : "The whole document";
    showEditor(true);
    editor.setSession(session);
    editor.focus();
  });
}

/** @param {boolean} isShown */
function showEditor(isShown) {
  ["document-editor", "indent", "save-edit"].forEach((id) => (part(id).hidden = !isShown));
}

/** @return {string} */
function place() {
  return JSON.stringify([state("c"), state("doc"), state("edit")]);
}

/** @param {string=} key of the draft to drop */
function close(key = place()) {
  if (drafts.has(key)) {
    forget(drafts.get(key).session);
    drafts.delete(key);
  }
}

/** @return {!Promise<void>} */
async function save() {
  const draft = drafts.get(place());
  if (draft && !isSaving) {
    isSaving = true;
    await attempt(status, () => store(draft));
    isSaving = false;
  }
}

/**
 * @param {!Draft} draft
 * @return {!Promise<void>}
 */
async function store(draft) {
  const { session, node, version, path } = draft;
  const xml = session.getValue();
  const [key, url] = [place(), documentUrl()];
  try {
    const written = !isChanged(session)
      ? /** @type {!Written} */ ({ unchanged: true })
      : node
        ? await write("PATCH", url, { ops: [{ op: "replace", node, xml }] }, version)
        : await write("PUT", url, xml, version);
    close(key);
    const isReplaced = node && !written.unchanged && key === place();
    report(url, written, { edit: "", node: isReplaced ? await successor(path) : node });
  } catch (error) {
    if (!isProblem(error, "version-mismatch") || key !== place()) {
      markError(editor, error);
      throw error;
    }
    await resolve(draft);
  }
}

/**
 * @param {!Array<!XmlNode>} steps to an element that has been replaced
 * @return {!Promise<number>} the id of what is now in its place, or else of its parent
 */
async function successor(steps) {
  return ((await readLabel(steps)) || steps[steps.length - 2])?.node || 0;
}

/**
 * Shows what has been written meanwhile beside the draft, and lets the user choose.
 * @param {!Draft} draft
 * @return {!Promise<void>}
 */
async function resolve(draft) {
  const key = place();
  const theirs = await readNodes({ node: draft.node, limit: 0, xml: true }).catch((error) => {
    throw isProblem(error, "no-match")
      ? new Error("Not saved: another write has removed or replaced this element. Copy your text before you cancel.")
      : error;
  });
  if (key !== place()) {
    return;
  }
  // A write to another part of the document is no conflict.
  if (theirs.xml !== draft.xml) {
    const answer = await ask(
      "The document has changed meanwhile",
      ["Discard mine", "Save mine over it"],
      make(
        "p",
        "",
        `You began from version ${draft.version}, and it is now at ${theirs.version}. Nothing has been saved.`,
      ),
      sideBySide(`Version ${theirs.version}`, linesOf(theirs.xml || ""), "Yours", linesOf(draft.session.getValue())),
    );
    if (answer === "Discard mine") {
      close();
      wrote({ edit: "" });
    }
    if (answer !== "Save mine over it") {
      return;
    }
  }
  await store(/** @type {!Draft} */ ({ ...draft, version: theirs.version, xml: theirs.xml || "" }));
}
