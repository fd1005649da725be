"""From ⊤-flags to `olli-io`: each formula that was left to a ⊤ is given to one that covers it (Polakow, Theorem 34)."""

from __future__ import annotations

from logics import catalogue
from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Derivation, Proof
from logics.kernel.schema import Sequent
from logics.rulefile.operations import slack

from ..proof.ancestry import members
from ..proof.expand import derivation_of
from ..proof.finish import checked, rooted, step_proof
from ..proof.traverse import nodes_of
from .translate import translated


def to_olli_io(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    """And on from there, if `target` is another sibling."""
    root, middle = derivation_of(theorem), catalogue.builtin("olli-io")
    first = root.premises[0]
    order, owed, proofs = nodes_of(first), {first: _unused(first)}, dict[Derivation, Proof]()
    for node in reversed(order):
        owed |= _shared_out(node, owed[node])
    for node in order:
        above = [proofs.pop(premise) for premise in node.premises]
        proof = step_proof(node.schema, node.binding, node.principals, above, list, lambda term: term)
        proofs[node] = proof._replace(shares={"O": frozenset(owed[node])}) if proof.rule == "top_r" else proof
    statement = Sequent(middle.statement, theorem.statement.zones)
    return translated(checked(middle, statement, rooted(members(root), proofs[first])), middle, target)


def _unused(node: Derivation) -> set[Occurrence]:
    return set(node.sequent.zones[node.sequent.judgement.inputs])


def _absorbable(node: Derivation) -> set[Occurrence]:
    judgement, zones = node.sequent
    _, linear, *_ = zones
    _, flag, *words = zones[judgement.inputs :]
    lists = [contents for zone, contents in zip(judgement.zones, zones, strict=True) if zone.kind == "list"]
    ordered = [occurrence for row, word in zip(lists, words, strict=True) for occurrence in slack(row, word)]
    return _unused(node).intersection(linear if flag else ()).union(ordered)


def _shared_out(node: Derivation, owed: set[Occurrence]) -> dict[Derivation, set[Occurrence]]:
    """What each premise must consume beyond what it does, if the step is to consume `owed` too."""
    if node.schema.rule == "with_r":  # also what only the other branch uses
        return {premise: owed | (_unused(premise) - _unused(node)) for premise in node.premises}
    rest, shares = owed | {node.binding[made.key] for made in node.schema.made}, {}
    # The second premise takes whole gaps, so what is left for the first lies outside its stretch, or at the edge.
    for premise in reversed(node.premises):
        shares[premise] = rest & _absorbable(premise)
        rest -= shares[premise]
    return shares
