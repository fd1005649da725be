"""Whether a net can reach a marking: best-first search with the state equation as its estimate.

The method is that of Blondin, Haase and Offtermatt, "Directed Reachability for Infinite-State Systems". Each solution
of the equation is also played as far as it goes, and only a stubborn set (Valmari) of transitions is tried.
Where fractions or borrowed tokens mislead it, a plain count of misplaced tokens may not, so that takes turns with it.
Invariant: if the target can be reached at all, it can from a marking in each queue.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import count

from .equation import StateEquation
from .net import Marking, Net, Run, Search, Trail, difference

_Steps = Iterable[tuple[float, Sequence[int]]]  # firings, each with an estimate of the distance after them


def reach(net: Net, start: Marking, target: Marking, tick: Callable[[], None]) -> Search:
    """From both ends, since a net that branches widely one way is often narrow the other."""
    size = -1
    while size != len(net.transitions):
        tick()
        size, backward = len(net.transitions), net.live_from(start).reversed().live_from(target)
        net = backward.reversed()
    searches = []
    for kind in (_ByEquation, _ByTokens):
        searches += [kind(net, start, target, tick).search(), _reversed(kind(backward, target, start, tick).search())]
    return (yield from first_to_end(searches))


def first_to_end(searches: Sequence[Search]) -> Search:
    """Each gets the same work."""
    spent = [0] * len(searches)
    while True:
        turn = spent.index(min(spent))
        try:
            work = next(searches[turn])
        except StopIteration as ended:
            run: Run | None = ended.value
            return run
        spent[turn] += work
        yield work


def _reversed(search: Search) -> Search:
    run = yield from search
    return run and run[::-1]


class _ByTokens:
    def __init__(self, net: Net, start: Marking, target: Marking, tick: Callable[[], None]) -> None:
        self.net, self.start, self.target, self.tick = net, start, target, tick
        self.work = 0

    def search(self) -> Search:
        queue: list[tuple[float, int, Trail, Sequence[int]]] = [(0, 0, Trail(self.start), ())]
        seen, order = set(), count()
        while queue:
            self.tick()
            _, _, parent, firings = heappop(queue)
            trail = Trail(marking := dict(parent.marking), parent, firings)
            for number in firings:
                self.net.transitions[number].fire(marking)
            if marking == self.target:
                return trail.run()
            self.work = 50 + 3 * len(marking)
            if (key := frozenset(marking.items())) not in seen:
                seen.add(key)
                for estimate, onward in () if self.is_lost(parent.marking, marking) else self.steps(trail):
                    heappush(queue, (estimate, -next(order), trail, onward))
            yield self.work
        return None

    def is_lost(self, before: Marking, marking: Marking) -> bool:
        """Whether a place that the target needs has just been emptied for good."""
        emptied = (before.keys() - marking.keys()) & self.target.keys()
        if emptied:
            self.work += 3 * len(self.net.transitions)
        return bool(emptied) and not emptied <= self.net.markable(marking)

    def choices(self, marking: Marking) -> Run:
        enabled, looked_at = self.net.stubborn(marking, self.target)
        self.work += 10 * looked_at + 20 * len(enabled)
        return enabled

    def steps(self, trail: Trail) -> _Steps:
        gaps = difference(self.target, trail.marking)
        distance = sum(map(abs, gaps.values()))
        for number in self.choices(trail.marking):
            changes = [(gaps.get(place, 0), tokens) for place, tokens in self.net.transitions[number].change.items()]
            yield distance + sum([abs(gap - tokens) - abs(gap) for gap, tokens in changes]), (number,)


class _ByEquation(_ByTokens):
    def search(self) -> Search:
        self.equation = StateEquation(self.net, self.start, self.target, self.tick)
        return (yield from super().search())

    def steps(self, trail: Trail) -> _Steps:
        equation = self.equation
        counts = equation.solve(Counter(run := trail.run()))
        self.work, equation.work = self.work + equation.work + len(run), 0
        if counts is None:
            return
        distance = sum(counts.values())
        if played := self.played(trail.marking, counts):
            yield distance - len(played), played
            if len(played) == distance:
                self.work = 0  # that is the target, so the turn is kept
                return
        for number in self.choices(trail.marking):
            # A firing outside the solution adds at least its reduced cost, and loses a tie.
            yield distance - 1 if number in counts else distance + round(equation.costs[number], 1) - 0.5, (number,)

    def played(self, marking: Marking, counts: dict[int, float]) -> Run:
        """As many of these firings as come to be enabled."""
        marking, run, transitions = dict(marking), [], self.net.transitions
        left = {number: int(times) for number, times in counts.items() if times >= 1}
        ready, waiting = sorted(left), dict[int, list[int]]()
        for number in ready:
            transition = transitions[number]
            if (place := transition.lacking(marking)) is not None:
                waiting.setdefault(place, []).append(number)
                continue
            transition.fire(marking)
            run.append(number)
            if not len(run) % 1024:
                self.tick()
            for place in transition.gives:
                ready += waiting.pop(place, ())
            left[number] -= 1
            if left[number]:
                ready.append(number)
        self.work += 10 * len(ready)
        return run
