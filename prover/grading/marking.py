"""Comparing what a submission proved with what the sheet asked."""

from __future__ import annotations

import os
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from logics import limits
from logics.errors import InputError, ProverError, Source, Span, StepError, shortened
from logics.warnings import ProverWarning, heeding
from tactics.proof.finish import admitted_lemmas
from tactics.shape import all_shapes

from ..files import Files
from ..render.errors import heading
from ..session.commands.sheets import require_allowed
from ..session.workspace import Result
from .run import Run
from .sheet import Sheet, difference, read_sheet
from .stops import Stop, stop_of
from .submissions import Submission

_MOST_WARNINGS = 10  # for one submission
_UNREAD, _ABSENT, _LEFT_BLANK, _ATTEMPTED = range(4)  # how far a file got with an exercise


class Mark(NamedTuple):
    points: float
    error: str = ""
    grounds: str = ""  # of the points for a claim that there is no proof
    stop: Stop | None = None  # only for feedback
    progress: int = _UNREAD  # of the attempts in a student's several files, the furthest is reported


class Marks(NamedTuple):
    exercises: dict[str, Mark]
    problem: str = ""  # with the file as a whole
    warnings: tuple[str, ...] = ()

    @property
    def total(self) -> float:
        return sum(mark.points for mark in self.exercises.values())


@dataclass(frozen=True)
class _SubmissionFiles(Files):
    """A file that the sheet reads is handed out with it, so a submission need not hold a copy."""

    handed_out: dict[str, Source] = field(default_factory=dict)
    classmates: frozenset[str] = frozenset()

    def read(self, name: str, span: Span) -> Source:
        path = self.locate(name, span)
        if name in self.handed_out and not (os.path.exists(path) and self.allows(path)):
            return self.handed_out[name]
        if os.path.realpath(path) in self.classmates:
            raise InputError(f"a submission may not read {name}, which is another submission", span)
        return super().read(name, span)


@dataclass(frozen=True)
class Marker:
    sheet: Path
    seconds: float  # for each exercise
    classmates: frozenset[str] = frozenset()
    python: tuple[Path, ...] = ()  # as paths, since a worker that is spawned must run them again
    keeps_stops: bool = False

    @property
    def total_seconds(self) -> float:
        return self.seconds * (len(read_sheet(self.sheet, self.python).exercises) + 1)

    def prepare(self) -> None:
        for exercise in read_sheet(self.sheet, self.python).exercises.values():
            all_shapes(exercise.calculus)

    def __call__(self, submission: Submission) -> Marks:
        """Each exercise has the best mark that any of its scripts earns."""
        sheet, deadline = read_sheet(self.sheet, self.python), time.monotonic() + self.total_seconds
        warnings: list[ProverWarning] = []
        with heeding(warnings.append):
            each = [self._marks(sheet, submission, path, deadline) for path in submission.scripts]
        each = each or [self.nothing("there is no .prf file")]
        best = {
            name: max((marks.exercises[name] for marks in each), key=lambda m: (m.points, not m.error, m.progress))
            for name in sheet.exercises
        }
        # What is amiss in a file that was handed out has been said once, when the sheet was read.
        handed_out = {source.text for source in sheet.files.values()}
        own = [" ".join([f"{heading(w)}.", *w.notes]) for w in warnings if w.span.source.text not in handed_out]
        remarks = tuple(map(submission.worded, [*submission.remarks, *own][:_MOST_WARNINGS]))
        return Marks(best, max(each, key=lambda marks: marks.total).problem, remarks)

    def nothing(self, problem: str) -> Marks:
        return Marks(dict.fromkeys(read_sheet(self.sheet, self.python).exercises, Mark(0, problem)), problem)

    def _marks(self, sheet: Sheet, submission: Submission, path: Path, deadline: float) -> Marks:
        def worded(error: ProverError) -> str:
            file = [path.relative_to(submission.folder).as_posix()] if submission.scripts[1:] else []
            place = ", ".join(file + ([f"line {error.span.line}"] if error.span else []))
            return shortened(submission.worded(f"{place}: {error.message}" if place else error.message), 300)

        def mark(exercise: Result) -> Mark:
            result, failure = run.session.workspace.results.get(exercise.name), run.failures.get(exercise.name)
            fault = _fault(exercise, result) if result else None
            if result and not fault:
                return Mark(exercise.conditions.points, grounds=_grounds(result))
            error, attempt = failure or (fault, result)
            if error is None:
                return Mark(0, "no theorem of this name", progress=_ABSENT)
            stop = stop_of(error, attempt, submission) if self.keeps_stops else None
            is_blank = not failure and result and result.status == "admitted" and not result.used
            return Mark(0, worded(error), stop=stop, progress=_LEFT_BLANK if is_blank else _ATTEMPTED)

        files = _SubmissionFiles(submission.folder, limits.SUBMISSION_BYTES, sheet.files, self.classmates)
        try:
            source = files.read_own(path)
            if not source.text.strip():
                raise InputError("the file is empty")
        except ProverError as error:
            return self.nothing(worded(InputError(error.message)))
        run = Run(sheet, source, files, self.seconds, deadline)
        run.everything()
        marks = {name: mark(exercise) for name, exercise in sheet.exercises.items()}
        return Marks(marks, worded(run.problem) if run.problem else "")


def _fault(exercise: Result, result: Result) -> StepError | None:
    """Why a proof that has ended earns nothing."""
    try:
        if fault := difference(exercise, result):
            raise StepError(fault)
        if result.status == "admitted":
            lemmas = admitted_lemmas(result.state) if result.state else []
            raise StepError(f"it rests on the admitted {lemmas[0]}" if lemmas else "it is admitted")
        if result.status == "proved":
            require_allowed(result.used, exercise.conditions)
    except StepError as error:
        return StepError(error.message, result.span)
    return None


def _grounds(result: Result) -> str:
    if result.status == "proved":
        return ""
    return shortened(" ".join(result.refutation.reason.split()), 1000) if result.refutation else "the sheet expects it"
