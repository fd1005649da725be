"""Outputs. When a branch closes, what it returns flows towards the root and into the premises that wait for it."""

from __future__ import annotations

from collections.abc import Sequence

from logics.kernel.patterns import Assignment, Binding, Contents, Context
from logics.kernel.step import premise_zones

from ..shape import Shape
from ..state.goals import Entry, Goal, Graft, State, Step, Zones
from .arguments import Refused


def premise_inputs(
    shape: Shape, number: int, binding: Binding, conclusion: Zones, principals: Sequence[Entry]
) -> Zones:
    return premise_zones(shape.case, number, binding, conclusion, principals, repeats=False)


def check_conditions(shape: Shape, goal: Goal, binding: Binding, earlier: Binding | None) -> None:
    """Test each proviso whose last variable has just got its value."""
    for alternatives, needs in shape.conditions:
        is_due = binding.keys() >= needs and not (earlier is not None and earlier.keys() >= needs)
        if is_due and not any(subset.holds(binding) for subset in alternatives):
            part, whole = alternatives[0]
            allowed = whole.build(binding)
            culprits = [item for item in part.build(binding) if item not in allowed]
            raise Refused("unequal" if isinstance(whole, Context) else "unused", culprits, goal, shape)


def close(state: State, goal: Goal) -> State:
    """Pass on the outputs of `goal`, whose rule has no premise. Raises `Refused` if they break a condition."""
    return _flow(state, goal, state.step(goal))


def close_by(state: State, graft: Graft) -> State:
    """Close the first goal at once, and pass on its outputs likewise."""
    assert state.goals
    goal, rest = state.goals
    state = state._replace(goals=rest, steps=state.steps.set(goal, graft), size=state.size + 1)
    if goal.parent is None or not graft.outputs:
        return state
    return _flow(state, goal.parent, _receive(state, goal.parent, goal.index, graft.outputs))


def _flow(state: State, goal: Goal, step: Step) -> State:
    steps = state.steps
    while not step.unclosed:
        outputs = tuple([part.build(step.binding) for part in step.shape.outputs])
        steps = steps.set(goal, Step(*step[:-1], outputs))
        if goal.parent is None:
            break
        index, goal = goal.index, goal.parent
        step = _receive(state, goal, index, outputs)
    else:
        steps = steps.set(goal, step)
    return State(state.goals, steps, *state[2:])


def _receive(state: State, goal: Goal, index: int, outputs: tuple[Contents, ...]) -> Step:
    step = state.step(goal)
    candidates = step.shape.twins if index == 0 else [step.shape]
    for shape in candidates:
        binding = dict(step.binding)
        try:
            _bind(shape, goal, index, outputs, binding)
            break
        except Refused:
            if shape is candidates[-1]:
                raise
    check_conditions(shape, goal, binding, step.binding)
    inputs, unclosed = step.inputs, step.unclosed & ~(1 << index)
    if None in inputs and not (unclosed & 1 and shape.twins[1:]):
        conclusion = state.inputs(goal) or ()
        inputs = tuple(
            premise_inputs(shape, number, binding, conclusion, step.principals)
            if zones is None and binding.keys() >= shape.waits[number]
            else zones
            for number, zones in enumerate(inputs)
        )
    return Step(shape, binding, step.principals, step.premises, inputs, unclosed)


def _bind(shape: Shape, goal: Goal, index: int, outputs: tuple[Contents, ...], binding: Assignment) -> None:
    for part, returned in zip(shape.premises[index].outputs, outputs, strict=True):
        if isinstance(part, Context) and part.name not in binding:
            binding[part.name] = returned
            continue
        expected = part.build(binding)
        if differing := set(expected).symmetric_difference(returned):
            culprits = [item for item in (*returned, *expected) if item in differing]
            raise Refused("unequal" if isinstance(part, Context) else "unused", culprits, goal, shape)
