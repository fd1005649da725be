"""What has been declared by the time a rule is read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from .. import limits
from ..errors import InputError, Span
from ..kernel.schema import Judgement
from ..kernel.terms import Head, Term
from ..notation.operators import Notation, Token

CONTEXT_SORTS = ("context", "atoms")
Classes = Mapping[str, Mapping[str, tuple[str, ...]]]


class OnFormulas(Protocol):
    arity: int

    def __call__(self, *formulas: Term) -> Term: ...


def stem(name: str) -> str:
    return name.rstrip("0123456789₀₁₂₃₄₅₆₇₈₉'")


@dataclass(frozen=True)
class Declarations:
    notation: Notation
    sorts: Mapping[str, str]
    constants: Mapping[str, Head]
    judgements: tuple[Judgement, ...]
    classes: Classes
    titles: Mapping[str, str]
    function: Callable[[str], OnFormulas | None]
    format: int = 1  # of the file in hand

    def sort(self, name: str) -> str | None:
        """Δ1, Δ₂ and Δ' have the sort of Δ."""
        return None if name in self.constants else self.sorts.get(name) or self.sorts.get(stem(name))

    def tokens(self, span: Span) -> list[Token]:
        tokens = self.notation.tokens(span)
        if len(tokens) > limits.TACTIC_NESTING:
            raise InputError(f"a sequent of a rule has at most {limits.TACTIC_NESTING} symbols", span)
        return [token._replace(text="|-") if token.text == "⊢" else token for token in tokens]

    def require_format_2(self, what: str, span: Span) -> None:
        if self.format < 2:
            raise needs_format_2(what, span)


def needs_format_2(what: str, span: Span) -> InputError:
    return InputError(f"{what} needs format 2", span, ["Put the line `format 2` below the file's first line."])
