"""Proofs built from the axioms down. Each has just the hypotheses it uses, so that it can be shared."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from logics.kernel.proof import Proof
from logics.kernel.terms import Term

from ...effort import effort
from .saturation import Graph
from .saturation import Proof as Fact

Formulas = tuple[Term, ...]


class Piece(NamedTuple):
    """`shared` are the hypotheses that stand once for any number of uses; the others are linear."""

    proof: Proof
    hypotheses: Formulas
    goal: Term
    shared: frozenset[Term] = frozenset()


def without(formulas: Formulas, *removed: Term) -> Formulas:
    for formula in removed:
        place = formulas.index(formula)
        formulas = formulas[:place] + formulas[place + 1 :]
    return formulas


class Builder(ABC):
    """For the calculi whose goals are `hypotheses ⊢ formula`."""

    def __init__(self, graph: Graph) -> None:
        self.terms: list[Any] = graph.terms
        self.kinds, self.parts = graph.kinds, graph.parts
        self.done: dict[object, Piece] = {}
        self.effort, self.count = effort(), 0

    @abstractmethod
    def introduced(self, proof: Fact) -> Piece: ...

    def right(self, proof: Fact) -> Piece:
        if proof not in self.done:
            self.done[proof] = self.introduced(proof)
        return self.done[proof]

    def step(self, rule: str, principal: Term | None, *premises: Piece) -> Proof:
        self.count += 1
        if not self.count % 256:
            self.effort.check_time()
        return Proof(rule, (principal,) if principal else (), tuple([premise.proof for premise in premises]))
