"""`auto` in `lj` and `nj`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from logics.kernel.proof import Proof
from logics.kernel.terms import Term
from logics.models.congruence import equated_types, parts
from logics.models.kripke import KripkeModel
from logics.models.meaning import has_quantifier

from ...effort import turn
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
_LARGE = 200  # symbols in a goal


def intuitionistic_model(left: Sequence[Term], goal: Term) -> KripkeModel | None:
    result = Saturation(left, goal).run()
    return result.model() if isinstance(result, World) else None


def intuitionistic(view: View) -> Iterator[State]:
    return islice(_proofs(view, SequentDeriver), 1)


def natural(view: View) -> Iterator[State]:
    return islice(_proofs(view, NaturalDeriver), 1)


def _proofs(view: View, deriver: type[SequentDeriver]) -> Iterator[State]:
    left, (goal,) = formulas_of(view)
    has_equations = bool(equated_types([*left, goal]))
    if not (has_equations or has_quantifier([*left, goal])):
        return (yield from _propositional(view, deriver))
    from .quantified.schedule import first_order_proof, is_first_order

    if not is_first_order([*left, goal]):
        yield from _propositional(view, deriver)
        if has_equations and (proof := by_instances(left, goal, FreshNames(view), deriver)):
            yield grafted(view, proof)
        return
    # Saturation gives models and the shortest proofs, but is slow on many equations.
    is_large = _is_large([*left, goal])
    if not (is_large and has_equations):
        yield from _propositional(view, deriver)
    # The search over the rule table is complete, and has a chance on a small goal.
    proof = None
    with turn(1 if is_large else 0.6):
        proof = first_order_proof(left, goal, FreshNames(view), deriver is NaturalDeriver)
    if proof:
        yield closed(view, proof)
    if is_large and has_equations:
        yield from _propositional(view, deriver)


def _propositional(view: View, make: type[SequentDeriver]) -> Iterator[State]:
    for search, fact in saturated(view):
        deriver = make(search.graph)
        piece = deriver.right(fact)
        if make is NaturalDeriver:  # nothing is shared, so the check may be long, and is made while the clock runs
            yield grafted(view, piece.proof)
        elif _is_small(piece.proof):
            yield closed(view, rebuilt(piece.proof, lambda step: step.premises[0] if step.rule == WEAKEN else step))
        else:
            yield closed(view, deriver.widened(piece, tuple(formulas_of(view)[0])).proof)


def _is_large(formulas: list[Term]) -> bool:
    for term in (pending := list(formulas)):
        if len(pending) > _LARGE:
            return True
        pending += parts(term)
    return False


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
