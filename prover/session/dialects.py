"""Runs a program in a paper's syntax, and `?- goal.`, as the commands that they translate to. `save` writes those."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from logics.errors import ProverError, Source, Span, StepError, shortened
from logics.notation.parser import Syntax
from logics.warnings import heeding

from ..dialects.modules import read_program
from ..dialects.translation import Command, Translation
from .commands.declaring import require_no_proof

if TYPE_CHECKING:
    from .session import Session


def load_program(session: Session, source: Source) -> None:
    start, workspace = Span(source, 0, 0), session.workspace
    require_no_proof(workspace, start)
    translation = Translation(read_program(source, session.files), start)
    inner = session.branch()
    inner.choose_notation("plain")
    for command in translation.definitions(workspace.vocabulary, workspace.programs.keys() - translation.zones.keys()):
        _run(inner, command)
    # The same clauses with their places in the user's file, for the errors of later statements.
    written = {name: tuple((None, clause) for clause in clauses) for name, clauses in translation.zones.items()}
    inner.record(inner.workspace._replace(programs=inner.workspace.programs.update(written)), (), translation)
    form = translation.query(translation.goals([Syntax("name", "GOAL", start)]))
    inner.say("note", f"Ask in {translation.program.language.name} with `?- GOAL.`, or with `{form}`.")
    for span, goals in translation.program.main.queries:
        inner.say("output", shortened(" ".join(span.text.split()), 200) + ".", "dim")
        _ask(inner, translation, goals, span)
    session.adopt(inner)


def ask(session: Session, span: Span) -> None:
    translation, workspace = session.dialect, session.workspace
    if translation is None:
        notes = ['Read one with load "FILE.ll", or .forum or .mod. A script\'s own programs are run by `query`.']
        raise StepError("`?-` asks a Lolli, Forum or λProlog file, and none is loaded", span.part(0, 2), notes)
    if workspace.notation != "plain":
        raise StepError("`?-` needs the plain notation", span.part(0, 2), ["Type `notation plain` first."])
    inner = session.branch()
    _ask(inner, translation, translation.parse_query(span), span)
    session.adopt(inner)


def _ask(session: Session, translation: Translation, written: Sequence[Syntax], span: Span) -> None:
    goals, workspace = translation.goals(written), session.workspace
    translation.require_unclaimed(goals, workspace.vocabulary, workspace.programs)
    translation.check(goals, workspace.vocabulary)
    _run(session, Command(translation.query(goals), span))


def _run(session: Session, command: Command) -> None:
    source = Source("<translation>", command.text)
    try:
        with heeding(lambda _: None):  # warnings are of slips in the syntax of scripts, which nobody typed here
            session.run(source)
    except ProverError as error:
        if error.span is None or error.span.source is source:
            error.span = command.origin
        raise
