"""Small resource-indexed countermodels for Lolli without quantifiers.

Each frame, a monoid with an order of worlds, is tried with thousands of random valuations at once: the truth of a
formula at a resource and a world is an integer with one bit, a lane, for each valuation.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations_with_replacement, product
from math import isqrt
from random import Random
from typing import NamedTuple

from logics.kernel.terms import App, Term
from logics.models.meaning import Member, has_quantifier
from logics.models.resources import ResourceModel

from ...refutation import members_of, refute_by
from ...state.goals import View

_LANES = 6144
_ALL = (1 << _LANES) - 1
_WORK = 80_000  # operations on lanes, for all frames together
_MOST_SUBFORMULAS = 300
# The commutative monoids of 2 to 4 elements, up to isomorphism. Each is its sums 1+1, 1+2, …, 2+2, 2+3, ….
_MONOIDS = (
    "0 1 022 222 112 212 201 221220 023223 211220 032010 230012 032232 222222 233333 133333 221223 133233 "
    "223233 111223 213233 203133 211222 211223 232232 231123 "
)
_ORDERS = (((0,),), ((0, 1), (1,)), ((0, 1, 2), (1,), (2,)), ((0, 1, 2), (1, 2), (2,)))

_Lanes = list[list[int]]  # by world, then by resource


class Frame(NamedTuple):
    sums: Sequence[Sequence[int]]
    later: Sequence[Sequence[int]]


def refute_by_resources(view: View) -> None:
    """Raises `Refuted` if a fixed amount of work finds a model."""
    if view.state.calculus.settings.get("family") == "lolli":
        refute_by(resource_model(members_of(view)), view)


def resource_model(sequent: Sequence[Member]) -> ResourceModel | None:
    formulas = [member.formula for member in sequent]
    if has_quantifier(formulas) or not (subformulas := _subformulas(formulas)):
        return None
    work = 0
    for frame in frames():
        work += (len(subformulas) + len(sequent)) * len(frame.later) * len(frame.sums) ** 2
        if work > _WORK:
            break
        if model := _Trial(frame, subformulas).countermodel(sequent):
            return model
    return None


def _subformulas(formulas: list[Term]) -> list[App]:
    """Each after its parts; none if they are too many."""
    done: dict[App, None] = {}
    pending = formulas[::-1]
    while pending:
        formula = pending[-1]
        if not isinstance(formula, App) or max(len(done), len(pending)) > _MOST_SUBFORMULAS:
            return []
        if missing := [part for part in _parts(formula) if part not in done]:
            pending += missing
        else:
            done[formula] = None
            pending.pop()
    return list(done)


def _parts(formula: App) -> tuple[Term, ...]:
    return formula.args if formula.head.is_connective and formula.head.name != "$eq" else ()


@cache
def frames() -> list[Frame]:
    """The smallest first. Monoids of five or six only count, and past their last number go back to an earlier one."""
    monoids = [_monoid(digits) for digits in ["", *_MONOIDS.split()]]
    found = [Frame(sums, later) for sums in monoids for later in _ORDERS if len(sums) * len(later) <= 9]
    for size in (5, 6):
        for again in range(size):
            numbers = [*range(again), *[*range(again, size)] * 2 * size]
            found.append(Frame([numbers[r : r + size] for r in range(size)], _ORDERS[0]))
    return sorted(found, key=lambda frame: (len(frame.sums) * len(frame.later), len(frame.later)))


def _monoid(digits: str) -> list[list[int]]:
    size = isqrt(2 * len(digits)) + 1
    sums = [[r + s for s in range(size)] for r in range(size)]
    for (r, s), digit in zip(combinations_with_replacement(range(1, size), 2), digits, strict=True):
        sums[r][s] = sums[s][r] = int(digit)
    return sums


@cache
def _coin(number: int) -> int:
    """Lanes that are true with the odds 1/4, 1/2 and 3/4, a third of them each. A verdict is the same on every run."""
    random, third = Random(number), _LANES // 3
    a, b, c, d, e = (random.getrandbits(third) for _ in range(5))
    return a & b | c << third | (d | e) << 2 * third


class _Trial:
    def __init__(self, frame: Frame, subformulas: list[App]) -> None:
        self.sums, self.later = frame
        self.resources, self.worlds = range(len(frame.sums)), range(len(frame.later))
        self.atoms: list[Term] = []
        self.truth: dict[Term, _Lanes] = {}
        for formula in subformulas:
            self.truth[formula] = self.compound(formula) if formula.head.is_connective else self.atom(formula)

    def atom(self, formula: Term) -> _Lanes:
        size = len(self.resources)
        first = len(self.atoms) * len(self.worlds) * size
        self.atoms.append(formula)
        return self.persistent([[_coin(first + w * size + r) for r in self.resources] for w in self.worlds])

    def persistent(self, lanes: _Lanes) -> _Lanes:
        """What holds from a world on. Later worlds have greater numbers."""
        for w, worlds in enumerate(self.later):
            for v in worlds[1:]:
                lanes[w] = [here & there for here, there in zip(lanes[w], lanes[v], strict=True)]
        return lanes

    def compound(self, formula: App) -> _Lanes:
        name, operands = formula.head.name, [self.truth[part] for part in _parts(formula)]
        if name == "$eq":
            name = "$one" if formula.args[0] == formula.args[1] else "$zero"
        rows = [self.row(name, [operand[w] for operand in operands]) for w in self.worlds]
        return self.persistent(rows) if name in ("$lolli", "$imp") else rows

    def row(self, name: str, operands: list[list[int]]) -> list[int]:
        """The connective within one world."""
        row = [0] * len(self.resources)
        match name, operands:
            case "$top", []:
                return [_ALL] * len(row)
            case "$one", []:
                row[0] = _ALL
            case "$bang", [a]:
                row[0] = a[0]
            case "$with", [a, b]:
                return [a[r] & b[r] for r in self.resources]
            case "$plus", [a, b]:
                return [a[r] | b[r] for r in self.resources]
            case "$tensor", [a, b]:
                for r, s in product(self.resources, repeat=2):
                    row[self.sums[r][s]] |= a[r] & b[s]
            case "$imp", [a, b]:
                return [(_ALL ^ a[0]) | lanes for lanes in b]
            case "$lolli", [a, b]:
                row = [_ALL] * len(row)
                for lanes, sums in zip(a, self.sums, strict=True):
                    false = _ALL ^ lanes
                    row = [row[r] & (false | b[total]) for r, total in enumerate(sums)]
        return row

    def countermodel(self, sequent: Sequence[Member]) -> ResourceModel | None:
        supplied, goal = self.row("$one", []), self.row("$top", [])
        for formula, on_left, uses in sequent:
            row = self.truth[formula][0]
            if on_left:
                supplied = self.row("$tensor", [supplied, row if uses == "once" else self.row("$bang", [row])])
            else:
                goal = row
        failing = 0
        for r in self.resources:
            failing |= supplied[r] & (_ALL ^ goal[r])
        if not failing:
            return None
        points = list(product(self.resources, self.worlds))
        for atom, (r, w) in product(self.atoms, points):  # a valuation with few truths is easier to read
            failing = failing & ~self.truth[atom][w][r] or failing
        atoms = {atom: frozenset((r, w) for r, w in points if self.truth[atom][w][r] & failing) for atom in self.atoms}
        return ResourceModel(self.sums, self.later, atoms)
