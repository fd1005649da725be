"""Python tactics that scripts call."""

import json
import pickle
from pathlib import Path

import pytest
from click.testing import CliRunner

from prover import ProverError, prove, run, theorem, workers
from prover.cli.main import prover
from prover.grading.marking import Marker
from prover.grading.sheet import read_sheet
from prover.grading.submissions import Submission
from prover.problems.solver import Problem, Solver
from prover.render.lines import Screen

MINE = """\
from __future__ import annotations
from prover import Formula, Tactic, Term, rule, tactic
@tactic
def crash(state):
    return 1 / 0
@tactic
def later(state):
    yield {}["key"]
@tactic
def wrong(state):
    return 3
@tactic
def slip(state):
    return state.apply("nonsense")
@tactic
def leave(state):
    raise SystemExit
@tactic
def times(state, step: Tactic, n: int = 2):
    return step >> times(step, n - 1) if n else "id"
@tactic
def at_each(state, law: Formula, *terms: Term):
    for term in terms:
        state = state.apply(rule("forall_l", law.term, with_=term))
    return state
@tactic
def vague(state, what):
    return "id"
@tactic
def search(state):
    return state.apply("auto")
intros = tactic("first [imp_r; intros, init]")
_hidden = tactic("id")
"""
SCRIPT = "calculus lj\ntheorem t: |- a -> b -> a\n  intros\nqed\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    Path("s.prf").write_text(SCRIPT)


def after(step, statement="forall x. p x |- p a -> p b -> p c", prelude=""):
    return str(theorem(statement, "lj", prelude=prelude, python="mine.py").apply(step).goals[0])


def test_arguments():
    assert after("times(imp_r)") == after("times(imp_r, 2)") == "∀x. p x, p a, p b ⊢ p c"
    assert after("at_each(1, a, f b)").startswith("∀x. p x, p (f b), p a ⊢")
    prelude = "tactic mine(t, n, x) = times(t, n); at_each(1, f x)"
    assert after("mine(imp_r, 1, c)", prelude=prelude) == "∀x. p x, p (f c), p a ⊢ p b → p c"
    assert after("at_each(9, a) | imp_r") == after("imp_r")


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("try crash", "mine.py, line 5: ZeroDivisionError: division by zero\n  return 1 / 0"),
        ("times(later)", "^mine.py, line 8: KeyError"),
        ("wrong", "mine.py, line 9: TypeError: a tactic's results are states"),
        ("slip", "mine.py, line 14: .*nonsense"),
        ("leave", "mine.py, line 17: SystemExit"),
        ("times", "takes at least 1 argument, not 0"),
        ("times(id, 1, 2)", "takes at most 2 arguments, not 3"),
        ("times(id, x)", "a whole number is expected"),
        ("intros 1", "takes 0 arguments"),
        ("crash with a", "with a is not expected"),
        ("vague 1", "does not say what its parameter what is"),
        ("at_each 9", "no formula 9"),
        ("_hidden", "_hidden"),
    ],
)
def test_errors(step, message):
    with pytest.raises(ProverError, match=message):
        after(step)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ndef f(:\n", "bad.py, line 2: SyntaxError"),
        ("\nimport mine\n", "bad.py, line 2: ModuleNotFoundError"),
        ("x = 1", "defines no tactic"),
        ("import prover\nqed = prover.tactic('id')", "cannot call a tactic qed"),
    ],
)
def test_bad_files(source, message):
    Path("bad.py").write_text(source)
    with pytest.raises(ProverError, match=message):
        run("", python=["mine.py", Path("bad.py")])


def test_only_a_named_file_is_run():
    Path("marks.py").write_text("open('ran', 'w').close()\n")
    for script in ('load "marks.py"', 'calculus "marks.py"', 'python "marks.py"'):
        with pytest.raises(ProverError):
            run(script)
    assert not Path("ran").exists()
    assert prove("|- a -> a", "lj", by="intros", python="mine.py")
    with pytest.raises(ProverError, match="intros"):
        run(SCRIPT)


@pytest.mark.parametrize(
    ("command", "status", "said"),
    [
        ("check s.prf --python mine.py", 0, "1 theorem proved"),
        ("--python mine.py check s.prf", 0, "1 theorem proved"),
        ("check s.prf", 2, "intros"),
        ("--python mine.py s.prf", 0, ""),
        ("s.prf --python mine.py", 0, ""),
        ("export s.prf -o t.json --python mine.py", 0, ""),
        ("prove -c lj a->a --tactic search --python mine.py", 0, "provable"),
        ("prove -c lj a->a --tactic crash --python mine.py", 2, "mine.py, line 5"),
        ("--python mine.py rules lj", 2, "rules does not take --python"),
    ],
)
def test_the_command_line(command, status, said):
    result = CliRunner().invoke(prover, command.split())
    assert result.exit_code == status
    assert said in result.output


def test_printing_does_not_spoil_json():
    Path("loud.py").write_text(MINE + "print('hello')")
    result = CliRunner().invoke(prover, ["check", "--json", "s.prf", "--python", "loud.py"])
    assert json.loads(result.stdout)[0]["ok"]


def test_a_spawned_worker_runs_the_file_itself(monkeypatch):
    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    solver = Solver("lj", "intros", 30, Screen(), python=(Path("mine.py").absolute(),))
    assert [found.verdict for found in solver.solve([Problem("<s>", 1, "|- a -> a")], 1)] == ["provable"]


def test_marking_looks_into_the_teachers_tactics(tmp_path):
    theorems = "".join(f"theorem {name}: |- a -> a\n{{}}\n" for name in "tuv")
    (tmp_path / "sheet.prf").write_text("calculus lj\nforbid auto\n" + theorems.format(*["admit"] * 3))
    Path("s.prf").write_text("calculus lj\n" + theorems.format("intros\nqed", "search\nqed", "crash\nqed"))
    marker = pickle.loads(pickle.dumps(Marker(tmp_path / "sheet.prf", 5, python=(Path("mine.py"),))))
    t, u, v = marker(Submission.of_file(tmp_path / "s.prf")).exercises.values()
    assert (t.points, u.points, v.points) == (1, 0, 0)
    assert "auto is forbidden" in u.error
    assert v.error.startswith("line 9: mine.py, line 5: ZeroDivisionError")
    assert not read_sheet(tmp_path / "sheet.prf").start.provided
