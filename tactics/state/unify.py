"""Higher-order pattern unification, after Miller, with an occurs check and scopes.

The scope of an unknown is the set of eigenvariables barred from it: those introduced while it stood
in the goal. A problem outside the pattern fragment is put off until an unknown in it is solved.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from immutables import Map

from logics.kernel.terms import App, Bound, Const, Head, Lam, Term, Unknown, app, apply, contracted, expand, heads
from logics.kernel.types import arrow

from .substitution import Replacer, abstract


class Clash(Exception):
    """`why` is "differ", "occurs" or "scope". For the last two, `left` is the unknown."""

    def __init__(self, why: str, left: Term, right: Term) -> None:
        self.why, self.left, self.right = why, left, right


class Local(Const):
    """Stands for a bound variable while two bodies are compared. It is barred from every unknown."""

    __slots__ = ()


class _NotYet(Exception):
    pass


# Where a subterm stands: under constants only, under a parameter of the unknown being solved, or under an unknown.
_RIGID, _UNDER_PARAMETER, _FLEXIBLE = range(3)


def _head_normal(term: Term, values: Map[Head, Term]) -> Term:
    while term.has_unknown and isinstance(term, App) and term.head in values:
        term = apply(values[term.head], term.args)
    return term


class Unifier(NamedTuple):
    values: Map[Head, Term] = Map()
    barred: Map[Head, frozenset[Head]] = Map()
    postponed: tuple[tuple[Term, Term], ...] = ()

    def head_normal(self, term: Term) -> Term:
        return _head_normal(term, self.values)

    def resolve(self, term: Term) -> Term:
        return self.resolver().replace(term) if term.has_unknown and self.values else term

    def resolver(self) -> Replacer:
        """For many terms that share parts."""
        return Replacer(self.values.get, only_unknowns=True, again=True)

    def unknowns(self, terms: Iterable[Term]) -> list[Head]:
        resolver = self.resolver()
        found = heads([resolver.replace(term) for term in terms if term.has_unknown])
        return [head for head in found if isinstance(head, Unknown)]

    def bar(self, eigenvariable: Head, terms: Iterable[Term]) -> Unifier:
        barred = self.barred
        for unknown in self.unknowns(terms):
            barred = barred.set(unknown, barred.get(unknown, frozenset()) | {eigenvariable})
        return self._replace(barred=barred)

    def unify(self, left: Term, right: Term) -> Unifier:
        """Raises `Clash`."""
        if not (left.has_unknown or right.has_unknown):
            if left == right:
                return self
            raise Clash("differ", left, right)
        return _Equations(self).solve(left, right)

    def unifies(self, left: Term, right: Term) -> bool:
        try:
            self.unify(left, right)
        except Clash:
            return False
        return True


class _Equations:
    def __init__(self, unifier: Unifier) -> None:
        self.values, self.barred, self.postponed = unifier.values, unifier.barred, list(unifier.postponed)

    def solve(self, left: Term, right: Term) -> Unifier:
        pending = [(left, right)]
        while pending:
            before = self.values
            while pending:
                self.step(*pending.pop(), pending)
            if self.values is not before:
                pending, self.postponed = self.postponed, []
        return Unifier(self.values, self.barred, tuple(self.postponed))

    def step(self, left: Term, right: Term, pending: list[tuple[Term, Term]]) -> None:
        left, right = _head_normal(left, self.values), _head_normal(right, self.values)
        if left is right or left == right:
            return
        if left.type != right.type or not (left.has_unknown or right.has_unknown):
            raise Clash("differ", left, right)
        if isinstance(left, Lam) or isinstance(right, Lam):
            assert isinstance(left, Lam)
            local = [expand(Local(left.hint, left.variable))]
            pending.append((apply(left, local), apply(right, local)))
        elif not isinstance(left.head, Unknown) and not isinstance(right.head, Unknown):
            if left.head is not right.head:
                raise Clash("differ", left, right)
            pending += zip(left.args[::-1], right.args[::-1], strict=True)
        elif not self.flexible(left, right) and not self.flexible(right, left):
            self.postponed.append((left, right))

    def is_barred(self, head: Head, unknown: Head) -> bool:
        return isinstance(head, Local) or head in self.barred.get(unknown, ())

    def pattern(self, term: App) -> list[Head] | None:
        """The arguments of an unknown, if they are distinct variables that it cannot otherwise mention."""
        variables: list[Head] = []
        for argument in term.args:
            head = contracted(Unifier(self.values).resolve(argument))
            if head is None or head in variables or not (isinstance(head, Bound) or self.is_barred(head, term.head)):
                return None
            variables.append(head)
        return variables

    def flexible(self, flex: App, other: App) -> bool:
        """Solve for the head of `flex`, if that is an unknown and the problem is a pattern."""
        unknown = flex.head
        variables = self.pattern(flex) if isinstance(unknown, Unknown) else None
        if variables is None:
            return False
        if other.head is unknown:
            theirs = self.pattern(other)
            if theirs is not None:
                self.narrow(unknown, [mine is their for mine, their in zip(variables, theirs, strict=True)], [])
            return theirs is not None
        before = self.values, self.barred
        try:
            has_redex = self.admit(flex, variables, other)
        except _NotYet:
            self.values, self.barred = before
            return False
        # What a redex erases may be the unknown itself, which must not stand in its own value.
        value = abstract(Unifier(self.values).resolve(other), variables) if variables or has_redex else other
        self.values = self.values.set(unknown, value)
        return True

    def admit(self, flex: App, variables: list[Head], value: Term) -> bool:
        """Make sure that `value` can be the body of `flex`, narrowing the unknowns in it as far as needed.

        Returns whether a solved unknown in it has arguments.
        """
        unknown, barred = flex.head, self.barred.get(flex.head, frozenset())
        pending, seen, has_redex = [(value, _RIGID)], {}, False
        while pending:
            term, position = pending.pop()
            if (id(term), position) in seen:
                continue
            seen[id(term), position] = term
            while term.has_unknown and isinstance(term, App) and term.head in self.values:
                has_redex, term = has_redex or bool(term.args), apply(self.values[term.head], term.args)
            if isinstance(term, Lam):
                pending.append((term.body, position))
                continue
            head = term.head
            if head is unknown:
                # F x = x (F (λy. c)) has the solution F = λx. x c, since F's own argument erases the occurrence.
                if position == _FLEXIBLE or (position == _UNDER_PARAMETER and self.pattern(term) is None):
                    raise _NotYet
                raise Clash("occurs", flex, value)
            if (head in barred or isinstance(head, Local)) and head not in variables:
                raise _NotYet if position == _FLEXIBLE else Clash("scope", flex, expand(head))
            if isinstance(head, Unknown):
                if self.confine(term, unknown, variables, position):
                    continue
                position = _FLEXIBLE
            elif head in variables and position == _RIGID:
                position = _UNDER_PARAMETER
            pending += [(argument, position) for argument in term.args]
        return has_redex

    def confine(self, inner: App, unknown: Head, variables: list[Head], position: int) -> bool:
        """Keep the unknown at the head of `inner` to what `unknown` may mention. Returns whether it is a pattern."""
        head, theirs, barred = inner.head, self.pattern(inner), self.barred.get(unknown, frozenset())
        keep = [variable in variables or not self.is_barred(variable, unknown) for variable in theirs or ()]
        raised = [variable for variable in variables if not self.is_barred(variable, head)]
        if raised or not all(keep) or not barred <= self.barred.get(head, frozenset()):
            # What it mentions may yet be erased: by an unknown around it, or by a function among its arguments.
            if position == _FLEXIBLE or (theirs is None and any([isinstance(arg, Lam) for arg in inner.args])):
                raise _NotYet
            if raised or not all(keep):
                head = self.narrow(head, keep or [True] * len(inner.args), raised)
            self.barred = self.barred.set(head, barred | self.barred.get(head, frozenset()))
        return theirs is not None

    def narrow(self, unknown: Head, keep: list[bool], raised: list[Head]) -> Head:
        """Solve `unknown` by a new one that takes only the arguments kept, and then `raised`."""
        parameters = [Local("x", type_) for type_ in unknown.arguments]
        taken = [head for head, kept in zip(parameters, keep, strict=True) if kept] + raised
        new = Unknown(unknown.name + "'", arrow(*[head.type for head in taken], unknown.result))
        self.values = self.values.set(unknown, abstract(app(new, tuple(map(expand, taken))), parameters))
        self.barred = self.barred.set(new, self.barred.get(unknown, frozenset()))
        return new
