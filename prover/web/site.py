"""A folder for any file host, in which the page runs this Python under Pyodide."""

from __future__ import annotations

import io
import json
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator
from importlib import import_module, metadata
from pathlib import Path

from logics.errors import InputError

from ..course.lessons import lessons
from ..files import write_atomically
from .assets import assets
from .exchange import Handouts

PYODIDE = "pyodide@314.0.8"
_RUNTIME = ("pyodide.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
_LOADERS = ("pyodide.asm.mjs", "pyodide.asm.js")  # by Pyodide's version
_PACKAGES = ("logics", "tactics", "prover")
_LIBRARIES = ("lark", "immutables")
_NOT_SHIPPED = {"__pycache__", "__pyinstaller", "page", "screen", "cli", "editor", "tutorials", "tools"}
_NEEDLESS = (".pyc", ".pyi", ".so", ".pyd", ".c", ".h", ".typed", ".typ", ".mjs")


def write_site(folder: Path, handouts: Handouts, runtime: Path | None) -> bool:
    """Returns whether the Python could be compiled beforehand."""
    files = assets("pyodide", handouts) | {f"pyodide/{name}": data for name, data in _runtime(runtime).items()}
    files["prover.zip"] = _zipped({**dict(_sources()), "handouts.json": json.dumps(handouts).encode()})
    try:
        for name in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    for name, data in files.items():
        write_atomically(folder / name, data)
    return _precompile(folder)


def _runtime(folder: Path | None) -> dict[str, bytes]:
    installed = Path("node_modules", "pyodide")
    if folder is None and not installed.is_dir():
        files = _from_npm()
    else:
        folder = folder or installed
        files = {name: (folder / name).read_bytes() for name in _RUNTIME + _LOADERS if (folder / name).is_file()}
    if missing := [name for name in _RUNTIME if name not in files] + [_LOADERS[0]] * files.keys().isdisjoint(_LOADERS):
        raise InputError(f"{folder} does not hold Pyodide: it has no {missing[0]}")
    return files


def _from_npm() -> dict[str, bytes]:
    advice = [f"Or unpack the npm package {PYODIDE}, or a release of Pyodide, and give that folder with --pyodide."]
    if (npm := shutil.which("npm")) is None:
        raise InputError("npm is needed to fetch Pyodide", notes=["Install Node.js.", *advice])
    with tempfile.TemporaryDirectory() as scratch:
        done = subprocess.run([npm, "pack", PYODIDE], cwd=scratch, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise InputError("npm could not fetch Pyodide", notes=[*done.stderr.splitlines()[:2], *advice])
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as archive:
            members = {
                name: f"package/{name}" for name in _RUNTIME + _LOADERS if f"package/{name}" in archive.getnames()
            }
            return {name: file.read() for name, member in members.items() if (file := archive.extractfile(member))}


def _sources() -> Iterator[tuple[str, bytes]]:
    for name in _PACKAGES + _LIBRARIES:
        root = Path(import_module(name).__path__[0])
        for path in sorted(root.rglob("*")):
            is_needed = path.is_file() and path.suffix not in _NEEDLESS
            if is_needed and _NOT_SHIPPED.isdisjoint(path.relative_to(root).parts):
                yield path.relative_to(root.parent).as_posix(), path.read_bytes()
    tutorials = lessons()[0].path.parents[1]
    for path in sorted(tutorials.glob("*/*.*")):
        yield f"tutorials/{path.parent.name}/{path.name}", path.read_bytes()
    for name in _LIBRARIES:
        for file in metadata.files(name) or ():
            if file.name.startswith(("LICENSE", "NOTICE")):
                yield f"{name}/{file.name}", file.read_binary()


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def _precompile(folder: Path) -> bool:
    """Only the site's own Python can write bytecode for itself, and Node can run that."""
    node, script = shutil.which("node"), Path(__file__).with_name("precompile.mjs")
    return node is not None and not subprocess.run([node, script, folder.resolve()], capture_output=True).returncode
