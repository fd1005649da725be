"""What a script gives to a Python tactic. The annotation of each parameter says how its argument is read."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from typing import NoReturn, cast

from logics.errors import InputError, Span, StepError, counted, listed
from logics.kernel.types import Type
from logics.notation.inference import TypeVariable
from logics.notation.parser import Syntax
from tactics.rules.arguments import UnknownSupply
from tactics.state.goals import State, View, view_of

from ..session.arguments import Argument, Scope, comma_separated, looked_up, whole_number
from ..session.compiler import Compiler
from ..syntax.parse import Node
from .goals import Formula, described
from .terms import Term, wrapped

KINDS = ("int", "Term", "Formula", "Tactic")


class _NoUnknowns(UnknownSupply):
    def __call__(self, type_: Type) -> NoReturn:
        raise InputError("a term for Python cannot have a new unknown; a rule makes one where it is given no term")


def term_in(state: State, compiler: Compiler, syntax: Syntax, type_: Type | None = None) -> Term:
    """Its names mean what they do in the first goal."""
    view = view_of(state) or View(state, state.root, state.root.zones or ())
    term = compiler.elaborate(syntax, view, type_ or cast(Type, TypeVariable()), _NoUnknowns(0))
    return wrapped(term, compiler.calculus.notation)


def given_to(function: Callable[..., object] | None, call: Node, scope: Scope) -> list[tuple[str, Argument]]:
    """Each argument of the call, with its kind. The first parameter of the function is the state."""
    word, group, *options = call.parts
    parameters = list(inspect.signature(function).parameters.values())[1:] if function else []
    rest = [p for p in parameters if p.kind is p.VAR_POSITIONAL]
    named = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    names = ", ".join([p.name for p in named] + [f"{p.name}, …" for p in rest])
    usage = [f"It is written: {word.text}" + f"({names})" * bool(names)]
    if options:
        raise InputError(f"{options[0].span.text} is not expected here", options[0].span, usage)
    given: list[Span] = [] if group is None else comma_separated(group) if group.text[0] == "(" else [group]
    least = sum(p.default is p.empty for p in named)
    if len(given) < least or (len(given) > len(named) and not rest):
        bound = "" if least == len(named) and not rest else "at least " if len(given) < least else "at most "
        wanted = counted(least if len(given) < least else len(named), "argument")
        raise InputError(f"{word.text} takes {bound}{wanted}, not {len(given)}", call.span, usage)
    pairs = zip(named + rest * len(given), given, strict=False)
    return [(_kind(parameter, word), Argument(span, scope)) for parameter, span in pairs]


def _kind(parameter: inspect.Parameter, word: Span) -> str:
    """By name, since an annotation may be a string. `| None` makes no difference."""
    written = re.findall(r"[\w.]+", inspect.formatannotation(parameter.annotation))
    kinds: set[str] = {name.rpartition(".")[2] for name in written} - {"None", "Optional"}
    if len(kinds) != 1 or not kinds <= set(KINDS):
        note = f"Annotate it in the Python file as {listed(KINDS, 'or')}."
        raise InputError(f"{word.text} does not say what its parameter {parameter.name} is", word, [note])
    return kinds.pop()


def value_of(kind: str, argument: Argument, state: State, compiler: Compiler) -> int | Term | Formula:
    if kind == "int":
        return whole_number(looked_up(argument.span, argument.scope).span)
    if kind == "Term":
        return term_in(state, compiler, compiler.syntax(argument.span, argument.scope))
    view = view_of(state)
    if view is None or not (picked := compiler.which(argument.span, argument.scope).pick(view)):
        raise StepError(f"the goal has no formula {argument.span.text}", argument.span)
    return described(view).formulas[view.entries().index(picked[0])]
