"""The search with cuts in classical logic, and the selection of hypotheses."""

import random
import time
from contextlib import suppress

import pytest

from tactics.auto.classical import engine
from tactics.auto.classical.instantiation.search import Search, Strategy
from tactics.auto.goals import FreshNames, formulas_of
from tactics.auto.relevance import relevant
from tactics.effort import Effort, LimitReached, spending
from tactics.proof.finish import rules_in
from tactics.proof.graft import closed
from tactics.state.goals import View
from tests.helpers import finished, first_goal, verdict

THEOREMS = [
    "p |- p",
    "false |- p",
    "|- exists x. (d x -> forall y. d y)",
    "|- ((p <-> q) <-> r) <-> (p <-> (q <-> r))",
    "exists x. forall y. r x y |- forall y. exists x. r x y",
    "forall z. exists y. forall x. (m x y <-> m x z /\\ ~m x x) |- ~exists u. forall x. m x u",
    "forall a b. (s a b <-> forall x. (m x a -> m x b)), s c d, s d e |- s c e",
    "forall x y. p x \\/ p x \\/ false, forall x. (p x -> true /\\ q x) |- q a",
]
EQUATIONS = [
    "forall x. m e x = x, forall x. m (i x) x = e, forall x y z. m (m x y) z = m x (m y z), m a b = m a c |- b = c",
    "f a = b \\/ f a = c, g b = a, g c = a, p (g (f a)) |- p a",
]


def view_of(statement):
    state = first_goal("lk", statement)
    (goal,) = state.open_goals()
    return View(state, goal, state.zones(goal))


def theorem_of(statement):
    view = view_of(statement)
    proof = Search(*formulas_of(view), FreshNames(view), Strategy()).run()
    return proof and finished(closed(view, proof))


@pytest.fixture
def without_first_turn(monkeypatch):
    monkeypatch.setattr(engine, "_FIRST_SHARE", -1)


@pytest.mark.parametrize("statement", THEOREMS + EQUATIONS)
def test_the_kernel_accepts_its_proofs(statement):
    assert theorem_of(statement)


@pytest.mark.parametrize("calculus", ["lk", "nk", "gentzen"])
@pytest.mark.parametrize("statement", THEOREMS)
def test_each_classical_calculus_takes_them(without_first_turn, calculus, statement):
    assert verdict(calculus, statement, "auto").word == "provable"


def test_equations_in_natural_deduction(without_first_turn):
    assert verdict("nk", "~(f a != b /\\ f a != c), g b = a, g c = a |- g (f a) = a", "auto").word == "provable"


@pytest.mark.parametrize("statement", ["forall x. exists y. r x y |- r a a \\/ q", "exists x. p x |- forall x. p x"])
def test_it_proves_no_invalid_sequent(statement):
    with suppress(LimitReached), spending(Effort(time.monotonic() + 0.1)):
        assert theorem_of(statement) is None


@pytest.mark.parametrize("may_cut", [True, False])
def test_cuts_are_announced_or_left_out(without_first_turn, may_cut):
    spent = Effort(may_cut=may_cut)
    theorem = verdict("lk", THEOREMS[2], "auto", spent).theorem
    assert ("cut" in rules_in(theorem.proof)) == bool(spent.remarks) == may_cut


def test_an_exercise_has_no_cut():
    spent = Effort()
    assert "cut" not in rules_in(verdict("lk", THEOREMS[2], "auto", spent).theorem.proof)
    assert not spent.remarks


def test_it_agrees_with_the_tableau_on_ground_sequents():
    rng, terms, found = random.Random(1), ["a", "b", "c", "f a", "f b", "f (f c)", "g a b", "g b c"], []

    def formula(depth):
        if not depth:
            return rng.choice(["", "~"]) + rng.choice(["({} = {})", "({} = {})", "(p ({}))"]).format(
                *rng.sample(terms, 2)
            )
        operator = rng.choice(["\\/", "\\/", "/\\", "->", "<->"])
        return f"({formula(depth - 1)} {operator} {formula(rng.randrange(depth))})"

    for _ in range(40):
        statement = ", ".join(formula(2) for _ in range(22)) + " |- " + formula(2)
        found.append(bool(theorem_of(statement)))
        assert found[-1] == (verdict("lk", statement, "auto", Effort(may_cut=False)).word == "provable"), statement
    assert any(found) and not all(found)


def test_selection_follows_rare_symbols_from_the_goal():
    view = view_of("p -> q, q -> r, r, u -> v, u, v -> u |- p")
    left, right = formulas_of(view)
    assert [relevant(left, right, 1, depth) for depth in (0, 1, 2, 9)] == [[], left[:1], left[:2], left[:3]]
