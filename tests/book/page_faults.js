// What is wrong with the page as it now stands, as a list of sentences.
// oxlint-disable-next-line no-unused-expressions -- Playwright calls the file's one function
() => {
  const faults = [];
  const article = document.querySelector("article, .bd-search-container");
  const each = (selector, isWrong, fault) => {
    for (const element of article.querySelectorAll(selector)) {
      const opening = (element.textContent.trim() || element.outerHTML).slice(0, 80);
      if (isWrong(element)) faults.push(`${fault}: ${opening}`);
    }
  };

  each(".math", (e) => !e.querySelector("mjx-container"), "mathematics not drawn");
  each("mjx-merror, mjx-mtext[style*='red']", () => true, "bad TeX");
  each(".stderr, .traceback", () => true, "stray warning");
  each(
    ".cell:not(.tag_warns) .cell_output",
    (e) => /\wWarning: |<Figure size|\d+%\|/.test(e.textContent),
    "stray output",
  );
  each("img", (e) => !e.naturalWidth, "image not loaded");
  each("img", (e) => e.alt.length < 20 || /\.(png|svg)$/.test(e.alt), "figure not described");
  each(
    "img",
    (e) => !e.closest("figure")?.querySelector(".caption-text")?.textContent.trim(),
    "figure not captioned",
  );

  const prose = article.cloneNode(true);
  prose.querySelectorAll("pre, code, .math, .cell, style").forEach((e) => e.remove());
  const raw = prose.textContent.match(/.{0,30}(:::|\$\$|\$\\|\\[a-z]+\{|\]\(|\{prf:|\{eq\}).{0,30}/);
  if (raw) faults.push(`raw markup: ${raw[0]}`);

  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push("the page scrolls sideways");
  // The theme hides some overflow, and so cuts off what would otherwise have scrolled.
  const scrolls = (e) =>
    e !== article && (/auto|scroll/.test(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
  each(
    "p, img, table, pre, dt, code, a, mjx-math",
    (e) => e.getBoundingClientRect().right > root.clientWidth + 1 && !scrolls(e),
    "cut off at the right",
  );
  return faults;
};
