import pytest

from tactics.describe import show_goal
from tactics.state.goals import View
from tests.helpers import Script, compiled, first_goal, prove, proving, rules_of


def results(calculus, statement, tactic):
    states = compiled(calculus, tactic)(first_goal(calculus, statement))
    return [" / ".join(show_goal(View(s, goal, s.zones(goal))) for goal in s.open_goals()) for s in states]


@pytest.mark.parametrize(
    ("tactic", "expected"),
    [
        ("id", ["a & b, c & d ⊢ e & f"]),
        ("fail", []),
        ("with_l1", ["a, c & d ⊢ e & f", "a & b, c ⊢ e & f"]),
        ("once with_l1", ["a, c & d ⊢ e & f"]),
        ("with_l1 2 | with_l2 (a & b)", ["a & b, c ⊢ e & f", "b, c & d ⊢ e & f"]),
        ("first [init, with_l1 1, with_l2]", ["a, c & d ⊢ e & f"]),
        ("first [with_l1, id]; fail | with_l2 2", ["a, d ⊢ e & f"]),
        ("try init", ["a & b, c & d ⊢ e & f"]),
        ("progress try init", []),
        ("repeat once with_l2", ["b, d ⊢ e & f"]),
        ("complete with_r", []),
        ("with_r; with_l1 1", ["a, c & d ⊢ e / a, c & d ⊢ f"]),
        ("with_r; [with_l1 1, id]", ["a, c & d ⊢ e / a & b, c & d ⊢ f"]),
        ("with_r; [id]", []),
        ("repeat id", ["a & b, c & d ⊢ e & f"]),
    ],
)
def test_results_and_their_order(tactic, expected):
    assert results("ill", "a & b, c & d |- e & f", tactic) == expected


def test_all_reaches_every_open_goal_and_a_semicolon_only_the_new_ones():
    script = proving("ill", "|- (a -o a) & (b -o b) & (c -o c)", "with_r\nwith_r; lolli_r")
    assert script.goals == ["a ⊢ a", "b ⊢ b", "· ⊢ c ⊸ c"]
    script.run("all try lolli_r; init")
    assert script.goals == []


def test_a_later_goal_makes_an_earlier_one_backtrack():
    assert prove("lj", r"p a, p b, q b |- exists x. p x /\ q x", "exists_r; and_r; init").size == 4


def test_defined_tactics_take_tactics_terms_and_formulas_and_may_recurse():
    script = Script("""
        calculus lj
        tactic star(T) = try (T; star(T))
        tactic witness(R, x) = R with f x
        tactic drop(W) = weaken W
        theorem t: |- a -> b -> c -> exists y. p y
        star(imp_r | fail); witness(exists_r, g c1); drop(b); drop(1)
    """)
    assert script.goals == ["c ⊢ p (f (g c1))"]
    assert "star takes 1 argument, not 2" in script.error("star(id, id)")


@pytest.mark.parametrize(
    "loop", ["tactic loop = loop", "tactic loop = repeat contract", "tactic loop = (id | id); loop"]
)
def test_a_loop_ends_at_the_step_limit(loop, monkeypatch):
    monkeypatch.setattr("logics.limits.TACTIC_STEPS", 3000)
    assert "stopped at the limit of 3,000 steps" in proving("lk", "a |- b", loop).error("loop")


def test_a_deep_proof_needs_no_deep_stack():
    script = proving("ill", "|- " + "!" * 8400 + "1", "tactic down = one_r | (promote; down)\ndown\nqed")
    assert script.theorem().size == 8401


def test_parts_take_the_place_of_their_formula_and_others_go_to_the_right():
    assert results("cll", "a, b * c, d |- e -o f, g", "tensor_l; lolli_r") == ["a, b, c, d, e ⊢ f, g"]
    assert results("cll", "a, b -o c, d |- e", "lolli_l split a") == ["a ⊢ b / c, d ⊢ e"]


def test_gaps_and_splits_in_an_ordered_zone():
    assert results("oll", "x ; a, b |- c", "place") == ["x, a, b ⊢ c", "a, x, b ⊢ c", "a, b, x ⊢ c"]
    assert results("oll", "a, b, a |- c * d", "fuse_r split a") == ["a ⊢ c / b, a ⊢ d"]
    assert results("oll", "a, b |- c * d", "fuse_r split b") == []
    assert results("oll", "l, a ->> b, x, r |- c", "rimp_l split l r") == ["l, b, r ⊢ c / x ⊢ a"]


def test_dfs_tries_each_split_of_equal_formulas_once():
    assert len(results("ill", "a, a, a, a |- top * top", "dfs 0")) == 5


def test_dfs_counts_reuses():
    assert [bool(results("F", "a ; |- a", f"dfs {bound}")) for bound in (0, 1)] == [False, True]


def test_invert_stops_where_a_choice_begins():
    assert results("ill", "a * (b + c) |- d -o e + f", "invert") == ["a, b, d ⊢ e ⊕ f / a, c, d ⊢ e ⊕ f"]
    assert results("nj", r"a /\ b |- c", "invert") == [r"a, b, a ∧ b ⊢ c"]


@pytest.mark.parametrize("calculus", ["forum", "box-prime", "lolli", "lolli-r", "lolli-rm3", "oll", "olli", "olli-io"])
def test_focus_backchains(calculus):
    zones = "; ;" if calculus[0] == "o" else ";"
    script = proving(calculus, f"forall x. (q x -o p x) & r, q c {zones} |- p c", "invert\nfocus 1")
    assert "q c" in script.goals[0].split("⊢")[1]
    script.run("all invert\nfocus 2\nall invert\nqed")


@pytest.mark.parametrize("calculus", ["lk", "lj", "ill"])
def test_focus_without_a_stoup(calculus):
    arrow = "-o" if calculus == "ill" else "->"
    script = proving(calculus, f"forall x. q x {arrow} p x, q c |- p c", "focus 1")
    assert len(script.goals) == 1
    script.run("init\nqed")


def test_the_choose_test_keeps_hint_to_formulas_worth_choosing():
    shown = proving("F", "a, b, top, c -o a, a | b, forall x. p x & a, ?b |- a").run("hint")
    assert [line.split()[1] for line in shown.splitlines()] == ["1", "4", "6", "7"]


@pytest.mark.parametrize(
    ("calculus", "lemma", "statement"),
    [
        ("ill", "A * B |- B * A", "(p & q) * r |- r * (p & q)"),
        ("forum", "a | b |- b | a", "c ; (p & q) | r |- r | (p & q)"),
        ("box-prime", "a, b |- a * b", "q, p |- p * q"),
        ("lolli-rm3", "a, a -o b |- b", "p c -o q, p c |- q"),
        ("oll", "a, a >-> b |- b", "p * q, p * q >-> r |- r"),
        ("lk", "forall x. p x |- p c", r"b, forall x. q x x /\ r |- q (f d) (f d) /\ r, e"),
        ("lj", "|- forall x. p x -> p x", "q x |- forall y. r y x -> r y x"),
        ("s4", "[]a |- [][]a", "[]~b |- [][]~b"),
    ],
)
def test_use_closes_an_instance(calculus, lemma, statement):
    script = Script(f"calculus {calculus}\ntheorem lemma: {lemma}\ndfs\nqed\ntheorem t: {statement}\nuse lemma\nqed")
    assert rules_of(script.theorem())[-1] in rules_of(script.theorem("lemma"))


def test_use_settles_a_lazy_split_and_refuses_what_is_no_instance():
    script = Script("calculus ill\ntheorem swap: A * B |- B * A\ndfs\nqed\ntheorem t: c, a * b |- (b * a) * c")
    assert "the goal is not an instance of swap" in script.error("use swap")
    script.run("tensor_r\nuse swap")
    assert script.goals == ["c ⊢ c"]


@pytest.mark.parametrize("calculus", ["ill", "box"])
def test_what_rests_on_an_admitted_lemma_is_not_proved(calculus):
    script = Script(f"calculus {calculus}\ntheorem wrong: a |- b\nadmit\ntheorem t: p |- q\nuse wrong")
    assert "rests on the admitted wrong" in script.run("qed")
    assert script.theorem() is None
