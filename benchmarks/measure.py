"""What the benchmarks share."""

import gc
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from prover import collector, text
from prover.session.session import Session

PROVER = [sys.executable, "-m", "prover"]

gc.set_threshold(*collector.SELDOM)  # as the command line does


class Cost(NamedTuple):
    applications: int
    seconds: float  # of the search
    checking: float  # to build the derivation and have the kernel check it

    @property
    def total(self) -> float:
        return self.seconds + self.checking


def run(session: Session, commands: str) -> Session:
    session.run(text.source("<benchmark>", commands))
    return session


def searched(prelude: str, command: str, limit: float = 600) -> Cost:
    """The cost of a query, or of a tactic and its `qed`."""
    session = run(Session(), prelude)
    session.deadline = time.monotonic() + limit
    figures = re.findall(r"[\d,.]*\d", run(session, command).stats or "")
    applications, _, seconds, *checking = (float(figure.replace(",", "")) for figure in figures)
    if checking:
        return Cost(int(applications), seconds - checking[0], checking[0])
    started = time.monotonic()
    run(session, "qed")
    return Cost(int(applications), seconds, time.monotonic() - started)


class Process(NamedTuple):
    seconds: float
    megabytes: float


def process(command: Sequence[str | Path], repeats: int = 1) -> Process:
    """The quickest of some runs, which must succeed."""
    runs = []
    for _ in range(repeats):
        started = time.monotonic()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"{command} failed")
        runs.append(Process(time.monotonic() - started, usage.ru_maxrss / 1024))
    return min(runs)


def checked(script: str, repeats: int = 1) -> Process:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "script.prf").write_text(script, encoding="utf-8")
        return process([*PROVER, "check", path], repeats)


def numeral(number: int) -> str:
    return "(s " * number + "z" + ")" * number


def items(count: int) -> str:
    return "(" + "".join(f"x{number} :: " for number in range(count)) + "nil)"
