"""A statement that was grown with its proof is never refuted. benchmarks/refutations.py runs more seeds."""

import re
from importlib import import_module
from unittest.mock import Mock

import pytest

from tactics.auto.classical.connections import NotFirstOrder
from tests.growing.cases import SUBJECTS, calculus_of, case_of, grown_case
from tests.growing.judge import complaint, rulings

ROUNDS = 10
# Only a few statements in a hundred need the rule that sets the trap in these files.
MORE_ROUNDS = {"keeping.calc": 120, "maehara.calc": 40, "replacing.calc": 240}
SEEDS_A_RULE = 200
# These rules seldom come up in a normal deduction, and so many slow seeds are known to miss them.
SEEDS_SKIPPED = {"ond-normal": {"lolli_e": 76, "rimp_e": 96, "fuse_e": 2, "plus_e": 12}}


def complaints(cases):
    return [complaint(case, ruling) for case in cases for ruling in rulings(case) if ruling.word == "wrong"]


@pytest.mark.parametrize("subject", SUBJECTS)
def test_no_search_refutes_a_grown_statement(subject):
    rounds = MORE_ROUNDS.get(subject, ROUNDS)
    cases = [case_of(SUBJECTS.index(subject) + round_ * len(SUBJECTS)) for round_ in range(rounds)]
    assert complaints(cases) == []


@pytest.mark.thorough
@pytest.mark.parametrize("subject", [subject for subject in SUBJECTS if not subject.startswith("varied ")])
def test_every_rule_occurs_in_a_derivation_whose_statement_is_not_refuted(subject):
    calculus, cases, seen = calculus_of(subject), [], set()
    for number, rule in enumerate(calculus.rules):
        skipped = SEEDS_SKIPPED.get(subject, {}).get(rule, 0)
        for seed in range(number * SEEDS_A_RULE + skipped, (number + 1) * SEEDS_A_RULE):
            if rule in seen:
                break
            case = grown_case(seed, subject, calculus, {rule: 50})
            if not seen.issuperset(case.rules):
                cases.append(case)
                seen.update(case.rules)
    assert seen == calculus.rules.keys()
    assert complaints(cases) == []


@pytest.mark.parametrize(
    ("subject", "engine"),
    [
        *[(subject, "classical.schedule._search") for subject in ("lk", "nk")],
        *[(subject, "linear.engine.closing_run") for subject in ("ill", "cll", "forum", "lolli")],
    ],
)
def test_nor_by_an_engine_that_small_statements_seldom_reach(subject, engine, monkeypatch):
    module, name = f"tactics.auto.{engine}".rsplit(".", 1)
    spy = Mock(wraps=getattr(import_module(module), name))
    monkeypatch.setattr(f"{module}.{name}", spy)
    monkeypatch.setattr("tactics.auto.linear.engine._SMALL_NET", -1)
    monkeypatch.setattr("tactics.auto.classical.engine._by_tableau", Mock(side_effect=NotFirstOrder))
    calculus = calculus_of(subject)
    quantifier_free = {rule: 0 for rule in calculus.rules if "linear" in engine and re.search("forall|exists", rule)}
    cases = [grown_case(seed, subject, calculus, quantifier_free) for seed in range(25)]
    assert [complaint(c, r) for c in cases for r in rulings(c, 0.05, ["auto"]) if r.word == "wrong"] == []
    assert spy.called
