"""Felty's rewriting, `rewrite`, and the libraries that build on them."""

import random

import pytest

from logics import limits
from logics.errors import InputError, StepError
from logics.notation.printer import ASCII
from tactics.describe import show_goal
from tactics.effort import LimitReached
from tactics.state.goals import View
from tests.helpers import Script

CALCULI = ["lj", "lk", "nj", "nk"]
FELTY = r"""library rewriting
program lambda
  app (abs M) N == M N
  abs (\x. app M x) == M
end
program eval
  app (abs M) N == M N
  if tru M N == M
  if fals M N == N
  hd (cons M N) == M
  tl (cons M N) == N
  empty nill == tru
  empty (cons M N) == fals
  fix M == M (fix M)
  let M N == M N
end
program negation
  neg (and A B) == or (neg A) (neg B)
  neg (all A) == some (\x. neg (A x))
end
define APP = fix (\f. abs (\k. abs (\l. if (empty k) l (cons (hd k) (app (app f (tl k)) l)))))
"""
APPEND = "app (app APP (cons 0 nill)) (cons (s 0) nill)"


def state_of(text):
    return Script(text).session.workspace.proof.state


def goals(text):
    state = state_of(text)
    return [show_goal(View(state, goal, state.zones(goal)), ASCII) for goal in state.open_goals()]


def proves(text):
    return Script(f"{text}\nqed").session.workspace.last.status == "proved"


def stated(calculus, statement):
    return goals(f"calculus {calculus}\ntheorem t: {statement}")


@pytest.mark.parametrize("strategy", ["bu", "lo"])
@pytest.mark.parametrize(
    ("rules", "term", "normal"),
    [
        ("lambda", r"app (abs (\x. app x x)) (abs (\y. y))", r"abs (\y. y)"),
        ("lambda", r"abs (\x. app f x)", "f"),
        ("lambda", r"abs (\x. app x x)", r"abs (\x. app x x)"),
        ("lambda", r"abs (\x. abs (\y. app (app (abs (\z. z)) y) x))", r"abs (\x. abs (\y. app y x))"),
        ("negation", r"neg (all (\x. and (p x) q))", r"some (\x. or (neg (p x)) (neg q))"),
    ],
)
def test_the_strategies_find_normal_forms(strategy, rules, term, normal):
    # The result of `evaluate` is committed, so `refl` checks that the first one is the normal form.
    assert proves(f"{FELTY}theorem t: {rules} |- {term} == {normal}\nevaluate {strategy}\nrefl")


def test_lazy_evaluation_appends_and_shows_the_result():
    script = f"{FELTY}theorem t: eval |- exists n. {APPEND} == n\nevaluate lo"
    assert goals(script) == ["eval |- cons 0 (cons (s 0) nill) == _t1"]


def test_bottom_up_unfolds_a_fixed_point_for_ever(monkeypatch):
    monkeypatch.setattr(limits, "TACTIC_STEPS", 3000)
    with pytest.raises(LimitReached):
        Script(f"{FELTY}theorem t: eval |- exists n. {APPEND} == n\nevaluate bu")


@pytest.mark.parametrize(
    ("rule", "cause"),
    [("F a == b", "not a pattern"), ("c == X", "X is in X but not in c"), (r"(\x. f x) == g", "are functions")],
)
def test_ill_formed_rules_are_refused(rule, cause):
    with pytest.raises(StepError, match=cause):
        Script(f"library rewriting\nprogram r\n  {rule}\nend\ntheorem t: r |- d == d\nlo")


def test_congruence_under_a_binder_keeps_the_variable_in_scope():
    start = FELTY + r"theorem t: |- exists n. abs (\x. x) == abs (\x. n)"
    assert goals(f"{start}\nexists_r; cong") == [". |- x == _t1"]
    with pytest.raises(StepError):
        Script(f"{start}\nexists_r; cong; refl")


@pytest.mark.parametrize("calculus", CALCULI)
def test_the_primitives_and_strategies_work_on_first_order_equations(calculus):
    start = f"library rewriting\ncalculus {calculus}\ntheorem t: "
    assert goals(f"{start}q |- f a b = f c d\ncong; sym") == ["q |- c = a", "q |- d = b"]
    assert goals(f"{start}q |- a = c\ntrans with b") == ["q |- a = b", "q |- b = c"]
    for strategy in ("bu", "lo", "sym; right_rew (sym; lo); refl"):
        rules = "forall y. add z y = y, forall x y. add (s x) y = s (add x y)"
        assert proves(f"{start}{rules} |- s (add (s z) n) = s (s n)\n{strategy}")


def formula(rng, depth, leaves):
    if not depth:
        return rng.choice(leaves)
    form = rng.choice([r"A /\ B", r"A \/ B", "A -> B", "A <-> B", "~A", "forall x. A", "exists x. A"])
    parts = {name: formula(rng, rng.randrange(depth), leaves) for name in "AB"}
    return "(" + "".join(parts.get(letter, letter) for letter in form) + ")"


@pytest.mark.parametrize("calculus", CALCULI)
@pytest.mark.parametrize(
    ("rule", "tactic", "before", "after"),
    [
        ("forall y. f y = g y y", "rewrite", "r (f x) (f c)", "r (g x x) (g c c)"),
        ("forall y. g y y = f y", "rewrite_back", "r (f x) (f c)", "r (g x x) (g c c)"),
        ("forall y. p y <-> ~q y", "rewrite", "p x", "~q x"),
        ("forall y. ~q y <-> p y", "rewrite_back", "p x", "~q x"),
    ],
)
def test_rewriting_anywhere_in_a_formula_is_checked(calculus, rule, tactic, before, after):
    rng = random.Random(calculus + rule)
    for _ in range(3):
        shape = f"forall x. {formula(rng, 4, ['#', '#', 'a'])} /\\ #"
        old, new = shape.replace("#", before), shape.replace("#", after)
        start = f"calculus {calculus}\ntheorem t: {rule}"
        assert proves(f"{start}, {new} |- {old}\n{tactic} 1; init")
        assert proves(f"{start}, {old} |- {new}\n{tactic} 1 2; init")


@pytest.mark.parametrize(
    ("statement", "tactic", "result"),
    [
        ("p a, a = b, q |- r, s", "rewrite 2 1", "p b, a = b, q |- r, s"),
        ("a = b |- r, p a, q a", "rewrite 1", "a = b |- r, p b, q a"),
        ("forall x. f x = g x |- p (f (f a))", "rewrite 1", "forall x. f x = g x |- p (g (f a))"),
        ("forall x. f x = g x |- p (f (f a))", "rewrite 1 at 2", "forall x. f x = g x |- p (f (g a))"),
        ("forall x. f x = g x |- p (f (f a))", "repeat rewrite 1", "forall x. f x = g x |- p (g (g a))"),
        (r"a = b |- p (\x. f x a)", "rewrite (a = b)", r"a = b |- p (\x. f x b)"),
        (r"a = b |- ~a /\ a", "rewrite 1", r"a = b |- ~b /\ b"),
    ],
)
def test_what_is_rewritten(statement, tactic, result):
    assert goals(f"calculus lk\ntheorem t: {statement}\n{tactic}") == stated("lk", result)


def test_an_unknown_is_carried_along_and_not_solved():
    start = "calculus lj\ntheorem t: forall x. f x = x, a = b, forall y. r y c |- exists z. forall y. r (f y) (f z)"
    assert proves(f"{start}\nexists_r; rewrite 1; init")
    with pytest.raises(StepError, match="no instance of a"):
        Script(f"{start}\nexists_r; rewrite 2")


@pytest.mark.parametrize("calculus", CALCULI)
def test_a_theorem_rewrites_with_its_free_names_as_variables(calculus):
    lemma = f"calculus {calculus}\ntheorem swap: a /\\ b <-> b /\\ a\n"
    goal = "theorem t: forall x. b /\\ p x |- forall x. p x /\\ b\nrewrite swap; init"
    assert proves(f"{lemma}auto\nqed\n{goal}")
    assert not proves(f"{lemma}admit\n{goal}")


def test_a_theorem_needs_its_hypotheses():
    lemma = "calculus lj\ntheorem twice: forall x. f x = x |- forall x. f (f x) = x\n"
    lemma += "forall_r; repeat rewrite 1; refl\nqed\n"
    assert proves(f"{lemma}theorem t: p c, forall x. f x = x |- p (f (f c))\nrewrite twice; init")
    with pytest.raises(StepError, match="the theorem twice does not give"):
        Script(f"{lemma}theorem t: p c |- p (f (f c))\nrewrite twice")


@pytest.mark.parametrize(
    ("statement", "tactic", "message"),
    [
        ("a = b |- p c", "rewrite 1", "has no instance of a"),
        ("a = b |- p a", "rewrite 1 at 2", "only 1 instance"),
        ("a = b |- p a", "rewrite 1 1", "cannot rewrite itself"),
        ("a = b |- p a", "rewrite 1 7", "no formula 7"),
        ("a = b |- p a", "rewrite nothing", "no hypothesis or theorem nothing"),
        ("a = b |- p a", "rewrite", "needs a hypothesis"),
        ("a = b |- p a", "sym 1", "not expected"),
        ("a = b |- p a", "cong", "no conclusion is an equation"),
        ("a = b |- a = c", "rew", "not an instance of a rule"),
        ("|- f a = g a", "cong", "no common head"),
        ("q |- p a", "rewrite 1", "no equation or equivalence"),
        ("a = a |- p a", "rewrite 1", "as it is"),
        ("forall x. f x = c |- p c", "rewrite_back 1", "no rewrite rule from right to left"),
        (r"forall x. f x = x |- p (\y. g (f y))", "rewrite 1", "bound inside a term"),
    ],
)
def test_failures_say_why(statement, tactic, message):
    with pytest.raises((InputError, StepError), match=message):
        Script(f"calculus lk\ntheorem t: {statement}\n{tactic}")


@pytest.mark.parametrize("tactic", ["rew", "refl", "sym", "trans", "cong", "rewrite 1"])
def test_a_calculus_without_equality_says_so(tactic):
    with pytest.raises(StepError, match="ill has no equality"):
        Script(f"calculus ill\ntheorem t: a |- a\n{tactic}")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (r"~(forall x. p x -> exists y. r x y /\ ~q)", r"exists x. p x /\ (forall y. ~r x y \/ q)"),
        (r"~(a <-> ~true) \/ ~false", r"((a /\ true) \/ (false /\ ~a)) \/ true"),
        (
            "~(forall n:nat. exists f:nat -> i. forall P. P -> q (f n))",
            r"exists n:nat. forall f. exists P. P /\ ~q (f n)",
        ),
    ],
)
def test_negation_normal_form(before, after):
    start = f"library nnf\ntheorem t: {before}, c |- {before}, d\nnnf 1; nnf 3"
    assert goals(start) == stated("lk", f"{after}, c |- {after}, d")
    assert proves(f"{start}; init")


@pytest.mark.parametrize("number", [1, 9])
def test_nnf_fails_where_it_has_nothing_to_do(number):
    with pytest.raises(StepError):
        Script(f"library nnf\ntheorem t: |- a /\\ ~b\nnnf {number}")


def test_a_proof_by_rewriting_exports_as_primitive_steps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Script('library nnf\ntheorem t: ~(a -> forall x. p x), c |- a\nnnf 1; and_l 1; init\nqed\nexport "t.prf"')
    assert Script((tmp_path / "t.prf").read_text("utf-8")).session.workspace.last.status == "proved"
