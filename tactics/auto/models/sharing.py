"""How the search for a countermodel shares the time with the search for a proof.

The finder first has a glance, of a fixed and small amount of work, which settles most exercises. Its real turns come
when the proof search reports progress, so a quick proof never waits for them and a long one is not started again.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

from logics.kernel.terms import App, Term
from logics.models.congruence import parts
from logics.models.countermodel import FIRST_ORDER, MODAL, Countermodel
from logics.models.meaning import Member, has_quantifier

from ...effort import Effort, LimitReached, effort
from ...refutation import Refuted, members_of, shown_by, stated
from ...search.dfs import GaveUp
from ...state.goals import State, View

if TYPE_CHECKING:
    from .finder import Finder

_GLANCE = 1200  # steps of the finder
_SMALL, _LARGE = 150, 5000  # symbols in the goal
_BESIDE_ENGINE, _AFTER_ENGINE, _TO_ILLUSTRATE, _AT_LAST = 1 / 20, 1 / 5, 1 / 4, 3 / 4  # shares of the time left
_LONGEST_TURN, _LONGEST_SHRINKING = 2.0, 0.5  # seconds


class _Found(Exception):
    """It passes through an engine, which might take `Refuted` to be about a goal of its own."""

    def __init__(self, countermodel: Countermodel) -> None:
        self.countermodel = countermodel


class ModelSearch:
    def __init__(self, view: View) -> None:
        self.view, self.deadline = view, effort().deadline
        self.owed = 0.0  # seconds, for the next turn

    @cached_property
    def sequent(self) -> Sequence[Member]:
        """Empty unless the goal is one for the finder. Without quantifiers, the engines decide it."""
        view, logic = self.view, self.view.state.calculus.settings.get("search")
        sequent = members_of(view) if logic in FIRST_ORDER + MODAL else []
        if logic == "modal" and not stated(view):  # only while all is at one world can the labels be left off
            labelled = [(m.formula.args[1], m.on_left) for m in sequent if isinstance(m.formula, App)]
            sequent = [] if view.zones[0] else [Member(*member) for member in labelled]
        return sequent if has_quantifier(member.formula for member in sequent) else []

    @cached_property
    def finder(self) -> Finder:
        from .finder import Finder

        return Finder(self.view.state.calculus, self.sequent)

    def share(self, fraction: float, most: float = _LONGEST_TURN) -> float:
        return min((self.deadline - time.monotonic()) * fraction, most)

    def turn(self, seconds: float, steps: float = inf) -> None:
        if seconds > 0 and (found := self.finder.run(min(time.monotonic() + seconds, self.deadline), steps)):
            raise _Found(found)

    def engine_gave_up(self) -> None:
        self.owed = self.share(_AFTER_ENGINE)

    def beside(self, proofs: Iterator[State]) -> Iterator[State]:
        """The same proofs. A refutation has a small countermodel, if one can be found."""
        try:
            first = self.first(proofs) if self.sequent else next(proofs, None)
        except _Found as found:
            raise Refuted(shown_by(found.countermodel, self.view)) from None
        except Refuted as refuted:
            if not (large := refuted.refutation.countermodel):
                raise
            from .shrinking import shrunk

            deadline = time.monotonic() + self.share(_TO_ILLUSTRATE, _LONGEST_SHRINKING)
            small = shrunk(self.view.state.calculus, large, _size(large.sequent), deadline)
            raise (refuted if small is large else Refuted(shown_by(small, self.view))) from None
        if first:
            yield first
            yield from proofs

    def first(self, proofs: Iterator[State]) -> State | None:
        spent, size = effort(), _size(self.sequent)
        report = spent.progress

        def interlude(reported: Effort) -> None:
            if report:
                report(reported)
            seconds, self.owed = self.owed, 0
            self.turn(seconds)

        if size <= _SMALL:
            self.turn(self.share(1 / 2), _GLANCE)
        self.owed = self.share(_BESIDE_ENGINE if size < _LARGE else _BESIDE_ENGINE / 2)
        spent.progress = interlude
        try:
            return next(proofs, None)
        except Refuted as refuted:
            if not refuted.refutation.countermodel:
                self.turn(self.share(_TO_ILLUSTRATE, _LONGEST_SHRINKING))
            raise
        except (GaveUp, LimitReached, RecursionError):
            self.turn(self.share(_AT_LAST))
            raise
        finally:
            spent.progress = report


def _size(sequent: Sequence[Member]) -> int:
    """Counted only until it is clear that the sequent is large."""
    pending: list[Term] = [member.formula for member in sequent]
    seen: set[int] = set()
    while pending and len(seen) < 2 * _LARGE:
        if id(term := pending.pop()) not in seen:
            seen.add(id(term))
            pending += parts(term)
    return len(seen)
