"""From a normal intuitionistic proof to a derivation in `lj` or `nj`. Hypotheses are treated as sets."""

from __future__ import annotations

from typing import Any

from logics.kernel.terms import Term

from .builder import Builder, Formulas, Piece, without
from .saturation import Proof


class SequentDeriver(Builder):
    """For `lj`."""

    def widened(self, piece: Piece, hypotheses: Formulas) -> Piece:
        """With those hypotheses, among which are its own."""
        for formula in without(hypotheses, *piece.hypotheses):
            piece = Piece(self.step("weaken", formula, piece), hypotheses, piece.goal)
        return piece

    def premises(self, *wanted: tuple[Piece, Formulas], given: Formulas = ()) -> tuple[Formulas, list[Piece]]:
        """A common context, and each piece with that context and the formulas that the rule adds for it."""
        context = tuple(
            dict.fromkeys([*given, *[f for piece, added in wanted for f in piece.hypotheses if f not in added]])
        )
        return context, [self.widened(piece, added + context) for piece, added in wanted]

    def right_rule(self, name: str, goal: Any, *wanted: tuple[Piece, Formulas]) -> Piece:
        context, premises = self.premises(*wanted)
        return Piece(self.step(name, None, *premises), context, goal)

    def left_rule(self, name: str, formula: Any, goal: Term, *wanted: tuple[Piece, Formulas]) -> Piece:
        if name in ("imp_l", "not_l"):
            wanted = ((wanted[0][0], (formula,)), *wanted[1:])
        context, premises = self.premises(*wanted)
        piece = Piece(self.step(name, formula, *premises), (*context, formula), goal)
        is_needed_again = formula in context
        return Piece(self.step("contract", formula, piece), context, goal) if is_needed_again else piece

    def axiom(self, formula: Term) -> Piece:
        return Piece(self.step("init", formula), (formula,), formula)

    def eliminated(self, fact: Proof, piece: Piece) -> Piece:
        """`piece` has the left fact as a hypothesis. Put the steps that derive it below."""
        while fact.rule != "hypothesis":
            whole, parts = self.terms[fact.a.node], tuple([self.terms[part] for part in self.parts[fact.a.node]])
            if self.terms[fact.node] not in piece.hypotheses:
                break
            if fact.rule == "apply":
                piece = self.applied(whole, self.right(fact.b), piece)
            else:
                piece = self.left_rule(
                    "iff_l" if whole.head.name == "$iff" else "and_l", whole, piece.goal, (piece, parts)
                )
            fact = fact.a
        return piece

    def applied(self, implication: Any, argument: Piece, piece: Piece) -> Piece:
        if implication.head.name == "$not":
            return self.left_rule("not_l", implication, piece.goal, (argument, ()))
        return self.left_rule("imp_l", implication, piece.goal, (argument, ()), (piece, implication.args[1:]))

    def body(self, proof: Proof) -> Piece:
        """From the proof of an implication, one of its consequent that may use its antecedent."""
        if proof.rule == "lambda":
            return self.right(proof.a)
        if proof.rule == "let":
            return self.eliminated(proof.a, self.body(proof.b))
        implication = self.terms[proof.node]
        antecedent, consequent = map(self.axiom, implication.args)
        return self.eliminated(proof.a, self.applied(implication, antecedent, consequent))

    def introduced(self, proof: Proof) -> Piece:
        rule, goal = proof.rule, self.terms[proof.node]
        if rule == "use":
            return self.eliminated(proof.a, self.axiom(goal))
        if rule == "let":
            return self.eliminated(proof.a, self.right(proof.b))
        if rule in ("absurd", "case"):
            formula = self.terms[proof.a.node]
            cases = [(self.right(case), (part,)) for case, part in zip((proof.b, proof.c), formula.args, strict=False)]
            return self.eliminated(proof.a, self.left_rule("or_l" if cases else "false_l", formula, goal, *cases))
        if rule == "unit":
            return self.right_rule("true_r", goal)
        if rule == "lambda":
            return self.right_rule(
                "not_r" if goal.head.name == "$not" else "imp_r", goal, (self.right(proof.a), goal.args[:1])
            )
        if rule != "pair":
            return self.right_rule("or_r1" if rule == "left" else "or_r2", goal, (self.right(proof.a), ()))
        if goal.head.name == "$iff":
            return self.right_rule(
                "iff_r", goal, (self.body(proof.a), goal.args[:1]), (self.body(proof.b), goal.args[1:])
            )
        return self.right_rule("and_r", goal, (self.right(proof.a), ()), (self.right(proof.b), ()))


class NaturalDeriver(SequentDeriver):
    """For `nj`, whose assumptions are a list with no exchange, and whose eliminations keep their formula."""

    def widened(self, piece: Piece, hypotheses: Formulas) -> Piece:
        return piece

    def axiom(self, formula: Term) -> Piece:
        return Piece(self.step("close", formula), (formula,), formula)

    def right_rule(self, name: str, goal: Any, *wanted: tuple[Piece, Formulas]) -> Piece:
        return super().right_rule(name.replace("_r", "_i"), goal, *wanted)

    def left_rule(self, name: str, formula: Any, goal: Term, *wanted: tuple[Piece, Formulas]) -> Piece:
        context, premises = self.premises(*wanted, given=(formula,))
        return Piece(self.step(name.replace("_l", "_e"), formula, *premises), context, goal)
