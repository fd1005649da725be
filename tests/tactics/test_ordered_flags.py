"""Polakow's ⊤-flags and pointers."""

import pytest

from logics import catalogue
from prover.view.sequents import word_text
from tactics.transform.flags import to_olli_io
from tactics.transform.translate import translated
from tests.helpers import nodes, proving, rules_of, verdict
from tests.statements import statements

BOTH = ["olli-top", "olli-eager"]


def rows(script):
    """The box on the screen, with single spaces."""
    return [" ".join(line.strip("│ ").split()) for line in script.screen.splitlines()]


@pytest.mark.parametrize(
    ("goal", "steps", "unused", "word"),
    [
        ("(top * b) * top", "fuse_r; [fuse_r; [top_r, focus b], top_r]", "a, □, c", "101"),
        ("top * top", "fuse_r; top_r", "a, b, c", "1"),
        ("top * b", "fuse_r; [top_r, focus b]", "a, □, c", "10"),
        ("b * top", "fuse_r; [focus b, top_r]", "a, □, c", "01"),
        ("b <> top", "twist_r; [focus b, top_r]", "a, □, c", "10"),
        ("(top * c) & (a * top)", "with_r; fuse_r\ntop_r\nfocus c\nfocus a\ntop_r", "□, b, □", "010"),
    ],
)
def test_what_a_goal_returns(goal, steps, unused, word):
    shown = rows(proving("olli-top", f"a, b, c |- ({goal}) * 1", f"fuse_r\n{steps}"))
    assert f"received unused · ; {unused}" in shown
    assert f"received ordered flags {word}" in shown


@pytest.mark.parametrize("calculus", BOTH)
@pytest.mark.parametrize("tactic", ["dfs 0", "auto"])
def test_the_examples_of_the_thesis(calculus, tactic):
    provable = ["a, b, c |- (top * b) * top", "a, b, c |- (top * c) & (a * top)", "; b ; |- #top"]
    provable += ["|- a ->> b ->> a * top", "|- a -o top * 1", "|- a -o #top <> 1", "|- a -o b -o top * a"]
    unprovable = ["a, b, c |- top * b", "a, b, c |- b * top", "a, b |- (a * top) & (b * top)", "; b ; a |- #top"]
    unprovable += ["|- a ->> b ->> top * a", "|- a >-> b >-> a * top", "|- p1 -o p2 -o (p1 -o p) -o p"]
    for statement in provable + unprovable:
        assert verdict(calculus, statement, tactic).word == "un" * (statement in unprovable) + "provable", statement


def test_top_has_no_choice():
    first = nodes(proving("olli-top", "a, b, c |- top * top", "fuse_r; top_r\nqed").theorem())[0]
    assert (len(first.sequent.zones[-3]), word_text(first.sequent.zones[-1])) == (3, "1")


def test_a_merge_fails_outside_a_gap_with_a_flag():
    script = proving("olli-top", "a, b |- (a * top) & (b * top)", "with_r; fuse_r\nfocus a\ntop_r\nfocus b")
    assert "is used by just one premise of &R" in script.error("top_r")


@pytest.mark.parametrize(
    ("statement", "steps", "row", "last", "left"),
    [
        ("a, b |- b * a", "fuse_r\nchoose b", "ordered hypotheses to the right ◁0", "init", "a"),
        (
            "d, d >-> (b >-> a >-> a) >-> c |- c",
            "choose 2; limp_l\nlimp_l\ninit\nlimp_r; limp_r; choose a",
            "ordered hypotheses to the right b @1, d, ◁0",
            "init",
            "b",
        ),
        (
            "|- p1 -o p2 -o (p1 -o p) -o p",
            "invert; choose_linear 3; fuse_r\neq_r\nfuse_r\nmobile_r; choose_linear p1; fuse_r\neq_r\none_r",
            "linear hypotheses p2",
            "one_r",
            "p2",
        ),
    ],
)
def test_a_leaf_fails_if_it_leaves_what_no_pointer_promises(statement, steps, row, last, left):
    script = proving("olli-eager", statement, steps)
    assert row in rows(script)
    assert f"{last} does not apply: it would leave {left} unused" in script.error(last)
    assert "◁" not in proving("olli-top", statement, steps).screen


def test_the_second_premise_points_back_to_a_top():
    shown = rows(proving("olli-eager", "c ; a, b |- top * b", "fuse_r\ntop_r"))
    assert {"level 1", "linear hypotheses c, ◁", "ordered hypotheses ▷0, a, b"} <= set(shown)


@pytest.mark.parametrize("calculus", BOTH)
def test_verdicts_are_those_of_olli_and_proofs_translate(calculus):
    source, olli, io = map(catalogue.builtin, (calculus, "olli", "olli-io"))
    proved = 0
    for statement in statements("olli", 50, seed=calculus, size=4):
        found, expected = verdict(calculus, statement, "dfs 0"), verdict("olli", statement, "dfs 0")
        assert found.word == expected.word != "unknown", statement
        if found.theorem:
            proved += 1
            assert rules_of(to_olli_io(found.theorem, source, io)) == rules_of(found.theorem)
            assert to_olli_io(found.theorem, source, olli).rules is olli.kernel
            assert translated(expected.theorem, olli, source).rules is source.kernel
    assert proved > 5
