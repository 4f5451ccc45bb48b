/** @fileoverview Ties the views together. */

import { useToken } from "./api.js";
import { field, onSubmit, part } from "./dom.js";
import { showNode, startEditing } from "./edit.js";
import { refreshLibrary, startLibrary } from "./library.js";
import { resetQuery, startQueries } from "./query.js";
import { resetSearch, startSearch } from "./search.js";
import { showDocument, startTree } from "./tree.js";
import { startUploads } from "./upload.js";

const VIEWS = ["query", "search", "tree"];

/** @param {string} shown */
function showView(shown) {
  for (const view of VIEWS) {
    part(`${view}-view`).hidden = view !== shown;
    part(`${view}-tab`).setAttribute("aria-selected", view === shown);
    part(`${view}-tab`).tabIndex = view === shown ? 0 : -1;
  }
}

VIEWS.forEach((view, index) => {
  part(`${view}-tab`).addEventListener("click", () => showView(view));
  part(`${view}-tab`).addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: VIEWS.length - 1 }[/** @type {!KeyboardEvent} */ (event).key];
    if (step) {
      const next = VIEWS[(index + step) % VIEWS.length];
      showView(next);
      part(`${next}-tab`).focus();
    }
  });
});
onSubmit("token-form", () => {
  useToken(field("token").value);
  refreshLibrary();
});

showView("query");
startQueries();
startSearch();
startTree(showNode);
startEditing();
startUploads();
startLibrary({
  collection() {
    resetQuery();
    resetSearch();
    showDocument("");
  },
  document(name) {
    showView("tree");
    showDocument(name);
  },
});
