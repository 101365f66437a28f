// The kernel's worker takes this file for Pyodide's own. It starts the real one with the course's
// packages, and reports to the page on the way.

{
  const worker = /** @type {any} */ (self);
  const { notebook, channel } = JSON.parse(worker.name);
  const page = new BroadcastChannel(channel);
  const fetchPlainly = fetch;
  let bytes = 0;

  /** @param {any} resource @param {RequestInit} [options] */
  const fetchCounting = async (resource, { integrity, ...options } = {}) => {
    const response = await fetchPlainly(resource, options);
    if (!response.ok || !response.body) return response;
    const counter = new TransformStream({
      transform(chunk, stream) {
        bytes += chunk.length;
        page.postMessage({ stage: "loading", bytes });
        stream.enqueue(chunk);
      },
    });
    const counted = new Response(response.body.pipeThrough(counter), response);
    if (!integrity) return counted;
    // A browser that checks a file's hash shows no byte before the last, so it checks afterwards.
    const copy = URL.createObjectURL(await counted.blob());
    return fetchPlainly(copy, { integrity }).finally(() => URL.revokeObjectURL(copy));
  };

  // If its own code does not arrive whole, Pyodide only logs that, and never answers.
  const broken = new Promise((_, reject) => {
    const { instantiateStreaming } = WebAssembly;
    WebAssembly.instantiateStreaming = (source, imports) => {
      const started = instantiateStreaming(source, imports);
      started.catch(reject);
      return started;
    };
  });

  /** @param {any} options */
  const start = async ({ packages, wheels, siteURL, ...options }) => {
    /** @type {string[]} */
    const own = wheels.map((/** @type {string} */ name) => siteURL + name);
    // A new edition's wheel may have the old one's name, so the browser must ask for it again.
    /** @param {any} resource @param {RequestInit} [init] */
    worker.fetch = (resource, init) =>
      fetchCounting(resource, own.includes(`${resource}`) ? { ...init, cache: "no-cache" } : init);
    worker.importScripts(`${options.indexURL}pyodide.js`);
    const env = { JPY_SESSION_NAME: `/drive/${notebook}` };
    const pyodide = await worker.loadPyodide({ ...options, env });
    /** @type {string[]} */
    const errors = [];
    await pyodide.loadPackage([...packages, ...own], {
      messageCallback: () => {},
      errorCallback: (/** @type {string} */ text) => errors.push(text),
    });
    if (errors.length) throw new Error(errors.slice(0, 2).join(" "));
    worker.fetch = fetchPlainly;
    page.postMessage({ stage: "starting" });
    pyodide.runPython("import IPython, bootlab, pandas", { globals: pyodide.toPy({}) });
    return pyodide;
  };

  /** @param {any} options */
  worker.loadPyodide = async (options) => {
    page.postMessage({ stage: "loading", bytes });
    try {
      const pyodide = await Promise.race([start(options), broken]);
      page.postMessage({ stage: "ready" });
      return pyodide;
    } catch (error) {
      page.postMessage({ stage: "failed", from: new URL(options.indexURL).host, why: `${error}` });
      throw error;
    }
  };
}
