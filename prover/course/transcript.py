"""A worked example, set tightly enough for a page: each command, and beside it what came of it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tactics.describe import show_goal
from tactics.state.goals import State, View

from ..render.lines import Line, Screen, line_width, text_of, wrapped
from ..render.outputs import closed_branch
from ..session.core import Message
from ..session.session import Session
from ..syntax.lines import Piece

_GAP = 3
_WIDEST_MARGIN = 28  # a longer command does not push the others' results to the right
_AND = ("dim", "   and   ")


class Turn(NamedTuple):
    command: str
    messages: list[Message]
    state: State | None  # of the proof, if the command changed it
    before: State | None  # what a tactic began with


def take_turn(session: Session, piece: Piece) -> Turn:
    messages: list[Message] = []
    old, listen, session.listen = session.workspace.proof, session.listen, messages.append
    try:
        session.execute(piece)
    finally:
        session.listen = listen
    new = session.workspace.proof
    if new is None or (old and old.state is new.state):
        return Turn(piece.span.text, messages, None, None)
    return Turn(piece.span.text, messages, new.state, new.attempt.before if new.attempt else None)


def _goals(state: State, screen: Screen) -> list[Line]:
    goals: list[Line] = []
    for goal in state.open_goals():
        zones = state.zones(goal)
        text = "a goal that waits" if zones is None else show_goal(View(state, goal, zones), screen.style)
        goals.append([("dim" if zones is None else "", screen.text(text))])
    return goals or [[("dim", "no goal is left")]]


def _returned(turn: Turn, screen: Screen) -> list[Line]:
    """The outputs of the branch that was closed. They follow its heading and what it consumed."""
    rows = closed_branch(turn.before, turn.state, screen)[2:] if turn.before and turn.state else []
    outputs = [f"{title.split(maxsplit=1)[1].strip()}: {text}" for (_, title), (_, text) in rows]
    return [[("success", f"returns {', '.join(outputs)}")]] if outputs else []


def _results(turn: Turn, screen: Screen, room: int) -> list[Line]:
    """Goals share a row if they can."""
    goals = _goals(turn.state, screen) if turn.state else []
    together = [piece for goal in goals for piece in (_AND, *goal)][1:]
    if goals and line_width(together) > room:
        return [*_returned(turn, screen), goals[0], *[[("dim", "and "), *goal] for goal in goals[1:]]]
    return [*_returned(turn, screen), *[together] * bool(goals)]


def _drawn(turn: Turn, margin: int, screen: Screen) -> list[Line]:
    first, *others = screen.text(turn.command).split("\n")
    lines: list[Line] = [[("dim", "> "), ("name", first)], *[[("name", f"  {line}")] for line in others]]
    said, results = (
        [line for message in turn.messages for line in message.lines],
        _results(turn, screen, screen.width - margin),
    )
    if len(said) == 1:
        said, results = [], [*said, *results]
    column = max(margin, line_width(lines[-1]) + _GAP)
    if results and not said and column + line_width(results[0]) <= screen.width:
        lines[-1] += [("", " " * (column - line_width(lines[-1]))), *results.pop(0)]
    lines += said
    for row in results:
        spare = screen.width - line_width(row)
        lines += [[("", " " * min(margin, spare)), *row]] if spare >= 0 else wrapped(text_of([row]), screen)
    return lines


def transcript(turns: Sequence[Turn], screen: Screen) -> list[Line]:
    ends = [len(f"> {screen.text(turn.command)}") + _GAP for turn in turns]
    margin = max([end for end in ends if end <= _WIDEST_MARGIN], default=_GAP)
    return [[], *[line for turn in turns for line in _drawn(turn, margin, screen)]]
