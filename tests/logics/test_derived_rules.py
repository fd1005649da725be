"""A derived rule is checked once, used as one step, and put back into primitive steps on demand."""

import pytest

from logics import catalogue
from logics.kernel.check import Theorem
from logics.kernel.derived import DerivedRule
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import PREMISE, START, Proof, Rejected
from logics.kernel.schema import Schema, Sequent
from logics.kernel.step import ANY_CONTEXT
from logics.kernel.terms import Unknown, app, bound, const, lam
from logics.statements import sequent_of
from tactics.proof.traverse import steps_of
from tests.helpers import Script, proving, rules_of

A, B, C = (app(Unknown(name, "o")) for name in "ABC")
OPEN = Proof(PREMISE)
LISTS = """
program lists
  append nil L L
  append (X :: L) K (X :: M) o- append L K M
end
"""


def connective(calculus, name, *operands):
    return catalogue.builtin(calculus).kernel.connectives[f"${name}"](*operands)


def derived(calculus, hypotheses, goal, proof):
    """Each hypothesis is called by its place."""
    calculus = catalogue.builtin(calculus)
    zones = tuple(Occurrence(formula, place) for place, formula in enumerate(hypotheses)), (Occurrence(goal),)
    return DerivedRule(calculus.kernel, "lemma", Sequent(calculus.judgements[0], zones), proof)


def theorem(calculus, statement, proof):
    workspace = proving(calculus, statement).session.workspace
    sequent = sequent_of(workspace.proof.statement, workspace.calculus)
    return Theorem(workspace.calculus.kernel, sequent, Proof(START, tuple(range(9)), (proof,)))


def modus_ponens(calculus="ill"):
    """From Γ, B ⊢ C to Γ, A, A ⊸ B ⊢ C."""
    proof = Proof("lolli_l", (2,), (Proof("init", (1,)), OPEN), shares={"Γ1": (1,)})
    return derived(calculus, [ANY_CONTEXT, A, connective(calculus, "lolli", A, B)], C, proof)


def test_a_rule_with_a_premise_is_used_twice_and_expanded():
    rule = modus_ponens()
    proof = Proof(rule, (0, 1), (Proof(rule, ("b", 2), (Proof("init", ("c",)),), ("c",)),), ("b",))
    proved = theorem("ill", "a, a -o b, b -o c * c |- c * c", proof)
    assert rules_of(proved) == ["init", "init", "init", "lolli_l", "lolli_l"]
    assert proved.size == 5


@pytest.mark.parametrize("statement", ["c, a -o b |- b", "a, a -o b, a |- b", "a, a -o b |- c", "a, a & b |- b"])
def test_a_use_must_fit_the_conclusion_and_prove_the_premise(statement):
    proof = Proof(modus_ponens(), (0, 1), (Proof("init", ("b",)),), ("b",))
    assert theorem("ill", "a, a -o b |- b", proof).size == 3
    with pytest.raises(Rejected):
        theorem("ill", statement, proof)


def test_its_own_proof_is_checked_for_any_formulas_and_contexts():
    with pytest.raises(Rejected):
        derived("ill", [A], B, Proof("init", (0,)))
    with pytest.raises(Rejected, match="left over"):
        derived("ill", [ANY_CONTEXT, A], A, Proof("init", (1,)))
    with pytest.raises(Rejected):
        derived("ill", [ANY_CONTEXT], connective("ill", "bang", A), Proof("promote", (), (OPEN,)))


def test_its_eigenvariable_is_fresh_at_each_use():
    predicate, y = const("p", ("->", "i", "o")), app(Unknown("y", "i"))
    goal = connective("lj", "forall", lam("x", "i", app(predicate, (app(bound(0, "i")),))))
    rule = derived("lj", [ANY_CONTEXT], goal, Proof("forall_r", (), (OPEN,), terms=(y,)))
    c = (app(const("c", "i")),)
    assert theorem("lj", "false |- forall x. p x", Proof(rule, (), (Proof("false_l", (0,)),), terms=c)).size == 2
    with pytest.raises(Rejected, match="eigenvariable is free"):
        theorem("lj", "p c |- forall x. p x", Proof(rule, (), (Proof("init", (0,)),), terms=c))


def test_only_a_checked_rule_of_the_same_calculus_counts():
    rule, forged = derived("lj", [A], A, Proof("init", (0,))), Schema()
    vars(forged).update(vars(rule))
    assert theorem("lj", "a |- a", Proof(rule, (0,))).size == 1
    for calculus, offered in (("lj", forged), ("ill", rule)):
        with pytest.raises(Rejected, match="no such rule"):
            theorem(calculus, "a |- a", Proof(offered, (0,)))


@pytest.mark.parametrize(
    ("calculus", "zones"),
    [
        *[(name, "; |-") for name in ("lolli", "lolli-r", "lolli-rm1", "lolli-rm2", "lolli-rm3")],
        *[(name, "; ; |-") for name in ("olli", "oll")],
        *[(name, zones) for name in ("forum", "forum-prime", "box", "box-prime") for zones in ("; |-", "; 1 |-")],
    ],
)
def test_a_query_takes_one_step_for_each_clause_and_shows_primitive_ones(calculus, zones):
    script = Script(f"calculus {calculus}\n{LISTS}query lists {zones} append (a :: b :: c :: nil) nil K")
    proved = script.session.workspace.last.theorem
    (step,) = [step for step in steps_of(proved.proof) if isinstance(step.rule, DerivedRule)]
    assert step.premises[0].rule is step.rule
    assert set(rules_of(proved)) <= set(catalogue.builtin(calculus).rules)
    assert len(rules_of(proved)) == proved.size
