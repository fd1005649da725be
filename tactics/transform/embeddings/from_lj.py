"""Intuitionistic logic into linear logic: `Γ |- C` is `!Γ |- C`, under Girard's map or Hodas and Miller's pair of maps.

A left rule for ∧, → or ∀ yields a formula without its `!`, so it becomes a promoted lemma and a cut.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from logics import catalogue
from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term, apply

from ..cuts.elimination import Workbench
from ..cuts.nodes import Formulas, Node, proof_of
from .formulas import (
    BANG,
    EXISTS,
    FORALL,
    LOLLI,
    ONE,
    PLUS,
    TENSOR,
    TOP,
    WITH,
    ZERO,
    Image,
    Outside,
    connective,
    inside,
    operands,
    plain_atom,
    within,
)
from .steps import Linear, folded, principal, refuse_equations, stated, taken_apart, tidied, without_cuts, witnesses
from .to_lolli import ill_to_lolli

Map = Callable[[Term], Term]

_GIRARD: dict[str, Callable[..., Term]] = {
    "true": ONE,
    "false": ZERO,
    "and": WITH,
    "or": lambda a, b: PLUS(BANG(a), BANG(b)),
    "implies": lambda a, b: LOLLI(BANG(a), b),
    "not": lambda a: LOLLI(BANG(a), ZERO()),
    "iff": lambda a, b: WITH(LOLLI(BANG(a), b), LOLLI(BANG(b), a)),
    "exists": lambda body: EXISTS(inside(body, BANG)),
}
_NO_CLAUSE = {"or": "a disjunction", "exists": "an existential formula", "false": "falsity", "not": "a negation"}
_FRAGMENT = "Hodas and Miller's map takes hereditary Harrop formulas. Girard's, to ill, takes all."


def lj_to_ill(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    image = Image(_GIRARD).of
    return tidied(_Embedding(target, image, image).theorem(theorem, source), target, theorem, source)


def lj_to_lolli(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    """By way of `ill`. A formula has two images, so cuts must go first, and axioms must be on atoms."""
    refuse_equations(theorem.statement.formulas())
    polarised, middle = _Polarised(), catalogue.builtin("ill")
    clause, goal = cache(polarised.clause), cache(polarised.goal)
    for image, zone in zip((clause, goal), theorem.statement.zones, strict=True):
        for formula in zone:
            within(image, formula, source, _FRAGMENT)
    atomic = Workbench(without_cuts(theorem, source), source).expand()
    return ill_to_lolli(_Embedding(middle, clause, goal).theorem(atomic, source), middle, target)


class _Polarised:
    """Hodas and Miller's maps, with `!A -o B` for `A => B`."""

    def clause(self, formula: Term) -> Term:
        match connective(formula), operands(formula):
            case "true", []:
                return TOP()
            case "and", [a, b]:
                return WITH(self.clause(a), self.clause(b))
            case "implies", [a, b]:
                return LOLLI(self.goal(a), self.clause(b))
            case "iff", [a, b]:
                return WITH(LOLLI(self.goal(a), self.clause(b)), LOLLI(self.goal(b), self.clause(a)))
            case "forall", [body]:
                return FORALL(inside(body, self.clause))
        if kind := _NO_CLAUSE.get(connective(formula)):
            raise Outside(f"{kind} cannot be a clause")
        return plain_atom(formula)

    def goal(self, formula: Term) -> Term:
        match connective(formula), operands(formula):
            case "true" | "false" as name, []:
                return ONE() if name == "true" else ZERO()
            case "and" | "or" as name, [a, b]:
                return (TENSOR if name == "and" else PLUS)(self.goal(a), self.goal(b))
            case "implies", [a, b]:
                return self.assuming(a, self.goal(b))
            case "not", [a]:
                return self.assuming(a, ZERO())
            case "iff", [a, b]:
                return TENSOR(self.assuming(a, self.goal(b)), self.assuming(b, self.goal(a)))
            case "forall" | "exists" as name, [body]:
                return (FORALL if name == "forall" else EXISTS)(inside(body, self.goal))
        return plain_atom(formula)

    def assuming(self, hypothesis: Term, image: Term) -> Term:
        return LOLLI(BANG(self.clause(hypothesis)), image)


class _Embedding(Linear):
    def __init__(self, target: Calculus, clause: Map, goal: Map) -> None:
        super().__init__(target)
        self.clause, self.goal = clause, goal

    def theorem(self, theorem: Theorem, source: Calculus) -> Theorem:
        root, _ = taken_apart(theorem, source)
        zones = self.zones(theorem.statement)
        result = folded(root, lambda node, rule, above: self.to(self.rule(node, rule, above), self.needs(node)))
        return stated(self.structure.calculus, zones, proof_of(self.to(result, zones)))

    def zones(self, sequent: Sequent) -> tuple[Formulas, Formulas]:
        hypotheses, (goal,) = sequent.zones
        return tuple([BANG(self.clause(formula)) for formula in hypotheses]), (self.goal(goal),)

    def needs(self, node: Node) -> tuple[Formulas, Formulas]:
        hypotheses, goal = self.zones(node.sequent)
        return tuple(dict.fromkeys(hypotheses)), goal

    def rule(self, node: Node, rule: str, above: list[Node]) -> Node:
        if rule in ("weaken", "contract", "true_l"):
            return above[0]
        formula, terms = (
            principal(node),
            tuple([self.goal(t) if self.goal is self.clause else t for t in witnesses(node)]),
        )
        if rule == "cut":
            return self.lemma(above[0], above[1])
        if rule == "init":
            return self.by("derelict", BANG(self.goal(formula)), self.by("init", self.goal(formula)))
        if rule.endswith("_l"):
            return self.left(self.clause(formula), above, terms, self.needs(node)[1])
        return self.right(self.goal(formula), rule, above, terms)

    def proving(self, wanted: Term, node: Node) -> Node:
        """`node` proves that formula, or that without its `!`."""
        return node if node.sequent.zones[1] == (wanted,) else self.by("promote", wanted, node)

    def lemma(self, proof: Node, use: Node) -> Node:
        formula = BANG(proof.sequent.zones[1][0])
        return self.by("cut", formula, self.proving(formula, proof), use)

    def right(self, image: Term, rule: str, above: list[Node], terms: Formulas) -> Node:
        name, parts = connective(image), operands(image)
        if rule == "iff_r":
            above = [self.by("lolli_r", part, premise) for part, premise in zip(parts, above, strict=True)]
        if name == "plus":
            return self.by(f"plus_r{rule[-1]}", image, self.proving(parts[rule == "or_r2"], above[0]))
        if name == "exists":
            above = [self.proving(apply(parts[0], terms), above[0])]
        return self.by(f"{name}_r", image, *above, terms=terms)

    def left(self, image: Term, above: list[Node], terms: Formulas, goal: Formulas) -> Node:
        name, parts = connective(image), operands(image)

        def copied(rule: str, *premises: Node) -> Node:
            return self.by("derelict", BANG(image), self.by(rule, image, *premises, terms=terms))

        if name == "zero":
            return self.by("derelict", BANG(image), self.absorbing("zero_l", ((image,), goal)))
        if name in ("plus", "exists"):
            return copied(f"{name}_l", *above)
        if name == "lolli" and not above[1:]:  # a negation
            return copied("lolli_l", self.proving(parts[0], above[0]), self.absorbing("zero_l", (parts[1:], goal)))
        if name == "lolli":
            lemmas = [copied("lolli_l", self.proving(parts[0], above[0]), self.by("init", parts[1]))]
        elif name == "with":
            lemmas = [copied(f"with_l{side}", self.by("init", part)) for side, part in enumerate(parts, 1)]
        else:
            lemmas = [copied("forall_l", self.by("init", apply(parts[0], terms)))]
        result = above[-1]
        for lemma in lemmas:
            if result.count(0, BANG(lemma.sequent.zones[1][0])):
                result = self.lemma(lemma, result)
        return result
