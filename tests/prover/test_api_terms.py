"""Terms as values, rules that take them, and derivations that can be walked."""

import dataclasses
import pickle
import re
from pathlib import Path

import pytest

import prover
from prover import Abstraction, Applied, Compound, ProverError, prove, rule, theorem

STATE = theorem("forall x. exists y. r x y, r x y, r x y |- q (f y)", "lj")
LAW = STATE.goals[0].left[0]


def test_a_term_is_a_value():
    assert {LAW.term} == {STATE.formula("forall u. exists v. r u v")}
    assert LAW.term != STATE.formula("forall u. exists v. r v u")
    with pytest.raises(AttributeError):
        LAW.term.parts = ()


def test_the_fields_of_a_formula_are_plain_data():
    assert dataclasses.astuple(LAW) == (1, "∀x. ∃y. r x y", "forall", "hypotheses", False, False)
    assert pickle.loads(pickle.dumps(LAW)) == LAW


def test_nothing_is_captured():
    (binder,), y = LAW.term.parts, STATE.term("y")
    assert binder.variable != STATE.term("x")
    assert binder(y) == binder.body.substitute({binder.variable: y}) == STATE.formula("exists v. r y v")
    assert Abstraction(binder.variable, binder.body) == binder
    inner = binder(y).parts[0]
    assert str(inner.body) == "r y y'"


def test_substitution_is_simultaneous_and_reaches_function_names():
    x, y, f = map(STATE.term, "xyf")
    assert str(STATE.formula("r x y").substitute({x: y, y: x})) == "r y x"
    assert str(STATE.formula("q (f (f y))").substitute({f: Abstraction(x, x)})) == "q y"


def test_matching_keeps_to_repeated_and_bound_variables():
    twice = STATE.term("\\u. r u u").body
    assert twice.match(STATE.formula("r x y")) is None
    assert [*map(str, twice.match(STATE.formula("r y y")).values())] == ["y"]
    assert LAW.term.parts[0].body.match(STATE.formula("exists v. r v v")) is None


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: Compound("and", [LAW.term]), "and cannot have the 1 operand"),
        (lambda: Compound("and", [LAW.term, STATE.term("x")]), "x : i"),
        (lambda: Compound("equals", [STATE.term("x")]), "equals cannot have"),
        (lambda: Compound("forall", [LAW.term]), "forall cannot have"),
        (lambda: Compound("tensor", [LAW.term] * 2), "no connective tensor"),
        (lambda: LAW.term.substitute({STATE.term("x"): LAW.term}), "cannot be put for x"),
        (lambda: LAW.term(LAW.term), "cannot be applied"),
        (lambda: Abstraction(STATE.term("f y"), LAW.term), "only a name"),
        (lambda: STATE.term("f _"), "new unknown"),
        (lambda: STATE.apply(rule("forall_l", with_=LAW.term.parts[0].variable)), "outside its binder"),
        (lambda: STATE.apply(rule("forall_l", with_=LAW.term)), "wrong type"),
        (lambda: STATE.apply(rule("cut", with_=theorem("a * a |- a", "ill").formula("a * a"))), "calculus lacks"),
        (lambda: STATE.apply(rule("and_l", LAW)), "and_l does not apply"),
        (lambda: STATE.apply(rule("forall_ll")), "forall_l"),
        (lambda: STATE.apply(rule("auto", 1)), "not a rule"),
    ],
)
def test_slips(slip, message):
    with pytest.raises(ProverError, match=message):
        slip()


def test_a_formula_names_its_own_copy_and_is_found_when_numbers_shift():
    _, one, other = STATE.goals[0].left
    assert [len(list(STATE.results(rule("contract", place)))) for place in (one, other)] == [1, 1]
    assert str(STATE.apply(rule("weaken", LAW) >> rule("weaken", other)).goals[0]) == "r x y ⊢ q (f y)"


def test_split_and_at_take_values():
    state = theorem("a, b |- b * a", "ill")
    assert [*map(str, state.apply(rule("tensor_r", split=[state.formula("b")])).goals)] == ["b ⊢ b", "a ⊢ a"]
    state = theorem("a = b |- r a a", "lj")
    assert state.apply(rule("replace", 1, 2, at=2)).goals[0].right[0].text == "r a b"


def test_an_unknown_can_be_handed_back():
    state = theorem("forall x. p x |- exists y. p y", "lj").apply("exists_r")
    (unknown,) = state.goals[0].right[0].term.parts
    assert isinstance(unknown, Applied)
    assert unknown.is_unknown
    assert state.apply(rule("forall_l", with_=unknown) >> "init").qed().size == 3


@pytest.mark.parametrize("calculus", ["lk", "ill", "forum", "box", "nj"])
def test_every_step_is_walked(calculus):
    proved = prove("a & b |- b & a", calculus).theorem
    steps = list(proved.derivation.walk())
    assert steps[0] == proved.derivation
    assert sum(len(step.premises) for step in steps) == len(steps) - 1
    assert all(formula in step.conclusion.formulas for step in steps for formula in step.principals)
    assert any(step.principals for step in steps)


def test_export_options(tmp_path):
    prove("|- a -> a", "nj").theorem.export(tmp_path / "d.txt", deduction=True)
    assert "⊢" not in (tmp_path / "d.txt").read_text()
    theorem("a |- a", "lj").apply("cut with a; init").qed().export(tmp_path / "r.txt", reductions=True)
    assert (tmp_path / "r.txt").read_text().count("init") > 2


def from_the_manual(name):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    lines = [
        line[4:] for line in re.search(rf">>> @tactic\n\.\.\. def {name}\(.*\n(\.\.\..*\n)+", manual)[0].splitlines()
    ]
    assert len(lines) < 25
    names = {word: getattr(prover, word) for word in prover.__all__}
    exec("\n".join(lines), names)
    return names[name]


def test_the_manuals_dyckhoff_agrees_with_auto():
    from random import Random

    dyckhoff, rng = from_the_manual("dyckhoff"), Random(1)

    def formula(depth):
        if not depth:
            return rng.choice(["a", "a", "b", "b", "true", "false"])
        form = rng.choice(["({} -> {})", "({} -> {})", "({} /\\ {})", "({} \\/ {})", "({} <-> {})", "~{}"])
        return form.format(formula(depth - 1), formula(rng.randrange(depth)))

    statements = [f"{formula(2)} |- {formula(2)}" for _ in range(40)]
    verdicts = [bool(prove(statement, "g4ip", by=dyckhoff)) for statement in statements]
    assert verdicts == [bool(prove(statement, "lj")) for statement in statements]
    assert 5 < sum(verdicts) < 35


def test_the_manuals_rewriter_leaves_a_normal_form_alone():
    with pytest.raises(ProverError, match="rewrite_step has no result"):
        theorem("forall x. f x x = x |- p (f a b)", "lj").apply(from_the_manual("rewrite_step"))
