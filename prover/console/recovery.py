"""Offering back the work of a console that was cut off."""

from __future__ import annotations

import time

from logics.errors import ProverError, counted, shortened

from .. import text
from ..files import state_folder, write_atomically
from ..render import terminal
from ..render.lines import plain
from .journal import Journal
from .loop import Console


def offer(console: Console, journal: Journal) -> str:
    """Returns what was typed if that was a command and not an answer."""
    commands, when = journal.commands(), time.strftime("%d %B at %H:%M", time.localtime(journal.path.stat().st_mtime))
    last = shortened(commands[-1].strip().rpartition("\n")[2].strip(), 50)
    terminal.write(
        plain(f"A console was cut off on {when}, after {counted(len(commands), 'command')}. The last: {last}")
    )
    answer = input("Restore that work? [Y/n] ").strip()
    script, restored = "".join(commands), len(console.session.history)
    if answer.lower() in ("", "y", "yes"):
        console.run(text.source("<journal>", script), quietly=True)
        if not console.status:
            terminal.write(plain(f"Restored {counted(len(console.session.history) - restored, 'command')}.", "success"))
            journal.discard()
            return ""
    path = state_folder() / f"recovered-{journal.path.stem}.prf"
    try:
        write_atomically(path, script)
        journal.discard()
        terminal.write(plain(f"It is kept in {path}", "dim"))
    except ProverError as error:
        terminal.report(error, console.session.screen)
    return "" if answer.lower() in ("", "y", "yes", "n", "no") else answer
