"""Offering back the work of a console that ended without saving it."""

from __future__ import annotations

import time
from collections.abc import Callable

from logics.errors import ProverError, counted, shortened

from .. import text
from ..files import state_folder, write_atomically
from .journal import Journal, Whereabouts
from .loop import Console

_YES, _NO = ("", "y", "yes"), ("n", "no")


def offer(console: Console, journal: Journal, resume: Callable[[Whereabouts], Console | None]) -> tuple[Console, str]:
    """The console to go on with, and what was typed if that was a command and not an answer."""
    setting, commands, whereabouts = journal.contents()
    when = time.strftime("%d %B at %H:%M", time.localtime(journal.path.stat().st_mtime))
    script = text.source("<journal>", "".join(commands))
    count = counted(sum(1 for _ in console.session.pieces(script)), "command")
    last = shortened(commands[-1].strip().rpartition("\n")[2].strip(), 50)
    where = f" in the lesson {whereabouts.lesson}" if whereabouts else ""
    print(f"A console ended{where} on {when} with unsaved work,\nafter {count}. The last: {last}")
    answer = input("Restore that work? [Y/n] ").strip()
    if answer.lower() in _YES:
        tutor = resume(whereabouts) if whereabouts else None
        console = tutor or console
        console.run(script if tutor else text.source("<journal>", setting + script.text), quietly=True)
        if not console.status:
            console.tell(f"Restored {count}.", "success")
            journal.is_restored = True
            return console, ""
    path = state_folder() / f"recovered-{journal.path.stem}.prf"
    try:
        write_atomically(path, setting + script.text)
        journal.discard()
        print(f"It is kept in {path}")
    except ProverError as error:
        console.report(error)
    return console, "" if answer.lower() in _YES + _NO else answer
