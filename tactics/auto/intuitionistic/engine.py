"""`auto` in `lj` and `nj`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logics.kernel.proof import Proof
from logics.kernel.terms import Term
from logics.models.congruence import equated_types
from logics.models.kripke import KripkeModel

from ...proof.graft import closed, grafted
from ...proof.traverse import rebuilt
from ...refutation import refute_by
from ...state.goals import State, View
from ..goals import WEAKEN, FreshNames, formulas_of
from ..worlds import World
from .derive import NaturalDeriver, SequentDeriver
from .equations import saturation
from .instances import by_instances
from .saturation import Fact, Saturation

# A proof up to this size as a tree is given without its weakenings. A larger one needs them to share its subtrees.
_SMALL = 1500


def intuitionistic_model(left: Sequence[Term], goal: Term) -> KripkeModel | None:
    result = Saturation(left, goal).run()
    return result.model() if isinstance(result, World) else None


def intuitionistic(view: View) -> Iterator[State]:
    for search, fact in saturated(view):
        deriver = SequentDeriver(search.graph)
        piece = deriver.right(fact)
        if _is_small(piece.proof):
            yield closed(view, rebuilt(piece.proof, lambda step: step.premises[0] if step.rule == WEAKEN else step))
        else:
            yield closed(view, deriver.widened(piece, tuple(formulas_of(view)[0])).proof)
        return
    yield from _with_instances(view, SequentDeriver)


def natural(view: View) -> Iterator[State]:
    """Nothing is shared in `nj`, so the check may be long, and is made while the clock runs."""
    for search, fact in saturated(view):
        yield grafted(view, NaturalDeriver(search.graph).right(fact).proof)
        return
    yield from _with_instances(view, NaturalDeriver)


def _with_instances(view: View, deriver: type[SequentDeriver]) -> Iterator[State]:
    """Without equations, the search over the rule table does better, since it unifies."""
    left, (goal,) = formulas_of(view)
    if equated_types([*left, goal]) and (proof := by_instances(left, goal, FreshNames(view), deriver)):
        yield grafted(view, proof)


def saturated(view: View, linear: bool = False) -> Iterator[tuple[Saturation, Fact]]:
    """The fact of the goal, if there is one. A countermodel raises `Refuted`."""
    left, (goal,) = formulas_of(view)
    search = saturation(left, goal, linear)
    result = search.run()
    if isinstance(result, World):
        refute_by(result.model(), view)
    else:
        yield search, result


def _is_small(proof: Proof) -> bool:
    pending, size = [proof], 0
    while pending and size <= _SMALL:
        size += 1
        pending += pending.pop().premises
    return not pending
