"""A model that has been evaluated, together with what it refutes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import final

from ..calculus import Calculus
from .congruence import equated_types
from .counting import Count
from .kripke import KripkeModel
from .meaning import Member
from .resources import ResourceModel

Model = KripkeModel | Count | ResourceModel


class NotRefuted(Exception):
    pass


@final
class Countermodel:
    """The only way to make one is to pass the evaluation. Only a built-in calculus is known to be sound for any."""

    __slots__ = ("_account", "_calculus", "_model", "_sequent")

    def __init__(self, calculus: Calculus, sequent: Sequence[Member], model: Model) -> None:
        logic = calculus.settings.get("search")
        if logic is None or any([member.formula.has_unknown for member in sequent]):
            raise NotRefuted
        if isinstance(model, Count):
            holds, premise = logic == "linear" and model.refutes(sequent), ""
            account = partial(model.describe, calculus.notation)
        elif isinstance(model, ResourceModel):
            holds, premise = calculus.settings.get("family") == "lolli" and model.refutes(sequent), ""
            account = partial(model.describe, calculus.notation, sequent)
        else:
            # Each built-in calculus with a single conclusion is intuitionistic once resources are forgotten.
            # A model of one world is classical all the same.
            frames = calculus.settings.get("frames", "preorder")
            holds = model.refutes(sequent, calculus.statement.zones[-1].kind == "formula", frames)
            has_equations = bool(equated_types(member.formula for member in sequent))
            account = partial(model.describe, calculus.notation, frames, has_equations)
            premise = "even if formulas may be copied and thrown away, " * (logic in ("linear", "affine"))
        if not holds:
            raise NotRefuted
        self._calculus, self._sequent, self._model = calculus, tuple(sequent), model
        self._account = premise + account()

    @property
    def account(self) -> str:
        return self._account

    @property
    def model(self) -> Model:
        return self._model

    def refutes(self, calculus: Calculus, sequent: Sequence[Member]) -> bool:
        return calculus is self._calculus and tuple(sequent) == self._sequent
