/**
 * @fileoverview The types of what the console gets from outside: the API's replies, and the editor.
 * @externs
 */

/** @typedef {{name: string, documents: number}} */
let CollectionInfo;

/** @typedef {{name: string, version: number}} */
let DocumentInfo;

/** @typedef {{code: string, detail: string, line: (number|undefined), column: (number|undefined)}} */
let ProblemDetails;

/** @typedef {{type: string, value: string, document: (string|undefined), node: (number|undefined), index: number}} */
let Item;

/** @typedef {{items: !Array<!Item>, added: !Array<!Item>, removed: !Array<!Item>, changed: !Array<!Item>}} */
let ResultEvent;

/** @typedef {{operator: string, detail: string, estimatedRows: number, actualRows: number, children: !Array<?>}} */
let Plan;

/**
 * @typedef {{document: string, path: string, score: number, snippet: string,
 *     matches: !Array<{start: number, end: number}>}}
 */
let Hit;

/**
 * @typedef {{node: number, kind: string, name: (string|undefined), value: (string|undefined), block: number,
 *     blockPath: string, level: number, begin: (number|undefined), end: number, dewey: (string|undefined),
 *     bucket: ({start: string, end: string}|undefined), partition: number}}
 */
let Label;

/** @typedef {{version: number, relabeled: number, blocksWritten: number, blocks: (!Array<number>|undefined)}} */
let Written;

/** @typedef {{collections: !Array<!CollectionInfo>}} */
let Collections;

/** @typedef {{items: !Array<!Item>, more: boolean, plan: !Plan}} */
let QueryReply;

/** @typedef {{total: number, hits: !Array<!Hit>}} */
let SearchReply;

/**
 * @typedef {{getLine: function(number): string, addMarker: function(!Object, string, string): number,
 *     removeMarker: function(?number), setAnnotations: function(!Array<!Object>), clearAnnotations: function()}}
 */
let EditSession;

/**
 * @typedef {{session: !EditSession, commands: {addCommand: function(!Object)}, getValue: function(): string,
 *     on: function(string, function())}}
 */
let Editor;

/** @const {{edit: function(!Element, !Object): !Editor, Range: function(new: Object, number, number, number, number)}} */
let ace;
