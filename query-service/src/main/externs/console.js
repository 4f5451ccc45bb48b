/**
 * @fileoverview The types of what the console gets from outside: the API's replies, the editor, and jsdiff.
 * @externs
 */

/** @typedef {{name: string, documents: number, nodes: number, settings: {history: (string|undefined)}}} */
let CollectionInfo;

/** @typedef {{collections: !Array<!CollectionInfo>, resources: !Array<{name: string, bytes: number}>, views: !Array<?>}} */
let Listings;

/** @typedef {{code: string, detail: string, line: (number|undefined), column: (number|undefined)}} */
let ProblemDetails;

/**
 * @typedef {{type: string, value: string, name: (string|undefined), document: (string|undefined),
 *     node: (number|undefined), index: number}}
 */
let Item;

/** @typedef {{items: !Array<!Item>, added: !Array<!Item>, removed: !Array<!Item>, changed: !Array<!Item>}} */
let ResultEvent;

/** @typedef {{operator: string, detail: string, estimatedRows: number, actualRows: number, children: !Array<?>}} */
let Plan;

/**
 * @typedef {{document: string, node: number, path: string, score: number, snippet: string,
 *     matches: !Array<{start: number, end: number}>}}
 */
let Hit;

/** @typedef {{total: number, hits: !Array<!Hit>}} */
let SearchReply;

/** @typedef {{kind: string, name: string, uri: (string|undefined), depth: number, position: (number|undefined)}} */
let Step;

/**
 * @typedef {{node: number, kind: string, name: string, uri: (string|undefined), value: string, cut: (boolean|undefined),
 *     depth: number, block: number, attributes: !Array<?>, content: (string|undefined), text: (string|undefined),
 *     position: (number|undefined)}}
 */
let XmlNode;

/**
 * @typedef {{nodes: !Array<!XmlNode>, next: (number|undefined), earlier: boolean, path: !Array<!XmlNode>,
 *     offset: number, total: number, version: number, xml: (string|undefined)}}
 */
let NodesReply;

/**
 * @typedef {{paths: !Array<{kind: string, name: string, uri: (string|undefined), depth: number, count: number,
 *     samples: !Array<string>}>, more: boolean, documents: number, moreDocuments: boolean}}
 */
let PathsReply;

/**
 * @typedef {{node: number, block: number, blockPath: string, level: number, begin: number, end: number,
 *     dewey: (string|undefined), bucket: ({start: string, end: string}|undefined), partition: number}}
 */
let Label;

/** @typedef {{labels: !Array<!Label>}} */
let LabelsReply;

/**
 * @typedef {{version: number, unchanged: (boolean|undefined), blocksWritten: (number|undefined),
 *     blocks: (!Array<number>|undefined)}}
 */
let Written;

/** @typedef {{version: number, kind: string, time: (string|undefined)}} */
let Version;

/** @typedef {{versions: !Array<!Version>}} */
let VersionsReply;

/**
 * @typedef {{ops: !Array<{op: string, target: string, position: (string|undefined), name: (string|undefined),
 *     value: (string|undefined), xml: (string|undefined)}>, was: !Array<string>}}
 */
let DiffReply;

/**
 * @typedef {{
 *   getValue: function(): string,
 *   setValue: function(string),
 *   getLine: function(number): string,
 *   getLength: function(): number,
 *   getTextRange: function(!Object): string,
 *   insert: function(!Object, string),
 *   getOption: function(string): ?,
 *   setOptions: function(!Object),
 *   addMarker: function(!Object, string, string): number,
 *   getMarkers: function(): !Object<string, {id: number, clazz: string}>,
 *   removeMarker: function(number),
 *   setAnnotations: function(!Array<!Object>),
 *   clearAnnotations: function(),
 *   on: function(string, function()),
 * }}
 */
let EditSession;

/**
 * @typedef {{
 *   session: !EditSession,
 *   setSession: function(!EditSession),
 *   commands: {addCommand: function(!Object), removeCommand: function(string),
 *       on: function(string, function({command: {name: string}, args: ?}))},
 *   renderer: {scroller: !Element, setScrollMargin: function(number, number, number, number)},
 *   textInput: {getElement: function(): !Element},
 *   completer: {insertMatch: function({snippet: string}), getPopup: function(): ?, detach: function()},
 *   getValue: function(): string,
 *   setValue: function(string, number),
 *   setOptions: function(!Object),
 *   getCursorPosition: function(): {row: number, column: number},
 *   gotoLine: function(number, number),
 *   execCommand: function(string),
 *   focus: function(),
 *   resize: function(),
 * }}
 */
let Editor;

/**
 * @const {{
 *   config: {set: function(string, string)},
 *   edit: function(!Element, !Object): !Editor,
 *   createEditSession: function(string): !EditSession,
 *   Range: function(new: Object, number, number, number, number),
 * }}
 */
let ace;

/**
 * @const {{diffArrays: function(!Array<string>, !Array<string>, {maxEditLength: number}):
 *     (!Array<{count: number, added: (boolean|undefined), removed: (boolean|undefined)}>|undefined)}}
 */
let Diff;
