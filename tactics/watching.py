"""Tacticals that watch a tactic run: its time, and what it tries."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass

from logics.errors import Span, StepError, counted, shortened

from .describe import show_goal
from .effort import LimitReached, effort, until
from .refutation import Refutation
from .state.goals import State, unlinked, view_of
from .tactic import Call, Moves, Rest, Tactic, calls_in, from_function

_MOST_LINES = 200
_DEEPEST = 20


def timeout(seconds: float, tactic: Tactic, span: Span | None = None) -> Tactic:
    """The results that are found within that time. Time spent on what follows is not counted."""

    def results(state: State) -> Iterator[State | Refutation]:
        spent, outcomes, left = effort(), tactic.outcomes(state), seconds
        while True:
            outer, began = spent.deadline, time.monotonic()
            try:
                with until(began + left):
                    outcome = next(outcomes, None)
            except LimitReached:
                if not began + left < time.monotonic() < outer:
                    raise
                spent.fail(float("inf"), lambda: StepError(f"the tactic was stopped after {seconds:g} seconds", span))
                return
            if outcome is None:
                return
            left -= time.monotonic() - began
            yield outcome

    return from_function(results)


@dataclass
class _Attempt:
    depth: int
    text: str
    state: State
    goals: int | None = None  # that its result left
    is_undone: bool = False


class Trace:
    """What was tried, in order. A line for each call, and one more each time that backtracking comes back into it."""

    def __init__(self) -> None:
        self.attempts: list[_Attempt] = []
        self.more = 0

    def noted(self, attempt: _Attempt) -> _Attempt:
        self.more += len(self.attempts) == _MOST_LINES
        self.attempts += [attempt] * (not self.more)
        return attempt

    def watch(self, text: str, tactic: Tactic) -> Tactic:
        def moves(state: State, rest: Rest) -> Moves:
            depth = next((call.depth + 1 for call in calls_in(rest) if call.span is None), 0)
            last = self.noted(_Attempt(depth, text, state))

            def ended(result: State) -> list[State]:
                nonlocal last
                if last.goals is not None:
                    last.is_undone, last = True, self.noted(_Attempt(depth, f"{text} again", state))
                last.goals = sum(1 for _ in unlinked(result.goals, state.goals and state.goals[1]))
                return [result]

            yield state, (tactic, (Call(None, depth), (from_function(ended), rest)))
            last.is_undone = True

        return Tactic(moves)

    def lines(self) -> list[str]:
        lines = []
        for attempt in self.attempts:
            view, goals = view_of(attempt.state), attempt.goals
            outcome = (
                "✗"
                if goals is None
                else "✓" + f" {counted(goals, 'goal')}" * bool(goals) + ", undone" * attempt.is_undone
            )
            on = f"   on {shortened(show_goal(view), 60)}" if view else ""
            lines.append(f"{'  ' * min(attempt.depth, _DEEPEST)}{attempt.text} {outcome}{on}")
        return lines + [f"… and {counted(self.more, 'more call')}"] * bool(self.more)
