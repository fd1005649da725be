"""Commands on the term of a proof."""

from __future__ import annotations

from dataclasses import replace

from logics.errors import counted
from tactics.transform.terms.printer import show_form
from tactics.transform.terms.reading import term_of
from tactics.transform.terms.templates import language_of
from tactics.transform.terms.theorems import normalised

from ...export import text
from ...export.deduction import deduction_picture
from ...export.drawing import Drawing
from ...syntax.parse import Node
from ..core import SessionCore
from ..workspace import Workspace
from .cutting import keep, reproved
from .words import finished_theorem, name_and_words, no_more


def _drawing(session: SessionCore, command: Node) -> Drawing:
    name, rest = name_and_words(command)
    no_more(rest, command)
    return session.workspace.drawing(name.text if name else None, name or command.span)


def term(session: SessionCore, command: Node) -> None:
    drawing = _drawing(session, command)
    calculus = drawing.calculus
    with session.working():
        form, names = term_of(drawing.derivation.premises[0], calculus)
    reserved = [
        *language_of(calculus).arities,
        *[name.name for name in names.values()],
        *session.workspace.vocabulary.definitions,
    ]
    session.say(
        "output", show_form(form, calculus.notation, [*reserved, *session.workspace.vocabulary.signature.types])
    )


def deduction(session: SessionCore, command: Node) -> None:
    with session.working():
        picture = deduction_picture(_drawing(session, command), session.screen.style)
    session.say("output", text.draw(picture, session.screen))


def normalise(session: SessionCore, command: Node) -> Workspace:
    name, rest = name_and_words(command)
    no_more(rest, command)
    result, theorem = finished_theorem(session.workspace, name, command)
    with session.working():
        normal, steps, is_canonical = normalised(theorem, result.calculus)
    said = f"{result.name} is in {'canonical' if is_canonical else 'normal'} form, after {counted(steps, 'conversion')}"
    return keep(session, replace(reproved(result, normal), original=None, choices=()), said)
