"""Finds the instances of quantifiers that close a branch: a connection search, with a growing bound on the
number of quantifier copies along a path (Felty, part III).

It works on clauses with Skolem terms, and returns only which instances it took. The tableau then makes
the sequent proof, reading a Skolem term as the eigenvariable of its formula.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from math import prod
from typing import Any, NamedTuple

from logics.kernel.terms import App, Const, Head, Lam, Term, app, apply, expand, heads
from logics.kernel.types import FORMULA
from logics.models.meaning import meaning

from ...effort import effort
from ...state.substitution import Replacer

Signed = tuple[bool, Term]  # True on the left

_MOST_PRODUCTS = 16  # a disjunction that would give more clauses than this gets a name for its larger part


class NotFirstOrder(Exception):
    pass


class _Variable:
    __slots__ = ("value",)

    def __init__(self) -> None:
        self.value: Any = None


class _Quantifier(NamedTuple):
    """An occurrence of a quantifier. Its formula has `marks` in place of the variables bound outside it."""

    signed: Signed
    marks: tuple[Head, ...]
    type: Any


# In a clause a term is a quantifier's number, for its variable, or a tuple of a symbol and its arguments.
# A Skolem symbol is a `_Skolem`. A literal is a sign and such a tuple.
class _Skolem:
    def __init__(self, quantifier: _Quantifier) -> None:
        self.quantifier = quantifier


class _Clause(NamedTuple):
    literals: tuple[tuple[bool, Any], ...]
    instances: tuple[tuple[_Quantifier, Any], ...]  # each with its variable followed by the terms of its marks


class Hints(NamedTuple):
    taken: list[tuple[_Quantifier, Any]]

    def instances(
        self, witnesses: Mapping[Signed, Term], default: Callable[[Any], Term]
    ) -> Iterator[tuple[Signed, Term, bool]]:
        """Each formula, the term for it, and whether every eigenvariable in that term exists yet."""
        missing: list[object] = []

        def formula(quantifier: _Quantifier, arguments: Sequence[Any]) -> Signed:
            values = {
                mark: ground(argument, mark.type) for mark, argument in zip(quantifier.marks, arguments, strict=True)
            }
            return quantifier.signed[0], Replacer(values.get).replace(
                quantifier.signed[1]
            ) if values else quantifier.signed[1]

        def ground(term: Any, type_: Any) -> Term:
            if term is None:
                return default(type_)
            symbol, *arguments = term
            if not isinstance(symbol, _Skolem):
                return app(symbol, tuple([ground(a, t) for a, t in zip(arguments, symbol.arguments, strict=True)]))
            witness = witnesses.get(formula(symbol.quantifier, arguments))
            if witness is None:
                missing.append(term)
            return witness or default(type_)

        for quantifier, (_, term, *arguments) in self.taken:
            missing.clear()
            yield formula(quantifier, arguments), ground(term, quantifier.type), not missing


class _Clausifier:
    def __init__(self) -> None:
        self.extra: list[_Clause] = []
        self.numbers = count()
        self.marks: dict[Head, Any] = {}

    def term(self, term: Term) -> Any:
        if isinstance(term, Lam) or term.head.is_connective:
            raise NotFirstOrder
        if term.head in self.marks:
            return self.marks[term.head]
        return (term.head, *[self.term(argument) for argument in term.args])

    def free(self, formula: Term) -> tuple[Head, ...]:
        return tuple(head for head in heads([formula]) if head in self.marks)

    def clauses(self, side: bool, formula: Term) -> list[_Clause]:
        effort().check_time()
        kind, parts = meaning(formula)
        if kind == "atom":
            return [_Clause(((side, self.term(formula)),), ())]
        if kind in ("true", "false"):
            return [] if side == (kind == "true") else [_Clause((), ())]
        if kind in ("not", "same"):
            return self.clauses(side == (kind == "same"), parts[0])
        if kind == "iff":
            return self.either((not side, parts[0]), (True, parts[1])) + self.either(
                (side, parts[0]), (False, parts[1])
            )
        if kind in ("forall", "exists"):
            return self.quantified(side, formula, universal=side == (kind == "forall"))
        first = side != (kind == "implies")
        if side == (kind == "and"):
            return self.clauses(first, parts[0]) + self.clauses(side, parts[1])
        return self.either((first, parts[0]), (side, parts[1]))

    def either(self, *options: Signed) -> list[_Clause]:
        sets = [self.clauses(side, formula) for side, formula in options]
        if prod(map(len, sets)) > _MOST_PRODUCTS and min(map(len, sets)) > 1:
            larger = len(sets[1]) > len(sets[0])
            name = (object(), *[self.marks[mark] for mark in self.free(options[larger][1])])
            self.extra += [_Clause(((False, name), *clause.literals), clause.instances) for clause in sets[larger]]
            sets[larger] = [_Clause(((True, name),), ())]
        return [_Clause(a.literals + b.literals, a.instances + b.instances) for a in sets[0] for b in sets[1]]

    def quantified(self, side: bool, formula: Term, universal: bool) -> list[_Clause]:
        assert isinstance(formula, App)
        function: Any = formula.args[0]
        mark = Const(function.hint, function.variable)
        if mark.arguments or mark.type == FORMULA:
            raise NotFirstOrder
        quantifier = _Quantifier((side, formula), self.free(formula), mark.type)
        outer = [self.marks[head] for head in quantifier.marks]
        self.marks[mark] = value = next(self.numbers) if universal else (_Skolem(quantifier), *outer)
        clauses = self.clauses(side, apply(function, [expand(mark)]))
        if not universal:
            return clauses
        return [_Clause(literals, ((quantifier, (None, value, *outer)), *others)) for literals, others in clauses]


def _copy(term: Any, variables: dict[int, _Variable]) -> Any:
    if type(term) is int:
        return variables.get(term) or variables.setdefault(term, _Variable())
    return (term[0], *[_copy(argument, variables) for argument in term[1:]]) if term[1:] else term


def _resolved(term: Any) -> Any:
    while type(term) is _Variable and term.value is not None:
        term = term.value
    return None if type(term) is _Variable else (term[0], *[_resolved(argument) for argument in term[1:]])


def _occurs(variable: _Variable, term: Any) -> bool:
    while type(term) is _Variable:
        if term.value is None:
            return term is variable
        term = term.value
    return any([_occurs(variable, argument) for argument in term[1:]])


def _unify(left: Any, right: Any, trail: list[_Variable] | None) -> bool:
    """With no trail, only whether the two are already the same."""
    while type(left) is _Variable and left.value is not None:
        left = left.value
    while type(right) is _Variable and right.value is not None:
        right = right.value
    if left is right:
        return True
    if type(right) is _Variable:
        left, right = right, left
    if type(left) is _Variable:
        if trail is None or _occurs(left, right):
            return False
        left.value = right
        trail.append(left)
        return True
    if left[0] is not right[0]:
        return False
    for place in range(1, len(left)):  # noqa: SIM110
        if not _unify(left[place], right[place], trail):
            return False
    return True


class _Search:
    """Goals, paths and the clauses used are linked lists, and each choice is a frame of plain recursion."""

    def __init__(self, clauses: list[_Clause]) -> None:
        self.index: dict[tuple[bool, Any], list[tuple[_Clause, int]]] = {}
        for clause in sorted(clauses, key=lambda clause: len(clause.literals)):
            for place, (sign, atom) in enumerate(clause.literals):
                self.index.setdefault((sign, atom[0]), []).append((clause, place))
        self.trail: list[_Variable] = []
        self.effort, self.bound, self.cut_off = effort(), 0, False

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            self.trail.pop().value = None

    def close(self, goals: Any, used: Any) -> Any:
        """The clauses used, with their variables, once every goal is connected; or None."""
        if goals is None:
            return used
        (sign, atom), path, depth, rest = goals
        spent, trail, mark = self.effort, self.trail, len(self.trail)
        spent.applications += 1
        if not spent.applications % 256:
            spent.check_time()
        relevant, link = [], path
        while link:
            (other_sign, other), link = link
            if other[0] is atom[0]:
                if _unify(atom, other, None):
                    return None if other_sign == sign else self.close(rest, used)
                if other_sign != sign:
                    relevant.append(other)
        for other in relevant:
            if _unify(atom, other, trail) and (found := self.close(rest, used)):
                return found
            self.undo(mark)
        for clause, place in self.index.get((not sign, atom[0]), ()):
            variables: dict[int, _Variable] = {}
            if _unify(atom, _copy(clause.literals[place][1], variables), trail):
                literals = clause.literals
                if depth >= self.bound and literals[1:]:
                    self.cut_off = True
                else:
                    more = self.goals(
                        literals[:place] + literals[place + 1 :], variables, ((sign, atom), path), depth + 1, rest
                    )
                    if found := self.close(more, (clause, variables, used)):
                        return found
                    if not literals[1:] and all(variable in variables.values() for variable in trail[mark:]):
                        self.undo(mark)
                        return None  # it was closed at no cost, so the fault lies with the other goals
            self.undo(mark)
        spent.backtracks += 1
        return None

    @staticmethod
    def goals(
        literals: Sequence[tuple[bool, Any]], variables: dict[int, _Variable], path: Any, depth: int, rest: Any
    ) -> Any:
        for sign, atom in reversed(literals):
            rest = (sign, _copy(atom, variables)), path, depth, rest
        return rest


def find_instances(literals: Sequence[Signed], universal: Sequence[Signed]) -> Hints | None:
    """None if no instances contradict the literals. Otherwise it may search until the time runs out."""
    clausifier = _Clausifier()
    clauses = [
        clause for signed in (*literals, *universal) for clause in clausifier.clauses(*signed)
    ] + clausifier.extra
    clauses = [_Clause(tuple(dict.fromkeys(literals)), instances) for literals, instances in clauses]
    clauses = [c for c in clauses if not any((not sign, atom) in c.literals for sign, atom in c.literals)]
    search = _Search(clauses)
    # Every contradiction has a clause with only negative literals, and one with only positive ones.
    starts = min(
        ([c for c in clauses if all(sign == side for sign, _ in c.literals)] for side in (False, True)), key=len
    )
    for search.bound in count():
        search.cut_off = False
        for start in starts:
            variables: dict[int, _Variable] = {}
            used = search.close(search.goals(start.literals, variables, None, 0, None), (start, variables, None))
            taken = []
            while used:
                clause, variables, used = used
                taken += [(quantifier, _resolved(_copy(terms, variables))) for quantifier, terms in clause.instances]
            if taken:
                return Hints(taken)
        if not search.cut_off:
            break
    return None
