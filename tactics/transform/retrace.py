"""Taking the steps of a derivation again on a goal, which may be an instance of its conclusion."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from immutables import Map

from logics.calculus import Calculus
from logics.kernel.check import Derivation
from logics.kernel.patterns import Item, formula_of
from logics.kernel.terms import Head, Term, contracted
from logics.rulefile.schemas import flatten

from ..effort import effort
from ..proof.finish import Undecided
from ..rules.apply import applications, begin_at
from ..rules.arguments import Request
from ..rules.matching import Match, matches
from ..shape import Shape, shape_of, shapes
from ..state.goals import Entry, State, View, view_of
from ..state.substitution import Replacer
from .plan import Misfit


class Renaming:
    """What the constants of the derivation stand for in the goal."""

    def __init__(self, values: Map[Head, Term]) -> None:
        self.values, self.replacer = values, Replacer(values.get)

    def __call__(self, term: Term, view: View) -> Term:
        return view.state.unifier.resolve(self.replacer.replace(term)) if self.values else term


class Taken(NamedTuple):
    """A step as it was taken again."""

    view: View
    found: Match
    request: Request
    state: State


Pending = list[tuple[Derivation, Renaming]]


def restated(root: Derivation, calculus: Calculus) -> tuple[State, dict[Any, Entry]]:
    """The first goal of a derivation's statement, and the entry for each of its occurrences."""
    pairs = [[(item, Entry(formula_of(item))) for item in zone] for zone in root.sequent.zones]
    state = begin_at(calculus, tuple(tuple(entry for _, entry in zone) for zone in pairs))
    return state, {item: entry for zone in pairs for item, entry in zone}


class Retracer:
    """`occurrences` gives the entry for each occurrence of the derivation's conclusion, where it has any."""

    def __init__(self, source: Calculus, occurrences: dict[Any, Entry] | None = None) -> None:
        self.source, self.occurrences = source, occurrences or {}

    def run(
        self,
        state: State,
        derivation: Derivation,
        renaming: Renaming,
        otherwise: Callable[[View], State] | None = None,  # closes a goal on which a step fails
    ) -> State:
        pending: Pending = [(derivation, renaming)]
        while pending:
            view = view_of(state)
            assert view
            try:
                state = self.step(view, *pending.pop(), pending).state
            except Misfit:
                if otherwise is None:
                    raise
                state = otherwise(view)
        return state

    def step(self, view: View, node: Derivation, renaming: Renaming, pending: Pending) -> Taken:
        """Adds the premises of `node` to `pending`."""
        if not view.state.size % 64:
            effort().check_time()
        model, rule = shape_of(self.source.rules[node.rule], node.case), view.state.calculus.rule(node.rule)
        assert rule
        term = node.binding.get(model.case.parameter or "")
        for found in self.matches(model, node, renaming, view, shapes(rule)):
            request = Request(witness=None if term is None else self.witness(model, term, renaming, view))
            request.worlds = {name: renaming(node.binding[name], view) for name, _ in model.worlds}
            if model.splits and not any(Undecided in map(type, zone) for zone in _contexts(node)):
                self.divide(model, node, renaming, view, request, found)
            for state in applications(found, view, request):
                step = state.step(view.goal)
                for item, is_new in model.case.occurrences:
                    if is_new:
                        self.occurrences[node.binding[item.key]] = step.binding[item.key]
                if model.case.fresh and term and (head := contracted(term)):
                    now = step.binding[step.shape.case.parameter or ""]
                    if now != term or head in renaming.values:
                        renaming = Renaming(renaming.values.set(head, now))
                pending += [(premise, renaming) for premise in reversed(node.premises)]
                return Taken(view, found, request, state)
        raise Misfit(f"{node.rule} does not apply")

    @staticmethod
    def witness(model: Shape, term: Term, renaming: Renaming, view: View) -> Any:
        if not model.case.fresh:
            return lambda *_: renaming(term, view)
        head, state = contracted(term), view.state
        assert head
        is_taken = head.name in view.goal.scope or head.name in state.names or bool(renaming.values)
        return None if is_taken or not state.calculus.notation.is_name(head.name) else term

    def matches(
        self, model: Shape, node: Derivation, renaming: Renaming, view: View, cases: tuple[Shape, ...]
    ) -> Iterator[Match]:
        """Those with the principal formulas of `node`; in a list, the one nearest to its place comes first."""
        wanted: list[Any] = []
        for principal in (model.principals[number] for number in model.active):
            if model.judgement.zones[principal.zone].tracked:
                wanted.append(self.occurrences.get(node.binding[principal.key]))
            else:
                wanted.append(renaming(principal.pattern.build(node.binding), view))
        among = {entry for entry in view.entries() if wanted[-1] in (entry, view.formula(entry))} if wanted else None
        fitting = [
            found
            for found in matches(cases, view, Request(among=among))
            if len(found.shape.active) == len(wanted)
            and (model.outputs or found.shape.case.number == node.case or found.shape.rule is not model.rule)
            and all(
                value in (found.entries[number], view.formula(found.entries[number]))
                for number, value in zip(found.shape.active, wanted, strict=True)
            )
        ]
        places = [_offsets(model, node, principal.zone).get(principal.key, 0) for principal in model.principals]
        return iter(sorted(fitting, key=lambda m: sum(abs(a - b) for a, b in zip(m.positions, places, strict=False))))

    def divide(
        self, model: Shape, node: Derivation, renaming: Renaming, view: View, request: Request, found: Match
    ) -> None:
        first: set[Entry] = set()
        for name, whole in model.leftovers:
            consumed = set(whole.build(node.binding)) - set(node.binding[name])
            first.update(self.occurrences[occurrence] for occurrence in consumed)
        for index, (layout, entries) in enumerate(zip(model.zones, view.zones, strict=False)):
            for run in (run for run in layout.runs if len(run) > 1):
                offsets = _offsets(model, node, index)
                going = [place.name for place in run if 0 in place.premises]
                if layout.ordered:
                    first.update(*[entries[offsets[name] :][: len(node.binding[name])] for name in going])
                    if any(run[0].premises == place.premises for place in run[1:]):
                        request.gap = offsets[run[1].name]
                else:
                    first.update(self.members(model, node, going, index, renaming, view, found))
        request.first = first if model.divides else None

    def members(
        self, model: Shape, node: Derivation, names: list[str], zone: int, renaming: Renaming, view: View, found: Match
    ) -> Iterator[Entry]:
        """Entries for the formulas of those contexts."""
        parts = [part for part in flatten(model.case.conclusion.zones[zone]) if getattr(part, "name", None) in names]
        items = [item for part in parts for item in part.build(node.binding)]
        if model.judgement.zones[zone].tracked:
            yield from (self.occurrences[item] for item in items)
            return
        counts = Counter(renaming(item, view) for item in items)
        for entry in view.zones[zone]:
            if entry not in found.entries and counts[formula := view.formula(entry)]:
                counts[formula] -= 1
                yield entry


def _contexts(node: Derivation) -> list[tuple[Any, ...]]:
    return [value for value in node.binding.values() if isinstance(value, tuple)]


def _offsets(model: Shape, node: Derivation, zone: int) -> dict[str, int]:
    """Where each part of a list begins in the derivation's conclusion."""
    offsets, offset = {}, 0
    for part in flatten(model.case.conclusion.zones[zone]) if model.zones[zone].ordered else ():
        name: str = part.key if isinstance(part, Item) else part.name  # type: ignore[union-attr]
        offsets[name] = offset
        offset += 1 if isinstance(part, Item) else len(node.binding[name])
    return offsets
