"""Worker processes, both forked and spawned."""

import json
import multiprocessing
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cache

import pytest

from logics import limits
from prover import workers
from tests.helpers import ROOT

METHODS = [method for method in ("fork", "spawn") if method in multiprocessing.get_all_start_methods()]
SLOW_START = 1.5


@cache
def start_slowly():
    time.sleep(SLOW_START * bool(multiprocessing.parent_process()))


@dataclass
class Chores:
    starts_slowly: bool = False

    def prepare(self):
        if self.starts_slowly:
            start_slowly()

    def __call__(self, task):
        self.prepare()
        match task:
            case "hang":
                sum(range(10**18))  # one call into C, which no handler interrupts
            case "crash":
                os._exit(1)
            case "raise":
                raise KeyError("k")
            case "eat":
                bytes(2 * limits.WORKER_BYTES)
            case "tire":
                time.sleep(workers._TIRED_AFTER * 1.1)
        return task, os.getpid()


@pytest.fixture(params=METHODS)
def method(request, monkeypatch):
    monkeypatch.setattr(workers, "START_METHOD", request.param)
    return request.param


def run(*arguments, method, cwd, input=""):
    program = f"from prover import workers; workers.START_METHOD = {method!r}\n"
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, "-c", program + "from prover.cli.main import main; main()"]
    return subprocess.run(
        [*command, *arguments], input=input, capture_output=True, encoding="utf-8", cwd=cwd, env=environment
    )


def test_a_fault_costs_only_its_task(method):
    tasks = ["hang", "a", "crash", "b", "raise", "c"]
    outcomes = list(workers.run_isolated(Chores(), tasks, 2, 2))
    assert [outcome.fault or outcome.value[0] for outcome in outcomes] == [
        *("time", "a", "its process died", "b", "internal error: KeyError: 'k'", "c")
    ]
    assert not multiprocessing.active_children()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_the_memory_limit(method):
    assert [outcome.fault for outcome in workers.run_isolated(Chores(), ["eat", "a"], 1, 60)] == ["memory", ""]


def test_a_slow_start_is_charged_to_no_task(method):
    (outcome,) = workers.run_isolated(Chores(starts_slowly=True), ["a"], 1, SLOW_START * 0.9)
    assert outcome.fault == ""
    assert outcome.seconds < SLOW_START


def test_a_worker_is_kept_until_it_is_tired(method):
    first, tiring, last = (outcome.value[1] for outcome in workers.run_isolated(Chores(), ["a", "tire", "b"], 1, 60))
    assert first == tiring != last


def test_stopping_early_leaves_no_process(method):
    outcomes = workers.run_isolated(Chores(), ["a", "hang"], 2, 600)
    next(outcomes)
    outcomes.close()
    assert not multiprocessing.active_children()


def test_solve_and_grade_prepare_before_any_task(method, tmp_path):
    """A warning about what all tasks share would come again with a task that had to read it."""
    (tmp_path / "own.calc").write_bytes(b"calculus own % \xe9\nextends ill\n")
    (tmp_path / "sheet.prf").write_text('calculus "own.calc"\ntheorem t: a |- a\nadmit\n')
    (tmp_path / "s.prf").write_text('calculus "own.calc"\ntheorem t: a |- a\ninit\nqed\n')
    solved = run(
        "solve", "-c", "own.calc", "-j", "2", "-", input="a |- a\na |- (\nb |- b\n", method=method, cwd=tmp_path
    )
    assert [line.split("\t")[0] for line in solved.stdout.splitlines()] == ["provable", "error", "provable"]
    graded = run("grade", "--json", "sheet.prf", "s.prf", method=method, cwd=tmp_path)
    assert [(marks["total"], marks["warnings"]) for marks in json.loads(graded.stdout)] == [(1, [])]
    assert (solved.stderr.lower().count("warning"), graded.stderr.lower().count("warning")) == (1, 1)


def test_only_a_worker_needs_processes():
    program = (
        "import sys; sys.modules['multiprocessing'] = None\n"
        "import prover, prover.cli.check, prover.cli.export; assert prover.prove('a |- a')\n"
        "from prover.cli.main import main; main()"
    )
    done = subprocess.run([sys.executable, "-c", program, "prove", "a |- a"], capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stderr[:34]) == (2, "a worker process cannot be started")
