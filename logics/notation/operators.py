"""How a calculus writes its connectives, and the tokens that follow from that."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat, takewhile
from typing import NamedTuple

from ..errors import Span
from ..kernel.patterns import Connective
from ..kernel.terms import Head

# Binding strengths that are part of the language. Rule files give those of the infix connectives.
APPLICATION, POSTFIX, PREFIX, CONS, RELATION, REVERSED, BINDER = 100, 90, 80, 70, 60, 10, 0

NAME = r"[^\W\d](?:\w|'|[\u0300-\u034e\u0350-\u036f])*"  # U+034F is invisible
NOTATIONS = ("plain", "textbook")
LONG_ARROW = "⟶"  # a turnstile in some papers, and an implication in others
TURNSTILES = ("|-", "⊢", LONG_ARROW)
LAMBDAS = ("\\", "λ")
EMPTY_ZONES = (".", "·", "∅")


@dataclass(frozen=True)
class Operator:
    connective: Connective
    spellings: tuple[str, ...]  # the first is for ASCII output, the second for Unicode
    latex: str | None
    level: int
    associates: str = "none"
    unmixed: bool = False  # another connective of its level needs parentheses
    reversed: tuple[str, ...] = ()
    reads: str | None = None  # its word in English; connectives that share one are suggested for each other
    negated: tuple[str, ...] = ()  # spellings of a relation under ¬

    @property
    def name(self) -> str:
        return self.connective.name.removeprefix("$")

    @property
    def every_spelling(self) -> tuple[str, ...]:
        return self.spellings + self.reversed + self.negated

    @property
    def joins_terms(self) -> bool:
        """Such a one binds more tightly than a prefix: ~a = b is ~(a = b)."""
        return self.level >= RELATION and (self.connective.name == "$equals" or self.connective.name[0] != "$")

    @property
    def ascii(self) -> str:
        return self.spellings[0]

    @property
    def unicode(self) -> str:
        return self.spellings[:2][-1]


class Token(NamedTuple):
    kind: str  # name, number, symbol or end
    text: str
    span: Span


class Notation:
    """`foreign` are the spellings of other calculi, and `refuse` says why one of them will not do."""

    is_textbook = False  # it reads and prints as the books do

    def __init__(
        self,
        operators: Iterable[Operator],
        foreign: Iterable[str] = (),
        refuse: Callable[[str], str] = str,
        constants: Mapping[str, Head] | None = None,  # of the calculus's own; an operator with no $ writes one
    ) -> None:
        self.constants = constants or {}
        self.operators = {operator.connective.name: operator for operator in operators}
        self.opening: dict[str, Operator] = {}  # where a formula begins
        self.continuing: dict[str, Operator] = {}  # after one
        for operator in self.operators.values():
            opens = operator.connective.form in ("constant", "prefix", "binder")
            for spelling in operator.every_spelling:
                (self.opening if opens else self.continuing)[spelling] = operator
        self.foreign = frozenset(foreign) - self.opening.keys() - self.continuing.keys()
        self.refuse = refuse

    @cached_property
    def _lexer(self) -> re.Pattern[str]:
        spellings = {*self.opening, *self.continuing, *self.foreign, *TURNSTILES, "::", "->"}
        symbols = sorted((s for s in spellings if not re.fullmatch(rf"{NAME}|\d+", s)), key=len, reverse=True)
        # `o->p` and `o-o p` begin with the atom o.
        choices = [re.escape(symbol) + ("(?![>o])" if symbol == "o-" else "") for symbol in symbols]
        return re.compile(rf"\s+|%.*|(?P<symbol>{'|'.join(choices)}|λ)|(?P<name>{NAME})|(?P<number>\d+)|(?P<other>.)")

    def scan(self, span: Span) -> Iterator[Token]:
        """Lazily, so that a huge formula is refused without being read to its end. The last token repeats."""
        source, end = span.source, span.end
        for match in self._lexer.finditer(source.text, span.start, span.end):
            if kind := match.lastgroup:
                end = match.end()
                text = "⊢" if match[0] == LONG_ARROW else match[0]
                yield Token("symbol" if kind == "other" else kind, text, Span(source, match.start(), end))
        yield from repeat(Token("end", "", Span(source, end, end)))

    def tokens(self, span: Span) -> list[Token]:
        return list(takewhile(lambda token: token.kind != "end", self.scan(span)))

    @cached_property
    def textbook(self) -> Notation:
        notation = Notation(self.operators.values(), self.foreign, self.refuse, self.constants)
        notation.is_textbook = True
        return notation

    def without(self, connectives: Collection[str]) -> Notation:
        kept = [operator for key, operator in self.operators.items() if key not in connectives]
        foreign = [*self.foreign, *self.opening, *self.continuing]
        return Notation(kept, foreign, self.refuse, self.constants) if connectives else self

    def is_name(self, text: str) -> bool:
        """Whether `text` can be written as the name of a constant."""
        if text.isdecimal():
            return True
        reserved = text in self.opening or text in self.continuing or text.startswith(("λ", "_"))
        return not reserved and re.fullmatch(NAME, text) is not None
