"""A session that only reads, and that sees a file as the editor holds it."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from logics.errors import InputError, ProverError, Source, Span
from logics.warnings import heeding

from ..files import Files
from ..session.session import Session
from ..syntax.lines import Piece
from ..syntax.parse import Node

WRITING = ("save", "export")


@dataclass(frozen=True)
class EditorFiles(Files):
    unsaved: Callable[[str], str | None] = lambda _: None  # by real path, the text of a file that is open
    seen: dict[Path, str | None] = field(default_factory=dict)  # what each read gave; None if it failed

    def read_own(self, path: Path, span: Span | None = None) -> Source:
        self.seen[path] = None
        held = None if "\0" in str(path) else self.unsaved(os.path.realpath(path))
        source = super().read_own(path, span) if held is None else Source(str(path), held)
        self.seen[path] = source.text
        return source

    def write(self, name: str, data: str | bytes, span: Span) -> None:
        raise InputError("the language server writes no file", span)

    def have_changed(self, seen: dict[Path, str | None]) -> bool:
        now = replace(self, seen={})
        for path in seen:
            with suppress(ProverError), heeding(lambda _: None):
                now.read_own(path)
        return now.seen != seen


class _Writes(Exception):
    pass


class ReadingSession(Session):
    """It passes over `save` and `export`, in the files that it loads too."""

    def parsed(self, span: Span) -> Node:
        command = super().parsed(span)
        if command.kind in WRITING:
            raise _Writes
        return command

    def command_of(self, piece: Piece) -> Node:
        return super().parsed(piece.clauses[0] if piece.clauses else piece.span)

    def execute(self, piece: Piece) -> None:
        with suppress(_Writes):
            super().execute(piece)

    def nested(self, source: Source, loading: tuple[Source, ...]) -> Session:
        inner = ReadingSession(self.listen, self.screen, self.files, self.workspace)
        inner.loading, inner.deadline, inner.progress = loading, self.deadline, self.progress
        inner.run(source)
        return inner
