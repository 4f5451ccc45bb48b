/** @fileoverview Builds the page. Strings only ever become text nodes, so what a document holds is never markup. */

/**
 * @param {string} id
 * @return {!HTMLElement}
 */
export function part(id) {
  return /** @type {!HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} id
 * @return {!HTMLInputElement}
 */
export function field(id) {
  return /** @type {!HTMLInputElement} */ (part(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(string|!Node)} children
 * @return {!HTMLElement}
 */
export function make(tag, className, ...children) {
  const element = /** @type {!HTMLElement} */ (document.createElement(tag));
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {!HTMLElement} status
 * @param {*} message text, or what was thrown
 */
export function say(status, message) {
  status.textContent = message instanceof Error ? message.message : String(message);
  status.classList.toggle("error", message instanceof Error);
}

/**
 * @param {number} number
 * @param {string} noun
 * @return {string}
 */
export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * @param {string} id of a form
 * @param {function(): *} action
 */
export function onSubmit(id, action) {
  part(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

/** Lets only the newest of a view's requests show its answer. */
export class Latest {
  constructor() {
    /** @private {!AbortController} */
    this.controller_ = new AbortController();
  }

  /**
   * Cancels the work under way and starts this, whose failure goes to the status line.
   * @param {!HTMLElement} status
   * @param {function(!AbortSignal): !Promise<void>} work
   * @return {!Promise<void>}
   */
  async run(status, work) {
    this.controller_.abort();
    this.controller_ = new AbortController();
    const signal = this.controller_.signal;
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) {
        say(status, error);
      }
    }
  }
}
