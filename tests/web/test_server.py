"""The guards of `prover web`, and the errors of it and of `prover site`."""

import json
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from logics import limits
from tests.helpers import cli
from tests.web.browser import prover_web

pytestmark = pytest.mark.xdist_group("server")

SHOW = json.dumps({"place": "start", "store": {}, "columns": 80, "action": {"do": "show"}})


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with prover_web(tmp_path_factory.mktemp("served")) as address:
        yield urlsplit(address)


def status(server, path, body=None, **headers):
    connection = HTTPConnection(server.netloc)
    token = server.query.removeprefix("token=")
    headers = {name.replace("_", "-"): value.format(token) for name, value in headers.items()}
    connection.request("POST" if body else "GET", path.format(token), body, headers)
    return connection.getresponse().status


def test_it_is_on_loopback_and_needs_its_token(server):
    assert server.hostname == "127.0.0.1"
    assert [status(server, path) for path in ("/?token={}", "/", "/?token=%C3%A9", "/export/tree.js")] == [
        200,
        *[403] * 3,
    ]
    assert [status(server, "/ask", SHOW, X_Token=token) for token in ("{}", "", "x{}")] == [200, 403, 403]


@pytest.mark.parametrize("header", [{"Host": "other.invalid"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}])
def test_another_host_or_origin_is_refused(server, header):
    assert status(server, "/?token={}", **header) == status(server, "/ask", SHOW, X_Token="{}", **header) == 403


@pytest.mark.parametrize("path", ["/web/server.py", "/../pyproject.toml", "/web/page/../desk.py", "/export/"])
def test_only_the_page_is_served(server, path):
    assert status(server, path + "?token={}") == 404


def test_a_request_that_is_large_or_malformed_is_refused(server):
    assert status(server, "/ask", "x", X_Token="{}", Content_Length=str(limits.REQUEST_BYTES + 1)) == 413
    for body in ("x", "[]", "[" * 500_000, SHOW.replace("{}", '{"a": 1}')):
        assert status(server, "/ask", body, X_Token="{}") == 400


def test_errors_of_the_command_line(server, tmp_path):
    (tmp_path / "bad.prf").write_text("theorem t: a |-|\n")
    for arguments, message in [
        (["web", "--no-browser", "--port", server.port], "cannot listen on port"),
        (["web", "--no-browser", "missing.prf"], "cannot read missing.prf"),
        (["site", "-o", "site", "--pyodide", "."], "does not hold Pyodide"),
        (["site", "-o", "site", "bad.prf"], "bad.prf:1:"),
    ]:
        done = cli(*arguments, cwd=tmp_path)
        assert (done.returncode, message in done.stderr) == (2, True)
    assert not (tmp_path / "site").exists()
