"""Where an occurrence came from and where it is used, whatever found the proof."""

import pytest

from logics import catalogue
from logics.notation.formulas import show
from logics.notation.printer import ASCII
from tactics.proof.ancestry import Spot, descendants, members, origins
from tactics.proof.expand import derivation_of
from tactics.proof.sketch import sketch
from tests.helpers import Script, prove, proving


def uses(root, number):
    """The path and the rule of each step that works on a formula of the statement, or on a part of it."""
    spots = descendants(Spot((), root, members(root)[number]))
    return [(spot.path, spot.node.schema.rule) for spot in spots if spot.is_principal and spot.path]


def spots(node, path=()):
    yield from (Spot(path, node, occurrence) for occurrence in members(node))
    for number, premise in enumerate(node.premises):
        yield from spots(premise, (*path, number))


def test_two_copies_of_a_formula_are_told_apart():
    root = derivation_of(prove("ill", "a, a |- a * a", "tensor_r split 2; init"))
    assert (uses(root, 0), uses(root, 1)) == ([((0, 1), "init")], [((0, 0), "init")])


def test_a_part_leads_down_to_its_whole_and_a_cut_formula_to_nothing():
    root = derivation_of(prove("lj", r"a /\ b |- a", "and_l; cut with b; init"))
    leaf, notation = root.premises[0].premises[0].premises[1], catalogue.builtin("lj").notation
    lines = [[show(s.occurrence.formula, notation, ASCII) for s in origins(root, (0, 0, 1), o)] for o in members(leaf)]
    assert lines == [["a", r"a /\ b", r"a /\ b"], ["b", r"a /\ b", r"a /\ b"], [], ["a", "a", "a"]]


def test_an_unrestricted_formula_is_used_twice():
    root = derivation_of(prove("lolli", "a ; |- a * a", "auto"))
    assert [rule for _, rule in uses(root, 0)] == ["absorb", "absorb", "init", "init"]


def test_through_a_derived_rule():
    theorem = Script("calculus lolli\nquery p, p -o q, r ; |- q").session.workspace.last.theorem
    root = derivation_of(theorem)
    found = [[rule for _, rule in uses(root, number)] for number in range(3)]
    assert found == [["absorb", "init"], ["absorb", "lolli_l", "init", "init"], []]


def test_in_an_open_proof():
    root = sketch(proving("ill", "a, b * c |- c * (a * b)", "tensor_l; tensor_r\ninit").state)
    assert [rule for _, rule in uses(root, 1)] == ["tensor_l", "init"]


@pytest.mark.parametrize("tactic", ["auto", "dfs 2"])
@pytest.mark.parametrize("calculus", [name for name in catalogue.names() if not name.startswith("ond")])
def test_in_every_calculus_the_two_directions_agree(calculus, tactic):
    """But for a backward elimination, which brings in a formula as a cut does."""
    is_linear = "$lolli" in catalogue.builtin(calculus).notation.operators
    statement = "|- (a -o b) -o a -o b & b" if is_linear else r"a -> b, a |- b /\ b"
    statement = "b / a, a |- b" if calculus == "lambek" else statement
    root = derivation_of(prove(calculus, statement, tactic))
    above = {(spot.path, spot.occurrence) for o in members(root) for spot in descendants(Spot((), root, o))}
    every = list(spots(root))
    assert above == {(spot.path, spot.occurrence) for spot in every}
    for spot in every[len(members(root)) :]:
        *_, first = origins(root, spot.path, spot.occurrence)
        assert first.path == ()
        assert spot in descendants(first)
