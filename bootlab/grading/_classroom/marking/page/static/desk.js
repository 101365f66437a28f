// Where the marker is, and what they can do there.

import { counted } from "./dom.js";
import { storing } from "./outbox.js";

/**
 * @typedef {import("./server.js").Row} Row
 * @typedef {import("./server.js").Question} Question
 */

const PLACE = "bootlab-place";
const PAUSE = 400; // milliseconds after a keystroke, before a comment is sent

export class Desk extends EventTarget {
  half = false;
  typed = false;
  hint = { text: "", wrong: false };
  /** @type {[string, number][]} Ranked on arrival, so that no key shifts under the fingers. */
  reusable = [];
  #anonymous = false;
  #question = "";
  #id = ""; // none at the end of a question

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    super();
    this.store = store;
    store.addEventListener("read", () => this.#settle());
  }

  get questions() {
    return this.store.course?.questions ?? [];
  }

  get question() {
    return this.questions.find(({ name }) => name === this.#question) ?? this.questions[0];
  }

  /** @returns {Row | undefined} */
  get row() {
    return this.question.rows[this.position];
  }

  get position() {
    const found = this.question.rows.findIndex(({ id }) => id === this.#id);
    return found < 0 ? this.question.rows.length : found;
  }

  /** @param {Row} row */
  label(row, question = this.question) {
    return (!this.store.anonymous && row.name) || `Answer ${question.rows.indexOf(row) + 1}`;
  }

  /** @param {Question} question */
  waiting(question) {
    return question.rows.filter((row) => this.store.waits(question, row));
  }

  /**
   * @param {Question} question
   * @param {Row | undefined} row
   */
  go(question, row, hint = "") {
    [this.#question, this.#id, this.half] = [question.name, row?.id ?? "", false];
    storing(() => sessionStorage.setItem(PLACE, `${this.#question}/${this.#id}`));
    this.#rank();
    this.say(hint);
  }

  /** @param {Question | undefined} question */
  open(question) {
    if (question) this.go(question, this.waiting(question)[0] ?? question.rows[0]);
  }

  /** @param {number} by */
  step(by) {
    this.go(this.question, this.question.rows[Math.max(0, this.position + by)]);
  }

  /** On through this question, round to its start, and then to the other questions. */
  nextUnmarked() {
    const { question, position } = this;
    const here = this.waiting(question);
    const row = here.find((other) => question.rows.indexOf(other) > position) ?? here[0];
    const elsewhere = this.questions.find((other) => this.waiting(other).length);
    if (!row && elsewhere) this.open(elsewhere);
    else this.go(question, row);
  }

  /**
   * Return whether the points could be given.
   * @param {number | null} points
   */
  score(points, moveOn = true) {
    const { question, row, position } = this;
    if (!row || !question.points) return false;
    this.half = false;
    if (points !== null && !(points >= 0 && points <= question.points)) {
      this.say(`Give a number from 0 to ${question.points}.`, true);
      return false;
    }
    const waited = this.store.waits(question, row);
    this.store.change(question, row, { points });
    const hint = `${this.label(row)}: ${points === null ? "no points" : counted(points, "point")}`;
    const finished = waited && !this.waiting(question).length;
    if (!moveOn || this.store.waits(question, row)) this.say(hint);
    else this.go(question, finished ? undefined : question.rows[position + 1], hint);
    return true;
  }

  /** @param {string} comment */
  comment(comment, delay = PAUSE) {
    if (this.row) this.store.change(this.question, this.row, { comment }, delay);
  }

  /**
   * Add a line to the comment, or take it out again.
   * @param {string | undefined} line
   */
  reuse(line) {
    if (!this.row || !line) return;
    const { comment } = this.store.mark(this.question, this.row);
    const others = comment.split("\n").filter((other) => other.trim() !== line);
    const kept = others.join("\n").trim();
    this.comment(linesOf(comment).includes(line) ? kept : `${kept}\n${line}`.trim(), 0);
  }

  confirm() {
    const { question, row } = this;
    if (!row || !(row.stale || this.store.outbox.get(question.name, row.id)?.refusal)) return;
    this.store.confirm(question, row);
    this.say("");
  }

  /** @param {"half" | "typed"} setting */
  toggle(setting) {
    this[setting] = !this[setting];
    this.say("");
  }

  /** @param {string} text */
  say(text, wrong = false) {
    this.hint = { text, wrong };
    this.dispatchEvent(new Event("change"));
  }

  /** On arrival, go back to where this tab was before a reload, or else to the first unmarked. */
  #settle() {
    const shuffled = this.store.anonymous && !this.#anonymous;
    this.#anonymous = this.store.anonymous;
    if (this.#question) return shuffled ? this.open(this.question) : this.#rank();
    const [name, id] = storing(() => sessionStorage.getItem(PLACE))?.split("/") ?? [];
    const question = this.questions.find((other) => other.name === name);
    if (!question) {
      return this.open(this.questions.find((one) => this.waiting(one).length) ?? this.question);
    }
    return this.go(
      question,
      question.rows.find((row) => row.id === id),
    );
  }

  #rank() {
    const { question } = this;
    /** @type {Map<string, number>} */
    const uses = new Map();
    for (const row of question.rows) {
      for (const line of linesOf(this.store.mark(question, row).comment)) {
        uses.set(line, (uses.get(line) ?? 0) + 1);
      }
    }
    this.reusable = [...uses].sort((a, b) => b[1] - a[1] || a[0].localeCompare(b[0]));
  }
}

/** @param {string} comment */
export function linesOf(comment) {
  return [...new Set(comment.split("\n").map((line) => line.trim()))].filter(Boolean);
}
