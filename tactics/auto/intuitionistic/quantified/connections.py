"""Instances from a connection search in the manner of Otten's leanCoP, with regularity and restricted backtracking.

As in his ileanCoP, a classical proof comes first. The ground search then takes the place of prefix unification.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from logics.kernel.terms import Term, app
from logics.kernel.types import Type

from ....effort import effort
from ...goals import binder
from .clauses import Clause, Literal, Pattern, Skolem, variables
from .formulas import Witnesses
from .ground import Spent

Value = Any  # a symbol with its arguments; or a variable, as a list that is empty until it holds its value
Frame = dict[int, Value]
Path = tuple[Literal, ...]


def _built(pattern: Pattern, frame: Frame) -> Value:
    if type(pattern) is int:
        return frame.setdefault(pattern, [])
    if len(pattern) == 1:
        return pattern
    return (pattern[0], *[frame.setdefault(p, []) if type(p) is int else _built(p, frame) for p in pattern[1:]])


def _occurs(variable: Value, value: Value) -> bool:
    seen = set()  # values share their parts, and may be exponential as trees
    for term in (pending := [value]):
        for part in term[1:]:
            while type(part) is list and part:
                part = part[0]
            if part is variable:
                return True
            if len(part) > 1 and id(part) not in seen:
                seen.add(id(part))
                pending.append(part)
    return False


def _same(one: Value, other: Value, depth: int = 4) -> bool:
    """It may miss deep terms that are the same."""
    while type(one) is list and one:
        one = one[0]
    while type(other) is list and other:
        other = other[0]
    if one is other:
        return True
    if not (one and other and depth) or one[0] is not other[0]:
        return False
    for place in range(1, len(one)):  # noqa: SIM110
        if not _same(one[place], other[place], depth - 1):
            return False
    return True


def _unify(first: Value, second: Value, trail: list[Value]) -> bool:
    seen = set()
    for one, other in (pending := [(first, second)]):
        while type(one) is list and one:
            one = one[0]
        while type(other) is list and other:
            other = other[0]
        if one is other:
            continue
        if not other:
            one, other = other, one
        if not one:
            if len(other) > 1 and _occurs(one, other):
                return False
            one.append(other)
            trail.append(one)
        elif one[0] is not other[0]:
            return False
        elif len(one) > 1 and (pair := (id(one), id(other))) not in seen:
            seen.add(pair)
            pending += zip(one[1:], other[1:], strict=True)
    return True


def _fits(pattern: Pattern, value: Value, frame: Frame, trail: list[Value]) -> bool:
    """Unifies the arguments, and copies no more of the pattern than it must."""
    for place in range(1, len(pattern)):
        part, given = pattern[place], value[place]
        if type(part) is int:
            if part not in frame:
                frame[part] = given
            elif not _unify(frame[part], given, trail):
                return False
            continue
        while type(given) is list and given:
            given = given[0]
        if type(given) is list:
            if not _unify(given, _built(part, frame), trail):
                return False
        elif given[0] is not part[0] or not _fits(part, given, frame, trail):
            return False
    return True


class _Entries:
    """The clauses with a literal of one sign and predicate, indexed by the symbol of each argument."""

    def __init__(self, arity: int) -> None:
        self.entries: list[tuple[Pattern, tuple[Literal, ...], Clause]] = []
        self.by_symbol: list[dict[object, int]] = [{None: 0} for _ in range(arity)]
        self.units = 0  # those that may be used at the limit of depth

    def add(self, atom: Pattern, rest: tuple[Literal, ...], clause: Clause, is_ground: bool) -> None:
        bit = 1 << len(self.entries)
        self.entries.append((atom, rest, clause))
        self.units |= bit * (not rest or is_ground)
        for part, masks in zip(atom[1:], self.by_symbol, strict=True):
            symbol = None if type(part) is int else part[0]
            masks[symbol] = masks.get(symbol, 0) | bit

    def candidates(self, atom: Value, at_limit: bool) -> int:
        mask = self.units if at_limit else (1 << len(self.entries)) - 1
        for place, masks in enumerate(self.by_symbol, 1):
            part = atom[place]
            while type(part) is list and part:
                part = part[0]
            if part:
                mask &= masks[None] | masks.get(part[0], 0)
        return mask


class Connections:
    def __init__(self, clauses: list[Clause], starts: list[Clause]) -> None:
        self.starts, self.effort = starts, effort()
        self.index: dict[tuple[bool, object], _Entries] = {}
        for clause in sorted(clauses, key=lambda clause: len(clause.literals)):
            literals = clause.literals
            is_ground = not any(variables(atom) for _, atom in literals)
            for place, (sign, atom) in enumerate(literals):
                if (key := (not sign, atom[0])) not in self.index:
                    self.index[key] = _Entries(len(atom) - 1)
                self.index[key].add(atom, literals[:place] + literals[place + 1 :], clause, is_ground)
        self.trail: list[Value] = []
        self.used: list[tuple[Clause, Frame]] = []
        self.restricted = self.was_cut_short = False
        self.depths = {False: 1, True: 1}  # how far each kind of search has come
        self.work = self.budget = 0

    def proofs(self, restricted: bool, budget: int) -> Iterator[None]:
        """Deepens until the budget is spent or nothing is left. At each proof, `instances` has its instances."""
        self.restricted, self.budget, self.work, self.was_cut_short = restricted, budget, 0, True
        while self.was_cut_short:
            self.was_cut_short = False
            for clause in self.starts:
                frame: Frame = {}
                self.trail, self.used = [], [(clause, frame)]
                goals = [(sign, _built(atom, frame)) for sign, atom in clause.literals]
                yield from self.solve(goals, (), self.depths[restricted]) if goals else [None]
            self.depths[restricted] += self.was_cut_short

    def solve(self, goals: list[Literal], path: Path, depth: int) -> Iterator[None]:
        for sign, atom in goals:
            for earlier_sign, earlier in path:
                if earlier[0] is atom[0] and earlier_sign == sign and _same(earlier, atom):
                    return
        trail, used, rest = self.trail, self.used, goals[1:]
        mark, size = len(trail), len(used)
        for _ in self.close(goals[0], path, depth):
            # Another way to close the literal cannot help the others, if this one bound nothing.
            is_final = len(trail) == mark or (self.restricted and bool(path))
            if rest:
                yield from self.solve(rest, path, depth)
            else:
                yield
            if is_final and (rest or path):
                break
        while len(trail) > mark:
            trail.pop().clear()
        del used[size:]

    def close(self, goal: Literal, path: Path, depth: int) -> Iterator[None]:
        (sign, atom), trail, used = goal, self.trail, self.used
        mark = len(trail)
        for earlier_sign, earlier in path:
            if earlier[0] is atom[0] and earlier_sign != sign:
                if _unify(earlier, atom, trail):
                    yield
                while len(trail) > mark:
                    trail.pop().clear()
        if not (index := self.index.get((sign, atom[0]))):
            return
        self.was_cut_short |= depth <= 0
        mask = index.candidates(atom, depth <= 0) & (-1 if depth > -2 else 0)
        while mask:
            pattern, rest, clause = index.entries[(mask & -mask).bit_length() - 1]
            mask &= mask - 1
            self.work += 1
            if not self.work % 64:
                self.effort.check_time()
                if self.work > self.budget:
                    raise Spent
            frame: Frame = {}
            if _fits(pattern, atom, frame, trail):
                used.append((clause, frame))
                if rest:
                    yield from self.solve([(s, _built(a, frame)) for s, a in rest], (goal, *path), depth - 1)
                else:
                    yield
                used.pop()
            while len(trail) > mark:
                trail.pop().clear()

    def instances(self, witnesses: Witnesses, default: Callable[[Type], Term]) -> list[tuple[Term, Term]]:
        """Each quantified formula of the proof with its term. A Skolem term becomes its formula's eigenvariable."""
        done: dict[int, tuple[Value, Term]] = {}

        def formula(site: Skolem, values: Value) -> Term:
            self.effort.check_time()
            terms = [term(value, type_) for value, type_ in zip(values, site.types, strict=True)]
            return site.formula(dict(zip(site.variables, terms, strict=True)), witnesses)

        def term(value: Value, type_: Type) -> Term:
            while type(value) is list and value:
                value = value[0]
            if not value:
                return default(type_)
            if id(value) not in done:
                head, *values = value
                if isinstance(head, Skolem):
                    done[id(value)] = value, witnesses.of(formula(head, values))
                else:
                    args = [term(part, wanted) for part, wanted in zip(values, head.arguments, strict=True)]
                    done[id(value)] = value, app(head, tuple(args))
            return done[id(value)][1]

        found = []
        for clause, frame in self.used:
            for site, variable in clause.choices:
                quantified = formula(site, [_built(outer, frame) for outer in site.variables])
                found.append((quantified, term(_built(variable, frame), binder(quantified).variable)))
        return found
