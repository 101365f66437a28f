// The bar above the app: how Python is getting on, where work is kept, and the ways out.

/** @param {string} tag @param {object} properties @param {(Node | string)[]} children */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const actions = element("span", { className: "bootlab-actions" });
const status = element("span", { id: "bootlab-status", role: "status" });
const amount = element("span", {});
const progress = element("progress", { hidden: true, ariaLabel: "Loading Python" });
const notice = element("p", { id: "bootlab-notice", role: "alert", hidden: true });
const kept =
  "Your work is saved as you go, in this browser only. Clearing its data or closing a private " +
  "window erases it, so download a copy to keep or to hand in.";
const bar = element(
  "aside",
  { id: "bootlab-bar", className: "jp-ThemedContainer", ariaLabel: "Your work" },
  element("p", {}, actions, element("span", {}, status, " ", amount, " ", progress)),
  element("p", {}, kept),
  notice,
);

export function showBar() {
  document.body.append(bar);
  new ResizeObserver(() => {
    document.body.style.setProperty("--bootlab-bar", `${bar.offsetHeight}px`);
    dispatchEvent(new Event("resize"));
  }).observe(bar);
}

/** @param {string} text */
export function tell(text) {
  Object.assign(notice, { textContent: text, hidden: false });
}

/**
 * @param {{stage: string, bytes?: number, from?: string, why?: string}} report from python.js
 * @param {number} megabytes about how much there is to load
 */
export function showPython({ stage, bytes = 0, from, why }, megabytes) {
  if (stage === "loading" && bytes && bar.dataset.stage === "failed") return; // a straggler
  if (bar.dataset.stage !== stage) {
    bar.dataset.stage = stage;
    status.textContent =
      { loading: "Loading Python:", starting: "Starting Python…", ready: "Python is ready." }[
        stage
      ] ?? "Python did not start.";
  }
  const loaded = Math.min(bytes / 1e6, megabytes);
  amount.textContent = stage === "loading" ? `${loaded.toFixed(0)} of about ${megabytes} MB` : "";
  progress.hidden = stage === "ready" || stage === "failed";
  if (stage === "loading") Object.assign(progress, { max: megabytes, value: loaded });
  else progress.removeAttribute("value");
  if (stage === "failed") {
    tell(
      `Python could not be loaded from ${from}. Check your connection and reload the page; your ` +
        `work is safe. If your network blocks that address, tell your instructor. (${why})`,
    );
  }
}
