// Draw one answer's mark, and whatever is in doubt about it.

import { REUSE_KEYS } from "./controls.js";
import { linesOf } from "./desk.js";
import { counted, field, fill, make, part, write } from "./dom.js";

/**
 * @typedef {import("./desk.js").Desk} Desk
 * @typedef {import("./server.js").Row} Row
 */

const MOST_BUTTONS = 20;

/**
 * @param {Desk} desk
 * @param {Row} row
 */
export function drawMark(desk, row) {
  const { question } = desk;
  const mark = desk.store.mark(question, row);
  write("who", desk.label(row));
  drawFlag(desk, row);

  part("scoring").hidden = !question.points;
  write("most", `of ${question.points}`);
  write("hint", question.points ? desk.hint.text : "This question carries no points.");
  part("hint").className = desk.hint.wrong ? "wrong" : "soft";
  part("half").ariaPressed = `${desk.half}`;
  fill("scores", [question.points, mark.points, desk.half], () =>
    choices(question.points, desk.half).map((points) => {
      const ariaPressed = `${points === mark.points}`;
      return make("button", { ariaPressed, onclick: () => desk.score(points) }, `${points}`);
    }),
  );
  if (document.activeElement !== part("points")) field("points").value = `${mark.points ?? ""}`;
  // A saved comment comes back trimmed, which must not take a space from under the cursor.
  const box = field("comment");
  const typing = document.activeElement === box && box.value.trim() === mark.comment.trim();
  if (!typing && box.value !== mark.comment) box.value = mark.comment;

  const used = desk.reusable.map(([line]) => linesOf(mark.comment).includes(line));
  fill("reusable", [desk.reusable, used], () =>
    desk.reusable.map(([line, uses], n) =>
      make(
        "button",
        { ariaPressed: `${used[n]}`, onclick: () => desk.reuse(line) },
        n < REUSE_KEYS.length ? make("kbd", {}, REUSE_KEYS[n].toUpperCase()) : "",
        make("span", { dir: "auto" }, line),
        make("small", { className: "soft" }, `×${uses}`),
      ),
    ),
  );
}

/** @param {Partial<import("./server.js").Mark>} mark */
export function inWords({ points, comment }) {
  const parts = [typeof points === "number" && counted(points, "point"), comment && `“${comment}”`];
  return parts.filter(Boolean).join(" and ") || "no mark";
}

/**
 * @param {number} most
 * @param {boolean} half
 */
function choices(most, half) {
  const step = most > MOST_BUTTONS ? 5 * Math.ceil(most / MOST_BUTTONS / 5) : 1;
  const below = Array.from(
    { length: Math.ceil(most / step) },
    (_, n) => n * step + (half ? 0.5 : 0),
  );
  return [...below.filter((points) => points < most), most];
}

/**
 * @param {Desk} desk
 * @param {Row} row
 */
function drawFlag({ store, question }, row) {
  const refusal = store.outbox.get(question.name, row.id)?.refusal;
  const { stale } = store.mark(question, row);
  const lines = [
    refusal && `Not saved. ${refusal}\nmarks.csv has ${inWords(row)}.`,
    stale && "The submission has changed since it was marked. Confirm the mark, or give another.",
    row.unusable.length &&
      `Line ${row.unusable.join(" and ")} of marks.csv cannot be used. Points given here replace it.`,
  ].filter(Boolean);
  part("flag").hidden = !lines.length;
  write("flag-text", lines.join("\n"));
  write("confirm-text", refusal ? "Save mine" : "Confirm");
  part("confirm").hidden = !refusal && !stale;
  part("discard").hidden = !refusal;
}
