"""Terms to text as the books print them: `∀x (P(x) → Q(x))`."""

from __future__ import annotations

from ..kernel.terms import App, Bound, Head, Lam, Term
from ..kernel.types import FORMULA
from .informal import VARIABLE
from .operators import APPLICATION, BINDER, PREFIX, Operator
from .printer import Printer
from .textbook import can_be_bound, is_misread


class TextbookPrinter(Printer):
    application = APPLICATION + 1

    def head(self, head: Head, is_applied: bool = False) -> str:
        is_predicate, quote = head.result == FORMULA, self.style.symbol('"')
        if not isinstance(head, Bound) and is_misread(head.name, self.notation, is_predicate, is_applied, self.binders):
            return quote + super().head(head) + quote
        return super().head(head)

    def can_bind(self, name: str) -> bool:
        return super().can_bind(name) and can_be_bound(name, self.notation)

    def write(self, term: Term, level: int, last: bool) -> None:
        """A quantifier holds together as a prefix does, but would take in a relation that follows."""
        operator = self.notation.operators.get(term.head.name) if isinstance(term, App) else None
        if level > PREFIX and operator and operator.connective.form == "binder":
            self.pieces.append("(")
            super().write(term, BINDER, True)
            self.pieces.append(")")
        else:
            super().write(term, level, last)

    def applied(self, term: App) -> None:
        self.pieces.append(self.head(term.head, is_applied=True))
        for place, argument in enumerate(term.args):
            self.pieces.append("," + self.style.space if place else "(")
            self.write(argument, BINDER, True)
        self.pieces.append(")")

    def connective(self, operator: Operator, operands: tuple[Term, ...], last: bool) -> None:
        if operator.connective.form != "relation":
            return super().connective(operator, operands, last)
        is_formula = operands[0].type == FORMULA
        self.write(operands[0], APPLICATION if is_formula else operator.level + 1, False)
        self.pieces.append(f" {self.style.operator(operator)} ")
        return self.write(operands[1], operator.level + 1, last)

    def bind(self, operator: Operator | None, function: Lam, last: bool) -> None:
        if operator is None:
            return super().bind(operator, function, last)
        style, out, outer, body = self.style, self.pieces.append, len(self.binders), function.body
        symbol = style.operator(operator)
        out(symbol + (" " if symbol[-1].isascii() and symbol[-1].isalnum() else ""))
        out(("." if self.variable(operator, function) else "") + style.space)
        # A body that begins with a name like y would be taken for another variable.
        first = body
        while isinstance(first, App) and first.args and first.head.name == "$dual":
            first = first.args[0]
        assert isinstance(first, App)
        name = self.binders[-1 - first.head.index] if isinstance(first.head, Bound) else first.head.name
        is_bracketed = not first.args and bool(VARIABLE.fullmatch(name))
        out("(" * is_bracketed)
        self.write(body, PREFIX, False)
        out(")" * is_bracketed)
        return self.unbind(outer)
