"""Derived rules for the clauses of a program.

A part of a run that only uses the program's own clauses consumes nothing. It takes one step for each use of a clause,
and the kernel checks the rule for that clause once.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from logics.calculus import Calculus, turnstile
from logics.kernel import step
from logics.kernel.derived import DerivedRule
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import PREMISE, START, Proof, Rejected
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, Term

from ..proof.divide import divided
from ..shape import all_shapes
from ..transform.forms import for_calculus

GOAL, CLAUSE = "goal", "clause"  # names that will do where there is one goal and nothing to divide
Named = tuple[Proof, Hashable]  # with the name that it has for its goal


class Lemma(NamedTuple):
    rule: DerivedRule
    order: list[int]  # for each premise, its place among the goals as they are run
    given: list[Head]

    def used(self, on: tuple[Hashable, ...], above: Sequence[Named], terms: tuple[Term, ...] = ()) -> Named:
        """`on` ends with the goal."""
        premises, makes = zip(*[above[number] for number in self.order], strict=True) if above else ((), ())
        return Proof(self.rule, on, premises, makes, terms), on[-1]


class Lemmas(dict[Hashable, Lemma | None]):
    """None stands for one that cannot be had, in a calculus whose steps look into the resources that pass by."""

    def __init__(self, calculus: Calculus, program: Mapping[Hashable, Term]) -> None:
        self.calculus, self.program = calculus, program

    def derive(self, clause: Hashable, goal: Term, count: int, write: Callable[[list[Named]], Proof]) -> Lemma | None:
        """`write` gives the proof in the form of the searches, from those of its goals."""
        conclusion = self.passing(self.program.get(clause), goal)
        outputs = conclusion.judgement.zones[conclusion.judgement.inputs :]
        returned = {zone.name: frozenset({None}) for zone in outputs[:1]}  # the stand-ins alone have no name
        proof = write([(Proof(PREMISE, (number,), shares=returned), number) for number in range(count)])
        try:
            proof, _ = divided(for_calculus(proof, self.calculus), self.calculus, ())
            rule = DerivedRule(self.calculus.kernel, "clause", conclusion, proof)
        except Rejected:
            return None
        order = [number for leaf in rule.leaves for number in range(count) if leaf.proof.on == (number,)]
        return Lemma(rule, order, [head for head, variable in rule.variables.items() if variable in rule.given])

    def passing(self, clause: Term | None, goal: Term) -> Sequent:
        """The goal, with a stand-in for each context that can pass through its proof untouched."""
        calculus, form = self.calculus, self.calculus.statement
        contents = {0: (Occurrence(clause, CLAUSE),) if clause else (), turnstile(form): (Occurrence(goal, GOAL),)}
        statement = Sequent(form, tuple(contents.get(place, ()) for place in range(form.inputs)))
        judgement, zones = step.premise(step.enter(calculus.start, Proof(START, (), (Proof(PREMISE),)), statement), 0)
        layouts = [shape.zones for shape in all_shapes(calculus) if shape.judgement is judgement]
        padded = list(zones)
        for place, zone in enumerate(judgement.zones[: judgement.inputs]):
            if zone.kind == "set" or (zone.tracked and all(any(layout[place].runs) for layout in layouts)):
                padded[place] += (Occurrence(step.ANY_ATOMS if zone.holds == "atoms" else step.ANY_CONTEXT),)
        return Sequent(judgement, tuple(padded))


def are_derived(above: Sequence[Named]) -> bool:
    return all([type(proof.rule) is DerivedRule for proof, _ in above])
