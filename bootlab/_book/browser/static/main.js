// Join the bar to JupyterLite, once that has opened its document.

import { actions, element, showBar, showPython, tell } from "./bar.js";
import { preventSlips } from "./slips.js";
import { download, saveAsItChanges, startAfresh } from "./work.js";

/** @type {{notebooks: Record<string, {page: string, edition: string}>, megabytes: number}} */
const course = JSON.parse(document.getElementById("bootlab-course")?.textContent ?? "");
const path = new URLSearchParams(location.search).get("path");
const onTheSite = (/** @type {string} */ name) =>
  Object.hasOwn(course.notebooks, name) ? course.notebooks[name] : undefined;

/** @param {string} text @param {() => void} onclick */
const button = (text, onclick) => element("button", { type: "button", onclick }, text);

/** JupyterLite announces neither its app nor the document, so look until both are there. */
async function opened() {
  for (;;) {
    const app = /** @type {any} */ (window).jupyterapp;
    const context = app?.shell.currentWidget?.context;
    if (context?.isReady) return { app, contents: app.serviceManager.contents, context };
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

/** @param {any} contents @param {any} context */
async function freshCopy(contents, context) {
  if (!onTheSite(context.path)) return tell(`The site has no notebook called ${context.path}.`);
  try {
    const name = await startAfresh(contents, context);
    tell(`This is a fresh copy. The one that you had is in My files, as ${name}.`);
  } catch (error) {
    tell(`There is no fresh copy, and yours is unchanged: ${error}`);
  }
}

showBar();
addEventListener("bootlab-python", (event) =>
  showPython(/** @type {CustomEvent} */ (event).detail, course.megabytes),
);
const page = onTheSite(path ?? "")?.page ?? "index.html";
actions.append(element("a", { href: `../../${encodeURI(page)}` }, "Back to the book"));

if (document.body.dataset.notebook !== "tree") {
  actions.append(element("a", { href: "../tree/index.html", target: "_blank" }, "My files"));
  const { app, contents, context } = await opened();
  saveAsItChanges(
    contents,
    context,
    (name) =>
      tell(
        "This file was changed in another tab, and now shows those changes." +
          (name ? ` What you had here is in My files, as ${name}.` : ""),
      ),
    (error) =>
      tell(`Your latest changes are not saved (${error}). Choose Download now, to keep them.`),
  );
  preventSlips(app, context);
  // Without this, a browser that runs short of disk may clear the work by itself.
  context.fileChanged.connect(() => navigator.storage?.persist?.());
  actions.append(button("Download", () => download(context)));

  const published = onTheSite(context.path);
  if (published) actions.append(button("Fresh copy", () => freshCopy(contents, context)));
  const edition = context.model.getMetadata?.("bootlab")?.copy?.edition;
  if (published && edition && edition !== published.edition) {
    tell("The site has a newer edition of this notebook. Fresh copy opens it, and keeps yours.");
  }
}
