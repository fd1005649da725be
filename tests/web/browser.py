"""The real page in Chromium, served in either way."""

import os
import shutil
import subprocess
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from tests.helpers import PROVER, ROOT

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PYODIDE = ROOT / ".ci" / "js" / "node_modules" / "pyodide"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@contextmanager
def prover_web(folder, *arguments):
    """Yields the address that it prints."""
    command = [*PROVER, "web", "--no-browser", "--port", "0", *arguments]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


class _Files(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def file_host(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Files, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


class Page:
    """Each method waits until the page has done what it was asked."""

    def __init__(self, context, address):
        self.tab, self.errors, self.requests = context.new_page(), [], []
        self.tab.set_default_timeout(60_000)
        self.tab.on("pageerror", lambda error: self.errors.append(str(error)))
        self.tab.on("request", lambda request: self.requests.append(request.url))
        self.tab.goto(address)
        self.settle()

    def settle(self):
        self.tab.wait_for_selector("body:not([data-busy])", state="attached")
        return self

    def text(self, selector):
        return " ".join(self.tab.inner_text(selector).split())

    @property
    def script(self):
        return [line.strip() for line in self.tab.input_value("#editor").splitlines()]

    def press(self, name, within="body"):
        self.tab.locator(within).get_by_role("button", name=name).first.click()
        return self.settle()

    def state(self, calculus, statement):
        self.press("New proof").tab.select_option("#calculus", calculus)
        self.tab.get_by_label("Sequent").fill(statement)
        self.tab.get_by_label("Sequent").press("Enter")
        return self.settle()

    def click(self, *numbers):
        """Formulas of the current goal."""
        for number in numbers:
            self.tab.click(f'#tree .current > .below [data-number="{number}"]')
            self.settle()
        return self

    def type(self, command, wait=True):
        self.tab.fill("#command", command)
        self.tab.press("#command", "Enter")
        return self.settle() if wait else self

    def downloaded(self, name, folder):
        with self.tab.expect_download() as event:
            self.press(name)
        event.value.save_as(path := folder / event.value.suggested_filename)
        return path
