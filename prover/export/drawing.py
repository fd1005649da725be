"""What is to be drawn or exported."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.patterns import Contents, formula_of
from logics.kernel.proof import Derivation, Proof
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term
from tactics.proof.sketch import Undecided

if TYPE_CHECKING:
    from logics.models.countermodel import Countermodel
    from tactics.transform.cuts.elimination import Choice


@dataclass(frozen=True)
class Drawing:
    name: str
    calculus: Calculus
    derivation: Derivation
    proved: bool
    programs: Mapping[str, tuple[Term, ...]] = field(default_factory=dict)
    theorem: Theorem | None = None
    original: Theorem | None = None  # the theorem as it was first proved
    choices: tuple[Choice, ...] = ()  # of the reductions that led from there to this
    changed: frozenset[Proof] = frozenset()  # steps to be marked as new
    next_cut: Proof | None = None  # the step to be marked as the next to change
    countermodel: Countermodel | None = None  # of its statement; a picture shows that, and not the derivation

    def written(self, notation: str) -> Drawing:
        return replace(self, calculus=self.calculus.written(notation))


def plain(contents: Contents, tracked: bool) -> Contents:
    """A zone in which an occurrence is just its formula, unless it is undecided or outputs must tell it apart."""
    return contents if tracked else tuple([o if isinstance(o, Undecided) else formula_of(o) for o in contents])


def plain_sequent(sequent: Sequent) -> Sequent:
    zones = zip(sequent.zones, sequent.judgement.zones, strict=False)
    return Sequent(sequent.judgement, tuple(plain(contents, zone.tracked) for contents, zone in zones))
