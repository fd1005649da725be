"""The few operations that no schema can say. Rule files call them by name."""

from collections.abc import Callable
from itertools import takewhile
from typing import Any

from ..kernel.patterns import Connective, Contents, formula_of
from ..kernel.terms import IllTyped, Lam, Term, Unknown, app, const, lam, shift
from ..kernel.types import WORLD

ROOT_WORLD = app(const("w0", WORLD))

_ZERO, _ONE = Connective("$zero", "constant")(), Connective("$one", "constant")()
_BANG, _MOBILE = Connective("$bang", "prefix"), Connective("$mobile", "prefix")
_TENSOR, _PLUS = Connective("$tensor", "infix"), Connective("$plus", "infix")
_FUSE, _TWIST = Connective("$fuse", "infix"), Connective("$twist", "infix")
_EXISTS, _EQUAL = Connective("$exists", "binder"), Connective("$eq", "relation")


def decompose(clause: Term, atom: Term) -> Term:
    """The goal that proves `atom` by `clause`: D ≫ a of Cervesato, Hodas and Pfenning."""
    match _view(clause):
        case "atom", _:
            return _EQUAL(clause, atom)
        case "$top", _:
            return _ZERO
        case "$lolli", (goal, rest):
            return _TENSOR(decompose(rest, atom), goal)
        case "$imp", (goal, rest):
            return _TENSOR(decompose(rest, atom), _BANG(goal))
        case "$with", (left, right):
            return _PLUS(decompose(left, atom), decompose(right, atom))
        case "$forall", (Lam() as body,):
            return _EXISTS(lam(body.hint, body.variable, decompose(body.body, atom)))
    raise IllTyped("the formula chosen is not a clause")


def residual(clause: Term, atom: Term, rest: Term = _ONE) -> Term:
    """The same for an ordered clause, with `rest` still to prove: Polakow's residuation."""
    match _view(clause):
        case "atom", _:
            return _FUSE(_EQUAL(clause, atom), rest)
        case "$top", _:
            return _ZERO
        case "$arrow", (goal, inner):
            return residual(inner, atom, _FUSE(_BANG(goal), rest))
        case "$lolli", (goal, inner):
            return residual(inner, atom, _FUSE(_MOBILE(goal), rest))
        case "$rimp", (goal, inner):
            return residual(inner, atom, _TWIST(goal, rest))
        case "$limp", (goal, inner):
            return residual(inner, atom, _FUSE(goal, rest))
        case "$with", (left, right):
            return _PLUS(residual(left, atom, rest), residual(right, atom, rest))
        case "$forall", (Lam() as body,):
            return _EXISTS(lam(body.hint, body.variable, residual(body.body, atom, shift(rest, 1))))
    raise IllTyped("the formula chosen is not a clause")


def _view(formula: Term) -> tuple[str, tuple[Term, ...]]:
    if isinstance(formula, Lam) or isinstance(formula.head, Unknown):
        return "", ()
    return formula.head.name if formula.head.is_connective else "atom", formula.args


def prefix(zone: Contents, unused: Contents) -> Contents:
    """The longest prefix of `zone` with no placeholder, that is, with nothing consumed."""
    return tuple(takewhile(set(unused).__contains__, zone))


def suffix(zone: Contents, unused: Contents) -> Contents:
    return prefix(zone[::-1], unused)[::-1]


def reachable(relation: Contents, world: Term = ROOT_WORLD) -> Contents:
    """The worlds that `world` sees in the reflexive, transitive closure of `relation`."""
    found = [world]
    for source in found:
        for edge in map(formula_of, relation):
            if (
                not isinstance(edge, Lam)
                and len(edge.args) == 2
                and edge.args[0] == source
                and edge.args[1] not in found
            ):
                found.append(edge.args[1])
    return tuple(found)


# name → the function, the sorts of its arguments, and the sort of its result
OPERATIONS: dict[str, tuple[Callable[..., Any], tuple[str, ...], str]] = {
    "decompose": (decompose, ("formula", "formula"), "formula"),
    "residual": (residual, ("formula", "formula"), "formula"),
    "prefix": (prefix, ("context", "context"), "context"),
    "suffix": (suffix, ("context", "context"), "context"),
    "reachable": (reachable, ("context", "world"), "worlds"),
}
