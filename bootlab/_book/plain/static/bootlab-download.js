// The build did not know the site's address, so put it into the copy as the reader takes it.
for (const link of document.querySelectorAll("a.btn-download-source-button")) {
  if (!(link instanceof HTMLAnchorElement) || !link.protocol.startsWith("http")) continue;
  link.addEventListener("click", async (event) => {
    event.preventDefault();
    const saver = document.createElement("a");
    saver.download = decodeURIComponent(link.pathname.replace(/.*\//, ""));
    // If that fails, the browser's own download says why.
    saver.href = await withAddress(link.href).catch(() => link.href);
    saver.click();
  });
}

/** @param {string} copy */
async function withAddress(copy) {
  const root = new URL("..", copy).href.replace(/[()]/g, (c) => (c === "(" ? "%28" : "%29"));
  const notebook = await (await fetch(copy, { cache: "no-cache" })).json();
  for (const cell of notebook.cells) {
    if (cell.cell_type !== "markdown" && cell.id !== "bootlab-install") continue;
    const before = /(\]\(|\]: |(?:src|href)="|_install_bootlab\(")\.\.\//g;
    cell.source = cell.source.map((/** @type {string} */ line) =>
      line.replace(before, (_, opening) => opening + root),
    );
  }
  const text = `${JSON.stringify(notebook, null, 1)}\n`;
  return URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
}
