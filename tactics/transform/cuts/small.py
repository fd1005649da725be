"""Short derivations between given sequents, found by trying the rules in turn."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from immutables import Map

from logics.calculus import Calculus
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term

from ...effort import effort
from ...proof.sketch import sketch
from ...rules.apply import applications
from ...rules.arguments import Request
from ...rules.matching import Match, matches
from ...rules.parameters import constants
from ...shape import Shape
from ...state.goals import Entry, Goal, State, View, view_of
from ...state.lazy import Splits
from ...state.unify import Unifier
from .building import Builder
from .nodes import Node

_MOST_STEPS = 3_000


def start(calculus: Calculus, sequent: Sequent) -> State:
    """With a goal of any judgement, which need not be a statement."""
    goal = Goal(sequent.judgement, tuple(tuple(map(Entry, zone)) for zone in sequent.zones), None, 0, Map(), False, 0)
    names = Map({head.name: head for head in constants(sequent.formulas())})
    return State((goal, None), Map(), Unifier(), Splits(), 1, 0, names, goal, calculus)


def premises_of(
    shape: Shape, sequent: Sequent, calculus: Calculus, witnesses: Sequence[Term] = ()
) -> Iterator[list[Sequent]]:
    """In each way that the rule applies."""
    view, request = view_of(start(calculus, sequent)), Request(searching=True, witnesses=witnesses)
    assert view
    for found in matches([shape], view, request):
        for state in applications(found, view, request):
            goals = [View(state, goal, goal.zones or ()) for goal in state.open_goals()]
            yield [Sequent(g.goal.judgement, tuple(tuple(map(g.formula, zone)) for zone in g.zones)) for g in goals]


def short_proof(
    builder: Builder,
    sequent: Sequent,
    shapes: Sequence[Shape],
    deepest: int,
    allows: Callable[[Match], bool] = lambda _: True,
) -> Node | None:
    """One of the lowest, by those rules."""
    budget, ordered = [_MOST_STEPS], sorted(shapes, key=lambda shape: (bool(shape.premises), not shape.heads))

    def proofs(state: State, depths: tuple[int, ...]) -> Iterator[State]:
        if not depths:
            yield state
            return
        view, request = view_of(state), Request(searching=True)
        assert view
        for shape in (shape for shape in ordered if depths[0] > 1 or not shape.premises):
            for found in filter(allows, matches([shape], view, request)):
                for result in applications(found, view, request):
                    budget[0] -= 1
                    if budget[0] < 0:
                        return
                    effort().check_time()
                    yield from proofs(result, (depths[0] - 1,) * len(shape.premises) + depths[1:])

    for depth in range(1, deepest + 1):
        for state in proofs(start(builder.structure.calculus, sequent), (depth,)):
            values = [step.binding[name] for step in state.steps.values() for name in step.shape.case.given]  # type: ignore[union-attr]
            if not (state.unifier.postponed or state.unifier.unknowns(values)):
                return builder.of(sketch(state))
    return None
