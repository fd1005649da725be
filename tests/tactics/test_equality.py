"""Equality in lk, lj, nj and nk."""

import itertools
import random

import pytest

from logics import catalogue
from logics.models.countermodel import Countermodel, NotRefuted
from logics.models.kripke import KripkeModel
from logics.models.meaning import members
from tests.helpers import Script, proving, verdict

CALCULI = ["lk", "lj", "nj", "nk"]
TERMS = ["a", "b", "c", "f a", "f b", "f (f a)"]


@pytest.mark.parametrize("calculus", CALCULI)
@pytest.mark.parametrize(
    "statement",
    [
        "f (f (f a)) = a, f (f (f (f (f a)))) = a |- f a = a",
        "a != b |- b ≠ a",
        "a = b, forall x. r x a |- forall x. r x b",
        "a = b \\/ a = c, p b, p c |- p a",
        "forall x. f x = x |- f (f a) = a",
        "|- forall x y z. x = y -> y = z -> z = x",
        "a = b, a |- b",
    ],
)
def test_theorems(calculus, statement):
    assert verdict(calculus, statement, "auto").word == "provable"


@pytest.mark.parametrize("calculus", CALCULI)
def test_a_countermodel_says_what_is_equal(calculus):
    assert "when f a = f b is true" in verdict(calculus, "f a = f b |- a = b", "auto").reason


@pytest.mark.parametrize(
    "statement", ["a = b, p a |- p b", "|- f a = f a", "a = b, a |- b", "f = g, p (f a) |- p (g a)"]
)
def test_the_evaluator_refuses_a_model_that_ignores_the_laws(statement):
    sequent = members(proving("lk", statement).session.workspace.proof.state.statement)
    model = KripkeModel([[member.formula for member in sequent if member.on_left]], [[]])
    with pytest.raises(NotRefuted):
        Countermodel(catalogue.builtin("lk"), sequent, model)


def test_ground_statements_are_decided_as_all_partitions_of_their_terms_say():
    def partitions():
        for classes in itertools.product(*[range(size) for size in range(1, len(TERMS) + 1)]):
            value = dict(zip(TERMS, classes, strict=True))
            applied = [("a", "f a"), ("b", "f b"), ("f a", "f (f a)")]
            if all(value[fx] == value[fy] for x, fx in applied for y, fy in applied if value[x] == value[y]):
                yield value

    rng, models, words = random.Random(0), list(partitions()), []
    for _ in range(60):
        *given, (left, right) = [rng.sample(TERMS, 2) for _ in range(rng.randint(3, 5))]
        holds = all(m[left] == m[right] for m in models if all(m[x] == m[y] for x, y in given))
        statement = f"{', '.join(f'{x} = {y}' for x, y in given)} |- {left} = {right}"
        words.append("provable" if holds else "unprovable")
        assert [verdict(calculus, statement, "auto").word for calculus in CALCULI] == words[-1:] * 4, statement
    assert 10 < words.count("provable") < 50


def test_a_negation_takes_in_an_equation_and_prints_as_an_inequation():
    script = Script("calculus lk\ntheorem t: ~a = b, ∀x x = a, a \\neq b |- ~~(a = b), (~p) = q")
    assert script.goals == ["a ≠ b, ∀x. x = a, a ≠ b ⊢ ¬(a ≠ b), (¬p) = q"]
