"""The search for a finite countermodel: one size after another, the smallest first."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from math import inf

from logics.calculus import Calculus
from logics.models.countermodel import MODAL, Countermodel, NotRefuted, semantics
from logics.models.meaning import Member
from logics.models.structure import signature

from .grounding import Grounding
from .sat import Solve, solver

_MOST_WORLDS, _MOST_ELEMENTS = 6, 12
_MOST_STEPS = 600_000  # of one grounding, which bounds its memory
_MOST_TRIMS = 100


class _OutOfTime(Exception):
    pass


class _TooLarge(Exception):
    pass


class Finder:
    """It goes on from the size at which it last stopped. It never shows that there is no model."""

    def __init__(self, calculus: Calculus, sequent: Sequence[Member], most_worlds: int = _MOST_WORLDS) -> None:
        self.calculus, self.sequent = calculus, sequent
        self.symbols = signature(member.formula for member in sequent)
        intuitionistic, frames = semantics(calculus)
        has_worlds = calculus.settings["search"] in MODAL or (intuitionistic and frames != "point")
        worlds = range(1, (most_worlds if has_worlds else 1) + 1)
        elements = range(1, (_MOST_ELEMENTS if self.symbols and self.symbols.sorts else 1) + 1)
        self.sizes = sorted(product(worlds, elements), key=lambda size: size[0] * size[1]) if self.symbols else []
        self.deadline, self.allowed, self.steps, self.ceiling = inf, inf, 0, inf

    def tick(self) -> None:
        self.steps += 1
        if self.steps & 15 == 0:
            if self.steps > self.allowed or time.monotonic() > self.deadline:
                raise _OutOfTime
            if self.steps > self.ceiling:
                raise _TooLarge

    def run(self, deadline: float, steps: float = inf) -> Countermodel | None:
        self.deadline, self.allowed = deadline, self.steps + steps
        with suppress(_OutOfTime):
            while self.sizes and time.monotonic() < deadline:
                worlds, elements = self.sizes[0]
                try:
                    if found := self.of_size(worlds, elements):
                        return found
                    del self.sizes[0]
                except (_TooLarge, RecursionError):
                    self.sizes = [size for size in self.sizes if size[0] < worlds or size[1] < elements]
        return None

    def of_size(self, worlds: int, elements: int) -> Countermodel | None:
        assert self.symbols
        self.ceiling = self.steps + _MOST_STEPS
        grounding = Grounding(self.symbols, semantics(self.calculus), worlds, elements, self.tick)
        for formula, on_left, _ in self.sequent:
            grounding.require(grounding.has(formula, on_left, (), 0))
        self.ceiling = inf
        with solver(grounding.clauses, grounding.variables, self.check) as solve:
            if (true := solve(())) is None:
                return None
            # A model is in hand, and is worth finishing: half of the time to trim it, and the rest to judge it.
            self.allowed, deadline = inf, self.deadline
            self.deadline = (time.monotonic() + deadline) / 2
            true = _trimmed(true, grounding.dispensable(), solve)
            self.deadline = deadline
        with suppress(NotRefuted):
            return Countermodel(self.calculus, self.sequent, grounding.structure(true), self.tick)
        return None

    def check(self) -> None:
        if time.monotonic() > self.deadline:
            raise _OutOfTime


def _trimmed(true: set[int], dispensable: list[int], solve: Solve) -> set[int]:
    """Each variable in turn is made false, if it can be with those that were before it."""
    assumed: list[int] = []
    trials = 0
    with suppress(_OutOfTime):
        for variable in dispensable:
            if variable in true and trials < _MOST_TRIMS:
                trials += 1
                true = solve([*assumed, -variable]) or true
            assumed += [-variable] * (variable not in true)
    return true
