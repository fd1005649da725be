"""The classical clauses of a formula. They only suggest instances, so nothing that they prove is believed."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

from logics.kernel.terms import App, Bound, Head, Lam, Term, app
from logics.kernel.types import FORMULA, Type
from logics.models.congruence import EQUALS

from ....effort import effort
from ...goals import binder, connective
from .formulas import Witnesses

# A variable's number, or a symbol and its arguments. A symbol is a head, a `Skolem` function, or the
# name of a definition.
Pattern = Any
Literal = tuple[bool, Pattern]
_MOST_PRODUCT = 12  # clauses from one disjunction, beyond which a part of it gets a name


class Site:
    """A quantified subformula, as a function of the bound variables in it, whose de Bruijn indices are `loose`."""

    def __init__(self, formula: Term) -> None:
        self.formula, self.loose = formula, sorted(_loose(formula, 0))
        self.closed: dict[tuple[Term, ...], Term] = {}

    def at(self, values: tuple[Term, ...]) -> Term:
        if values not in self.closed:
            self.closed[values] = _filled(self.formula, dict(zip(self.loose, values, strict=True)), 0)
        return self.closed[values]


class Skolem:
    """A site as a function of the clause's variables. `arguments` say what its bound variables stand for."""

    def __init__(self, site: Site, arguments: list[Pattern], types: list[Type]) -> None:
        self.site, self.arguments, self.variables = site, arguments, sorted(variables((None, *arguments)))
        self.types = [types[variable] for variable in self.variables]
        self.closed: dict[tuple[Term, ...], Term] = {}

    def formula(self, binding: dict[int, Term], witnesses: Witnesses) -> Term:
        if (key := tuple([binding[variable] for variable in self.variables])) not in self.closed:
            values = [
                binding[part] if type(part) is int else witnesses.of(part[0].formula(binding, witnesses))
                for part in self.arguments
            ]
            self.closed[key] = self.site.at(tuple(values))
        return self.closed[key]


class Choice(NamedTuple):
    """That the clause comes from an instance of the quantified formula `site`, at that variable."""

    site: Skolem
    variable: int


class Clause(NamedTuple):
    literals: tuple[Literal, ...]
    choices: tuple[Choice, ...] = ()


def _loose(term: Term, depth: int) -> set[int]:
    if term.loose <= depth:
        return set()
    if isinstance(term, Lam):
        return _loose(term.body, depth + 1)
    if isinstance(term.head, Bound):
        return {term.head.index - depth}
    return set[int]().union(*[_loose(arg, depth) for arg in term.args])


def _filled(term: Term, values: dict[int, Term], depth: int) -> Term:
    if term.loose <= depth:
        return term
    if isinstance(term, Lam):
        return Lam(term.hint, term.variable, _filled(term.body, values, depth + 1))
    if isinstance(term.head, Bound):
        return values[term.head.index - depth]
    return app(term.head, tuple([_filled(arg, values, depth) for arg in term.args]))


def variables(pattern: Pattern) -> set[int]:
    return {pattern} if type(pattern) is int else set[int]().union(*[variables(part) for part in pattern[1:]])


class Clausifier:
    """If it is `shallow`, it does not look into a formula that needs an eigenvariable."""

    def __init__(self, shallow: bool = False) -> None:
        self.shallow, self.effort = shallow, effort()
        self.sites: dict[Term, Site] = {}
        self.types: list[Type] = []  # by variable
        self.definitions: list[Clause] = []
        self.names = count()

    def clauses(self, formula: Term, given: bool) -> list[Clause]:
        """Their variables are numbered from 0 up, and `types` has their types until the next call."""
        self.types, self.definitions = [], []
        found = self.convert(formula, given, ()) + self.definitions
        return [c for c in found if len({atom for _, atom in c.literals}) == len(c.literals)]  # no tautologies

    def pattern(self, term: Term, scope: tuple[Pattern, ...]) -> Pattern:
        assert isinstance(term, App)
        if isinstance(term.head, Bound):
            return scope[term.head.index]
        return (term.head, *[self.pattern(arg, scope) for arg in term.args])

    def convert(self, formula: Term, sign: bool, scope: tuple[Pattern, ...]) -> list[Clause]:
        assert isinstance(formula, App)
        kind, args = connective(formula) if formula.head.is_connective else "atom", formula.args
        if kind in ("true", "false"):
            return [] if (kind == "true") == sign else [Clause(())]
        if kind == "not":
            return self.convert(args[0], not sign, scope)
        if kind in ("and", "or", "imp"):
            one, other = self.convert(args[0], sign != (kind == "imp"), scope), self.convert(args[1], sign, scope)
            return one + other if (kind == "and") == sign else self.either(one, other)
        if kind == "iff":
            self.effort.check_time()
            forth = self.either(self.convert(args[0], False, scope), self.convert(args[1], sign, scope))
            return forth + self.either(self.convert(args[1], not sign, scope), self.convert(args[0], True, scope))
        if kind not in ("forall", "exists"):
            return [Clause(((sign, self.pattern(formula, scope)),))]
        is_chosen = (kind == "forall") == sign
        if self.shallow and not is_chosen:
            return [Clause(())]
        self.effort.check_time()
        site = self.sites.get(formula) or self.sites.setdefault(formula, Site(formula))
        here, function = Skolem(site, [scope[index] for index in site.loose], self.types), binder(formula)
        if not is_chosen:
            return self.convert(function.body, sign, ((here, *here.variables), *scope))
        choice = Choice(here, len(self.types))
        self.types.append(function.variable)
        found = self.convert(function.body, sign, (choice.variable, *scope))
        return [Clause(clause.literals, (choice, *clause.choices)) for clause in found]

    def either(self, one: list[Clause], other: list[Clause]) -> list[Clause]:
        if min(len(one), len(other)) > 1 and len(one) * len(other) > _MOST_PRODUCT:
            one, other = (self.named(one), other) if len(one) > len(other) else (one, self.named(other))
        return [
            Clause(tuple(dict.fromkeys(a.literals + b.literals)), a.choices + b.choices) for a in one for b in other
        ]

    def named(self, clauses: list[Clause]) -> list[Clause]:
        if self.shallow:
            return clauses[:1]
        patterns = [atom for c in clauses for _, atom in c.literals] + [
            v for c in clauses for s, _ in c.choices for v in s.variables
        ]
        inner = {choice.variable for clause in clauses for choice in clause.choices}
        name = (str(next(self.names)), *sorted(variables((None, *patterns)) - inner))
        self.definitions += [Clause(((False, name), *c.literals), c.choices) for c in clauses]
        return [Clause(((True, name),))]


def equality_axioms(heads: Iterable[Head], congruence: bool) -> list[Clause]:
    symbols = list(heads)
    equals = {head.arguments[0]: head for head in symbols if head.name == EQUALS}
    found: list[tuple[Literal, ...]] = []
    for equal in equals.values():
        found += [((True, (equal, 0, 0)),), ((False, (equal, 0, 1)), (True, (equal, 1, 0)))]
        if congruence:
            found.append(((False, (equal, 0, 1)), (False, (equal, 1, 2)), (True, (equal, 0, 2))))
    for head in symbols if congruence else ():
        for place, type_ in enumerate(() if head.is_connective else head.arguments):
            if type_ in equals:
                new = len(head.arguments)
                before, after = (head, *range(new)), (head, *range(place), new, *range(place + 1, new))
                step = False, (equals[type_], place, new)
                if head.result == FORMULA:
                    found.append((step, (False, before), (True, after)))
                elif head.result in equals:
                    found.append((step, (True, (equals[head.result], before, after))))
    return [Clause(literals) for literals in found]
