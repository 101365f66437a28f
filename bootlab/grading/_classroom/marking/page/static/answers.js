// Draw the question, the model answer and the student's answer.

import { build, fill, make, part } from "./dom.js";
import { answerPath, ask, CHANGED, GONE } from "./server.js";

/**
 * @typedef {import("./desk.js").Desk} Desk
 * @typedef {import("./server.js").Answer} Answer
 * @typedef {import("./server.js").Row} Row
 */

/** @type {Map<string, Answer | string>} By path: the answer, or what to say in its place. */
const fetched = new Map();
let unfolded = false;

/** @param {Desk} desk */
export function drawQuestion({ question }) {
  const { name, wording, model, code, picture } = question;
  fill("wording", [name, wording], () =>
    wording.length ? wording.map(build) : [soft(`See ${name} in the handout.`)],
  );
  fill("model", [name, model, code], () => {
    const src = `model/${encodeURIComponent(name)}`;
    const parts = [
      ...model.map(build),
      ...(picture ? [make("img", { src, alt: "The model plot" })] : []),
      ...(code ? [make("pre", {}, code)] : []),
    ];
    return parts.length ? parts : [soft("This reference file holds none. See the master.")];
  });
}

/** Ask again for what could not be had, and forget the rest but for what is on the page. */
export function forgetAnswers(/** @type {Desk} */ desk) {
  const shown = desk.row && pathOf(desk, desk.row);
  for (const [path, answer] of fetched) {
    if (path !== shown || typeof answer === "string") fetched.delete(path);
  }
}

/**
 * @param {Desk} desk
 * @param {Row} row
 */
export function drawAnswer(desk, row) {
  const answer = fetchAnswer(desk, row);
  const next = desk.question.rows[desk.position + 1];
  if (next) fetchAnswer(desk, next);
  const from = [pathOf(desk, row), typeof answer === "string" && answer, desk.typed];
  part("typed").hidden = desk.question.kind !== "written";
  part("typed").ariaPressed = `${desk.typed}`;
  fill("answer", from, () =>
    typeof answer === "string" ? [soft(answer)] : body(desk, row, answer),
  );
  fill("notes", from, () => (typeof answer === "string" ? [] : notes(answer)));
}

/**
 * @param {Desk} desk
 * @param {Row} row
 */
function pathOf(desk, row) {
  return answerPath(desk.question.name, row) + (desk.store.anonymous ? "&anonymous" : "");
}

/**
 * @param {Desk} desk
 * @param {Row} row
 */
function fetchAnswer(desk, row) {
  const path = pathOf(desk, row);
  if (!fetched.has(path)) {
    fetched.set(path, "");
    void ask(path).then(({ data, status, error }) => {
      fetched.set(path, data ?? error);
      if (status === CHANGED || status === GONE) desk.store.refresh();
      desk.dispatchEvent(new Event("change"));
    });
  }
  return fetched.get(path) ?? "";
}

/**
 * @param {Desk} desk
 * @param {Row} row
 * @param {Answer} answer
 */
function body({ question, typed }, row, answer) {
  const parts = typed && answer.typed ? [make("pre", {}, answer.typed)] : answer.text.map(build);
  for (let n = 0; n < answer.pictures; n++) {
    const src = answerPath(question.name, row, `/${n}`);
    parts.push(make("img", { src, alt: `The student's plot ${n + 1}` }));
  }
  const empty = !parts.length;
  if (empty) {
    const rest = question.points && !row.due ? " It gets 0 unless you give points." : "";
    parts.push(soft(`No ${question.kind === "plot" ? "plot" : "answer"} was found.${rest}`));
  }
  if (answer.work) {
    const summary = make("summary", { onclick: () => (unfolded = !fold.open) }, "Code");
    const fold = make(
      "details",
      { open: unfolded || empty },
      summary,
      make("pre", {}, answer.work),
    );
    parts.push(fold);
  }
  return parts;
}

/** @param {Answer} answer */
function notes({ file, notes: all }) {
  const lines = all.flatMap(({ text, detail, harmless }) => [
    make("p", { className: harmless ? "" : "wrong" }, text.charAt(0).toUpperCase() + text.slice(1)),
    ...(detail ? [make("pre", {}, detail)] : []),
  ]);
  return file ? [...lines, make("p", {}, file)] : lines;
}

/** @param {string} text */
const soft = (text) => make("p", { className: "soft" }, text);
