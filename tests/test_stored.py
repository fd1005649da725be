"""What a release wrote or read must open in every later one. Nothing under tests/stored/ is ever edited."""

import json
import re
import shutil
from pathlib import Path

import pytest

from logics import catalogue
from logics.case import walk
from prover.console.journal import Journal
from tests.helpers import ROOT, Script, cli
from tests.web.desk import Visitor

STORED = ROOT / "tests" / "stored"


def schemas():
    """What a .json derivation relies on: the variables of each schema of each built-in rule, in order."""

    def variables(case):
        connectives = [
            part.connective.name for zone in case.conclusion.zones for part in walk(zone) if hasattr(part, "connective")
        ]
        return " ".join([*connectives, *sorted(case.sorts), *case.occurrence_keys])

    kernels = {name: catalogue.builtin(name).kernel for name in catalogue.names()}
    return [
        f"{name} {case.rule} {case.number}: {variables(case)}"
        for name, kernel in kernels.items()
        for cases in [(kernel.start,), *kernel.schemas.values()]
        for case in cases
    ]


def test_stored_scripts_and_derivations_still_check():
    files = [*STORED.glob("*/*.json"), *STORED.glob("*/*.prf")]
    reports = json.loads(cli("check", "--json", *files).stdout)
    assert [report["theorems"][0]["status"] for report in reports] == ["proved"] * len(files) != []


def test_released_schemas_keep_their_variables():
    released = {line for path in STORED.glob("*/schemas.txt") for line in path.read_text("utf-8").splitlines()}
    assert released
    assert released <= set(schemas())


def test_stored_programs_and_signatures_give_their_answers():
    files = [path for suffix in ("ll", "forum", "mod", "olf") for path in STORED.glob(f"*/*.{suffix}")]
    reports = json.loads(cli("check", "--json", *files).stdout)
    assert [report["ok"] for report in reports] == [True] * len(files) != []
    for path, report in zip(files[:-1], reports, strict=False):
        assert report["answers"] == re.findall(r"(?m)^\?-.*% (.*)$", path.read_text("utf-8"))


@pytest.mark.parametrize(("release", "last", "lesson"), [("1", "tensor_l", None), ("2", "or_r", ("sequents", 4))])
def test_a_stored_journal_gives_its_work_back(release, last, lesson, tmp_path):
    journal = Journal(Path(shutil.copy(STORED / release / "journal.jsonl", tmp_path)), "r+")
    work = journal.contents()
    journal.discard()
    assert (work.commands[-1].strip(), work.whereabouts) == (last, lesson)
    assert len(Script(work.setting + "".join(work.commands)).goals) == 1


def test_what_a_browser_has_kept_opens():
    kept, visitor = json.loads((STORED / "2" / "page.browser").read_text("utf-8")), Visitor()
    visitor.store = kept["store"]
    assert "1 of 5 solved" in visitor.do("go", place="course").text("listing")
    assert "Exercise 1" in visitor.do("go", place="lesson/sequents/4").text("brief")
    for place, step in (("proof/1", "∧L"), ("exercise/sheet.prf/double_negation", "¬R")):
        assert step in visitor.do("go", place=place).text("tree")
    assert "t is proved" in visitor.do("follow", link=kept["link"]).text("messages")
