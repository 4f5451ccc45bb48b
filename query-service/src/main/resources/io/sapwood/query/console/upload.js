/** @fileoverview Uploads files that are dropped or chosen, one after the other. */

import { Problem, address, upload } from "./api.js";
import { count, field, make, part, say } from "./dom.js";
import { refreshLibrary } from "./library.js";

const RESOURCE = /\.(dtd|ent|mod)$/i;

/** Wires the controls. */
export function startUploads() {
  const files = field("files");
  part("choose").addEventListener("click", () => files.click());
  files.addEventListener("change", () => {
    uploadAll(Array.from(/** @type {!FileList} */ (files.files)));
    files.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      const transfer = /** @type {!DragEvent} */ (event).dataTransfer;
      if (transfer.types.includes("Files")) {
        event.preventDefault();
        document.body.classList.toggle("dragging", type === "dragover");
        if (type === "drop") {
          uploadAll(Array.from(/** @type {!FileList} */ (transfer.files)));
        }
      }
    });
  }
}

/**
 * DTDs go first, as documents may need them.
 * @param {!Array<!File>} files
 * @return {!Promise<void>}
 */
async function uploadAll(files) {
  const collection = field("upload-collection").value.trim();
  part("uploads").replaceChildren();
  for (const file of files.sort((a, b) => Number(RESOURCE.test(b.name)) - Number(RESOURCE.test(a.name)))) {
    const bar = /** @type {!HTMLProgressElement} */ (make("progress", ""));
    const status = make("div", "hint", bar);
    bar.setAttribute("aria-label", file.name);
    part("uploads").prepend(make("li", "", file.name, status));
    try {
      say(status, await store(collection, file, (share) => (bar.value = share)));
    } catch (error) {
      const line = error instanceof Problem && error.details.line;
      say(status, line ? new Error(`Line ${line}: ${error.message}`) : error);
    }
  }
  await refreshLibrary(collection);
}

/**
 * @param {string} collection
 * @param {!File} file
 * @param {function(number)} onProgress
 * @return {!Promise<string>} what has happened
 */
async function store(collection, file, onProgress) {
  if (!collection) {
    throw new Error("Name the collection to upload into.");
  }
  if (!file.name.endsWith(".zip")) {
    const kind = RESOURCE.test(file.name) ? "resources" : "documents";
    await upload("PUT", address([collection, kind, file.name.replace(/\.gz$/, "")]), file, onProgress);
    return "Stored.";
  }
  const { documents } = await upload("POST", address([collection, "documents"]), file, onProgress);
  const failed = documents.filter((each) => each.error);
  const stored = `Stored ${count(documents.length - failed.length, "document")}.`;
  if (failed.length) {
    throw new Error([stored, ...failed.map((each) => `${each.name}: ${each.error.detail}`)].join(" "));
  }
  return stored;
}
