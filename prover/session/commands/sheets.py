"""What a sheet says about its exercises. Inside a proof it is about that one, and outside about all that follow."""

from __future__ import annotations

import re
from collections.abc import Iterable

from logics import catalogue
from logics.errors import InputError, StepError, suggestion

from ...syntax.manual import TACTICS
from ...syntax.parse import Node
from ..core import SessionCore
from ..labels import labelled
from ..workspace import Conditions, Workspace


def _conditions(workspace: Workspace) -> Conditions:
    return workspace.proof.conditions if workspace.proof else workspace.conditions


def _with_conditions(workspace: Workspace, conditions: Conditions) -> Workspace:
    return (
        workspace._replace(proof=workspace.proof._replace(conditions=conditions))
        if workspace.proof
        else workspace._replace(conditions=conditions)
    )


def points(session: SessionCore, command: Node) -> Workspace:
    return _with_conditions(
        session.workspace, _conditions(session.workspace)._replace(points=float(command.parts[0].text))
    )


def expect(session: SessionCore, command: Node) -> Workspace:
    return _with_conditions(
        session.workspace, session.workspace.current_proof(command.span).conditions._replace(unprovable=True)
    )


def dead_ends(session: SessionCore, command: Node) -> Workspace:
    (word,) = command.parts
    if word is None or word.text not in ("on", "off"):
        raise InputError("on or off is expected here", word or command.span, ["It is written: dead_ends off"])
    return session.workspace._replace(warns_of_dead_ends=word.text == "on")


def forbid(session: SessionCore, command: Node) -> Workspace:
    workspace, (text,) = session.workspace, command.parts
    known, names = [*TACTICS, *workspace.tactics, *workspace.provided, *workspace.calculus.rules], set()
    for word in re.finditer(r"[^\s,]+", text.text):
        rule = workspace.calculus.rule(word[0])
        rule = rule or (None if word[0] in known else labelled(text.part(*word.span()), workspace.calculus))
        if (
            not rule
            and word[0] not in known
            and not any(catalogue.builtin(name).rule(word[0]) for name in catalogue.names())
        ):
            raise InputError(f"unknown tactic {word[0]}{suggestion(word[0], known)}", text.part(*word.span()))
        names |= {word[0], *([rule.name, *rule.aliases] if rule else [])}
    conditions = _conditions(workspace)
    return _with_conditions(workspace, conditions._replace(forbidden=conditions.forbidden | names))


def is_forbidden(name: str, conditions: Conditions) -> bool:
    """Forbidding `cut` forbids every kind of cut."""
    return name in conditions.forbidden or ("cut" in conditions.forbidden and name.startswith(("cut!", "cut?", "cut_")))


def require_allowed(used: Iterable[str], conditions: Conditions, remark: str = "") -> None:
    for name in sorted(used) if conditions.forbidden else ():
        if is_forbidden(name, conditions):
            raise StepError(f"{name} is forbidden in this exercise" + f", and {remark}" * bool(remark))
