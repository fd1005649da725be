"""Working out the shares of a proof in a built-in linear calculus from where each hypothesis is used.

A hypothesis that is used nowhere goes to a branch that has a ⊤, which names what it takes of an ordered zone.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable
from functools import cache
from typing import NamedTuple

from logics.calculus import Calculus
from logics.case import variables
from logics.kernel.proof import Proof, Share

from ..shape import Shape, all_shapes, shapes
from .traverse import Visit, is_settled, steps_of, unwound, with_premises

LEFT = "left"  # a share that says what lies to the left of the place where the rule puts a formula
ABSORBING = ("top_r", "zero_l")
ADDITIVE = ("with_r", "plus_l")
IMPLICATIONS = ("lolli_l", "imp_l", "rimp_l", "limp_l")
CLAUSE_RULES = (*IMPLICATIONS, "with_l1", "with_l2", "forall_l", "init")


class Misfit(Exception):
    """The proof is not one of this goal, or another branch needs what it uses."""


class Usage(NamedTuple):
    """The names that a proof uses and does not make, and whether it can absorb any other."""

    names: set[Hashable]
    has_slack: bool


def divided(proof: Proof, calculus: Calculus, owed: Collection[Hashable]) -> tuple[Proof, Usage]:
    """`owed` are the inputs that the proof must consume, where a ⊤ could return them."""
    divider = _Divider(calculus)
    for step in steps_of(proof):
        divider.visit(step)
    proof, usage, _ = divider.done[proof]
    return unwound(divider.consuming(proof, frozenset(owed))) if proof in divider.above_top else proof, usage


def has_shares(calculus: Calculus) -> bool:
    return any(shape.splits or shape.leftovers for shape in all_shapes(calculus))


class _Done(NamedTuple):
    proof: Proof
    usage: Usage
    left: frozenset[Hashable]  # for a clause: what its left implications use, and so what must lie to its left


class _Divider:
    def __init__(self, calculus: Calculus) -> None:
        self.calculus = calculus
        self.done: dict[Proof, _Done] = {}
        # The steps below a ⊤ that must be told what it consumes, each with the usage of its premises.
        self.above_top: dict[Proof, list[Usage]] = {}

    def visit(self, step: Proof) -> None:
        if is_settled(step):
            self.done[step] = _Done(step, Usage(set(step.on), False), frozenset())
            return
        shape, above = _shape(self.calculus, str(step.rule)), [self.done.pop(premise) for premise in step.premises]
        usages, taker = [done.usage for done in above], _taker(shape, [done.usage for done in above])
        left = above[0].left if above else frozenset()
        proof = Proof(shape.name, step.on, tuple([done.proof for done in above]), *step[3:])  # not by an alias
        if shape.splits and not shape.leftovers:
            proof = proof._replace(shares=_shares(shape, usages, taker, step.shares.get(LEFT, left)))
        if shape.leftovers or any([done.proof in self.above_top for done in above]):
            self.above_top[proof] = [Usage(set(names) if above[1:] else set(), slack) for names, slack in usages]
        left = left | usages[1].names if step.rule == "limp_l" else left if step.rule in CLAUSE_RULES else frozenset()
        *smaller, names = sorted([set(), *[usage.names for usage in usages]], key=len)
        names.update(*smaller)
        names.difference_update(step.makes)
        names.update(step.on)
        is_slack = all([usage.has_slack for usage in usages]) if step.rule in ADDITIVE else taker is not None
        self.done[step] = _Done(proof, Usage(names, is_slack or step.rule in ABSORBING), left)

    def consuming(self, proof: Proof, owed: frozenset[Hashable]) -> Visit[Proof]:
        shape, usages = _shape(self.calculus, str(proof.rule)), self.above_top[proof]
        if shape.leftovers:
            return proof._replace(shares={shape.leftovers[0][0]: owed.union(proof.on)})
        used, premises = frozenset[Hashable]().union(*[usage.names for usage in usages]), list(proof.premises)
        for number, premise in enumerate(proof.premises):
            if proof.rule in ADDITIVE:  # what one branch uses, the other must consume too
                share = owed | used
            else:
                share = owed - used if number == _taker(shape, usages) else frozenset()
            if premise in self.above_top:
                premises[number] = yield self.consuming(premise, share.union(proof.makes))
        return with_premises(proof, *premises)


def _shape(calculus: Calculus, name: str) -> Shape:
    rule = calculus.rule(name)
    if rule is None:
        raise Misfit(f"{calculus.name} has no rule {name}")
    return shapes(rule)[0]


def _taker(shape: Shape, usages: list[Usage]) -> int | None:
    """The first premise that gets a share of the linear context and can absorb it."""
    return next((number for number in _sharing(shape) if usages[number].has_slack), None)


def _shares(shape: Shape, usages: list[Usage], taker: int | None, left: Share) -> dict[str, Share]:
    """One premise gets the rest, which saves naming it: the one that can absorb it, or else the one that uses more."""
    if len(usages) == 1:
        return {run[0].name: left for run in shape.runs if run[1:]}
    named = 1 - taker if taker is not None else int(len(usages[1].names) < len(usages[0].names))
    names = frozenset(usages[named].names)
    return {place.name: names for run in shape.runs if run[1:] for place in run if named in place.premises}


@cache
def _sharing(shape: Shape) -> list[int]:
    """The premises that get any of the linear context. One such as `!Γ` cannot take just any formula."""
    guarded = {place.name for run in shape.runs for place in run if place.guard}
    contexts = {name for name, sort in shape.case.sorts.items() if sort in ("context", "atoms")} - guarded
    return [
        number
        for number, premise in enumerate(shape.case.above)
        for zones in [zip(premise.judgement.zones, premise.zones, strict=True)]
        if any(zone.kind in ("multiset", "list") and contexts.intersection(variables(part)) for zone, part in zones)
    ]
