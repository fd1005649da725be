"""Opens the console on a terminal, or reads commands from a pipe."""

from __future__ import annotations

import sys
from pathlib import Path

from logics import limits
from logics.errors import InputError
from logics.warnings import ProverWarning, heeding

from .. import text
from ..files import read_source
from ..render import terminal
from ..render.lines import Screen
from ..syntax.lines import is_unfinished
from .loop import Console


def open_console(screen: Screen, file: Path | None, notation: str) -> int:
    console = Console(screen)
    console.session.choose_notation(notation)
    if file is not None:
        console.run(read_source(file), quietly=True)
    return converse(console, recover=file is None)


def converse(console: Console, recover: bool) -> int:
    if sys.stdin is not None and sys.stdin.isatty():
        from .prompt import interact

        interact(console, recover)
        return 0
    _read_pipe(console)
    for error in () if console.session.extra_commands else console.session.unfinished():
        console.status = max(console.status, terminal.report(error, console.session.screen))
    return console.status


def _read_pipe(console: Console) -> None:
    """Line by line, so that another program can wait for each reply."""
    pending, number, has_warned = "", 1, False

    def warn_once(warning: ProverWarning) -> None:
        nonlocal has_warned
        if not has_warned:  # of the encoding, which is the same on every line
            console.warn(warning)
        has_warned = True

    while sys.stdin is not None and not console.has_quit and (data := sys.stdin.buffer.readline(limits.FILE_BYTES)):
        if b"\0" in data:  # UTF-16, whose lines do not end where its bytes say
            data += sys.stdin.buffer.read(limits.FILE_BYTES)
        with heeding(warn_once):
            pending += text.decode("<stdin>", data, number + pending.count("\n"))
        if len(pending) >= limits.FILE_BYTES:
            raise InputError(f"a command is larger than the limit of {limits.FILE_BYTES // 2**20} MB")
        source = text.source("<stdin>", pending, number)
        if not is_unfinished(source.whole(), console.session.workspace.calculus.notation):
            console.run(source, keep_going=True)
            pending, number = "", number + source.text.count("\n")
    console.run(text.source("<stdin>", pending, number), keep_going=True)
