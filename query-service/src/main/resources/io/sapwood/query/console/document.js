/** @fileoverview The view of one document: its heading, what can be done with it, and its tabs. */

import { choice, go, revision, state, wrote } from "./address.js";
import { get, route, write } from "./api.js";
import { Latest, ask, attempt, count, onClick, part, say } from "./dom.js";
import { download } from "./download.js";
import { showEdit, startEditing } from "./edit.js";
import { markTab, startTabs } from "./keyboard.js";
import { documentUrl, takeNews } from "./nodes.js";
import { showSource, startSource } from "./source.js";
import { showTree, startTree } from "./tree.js";
import { showVersions, startVersions } from "./versions.js";

/** @type {!Object<string, function()>} */
const PARTS = { tree: showTree, source: showSource, versions: showVersions, edit: showEdit };

const request = new Latest();
const visit = new Latest();
const status = part("document-status");

/** Wires the controls. */
export function startDocuments() {
  startTabs("document-tabs", (tab) => go({ tab, edit: "" }));
  onClick("edit-document", () => go({ edit: "0" }));
  onClick("download-document", () => attempt(status, () => download(documentUrl(), state("doc"))));
  onClick("delete-document", () =>
    attempt(status, async () => {
      const name = state("doc");
      if (await ask("Delete this document?", ["Delete"], name)) {
        await write("DELETE", documentUrl(), null);
        wrote({ doc: "", node: "", edit: "" });
      }
    }),
  );
  startTree();
  startSource();
  startVersions();
  startEditing();
}

/** Draws what the address says. */
export function showDocument() {
  const name = state("doc");
  const tab = choice("tab", ["tree", "source", "versions", "blocks"]);
  const shown = !name ? "" : state("edit") ? "edit" : tab === "blocks" ? "tree" : tab;
  markTab("document-tabs", tab);
  part("document-bar").hidden = !name;
  part("document-tabs").hidden = !name || shown === "edit";
  part("edit-document").classList.toggle("unseen", shown === "edit");
  part("document-name").textContent = name;
  Object.keys(PARTS).forEach((each) => (part(`${each}-part`).hidden = each !== shown));
  if (visit.isNew(revision(), state("c"), name, tab, shown)) {
    say(status, name ? takeNews() : "Choose a document from the list, or drop files anywhere to upload them.");
  }
  if (name) {
    showFacts(name);
    PARTS[shown]();
  }
}

/** @param {string} name */
function showFacts(name) {
  if (request.isNew(revision(), state("c"), name)) {
    part("document-facts").textContent = "";
    request.run(status, async (signal) => {
      const [first] = (await get(route([state("c"), "documents"], { prefix: name, limit: 1 }), signal)).documents;
      part("document-facts").textContent =
        first?.name === name ? `version ${first.version} · ${count(first.nodes, "node")}` : "not in the collection";
    });
  }
}
