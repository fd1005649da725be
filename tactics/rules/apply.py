"""One backward step: from a match of a rule's conclusion to the states with its premises as goals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import cast

from immutables import Map

from logics.calculus import Calculus
from logics.case import walk
from logics.kernel.patterns import Assignment, Instance
from logics.kernel.terms import App, Const, Head, IllTyped, Lam, Term, const, contracted, expand, heads
from logics.kernel.types import FORMULA, WORLD, Type, arrow
from logics.notation.inference import TypeVariable, unify_types
from logics.statements import Statement

from ..shape import Shape, start_shape
from ..state.goals import Entry, Goal, State, Step, View, Zones
from ..state.lazy import NoHome, Splits
from ..state.unify import Unifier
from .arguments import Refused, Request, UnknownSupply
from .contexts import deal
from .flow import check_conditions, close, premise_inputs
from .matching import Match, matches


def begin(calculus: Calculus, statement: Statement) -> State:
    """The state whose one goal is the first goal of `statement`."""
    zones = tuple(tuple(Entry(clause.formula, None, clause) for clause in zone) for zone in statement)
    return begin_at(calculus, zones)


def begin_at(calculus: Calculus, zones: Zones) -> State:
    root = Goal(calculus.statement, zones, None, 0, Map(), False, 0)
    names = Map({head.name: head for head in constants(entry.formula for zone in zones for entry in zone)})
    view = View(State((root, None), Map(), Unifier(), Splits(), -1, 0, names, root, calculus), root, zones)
    request = Request()
    return next(applications(next(matches([start_shape(calculus)], view, request)), view, request))


def constants(terms: Iterable[Term]) -> list[Head]:
    return [head for head in heads(terms) if isinstance(head, Const) and not head.is_connective]


def applications(found: Match, view: View, request: Request) -> Iterator[State]:
    shape = found.shape
    for dealt, splits in deal(found, view, request):
        try:
            for binding in _worlds(shape, dealt, view, request) if shape.worlds else (dealt,):
                yield _step(found, view, request, binding, splits)
        except Refused as refusal:
            request.fault(refusal.kind, shape, *refusal.details)
        except NoHome as error:
            request.fault("no home", shape, error)


def _worlds(shape: Shape, binding: Assignment, view: View, request: Request) -> list[Assignment]:
    """A binding for each world that the provisos allow, the newest first."""
    bindings = [binding | (request.worlds or {})]
    plain = {name: tuple(map(view.formula, value)) for name, value in binding.items() if isinstance(value, tuple)}
    for name, among in shape.worlds:
        if name == shape.case.parameter and request.witness is not None:
            bindings = [old | {name: _given(request, view, WORLD, UnknownSupply(0), False)} for old in bindings]
        options = [(old, world) for old in bindings for world in among.build(old | plain)[::-1]]
        if not (bindings := [old | {name: world} for old, world in options if old.get(name, world) == world]):
            raise Refused("world", [world for _, world in options])
    return bindings


def _given(request: Request, view: View, type_: Type, supply: UnknownSupply, is_new: bool) -> Term:
    witness = request.witness
    assert witness is not None
    return witness if isinstance(witness, (App, Lam)) else witness(view, type_, supply, is_new)


def _step(found: Match, view: View, request: Request, binding: Assignment, splits: Splits) -> State:
    shape, unifier = found.shape, found.unifier
    state, goal, zones = view
    scope, names, unknowns = goal.scope, state.names, state.unknowns
    if shape.splits:
        binding = dict(binding)
    name = shape.case.parameter
    if name is not None and name not in binding:
        supply = UnknownSupply(unknowns)
        binding[name] = term = _parameter(shape, view, request, binding, supply)
        unknowns = supply.count
        if shape.case.fresh:
            head = contracted(term)
            assert head
            scope = scope.set(head.name, head)
            unifier = unifier.bar(head, [entry.formula for zone in zones for entry in zone])
        elif callable(request.witness):
            names = names.update({head.name: head for head in constants([term]) if head.name not in scope})
    values = binding
    if shape.computes:
        values = {key: unifier.resolve(v) if isinstance(v, (App, Lam)) else v for key, v in binding.items()}
    try:
        for key, pattern, _, source in shape.made:
            binding[key] = Entry(pattern.build(values), goal, None, None if source is None else found.entries[source])
    except IllTyped as error:
        raise Refused("undefined", str(error)) from None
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


def _parameter(shape: Shape, view: View, request: Request, binding: Assignment, supply: UnknownSupply) -> Term:
    """The witness, the eigenvariable or the cut formula."""
    if shape.predicate:
        type_, hint = binding[shape.predicate].variable, binding[shape.predicate].hint
    elif shape.parameter_sort == "predicate":
        type_, hint = arrow(_argument_type(shape, binding), FORMULA), "x"
    else:
        type_, hint = (WORLD if shape.parameter_sort == "world" else FORMULA), "w"
    if request.witness is None:
        if shape.case.fresh:
            return expand(const(_fresh_name(hint, type_ == WORLD, view), type_))
        if shape.needs_formula:
            raise Refused("missing")
        return expand(supply(type_))
    term = _given(request, view, type_, supply, shape.case.fresh)
    if not unify_types(term.type, type_):
        raise Refused("undefined", "the term has the wrong type")
    if shape.case.fresh and callable(request.witness):
        head = contracted(term)
        if not isinstance(head, Const) or head.is_connective:
            raise Refused("not a name", term)
        for entry in view.entries():
            if any(other.name == head.name for other in constants([view.formula(entry)])):
                raise Refused("not fresh", head, entry)
    return term


def _argument_type(shape: Shape, binding: Assignment) -> Type:
    """That of the term to which the rule applies its predicate. Under a quantifier any will do."""
    for part in (part for made in shape.made for part in walk(made.pattern)):
        if isinstance(part, Instance) and part.name == shape.case.parameter and part.argument:
            return cast(Type, part.argument.build(binding).type)
    return cast(Type, TypeVariable())  # which the term that is given decides


def _fresh_name(hint: str, numbered: bool, view: View) -> str:
    scope, stem = view.goal.scope, hint.rstrip("0123456789") or "x"
    later = (f"{stem}{number}" for number in count(max(1, len(scope) - 8)))
    taken, notation = view.state.names, view.state.calculus.notation
    names = later if numbered else chain([hint], later)
    return next(name for name in names if name not in scope and name not in taken and notation.is_name(name))
