"""A word of warning for the step that loses the proof: the goals had one before it, and one of them has none now."""

from __future__ import annotations

import time
from contextlib import suppress
from itertools import islice

from tactics.effort import Effort, LimitReached, spending
from tactics.state.goals import State, Step, linked, unlinked, view_of
from tactics.tacticals import on_all

_SECONDS = 0.04  # for all the goals together: too short to notice
_SECONDS_TO_BLAME = 0.2  # spent only once a goal is known to be unprovable
_MOST_FORMULAS = 40
_MOST_GOALS = 6


def dead_end(before: State, state: State) -> str | None:
    from tactics.auto.tactic import why_unprovable

    deadline = time.monotonic() + _SECONDS
    old = set(islice(unlinked(before.goals), 2 * _MOST_GOALS))
    is_entangled = (
        state.splits is not before.splits or state.unifier is not before.unifier or state.calculus.has_outputs
    )
    for number, goal in enumerate(islice(unlinked(state.goals), _MOST_GOALS), 1):
        view = view_of(state.with_goals((goal, None))) if is_entangled or goal not in old else None
        is_small = view and len(view.entries()) <= _MOST_FORMULAS
        if view and is_small and (reason := why_unprovable(view, deadline - time.monotonic())):
            if not _had_a_proof(before):
                return None
            advice = "There was a proof before this step. `undo` takes it back, and `back` tries its next alternative."
            return "\n".join([f"Warning: goal {number} is unprovable: {reason}", *_where(before, state), advice])
    return None


def _had_a_proof(state: State) -> bool:
    from tactics.auto.tactic import auto

    nearest = state.with_goals(linked(islice(unlinked(state.goals), _MOST_GOALS)))
    with suppress(LimitReached), spending(Effort(time.monotonic() + _SECONDS_TO_BLAME)):
        return next(on_all(auto())(nearest), None) is not None
    return False


def _where(before: State, state: State) -> list[str]:
    """A cut goes to the left end of the ordered zone unless it is told otherwise."""
    from tactics.rules.explain import placing

    step = state.steps.get(before.goals[0]) if before.goals else None
    return [advice] if isinstance(step, Step) and (advice := placing(step.shape, None)) else []
