"""The connectives of linear logic, and maps that replace connectives throughout a formula."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from logics.calculus import Calculus
from logics.errors import StepError, shortened
from logics.kernel.patterns import Connective
from logics.kernel.terms import App, Lam, Term, app, heads, is_atom
from logics.notation.formulas import show

WITH, PLUS, TENSOR, LOLLI, IMP = (Connective(f"${n}", "infix") for n in ("with", "plus", "tensor", "lolli", "imp"))
BANG, WHYNOT = Connective("$bang", "prefix"), Connective("$whynot", "prefix")
ONE, ZERO, TOP, BOT = (Connective(f"${name}", "constant") for name in ("one", "zero", "top", "bot"))
FORALL, EXISTS = Connective("$forall", "binder"), Connective("$exists", "binder")


class Image:
    """`table` says what some connectives become, given the images of their operands. The others stay."""

    def __init__(self, table: Mapping[str, Callable[..., Term]]) -> None:
        self.table, self.known = table, dict[Term, Term]()

    def of(self, term: Term) -> Term:
        if isinstance(term, Lam):
            return Lam(term.hint, term.variable, self.of(term.body))
        if term not in self.known:
            parts, build = tuple([self.of(arg) for arg in term.args]), self.table.get(connective(term))
            self.known[term] = build(*parts) if build else app(term.head, parts)
        return self.known[term]

    def all(self, formulas: Iterable[Term]) -> tuple[Term, ...]:
        return tuple([self.of(formula) for formula in formulas])


def connective(formula: Term) -> str:
    """The name of its main one, or nothing."""
    return formula.head.name[1:] if isinstance(formula, App) and formula.head.is_connective else ""


def operands(formula: Term) -> tuple[Term, ...]:
    assert isinstance(formula, App)
    return formula.args


def inside(binder: Term, change: Callable[[Term], Term]) -> Term:
    assert isinstance(binder, Lam)
    return Lam(binder.hint, binder.variable, change(binder.body))


def under(name: str, formulas: Iterable[Term]) -> tuple[Term, ...]:
    """The operands of those with that connective, each once."""
    return tuple(dict.fromkeys(operands(formula)[0] for formula in formulas if connective(formula) == name))


def besides(name: str, formulas: Iterable[Term]) -> tuple[Term, ...]:
    return tuple([formula for formula in formulas if connective(formula) != name])


class Outside(Exception):
    """Why a part of a formula has no image."""


def plain_atom(formula: Term) -> Term:
    """Where a formula has two images, none may be put for a variable, or be an argument."""
    if not is_atom(formula):
        raise Outside("it quantifies over formulas")
    if any(head.is_connective for head in heads([formula])):
        raise Outside("one of its atoms has a connective inside it")
    return formula


def within(image: Callable[[Term], Term], formula: Term, source: Calculus, note: str) -> Term:
    """The image in `lolli` of a formula of the statement, or an error that names it."""
    try:
        return image(formula)
    except Outside as reason:
        text = shortened(show(formula, source.notation))
        raise StepError(f"{text} has no translation to lolli: {reason}", notes=[note]) from None
