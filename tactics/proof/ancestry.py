"""Where an occurrence came from, and where it is used. It is read off a derivation in any calculus."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from logics.case import Case
from logics.kernel import step
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Derivation
from logics.kernel.terms import Term

from ..shape import Shape

Path = tuple[int, ...]  # from the root, the number of each premise taken; a shared node has several


class Spot(NamedTuple):
    """An occurrence in the sequent at the end of a path."""

    path: Path
    node: Derivation
    occurrence: Occurrence

    @property
    def is_principal(self) -> bool:
        """A goal that a left rule only carries along is not."""
        schema, principals = self.node.schema, self.node.principals
        active = [principals[number] for number in _active(schema)] if isinstance(schema, Case) else []
        return self.occurrence in active


@lru_cache(maxsize=1024)
def _active(case: Case) -> list[int]:
    return Shape(case, None).active


def members(node: Derivation) -> list[Occurrence]:
    return [occurrence for zone in node.sequent.zones[: node.sequent.judgement.inputs] for occurrence in zone]


def as_passed(node: Derivation, number: int) -> dict[Occurrence, Occurrence]:
    """For each occurrence of a premise, the one that this step gave it. They differ where a subtree is shared."""
    premise = node.premises[number]
    if not node.proof.premises:  # a step of an open proof, which shares nothing
        return {occurrence: occurrence for occurrence in members(premise)}
    pairs: dict[Occurrence, Occurrence] = {}
    for own, passed in zip(premise.sequent.zones, step.premise(node, number).zones, strict=False):
        copies: dict[Term, list[Occurrence]] = {}
        for occurrence in reversed(passed):
            copies.setdefault(occurrence.formula, []).append(occurrence)
        pairs |= {occurrence: copies[occurrence.formula].pop() for occurrence in own}
    return pairs


def sources(node: Derivation, number: int) -> dict[Occurrence, Occurrence | None]:
    """For each occurrence of a premise, the one below that it is, or is a part of. A cut formula has none."""
    below = set(members(node))

    def source(occurrence: Occurrence | None) -> Occurrence | None:
        while occurrence is not None and occurrence not in below:
            occurrence = occurrence.parent
        return occurrence

    return {own: source(passed) for own, passed in as_passed(node, number).items()}


def origins(root: Derivation, path: Sequence[int], occurrence: Occurrence) -> Iterator[Spot]:
    """Its ancestor in each sequent below, down to the statement or to the cut that brought it in."""
    nodes = [root]
    for number in path:
        nodes.append(nodes[-1].premises[number])
    for depth in reversed(range(len(path))):
        if (source := sources(nodes[depth], path[depth])[occurrence]) is None:
            return
        yield Spot(tuple(path[:depth]), nodes[depth], occurrence := source)


def descendants(start: Spot) -> Iterator[Spot]:
    """It and its parts in each sequent above, nearest first. It is used at those that are principal."""
    for spot in (pending := [start]):
        yield spot
        for number, premise in enumerate(spot.node.premises):
            found = [own for own, source in sources(spot.node, number).items() if source is spot.occurrence]
            pending += [Spot((*spot.path, number), premise, own) for own in found]
