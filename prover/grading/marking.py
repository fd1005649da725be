"""Running one submission, and comparing what it proved with what the sheet asked."""

from __future__ import annotations

import os
import re
import time
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from logics import limits
from logics.errors import InputError, ProverError, Source, Span, StepError, shortened
from logics.notation.operators import NAME
from logics.warnings import ProverWarning, heeding
from tactics.proof.finish import admitted_lemmas
from tactics.shape import all_shapes

from ..files import Files, read_source
from ..render.errors import heading
from ..session.commands.proving import end_proof
from ..session.commands.sheets import require_allowed
from ..session.python_files import tactics_in
from ..session.session import Session
from ..session.workspace import Result, Workspace
from ..syntax.lines import Piece

_MOST_WARNINGS = 10  # for one submission
_OUTSIDE_PROOFS = ("theorem", "calculus")
_ENDINGS = ("qed", "admit", "abort", "unprovable")
_DECLARATIONS = ("define", "tactic", "kind", "type", "program", "load", "notation")
_IGNORED = (
    "save",
    "export",
    "tree",
    "goals",
    "hint",
    "rules",
    "help",
    "stats",
    "points",
    "forbid",
    "expect",
    "query",
    "more",
    "quit",
)


class Mark(NamedTuple):
    points: float
    error: str = ""
    grounds: str = ""  # of the points for a claim that there is no proof


class Marks(NamedTuple):
    exercises: dict[str, Mark]
    problem: str = ""  # with the file as a whole
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _RecordingFiles(Files):
    seen: dict[str, Source] = field(default_factory=dict)

    def read(self, name: str, span: Span) -> Source:
        self.seen[name] = source = super().read(name, span)
        return source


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


class Sheet(NamedTuple):
    exercises: dict[str, Result]  # the theorems that it admits
    given: dict[str, Result]  # those that it proves
    files: dict[str, Source]
    fixes_notation: bool
    start: Workspace  # of the sheet and of each submission; it has the teacher's Python tactics


@cache
def read_sheet(path: Path, python: tuple[Path, ...] = ()) -> Sheet:
    files, start = _RecordingFiles(), Workspace(provided=tactics_in(python))
    session = Session(files=files, workspace=start)
    session.run(read_source(path))
    if proof := session.workspace.proof:
        raise InputError(f"the exercise {proof.name} does not end", proof.span, ["End it with admit."])
    results: dict[str, Result] = {}
    for result in session.ended_proofs():
        if results.setdefault(result.name, result) is not result:
            raise InputError(f"the sheet has two theorems called {result.name}", result.span)
    exercises = {name: result for name, result in results.items() if result.status == "admitted"}
    if not exercises:
        raise InputError(f"{path} sets no exercise", notes=["An exercise is a theorem that ends in admit."])
    given = {name: result for name, result in results.items() if result.theorem}
    fixes_notation = any(line.command.kind == "notation" for line in session.script())
    return Sheet(exercises, given, files.seen, fixes_notation, start)


def difference(asked: Result, given: Result) -> str | None:
    """Abbreviations and programs have been expanded by now, so a change to one is a change to the statement."""
    if given.calculus.kernel is not asked.calculus.kernel:
        is_edited = given.calculus.name == asked.calculus.name
        return (
            "the rule file is not the sheet's"
            if is_edited
            else f"it is in {given.calculus.name}, not {asked.calculus.name}"
        )
    first, second = ([[clause.formula for clause in zone] for zone in result.statement] for result in (asked, given))
    return None if first == second else "the statement, or a definition that it uses, is not the sheet's"


@dataclass(frozen=True)
class Marker:
    sheet: Path
    seconds: float  # for each exercise
    classmates: frozenset[str] = frozenset()
    python: tuple[Path, ...] = ()  # as paths, since a worker that is spawned must run them again

    @property
    def total_seconds(self) -> float:
        return self.seconds * (len(read_sheet(self.sheet, self.python).exercises) + 1)

    def prepare(self) -> None:
        for exercise in read_sheet(self.sheet, self.python).exercises.values():
            all_shapes(exercise.calculus)

    def __call__(self, path: Path) -> Marks:
        sheet = read_sheet(self.sheet, self.python)
        warnings: list[ProverWarning] = []
        with heeding(warnings.append):
            marks = self._marks(sheet, path)
        # What is amiss in a file that was handed out has been said once, when the sheet was read.
        handed_out = {source.text for source in sheet.files.values()}
        own = [warning for warning in warnings if warning.span.source.text not in handed_out]
        return marks._replace(warnings=tuple(" ".join([f"{heading(w)}.", *w.notes]) for w in own[:_MOST_WARNINGS]))

    def _marks(self, sheet: Sheet, path: Path) -> Marks:
        files = _SubmissionFiles(path.parent, limits.SUBMISSION_BYTES, sheet.files, self.classmates)
        try:
            source = files.read_own(path)
        except ProverError as error:
            return self.nothing(error.message)
        if not source.text.strip():
            return self.nothing("the file is empty")
        run = _Run(sheet, files, self.seconds, time.monotonic() + self.total_seconds)
        run.everything(source)
        return Marks({name: run.mark(exercise) for name, exercise in sheet.exercises.items()}, run.problem)

    def nothing(self, problem: str) -> Marks:
        return Marks(dict.fromkeys(read_sheet(self.sheet, self.python).exercises, Mark(0, problem)), problem)


def _worded(error: ProverError) -> str:
    return shortened(f"line {error.span.line}: {error.message}" if error.span else error.message, 300)


class _Run:
    """A session that goes on after an error, at the next theorem or declaration."""

    def __init__(self, sheet: Sheet, files: Files, seconds: float, deadline: float) -> None:
        self.sheet, self.session = sheet, Session(files=files, workspace=sheet.start)
        self.seconds, self.deadline = seconds, deadline
        self.errors: dict[str, str] = {}
        self.problem = ""
        self.is_skipping = False

    def everything(self, source: Source) -> None:
        self.session.deadline = time.monotonic() + self.seconds
        self.take_notation(next(iter(self.sheet.exercises)))
        for piece in self.session.pieces(source):
            if time.monotonic() > self.deadline:
                self.problem = self.problem or f"line {piece.span.line}: the time for this submission ran out"
                break
            self.command(piece)
        self.drop_proof()

    def take_notation(self, theorem: str | None) -> None:
        """That in which the sheet states the theorem."""
        stated = (self.sheet.exercises | self.sheet.given).get(theorem or "")
        if stated and self.sheet.fixes_notation:
            notation = "textbook" if stated.calculus.notation.is_textbook else "plain"
            self.session.record(self.session.workspace._replace(notation=notation), ())

    def command(self, piece: Piece) -> None:
        session = self.session
        keyword, name = re.match(rf"([\w']*)\s*({NAME})?", piece.span.text).groups()  # type: ignore[union-attr]
        keyword = keyword.lower() if keyword.lower() in _OUTSIDE_PROOFS else keyword  # so that the slip is reported
        if keyword in _OUTSIDE_PROOFS:
            self.drop_proof()
            self.take_notation(name)
            session.deadline, self.is_skipping = min(time.monotonic() + self.seconds, self.deadline), False
        if keyword == "notation" and self.sheet.fixes_notation and not session.workspace.has_tactic(keyword):
            return
        if keyword in _IGNORED or (self.is_skipping and keyword not in _DECLARATIONS):
            self.is_skipping = self.is_skipping and keyword not in _ENDINGS
            return
        proof = session.workspace.proof
        exercise = self.sheet.exercises.get(proof.name) if proof else None
        try:
            if piece.span.text == "unprovable" and exercise and exercise.conditions.unprovable:
                session.record(end_proof(session.workspace, "unprovable", piece.span), ())  # the sheet's word is taken
            else:
                session.execute(piece)
            if exercise and (current := session.workspace.proof):
                require_allowed(current.used, exercise.conditions)
            self.excuse_given_lemmas()
        except ProverError as error:
            error.span = error.span or piece.span
            name = proof.name if proof else name if keyword == "theorem" else None
            asked, here = self.sheet.exercises.get(name or ""), session.workspace.calculus.name
            if asked and asked.calculus.name != here:  # whatever went wrong, this is why
                error = StepError(f"it is in {here}, not {asked.calculus.name}", error.span)
            self.errors.setdefault(name or "", _worded(error))
            if name not in self.sheet.exercises:
                self.problem = self.problem or _worded(error)
            self.drop_proof()
            self.is_skipping = name is not None and keyword not in _ENDINGS

    def excuse_given_lemmas(self) -> None:
        """A lemma that the sheet proves may be used whatever tactics proved it."""
        workspace = self.session.workspace
        for name, given in self.sheet.given.items():
            if (result := workspace.results.get(name)) and result.used and not difference(given, result):
                workspace = workspace._replace(results=workspace.results.set(name, replace(result, used=frozenset())))
                self.session.record(workspace, ())

    def drop_proof(self) -> None:
        if proof := self.session.workspace.proof:
            self.errors.setdefault(proof.name, _worded(StepError("the proof does not end with qed", proof.span)))
            self.session.record(self.session.workspace._replace(proof=None), ())

    def mark(self, exercise: Result) -> Mark:
        result = self.session.workspace.results.get(exercise.name)
        if result is None:
            return Mark(0, self.errors.get(exercise.name) or "no theorem of this name")
        try:
            if fault := difference(exercise, result):
                raise StepError(fault)
            if result.status == "admitted":
                lemmas = admitted_lemmas(result.state) if result.state else []
                raise StepError(f"it rests on the admitted {lemmas[0]}" if lemmas else "it is admitted")
            if result.status == "proved":
                require_allowed(result.used, exercise.conditions)
        except StepError as error:
            return Mark(0, self.errors.get(exercise.name) or _worded(StepError(error.message, result.span)))
        if result.status == "proved":
            return Mark(exercise.conditions.points)
        grounds = " ".join(result.refutation.reason.split()) if result.refutation else "the sheet expects it"
        return Mark(exercise.conditions.points, grounds=shortened(grounds, 1000))
