"""Commands for those who write tactics."""

from __future__ import annotations

from pathlib import Path

import tactics
from logics.errors import InputError, StepError, listed, suggestion

from ...export.script import steps_between
from ...files import Files, read_source
from ...render.lines import table
from ...syntax.parse import Node, parse_tactic
from ..core import Message, SessionCore
from ..workspace import Workspace
from .words import name_and_words, no_more, words_of

LIBRARY = Path(tactics.__file__).with_name("library")


def steps(session: SessionCore, command: Node) -> None:
    no_more(words_of(command), command)
    proof = session.workspace.current_proof(command.span)
    if proof.attempt is None:
        raise StepError("steps must follow a tactic", command.span)
    with session.working():
        lines = steps_between(proof.attempt.before, proof.state)
    session.say("output", "\n".join(lines) or "id")


def library(session: SessionCore, command: Node) -> Workspace | None:
    name, rest = name_and_words(command)
    no_more(rest, command)
    paths = {path.stem: path for path in sorted(LIBRARY.glob("*.prf"))}
    if name is None:
        rows = [(own, read_source(path).text.partition("\n")[0].lstrip("% ")) for own, path in paths.items()]
        session.listen(Message("output", table(rows, session.screen)))
        return None
    if name.text not in paths:
        raise InputError(
            f"there is no library {name.text}{suggestion(name.text, paths)}", name, [f"There are {listed(paths)}."]
        )
    source, before = read_source(paths[name.text]), session.workspace
    listen, files = session.listen, session.files
    session.listen, session.files = lambda _: None, Files(jail=LIBRARY)
    try:
        after = session.nested(source, (source,)).workspace
    finally:
        session.listen, session.files = listen, files
    new = sorted(own for own, definition in after.tactics.items() if before.tactics.get(own) is not definition)
    where = f", and the calculus is {after.calculus.name}" * (after.chosen is not before.chosen)
    session.say("note", f"The library {name.text} defines {listed(new or ['no tactic'])}{where}.")
    return after


def strategy(session: SessionCore, command: Node) -> Workspace:
    (text,), workspace = command.parts, session.workspace
    if text is None:
        raise InputError(
            "a tactic is expected here", command.span, ["`strategy auto` goes back to the built-in search."]
        )
    strategies = workspace.strategies.set(workspace.calculus.name, parse_tactic(text))
    session.say("note", f"In {workspace.calculus.name}, auto is now {text.text}.")
    return workspace._replace(strategies=strategies)
