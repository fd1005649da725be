"""The worlds that a search in S4 has finished. They make one Kripke model, in which every literal is evaluated.

A set of worlds is an integer with a bit for each.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from logics.kernel.terms import is_atom
from logics.models.kripke import KripkeModel

from .literals import ALL, ATOM, EITHER, NECESSARY, Literals


def _members(worlds: int) -> list[int]:
    return [world for world, digit in enumerate(bin(worlds)[:1:-1]) if digit == "1"]


class Worlds:
    def __init__(self, literals: Literals) -> None:
        self.literals = literals
        self.atoms: list[set[int]] = []  # the atoms on the left that are true at each world
        self.sees: list[int] = []  # reflexive and transitive
        self.truth = [0] * len(literals.kind)  # the worlds where each literal is true
        self.positive = {n for n, (on_left, _) in literals.signed.items() if on_left and literals.kind[n] == ATOM}

    def add(self, cluster: Sequence[Collection[int]], exits: Iterable[int]) -> None:
        """Worlds that see one another and the exits. Each is given by some literals, among them its true atoms."""
        first, truth, literals = len(self.atoms), self.truth, self.literals
        seen = new = ((1 << len(cluster)) - 1) << first
        for world in exits:
            seen |= self.sees[world]
        self.sees += [seen] * len(cluster)
        for world, held in enumerate(cluster, first):
            self.atoms.append(self.positive.intersection(held))
            for atom in self.atoms[-1]:
                truth[atom] |= 1 << world
        for literal, (kind, parts) in enumerate(zip(literals.kind, literals.parts, strict=True)):
            if kind == ALL:
                where = new
                for part in parts:
                    where &= truth[part]
            elif kind == EITHER:
                where = truth[parts[0]] | truth[parts[1]] if parts else 0
            elif kind == ATOM:
                other = literals.opposite[literal]
                where = 0 if literal in self.positive else new & ~truth[other] if other in self.positive else new
            elif kind == NECESSARY:
                where = new if truth[parts[0]] & seen == seen else 0
            else:
                where = new if truth[parts[0]] & seen else 0
            truth[literal] |= where

    def where(self, literals: Iterable[int]) -> int:
        worlds = (1 << len(self.atoms)) - 1
        for literal in literals:
            worlds &= self.truth[literal]
        return worlds

    def best(self, worlds: int, exits: Sequence[int] = ()) -> int:
        """The one that adds least to what the exits see."""
        seen = 0
        for world in exits:
            seen |= self.sees[world]
        return min(_members(worlds & seen or worlds), key=lambda world: self.sees[world].bit_count())

    def model(self, goal: int) -> KripkeModel:
        """One whose root makes the literal true. A world lists just enough successors for the rest to follow."""
        root = self.best(self.truth[goal])
        order = [root, *[world for world in reversed(_members(self.sees[root])) if world != root]]
        numbers, successors = {world: number for number, world in enumerate(order)}, []
        for world in order:
            listed, rest = [], self.sees[world] ^ 1 << world
            while rest:
                listed.append(numbers[other := rest.bit_length() - 1])
                rest &= ~(1 << other if self.sees[other] == self.sees[world] else self.sees[other])
            successors.append(sorted(listed))
        formulas = [[self.literals.signed[atom][1] for atom in sorted(self.atoms[world])] for world in order]
        return KripkeModel([[formula for formula in true if is_atom(formula)] for true in formulas], successors)
