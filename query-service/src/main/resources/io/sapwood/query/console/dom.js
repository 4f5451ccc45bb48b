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
 * @param {string} caption
 * @param {function(): *} action
 * @param {string=} className
 * @return {!HTMLElement}
 */
export function button(caption, action, className = "") {
  const element = make("button", className, caption);
  element.setAttribute("type", "button");
  element.addEventListener("click", () => action());
  return element;
}

/**
 * @param {string} caption
 * @param {string} value
 * @return {!HTMLElement}
 */
export function option(caption, value) {
  const element = make("option", "", caption);
  element.setAttribute("value", value);
  return element;
}

/**
 * @param {!HTMLElement} status
 * @param {*} message text, or what was thrown
 * @param {...(string|!Node)} offers what can be done about it
 */
export function say(status, message, ...offers) {
  status.replaceChildren(message instanceof Error ? message.message : String(message), ...offers);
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
 * @param {string} id
 * @param {function(): *} action
 */
export function onClick(id, action) {
  part(id).addEventListener("click", () => action());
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

/**
 * Does something whose failure goes to the status line.
 * @param {!HTMLElement} status
 * @param {function(): !Promise<*>} work
 * @return {!Promise<void>}
 */
export async function attempt(status, work) {
  try {
    await work();
  } catch (error) {
    say(status, error);
  }
}

/**
 * Asks in a dialog. Enter and Esc cancel, so nothing is lost by a slip.
 * @param {string} title
 * @param {!Array<string>} answers
 * @param {...(string|!Node)} body
 * @return {!Promise<string>} the answer, or nothing
 */
export function ask(title, answers, ...body) {
  const dialog = /** @type {!HTMLDialogElement} */ (part("question"));
  const cancel = button("Cancel", () => dialog.close(""), "end");
  part("question-title").textContent = title;
  part("question-body").replaceChildren(...body);
  part("answers").replaceChildren(cancel, ...answers.map((each) => button(each, () => dialog.close(each), "danger")));
  dialog.returnValue = "";
  // The question was about what the address named when it was asked.
  window.addEventListener("hashchange", () => dialog.close(""), { once: true });
  dialog.showModal();
  cancel.focus();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}

/** Lets only the newest of a view's requests show its answer. */
export class Latest {
  constructor() {
    /** @private {!AbortController} */
    this.controller_ = new AbortController();
    /** @private {string} */
    this.key_ = "";
  }

  /**
   * Whether a view depends on other things than when it last asked.
   * @param {...*} things
   * @return {boolean}
   */
  isNew(...things) {
    const old = this.key_;
    this.key_ = JSON.stringify(things);
    return old !== this.key_;
  }

  /** Cancels the work under way. */
  cancel() {
    this.controller_.abort();
  }

  /**
   * Cancels the work under way and starts this, whose failure goes to the status line.
   * @param {!HTMLElement} status
   * @param {function(!AbortSignal): !Promise<void>} work
   * @return {!Promise<void>}
   */
  async run(status, work) {
    this.cancel();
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
