"""From a click to its paint, and the start of the static site: python benchmarks/page.py FOLDER_OF_PYODIDE"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import PROVER

sys.path.insert(0, str(Path(__file__).parent.parent))

from tests.web.browser import Page, chromium, file_host, prover_web

SIZES, STARTS = [(7, 3), (30, 1)], 3  # how deep a formula is, and how often it is proved
BARE = """<script type="module">
const worker = new Worker("bare.js", { type: "module" });
worker.onmessage = () => (document.body.innerHTML = "<p>ready</p>");
</script>"""
BARE_WORKER = 'import { loadPyodide } from "./bare/pyodide.mjs"; (await loadPyodide()).runPython("1"); postMessage(0);'
# A task that is queued in an animation frame runs once that frame has been painted.
CLICK = """() => new Promise((resolve) => {
  const started = performance.now();
  const painted = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
  new MutationObserver((_, self) => (self.disconnect(), painted())).observe(tree, { childList: true });
  [...document.querySelectorAll(".current > .below button")].pop().click();
})"""


def clicks(name: str, page: Page) -> None:
    """Each click closes a branch or opens two, at a person's pace, so the search for dead ends runs too."""
    for depth, proofs in SIZES:
        times = []
        for _ in range(proofs):
            page.state("lk", "a, b -> c |- " + "a /\\ (" * depth + "a" + ")" * depth)
            for _ in range(2 * depth + 1):
                page.tab.wait_for_timeout(400)
                times.append(page.tab.evaluate(CLICK))
        median, slow = (statistics.quantiles(times, n=20)[place] for place in (9, 18))
        print(f"a click {name}, {2 * depth + 1} steps: median {median:.0f} ms, 95th percentile {slow:.0f} ms")
    page.tab.context.close()


def start(browser, address: str, ready: str, click: str | None = None) -> tuple[float, float]:
    """Seconds to the first paint, and until `ready` is there."""
    with browser.new_context() as context:
        tab, started = context.new_page(), time.monotonic()
        tab.goto(address)
        drawn = time.monotonic() - started
        if click:
            tab.click(click)
        tab.wait_for_selector(ready)
        return drawn, time.monotonic() - started


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        subprocess.run([*PROVER, "site", "-o", folder, "--pyodide", sys.argv[1]], check=True, capture_output=True)
        Path(folder, "bare").symlink_to(Path(sys.argv[1]).resolve())
        Path(folder, "bare.html").write_text(BARE)
        Path(folder, "bare.js").write_text(BARE_WORKER)
        with prover_web(folder) as address:
            clicks("from prover web", Page(browser.new_context(), address))
        with file_host(folder) as address:
            clicks("under Pyodide", Page(browser.new_context(), address))
            runs = [
                (start(browser, address + "bare.html", "p")[1], *start(browser, address, "#tree .current", ".card"))
                for _ in range(STARTS)
            ]
        bare, drawn, goal = map(statistics.median, zip(*runs, strict=True))
        print(f"drawn in {drawn:.2f} s; first goal in {goal:.2f} s, {goal / bare:.2f} times Pyodide's {bare:.2f} s")
