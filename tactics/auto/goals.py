"""What every engine needs to know of its goal, and what the built-in calculi call their connectives and rules."""

from __future__ import annotations

from functools import lru_cache
from itertools import chain, count

from logics.calculus import turnstile
from logics.kernel.patterns import Connective
from logics.kernel.terms import App, Lam, Term, apply, const, expand, heads
from logics.kernel.types import Type

from ..state.goals import View

Signed = tuple[bool, Term]  # a formula, and whether it is on the left

# The rules that `rule_for` does not name after the connective of a formula at hand.
INIT, CLOSE, WEAKEN, CONTRACT = "init", "close", "weaken", "contract"
DERELICT, PROMOTE = "derelict", "promote"
_IN_RULES = {"$implies": "imp", "$arrow": "imp"}  # any other connective is spelt as it is, without its $
TOP_RIGHT = "top_r"  # the calculi with outputs differ in its provisos
IMPLICATION = Connective("$implies", "infix")


@lru_cache(maxsize=4096)  # this and `rule_for` are asked at every step of a large proof
def connective(formula: Term) -> str:
    """The main one, as the names of rules spell it, or "atom"."""
    assert isinstance(formula, App)
    head = formula.head
    if head.name == "$at":
        return connective(formula.args[1])
    return _IN_RULES.get(head.name, head.name.removeprefix("$")) if head.is_connective else "atom"


@lru_cache(maxsize=4096)
def rule_for(formula: Term, side: str, choice: int | None = None) -> str:
    """`side` is l or r, or in `nj` e or i. `choice` is the place of the operand, for a rule that keeps just one."""
    return f"{connective(formula)}_{side}{'' if choice is None else choice + 1}"


def binder(quantified: Term) -> Lam:
    assert isinstance(quantified, App) and isinstance(quantified.args[0], Lam)
    return quantified.args[0]


def instance(quantified: Term, term: Term) -> Term:
    return apply(binder(quantified), [term])


class FreshNames:
    def __init__(self, view: View) -> None:
        self.taken = {
            *view.state.names,
            *view.goal.scope,
            *view.state.calculus.notation.constants,
            *[head.name for head in heads(map(view.formula, view.entries()))],
        }
        self.notation = view.state.calculus.notation
        self.defaults: dict[Type, Term] = {}

    def __call__(self, hint: str, type_: Type) -> Term:
        stem = hint.rstrip("0123456789") or "x"
        options = chain([hint], (f"{stem}{number}" for number in count(max(1, len(self.taken) - 50))))
        name = next(name for name in options if name not in self.taken and self.notation.is_name(name))
        self.taken.add(name)
        return expand(const(name, type_))

    def eigenvariable(self, quantified: Term) -> Term:
        function = binder(quantified)
        return self(function.hint, function.variable)

    def default(self, type_: Type) -> Term:
        """The witness where any will do."""
        if type_ not in self.defaults:
            self.defaults[type_] = self("c", type_)
        return self.defaults[type_]


def formulas_of(view: View) -> tuple[list[Term], list[Term]]:
    """Those on the left of the turnstile, and those on the right."""
    middle = turnstile(view.goal.judgement)
    halves = view.zones[:middle], view.zones[middle:]
    left, right = ([view.formula(entry) for zone in half for entry in zone] for half in halves)
    return left, right
