// The marking page: one question, across the class.

import { drawAnswer, drawQuestion, forgetAnswers } from "./answers.js";
import { listen } from "./controls.js";
import { Desk } from "./desk.js";
import { part, write } from "./dom.js";
import { drawMark } from "./marks.js";
import { drawEnd, drawProgress, drawSaving } from "./progress.js";
import { Store } from "./store.js";

const store = new Store();
const desk = new Desk(store);

function draw() {
  drawSaving(desk);
  if (!store.course) return;
  document.title = `Marking ${store.course.homework}`;
  write("title", document.title);
  const { row } = desk;
  part("desk").hidden = false;
  part("work").hidden = part("mark").hidden = !row;
  part("end").hidden = !!row;
  drawProgress(desk);
  drawQuestion(desk);
  if (!row) return drawEnd(desk);
  drawAnswer(desk, row);
  drawMark(desk, row);
}

store.addEventListener("read", () => forgetAnswers(desk));
store.addEventListener("change", draw);
desk.addEventListener("change", draw);
listen(desk);
store.refresh();
