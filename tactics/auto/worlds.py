"""The worlds from which an engine builds a countermodel."""

from __future__ import annotations

from collections.abc import Sequence

from logics.kernel.terms import Term
from logics.models.kripke import KripkeModel


class World:
    """A world as a search builds it."""

    __slots__ = ("atoms", "forced", "successors")

    def __init__(self, atoms: Sequence[Term], successors: list[World], forced: int = 0) -> None:
        self.atoms, self.successors, self.forced = atoms, successors, forced

    def model(self) -> KripkeModel:
        numbers = {self: 0}
        order = [self]
        for world in order:
            for successor in world.successors:
                if numbers.setdefault(successor, len(order)) == len(order):
                    order.append(successor)
        later = [sorted({numbers[other] for other in world.successors if other is not world}) for world in order]
        return KripkeModel([world.atoms for world in order], later)
