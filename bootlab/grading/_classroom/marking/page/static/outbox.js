// Changes that are not yet in marks.csv. The browser stores each one until it is.

/**
 * @typedef {import("./server.js").Mark} Mark
 * @typedef {object} Edit
 * @property {string} question
 * @property {string} id
 * @property {string} fingerprint of the submission that was shown
 * @property {Partial<Mark>} change
 * @property {Mark[]} known the mark that was shown, and each that has been sent since
 * @property {string} refusal why the server would not have it
 * @property {boolean} disputed whether that was because something else had changed
 */

export class Outbox {
  /** @type {Map<string, Edit>} */
  #edits = new Map();
  #prefix = "";

  /**
   * Take up what an earlier visit left unsaved.
   * @param {string} course
   */
  open(course) {
    this.#prefix = `bootlab/${course}/`;
    storing(() => {
      for (const [key, text] of Object.entries(localStorage)) {
        if (key.startsWith(this.#prefix)) this.#edits.set(key, JSON.parse(text));
      }
    });
  }

  get all() {
    return [...this.#edits.values()];
  }

  get ready() {
    return this.all.filter((edit) => !edit.refusal);
  }

  /**
   * @param {string} question
   * @param {string} id
   */
  get(question, id) {
    return this.#edits.get(this.#key(question, id));
  }

  /** @param {Edit} edit */
  put(edit) {
    const key = this.#key(edit.question, edit.id);
    this.#edits.set(key, edit);
    storing(() => localStorage.setItem(key, JSON.stringify(edit)));
  }

  /** @param {Edit} edit */
  remove(edit) {
    const key = this.#key(edit.question, edit.id);
    this.#edits.delete(key);
    storing(() => localStorage.removeItem(key));
  }

  /**
   * @param {string} question
   * @param {string} id
   */
  #key(question, id) {
    return `${this.#prefix}${question}/${id}`;
  }
}

/**
 * Storage may be off or full. The page then still holds each change, and asks before it closes.
 * @template T
 * @param {() => T} action
 */
export function storing(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}
