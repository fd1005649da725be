"""From the tree of a tactic to the tactic. Names are looked up in the calculus in which it runs."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from logics import limits
from logics.errors import InputError, Span, StepError, counted, shortened
from logics.kernel.terms import Term, contracted
from logics.kernel.types import Type
from logics.notation.formulas import show
from logics.notation.operators import APPLICATION
from tactics import tacticals
from tactics.effort import effort
from tactics.rules.arguments import UnknownSupply
from tactics.rules.tactic import rule_tactic
from tactics.state.goals import State, View, view_of
from tactics.tactic import Tactic, called, deferred
from tactics.watching import Trace, timeout

from ..syntax.manual import OWN_ARGUMENTS, TACTICS
from ..syntax.parse import Node, parse_tactic
from ..syntax.prefixes import SOFT_PREFIXES, incomplete, prefix_at
from .arguments import Argument, ArgumentReader, Scope, comma_separated, looked_up, whole_number
from .workspace import Definition, Workspace

if TYPE_CHECKING:
    from .core import SessionCore


class Compiler(ArgumentReader):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.used: set[str] = set()
        self.inherited: set[str] = set()  # what the proofs of its lemmas used
        self.bodies: dict[Hashable, Tactic] = {}
        self.trace: Trace | None = None  # of the tactic that is being compiled
        self.traces: list[Trace] = []
        self.in_strategy = False

    def report(self, session: SessionCore) -> None:
        for trace in self.traces:
            session.say("output", "\n".join(trace.lines()))

    def later(self) -> Callable[[Node, Scope], Tactic]:
        """Compiles when a tactic runs, as if it were now."""
        now = self.trace, self.in_strategy

        def compile_(node: Node, scope: Scope) -> Tactic:
            outer, (self.trace, self.in_strategy) = (self.trace, self.in_strategy), now
            try:
                return self.compile(node, scope)
            finally:
                self.trace, self.in_strategy = outer

        return compile_

    def compile(self, node: Node, scope: Scope) -> Tactic:
        kind, parts, span = node
        if kind == "call":
            tactic = self.call(node, scope)
            is_traced = self.trace and parts[0].text not in scope and not self.is_prefix(parts[0].text)
            return self.trace.watch(self.shown(node, scope), tactic) if self.trace and is_traced else tactic
        if kind == "choice":
            return tacticals.choice(*[self.compile(part, scope) for part in parts])
        if kind == "first":
            return tacticals.first(*self.each(parts[0], scope))
        if kind == "prefixed" and (prefix := prefix_at(parts[0])).word in SOFT_PREFIXES:
            from .tacticals import soft_tactical

            return soft_tactical(self, prefix, parts[1], scope, span)
        if kind == "prefixed":
            inner = self.compile(parts[1], scope)
            if parts[0].text in ("progress", "complete"):
                return (tacticals.progress if parts[0].text == "progress" else tacticals.complete)(inner, span)
            prefixes = {"try": tacticals.attempt, "repeat": tacticals.repeat, "once": tacticals.once}
            return prefixes.get(parts[0].text, tacticals.on_all)(inner)
        chain: list[Tactic] = []
        for part in parts:
            if part.kind == "list":
                chain = [tacticals.then(tacticals.sequence(*chain), self.each(part, scope), part.span)]
            elif chain and self.sees_several(part):
                chain = [tacticals.together(tacticals.sequence(*chain), self.compile(part, scope))]
            else:
                chain.append(self.compile(part, scope))
        return tacticals.sequence(*chain)

    def is_prefix(self, word: str) -> bool:
        return word in SOFT_PREFIXES and not self.workspace.has_tactic(word)

    def sees_several(self, node: Node) -> bool:
        if node.kind == "prefixed":
            return prefix_at(node.parts[0]).word in ("left", "right", "first")
        return node.kind == "call" and node.parts[0].text in ("left", "right") and self.is_prefix(node.parts[0].text)

    def shown(self, call: Node, scope: Scope) -> str:
        """With what the patterns have bound."""

        def value(word: re.Match[str]) -> str:
            term = scope[word[0]].value if word[0] in scope else None
            return show(term, self.calculus.notation, level=APPLICATION) if term else word[0]

        return shortened(re.sub(r"\$?\w+", value, " ".join(call.span.text.split())), 60)

    def each(self, listing: Node, scope: Scope) -> list[Tactic]:
        return [self.compile(part, scope) for part in listing.parts if part is not None]

    def call(self, node: Node, scope: Scope) -> Tactic:
        word, which, *options = node.parts
        if word.text in scope:
            argument = looked_up(word, scope)
            if which is None and not options:
                return self.compile(parse_tactic(argument.span), argument.scope)
            word = argument.span  # a rule's name, to which this call adds arguments
        name = word.text
        if self.is_prefix(name):
            with suppress(InputError):
                node = parse_tactic(node.span, has_prefix=True)
            if node.kind != "prefixed":
                raise self.with_habit(incomplete(name, node.span), node.span)
            return self.compile(node, scope)
        rule = self.workspace.rule(name)
        if rule is None and name in self.workspace.provided and name not in self.workspace.tactics:
            self.used.add(name)
            return self.workspace.provided[name].compiled(self, node, scope)
        if rule is None and name in OWN_ARGUMENTS and name not in self.workspace.tactics:
            self.used.add(name)
            module = import_module(f".{OWN_ARGUMENTS[name]}", __package__)
            tactic: Tactic = module.compiled(name, self, node, scope)
            return tactic
        if rule is None and name not in TACTICS and name not in self.workspace.tactics:
            from .labels import labelled
            from .unknown_names import unknown_tactic

            if (rule := labelled(word, self.calculus)) is None:
                raise unknown_tactic(word, self.workspace, node.span)
        if rule:
            self.used.add(rule.name)
            return rule_tactic(rule, self.arguments(node, scope))
        self.used.add(name)
        if options and options[0].kind == "second":
            raise InputError(
                f"{options[0].span.text} is not expected here", options[0].span, ["Put ; between two tactics."]
            )
        if options:
            raise InputError(f"{name} takes no `{options[0].kind}`", options[0].span)
        if name not in self.workspace.tactics:
            return self.general(name, looked_up(which, scope) if which else None, node.span)
        return self.defined(name, self.workspace.tactics[name], which, scope, node.span)

    def general(self, name: str, argument: Argument | None, span: Span) -> Tactic:
        """Each search is imported when it is first used, to keep start-up short."""
        if name == "focus":
            from tactics.search.focus import focus

            return focus(argument and self.which(*argument[:2]), span)
        if name in ("keep", "drop"):
            from tactics.rules.settle import settle

            if argument is None:
                raise InputError(f"{name} needs a formula, or its number", span)
            return settle(self.which(*argument[:2]), name == "keep", span)
        if name == "dfs":
            from tactics.search.dfs import dfs

            return dfs(argument and whole_number(argument.span), span)
        if name == "auto":
            from tactics.auto.tactic import auto

            if argument and not re.fullmatch(r"[0-9]+(\.[0-9]+)?", argument.span.text):
                raise InputError("auto takes a number of seconds", argument.span, ["Put ; between two tactics."])
            seconds = float(argument.span.text) if argument else None
            if (strategy := self.workspace.strategies.get(self.calculus.name)) is None or self.in_strategy:
                return auto(seconds, span)
            self.in_strategy = True  # where `auto` is the built-in search
            try:
                own = tacticals.complete(self.compile(strategy, {}), span)
            finally:
                self.in_strategy = False
            return timeout(limits.AUTO_SECONDS if seconds is None else seconds, own, span)
        if name == "exact":
            return self.exact(argument, span)
        if name == "use":
            return self.use(argument, span)
        if argument:
            raise InputError(f"{name} takes no argument", argument.span, ["Put ; between two tactics."])
        if name == "invert":
            from tactics.search.invert import invert

            return invert
        return tacticals.identity if name == "id" else tacticals.fail(span=span)

    def exact(self, argument: Argument | None, span: Span) -> Tactic:
        from tactics.transform.terms.tactic import exact

        if argument is None:
            raise InputError("exact needs a term, in parentheses", span)
        scope = argument.scope

        def read(text: Span, view: View, type_: Type, supply: UnknownSupply, bound: Mapping[str, Term]) -> Term:
            names = {name: head for name, term in bound.items() if (head := contracted(term))}
            return self.elaborate(self.syntax(text, scope), view, type_, supply, names)

        return exact(argument.span, self.calculus, read)

    def with_habit(self, error: InputError, call: Span) -> InputError:
        """The word may have been meant as another prover means it."""
        from .habits import habit_advice

        proof = self.workspace.proof
        error.notes += filter(None, [habit_advice(call.text, proof and view_of(proof.state))])
        return error

    def use(self, argument: Argument | None, span: Span) -> Tactic:
        from tactics.auto.tactic import auto
        from tactics.transform.use import use

        if argument is None:
            raise InputError("use needs the name of a theorem", span)
        if argument.span.text not in self.workspace.derived() and not self.workspace.results:
            note = "To give a witness, name the rule, as in `exists_r with TERM`."
            raise InputError(f"there is no theorem {argument.span.text}", argument.span, [note])
        result = self.workspace.result(argument.span.text, argument.span)
        if result.status == "unprovable":
            raise StepError(f"{result.name} is unprovable, so it cannot be used", argument.span)
        if result.calculus.kernel is not self.calculus.kernel:
            from tactics.transform.translate import siblings

            here = self.calculus.name
            advice = [f"`translate {result.name} to {here}` makes one."] * (here in siblings(result.calculus))
            where = f"{result.calculus.name}, not of {here}" if result.calculus.name != here else f"an earlier {here}"
            raise StepError(f"{result.name} is a theorem of {where}", argument.span, advice)
        self.inherited |= result.used
        return use(result.name, result.drawing().derivation, result.theorem is None, auto(), span)

    def defined(self, name: str, definition: Definition, group: Span | None, scope: Scope, span: Span) -> Tactic:
        given = [] if group is None else comma_separated(group) if group.text[0] == "(" else [group]
        if len(given) != len(definition.parameters):
            form = f"{name}({', '.join(definition.parameters)})" if definition.parameters else name
            message = f"{name} takes {counted(len(definition.parameters), 'argument')}, not {len(given)}"
            raise InputError(message, span, [f"It is written: {form}"])
        inner = {
            parameter: looked_up(part, scope) for parameter, part in zip(definition.parameters, given, strict=True)
        }

        compile_, key = self.later(), (name, self.trace, self.in_strategy)

        @cache
        def body() -> Tactic:
            if inner:
                effort().spend(4)  # each call with arguments is compiled anew
                return compile_(definition.body, inner)
            if key not in self.bodies:
                self.bodies[key] = compile_(definition.body, {})
            return self.bodies[key]

        def unfold(_: State) -> Tactic:
            effort().spend(0.5)
            return body()

        return called(span, deferred(unfold))
