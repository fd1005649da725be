"""The arguments of `apply`."""

from __future__ import annotations

from logics.errors import InputError, StepError, suggestion
from tactics.auto.tactic import auto
from tactics.tactic import Tactic
from tactics.transform.backward import Lemma, apply_theorem

from ..syntax.parse import Node
from .arguments import Scope, looked_up
from .compiler import Compiler


def compiled(name: str, compiler: Compiler, call: Node, scope: Scope) -> Tactic:
    _, which, *options = call.parts
    form = "It is written: apply THEOREM [with TERM]…"
    if which is None:
        raise InputError("apply needs the name of a theorem", call.span, [form])
    for option in (option for option in options if option.kind != "with"):
        raise InputError(f"{option.span.text} is not expected here", option.span, [form])
    argument, workspace = looked_up(which, scope), compiler.workspace
    word = argument.span.text
    if word not in workspace.results and workspace.has_tactic(word):
        raise StepError(f"{word} is not a theorem", argument.span, [f"A rule is a tactic itself: type `{word}`."])
    if word not in workspace.results:
        missing = InputError(f"there is no theorem {word}{suggestion(word, workspace.results)}", argument.span)
        raise compiler.with_habit(missing, call.span)
    compiler.use(argument, call.span)  # it refuses what cannot be used here, and notes what the proof rests on
    compiler.used.add("use")
    result = workspace.result(word, argument.span)
    lemma = Lemma(result.name, result.drawing().derivation, result.calculus, result.theorem is None, auto())
    return apply_theorem(lemma, compiler.arguments(call, scope).witnesses, call.span)
