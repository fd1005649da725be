"""From a normal intuitionistic proof to a derivation in `ill`, where every hypothesis is under ! or made of such."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from logics.kernel.terms import App, Term

from ..intuitionistic.builder import Builder, Formulas, Piece, without
from ..intuitionistic.saturation import AND, OR, SAME, TRUE, Proof

# The classes of the operands, by class and connective: hypotheses that can be copied and discarded (P),
# what stands under their ! (N), and goals (G).
_COPYABLE = {"$bang": "N", "$tensor": "PP", "$plus": "PP", "$one": "", "$zero": ""}
_CLASSES = {
    "P": _COPYABLE,
    "N": _COPYABLE | {"atom": "", "$top": "", "$with": "NN", "$lolli": "GN"},
    "G": {"atom": "", "$lolli": "PG", "$bang": "G"}
    | dict.fromkeys(["$with", "$tensor", "$plus"], "GG")
    | dict.fromkeys(["$one", "$zero", "$top"], ""),
}


def is_intuitionistic(hypotheses: Iterable[Term], goal: Term) -> bool:
    """Whether linearity restricts nothing, so that the sequent is provable exactly when its erasure is."""
    pending, seen = [(formula, "P") for formula in hypotheses] + [(goal, "G")], set()
    while pending:
        formula, class_ = entry = pending.pop()
        if entry not in seen:
            seen.add(entry)
            assert isinstance(formula, App)
            operands = _CLASSES[class_].get(formula.head.name if formula.head.is_connective else "atom")
            if operands is None:
                return False
            pending += zip(formula.args, operands, strict=False)
    return True


class LinearDeriver(Builder):
    def left_rule(self, rule: str, formula: Term, piece: Piece, *parts: Term) -> Piece:
        hypotheses = (*without(piece.hypotheses, *parts), formula)
        return Piece(self.step(rule, formula, piece), hypotheses, piece.goal, piece.shared)

    def contracted(self, piece: Piece, formula: Term) -> Piece:
        return self.left_rule("contract", formula, piece, formula, formula)

    def split(self, rule: str, formula: Term | None, one: Piece, other: Piece, rest: Formulas, goal: Term) -> Piece:
        """`rest` are the hypotheses that do not go to the first premise. What both use is contracted below."""
        proof = self.step(rule, formula, one, other)._replace(shares={"Γ1": one.hypotheses})
        piece, both = Piece(proof, one.hypotheses + rest, goal, one.shared | other.shared), one.shared & other.shared
        for twice in filter(both.__contains__, dict.fromkeys(one.hypotheses)):
            piece = self.contracted(piece, twice)
        return piece

    def levelled(self, piece: Piece, sibling: Piece) -> Piece:
        """Above a rule that shares its context, each premise weakens what only the other uses."""
        missing = sibling.shared - piece.shared
        for formula in filter(missing.__contains__, dict.fromkeys(sibling.hypotheses)):
            piece = self.left_rule("weaken", formula, piece)
        return piece._replace(shared=piece.shared | missing)

    def cases(self, formula: Any, one: Piece, other: Piece) -> Piece:
        one, other = self.levelled(one, other), self.levelled(other, one)
        hypotheses = (*without(one.hypotheses, formula.args[0]), formula)
        return Piece(self.step("plus_l", formula, one, other), hypotheses, one.goal, one.shared)

    def absurd(self, zero: Term, others: Formulas, goal: Term) -> Piece:
        return Piece(self.step("zero_l", zero), (*others, zero), goal)

    def inverted(self, pending: tuple[int, ...], proof: Proof) -> Piece:
        """`proof` under linear hypotheses, which are taken apart down to their !."""
        if not pending:
            return self.right(proof)
        if (pending, proof) in self.done:
            return self.done[pending, proof]
        wanted = proof.a.node if proof.rule == "split" else pending[0]
        node = next((node for node in pending if self.kinds[node] != OR), wanted)
        place, kind, formula, parts = pending.index(node), self.kinds[node], self.terms[node], self.parts[node]
        rest = pending[:place] + pending[place + 1 :]
        if kind == SAME:
            piece = self.stored(formula, self.inverted(rest, proof))
        elif kind in (AND, TRUE):
            rule = "tensor_l" if parts else "one_l"
            piece = self.left_rule(rule, formula, self.inverted(parts + rest, proof), *formula.args)
        elif kind == OR:
            one, other = (proof.b, proof.c) if proof.rule == "split" else (proof, proof)
            piece = self.cases(formula, self.inverted((parts[0], *rest), one), self.inverted((parts[1], *rest), other))
        else:
            piece = self.absurd(formula, tuple([self.terms[other] for other in rest]), self.terms[proof.node])
        self.done[pending, proof] = piece
        return piece

    def stored(self, formula: Term, piece: Piece) -> Piece:
        """A linear `!A` becomes the copy that `piece` shares, or is weakened if it needs none."""
        if formula in piece.shared:
            return piece._replace(shared=piece.shared - {formula})
        return self.left_rule("weaken", formula, piece)

    def discarded(self, node: int, piece: Piece) -> Piece:
        kind, formula, parts = self.kinds[node], self.terms[node], self.parts[node]
        if kind == SAME:
            return self.left_rule("weaken", formula, piece)
        if kind == OR:
            return self.cases(formula, self.discarded(parts[0], piece), self.discarded(parts[1], piece))
        if kind not in (AND, TRUE):
            return self.absurd(formula, piece.hypotheses, piece.goal)._replace(shared=piece.shared)
        for part in parts:
            piece = self.discarded(part, piece)
        return self.left_rule("tensor_l" if parts else "one_l", formula, piece, *formula.args)

    def eliminated(self, fact: Proof, piece: Piece) -> Piece:
        """`piece` has the left fact as a linear hypothesis. Put the steps that derive it below."""
        while fact.rule != "hypothesis":
            part, whole = self.terms[fact.node], self.terms[fact.a.node]
            if fact.rule == "open":
                piece = self.left_rule("derelict", whole, piece, part)
            elif fact.rule == "apply":
                rest = (*without(piece.hypotheses, part), whole)
                piece = self.split("lolli_l", whole, self.right(fact.b), piece, rest, piece.goal)
            elif whole.head.name == "$with":
                piece = self.left_rule("with_l1" if fact.rule == "first" else "with_l2", whole, piece, part)
            else:
                piece = self.discarded(self.parts[fact.a.node][fact.rule == "first"], piece)
                piece = self.left_rule("tensor_l", whole, piece, *whole.args)
            fact = fact.a
        formula = self.terms[fact.node]
        return (
            self.contracted(piece, formula)
            if formula in piece.shared
            else piece._replace(shared=piece.shared | {formula})
        )

    def introduced(self, proof: Proof) -> Piece:
        rule, goal = proof.rule, self.terms[proof.node]
        if rule == "use":
            return self.eliminated(proof.a, Piece(self.step("init", goal), (goal,), goal))
        if rule == "absurd":
            return self.eliminated(proof.a, self.absurd(self.terms[proof.a.node], (), goal))
        if rule == "let":
            return self.eliminated(proof.a, self.stored(self.terms[proof.a.node], self.right(proof.b)))
        if rule == "case":
            first, second = self.parts[proof.a.node]
            one, other = self.inverted((first,), proof.b), self.inverted((second,), proof.c)
            return self.eliminated(proof.a, self.cases(self.terms[proof.a.node], one, other))
        if rule == "unit":
            return Piece(self.step("top_r" if goal.head.name == "$top" else "one_r", None), (), goal)
        if rule == "pair":
            one, other = self.right(proof.a), self.right(proof.b)
            if goal.head.name == "$tensor":
                return self.split("tensor_r", None, one, other, other.hypotheses, goal)
            one, other = self.levelled(one, other), self.levelled(other, one)
            return Piece(self.step("with_r", None, one, other), one.hypotheses, goal, one.shared)
        piece = self.inverted(self.parts[proof.node][:1] if rule == "lambda" else (), proof.a)
        rest = without(piece.hypotheses, goal.args[0]) if rule == "lambda" else piece.hypotheses
        name = {"lambda": "lolli_r", "wrap": "promote", "left": "plus_r1", "right": "plus_r2"}[rule]
        return Piece(self.step(name, None, piece), rest, goal, piece.shared)
