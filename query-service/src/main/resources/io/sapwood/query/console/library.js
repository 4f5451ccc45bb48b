/** @fileoverview The choice of a collection, and the list of its documents or resources. */

import { amend, go, placeOf, revision, state, wrote } from "./address.js";
import { get, hasToken, isProblem, route, write } from "./api.js";
import { Latest, field, make, onClick, option, part, say } from "./dom.js";
import { setRows, startRows } from "./keyboard.js";

const PAGE = 200;
const collectionsRequest = new Latest();
const namesRequest = new Latest();

/** @type {!Array<!CollectionInfo>} */
let collections = [];

/** @type {!Promise<void>} */
let loading = Promise.resolve();

/** @type {!Array<{name: string, note: string}>} */
let listed = [];

/** Wires the controls. */
export function startLibrary() {
  part("collections").addEventListener("change", () => go(otherCollection(field("collections").value)));
  part("prefix").addEventListener("input", () => showLibrary(collections.length > 0));
  onClick("more-names", () => list(listed));
  onClick("open-library", () => setOpen(part("open-library").getAttribute("aria-expanded") !== "true"));
  startRows(part("names"));
}

/**
 * @param {string} name
 * @return {!Object<string, string>} the changes to the address that leave nothing of the present collection
 */
export function otherCollection(name) {
  const owned = ["doc", "node", "edit", "from", "to", "resource", "line", "q", "in", "live", "offset", "words"];
  return { ...Object.fromEntries(owned.map((each) => [each, ""])), c: name };
}

/** @return {!CollectionInfo} the chosen collection, once {@link loadCollections} has said that there is one */
export function collection() {
  return /** @type {!CollectionInfo} */ (collections.find((each) => each.name === state("c")));
}

/**
 * @param {!Object} changes
 * @return {!Promise<void>}
 */
export async function changeSettings(changes) {
  const { settings } = await get(route([state("c")]));
  await write("PUT", route([state("c")]), { ...settings, ...changes });
  wrote();
}

/**
 * @param {function(string)} askForToken
 * @return {!Promise<boolean>} whether the address names a collection that exists
 */
export async function loadCollections(askForToken) {
  if (collectionsRequest.isNew(revision(), state("c"))) {
    loading = collectionsRequest.run(part("library-status"), async (signal) => {
      try {
        collections = (await get(route([]), signal)).collections;
      } catch (error) {
        if (isProblem(error, "unauthenticated")) {
          collections = [];
          askForToken(hasToken() ? "The server does not accept that token." : "This server needs a token.");
        }
        throw error;
      }
      if (!state("c") && collections.length) {
        amend({ c: collections[0].name });
        collectionsRequest.isNew(revision(), state("c"));
      }
      part("collections").replaceChildren(...collections.map(({ name }) => option(name, name)));
      part("welcome").hidden = collections.length > 0;
      const isMissing = collections.length && !collection();
      say(
        part("library-status"),
        isMissing ? new Error(`There is no collection "${state("c")}". Choose another.`) : "",
      );
    });
  }
  // A load that a later one has cancelled ends at once, and leaves the waiting to that.
  for (let awaited = null; awaited !== loading;) {
    awaited = loading;
    await awaited;
  }
  field("collections").value = state("c");
  part("collections").hidden = !collections.length;
  if (!collection()) {
    setOpen(part("welcome").hidden);
  }
  return Boolean(collection());
}

/** @param {boolean} hasCollection */
export function showLibrary(hasCollection) {
  part("library-title").textContent = listsResources() ? "Resources" : "Documents";
  part("prefix").hidden = !hasCollection;
  if (!namesRequest.isNew(hasCollection, revision(), state("c"), listsResources(), field("prefix").value)) {
    drawNames();
  } else if (hasCollection) {
    list([]);
  } else {
    listed = [];
    drawNames();
  }
}

/** @return {boolean} */
function listsResources() {
  return state("view") === "resources";
}

/** @param {!Array<{name: string, note: string}>} earlier the names to go on from */
function list(earlier) {
  namesRequest.run(part("library-status"), async (signal) => {
    const prefix = field("prefix").value;
    const startAfter = earlier[earlier.length - 1]?.name;
    const page = listsResources()
      ? await get(route([state("c"), "resources"]), signal)
      : await get(route([state("c"), "documents"], { limit: PAGE, prefix, startAfter }), signal);
    listed = earlier.concat(
      (page.documents || page.resources)
        .filter(({ name }) => name.startsWith(prefix))
        .map(({ name, version, bytes }) => ({ name, note: version ? `v${version}` : `${Math.ceil(bytes / 1024)} KB` })),
    );
    part("more-names").hidden = !page.more;
    say(part("library-status"), listed.length ? "" : prefix ? "No name starts so." : "None yet.");
    drawNames();
  });
}

/** Marks the name that is open. */
function drawNames() {
  const open = state(listsResources() ? "resource" : "doc");
  const rows = listed.map(({ name, note }) => {
    const row = make("div", "", make("span", "", name), make("span", "hint", note));
    row.title = name;
    row.setAttribute("aria-selected", name === open);
    row.addEventListener("click", () => {
      setOpen(false);
      go(listsResources() ? { resource: name, line: "" } : placeOf(name));
    });
    return row;
  });
  setRows(
    part("names"),
    "option",
    rows,
    listed.findIndex(({ name }) => name === open),
  );
}

/** @param {boolean} open on a narrow screen, where the list is otherwise folded away */
function setOpen(open) {
  part("open-library").setAttribute("aria-expanded", open);
  part("library").classList.toggle("open", open);
}
