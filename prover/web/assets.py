"""The files of the page, which are the same for the server and for a static site."""

from __future__ import annotations

import json
import re
from pathlib import Path

from .desk import Desk
from .exchange import Handouts

_PAGE = Path(__file__).with_name("page")
_SHARED = [Path(__file__).parents[1] / "export" / name for name in ("tree.css", "model.css", "tree.js")]


def assets(engine: str, handouts: Handouts) -> dict[str, bytes]:
    """By their addresses. `engine` is "server" or "pyodide"."""
    files = {f"web/page/{path.name}": path.read_bytes() for path in _PAGE.iterdir() if path.suffix in (".js", ".css")}
    files |= {f"export/{path.name}": path.read_bytes() for path in _SHARED}
    return files | {"index.html": _index(engine, handouts).encode()}


def _index(engine: str, handouts: Handouts) -> str:
    """With the first screen filled in, so that it is drawn before any Python runs."""
    request = {"place": "start", "store": {}, "columns": 80, "action": {"do": "show"}}
    fillings = json.loads(Desk(handouts).answer(json.dumps(request)))["panes"] | {"engine": engine}
    template = (_PAGE / "index.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda gap: fillings[gap[1]], template)
