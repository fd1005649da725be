"""From a normal intuitionistic proof to a derivation in `ill`, where every hypothesis is under ! or made of such."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from logics.kernel.terms import App, Term

from ..intuitionistic.builder import Builder, Piece, without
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
_NONE: frozenset[Term] = frozenset()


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
    def weakened(self, piece: Piece, formula: Any, shared: frozenset[Term]) -> Piece:
        binding = {"Γ": piece.hypotheses, "A": formula.args[0], "C": piece.goal}
        return Piece(self.node("weaken", binding, (*piece.hypotheses, formula), piece.goal, piece), shared)

    def contracted(self, piece: Piece, formula: Any) -> Piece:
        rest = without(piece.hypotheses, formula, formula)
        binding = {"Γ": rest, "A": formula.args[0], "C": piece.goal}
        return Piece(self.node("contract", binding, (*rest, formula), piece.goal, piece), piece.shared)

    def merged(self, derivation: Any, one: Piece, other: Piece) -> Piece:
        """Below a rule that splits its context, what both premises use is contracted."""
        piece = Piece(derivation, one.shared | other.shared)
        both = one.shared & other.shared
        for formula in [formula for formula in dict.fromkeys(one.hypotheses) if formula in both] if both else ():
            piece = self.contracted(piece, formula)
        return piece

    def levelled(self, one: Piece, other: Piece) -> tuple[Piece, Piece]:
        """Above a rule that shares its context, each premise weakens what only the other uses."""
        shared, pieces = one.shared | other.shared, []
        for piece, sibling in ((one, other), (other, one)):
            missing = sibling.shared - piece.shared
            for formula in [f for f in dict.fromkeys(sibling.hypotheses) if f in missing] if missing else ():
                piece = self.weakened(piece, formula, shared)
            pieces.append(Piece(piece.derivation, shared))
        return pieces[0], pieces[1]

    def left_rule(self, rule: str, formula: Any, piece: Piece, *parts: Term) -> Piece:
        rest = without(piece.hypotheses, *parts)
        binding = {"Γ": rest, "C": piece.goal, **dict(zip("AB", formula.args, strict=False))}
        return Piece(self.node(rule, binding, (*rest, formula), piece.goal, piece), piece.shared)

    def cases(self, formula: Any, one: Piece, other: Piece) -> Piece:
        one, other = self.levelled(one, other)
        rest = without(one.hypotheses, formula.args[0])
        binding = {"Γ": rest, "A": formula.args[0], "B": formula.args[1], "C": one.goal}
        return Piece(self.node("plus_l", binding, (*rest, formula), one.goal, one, other), one.shared)

    def absurd(self, zero: Term, others: tuple[Term, ...], goal: Term) -> Piece:
        return Piece(self.node("zero_l", {"Γ": others, "C": goal}, (*others, zero), goal), _NONE)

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
            return Piece(piece.derivation, piece.shared - {formula})
        return self.weakened(piece, formula, piece.shared)

    def discarded(self, node: int, piece: Piece) -> Piece:
        kind, formula, parts = self.kinds[node], self.terms[node], self.parts[node]
        if kind == SAME:
            return self.weakened(piece, formula, piece.shared)
        if kind == OR:
            return self.cases(formula, self.discarded(parts[0], piece), self.discarded(parts[1], piece))
        if kind not in (AND, TRUE):
            return Piece(self.absurd(formula, piece.hypotheses, piece.goal).derivation, piece.shared)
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
                argument, rest = self.right(fact.b), without(piece.hypotheses, part)
                binding = {"Γ1": argument.hypotheses, "Γ2": rest, "A": whole.args[0], "B": part, "C": piece.goal}
                hypotheses = (*argument.hypotheses, *rest, whole)
                piece = self.merged(
                    self.node("lolli_l", binding, hypotheses, piece.goal, argument, piece), argument, piece
                )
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
            else Piece(piece.derivation, piece.shared | {formula})
        )

    def introduced(self, proof: Proof) -> Piece:
        rule, goal = proof.rule, self.terms[proof.node]
        if rule == "use":
            return self.eliminated(proof.a, Piece(self.node("init", {"A": goal}, (goal,), goal), _NONE))
        if rule == "absurd":
            return self.eliminated(proof.a, self.absurd(self.terms[proof.a.node], (), goal))
        if rule == "let":
            return self.eliminated(proof.a, self.stored(self.terms[proof.a.node], self.right(proof.b)))
        if rule == "case":
            first, second = self.parts[proof.a.node]
            one, other = self.inverted((first,), proof.b), self.inverted((second,), proof.c)
            return self.eliminated(proof.a, self.cases(self.terms[proof.a.node], one, other))
        if rule == "unit":
            is_top = goal.head.name == "$top"
            return Piece(self.node("top_r" if is_top else "one_r", {"Γ": ()} if is_top else {}, (), goal), _NONE)
        binding: dict[str, Any] = dict(zip("AB", goal.args, strict=False))
        if rule == "pair":
            one, other = self.right(proof.a), self.right(proof.b)
            if goal.head.name == "$tensor":
                binding |= {"Γ1": one.hypotheses, "Γ2": other.hypotheses}
                return self.merged(
                    self.node("tensor_r", binding, one.hypotheses + other.hypotheses, goal, one, other), one, other
                )
            one, other = self.levelled(one, other)
            return Piece(
                self.node("with_r", binding | {"Γ": one.hypotheses}, one.hypotheses, goal, one, other), one.shared
            )
        piece = self.inverted(self.parts[proof.node][:1] if rule == "lambda" else (), proof.a)
        rest = without(piece.hypotheses, goal.args[0]) if rule == "lambda" else piece.hypotheses
        binding["Γ"] = tuple([formula.args[0] for formula in rest]) if rule == "wrap" else rest  # type: ignore[union-attr]
        name = {"lambda": "lolli_r", "wrap": "promote", "left": "plus_r1", "right": "plus_r2"}[rule]
        return Piece(self.node(name, binding, rest, goal, piece), piece.shared)
