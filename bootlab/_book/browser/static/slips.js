// Places where JupyterLite, left alone, would trip a beginner.

import { tell } from "./bar.js";

const BLANK = "*Write here.*";

/** @param {any} app @param {any} context the open document */
export function preventSlips(app, context) {
  app.commands.commandExecuted.connect((/** @type {unknown} */ _, /** @type {any} */ { id }) => {
    if (/:interrupt/.test(id)) {
      tell("A running cell cannot be stopped here. Reload the page instead: your text is kept.");
    }
  });

  // After a new name, a reload would open the site's blank notebook, or no page at all.
  const page = new URL(location.href);
  const followName = () => {
    page.searchParams.set("path", context.path);
    history.replaceState(null, "", page);
  };
  context.pathChanged.connect(() => setTimeout(followName)); // once Jupyter has written its own

  // A double click opens text without giving it the keys, which then act as commands.
  /** @param {MouseEvent} event */
  const startWriting = ({ target }) => {
    if (!(target instanceof Element && target.closest(".jp-MarkdownOutput"))) return;
    setTimeout(async () => {
      const cell = app.shell.currentWidget.content.activeCell;
      if (cell?.rendered !== false) return;
      await app.commands.execute("notebook:enter-edit-mode");
      const text = cell.model.sharedModel.getSource();
      const from = text.length - (text.endsWith(BLANK) ? BLANK.length : 0);
      const [start, end] = [from, text.length].map((at) => cell.editor.getPositionAt(at));
      cell.editor.setSelection({ start, end });
      cell.editor.focus();
    });
  };
  addEventListener("dblclick", startWriting, { capture: true });
}
