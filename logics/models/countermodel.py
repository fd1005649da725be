"""A model that has been evaluated, together with what it refutes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import final

from ..calculus import Calculus
from ..errors import counted
from ..notation.operators import Notation
from .counting import Count
from .kripke import KripkeModel
from .meaning import Member
from .portrait import Portrait, of_kripke_model, of_structure
from .resources import ResourceModel
from .structure import Structure, StructureTruth

Model = KripkeModel | Structure | Count | ResourceModel

# By the setting `search`, the calculi whose rules for quantifiers and equality are sound for structures.
FIRST_ORDER = ("classical", "classical-natural", "structural", "intuitionistic", "natural", "guided")
MODAL = ("modal", "plain-modal")
_MOST_WORLDS_TOLD, _MOST_WORLDS_DRAWN = 12, 60


class NotRefuted(Exception):
    pass


def semantics(calculus: Calculus) -> tuple[bool, str]:
    """Whether implication looks ahead, and the class of frames.

    Each built-in calculus with a single conclusion is intuitionistic once resources are forgotten.
    A model of one world is classical all the same.
    """
    return calculus.statement.zones[-1].kind == "formula", calculus.settings.get("frames", "preorder")


@final
class Countermodel:
    """The only way to make one is to pass the evaluation. Only a built-in calculus is known to be sound for any."""

    __slots__ = ("_calculus", "_model", "_sequent")

    def __init__(
        self, calculus: Calculus, sequent: Sequence[Member], model: Model, tick: Callable[[], None] = lambda: None
    ) -> None:
        logic = calculus.settings.get("search")
        if logic is None or any([member.formula.has_unknown for member in sequent]):
            raise NotRefuted
        if isinstance(model, Count):
            holds = logic == "linear" and model.refutes(sequent)
        elif isinstance(model, ResourceModel):
            holds = calculus.settings.get("family") == "lolli" and model.refutes(sequent)
        elif isinstance(model, Structure):
            holds = logic in FIRST_ORDER + MODAL and model.refutes(sequent, *semantics(calculus), tick)
        else:
            holds = model.refutes(sequent, *semantics(calculus))
        if not holds:
            raise NotRefuted
        self._calculus, self._sequent, self._model = calculus, tuple(sequent), model

    @property
    def account(self) -> str:
        portrait = self.portrait(self._calculus.notation, _MOST_WORLDS_TOLD)
        is_valuation = isinstance(self._model, KripkeModel) and len(self._model.atoms) == 1
        return portrait.heading if is_valuation else portrait.text()

    @property
    def model(self) -> Model:
        return self._model

    @property
    def sequent(self) -> tuple[Member, ...]:
        return self._sequent

    def refutes(self, calculus: Calculus, sequent: Sequence[Member]) -> bool:
        return calculus is self._calculus and tuple(sequent) == self._sequent

    def portrait(self, notation: Notation, most_worlds: int = _MOST_WORLDS_DRAWN) -> Portrait:
        model, sequent = self._model, self._sequent
        intuitionistic, frames = semantics(self._calculus)
        if isinstance(model, Count):
            return Portrait(model.describe(notation), [], [], [], [])
        if isinstance(model, ResourceModel):
            heading, *lines = model.describe(notation, sequent).split("\n  ")
            return Portrait(heading.removesuffix(":"), [], lines, [], [])
        if isinstance(model, Structure):
            return of_structure(StructureTruth(model, sequent, intuitionistic, frames), sequent, frames, notation)
        if len(model.atoms) > most_worlds:
            found = Portrait(
                f"it fails at w0 in a Kripke model of {counted(len(model.atoms), 'world')}", [], [], [], []
            )
        else:
            found = of_kripke_model(model, model.truth(sequent, intuitionistic, frames), sequent, frames, notation)
        forgets = self._calculus.settings["search"] in ("linear", "affine")
        return found._replace(heading="even if formulas may be copied and thrown away, " * forgets + found.heading)
