"""A problem file as a list of strings. For speed, a place in the text is worked out only for an error."""

from __future__ import annotations

import re
from itertools import islice

from logics.calculus import Calculus
from logics.errors import InputError, Source, Span, shortened
from logics.notation.parser import too_deep

from .faults import IllFormed, TooLarge

MOST_ARGUMENTS = 1000


def token_pattern(token: str, flags: int = 0) -> re.Pattern[str]:
    """Its one group is empty for a comment. One that is never closed is a token, so that it is scanned once."""
    return re.compile(
        rf"\s*+(?:([(),]|{token}|/\*(?![\s\S]*?\*/)[\s\S]*|/(?!\*)|[^\s%/])|%.*|/\*[\s\S]*?\*/|\Z)", flags
    )


class Tokens:
    """The last token is the empty string."""

    def __init__(self, source: Source, calculus: Calculus, pattern: re.Pattern[str], note: str) -> None:
        self.source, self.calculus, self.pattern, self.note = source, calculus, pattern, note
        self.tokens: list[str] = [*filter(None, pattern.findall(source.text)), ""]
        self.place = 0

    def span(self, place: int | None = None) -> Span:
        found = (match for match in self.pattern.finditer(self.source.text) if match[1])
        match = next(islice(found, self.place if place is None else place, None), None)
        return Span(self.source, *(match.span(1) if match else [len(self.source.text.rstrip())] * 2))

    def unexpected(self, wanted: str) -> InputError:
        token = self.tokens[self.place]
        found = "a comment that is never closed" if token.startswith("/*") else shortened(token, 40) or "the end"
        return IllFormed(f"{wanted} is expected here, not {found}", self.span(), [self.note])

    def too_deep(self) -> TooLarge:
        error = too_deep(self.span())
        return TooLarge(error.message, error.span)

    def check_arity(self, count: int) -> None:
        if count > MOST_ARGUMENTS:
            raise TooLarge(f"a symbol may have {MOST_ARGUMENTS:,} arguments", self.span())

    def accept(self, token: str) -> bool:
        found = self.tokens[self.place] == token
        self.place += found
        return found

    def expect(self, token: str) -> None:
        if self.tokens[self.place] != token:
            raise self.unexpected(token)
        self.place += 1

    def word(self, what: str, pattern: re.Pattern[str]) -> str:
        if not pattern.fullmatch(self.tokens[self.place]):
            raise self.unexpected(what)
        self.place += 1
        return self.tokens[self.place - 1]
