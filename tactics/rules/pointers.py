"""Polakow's pointers promise formulas to another premise, so that a leaf which leaves any other can fail at once.

They are read off the figures of the rules. They refuse only steps that are part of no finished proof, so the kernel
needs to know nothing of them.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from immutables import Map

from logics.calculus import Calculus, focus_zone
from logics.case import SequentPattern, flatten, variables
from logics.kernel.patterns import FLAG_UP, Call, Contents, Context, Filter, Item, Occurrence
from logics.rulefile.operations import ONE, is_word, suffix

from ..shape import Shape
from ..state.goals import Goal, State, Step, Zones
from .arguments import Refused

_MOST_REMEMBERED = 4096  # goals


class Pointer(NamedTuple):
    points_left: bool
    level: int | None = None  # a linear one has none

    def __str__(self) -> str:
        return ("◁" if self.points_left else "▷") + ("" if self.level is None else str(self.level))


Row = tuple[Occurrence | Pointer, ...]
_LINEAR = Pointer(points_left=True)


@dataclass(frozen=True)
class Pointed:
    level: int
    zones: tuple[Row, ...]
    tags: Map[Occurrence, int]  # the level at which an ordered formula was assumed

    def unpromised(self, place: int) -> list[Occurrence]:
        """The formulas of a zone that keep it from being lax."""
        row = self.zones[place]
        if _LINEAR in row:
            row = row[row.index(_LINEAR) + 1 :]
        ends = [(row[0], False), (row[-1], True)] if row else []
        levels = [end.level or 0 for end, left in ends if isinstance(end, Pointer) and end.points_left is left]
        highest = max(levels, default=-1)
        return [member for member in row if isinstance(member, Occurrence) and self.tags.get(member, 0) > highest]


def has_pointers(calculus: Calculus) -> bool:
    """With other rules than the built-in ones, they might refuse a step that a proof needs."""
    return bool(calculus.traits["pointers"]) and calculus.file is None


def require_lax(shape: Shape, state: State, goal: Goal) -> None:
    """What a rule returns without showing it to a premise must be promised, unless the rule is that of ⊤."""
    for place, name in shape.whole if FLAG_UP not in shape.outputs else ():
        is_returned = shape.judgement.zones[place].tracked and not shape.zones[place].runs[0][0].premises
        if is_returned and name in variables(*shape.outputs) and (stranded := pointed(state, goal).unpromised(place)):
            raise Refused("unpromised", stranded)


# A goal that had to wait has other inputs after each proof of the premise before it, so those are part of the key.
_remembered: dict[tuple[Goal, int], tuple[Zones, Pointed]] = {}


def pointed(state: State, goal: Goal) -> Pointed:
    """Of a goal that does not wait."""
    path = []
    while goal.parent is not None and (goal, id(state.inputs(goal))) not in _remembered:
        path.append(goal)
        goal = goal.parent
    own = _remembered[goal, id(state.inputs(goal))][1] if goal.parent else Pointed(0, goal.zones or (), Map())
    if len(_remembered) > _MOST_REMEMBERED:
        _remembered.clear()
    for above in reversed(path):
        inputs = state.inputs(above) or ()
        own, goal = _above(state.step(goal), own, above.index, inputs), above
        _remembered[above, id(inputs)] = inputs, own
    return own


def _above(step: Step, below: Pointed, index: int, inputs: Zones) -> Pointed:
    premises = step.shape.case.above
    premise, contexts = premises[index], _contexts(step, below)
    stretch = _stretch(premises[1]) if premises[1:] else None
    is_threaded = any(isinstance(part, Filter) for later in premises[1:] for part in later.inputs)
    level = below.level + bool(stretch and focus_zone(premise.judgement) is None)
    zones: list[Row] = []
    tags = below.tags
    for zone, whole, entries in zip(premise.judgement.zones, premise.inputs, inputs, strict=False):
        row: Row = entries
        if zone.kind == "multiset":
            sources = [contexts[name] for name in variables(whole) if name in contexts]
            if is_threaded and (not index or _has_slack(step)):  # the second case is the repair
                row = (*entries, _LINEAR)
            elif sources and _LINEAR in sources[0]:
                promised = set(sources[0][: sources[0].index(_LINEAR)])
                count = len(promised.intersection(entries))
                row = (*entries[:count], _LINEAR, *entries[count:])
        elif zone.kind == "list":
            row = ()
            for part in flatten(whole):
                if isinstance(part, Item):
                    row, tags = (*row, step.binding[part.key]), tags.set(step.binding[part.key], level)
                elif isinstance(part, Context):
                    row += contexts[part.name]
            if stretch and index:
                row = _received(step, stretch, contexts[stretch.name], below.level)
            elif stretch and whole == Context(stretch.name):
                row = _with_pointer(row, stretch.is_suffix, below.level)
        zones.append(row)
    return Pointed(level, tuple(zones), tags)


class _Stretch(NamedTuple):
    """The end of a list that the first premise leaves to the second."""

    name: str
    is_suffix: bool


def _stretch(premise: SequentPattern) -> _Stretch | None:
    calls = (part for part in premise.inputs if isinstance(part, Call))
    return next((_Stretch(variables(call)[0], call.function is suffix) for call in calls), None)


def _with_pointer(row: Row, points_left: bool, level: int) -> Row:
    return (*row, Pointer(True, level)) if points_left else (Pointer(False, level), *row)


def _contexts(step: Step, own: Pointed) -> dict[str, Row]:
    """The context variables of the conclusion, with their pointers."""
    conclusion, contexts = step.shape.case.conclusion, {}
    for zone, whole, row in zip(conclusion.judgement.zones, conclusion.inputs, own.zones, strict=False):
        names = [part.name for part in flatten(whole) if isinstance(part, Context)]
        cuts = [row.index(step.binding[part.key]) for part in flatten(whole) if isinstance(part, Item)]
        cuts = cuts if zone.kind == "list" else []
        for name, start, end in zip(names, [-1, *cuts], [*cuts, len(row)], strict=False):
            contexts[name] = row[start + 1 : end]
    return contexts


def _returned(step: Step, kind: str, words: bool = False) -> list[Contents]:
    """The first premise's outputs of one kind."""
    first = step.shape.case.above[0]
    outputs = zip(first.judgement.zones[first.judgement.inputs :], first.outputs, strict=True)
    return [part.build(step.binding) for zone, part in outputs if zone.kind == kind and is_word(zone) is words]


def _has_slack(step: Step) -> bool:
    return any(_returned(step, "flag"))


def _received(step: Step, stretch: _Stretch, row: Row, level: int) -> Row:
    """The second premise's list. It has a pointer back if a ⊤ of the first may take from it."""
    first, way = step.shape.case.above[0], -1 if stretch.is_suffix else 1
    lists = [part for zone, part in zip(first.judgement.zones, first.inputs, strict=False) if zone.kind == "list"]
    word = _returned(step, "output", words=True)[lists.index(Context(stretch.name))]
    unused = set(_returned(step, "output")[0])
    row = tuple(takewhile(lambda member: isinstance(member, Pointer) or member in unused, row[::way]))[::way]
    return _with_pointer(row, not stretch.is_suffix, level) if word[::way][:1] == (ONE,) else row
