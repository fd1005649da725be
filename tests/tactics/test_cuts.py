"""Cut elimination and the expansion of axioms, in every calculus that has a cut."""

import random
import re
from itertools import islice

import pytest

from logics import catalogue, limits
from logics.kernel.terms import is_atom
from tactics.transform.cuts.elimination import Choice, Workbench, reductions
from tactics.transform.cuts.structure import structure_of
from tests.growing.derivations import grow
from tests.helpers import Script, nodes, prove, proving, rules_of, verdict
from tests.statements import EXPONENTIALS, statements
from tests.tactics.test_audit import TONK

# With the logic of their random statements.
CALCULI = {"lk": "lk", "lj": "lj", "gentzen": "lk", "s4": "s4", "ill": "ill", "dill": "ill", "cll": "cll"}
CALCULI |= {"lolli": "lolli", "lambek": "lambek", "oll": "oll", "forum": "cll"}
SEEDS = 24


def without_cuts(theorem, calculus):
    result = Workbench(theorem, calculus).eliminate()
    assert result.statement == theorem.statement
    assert not [rule for rule in rules_of(result) if "cut" in rule]
    return result


@pytest.mark.parametrize("name", CALCULI)
def test_grown_proofs_lose_their_cuts(name):
    calculus, count = catalogue.builtin(name), 0
    liking = {shape.name: 4 for shape in structure_of(calculus).cuts}
    liking |= dict.fromkeys(["replace", "replace_back", "refl"], 1e-9)
    for seed in range(SEEDS):
        theorem = grow(calculus, random.Random(seed), liking).theorem
        count += bool(Workbench(theorem, calculus).cuts)
        without_cuts(theorem, calculus)
        for step in islice(reductions(theorem, calculus, [Choice(1, seed % 2)]), 4):
            assert step.theorem.statement == theorem.statement
    assert count >= SEEDS // 8


@pytest.mark.parametrize("name", CALCULI)
def test_cuts_against_expanded_axioms_go_through_every_principal_case(name):
    calculus, logic, count = catalogue.builtin(name), CALCULI[name], 0
    divides = next(iter(structure_of(calculus).cuts)).divides
    for statement in statements(logic, 2 * SEEDS, seed=18, exponentials=logic in EXPONENTIALS):
        left, _, goal = statement.partition(" |- ")
        if "," in goal or (name == "lolli" and not is_a_clause(goal)):
            continue
        # The proof of the statement meets an axiom on its right, and then two axioms meet.
        hypotheses = " ".join(str(n + 1) for n in range(len(left.split(",")) if left else 0))
        for sequent, first in ((statement, hypotheses), (f"{goal} |- {goal}", "1")):
            if ";" not in sequent and verdict(name, sequent, "auto 0.1").word == "provable":
                steps = f"cut with ({goal}) {f'split {first}' * divides}; auto 2\nqed\nexpand t"
                theorem = without_cuts(proving(name, sequent, steps).theorem(), calculus)
                axioms = [node for node in nodes(theorem) if node.schema.rule.startswith("init")]
                assert name == "s4" or all(is_atom(node.principals[0].formula) for node in axioms)
                count += 1
    assert count >= 5


def is_a_clause(formula):
    return not re.search(r"[*+!1]", formula)


ORDERED = [
    ("a, a >-> b, b >-> c |- c", "cut with b split 1 2; auto", {"limp_l": 2, "init": 3}),
    ("a ->> b, a |- b", "cut with (a ->> b) split 1; [rimp_r; rimp_l; init, rimp_l; init]", {"rimp_l": 1, "init": 2}),
    ("a & b ; ; |- a * a", "cut! with a; [auto, fuse_r; copy a; init]", {"with_l1": 2}),
    ("a ; ; b |- b", "cut! with a; [copy; init, init]", {"init": 1, "copy": 0}),
    ("a |- top", "cut with a split 1; [init, top_r]", {"top_r": 1, "init": 0}),
]


@pytest.mark.parametrize(("statement", "steps", "counts"), ORDERED)
def test_polakows_cases(statement, steps, counts):
    rules = rules_of(proving("oll", statement, f"{steps}\nqed\nreduce t all").theorem())
    assert {rule: rules.count(rule) for rule in counts} == counts


FORUM = [
    ("?a, a -o bot ; |- ", "cut with (?a) split; [whynot_r; choose! 1; whynot_s; choose; initial?, auto]"),
    ("a | b |- b, a", "cut with (a | b) split 1; auto"),
    ("c, c -o a | b | d |- d, b, a", "cut with (a | b) split 1 2 3; auto"),
    ("forall x. p x * q |- exists y. p y * top", "cut with (!top * exists x. p x * q) split 1; auto"),
]


@pytest.mark.parametrize(("statement", "steps"), FORUM)
def test_forum_step_by_step(statement, steps):
    *_, last = reductions(prove("forum", statement, steps), catalogue.builtin("forum"))
    assert all(catalogue.builtin("forum-prime").rule(rule) for rule in rules_of(last.theorem))


CONJUNCTION = "cut with (b /\\ a); [and_l; and_r; init, and_l 2; or_r; init]\nqed"


def test_the_commands():
    script = proving("lk", "a /\\ b |- b \\/ c", CONJUNCTION)
    first = script.theorem()
    assert "1  cut on b ∧ a" in (listing := script.run("cuts")) and "(3, 6)  commuting case: and_l and and_l" in listing
    assert "by the commuting case. t now has 1 cut" in " ".join(script.run("reduce t").split())
    assert "principal" in script.run("reduce t 1 left")
    assert "t has no cut" in script.run("reduce t all") and "cut" not in script.session.workspace.results["t"].used
    assert script.run("cuts t") == "t has no cut."
    assert len(script.session.ended_proofs()) == 1
    script.run("undo 3")
    assert script.theorem() is first
    assert "there is no such cut" in script.error("reduce t 2")
    assert "sideways is not expected" in script.error("reduce t 1 sideways")
    assert "there is no theorem u" in script.error("expand u")
    script.run("theorem u: a |- a")
    assert "still being proved" in script.error("reduce u")


def test_the_side_is_the_users_choice():
    steps = "cut with c; [and_l 1; init, and_l 2; or_r; init]\nqed"
    for side, formula in (("left", "c"), ("right", "a")):
        last = nodes(proving("lk", "c /\\ d, a /\\ b |- c \\/ e", f"{steps}\nreduce t {side}").theorem())[-1]
        assert last.principals[0].formula.args[0].head.name == formula


def test_the_words_are_not_reserved():
    script = Script("calculus lk\ntactic reduce = init\ntactic expand = reduce\ntheorem cuts: a |- a\nexpand\nqed")
    assert rules_of(script.theorem("cuts")) == ["init"]


def test_an_unknown_reduction_names_its_rules_and_a_limit_changes_nothing(monkeypatch, tmp_path):
    (tmp_path / "tonk.calc").write_text(TONK, encoding="utf-8")
    script = proving(f'"{tmp_path}/tonk.calc"', "a |- b", "cut with (a <t> b); [tonk_r; init, tonk_l; init]\nqed")
    assert re.search("no reduction is known .* between tonk_r and tonk_l", script.error("reduce t all"))
    monkeypatch.setattr(limits, "CUT_REDUCTIONS", 1)
    assert "limit of 1 reductions" in proving("lk", "a /\\ b |- b \\/ c", CONJUNCTION).error("reduce t all")


def test_what_is_shared_stays_shared():
    """Each lemma is used twice by the next, so as a tree the result has over a million steps."""
    count = 20
    steps = [f"cut with a{n + 1}; [imp_l (a{n} /\\ a{n} -> a{n + 1}); [and_r; init, init], id]" for n in range(count)]
    clauses = ", ".join(f"a{n} /\\ a{n} -> a{n + 1}" for n in range(count))
    script = proving("lj", f"a0, {clauses} |- a{count}", "\n".join([*steps, "init\nqed\nreduce t all"]))
    assert script.theorem().size < 50 * count**2
