"""Serves the page on the loopback address, to whoever has the token.

The token in the printed address earns a cookie, which is good for the page's own files only: browsers send a cookie
to every port of a host. A request for Python must carry the token itself.
"""

from __future__ import annotations

import json
import secrets
import threading
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import TCPServer
from urllib.parse import parse_qs, urlsplit

from logics import limits
from logics.errors import InputError

from .assets import assets
from .desk import Desk
from .exchange import Handouts

HOST = "127.0.0.1"
USUAL_PORT = 8437  # a browser keeps work by port, so it should not change from run to run
_MOST_TABS = 8
_STACK_BYTES = 255 * 2**20  # of a thread; the most that Windows allows
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".txt": "text/plain"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _Tab:
    def __init__(self, desk: Desk) -> None:
        self.desk, self.stop = desk, threading.Event()


class Server(ThreadingHTTPServer):
    def __init__(self, port: int, folder: Path, handouts: Handouts) -> None:
        super().__init__((HOST, port), _Handler)
        self.folder, self.handouts, self.files = folder, handouts, assets("server", handouts)
        self.token, self.cookie = secrets.token_urlsafe(24), f"prover{self.server_port}={secrets.token_urlsafe(24)}"
        self.hosts = [f"{name}:{self.server_port}" for name in (HOST, "localhost")]
        self.tabs: dict[str, _Tab] = {}  # the last to be used is last
        self.working = threading.Lock()  # terms are interned in tables that threads cannot share
        threading.stack_size(_STACK_BYTES)

    def server_bind(self) -> None:
        """Without asking for the host's name, which can take seconds."""
        TCPServer.server_bind(self)
        self.server_port = self.server_address[1]

    def handle_error(self, *_: object) -> None:
        """A browser that goes away in the middle of a request is no news."""

    @staticmethod
    def on(port: int | None, folder: Path, handouts: Handouts) -> Server:
        with suppress(OSError):
            if port is None:
                return Server(USUAL_PORT, folder, handouts)
        try:
            return Server(port or 0, folder, handouts)
        except OSError as error:
            raise InputError(f"cannot listen on port {port}: {error.strerror}", notes=["Choose another."]) from None

    @property
    def address(self) -> str:
        return f"http://{self.hosts[0]}/?token={self.token}"

    def tab(self, name: str) -> _Tab:
        tab = self.tabs[name] = self.tabs.pop(name) if name in self.tabs else _Tab(Desk(self.handouts, self.folder))
        if len(self.tabs) > _MOST_TABS:
            del self.tabs[next(iter(self.tabs))]
        return tab


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(), secret.encode())


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 60
    disable_nagle_algorithm = True

    def log_message(self, *_: object) -> None:
        """The log would hold the token."""

    def begin(self, status: HTTPStatus, suffix: str, cookie: str | None = None) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{_TYPES[suffix]}; charset=utf-8")
        for name, value in _HEADERS.items():
            self.send_header(name, value)
        if cookie:
            self.send_header("Set-Cookie", f"{cookie}; HttpOnly; SameSite=Lax; Path=/")
        self.end_headers()

    def refuse(self, status: HTTPStatus, reason: str) -> None:
        self.begin(status, ".txt")
        self.wfile.write(reason.encode())

    def is_local(self) -> bool:
        """Neither another site's page, nor a name that has been pointed at this computer."""
        host = self.headers.get("Host")
        return host in self.server.hosts and self.headers.get("Origin") in (None, f"http://{host}")

    def do_GET(self) -> None:
        address, server = urlsplit(self.path), self.server
        has_token = _same(parse_qs(address.query).get("token", [""])[0], server.token)
        has_cookie = any(_same(cookie.strip(), server.cookie) for cookie in self.headers.get("Cookie", "").split(";"))
        name = address.path.removeprefix("/") or "index.html"
        if not (self.is_local() and (has_token or has_cookie)):
            self.refuse(HTTPStatus.FORBIDDEN, "Open the whole address that `prover web` printed, with its token.")
        elif name not in server.files:
            self.refuse(HTTPStatus.NOT_FOUND, "There is no such page.")
        else:
            self.begin(HTTPStatus.OK, Path(name).suffix, server.cookie if has_token else None)
            self.wfile.write(server.files[name])

    def do_POST(self) -> None:
        length, name = self.headers.get("Content-Length", ""), self.headers.get("X-Tab", "")
        if not (self.is_local() and _same(self.headers.get("X-Token", ""), self.server.token)):
            self.refuse(HTTPStatus.FORBIDDEN, "Open the address that `prover web` printed last. Your work is kept.")
        elif self.path == "/stop":
            if tab := self.server.tabs.get(name):
                tab.stop.set()
            self.begin(HTTPStatus.OK, ".txt")
        elif self.path != "/ask":
            self.refuse(HTTPStatus.NOT_FOUND, "There is no such page.")
        elif not (length.isdecimal() and len(length) < 12 and int(length) <= limits.REQUEST_BYTES):
            reason = f"A request must state its length, which is at most {limits.REQUEST_BYTES // 2**20} MB."
            self.refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, reason)
        else:
            self.ask(name, self.rfile.read(int(length)))

    def ask(self, name: str, request: bytes) -> None:
        """A line of JSON for each report of progress, which is a string, and then one for the reply."""
        if not _is_request(request):
            return self.refuse(HTTPStatus.BAD_REQUEST, "That is not a request of the page.")

        def goes_on(progress: str) -> bool:
            with suppress(OSError):
                self.wfile.write(json.dumps(progress).encode() + b"\n")
                return not tab.stop.is_set()
            return False

        self.begin(HTTPStatus.OK, ".txt")
        with self.server.working:
            tab = self.server.tab(name)
            tab.stop.clear()
            reply = tab.desk.answer(request.decode(), goes_on)
        self.wfile.write(reply.encode() + b"\n")
        return None


def _is_request(request: bytes) -> bool:
    if request.count(b"[") + request.count(b"{") > limits.REQUEST_BYTES // 64:  # JSON is read by recursion
        return False
    with suppress(ValueError, RecursionError):
        match json.loads(request.decode()):
            case {"place": str(), "columns": int(), "store": dict(store), "action": {"do": str()} as action}:
                return all(isinstance(value, str) for value in [*store.values(), *action.values()])
    return False
