"""Which function runs each command of the grammar. Its module is imported when the command is first used."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...syntax.parse import Node
    from ..core import SessionCore
    from ..workspace import Workspace

HANDLERS = {
    "calculus": "declaring.calculus",
    "notation": "declaring.notation",
    "define_tactic": "declaring.tactic",
    "define": "declaring.define",
    "kind": "declaring.kind",
    "type": "declaring.type_",
    "program": "declaring.program",
    "theorem": "proving.theorem",
    "apply": "proving.apply",
    "back": "proving.back",
    "goal": "proving.goal",
    "qed": "proving.qed",
    "admit": "proving.admit",
    "unprovable": "proving.unprovable",
    "abort": "proving.abort",
    "translate": "proving.translate",
    "cuts": "cutting.cuts",
    "reduce": "cutting.reduce",
    "expand": "cutting.expand",
    "audit": "cutting.audit",
    "term": "terms.term",
    "deduction": "terms.deduction",
    "normalise": "terms.normalise",
    "derive": "deriving.derive",
    "steps": "scripting.steps",
    "library": "scripting.library",
    "strategy": "scripting.strategy",
    "query": "querying.query",
    "clauses": "querying.clauses",
    "more": "querying.more",
    "points": "sheets.points",
    "forbid": "sheets.forbid",
    "dead_ends": "sheets.dead_ends",
    "expect": "sheets.expect",
    "undo": "storing.undo",
    "redo": "storing.redo",
    "load": "storing.load",
    "save": "storing.save",
    "export": "storing.export",
    "quit": "storing.quit_",
    "goals": "showing.goals",
    "tree": "showing.tree",
    "hint": "showing.hint",
    "rules": "showing.rules",
    "help": "showing.help_",
    "stats": "showing.stats",
}


@cache
def handler(kind: str) -> Callable[[SessionCore, Node], Workspace | None]:
    """It returns the new workspace, or None if it changes nothing that undo could take back."""
    module, function = HANDLERS[kind].split(".")
    found: Callable[[SessionCore, Node], Workspace | None] = getattr(import_module(f".{module}", __package__), function)
    return found
