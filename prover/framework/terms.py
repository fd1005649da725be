"""Kinds, families and objects, as one type of term. A variable is known by its identity, and never by its name."""

from __future__ import annotations

from enum import Enum

from logics import limits
from logics.errors import Span, StepError

MOST_DEPTH = min(limits.NESTING, 5_000)  # of a term that reduction builds


class Mistyped(StepError):
    """A term certainly lacks its type. An unknown name, a missing annotation or a limit is not this."""


class LimitReached(StepError):
    def __init__(self, what: str) -> None:
        super().__init__(what, None, ["This is a limit: it does not show that anything here is ill typed."])


class Mode(Enum):
    """The four function types: the arrow, the mark on its λ and its application, and its name."""

    UNRESTRICTED = ("->", "", "unrestricted")
    LINEAR = ("-o", "^", "linear")
    RIGHT = ("->>", ">", "right ordered")
    LEFT = (">->", "<", "left ordered")

    def __init__(self, arrow: str, mark: str, adjective: str) -> None:
        self.arrow, self.mark, self.adjective = arrow, mark, adjective


class Term:
    free: frozenset[Variable] = frozenset()
    depth = 0

    def _made_of(self, *parts: Term, binding: Variable | None = None) -> None:
        """The binder reaches over the last part."""
        free = parts[-1].free - {binding} if binding in parts[-1].free else parts[-1].free
        self.free = free if parts[0].free <= free or len(parts) == 1 else free | parts[0].free
        self.depth = 1 + max(parts[0].depth, parts[-1].depth)
        if self.depth > MOST_DEPTH:
            raise LimitReached(f"a term here grows deeper than the limit of {MOST_DEPTH:,} levels")


class Primitive(Term):
    def __init__(self, name: str) -> None:
        self.name = name


KIND, TYPE, TOP, UNIT = (Primitive(name) for name in ("kind", "type", "top", "unit"))


class Constant(Term):
    def __init__(self, span: Span, type: Term, value: Term | None) -> None:
        self.name, self.span, self.type, self.value = span.text, span, type, value


class Variable(Term):
    """Substitution does not update `type`. Only objects in it can go stale, and reduction looks only at its shape.

    Ordered variables stand in their context by increasing `place`.
    """

    def __init__(self, name: str, type: Term, mode: Mode = Mode.UNRESTRICTED, place: int = 0) -> None:
        self.name, self.type, self.mode, self.place = name, type, mode, place
        self.free = frozenset([self])


class Pi(Term):
    def __init__(self, mode: Mode, variable: Variable, domain: Term, body: Term) -> None:
        self.mode, self.variable, self.domain, self.body = mode, variable, domain, body
        self._made_of(domain, body, binding=variable)


class With(Term):
    def __init__(self, left: Term, right: Term) -> None:
        self.left, self.right = left, right
        self._made_of(left, right)


class Lambda(Term):
    def __init__(self, mode: Mode, variable: Variable, body: Term) -> None:
        self.mode, self.variable, self.body = mode, variable, body
        self._made_of(body, binding=variable)


class Apply(Term):
    def __init__(self, mode: Mode, head: Term, argument: Term) -> None:
        self.mode, self.head, self.argument = mode, head, argument
        self._made_of(head, argument)


class Pair(Term):
    def __init__(self, left: Term, right: Term) -> None:
        self.left, self.right = left, right
        self._made_of(left, right)


class Project(Term):
    def __init__(self, first: bool, head: Term) -> None:
        self.first, self.head = first, head
        self._made_of(head)


def is_kind(term: Term) -> bool:
    while isinstance(term, Pi):
        term = term.body
    return term is TYPE


def unwind(term: Term) -> tuple[Term, list[Apply | Project]]:
    """The head of a term, and its eliminations from the innermost."""
    spine: list[Apply | Project] = []
    while isinstance(term, Apply | Project):
        spine.append(term)
        term = term.head
    return term, spine[::-1]
