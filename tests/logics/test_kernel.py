"""The kernel refuses a valid proof once it has been broken, or once it is offered for another statement."""

import random

import pytest

from logics import catalogue
from logics.kernel.check import Theorem
from logics.kernel.proof import PREMISE, START, Proof, Rejected
from logics.kernel.schema import Sequent
from logics.kernel.terms import Unknown, app, bound, const, expand
from logics.notation.printer import ASCII
from logics.notation.sequents import show_sequent
from tactics.proof.traverse import rebuilt, steps_of
from tests.helpers import prove, proving, verdict
from tests.statements import statements

LOGICS = {"forum": "cll", "forum-prime": "cll", "box-prime": "cll", "oll": "oll", "lolli-rm3": "lolli", "ill": "ill"}
OTHER = app(const("other", "o"))


def theorems(calculus):
    found = (verdict(calculus, statement, "dfs 0").theorem for statement in statements(LOGICS[calculus], 60, size=2))
    return list(filter(None, found))


def changed(theorem, old, **changes):
    def visit(step):
        step = step._replace(**changes) if step is old else step
        return step._replace(premises=tuple(map(visit, step.premises)))

    return visit(theorem.proof)


def assert_rejected(theorem, step, reason="", **changes):
    assert Theorem(theorem.rules, theorem.statement, changed(theorem, step)).size == theorem.size
    with pytest.raises(Rejected, match=reason or None):
        Theorem(theorem.rules, theorem.statement, changed(theorem, step, **changes))


def restated(theorem, change):
    """The statements that differ in one zone, where the same proof is accepted; and how many were tried."""
    (judgement, zones), accepted, tried = theorem.statement, [], 0
    for place, (zone, formulas) in enumerate(zip(judgement.zones, zones, strict=True)):
        if zone.kind != "set" and formulas and change(formulas) != formulas:
            statement, tried = Sequent(judgement, (*zones[:place], change(formulas), *zones[place + 1 :])), tried + 1
            try:
                accepted.append(Theorem(theorem.rules, statement, theorem.proof).statement)
            except Rejected:
                continue
    return accepted, tried


@pytest.mark.parametrize(
    "change",
    [lambda zone: zone[:-1], lambda zone: zone + zone[:1], lambda zone: zone[::-1], lambda zone: (OTHER, *zone[1:])],
    ids=["dropped", "doubled", "reversed", "replaced"],
)
@pytest.mark.parametrize("calculus", LOGICS)
def test_a_proof_passes_for_another_statement_only_if_that_is_provable(calculus, change):
    notation, refused = catalogue.builtin(calculus).notation, 0
    for theorem in theorems(calculus):
        accepted, tried = restated(theorem, change)
        refused += tried - len(accepted)
        for statement in accepted:
            assert verdict(calculus, show_sequent(statement, notation, ASCII), "auto").word == "provable"
    assert refused > 0


def test_a_theorem_carries_its_statement():
    theorem = prove("oll", "a, b |- a * b", "auto")
    assert [formula.head.name for formula in theorem.statement.formulas()] == ["a", "b", "$fuse"]


@pytest.mark.parametrize("calculus", LOGICS)
def test_a_wrong_rule_name(calculus):
    rng, rules = random.Random(0), catalogue.builtin(calculus).rules
    for theorem in theorems(calculus):
        step = rng.choice(steps_of(theorem.proof))
        others = [name for name in [*rules, "no_such_rule", START] if name.rstrip("12") != step.rule.rstrip("12")]
        assert_rejected(theorem, step, rule=rng.choice(others))


@pytest.mark.parametrize("share", [0, 2, 5, -2, frozenset(), (OTHER,), None])
def test_a_wrong_share(share):
    theorem = prove("ill", "a, b |- a * b", "tensor_r; init")
    assert_rejected(theorem, theorem.proof.premises[0], shares={"Γ1": share})


def test_a_resource_cannot_go_to_both_premises():
    theorem = prove("ill", "a, a |- a * a", "tensor_r; init")
    (a, _), goal = theorem.statement.zones
    axiom, share = Proof("init", (a,)), (a,)
    proof = Proof(START, premises=(Proof("tensor_r", (), (axiom, axiom), shares={"Γ1": share, "Γ2": share}),))
    assert Theorem(theorem.rules, theorem.statement, proof).size == 2
    with pytest.raises(Rejected):
        Theorem(theorem.rules, Sequent(theorem.statement.judgement, ((a,), goal)), proof)


@pytest.mark.parametrize(
    ("calculus", "statement"),
    [
        ("forum", "forall x. p x c |- forall y. p y c"),
        ("forum-prime", "q c ; |- forall y. p y -o p y"),
        ("oll", "exists x. p x c |- exists y. p y c & top"),
        ("lk", "p c |- forall x. p x -> p x"),
    ],
)
def test_an_eigenvariable_reused(calculus, statement):
    theorem, old = verdict(calculus, statement, "dfs 1").theorem, (app(const("c", "i")),)
    broken = rebuilt(theorem.proof, lambda step: step._replace(terms=old) if step.terms else step)
    with pytest.raises(Rejected, match="eigenvariable is free in the conclusion"):
        Theorem(theorem.rules, theorem.statement, broken)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        (expand(Unknown("_t", "i")), "closed term"),
        (app(bound(0, "i")), "closed term"),
        (app(const("c", "nat")), "wrong type"),
        ("c", "closed term"),
    ],
)
def test_a_witness_that_is_no_closed_term_of_its_type(value, reason):
    theorem = prove("lj", "|- exists x. true", "exists_r; true_r")
    assert_rejected(theorem, theorem.proof.premises[0], reason, terms=(value,))


def test_an_eigenvariable_is_a_name():
    theorem = prove("lj", "|- forall x. true", "forall_r; true_r")
    compound = app(const("f", ("->", "i", "i")), (app(const("c", "i")),))
    assert_rejected(theorem, theorem.proof.premises[0], "not a name", terms=(compound,))


def test_an_open_leaf_is_no_proof():
    theorem = prove("ill", "a |- a & a", "with_r; init")
    step = theorem.proof.premises[0]
    assert_rejected(theorem, step, "number of premises", premises=())
    assert_rejected(theorem, step.premises[1], "no such rule", rule=PREMISE)


def test_a_shared_proof_is_checked_for_each_sequent_that_it_is_given():
    theorem = prove("lj", r"a |- a /\ (a \/ b)", "and_r; [init, or_r1; init]")
    step = theorem.proof.premises[0]
    assert_rejected(theorem, step, premises=step.premises[:1] * 2)


def test_two_resources_with_one_name_are_still_two():
    theorem = prove("lolli-rm1", "a |- a -o a * a", "dfs")
    same = rebuilt(theorem.proof, lambda step: step._replace(on=(0,) * len(step.on), makes=(0,) * len(step.makes)))
    assert Theorem(theorem.rules, theorem.statement, same).size == theorem.size
    judgement, (unrestricted, _, goal) = theorem.statement
    with pytest.raises(Rejected):
        Theorem(theorem.rules, Sequent(judgement, (unrestricted, (), goal)), same)


def test_a_theorem_of_one_calculus_is_not_one_of_another():
    theorem = prove("lk", "a |- a", "init")
    with pytest.raises(Rejected):
        Theorem(catalogue.builtin("cll").kernel, theorem.statement, theorem.proof)


def test_qed_checks_the_statement_that_was_typed():
    script, other = proving("lk", "a |- b"), proving("lk", "a |- a", "init")
    proof = script.session.workspace.proof
    script.session.record(script.session.workspace._replace(proof=proof._replace(state=other.state)), ())
    assert "the kernel rejects" in script.error("qed")
