"""What a sheet says about its exercises. Inside a proof it is about that one, and outside about all that follow."""

from __future__ import annotations

import re
from collections.abc import Iterable

from logics import catalogue
from logics.errors import InputError, StepError, suggestion

from ...syntax.manual import TACTICS
from ...syntax.parse import Node
from ..core import SessionCore
from ..workspace import Terms, Workspace


def _terms(workspace: Workspace) -> Terms:
    return workspace.proof.terms if workspace.proof else workspace.terms


def _with_terms(workspace: Workspace, terms: Terms) -> Workspace:
    return (
        workspace._replace(proof=workspace.proof._replace(terms=terms))
        if workspace.proof
        else workspace._replace(terms=terms)
    )


def points(session: SessionCore, command: Node) -> Workspace:
    return _with_terms(session.workspace, _terms(session.workspace)._replace(points=float(command.parts[0].text)))


def expect(session: SessionCore, command: Node) -> Workspace:
    return _with_terms(session.workspace, session.workspace.current_proof(command.span).terms._replace(unprovable=True))


def forbid(session: SessionCore, command: Node) -> Workspace:
    workspace, (text,) = session.workspace, command.parts
    known, names = [*TACTICS, *workspace.tactics, *workspace.calculus.rules], set()
    for word in re.finditer(r"[^\s,]+", text.text):
        rule = workspace.calculus.rule(word[0])
        if (
            not rule
            and word[0] not in known
            and not any(catalogue.builtin(name).rule(word[0]) for name in catalogue.names())
        ):
            raise InputError(f"unknown tactic {word[0]}{suggestion(word[0], known)}", text.part(*word.span()))
        names |= {word[0], *([rule.name, *rule.aliases] if rule else [])}
    terms = _terms(workspace)
    return _with_terms(workspace, terms._replace(forbidden=terms.forbidden | names))


def require_allowed(used: Iterable[str], terms: Terms, remark: str = "") -> None:
    """Forbidding `cut` forbids every kind of cut."""
    for name in sorted(used) if terms.forbidden else ():
        if name in terms.forbidden or ("cut" in terms.forbidden and re.match(r"cut[!_]", name)):
            raise StepError(f"{name} is forbidden in this exercise" + f", and {remark}" * bool(remark))
