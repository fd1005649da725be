"""Saturation with equality: an atom is a right fact once it follows from the left ones by congruence."""

from __future__ import annotations

from collections.abc import Sequence

from logics.kernel.terms import Term
from logics.models.congruence import Congruence, equated_types

from ..equality import rewriting
from .saturation import ATOM, Fact, Saturation, bits


class _WithEquations(Saturation):
    def saturate(self, lefts: list[Fact], rights: list[Fact]) -> None:
        super().saturate(lefts, rights)
        while not self.absurdity and (facts := self.rewritten()):
            super().saturate([], facts)

    def rewritten(self) -> list[Fact]:
        terms, facts = self.graph.terms, []
        closure = Congruence(terms[node] for node in bits(self.held) if self.kinds[node] == ATOM)
        for node, kind in enumerate(self.kinds):
            is_open = kind == ATOM and self.is_wanted[node] and not self.right[node]
            if is_open and (found := rewriting(closure, terms[node])):
                sources = [fact for atom in found.uses if (fact := self.left[self.graph.numbers[atom]])]
                uses = sum(1 << bit for bit in {bit for fact in sources for bit in bits(fact.uses)})
                facts.append(Fact("rewrite", node, uses, *sources))
        return facts


def saturation(hypotheses: Sequence[Term], goal: Term, linear: bool = False) -> Saturation:
    has_equations = not linear and equated_types([*hypotheses, goal])
    return (_WithEquations if has_equations else Saturation)(hypotheses, goal, linear)
