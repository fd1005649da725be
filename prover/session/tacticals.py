"""Compiling `when`, `trace`, `timeout`, and the tacticals that see several goals."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from logics.errors import InputError, Span, StepError, shortened
from logics.kernel.terms import IllTyped, Term
from logics.kernel.types import FORMULA
from logics.notation.parser import Syntax
from logics.notation.reading import parse_formula, parse_statement
from tactics import tacticals
from tactics.describe import goal_note
from tactics.effort import effort
from tactics.rules.arguments import UnknownSupply
from tactics.rules.waiting import no_goal
from tactics.state.goals import State, View, view_of
from tactics.tactic import Moves, Rest, Tactic
from tactics.watching import Trace, timeout

from ..syntax.parse import Node
from ..syntax.prefixes import Prefix
from .arguments import Argument, Scope, looked_up
from .patterns import Matcher, Values, with_variables

if TYPE_CHECKING:
    from .compiler import Compiler


def soft_tactical(compiler: Compiler, prefix: Prefix, body: Node, scope: Scope, span: Span) -> Tactic:
    word, argument = prefix
    if word == "trace":
        outer, compiler.trace = compiler.trace, compiler.trace or Trace()
        compiler.traces += [compiler.trace] * (outer is None)
        try:
            return compiler.compile(body, scope)
        finally:
            compiler.trace = outer
    if argument is None:
        return tacticals.on_one(compiler.compile(body, scope), word)
    if word == "when":
        return _when(compiler, argument, body, scope)
    seconds = looked_up(argument, scope).span
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", seconds.text):
        raise InputError("timeout takes a number of seconds", seconds)
    return timeout(float(seconds.text), compiler.compile(body, scope), span)


def _when(compiler: Compiler, group: Span, body: Node, scope: Scope) -> Tactic:
    compile_, matches = compiler.later(), _pattern(compiler, group, scope)

    def moves(state: State, rest: Rest) -> Moves:
        view = view_of(state)
        if view is None:
            effort().fail(state.size, partial(no_goal, state, group))
            return
        message = f"the goal does not match {shortened(' '.join(group.text.split()), 60)}"
        effort().fail(state.size - 0.5, lambda: StepError(message, group, [goal_note(view)]))
        for values in matches(view):
            bound = {name: Argument(Span.of(name), {}, value) for name, value in values.items()}
            yield state, (compile_(body, {**scope, **bound}), rest)

    return Tactic(moves)


def _pattern(compiler: Compiler, group: Span, scope: Scope) -> Callable[[View], Iterable[Values]]:
    """A variable that an outer pattern has bound stands for its value."""
    inner, notation = group.part(1, len(group.text) - 1), compiler.calculus.notation

    def matcher(view: View) -> Matcher:
        def closed(syntax: Syntax, like: Term) -> Term | None:
            try:
                return view.state.unifier.resolve(compiler.elaborate(syntax, view, like.type, UnknownSupply(0)))
            except (InputError, IllTyped):
                return None

        return Matcher(closed)

    if subject := re.match(r"\s*(\$?\w+)\s+is\b", inner.text):
        written = compiler.syntax(inner.part(*subject.span(1)), scope)
        text = inner.part(subject.end(), len(inner.text))
        pattern = compiler.syntax(text, scope, with_variables(text, lambda own: parse_formula(own, notation)))

        def on_one(view: View) -> list[Values]:
            term = compiler.values[written.text][1] if written.text in compiler.values else None
            term = term or compiler.elaborate(written, view, FORMULA, UnknownSupply(0))
            values: dict[str, Term] = {}
            return [values] if matcher(view).fits(pattern, view.state.unifier.resolve(term), values, {}) else []

        return on_one
    statement = with_variables(inner, lambda text: parse_statement(text, notation))
    left, right = ([[compiler.syntax(inner, scope, own) for own in zone] for zone in side] for side in statement[:2])
    return lambda view: matcher(view).sequent(left, right, view)
