/** @fileoverview Completes the collection's own paths and functions, and the words of XQuery and SQL. */

import { revision, state } from "./address.js";
import { get, route, send } from "./api.js";
import { PathNode, loadPaths } from "./census.js";
import { count } from "./dom.js";
import { FUNCTIONS, SQL_TABLES, XQUERY_KEYWORDS } from "./vocabulary.js";
import { literal, localName } from "./xpath.js";

const NAME = /[\p{L}\p{N}_:$@*-]/u;
const MODULE = /\.(xq|xqm|xql|xqy|xquery)$/i;
const MODULES_READ = 50;

/** @typedef {{signature: string, prefix: string, uri: string, resource: string}} */
let Declared;

/** @type {!Map<string, !Promise<!Array<?>>>} what has been read of the collection since the last write */
const known = new Map();

/** @param {!Editor} editor */
export function startCompletion(editor) {
  const completer = {
    identifierRegexps: [NAME],
    getCompletions: async (unused, session, cursor, prefix, callback) => {
      // The list is an editor too, whose input must be no stop for the Tab key.
      editor.completer.getPopup().textInput.getElement().setAttribute("tabindex", -1);
      const before = session.getTextRange(new ace.Range(0, 0, cursor.row, cursor.column - prefix.length));
      const mode = session.getOption("mode");
      const words = mode.endsWith("xquery") ? await inXQuery(session.getValue(), before, prefix) : [];
      callback(null, mode.endsWith("sql") ? await inSql() : words);
    },
  };
  editor.setOptions({ enableBasicAutocompletion: [completer] });
  editor.commands.on("afterExec", ({ command, args }) => {
    // Only a step opens the list unasked. Within other words, Enter must stay a new line.
    const { row, column } = editor.getCursorPosition();
    const isStep = /(^|[^<*:])\/$|[/[]@$/.test(editor.session.getLine(row).slice(0, column));
    if (command.name === "insertstring" && (args === "/" || args === "@") && isStep) {
      editor.execCommand("startAutocomplete");
    }
  });
}

/**
 * @param {string} query
 * @param {string} before the query up to the word that is being typed
 * @param {string} prefix that word so far
 * @return {!Promise<!Array<!Object>>}
 */
async function inXQuery(query, before, prefix) {
  if (prefix.startsWith("$")) {
    return Array.from(new Set(before.match(/\$[\p{L}\p{N}_:-]+/gu) || []), (value) => ({ value, meta: "variable" }));
  }
  const root = await loadPaths().catch(() => null);
  const steps = root ? nextSteps(root.top, query, before) : [];
  if (before.endsWith("/") || prefix.startsWith("@")) {
    return steps;
  }
  const own = /** @type {!Array<!Declared>} */ (await once("functions", readModules));
  return [
    ...(before.includes("[") ? steps : []),
    ...own.map((each) => ({ ...call(each.signature, each.resource, 2), completer: importing(each) })),
    ...signaturesIn(query).map((each) => call(each, "declared here", 2)),
    ...FUNCTIONS.map((each) => call(each, "function", 1)),
    ...XQUERY_KEYWORDS.map((value) => ({ value, meta: "keyword" })),
  ];
}

/**
 * @param {!PathNode} top
 * @param {string} query
 * @param {string} before
 * @return {!Array<!Object>} the names that can follow the path that ends there, or all if none is known to
 */
function nextSteps(top, query, before) {
  const context = reached(top, before.replace(/\/+$/, ""), before.endsWith("/"));
  const next = before.endsWith("//") ? context.flatMap(descendants) : context.flatMap(({ children }) => children);
  const counts = new Map();
  for (const { step, count: nodes } of next.length || context.length ? next : descendants(top)) {
    const value = nameTest(step, query);
    counts.set(value, (counts.get(value) || 0) + nodes);
  }
  return Array.from(counts, ([value, nodes], at) => ({ value, meta: count(nodes, "node"), score: 1e6 - at }));
}

/**
 * Follows the path with which a text ends: from the top, from a variable that a path was bound to, or within a predicate.
 * @param {!PathNode} top
 * @param {string} text
 * @param {boolean} goesOn whether a step follows that path, rather than starting one of its own
 * @return {!Array<!PathNode>}
 */
function reached(top, text, goesOn) {
  let plain = text.replace(/"[^"]*"|'[^']*'/g, "").replace(/\b(doc|collection)\(\)/g, "");
  for (let shorter = ""; shorter !== plain; plain = plain.replace(/\[[^[\]]*\]/g, "")) {
    shorter = plain;
  }
  const follow = (start, path) =>
    (path.match(/\/*[^/]+/g) || []).reduce((nodes, step) => {
      const name = localName(step.replace(/^\/*@?/, ""));
      const below = step.startsWith("//") ? nodes.flatMap(descendants) : nodes.flatMap(({ children }) => children);
      return name === "."
        ? nodes
        : Array.from(new Set(below)).filter((each) => name === "*" || localName(each.step.name) === name);
    }, start);
  const ending = (source) => {
    const path = source.match(/[\p{L}\p{N}_:$@*./-]{0,500}$/u)[0];
    const rest = source.slice(0, source.length - path.length);
    const variable = path.match(/^\$[^/]+/)?.[0];
    if (variable) {
      const binding = Array.from(rest.matchAll(/(\$[\p{L}\p{N}_:-]+)\s+(?:in|:=)\s*[\p{L}\p{N}_:$@*./-]*/gu))
        .filter((each) => each[1] === variable)
        .pop();
      return binding
        ? follow(ending(rest.slice(0, binding.index + binding[0].length)), path.slice(variable.length))
        : [];
    }
    const isRelative = rest.includes("[") && !path.startsWith("/");
    return follow(isRelative ? ending(rest.slice(0, rest.lastIndexOf("["))) : [top], path);
  };
  return goesOn || plain.includes("[") ? ending(goesOn ? plain : `${plain} `) : [];
}

/**
 * @param {!PathNode} path
 * @return {!Array<!PathNode>}
 */
function descendants({ children }) {
  return children.flatMap((child) => [child, ...descendants(child)]);
}

/**
 * @param {!Step} step
 * @param {string} query
 * @return {string} with the prefix that the query has for its namespace, or else one that matches any
 */
function nameTest({ kind, name, uri }, query) {
  const declared = Array.from(
    query.matchAll(/(?:namespace\s+([\w.-]+)\s*=|default\s+element\s+namespace)\s*["']([^"']*)/g),
  );
  const binding = declared.find((each) => each[2] === uri && (each[1] || kind === "element"));
  const prefix = !uri ? "" : name.startsWith("xml:") ? "xml" : binding ? binding[1] : "*";
  return `${kind === "attribute" ? "@" : ""}${prefix ? `${prefix}:` : ""}${localName(name)}`;
}

/**
 * @param {string} signature
 * @param {string} meta
 * @param {number} score
 * @return {!Object} a completion whose parameters the Tab key goes through
 */
function call(signature, meta, score) {
  const name = signature.split("(")[0];
  const parameters = signature.match(/\$[^,)]+/g) || [];
  const places = parameters.map((each, at) => `\${${at + 1}:\\${each}}`);
  return { caption: `${name}(${parameters.join(", ")})`, snippet: `${name}(${places.join(", ")})`, meta, score };
}

/**
 * @param {!Declared} declared
 * @return {!Object} what adds the module's import to a query that lacks it
 */
function importing({ prefix, uri, resource }) {
  return {
    insertMatch(editor, completion) {
      editor.completer.insertMatch({ snippet: completion.snippet });
      if (!editor.getValue().includes(uri)) {
        const row = /^\s*(xquery version|module namespace)/.test(editor.getValue()) ? 1 : 0;
        const line = `import module namespace ${prefix} = ${literal(uri)} at ${literal(`/${encodeURI(resource)}`)};\n`;
        editor.session.insert({ row, column: 0 }, line);
      }
    },
  };
}

/**
 * @param {string} code
 * @return {!Array<string>}
 */
function signaturesIn(code) {
  return Array.from(
    code.matchAll(/\bfunction\s+([\p{L}\p{N}_.-]+:[\p{L}\p{N}_.-]+)\s*\(([^{]*)\{/gu),
    (found) => `${found[1]}(${(found[2].match(/\$[\p{L}\p{N}_:.-]+/gu) || []).join(",")})`,
  );
}

/** @return {!Promise<!Array<!Declared>>} */
async function readModules() {
  const { resources } = await get(route([state("c"), "resources"]));
  const modules = resources.filter(({ name }) => MODULE.test(name)).slice(0, MODULES_READ);
  const found = modules.map(async ({ name }) => {
    const code = await (await send("GET", route([state("c"), "resources", name]))).text();
    const [, prefix, uri] = code.match(/(?<!import\s+)\bmodule\s+namespace\s+([^\s=]+)\s*=\s*["']([^"']*)/) || [];
    return prefix ? signaturesIn(code).map((signature) => ({ signature, prefix, uri, resource: name })) : [];
  });
  return (await Promise.all(found)).flat();
}

/** @return {!Promise<!Array<!Object>>} */
async function inSql() {
  const views = await once("views", async () => (await get(route([state("c"), "views"]))).views);
  const tables = [
    ...views.map(({ name, columns = [] }) => [name, columns.map((each) => each.name)]),
    ...Object.entries(SQL_TABLES).map(([name, columns]) => [name, columns.split(" ")]),
  ];
  return tables.flatMap(([table, columns]) => [
    { value: table, meta: "table", score: 1 },
    ...columns.map((value) => ({ value, meta: `in ${table}` })),
  ]);
}

/**
 * @param {string} what
 * @param {function(): !Promise<!Array<?>>} read
 * @return {!Promise<!Array<?>>} nothing if it cannot be read, as the other words are still of use
 */
function once(what, read) {
  const key = JSON.stringify([what, state("c"), revision()]);
  if (!known.has(key)) {
    known.set(
      key,
      read().catch(() => []),
    );
  }
  return known.get(key);
}
