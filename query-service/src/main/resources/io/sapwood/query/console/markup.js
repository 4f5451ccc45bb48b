/**
 * @fileoverview Lays out XML as indented, coloured lines. It takes a flat run of nodes, which may start and end anywhere in a
 * document. An element that holds words stays on one line with all that is in it, so mixed content reads as it was written.
 */

import { make } from "./dom.js";

const ESCAPES = {
  "&": "&amp;",
  "<": "&lt;",
  "]]>": "]]&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};
const DOCTYPE = /^<!DOCTYPE(?:[^>"']|"[^"]*"|'[^']*')*>\s*/;
const KINDS = { 1: "element", 3: "text", 4: "text", 7: "processing-instruction", 8: "comment" };

/**
 * A line, in pieces that each have a class and a text. A piece that starts a node names it.
 * @typedef {{depth: number, pieces: !Array<{style: string, text: string, node: (number|undefined)}>}}
 */
export let Line;

/**
 * @param {!Array<!XmlNode>} nodes in document order
 * @param {!Array<!XmlNode>} ancestors of the first
 * @param {boolean} isEnd whether the open elements end after the last node
 * @return {!Array<!Line>}
 */
export function layOut(nodes, ancestors, isEnd) {
  /** @type {!Array<!Line>} */
  const lines = [];
  const open = ancestors.slice();
  const holdsWords = ({ content }) => content === "text" || content === "mixed";
  let inWords = open.filter(holdsWords).length;
  const startLine = (depth) => (inWords && lines.length) || lines.push({ depth, pieces: [] });
  const add = (style, text, node = undefined) => lines[lines.length - 1].pieces.push({ style, text, node });
  const closeTo = (depth) => {
    while (open.length > depth) {
      const element = open.pop();
      startLine(open.length);
      add("tag", `</${element.name}>`);
      inWords -= Number(holdsWords(element));
    }
  };
  for (const each of nodes) {
    const { node, kind, depth, name, value = "", cut } = each;
    closeTo(depth);
    if (kind === "text" && !inWords && isBlank(value)) {
      continue;
    }
    startLine(depth);
    if (kind === "element") {
      add("tag", `<${name}`, node);
      for (const attribute of each.attributes) {
        add("attribute", ` ${attributeName(attribute)}=`, attribute.node);
        add(
          "string",
          `"${attribute.value.replace(/[&<"\t\n\r]/g, (sign) => ESCAPES[sign])}${attribute.cut ? "…" : ""}"`,
        );
      }
      add("tag", each.content === "empty" ? "/>" : ">");
      if (each.content !== "empty") {
        open.push(each);
        inWords += Number(holdsWords(each));
      }
    } else if (kind === "text") {
      add(
        "text",
        value.replace(/[&<\r]|]]>/g, (sign) => ESCAPES[sign]),
        node,
      );
    } else {
      add("comment", kind === "comment" ? `<!--${value}-->` : `<?${name} ${value}?>`, node);
    }
    if (cut) {
      add("comment", " … (the rest is left out)");
    }
  }
  closeTo(isEnd ? 0 : open.length);
  return lines;
}

/**
 * @param {!XmlNode} attribute or a namespace declaration
 * @return {string}
 */
export function attributeName({ kind, name }) {
  return kind === "namespace" ? `xmlns${name ? ":" : ""}${name}` : String(name);
}

/**
 * @param {string} text
 * @return {!Line}
 */
export function plainLine(text) {
  return { depth: 0, pieces: [{ style: "text", text, node: undefined }] };
}

/**
 * @param {!Line} line
 * @return {!HTMLElement}
 */
export function drawLine({ depth, pieces }) {
  const line = make("div", "line");
  line.style.setProperty("--depth", String(depth));
  for (const { style, text, node } of pieces) {
    const piece = make("span", style, text);
    line.append(text.startsWith("</") ? make("wbr", "") : "", piece);
    if (node !== undefined) {
      piece.setAttribute("data-node", node);
    }
  }
  return line;
}

/**
 * The parsed nodes belong to a document of their own, in which nothing runs or loads, and never join the page.
 * @param {string} xml a node or several, as the server writes them
 * @return {?Element} a holder of those nodes, or null if the browser cannot read them
 */
export function parse(xml) {
  const body = xml.replace(DOCTYPE, "");
  const parsed = new DOMParser().parseFromString(`<holder>${body}</holder>`, "application/xml");
  return parsed.getElementsByTagNameNS("http://www.w3.org/1999/xhtml", "parsererror").length ||
    parsed.documentElement.localName !== "holder"
    ? null
    : parsed.documentElement;
}

/**
 * @param {string} xml
 * @return {!Array<!Line>}
 */
export function linesOf(xml) {
  const holder = parse(xml);
  if (!holder) {
    return [plainLine(xml)];
  }
  const nodes = [];
  const visit = (parent, depth) => {
    for (let child = parent.firstChild; child; child = child.nextSibling) {
      nodes.push({
        kind: KINDS[child.nodeType],
        depth,
        name: child.nodeName,
        value: child.nodeValue || "",
        attributes: Array.from(child.attributes || [], ({ name, value }) => ({ name, value })),
        content: contentOf(child),
      });
      visit(child, depth + 1);
    }
  };
  visit(holder, 0);
  return layOut(nodes, [], true);
}

/**
 * @param {string} start of some XML, as the server writes it
 * @return {string} without a tag or a reference that is cut, and with the end tags that it lacks
 */
export function closed(start) {
  const whole = start.replace(/<!--(?:(?!-->)[^])*$|<[^>]*$|&[^;]*$/, "");
  const open = [];
  for (const [, slash, name, empty] of whole.matchAll(/<!--[^]*?-->|<\?[^]*?\?>|<(\/?)([^\s!/>]+)[^>]*?(\/?)>/g)) {
    if (slash) {
      open.pop();
    } else if (name && !empty) {
      open.push(`</${name}>`);
    }
  }
  return `${whole}<!-- The rest is left out. -->${open.reverse().join("")}`;
}

/**
 * @param {string} xml
 * @return {string} with an element on each line, except among words; or as it is, if it is not well-formed
 */
export function indent(xml) {
  const lines = () =>
    linesOf(xml).map(({ depth, pieces }) => "  ".repeat(depth) + pieces.map(({ text }) => text).join(""));
  return parse(xml) ? (xml.match(DOCTYPE)?.[0] || "") + lines().join("\n") : xml;
}

/**
 * @param {string} text
 * @return {boolean} whether it is all whitespace as XML has it, which a no-break space is not
 */
export function isBlank(text) {
  return !/[^ \t\r\n]/.test(text);
}

/**
 * @param {!Node} element
 * @return {string}
 */
function contentOf(element) {
  const children = Array.from(element.childNodes);
  const isWords = ({ nodeType, nodeValue }) =>
    KINDS[nodeType] === "text" && (children.length === 1 || !isBlank(nodeValue));
  const keepsSpace = element instanceof Element && element.getAttribute("xml:space") === "preserve";
  return !children.length ? "empty" : keepsSpace || children.some(isWords) ? "mixed" : "elements";
}
