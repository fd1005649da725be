"""Finding the files that a TPTP problem includes. They lie in its own folder or in $TPTP, once links are followed."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from logics import limits
from logics.errors import InputError, Source, Span, shortened

from ..files import read_source
from .faults import TooLarge

MOST_INCLUDES = 1000


class Includes:
    def __init__(self, problem: Source) -> None:
        self.roots = [Path(problem.name).parent, *([Path(root)] if (root := os.environ.get("TPTP")) else [])]
        self.room, self.count = limits.FILE_BYTES - len(problem.text), 0

    def find(self, name: str, including: Source, place: Callable[[], Span]) -> Path:
        """A path that leads outside is not looked at, so the error does not tell whether there is such a file."""
        self.count += 1
        if self.count > MOST_INCLUDES:
            raise TooLarge(f"a problem may have {MOST_INCLUDES:,} includes", place())
        roots = [os.path.realpath(root) for root in self.roots]
        paths = [folder / name for folder in (Path(including.name).parent, *self.roots)]
        inside = [path for path in paths if any(map(Path(os.path.realpath(path)).is_relative_to, roots))]
        if not inside:
            raise InputError(f"cannot include {shortened(name)}: it is outside the problem's folder and $TPTP", place())
        for path in inside:
            if os.path.isfile(path):
                return path
        where = f"$TPTP is {self.roots[1]}" if self.roots[1:] else "$TPTP is not set"
        note = f"An included file must lie in the problem's folder or in $TPTP. {where}."
        raise InputError(f"cannot include {shortened(name)}: there is no such file", place(), [note])

    def read(self, path: Path, place: Callable[[], Span]) -> Source:
        self.room -= os.path.getsize(path)
        if self.room < 0:
            message = f"with its includes, the problem is larger than the limit of {limits.FILE_BYTES // 2**20} MB"
            raise TooLarge(message, place())
        try:
            return read_source(path)
        except InputError as error:
            error.span = error.span or place()
            raise
