"""`auto` in `lk`, `nk` and `gentzen`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from logics.kernel.proof import Proof
from logics.kernel.terms import Term, expand, heads
from logics.models.congruence import equated_types
from logics.models.kripke import KripkeModel
from logics.models.meaning import has_quantifier

from ...effort import effort, turn
from ...proof.finish import rules_in
from ...proof.graft import closed, grafted
from ...proof.traverse import rebuilt
from ...refutation import Refuted, exhausted, refute_by, stated
from ...state.goals import State, View
from ...state.lazy import NoHome
from ...transform.refutations import as_refutation, by_contradiction
from ..goals import CONTRACT, FreshNames, formulas_of
from ..intuitionistic.derive import NaturalDeriver
from ..intuitionistic.equations import saturation
from ..intuitionistic.saturation import Fact
from ..worlds import World
from .connections import NotFirstOrder
from .structural import with_structure
from .tableau import Closed, Tableau

_FIRST_SHARE = 0.07  # of the time, for a proof without cuts
_LONGEST_FIRST_TURN, _LONGEST_TURN = 2.0, 600.0  # seconds
_WITH_CUTS = "The proof has cuts: auto found none without them in its first try."


def classical_model(left: Sequence[Term], right: Sequence[Term]) -> KripkeModel | None:
    result = Tableau(None).run(left, right)
    return result.model() if isinstance(result, World) else None


def classical(view: View) -> Iterator[State]:
    return (closed(view, proof) for proof in _proofs(view))


def classical_natural(view: View) -> Iterator[State]:
    """A deduction without `raa` is the one to show, if there is one."""
    left, (goal,) = formulas_of(view)
    search = saturation(left, goal)
    if isinstance(fact := search.run(), Fact):
        yield grafted(view, NaturalDeriver(search.graph).right(fact).proof)
    else:
        for proof in _proofs(view):
            yield grafted(view, by_contradiction(rebuilt(_without_contractions(proof), as_refutation)))


def structural(view: View) -> Iterator[State]:
    """An undecided formula is taken only if the proof uses it."""
    for proof in _proofs(view):
        piece = with_structure(_without_contractions(proof))
        used = [*piece.sides[0], *piece.sides[1]]
        with suppress(NoHome):
            decisions = [(entry.slot, view.formula(entry) in used) for entry in view.entries() if entry.slot]
            state = view.state._replace(splits=view.state.splits.decide(decisions))
            state.splits.verify()
            decided = View(state, view.goal, state.zones(view.goal) or ())
            left, right = formulas_of(decided)
            yield closed(decided, piece.arranged(True, left).arranged(False, right[::-1]).proof)


def _proofs(view: View) -> Iterator[Proof]:
    """The tableau's proofs have no cuts, so it has the first turn. It alone refutes, so it has the last one too."""
    spent, is_open = effort(), False
    left, right = formulas_of(view)
    if spent.may_cut:
        with suppress(NotFirstOrder), turn(_FIRST_SHARE, _LONGEST_FIRST_TURN):
            proof, is_open = _by_tableau(view), True
        if is_open and proof:
            yield proof
            return
        from .schedule import turns

        with suppress(NotFirstOrder):
            for share, search in turns(left, right):
                proof = None
                with turn(share, _LONGEST_TURN):
                    proof = search(_names(view))
                if proof:
                    if _WITH_CUTS not in spent.remarks and "cut" in rules_in(proof):
                        spent.remarks.append(_WITH_CUTS)
                    yield proof
                    return
    with suppress(NotFirstOrder):
        if not is_open and (proof := _by_tableau(view)):
            yield proof


def _by_tableau(view: View) -> Proof | None:
    left, right = formulas_of(view)
    result = Tableau(_names(view)).run(left, right)
    if isinstance(result, Closed):
        return result.proof
    if not has_quantifier(left + right):
        refute_by(result.model(), view)
    elif not equated_types(left + right):
        finding = "no choice of terms for its quantifiers leads to a proof"
        raise Refuted(exhausted(view.state.calculus, stated(view), finding=finding))
    return None


def _without_contractions(proof: Proof) -> Proof:
    """For a calculus whose rules keep their formulas, or whose structural steps are put in afresh."""
    return rebuilt(proof, lambda step: step.premises[0] if step.rule == CONTRACT else step)


def _names(view: View) -> FreshNames:
    left, right = formulas_of(view)
    fresh = FreshNames(view)
    # A witness that does not matter is a constant of the goal, if it has one.
    for head in reversed(heads(left + right)):
        if head.name and not head.arguments and not head.is_connective:
            fresh.defaults[head.type] = expand(head)
    return fresh
