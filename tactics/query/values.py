"""Terms at run time, and their unification.

A first-order term is a tuple of its head and its arguments, and a variable is a cell that is assigned and
reset. A term with a λ, or with a variable at its head, stays a kernel term inside a `Higher`, and goes to
the pattern unifier.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from immutables import Map

from logics.kernel.terms import Const, Head, Lam, Term, Unknown, app, expand, heads
from logics.kernel.types import INDIVIDUAL, Type

from ..effort import effort
from ..substitution import Replacer, size
from ..unify import Clash, Unifier


class Variable:
    """It may not mention an eigenvariable of a higher `level`."""

    __slots__ = ("level", "type", "value")

    def __init__(self, level: int, type_: Type | None) -> None:
        self.value: Any = None
        self.level, self.type = level, type_


class Eigenvariable(Const):
    __slots__ = ("level",)
    level: int


@cache
def _stand_in(level: int) -> Eigenvariable:
    head = Eigenvariable("", INDIVIDUAL)
    head.level = level
    return head


class Higher:
    """`term`, with a value for each of its unknowns."""

    __slots__ = ("term", "values")

    def __init__(self, term: Term, values: Mapping[Head, Any]) -> None:
        self.term, self.values = term, values


def is_higher(term: Term) -> bool:
    return isinstance(term, Lam) or (isinstance(term.head, Unknown) and bool(term.args))


def from_term(term: Term, values: Mapping[Head, Any]) -> Any:
    if is_higher(term):
        return Higher(term, {head: values[head] for head in heads([term]) if isinstance(head, Unknown)})
    assert not isinstance(term, Lam)
    if isinstance(term.head, Unknown):
        return values[term.head]
    return (term.head, *[from_term(argument, values) for argument in term.args])


class Reader:
    """Makes kernel terms of values. `blank` gives the head that stands for a variable with no value."""

    def __init__(self, blank: Callable[[Type], Head] = lambda type_: Unknown("_", type_)) -> None:
        self.blank = blank
        self.variables: dict[Head, Variable] = {}
        self.done: dict[int, tuple[Any, Term]] = {}

    def term(self, value: Any) -> Term:
        while type(value) is Variable and value.value is not None:
            value = value.value
        found = self.done.get(id(value))
        if found is not None:
            return found[1]
        if type(value) is tuple:
            term: Term = app(value[0], tuple([self.term(argument) for argument in value[1:]]))
        elif type(value) is Variable:
            assert value.type
            head = self.blank(value.type)
            self.variables[head], term = value, expand(head)
        else:
            parts = {head: self.term(inner) for head, inner in value.values.items()}
            term = Replacer(parts.get, only_unknowns=True).replace(value.term)
        self.done[id(value)] = value, term
        return term


class Bindings:
    """The trail holds each variable that was assigned, and each (object, attribute, old value) that was changed."""

    def __init__(self) -> None:
        self.trail: list[Any] = []
        self.postponed: tuple[tuple[Any, Any], ...] = ()

    def tick(self, steps: int = 1) -> None:
        """Counts work that is more than a step's worth, so that a limit on steps is one on time too."""

    def change(self, owner: Any, attribute: str, value: Any) -> None:
        self.trail.append((owner, attribute, getattr(owner, attribute)))
        setattr(owner, attribute, value)

    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            change = trail.pop()
            if type(change) is Variable:
                change.value = None
            else:
                setattr(*change)

    def unify(self, left: Any, right: Any) -> bool:
        pending: Any = None
        compared = 0
        while True:
            while type(left) is Variable and left.value is not None:
                left = left.value
            while type(right) is Variable and right.value is not None:
                right = right.value
            if left is right:
                pass
            elif type(left) is tuple and type(right) is tuple:
                if left[0] is not right[0]:
                    return False
                for place in range(len(left) - 1, 0, -1):
                    pending = left[place], right[place], pending
            elif type(left) is Variable and (type(right) is not Variable or right.level <= left.level):
                if not self.assign(left, right):
                    return False
            elif not (self.assign(right, left) if type(right) is Variable else self.unify_higher(left, right)):
                return False
            if pending is None:
                return True
            left, right, pending = pending
            compared += 1
            if not compared % 64:
                self.tick()

    def assign(self, variable: Variable, value: Any) -> bool:
        """With the occurs check and the check of scopes."""
        level, pending, lowered = variable.level, [value], []
        seen: set[int] | None = None
        for part in pending:
            while type(part) is Variable and part.value is not None:
                part = part.value
            if type(part) is tuple:
                if type(part[0]) is Eigenvariable and part[0].level > level:
                    return False
                if len(part) == 1:
                    continue
                if len(pending) > 200:  # it may share subterms, each of which is to be looked at once
                    seen = seen or set()
                    if id(part) in seen:
                        continue
                    seen.add(id(part))
                pending += part[1:]
            elif part is variable:
                return False
            elif type(part) is Higher:
                return self.unify_higher(variable, value)
            elif part.level > level:
                lowered.append(part)
        if seen:
            self.tick(len(pending) // 64)
        for part in lowered:
            self.change(part, "level", level)
        variable.value = value
        self.trail.append(variable)
        return True

    def unify_higher(self, left: Any, right: Any) -> bool:
        reader = Reader()
        terms = reader.term(left), reader.term(right)
        variables = reader.variables
        self.tick(4 + size(terms))
        local = [head for head in heads(terms) if type(head) is Eigenvariable]
        # Those that are not in the terms count too: without them, two variables would seem to have one scope.
        local += [_stand_in(level) for level in {variable.level for variable in variables.values()}]
        barred = {head: frozenset[Head](e for e in local if e.level > v.level) for head, v in variables.items()}
        try:
            unifier = Unifier(barred=Map(barred)).unify(*terms)
        except Clash:
            return False
        resolve = unifier.resolver().replace
        solved = [
            (variable, resolve(unifier.values[head])) for head, variable in variables.items() if head in unifier.values
        ]
        waiting = [(resolve(one), resolve(other)) for one, other in unifier.postponed]
        deepest = max([variable.level for variable in variables.values()], default=0)
        for head in heads([term for _, term in solved] + [term for pair in waiting for term in pair]):
            if isinstance(head, Unknown) and head not in variables:
                variables[head] = Variable(deepest, head.type)
        for variable, term in solved:
            for inner in (variables[head] for head in heads([term]) if isinstance(head, Unknown)):
                if inner.level > variable.level:
                    self.change(inner, "level", variable.level)
            variable.value = from_term(term, variables)
            self.trail.append(variable)
        if waiting:
            # The pairs may mention bound variables that were opened, so the whole problem waits instead.
            self.change(self, "postponed", (*self.postponed, (left, right)))
        return True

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
