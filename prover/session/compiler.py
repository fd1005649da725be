"""From the tree of a tactic to the tactic. Names are looked up in the calculus in which it runs."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import NamedTuple

from logics import limits
from logics.errors import InputError, Span, StepError, counted
from logics.kernel.terms import App, Head, Term, contracted
from logics.kernel.types import FORMULA, Type
from logics.notation.elaborate import Elaborator, Vocabulary
from logics.notation.parser import Syntax
from logics.notation.reading import parse_formula
from tactics import tacticals
from tactics.effort import effort
from tactics.rules.arguments import Arguments, UnknownSupply, Which, Witness, numbered
from tactics.rules.parameters import constants
from tactics.rules.tactic import rule_tactic
from tactics.state.goals import Entry, State, View
from tactics.tactic import Tactic, deferred

from ..syntax.manual import OWN_ARGUMENTS, TACTICS
from ..syntax.parse import Node, parse_tactic
from .workspace import Definition, Workspace


class Argument(NamedTuple):
    """An argument of a defined tactic. It is read as a tactic or as a term, as its use requires."""

    span: Span
    scope: Scope


Scope = Mapping[str, Argument]


def comma_separated(group: Span) -> list[Span]:
    """The parts of a parenthesised list."""
    parts, depth, start = [], 0, 1
    for mark in re.finditer(r"%.*|[()\[\],]", group.text):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if (mark[0] == "," and depth == 1) or not depth:
            text = group.text[start : mark.start()]
            parts.append(group.part(start + len(text) - len(text.lstrip()), start + len(text.rstrip())))
            start = mark.end()
    return parts if parts[1:] or parts[0].text else []


def whole_number(span: Span) -> int:
    if not span.text.isdecimal():
        raise InputError(f"a whole number is expected here, not {span.text}", span)
    return int(span.text)


class Compiler:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.calculus = workspace, workspace.calculus
        self.used: set[str] = set()
        self.inherited: set[str] = set()  # what the proofs of its lemmas used
        self.bodies: dict[str, Tactic] = {}

    def compile(self, node: Node, scope: Scope) -> Tactic:
        kind, parts, span = node
        if kind == "call":
            return self.call(node, scope)
        if kind == "choice":
            return tacticals.choice(*[self.compile(part, scope) for part in parts])
        if kind == "first":
            return tacticals.first(*self.each(parts[0], scope))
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
            else:
                chain.append(self.compile(part, scope))
        return tacticals.sequence(*chain)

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

            return focus(argument and self.which(*argument), span)
        if name in ("keep", "drop"):
            from tactics.rules.settle import settle

            if argument is None:
                raise InputError(f"{name} needs a formula, or its number", span)
            return settle(self.which(*argument), name == "keep", span)
        if name == "dfs":
            from tactics.search.dfs import dfs

            return dfs(argument and whole_number(argument.span), span)
        if name == "auto":
            from tactics.auto.tactic import auto

            if argument and not re.fullmatch(r"[0-9]+(\.[0-9]+)?", argument.span.text):
                raise InputError("auto takes a number of seconds", argument.span, ["Put ; between two tactics."])
            return auto(argument and float(argument.span.text), span)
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

    def use(self, argument: Argument | None, span: Span) -> Tactic:
        from tactics.auto.tactic import auto
        from tactics.transform.use import use

        if argument is None:
            raise InputError("use needs the name of a theorem", span)
        if argument.span.text not in self.workspace.results and not self.workspace.results:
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

        @cache
        def body() -> Tactic:
            if inner:
                effort().spend(4)  # each call with arguments is compiled anew
                return self.compile(definition.body, inner)
            if name not in self.bodies:
                self.bodies[name] = self.compile(definition.body, {})
            return self.bodies[name]

        def unfold(_: State) -> Tactic:
            effort().spend(0.5)
            return body()

        return deferred(unfold)

    def arguments(self, node: Node, scope: Scope) -> Arguments:
        _, which, *options = node.parts
        given: dict[str, tuple[Span, ...]] = {}
        for option in options:
            if option.kind in given and option.kind != "with":
                raise InputError(f"`{option.kind}` is given twice", option.span)
            given[option.kind] = option.parts[1:]
        terms = [option.parts[1].to(option.parts[-1]) for option in options if option.kind == "with"]
        second = [self.which(option.parts[0], scope) for option in options if option.kind == "second"]
        return Arguments(
            which and self.which(which, scope),
            tuple(self.witness(term, scope) for term in terms),
            whole_number(looked_up(given["at"][0], scope).span) if "at" in given else None,
            tuple(self.which(part, scope) for part in given["split"]) if "split" in given else None,
            node.span,
            *second,
        )

    def syntax(self, span: Span, scope: Scope) -> Syntax:
        """A term or formula, with the arguments of the defined tactic put for its parameters."""
        budget = [limits.EXPANSION]

        def visit(syntax: Syntax, names: Scope) -> Syntax:
            budget[0] -= 1
            if budget[0] < 0:
                raise InputError(f"this argument has grown to more than {limits.EXPANSION:,} symbols", span)
            if syntax.kind == "name" and syntax.text in names:
                effort().spend(1)
                argument = names[syntax.text]
                return visit(parse_formula(argument.span, self.calculus.notation), argument.scope)
            if syntax.kind == "lambda":
                names = {name: argument for name, argument in names.items() if name != syntax.text}
            copy = Syntax(syntax.kind, syntax.text, syntax.span, *[visit(part, names) for part in syntax.parts])
            copy.unglued = syntax.unglued and visit(syntax.unglued, names)
            return copy

        syntax = parse_formula(span, self.calculus.notation)
        return visit(syntax, scope) if scope else syntax

    def elaborate(
        self, syntax: Syntax, view: View, type_: Type, supply: UnknownSupply, bound: Mapping[str, Head] | None = None
    ) -> Term:
        state = view.state
        known: dict[str, Head] = {}
        unknowns = state.unifier.unknowns(entry.formula for entry in view.entries()) if state.unknowns else []
        labels = (
            constants(entry.formula for entry in view.entries())
            if self.calculus.statement.inputs < len(view.zones)
            else []
        )
        for name in syntax.names():
            head = (bound or {}).get(name) or view.goal.scope.get(name) or state.names.get(name)
            if head := head or next((other for other in (*unknowns, *labels) if other.name == name), None):
                known[name] = head
        return Elaborator(self.calculus.notation, self.workspace.vocabulary, known, supply).term(syntax, type_)

    def witness(self, span: Span, scope: Scope) -> Witness:
        syntax = self.syntax(span, scope)

        def term(view: View, type_: Type, supply: UnknownSupply, is_new: bool) -> Term:
            if is_new and syntax.kind == "name":
                return Elaborator(self.calculus.notation, Vocabulary(), new_unknown=supply).term(syntax, type_)
            return self.elaborate(syntax, view, type_, supply)

        return term

    def which(self, span: Span, scope: Scope) -> Which:
        span, scope = looked_up(span, scope)
        if span.text[:1].isdigit() and re.fullmatch(r"[0-9.]{1,30}", span.text):
            return numbered(whole_number(span))
        text = span.text
        syntax = cache(lambda: self.syntax(span, scope))

        def pick(view: View) -> list[Entry]:
            entries = view.entries()
            if labelled := [e for e in entries if e.clause and text in (e.clause.label, e.clause.program)]:
                return labelled
            unifier = view.state.unifier
            formulas = [self.unlabelled(view.formula(entry)) for entry in entries]
            if syntax().kind == "name" and text not in self.workspace.vocabulary.definitions:
                name = syntax().text
                if named := [e for e, f in zip(entries, formulas, strict=True) if _is_called(f[-1], name)]:
                    return named
            is_term = syntax().kind == "name" and (text in view.goal.scope or text in view.state.names)
            if is_term and text not in self.workspace.vocabulary.definitions:
                return []
            wanted = self.elaborate(syntax(), view, FORMULA, UnknownSupply(0))
            equal = [entry for entry, forms in zip(entries, formulas, strict=True) if wanted in forms]
            return equal or [
                e for e, fs in zip(entries, formulas, strict=True) if any(unifier.unifies(wanted, f) for f in fs)
            ]

        return Which(" ".join(text.split()), pick)

    def unlabelled(self, formula: Term) -> tuple[Term, ...]:
        """A formula and, if it has a label, the formula under that."""
        operator = self.calculus.notation.operators.get(formula.head.name) if isinstance(formula, App) else None
        is_labelled = operator is not None and operator.connective.form == "label"
        return (formula, formula.args[1]) if is_labelled and isinstance(formula, App) else (formula,)


def looked_up(span: Span, scope: Scope) -> Argument:
    return scope.get(span.text) or Argument(span, scope)


def _is_called(formula: Term, name: str) -> bool:
    return isinstance(formula, App) and formula.head.name == name
