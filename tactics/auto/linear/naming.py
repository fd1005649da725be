"""From what the focused search found to a proof, by following each hypothesis through it under a name."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof

from ...proof.divide import LEFT
from . import subformulas as sub
from .focused import OUTSIDE, FocusedProof
from .subformulas import Around, Row, Subformula, Subformulas, minus

Named = tuple[Subformula, Hashable]


class Names(NamedTuple):
    unrestricted: Mapping[Subformula, Hashable]
    linear: tuple[Named, ...]  # the goals and what is still to be inverted are among them

    def take(self, wanted: Subformula) -> tuple[Hashable, Names]:
        """The first copy of the formula. Those that must be used stand before those that may."""
        place = next(place for place, (other, _) in enumerate(self.linear) if other is wanted)
        return self.linear[place][1], Names(self.unrestricted, self.linear[:place] + self.linear[place + 1 :])

    def given(self, *more: Named) -> Names:
        return Names(self.unrestricted, more + self.linear)


def _negated(whole: Subformula, name: Hashable, above: Proof) -> tuple[Named, Proof]:
    """`above` has the core of the formula under that name. Below it go the steps that take off the negations."""
    if whole.kind != sub.NEGATE:
        return (whole, name), above
    (_, name), above = _negated(whole.parts[0], name, above)
    return (whole, outer := Occurrence(whole.formula)), Proof(whole.rule, (outer,), (above,), (name,))


class Namer:
    def __init__(self, table: Subformulas, single: bool) -> None:
        self.table, self.single = table, single

    def proof(self, found: FocusedProof, names: Names, row: Row[Hashable]) -> Proof:
        if found.step == "invert":
            return self.inversion(found, names, row)
        chosen, (premise,), place = found.principal, found.premises, found.choice
        if found.step == "order":
            return self.focus(premise, row[place], names, (row[:place], row[place + 1 :]))
        name, names = names.take(chosen) if found.step == "decide" else (Occurrence(chosen.formula), names)
        above = self.focus(premise, name, names, (row[:place], row[place:]))
        return self.fetched(found.step, (chosen, name), above, names, row[:place])

    def fetched(self, how: str, named: Named, above: Proof, names: Names, left: Row[Hashable]) -> Proof:
        """With the step, if any, that brings the formula out of its zone."""
        chosen, name = named
        shares = {LEFT: frozenset(left)} if self.table.ordered else {}
        if how == "copy":
            rule = sub.COPY_RIGHT if chosen.on_right else sub.COPY_LEFT
            return Proof(rule, (names.unrestricted[chosen],), (above,), (name,), shares=shares)
        if how == "decide" and self.table.ordered and not chosen.on_right:
            return Proof(sub.PLACE, (name,), (above,), shares=shares)
        return above

    def parts(self, found: FocusedProof) -> dict[Hashable, Subformula]:
        """What the step makes of its formula, each by a new name."""
        return {Occurrence(part.formula): part for part in self.table.parts(found.principal, found.term)}

    def inversion(self, found: FocusedProof, names: Names, row: Row[Hashable]) -> Proof:
        whole, place, parts = found.principal, found.choice, self.parts(found)
        name, names = names.take(whole) if place == OUTSIDE else (row[place], names)
        if whole.kind == sub.ABSORB:
            return Proof(whole.rule, (name, *row))
        makes, premises = tuple(parts), []
        if whole.zone == sub.UNRESTRICTED:
            names = Names({whole.parts[0]: makes[0], **names.unrestricted}, names.linear)
        elif whole.zone == sub.LINEAR:
            names = names.given((whole.parts[0], makes[0]))
        kept, row = sub.arranged(whole, makes, row)
        branches = [kept[:1], kept[1:]] if whole.kind == sub.BRANCH else [kept]
        for premise, added in zip(found.premises, branches, strict=True):
            if place == OUTSIDE:
                premises.append(self.proof(premise, names.given(*[(parts[new], new) for new in added]), row))
            else:
                premises.append(self.proof(premise, names, row[:place] + added + row[place + 1 :]))
        return Proof(whole.rule, (name,), tuple(premises), makes, (found.term,) if found.term else ())

    def focus(self, found: FocusedProof, name: Hashable, names: Names, around: Around[Hashable]) -> Proof:
        whole, (left, right) = found.principal, around
        if found.step == "release":
            if self.table.ordered and not whole.on_right:
                return self.proof(found.premises[0], names, (*left, name, *right))
            return self.proof(found.premises[0], names.given((whole, name)), left)
        if whole.kind == sub.ATOM:
            opposite = self.table.opposite(whole)
            other: Hashable = Occurrence(whole.formula)
            if left or found.step == "decide":
                other = left[0] if left else names.take(opposite)[0]
            axiom = Proof(sub.INIT, (other, name) if whole.on_right else (name, other))
            stored = self.table.stored_as(opposite, names.unrestricted) if found.step == "copy" else None
            return self.fetched(found.step, *_negated(stored or opposite, other, axiom), names, ())
        makes = tuple(self.parts(found))
        if whole.kind == sub.SPLIT:
            sides = zip(found.premises, makes, self.shares(found, names), strict=True)
            zones = sub.divisions(whole, around)[found.choice]
            premises = [self.focus(part, new, share, zones[side]) for side, (part, new, share) in enumerate(sides)]
        elif whole.kind == sub.SEAL:
            inside = names if whole.zone == sub.LINEAR else Names(names.unrestricted, ())
            premises = [self.proof(found.premises[0], inside.given((whole.parts[0], makes[0])), ())]
        else:
            premises = [self.focus(premise, makes[found.choice], names, around) for premise in found.premises]
        rule = f"{whole.rule}{found.choice + 1}" if whole.kind == sub.PICK else whole.rule
        return Proof(rule, (name,), tuple(premises), makes, (found.term,) if found.term else ())

    def shares(self, found: FocusedProof, names: Names) -> list[Names]:
        """Each premise gets what it demands. The rest goes where a ⊤ absorbs it, but a single goal to the second."""
        first, second = found.premises
        first_absorbs = first.slack and not second.slack and found.principal.zone != sub.UNRESTRICTED
        demands = [first.demand, second.demand]
        shares: tuple[list[Named], list[Named]] = [], []
        for member, name in names.linear:
            side = next((side for side in (0, 1) if member.is_in(demands[side])), None)
            if side is None:
                side = 0 if first_absorbs and not (self.single and member.on_right) else 1
            else:
                demands[side] = minus(demands[side], member.unit)
            shares[side].append((member, name))
        return [Names(names.unrestricted, tuple(share)) for share in shares]
