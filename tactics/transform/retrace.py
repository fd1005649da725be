"""Taking the steps of a derivation again as rules on a goal, which may be an instance of its conclusion."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import reduce
from typing import NamedTuple

from immutables import Map

from logics.calculus import Calculus
from logics.case import CopyName, Parameter, flatten
from logics.kernel.patterns import Binding, Contents, Context, Each, Occurrence
from logics.kernel.proof import Derivation
from logics.kernel.terms import Head, Term, contracted

from ..effort import effort
from ..proof.ancestry import as_passed
from ..proof.divide import Misfit
from ..proof.sketch import Undecided
from ..rules.apply import applications, begin_at
from ..rules.arguments import Request, Witness
from ..rules.matching import Match, matches
from ..shape import Shape, shape_of, shapes
from ..state.goals import Entry, State, View, view_of
from ..state.substitution import Replacer


class Renaming:
    """What the constants of the derivation stand for in the goal."""

    def __init__(self, values: Map[Head, Term] | None = None) -> None:
        self.values = values or Map()
        self.replacer = Replacer(self.values.get)

    def __call__(self, term: Term, view: View) -> Term:
        return view.state.unifier.resolve(self.replacer.replace(term)) if self.values else term


class Pending(NamedTuple):
    """A premise that is still to be taken again."""

    below: Derivation
    number: int
    renaming: Renaming

    @property
    def node(self) -> Derivation:
        return self.below.premises[self.number]


class Taken(NamedTuple):
    """A step as it was taken again."""

    view: View
    found: Match
    request: Request
    state: State
    premises: list[Pending]


class Retracer:
    """`names` says which entry of the goal each occurrence of the derivation is."""

    def __init__(self, source: Calculus, names: Mapping[Occurrence, Hashable]) -> None:
        self.source, self.names = source, dict(names)

    def run(self, state: State, first: Pending, otherwise: Callable[[View], State] | None = None) -> State:
        """`otherwise` closes a goal on which a step fails."""
        pending = [first]
        while pending:
            view = view_of(state)
            assert view
            try:
                taken = self.step(view, self.entered(goal := pending.pop()), goal.renaming)
                state = taken.state
                pending += reversed(taken.premises)
            except Misfit:
                if otherwise is None:
                    raise
                state = otherwise(view)
        return state

    def entered(self, goal: Pending) -> Derivation:
        passed = as_passed(goal.below, goal.number).items()
        self.names |= {own: self.name(given) for own, given in passed if own is not given}
        return goal.node

    def name(self, occurrence: Occurrence | None) -> Hashable:
        numbers = []
        while occurrence is not None and occurrence not in self.names:
            own, occurrence = occurrence.name, occurrence.parent
            numbers += [own.number] if isinstance(own, CopyName) and occurrence and own != occurrence.name else []
        return reduce(CopyName, reversed(numbers), occurrence and self.names[occurrence])

    def entries(self, occurrences: Iterable[Occurrence], view: View) -> set[Entry]:
        names = set(map(self.name, occurrences))
        return {entry for entry in view.entries() if entry.name in names}

    def step(self, view: View, node: Derivation, renaming: Renaming) -> Taken:
        if not view.state.size % 64:
            effort().check_time()
        model, rule = (
            shape_of(self.source.rules[node.schema.rule], node.schema.number),
            view.state.calculus.rule(node.schema.rule),
        )
        assert rule
        # A set that held a formula already has not taken the occurrence in.
        wanted = [
            self.entries([occurrence], view)
            or {e for e in view.entries() if view.formula(e) == renaming(occurrence.formula, view)}
            for occurrence in [node.principals[number] for number in model.active]
        ]
        cases = [shape for shape in shapes(rule) if model in shape.twins or rule is not model.rule]
        for found in matches(cases, view, Request(among=wanted[-1] if wanted else None)):
            if not all(found.entries[n] in entries for n, entries in zip(found.shape.active, wanted, strict=False)):
                continue
            request = self.request(model, node, renaming, view)
            for state in applications(found, view, request):
                step = state.step(view.goal)
                made = {made.part: step.binding[made.key].name for made in step.shape.made}
                self.names |= {node.binding[key]: made.get(part) for key, _, part, _ in model.made}
                for name, own in zip(model.case.eigenvariables, step.shape.case.eigenvariables, strict=True):
                    before, now = node.binding[name], step.binding[own]
                    if (head := contracted(before)) and (now != before or head in renaming.values):
                        renaming = Renaming(renaming.values.set(head, now))
                return Taken(
                    view, found, request, state, [Pending(node, n, renaming) for n in range(len(node.premises))]
                )
        raise Misfit(f"{rule.name} does not apply")

    def request(self, model: Shape, node: Derivation, renaming: Renaming, view: View) -> Request:
        binding = node.binding
        request = Request(
            witnesses=[_witness(parameter, binding, renaming, view) for parameter in model.case.parameters]
        )
        request.worlds = {name: renaming(binding[name], view) for name, _ in model.worlds}
        contexts: list[Contents] = [binding[place.name] for run in model.runs for place in run]
        if not model.splits or any(Undecided in map(type, context) for context in contexts):
            return request
        first = [o for run in model.runs if run[1:] for p in run if 0 in p.premises for o in binding[p.name]]
        first += [o for name, whole in model.leftovers for o in whole.build(binding) if o not in binding[name]]
        request.first = self.entries(first, view) if model.divides else None
        for zone, whole in zip(model.zones, model.case.conclusion.zones, strict=False):
            for run in (
                run for run in zone.runs if zone.ordered and any(run[0].premises == p.premises for p in run[1:])
            ):
                names = [part.name if isinstance(part, (Context, Each)) else None for part in flatten(whole)]
                request.gap = sum([len(binding[name]) if name else 1 for name in names[: names.index(run[1].name)]])
        return request


def restated(root: Derivation, source: Calculus, target: Calculus) -> tuple[State, Retracer]:
    """The first goal of a derivation's statement, and what takes its steps again there."""
    pairs = [[(occurrence, Entry(occurrence.formula)) for occurrence in zone] for zone in root.sequent.zones]
    state = begin_at(target, tuple(tuple(entry for _, entry in zone) for zone in pairs))
    return state, Retracer(source, {occurrence: entry.name for zone in pairs for occurrence, entry in zone})


def _witness(parameter: Parameter, binding: Binding, renaming: Renaming, view: View) -> Witness | Term | None:
    """An eigenvariable keeps its name where it can."""
    term: Term = parameter.pattern.build(binding)
    if not parameter.is_fresh:
        return lambda *_: renaming(term, view)
    head, state = contracted(term), view.state
    assert head
    is_taken = head.name in view.goal.scope or head.name in state.names or bool(renaming.values)
    return None if is_taken or not state.calculus.notation.is_name(head.name) else term
