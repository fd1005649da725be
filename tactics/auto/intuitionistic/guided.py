"""`auto` in `g4ip`. Every rule there makes its goal simpler, so it is enough to take steps that lose no proof."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from ...effort import effort
from ...rules.apply import applications
from ...rules.arguments import Request
from ...rules.matching import matches
from ...shape import all_shapes
from ...state.goals import State, View, unlinked, view_of
from ..goals import formulas_of
from .engine import intuitionistic_model, saturated


def guided(view: View) -> Iterator[State]:
    if next(saturated(view), None) is None:
        return
    state, request = view.state, Request(searching=True)
    others = state.goals and state.goals[1]
    usable = [shape for shape in all_shapes(state.calculus) if shape.rule and not shape.rule.admissible]
    usable.sort(key=lambda shape: (len(shape.premises), not (shape.rule and shape.rule.invertible)))
    while state.goals is not others and (goal := view_of(state)):
        effort().check_time()
        found = chain.from_iterable(matches([shape], goal, request) for shape in usable)
        steps = ((match.shape, result) for match in found for result in applications(match, goal, request))
        state = next(
            result
            for shape, result in steps
            if (shape.rule and shape.rule.invertible) or _are_provable(result, len(shape.premises))
        )
    yield state


def _are_provable(state: State, count: int) -> bool:
    views = [View(state, goal, state.zones(goal) or ()) for goal in islice(unlinked(state.goals), count)]
    return not any(intuitionistic_model(left, right[0]) for left, right in map(formulas_of, views))
