"""The symbols of a TPTP problem, and what the language takes for granted about them.

The calculi have one sort. Forgetting sorts changes no verdict unless there is equality, which can count a sort's
elements. Then each sort becomes a predicate that guards its quantifiers.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from logics.calculus import Calculus
from logics.errors import Source, Span
from logics.kernel.terms import Const, Term, app, bound, const, lam
from logics.kernel.types import FORMULA, INDIVIDUAL, arrow

from .faults import TooLarge, Unsupported

MOST_DISTINCT = 200  # things that are unequal in pairs
THING, TRUTH = "$i", "$o"


class Symbol(NamedTuple):
    head: Const
    arguments: tuple[str, ...]  # sorts
    result: str


class Missing(Unsupported):
    """The calculus lacks a connective. Whoever knows the place adds it."""


class Signature:
    def __init__(self, calculus: Calculus, guarded: bool) -> None:
        self.calculus, self.guarded = calculus, guarded
        self.sorts = {THING: None}  # an ordered set
        self.symbols: dict[tuple[str, int, bool], Symbol] = {}  # by word, arity, and whether it is a predicate
        self.first: dict[str, Symbol] = {}
        self.typed: set[str] = set()  # the words that tff has declared or used, which have one type each
        self.values: dict[str, Term] = {}  # numbers and distinct objects
        self.has_equality = False
        self.quantified: set[str] = set()

    def add(self, word: str, arguments: tuple[str, ...], result: str) -> Symbol:
        """Each symbol gets a name of its own, which is none of the notation's words."""
        notation, is_predicate = self.calculus.notation, result == TRUTH
        name = f"'{word}'" if word in notation.opening or word in notation.continuing else word
        if word in self.first:
            name += f"/{len(arguments)}{'?' * is_predicate}"
        head = const(name, arrow(*[INDIVIDUAL] * len(arguments), FORMULA if is_predicate else INDIVIDUAL))
        symbol = self.symbols[word, len(arguments), is_predicate] = Symbol(head, arguments, result)
        self.first.setdefault(word, symbol)
        return symbol

    def value(self, spelling: str) -> Term:
        return self.values.setdefault(spelling, app(const(spelling, INDIVIDUAL)))

    def make(self, connective: str, *parts: Term) -> Term:
        make = self.calculus.kernel.connectives.get(connective)
        if make is None:
            raise Missing(self.calculus.notation.refuse(connective))
        return make(*parts)

    def joined(self, connective: str, parts: list[Term]) -> Term:
        """By halves, so that a long list is not a deep formula."""
        if len(parts) < 2:
            return parts[0] if parts else self.make("$true" if connective == "$and" else "$false")
        half = (len(parts) + 1) // 2
        return self.make(connective, self.joined(connective, parts[:half]), self.joined(connective, parts[half:]))

    def equation(self, left: Term, right: Term) -> Term:
        self.has_equality = True
        return self.make("$equals", left, right)

    def unequal(self, terms: list[Term]) -> list[Term]:
        return [self.make("$not", self.equation(*pair)) for pair in combinations(terms, 2)]

    def quantify(self, connective: str, name: str, sort: str, body: Term) -> Term:
        self.quantified.add(sort)
        if self.guarded:
            guard = _has_sort(app(bound(0, INDIVIDUAL)), sort)
            body = self.make("$implies" if connective == "$forall" else "$and", guard, body)
        return self.make(connective, lam(name, INDIVIDUAL, body))

    def needs_guards(self) -> bool:
        used = self.quantified | {symbol.result for symbol in self.symbols.values()} | {THING for _ in self.values}
        return self.has_equality and len(used - {TRUTH}) > 1

    def axioms(self, source: Source) -> list[Term]:
        """Without equality nothing can tell whether two things are one, so none are needed."""
        if not self.has_equality:
            return []
        if len(self.values) > MOST_DISTINCT:
            message = f"a problem with equality may have {MOST_DISTINCT} numbers and distinct objects"
            raise TooLarge(f"{message}, and this one has {len(self.values):,}", Span(source, 0, 0))
        return self.unequal(list(self.values.values())) + (self.sort_axioms() if self.guarded else [])

    def sort_axioms(self) -> list[Term]:
        """No sort is empty, and each function takes its sorts to its sort."""
        functions = [symbol for symbol in self.symbols.values() if symbol.result != TRUTH]
        named = {symbol.result for symbol in functions if not symbol.arguments}
        axioms = [_has_sort(value, THING) for value in self.values.values()]
        for sort in self.sorts:
            if sort not in named:
                axioms.append(self.make("$exists", lam("X", INDIVIDUAL, _has_sort(app(bound(0, INDIVIDUAL)), sort))))
        for head, arguments, result in functions:
            variables = [app(bound(index, INDIVIDUAL)) for index in reversed(range(len(arguments)))]
            axiom = _has_sort(app(head, tuple(variables)), result)
            for sort in reversed(arguments):
                axiom = self.quantify("$forall", "X", sort, axiom)
            axioms.append(axiom)
        return axioms


def _has_sort(term: Term, sort: str) -> Term:
    return app(const(f"is:{sort}", arrow(INDIVIDUAL, FORMULA)), (term,))  # no word has a colon outside quotes
