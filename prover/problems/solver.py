"""The problems of `prove` and `solve`, and the work done on each."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from logics import catalogue
from logics.calculus import Calculus
from logics.errors import ProverError, Source, Span
from logics.warnings import ProverWarning, heeding
from tactics.effort import Effort
from tactics.rules.apply import begin
from tactics.shape import all_shapes
from tactics.tactic import Tactic

from .. import text
from ..files import Files, read_source
from ..render.errors import render_error
from ..render.lines import Screen, text_of
from ..session.compiler import Compiler
from ..session.core import located
from ..session.python_files import tactics_in
from ..session.statements import read_statement
from ..session.verdict import decide
from ..session.workspace import Workspace
from ..syntax.parse import parse_tactic
from ..workers import run_isolated
from . import szs
from .tptp import reading_of

_GRACE = 1.1  # a search stops itself at the time limit; reading and checking are stopped at this multiple of it


class Problem(NamedTuple):
    """A statement and where it stands; or, with no statement, a file that is one problem."""

    file: str
    line: int = 1
    statement: str | None = None

    @property
    def name(self) -> str:
        return self.file if self.statement is None else " ".join(self.statement.split())


class Finding(NamedTuple):
    verdict: str  # provable, unprovable, unknown or error
    detail: str
    status: str  # the verdict in SZS's words
    seconds: float = 0
    warnings: tuple[str, ...] = ()  # as they are printed


def statements_in(source: Source) -> list[Problem]:
    lines = ((number, line.split("%")[0]) for number, line in enumerate(source.text.split("\n"), 1))
    return [Problem(source.name, number, line.rstrip()) for number, line in lines if line.strip()]


@cache
def named_calculus(name: str) -> Calculus:
    """A built-in calculus, or a rule file."""
    if name.lower().endswith(".calc") or "/" in name:
        return catalogue.read_calculus(read_source(Path(name)), Files().read)
    return catalogue.builtin(name)


@dataclass(frozen=True)
class Solver:
    calculus: str
    tactic: str | None
    seconds: float
    screen: Screen
    draws: bool = False  # the derivation of a provable statement
    notation: str = "plain"
    python: tuple[Path, ...] = ()  # as paths, since a worker that is spawned must run them again

    def prepared(self) -> tuple[Workspace, Tactic]:
        return _prepared(self.calculus, self.tactic or "auto", self.notation, self.python)

    def prepare(self) -> None:
        self.prepared()

    def __call__(self, problem: Problem) -> Finding:
        warnings: list[ProverWarning] = []
        with heeding(warnings.append):
            report = self._report(problem)
        return report._replace(warnings=tuple(text_of(render_error(warning, self.screen)) for warning in warnings))

    def _report(self, problem: Problem) -> Finding:
        deadline, has_conjecture = time.monotonic() + self.seconds, True
        effort = Effort(deadline)
        workspace, tactic = self.prepared()
        calculus = workspace.calculus
        try:
            with located(None):
                if problem.statement is None:
                    statement, has_conjecture = reading_of(read_source(Path(problem.file)), calculus)
                else:
                    statement = read_statement(
                        text.source(problem.file, problem.statement, problem.line).whole(), workspace
                    )
                verdict = decide(begin(calculus, statement), tactic, effort)
        except ProverError as error:
            return self.failure(error)
        status = szs.of_verdict(verdict.word, has_conjecture, time.monotonic() >= deadline)
        if verdict.theorem and self.draws:
            from tactics.proof.expand import derivation_of

            from ..export.drawing import Drawing
            from ..export.layout import lay_out
            from ..export.text import draw

            picture = lay_out(Drawing("", calculus, derivation_of(verdict.theorem), True), self.screen.style)
            return Finding(
                verdict.word, "\n".join([draw(picture, self.screen), *dict.fromkeys(effort.remarks)]), status
            )
        return Finding(verdict.word, self.screen.text(verdict.reason), status)

    def failure(self, error: ProverError) -> Finding:
        detail = text_of(render_error(error, self.screen))
        return Finding("error" if error.status == 2 else "unknown", detail, szs.of_error(error))

    def solve(
        self, problems: Sequence[Problem], jobs: int, on_done: Callable[[], None] = lambda: None
    ) -> Iterator[Finding]:
        for value, fault, seconds in run_isolated(self, problems, jobs, self.seconds * _GRACE, on_done):
            if value is not None:
                yield value._replace(seconds=seconds)
            elif fault in ("time", "memory"):
                yield Finding("unknown", f"the {fault} ran out", szs.of_fault(fault), seconds)
            else:
                yield Finding("error", fault, szs.of_fault(fault), seconds)


@cache
def _prepared(calculus: str, tactic: str, notation: str, python: tuple[Path, ...]) -> tuple[Workspace, Tactic]:
    workspace = Workspace(named_calculus(calculus), notation=notation, provided=tactics_in(python))
    all_shapes(workspace.calculus)
    span: Span = text.source("<tactic>", tactic).whole()
    return workspace, Compiler(workspace).compile(parse_tactic(span), {})
