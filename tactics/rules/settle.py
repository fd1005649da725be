"""`keep` and `drop`: settle by hand where an undecided formula goes."""

from __future__ import annotations

from collections.abc import Iterator

from logics.errors import Span, StepError

from ..describe import goal_note, show_term
from ..effort import effort
from ..state.goals import State, View
from ..state.lazy import NoHome
from ..tactic import Tactic
from .arguments import Which
from .explain import nothing_named
from .tactic import on_goal


def settle(which: Which, is_kept: bool, span: Span | None = None) -> Tactic:
    def results(view: View) -> Iterator[State]:
        state, picked = view.state, which.pick(view)
        cause = f"formula {which.text} is not undecided" if picked else nothing_named(which, view)
        for entry in picked:
            if entry.slot is None:
                continue
            try:
                splits = state.splits.decide([(entry.slot, is_kept)])
                splits.verify()
            except NoHome as error:
                cause = f"that would leave {show_term(error.formula, state)} no branch to go to"
            else:
                yield state._replace(splits=splits)
        effort().fail(state.size, lambda: StepError(cause, span, [goal_note(view)]))

    return on_goal(results, span)
