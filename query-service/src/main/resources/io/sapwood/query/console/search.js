/** @fileoverview Keyword search. */

import { address, call } from "./api.js";
import { Latest, count, field, make, onSubmit, part, say } from "./dom.js";
import { collection } from "./library.js";

const PAGE = 20;
const request = new Latest();

let words = "";

/** Wires the controls. */
export function startSearch() {
  onSubmit("search-form", searchAnew);
  part("depth").addEventListener("change", () => words && searchAnew());
  part("more-hits").addEventListener("click", fetchPage);
}

/** Drops the hits. */
export function resetSearch() {
  words = "";
  part("hits").replaceChildren();
  part("more-hits").hidden = true;
  request.run(part("search-status"), async () =>
    say(part("search-status"), "Finds the smallest elements that hold all the words."),
  );
}

/** Searches for what the form says. */
function searchAnew() {
  resetSearch();
  words = field("words").value;
  fetchPage();
}

/** @return {!Promise<void>} */
function fetchPage() {
  return request.run(part("search-status"), async (signal) => {
    const list = part("hits");
    const minDepth = Number(field("depth").value);
    const url = address([collection(), "search"], { q: words, minDepth, offset: list.childElementCount, limit: PAGE });
    const { total, hits } = await call("GET", url, null, signal);
    list.append(...hits.map(card));
    part("more-hits").hidden = list.childElementCount >= total;
    const advice = `No element holds all these words. Try fewer, or a prefix*${minDepth ? ", or a lower depth" : ""}.`;
    say(part("search-status"), total ? `${count(total, "hit")}.` : advice);
  });
}

/**
 * @param {!Hit} hit
 * @return {!HTMLElement}
 */
function card(hit) {
  const snippet = make("div", "");
  let done = 0;
  for (const { start, end } of hit.matches) {
    snippet.append(hit.snippet.slice(done, start), make("mark", "", hit.snippet.slice(Math.max(start, done), end)));
    done = Math.max(done, end);
  }
  snippet.append(hit.snippet.slice(done));
  return make("li", "", snippet, make("div", "hint", `${hit.document} · ${hit.path} · score ${hit.score.toFixed(2)}`));
}
