"""The worlds from which an engine builds a countermodel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from logics.kernel.terms import Term
from logics.models.kripke import KripkeModel


@dataclass(slots=True, eq=False)
class World:
    atoms: Sequence[Term]
    successors: list[World]
    forced: int = 0  # in a saturation: a bit for each formula that holds here

    def model(self) -> KripkeModel:
        numbers = {self: 0}
        order = [self]
        for world in order:
            for successor in world.successors:
                if numbers.setdefault(successor, len(order)) == len(order):
                    order.append(successor)
        later = [sorted({numbers[other] for other in world.successors if other is not world}) for world in order]
        return KripkeModel([world.atoms for world in order], later)
