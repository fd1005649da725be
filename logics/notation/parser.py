"""Text to untyped syntax trees, by operator precedence: the operators come from a rule file.

This is the strict syntax, which rule files keep to. `reading` has what a script may write besides.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .. import limits
from ..errors import InputError, Span, shortened
from .operators import (
    BINDER,
    CONS,
    EMPTY_ZONES,
    LAMBDAS,
    POSTFIX,
    PREFIX,
    REVERSED,
    TURNSTILES,
    Notation,
    Operator,
    Token,
)


class Syntax:
    """`kind` is name, number, apply, lambda, connective or type. A lambda's parts are its body and perhaps a type.

    `unglued` is what it means in the place of a formula, unless its first word has a meaning: `R(x, y)` for `Rxy`.
    """

    __slots__ = ("depth", "kind", "parts", "span", "text", "unglued")

    def __init__(self, kind: str, text: str, span: Span, *parts: Syntax) -> None:
        self.kind, self.text, self.span, self.parts = kind, text, span, parts
        self.unglued: Syntax | None = None
        self.depth: int = 1 + max([part.depth for part in parts], default=0)
        if self.depth > limits.NESTING:
            raise too_deep(span)

    def names(self) -> set[str]:
        """Every word in it, under either reading."""
        found, pending = set(), [self]
        for part in pending:
            found.add(part.text)
            pending += (*part.parts, part.unglued) if part.unglued else part.parts
        return found

    def applied(self) -> tuple[Syntax, tuple[Syntax, ...]]:
        """Its function and all its arguments."""
        function, arguments = self, tuple[Syntax, ...]()
        while function.kind == "apply":
            function, arguments = function.parts[0], function.parts[1:] + arguments
        return function, arguments


Variables = list[tuple[str, list[Syntax]]]  # each perhaps with its type


class StatementSyntax(NamedTuple):
    left: list[list[Syntax]]
    right: list[list[Syntax]]
    span: Span


def too_deep(span: Span) -> InputError:
    return InputError(f"this formula is nested more than {limits.NESTING:,} deep", span)


def parse_type(span: Span, notation: Notation) -> Syntax:
    parser = Parser(notation.scan(span), notation)
    type_ = parser.type()
    parser.finish()
    return type_


class Parser:
    def __init__(self, tokens: Iterator[Token], notation: Notation) -> None:
        self.tokens, self.notation = tokens, notation
        self.next, self.following = next(tokens), next(tokens)
        self.place, self.last = 0, self.next
        self.depth = 0

    def take(self) -> Token:
        self.last = self.next
        if self.next.kind != "end":
            self.place += 1
            self.next, self.following = self.following, next(self.tokens)
        return self.last

    def accept(self, text: str) -> bool:
        return self.next.text == text and bool(self.take())

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.unexpected("a connective")

    def unexpected(self, wanted: str) -> InputError:
        token = self.next
        if token.text in self.notation.foreign:
            return InputError(self.notation.refuse(token.text), token.span)
        if token.kind == "end":
            after = f" after {self.last.text}" if self.place else ""
            return InputError(f"{wanted} is expected{after}", token.span)
        if token.text == ")" and wanted == "a connective":
            return InputError("this ) closes nothing", token.span)
        if token.text == "." and self.following.kind == "end" and wanted == "a connective":
            return InputError("no full stop is needed: a command ends with its line", token.span)
        if token.text in self.notation.continuing and not self.place:
            note = "To go on to another line, end the line before with the connective."
            return InputError(f"a formula cannot begin with {token.text}", token.span, [note])
        found = shortened(token.text, 40) if token.text.isprintable() else f"the character U+{ord(token.text[0]):04X}"
        return InputError(f"{wanted} is expected here, not {found}", token.span)

    def statement(self, span: Span, may_be_one_sided: bool) -> StatementSyntax:
        left, right = [], self.zones()
        if self.next.text in TURNSTILES:
            self.take()
            left, right = right, self.zones()
        elif self.next.kind == "end" and right == [[]]:
            raise InputError("a statement is expected here", span)
        elif self.next.kind == "end" and [len(zone) for zone in right] != [1] and not may_be_one_sided:
            note = "Write the hypotheses, then |-, then what is to follow, as in: a, b |- a"
            raise InputError("this statement needs a turnstile, |-", span, [note])
        self.finish()
        return StatementSyntax(left, right, span)

    def zones(self) -> list[list[Syntax]]:
        zones: list[list[Syntax]] = [[]]
        while True:
            if self.next.text in EMPTY_ZONES and self.next.text not in self.notation.opening:
                self.take()
            elif self.next.kind != "end" and self.next.text not in (";", *TURNSTILES):
                zones[-1] = self.formulas()
            if not self.accept(";"):
                return zones
            zones.append([])

    def whole_formula(self) -> Syntax:
        formula = self.formula()
        self.finish()
        return formula

    def formulas(self) -> list[Syntax]:
        found = [self.formula()]
        while self.accept(","):
            found.append(self.formula())
        return found

    def formula(self, weakest: int = BINDER) -> Syntax:
        start = self.next.span
        self.depth += 1
        if self.depth > limits.NESTING:
            raise too_deep(start)
        left = self.operand()
        previous: tuple[Operator, Token, int] | None = None
        while True:
            token, operator = self.next, self.notation.continuing.get(self.next.text)
            if token.text == "::" and weakest <= CONS:
                self.take()
                right = self.formula(CONS)
                left = Syntax("apply", "", start.to(self.last.span), Syntax("name", "::", token.span), left, right)
                continue
            if operator is None:
                break
            is_reversed = token.text in operator.reversed
            level = REVERSED if is_reversed else operator.level
            if level < weakest and not (weakest == PREFIX and operator.joins_terms):
                break
            self.take()
            if level == POSTFIX:
                left = Syntax("connective", operator.connective.name, start.to(token.span), left)
                continue
            right = self.formula(level if operator.associates == "right" and not is_reversed else level + 1)
            if previous and previous[2] == level and not is_reversed:
                _check_chain(previous[0], previous[1], operator, token, start.to(self.last.span))
            operands = (right, left) if is_reversed else (left, right)
            left = Syntax("connective", operator.connective.name, start.to(self.last.span), *operands)
            left = Syntax("connective", "$not", left.span, left) if token.text in operator.negated else left
            previous = operator, token, level
        self.depth -= 1
        return left

    def operand(self) -> Syntax:
        token, operator = self.next, self.notation.opening.get(self.next.text)
        if operator and operator.connective.form == "prefix":
            self.take()
            operand = self.formula(PREFIX)
            return Syntax("connective", operator.connective.name, token.span.to(self.last.span), operand)
        if (operator and operator.connective.form == "binder") or (token.text in LAMBDAS and not operator):
            return self.binder(operator)
        parts = [self.primary()]
        while self.starts_argument():
            if self.next.text in LAMBDAS:
                parts.append(self.binder(None))
            elif self.next.text == "(":
                parts += self.arguments()
            else:
                parts.append(self.primary())
        return Syntax("apply", "", token.span.to(self.last.span), *parts) if parts[1:] else parts[0]

    def starts_argument(self) -> bool:
        text, operator = self.next.text, self.notation.opening.get(self.next.text)
        if text in self.notation.continuing:
            return False
        if operator:
            return operator.connective.form == "constant"
        return self.next.kind in ("name", "number") or text in ("(", *LAMBDAS)

    def primary(self) -> Syntax:
        token, operator = self.next, self.notation.opening.get(self.next.text)
        if token.text == "(":
            first, *others = self.bracketed()
            if others:
                raise InputError("a comma in parentheses needs a function before it, as in f(x, y)", token.span)
            return first
        if operator and token.kind != "number":
            return Syntax("connective", operator.connective.name, self.take().span)
        if token.kind not in ("name", "number") or token.text in self.notation.continuing:
            raise self.unexpected("a formula")
        term = Syntax(token.kind, token.text, self.take().span)
        while self.next.text == "(" and self.next.span.start == self.last.span.end:
            arguments = self.arguments()
            term = Syntax("apply", "", token.span.to(self.last.span), term, *arguments)
        return term

    def arguments(self) -> list[Syntax]:
        return self.bracketed()

    def bracketed(self) -> list[Syntax]:
        opening = self.take()
        found = self.formulas()
        self.close(opening)
        return found

    def close(self, opening: Token) -> None:
        if self.next.kind == "end" or self.next.text in (";", *TURNSTILES):
            raise InputError("this ( is never closed", opening.span, ["Add ) where it should end, or leave it out."])
        if not self.accept(")"):
            raise self.unexpected("a connective or )")

    def binder(self, operator: Operator | None) -> Syntax:
        start = self.take().span
        variables = [self.variable()]
        while not self.accept("."):
            variables.append(self.variable("the dot of the binder (as in forall x. p x)"))
        return self.bound(operator, variables, self.formula(), start)

    def variable(self, wanted: str = "a variable") -> tuple[str, list[Syntax]]:
        if self.next.kind != "name" or self.next.text in self.notation.opening:
            raise self.unexpected(wanted)
        return self.take().text, [self.type()] if self.accept(":") else []

    def bound(self, operator: Operator | None, variables: Variables, body: Syntax, start: Span) -> Syntax:
        span = start.to(self.last.span)
        for name, annotation in reversed(variables):
            body = Syntax("lambda", name, span, body, *annotation)
            if operator:
                body = Syntax("connective", operator.connective.name, span, body)
        return body

    def type(self) -> Syntax:
        start = self.next.span
        self.depth += 1
        if self.depth > limits.NESTING:
            raise too_deep(start)
        type_ = self.simple_type()
        if not type_.parts and self.last.kind == "name":
            arguments = []
            # In `forall x:nat y:nat. …` the y is the next variable, not an argument of nat.
            while self.next.text == "(" or (self.next.kind == "name" and self.following.text != ":"):
                arguments.append(self.simple_type())
            type_ = Syntax("type", type_.text, start.to(self.last.span), *arguments)
        if self.accept("->") or self.accept("→"):
            result = self.type()
            type_ = Syntax("type", "->", start.to(self.last.span), type_, result)
        self.depth -= 1
        return type_

    def simple_type(self) -> Syntax:
        if self.accept("("):
            opening, type_ = self.last, self.type()
            self.close(opening)
            return type_
        if self.next.kind != "name":
            raise self.unexpected("a type")
        return Syntax("type", self.next.text, self.take().span)


def _check_chain(first: Operator, one: Token, second: Operator, other: Token, span: Span) -> None:
    """Refuse `a one b other c` where the language gives it no reading."""
    mixed = first is not second and (first.unmixed or second.unmixed)
    if mixed or "none" in (first.associates, second.associates):
        text = span.source.text
        a, b, c = (
            shortened(" ".join(text[start:end].split()), 40)
            for start, end in (
                (span.start, one.span.start),
                (one.span.end, other.span.start),
                (other.span.end, span.end),
            )
        )
        raise InputError(
            f"{one.text} and {other.text} need parentheses here",
            other.span,
            [f"Write ({a} {one.text} {b}) {other.text} {c} or {a} {one.text} ({b} {other.text} {c})."],
        )
