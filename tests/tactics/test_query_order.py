"""The order of clauses, equations, Huet's unification, and what is refused by name."""

import pytest

from logics.errors import ProverError
from prover import ProverWarning
from tests.helpers import Script, verdict
from tests.tactics.test_query import FORUM, LOLLI, OLLI, answers


def values(calculus, commands):
    return [answer.partition(" = ")[2] or answer for answer in answers(calculus, commands)]


@pytest.mark.parametrize("calculus", ["lolli", "lolli-rm3", "forum", "box-prime"])
def test_the_newest_assumption_is_first_and_the_statement_last(calculus):
    for statement in ["p c, p d ; |- p a => p b => p X", "; p c, p d |- p a -o p b -o p X * top"]:
        assert values(calculus, f"clauses newest\nquery all {statement}") == [*"bacd"]
    assert answers(calculus, "clauses newest\nquery |- (p -o p) => p => p") == ["yes"]


@pytest.mark.parametrize(
    ("calculus", "goal", "order"), [("lolli", "", "ba"), ("forum", "", "ab"), ("forum", " | bot", "ab")]
)
def test_only_forum_puts_linear_clauses_first(calculus, goal, order):
    assert values(calculus, f"clauses newest\nquery all |- p a -o p b => (p X * top){goal}") == [*order]


def test_the_order_holds_outside_lollis_grammar():
    query = "query all p c ; |- p a => p b => p X | bot"
    assert values("forum", f"{query}\nclauses newest\n{query}") == [*"cab", *"bac"]


def test_the_oldest_is_first_by_default_and_on_request():
    query = "query all p c ; |- p a => p b => p X"
    assert values("lolli", f"{query}\nclauses newest\nclauses oldest\n{query}") == [*"abcabc"]


def test_a_query_keeps_the_order_in_which_it_was_asked():
    assert values("lolli", "query p c ; |- p a => p b => p X\nclauses newest\nmore\nmore") == [*"abc"]


def test_a_newer_loop_hides_an_older_fact(monkeypatch):
    monkeypatch.setattr("logics.limits.QUERY_STEPS", 2000)
    with pytest.raises(ProverError, match="limit"):
        answers("lolli", "clauses newest\nquery |- p => (p -o p) => p")


@pytest.mark.parametrize("calculus", FORUM + LOLLI + OLLI)
def test_an_equation_unifies_and_consumes_nothing(calculus):
    commands = "query all |- (X = a + X = b) * X = b\nquery |- X = f X\nquery q |- a = a\nquery |- forall x. X = x"
    assert values(calculus, commands) == ["b", "no", "no", "no"]
    assert verdict(calculus, "|- a = b + a = a", "auto").word == "provable"


@pytest.mark.parametrize("calculus", FORUM)
def test_an_equation_waits_among_other_goals(calculus):
    commands = "query p a |- X = a * p X, bot\nquery |- a = b, top\nquery |- a = a, q"
    assert values(calculus, commands) == ["a", "yes", "no"]


@pytest.mark.parametrize("calculus", ["lolli", "olli", "forum"])
def test_huet_finds_all_four_unifiers(calculus):
    bodies = ["g x x", "g a x", "g x a", "g a a"]
    assert values(calculus, "query all |- F a = g a a\nmore") == [*[f"λx. {body}" for body in bodies], "no"]


def test_huet_keeps_to_scopes_and_passes_functions():
    assert values("lolli", "query |- forall y. F a = y\nquery all |- forall y. F (g y) = h (g y)") == ["no", "h"]
    assert len(set(answers("lolli", "query all |- F (\\x. g x) = g (g a)"))) == 4


def test_equations_between_unknowns_have_an_answer_but_no_last_one():
    script = Script("calculus lolli\nquery |- F a = G b * G c = F (F d)")
    assert script.answers == ["F = λx. _t1, G = λx. _t1"]
    with pytest.raises(ProverError, match="not every solution"):
        script.run("more")


def test_an_unfinished_branch_does_not_hide_the_next():
    assert values("lolli", "query |- exists f. f a = g (f a) + X = b") == ["b"]


@pytest.mark.parametrize(
    ("calculus", "commands", "message"),
    [
        ("lolli", "clauses latest", "there is no order latest"),
        ("lolli", "query |- F a = g (F a)", "not every solution of .?F a = g"),
        ("forum", "query d -o q | q ; d |- l | X", "tried only as a ⅋"),
        ("forum", "query |- a = b -o q", "an equation cannot be assumed"),
        ("oll", "theorem t: a = b |- a = b", "an equation cannot be assumed"),
        ("lolli", "query |- Y is X + 1", "`is` is arithmetic"),
        ("olli", "program p\n  next X Y <<- Y is X + 1\nend", "`is` is arithmetic"),
        ("lolli", "query q |- q * write a", "`write` is output"),
    ],
)
def test_what_has_no_verdict_is_an_error(calculus, commands, message):
    with pytest.raises(ProverError, match=message):
        answers(calculus, commands)


@pytest.mark.parametrize("commands", ["query |- q * ! * q", "program p\n  r o- q * !\nend"])
def test_a_cut_is_named(commands):
    with pytest.raises(ProverError) as caught:
        answers("lolli", commands)
    assert any("no cut" in note for note in caught.value.notes)


def test_a_sum_after_an_equation_draws_a_warning():
    with pytest.warns(ProverWarning, match="not as a sum"):
        answers("lolli", "query |- Y = z + 1")


def test_the_names_are_not_reserved():
    assert values("lolli", "type is i -> i -> o\nquery is a b |- is a X") == ["b"]
    assert values("lolli", "query write a |- write b\ntype nl o\nquery |- nl") == ["no", "no"]
