// The class's marks: those in marks.csv, with the unsaved changes laid over them.

import { Outbox } from "./outbox.js";
import { answerPath, ask, CHANGED, GONE, UNAVAILABLE } from "./server.js";

/**
 * @typedef {import("./server.js").Mark} Mark
 * @typedef {import("./server.js").Row} Row
 * @typedef {import("./server.js").Question} Question
 * @typedef {import("./outbox.js").Edit} Edit
 */

const RETRY = 2000; // milliseconds
const COOKIE = "bootlab-names=hidden"; // unlike storage, a cookie outlives a change of port

export class Store extends EventTarget {
  /** @type {import("./server.js").Course | undefined} */
  course;
  outbox = new Outbox();
  anonymous = document.cookie.split("; ").includes(COOKIE);
  /** @type {{status: number, error: string} | undefined} */
  trouble;
  #outdated = true;
  #busy = false;
  #timer = 0;

  /** @param {boolean} anonymous */
  hideNames(anonymous) {
    this.anonymous = anonymous;
    if (this.course) this.course.problems = []; // they name students, and are read again
    document.cookie = `${COOKIE}; path=/; samesite=strict; max-age=${anonymous ? 3e7 : 0}`;
    this.refresh();
  }

  refresh() {
    this.#outdated = true;
    this.#schedule(0);
  }

  /**
   * @param {Question} question
   * @param {Row} row
   * @returns {Row}
   */
  mark(question, row) {
    const edit = this.outbox.get(question.name, row.id);
    return edit ? { ...row, stale: row.stale && !!edit.refusal, ...edit.change } : row;
  }

  /**
   * Whether an answer still needs a person.
   * @param {Question} question
   * @param {Row} row
   */
  waits(question, row) {
    const edit = this.outbox.get(question.name, row.id);
    const { due, points, stale, unusable } = this.mark(question, row);
    return !!edit?.refusal || stale || (!edit && unusable.length > 0) || (due && points === null);
  }

  /**
   * @param {Question} question
   * @param {Row} row
   * @param {Partial<Mark>} change
   */
  change(question, row, change, delay = 0) {
    const edit = this.outbox.get(question.name, row.id) ?? begin(question, row);
    const refusal = edit.disputed ? edit.refusal : "";
    this.outbox.put({ ...edit, refusal, change: { ...edit.change, ...change } });
    this.#schedule(delay);
  }

  /**
   * Save the mark as it is shown, for the submission as it now is.
   * @param {Question} question
   * @param {Row} row
   */
  confirm(question, row) {
    const change = this.outbox.get(question.name, row.id)?.change ?? {};
    this.outbox.put({ ...begin(question, row), change });
    this.#schedule(0);
  }

  /** @param {Edit} edit */
  discard(edit) {
    this.outbox.remove(edit);
    this.refresh();
  }

  /** Send everything in requests that outlive the tab. */
  flush() {
    for (const edit of this.outbox.ready) void this.#post(edit, true);
  }

  /** @param {number} delay */
  #schedule(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#work(), delay);
    this.dispatchEvent(new Event("change"));
  }

  /** One request at a time, so that marks arrive in order and no reply is older than the last. */
  async #work() {
    if (this.#busy) return;
    this.#busy = true;
    while (this.#outdated || this.outbox.ready.length) {
      const reply = await (this.#outdated ? this.#read() : this.#send(this.outbox.ready[0]));
      this.trouble = reply;
      this.dispatchEvent(new Event("change"));
      if (reply) break;
    }
    this.#busy = false;
    if (this.trouble) this.#schedule(RETRY);
  }

  async #read() {
    this.#outdated = false;
    const { anonymous } = this;
    const reply = await ask(anonymous ? "course?anonymous" : "course");
    if (!reply.data) {
      this.#outdated = true;
      return reply;
    }
    if (anonymous !== this.anonymous) return undefined;
    if (!this.course) this.outbox.open(reply.data.id);
    this.course = reply.data;
    this.dispatchEvent(new Event("read"));
    return undefined;
  }

  /** @param {Edit} sent */
  async #send(sent) {
    const reply = await this.#post(sent);
    if (reply.status === GONE || reply.status === UNAVAILABLE) return reply;
    const question = this.course?.questions.find(({ name }) => name === sent.question);
    const row = question?.rows.find(({ id }) => id === sent.id);
    if (row && reply.data) {
      this.#outdated ||= row.unusable.length > 0;
      Object.assign(row, reply.data);
    }
    const edit = this.outbox.get(sent.question, sent.id);
    if (!edit) return undefined;
    const typedOn = edit.change !== sent.change;
    if (reply.status === CHANGED) {
      await this.#read(); // first, so that the refusal is shown with the new state
      const latest = this.outbox.get(sent.question, sent.id) ?? edit;
      this.outbox.put({ ...latest, refusal: reply.error, disputed: true });
    } else if (!typedOn) {
      if (reply.data) this.outbox.remove(edit);
      else this.outbox.put({ ...edit, refusal: reply.error });
    } else if (reply.data) {
      this.outbox.put({ ...edit, known: [plain(reply.data)] });
    }
    return undefined;
  }

  /** @param {Edit} edit */
  #post(edit, keepalive = false) {
    const { change, known } = edit;
    // A request may arrive though its reply does not, and the next must not be taken for a rival.
    const asked = { ...known[0], ...change };
    if (!known.some((mark) => mark.points === asked.points && mark.comment === asked.comment)) {
      this.outbox.put({ ...edit, known: [...known, asked] });
    }
    const points = change.points === undefined ? undefined : `${change.points ?? ""}`;
    return ask(answerPath(edit.question, edit), { ...change, points, known }, keepalive);
  }
}

/** @param {Mark} mark */
const plain = ({ points, comment }) => ({ points, comment });

/**
 * @param {Question} question
 * @param {Row} row
 * @returns {Edit}
 */
function begin(question, row) {
  const shown = { id: row.id, fingerprint: row.fingerprint, known: [plain(row)] };
  return { question: question.name, ...shown, change: {}, refusal: "", disputed: false };
}
