// Starts Pyodide with the prover, and answers the page's requests.

const site = new URL("../../", import.meta.url);

async function start() {
  const archive = fetch(new URL("prover.zip", site)).then((response) => response.arrayBuffer());
  const { loadPyodide } = await import(new URL("pyodide/pyodide.mjs", site).href);
  const pyodide = await loadPyodide();
  pyodide.unpackArchive(await archive, "zip", { extractDir: "/app" });
  return pyodide.runPython("import sys; sys.path.insert(0, '/app'); from prover.web.worker import started; started()");
}

/** @param {string} address */
function isThere(address) {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", address, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}

const starting = start();

self.onmessage = async ({ data: { request, leave } }) => {
  const desk = await starting.catch((error) => self.postMessage({ unstarted: String(error) }));
  if (!desk) return;
  const goesOn = (/** @type {string} */ progress) => {
    self.postMessage({ progress });
    return isThere(leave);
  };
  try {
    self.postMessage({ reply: desk.answer(request, goesOn) });
  } catch (error) {
    self.postMessage({ died: String(error) });
  }
};
