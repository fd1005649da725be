"""Run under Pyodide when a site is made: does once what each visitor's browser would do at every start."""

from __future__ import annotations

import json
import marshal
import sys
import zipfile
from importlib.util import MAGIC_NUMBER
from pathlib import Path

from ..syntax.parse import SAVED_PARSER, parser
from .worker import started

_APP = Path("/app")
_PLACES = ("start", "proof/1", "course", "lesson/sequents/2", "rules/lk", "file/mine.calc")


def _bytecode(source: bytes, name: str) -> bytes:
    """With the flag that says not to look for the source."""
    return MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8) + marshal.dumps(compile(source, name, "exec"))


def _write(archive: str, files: dict[str, bytes], compiled: set[str]) -> None:
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as output:
        for name, data in files.items():
            output.writestr(*((f"{name}c", _bytecode(data, name)) if name in compiled else (name, data)))


def main() -> None:
    tables = parser()
    with SAVED_PARSER.open("wb") as file:
        tables.save(file)
    parser.cache_clear()
    desk, store = started(), {"text:proof/1": "calculus lk\ntheorem t: a |- a\nauto\nqed\n"}
    for place in _PLACES:
        desk.answer(json.dumps({"place": place, "store": store, "columns": 80, "action": {"do": "check"}}))
    paths = [path for path in _APP.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
    files = {path.relative_to(_APP).as_posix(): path.read_bytes() for path in paths}
    _write("/prover.zip", files, {name for name in files if name.endswith(".py")})
    # Of the standard library only what has been imported, since bytecode is larger than its source.
    library = next(path for path in sys.path if path.endswith(".zip"))
    imported = {str(getattr(module, "__file__", "")).removeprefix(f"{library}/") for module in [*sys.modules.values()]}
    with zipfile.ZipFile(library) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    _write("/stdlib.zip", files, {name for name in imported if name.endswith(".py")})
