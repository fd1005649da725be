"""The forms that proofs take. A rule file names its own with the setting `proofs`.

Each family has a common form: that of F′ for Forum, and that of `olli` for Lolli and Olli.

Searches make proofs in one more form, for all the linear calculi. It has the rules of `oll` and `cll`, with an
antecedent as the first premise, and it is focused. An unrestricted formula is made by `bang_l`, `whynot_r` or
`imp_r`, and used by `copy` or `copy_r`. An `init` is on its hypothesis and its goal.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable

from logics.calculus import Calculus
from logics.kernel.proof import Proof

from ..proof.traverse import rebuilt
from . import linear, uniform
from .forum import for_forum

TO_COMMON: dict[str, Callable[[Proof], Proof]] = {
    "forum": lambda proof: proof,
    "uniform": lambda proof: proof,
    "residual": uniform.from_residual,
    "resolution": uniform.from_resolution,
}
FROM_COMMON: dict[str, Callable[[Proof], Proof]] = {
    "forum": lambda proof: proof,
    # This one is only for a proof that already works the goals from left to right.
    "forum-list": lambda proof: rebuilt(proof, lambda step: step.premises[0] if step.rule == "atomic_r" else step),
    "uniform": lambda proof: proof,
    "residual": uniform.to_residual,
    "resolution": uniform.to_resolution,
    "ordered": uniform.to_ordered,
    "linear": uniform.to_linear,
}


def for_calculus(proof: Proof, calculus: Calculus, stoup: Hashable = None) -> Proof:
    """From the form of the searches. The shares are still to be worked out."""
    form, family = calculus.settings.get("proofs"), calculus.settings.get("family")
    if form is None:
        return linear.with_structural_rules(proof)
    if form == "dyadic":
        return proof
    if form in ("ordered", "linear"):
        return linear.for_ordered(proof) if form == "ordered" else linear.for_lolli(proof)
    common = for_forum(proof, stoup) if family == "forum" else linear.for_uniform(proof, family == "ordered")
    return FROM_COMMON[form](common)
