"""`prover prove` and `prover solve`."""

from __future__ import annotations

import sys
from pathlib import Path

from logics import limits
from logics.errors import InputError, ProverError

from .. import text
from ..files import read_source
from ..problems.solver import Finding, Problem, Solver, statements_in
from ..render import terminal

_BAR = 30


def prove(solver: Solver, statement: str) -> int:
    (report,) = solver.solve([Problem("<statement>", 1, statement)], 1)
    _show_warnings(report)
    if report.verdict == "error":
        print(report.detail, file=sys.stderr)
        return 2
    print(report.verdict, report.detail, *[warning.partition("\n")[0] for warning in report.warnings], sep="\n")
    return 0 if report.verdict == "provable" else 1


def solve(solver: Solver, files: list[str], jobs: int, szs: bool = False) -> int:
    listed: list[tuple[Problem, Finding | None]] = []
    for file in files:
        try:
            listed += [(problem, None) for problem in _problems_in(file)]
        except ProverError as error:
            listed.append((Problem(file), solver.failure(error)))
    problems = [problem for problem, report in listed if report is None]
    done, shows_bar = 0, terminal.is_capable(sys.stderr) and len(problems) > 1

    def draw_bar(advance: int = 1) -> None:
        nonlocal done
        done += advance
        if shows_bar and done < len(problems):
            filled = _BAR * done // len(problems)
            print(
                f"\r[{'#' * filled}{'.' * (_BAR - filled)}] {done}/{len(problems)}", end="", file=sys.stderr, flush=True
            )

    solver.prepared()
    reports, status = solver.solve(problems, jobs, draw_bar), 0
    for problem, early in listed:
        draw_bar(0)
        report = early or next(reports)
        if shows_bar:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
        _show_warnings(report)
        print(f"{report.verdict}\t{report.seconds:.3f}\t{problem.name}", flush=True)
        if szs:
            print(f"% SZS status {report.status} for {problem.name}", flush=True)
        if report.verdict == "error":
            print(report.detail, file=sys.stderr, flush=True)
            status = 2
    return status


def _show_warnings(report: Finding) -> None:
    for warning in report.warnings:
        print(warning, file=sys.stderr, flush=True)


def _problems_in(file: str) -> list[Problem]:
    if file == "-":
        data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        if len(data) > limits.FILE_BYTES:
            raise InputError(f"the input is larger than the limit of {limits.FILE_BYTES // 2**20} MB")
        return statements_in(text.source("<stdin>", text.decode("<stdin>", data)))
    return [Problem(file)] if file.lower().endswith(".p") else statements_in(read_source(Path(file)))
