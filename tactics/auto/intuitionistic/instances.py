"""Small problems with quantifiers and equality: universal hypotheses at the terms in sight, then saturation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice

from logics.kernel.proof import Proof
from logics.kernel.terms import App, Term
from logics.kernel.types import FORMULA
from logics.models.congruence import parts

from ..goals import FreshNames, binder, connective, instance, rule_for
from .derive import SequentDeriver
from .equations import saturation
from .saturation import Fact, Graph

_ROUNDS, _MOST_INSTANCES = 2, 400


def by_instances(
    left: Sequence[Term], goal: Term, fresh: FreshNames, make: Callable[[Graph], SequentDeriver]
) -> Proof | None:
    """None says nothing about the goal."""
    assert isinstance(goal, App)
    kind = connective(goal)
    if kind in ("forall", "imp"):
        terms = (fresh.eigenvariable(goal),) if kind == "forall" else ()
        left, body = (left, instance(goal, terms[0])) if terms else ([*left, goal.args[0]], goal.args[1])
        proof = by_instances(left, body, fresh, make)
        return proof and Proof(rule_for(goal, make(Graph()).right_side), (), (proof,), terms=terms)
    sources: dict[Term, tuple[Term, Term] | None] = dict.fromkeys(left)
    for _ in range(_ROUNDS):
        _instantiate(sources, _ground_terms([*sources, goal]))
        search = saturation(list(sources), goal)
        if isinstance(fact := search.run(), Fact):
            deriver = make(search.graph)
            piece = deriver.right(fact)
            needed = set(piece.hypotheses)
            steps = []
            for formula, source in reversed(sources.items()):
                if source and formula in needed:
                    needed.add(source[0])
                    steps.append(Proof(rule_for(source[0], deriver.left_side), source[:1], terms=source[1:]))
            proof = piece.proof
            for step in steps:
                proof = step._replace(premises=(proof,))
            return proof
    return None


def _instantiate(sources: dict[Term, tuple[Term, Term] | None], terms: list[Term]) -> None:
    for formula in (pending := list(sources)):
        if connective(formula) == "forall":
            fitting = (term for term in terms if term.type == binder(formula).variable)
            for term in islice(fitting, max(0, _MOST_INSTANCES - len(sources))):
                if (new := instance(formula, term)) not in sources:
                    sources[new] = formula, term
                    pending.append(new)


def _ground_terms(formulas: list[Term]) -> list[Term]:
    found = dict.fromkeys(formulas)
    for term in (pending := list(found)):
        new = [part for part in parts(term) if part not in found]
        found |= dict.fromkeys(new)
        pending += new
    return [term for term in reversed(found) if isinstance(term, App) and not term.loose and term.type != FORMULA]
