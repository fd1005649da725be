"""Running one script of a submission to its end, whatever goes wrong on the way."""

from __future__ import annotations

import re
import time
from dataclasses import replace
from typing import NamedTuple

from logics.errors import ProverError, Source, StepError
from logics.notation.operators import NAME

from ..files import Files
from ..session.commands.proving import end_proof
from ..session.commands.sheets import require_allowed
from ..session.session import Session
from ..session.workspace import OpenProof, Workspace
from ..syntax.lines import Piece
from .lending import Tables, lend, take_back
from .sheet import Sheet, difference

_OUTSIDE_PROOFS = ("theorem", "calculus")
_BEGINNINGS = ("theorem", "derive")
_ENDINGS = ("qed", "admit", "abort", "unprovable")
_DECLARATIONS = ("define", "tactic", "kind", "type", "program", "load", "notation")
_IGNORED = "save export tree goals hint rules help stats points forbid expect query more quit".split()
_STATED = re.compile(rf"(?m)^[ \t]*theorem\s+({NAME})")


class Failure(NamedTuple):
    error: ProverError
    proof: OpenProof | None  # as it stood before the error


class Run:
    """A session that goes on after an error, at the next theorem or declaration."""

    def __init__(self, sheet: Sheet, source: Source, files: Files, seconds: float, deadline: float) -> None:
        self.sheet, self.source, self.session = sheet, source, Session(files=files, workspace=sheet.start)
        self.seconds, self.deadline = seconds, deadline
        self.failures: dict[str, Failure] = {}  # the first of each theorem
        self.problem: ProverError | None = None  # the first outside the exercises
        self.is_skipping = False
        self.chooses_calculus = bool(re.search(r"(?m)^[ \t]*calculus\b", source.text))
        self.stated = [(m.start(1), m[1]) for m in _STATED.finditer(source.text) if m[1] in sheet.settings]
        self.lent: Tables = {}

    def everything(self) -> None:
        self.session.deadline = time.monotonic() + self.seconds
        self.take_notation(next(iter(self.sheet.exercises)))
        if not self.chooses_calculus:
            self.borrow(0)
        for piece in self.session.pieces(self.source):
            if time.monotonic() > self.deadline:
                self.problem = self.problem or StepError("the time for this submission ran out", piece.span)
                break
            self.command(piece)
        self.drop_proof()

    def become(self, workspace: Workspace) -> None:
        """In place, so that the script's own `undo` counts only its own commands."""
        self.session.history[-1] = self.session.history[-1]._replace(workspace=workspace)

    def take_notation(self, theorem: str | None) -> None:
        """That in which the sheet states the theorem."""
        stated = (self.sheet.exercises | self.sheet.given).get(theorem or "")
        if stated and self.sheet.fixes_notation:
            notation = "textbook" if stated.calculus.notation.is_textbook else "plain"
            self.become(self.session.workspace._replace(notation=notation))

    def borrow(self, place: int) -> None:
        """What the file lacks of the setting of the next theorem that is the sheet's."""
        last = self.stated[-1][1] if self.stated else next(iter(self.sheet.exercises))
        setting = self.sheet.settings[next((name for start, name in self.stated if start >= place), last)]
        workspace, self.lent = lend(take_back(self.session.workspace, self.lent), setting)
        if workspace.chosen is None or not self.chooses_calculus:
            workspace = workspace._replace(chosen=setting.chosen)
        self.become(workspace)

    def execute(self, piece: Piece, keyword: str) -> None:
        session = self.session
        if session.workspace.proof or keyword in ("undo", "redo"):
            session.execute(piece)
        elif keyword in _BEGINNINGS:
            self.borrow(piece.span.start)
            session.execute(piece)
            if (proof := session.workspace.proof) and (asked := self.sheet.exercises.get(proof.name)):
                self.become(session.workspace._replace(proof=proof._replace(conditions=asked.conditions)))
        else:
            # A whole copy of the sheet declares the same names again, so a declaration borrows only in need.
            own, self.lent = take_back(session.workspace, self.lent), {}
            self.become(own)
            try:
                session.execute(piece)
            except ProverError:
                self.borrow(piece.span.start)
                session.execute(piece)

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
                self.execute(piece, keyword)
            if exercise and (current := session.workspace.proof):
                require_allowed(current.used, exercise.conditions)
            self.excuse_given_lemmas()
        except ProverError as error:
            error.span = error.span or piece.span
            name = proof.name if proof else name if keyword == "theorem" else None
            asked, here = self.sheet.exercises.get(name or ""), session.workspace.calculus.name
            if asked and asked.calculus.name != here:  # whatever went wrong, this is why
                error = StepError(f"it is in {here}, not {asked.calculus.name}", error.span)
            self.failures.setdefault(name or "", Failure(error, proof))
            if name not in self.sheet.exercises:
                self.problem = self.problem or error
            self.drop_proof()
            self.is_skipping = name is not None and keyword not in _ENDINGS

    def excuse_given_lemmas(self) -> None:
        """A lemma that the sheet proves may be used whatever tactics proved it."""
        workspace = self.session.workspace
        for name, given in self.sheet.given.items():
            if (result := workspace.results.get(name)) and result.used and not difference(given, result):
                workspace = workspace._replace(results=workspace.results.set(name, replace(result, used=frozenset())))
                self.become(workspace)

    def drop_proof(self) -> None:
        if proof := self.session.workspace.proof:
            self.failures.setdefault(
                proof.name, Failure(StepError("the proof does not end with qed", proof.span), proof)
            )
            self.become(self.session.workspace._replace(proof=None))
