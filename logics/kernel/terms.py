"""Simply typed λ-terms, always in β-normal η-long form with de Bruijn indices.

`app` and `lam` refuse ill-typed terms, and equality up to αβη is `==`.
A term with no binder and no unknown is interned, so that it hashes and compares by identity.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count
from operator import attrgetter

from .types import Type, split_arrow

_serials, _TYPE = count(), attrgetter("type")
_MOST_STEPS = 300_000  # a few lines of simply typed terms can have a normal form that no memory holds


class IllTyped(Exception):
    """A term was asked for that has no type."""


class TooLarge(IllTyped):
    pass


class Head:
    """What an application applies."""

    __slots__ = ("arguments", "instances", "is_connective", "name", "result", "serial", "type")

    def __init__(self, name: str, type_: Type) -> None:
        self.name = name
        self.type = type_
        self.arguments, self.result = split_arrow(type_)
        self.is_connective = name.startswith("$")  # no user's name can
        self.serial = next(_serials)
        self.instances: dict[tuple[Term, ...], App] = {}


class Const(Head):
    """A constant, a connective or an eigenvariable. `const` gives the one of each name and type."""

    __slots__ = ()


class Unknown(Head):
    """A term still to be found. The kernel accepts none."""

    __slots__ = ()


class Bound(Head):
    __slots__ = ("index",)
    index: int


@cache
def const(name: str, type_: Type, /) -> Const:
    return Const(name, type_)


@cache
def bound(index: int, type_: Type, /) -> Bound:
    if index < 0:
        raise IllTyped("a bound variable has a negative index")
    head = Bound("", type_)
    head.index = index
    return head


class _Term:
    __slots__ = ("has_unknown", "interned", "loose", "newest", "type")
    type: Type
    loose: int  # how many binders the term needs around it
    newest: int  # the greatest serial number of a head in it
    has_unknown: bool
    interned: bool


class App(_Term):
    """A head with all its arguments. Made by `app`."""

    __slots__ = ("args", "head")
    head: Head
    args: tuple[Term, ...]


class _StructuralApp(App):
    __slots__ = ("hash",)
    hash: int

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: object) -> bool:
        return self is other or _equal(self, other)


class Lam(_Term):
    """An abstraction. Made by `lam`. The hint is for printing and takes no part in equality."""

    __slots__ = ("body", "hash", "hint", "variable")

    def __init__(self, hint: str, variable: Type, body: Term) -> None:
        self.hint, self.variable, self.body = hint, variable, body
        self.type = ("->", variable, body.type)
        self.loose = max(body.loose - 1, 0)
        self.has_unknown, self.newest = body.has_unknown, body.newest
        self.interned = False
        self.hash = hash((variable, body))

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: object) -> bool:
        return self is other or _equal(self, other)


Term = App | Lam


def _equal(first: object, second: object) -> bool:
    pending = [(first, second)]
    while pending:
        left, right = pending.pop()
        if left is right:
            continue
        if isinstance(left, Lam) and isinstance(right, Lam) and left.variable == right.variable:
            pending.append((left.body, right.body))
        elif (
            isinstance(left, _StructuralApp)
            and isinstance(right, _StructuralApp)
            and left.hash == right.hash
            and left.head is right.head
        ):
            pending.extend(zip(left.args, right.args, strict=True))
        else:
            return False
    return True


def app(head: Head, args: tuple[Term, ...] = ()) -> App:
    term = head.instances.get(args)
    if term is not None:
        return term
    if tuple(map(_TYPE, args)) != head.arguments:
        raise IllTyped(f"{head.name.lstrip('$') or 'a variable'} has arguments of the wrong number or type")
    loose = head.index + 1 if isinstance(head, Bound) else 0
    has_unknown = isinstance(head, Unknown)
    interned, newest = not has_unknown, head.serial
    for arg in args:
        if arg.loose > loose:
            loose = arg.loose
        if arg.newest > newest:
            newest = arg.newest
        if not arg.interned:
            interned = False
            has_unknown = has_unknown or arg.has_unknown
    if interned:
        term = head.instances[args] = App()
    else:
        term = _StructuralApp()
        term.hash = hash((head, args))
    term.head, term.args, term.type = head, args, head.result
    term.loose, term.has_unknown, term.interned, term.newest = loose, has_unknown, interned, newest
    return term


def lam(hint: str, variable: Type, body: Term) -> Lam:
    pending, seen = [(body, 0)], set()
    while pending:
        term, depth = pending.pop()
        if term.loose <= depth or (id(term), depth) in seen:
            continue
        seen.add((id(term), depth))
        if isinstance(term, Lam):
            pending.append((term.body, depth + 1))
        elif isinstance(term.head, Bound) and term.head.index == depth and term.head.type != variable:
            raise IllTyped(f"{hint} is used at another type than it is bound at")
        else:
            pending += [(arg, depth) for arg in term.args]
    return Lam(hint, variable, body)


def expand(head: Head, args: tuple[Term, ...] = ()) -> Term:
    """`head` applied to some of its arguments, with binders for the others."""
    missing = head.arguments[len(args) :]
    if not missing:
        return app(head, args)
    more = len(missing)
    if isinstance(head, Bound):
        head = bound(head.index + more, head.type)
    variables = [expand(bound(more - 1 - place, type_)) for place, type_ in enumerate(missing)]
    term: Term = app(head, (*[shift(arg, more) for arg in args], *variables))
    for type_ in reversed(missing):
        term = Lam("x", type_, term)
    return term


def contracted(term: Term) -> Head | None:
    """The head of which `term` is the η-expansion, if there is one."""
    body, depth = term, 0
    while isinstance(body, Lam):
        body, depth = body.body, depth + 1
    head = body.head
    if isinstance(head, Bound):
        if head.index < depth:
            return None
        head = bound(head.index - depth, head.type)
    return head if len(body.args) == depth and expand(head) == term else None


def shift(term: Term, amount: int, depth: int = 0) -> Term:
    """`term` as seen from under `amount` more binders."""
    if term.loose <= depth or not amount:
        return term
    if isinstance(term, Lam):
        return Lam(term.hint, term.variable, shift(term.body, amount, depth + 1))
    head = term.head
    if isinstance(head, Bound) and head.index >= depth:
        head = bound(head.index + amount, head.type)
    return app(head, tuple([shift(arg, amount, depth) for arg in term.args]))


def apply(function: Term, args: Sequence[Term]) -> Term:
    """The normal form of `function` applied to `args`."""
    return _apply(function, args, [_MOST_STEPS])


def _apply(function: Term, args: Sequence[Term], steps_left: list[int]) -> Term:
    for arg in args:
        if not isinstance(function, Lam) or function.variable != arg.type:
            raise IllTyped("a term of the wrong type is put for a bound variable")
        function = _substitute(function.body, arg, 0, steps_left)
    return function


def _substitute(term: Term, value: Term, depth: int, steps_left: list[int]) -> Term:
    if term.loose <= depth:
        return term
    steps_left[0] -= 1
    if steps_left[0] < 0:
        raise TooLarge(f"a term takes more than {_MOST_STEPS:,} steps to normalise")
    if isinstance(term, Lam):
        return Lam(term.hint, term.variable, _substitute(term.body, value, depth + 1, steps_left))
    head, args = term.head, term.args
    if args:
        args = tuple([_substitute(arg, value, depth, steps_left) if arg.loose > depth else arg for arg in args])
    if isinstance(head, Bound) and head.index >= depth:
        if head.index == depth:
            return _apply(shift(value, depth), args, steps_left) if args or value.loose else value
        head = bound(head.index - 1, head.type)
    return app(head, args)


def heads(terms: Iterable[Term], since: int = 0) -> dict[Head, None]:
    """Every head that occurs in `terms`, as an ordered set. Those older than `since` may be left out."""
    found: dict[Head, None] = {}
    pending, seen = list(terms)[::-1], set()
    while pending:
        term = pending.pop()
        if term.newest >= since and id(term) not in seen:
            seen.add(id(term))
            if isinstance(term, Lam):
                pending.append(term.body)
            else:
                found[term.head] = None
                pending += term.args[::-1]
    return found


def is_atom(term: Term) -> bool:
    """An equation of first-order logic is one, though = is written as a connective."""
    head = term.head if isinstance(term, App) else None
    return isinstance(head, Const) and (not head.is_connective or head.name == "$equals")
