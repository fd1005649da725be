"""`dfs`: depth-first search with a rising bound, and what it takes for a failed search to be a refutation.

A built-in calculus needs one search. In a user's, the first takes every mark there ever was as its guide. If that
finds nothing, a second may rely only on what the file states, and a short third relies on nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count

from logics import limits
from logics.calculus import Calculus
from logics.errors import Span, StepError

from ..describe import goal_note
from ..effort import LimitReached, effort
from ..refutation import Claimed, Refutation, Refuted, exhausted, stated
from ..rules.tactic import on_goal
from ..state.goals import State, View
from ..tactic import Tactic
from .depth_first import DepthFirst, OutOfSteps
from .marks import Licences, contested_rules, hopeful_marks, stated_marks

_SECOND_STEPS = 100_000  # rule applications, for the statement
_SHORT_STEPS = 2_000  # for a goal further up, and at most for the search without marks


class GaveUp(Exception):
    """A search ended with neither a proof nor a refutation. The message goes on from its name."""


def dfs(reuses: int | None = None, span: Span | None = None) -> Tactic:
    """With no bound on reuses, the bound is doubled until there is a proof or the search is exhaustive."""

    def results(view: View) -> Iterator[State | Refutation]:
        try:
            yield from deepening(view, lambda: (2**power // 2 for power in count()) if reuses is None else [reuses])
            return
        except Refuted as refuted:
            yield refuted.refutation
            message = "dfs tried every way, and this goal has no proof"
            notes = [f"That is, {refuted.refutation.reason}."] * bool(refuted.refutation.assumed)
        except GaveUp as gave_up:
            message, notes = f"dfs {gave_up}", []
        effort().fail(view.state.size, lambda: StepError(message, span, [goal_note(view), *notes]))

    return on_goal(results, span)


def deepening(view: View, bounds: Callable[[], Iterable[int]]) -> Iterator[State]:
    """The proofs within the first bound that has any. If there are none, raises `Refuted` or `GaveUp`."""
    calculus, statement = view.state.calculus, stated(view)
    search = DepthFirst(calculus, hopeful_marks(calculus), limits.SEARCH_STEPS)
    try:
        yield from search.deepening(view.state, bounds())
    except OutOfSteps:
        raise LimitReached(f"the search reached its limit of {limits.SEARCH_STEPS:,} steps") from None
    if search.proofs:
        return
    _require_exhaustive(search)
    if calculus.file is None:
        raise Refuted(exhausted(calculus, statement))

    contested = contested_rules(calculus)
    if (search.has_looped and search.committed & contested) or search.marks != stated_marks(calculus):
        steps = _SECOND_STEPS if statement else _SHORT_STEPS
        search = DepthFirst(calculus, stated_marks(calculus), steps, contested)
        try:
            yield from search.deepening(view.state, bounds())
        except OutOfSteps:
            raise GaveUp(_unconfirmed(search)) from None
        if search.proofs:
            return
        _require_exhaustive(search)

    assumed = search.assumed()
    if assumed and statement:
        search = DepthFirst(calculus, Licences(), min(_SHORT_STEPS, 300 + 20 * search.steps), tries_cuts=True)
        with suppress(OutOfSteps):
            yield from search.deepening(view.state, count())
            assumed = assumed if search.corner() else []
        if search.proofs:
            return
    raise Refuted(exhausted(calculus, statement, [mark for mark in assumed if not _is_shown(calculus, mark)]))


def _is_shown(calculus: Calculus, mark: Claimed) -> bool:
    """By the audit. An inversion may use cut, whose own mark is never shown."""
    from ..transform.cuts.generic import is_shown_admissible, is_shown_invertible
    from ..transform.cuts.structure import structure_of

    if mark.word == "invertible":
        return is_shown_invertible(calculus, mark.subject)
    return mark.word == "admissible" and is_shown_admissible(structure_of(calculus), mark.subject)


def _require_exhaustive(search: DepthFirst) -> None:
    if corner := search.corner():
        raise GaveUp(corner)


def _unconfirmed(search: DepthFirst) -> str:
    if search.marks == hopeful_marks(search.calculus):
        return "found no proof, but could not rule out one that an invertible rule would have led it away from"
    return (
        "found no proof with the marks that the rule file inherits, and could not finish without them; a file that "
        "changes the rules must state again which are `invertible` and `admissible`"
    )
