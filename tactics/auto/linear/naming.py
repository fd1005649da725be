"""From what the focused search found to a proof, by following each hypothesis through it under a name."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof
from logics.kernel.terms import Term

from ...proof.divide import LEFT
from ..goals import COPY_LEFT, COPY_RIGHT, INIT, PLACE, rule_for
from .focused import FocusedSearch, Inference
from .literals import ABSORB, BRANCH, PICK, SPLIT, WITNESS, Around, Literal, divisions, holds

Named = tuple[Literal, Hashable]


class Names(NamedTuple):
    unrestricted: Mapping[Literal, Hashable]
    linear: tuple[Named, ...]  # the goals and what is still to be inverted are among them

    def take(self, literal: Literal) -> tuple[Hashable, Names]:
        """The first copy of the formula. Those that must be used stand before those that may."""
        place = next(place for place, (other, _) in enumerate(self.linear) if other is literal)
        return self.linear[place][1], Names(self.unrestricted, self.linear[:place] + self.linear[place + 1 :])


class Namer:
    def __init__(self, search: FocusedSearch) -> None:
        self.literals, self.single, self.ordered = search.literals, search.single, search.ordered

    def proof(self, found: Inference, names: Names, row: tuple[Hashable, ...]) -> Proof:
        while found.step == "store":
            found = found.premises[0]
        literal = found.literal
        if found.step == "invert":
            return self.inversion(found, names, row)
        (premise,), place = found.premises, found.place
        assert place is not None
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
            rule = COPY_RIGHT if literal.on_right else COPY_LEFT
            return Proof(rule, (names.unrestricted[literal],), (above,), (name,), shares=shares)
        if how == "decide" and self.ordered and not literal.on_right:
            return Proof(PLACE, (name,), (above,), shares=shares)
        return above

    def parts(self, literal: Literal, term: Term | None) -> list[Named]:
        """The operands, or the instance of a quantifier, each with a new name."""
        parts = (self.literals.instance(literal, term),) if term else literal.parts
        return [(part, Occurrence(part.formula)) for part in parts]

    def inversion(self, found: Inference, names: Names, row: tuple[Hashable, ...]) -> Proof:
        literal, place, term = found.literal, found.place, found.term
        name, names = names.take(literal) if place is None else (row[place], names)
        if literal.kind == ABSORB:
            return Proof(_rule(found), (name, *row))
        parts = self.parts(literal, term)
        worked = [] if literal.places else parts
        for (part, made), where in zip(parts, literal.places, strict=False):
            if where == "!":
                names = Names({part: made, **names.unrestricted}, names.linear)
            elif where == "#" and self.ordered:
                names = Names(names.unrestricted, ((part, made), *names.linear))
            elif where in "<>":
                row = (made, *row) if where == "<" else (*row, made)
            else:
                worked.append((part, made))
        worked = worked[::-1] if literal.is_twist else worked
        branches, premises = [[part] for part in worked] if literal.kind == BRANCH else [worked], []
        for premise, added in zip(found.premises, branches, strict=True):
            if place is None:
                premises.append(self.proof(premise, Names(names.unrestricted, (*added, *names.linear)), row))
            else:
                premises.append(self.proof(premise, names, (*row[:place], *_names(added), *row[place + 1 :])))
        return Proof(_rule(found), (name,), tuple(premises), _names(parts), (term,) if term else ())

    def focus(self, found: Inference, name: Hashable, names: Names, around: Around[Hashable]) -> Proof:
        literal, (left, right) = found.literal, around
        if found.step == "release":
            if self.ordered and not literal.on_right:
                return self.proof(found.premises[0], names, (*left, name, *right))
            return self.proof(found.premises[0], Names(names.unrestricted, ((literal, name), *names.linear)), left)
        if found.step == "axiom":
            opposite = self.literals.literal(literal.formula, not literal.on_right)
            other: Hashable = Occurrence(literal.formula)
            if left or found.source == "decide":
                other = left[0] if left else names.take(opposite)[0]
            axiom = Proof(INIT, (other, name) if literal.on_right else (name, other))
            return self.fetched(found.source, opposite, other, names, axiom, ())
        term, parts = found.term, self.parts(literal, found.term)
        makes, premises = _names(parts), list[Proof]()
        if literal.kind == SPLIT:
            zones = divisions(literal, around)[found.choice]
            premises += map(self.focus, found.premises, makes, self.shares(found, names), zones)
        elif literal.kind in (PICK, WITNESS) or literal.is_negation:
            premises.append(self.focus(found.premises[0], makes[found.choice], names, around))
        elif found.premises:
            linear = (parts[0], *(names.linear if literal.zone == "#" else ()))
            premises.append(self.proof(found.premises[0], Names(names.unrestricted, linear), ()))
        return Proof(_rule(found), (name,), tuple(premises), makes, (term,) if term else ())

    def shares(self, found: Inference, names: Names) -> list[Names]:
        """Each premise gets what it demands. The rest goes where a ⊤ absorbs it."""
        one, other = found.premises
        demands = [one.demand, other.demand]
        spare = 0 if one.slack and not other.slack and found.literal.zone != "!" else 1
        shares: tuple[list[Named], list[Named]] = [], []
        for literal, name in names.linear:
            side = next((side for side in (0, 1) if holds(demands[side], literal)), None)
            if side is None:
                side = 1 if self.single and literal.on_right else spare
            else:
                demands[side] -= literal.unit
            shares[side].append((literal, name))
        return [Names(names.unrestricted, tuple(share)) for share in shares]


def _rule(found: Inference) -> str:
    literal = found.literal
    return rule_for(literal.formula, "r" if literal.on_right else "l", found.choice if literal.kind == PICK else None)


def _names(parts: Sequence[Named]) -> tuple[Hashable, ...]:
    return tuple([name for _, name in parts])
