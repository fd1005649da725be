"""Which rules of a calculus are cuts, identities and structural rules. Their shapes tell, never their names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from logics.calculus import Calculus
from logics.case import flatten, variables
from logics.kernel.patterns import Compound, Context, Item, Part, Pattern, Variable
from logics.kernel.schema import Judgement, Zone

from ...shape import Shape, all_shapes

WEAKENING, CONTRACTION, EXCHANGE = "weakening", "contraction", "exchange"


class Cut(NamedTuple):
    """For each of its two premises, the zone that holds the cut formula, and the form that it has there."""

    shape: Shape
    zones: tuple[int, ...]
    patterns: tuple[Pattern, ...]

    def zone(self, premise: int) -> Zone:
        return self.shape.premises[premise].judgement.zones[self.zones[premise]]


class Structure:
    """A zone is `absorbing` if every rule lets more formulas pass, so that weakening it needs no step."""

    def __init__(self, calculus: Calculus) -> None:
        self.calculus, self.shapes = calculus, () if calculus.has_outputs else all_shapes(calculus)
        self.cuts = {shape: cut for shape in self.shapes if (cut := _as_cut(shape))}
        self.structural = {shape: found for shape in self.shapes if (found := _as_structural(shape))}
        self.logical = [shape for shape in self.shapes if shape not in self.structural and shape not in self.cuts]
        self.identities = [shape for shape in self.logical if _is_identity(shape)]
        zones = {zone for judgement in calculus.judgements for zone in judgement.zones if zone.kind != "formula"}
        rules = [*self.logical, *self.cuts]
        self.absorbing = {zone for zone in zones if rules and all(_lets_pass(shape, zone) for shape in rules)}
        consumed = {s.judgement.zones[p.zone] for s in rules for p in s.principals if not p.kept}
        # In such a list the leading atoms may stand in any order, unless a cut follows.
        self.sorting = {
            zone for zone in zones if self.cuts and all(_skips_atoms(shape, zone) for shape in self.logical)
        }
        self.as_sets = {zone for zone in zones if zone.kind == "set" or zone in self.absorbing - consumed}

    def rules(self, kind: str, judgement: Judgement, zone: int) -> list[Shape]:
        return [s for s, found in self.structural.items() if found == (kind, zone) and s.judgement is judgement]

    def sorts_atoms(self, shape: Shape) -> bool:
        kind, zone = self.structural.get(shape, ("", 0))
        return kind == EXCHANGE and shape.judgement.zones[zone] in self.sorting

    def is_ordered(self, zone: Zone) -> bool:
        return zone.kind == "list" and zone not in self.absorbing

    def introducing(self) -> Iterator[tuple[Shape, int, Compound]]:
        """Each logical rule with the zone and the form of a formula that it takes apart."""
        for shape in self.logical:
            for principal in (shape.principals[number] for number in shape.active):
                if isinstance(principal.pattern, Compound) and isinstance(unlabelled(principal.pattern), Compound):
                    yield shape, principal.zone, principal.pattern


@lru_cache(maxsize=64)
def structure_of(calculus: Calculus) -> Structure:
    return Structure(calculus)


def unlabelled(pattern: Pattern) -> Pattern:
    return pattern.args[1] if isinstance(pattern, Compound) and pattern.connective.form == "label" else pattern


def _as_cut(shape: Shape) -> Cut | None:
    if len(shape.premises) != 2 or shape.active or not shape.needs_formula:
        return None
    made, found = [made.pattern for made in shape.made], []
    for premise in shape.case.above:
        items = [(zone, part) for zone, whole in enumerate(premise.inputs) for part in flatten(whole)]
        new = [(zone, part.pattern) for zone, part in items if isinstance(part, Item) and part.pattern in made]
        if len(new) != 1 or not set(variables(new[0][1])) <= set(shape.case.given):
            return None
        found.append(new[0])
    if found[0][0] != found[1][0] and found[0][1] != found[1][1]:  # an elimination, such as that of !
        return None
    return Cut(shape, (found[0][0], found[1][0]), (found[0][1], found[1][1]))


def _as_structural(shape: Shape) -> tuple[str, int] | None:
    case = shape.case
    if len(case.above) != 1 or case.above[0].judgement is not shape.judgement or case.given or case.provisos:
        return None
    pairs = zip(map(flatten, case.conclusion.inputs), map(flatten, case.above[0].inputs), strict=True)
    changed = [(zone, below, above) for zone, (below, above) in enumerate(pairs) if below != above]
    if len(changed) != 1 or not shape.active or not variables(shape.principals[shape.active[0]].pattern):
        return None
    zone, below, above = changed[0]
    is_list = case.kinds[zone] == "list"

    def is_above(parts: Sequence[Part]) -> bool:
        return tuple(parts) == above if is_list else Counter(parts) == Counter(above)

    items = [place for place, part in enumerate(below) if isinstance(part, Item)]
    for place in items if len(items) == 1 else ():
        if is_above(below[:place] + below[place + 1 :]):
            return WEAKENING, zone
        if is_above(below[: place + 1] + below[place:]):
            return CONTRACTION, zone
    for one, other in pairwise(items):
        if other == one + 1 and is_above((*below[:one], below[other], below[one], *below[other + 1 :])):
            return EXCHANGE, zone
    return None


def _is_identity(shape: Shape) -> bool:
    patterns = [principal.pattern for principal in shape.principals]
    is_pair = len(patterns) == 2 and patterns[0] == patterns[1] and not shape.premises
    return is_pair and isinstance(unlabelled(patterns[0]), Variable)


def _skips_atoms(shape: Shape, zone: Zone) -> bool:
    if zone.kind != "list" or zone not in shape.judgement.zones:
        return zone.kind == "list"
    layout = shape.zones[shape.judgement.zones.index(zone)]
    if not any(layout.runs):  # as for `|- t = t`, where the list has no atom to put in order
        return all(isinstance(shape.principals[number].pattern, Compound) for number in layout.principals)
    return len(layout.runs[0]) == 1 and layout.runs[0][0].atoms


def _lets_pass(shape: Shape, zone: Zone) -> bool:
    if zone not in shape.judgement.zones:
        return all(zone not in premise.judgement.zones for premise in shape.premises)
    layout = shape.zones[shape.judgement.zones.index(zone)]
    free = [Context(place.name) for place in layout.runs[0] if place.takes_any]
    elsewhere = [
        name
        for premise in shape.case.above
        for own, whole in zip(premise.judgement.zones, premise.inputs, strict=True)
        for part in flatten(whole)
        for name in variables(part)
        if own != zone or part not in free
    ]
    return len(layout.runs) == 1 and bool(free) and not any(context.name in elsewhere for context in free)
