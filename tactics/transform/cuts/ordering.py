"""Exchanges of leading atoms, put in just below each cut that needs them in another order."""

from __future__ import annotations

from collections.abc import Mapping

from logics.kernel.check import Checker
from logics.kernel.patterns import formula_of
from logics.kernel.proof import Derivation, Position, Proof
from logics.kernel.schema import Sequent

from ...proof.traverse import nodes_of, with_premises
from .nodes import Node
from .structure import EXCHANGE, Structure


class Exchanger(Checker):
    """Only the kernel knows in what order a multiset gives its atoms back to a list."""

    def __init__(self, structure: Structure, proofs: Mapping[Node, Proof]) -> None:
        super().__init__(structure.calculus.kernel, keeps=True)
        self.structure = structure
        self.cuts = {proof: node for node, proof in proofs.items() if node.shape in structure.cuts}

    def enter(self, proof: Proof, sequent: Sequent) -> Derivation:
        for place, zone in enumerate(sequent.judgement.zones) if proof in self.cuts else ():
            have, wanted = list(map(formula_of, sequent.zones[place])), self.cuts[proof].sequent.zones[place]
            if zone in self.structure.sorting and tuple(have) != wanted:
                wrong = next(number for number, formula in enumerate(have) if formula != wanted[number])
                late = have.index(wanted[wrong], wrong)
                exchange = self.structure.rules(EXCHANGE, sequent.judgement, place)[0]
                return super().enter(Proof(exchange.name, (Position(late - 1), Position(late)), (proof,)), sequent)
        return super().enter(proof, sequent)


def with_exchanges(root: Proof, statement: Sequent, structure: Structure, proofs: dict[Node, Proof]) -> Proof:
    """`proofs` has that of each node, and is kept up to date."""
    exchanger = Exchanger(structure, proofs)
    if not (exchanger.cuts and any(map(structure.sorts_atoms, structure.structural))):
        return root
    done: dict[Derivation, Proof] = {}
    nodes = {proof: node for node, proof in proofs.items()}
    for step in nodes_of(exchanger.statement(statement, root)):
        done[step] = root = with_premises(step.proof, *[done[premise] for premise in step.premises])
        if step.proof in nodes:
            proofs[nodes[step.proof]] = root
    return root
