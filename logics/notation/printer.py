"""Terms to text, with no more parentheses than the parser needs."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import count

from ..kernel.terms import App, Bound, Head, Lam, Term, contracted, heads
from ..kernel.types import FORMULA, INDIVIDUAL, Type
from .operators import APPLICATION, BINDER, CONS, PREFIX, Notation, Operator

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Style:
    """Unicode text. A subclass writes another script."""

    space = " "  # between a function and its argument
    gap = " "  # around the symbols of a sequent
    annotates_all = False  # even the binders whose type would be inferred

    def name(self, name: str) -> str:
        return name

    def variable(self, name: str) -> str:
        """A variable of a rule schema."""
        return name.translate(_SUBSCRIPTS)

    def operator(self, operator: Operator) -> str:
        return operator.unicode

    def after_command(self, text: str) -> str:
        """What keeps an operator from running into a name after it."""
        return ""

    def symbol(self, symbol: str) -> str:
        """Punctuation, given in its Unicode form."""
        return symbol


class AsciiStyle(Style):
    def variable(self, name: str) -> str:
        return name

    def operator(self, operator: Operator) -> str:
        return operator.ascii

    def symbol(self, symbol: str) -> str:
        return {"λ": "\\", "⊢": "|-", "·": ".", "∩": "/\\", "−": "-", "⊆": "<=", "□": "[]"}.get(symbol, symbol)


UNICODE, ASCII = Style(), AsciiStyle()


def show_type(type_: Type, level: int = 0) -> str:
    if isinstance(type_, str):
        return type_
    if type_[0] == "->":
        text, own = f"{show_type(type_[1], 1)} -> {show_type(type_[2])}", 0
    else:
        text, own = " ".join([type_[0], *[show_type(argument, 2) for argument in type_[1:]]]), 1
    return f"({text})" if own < level else text


def _is_inferred(type_: Type) -> bool:
    if isinstance(type_, str):
        return type_ in (FORMULA, INDIVIDUAL)
    return type_[0] in ("->", "list") and all(map(_is_inferred, type_[1:]))


class Printer:
    application = APPLICATION  # how tightly it holds together

    def __init__(self, whole: Term, notation: Notation, style: Style) -> None:
        self.whole, self.notation, self.style = whole, notation, style
        self.pieces: list[str] = []
        self.binders: list[str] = []

    @cached_property
    def taken(self) -> set[str]:
        return {head.name for head in heads([self.whole])}

    def head(self, head: Head) -> str:
        if not isinstance(head, Bound):
            return self.style.name(head.name)
        return self.style.name(self.binders[-1 - head.index] if head.index < len(self.binders) else "x")

    def write(self, term: Term, level: int, last: bool) -> None:
        """`level` is the weakest operator allowed bare; `last` says that nothing follows, so a binder may be too."""
        style, out = self.style, self.pieces.append
        if isinstance(term, Lam):
            head = contracted(term)
            if head is not None and not head.is_connective and head.name != "::":
                return out(self.head(head))
            return self.bind(None, term, last)
        operator = self.operator(term)
        negated = self.operator(term.args[0]) if term.head.name == "$not" else None
        if negated and negated.negated and isinstance(term.args[0], App):
            operator, term = replace(negated, spellings=negated.negated, latex=None), term.args[0]
        if not term.args:
            return out(style.operator(operator) if operator else self.head(term.head))
        if operator and isinstance(term.args[0], Lam) and operator.connective.form == "binder":
            return self.bind(operator, term.args[0], last)
        own = operator.level if operator else CONS if term.head.name == "::" else self.application
        bracketed = own < level
        if bracketed:
            out("(")
        last = last or bracketed
        if operator:
            self.connective(operator, term.args, last)
        elif own == CONS:
            self.write(term.args[0], CONS + 1, False)
            out(f" {style.symbol('::')} ")
            self.write(term.args[1], CONS, last)
        else:
            self.applied(term)
        if bracketed:
            out(")")
        return None

    def operator(self, term: Term) -> Operator | None:
        if isinstance(term, Lam) or not (
            term.head.is_connective or self.notation.constants.get(term.head.name) is term.head
        ):
            return None
        return self.notation.operators.get(term.head.name)

    def applied(self, term: App) -> None:
        self.pieces.append(self.head(term.head))
        for argument in term.args:
            self.pieces.append(self.style.space)
            self.write(argument, APPLICATION + 1, False)

    def connective(self, operator: Operator, operands: tuple[Term, ...], last: bool) -> None:
        out, symbol, first = self.pieces.append, self.style.operator(operator), operands[0]
        form, level = operator.connective.form, operator.level
        if form == "prefix":
            out(symbol + " " if symbol[-1].isalnum() else symbol)
            self.write(first, PREFIX, last and not (operator.reads == "not" and _binds_an_infix(first)))
        elif form == "postfix":
            self.write(first, APPLICATION + 1, False)
            out(" " + symbol if symbol[0].isalnum() else symbol)
        else:
            chained = isinstance(first, App) and first.head.name == operator.connective.name
            bare = APPLICATION if operator.joins_terms else level + 1  # so that a prefix does not take in the rest
            inner = self.operator(first)
            bare = level + 1 if inner and inner.connective.form != "prefix" else bare
            self.write(first, level if operator.associates == "left" and chained else bare, False)
            out(f"{symbol} " if form == "label" else f" {symbol} ")
            self.write(operands[1], level if operator.associates == "right" else level + 1, last)

    def bind(self, operator: Operator | None, function: Lam, last: bool) -> None:
        style, out = self.style, self.pieces.append
        symbol = style.operator(operator) if operator else style.symbol("λ")
        out(("" if last else "(") + symbol + (" " if symbol[-1].isascii() and symbol[-1].isalnum() else ""))
        outer = len(self.binders)
        while True:
            body = function.body
            if self.variable(operator, function):
                break
            inner = body if operator is None else None
            if operator and isinstance(body, App) and body.head.name == operator.connective.name:
                inner = body.args[0]
            if not isinstance(inner, Lam):
                break
            function = inner
            out(style.space)
        out("." + style.space)
        self.write(body, BINDER, True)
        self.unbind(outer)
        if not last:
            out(")")

    def can_bind(self, name: str) -> bool:
        return self.notation.is_name(name) and not name.isdecimal()

    def variable(self, operator: Operator | None, function: Lam) -> bool:
        """Writes the variable under a name that is free, and returns whether its type had to follow."""
        style, hint = self.style, function.hint if self.can_bind(function.hint) else "x"
        names = (f"{hint}{number}" for number in count(max(1, len(self.binders) - 8)))
        name = hint if hint not in self.taken else next(name for name in names if name not in self.taken)
        self.binders.append(name)
        self.taken.add(name)
        is_needed = style.annotates_all or (operator is not None and not _is_inferred(function.variable))
        is_typed = is_needed and function.variable != INDIVIDUAL
        self.pieces.append(style.name(name))
        self.pieces += [style.symbol(":") + style.name(show_type(function.variable))] if is_typed else []
        return is_typed

    def unbind(self, outer: int) -> None:
        self.taken.difference_update(self.binders[outer:])
        del self.binders[outer:]


def _binds_an_infix(formula: Term) -> bool:
    """Under a negation, a reader would take the scope of such a quantifier for less."""
    scope = formula
    while isinstance(scope, App) and scope.head.is_connective and scope.args and isinstance(scope.args[0], Lam):
        scope = scope.args[0].body
    return scope is not formula and isinstance(scope, App) and scope.head.is_connective and len(scope.args) == 2
