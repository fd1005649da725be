"""What is to be drawn or exported."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from logics.calculus import Calculus
from logics.kernel.patterns import Contents, formula_of
from logics.kernel.proof import Derivation
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term
from tactics.proof.sketch import Undecided


@dataclass(frozen=True)
class Drawing:
    name: str
    calculus: Calculus
    derivation: Derivation
    proved: bool
    programs: Mapping[str, tuple[Term, ...]] = field(default_factory=dict)

    def written(self, notation: str) -> Drawing:
        return replace(self, calculus=self.calculus.written(notation))


def plain(contents: Contents, tracked: bool) -> Contents:
    """A zone in which an occurrence is just its formula, unless it is undecided or outputs must tell it apart."""
    return contents if tracked else tuple([o if isinstance(o, Undecided) else formula_of(o) for o in contents])


def plain_sequent(sequent: Sequent) -> Sequent:
    zones = zip(sequent.zones, sequent.judgement.zones, strict=False)
    return Sequent(sequent.judgement, tuple(plain(contents, zone.tracked) for contents, zone in zones))
