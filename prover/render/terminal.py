"""Standard output and standard error: their width, their encoding and their colour."""

from __future__ import annotations

import os
import shutil
import sys
from typing import TextIO

from logics.errors import ProverError
from logics.warnings import ProverWarning

from .errors import render_error
from .lines import Line, Screen, text_of

_COLOURS = {
    "error": "1;31",
    "warning": "33",
    "success": "32",
    "heading": "1",
    "new": "1;36",
    "undecided": "3;35",
    "number": "2",
    "dim": "2",
    "name": "36",
}


def screen(ascii_only: bool = False) -> Screen:
    try:
        "⊢⅋".encode(sys.stdout.encoding or "ascii")
    except (UnicodeError, LookupError):
        ascii_only = True
    # Python writes UTF-8 in the C locale. That is right where no locale is set, but not where one asks for C.
    ascii_only |= os.environ.get("LC_ALL") in ("C", "POSIX") and not os.environ.get("PYTHONIOENCODING")
    return Screen(max(shutil.get_terminal_size((100, 24)).columns, 30), ascii_only)


def is_capable(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


def wants_colour(stream: TextIO) -> bool:
    return is_capable(stream) and not os.environ.get("NO_COLOR")


def write(lines: list[Line], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    if wants_colour(stream):
        lines = [
            [(s, f"\033[{_COLOURS[s]}m{text}\033[0m" if s in _COLOURS else text) for s, text in line] for line in lines
        ]
    if lines:
        print(text_of(lines), file=stream, flush=True)


def report(error: ProverError, shown_on: Screen) -> int:
    """Returns the exit status that the error calls for."""
    write(render_error(error, shown_on, sys.stderr.isatty()), sys.stderr)
    return error.status


def show_warning(warning: ProverWarning, shown_on: Screen) -> None:
    write(render_error(warning, shown_on, sys.stderr.isatty()), sys.stderr)
