"""A connection search, which finds the instances of quantifiers that close a branch of the tableau.

It works on clauses with Skolem terms, under a growing bound on the length of a path (compare Felty, part III), and
returns only which instances it took. The tableau then reads a Skolem term as the eigenvariable of its formula.

Invariant: no literal is extended while it stands on its own path, and a failed `close` leaves no binding behind.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, TypeAlias

from logics.kernel.terms import Const, Head, Lam, Term, app, const, expand, heads
from logics.kernel.types import FORMULA, Type, arrow
from logics.models.congruence import EQUALS, is_first_order, sides
from logics.models.meaning import meaning

from ...effort import effort
from ...query.values import Bindings, Cell, Compound, Value
from ...state.substitution import Replacer
from ..goals import IMPLICATION, Signed, binder, instance

_Literal: TypeAlias = tuple[bool, Compound]
_Renaming: TypeAlias = dict[Cell, Cell]  # from the variables of a clause to those of one copy
# Linked lists. A goal has its path and the length of that.
_Path: TypeAlias = "tuple[_Literal, _Path] | None"
_Goals: TypeAlias = "tuple[_Literal, _Path, int, _Goals] | None"
_Used: TypeAlias = "tuple[_Disjunction, _Renaming, _Used] | None"

_MOST_PRODUCTS = 16  # a disjunction that would give more clauses than this gets a name for its larger part


class NotFirstOrder(Exception):
    pass


def branches(signed: Signed) -> list[list[Signed]] | None:
    """What a propositional rule makes of a formula: the formulas of each premise. None if none does."""
    side, formula = signed
    kind, parts = meaning(formula)
    if kind in ("true", "false"):
        return [[]] if side == (kind == "true") else []
    if kind in ("not", "same"):
        return [[(side == (kind == "same"), parts[0])]]
    if kind == "iff" and side:
        return [[(True, IMPLICATION(*parts)), (True, IMPLICATION(*parts[::-1]))]]
    if kind == "iff":
        return [[(True, parts[0]), (False, parts[1])], [(True, parts[1]), (False, parts[0])]]
    if kind not in ("and", "or", "implies"):
        return None
    results = [(side != (kind == "implies"), parts[0]), (side, parts[1])]
    return [results] if side == (kind == "and") else [results[:1], results[1:]]


@dataclass(eq=False)
class _Quantifier:
    """An occurrence of a quantifier, and its Skolem symbol. Its formula has `marks` for the variables bound outside."""

    signed: Signed
    marks: tuple[Head, ...]
    type: Type


class _Disjunction(NamedTuple):
    """A clause. Each instance that it stems from is a quantifier with its variable and the terms of its marks."""

    literals: tuple[_Literal, ...]
    instances: tuple[Compound, ...] = ()


class Hints(NamedTuple):
    taken: list[Compound]

    def instances(
        self, witnesses: Mapping[Signed, Term], default: Callable[[Type], Term]
    ) -> Iterator[tuple[Signed, Term, bool]]:
        """Each formula, the term for it, and whether every eigenvariable in that term exists yet."""
        missing: list[_Quantifier] = []

        def formula(quantifier: _Quantifier, arguments: Sequence[Value]) -> Signed:
            side, marked = quantifier.signed
            terms = {mark: ground(value, mark.type) for mark, value in zip(quantifier.marks, arguments, strict=True)}
            return side, Replacer(terms.get).replace(marked) if terms else marked

        def ground(value: Value, type_: Type) -> Term:
            if not isinstance(value, tuple):
                return ground(value.value, type_) if type(value) is Cell and value.value else default(type_)
            symbol, *arguments = value
            if not isinstance(symbol, _Quantifier):
                return app(symbol, tuple(map(ground, arguments, symbol.arguments)))
            witness = witnesses.get(formula(symbol, arguments))
            if witness is None:
                missing.append(symbol)
            return witness or default(type_)

        for quantifier, variable, *arguments in self.taken:
            missing.clear()
            yield formula(quantifier, arguments), ground(variable, quantifier.type), not missing


class _Clausifier:
    def __init__(self) -> None:
        self.extra: list[_Disjunction] = []
        self.marks: dict[Head, Value] = {}

    def compound(self, term: Term) -> Compound:
        if isinstance(term, Lam) or (term.head.is_connective and not (sides(term) and is_first_order([term]))):
            raise NotFirstOrder
        return (term.head, *map(self.value, term.args))

    def value(self, term: Term) -> Value:
        compound = self.compound(term)
        return self.marks.get(compound[0], compound)

    def free(self, formula: Term) -> tuple[Head, ...]:
        return tuple(head for head in heads([formula]) if head in self.marks)

    def clauses(self, side: bool, formula: Term) -> list[_Disjunction]:
        effort().check_time()
        kind, parts = meaning(formula)
        if kind == "iff":  # as two clauses, whichever side it is on
            one, other = parts
            return self.either((not side, one), (True, other)) + self.either((side, one), (False, other))
        if kind in ("forall", "exists"):
            return self.quantified(side, formula, universal=side == (kind == "forall"))
        match branches((side, formula)):
            case []:
                return [_Disjunction(())]
            case [conjuncts]:
                return [clause for signed in conjuncts for clause in self.clauses(*signed)]
            case [[first], [second]]:
                return self.either(first, second)
        return [_Disjunction(((side, self.compound(formula)),))]

    def either(self, first: Signed, second: Signed) -> list[_Disjunction]:
        ones, others = self.clauses(*first), self.clauses(*second)
        if len(ones) * len(others) > _MOST_PRODUCTS and min(len(ones), len(others)) > 1:
            if len(others) > len(ones):
                others = self.named(second[1], others)
            else:
                ones = self.named(first[1], ones)
        return [_Disjunction(a.literals + b.literals, a.instances + b.instances) for a in ones for b in others]

    def named(self, formula: Term, clauses: list[_Disjunction]) -> list[_Disjunction]:
        name = (object(), *[self.marks[mark] for mark in self.free(formula)])
        self.extra += [_Disjunction(((False, name), *literals), instances) for literals, instances in clauses]
        return [_Disjunction(((True, name),))]

    def quantified(self, side: bool, formula: Term, universal: bool) -> list[_Disjunction]:
        mark = Const(binder(formula).hint, binder(formula).variable)
        if mark.arguments or mark.type == FORMULA:
            raise NotFirstOrder
        quantifier = _Quantifier((side, formula), self.free(formula), mark.type)
        outer = [self.marks[head] for head in quantifier.marks]
        self.marks[mark] = value = Cell(0, None) if universal else (quantifier, *outer)
        clauses = self.clauses(side, instance(formula, expand(mark)))
        if not universal:
            return clauses
        return [_Disjunction(literals, ((quantifier, value, *outer), *others)) for literals, others in clauses]


def _copy(term: Compound, renaming: _Renaming) -> Compound:
    copy = [term[0]]
    for part in term[1:]:
        if type(part) is Cell:
            copy.append(renaming.get(part) or renaming.setdefault(part, Cell(0, None)))
        else:
            copy.append(_copy(part, renaming) if len(part) > 1 else part)
    return tuple(copy)


def _goals(literals: Sequence[_Literal], renaming: _Renaming, path: _Path, depth: int, rest: _Goals) -> _Goals:
    for sign, atom in reversed(literals):
        rest = (sign, _copy(atom, renaming)), path, depth, rest
    return rest


class _Connector(Bindings):
    def __init__(self, clauses: list[_Disjunction]) -> None:
        super().__init__()
        # By sign and predicate: an atom, the other literals of its clause, and the clause.
        self.index: dict[tuple[bool, object], list[tuple[Compound, tuple[_Literal, ...], _Disjunction]]] = {}
        for clause in sorted(clauses, key=lambda clause: len(clause.literals)):
            for place, (sign, atom) in enumerate(clause.literals):
                others = clause.literals[:place] + clause.literals[place + 1 :]
                self.index.setdefault((sign, atom[0]), []).append((atom, others, clause))
        self.effort, self.bound, self.cut_off = effort(), 0, False

    def close(self, goals: _Goals, used: _Used) -> _Used:
        """The copies of clauses that connect every goal, before those already `used`; or None."""
        if goals is None:
            return used
        (sign, atom), path, depth, rest = goals
        spent, trail, mark = self.effort, self.trail, len(self.trail)
        spent.applications += 1
        if not spent.applications % 256:
            spent.check_time()
        opposites, link = [], path
        while link:
            (other_sign, other), link = link
            if other[0] is atom[0]:
                if self.unify(other, atom):
                    if len(trail) == mark:  # they were the same already
                        return None if other_sign == sign else self.close(rest, used)
                    if other_sign != sign:
                        opposites.append(other)
                self.undo(mark)
        for other in opposites:
            if self.unify(other, atom) and (found := self.close(rest, used)):
                return found
            self.undo(mark)
        for other, others, clause in self.index.get((not sign, atom[0]), ()):
            renaming: _Renaming = {}
            if self.unify(_copy(other, renaming), atom):
                if others and depth >= self.bound:
                    self.cut_off = True
                else:
                    more = _goals(others, renaming, ((sign, atom), path), depth + 1, rest)
                    if found := self.close(more, (clause, renaming, used)):
                        return found
                    if not others and all(v in renaming.values() for v in trail[mark:] if type(v) is Cell):
                        self.undo(mark)
                        return None  # it was closed at no cost, so the fault lies with the other goals
            self.undo(mark)
        spent.backtracks += 1
        return None


def _laws_of_equality(formulas: Sequence[Term]) -> list[_Disjunction]:
    """They stem from no instance: once the tableau has the instances, its congruence closure does their work."""
    symbols = [head for head in heads(formulas) if isinstance(head, Const)]
    equals = {head.arguments[0]: head for head in symbols if head.name == EQUALS}
    symbols = [head for head in symbols if not head.is_connective]
    for _ in symbols if equals else ():  # equal arguments make equal values, of whatever type
        reached = {head.result for head in symbols if head.result != FORMULA and equals.keys() & head.arguments}
        equals |= {type_: const(EQUALS, arrow(type_, type_, FORMULA)) for type_ in reached - equals.keys()}
    x, y, z = (Cell(0, None) for _ in range(3))
    laws: list[list[_Literal]] = []
    for equal in equals.values():
        laws += [[(True, (equal, x, x))], [(False, (equal, x, y)), (True, (equal, y, x))]]
        laws.append([(False, (equal, x, y)), (False, (equal, y, z)), (True, (equal, x, z))])
    for head in symbols:
        others = [Cell(0, None) for _ in head.arguments]
        for place, type_ in enumerate(head.arguments):
            old, new = ((head, *others[:place], variable, *others[place + 1 :]) for variable in (x, y))
            if type_ in equals and head.result == FORMULA:
                laws.append([(False, old), (False, (equals[type_], x, y)), (True, new)])
            elif type_ in equals:
                laws.append([(False, (equals[type_], x, y)), (True, (equals[head.result], old, new))])
    return [_Disjunction(tuple(law)) for law in laws]


def find_instances(literals: Sequence[Signed], universal: Sequence[Signed]) -> Hints | None:
    """None if no instances contradict the literals. Otherwise it may search until the time runs out."""
    clausifier = _Clausifier()
    clauses = [clause for signed in (*literals, *universal) for clause in clausifier.clauses(*signed)]
    clauses += _laws_of_equality([formula for _, formula in (*literals, *universal)])
    clauses = [_Disjunction(tuple(dict.fromkeys(c.literals)), c.instances) for c in clauses + clausifier.extra]
    clauses = [c for c in clauses if not any((not sign, atom) in c.literals for sign, atom in c.literals)]
    # Every contradiction has a clause with only negative literals, and one with only positive ones.
    negative = [clause for clause in clauses if not any(sign for sign, _ in clause.literals)]
    positive = [clause for clause in clauses if all(sign for sign, _ in clause.literals)]
    search = _Connector(clauses)
    for search.bound in count():
        search.cut_off = False
        for start in min(negative, positive, key=len):
            renaming: _Renaming = {}
            used = search.close(_goals(start.literals, renaming, None, 0, None), (start, renaming, None))
            taken = []
            while used:
                clause, renaming, used = used
                taken += [_copy(terms, renaming) for terms in clause.instances]
            if taken:
                return Hints(taken)
        if not search.cut_off:
            break
    return None
