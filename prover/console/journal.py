"""Each console writes what stands of its work to a file of its own, which it locks while it runs.

A journal that is there and not locked belongs to a console that was cut off, or was left with unsaved work.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

from ..files import state_folder
from ..session.core import Record
from ..session.saving import script_text
from ..session.session import Session


def _lock(file: IO[str]) -> None:
    """Raises OSError if another console has the file. The lock ends with the process, however that ends."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


class Whereabouts(NamedTuple):
    lesson: str
    page: int


class Work(NamedTuple):
    setting: str  # what the page of a lesson had set up
    commands: list[str]
    whereabouts: Whereabouts | None


class Journal:
    """A line says how many commands to keep, and gives the text of one more; or it names the page of a lesson."""

    def __init__(self, path: Path, mode: str) -> None:
        self.path, self.file = path, path.open(mode, encoding="utf-8", errors="replace")
        self.written: list[Record] = []
        self.whereabouts: Whereabouts | None = None
        self.is_restored = False
        try:
            _lock(self.file)
        except OSError:
            self.file.close()
            raise

    @staticmethod
    def new() -> Journal:
        folder = state_folder() / "journals"
        folder.mkdir(parents=True, exist_ok=True)
        return Journal(folder / f"{time.time_ns()}-{os.getpid()}.jsonl", "x")

    @staticmethod
    def abandoned(is_wanted: Callable[[Work], bool]) -> Journal | None:
        """The newest that has any work in it."""
        for path in sorted((state_folder() / "journals").glob("*.jsonl"), reverse=True):
            with suppress(OSError):
                journal = Journal(path, "r+")
                work = journal.contents()
                if work.commands and is_wanted(work):
                    return journal
                # An empty one may be a console's that has made it and not yet locked it.
                if not work.commands and time.time() - path.stat().st_mtime > 10:
                    journal.discard()
                journal.file.close()
        return None

    def follow(self, session: Session, whereabouts: Whereabouts | None) -> None:
        history, kept = session.history, min(len(self.written), len(session.history))
        while kept and self.written[kept - 1] is not history[kept - 1]:
            kept -= 1
        lines: list[object] = [[kept]] if kept < len(self.written) else []
        if whereabouts and whereabouts != self.whereabouts:
            lines.append(whereabouts._asdict())
        self.whereabouts = whereabouts
        del self.written[kept:]
        for record in history[kept:]:
            lines.append([len(self.written), script_text(session, list(record.script), None)])
            self.written.append(record)
        self.file.write("".join(json.dumps(line) + "\n" for line in lines))
        self.file.flush()

    def contents(self) -> Work:
        texts: list[str] = []
        whereabouts = None
        self.file.seek(0)
        for line in self.file:
            with suppress(ValueError, TypeError):  # the last line may have been cut short
                if isinstance(entry := json.loads(line), dict):
                    whereabouts = Whereabouts(str(entry.get("lesson")), int(entry.get("page", 0)))
                else:
                    kept, *text = entry
                    texts[kept:] = map(str, text)
        setting, commands = (texts[:1], texts[1:]) if whereabouts else ([], texts)
        return Work("".join(setting), [command for command in commands if command], whereabouts)

    def discard(self) -> None:
        with suppress(OSError):
            if sys.platform == "win32":  # which removes no open file
                self.file.close()
            self.path.unlink()
            self.file.close()
