"""The input zones of a premise, once the rule's variables are bound."""

from __future__ import annotations

from typing import Any

from ..shape import Premise, Shape
from ..state.goals import Entry, Zones


def premise_zones(
    shape: Shape, premise: Premise, binding: dict[str, Any], conclusion: Zones, principals: tuple[Entry, ...]
) -> Zones:
    zones = []
    for contexts, keys, anchor, is_set, _ in premise.zones:
        entries = contexts.build(binding)
        if keys:
            new = tuple([binding[key] for key in keys])
            if is_set:
                held = {entry.formula for entry in entries}
                entries += tuple({entry.formula: entry for entry in new if entry.formula not in held}.values())
            elif anchor is None or not entries:
                entries += new
            else:
                old = conclusion[shape.principals[anchor].zone]
                place = old.index(principals[anchor])
                if len(entries) != len(old) - 1 or shape.splits:
                    earlier = {entry.identity for entry in old[:place]}
                    place = sum([entry.identity in earlier for entry in entries])
                entries = entries[:place] + new + entries[place:]
        zones.append(entries)
    return tuple(zones)
