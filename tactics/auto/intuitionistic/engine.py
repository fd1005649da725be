"""`auto` in `lj` and `nj`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logics.kernel.check import Derivation
from logics.kernel.terms import Term
from logics.models.kripke import KripkeModel

from ...refutation import refute_by
from ...shape import shape_of
from ...state.goals import Graft, State, View
from ...transform.plan import Move, replay
from ..goals import formulas_of
from ..worlds import World
from . import saturation as ipc
from .derive import NaturalDeriver, SequentDeriver

# A derivation up to this size as a tree is taken again on the goal, which keeps its formulas in their order
# and needs no weakening. A larger one is grafted as it is, with its shared subtrees.
RETRACED = 1500


def intuitionistic_model(left: Sequence[Term], goal: Term) -> KripkeModel | None:
    result = ipc.Search(left, goal).run()
    return result.model() if isinstance(result, World) else None


def intuitionistic(view: View, deriver: type[SequentDeriver] = SequentDeriver) -> Iterator[State]:
    left, (goal,) = formulas_of(view)
    search = ipc.Search(left, goal)
    result = search.run()
    if isinstance(result, ipc.Proof):
        builder = deriver(view.state.calculus, search.graph)
        piece = builder.right(result)
        if deriver is SequentDeriver and tree_size(piece.derivation) > RETRACED:
            yield view.state.grafted(Graft(builder.widened(piece, tuple(left)).derivation))
        else:
            yield replay(_plan(piece.derivation, view), view.state)
    else:
        refute_by(result.model(), view)


def natural(view: View) -> Iterator[State]:
    return intuitionistic(view, NaturalDeriver)


def tree_size(derivation: Derivation) -> int:
    """Counted only as far as matters."""
    pending, size = [derivation], 0
    while pending and size <= RETRACED:
        size += 1
        pending += pending.pop().premises
    return size


def _plan(derivation: Derivation, view: View) -> Move:
    """The steps without the weakenings, each naming its principal formula."""
    done: dict[Derivation, Move] = {}

    def plan(node: Derivation) -> Move:
        while node.rule == "weaken":
            node = node.premises[0]
        if node not in done:
            shape = shape_of(view.state.calculus.rules[node.rule], 0)
            done[node] = move = Move(node.rule, None, [plan(premise) for premise in node.premises])
            move.formula = shape.principals[shape.active[0]].pattern.build(node.binding)
        return done[node]

    return plan(derivation)
