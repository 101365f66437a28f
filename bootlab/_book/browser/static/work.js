// Keep a student's notebook: save it, and replace it with the site's only after setting it aside.

const SAVE_AFTER_MS = 1000;
const SAME_SAVE_MS = 500; // Jupyter's own margin

/**
 * Keep the open document and its file alike. Jupyter's own way is a question whose default answer
 * overwrites the newer work.
 * @param {any} contents the app's files @param {any} context the open document
 * @param {(name?: string) => void} overtaken by an upload or another tab; names any changes set aside
 * @param {(error: unknown) => void} failed
 */
export function saveAsItChanges(contents, context, overtaken, failed) {
  let waiting = false;
  const changedElsewhere = async () => {
    // A file that has been deleted is simply saved again.
    const stored = await contents.get(context.path, { content: false }).catch(() => null);
    const lead =
      Date.parse(stored?.last_modified) - Date.parse(context.contentsModel.last_modified);
    return lead > SAME_SAVE_MS;
  };
  const save = async () => {
    try {
      if (await changedElsewhere()) {
        const name = context.model.dirty ? await setAside(contents, context) : undefined;
        await context.revert();
        overtaken(name);
      } else if (context.model.dirty) await context.save();
    } catch (error) {
      failed(error);
      await new Promise((resolve) => context.fileChanged.connect(resolve)); // a save by hand
    }
    waiting = false;
    if (context.model.dirty) saveAfter(SAVE_AFTER_MS);
  };
  const saveAfter = (/** @type {number} */ delay) => {
    if (!waiting) setTimeout(save, delay);
    waiting = true;
  };
  context.model.contentChanged.connect(() => saveAfter(SAVE_AFTER_MS));
  addEventListener("focus", () => saveAfter(0));
}

/** Save what is on the screen under a new name, and return that. @param {any} contents @param {any} context */
async function setAside(contents, context) {
  const { content: files } = await contents.get(context.path.replace(/\/?[^/]*$/, ""));
  const taken = new Set(files.map((/** @type {any} */ file) => file.path));
  let [name, number] = ["", 0];
  do name = context.path.replace(/(\.[^./]*)?$/, `-earlier-${++number}$1`);
  while (taken.has(name));
  const { type } = context.contentsModel;
  const [format, content] =
    type === "notebook" ? ["json", context.model.toJSON()] : ["text", context.model.toString()];
  await contents.save(name, { type, format, content });
  return name;
}

/**
 * Put the site's notebook in place of the open one. Returns the name under which that one is kept.
 * @param {any} contents the app's files @param {any} context
 */
export async function startAfresh(contents, context) {
  const response = await fetch(new URL(`../files/${encodeURI(context.path)}`, location.href));
  if (!response.ok) throw new Error(`the site answered ${response.status}`);
  const fresh = await response.json();

  await context.save(); // stops here if another tab has saved something newer
  const name = await setAside(contents, context);
  await contents.save(context.path, { type: "notebook", format: "json", content: fresh });
  await context.revert();
  return name;
}

/** What is on the screen, so that it works when saving does not. @param {any} context */
export function download(context) {
  const text = context.contentsModel.type === "notebook" && context.model.toJSON();
  const file = new Blob([text ? JSON.stringify(text, null, 1) : context.model.toString()], {
    type: "application/octet-stream",
  });
  const link = { href: URL.createObjectURL(file), download: context.contentsModel.name };
  Object.assign(document.createElement("a"), link).click();
}
