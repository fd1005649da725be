"""A calculus as people and tactics see it: the kernel's rules, with names, notation and advice."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from .case import Case
from .errors import Span
from .kernel.schema import Judgement, Rules
from .kernel.terms import Term
from .notation.operators import Notation


@dataclass(frozen=True, eq=False)
class Rule:
    name: str
    label: str
    cases: tuple[Case, ...]
    figures: tuple[Figure, ...]
    aliases: tuple[str, ...] = ()
    invertible: bool = False
    admissible: bool = False  # whatever has a proof has one without it, so search may leave it out
    advice: str = ""
    eager: bool = False  # `invert` applies it: it is invertible, or was before a later file changed the rules
    format: int = 1  # of the file where it stands


@dataclass(frozen=True)
class Figure:
    """One schema as the file writes it."""

    premises: tuple[Span, ...]
    conclusion: Span
    conditions: tuple[Span, ...]
    terms: tuple[Span, ...] = ()  # what it builds; the kernel knows nothing of them


@dataclass(frozen=True, eq=False)
class Calculus:
    name: str  # never that of a built-in calculus, unless it is one
    title: str
    about: str
    rules: Mapping[str, Rule]
    kernel: Rules
    start: Case  # from the first goal to the statement
    notation: Notation
    judgements: tuple[Judgement, ...]
    definitions: tuple[tuple[Span, Span], ...]  # of connectives by others
    conversions: tuple[Span, ...]  # the lines on how its proof terms are normalised
    functions: Mapping[str, Callable[..., Term]]  # that its files define
    titles: Mapping[str, str]  # of zones and formula classes
    traits: Mapping[str, frozenset[str]]  # contracting, lenient (now or once contracting), placeholders → zones
    settings: Mapping[str, str]  # family, frames, proofs and search; only a built-in calculus has them
    file: str | None  # where a user's calculus was read from
    sources: tuple[str, ...]  # the text of each user's file that it was read from, its own last

    @cached_property
    def has_outputs(self) -> bool:
        return any(judgement.inputs < len(judgement.zones) for judgement in self.judgements)

    @property
    def statement(self) -> Judgement:
        return self.start.judgement

    @cached_property
    def _twin(self) -> Calculus:
        """The same in the other notation."""
        twin = replace(self, notation=self.notation.textbook)
        vars(twin)["_twin"] = self
        return twin

    def written(self, notation: str) -> Calculus:
        return self if self.notation.is_textbook == (notation == "textbook") else self._twin

    def rule(self, name: str) -> Rule | None:
        return self.rules.get(name) or next((rule for rule in self.rules.values() if name in rule.aliases), None)


def turnstile(judgement: Judgement) -> int:
    """How many zones stand to the left of the turnstile."""
    return next((place for place, symbols in enumerate(judgement.separators) if "|-" in symbols), 0)


def focus_zone(judgement: Judgement) -> int | None:
    """The stoup: a single formula on the left, in a judgement that has square brackets."""
    return next((place for place, symbols in enumerate(judgement.separators) if "[" in symbols), None)
