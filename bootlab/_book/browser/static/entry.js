// What must be in place before JupyterLite starts. A classic script, so it runs from a folder too.

if (location.protocol === "file:") {
  addEventListener("DOMContentLoaded", () => {
    const advice = document.createElement("p");
    advice.className = "bootlab-advice";
    advice.textContent =
      "A browser will not run Python from a plain folder. In a terminal, go to the site's folder " +
      "(_build/html) and run “python -m http.server”. Then open http://localhost:8000.";
    document.body.replaceChildren(advice);
  });
}

// The worker's name tells python.js which notebook it serves, and where to report.
window.Worker = class extends Worker {
  /** @param {string | URL} script @param {WorkerOptions} [options] */
  constructor(script, options) {
    const notebook = new URLSearchParams(location.search).get("path") ?? "";
    const channel = new BroadcastChannel(`bootlab ${Math.random()}`);
    channel.addEventListener("message", ({ data }) =>
      dispatchEvent(new CustomEvent("bootlab-python", { detail: data })),
    );
    super(script, { ...options, name: JSON.stringify({ notebook, channel: channel.name }) });
  }
};

// A site may be built before its address is known, so its notebooks get their links here.
{
  const site = new URL("../../", location.href).href;
  const fetchPlainly = fetch;
  window.fetch = async (resource, options) => {
    const address = resource instanceof Request ? resource.url : String(resource);
    if (!address.startsWith(`${site}lite/files/`) || !address.endsWith(".ipynb")) {
      return fetchPlainly(resource, options);
    }
    const response = await fetchPlainly(resource, { ...options, cache: "no-cache" });
    return new Response((await response.text()).split("](../").join(`](${site}`), response);
  };
}
