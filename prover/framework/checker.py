"""Bidirectional type checking. Each term comes back with its usage, from which the splits follow."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from logics.errors import InputError, Span, shortened, suggestion

from . import usage
from .printer import show
from .reader import Node
from .reduction import Reducer
from .terms import (
    KIND,
    TOP,
    TYPE,
    UNIT,
    Apply,
    Constant,
    Lambda,
    LimitReached,
    Mistyped,
    Mode,
    Pair,
    Pi,
    Project,
    Term,
    Variable,
    With,
    is_kind,
)

Scope = Mapping[str, Variable]


class Typed(NamedTuple):
    term: Term
    type: Term
    uses: usage.Usage = usage.NOTHING


@dataclass
class _Argument:
    """One that waits for its function. A λ without a type takes that of its argument, which is then checked once."""

    node: Node
    scope: Scope
    outer: _Argument | None
    typed: Typed | None = None


_WORDS = {
    **dict.fromkeys(["type", "Type"], Typed(TYPE, KIND)),
    **dict.fromkeys(["top", "⊤"], Typed(TOP, TYPE)),
    "unit": Typed(UNIT, TOP, usage.ANYTHING),
}


def _quoted(node: Node) -> str:
    return shortened(" ".join(node.span.text[:400].split()), 60)


class Checker:
    """For one declaration or directive."""

    def __init__(self, constants: Mapping[str, Constant]) -> None:
        self.constants, self.reducer, self.places = constants, Reducer(), 0

    def shown(self, term: Term) -> str:
        with suppress(LimitReached):
            term = Reducer().beta_normal(term)
        return show(term, self.constants, most=300)

    def variable(self, name: str, type: Term, mode: Mode) -> Variable:
        self.places += 1
        return Variable(name, type, mode, -self.places if mode is Mode.LEFT else self.places)

    def classifier(self, node: Node, scope: Scope) -> Term:
        """A type or a kind."""
        found = self.infer(node, scope)
        if found.type is not TYPE and found.type is not KIND:
            lack = ": it lacks arguments" if is_kind(found.type) else ""
            raise Mistyped(f"{_quoted(node)} is not a type{lack}", node.span, [f"It is {self.described(found)}."])
        return found.term

    def type(self, node: Node, scope: Scope) -> Term:
        term = self.classifier(node, scope)
        if is_kind(term):
            note = "Variables range over objects only: the framework has no polymorphism."
            raise Mistyped(f"{_quoted(node)} is a kind, but a type is needed here", node.span, [note])
        return term

    def described(self, found: Typed) -> str:
        if found.type is KIND or found.type is TYPE:
            return "a kind" if found.type is KIND else "a type"
        return f"{'a family of kind' if is_kind(found.type) else 'an object of type'} {self.shown(found.type)}"

    def require_object(self, node: Node, found: Typed) -> Typed:
        if found.type is KIND or is_kind(found.type):
            raise Mistyped(f"{_quoted(node)} is {self.described(found)}, but an object is needed here", node.span)
        return found

    def require_type(self, node: Node, found: Typed, wanted: Term) -> Typed:
        if not self.reducer.equal(found.type, wanted):
            notes = [f"expected: {self.shown(wanted)}", f"found:    {self.shown(found.type)}"]
            raise Mistyped(f"{_quoted(node)} has the wrong type", node.span, notes)
        return found

    def check(self, node: Node, wanted: Term, scope: Scope) -> Typed:
        if node.form not in ("lambda", "pair"):
            return self.require_type(node, self.infer(node, scope), wanted)
        shape = self.reducer.head_normal(wanted)
        if node.form == "pair" and isinstance(shape, With):
            left = self.check(node.parts[0], shape.left, scope)
            return self.pair(node, left, self.check(node.parts[1], shape.right, scope))
        if node.form == "pair" or not isinstance(shape, Pi):
            what = "pair" if node.form == "pair" else "function"
            raise Mistyped(f"this is a {what}, but the type expected is {self.shown(wanted)}", node.span)
        assert node.binder
        if node.mode is not shape.mode:
            message = f"this function is {node.mode.adjective}, but the type expected is {self.shown(wanted)}"
            raise Mistyped(message, node.span, [f"Write \\{shape.mode.mark}{node.binder.text}."])
        if len(node.parts) == 2 and not self.reducer.equal(self.type(node.parts[0], scope), shape.domain):
            message = f"{node.binder.text} must have the type {self.shown(shape.domain)} here"
            raise Mistyped(message, node.parts[0].span)
        variable = self.variable(node.binder.text, shape.domain, node.mode)
        body = self.check(node.parts[-1], self.reducer.instance(shape, variable), {**scope, variable.name: variable})
        uses = usage.of_abstraction(variable, node.binder, body.uses)
        return Typed(Lambda(node.mode, variable, body.term), wanted, uses)

    def infer(self, node: Node, scope: Scope, waiting: _Argument | None = None) -> Typed:
        self.reducer.spend(TYPE)  # the type in {x y:A} is checked for each name, and these may nest
        if node.form == "name":
            return self.name(node.span, scope)
        if node.form == "lambda":
            return self.abstraction(node, scope, waiting)
        if node.form in ("fst", "snd"):
            return self.projection(node.form == "fst", node.parts[0], scope)
        left, right = node.parts
        if node.form == "apply":
            return self.application(node, scope, waiting)
        if node.form == "pair":
            first = self.require_object(left, self.infer(left, scope))
            return self.pair(node, first, self.require_object(right, self.infer(right, scope)))
        if node.form == "typed":
            return self.check(left, self.classifier(right, scope), scope)
        if node.form == "with":
            return Typed(With(self.type(left, scope), self.type(right, scope)), TYPE)
        variable = Variable(node.binder.text if node.binder else "_", self.type(left, scope))
        body = self.classifier(right, {**scope, variable.name: variable} if node.binder else scope)
        if is_kind(body) and node.mode is not Mode.UNRESTRICTED:
            note = "The arguments of a family are unrestricted: write -> or Π."
            raise Mistyped(f"a kind cannot have the {node.mode.adjective} arrow {node.mode.arrow}", node.span, [note])
        return Typed(Pi(node.mode, variable, variable.type, body), KIND if is_kind(body) else TYPE)

    def name(self, span: Span, scope: Scope) -> Typed:
        name = span.text
        if name == "_":
            raise InputError("_ stands for nothing here: every argument must be written out", span)
        if variable := scope.get(name):
            return Typed(variable, variable.type, usage.of_variable(variable, span))
        if constant := self.constants.get(name):
            return Typed(constant, constant.type)
        word = name.removeprefix("#")
        if word in _WORDS:
            return _WORDS[word]
        if word == "pair":
            raise InputError("a pair is written pair(M, N)", span)
        notes = [f"No variable is implicit: bind it, as in {{{shortened(name)}:A}}."] if name[0].isupper() else []
        near = suggestion(name, [*scope, *self.constants, *_WORDS])
        raise InputError(f"{shortened(name)} is not declared{near}", span, notes)

    def pair(self, node: Node, left: Typed, right: Typed) -> Typed:
        uses = usage.of_pair(left.uses, node.parts[0].span, right.uses, node.parts[1].span)
        return Typed(Pair(left.term, right.term), With(left.type, right.type), uses)

    def abstraction(self, node: Node, scope: Scope, waiting: _Argument | None) -> Typed:
        assert node.binder
        name = node.binder.text
        if len(node.parts) == 2:
            domain = self.type(node.parts[0], scope)
        elif waiting:
            waiting.typed = self.require_object(waiting.node, self.infer(waiting.node, waiting.scope))
            domain = waiting.typed.type
        else:
            message = f"nothing here gives the type of {name}; write \\{node.mode.mark}{name}:A"
            raise InputError(message, node.binder)
        variable = self.variable(name, domain, node.mode)
        body = self.infer(node.parts[-1], {**scope, name: variable}, waiting.outer if waiting else None)
        if body.type is KIND or node.mode is not Mode.UNRESTRICTED:
            self.require_object(node.parts[-1], body)
        uses = usage.of_abstraction(variable, node.binder, body.uses)
        return Typed(Lambda(node.mode, variable, body.term), Pi(node.mode, variable, domain, body.type), uses)

    def application(self, node: Node, scope: Scope, waiting: _Argument | None) -> Typed:
        head, operand = node.parts
        waiting = _Argument(operand, scope, waiting)
        function = self.infer(head, scope, waiting)
        shape = self.reducer.head_normal(function.type)
        if not isinstance(shape, Pi):
            note = f"It is {self.described(function)}."
            raise Mistyped(f"{_quoted(head)} takes no further argument", operand.span, [note])
        if shape.mode is not node.mode:
            message = f"the next argument of {_quoted(head)} is {shape.mode.adjective}, not {node.mode.adjective}"
            advice = f"Write {shape.mode.mark or 'no mark'} before it."
            raise Mistyped(message, operand.span, [f"The function is {self.described(function)}.", advice])
        if waiting.typed:
            argument = self.require_type(operand, waiting.typed, shape.domain)
        else:
            argument = self.check(operand, shape.domain, scope)
        uses = usage.of_application(node.mode, function.uses, argument.uses)
        return Typed(Apply(node.mode, function.term, argument.term), self.reducer.instance(shape, argument.term), uses)

    def projection(self, first: bool, operand: Node, scope: Scope) -> Typed:
        pair = self.infer(operand, scope)
        shape = self.reducer.head_normal(pair.type)
        if not isinstance(shape, With):
            raise Mistyped(f"{_quoted(operand)} is not a pair", operand.span, [f"It is {self.described(pair)}."])
        return Typed(Project(first, pair.term), shape.left if first else shape.right, pair.uses)
