"""Derivations built from the axioms down. Each has just the hypotheses it uses, so that it can be shared."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from logics.calculus import Calculus
from logics.kernel.check import Derivation
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term

from ...effort import effort
from .saturation import Graph, Proof

Formulas = tuple[Term, ...]


class Piece(NamedTuple):
    """`shared` are the hypotheses that stand once for any number of uses; the others are linear."""

    derivation: Derivation
    shared: frozenset[Term]

    @property
    def hypotheses(self) -> Formulas:
        return self.derivation.sequent.zones[0]

    @property
    def goal(self) -> Term:
        goal: Term = self.derivation.sequent.zones[1][0]
        return goal


def without(formulas: Formulas, *removed: Term) -> Formulas:
    for formula in removed:
        place = formulas.index(formula)
        formulas = formulas[:place] + formulas[place + 1 :]
    return formulas


class Builder(ABC):
    """For the calculi whose goals are `hypotheses ⊢ formula`."""

    def __init__(self, calculus: Calculus, graph: Graph) -> None:
        self.terms: list[Any] = graph.terms
        self.kinds, self.parts = graph.kinds, graph.parts
        self.done: dict[object, Piece] = {}
        (self.judgement,) = calculus.judgements
        self.effort, self.count = effort(), 0

    @abstractmethod
    def introduced(self, proof: Proof) -> Piece: ...

    def right(self, proof: Proof) -> Piece:
        if proof not in self.done:
            self.done[proof] = self.introduced(proof)
        return self.done[proof]

    def node(
        self, rule: str, binding: dict[str, Any], hypotheses: Formulas, goal: Term, *premises: Piece
    ) -> Derivation:
        self.count += 1
        if not self.count % 256:
            self.effort.check_time()
        sequent = Sequent(self.judgement, (hypotheses, (goal,)))
        return Derivation(rule, 0, binding, sequent, tuple([premise.derivation for premise in premises]))
