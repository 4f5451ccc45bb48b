/** @fileoverview The lists of collections and documents. */

import { address, call } from "./api.js";
import { Latest, count, field, make, part, say } from "./dom.js";

const PAGE = 200;
const collectionsRequest = new Latest();
const documentsRequest = new Latest();

let current = "";
let openDocument = "";

/** @type {{collection: function(), document: function(string)}} */
let listeners = { collection() {}, document() {} };

/** @return {string} the chosen collection; throws if there is none */
export function collection() {
  if (!current) {
    throw new Error("There is no collection yet. Upload a document on the left to make one.");
  }
  return current;
}

/** @param {{collection: function(), document: function(string)}} onChoice */
export function startLibrary(onChoice) {
  listeners = onChoice;
  part("document-prefix").addEventListener("input", listDocuments);
  refreshLibrary();
}

/**
 * @param {string=} wanted the collection to choose
 * @return {!Promise<void>}
 */
export function refreshLibrary(wanted = undefined) {
  return collectionsRequest.run(part("library-status"), async (signal) => {
    const all = /** @type {!Array<!CollectionInfo>} */ ((await call("GET", address([]), null, signal)).collections);
    part("collections").replaceChildren(
      ...all.map((each) => entry(each.name, count(each.documents, "document"), choose)),
    );
    say(part("library-status"), all.length ? "" : "None yet. Upload a document to make one.");
    choose((all.find((each) => each.name === (wanted || current)) || all[0])?.name || "");
  });
}

/** @param {string} name */
function choose(name) {
  const changed = name !== current;
  current = name;
  markCurrent("collections", name);
  listDocuments();
  if (changed) {
    openDocument = "";
    field("upload-collection").value = name || "main";
    listeners.collection();
  }
}

/** @return {!Promise<void>} */
function listDocuments() {
  return documentsRequest.run(part("documents-status"), async (signal) => {
    const url = address([current, "documents"], { limit: PAGE, prefix: field("document-prefix").value });
    const page = current ? await call("GET", url, null, signal) : { documents: [], more: false };
    const documents = /** @type {!Array<!DocumentInfo>} */ (page.documents);
    part("documents").replaceChildren(...documents.map((each) => entry(each.name, `v${each.version}`, open)));
    markCurrent("documents", openDocument);
    say(
      part("documents-status"),
      page.more ? `The first ${PAGE}. Type more of the name.` : documents.length ? "" : "None.",
    );
  });
}

/** @param {string} name */
function open(name) {
  openDocument = name;
  markCurrent("documents", name);
  listeners.document(name);
}

/**
 * @param {string} name
 * @param {string} note
 * @param {function(string)} action
 * @return {!HTMLElement}
 */
function entry(name, note, action) {
  const button = make("button", "", make("span", "", name), make("span", "hint", note));
  button.addEventListener("click", () => action(name));
  return make("li", "", button);
}

/**
 * @param {string} list
 * @param {string} name
 */
function markCurrent(list, name) {
  for (const button of part(list).querySelectorAll("button")) {
    button.setAttribute("aria-current", button.firstChild.textContent === name);
  }
}
