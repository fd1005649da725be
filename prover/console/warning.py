"""A word of warning when a step has left a goal that is known to be unprovable."""

from __future__ import annotations

import time
from itertools import islice

from tactics.state.goals import State, Step, unlinked, view_of

_SECONDS = 0.04  # for all the goals together: too short to notice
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
        if (
            view
            and len(view.entries()) <= _MOST_FORMULAS
            and (reason := why_unprovable(view, deadline - time.monotonic()))
        ):
            first, *details = reason.split("\n")
            return "\n".join(
                [
                    f"Warning: goal {number} is unprovable: {first}",
                    *details,
                    *_where(before, state),
                    "`undo` takes the step back, and `back` tries its next alternative. "
                    "If you think that the statement itself has no proof, type `unprovable`.",
                ]
            )
    return None


def _where(before: State, state: State) -> list[str]:
    """A cut goes to the left end of the ordered zone unless it is told otherwise."""
    from tactics.rules.explain import placing

    step = state.steps.get(before.goals[0]) if before.goals else None
    return [advice] if isinstance(step, Step) and (advice := placing(step.shape, None)) else []
