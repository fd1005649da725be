"""A script in an editor, of which a first part has been run. The text is the truth, and the session follows it."""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

from logics.errors import InputError, ProverError, Source, Span, StepError, counted

from ..render.lines import DEEPEST_INDENT
from ..session.core import Quit
from ..session.session import Session
from ..syntax.lines import Piece

NAME = "<script>"


class _Line(NamedTuple):
    """A command that has been run: the lines that it takes, and how long the history was after it."""

    start: int
    end: int
    depth: int


class Script:
    def __init__(self, session: Session) -> None:
        self.session, self.source = session, Source(NAME, "")
        self.done = [_Line(0, 0, len(session.history))]
        self.taken_back: list[tuple[str, int]] = []  # the text, and how much of it had been run

    @property
    def text(self) -> str:
        return self.source.text

    @property
    def checked(self) -> int:
        return min(self.done[-1].end, len(self.text))

    def follow(self, text: str, until: int) -> None:
        """Run the commands that end by `until`, as far as they have not been. The first fault is raised."""
        if text != self.text:
            self.taken_back = []
        self._follow(text, until)

    def _follow(self, text: str, until: int) -> None:
        def still_stands(line: _Line) -> bool:
            return line.end <= until and f"{text}\n".startswith(self.text[: line.end].removesuffix("\n") + "\n")

        self._keep(bisect_left(self.done, True, lo=1, key=lambda line: not still_stands(line)))
        self.source = Source(NAME, text)
        for piece in self.session.pieces(self.source, self.checked):
            if piece.span.end > until:
                break
            try:
                self.execute(piece)
            except ProverError as error:
                if error.span is None or error.span.source is not self.source:
                    error.notes[:0] = [f"That is at {error.span.place}."] if error.span else []
                    error.span = piece.span
                raise
            start, end = text.rfind("\n", 0, piece.span.start) + 1, text.find("\n", piece.span.end) + 1
            self.done.append(_Line(start, end or len(text), len(self.session.history)))

    def _keep(self, count: int) -> None:
        if count < len(self.done):
            depths = [line.depth for line in self.done]
            del self.done[count if depths == sorted(depths) else 1 :]  # an `undo` in the script has erased its past
            del self.session.history[self.done[-1].depth :]
            self.session.undone.clear()

    def execute(self, piece: Piece) -> None:
        try:
            self.session.execute(piece)
        except Quit:
            raise InputError("there is no need to quit: close the tab, and the work is kept", piece.span) from None

    def enter(self, piece: Piece) -> None:
        """A command from elsewhere. If it changes anything, it is written after those that have been run."""
        session, depth = self.session, len(self.session.history)
        command = session.parsed(piece.span) if piece.span.text.startswith(("undo", "redo")) else None
        if command and command.kind in ("undo", "redo"):
            count = int(float(command.parts[0].text)) if command.parts[0] else 1
            return self.undo(count, piece.span) if command.kind == "undo" else self.redo(count, piece.span)
        self.execute(piece)
        if len(session.history) > depth:
            lines = session.history[-1].script
            indent = min(lines[0].indent, DEEPEST_INDENT) if len(lines) == 1 else 0
            head, tail = self.text[: self.checked], self.text[self.checked :]
            head += "\n" * (head[-1:] not in ("", "\n"))
            new = f"{head}{'  ' * indent}{piece.span.text}\n"
            self.done.append(_Line(len(head), len(new), len(session.history)))
            self.source, self.taken_back = Source(NAME, new + tail), []
        return None

    @property
    def can_undo(self) -> bool:
        return self.done[-1].depth > self.done[0].depth

    def undo(self, count: int, span: Span | None = None) -> None:
        available = self.done[-1].depth - self.done[0].depth
        if count > available:
            raise StepError(f"{counted(available, 'command')} can be undone here", span)
        for _ in range(count):
            depth = self.done[-1].depth
            last = max(place for place, line in enumerate(self.done) if line.depth < depth) + 1
            start = self.done[last].start
            self.taken_back.append((self.text, self.checked))
            self._follow(self.text[:start] + self.text[self.checked :], start)

    def redo(self, count: int, span: Span | None = None) -> None:
        if count > len(self.taken_back):
            raise StepError(f"{counted(len(self.taken_back), 'command')} can be redone here", span)
        for _ in range(count):
            self._follow(*self.taken_back.pop())
