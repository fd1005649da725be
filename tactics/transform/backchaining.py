"""Between backchaining and left rules.

One backchaining step has a spine: the steps that follow its clause to the heads, each the first premise of the one
before. In Forum the spine is the tree of the stoup's steps, written out in preorder.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Derivation, Position, Proof
from logics.kernel.schema import Sequent

from ..effort import effort
from ..proof.ancestry import as_passed, members
from ..proof.divide import divided
from ..proof.expand import derivation_of
from ..proof.finish import checked, rooted, step_proof
from ..proof.traverse import Visit, rebuilt, unwound, with_premises
from .uniform import to_linear

_DECISIONS = {"backchain": "decide", "backchain!": "decide!", "backchain?": "decide?"}
_BACKCHAINS = {decision: rule for rule, decision in _DECISIONS.items()}
_ENDS = ("initial", "initial?", "bot_l", "whynot_l")  # which leave nothing in the stoup


def to_lolli(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    root = derivation_of(theorem)
    return concluded(to_linear(_undivided(root)), root, theorem, target)


def to_forum(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    root = derivation_of(theorem)
    return concluded(rebuilt(_undivided(root), _decision), root, theorem, target)


def from_forum(proof: Proof, forum: Calculus) -> Proof:
    """For a cut-free proof of a goal without a stoup. The shares are still to be worked out."""

    def rewrite(step: Proof) -> Proof:
        rule = forum.rule(str(step.rule))
        assert rule
        step = Proof(_BACKCHAINS.get(rule.name, rule.name), step.on, step.premises, step.makes, step.terms)
        return with_premises(step, _spine(step.premises[0])) if rule.name in ("decide", "decide!") else step

    return rebuilt(proof, rewrite)


def concluded(proof: Proof, root: Derivation, theorem: Theorem, target: Calculus) -> Theorem:
    """From a proof without shares, which calls the formulas of the statement by their occurrences in `root`."""
    statement, names = Sequent(target.statement, theorem.statement.zones), members(root)
    return checked(target, statement, rooted(names, divided(proof, target, names)[0]))


def _spine(stoup: Proof) -> Proof:
    steps, pending = [], [stoup]
    while pending:
        step = pending.pop()
        inner = 0 if step.rule in _ENDS else 2 if step.rule == "par_l" else 1
        pending += reversed(step.premises[:inner])
        steps.append(step._replace(on=(Position(0), *step.on), premises=step.premises[inner:]))
    proof = Proof("matched")
    for step in reversed(steps):
        proof = with_premises(step, proof, *step.premises)
    return proof


def _decision(step: Proof) -> Proof:
    if step.rule not in ("backchain", "backchain!"):
        return step._replace(rule=_DECISIONS.get(str(step.rule), step.rule))
    spine, trees = [step.premises[0]], list[Proof]()  # a tree for each head that is left, the leftmost last
    while spine[-1].premises:
        spine.append(spine[-1].premises[0])
    for part in reversed(spine[:-1]):
        inner = [trees.pop() for _ in range(0 if part.rule in _ENDS else 2 if part.rule == "par_l" else 1)]
        trees.append(part._replace(on=part.on[1:], premises=(*inner, *part.premises[1:])))
    return step._replace(rule=_DECISIONS[str(step.rule)], premises=(trees[0],))


def _undivided(root: Derivation) -> Proof:
    """The proof of the first goal, with no shares and no shared parts."""

    def visit(node: Derivation, names: Mapping[Occurrence, Hashable]) -> Visit[Proof]:
        effort().check_time()
        known = {**names, **{node.binding[made.key]: object() for made in node.schema.made}}
        premises = []
        for number, premise in enumerate(node.premises):
            premises.append((yield visit(premise, {own: known[o] for own, o in as_passed(node, number).items()})))
        step = step_proof(
            node.schema, node.binding, node.principals, premises, lambda zone: [known[o] for o in zone], lambda t: t
        )
        return Proof(*step[:5])

    return unwound(visit(root, {occurrence: occurrence for occurrence in members(root)})).premises[0]
