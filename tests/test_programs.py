"""The example logic programs give the answers that their comments promise."""

import re
from functools import cache
from itertools import permutations

import pytest

from tests.helpers import ROOT, Script

pytestmark = pytest.mark.filterwarnings("error::prover.ProverWarning")

FOLDER = ROOT / "tutorials" / "programs"
NAMES = sorted(path.stem for path in FOLDER.glob("*.prf"))

# A comment after a command, or a comment line indented by three spaces.
ANSWER = re.compile(r"^(?: *[^%\s][^%\n]*% |%   )(.+)$", re.MULTILINE)


def source(name):
    return (FOLDER / f"{name}.prf").read_text(encoding="utf-8")


@cache
def answers(name):
    return Script(source(name), f"{name}.prf").answers


def listed(items):
    return " :: ".join([*items, "nil"])


@pytest.mark.parametrize("name", NAMES)
def test_the_answers_are_those_in_the_comments(name):
    expected = ANSWER.findall(source(name))
    assert expected
    assert answers(name) == expected


def test_a_dollar_and_a_quarter_leave_two_quarters():
    assert "Rest = quarter ⅋ quarter" in answers("urban-planner")


def test_the_eighth_fibonacci_number_is_21():
    assert re.findall(r"\w+", answers("urban-fibonacci")[-1]) == ["F", *["s"] * 21, "z"]


def test_one_path_leads_from_a_to_f():
    assert answers("urban-paths")[:2] == [f"P = {listed('abcef')}", "no"]


def test_four_items_have_24_distinct_permutations():
    found = [answer for answer in answers("lolli-permutations") if answer.startswith("K = ")]
    assert len(found) == 24
    assert set(found) == {f"K = {listed(order)}" for order in permutations("abcd")}


def test_the_gap_parser_takes_two_phrases_and_refuses_two():
    assert answers("lolli-gap-parser") == ["yes", "yes", "no", "no"]


def test_elements_leave_the_abstract_stack_but_its_constructors_do_not():
    assert answers("felty-stack") == ["A = 2, B = 1", "no", "yes"]
