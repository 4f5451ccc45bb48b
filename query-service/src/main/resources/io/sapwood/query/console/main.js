/** @fileoverview Ties the views together, and draws the one that the address names. */

import { choice, go, onAddress, state, wrote } from "./address.js";
import { useToken } from "./api.js";
import { showDocument, startDocuments } from "./document.js";
import { field, onClick, onSubmit, part, say } from "./dom.js";
import { markTab, startTabs } from "./keyboard.js";
import { loadCollections, showLibrary, startLibrary } from "./library.js";
import { showPaths, startPaths } from "./paths.js";
import { focusEditor, showQuery, startQueries } from "./query.js";
import { showResource, startResources } from "./resources.js";
import { showSearch, startSearch } from "./search.js";
import { startUploads } from "./upload.js";

/** @type {!Object<string, function()>} */
const VIEWS = {
  query: showQuery,
  search: showSearch,
  paths: showPaths,
  document: showDocument,
  resources: showResource,
};

const tokenDialog = /** @type {!HTMLDialogElement} */ (part("token-dialog"));

/** @return {!Promise<void>} */
async function draw() {
  const isReady = await loadCollections(askForToken);
  const view = choice("view", Object.keys(VIEWS));
  markTab("views", view);
  Object.keys(VIEWS).forEach((each) => (part(`${each}-view`).hidden = !isReady || each !== view));
  document.title = [view === "document" && state("doc"), state("c"), "Sapwood"].filter(Boolean).join(" · ");
  showLibrary(isReady);
  if (isReady) {
    VIEWS[view]();
  }
}

/** @param {string} reason */
function askForToken(reason) {
  say(part("token-status"), reason);
  if (!tokenDialog.open) {
    tokenDialog.showModal();
  }
}

/** @param {?string} chosen light or dark; null follows the system */
function useTheme(chosen) {
  const theme = chosen || (window.matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  document.documentElement.setAttribute("data-theme", theme);
  part("theme").setAttribute("aria-pressed", theme === "dark");
}

useTheme(window.localStorage.getItem("theme"));
onClick("theme", () => {
  window.localStorage.setItem("theme", part("theme").getAttribute("aria-pressed") === "true" ? "light" : "dark");
  useTheme(window.localStorage.getItem("theme"));
});
onClick("open-token", () => askForToken("A server with access control needs one."));
onSubmit("token-form", () => {
  useToken(field("token").value);
  field("token").value = "";
  tokenDialog.close();
  wrote();
});
onClick("skip", async () => {
  go({ view: "" });
  await draw();
  focusEditor();
});
startTabs("views", (view) => go({ view }));
document.addEventListener(
  "keydown",
  (event) => {
    const { altKey, ctrlKey, code, key } = /** @type {!KeyboardEvent} */ (event);
    const tab = part("views").children[Number(code?.replace("Digit", "")) - 1];
    // Where Alt and a digit type a character, as [ or # on some layouts, that comes first.
    if (altKey && !ctrlKey && tab && /^\d$/.test(key)) {
      event.preventDefault();
      tab.click();
      tab.focus();
    }
  },
  true,
);

startLibrary();
startQueries();
startSearch();
startPaths();
startDocuments();
startResources();
startUploads();
onAddress(draw);
draw();
