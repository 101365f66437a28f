// Keep a student's notebook: save it, and replace it with the site's only after setting it aside.

const SAVE_AFTER_MS = 1000;

/** @param {any} context the open document @param {(error: unknown) => void} failed */
export function saveAsItChanges(context, failed) {
  let waiting = false;
  const save = async () => {
    try {
      if (context.model.dirty) await context.save();
    } catch (error) {
      failed(error);
      await new Promise((resolve) => context.fileChanged.connect(resolve)); // a save by hand
    }
    waiting = false;
    if (context.model.dirty) soon();
  };
  const soon = () => {
    if (!waiting) setTimeout(save, SAVE_AFTER_MS);
    waiting = true;
  };
  context.model.contentChanged.connect(soon);
}

/**
 * Put the site's notebook in place of the open one. Returns the name under which that one is kept.
 * @param {any} contents the app's files @param {any} context
 */
export async function startAfresh(contents, context) {
  const response = await fetch(new URL(`../files/${encodeURI(context.path)}`, location.href));
  if (!response.ok) throw new Error(`the site answered ${response.status}`);
  const fresh = await response.json();

  const { content: files } = await contents.get("", { content: true });
  const taken = new Set(files.map((/** @type {any} */ file) => file.name));
  let [name, number] = ["", 0];
  do name = context.path.replace(/\.ipynb$/, `-earlier-${++number}.ipynb`);
  while (taken.has(name));

  await context.save(); // stops here if another tab has saved something newer
  const format = { type: "notebook", format: "json" };
  await contents.save(name, { ...format, content: context.model.toJSON() });
  await contents.save(context.path, { ...format, content: fresh });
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
