"""`auto` in ordered natural deduction: a sequent proof of the same goal, carried over by its term."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from logics import catalogue

from ..proof.sketch import sketch
from ..refutation import Refuted, exhausted, refute_by, stated
from ..state.goals import Goal, State, View
from ..transform.terms.theorems import reproved


def through_sequents(view: View, search: Callable[[View], Iterator[State]]) -> Iterator[State]:
    state, old, sequents = view.state, view.goal, catalogue.builtin("oll")
    goal = Goal(sequents.judgements[0], view.zones, None, 0, old.scope, old.lazy, 0)
    root = Goal(sequents.statement, state.root.zones, None, 0, state.root.scope, False, 0)
    try:
        for result in search(View(state._replace(goals=(goal, None), root=root, calculus=sequents), goal, view.zones)):
            decided = state._replace(unifier=result.unifier, unknowns=result.unknowns)
            yield reproved(sketch(result._replace(root=goal)), sequents, view._replace(state=decided))
    except Refuted as refuted:
        if countermodel := refuted.refutation.countermodel:
            refute_by(countermodel.model, view)
        raise Refuted(exhausted(state.calculus, stated(view))) from None
