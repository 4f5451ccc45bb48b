/** @fileoverview Edits a collection's resources: modules, stylesheets, schemas, DTDs and the files of its pages. */

import { go, state, wrote } from "./address.js";
import { isProblem, route, send, write } from "./api.js";
import { sideBySide } from "./compare.js";
import { startCompletion } from "./completion.js";
import { Latest, ask, attempt, field, onClick, onSubmit, part, say } from "./dom.js";
import { download } from "./download.js";
import { forget, isChanged, makeDraft, makeEditor, markSaved } from "./editor.js";
import { plainLine } from "./markup.js";

const LANGUAGES = [
  [/\.(xq|xqm|xql|xqy|xquery)$/i, "xquery"],
  [/\.(xml|xslt?|xsd|rng|sch|svg|dtd|ent|mod)$/i, "xml"],
  [/\.(json|sqlview)$/i, "json"],
  [/\.css$/i, "css"],
  [/\.html?$/i, "html"],
  [/\.m?js$/i, "javascript"],
];

const NEW_MODULE = `module namespace m = "urn:example";

declare function m:greet($name as xs:string) as xs:string {
  "Hello, " || $name
};
`;

const SAVED = "Saved. It counts from the next request.";

const request = new Latest();
const status = part("resource-status");

/** @type {!Map<string, {session: !EditSession, text: string}>} by their places, so that going elsewhere loses nothing */
const drafts = new Map();

/** @type {!Editor} */
let editor;

let news = "";

/** Wires the controls. */
export function startResources() {
  editor = makeEditor("resource-editor", "Resource", { "Ctrl-S": () => part("save-resource").click() });
  startCompletion(editor);
  onSubmit("resource-form", () => attempt(status, save));
  onClick("new-resource", () => {
    go({ resource: "", line: "" });
    part("resource-name").focus();
  });
  onClick("download-resource", () => attempt(status, () => download(url(state("resource")), state("resource"))));
  onClick("delete-resource", () =>
    attempt(status, async () => {
      const key = place();
      if (await ask("Delete this resource?", ["Delete"], state("resource"))) {
        await write("DELETE", url(state("resource")), null);
        if (drafts.has(key)) {
          forget(drafts.get(key).session);
        }
        drafts.delete(key);
        wrote({ resource: "" });
      }
    }),
  );
}

/** Draws what the address says. */
export function showResource() {
  const name = state("resource");
  const key = place();
  if (!request.isNew(key, state("line")) && drafts.has(key)) {
    return;
  }
  field("resource-name").value = name;
  field("download-resource").disabled = field("delete-resource").disabled = !name;
  field("save-resource").disabled = true;
  request.run(status, async (signal) => {
    if (!drafts.has(key) || !isChanged(drafts.get(key).session)) {
      const text = name ? await read(name, signal).catch((error) => hideEditor(error)) : NEW_MODULE;
      const language = name ? LANGUAGES.find(([ending]) => ending.test(name))?.[1] || "text" : "xquery";
      drafts.set(key, { session: makeDraft(text, language), text });
    }
    editor.setSession(drafts.get(key).session);
    part("resource-editor").hidden = false;
    field("save-resource").disabled = false;
    if (Number(state("line"))) {
      editor.gotoLine(Number(state("line")), 0);
      editor.focus();
    }
    say(
      status,
      news ||
        (name ? "" : "A new resource. Its name's ending says what it is: .xqm, .xsl, .xsd, .rng, .dtd and others."),
    );
    news = "";
  });
}

/**
 * @param {*} error
 * @return {!Promise<string>} a rejection with it
 */
function hideEditor(error) {
  part("resource-editor").hidden = true;
  return Promise.reject(error);
}

/**
 * @param {string} name
 * @param {!AbortSignal=} signal
 * @return {!Promise<string>}
 */
async function read(name, signal = undefined) {
  const bytes = await (await send("GET", url(name), { signal })).arrayBuffer();
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch (notText) {
    throw new Error(
      "This resource is not UTF-8 text, so it cannot be edited here. Download it, or upload another in its place.",
    );
  }
}

/** @return {!Promise<void>} */
async function save() {
  const name = field("resource-name").value.trim();
  const [key, target, isOpen] = [place(), url(name), name === state("resource")];
  const { session, text } = drafts.get(key);
  const sent = session.getValue();
  // Resources have no versions, so another's change shows only in the text.
  const theirs = isOpen ? await read(name) : text;
  const lines = (all) => all.split(/\r?\n/).map(plainLine);
  const comparison = () => sideBySide("Stored now", lines(theirs), "Yours", lines(sent));
  if (theirs !== text && !(await ask("The resource has changed meanwhile", ["Save mine over it"], comparison()))) {
    return;
  }
  try {
    await send("PUT", target, { body: new Blob([sent]), headers: isOpen ? {} : { "If-None-Match": "*" } });
  } catch (error) {
    throw isProblem(error, "version-mismatch") ? new Error(`There is a resource "${name}" already.`) : error;
  }
  markSaved(session, sent);
  if (isOpen) {
    // The session stays, with its cursor and what can be undone.
    drafts.set(key, { session, text: sent });
    say(status, SAVED);
  } else {
    drafts.delete(key);
    news = SAVED;
  }
  wrote(key === place() ? { resource: name } : {});
}

/** @return {string} */
function place() {
  return JSON.stringify([state("c"), state("resource")]);
}

/**
 * @param {string} name
 * @return {string}
 */
function url(name) {
  return route([state("c"), "resources", name]);
}
