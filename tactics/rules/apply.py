"""One backward step: from a match of a rule's conclusion to the states with its premises as goals."""

from __future__ import annotations

from collections.abc import Iterator

from immutables import Map

from logics.calculus import Calculus
from logics.errors import InputError
from logics.kernel.patterns import Assignment
from logics.kernel.terms import App, IllTyped, Lam, contracted
from logics.kernel.types import WORLD
from logics.statements import Statement

from ..shape import Shape, start_shape
from ..state.goals import Entry, Goal, State, Step, View, Zones
from ..state.lazy import NoHome, Splits
from ..state.unify import Unifier
from .arguments import Refused, Request, UnknownSupply
from .contexts import deal
from .flow import check_conditions, close, premise_inputs
from .matching import Match, matches
from .parameters import Chosen, choices, constants, given_term
from .pointers import has_pointers, require_lax


def begin(calculus: Calculus, statement: Statement) -> State:
    """The state whose one goal is the first goal of `statement`."""
    zones = tuple(tuple(Entry(clause.formula, None, clause) for clause in zone) for zone in statement)
    return begin_at(calculus, zones)


def begin_at(calculus: Calculus, zones: Zones) -> State:
    root = Goal(calculus.statement, zones, None, 0, Map(), False, 0)
    names = Map({head.name: head for head in constants(entry.formula for zone in zones for entry in zone)})
    view = View(State((root, None), Map(), Unifier(), Splits(), -1, 0, names, root, calculus), root, zones)
    request = Request()
    for found in matches([start_shape(calculus)], view, request):
        for state in applications(found, view, request):
            return state
    causes = [f": {fault.details[0]}" for fault in request.faults if fault.kind == "undefined"]
    raise InputError(f"the first goal of {calculus.name} cannot be made from this statement{''.join(causes[:1])}")


def applications(found: Match, view: View, request: Request) -> Iterator[State]:
    shape = found.shape
    for dealt, splits in deal(found, view, request):
        try:
            for binding in _worlds(shape, dealt, view, request) if shape.worlds else (dealt,):
                is_open = shape.case.parameters or shape.instances
                plain = Chosen(binding, found.unifier, view.state.unknowns)
                for chosen in choices(found, view, request, binding) if is_open else (plain,):
                    if state := _attempt(found, view, request, chosen, splits):
                        yield state
        except Refused as refusal:
            request.fault(refusal.kind, shape, *refusal.details)


def _attempt(found: Match, view: View, request: Request, chosen: Chosen, splits: Splits) -> State | None:
    try:
        return _step(found, view, request, chosen, splits)
    except Refused as refusal:
        request.fault(refusal.kind, found.shape, *refusal.details)
    except IllTyped as error:
        request.fault("undefined", found.shape, str(error))
    except NoHome as error:
        request.fault("no home", found.shape, error)
    return None


def _worlds(shape: Shape, binding: Assignment, view: View, request: Request) -> list[Assignment]:
    """A binding for each world that the provisos allow, the newest first."""
    bindings = [binding | (request.worlds or {})]
    plain = {name: tuple(map(view.formula, value)) for name, value in binding.items() if isinstance(value, tuple)}
    for name, among in shape.worlds:
        for place, parameter in enumerate(shape.case.parameters):
            if parameter.name == name and (witness := request.witness(place)) is not None:
                bindings = [old | {name: given_term(witness, view, WORLD, UnknownSupply(0))} for old in bindings]
        options = [(old, world) for old in bindings for world in among.build(old | plain)[::-1]]
        if not (bindings := [old | {name: world} for old, world in options if old.get(name, world) == world]):
            raise Refused("world", [world for _, world in options])
    return bindings


def _step(found: Match, view: View, request: Request, chosen: Chosen, splits: Splits) -> State:
    shape, (binding, unifier, unknowns) = found.shape, chosen
    state, goal, zones = view
    scope, names = goal.scope, state.names
    if shape.splits:
        binding = dict(binding)
    for place, parameter in enumerate(shape.case.parameters):
        if parameter.is_fresh and (head := contracted(binding[parameter.name])):
            scope = scope.set(head.name, head)
        elif callable(request.witness(place)):
            given = constants([parameter.pattern.build(binding)])
            names = names.update({head.name: head for head in given if head.name not in scope})
    values = binding
    if shape.computes or shape.class_tests:
        values = {key: unifier.resolve(v) if isinstance(v, (App, Lam)) else v for key, v in binding.items()}
    for test in shape.class_tests:
        for misfit in test.build(values):
            raise Refused("outside", misfit, test.function)
    for key, pattern, _, source in shape.made:
        binding[key] = Entry(pattern.build(values), goal, None, None if source is None else found.entries[source])
    if has_pointers(state.calculus):
        require_lax(shape, state, goal)
    if shape.conditions:
        check_conditions(shape, goal, binding, None)

    lazy = splits is not state.splits or (goal.lazy and any(entry.slot for zone in zones for entry in zone))
    indent = goal.indent + (len(shape.premises) > 1)
    premises = []
    for index, premise in enumerate(shape.premises):
        waits = shape.waits[index] or (index and shape.twins[1:])
        inputs = None if waits else premise_inputs(shape, index, binding, zones, found.entries)
        premises.append(Goal(premise.judgement, inputs, goal, index, scope, lazy, indent))
    assert state.goals
    goals = state.goals[1]
    for new in reversed(premises):
        goals = new, goals
    if splits is not state.splits:
        splits.verify()
    has_outputs = bool(shape.outputs) or any(premise.outputs for premise in shape.premises)
    flow = (tuple([new.zones for new in premises]), (1 << len(premises)) - 1) if has_outputs else ((), 0)
    steps = state.steps.set(goal, Step(shape, binding, found.entries, tuple(premises), *flow))
    result = State(goals, steps, unifier, splits, state.size + 1, unknowns, names, state.root, state.calculus)
    return close(result, goal) if has_outputs and not premises else result
