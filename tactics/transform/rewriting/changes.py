"""Where a rewrite rule applies in a formula, and what the formula becomes."""

from __future__ import annotations

from collections.abc import Collection
from itertools import chain, count
from typing import NamedTuple

from logics.kernel.terms import App, Const, Head, Lam, Term, app, apply, const, expand, heads

from ...effort import effort
from ...state.substitution import abstract
from .rules import RewriteRule, Values

_CONNECTIVES = ("$and", "$or", "$implies", "$not", "$iff")
_QUANTIFIERS = ("$forall", "$exists")


class Change(NamedTuple):
    """From one closed formula to another: by an instance of the rule, or else by changes to the parts."""

    old: App
    new: App
    instances: tuple[Values, ...] = ()  # one of an equivalence, or any number of an equation, from the left
    context: Term | None = None  # the formula as a function of the places where the equation applies
    parts: tuple[Change, ...] = ()
    variable: Term | None = None  # with which the body of a quantifier is opened


class Finder:
    """Takes every outermost instance or, with `at`, only the one of that number. Counts those that it meets."""

    def __init__(self, rule: RewriteRule, at: int | None, taken: Collection[str]) -> None:
        self.rule, self.at, self.taken = rule, at, set(taken)
        self.met = 0
        self.is_out_of_reach = False  # some instance stands where no rule can get at it

    def change(self, formula: Term) -> Change:
        assert isinstance(formula, App)
        name = formula.head.name
        if not self.rule.is_equivalence and name not in _CONNECTIVES + _QUANTIFIERS:
            found: dict[Head, Values] = {}
            return self.replaced(formula, self.with_holes(formula, found, ()), found)
        if (values := self.instance(formula)) is not None:
            new, hole = self.rule.result(values), Const("x", formula.type)
            assert isinstance(new, App)
            is_whole = self.rule.is_equivalence
            return Change(formula, new, (values,)) if is_whole else self.replaced(formula, app(hole), {hole: values})
        if name in _QUANTIFIERS and isinstance(function := formula.args[0], Lam):
            variable = self.fresh(function)
            body = self.change(apply(function, [expand(variable)]))
            new = app(formula.head, (abstract(body.new, [variable], function.hint),))
            self.taken.remove(variable.name)
            return Change(formula, new, parts=(body,), variable=expand(variable))
        if name in _CONNECTIVES:
            parts = tuple([self.change(part) for part in formula.args])
            return Change(formula, app(formula.head, tuple([part.new for part in parts])), parts=parts)
        return Change(formula, formula)

    def instance(self, term: Term, bound: Collection[Head] = ()) -> Values | None:
        effort().spend(0.01)
        if (values := self.rule.match(term)) is None:
            return None
        if bound and not heads([term]).keys().isdisjoint(bound):
            self.is_out_of_reach = True
            return None
        self.met += 1
        return values if self.at in (None, self.met) else None

    def with_holes(self, term: Term, found: dict[Head, Values], bound: tuple[Head, ...]) -> Term:
        if isinstance(term, Lam):
            local = Const(term.hint, term.variable)
            return abstract(self.with_holes(apply(term, [expand(local)]), found, (*bound, local)), [local], term.hint)
        if (values := self.instance(term, bound)) is not None:
            found[hole := Const("x", term.type)] = values
            return app(hole)
        return app(term.head, tuple([self.with_holes(argument, found, bound) for argument in term.args]))

    def replaced(self, formula: App, holed: Term, found: dict[Head, Values]) -> Change:
        context = abstract(holed, list(found))
        new = apply(context, [self.rule.result(values) for values in found.values()])
        assert isinstance(new, App)
        return Change(formula, new, tuple(found.values()), context)

    def fresh(self, function: Lam) -> Head:
        stem = function.hint.rstrip("0123456789") or "x"
        name = next(n for n in chain([function.hint], (f"{stem}{k}" for k in count(1))) if n not in self.taken)
        self.taken.add(name)
        return const(name, function.variable)
