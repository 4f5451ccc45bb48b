/** @fileoverview Keyword search. A hit leads to its place in its document. */

import { go, href, placeOf, revision, state } from "./address.js";
import { get, route } from "./api.js";
import { Latest, count, field, make, onClick, onSubmit, part, say } from "./dom.js";

const PAGE = 20;
const request = new Latest();
const status = part("search-status");

/** Counts the searches asked for, each of which reads anew. */
let searches = 0;

/** Wires the controls. */
export function startSearch() {
  const search = () => {
    searches++;
    go({ words: field("words").value, depth: Number(field("depth").value), fuzzy: Number(field("fuzzy").checked) });
  };
  onSubmit("search-form", search);
  ["depth", "fuzzy"].forEach((id) => part(id).addEventListener("change", search));
  onClick("more-hits", fetchPage);
}

/** Draws what the address says. */
export function showSearch() {
  if (request.isNew(searches, revision(), ...["c", "words", "depth", "fuzzy"].map((name) => state(name)))) {
    field("words").value = state("words");
    field("depth").value = state("depth", "0");
    field("fuzzy").checked = Boolean(state("fuzzy"));
    part("hits").replaceChildren();
    part("more-hits").hidden = true;
    fetchPage();
  }
}

/** @return {!Promise<void>} */
function fetchPage() {
  return request.run(status, async (signal) => {
    if (!state("words")) {
      say(status, "Finds the smallest elements that hold all the words.");
      return;
    }
    const list = part("hits");
    const parameters = { q: state("words"), minDepth: state("depth"), fuzzy: state("fuzzy"), limit: PAGE };
    const { total, hits } = await get(
      route([state("c"), "search"], { ...parameters, offset: list.childElementCount }),
      signal,
    );
    list.append(...hits.map(card));
    part("more-hits").hidden = list.childElementCount >= total;
    const advice = `No element holds all these words. Try fewer, or a prefix*${state("depth") ? ", or a lower depth" : ""}.`;
    say(status, total ? `${count(total, "hit")}.` : advice);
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
  const link = make("a", "", `${hit.document} · ${hit.path}`);
  link.setAttribute("href", href(placeOf(hit.document, hit.node)));
  return make("li", "", snippet, link, make("span", "hint", ` · score ${hit.score.toFixed(2)}`));
}
