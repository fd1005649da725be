"""The arguments of a tactic: formulas, terms and WHICH, with parameters and pattern variables put in."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from logics import limits
from logics.errors import InputError, Span
from logics.kernel.terms import App, Const, Head, Term
from logics.kernel.types import FORMULA, Type
from logics.notation.elaborate import Elaborator, Vocabulary
from logics.notation.parser import Syntax
from logics.notation.reading import parse_formula
from tactics.effort import effort
from tactics.rules.arguments import Arguments, UnknownSupply, Which, Witness, numbered
from tactics.rules.parameters import constants
from tactics.state.goals import Entry, View
from tactics.state.substitution import Replacer

from ..syntax.parse import Node
from .patterns import variable_of, with_variables
from .workspace import Workspace


class Argument(NamedTuple):
    """An argument of a defined tactic. It is read as a tactic or as a term, as its use requires."""

    span: Span
    scope: Scope
    value: Term | None = None  # what a pattern has bound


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


class ArgumentReader:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.calculus = workspace, workspace.calculus
        self.values: dict[str, tuple[Head, Term]] = {}  # by the names that stand for them in syntax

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

    def syntax(self, span: Span, scope: Scope, syntax: Syntax | None = None) -> Syntax:
        """A term or formula, with the arguments of the defined tactic put for its parameters."""
        budget = [limits.EXPANSION]

        def visit(syntax: Syntax, names: Scope) -> Syntax:
            budget[0] -= 1
            if budget[0] < 0:
                raise InputError(f"this argument has grown to more than {limits.EXPANSION:,} symbols", span)
            if syntax.kind == "name" and (argument := names.get(variable_of(syntax) or syntax.text)):
                if argument.value:
                    return self.standing_for(argument.value, syntax.span)
                effort().spend(1)
                return visit(self.parsed(*argument[:2]), argument.scope)
            if syntax.kind == "lambda":
                names = {name: argument for name, argument in names.items() if name != syntax.text}
            copy = Syntax(syntax.kind, syntax.text, syntax.span, *[visit(part, names) for part in syntax.parts])
            copy.unglued = syntax.unglued and visit(syntax.unglued, names)
            return copy

        syntax = syntax or self.parsed(span, scope)
        return visit(syntax, scope) if scope else syntax

    def parsed(self, span: Span, scope: Scope) -> Syntax:
        def read(text: Span) -> Syntax:
            return parse_formula(text, self.calculus.notation)

        variables = re.findall(r"\$\w+", span.text) if any(name[0] == "$" for name in scope) else []
        for name in (name for name in variables if name not in scope):
            raise InputError(f"no pattern binds {name}", span)
        return with_variables(span, read) if variables else read(span)

    def standing_for(self, value: Term, span: Span) -> Syntax:
        name = f"ǁ{len(self.values)}"
        self.values[name] = Const(name, value.type), value
        return Syntax("name", name, span)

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
        values = dict(self.values[name] for name in syntax.names() if name in self.values)
        known |= {head.name: head for head in values}
        term = Elaborator(self.calculus.notation, self.workspace.vocabulary, known, supply).term(syntax, type_)
        return Replacer(values.get).replace(term) if values else term

    def witness(self, span: Span, scope: Scope) -> Witness:
        syntax = self.syntax(span, scope)

        def term(view: View, type_: Type, supply: UnknownSupply, is_new: bool) -> Term:
            if is_new and syntax.kind == "name":
                return Elaborator(self.calculus.notation, Vocabulary(), new_unknown=supply).term(syntax, type_)
            return self.elaborate(syntax, view, type_, supply)

        return term

    def which(self, span: Span, scope: Scope) -> Which:
        argument = looked_up(span, scope)
        span, scope = argument.span, {argument.span.text: argument} if argument.value else argument.scope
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
            if (
                syntax().kind == "name"
                and syntax().text not in self.values
                and text not in self.workspace.vocabulary.definitions
            ):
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
