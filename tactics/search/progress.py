"""Which rules can go on for ever without reusing a formula, so that a fair search must ration them."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from logics.calculus import Calculus
from logics.case import flatten, is_smaller, walk
from logics.kernel.patterns import Call, Compound, Item, Pattern

from ..shape import Shape, all_shapes


class Rations(NamedTuple):
    detours: frozenset[Shape]  # each use counts: they grow the sequent, or rearrange a zone
    moves: frozenset[Shape]  # a long run of them counts: they take a formula, as it is, to another zone


@lru_cache(maxsize=256)
def rations(calculus: Calculus) -> Rations:
    """The built-in rules of format 1 are known to need none."""
    shapes = [s for s in all_shapes(calculus) if s.premises and s.rule and (calculus.file or s.rule.format > 1)]
    growing = [shape for shape in shapes if _larger(shape)]
    unfolds: dict[str, set[str]] = {}
    for shape in growing:
        for _, connective in shape.heads:
            made = [part for pattern in _larger(shape) for part in walk(pattern) if isinstance(part, Compound)]
            unfolds.setdefault(connective, set()).update(part.connective.name for part in made)

    def is_definition(shape: Shape) -> bool:
        """It trades a connective for others, none of which can lead back to it."""
        reached = [name for _, connective in shape.heads for name in unfolds[connective]]
        for name in reached:
            reached += unfolds.get(name, set()).difference(reached)
        return len(shape.heads) == 1 and shape.heads[0][1] not in reached and bool(_used_up(shape))

    level = [shape for shape in shapes if shape not in growing and not shape.reuse]
    level = [shape for shape in level if shape.computes or not _used_up(shape)]
    moves = [shape for shape in level if shape.computes or _crosses(shape)]
    detours = [s for s in growing if not is_definition(s)] + [shape for shape in level if shape not in moves]
    return Rations(frozenset(detours), frozenset(moves))


def _larger(shape: Shape) -> list[Pattern]:
    """The formulas that the rule adds, and that are smaller than none of those that it works on."""
    worlds = [name for name, sort in shape.case.sorts.items() if sort == "world"]
    sources = [shape.principals[number].pattern for number in shape.active] if shape.reuse else _used_up(shape)
    made = [made.pattern for made in shape.made if not isinstance(made.pattern, Call)]
    return [new for new in made if not any(is_smaller(new, old, worlds) for old in sources)]


def _items(shape: Shape) -> list[tuple[object, Pattern]]:
    """The formulas of the premises, each with its judgement and zone."""
    zones = [((p.judgement, place), whole) for p in shape.case.above for place, whole in enumerate(p.inputs)]
    return [(zone, part.pattern) for zone, whole in zones for part in flatten(whole) if isinstance(part, Item)]


def _used_up(shape: Shape) -> list[Pattern]:
    above = [pattern for _, pattern in _items(shape)]
    return [p.pattern for p in shape.principals if not p.kept and p.pattern not in above]


def _crosses(shape: Shape) -> bool:
    below = [((shape.judgement, principal.zone), principal.pattern) for principal in shape.principals]
    return any(p.judgement is not shape.judgement for p in shape.premises) or not set(_items(shape)) <= set(below)
