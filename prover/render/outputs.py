"""What a closed branch consumed, and what it passes on."""

from __future__ import annotations

from collections.abc import Sequence

from logics.errors import shortened
from logics.rulefile.operations import is_word
from tactics.describe import zone_texts
from tactics.state.goals import Entry, Goal, State, Step

from ..view.sequents import word_text
from .lines import Line, Screen


def _listing(entries: Sequence[Entry], state: State, screen: Screen) -> str:
    return ", ".join([text for text, _ in zone_texts(entries, state, screen.style)]) or screen.text("·")


def _resources(state: State, goal: Goal) -> list[tuple[str, tuple[Entry, ...]]]:
    zones = zip(goal.judgement.zones, state.inputs(goal) or (), strict=False)
    return [(zone.name, entries) for zone, entries in zones if zone.tracked]


def returned_rows(state: State, goal: Goal, screen: Screen) -> list[tuple[str, str]]:
    """The title and text of each output of a closed goal."""
    calculus, rows, step = state.calculus, [], state.steps[goal]
    outputs = step.outputs if isinstance(step, Step) else None
    resources, marked = _resources(state, goal), calculus.traits["placeholders"]
    for zone, output in zip(goal.judgement.zones[goal.judgement.inputs :], outputs or (), strict=False):
        members = set(output)
        if zone.kind == "flag":
            text = "1" if output else "0"
        elif is_word(zone):
            text = word_text(output) or screen.text("·")
        elif any(name in marked for name, _ in resources):
            hole = screen.text("□")
            zones = [[_listing([e], state, screen) if e in members else hole for e in es] for _, es in resources]
            text = " ; ".join(", ".join(texts) or screen.text("·") for texts in zones)
        else:
            text = _listing([entry for _, entries in resources for entry in entries if entry in members], state, screen)
        rows.append((calculus.titles[zone.name], text))
    return rows


def closed_branch(before: State, state: State, screen: Screen) -> list[Line]:
    """An account of the largest branch that the step from `before` closed."""

    def is_closed(goal: Goal | None) -> bool:
        step = state.steps.get(goal) if goal else None
        return isinstance(step, Step) and step.outputs is not None

    if not state.calculus.has_outputs or before.goals is None:
        return []
    goal = before.goals[0]
    # A compound tactic may have closed a branch above the goal it began on.
    while not is_closed(goal) and isinstance(step := state.steps.get(goal), Step):
        goal = next((p for p in reversed(step.premises) if p in state.steps), step.premises[0])
    if not is_closed(goal):
        return []
    while goal.parent is not None and goal.parent is not state.root and is_closed(goal.parent):
        goal = goal.parent
    outputs = zip(goal.judgement.zones[goal.judgement.inputs :], state.step(goal).outputs or (), strict=False)
    returned = {item for zone, output in outputs if not is_word(zone) for item in output}
    consumed = [entry for _, entries in _resources(state, goal) for entry in entries if entry not in returned]
    rows = [("consumed", _listing(consumed, state, screen))]
    rows += [(f"returns {title}", text) for title, text in returned_rows(state, goal, screen)]
    heading = "The proof is closed."
    if goal.parent is not None and goal.parent is not state.root:
        step = state.step(goal.parent)
        heading = f"Premise {goal.index + 1} of {step.shape.label} is closed."
        if any(premise.zones is None for premise in step.premises[goal.index + 1 :]):
            heading += f" What it returns flows on to premise {goal.index + 2}."
    margin = max(len(title) for title, _ in rows)
    room = max(20, 3 * screen.width)
    details: list[Line] = [[("dim", f"  {title:{margin}}  "), ("", shortened(text, room))] for title, text in rows]
    return [[("success", screen.text(heading))], *details]
