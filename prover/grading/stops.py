"""Where a student's proof stopped, in a form that a worker can send back."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from logics.errors import ProverError, shortened
from tactics.describe import show_goal
from tactics.state.goals import View

from ..export import html, marked
from ..export.layout import lay_out
from ..export.markup import Html
from ..session.core import located
from ..session.workspace import OpenProof, Result, open_drawing
from .submissions import Submission

_MOST_GOALS = 8
_LONGEST_TEXT = 2000
_MOST_STEPS = 300  # of a derivation that is drawn
_PAGE = 110, 30  # characters across, and steps high


class Stop(NamedTuple):
    line: str  # of the script
    notes: tuple[str, ...]
    goals: tuple[str, ...]  # the first that are open
    other_goals: int
    tree: Html | None


def stop_of(error: ProverError, attempt: OpenProof | Result | None, submission: Submission) -> Stop:
    line, goals, others, tree = "", list[str](), 0, None
    if span := error.span:
        text = span.source.text
        line = text[text.rfind("\n", 0, span.start) + 1 :].partition("\n")[0].strip()
    if attempt and (state := attempt.state):
        with suppress(ProverError), located(None):  # a goal too deep to show costs no marks
            views = [View(state, goal, zones) for goal in state.open_goals() if (zones := state.zones(goal))]
            goals = [shortened(show_goal(view), _LONGEST_TEXT) for view in views[:_MOST_GOALS]]
            others = len(state.open_goals()) - len(goals)
            if 1 < len(state.steps) <= _MOST_STEPS:
                tree = html.body(lay_out(open_drawing(attempt.name, state, attempt.statement), marked.STYLE, *_PAGE))
    notes = [submission.worded(note) for note in error.notes if not goals or note != f"goal   {goals[0]}"]
    return Stop(shortened(line, _LONGEST_TEXT), tuple(notes), tuple(goals), others, tree)
