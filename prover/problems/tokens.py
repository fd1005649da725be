"""A problem file as a list of strings. Places in the text are worked out only for an error, which keeps reading fast."""

from __future__ import annotations

import re
from itertools import islice

from logics.calculus import Calculus
from logics.errors import InputError, Source, Span, shortened


class Tokens:
    """`pattern` has one group, which is empty for a comment. The last token is the empty string."""

    def __init__(self, source: Source, calculus: Calculus, pattern: re.Pattern[str], note: str) -> None:
        self.source, self.calculus, self.pattern, self.note = source, calculus, pattern, note
        self.tokens: list[str] = [*filter(None, pattern.findall(source.text)), ""]
        self.place = 0

    def span(self, place: int | None = None) -> Span:
        found = (match for match in self.pattern.finditer(self.source.text) if match[1])
        match = next(islice(found, self.place if place is None else place, None), None)
        return Span(self.source, *(match.span() if match else [len(self.source.text.rstrip())] * 2))

    def unexpected(self, wanted: str) -> InputError:
        token = self.tokens[self.place]
        found = "a comment that is never closed" if token.startswith("/*") else shortened(token, 40) or "the end"
        return InputError(f"{wanted} is expected here, not {found}", self.span(), [self.note])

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
