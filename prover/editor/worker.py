"""The one thread that runs the prover. Between commands, and during a slow one, it looks at what the editor sent."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from contextvars import Context
from queue import SimpleQueue
from typing import Any, NamedTuple

from lsprotocol.types import Position

from logics import catalogue
from logics.warnings import heeding

from .checker import Checker, Fault, Stale
from .document import Document
from .sandbox import EditorFiles


class Question(NamedTuple):
    """It waits until the check has passed `position`. With none it waits for the end, but not for a slow command."""

    uri: str
    position: Position | None
    answer: Callable[[Checker, int], Any]
    future: Future[Any]


class Worker:
    """Other threads may call only `post`, with a call of one of the other methods."""

    def __init__(self, publish: Callable[[str, Document, list[Fault]], None]) -> None:
        self.publish = publish
        self.inbox: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self.post = self.inbox.put
        self.documents: dict[str, Document] = {}  # the one last edited is last
        self.checkers: dict[str, Checker] = {}
        self.outdated: set[str] = set()
        self.questions: list[Question] = []
        self.current = ""
        self.announced: object = None  # the slow command that the editor has been told of
        self.is_stopped = False

    def edit(self, uri: str, document: Document) -> None:
        self._forget(uri)
        self.documents[uri] = document
        self.outdated.add(uri)
        if uri not in self.checkers:
            self.checkers[uri] = Checker(document, EditorFiles(unsaved=self._unsaved), self._progress)

    def close(self, uri: str) -> None:
        if document := self.documents.get(uri):
            self._forget(uri)
            del self.checkers[uri]
            self.publish(uri, document, [])

    def _forget(self, uri: str) -> None:
        self.documents.pop(uri, None)
        self.files_changed()
        for question in self.questions:
            if question.uri == uri:
                question.future.cancel()

    def files_changed(self) -> None:
        for uri, checker in self.checkers.items():
            if checker.files.seen or any(checked.files for checked in checker.done):
                self.outdated.add(uri)

    def ask(self, question: Question) -> None:
        if question.uri in self.documents:
            self.questions.append(question)
        elif question.future.set_running_or_notify_cancel():
            question.future.set_result(None)

    def stop(self) -> None:
        self.is_stopped = True

    def run(self) -> None:
        unread = list(catalogue.names())  # the error for a misspelt rule looks in each, so they are read while idle
        while not self.is_stopped:
            if not self._next_uri():
                while unread and self.inbox.empty():
                    catalogue.builtin(unread.pop())
                self.inbox.get()()
            self._read_inbox()
            for uri in self.outdated & self.documents.keys():
                self.checkers[uri].follow(self.documents[uri])
            self.outdated.clear()
            self.current = self._next_uri()
            if checker := self.checkers.get(self.current):
                with suppress(Stale):
                    checker.advance()
                if checker.is_finished:
                    self.publish(self.current, checker.document, checker.faults())
            self._answer()

    def _read_inbox(self) -> None:
        while not self.inbox.empty():
            self.inbox.get()()

    def _next_uri(self) -> str:
        unfinished = (u for u in reversed(self.documents) if u in self.outdated or not self.checkers[u].is_finished)
        return next(unfinished, "")

    def _unsaved(self, path: str) -> str | None:
        named = (d for d in self.documents.values() if d.name[0] != "<" and os.path.realpath(d.name) == path)
        return next((document.source.text for document in named), None)

    def _progress(self) -> None:
        """A slow command goes on unless its own text, or what it rests on, has changed, or another file is edited."""
        checker = self.checkers[self.current]
        self._read_inbox()
        if self.is_stopped or self._next_uri() != self.current or self.checkers[self.current] is not checker:
            raise Stale
        if self.current in self.outdated:
            if not checker.running_stands(self.documents[self.current]):
                raise Stale
            checker.document = self.documents[self.current]
        if self.announced != (checker.running, checker.document):
            self.announced = checker.running, checker.document
            self.publish(self.current, checker.document, checker.faults())
        self._answer()

    def _answer(self) -> None:
        self.questions = [q for q in self.questions if not (q.future.cancelled() or self._try(q))]

    def _try(self, question: Question) -> bool:
        checker, future = self.checkers[question.uri], question.future
        document, slow = checker.document, checker.running
        if document is not self.documents[question.uri]:
            return False
        offset = document.offset(question.position) if question.position else len(document.source.text)
        is_held_up = slow is not None and (question.position is None or offset <= slow.span.end)
        if not (checker.is_finished or offset < checker.reached or is_held_up):
            return False
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(Context().run(_quietly, question, checker, offset))
            except Exception as error:
                future.set_exception(error)
        return True


def _quietly(question: Question, checker: Checker, offset: int) -> Any:
    """Run in a context of its own, so that the command which it interrupts is not charged for it."""
    with heeding(lambda _: None):
        return question.answer(checker, offset)
