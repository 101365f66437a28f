// Save a plain copy with the site's address put in, which the build may not have known. It comes as
// a script, since a page in a plain folder may fetch nothing, and its links show JSON as text.
for (const link of document.querySelectorAll("a.btn-download-source-button")) {
  if (!(link instanceof HTMLAnchorElement)) continue;
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const root = new URL("..", link.href);
    root.username = root.password = ""; // the copy will be handed in
    const name = link.pathname.replace(/.*\//, "");
    const script = document.createElement("script");
    script.src = `${root}_static/copies/${name}.js`;
    script.addEventListener("copy-loaded", (loaded) => {
      if (!(loaded instanceof CustomEvent)) return;
      // A bracket would end a Markdown link.
      const text = loaded.detail.join(root.href.replaceAll("(", "%28").replaceAll(")", "%29"));
      saveAs(name, URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" })));
    });
    script.addEventListener("error", () => saveAs(name, link.href));
    document.head.append(script);
  });
}

/** @param {string} name @param {string} address */
function saveAs(name, address) {
  const saver = document.createElement("a");
  saver.download = decodeURIComponent(name);
  saver.href = address;
  saver.click();
}
