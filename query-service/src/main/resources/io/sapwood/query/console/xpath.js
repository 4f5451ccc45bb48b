/** @fileoverview Writes the XPath of a node or of a path, with the namespaces that it needs. */

const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";

/** Queries have these bound already, and may need them. */
const TAKEN = ["xs", "xsi", "fn", "math", "map", "array", "local", "sapwood"];

/** @typedef {{path: string, namespaces: !Object<string, string>}} */
export let Located;

/**
 * @param {!Array<!Step>} steps
 * @return {!Located} the empty prefix is the default for elements
 */
export function locate(steps) {
  /** @type {!Map<string, string>} */
  const uris = new Map();
  if (steps.some(({ kind, uri }) => kind === "element" && !uri)) {
    uris.set("", "");
  }
  const qualify = ({ name, uri }) => {
    if (!uri || uri === XML_NAMESPACE) {
      return name;
    }
    let prefix = name.includes(":") ? name.split(":")[0] : "";
    for (let n = 1; (uris.has(prefix) && uris.get(prefix) !== uri) || TAKEN.includes(prefix); n++) {
      prefix = `ns${n}`;
    }
    uris.set(prefix, uri);
    return `${prefix}${prefix ? ":" : ""}${localName(name)}`;
  };
  const tests = steps.map((step, depth) => {
    const position = step.position && (depth || step.kind !== "element") ? `[${step.position}]` : "";
    if (step.kind === "attribute") {
      return `@${qualify(step)}`;
    }
    return (step.kind === "element" ? qualify(step) : `${step.kind}(${step.name || ""})`) + position;
  });
  return { path: `/${tests.join("/")}`, namespaces: Object.fromEntries(Array.from(uris).filter(([, uri]) => uri)) };
}

/**
 * @param {!Array<!Step>} steps
 * @return {string} a query that selects what they lead to
 */
export function queryFor(steps) {
  const { path, namespaces } = locate(steps);
  const prolog = Object.entries(namespaces).map(
    ([prefix, uri]) => `declare ${prefix ? `namespace ${prefix} =` : "default element namespace"} ${literal(uri)};\n`,
  );
  return prolog.join("") + path;
}

/**
 * @param {string} text
 * @return {string} as a string of XQuery
 */
export function literal(text) {
  return `"${text.replace(/&/g, "&amp;").replace(/"/g, '""')}"`;
}

/**
 * @param {string} name
 * @return {string}
 */
export function localName(name) {
  return name.slice(name.indexOf(":") + 1);
}
