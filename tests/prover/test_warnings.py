"""Warnings reach whoever gave the input, with their place."""

import csv
import json
import os
import subprocess

import pytest

import prover
from logics import catalogue
from logics.errors import Span
from logics.warnings import heeding, warn
from prover.files import Files, read_source
from tests.helpers import PROVER, ROOT, cli

GUESS = "warning: this is not UTF-8, so it is read as Windows-1252, which is a guess"
GREEK = {
    "t.prf": "calculus lk\r\ntheorem t: φ |- φ\r\ninit % ψ\r\nqed\r\n",
    "loads.prf": 'load "t.prf"\nload "t.prf"\n',
    "own.calc": "calculus own\rextends lk % φ\r",
    "uses.prf": 'calculus "own.calc"\n',
    "t.p": "% φ\nfof(c, conjecture, a => a).\n",
    "t.txt": "a |- a\nφ |- φ\n",
    "sheet.prf": "calculus lk\ntheorem t: φ |- φ\nadmit\n",
}
CLASSY = 'calculus own\nextends ill\nclass D "clause" = atom, D & D\n'


@pytest.fixture
def greek(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in GREEK.items():
        (tmp_path / name).write_bytes(content.encode("cp1253"))
    return tmp_path


def headings(text):
    return [line for line in text.splitlines() if not line.startswith(" ")]


def warnings_of(path):
    found = []
    with heeding(found.append):
        catalogue.read_calculus(read_source(path), Files().read)
    return found


def test_a_warning_goes_once_to_the_nearest_listener():
    outer, inner = [], []
    with heeding(outer.append):
        with heeding(inner.append):
            warn("one", Span.of("a"))
            warn("one", Span.of("a"))
        warn("two", Span.of("a"), ["A note."])
    assert ([*map(str, inner)], [*map(str, outer)]) == (["<text>:1:1: one"], ["<text>:1:1: two\n  A note."])


@pytest.mark.parametrize(
    ("command", "place"),
    [
        ("check t.prf", "t.prf:2:12"),
        ("t.prf", "t.prf:2:12"),
        ("check loads.prf", "t.prf:2:12"),
        ("export t.prf -o out.txt", "t.prf:2:12"),
        ("check own.calc", "own.calc:2:14"),
        ("check uses.prf", "own.calc:2:14"),
        ("uses.prf", "own.calc:2:14"),
        ("rules own.calc", "own.calc:2:14"),
        ("prove -c own.calc a->a", "own.calc:2:14"),
        ("solve -c lk t.p", "t.p:1:3"),
        ("solve -c lk t.txt", "t.txt:2:1"),
    ],
)
def test_a_guessed_code_page(greek, command, place):
    done = cli(*command.split())
    assert (done.returncode, headings(done.stderr)) == (0, [f"{place}: {GUESS}"])
    assert "If ö is not what was written here" in done.stderr


@pytest.mark.parametrize(("arguments", "file", "place"), [([], "t.prf", "2:12"), (["solve", "-"], "t.txt", "2:1")])
def test_a_guessed_code_page_in_a_pipe(greek, arguments, file, place):
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        [*PROVER, *arguments], input=(greek / file).read_bytes(), capture_output=True, env=environment
    )
    assert (done.returncode, headings(done.stderr.decode())) == (0, [f"<stdin>:{place}: {GUESS}"])


def test_check_lists_the_warnings_of_each_file(greek):
    prover.run("calculus lk\ntheorem t: é |- é\ninit\nqed")["t"].export("plain.json")
    document = json.loads((greek / "plain.json").read_bytes())
    (greek / "t.json").write_bytes(json.dumps(document).replace("\\u00e9", "é").encode("cp1252"))
    reports = json.loads(cli("check", "--json", "loads.prf", "plain.json", "t.json", "t.prf").stdout)
    assert [[w["file"] for w in report["warnings"]] for report in reports] == [["t.prf"], [], ["t.json"], ["t.prf"]]
    (warning,) = reports[0]["warnings"]
    assert (warning["line"], warning["column"], f"warning: {warning['message']}") == (2, 12, GUESS)
    assert all(report["ok"] for report in reports)


def test_the_sheet_warns_the_teacher_and_a_submission_warns_in_the_marks(greek):
    done = cli("grade", "sheet.prf", "t.prf")
    assert headings(done.stderr) == [f"sheet.prf:2:12: {GUESS}"]
    (marks,) = json.loads(cli("grade", "--json", "sheet.prf", "t.prf").stdout)
    (row,) = csv.DictReader(cli("grade", "--csv", "sheet.prf", "t.prf").stdout.splitlines())
    assert (marks["total"], marks["warnings"]) == (1, [row["warnings"]])
    assert row["warnings"].startswith(f"t.prf:2:12: {GUESS}")
    assert row["warnings"] in done.stdout


def test_python_is_warned_at_the_callers_line(greek):
    with pytest.warns(prover.ProverWarning, match="t.prf:2:12: this is not UTF-8") as caught:
        prover.run(greek / "t.prf")
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(prover.ProverWarning, match="own.calc:2:14"):
        prover.prove("a |- a", "own.calc")


@pytest.mark.parametrize(
    ("text", "place", "variable"),
    [
        ('rule ax\n  advice "a D"\n  ------\n  D |- D\n', (7, 3), "D"),
        ("rule ax\n  ------\n  Γ |- A & D1\n", (6, 12), "D1"),
        ("rule ax\n  Γ, D' |- C\n  ------\n  Γ |- C\n  with D'\n", (5, 6), "D'"),
        ('class G "goal" = atom\nformulas G\nrule ax\n  ------\n  Γ |- G\n', (8, 8), "G"),
        ("definition !D = D\nrule u\n  Γ |- B\n  ---\n  Γ |- A\n  if A unfolds to B\n", (4, 13), "D"),
    ],
)
def test_a_class_name_in_a_figure(tmp_path, text, place, variable):
    for name in ("first.calc", "same.calc"):
        (tmp_path / name).write_text(CLASSY + text, encoding="utf-8")
        (warning,) = warnings_of(tmp_path / name)
        assert warning.span.place == f"{tmp_path / name}:{place[0]}:{place[1]}"
        assert warning.message.startswith(f"{variable} is a variable here: it matches any formula, not only")


def test_built_in_and_shipped_rules_draw_no_warning(tmp_path):
    for name in catalogue.names():
        (tmp_path / f"{name}.calc").write_text(f'calculus own\nextends {name}\nclass A "any" = atom\n')
    for folder in (tmp_path, ROOT / "logics", ROOT / "tutorials", ROOT / "tests" / "stored"):
        assert [warning for path in folder.rglob("*.calc") for warning in warnings_of(path)] == []
