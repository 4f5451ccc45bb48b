/** @fileoverview The state of the console, which is all in the address. Controls change it, and views draw it. */

/** @typedef {!Object<string, (string|number|undefined)>} */
export let Changes;

/** @type {function()} */
let draw = () => {};

let writes = 0;

/** @param {function()} listener */
export function onAddress(listener) {
  draw = listener;
  window.addEventListener("hashchange", () => draw());
}

/**
 * @param {string} name
 * @param {string=} absent
 * @return {string}
 */
export function state(name, absent = "") {
  return new URLSearchParams(location.hash.slice(1)).get(name) || absent;
}

/**
 * @param {string} name
 * @param {!Array<string>} choices
 * @return {string} one of them, and by default the first
 */
export function choice(name, choices) {
  return choices.includes(state(name)) ? state(name) : choices[0];
}

/**
 * @param {!Changes} changes an empty value removes its name
 * @return {string} the present address with these changes
 */
export function href(changes) {
  const all = new URLSearchParams(location.hash.slice(1));
  for (const name of Object.keys(changes)) {
    if (changes[name]) {
      all.set(name, String(changes[name]));
    } else {
      all.delete(name);
    }
  }
  return `#${all.toString().replace(/%2F/g, "/")}`;
}

/** @param {!Changes} changes a step that Back undoes */
export function go(changes) {
  if (href(changes) !== href({})) {
    history.pushState(null, "", href(changes));
  }
  draw();
}

/** @param {!Changes} changes too small a step for Back, of which the view knows already */
export function amend(changes) {
  history.replaceState(null, "", href(changes));
}

/**
 * @param {string} name
 * @param {number=} node
 * @return {!Changes} what opens a document at a node
 */
export function placeOf(name, node = undefined) {
  const tab = state("tab") === "source" ? "source" : "";
  return { view: "document", doc: name, node, tab, edit: "", from: "", to: "" };
}

/** @return {number} grows with each write, so that views know when to read again */
export function revision() {
  return writes;
}

/** @param {!Changes=} changes what to show now that something has been written */
export function wrote(changes = {}) {
  writes++;
  go(changes);
}
