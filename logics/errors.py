"""Errors that are meant for a person, with their place in the text."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    text: str
    first_line: int = 1

    def whole(self) -> Span:
        return Span(self, 0, len(self.text))


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @staticmethod
    def of(text: str, name: str = "<text>") -> Span:
        return Source(name, text).whole()

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.first_line + self.source.text.count("\n", 0, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def place(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def to(self, other: Span) -> Span:
        return Span(self.source, self.start, other.end)

    def part(self, start: int, end: int) -> Span:
        """By offsets from the start of this span."""
        return Span(self.source, self.start + start, self.start + end)


class ProverError(Exception):
    """Anything that the prover refuses. `notes` are further lines of explanation."""

    status = 2

    def __init__(self, message: str, span: Span | None = None, notes: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.message, self.span, self.notes = message, span, list(notes)

    def __str__(self) -> str:
        return "\n  ".join([self.message, *self.notes])


class InputError(ProverError):
    """Input that cannot be read, parsed or typed."""


class StepError(ProverError):
    """A step that fails, or a proof that is not finished."""

    status = 1


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question that offers the nearest of the known names, or nothing if none is near."""
    from difflib import get_close_matches

    names = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower()[:100], names, n=1, cutoff=0.6)
    return f"; did you mean {names[nearest[0]]}?" if nearest else ""


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, width: int = 120) -> str:
    return text if len(text) <= width else f"{text[: width - 2]} …"
