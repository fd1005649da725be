"""Truth in a finite resource-indexed model (Hodas and Miller, section 6).

A formula denotes the pairs of a resource and a world at which it holds. Their clauses are for ⊤, &, ⊸ and ⊃. Those for
Lolli's other goals keep every rule sound, since the sets of pairs that persist in later worlds form a quantale.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ..errors import listed
from ..kernel.terms import App, Term
from ..notation.formulas import show
from ..notation.operators import Notation
from .meaning import Member
from .portrait import aligned

Points = frozenset[tuple[int, int]]  # pairs of a resource and a world


class _Meaningless(Exception):
    """A quantifier, or a connective of another logic."""


class ResourceModel(NamedTuple):
    """Resources and worlds are numbers. Resource 0 is the unit, and a sequent is tested at world 0."""

    sums: Sequence[Sequence[int]]
    later: Sequence[Sequence[int]]  # for each world, those from it on, itself included
    atoms: Mapping[Term, Points]

    def is_lawful(self) -> bool:
        """A commutative monoid, a partial order, and atoms that stay true in later worlds."""
        sums, later = self.sums, self.later
        resources, worlds = range(len(sums)), range(len(later))
        return (
            bool(sums and later)
            and all(len(row) == len(sums) and all(r in resources for r in row) for row in sums)
            and all(sums[0][r] == r for r in resources)
            and all(sums[r][s] == sums[s][r] for r, s in product(resources, repeat=2))
            and all(sums[sums[r][s]][t] == sums[r][sums[s][t]] for r, s, t in product(resources, repeat=3))
            and all(w in later[w] and all(v in worlds for v in later[w]) for w in worlds)
            and all(set(later[v]) < set(later[w]) for w in worlds for v in later[w] if v != w)
            and all(
                isinstance(atom, App)
                and not atom.head.is_connective
                and all(r in resources and w in worlds and all((r, v) in points for v in later[w]) for r, w in points)
                for atom, points in self.atoms.items()
            )
        )

    def refutes(self, sequent: Sequence[Member]) -> bool:
        try:
            return self.is_lawful() and self._failure(sequent) is not None
        except _Meaningless:
            return False

    def _failure(self, sequent: Sequence[Member]) -> tuple[int, tuple[int, ...]] | None:
        """A resource at which the goal fails, and its parts, one at which each hypothesis holds."""
        goals = [member.formula for member in sequent if not member.on_left]
        if len(goals) != 1:
            return None
        truth = _Truth(self)
        parts: dict[int, tuple[int, ...]] = {0: ()}
        for formula, _, uses in (member for member in sequent if member.on_left):
            # A hypothesis that need not be used exactly once must cost nothing.
            costs = [r for r, w in sorted(truth.where(formula)) if w == 0 and (uses == "once" or r == 0)]
            parts = {self.sums[total][r]: (*earlier, r) for total, earlier in parts.items() for r in costs}
        return next((found for found in sorted(parts.items()) if (found[0], 0) not in truth.where(goals[0])), None)

    def describe(self, notation: Notation, sequent: Sequence[Member]) -> str:
        failure = self._failure(sequent)
        assert failure is not None
        resources, worlds = range(len(self.sums)), range(len(self.later))
        heading = f"it fails in a model with the resource{'s' * (len(resources) > 1)} {listed([*map(str, resources)])}"
        if worlds[1:]:
            order = [f"w{w} before w{v}" for w in worlds for v in self.later[w] if v != w]
            heading += f", at w0 of {len(worlds)} worlds" + f" ({', '.join(order)})" * bool(order)
        sums = [", ".join(f"{r} + {s} = {self.sums[r][s]}" for s in resources[r:]) for r in resources[1:]]

        def cell(points: Points, resource: int) -> str:
            return " ".join(f"w{w}" if worlds[1:] else "true" for w in worlds if (resource, w) in points) or "-"

        rows = [[show(atom, notation), *[cell(points, r) for r in resources]] for atom, points in self.atoms.items()]
        table = aligned([["atom", *[f"at {r}" for r in resources]], *sorted(rows)]) if rows else []
        hypotheses = [show(member.formula, notation) for member in sequent if member.on_left]
        held = [f"{name} holds at {r}" for name, r in zip(hypotheses, failure[1], strict=True)]
        moral = f"{listed(held)}, but " if held else ""
        moral += f"the goal fails at {'their sum, ' * (len(held) > 1)}{failure[0]}"
        sums = ["; ".join(sums)] if 1 < len(resources) < 5 else sums
        return "\n  ".join([f"{heading}:", *sums, *table, moral])


class _Truth:
    def __init__(self, model: ResourceModel) -> None:
        self.model, self.known = model, dict(model.atoms)
        self.everywhere = frozenset(product(range(len(model.sums)), range(len(model.later))))
        self.unit = frozenset((r, w) for r, w in self.everywhere if r == 0)

    def where(self, formula: Term) -> Points:
        if formula not in self.known:
            if not isinstance(formula, App):
                raise _Meaningless
            if not formula.head.is_connective:
                self.known[formula] = frozenset()
            elif formula.head.name == "$eq":
                self.known[formula] = self.unit if formula.args[0] == formula.args[1] else frozenset()
            else:
                self.known[formula] = self.compound(formula.head.name, [self.where(part) for part in formula.args])
        return self.known[formula]

    def compound(self, name: str, operands: list[Points]) -> Points:
        sums, later = self.model.sums, self.model.later
        match name, operands:
            case "$top", []:
                return self.everywhere
            case "$with", [a, b]:
                return a & b
            case "$lolli", [a, b]:
                return frozenset(
                    (r, w) for r, w in self.everywhere if all((sums[r][s], v) in b for s, v in a if v in later[w])
                )
            case "$imp", [a, b]:
                return self.compound("$lolli", [a & self.unit, b])
            case "$one", []:
                return self.unit
            case "$zero", []:
                return frozenset()
            case "$bang", [a]:
                return a & self.unit
            case "$plus", [a, b]:
                return a | b
            case "$tensor", [a, b]:
                return frozenset((sums[r][s], w) for r, w in a for s, v in b if v == w)
        raise _Meaningless
