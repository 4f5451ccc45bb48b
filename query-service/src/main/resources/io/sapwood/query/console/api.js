/** @fileoverview The HTTP API. The token lives as long as the browser's tab. */

const BASE = "/v1/collections";
const RECONNECT_MS = 1000;

/** A refusal by the server. */
export class Problem extends Error {
  /** @param {!ProblemDetails} details */
  constructor(details) {
    super(`${details.detail} [${details.code}]`);
    /** @const {!ProblemDetails} */
    this.details = details;
  }
}

/**
 * @param {*} error
 * @param {string} code
 * @return {boolean}
 */
export function isProblem(error, code) {
  return error instanceof Problem && error.details.code === code;
}

/** @param {string} token */
export function useToken(token) {
  window.sessionStorage.setItem("token", token.trim());
}

/** @return {boolean} */
export function hasToken() {
  return Boolean(window.sessionStorage.getItem("token"));
}

/**
 * @param {!Array<string>} segments what follows /v1/collections, unescaped
 * @param {!Object<string, ?>=} parameters those that are undefined or empty are left out
 * @return {string}
 */
export function route(segments, parameters = {}) {
  // The browser would resolve these, and a link could then lead a request to another collection.
  if (segments.some((segment) => /(^|\/)\.\.?(\/|$)/.test(segment))) {
    throw new Error('A name cannot have "." or ".." as a part.');
  }
  const query = Object.entries(parameters)
    .filter(([, value]) => value !== undefined && value !== "")
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`);
  const path = [BASE, ...segments.map((segment) => encodeURIComponent(segment).replace(/%2F/g, "/"))].join("/");
  return query.length ? `${path}?${query.join("&")}` : path;
}

/**
 * @param {string} url
 * @param {!AbortSignal=} signal
 * @return {!Promise<?>} the reply's JSON
 */
export async function get(url, signal = undefined) {
  return (await send("GET", url, { signal })).json();
}

/**
 * @param {string} method
 * @param {string} url
 * @param {?} body text, a Blob, or what is to become JSON
 * @param {number=} version the one that the document must still have
 * @return {!Promise<?>} the reply's JSON
 */
export async function write(method, url, body, version = undefined) {
  return (await send(method, url, { body, headers: version ? { "If-Match": `"${version}"` } : {} })).json();
}

/**
 * @param {string} method
 * @param {string} url
 * @param {{body: ?, headers: (!Object<string, string>|undefined), signal: (!AbortSignal|undefined)}=} options
 * @return {!Promise<!Response>} one that tells of success
 */
export async function send(method, url, { body, headers, signal } = /** @type {?} */ ({})) {
  const isRaw = !body || typeof body === "string" || body instanceof Blob;
  const request = /** @type {?} */ ({
    method,
    signal,
    cache: "no-store",
    headers: { ...headers, ...authorization() },
    body: isRaw ? body : JSON.stringify(body),
  });
  const reply = await fetch(url, request).catch(() => Promise.reject(unreachable()));
  if (!reply.ok) {
    throw new Problem(/** @type {!ProblemDetails} */ (await reply.json().catch(() => Promise.reject(unreachable()))));
  }
  return reply;
}

/**
 * Reads a reply that may be far larger than a page can hold.
 * @param {!Response} reply
 * @param {number} characters about how many to read
 * @return {!Promise<{text: string, whole: boolean}>}
 */
export async function readStart(reply, characters) {
  let text = "";
  const whole = await readText(reply, (part) => (text += part).length < characters).catch(() =>
    Promise.reject(new Error("The reply broke off. The query may have failed midway: the server's log says why.")),
  );
  return { text, whole };
}

/**
 * @param {string} method
 * @param {string} url
 * @param {!File} file
 * @param {function(number)} onProgress takes the share that has been sent
 * @return {!Promise<?>} the reply's JSON
 */
export function upload(method, url, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(method, url);
    request.responseType = "json";
    Object.entries(authorization()).forEach(([name, value]) => request.setRequestHeader(name, value));
    if (file.name.endsWith(".gz")) {
      request.setRequestHeader("Content-Encoding", "gzip");
    }
    request.upload.onprogress = (event) => onProgress(event.loaded / Math.max(event.total, 1));
    request.onerror = () => reject(unreachable());
    request.onload = () => {
      const json = /** @type {?} */ (request.response);
      return request.status < 300 ? resolve(json) : reject(json ? new Problem(json) : unreachable());
    };
    request.send(file);
  });
}

/**
 * Follows events until the signal or a refusal. EventSource cannot send a token, so this reads the stream itself.
 * @param {string} url
 * @param {!AbortSignal} signal
 * @param {function(string, ?)} onEvent takes the type and the data; "away" and "" tell of the connection
 * @return {!Promise<void>}
 */
export async function follow(url, signal, onEvent) {
  /** @type {!Object<string, string>} */
  const headers = {};
  while (!signal.aborted) {
    try {
      await readEvents(await send("GET", url, { headers, signal }), (fields) => {
        const data = /** @type {?} */ (JSON.parse(fields.get("data") || "null"));
        if (fields.get("event") === "problem") {
          throw new Problem(data);
        }
        headers["Last-Event-ID"] = fields.get("id");
        onEvent(fields.get("event") || "", data);
      });
    } catch (error) {
      if (signal.aborted || (error instanceof Problem && error.details.code !== "unavailable")) {
        throw error;
      }
    }
    onEvent("away", null);
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}

/**
 * @param {!Response} reply
 * @param {function(!Map<string, string>)} onFields
 * @return {!Promise<boolean>}
 */
function readEvents(reply, onFields) {
  let rest = "";
  return readText(reply, (part) => {
    const events = (rest + part).split("\n\n");
    rest = events.pop();
    for (const event of events) {
      const lines = event.split("\n");
      onFields(new Map(lines.map((line) => [line.slice(0, line.indexOf(":")), line.slice(line.indexOf(":") + 2)])));
    }
    return true;
  });
}

/**
 * @param {!Response} reply
 * @param {function(string): boolean} onPart says whether to go on
 * @return {!Promise<boolean>} whether the reply was read to its end
 */
async function readText(reply, onPart) {
  const reader = /** @type {!ReadableStreamDefaultReader} */ (reply.body.getReader());
  const decoder = new TextDecoder();
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    if (!onPart(decoder.decode(/** @type {!Uint8Array} */ (chunk.value), { stream: true }))) {
      await reader.cancel("enough");
      return false;
    }
  }
  return true;
}

/** @return {!Object<string, string>} */
function authorization() {
  const token = window.sessionStorage.getItem("token");
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/** @return {!Error} */
function unreachable() {
  return new Error("The server does not answer. Is it still running?");
}
