"""The state equation of a net: how often each transition must fire, if tokens may be borrowed and counts be fractions.

It is solved by Lemke's dual simplex method, each time from the last basis.
Invariant: the rows are exact integer combinations of the equations, so "no solution" is never an error of rounding.
Only the costs are floats, and they only choose among solutions.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from heapq import heappop, heappush
from math import gcd
from random import Random

from .net import Marking, Net, difference


class _Row:
    """Σ terms[t] · count of t = total. No other row has the `basic` transition, whose term is positive."""

    __slots__ = ("basic", "terms", "total")

    def __init__(self) -> None:
        self.terms: dict[int, int] = {}
        self.total = 0
        self.basic: int | None = None

    def is_unmet(self) -> bool:
        return self.total < 0 or (self.total > 0 and self.basic is None)

    def scale(self, times: int, over: int = 1) -> None:
        self.terms = {number: term * times // over for number, term in self.terms.items()}
        self.total = self.total * times // over

    def eliminate(self, number: int, by: _Row) -> None:
        factor, pivot = self.terms[number], by.terms[number]
        if is_scaled := factor % pivot:
            self.scale(pivot)
        else:
            factor //= pivot
        terms = self.terms
        for other, term in by.terms.items():
            if left := terms.get(other, 0) - factor * term:
                terms[other] = left
            else:
                del terms[other]
        self.total -= factor * by.total
        if is_scaled and (common := gcd(self.total, *terms.values())) > 1:
            self.scale(1, common)


class StateEquation:
    def __init__(self, net: Net, start: Marking, target: Marking, tick: Callable[[], None]) -> None:
        self.rows, self.tick, random = defaultdict[int, _Row](_Row), tick, Random(0)
        # By transition, the rows that have it, and some that no longer do.
        self.columns = {number: set(transition.change) for number, transition in net.transitions.items()}
        for number, transition in net.transitions.items():
            for place, tokens in transition.change.items():
                self.rows[place].terms[number] = tokens
        for place, tokens in difference(target, start).items():
            self.rows[place].total = tokens
        # The reduced costs. A firing costs about 1: with ties, the method could cycle.
        self.costs = {number: 1 + random.random() / 1000 for number in net.transitions}
        self.fired: Mapping[int, int] = {}
        self.work = 0
        self.unmet: list[tuple[int, int]] = []  # a heap of rows by their lengths, since a short pivot is cheap
        self.changed(self.rows)

    def solve(self, fired: Mapping[int, int]) -> dict[int, float] | None:
        """The fewest further firings after those that are counted in `fired`, or None if none reach the target."""
        rows, moved = self.rows, set()
        for number, times in difference(fired, self.fired).items():
            for place in self.column(number):
                rows[place].total -= times * rows[place].terms[number]
                moved.add(place)
        self.fired = fired
        self.changed(moved)
        while self.unmet:
            length, place = self.unmet[0]
            if (row := rows[place]).is_unmet() and length == len(row.terms):
                self.tick()
                if row.total > 0:
                    row.scale(-1)
                ratios = [(self.costs[number] / -term, number) for number, term in row.terms.items() if term < 0]
                if not ratios:
                    return None
                self.pivot(place, min(ratios)[1])
            else:
                heappop(self.unmet)
        self.work += len(rows) // 2
        return {r.basic: r.total / r.terms[r.basic] for r in rows.values() if r.total and r.basic is not None}

    def column(self, number: int) -> set[int]:
        self.work += 2 * len(self.columns[number])
        found = self.columns[number] = {place for place in self.columns[number] if number in self.rows[place].terms}
        return found

    def changed(self, places: Iterable[int]) -> None:
        for place in places:
            if self.rows[place].is_unmet():
                heappush(self.unmet, (len(self.rows[place].terms), place))

    def pivot(self, place: int, entering: int) -> None:
        row, others = self.rows[place], self.column(entering) - {place}
        row.scale(-1)
        row.basic, ratio = entering, self.costs[entering] / row.terms[entering]
        for number, term in row.terms.items():
            self.costs[number] -= ratio * term
            self.columns[number] |= others
        for other in others:
            self.rows[other].eliminate(entering, row)
        self.work += (len(row.terms) + 10) * (len(others) + 2)
        self.changed(others)
