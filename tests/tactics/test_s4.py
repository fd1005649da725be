"""The engine for S4. The kernel checks each proof here, and each countermodel is evaluated."""

import random
from itertools import combinations

import pytest

from logics.kernel.check import Theorem
from logics.models.countermodel import Countermodel
from tactics.auto.modal import labelling
from tactics.auto.modal.engine import modal
from tactics.proof.finish import finish
from tactics.refutation import Refuted
from tactics.state.goals import view_of
from tests.helpers import first_goal, prove, proving, rules_of, verdict
from tests.statements import GRAMMARS, formula


def every(formulas):
    return "(" + r" /\ ".join(formulas) + ")"


def some(formulas):
    return "(" + r" \/ ".join(formulas) + ")"


def random_statements(seed, number):
    """Boxed hypotheses make loops, and a small stock of formulas makes lemmas that apply twice."""
    rng = random.Random(seed)
    for _ in range(number):
        stock = [formula(rng, GRAMMARS["s4"], "F", rng.randint(0, 4)) for _ in range(4)]
        signed = [prefix + part for part in stock for prefix in ("", "~", "<>", "<>~", "[]", "[]~")]
        clauses = [rng.choice(["", "[]", "[]", "<>"]) + some(rng.sample(signed, 2)) for _ in range(rng.randint(2, 6))]
        yield f"{', '.join(clauses)} |- [][]{rng.choice(signed)}"


def by_the_engine(statement):
    """A theorem or a countermodel. Under `auto` the model finder might answer first."""
    state = first_goal("s4", statement)
    try:
        return finish(next(modal(view_of(state))), state.statement)
    except Refuted as refuted:
        return refuted.refutation.countermodel


def worlds_against(statement):
    return len(by_the_engine(statement).model.atoms)


def test_every_statement_gets_a_proof_or_a_countermodel():
    results = [by_the_engine(statement) for statement in random_statements(1, 80)]
    assert set(map(type, results)) == {Theorem, Countermodel}
    assert not any({"weaken", "cut"} & {*rules_of(result)} for result in results if isinstance(result, Theorem))


def test_a_goal_with_several_worlds_is_decided_as_its_statement_is():
    for statement in random_statements(2, 20):
        started = verdict("s4", statement, "box_r; box_r; auto")
        assert bool(started.theorem) == isinstance(by_the_engine(statement), Theorem), statement


def test_a_world_does_not_see_its_sibling():
    assert "unprovable" in proving("s4", "<>[]a |- []a", "diamond_l\nbox_r").error("auto")
    assert prove("s4", r"<>(a /\ ~a) |- []b", "diamond_l\nbox_r\nauto").size == 5


def test_weakening_anywhere_leaves_a_proof(monkeypatch):
    monkeypatch.setattr(labelling, "_SMALL", 0)
    monkeypatch.setattr(labelling.Labelling, "_is_worth_weakening", lambda *_: True)
    assert {type(by_the_engine(s)) for s in random_statements(3, 60)} == {Theorem, Countermodel}


@pytest.mark.parametrize(
    ("statement", "worlds"),
    [
        ("|- " + some(f"<>[]a{n}" for n in range(12)), 1),
        ("|- " + some(f"<>[]{sign}a{n}" for n in range(12) for sign in ("", "~")), 2),
        ("[]<>a |- <>[]a", 2),
        ("<>[]a |- []<>a", 3),
    ],
)
def test_countermodels_are_small(statement, worlds):
    assert worlds_against(statement) == worlds


@pytest.mark.parametrize(
    ("statement", "rules"),
    [
        ("[]a |- a", ["init", "box_l"]),
        ("[]a |- []a", ["init"]),
        ("[]a |- [][]a", ["init", "box_l", "box_r", "box_r"]),
        ("<><>a |- <>a", ["init", "diamond_r", "diamond_l", "diamond_l"]),
        ("[](a -> b), []a |- []b", ["init", "init", "imp_l", "box_l", "box_l", "box_r"]),
    ],
)
def test_textbook_proofs_are_shortest(statement, rules):
    assert sorted(rules_of(verdict("s4", statement, "auto").theorem)) == sorted(rules)


def test_a_small_proof_does_not_contract():
    assert "contract" not in rules_of(verdict("s4", r"a /\ b, a /\ b -> a -> c |- c", "auto").theorem)


def test_a_lemma_is_checked_once_however_often_it_is_used():
    rungs = [rf"[](a{n} \/ b{n} -> <>a{n + 1} \/ <>b{n + 1})" for n in range(25)]
    assert verdict("s4", rf"a0, {', '.join(rungs)} |- <>(a25 \/ b25)", "auto").theorem.size < 3000


def test_boxes_that_pile_up_are_not_tried_in_every_order():
    boxes = [f"[]p{n}" for n in range(14)]
    assert verdict("s4", ", ".join(f"[]~[]({box} -> {every(boxes)})" for box in boxes) + " |- false", "auto").theorem


def test_pigeons():
    nests = [some(f"[]p{pigeon}{hole}" for hole in range(4)) for pigeon in range(5)]
    clashes = [rf"<>(p{a}{hole} /\ p{b}{hole})" for hole in range(4) for a, b in combinations(range(5), 2)]
    assert verdict("s4", f"{every(nests)} |- {some(clashes)}", "auto").theorem
    assert worlds_against(f"{every(nests)} |- {some(clashes[1:])}") == 1
