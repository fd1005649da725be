"""From a proof of the focused search to a plan, by following each hypothesis through it under a name."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from logics.kernel.terms import apply

from ...transform.plan import Move
from .focused import Proof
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

    @staticmethod
    def move(
        rule: str, literal: Literal, name: Hashable, premises: Sequence[Move] = (), makes: Sequence[Hashable] = ()
    ) -> Move:
        move = Move(rule, name, premises, makes)
        move.formula = literal.formula
        return move

    def plan(self, proof: Proof, names: Names, row: tuple[Hashable, ...]) -> Move:
        while proof.step == "store":
            proof = proof.premises[0]
        literal = proof.literal
        if proof.step == "invert":
            return self.inversion(proof, names, row)
        (premise,), place = proof.premises, proof.detail
        if proof.step == "order":
            return self.focus(premise, row[place], names, (row[:place], row[place + 1 :]))
        name, names = names.take(literal) if proof.step == "decide" else (object(), names)
        return self.fetched(
            proof.step, literal, name, names, self.focus(premise, name, names, (row[:place], row[place:])), row[:place]
        )

    def fetched(
        self, how: str, literal: Literal, name: Hashable, names: Names, plan: Move, left: Sequence[Hashable]
    ) -> Move:
        """With the step, if any, that brings the formula out of its zone."""
        if how == "copy":
            plan = self.move(
                "copy_r" if literal.on_right else "copy", literal, names.unrestricted[literal], [plan], [name]
            )
        elif how == "decide" and self.ordered and not literal.on_right:
            plan = self.move("place", literal, name, [plan])
        else:
            return plan
        plan.left = left
        return plan

    def inversion(self, proof: Proof, names: Names, row: tuple[Hashable, ...]) -> Move:
        literal, (place, term) = proof.literal, proof.detail
        name, names = names.take(literal) if place is None else (row[place], names)
        move = self.move(literal.rule, literal, name, makes=[object(), object()])

        def go_on(premise: Proof, names: Names, parts: list[Named], row: tuple[Hashable, ...]) -> Move:
            if place is None:
                return self.plan(premise, Names(names.unrestricted, (*parts, *names.linear)), row)
            return self.plan(premise, names, (*row[:place], *[name for _, name in parts], *row[place + 1 :]))

        parts = list(zip(literal.parts, move.makes, strict=False))
        if literal.kind == ABSORB:
            move.absorbs = row
        elif literal.kind == BRANCH:
            move.premises = [
                go_on(premise, names, [part], row) for premise, part in zip(proof.premises, parts, strict=True)
            ]
        else:
            worked = []
            if literal.kind == FRESH:
                move.term = term
                worked.append((self.instance(literal, proof.detail[1]), move.makes[0]))
            for (part, made), where in zip(parts, literal.places, strict=False):
                if where == "!":
                    names = Names({part: made, **names.unrestricted}, names.linear)
                elif where == "#" and self.ordered:
                    names = Names(names.unrestricted, ((part, made), *names.linear))
                elif where in "<>":
                    row = (made, *row) if where == "<" else (*row, made)
                else:
                    worked.append((part, made))
            move.premises = [go_on(proof.premises[0], names, worked[::-1] if literal.name == "twist" else worked, row)]
        return move

    def instance(self, literal: Literal, term: object) -> Literal:
        return self.literals.literal(apply(literal.formula.args[0], [term]), literal.on_right)  # type: ignore[list-item]

    def focus(self, proof: Proof, name: Hashable, names: Names, around: Around[Hashable]) -> Move:
        literal, (left, right) = proof.literal, around
        if proof.step == "release":
            if self.ordered and not literal.on_right:
                return self.plan(proof.premises[0], names, (*left, name, *right))
            return self.plan(proof.premises[0], Names(names.unrestricted, ((literal, name), *names.linear)), left)
        if proof.step == "axiom":
            opposite = self.literals.literal(literal.formula, not literal.on_right)
            other = left[0] if left else names.take(opposite)[0] if proof.detail == "decide" else object()
            axiom = self.move("init", literal, other if literal.on_right else name)
            axiom.absorbs = (name if literal.on_right else other,)
            return self.fetched(proof.detail, opposite, other, names, axiom, ())
        move = self.move(literal.rule, literal, name, makes=[object(), object()])
        if literal.kind == SPLIT:
            shares = zip(
                proof.premises,
                move.makes,
                self.shares(proof, names),
                divisions(literal, around)[proof.detail],
                strict=True,
            )
            move.premises = [self.focus(premise, made, share, zone) for premise, made, share, zone in shares]
        elif literal.kind == PICK:
            move.rule += str(proof.detail + 1)
            move.premises = [self.focus(proof.premises[0], move.makes[proof.detail], names, around)]
        elif literal.kind == WITNESS or literal.name == "dual":
            move.term, move.premises = proof.detail, [self.focus(proof.premises[0], move.makes[0], names, around)]
        elif proof.premises:
            linear = ((literal.parts[0], move.makes[0]), *(names.linear if literal.name == "mobile" else ()))
            move.premises = [self.plan(proof.premises[0], Names(names.unrestricted, linear), ())]
        return move

    def shares(self, proof: Proof, names: Names) -> list[Names]:
        """Each premise gets what it demands. The rest goes where a ⊤ absorbs it."""
        demands = [premise.demand for premise in proof.premises]
        spare = 0 if proof.premises[0].slack and not proof.premises[1].slack and proof.literal.name != "imp" else 1
        shares: tuple[list[Named], list[Named]] = [], []
        for named in names.linear:
            side = next((side for side in (0, 1) if holds(demands[side], named[0])), None)
            if side is not None:
                demands[side] -= named[0].unit
            shares[side if side is not None else 1 if self.single and named[0].on_right else spare].append(named)
        return [Names(names.unrestricted, tuple(share)) for share in shares]
