"""A user's calculus never passes for a built-in one."""

import json

import pytest

import prover
from logics import catalogue
from tests.helpers import cli

AXIOM = "\nextends lk\nrule magic\n  ------\n  Γ |- Δ\n"
PROOF = 'calculus "own.calc"\ntheorem t: a |- b\nmagic\nqed\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.calc").write_text('calculus lk "LK"' + AXIOM, encoding="utf-8")
    (tmp_path / "t.prf").write_text(PROOF)
    return tmp_path


@pytest.mark.parametrize(
    ("written", "name"),
    [
        *[(name, f"user:{name}") for name in (*catalogue.names(), "LK", "F", "B'", "b", "Box-Prime", "LΚ", "𝐥𝐤")],
        ("f′", "user:f'"),
        *[(name, name) for name in ("mine", "lk2", "lk'", "λ", "my-lk")],
    ],
)
def test_the_name(folder, written, name):
    (folder / "own.calc").write_text(f"calculus {written}{AXIOM}", encoding="utf-8")
    theorem = prover.run(PROOF)["t"]
    assert (theorem.calculus, theorem.rule_file) == (name, "own.calc")
    assert repr(theorem) == f"<theorem t of {name}: a ⊢ b>"


@pytest.mark.parametrize(
    ("header", "title"),
    [
        ("lk", "lk (a user's calculus)"),
        ('mine "LK"', "LK (a user's calculus)"),
        ('mine "B′"', "B′ (a user's calculus)"),
        ('mine "rm1."', "rm1. (a user's calculus)"),
        ('mine "Takeuti\'s LK"', "Takeuti's LK"),
    ],
)
def test_the_title_of_an_export(folder, header, title):
    (folder / "own.calc").write_text(f"calculus {header}{AXIOM}", encoding="utf-8")
    prover.run(PROOF)["t"].export("t.html")
    assert f"<h1>t, in {title}</h1>" in (folder / "t.html").read_text("utf-8").replace("&#x27;", "'")


def test_a_built_in_title_is_never_a_users(folder):
    for title in (catalogue.builtin(name).title for name in catalogue.names()):
        (folder / "own.calc").write_text(f'calculus mine "{title}"{AXIOM}', encoding="utf-8")
        assert prover.theorem("a |- a", "own.calc")._workspace.calculus.title == f"{title} (a user's calculus)"


def test_check_and_the_exports(folder):
    theorem = prover.run(PROOF)["t"]
    theorem.export("out.json")
    theorem.export("out.prf")
    document = json.loads((folder / "out.json").read_text("utf-8"))
    assert document["calculus"] == "user:lk"
    (folder / "released.json").write_text(json.dumps(document | {"calculus": "lk"}))
    reports = json.loads(cli("check", "--json", "t.prf", "out.prf", "out.json", "released.json").stdout)
    carried = "user:lk, a calculus whose own rules the file carries"
    assert [(t["calculus"], t["rule_file"], t["status"]) for report in reports for t in report["theorems"]] == [
        ("user:lk", "own.calc", "proved"),
        ("user:lk", "own.calc", "proved"),
        (carried, "out.json (rule file 1)", "proved"),
        (carried, "released.json (rule file 1)", "proved"),
    ]


def test_the_console_and_the_marks(folder):
    assert "The calculus is user:lk," in cli(input=PROOF).stdout
    (folder / "sheet.prf").write_text("calculus lk\ntheorem t: a |- b\nadmit\n")
    (marks,) = json.loads(cli("grade", "--json", "sheet.prf", "t.prf").stdout)
    assert marks["exercises"]["t"] == {"points": 0, "error": "line 4: it is in user:lk, not lk", "grounds": None}
