// Runs precompile.py in the Pyodide of a site, and puts the archives that it makes in place of the site's.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const site = process.argv[2];
const { loadPyodide } = await import(pathToFileURL(join(site, "pyodide", "pyodide.mjs")).href);
const pyodide = await loadPyodide();
pyodide.unpackArchive(new Uint8Array(readFileSync(join(site, "prover.zip"))), "zip", { extractDir: "/app" });
pyodide.runPython("import sys; sys.path.insert(0, '/app'); from prover.web import precompile; precompile.main()");
for (const [made, name] of [
  ["/prover.zip", "prover.zip"],
  ["/stdlib.zip", "pyodide/python_stdlib.zip"],
]) {
  writeFileSync(join(site, `${name}.new`), pyodide.FS.readFile(made));
  renameSync(join(site, `${name}.new`), join(site, name));
}
