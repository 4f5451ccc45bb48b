/** @fileoverview Sets up Ace, marks errors in it, and keeps texts that are not saved yet. */

import { Problem } from "./api.js";
import { part } from "./dom.js";

/** @type {!Map<!EditSession, string>} what each draft's text was when it was read or saved */
const saved = new Map();

ace.config.set("basePath", "/console/ace");
window.addEventListener("beforeunload", (event) => {
  if (Array.from(saved.keys()).some(isChanged)) {
    event.preventDefault();
  }
});

/**
 * @param {string} id
 * @param {string} label
 * @param {!Object<string, function(): *>} commands by their keys, such as Ctrl-S; Command does as well as Ctrl
 * @return {!Editor}
 */
export function makeEditor(id, label, commands) {
  const editor = ace.edit(part(id), {
    theme: { cssClass: "ace-sapwood", cssText: "" },
    fontSize: 13.5,
    showPrintMargin: false,
    highlightActiveLine: false,
    enableKeyboardAccessibility: true,
  });
  editor.commands.removeCommand("showSettingsMenu");
  for (const win of Object.keys(commands)) {
    const exec = commands[win];
    editor.commands.addCommand({ name: win, bindKey: { win, mac: `${win}|${win.replace("Ctrl", "Command")}` }, exec });
  }
  editor.renderer.scroller.setAttribute("aria-label", `${label}. Enter starts editing, and Escape ends it.`);
  // Ace names its input only once that has had the focus.
  editor.textInput.getElement().setAttribute("aria-label", label);
  editor.renderer.setScrollMargin(6, 6, 0, 0);
  // The gutter would be a stop of its own for the Tab key, and has nothing that the status line does not say.
  const gutter = part(id).querySelector(".ace_gutter");
  gutter.removeAttribute("tabindex");
  gutter.setAttribute("aria-hidden", true);
  new ResizeObserver(() => editor.resize()).observe(part(id));
  return editor;
}

/**
 * @param {string} text
 * @param {string} language one of Ace's modes
 * @return {!EditSession}
 */
export function makeSession(text, language) {
  const session = ace.createEditSession(text);
  session.setOptions({ useWorker: false, tabSize: 2, wrap: true, foldStyle: "manual", mode: `ace/mode/${language}` });
  session.on("change", () => clearError(session));
  return session;
}

/**
 * A session whose changes the browser warns of before the page is left.
 * @param {string} text
 * @param {string} language
 * @return {!EditSession}
 */
export function makeDraft(text, language) {
  const session = makeSession(text, language);
  markSaved(session, session.getValue());
  return session;
}

/**
 * @param {!EditSession} draft
 * @return {boolean}
 */
export function isChanged(draft) {
  return saved.has(draft) && saved.get(draft) !== draft.getValue();
}

/**
 * @param {!EditSession} draft
 * @param {string} text
 */
export function markSaved(draft, text) {
  saved.set(draft, text);
}

/** @param {!EditSession} draft one that is done with */
export function forget(draft) {
  saved.delete(draft);
}

/**
 * Underlines the word at which the server found an error, if it says where.
 * @param {!Editor} editor
 * @param {*} error
 */
export function markError(editor, error) {
  if (!(error instanceof Problem) || !error.details.line) {
    return;
  }
  const { session } = editor;
  const row = Math.min(error.details.line, session.getLength()) - 1;
  const line = session.getLine(row);
  const start = Math.max(0, Math.min((error.details.column || 1) - 1, line.length - 1));
  const length = line.slice(start).match(/^[$@]?[\p{L}\p{N}_:.-]+/u)?.[0].length || 1;
  clearError(session);
  session.addMarker(new ace.Range(row, start, row, start + length), "error-mark", "text");
  session.setAnnotations([{ row, column: start, text: error.message, type: "error" }]);
  editor.gotoLine(row + 1, start);
}

/** @param {!EditSession} session */
export function clearError(session) {
  Object.values(session.getMarkers())
    .filter(({ clazz }) => clazz === "error-mark")
    .forEach(({ id }) => session.removeMarker(id));
  session.clearAnnotations();
}
