"""The few operations on zones that no schema can say. Rule files call them by name."""

from collections.abc import Callable
from itertools import takewhile
from typing import Any

from ..kernel.patterns import Contents, formula_of
from ..kernel.terms import Lam, Term, app, const
from ..kernel.types import WORLD

ROOT_WORLD = app(const("w0", WORLD))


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
    "prefix": (prefix, ("context", "context"), "context"),
    "suffix": (suffix, ("context", "context"), "context"),
    "reachable": (reachable, ("context", "world"), "worlds"),
}
