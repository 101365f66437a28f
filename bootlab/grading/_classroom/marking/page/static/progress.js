// Draw how far the marking has got, and whether it is saved.

import { counted, field, fill, make, part, write } from "./dom.js";
import { inWords } from "./marks.js";
import { GONE } from "./server.js";

/**
 * @typedef {import("./desk.js").Desk} Desk
 * @typedef {import("./server.js").Question} Question
 */

/** @param {Desk} desk */
export function drawSaving(desk) {
  const { course, outbox, trouble } = desk.store;
  const unsaved = outbox.all.length;
  const refused = outbox.all.filter((edit) => edit.refusal);
  const failed = trouble ? unsaved : refused.length;
  write("saved", failed ? `${failed} not saved` : unsaved ? "Saving…" : course ? "All saved" : "");
  part("saved").className = failed ? "wrong" : unsaved ? "soft" : "right";

  const kept = unsaved ? ` This browser keeps ${counted(unsaved, "unsaved mark")}.` : "";
  const remedy =
    trouble?.status === GONE && course
      ? `To ${unsaved ? "save and " : ""}go on, open the address printed by: ${course.again}`
      : "The page keeps trying.";
  part("trouble").hidden = !trouble;
  write("trouble", trouble ? `${trouble.error}${kept} ${remedy}` : "");

  const away = refused.filter((e) => e.id !== desk.row?.id || e.question !== desk.question.name);
  part("refused").hidden = !away.length;
  fill("refused", [away, desk.store.anonymous], () =>
    away.map((edit) => {
      const question = desk.questions.find(({ name }) => name === edit.question);
      const row = question?.rows.find(({ id }) => id === edit.id);
      const onclick = () => (question && row ? desk.go(question, row) : desk.store.discard(edit));
      const text = `Not saved: ${inWords(edit.change)} for ${edit.question}. ${edit.refusal} `;
      return make("p", {}, text, make("button", { onclick }, row ? "Show" : "Discard"));
    }),
  );

  const problems = course?.problems ?? [];
  part("problems").hidden = !problems.length;
  fill("problem-list", problems, () => problems.map((text) => make("li", {}, text)));
}

/** @param {Desk} desk */
export function drawProgress(desk) {
  const { question, questions, store } = desk;
  const left = questions.map((one) => desk.waiting(one).length);
  fill("questions", [questions.map(({ name }) => name), question.name, left], () =>
    questions.map((one, n) => {
      const state = left[n] ? `${left[n]} left` : one.points ? "done" : "no points";
      const note = make("small", { className: state === "done" ? "right" : "soft" }, state);
      const ariaCurrent = `${one === question}`;
      const onclick = () => desk.open(desk.questions[n]);
      return make("button", { ariaCurrent, onclick }, `${one.name} `, note);
    }),
  );

  const marks = question.rows.map((row) => store.mark(question, row));
  const done = question.points
    ? marks.length - left[questions.indexOf(question)]
    : marks.filter((mark) => mark.comment).length;
  const stale = marks.filter((mark) => mark.stale).length;
  Object.assign(part("progress"), { max: marks.length || 1, value: done });
  fill("count", [done, marks.length, stale, question.points], () => [
    `${done} of ${marks.length} ${question.points ? "marked" : "have a comment"}`,
    stale ? make("strong", { className: "wrong" }, ` · ${stale} changed since marking`) : "",
  ]);

  const options = question.rows.map((row, n) => {
    const state = marks[n].stale ? "changed" : marks[n].points;
    return desk.label(row) + (state === null ? "" : ` (${state})`);
  });
  fill("jump", options.length, () =>
    [...options, "The end"].map((text, n) => make("option", { value: `${n}` }, text)),
  );
  options.forEach((text, n) => {
    const option = part("jump").children[n];
    if (option.textContent !== text) option.textContent = text;
  });
  field("jump").value = `${desk.position}`;
  field("back").disabled = desk.position === 0;
  field("forward").disabled = !desk.row;
  write("digits-text", question.points < 10 ? "score and move on" : "type the points, then Enter");
}

/** @param {Desk} desk */
export function drawEnd(desk) {
  const left = desk.questions.flatMap((question) => {
    const { length } = desk.waiting(question);
    return length ? [`${counted(length, "answer")} to ${question.name}`] : [];
  });
  write("end-title", left.length ? `The end of ${desk.question.name}` : "Nothing is left to mark");
  write("end-text", left.length ? `Still to mark: ${left.join(", ")}. Press N to go on.` : "");
  write("command", desk.store.course?.command ?? "");
}
