"""Opens a console on a terminal, in lines or on the full screen, or reads commands from a pipe."""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path

from logics import limits
from logics.errors import InputError
from logics.warnings import ProverWarning, heeding

from .. import text
from ..console.journal import Journal, Whereabouts
from ..console.loop import Console
from ..dialects import QUERY
from ..files import read_source, state_folder
from ..render import terminal
from ..render.lines import Screen
from ..session.python_files import tactics_in
from ..session.workspace import Workspace
from ..shell import own_command
from ..syntax.lines import is_unfinished

_LAYOUTS = {True: "screen", False: "lines"}


def open_console(
    screen: Screen, file: Path | None, notation: str, full_screen: bool | None, python: tuple[Path, ...]
) -> int:
    console = Console(screen, Workspace(provided=tactics_in(python)))
    console.session.choose_notation(notation)
    if file is not None:
        console.run(read_source(file), quietly=True)
        console.session.saved = console.session.history[-1]
    return converse(console, file is None, full_screen)


def converse(console: Console, recover: bool, full_screen: bool | None) -> int:
    """Without `full_screen`, the last choice holds; and if there was none, a lesson takes the full screen."""
    if sys.stdin is None or not sys.stdin.isatty():
        _read_pipe(console)
        for error in () if console.whereabouts else console.session.unfinished():
            console.status = max(console.status, terminal.report(error, console.session.screen))
        return console.status
    from ..console import prompt

    console, typed = _with_journal(console, recover)
    if len(console.session.history) == 1 and not console.whereabouts:
        console.tell("Type help to begin, hint when you are stuck, and quit to leave.", "dim")
        console.tell(f"New to sequents? There is a course: {own_command()} tutorial", "dim")
    if console.session.dialect:
        console.tell("Ask the program with `?- GOAL.`, and type more for the next answer.", "dim")
    if typed:
        prompt.enter(console, typed)
    is_full = _remembered(bool(console.whereabouts)) if full_screen is None else _remember(full_screen)
    while not console.has_quit:
        if is_full and terminal.is_capable(sys.stdout):
            from ..screen.app import FullScreen

            FullScreen(console).run()
        else:
            prompt.interact(console)
        is_full = is_full if console.has_quit else _remember(not is_full)
    _leave(console)
    return 0


def _remembered(default: bool) -> bool:
    with suppress(OSError, ValueError):
        return (state_folder() / "console").read_text(encoding="utf-8").strip() == _LAYOUTS[True]
    return default


def _remember(is_full: bool) -> bool:
    with suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        (state_folder() / "console").write_text(_LAYOUTS[is_full], encoding="utf-8")
    return is_full


def _with_journal(console: Console, recover: bool) -> tuple[Console, str]:
    """A lesson is offered only its own work. The old journal goes once the new one holds what it held."""
    from ..console.recovery import offer

    def resume(whereabouts: Whereabouts) -> Console | None:
        from ..course.tutor import Tutor

        return Tutor.resumed(console.session.screen, whereabouts)

    lesson, typed = console.whereabouts and console.whereabouts.lesson, ""
    old = Journal.abandoned(lambda work: lesson in (None, work.whereabouts and work.whereabouts.lesson))
    if old and recover:
        with suppress(EOFError, KeyboardInterrupt):
            console, typed = offer(console, old, resume)
    elif old:
        console.tell("A console ended with unsaved work. Run prover with no file to get it back.", "dim")
    try:
        console.journal = Journal.new()
    except OSError as error:
        console.tell(f"No journal can be kept ({error.strerror}). Use `save`.", "warning")
    console.write_journal()
    if old and old.is_restored and console.journal:
        old.discard()
    elif old:
        old.file.close()
    return console, typed


def _leave(console: Console) -> None:
    if console.journal and not console.has_unsaved_work():
        console.journal.discard()
    elif console.journal:
        with suppress(OSError):  # the terminal may have been closed
            console.tell(f"Your work is not saved to a file. The next `{own_command()}` will offer it back.", "dim")


def _read_pipe(console: Console) -> None:
    """Line by line, so that another program can wait for each reply."""
    pending, number, has_warned = "", 1, False

    def warn_once(warning: ProverWarning) -> None:
        nonlocal has_warned
        if not has_warned:  # of the encoding, which is the same on every line
            console.report(warning)
        has_warned = True

    while sys.stdin is not None and not console.has_quit and (data := sys.stdin.buffer.readline(limits.FILE_BYTES)):
        if b"\0" in data:  # UTF-16, whose lines do not end where its bytes say
            data += sys.stdin.buffer.read(limits.FILE_BYTES)
        with heeding(warn_once):
            pending += text.decode("<stdin>", data, number + pending.count("\n"))
        if len(pending) >= limits.FILE_BYTES:
            raise InputError(f"a command is larger than the limit of {limits.FILE_BYTES // 2**20} MB")
        source, workspace = text.source("<stdin>", pending, number), console.session.workspace
        is_open = is_unfinished(source.whole(), workspace.calculus.notation, not workspace.has_tactic("derive"))
        if not is_open or QUERY.match(source.text):
            console.run(source, keep_going=True)
            pending, number = "", number + source.text.count("\n")
    console.run(text.source("<stdin>", pending, number), keep_going=True)
