"""A model that has been evaluated, together with what it refutes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import final

from ..calculus import Calculus
from .counting import Count
from .kripke import KripkeModel
from .meaning import Member


class NotRefuted(Exception):
    pass


@final
class Countermodel:
    """The only way to make one is to pass the evaluation. Only a built-in calculus is known to be sound for any."""

    __slots__ = ("_account", "_calculus", "_sequent")

    def __init__(self, calculus: Calculus, sequent: Sequence[Member], model: KripkeModel | Count) -> None:
        logic = calculus.settings.get("search")
        if logic is None or any([member.formula.has_unknown for member in sequent]):
            raise NotRefuted
        if isinstance(model, Count):
            holds, premise = logic == "linear" and model.refutes(sequent), ""
        else:
            # Each built-in calculus with a single conclusion is intuitionistic once resources are forgotten.
            holds = model.refutes(sequent, intuitionistic=calculus.statement.zones[-1].kind == "formula")
            premise = "even if formulas may be copied and thrown away, " * (logic == "linear")
        if not holds:
            raise NotRefuted
        self._calculus, self._sequent = calculus, tuple(sequent)
        self._account = premise + model.describe(calculus.notation)

    @property
    def account(self) -> str:
        return self._account

    def refutes(self, calculus: Calculus, sequent: Sequence[Member]) -> bool:
        return calculus is self._calculus and tuple(sequent) == self._sequent
