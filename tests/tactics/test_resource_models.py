"""Resource-indexed models: what the evaluator accepts, and what the finder finds."""

import pytest

from logics.models.countermodel import Countermodel, NotRefuted
from logics.models.resources import ResourceModel
from tactics.auto.linear.resources import frames, refute_by_resources, resource_model
from tactics.refutation import Refuted, members_of
from tactics.state.goals import view_of
from tests.helpers import Script, first_goal, proving, verdict
from tests.statements import statements

Z2, ONE_WORLD, TWO_WORLDS = [[0, 1], [1, 0]], [[0]], [[0, 1], [1]]
A, B = (member.formula for member in members_of(view_of(first_goal("lolli", "a |- b"))))
EXAMPLES = [
    ("a, b |- a", ResourceModel(Z2, ONE_WORLD, {A: {(0, 0)}, B: {(1, 0)}})),
    ("a |- b -o a", ResourceModel(Z2, ONE_WORLD, {A: {(0, 0)}, B: {(1, 0)}})),
    ("a -o a -o b |- a -o b", ResourceModel(Z2, ONE_WORLD, {A: {(1, 0)}, B: {(0, 0)}})),
    ("a => b |- a -o b", ResourceModel(Z2, ONE_WORLD, {A: {(1, 0)}})),
    ("|- ((a => b) => a) => a", ResourceModel([[0]], TWO_WORLDS, {A: {(0, 1)}})),
]


def evaluated(statement, model, calculus="lolli"):
    view = view_of(first_goal(calculus, statement))
    return Countermodel(view.state.calculus, members_of(view), model)


def reason(state):
    try:
        refute_by_resources(view_of(state))
    except Refuted as refuted:
        return refuted.refutation.reason
    return None


@pytest.mark.parametrize(("statement", "model"), EXAMPLES)
def test_a_model_refutes_its_statement_and_no_valid_one(statement, model):
    assert evaluated(statement, model).model is model
    for valid in ("a -o b |- a => b", "a |- b => a", "a ; |- a * !a", "a, b |- b * top"):
        with pytest.raises(NotRefuted):
            evaluated(valid, model)


def test_the_table():
    assert evaluated(*EXAMPLES[0]).account.splitlines() == [
        "it fails in a model with the resources 0 and 1:",
        "  1 + 1 = 0",
        "  atom   at 0   at 1",
        "  a      true   -",
        "  b      -      true",
        "  a holds at 0 and b holds at 1, but the goal fails at their sum, 1",
    ]
    assert "at w0 of 2 worlds (w0 before w1):\n  atom   at 0\n  a      w1\n" in evaluated(*EXAMPLES[4]).account


@pytest.mark.parametrize(
    ("sums", "later", "atoms"),
    [
        ([[1, 1], [1, 1]], ONE_WORLD, {}),  # no unit
        ([[0, 1, 2], [1, 1, 1], [2, 2, 2]], ONE_WORLD, {}),  # not commutative
        ([[0, 1, 2], [1, 0, 0], [2, 0, 0]], ONE_WORLD, {}),  # not associative
        ([[0, 1], [1, 2]], ONE_WORLD, {}),  # not closed
        ([], ONE_WORLD, {}),
        (Z2, [], {}),
        (Z2, [[1], [1]], {}),  # not reflexive
        (Z2, [[0, 1], [1, 2], [2]], {}),  # not transitive
        (Z2, [[0, 1], [0, 1]], {}),  # not antisymmetric
        (Z2, TWO_WORLDS, {B: {(0, 0)}}),  # not monotone
        (Z2, ONE_WORLD, {B: {(2, 0)}}),
        (Z2, ONE_WORLD, {members_of(view_of(first_goal("lolli", "|- top")))[0].formula: set()}),
    ],
)
def test_what_is_no_model_refutes_nothing(sums, later, atoms):
    with pytest.raises(NotRefuted):
        evaluated("|- a", ResourceModel(sums, later, atoms))


def test_it_is_only_for_lolli_without_quantifiers(tmp_path):
    statement, model = EXAMPLES[0]
    for calculus in ("affine", "lj", "cll", "oll"):
        with pytest.raises(NotRefuted):
            evaluated(statement, model, calculus)
    with pytest.raises(NotRefuted):
        evaluated("|- exists x. top * p x", model)
    (tmp_path / "mine.calc").write_text("calculus mine\nextends lolli\n")
    view = view_of(Script(f'calculus "{tmp_path}/mine.calc"\ntheorem t: {statement}').state)
    with pytest.raises(NotRefuted):
        Countermodel(view.state.calculus, members_of(view), model)


@pytest.mark.parametrize("calculus", ["lolli", "lolli-r", "lolli-rm1", "lolli-rm2", "lolli-rm3"])
def test_the_finder(calculus):
    for statement in [*dict(EXAMPLES), "a -o a ; top |- a => top * a * b", "a & b |- a * b"]:
        assert reason(first_goal(calculus, statement)).startswith("it fails in a model with the resource")
    for statement in ("a -o b |- a => b", "a |- b => a", "|- forall x. p x", f"|- {' & '.join(['a'] * 400)}"):
        assert reason(first_goal(calculus, statement)) is None


@pytest.mark.parametrize("calculus", ["lolli", "lolli-rm1", "lolli-rm3"])
def test_a_hypothesis_that_may_go_elsewhere_is_not_held_against_a_goal(calculus):
    assert reason(proving(calculus, "a, b |- a * b", "tensor_r").state) is None
    assert reason(proving(calculus, "a, b |- (a & c) * top", "tensor_r").state)


def test_every_frame_is_lawful():
    assert all(ResourceModel(*frame, {}).is_lawful() for frame in frames())


def test_a_model_that_is_found_is_accepted_and_leaves_no_proof():
    found = 0
    for statement in statements("lolli", 40):
        if model := resource_model(members_of(view_of(first_goal("lolli", statement)))):
            found += 1
            assert evaluated(statement, model).account
        assert verdict("lolli-r", statement, "dfs 0").word == ("unprovable" if model else "provable")
    assert 10 < found < 35


def test_auto_gives_a_model_where_its_search_is_exhausted_or_never_ends():
    for statement in ("a & b |- a * b", "a -o a ; 1 -o a, a -o top |- a => !a"):
        assert verdict("lolli", statement, "auto").refutation.grounds == "countermodel"
    error = proving("lolli", "a & b |- a * b").error("auto")
    assert "unprovable: it fails in a model" in error
    assert "\n    atom   at 0   at 1\n" in error
