"""A proof of Γ ⊢ Δ by the tableau as a natural deduction of ⊥ from Γ and the negations of Δ."""

from __future__ import annotations

from logics.kernel.patterns import Connective
from logics.kernel.proof import Proof
from logics.kernel.terms import App, Lam, Term

from ...proof.traverse import rebuilt
from ..equality import REFL, REPLACE, REPLACE_BACK
from ..goals import CLOSE, INIT, rule_for

_NOT = Connective("$not", "prefix")


def _by_contradiction(refutation: Proof) -> Proof:
    return Proof("raa", (), (refutation,))


def _against(formula: Term, proof: Proof) -> Proof:
    return Proof("not_e", (_NOT(formula),), (proof,))


def _natural(step: Proof) -> Proof:
    rule, formula, premises = str(step.rule), step.on[-1], step.premises
    assert isinstance(formula, App)
    if rule in (INIT, REFL):
        return _against(formula, Proof(CLOSE, (formula,)) if rule == INIT else Proof(REFL))
    if rule in (REPLACE, REPLACE_BACK):
        predicate, old = step.terms
        assert isinstance(predicate, Lam)
        negated = Lam(predicate.hint, predicate.variable, _NOT(predicate.body))
        return Proof(rule, (step.on[0], _NOT(formula)), premises, terms=(negated, old), case=1)
    if rule in ("true_l", "false_r"):
        return premises[0]
    if rule in ("imp_l", "not_l"):
        return Proof(rule_for(formula, "e"), step.on, (_by_contradiction(premises[0]), *premises[1:]))
    if rule.endswith("_l"):
        return step._replace(rule=rule_for(formula, "e"))
    if rule == "or_r":
        second = _against(formula, Proof("or_i2", (), (_by_contradiction(premises[0]),)))
        return _against(formula, Proof("or_i1", (), (_by_contradiction(second),)))
    proofs = premises if rule == "not_r" else tuple(map(_by_contradiction, premises))
    return _against(formula, Proof(rule_for(formula, "i"), (), proofs, terms=step.terms))


def as_deduction(proof: Proof) -> Proof:
    """For a goal with one conclusion."""
    return _by_contradiction(rebuilt(proof, _natural))
