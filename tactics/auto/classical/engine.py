"""`auto` in `lk`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from logics.kernel.terms import Term, expand, heads
from logics.models.kripke import KripkeModel
from logics.models.meaning import has_quantifier

from ...proof.graft import closed
from ...refutation import Refuted, exhausted, refute_by, stated
from ...state.goals import State, View
from ..goals import FreshNames, formulas_of
from ..worlds import World
from .connections import NotFirstOrder
from .tableau import Closed, Tableau


def classical_model(left: Sequence[Term], right: Sequence[Term]) -> KripkeModel | None:
    result = Tableau(None).run(left, right)
    return result.model() if isinstance(result, World) else None


def classical(view: View) -> Iterator[State]:
    left, right = formulas_of(view)
    fresh = FreshNames(view)
    # A witness that does not matter is a constant of the goal, if it has one.
    for head in reversed(heads(left + right)):
        if head.name and not head.arguments and not head.is_connective:
            fresh.defaults[head.type] = expand(head)
    with suppress(NotFirstOrder):
        result = Tableau(fresh).run(left, right)
        if isinstance(result, Closed):
            yield closed(view, result.proof)
        elif has_quantifier(left + right):
            finding = "no choice of terms for its quantifiers leads to a proof"
            raise Refuted(exhausted(view.state.calculus, stated(view), finding=finding))
        else:
            refute_by(result.model(), view)
