"""`query`, `query all`, `more` and `clauses`."""

from __future__ import annotations

import re
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from typing import TYPE_CHECKING, NamedTuple

from logics.calculus import turnstile
from logics.errors import InputError, Span, StepError, suggestion
from logics.statements import caveat_of, statement_shape
from tactics.refutation import Refutation, exhausted

from ...render.lines import plain
from ...syntax.parse import Node
from ..core import Message, SessionCore
from ..impure import refuse_effects
from ..statements import read_variants, statement_syntax
from ..workspace import Result, Workspace
from .proving import default_decides
from .words import name_and_words, no_more

if TYPE_CHECKING:
    from tactics.query.answers import Solution


@dataclass
class _Run:
    """A search under way. After an undo or an interrupt it is not where it is wanted, and is run afresh."""

    outcomes: Iterator[Solution | Refutation] | None = None
    given: int = 0


class _Inconclusive(StepError):
    """The search has ended, but not of all that was written."""


class Cursor(NamedTuple):
    statement: Span
    workspace: Workspace  # as it was when the query was asked
    given: int
    run: _Run


def query(session: SessionCore, command: Node) -> Workspace:
    every, text = command.parts
    return _answer(session, Cursor(text, session.workspace._replace(query=None, last=None), 0, _Run()), bool(every))


def more(session: SessionCore, command: Node) -> Workspace:
    if session.workspace.query is None:
        raise StepError("there is no query to go on with", command.span, ["Ask one with: query STATEMENT"])
    return _answer(session, session.workspace.query, every=False)


def clauses(session: SessionCore, command: Node) -> Workspace | None:
    word, others = name_and_words(command)
    no_more(others, command)
    if word and word.text not in ("newest", "oldest"):
        raise InputError(f"there is no order {word.text}", word, ["Type clauses newest or clauses oldest."])
    newest_first = word.text == "newest" if word else session.workspace.newest_first
    text = f"A query tries the {'newest' if newest_first else 'oldest'} assumption first."
    if session.workspace.calculus.settings.get("family") == "ordered":
        text = f"{text[:-1]} in Lolli and Forum. Olli has one order of its own."
    session.say("note" if word else "output", text)
    return session.workspace._replace(newest_first=newest_first) if word else None


def _outcomes(cursor: Cursor) -> Iterator[Solution | Refutation]:
    """The answers, at each type that the unknowns may have; and then why there is no other."""
    from tactics.query.answers import Query, Unfinished

    calculus, variants = cursor.workspace.calculus, read_variants(cursor.statement, cursor.workspace, is_query=True)[0]
    queries = [(variant, Query(calculus, variant.statement, variant.unknowns)) for variant in variants]
    has_answer, doubt, newest_first = False, None, cursor.workspace.newest_first
    for variant, query in queries:
        try:
            for solution in () if variant.quantified else query.solutions(newest_first):
                has_answer = True
                yield solution
        except Unfinished as unfinished:
            doubt = doubt or unfinished.message
        doubt = doubt or caveat_of(variant.statement)
    for variant, query in () if has_answer else queries:
        try:
            if variant.quantified and next(query.solutions(newest_first), None):
                doubt = default_decides(variant, "there is one; write the type that is meant")
                break
        except Unfinished as unfinished:
            doubt = doubt or unfinished.message
    if not has_answer:
        refuse_effects(queries[0][1].sequent, cursor.statement, cursor.workspace)
    if doubt:
        raise _Inconclusive(f"no {'other ' * has_answer}answer was found, but {doubt}")
    finding = f"no {'other ' * has_answer}way to use the clauses proves the goal"
    yield exhausted(calculus, None if has_answer else queries[0][1].sequent, finding=finding)


def _slips(cursor: Cursor) -> Iterator[str]:
    """The two ways of naming a program that are legal, seldom meant, and lead to `no`."""
    workspace, statement = cursor.workspace, cursor.workspace.calculus.statement
    zones = statement_syntax(cursor.statement, workspace.calculus).left[::-1]
    kinds = [zone.kind for zone in statement.zones[: turnstile(statement)]][::-1]
    names = [
        (formula.text, kind)
        for zone, kind in zip(zones, kinds, strict=False)
        for formula in zone
        if formula.kind == "name"
    ]
    words = Counter(re.findall(r"[\w']+", cursor.statement.text))
    words.update(word for name, _ in names for _, clause in workspace.programs.get(name, ()) for word in clause.names())
    for name, kind in names:
        is_idle = len(name) > (kind != "set") and words[name] == 1
        if name not in workspace.programs and ((near := suggestion(name, workspace.programs)) or is_idle):
            advice = near or f". Give its clauses first, between `program {name}` and `end`, with no error among them"
            yield f"Note: {name} is an atom here, not a program{advice}"
        elif name in workspace.programs and kind != "set" and "set" not in [kind for _, kind in names]:
            shape = statement_shape(workspace.calculus)
            yield f"Note: each clause of {name} must be used exactly once where it stands. The zones are: {shape}"


def _answer(session: SessionCore, cursor: Cursor, every: bool) -> Workspace:
    run, given, last, checking = cursor.run, cursor.given, session.workspace.last, 0.0
    outcomes = run.outcomes if run.outcomes and run.given == given else None
    run.outcomes = refutation = None
    with session.working():
        outcomes = outcomes or islice(_outcomes(cursor), given, None)
        try:
            for outcome in outcomes if every else islice(outcomes, 1):
                if isinstance(outcome, Refutation):
                    refutation, outcomes = outcome, repeat(outcome)
                    break
                started = time.monotonic()
                statement, theorem = outcome.proved()
                checking += time.monotonic() - started
                last = Result("answer", cursor.statement, cursor.workspace.calculus, statement, "proved", theorem)
                given += 1
                session.say("answer", outcome.text(session.screen.style))
                outcome.machine.tick(theorem.size * every)  # so that answers without end reach the limit too
        except _Inconclusive as doubt:
            if given == cursor.given:
                raise
            session.say("warning", f"Note: {doubt.message}.", "warning")
            outcomes = None
    session.stats = f"{session.stats}, of which {checking:.3f} to build and check derivations"
    if refutation and given == cursor.given:
        session.listen(Message("answer", plain("no"), refutation, cursor.statement))
        session.say("note", f"{refutation.reason.capitalize()}.", "dim")
        for remark in () if given else _slips(cursor):
            session.say("warning", remark, "warning")
    run.outcomes, run.given = outcomes, given
    return session.workspace._replace(query=cursor._replace(given=given), last=last)
