"""Calculi of the source papers, written as users' rule files. test_export.py loads their scripts."""

import pytest

from tests.helpers import ROOT, proving, rules_of, verdict
from tests.statements import statements


def example(name, statement, tactics=""):
    return proving(f'"{ROOT}/tutorials/calculi/{name}.calc"', statement, tactics)


@pytest.mark.parametrize(
    ("name", "logic", "sibling"), [("residuation", "olli", "olli"), ("rm1-with", "lolli", "lolli")]
)
def test_the_verdicts_are_those_of_the_built_in_calculus(name, logic, sibling):
    script = example(name, "a |- a", "auto\nqed")
    for number, statement in enumerate(statements(logic, 12)):
        ending = "auto\nqed" if verdict(sibling, statement, "auto").word == "provable" else "unprovable"
        script.run(f"theorem t{number}: {statement}\n{ending}")
    assert len(script.session.workspace.results) == 13


def test_a_linear_clause_becomes_a_residual_goal():
    (goal,) = example("residuation", "p1 ->> p2 >-> p ; p2, p1 |- p", "choose_linear").goals
    assert goal.endswith("p2, p1 ⊢ p = p • (p2 • (p1 ∘ 1))")


def test_a_reusable_clause_stays_in_the_output():
    tree = example("io", "a |- b => a * b", "imp_r; tensor_r; [pick, pick!]\nqed").run("tree")
    _, below = tree.split("a, !b ⊢ a ⊗ b")
    assert "□, !b" in below


def test_the_second_side_of_with_gets_only_what_the_first_used():
    statement, tactics = "a ; c |- (a & c) * c", "tensor_r\nwith_r\nchoose!; eq_r"
    assert proving("lolli-rm1", statement, tactics).goals[0].startswith("a ; c ⊢ c")
    assert example("rm1-with", statement, tactics).goals[0].startswith("a ; · ⊢ c")


@pytest.mark.parametrize("side", ["plus_r1", "plus_r2"])
def test_lygon_must_take_with_before_plus(side):
    assert "unprovable" in example("lygon", "|- p^ + q^, p & q", side).error("auto")


def test_a_proof_of_the_object_logic_and_its_rewriting():
    statement = r"a :- true, b :- true |- a /\ b"
    proof, rewriting = (example(name, statement, "auto\nqed").theorem() for name in ("object", "object-goals"))
    assert sorted(rules_of(proof)) == ["and_r", "clause", "clause", "true_r", "true_r"]
    assert sorted(rules_of(rewriting)) == sorted([*rules_of(proof), "empty"])
