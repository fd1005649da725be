"""Lazy splitting."""

import random

import pytest

from tactics.rules.apply import applications
from tactics.rules.arguments import Request
from tactics.rules.matching import matches
from tactics.shape import all_shapes
from tactics.state.goals import linked, view_of
from tests.helpers import finished, first_goal, proving, verdict
from tests.statements import statements


class TooLong(Exception):
    pass


def lazy_proof(state, rng, budget):
    """Every rule on a goal picked at random, never with a split."""
    goals = state.open_goals()
    if not goals:
        return state
    view = view_of(state.with_goals(linked([goals.pop(rng.randrange(len(goals))), *goals])))
    request = Request()
    for found in matches([s for s in all_shapes(state.calculus) if not s.rule.admissible], view, request):
        for result in applications(found, view, request):
            budget[0] -= 1
            if not budget[0]:
                raise TooLong
            if proof := lazy_proof(result, rng, budget):
                return proof
    return None


@pytest.mark.parametrize(
    ("calculus", "logic"),
    [("ill", "ill"), ("cll", "cll"), ("oll", "oll"), ("olli", "olli"), ("lolli", "lolli"), ("forum", "lolli")],
)
def test_provable_lazily_exactly_when_provable_with_explicit_splits(calculus, logic):
    rng, words = random.Random(0), []
    for statement in statements(logic, 150, seed=2):
        try:
            proof = lazy_proof(first_goal(calculus, statement), rng, [400])
        except TooLong:
            continue
        words.append(verdict(calculus, statement, "dfs 0").word)
        assert words[-1] == ("provable" if proof and finished(proof) else "unprovable"), statement
    assert min(words.count("provable"), words.count("unprovable")) >= 15


def test_using_a_formula_takes_it_from_the_other_branch():
    script = proving("ill", "a & b, c, d |- a * (c * d)", "tensor_r")
    assert script.goals == ["{a & b}, {c}, {d} ⊢ a", "{a & b}, {c}, {d} ⊢ c ⊗ d"]
    assert "  {a & b}, {c}, {d} ⊢ a\n" in script.screen
    script.run("with_l1")
    assert script.goals == ["a, {c}, {d} ⊢ a", "{c}, {d} ⊢ c ⊗ d"]
    script.run("init")
    assert script.goals == ["c, d ⊢ c ⊗ d"]


def test_promotion_sends_the_rest_away_and_top_leaves_it_undecided():
    assert proving("ill", "!a, b |- !a * b", "tensor_r\npromote").goals == ["{!a} ⊢ a", "{!a}, b ⊢ b"]
    assert proving("ill", "a, b |- top * b", "tensor_r\ntop_r").goals == ["{a}, {b} ⊢ b"]


def test_with_ties_its_branches():
    script = proving("ill", "a, b |- (a & top) * b", "tensor_r\nwith_r\ninit")
    assert script.goals == ["a ⊢ ⊤", "b ⊢ b"]


def test_in_a_list_a_decision_settles_one_side():
    script = proving("oll", "a, b & b, c |- (a * b) * c", "fuse_r\nwith_l1")
    assert script.goals == ["a, b, {c} ⊢ a • b", "{c} ⊢ c"]


def test_a_formula_sent_away_by_two_axioms_is_no_longer_undecided():
    script = proving("ill", "a, b, c |- (a * b) * c", "tensor_r\ntensor_r\ninit\ninit")
    assert script.goals == ["c ⊢ c"]


def test_a_step_that_leaves_a_formula_no_home_names_it():
    script = proving("ill", "a, b, c |- a * b", "tensor_r\ninit")
    assert "init does not apply: c is left over" in script.error("init")
