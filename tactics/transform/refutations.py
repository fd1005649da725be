"""A proof of Γ ⊢ Δ in `lk` as a natural deduction of ⊥ from Γ and the negations of Δ.

The name of a conclusion becomes that of its negation.
"""

from __future__ import annotations

from collections.abc import Hashable

from logics.kernel.patterns import Connective
from logics.kernel.proof import Proof, Reference
from logics.kernel.terms import App, Lam

NOT = Connective("$not", "prefix")


def by_contradiction(refutation: Proof, name: Hashable = None) -> Proof:
    return Proof("raa", (), (refutation,), (name,))


def against(conclusion: Reference, proof: Proof) -> Proof:
    return Proof("not_e", (_negated(conclusion),), (proof,))


def _negated(reference: Reference) -> Reference:
    return NOT(reference) if isinstance(reference, App) else reference


def as_refutation(step: Proof) -> Proof:
    """Its premises are refutations already."""
    rule, premises, names = str(step.rule), step.premises, (*step.makes, None, None)
    connective, _, side = rule.rpartition("_")
    if rule in ("init", "refl"):
        return against(step.on[-1], Proof("close", step.on[:1]) if rule == "init" else Proof(rule))
    if rule.startswith("replace") and step.case != 1:
        predicate, old = step.terms
        assert isinstance(predicate, Lam)
        negated = Lam(predicate.hint, predicate.variable, NOT(predicate.body))
        return Proof(rule, (step.on[0], _negated(step.on[-1])), premises, step.makes, (negated, old), case=1)
    if rule.startswith("replace"):
        return step
    if rule in ("true_l", "false_r"):
        return premises[0]
    if rule in ("imp_l", "not_l", "cut"):
        first = by_contradiction(premises[0], names[0])
        return step._replace(rule="cut" if rule == "cut" else f"{connective}_e", premises=(first, *premises[1:]))
    if side == "l":
        return step._replace(rule=f"{connective}_e")
    if rule == "or_r":
        second = against(step.on[0], Proof("or_i2", (), (by_contradiction(premises[0], names[1]),)))
        return against(step.on[0], Proof("or_i1", (), (by_contradiction(second, names[0]),)))
    goals = {"imp_r": names[1:], "iff_r": names[1::-1]}.get(rule, names)
    proofs = premises if rule == "not_r" else tuple(map(by_contradiction, premises, goals))
    return against(step.on[0], Proof(f"{connective}_i", (), proofs, step.makes, step.terms))
