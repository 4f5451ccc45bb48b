/** @fileoverview Saves files. */

import { hasToken, send } from "./api.js";

const KEEP_MS = 60000;

/**
 * A link streams to the disk but cannot carry a token. With one, the browser holds the file first.
 * @param {string} url
 * @param {string} name
 * @return {!Promise<void>}
 */
export async function download(url, name) {
  if (hasToken()) {
    saveBlob(await (await send("GET", url)).blob(), name);
  } else {
    saveLink(url, name);
  }
}

/**
 * @param {!Blob} content
 * @param {string} name
 */
export function saveBlob(content, name) {
  const url = URL.createObjectURL(content);
  saveLink(url, name);
  setTimeout(() => URL.revokeObjectURL(url), KEEP_MS);
}

/**
 * @param {string} url
 * @param {string} name
 */
function saveLink(url, name) {
  const link = /** @type {!HTMLAnchorElement} */ (document.createElement("a"));
  link.href = url;
  link.download = name.split("/").pop();
  link.click();
}
