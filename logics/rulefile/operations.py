"""The few operations on zones that no schema can say. Rule files call them by name."""

from collections.abc import Callable
from itertools import takewhile
from typing import Any

from ..kernel.patterns import RAISED, Contents, formula_of
from ..kernel.schema import Zone
from ..kernel.terms import Lam, Term, app, const
from ..kernel.types import WORLD

ROOT_WORLD = app(const("w0", WORLD))
# A zone `of gaps` holds a word: each consumed occurrence of a list is a 0, and this marks a gap between them.
ONE = app(RAISED)


def prefix(zone: Contents, unused: Contents) -> Contents:
    """The longest prefix of `zone` with no placeholder, that is, with nothing consumed."""
    return tuple(takewhile(set(unused).__contains__, zone))


def suffix(zone: Contents, unused: Contents) -> Contents:
    return prefix(zone[::-1], unused)[::-1]


def is_word(zone: Zone) -> bool:
    return zone.kind == "output" and zone.holds == "gaps"


def shortened(word: Contents) -> Contents:
    """With 11 as 1, since they mark the same gap."""
    return tuple([letter for place, letter in enumerate(word) if word[place : place + 2] != (ONE, ONE)])


def _marked(zone: Contents, word: Contents) -> list[bool]:
    """For the place before each formula, and that after the last, whether its gap has a 1."""
    before_one = {letter for letter, following in zip((None, *word), word, strict=False) if following == ONE}
    consumed, marks = set(word), [None in before_one]
    for occurrence in zone:
        marks.append(occurrence in before_one if occurrence in consumed else marks[-1])
    return marks


def slack(zone: Contents, word: Contents) -> Contents:
    """The formulas that lie in a gap with a 1."""
    consumed, pairs = set(word), zip(zone, _marked(zone, word), strict=False)
    return tuple([occurrence for occurrence, is_marked in pairs if is_marked and occurrence not in consumed])


def merge(zone: Contents, first: Contents, second: Contents) -> Contents:
    """The word with a 0 where either has one, and a 1 where both have."""
    consumed, word = {*first, *second}, []
    for occurrence, one, other in zip((*zone, None), _marked(zone, first), _marked(zone, second), strict=True):
        word += [ONE] * (one and other) + [occurrence] * (occurrence in consumed)
    return shortened(tuple(word))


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
    "slack": (slack, ("context", "context"), "context"),
    "merge": (merge, ("context", "context", "context"), "context"),
    "reachable": (reachable, ("context", "world"), "worlds"),
}
