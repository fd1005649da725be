"""What a release wrote or read must open in every later one. Nothing under tests/stored/ is ever edited."""

import json

from logics import catalogue
from logics.case import walk
from tests.helpers import ROOT, cli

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
