"""From the facts of a saturation to a proof in `lj` or `nj`.

Proofs are built from the axioms down. Each has just the hypotheses that it uses, so that it can be shared.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

from logics.kernel.proof import Proof
from logics.kernel.terms import App, Term
from logics.models.congruence import Congruence

from ...effort import effort
from ..equality import rewriting
from ..goals import CLOSE, CONTRACT, INIT, WEAKEN, connective, rule_for
from .saturation import CHOICES, Fact, Graph

Formulas = tuple[Term, ...]


class Proved(NamedTuple):
    """A sequent with its proof. The `shared` hypotheses stand once for any number of uses; the others are linear."""

    proof: Proof
    hypotheses: Formulas
    goal: Term
    shared: frozenset[Term] = frozenset()


def without(formulas: Formulas, *removed: Term) -> Formulas:
    for formula in removed:
        place = formulas.index(formula)
        formulas = formulas[:place] + formulas[place + 1 :]
    return formulas


class Builder(ABC):
    """For the calculi whose goals are `hypotheses ⊢ formula`."""

    def __init__(self, graph: Graph) -> None:
        self.terms, self.kinds, self.parts = graph.terms, graph.kinds, graph.parts
        self.done: dict[object, Proved] = {}
        self.effort, self.count = effort(), 0

    @abstractmethod
    def introduced(self, fact: Fact) -> Proved: ...

    def right(self, fact: Fact) -> Proved:
        if fact not in self.done:
            self.done[fact] = self.introduced(fact)
        return self.done[fact]

    def step(self, rule: str, principal: Term | None, *premises: Proved) -> Proof:
        self.count += 1
        if not self.count % 256:
            self.effort.check_time()
        return Proof(rule, (principal,) if principal else (), tuple([premise.proof for premise in premises]))


class SequentDeriver(Builder):
    """For `lj`, with hypotheses as sets. Each premise that is `wanted` comes with the formulas that the rule adds."""

    axiom_rule, left_side, right_side = INIT, "l", "r"

    def widened(self, piece: Proved, hypotheses: Formulas) -> Proved:
        """With those hypotheses, among which are its own."""
        for formula in without(hypotheses, *piece.hypotheses):
            piece = Proved(self.step(WEAKEN, formula, piece), hypotheses, piece.goal)
        return piece

    def premises(self, *wanted: tuple[Proved, Formulas], given: Formulas = ()) -> tuple[Formulas, list[Proved]]:
        """A common context, and each piece with that context and the formulas that the rule adds for it."""
        needed = [formula for piece, added in wanted for formula in piece.hypotheses if formula not in added]
        context = tuple(dict.fromkeys([*given, *needed]))
        return context, [self.widened(piece, added + context) for piece, added in wanted]

    def right_rule(self, goal: Term, *wanted: tuple[Proved, Formulas], choice: int | None = None) -> Proved:
        context, premises = self.premises(*wanted)
        return Proved(self.step(rule_for(goal, self.right_side, choice), None, *premises), context, goal)

    def left_rule(self, formula: Term, goal: Term, *wanted: tuple[Proved, Formulas]) -> Proved:
        if connective(formula) in ("imp", "not"):  # the first premise keeps the formula
            (argument, _), *others = wanted
            wanted = (argument, (formula,)), *others
        context, premises = self.premises(*wanted)
        piece = Proved(self.step(rule_for(formula, "l"), formula, *premises), (*context, formula), goal)
        is_needed_again = formula in context
        return Proved(self.step(CONTRACT, formula, piece), context, goal) if is_needed_again else piece

    def axiom(self, formula: Term) -> Proved:
        return Proved(self.step(self.axiom_rule, formula), (formula,), formula)

    def eliminated(self, fact: Fact, piece: Proved) -> Proved:
        """`piece` has the left fact as a hypothesis. Put the steps that derive it below."""
        while fact.rule != "hypothesis" and self.terms[fact.node] in piece.hypotheses:
            source = fact.premises[0]
            if fact.rule == "apply":
                piece = self.applied(self.terms[source.node], self.right(fact.premises[1]), piece)
            else:
                parts = tuple([self.terms[part] for part in self.parts[source.node]])
                piece = self.left_rule(self.terms[source.node], piece.goal, (piece, parts))
            fact = source
        return piece

    def applied(self, implication: App, argument: Proved, piece: Proved) -> Proved:
        if connective(implication) == "not":
            return self.left_rule(implication, piece.goal, (argument, ()))
        return self.left_rule(implication, piece.goal, (argument, ()), (piece, implication.args[1:]))

    def body(self, fact: Fact) -> Proved:
        """From the fact of an implication, a proof of its consequent that may use its antecedent."""
        if fact.rule == "lambda":
            return self.right(fact.premises[0])
        if fact.rule == "let":
            return self.eliminated(fact.premises[0], self.body(fact.premises[1]))
        implication = self.terms[fact.node]
        antecedent, consequent = map(self.axiom, implication.args)
        return self.eliminated(fact.premises[0], self.applied(implication, antecedent, consequent))

    def introduced(self, fact: Fact) -> Proved:
        goal = self.terms[fact.node]
        match fact.rule, fact.premises:
            case "use", [source]:
                return self.eliminated(source, self.axiom(goal))
            case "rewrite", sources:
                found = rewriting(Congruence(self.terms[source.node] for source in sources), goal, self.axiom_rule)
                assert found
                piece = Proved(found.proof, tuple(found.uses), goal)
                for source in sources:
                    piece = self.eliminated(source, piece)
                return piece
            case "let", [source, lemma]:
                return self.eliminated(source, self.right(lemma))
            case "absurd" | "case", [source, *branches]:
                formula = self.terms[source.node]
                cases = [(self.right(branch), (part,)) for branch, part in zip(branches, formula.args, strict=False)]
                return self.eliminated(source, self.left_rule(formula, goal, *cases))
            case "lambda", [body]:
                return self.right_rule(goal, (self.right(body), goal.args[:1]))
            case "left" | "right", [part]:
                return self.right_rule(goal, (self.right(part), ()), choice=CHOICES[fact.rule])
            case "pair", [forth, back] if connective(goal) == "iff":
                return self.right_rule(goal, (self.body(forth), goal.args[:1]), (self.body(back), goal.args[1:]))
        return self.right_rule(goal, *[(self.right(part), ()) for part in fact.premises])


class NaturalDeriver(SequentDeriver):
    """For `nj`, whose assumptions are a list with no exchange, and whose eliminations keep their formula."""

    axiom_rule, left_side, right_side = CLOSE, "e", "i"

    def widened(self, piece: Proved, hypotheses: Formulas) -> Proved:
        return piece

    def left_rule(self, formula: Term, goal: Term, *wanted: tuple[Proved, Formulas]) -> Proved:
        context, premises = self.premises(*wanted, given=(formula,))
        return Proved(self.step(rule_for(formula, "e"), formula, *premises), context, goal)
