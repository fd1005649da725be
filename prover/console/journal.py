"""Each console writes what stands of its work to a file of its own, which it locks and, on leaving, removes.

A journal that is there and not locked belongs to a console that was cut off.
"""

from __future__ import annotations

import json
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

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


class Journal:
    """A line says how many commands to keep, and gives the text of one more."""

    def __init__(self, path: Path, mode: str) -> None:
        self.path, self.file = path, path.open(mode, encoding="utf-8", errors="replace")
        self.written: list[Record] = []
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
    def abandoned() -> Journal | None:
        """The newest that has any work in it."""
        for path in sorted((state_folder() / "journals").glob("*.jsonl"), reverse=True):
            with suppress(OSError):
                journal = Journal(path, "r+")
                if journal.commands():
                    return journal
                # An empty one may be a console's that has made it and not yet locked it.
                if time.time() - path.stat().st_mtime > 10:
                    journal.discard()
                journal.file.close()
        return None

    def follow(self, session: Session) -> None:
        history, kept = session.history, min(len(self.written), len(session.history))
        while kept and self.written[kept - 1] is not history[kept - 1]:
            kept -= 1
        lines = [[kept]] * (kept < len(self.written))
        del self.written[kept:]
        for record in history[kept:]:
            lines.append([len(self.written), script_text(session, list(record.script), None)])  # type: ignore[list-item]
            self.written.append(record)
        self.file.write("".join(json.dumps(line) + "\n" for line in lines))
        self.file.flush()

    def commands(self) -> list[str]:
        commands: list[str] = []
        self.file.seek(0)
        for line in self.file:
            with suppress(ValueError, TypeError):  # the last line may have been cut short
                kept, *text = json.loads(line)
                commands[kept:] = map(str, text)
        return [command for command in commands if command]

    def discard(self) -> None:
        with suppress(OSError):
            if sys.platform == "win32":  # which removes no open file
                self.file.close()
            self.path.unlink()
            self.file.close()
