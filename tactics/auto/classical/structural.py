"""A proof of the tableau as one of Gentzen's LK, with the weakenings, exchanges and contractions that it needs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from logics.kernel.proof import Position, Proof
from logics.kernel.terms import App, Term

from ...effort import effort
from ..goals import Signed, instance, rule_for
from .connections import branches

Side = tuple[Term, ...]  # from its outer end, where the rules work


class Listed(NamedTuple):
    """A sequent with its proof. `sides` has the right one first, so that `on_left` is an index."""

    proof: Proof
    sides: tuple[Side, Side]

    def step(self, rule: str, on_left: bool, side: Side, *places: int) -> Listed:
        """With one premise, this; and with that side changed."""
        effort().check_time()
        sides = (self.sides[0], side) if on_left else (side, self.sides[1])
        on = sorted(place if on_left else len(side) - 1 - place for place in places)
        return Listed(Proof(rule, tuple(map(Position, on)), (self.proof,)), sides)

    def moved(self, on_left: bool, start: int, end: int) -> Listed:
        piece = self
        for place in range(start - 1, end - 1, -1):
            side = piece.sides[on_left]
            side = (*side[:place], side[place + 1], side[place], *side[place + 2 :])
            piece = piece.step(f"exchange_{'rl'[on_left]}", on_left, side, place, place + 1)
        return piece

    def arranged(self, on_left: bool, wanted: Sequence[Term]) -> Listed:
        """With that side, which has every formula that is there now."""
        piece, suffix = self, "rl"[on_left]
        for formula in dict.fromkeys([*self.sides[on_left], *reversed(wanted)]):
            while (side := piece.sides[on_left]).count(formula) > wanted.count(formula):
                piece = piece.moved(on_left, side.index(formula), 0)
                piece = piece.moved(on_left, piece.sides[on_left].index(formula, 1), 1)
                piece = piece.step(f"contract_{suffix}", on_left, piece.sides[on_left][1:], 0)
            while (side := piece.sides[on_left]).count(formula) < wanted.count(formula):
                piece = piece.step(f"weaken_{suffix}", on_left, (formula, *side), 0)
        for place, formula in enumerate(wanted):
            piece = piece.moved(on_left, piece.sides[on_left].index(formula, place), place)
        return piece

    def rest(self, on_left: bool, active: Sequence[Signed]) -> Side:
        return tuple(dict.fromkeys(formula for formula in self.sides[on_left] if (on_left, formula) not in active))

    def fronted(self, active: Sequence[Signed], contexts: Sequence[Side]) -> Listed:
        piece = self
        for on_left in (False, True):
            piece = piece.arranged(on_left, [*[f for side, f in active if side == on_left], *contexts[on_left]])
        return piece


def with_structure(proof: Proof) -> Listed:
    """Its sequent has just the formulas that the proof uses."""
    if proof.rule == "cut":
        return _cut(proof.terms[0], with_structure(proof.premises[0]), with_structure(proof.premises[1]))
    formula, rule = proof.on[0], str(proof.rule)
    assert isinstance(formula, App)
    if rule == "init":
        return Listed(Proof("axiom", (Position(0), Position(0))), ((formula,), (formula,)))
    on_left, premises = rule.endswith("_l"), [with_structure(premise) for premise in proof.premises]
    if not premises:
        return Listed(Proof(rule, (Position(0),)), ((), (formula,)) if on_left else ((formula,), ()))
    signed, name = (on_left, formula), rule_for(formula, "rl"[on_left])
    added = [[(on_left, instance(formula, proof.terms[0]))]] if proof.terms else branches(signed) or []
    if name in ("and_l", "or_r", "iff_l"):  # each half has a rule of its own
        piece = premises[0]
        for number, half in enumerate(added[0], 1):
            if half[1] in piece.sides[on_left]:
                piece = _inference(f"{name}{number}", signed, [piece], [[half]], ())
        return piece
    return _inference(name, signed, premises, added, proof.terms)


def _cut(formula: Term, first: Listed, second: Listed) -> Listed:
    pairs = [(first, [(False, formula)]), (second, [(True, formula)])]
    own = [[piece.rest(side, active) for side in (False, True)] for piece, active in pairs]
    proofs = tuple(piece.fronted(active, rest).proof for (piece, active), rest in zip(pairs, own, strict=True))
    shares = {"Γ": len(own[0][1]), "Θ": len(own[0][0])}
    return Listed(Proof("cut", (), proofs, (), (formula,), shares), (own[1][0] + own[0][0], own[0][1] + own[1][1]))


def _inference(rule: str, signed: Signed, premises: list[Listed], added: list[list[Signed]], terms: Side) -> Listed:
    pairs, (on_left, formula) = list(zip(premises, added, strict=True)), signed
    own = [[piece.rest(side, active) for side in (False, True)] for piece, active in pairs]
    shares = {}
    if rule == "imp_l":  # it alone divides its contexts
        contexts, shares = [own[1][0] + own[0][0], own[0][1] + own[1][1]], {"Γ": len(own[0][1]), "Θ": len(own[0][0])}
    else:
        contexts = [tuple(dict.fromkeys(f for rest in own for f in rest[side])) for side in (False, True)]
        own = [contexts] * len(own)
    proofs = tuple(piece.fronted(active, rest).proof for (piece, active), rest in zip(pairs, own, strict=True))
    sides = (contexts[0], (formula, *contexts[1])) if on_left else ((formula, *contexts[0]), contexts[1])
    return Listed(Proof(rule, (Position(0 if on_left else len(contexts[0])),), proofs, (), terms, shares), sides)
