/** @fileoverview The HTTP API. The token lives as long as the browser's tab. */

const BASE = "/v1/collections";
const RECONNECT_MS = 1000;

/** A refusal by the server. */
export class Problem extends Error {
  /** @param {!ProblemDetails} details */
  constructor(details) {
    super(
      details.code === "unauthenticated"
        ? "This server needs a valid token. Enter it at the top right."
        : `${details.detail} [${details.code}]`,
    );
    /** @const {!ProblemDetails} */
    this.details = details;
  }
}

/** @param {string} token */
export function useToken(token) {
  window.sessionStorage.setItem("token", token.trim());
}

/**
 * @param {!Array<string>} segments what follows /v1/collections, unescaped
 * @param {!Object<string, (string|number)>=} parameters
 * @return {string}
 */
export function address(segments, parameters = {}) {
  const query = Object.entries(parameters).map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`);
  const path = [BASE, ...segments.map((segment) => encodeURIComponent(segment).replace(/%2F/g, "/"))].join("/");
  return query.length ? `${path}?${query.join("&")}` : path;
}

/**
 * @param {string} method
 * @param {string} url
 * @param {?Object} body
 * @param {!AbortSignal=} signal
 * @return {!Promise<?>} the reply's JSON
 */
export async function call(method, url, body, signal = undefined) {
  const reply = await send(url, { method, signal, headers: authorization(), body: body && JSON.stringify(body) });
  return reply.json();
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
  const headers = authorization();
  while (!signal.aborted) {
    try {
      await readEvents(await send(url, { headers, signal }), (fields) => {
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
 * @return {!Promise<void>}
 */
async function readEvents(reply, onFields) {
  const reader = /** @type {!ReadableStreamDefaultReader} */ (reply.body.getReader());
  const decoder = new TextDecoder();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const events = (rest + decoder.decode(/** @type {!Uint8Array} */ (chunk.value), { stream: true })).split("\n\n");
    rest = events.pop();
    for (const event of events) {
      const lines = event.split("\n");
      onFields(new Map(lines.map((line) => [line.slice(0, line.indexOf(":")), line.slice(line.indexOf(":") + 2)])));
    }
  }
}

/**
 * @param {string} url
 * @param {?} options
 * @return {!Promise<!Response>}
 */
async function send(url, options) {
  const reply = await fetch(url, options).catch(() => Promise.reject(unreachable()));
  if (!reply.ok) {
    throw new Problem(/** @type {!ProblemDetails} */ (await reply.json().catch(() => Promise.reject(unreachable()))));
  }
  return reply;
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
