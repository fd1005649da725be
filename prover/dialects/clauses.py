"""What is done to a parsed clause: its names are resolved, and a module's scope is written into it.

A module M is in scope while `open'M k` is assumed, for a new k. Its clauses ask for that first, and its local
constants are functions of k. That is `forall locals. M => G`, except that the clauses stay polymorphic.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterator, Mapping

from logics.errors import Span
from logics.notation.operators import Notation
from logics.notation.parser import Syntax

KEY = "K'module"
_IMPLICATIONS = ("$lolli", "$imp")


def script_name(name: str, notation: Notation) -> str:
    """A word that scripts reserve gains a prime, and a symbol is spelt out."""
    if name == "::" or name[0] == "_" or notation.is_name(name.rstrip("'")):
        return name
    if name[0].isalnum():
        return f"{name}'"
    return "'".join(["op", *[unicodedata.name(sign, "sign").split()[0].split("-")[0].lower() for sign in name]])


def resolved(syntax: Syntax, notation: Notation, locals_: Mapping[str, str]) -> Syntax:
    kind, text, span = syntax.kind, syntax.text, syntax.span
    if kind == "name" and text in locals_:
        return _applied(locals_[text], KEY, span)
    if kind == "lambda" and text in locals_:
        locals_ = {name: hidden for name, hidden in locals_.items() if name != text}
    text = script_name(text, notation) if kind in ("name", "lambda") else text
    return Syntax(kind, text, span, *[resolved(part, notation, locals_) for part in syntax.parts])


def free_names(syntax: Syntax) -> Iterator[Syntax]:
    pending = [(syntax, frozenset[str]())]
    while pending:
        part, bound = pending.pop()
        if part.kind == "name" and part.text not in bound:
            yield part
        pending += [(inner, bound | {part.text} if part.kind == "lambda" else bound) for inner in part.parts[::-1]]


def predicates(formula: Syntax, is_goal: bool) -> Iterator[tuple[Syntax, bool]]:
    """The head of each atom from left to right, and whether it is called there rather than defined."""
    found, pending = [], [(formula, is_goal)]
    for part, is_called in pending:
        if part.kind not in ("connective", "lambda"):
            found.append((part.applied()[0], is_called))
        elif part.text not in ("$eq", "$equals"):
            turns = part.text in (*_IMPLICATIONS, "$dual")
            pending += [(inner, is_called != (turns and not place)) for place, inner in enumerate(part.parts)]
    return iter(sorted(found, key=lambda pair: pair[0].span.start))


def _applied(function: str, argument: str, span: Span) -> Syntax:
    return Syntax("apply", "", span, Syntax("name", function, span), Syntax("name", argument, span))


def opener(module: str) -> str:
    return f"open'{module}"


def within(module: str, goal: Syntax) -> Syntax:
    span = goal.span
    body = Syntax("connective", "$imp", span, _applied(opener(module), "k'new", span), goal)
    return Syntax("connective", "$forall", span, Syntax("lambda", "k'new", span, body))


def _rebuilt(clause: Syntax, body: Callable[[Syntax], Syntax], head: Callable[[Syntax], Syntax]) -> Syntax:
    if clause.kind not in ("connective", "lambda"):
        return head(clause)
    if clause.text in _IMPLICATIONS:
        parts = [body(clause.parts[0]), _rebuilt(clause.parts[1], body, head)]
    else:
        parts = [_rebuilt(part, body, head) for part in clause.parts]
    return Syntax(clause.kind, clause.text, clause.span, *parts)


def importing(module: str, clause: Syntax) -> Syntax:
    return _rebuilt(clause, lambda goal: within(module, goal), lambda head: head)


def guarded(module: str, clause: Syntax) -> Syntax:
    """The goal nearest to a head is run first."""
    guard = _applied(opener(module), KEY, clause.span)
    return _rebuilt(clause, lambda goal: goal, lambda head: Syntax("connective", "$imp", head.span, guard, head))
