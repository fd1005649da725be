"""The forms that plans take. A rule file names its own with the setting `proofs`.

Each family has a common form: that of F′ for Forum, and that of `olli` for Lolli and Olli.

Searches make plans in one more form, for all the linear calculi. It has the rules of `oll` and `cll`, with an
antecedent as the first premise, and it is focused. An unrestricted formula is made by `bang_l`, `whynot_r` or
`imp_r`, and used by `copy` or `copy_r`. An `init` names its hypothesis, and `absorbs` its goal.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable

from logics.calculus import Calculus

from . import linear, uniform
from .forum import for_forum
from .plan import Move, preorder


def _unchanged(plan: Move) -> None:
    pass


def _without_atomic_r(plan: Move) -> None:
    """For a plan that already works the goals from left to right."""
    for move in preorder(plan):
        while move.rule == "atomic_r":
            move.become(move.premises[0])


TO_COMMON: dict[str, Callable[[Move], None]] = {
    "forum": _unchanged,
    "uniform": _unchanged,
    "residual": uniform.from_residual,
    "resolution": uniform.from_resolution,
}
FROM_COMMON: dict[str, Callable[[Move], None]] = {
    "forum": _unchanged,
    "forum-list": _without_atomic_r,
    "uniform": uniform.to_uniform,
    "residual": uniform.to_residual,
    "resolution": uniform.to_resolution,
    "ordered": uniform.to_ordered,
    "linear": uniform.to_linear,
}


def for_calculus(plan: Move, calculus: Calculus, stoup: Hashable = None) -> Move:
    """From the form of the searches."""
    form, family = calculus.settings.get("proofs"), calculus.settings.get("family")
    if form is None:
        return linear.with_structural_rules(plan)
    if form in ("ordered", "linear"):
        return linear.for_ordered(plan) if form == "ordered" else linear.for_lolli(plan)
    if family == "forum":
        plan = for_forum(plan, stoup)
    else:
        plan = linear.for_uniform(plan, family == "ordered")
        uniform.require_uniform(plan)
    FROM_COMMON[form](plan)
    return plan
