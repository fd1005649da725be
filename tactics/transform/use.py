"""`use`: the derivation of an earlier theorem, taken again on an instance of its statement."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from logics.errors import Span, StepError, shortened
from logics.kernel.proof import Derivation
from logics.kernel.terms import Head, Lam, is_atom
from logics.kernel.types import FORMULA, WORLD
from logics.notation.sequents import show_sequent

from ..describe import goal_note
from ..effort import effort
from ..proof.divide import Misfit
from ..rules.arguments import Refused
from ..rules.flow import close_by
from ..rules.parameters import constants
from ..rules.tactic import on_goal
from ..state.goals import Graft, State, Step, View
from ..tactic import Tactic
from .instance import Specialised, instances
from .retrace import Pending, Renaming, Retracer


def use(name: str, statement: Derivation, admitted: bool, search: Tactic, span: Span | None = None) -> Tactic:
    """`statement` is the root of the theorem's derivation. An `admitted` one closes the goal but proves nothing.

    A rule that needs an atom does not survive putting a formula for it. Then, and only then, `search` takes over.
    """

    def results(view: View) -> Iterator[State]:
        matched = False
        for state in closings(name, statement, view, admitted, search):
            matched = True
            if state:
                yield state
                if not (view.goal.lazy or view.state.unknowns or state.calculus.has_outputs):
                    return  # any other match would close the goal to the same effect
        effort().fail(view.state.size, partial(_failure, name, statement, view, matched, span))

    return on_goal(results, span)


def schematic_names(statement: Derivation) -> list[Head]:
    """Those of a theorem for which anything may be put."""
    names = [head for head in constants(statement.premises[0].sequent.formulas()) if head.name not in ("nil", "::")]
    return [head for head in names if head not in statement.schema.constants or head.type == WORLD]


def closings(
    name: str, statement: Derivation, view: View, admitted: bool, search: Tactic, given: Renaming | None = None
) -> Iterator[State | None]:
    """For each way in which the goal is an instance: the goal closed, or None if the proof does not go through."""
    sequent = statement.premises[0].sequent
    if view.goal.judgement is sequent.judgement:
        for instance in instances(view, sequent, [] if given else schematic_names(statement), given):
            if given and len(instance.state.unifier.values) > len(view.state.unifier.values):
                continue  # the instance is settled, so an unknown in it must not be taken for another formula
            try:
                yield _admitted(name, view, instance) if admitted else _retraced(statement, instance, search)
            except (Misfit, Refused):
                yield None


def _admitted(name: str, view: View, instance: Specialised) -> State:
    """As if a proof had consumed just the formulas of the instance, and met no ⊤."""
    judgement, used = view.goal.judgement, set(instance.names.values())
    unused = tuple(entry for place in judgement.tracked for entry in view.zones[place] if entry.name not in used)
    outputs = (unused, *[()] * len(judgement.zones))[: len(judgement.zones) - judgement.inputs]
    return close_by(instance.state, Graft(name, outputs or None))


def _retraced(statement: Derivation, instance: Specialised, search: Tactic) -> State:
    retracer, state = Retracer(instance.state.calculus, instance.names), instance.state
    otherwise = (lambda view: _searched(search, view.state)) if _expands_an_atom(instance) else None
    try:
        result = retracer.run(state, Pending(statement, 0, instance.renaming), otherwise)
    except Misfit:  # an earlier step, such as a choice for the stoup, may have been right only for the atom
        if otherwise is None:
            raise
        return _searched(search, state)
    assert state.goals
    step = result.steps[goal := state.goals[0]]
    return (
        result._replace(steps=result.steps.set(goal, step._replace(is_quoted=True)))
        if isinstance(step, Step)
        else result
    )


def _expands_an_atom(instance: Specialised) -> bool:
    for head, value in instance.renaming.values.items():
        body = instance.state.unifier.resolve(value)
        while isinstance(body, Lam):
            body = body.body
        if head.result == FORMULA and not is_atom(body):
            return True
    return False


def _searched(search: Tactic, state: State) -> State:
    for result in search(state):
        return result
    raise Misfit


def _failure(name: str, statement: Derivation, view: View, matched: bool, span: Span | None) -> StepError:
    shown = show_sequent(statement.sequent, view.state.calculus.notation)
    cause = f"the proof of {name} does not go through here" if matched else f"the goal is not an instance of {name}"
    advice = "The goal must be the statement with formulas or terms put for its names."
    notes = [goal_note(view), f"{name}: {shortened(shown, 400)}"]
    return StepError(f"use does not apply: {cause}", span, [*notes, advice])
