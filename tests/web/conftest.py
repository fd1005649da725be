from contextlib import ExitStack

import pytest

from tests.helpers import cli
from tests.web.browser import CHROMIUM, PYODIDE, Page, chromium, file_host, prover_web
from tests.web.desk import SHEET


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright")
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with chromium() as running:
        yield running


@pytest.fixture(scope="module", params=["web", "site"])
def address(request, browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "sheet.prf").write_text(SHEET, encoding="utf-8")
    with ExitStack() as stack:
        if request.param == "web":
            yield stack.enter_context(prover_web(folder, "sheet.prf")).partition("#")[0]
        elif PYODIDE.is_dir():
            assert cli("site", "-o", "site", "--pyodide", PYODIDE, "sheet.prf", cwd=folder).returncode == 0
            yield stack.enter_context(file_host(folder)) + "site/"
        else:
            pytest.skip("Pyodide is not installed: run npm install in .ci/js")


@pytest.fixture(scope="module")
def page(browser, address):
    """One tab for all the tests, since Pyodide is slow to start."""
    opened = Page(browser.new_context(viewport={"width": 1280, "height": 720}), address)
    yield opened
    assert opened.errors == []
    origin = "/".join(address.split("/")[:3])
    assert [url for url in opened.requests if not url.removeprefix("blob:").startswith(origin)] == []
