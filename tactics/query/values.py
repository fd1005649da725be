"""Terms at run time, and their unification.

A first-order term is a tuple of its head and its arguments, and a variable is a cell that is assigned and
reset. A term with a λ, or with a variable at its head, stays a kernel term inside a `Higher`, and goes to
the pattern unifier. What that cannot solve waits, and is left to Huet's search once the rest is proved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, final

from immutables import Map

from logics.kernel.terms import App, Const, Head, Term, Unknown, app, expand, heads
from logics.kernel.types import INDIVIDUAL, Type

from ..effort import effort
from ..state.huet import Huet
from ..state.substitution import Replacer, size
from ..state.unify import Clash, Unifier

Compound: TypeAlias = tuple[Any, ...]  # a head and then values, which mypy cannot follow through slices
Value: TypeAlias = "Compound | Cell | Higher"
_Pairs: TypeAlias = "tuple[Value, Value, _Pairs] | None"  # a linked list

_FEW_PARTS = 6  # an occurs check looks at so many before it starts to remember them


@final
@dataclass(slots=True, eq=False)
class Cell:
    """A logic variable. It may not mention an eigenvariable of a higher `level`."""

    level: int
    type: Type | None
    value: Value | None = None


class Eigenvariable(Const):
    __slots__ = ("level",)

    def __init__(self, name: str, type_: Type, level: int = 0) -> None:
        super().__init__(name, type_)
        self.level = level


@final
@dataclass(slots=True, eq=False)
class Higher:
    """`term`, with a value for each of its unknowns."""

    term: Term
    values: Mapping[Head, Value]


def unknowns(term: Term) -> list[Head]:
    return [head for head in heads([term]) if isinstance(head, Unknown)] if term.has_unknown else []


def from_term(term: Term, values: Mapping[Head, Value]) -> Value:
    around: list[App] = []  # lists and numerals grow in their last argument, so a loop follows that one
    while isinstance(term, App) and term.args and not isinstance(term.head, Unknown):
        around.append(term)
        term = term.args[-1]
    value: Value
    if isinstance(term, App) and not term.args:
        value = values[term.head] if term.has_unknown else (term.head,)
    else:
        value = Higher(term, {head: values[head] for head in unknowns(term)})
    for outer in reversed(around):
        others = [from_term(argument, values) for argument in outer.args[:-1]] if len(outer.args) > 1 else ()
        value = (outer.head, *others, value)
    return value


class Decoder:
    """Makes kernel terms of values. `blank` gives the head that stands for a variable with no value."""

    def __init__(self, blank: Callable[[Type], Head] = lambda type_: Unknown("_", type_)) -> None:
        self.blank = blank
        self.variables: dict[Head, Cell] = {}
        self.done: dict[int, tuple[Value, Term]] = {}  # by identity

    def term(self, value: Value) -> Term:
        while type(value) is Cell and value.value is not None:
            value = value.value
        found = self.done.get(id(value))
        if found is not None:
            return found[1]
        if isinstance(value, tuple):
            term: Term = app(value[0], tuple([self.term(argument) for argument in value[1:]]))
        elif type(value) is Cell:
            assert value.type
            head = self.blank(value.type)
            self.variables[head], term = value, expand(head)
        else:
            parts = {head: self.term(inner) for head, inner in value.values.items()}
            term = Replacer(parts.get, only_unknowns=True).replace(value.term)
        self.done[id(value)] = value, term
        return term


class Bindings:
    """The assignments so far, with a trail of each variable assigned and each (object, attribute, old value)."""

    def __init__(self) -> None:
        self.trail: list[Cell | tuple[object, str, object]] = []
        self.postponed: tuple[tuple[Value, Value], ...] = ()
        self.ground: Map[int, Compound] = Map()  # by identity: terms known to have no variable or eigenvariable

    def tick(self, steps: int = 1) -> None:
        """Counts work that is more than a step's worth, so that a limit on steps is one on time too."""

    def change(self, owner: object, attribute: str, value: object) -> None:
        self.trail.append((owner, attribute, getattr(owner, attribute)))
        setattr(owner, attribute, value)

    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            change = trail.pop()
            if type(change) is Cell:
                change.value = None
            else:
                setattr(*change)

    def unify(self, left: Value, right: Value) -> bool:
        pending: _Pairs = None
        compared = 0
        while True:
            while type(left) is Cell and left.value is not None:
                left = left.value
            while type(right) is Cell and right.value is not None:
                right = right.value
            if left is right:
                pass
            elif type(left) is tuple and type(right) is tuple:
                if left[0] is not right[0]:
                    return False
                for place in range(len(left) - 1, 0, -1):
                    pending = left[place], right[place], pending
            elif type(left) is Cell and (type(right) is not Cell or right.level <= left.level):
                if not self.assign(left, right):
                    return False
            elif not (self.assign(right, left) if type(right) is Cell else self.unify_higher(left, right)):
                return False
            if pending is None:
                return True
            left, right, pending = pending
            compared += 1
            if not compared % 64:
                self.tick()

    def assign(self, variable: Cell, value: Value) -> bool:
        """Give an unassigned variable a value, if that passes the occurs check and the check of scopes."""
        level, pending, lowered, is_ground = variable.level, [value], [], True
        seen: dict[int, Compound] = {}
        for part in pending:
            while type(part) is Cell and part.value is not None:
                part = part.value
            if type(part) is Cell:
                if part is variable:
                    return False
                is_ground = False
                if part.level > level:
                    lowered.append(part)
            elif type(part) is Higher:
                return self.unify_higher(variable, value)
            else:
                if type(part[0]) is Eigenvariable:
                    if part[0].level > level:
                        return False
                    is_ground = False
                if len(pending) <= _FEW_PARTS:
                    pending += part[1:]
                elif len(part) > 1 and id(part) not in seen and id(part) not in self.ground:
                    seen[id(part)] = part
                    pending += part[1:]
        if seen:
            self.tick(len(pending) // 64)
            if is_ground:
                self.change(self, "ground", self.ground.update(seen))
        for part in lowered:
            self.change(part, "level", level)
        variable.value = value
        self.trail.append(variable)
        return True

    def unify_higher(self, left: Value, right: Value) -> bool:
        decoder = Decoder()
        unifier = self._by_patterns([(left, right)], decoder)
        if unifier is None:
            return False
        self._adopt(unifier, decoder.variables)
        if unifier.postponed:
            # The pairs may mention bound variables that were opened, so the whole problem waits instead.
            self.change(self, "postponed", (*self.postponed, (left, right)))
        return True

    def completions(self, search: Huet, named: Mapping[str, Cell]) -> Iterator[None]:
        """Makes the assignments of each solution of the problems that still wait, in turn."""
        decoder, mark = Decoder(), len(self.trail)
        for name, variable in named.items():  # so that a message calls them what the query does
            assert variable.type
            head = Unknown(name, variable.type)
            decoder.variables[head], decoder.done[id(variable)] = variable, (variable, expand(head))
        start = self._by_patterns(self.postponed, decoder)
        for unifier in search.solutions(start) if start else ():
            self.change(self, "postponed", ())
            self._adopt(unifier, dict(decoder.variables))
            yield
            self.undo(mark)

    def _by_patterns(self, problems: Sequence[tuple[Value, Value]], decoder: Decoder) -> Unifier | None:
        terms, variables = [decoder.term(side) for pair in problems for side in pair], decoder.variables
        self.tick(4 + size(terms))
        local = [head for head in heads(terms) if type(head) is Eigenvariable]
        # Those that are not in the terms count too: without them, two variables would seem to have one scope.
        local += [Eigenvariable("", INDIVIDUAL, level) for level in {variable.level for variable in variables.values()}]
        barred = {head: frozenset[Head](e for e in local if e.level > v.level) for head, v in variables.items()}
        unifier = Unifier(barred=Map(barred))
        try:
            for place in range(0, len(terms), 2):
                unifier = unifier.unify(terms[place], terms[place + 1])
        except Clash:
            return None
        return unifier

    def _adopt(self, unifier: Unifier, variables: dict[Head, Cell]) -> None:
        resolve = unifier.resolver().replace
        solved = {variables[head]: resolve(unifier.values[head]) for head in variables if head in unifier.values}
        deepest = max([variable.level for variable in variables.values()], default=0)
        for variable, term in solved.items():
            for head in unknowns(term):
                inner = variables.setdefault(head, Cell(deepest, head.type))
                if inner.level > variable.level:
                    self.change(inner, "level", variable.level)
            variable.value = from_term(term, variables)
            self.trail.append(variable)

    def retry(self) -> bool:
        """Take up the problems that were outside the pattern fragment, until none of them moves."""
        while self.postponed:
            effort().check_time()  # the list can grow until one step takes longer than a thousand others
            problems = self.postponed
            self.change(self, "postponed", ())
            if not all([self.unify(left, right) for left, right in problems]):
                return False
            if len(self.postponed) >= len(problems):
                break
        return True
