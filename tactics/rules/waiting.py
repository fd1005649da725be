"""Why there is no goal to work on: none is left, or the first one waits for an output."""

from __future__ import annotations

from collections.abc import Sequence

from logics.errors import Span, StepError, listed

from ..state.goals import Goal, State


def no_goal(state: State, span: Span | None) -> StepError:
    if state.goals is None:
        return StepError("there is no goal left", span, ["Type qed to finish the proof."])
    awaited = awaited_goal(state.goals[0], state.open_goals())
    advice = f"Type `goal {awaited}` to go to that branch." if awaited else "Close that branch first."
    return StepError(f"this goal {waits_for(state, state.goals[0])}", span, [advice])


def waits_for(state: State, goal: Goal) -> str:
    assert goal.parent
    step = state.step(goal.parent)
    earlier = [str(index + 1) for index in range(goal.index) if step.unclosed >> index & 1]
    return f"is waiting for the output of premise {listed(earlier)} of {step.shape.label}"


def awaited_goal(goal: Goal, goals: Sequence[Goal]) -> int | None:
    """The number of the last open goal in the premises that `goal` waits for."""

    def is_awaited(other: Goal) -> bool:
        while other.parent is not None and other.parent is not goal.parent:
            other = other.parent
        return other.parent is goal.parent and other.index < goal.index

    return max((number for number, other in enumerate(goals, 1) if is_awaited(other)), default=None)
