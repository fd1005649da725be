"""Counting atoms. Each axiom of linear logic pairs an atom supplied with the same atom demanded."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from ..kernel.terms import App, Lam, Term
from ..kernel.types import FORMULA, split_arrow
from ..notation.formulas import show
from ..notation.operators import Notation
from .meaning import MEANING, Member, has_quantifier

_Counts = dict[object, tuple[float, float]]  # for each atom, the least and the greatest surplus on the left
_LARGEST = 3000  # subformulas; the count is a quick test, not worth more


class _Uncountable(Exception):
    """A ⊤ or a 0 may absorb anything, or an atom may be replaced by a formula."""


class Count(NamedTuple):
    """The model in which one atom weighs 1 and the others nothing. Under quantifiers it is all of one predicate."""

    atom: App
    by_predicate: bool
    is_surplus: bool

    def refutes(self, sequent: Sequence[Member]) -> bool:
        return unbalanced(sequent) == self

    def describe(self, notation: Notation) -> str:
        name = self.atom.head.name if self.by_predicate else show(self.atom, notation)
        more, less = ("supplied", "used") if self.is_surplus else ("needed", "supplied")
        return f"the atom {name} does not balance: it is {more} more often than it can be {less}"


def unbalanced(sequent: Sequence[Member]) -> Count | None:
    """The first atom that no proof could balance."""
    by_predicate = has_quantifier(member.formula for member in sequent)
    done: dict[tuple[Term, bool], _Counts] = {}
    examples: dict[object, App] = {}

    def count(formula: Term, left: bool) -> _Counts:
        if (formula, left) not in done:
            if len(done) > _LARGEST:
                raise _Uncountable
            done[formula, left] = counted(formula, left)
        return done[formula, left]

    def counted(formula: Term, left: bool) -> _Counts:
        if isinstance(formula, Lam):
            if split_arrow(formula.variable)[1] == FORMULA:
                raise _Uncountable
            return count(formula.body, left)
        name, parts = formula.head.name, formula.args
        if not formula.head.is_connective:
            key = formula.head if by_predicate else formula
            examples.setdefault(key, formula)
            return {key: (1, 1) if left else (-1, -1)}
        if name == ("$zero" if left else "$top"):
            raise _Uncountable
        if name in ("$with", "$plus"):
            return _either(count(parts[0], left), count(parts[1], left))
        if name == ("$bang" if left else "$whynot"):
            return _repeated(count(parts[0], left))
        if MEANING[name] == "implies":
            first = count(parts[0], not left)
            is_reusable = name in ("$imp", "$arrow") and not left
            return _both(_repeated(first) if is_reusable else first, count(parts[1], left))
        total: _Counts = {}
        for part in parts if name != "$eq" else ():
            total = _both(total, count(part, left != (name == "$dual")))
        return total

    total: _Counts = {}
    try:
        for formula, left, uses in sequent:
            counts = count(formula, left)
            total = _both(total, {"once": counts, "maybe": _either(counts, {}), "any": _repeated(counts)}[uses])
    except _Uncountable:
        return None
    faults = ((key, least > 0) for key, (least, most) in total.items() if least > 0 or most < 0)
    return next((Count(examples[key], by_predicate, is_surplus) for key, is_surplus in faults), None)


def _both(one: _Counts, other: _Counts) -> _Counts:
    total = dict(one)
    for key, (least, most) in other.items():
        total[key] = (one[key][0] + least, one[key][1] + most) if key in one else (least, most)
    return total


def _either(one: _Counts, other: _Counts) -> _Counts:
    pairs = {key: (one.get(key, (0, 0)), other.get(key, (0, 0))) for key in one | other}
    return {key: (min(a[0], b[0]), max(a[1], b[1])) for key, (a, b) in pairs.items()}


def _repeated(counts: _Counts) -> _Counts:
    return {key: (-inf if least < 0 else 0, inf if most > 0 else 0) for key, (least, most) in counts.items()}
