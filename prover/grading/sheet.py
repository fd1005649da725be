"""What a teacher's sheet asks, and what it gives."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from immutables import Map

from logics.errors import InputError, Source, Span

from ..files import Files, read_source
from ..session.python_files import tactics_in
from ..session.session import Session
from ..session.workspace import Result, Workspace


@dataclass(frozen=True)
class _RecordingFiles(Files):
    seen: dict[str, Source] = field(default_factory=dict)

    def read(self, name: str, span: Span) -> Source:
        self.seen[name] = source = super().read(name, span)
        return source


class Sheet(NamedTuple):
    exercises: dict[str, Result]  # the theorems that it admits
    given: dict[str, Result]  # those that it proves
    settings: dict[str, Workspace]  # for each of either: its calculus, and the names and lemmas that it may use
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
    # A lemma of the sheet may be used whatever tactics proved it.
    given = {name: replace(result, used=frozenset()) for name, result in results.items() if result.theorem}
    settings = {name: _setting(result, session, given) for name, result in (exercises | given).items()}
    fixes_notation = any(line.command.kind == "notation" for line in session.script())
    return Sheet(exercises, given, settings, files.seen, fixes_notation, start)


def _setting(theorem: Result, session: Session, given: dict[str, Result]) -> Workspace:
    there = next(record.workspace for record in session.history if theorem.name in record.workspace.results)
    lemmas = {name: given[name] for name in there.results if name in given and name != theorem.name}
    return there._replace(chosen=theorem.calculus, results=Map(lemmas))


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
