"""`when`, `trace`, `timeout`, `steps`, strategies and the shipped libraries."""

import pytest

from logics import limits
from logics.errors import ProverError
from tests.helpers import Script, proving, rules_of, verdict
from tests.statements import statements

CHAIN = "tactic chain = first [init, when ($A, $A -> $B |- _) (imp_l ($A -> $B); [init, chain])]\n"


def test_each_match_is_an_alternative_and_its_variables_go_wherever_a_formula_or_term_goes():
    assert proving("lj", "c -> d, a, b -> c, a -> b |- d", f"{CHAIN}chain\nqed").theorem().size == 7
    script = proving("lj", "p a, p (f b), forall x. q x |- r", "when (p $X, forall x. _ |- _) forall_l with g $X")
    assert script.goals[0].endswith("q (g a) ⊢ r")
    script.run("back")
    assert script.goals[0].endswith("q (g (f b)) ⊢ r")
    assert "no other result" in script.error("back")
    assert proving("lj", "a, b |- c", "when ($A, b |- $C) weaken $A").goals == ["b ⊢ c"]
    script = proving("lj", "|- forall x. p x -> p x", "when (|- forall x. $P x) cut with ($P c); [id, id]")
    assert script.goals[0] == "· ⊢ p c → p c"


@pytest.mark.parametrize(
    ("calculus", "statement", "pattern", "fits"),
    [
        ("lj", "a, b -> c |- c", "$A, $A -> $B |- _", False),
        ("lj", "a |- a", "$A, $B |- _", False),
        ("lj", "forall x. p x |- a", "forall y. $A |- _", False),
        ("lj", "forall x. r x c |- a", "forall y. r y $C |- a", True),
        ("lj", "(1 :: nil) = l |- a", "$X = $Y |- _", True),
        ("oll", "a ; ; b |- c", "a |- _", True),
        ("oll", "a ; ; b |- c", "; ; a |- _", False),
        ("s4", "[]a |- a", "[]$A |- $A", True),
    ],
)
def test_patterns(calculus, statement, pattern, fits):
    script = proving(calculus, statement)
    if fits:
        script.run(f"when ({pattern}) id")
    else:
        assert "the goal does not match" in script.error(f"when ({pattern}) id")


def test_faults_of_the_new_tacticals():
    script = proving("lj", "a |- a")
    assert "no pattern binds $B" in script.error("when ($A |- _) weaken ($B /\\ $A)")
    assert "when (PATTERN) TACTIC" in script.error("when (a |- a)")
    assert "number of seconds" in script.error("timeout soon init")
    assert "1:12" in script.error("when ($A ->) init")


def test_a_scripts_own_words_keep_their_meaning():
    own = "tactic when(T) = T\ntactic trace(T) = T\ntactic left = or_r1\ntactic steps = init\n"
    assert rules_of(proving("lj", "a |- a \\/ b", f"{own}when(trace(left))\nsteps\nqed").theorem()) == ["init", "or_r1"]


def test_a_trace_shows_failures_and_backtracking():
    script = proving("lj", "b |- a \\/ b", "tactic side = or_r1 | or_r2")
    lines = [line.partition("   on")[0] for line in script.run("trace (side; init)").splitlines()]
    assert lines == [
        "side ✓ 1 goal, undone",
        "  or_r1 ✓ 1 goal, undone",
        "init ✗",
        "  or_r2 ✓ 1 goal",
        "side again ✓ 1 goal",
        "init ✓",
    ]


def test_a_failure_and_a_limit_show_the_calls_that_led_there(monkeypatch):
    script = proving("lj", "a |- b", "tactic inner = and_r\ntactic outer = id; inner\ntactic loop = id; loop")
    assert "Called from: inner (<test>:4:20) ← outer" in script.error("outer")
    assert "stopped after 0.05 seconds" in script.error("timeout 0.05 loop")
    script.run("first [timeout 0.05 loop, id]")
    monkeypatch.setattr(limits, "TACTIC_STEPS", 100)
    assert " times ← loop" in script.error("loop")


def test_the_tacticals_that_see_several_goals():
    statement = "a, c |- a /\\ (b /\\ c)"
    assert proving("lj", statement, "repeat and_r; left init").goals == ["a, c ⊢ b", "a, c ⊢ c"]
    assert proving("lj", statement, "repeat and_r; right init").goals == ["a, c ⊢ a", "a, c ⊢ b"]
    assert proving("lj", statement, "and_r; first and_r; first (init)").goals == ["a, c ⊢ b", "a, c ⊢ c"]


@pytest.mark.parametrize(
    ("calculus", "statement", "before", "last"),
    [
        ("lj", "forall x. p x |- q -> exists y. p y", "imp_r", "auto"),
        ("ill", "a, b, c |- a * (c * b)", "tensor_r; [init, id]", "auto"),
        ("lk", "a |- (a /\\ a) /\\ (b -> b)", "and_r", "all invert; try init"),
    ],
)
def test_steps_can_be_pasted(calculus, statement, before, last):
    script = proving(calculus, statement, f"{before}\n{last}")
    assert proving(calculus, statement, f"{before}\n{script.run('steps')}").goals == script.goals


def test_a_strategy_is_auto_in_its_calculus():
    script = Script("calculus lj\nstrategy cut with true; [true_r, auto]\ntheorem t: a |- a\nauto\nqed")
    assert "cut" in rules_of(script.theorem())
    script.run("calculus lk\ntheorem t: a |- a\nauto\nqed")
    assert rules_of(script.theorem()) == ["init"]


@pytest.mark.parametrize(("library", "calculus"), [("dyckhoff", "lj"), ("focusing", "ill")])
def test_a_library_decides_as_auto_does(library, calculus):
    script = Script(f"calculus {calculus}\nlibrary {library}")
    for statement in statements(calculus, 40, seed=20):
        script.run(f"theorem t: {statement}")
        try:
            script.run(f"{library}\nqed")
        except ProverError:
            script.run("abort")
            assert verdict(calculus, statement, "auto").word == "unprovable", statement


@pytest.mark.parametrize(
    ("statement", "instances"),
    [
        ("p a \\/ p b -> exists x. p x", 2),
        ("exists x. forall y. p x -> p y", 2),
        ("forall x. p x -> p (f x), p a |- p (f (f a))", 2),
    ],
)
def test_feltys_prover(statement, instances):
    rules = rules_of(proving("lk", statement, "library felty\nfelty\nqed").theorem())
    assert rules.count("forall_l") + rules.count("exists_r") == instances


def test_libraries_are_listed_and_saved_by_name(tmp_path):
    script = Script()
    assert "Dyckhoff's strategy" in script.run("library")
    assert "did you mean dyckhoff" in script.error("library dykhoff")
    script.run(f'library felty\nsave "{tmp_path}/t.prf"')
    assert (tmp_path / "t.prf").read_text("utf-8").strip() == "library felty"
