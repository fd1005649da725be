"""The arguments of the tactics that rewrite."""

from __future__ import annotations

from functools import partial

from logics.errors import InputError, Span, StepError
from logics.statements import sequent_of
from tactics.rules.arguments import Which
from tactics.tactic import Tactic
from tactics.transform.rewriting import primitives
from tactics.transform.rewriting.lemmas import Lemma
from tactics.transform.rewriting.rewrite import Rewriting
from tactics.transform.rewriting.steps import stepwise

from ..syntax.parse import Node
from .arguments import Scope, looked_up
from .compiler import Compiler

# How each is written, and the arguments that it takes.
_FORMS = {
    "rew": ("rew [WHICH]", ("which",)),
    "trans": ("trans [with TERM]", ("with",)),
    "rewrite": ("rewrite RULE [WHICH] [at N]", ("which", "second", "at")),
    "rewrite_back": ("rewrite_back RULE [WHICH] [at N]", ("which", "second", "at")),
}


def compiled(name: str, compiler: Compiler, call: Node, scope: Scope) -> Tactic:
    _, first, *options = call.parts
    form, kinds = _FORMS.get(name, (name, ()))
    allowed, notes = set(kinds), [f"It is written: {form}", "Put ; between two tactics."]
    for kind, span in [("which", first)] * bool(first) + [(option.kind, option.span) for option in options]:
        if kind not in allowed:
            raise InputError(f"{span.text} is not expected here", span, notes)
        allowed.remove(kind)
    given = compiler.arguments(call, scope)
    if name in ("rewrite", "rewrite_back"):
        if given.which is None:
            raise InputError(f"{name} needs a hypothesis, or the name of a theorem", call.span, notes[:1])
        source = _source(compiler, first, given.which, scope, call.span)
        return stepwise(
            name, Rewriting(source, given.second, given.gap, name != "rewrite", call.span).results, call.span
        )
    if name == "rew":
        return stepwise(name, partial(primitives.rew, given.which, call.span), call.span)
    if name == "trans":
        return stepwise(name, partial(primitives.trans, next(iter(given.witnesses), None)), call.span)
    # Where there is equality, `refl` is a rule and does not come here; elsewhere `stepwise` says that there is none.
    return stepwise(name, primitives.sym if name == "sym" else primitives.cong, call.span)


def _source(compiler: Compiler, word: Span, hypothesis: Which, scope: Scope, span: Span) -> Which | Lemma:
    argument = looked_up(word, scope)
    if (result := compiler.workspace.results.get(argument.span.text)) is None:
        return hypothesis
    from tactics.auto.tactic import auto

    compiler.used.add("use")  # a sheet that forbids lemmas forbids this too
    use = compiler.use(argument, span)
    if len(result.statement[-1]) != 1:
        raise StepError(f"{result.name} is no rewrite rule: it must have exactly one conclusion", argument.span)
    return Lemma(result.name, sequent_of(result.statement, result.calculus), result.theorem, use, auto())
