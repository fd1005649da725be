"""Instances of a clause that the current model does not satisfy, by matching modulo equality.

The model is a set of tables, one for each symbol, and a trigger is a join over them (relational e-matching, after
Zhang, Wang, Willsey and Tatlock). A trigger asks that some literals be false or that some terms exist.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from logics.kernel.terms import App, Head, Lam, Term, expand, is_atom
from logics.kernel.types import FORMULA
from logics.models.congruence import EQUALS

from ..connections import NotFirstOrder
from .clauses import Shape
from .egraph import FALSE, TRUE, EGraph

Row: TypeAlias = tuple[int, ...]  # of classes: in a table, the arguments and then the value
_Key: TypeAlias = Callable[[Row], Hashable]
_LAST_TIER = 3


def _getter(places: Sequence[int]) -> Callable[[Row], Row]:
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


class Model:
    """The atoms that have a value, and their terms. A type has the table of its classes."""

    def __init__(self, graph: EGraph, atoms: Iterable[int], age: Sequence[int]) -> None:
        root, args = graph.root, graph.args
        nodes = set(atoms)
        for node in (pending := list(nodes)):
            new = [arg for arg in args[node] if arg not in nodes]
            nodes.update(new)
            pending += new
        self.values: dict[Hashable, dict[Row, int]] = {}
        self.oldest: dict[int, int] = {}  # by class
        self.ages: dict[tuple[Head, Row], int] = {}  # of the atoms
        self.indexes: dict[Hashable, dict[Hashable, list[Row]]] = {}
        for node in sorted(sorted(nodes), key=age.__getitem__):
            head, value = graph.heads[node], root[node]
            row = tuple([root[arg] for arg in args[node]])
            table = self.values.setdefault(head, {})
            table[row] = value
            if value <= FALSE:
                self.ages.setdefault((head, row), age[node])
            if head.name == EQUALS:
                table[row[::-1]] = value
            elif value > FALSE and value not in self.oldest:
                self.oldest[value] = node
                self.values.setdefault(head.result, {})[value,] = value

    def index(self, table: Hashable, columns: Row) -> dict[Hashable, list[Row]]:
        index = self.indexes.get((table, columns))
        if index is None:
            index = self.indexes[table, columns] = {}
            key = _getter(columns)
            for arguments, value in self.values.get(table, {}).items():
                index.setdefault(key(row := (*arguments, value)), []).append(row)
        return index


class _Join(NamedTuple):
    table: Hashable
    columns: Row  # that are known beforehand
    key: _Key
    repeats: list[tuple[int, int]]  # places that must agree afterwards


class _Pattern(NamedTuple):
    """An atom with the value that it must have; or a term that must exist."""

    term: App
    value: int | None
    variables: frozenset[Head]

    @property
    def is_weak(self) -> bool:
        """Like a sort, it holds of too much to be a guide."""
        arguments = self.term.args
        is_plain = all(isinstance(arg, App) and not arg.args for arg in arguments)
        return is_plain and (not arguments or (self.value == TRUE and len(arguments) == 1))


class Trigger:
    """A match is one long row: `TRUE`, `FALSE`, and then a row of each table."""

    def __init__(self, patterns: Sequence[_Pattern], variables: Sequence[Head], tier: int) -> None:
        self.patterns, self.tier, self.variables = patterns, tier, variables
        self.tables: set[Hashable] = {p.term.head if p.term.args else p.term.type for p in patterns}
        self.joins: list[_Join] = []
        self.places: dict[Term, int] = {}
        self.width = 2

    @cached_property
    def binding(self) -> Callable[[Row], Row]:
        """Reads the variables off a match. Most triggers are never tried, so the joins are planned only now."""
        for pattern in self.patterns:
            self.join(pattern.term, pattern.value)
        return _getter([self.places[expand(variable)] for variable in self.variables])

    def join(self, term: App, value: int | None) -> None:
        is_variable = term.head in self.variables
        parts = [term] if is_variable else term.args
        for part in term.args:  # a constant narrows the search, so it is looked up first
            if isinstance(part, App) and not part.args and part.head not in self.variables and part not in self.places:
                self.join(part, None)
        known = [self.places.get(part) for part in parts] + [self.places.get(term) if value is None else value]
        columns = tuple([column for column, place in enumerate(known) if place is not None])
        start, repeats, inner = self.width, [], []
        self.width += len(known)
        for column, part in enumerate(parts):
            if known[column] is None and part in self.places:
                repeats.append((self.places[part], start + column))
            elif known[column] is None:
                self.places[part] = start + column
                inner.append(part)
        self.places.setdefault(term, self.width - 1)
        key = _getter([place for place in known if place is not None])
        self.joins.append(_Join(term.type if is_variable else term.head, columns, key, repeats))
        for part in inner:
            if isinstance(part, App) and part.head not in self.variables:
                self.join(part, None)

    def matches(self, model: Model, most: int) -> tuple[Iterable[Row], bool]:
        """The classes for the variables, and whether some may be left out."""
        rows: list[Row] = [(TRUE, FALSE)]
        is_cut, binding = False, self.binding
        for table, columns, key, repeats in self.joins:
            found = model.index(table, columns).get
            rows = list(islice((row + more for row in rows for more in found(key(row), ())), most))
            is_cut = is_cut or len(rows) == most
            for one, other in repeats:
                rows = [row for row in rows if row[one] == row[other]]
            if not rows:
                break
        return map(binding, rows), is_cut


class Scheme:
    """A clause with variables, which a universal formula gives."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.made: list[Row] = []  # the nodes of each instance
        self._marks = frozenset(shape.variables)
        self._free: dict[Term, frozenset[Head]] = {}
        self._terms: list[_Pattern] = []
        free = [self.scan(leaf) for _, leaf in shape.leaves]
        self.variables = [variable for variable in shape.variables if any(variable in own for own in free)]
        atoms = [(side, leaf) for side, leaf in shape.leaves if isinstance(leaf, App) and is_atom(leaf)]
        self.compounds = len(shape.leaves) - len(atoms)
        # To evaluate it: each term in turn from the places of its arguments, and then each atom.
        self._places = {expand(variable): place for place, variable in enumerate(self.variables)}
        self.program: list[tuple[Head, Callable[[Row], Row]]] = []
        self.atoms = [(a.head, _getter([self.place(arg) for arg in a.args]), int(not side)) for side, a in atoms]
        self.symbols: frozenset[Hashable] = frozenset(
            t.head for t in self._free if isinstance(t, App) and t.args and not t.head.is_connective
        )
        # An equation that holds says nothing that its sides do not.
        literals = [
            _Pattern(atom, int(side), self._free[atom])
            for side, atom in atoms
            if self._free[atom] and (side or atom.head.name != EQUALS)
        ]
        self.triggers = self.choose_triggers(literals + self._terms)

    def scan(self, term: Term) -> frozenset[Head]:
        """The variables of a term. Those of its parts that could be matched are noted."""
        if isinstance(term, Lam):
            return self.scan(term.body)
        if term not in self._free:
            free = self._marks.intersection([term.head]).union(*[self.scan(arg) for arg in term.args])
            self._free[term] = free
            if free and term.args and term.type != FORMULA and not term.loose:
                self._terms.append(_Pattern(term, None, free))
            if not term.head.is_connective and (FORMULA in term.head.arguments or not term.interned):
                raise NotFirstOrder
        return self._free[term]

    def place(self, term: Term) -> int:
        if isinstance(term, Lam):
            raise NotFirstOrder
        if term not in self._places:
            self.program.append((term.head, _getter([self.place(arg) for arg in term.args])))
            self._places[term] = len(self._places)
        return self._places[term]

    def choose_triggers(self, patterns: list[_Pattern]) -> list[Trigger]:
        """From each pattern, with others until every variable is bound. Blind choices put it in a later tier."""
        anything = [_Pattern(t, None, frozenset([v])) for v in self.variables if isinstance(t := expand(v), App)]
        triggers: dict[frozenset[_Pattern], Trigger] = {}
        for seed in patterns or anything[:1]:
            chosen, bound = [seed], set(seed.variables)
            tier = int(seed.is_weak and bool(self.compounds or self._terms))
            while len(bound) < len(self.variables):
                options = [pattern for pattern in patterns + anything if pattern.variables - bound]
                ranks = [
                    (bool(p.variables & bound), bool(p.term.args), p.value == TRUE, len(p.variables - bound))
                    for p in options
                ]
                best = options[ranks.index(max(ranks))]
                tier += not best.variables & bound
                chosen.append(best)
                bound |= best.variables
            if frozenset(chosen) not in triggers:
                triggers[frozenset(chosen)] = Trigger(chosen, self.variables, min(tier, _LAST_TIER - 1))
        # Whatever the triggers miss is reached in the end.
        return [*triggers.values(), Trigger(anything, self.variables, _LAST_TIER if self.variables else 0)]

    def novelty(self, model: Model, binding: Row) -> tuple[int, int, int] | None:
        """Of an instance: its undecided literals, its new terms, and the age of its atoms. None if it is true."""
        values, tables, new, undecided = binding, model.values, 0, self.compounds
        for head, arguments in self.program:
            value = tables[head].get(arguments(values)) if head in tables else None
            if value is None:
                new += 1
                value = -new
            values += (value,)
        age = 0
        for head, arguments, wanted in self.atoms:
            row = arguments(values)
            value = tables[head].get(row) if head in tables else None
            if value is None and head.name == EQUALS and row[0] == row[1]:
                value = TRUE
            if value == wanted:
                return None
            if value is None:
                undecided += 1
            else:
                age = max(age, model.ages.get((head, row), 0))
        return undecided, new, age
