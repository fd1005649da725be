"""Checks a text one command at a time, keeps what an edit leaves standing, and goes on after an error.

A proof in which a step fails is set aside as admitted, so the later ones are checked and none that uses it is proved.
"""

from __future__ import annotations

import logging
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from lsprotocol.types import DiagnosticSeverity as Severity

from logics.errors import ProverError, Source, Span
from logics.warnings import ProverWarning, heeding

from ..render.lines import text_of
from ..session.core import Message, Quit, Record, located
from ..session.rule_files import read_calculus
from ..session.workspace import OpenProof, Workspace
from ..syntax.lines import Piece
from ..syntax.parse import Node
from .document import Document
from .sandbox import WRITING, EditorFiles, ReadingSession

_OPENING = ("theorem", "derive")
_ENDING = ("qed", "admit", "abort", "unprovable")
_STEPS = ("apply", "back", "goal", "undo", "redo")
_DECLARING = ("define", "define_tactic", "kind", "type", "program", "notation", "load", "library", "strategy", "quit")


class Stale(BaseException):
    """Raised through a command whose result nobody wants any more."""


class Skipping(Enum):
    """What is not being run, in the words of the hover."""

    NOTHING = ""
    PROOF = "This is not checked, because of an earlier error in this proof."
    CALCULUS = "This is not checked, because the calculus could not be read."
    REST = "This is not checked, because it follows quit."


class Fault(NamedTuple):
    severity: Severity
    message: str
    span: Span  # in this text
    origin: Span | None = None  # in another file


@dataclass
class Checked:
    """A command and what came of it. A rule file is one command."""

    piece: Piece
    before: Workspace
    after: Workspace
    skipping: Skipping  # after it
    depth: int  # of the history before it
    past: tuple[list[Record], list[Record]] | None = None  # the history and what was undone, if it disturbs them
    command: Node | None = None
    has_run: bool = False
    records: list[Record] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    said: list[str] = field(default_factory=list)
    files: dict[Path, str | None] = field(default_factory=dict)

    def blame(self, cause: ProverError | ProverWarning) -> None:
        severity = Severity.Error if isinstance(cause, ProverError) else Severity.Warning
        message, span, own = "\n".join([cause.message, *cause.notes]), cause.span or self.piece.span, self.piece.span
        if span.source.name == own.source.name:
            self.faults.append(Fault(severity, message, span))
        else:
            self.faults.append(Fault(severity, f"{span.place}: {message}", own, span))


class Checker:
    def __init__(self, document: Document, files: EditorFiles, progress: Callable[[], None] = lambda: None) -> None:
        self.document, self.files = document, files
        self.is_rule_file = document.name.lower().endswith(".calc")
        self.session = ReadingSession(files=files)
        self.session.progress = lambda _: progress()
        self.done: list[Checked] = []
        self.running: Piece | None = None
        self.is_finished = False

    @property
    def skipping(self) -> Skipping:
        return self.done[-1].skipping if self.done else Skipping.NOTHING

    @property
    def reached(self) -> int:
        return self.done[-1].piece.span.end if self.done else 0

    def follow(self, document: Document) -> None:
        """Forget the first command whose text or files have changed, and all after it."""
        old, new = self.document.source.text, document.source.text
        self.document, self.is_finished = document, False
        count = bisect_left(self.done, True, key=lambda checked: not new.startswith(old[: checked.piece.span.end]))
        stale = (n for n, c in enumerate(self.done[:count]) if c.files and self.files.have_changed(c.files))
        count = next(stale, count)
        while count and not self._reads_the_same(self.done[count - 1]):  # what follows decides where a command ends
            count -= 1
        while len(self.done) > count:
            self._take_back(self.done.pop())

    def running_stands(self, document: Document) -> bool:
        """Whether the command now running, and all that it rests on, would be the same in that version."""
        assert self.running
        old, end = self.document.source.text, self.running.span.end
        files = [self.files.seen.copy(), *[checked.files for checked in self.done if checked.files]]
        through = old.find("\n", end) + 1 or len(old)
        is_same = f"{document.source.text}\n".startswith(old[:through].removesuffix("\n") + "\n")
        return is_same and not any(map(self.files.have_changed, files))

    def _reads_the_same(self, checked: Checked) -> bool:
        old, new = checked.piece, self._piece(checked.piece.span.start, checked.before)
        return new is not None and (new.span.end, new.complete) == (old.span.end, old.complete)

    def _piece(self, start: int, workspace: Workspace) -> Piece | None:
        source = self.document.source
        if self.is_rule_file:
            return Piece(source.whole(), True)
        return next(ReadingSession(files=self.files, workspace=workspace).pieces(source, start), None)

    def _take_back(self, checked: Checked) -> None:
        if checked.past:
            self.session.history, self.session.undone = checked.past
        del self.session.history[checked.depth :]

    def advance(self) -> None:
        """Check one more command. If that raises `Stale`, nothing has changed."""
        session, workspace = self.session, self.session.workspace
        piece = None if self.is_rule_file and self.done else self._piece(self.reached, workspace)
        if piece is None:
            self.is_finished = True
            return
        checked = Checked(piece, workspace, workspace, self.skipping, len(session.history))
        if session.undone or piece.span.text.startswith("undo"):
            checked.past = session.history.copy(), session.undone.copy()
        self.running = piece
        self.files.seen.clear()
        try:
            with heeding(checked.blame):
                (self._read_rules if self.is_rule_file else self._run)(checked)
        except Stale:
            self._take_back(checked)
            raise
        finally:
            self.running = None
        checked.after, checked.records = session.workspace, session.history[checked.depth :]
        checked.files = self.files.seen.copy()
        self.done.append(checked)

    def _read_rules(self, checked: Checked) -> None:
        with _blaming(checked):
            calculus = read_calculus(checked.piece.span.source, self.files.read)
            self.session.record(Workspace(chosen=calculus), ())
            checked.has_run = True

    def _run(self, checked: Checked) -> None:
        session, span, was = self.session, checked.piece.span, checked.skipping
        if was is Skipping.REST:
            return
        with _blaming(checked):
            checked.command = session.command_of(checked.piece)
        first_word = re.split(r"\W", span.text, maxsplit=1)[0]
        guess = first_word if first_word in (*_OPENING, *_ENDING, *_DECLARING, "calculus") else "apply"
        kind = checked.command.kind if checked.command else guess
        chooses_calculus = kind == "calculus" and span.text != kind
        if was is Skipping.CALCULUS and not chooses_calculus:
            return
        if kind in _OPENING or chooses_calculus or (was is Skipping.PROOF and kind in ("query", *_ENDING)):
            if session.workspace.proof and was is Skipping.NOTHING:
                checked.faults.append(_unfinished(session.workspace.proof, span))
            self._set_aside()
            checked.skipping = Skipping.NOTHING
        if was is Skipping.PROOF and kind not in (*_OPENING, *_DECLARING, "calculus", "query"):
            return
        if checked.command:
            self._execute(checked, kind)
        if checked.has_run:
            return
        if kind in _ENDING:
            self._set_aside()
        elif kind in _OPENING or (kind in _STEPS and session.workspace.proof):
            checked.skipping = Skipping.PROOF
        elif chooses_calculus:
            checked.skipping = Skipping.CALCULUS

    def _execute(self, checked: Checked, kind: str) -> None:
        span, before = checked.piece.span, self.session.workspace

        def listen(message: Message) -> None:
            checked.said.append(text_of(message.lines))
            if message.kind == "warning":
                checked.faults.append(Fault(Severity.Warning, checked.said[-1], span))

        self.session.listen = listen
        with _blaming(checked):
            try:
                self.session.execute(checked.piece)
            except Quit:
                checked.skipping = Skipping.REST
                checked.faults.append(Fault(Severity.Hint, "nothing after quit is checked", span))
            checked.has_run = True
        if kind in WRITING:
            checked.faults.append(Fault(Severity.Hint, f"{kind} is not run in the editor; prover check runs it", span))
        for name, result in self.session.workspace.results.items() if kind in (*_ENDING, "load") else ():
            if result.status == "admitted" and before.results.get(name) is not result:
                why = "rests on a theorem that is not proved" if kind == "qed" else "is admitted, not proved"
                checked.faults.append(Fault(Severity.Warning, f"{name} {why}", span))

    def _set_aside(self) -> None:
        self.session.listen = lambda _: None
        for ending in ("admit", "abort"):
            if self.session.workspace.proof:
                with suppress(ProverError):
                    self.session.run(Source("<editor>", ending))

    def faults(self) -> list[Fault]:
        faults = [fault for checked in self.done for fault in checked.faults]
        proof = self.session.workspace.proof
        if self.running:
            faults.append(Fault(Severity.Information, "still running; what follows is not checked", self.running.span))
        elif proof and self.is_finished and self.skipping in (Skipping.NOTHING, Skipping.REST):
            faults.append(_unfinished(proof, self.done[-1].piece.span))
        return list({(f.message, f.span.start): f for f in faults}.values())  # a verdict repeats its warnings

    def before(self, offset: int) -> list[Checked]:
        """The commands that end by there."""
        return self.done[: bisect_right(self.done, offset, key=lambda checked: checked.piece.span.end)]

    def at(self, offset: int) -> Checked | None:
        count = bisect_right(self.done, offset, key=lambda checked: checked.piece.span.start)
        return self.done[count - 1] if count and offset < self.done[count - 1].piece.span.end else None

    def standing(self, offset: int) -> tuple[Workspace, Skipping]:
        """How things stand for a command written there."""
        earlier = self.done if self.is_rule_file else self.before(offset)
        return (earlier[-1].after, earlier[-1].skipping) if earlier else (Workspace(), Skipping.NOTHING)


def _unfinished(proof: OpenProof, otherwise: Span) -> Fault:
    advice = "Add qed." if proof.state.goals is None else "Finish it and add qed, or end it with admit."
    span = proof.span if proof.span.source.name == otherwise.source.name else otherwise
    return Fault(Severity.Error, f"the proof of {proof.name} is not finished\n{advice}", span)


@contextmanager
def _blaming(checked: Checked) -> Iterator[None]:
    try:
        with located(checked.piece.span):
            yield
    except ProverError as error:
        checked.blame(error)
    except Exception as error:  # a defect of the prover must not end the checking of every open file
        logging.getLogger(__name__).exception("at %s", checked.piece.span.place)
        checked.blame(ProverError(f"internal error, so this is not checked: {error!r}"))
