"""Petri nets. Places and transitions are numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Iterable, Mapping, Sequence
from typing import NamedTuple

Marking = dict[int, int]  # the tokens on each place that has any
Run = list[int]
Search = Generator[int, None, Run | None]  # yields the work of each step; None says that there is no run


class Trail(NamedTuple):
    """A marking, and how a search came to it."""

    marking: Marking
    parent: Trail | None = None
    last: Sequence[int] = ()  # the firings since the parent

    def run(self) -> Run:
        parts, trail = [], self
        while trail.parent:
            parts.append(trail.last)
            trail = trail.parent
        return [number for part in parts[::-1] for number in part]


class Transition:
    __slots__ = ("change", "gives", "takes")

    def __init__(self, takes: Marking, gives: Marking) -> None:
        self.takes, self.gives, self.change = takes, gives, difference(gives, takes)

    def is_enabled(self, marking: Marking) -> bool:
        return self.lacking(marking) is None

    def lacking(self, marking: Marking) -> int | None:
        """A place with too few tokens."""
        for place, tokens in self.takes.items():
            if marking.get(place, 0) < tokens:
                return place
        return None

    def fire(self, marking: Marking) -> None:
        for place, tokens in self.change.items():
            if left := marking.get(place, 0) + tokens:
                marking[place] = left
            else:
                del marking[place]


class Net:
    def __init__(self, transitions: Mapping[int, Transition]) -> None:
        self.transitions = transitions
        self.inputs = {number: len(transition.takes) for number, transition in transitions.items()}
        self.generated = [place for t in transitions.values() if not t.takes for place in t.gives]
        # By place: the transitions that need a token there, that leave more there, and that leave fewer.
        self.needing, self.raising, self.lowering = (defaultdict[int, list[int]](list) for _ in range(3))
        for number, transition in transitions.items():
            for place in transition.takes:
                self.needing[place].append(number)
            for place, tokens in transition.change.items():
                (self.raising if tokens > 0 else self.lowering)[place].append(number)

    def reversed(self) -> Net:
        return Net({number: Transition(t.gives, t.takes) for number, t in self.transitions.items()})

    def stubborn(self, marking: Marking, target: Marking) -> tuple[Run, int]:
        """Enabled transitions, one of which begins a shortest run to the target, if there is any run (Valmari).

        With them, how many were looked at.
        """
        gaps = difference(target, marking).items()
        fewest = min([(self.raising if gap > 0 else self.lowering)[place] for place, gap in gaps], key=len)
        members = list(fewest)
        enabled, seen, fed, drained = [], set(), set[int](), set()
        for number in members:
            if number in seen:
                continue
            seen.add(number)
            transition = self.transitions[number]
            lacking = [place for place, tokens in transition.takes.items() if marking.get(place, 0) < tokens]
            if not lacking:
                enabled.append(number)
                for place, tokens in transition.change.items():
                    if tokens < 0 and place not in drained:
                        drained.add(place)
                        members += self.needing[place]
            elif fed.isdisjoint(lacking):
                fed.add(place := min(lacking, key=lambda place: len(self.raising[place])))
                members += self.raising[place]
        return enabled, len(seen)

    def markable(self, marked: Iterable[int]) -> set[int]:
        """The places that could get a token if none were ever used up."""
        missing, places, seen = dict(self.inputs), [*marked, *self.generated], set()
        for place in places:
            if place not in seen:
                seen.add(place)
                for number in self.needing[place]:
                    missing[number] -= 1
                    if not missing[number]:
                        places += self.transitions[number].gives
        return seen

    def live_from(self, marked: Iterable[int]) -> Net:
        """Without the transitions that do nothing, or need a place that is not markable."""
        places = self.markable(marked)
        return Net({number: t for number, t in self.transitions.items() if t.change and places.issuperset(t.takes)})


def difference(one: Mapping[int, int], other: Mapping[int, int]) -> dict[int, int]:
    """Without its zeros."""
    found = {key: count for key, mine in one.items() if (count := mine - other.get(key, 0))}
    return found | {key: -count for key, count in other.items() if key not in one}
