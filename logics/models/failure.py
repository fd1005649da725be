"""Where a sequent fails in a model: from each of its formulas down to the worlds and elements that decide it."""

from __future__ import annotations

from typing import NamedTuple

from ..errors import listed, shortened
from ..kernel.terms import Lam, Term, apply
from ..notation.formulas import printed_size, show
from ..notation.operators import Notation
from .kripke import Truth
from .meaning import Member, meaning
from .structure import StructureTruth

_MOST_LINES = 6
_MOST_REASONS = 3  # in a line
_LARGEST = 300  # symbols in a formula that is worth explaining


class _Place(NamedTuple):
    formula: Term
    world: int


def failure(truth: Truth, sequent: tuple[Member, ...], notation: Notation) -> list[str]:
    """A line for each conclusion and for the parts that make it fail, and a last one for the hypotheses."""

    def said(place: _Place) -> str:
        verb = "holds" if _holds(truth, place) else "fails"
        return f"{shortened(show(place.formula, notation), 60)} {verb}" + f" at w{place.world}" * (len(truth.sees) > 1)

    conclusions = [member.formula for member in sequent if not member.on_left]
    places = [_Place(formula, 0) for formula in conclusions if printed_size(formula, {}) <= _LARGEST]
    roots, lines = len(places), list[str]()
    for number, place in enumerate(places):
        if len(lines) == _MOST_LINES:
            break
        reasons = _reasons(truth, place)
        if reasons or number < roots:
            words = [*map(said, reasons[:_MOST_REASONS]), *["so on"] * (len(reasons) > _MOST_REASONS)]
            lines.append(said(place) + (f", since {listed(words)}" if words else ""))
        places += [reason for reason in reasons[:_MOST_REASONS] if reason not in places]
    if len(conclusions) < len(sequent):
        lines.append("every hypothesis holds" + " at w0" * (len(truth.sees) > 1))
    return lines


def _holds(truth: Truth, place: _Place) -> bool:
    return bool(truth.where(place.formula) >> place.world & 1)


def _reasons(truth: Truth, place: _Place) -> list[_Place]:
    """The parts that settle it. Where one will do, just one."""
    (kind, parts), here, holds = meaning(place.formula), place.world, _holds(truth, place)
    seen = sorted((w for w in range(len(truth.sees)) if truth.sees[here] >> w & 1), key=lambda w: w != here)
    is_modal = kind in ("box", "diamond") or (truth.intuitionistic and kind in ("implies", "not", "iff", "forall"))
    worlds = seen if is_modal else [here]
    if kind in ("implies", "iff", "not"):
        if holds and len(worlds) > 1 and kind != "not":
            return []
        cases = [[_Place(part, world) for part in parts] for world in worlds]
        if holds:
            return [part for case in cases for part in case]
        return next(c for c in cases if not truth.compound(kind, [int(_holds(truth, part)) for part in c]) & 1)
    if kind in ("forall", "exists"):
        function = parts[0]
        assert isinstance(truth, StructureTruth) and isinstance(function, Lam)
        elements = list(zip(truth.names[function.variable], truth.model.domains[function.variable], strict=True))
        places = [_Place(apply(function, [name]), w) for w in worlds for name, exists in elements if exists >> w & 1]
    else:
        places = [_Place(part, world) for world in worlds for part in parts if kind != "atom"]
    if holds == (kind in ("or", "exists", "diamond")):
        return [part for part in places if _holds(truth, part) == holds][:1]
    return places
