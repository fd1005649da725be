"""From what the focused search found to a proof, by following each hypothesis through it under a name."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof
from logics.kernel.terms import Term, apply

from ...proof.divide import LEFT
from .focused import Proof as Found
from .literals import ABSORB, BRANCH, FRESH, PICK, SPLIT, WITNESS, Around, Literal, Literals, divisions, holds

Named = tuple[Literal, Hashable]


class Names(NamedTuple):
    unrestricted: Mapping[Literal, Hashable]
    linear: tuple[Named, ...]  # the goals and what is still to be inverted are among them

    def take(self, literal: Literal) -> tuple[Hashable, Names]:
        """The first copy of the formula. Those that must be used stand before those that may."""
        place = next(place for place, (other, _) in enumerate(self.linear) if other is literal)
        return self.linear[place][1], Names(self.unrestricted, self.linear[:place] + self.linear[place + 1 :])


class Namer:
    def __init__(self, literals: Literals, single: bool, ordered: bool) -> None:
        self.literals, self.single, self.ordered = literals, single, ordered

    def proof(self, found: Found, names: Names, row: tuple[Hashable, ...]) -> Proof:
        while found.step == "store":
            found = found.premises[0]
        literal = found.literal
        if found.step == "invert":
            return self.inversion(found, names, row)
        (premise,), place = found.premises, found.detail
        if found.step == "order":
            return self.focus(premise, row[place], names, (row[:place], row[place + 1 :]))
        name, names = names.take(literal) if found.step == "decide" else (Occurrence(literal.formula), names)
        above = self.focus(premise, name, names, (row[:place], row[place:]))
        return self.fetched(found.step, literal, name, names, above, row[:place])

    def fetched(
        self, how: str, literal: Literal, name: Hashable, names: Names, above: Proof, left: Sequence[Hashable]
    ) -> Proof:
        """With the step, if any, that brings the formula out of its zone."""
        shares = {LEFT: frozenset(left)} if self.ordered else {}
        if how == "copy":
            rule = "copy_r" if literal.on_right else "copy"
            return Proof(rule, (names.unrestricted[literal],), (above,), (name,), shares=shares)
        if how == "decide" and self.ordered and not literal.on_right:
            return Proof("place", (name,), (above,), shares=shares)
        return above

    def parts(self, literal: Literal, term: Term | None) -> list[Named]:
        """The operands, or the instance of a quantifier, each with a new name."""
        parts = literal.parts
        if term:
            parts = (self.literals.literal(apply(literal.formula.args[0], [term]), literal.on_right),)
        return [(part, Occurrence(part.formula)) for part in parts]

    def inversion(self, found: Found, names: Names, row: tuple[Hashable, ...]) -> Proof:
        literal, (place, term) = found.literal, found.detail
        name, names = names.take(literal) if place is None else (row[place], names)
        if literal.kind == ABSORB:
            return Proof(literal.rule, (name, *row))
        parts = self.parts(literal, term)
        worked = parts.copy() if literal.kind in (FRESH, BRANCH) else []
        for (part, made), where in zip(parts, "" if worked else literal.places, strict=False):
            if where == "!":
                names = Names({part: made, **names.unrestricted}, names.linear)
            elif where == "#" and self.ordered:
                names = Names(names.unrestricted, ((part, made), *names.linear))
            elif where in "<>":
                row = (made, *row) if where == "<" else (*row, made)
            else:
                worked.append((part, made))
        worked = worked[::-1] if literal.name == "twist" else worked
        branches, premises = [[part] for part in worked] if literal.kind == BRANCH else [worked], []
        for premise, added in zip(found.premises, branches, strict=True):
            if place is None:
                premises.append(self.proof(premise, Names(names.unrestricted, (*added, *names.linear)), row))
            else:
                premises.append(self.proof(premise, names, (*row[:place], *_names(added), *row[place + 1 :])))
        return Proof(literal.rule, (name,), tuple(premises), _names(parts), (term,) if term else ())

    def focus(self, found: Found, name: Hashable, names: Names, around: Around[Hashable]) -> Proof:
        literal, (left, right) = found.literal, around
        if found.step == "release":
            if self.ordered and not literal.on_right:
                return self.proof(found.premises[0], names, (*left, name, *right))
            return self.proof(found.premises[0], Names(names.unrestricted, ((literal, name), *names.linear)), left)
        if found.step == "axiom":
            opposite = self.literals.literal(literal.formula, not literal.on_right)
            other: Hashable = Occurrence(literal.formula)
            if left or found.detail == "decide":
                other = left[0] if left else names.take(opposite)[0]
            axiom = Proof("init", (other, name) if literal.on_right else (name, other))
            return self.fetched(found.detail, opposite, other, names, axiom, ())
        term = found.detail if literal.kind == WITNESS else None
        rule, parts = literal.rule, self.parts(literal, term)
        makes, premises = _names(parts), list[Proof]()
        if literal.kind == SPLIT:
            zones = divisions(literal, around)[found.detail]
            premises += map(self.focus, found.premises, makes, self.shares(found, names), zones)
        elif literal.kind == PICK:
            rule += str(found.detail + 1)
            premises.append(self.focus(found.premises[0], makes[found.detail], names, around))
        elif term or literal.name == "dual":
            premises.append(self.focus(found.premises[0], makes[0], names, around))
        elif found.premises:
            linear = (parts[0], *(names.linear if literal.name == "mobile" else ()))
            premises.append(self.proof(found.premises[0], Names(names.unrestricted, linear), ()))
        return Proof(rule, (name,), tuple(premises), makes, (term,) if term else ())

    def shares(self, found: Found, names: Names) -> list[Names]:
        """Each premise gets what it demands. The rest goes where a ⊤ absorbs it."""
        demands = [premise.demand for premise in found.premises]
        spare = 0 if found.premises[0].slack and not found.premises[1].slack and found.literal.name != "imp" else 1
        shares: tuple[list[Named], list[Named]] = [], []
        for named in names.linear:
            side = next((side for side in (0, 1) if holds(demands[side], named[0])), None)
            if side is not None:
                demands[side] -= named[0].unit
            shares[side if side is not None else 1 if self.single and named[0].on_right else spare].append(named)
        return [Names(names.unrestricted, tuple(share)) for share in shares]


def _names(parts: Sequence[Named]) -> tuple[Hashable, ...]:
    return tuple([name for _, name in parts])
