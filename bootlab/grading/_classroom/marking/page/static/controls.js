// Keys, buttons and boxes.

import { field, part } from "./dom.js";

/** @typedef {import("./desk.js").Desk} Desk */

export const REUSE_KEYS = [..."qwert"];
const ONE_NUMBER = 2000; // milliseconds within which "2" and "." belong together

/** @param {Desk} desk */
export function listen(desk) {
  const { store } = desk;
  const turn = (/** @type {number} */ by) =>
    desk.open(desk.questions[desk.questions.indexOf(desk.question) + by]);

  /** @type {Record<string, () => unknown>} */
  const actions = {
    arrowleft: () => desk.step(-1),
    arrowright: () => desk.step(1),
    n: () => desk.nextUnmarked(),
    h: () => desk.toggle("half"),
    v: () => desk.toggle("typed"),
    x: () => desk.score(null, false),
    f: () => desk.score(desk.question.points),
    o: () => desk.confirm(),
    c: () => part("comment").focus(),
    p: () => typePoints(""),
    "[": () => turn(-1),
    "]": () => turn(1),
  };
  REUSE_KEYS.forEach((key, n) => (actions[key] = () => desk.reuse(desk.reusable[n]?.[0])));
  const buttons = { back: "arrowleft", forward: "arrowright", next: "n", half: "h", typed: "v" };
  for (const [id, key] of Object.entries({ ...buttons, clear: "x", confirm: "o" })) {
    part(id).onclick = actions[key];
  }

  /** @type {{row: import("./server.js").Row, digit: string, time: number} | undefined} */
  let scored;
  addEventListener("pointerdown", () => (scored = undefined));
  addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const chord = (event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph");
    if (!store.course || chord || event.metaKey || event.isComposing || key === "shift") return;
    if (event.target instanceof Element && event.target.matches("textarea, select, #points")) {
      if (key === "escape") leaveBox();
      return;
    }
    if (event.repeat && !key.startsWith("arrow")) return; // or a held key would mark the class
    const { question, row } = desk;
    const before = scored;
    scored = undefined;
    if (/^\d$/.test(key)) {
      if (question.points >= 10 && !desk.half) typePoints(key);
      else if (row && desk.score(+key + (desk.half ? 0.5 : 0))) {
        scored = { row, digit: key, time: Date.now() };
      }
    } else if (key === "." || key === ",") {
      // Whoever types 2.5 means one mark, and not 2 for this student and 5 for the next.
      const same = before && Date.now() - before.time < ONE_NUMBER ? before : undefined;
      if (same) desk.go(question, same.row);
      typePoints(`${same?.digit ?? 0}.`);
    } else if (Object.hasOwn(actions, key)) actions[key]();
    else return;
    event.preventDefault();
  });

  const points = field("points");
  const commit = (/** @type {boolean} */ moveOn) => {
    const text = points.value.normalize("NFKC").trim().replace(",", ".");
    return desk.score(text ? (/^\d*\.?\d*$/.test(text) ? +text : NaN) : null, moveOn && !!text);
  };
  let touched = false;
  /** @param {string} start */
  function typePoints(start) {
    points.focus();
    if (!start) return points.select();
    points.value = start;
    touched = document.activeElement === points;
  }
  const keepPoints = () => {
    if (touched) commit(false);
    touched = false;
  };
  points.oninput = () => (touched = true);
  points.onblur = keepPoints;
  points.onkeydown = (event) => {
    if (event.key !== "Enter" || !commit(true)) return;
    touched = false;
    leaveBox();
    desk.say(desk.hint.text);
  };

  part("comment").oninput = () => desk.comment(field("comment").value);
  part("jump").onchange = () => {
    desk.go(desk.question, desk.question.rows[+field("jump").value]);
    leaveBox();
  };
  part("discard").onclick = () => {
    const edit = desk.row && store.outbox.get(desk.question.name, desk.row.id);
    if (edit) store.discard(edit);
  };
  field("anonymous").checked = store.anonymous;
  part("anonymous").onchange = () => store.hideNames(field("anonymous").checked);

  addEventListener("focus", () => store.refresh()); // as on coming back from a spreadsheet
  addEventListener("pagehide", () => {
    keepPoints();
    store.flush();
  });
  addEventListener("beforeunload", (event) => {
    keepPoints();
    if (store.outbox.all.length) event.preventDefault();
  });
}

function leaveBox() {
  part(part("work").hidden ? "end-title" : "who").focus({ preventScroll: true });
}
