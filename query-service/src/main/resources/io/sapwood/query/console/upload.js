/** @fileoverview Uploads files and folders that are dropped or chosen. */

import { state, wrote } from "./address.js";
import { Problem, route, upload } from "./api.js";
import { attempt, count, field, make, onClick, part, say } from "./dom.js";
import { otherCollection } from "./library.js";

const RESOURCE =
  /(\.(dtd|ent|mod|xq|xqm|xql|xqy|xquery|xslt?|xsd|rng|rnc|sch|sqlview|css|js|html|png|jpe?g|gif|ico|woff2?)|catalog[^/]*\.xml)$/i;
const HIDDEN = /(^|\/)\./;
const AT_ONCE = 4;
const SHOWN_NOTES = 200;

/** @typedef {{name: string, file: !File}} */
let Named;

/** @typedef {{name: string, error: (!ProblemDetails|undefined), unchanged: ?, warnings: ?}} */
let Outcome;

const dialog = /** @type {!HTMLDialogElement} */ (part("upload"));

/** @type {!Promise<void>} the uploads so far, after which the next starts */
let queue = Promise.resolve();

/** Wires the controls. */
export function startUploads() {
  onClick("open-upload", open);
  onClick("first-upload", open);
  for (const id of ["files", "folder"]) {
    onClick(`choose-${id}`, () => part(id).click());
    part(id).addEventListener("change", () => {
      const files = Array.from(/** @type {!FileList} */ (field(id).files));
      enqueue(Promise.resolve(files.map((file) => ({ name: file["webkitRelativePath"] || file.name, file }))));
      field(id).value = "";
    });
  }
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      const transfer = /** @type {!DragEvent} */ (event).dataTransfer;
      if (transfer.types.includes("Files")) {
        event.preventDefault();
        document.body.classList.toggle("dragging", type === "dragover");
        if (type === "drop") {
          open();
          enqueue(dropped(transfer));
        }
      }
    });
  }
}

/** Shows the dialog, set to the present collection. */
function open() {
  if (!dialog.open) {
    field("upload-collection").value = state("c", "main");
    dialog.showModal();
  }
}

/**
 * @param {?} transfer
 * @return {!Promise<!Array<!Named>>}
 */
async function dropped(transfer) {
  const found = Array.from(transfer.items)
    .filter((item) => item.kind === "file")
    .map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry ? filesIn(entry) : [{ name: item.getAsFile().name, file: item.getAsFile() }];
    });
  return (await Promise.all(found)).flat();
}

/**
 * @param {?} entry a file or a folder
 * @return {!Promise<!Array<!Named>>}
 */
async function filesIn(entry) {
  if (entry.isFile) {
    return [
      { name: entry.fullPath.slice(1), file: await new Promise((resolve, reject) => entry.file(resolve, reject)) },
    ];
  }
  const reader = entry.createReader();
  const next = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  let files = [];
  for (let entries = await next(); entries.length; entries = await next()) {
    files = files.concat(...(await Promise.all(entries.filter(({ name }) => !HIDDEN.test(name)).map(filesIn))));
  }
  return files;
}

/** @param {!Promise<!Array<!Named>>} files */
function enqueue(files) {
  const collection = field("upload-collection").value.trim();
  queue = queue.then(() => attempt(part("upload-status"), async () => uploadAll(collection, named(await files))));
}

/**
 * Names count from within a folder that comes alone, as they do on the command line.
 * @param {!Array<!Named>} files
 * @return {!Array<!Named>}
 */
function named(files) {
  const folder = files[0]?.name.match(/^[^/]*\//)?.[0] || "";
  const skipped = files.every(({ name }) => name.startsWith(folder)) ? folder.length : 0;
  return files.map(({ name, file }) => ({ name: name.slice(skipped), file })).filter(({ name }) => !HIDDEN.test(name));
}

/**
 * @param {string} collection
 * @param {!Array<!Named>} files
 * @return {!Promise<void>}
 */
async function uploadAll(collection, files) {
  if (!collection) {
    throw new Error("Name the collection to upload into.");
  }
  const bar = /** @type {!HTMLProgressElement} */ (part("upload-progress"));
  const tally = { stored: 0, unchanged: 0, refused: 0 };
  const summary = () =>
    `${count(tally.stored, "file")} stored` +
    (tally.unchanged ? `, ${tally.unchanged} unchanged` : "") +
    (tally.refused ? `, ${tally.refused} refused` : "");
  const work = async (waiting) => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const { name, file } = next;
      let sent = 0;
      const outcomes = await store(collection, name, file, (share) => {
        bar.value += (share - sent) * file.size;
        sent = share;
      });
      for (const outcome of outcomes) {
        tally[outcome.error ? "refused" : outcome.unchanged ? "unchanged" : "stored"]++;
        note(outcome);
      }
      say(part("upload-status"), `${summary()} so far…`);
    }
  };
  part("upload-notes").replaceChildren();
  say(part("upload-status"), `Sending ${count(files.length, "file")}…`);
  Object.assign(bar, { hidden: false, value: 0, max: files.reduce((sum, { file }) => sum + file.size, 1) });
  // Resources go first, as documents may need them.
  for (const resources of [true, false]) {
    const waiting = files.filter(({ name }) => RESOURCE.test(name) === resources);
    await Promise.all(Array.from({ length: AT_ONCE }, () => work(waiting)));
  }
  bar.hidden = true;
  say(part("upload-status"), tally.refused ? new Error(`${summary()}.`) : `${summary()}.`);
  if (tally.refused) {
    open();
  }
  wrote(collection !== state("c") && tally.stored + tally.unchanged ? otherCollection(collection) : {});
}

/**
 * @param {string} collection
 * @param {string} name
 * @param {!File} file
 * @param {function(number)} onProgress
 * @return {!Promise<!Array<!Outcome>>}
 */
async function store(collection, name, file, onProgress) {
  try {
    if (name.endsWith(".zip")) {
      return (await upload("POST", route([collection, "documents"]), file, onProgress)).documents;
    }
    const url = route([collection, RESOURCE.test(name) ? "resources" : "documents", name.replace(/\.gz$/, "")]);
    return [/** @type {!Outcome} */ ({ ...(await upload("PUT", url, file, onProgress)), name })];
  } catch (error) {
    return [/** @type {?} */ ({ name, error: error instanceof Problem ? error.details : { detail: error.message } })];
  }
}

/** @param {!Outcome} outcome */
function note({ name, error, warnings = [] }) {
  const place = error?.line ? `Line ${error.line}${error.column ? `, column ${error.column}` : ""}: ` : "";
  const text = error ? place + error.detail : warnings.join(" ");
  const notes = part("upload-notes");
  if (text && notes.childElementCount < SHOWN_NOTES) {
    notes.append(make("li", "", make("strong", "", name), make("div", error ? "error" : "hint", text)));
  }
}
