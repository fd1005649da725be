"""Lolli into `ill`, and Forum into `cll`: an unrestricted hypothesis gets a `!`, and an unrestricted goal a `?`."""

from __future__ import annotations

from logics.calculus import Calculus
from logics.errors import StepError
from logics.kernel.check import Theorem
from logics.kernel.schema import Sequent
from logics.kernel.terms import Const, Head, Term, expand

from ..cuts.nodes import Formulas, Node, proof_of, replaced
from ..cuts.small import short_proof
from .formulas import BANG, LOLLI, WHYNOT, Image, operands
from .steps import Linear, folded, principal, stated, taken_apart, tidied, witnesses

_DEEPEST = 10  # of the proof that a connective of Forum is equivalent to its definition


def lolli_to_ill(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    return _FromLolli(theorem, source, target).result()


def forum_to_cll(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    return tidied(_FromForum(theorem, source, target).result(), target, theorem, source)


class _FromLolli(Linear):
    def __init__(self, theorem: Theorem, source: Calculus, target: Calculus) -> None:
        super().__init__(target)
        self.statement, self.image = theorem.statement, Image({"imp": lambda a, b: LOLLI(BANG(a), b)})
        self.root, self.names = taken_apart(theorem, source)

    def result(self) -> Theorem:
        zones = self.zones(self.statement)
        last = folded(self.root, lambda node, rule, up: self.to(self.rule(node, rule, up), self.zones(node.sequent)))
        return stated(self.structure.calculus, zones, proof_of(self.to(last, zones)))

    def zones(self, sequent: Sequent) -> tuple[Formulas, Formulas]:
        unrestricted, linear, goal = map(self.image.all, sequent.zones)
        return (*map(BANG, unrestricted), *linear), goal

    def rule(self, node: Node, rule: str, above: list[Node]) -> Node:
        formula = self.image.of(principal(node))
        match rule:
            case "top_r":
                return self.absorbing(rule, self.zones(node.sequent))
            case "absorb" | "decide!":
                return self.by("derelict", BANG(formula), *above)
            case "imp_l":
                return self.by("lolli_l", formula, self.by("promote", operands(formula)[0], above[0]), above[1])
            case "cut!":
                return self.by("cut", BANG(formula), self.by("promote", BANG(formula), above[0]), above[1])
        rule = _RENAMED.get(rule, rule)
        return self.by(rule, formula, *above, terms=self.image.all(witnesses(node)))


_RENAMED = {"imp_r": "lolli_r", "bang_r": "promote", "whynot_l": "promote", "initial": "init", "cut_s": "cut"}


class _FromForum(_FromLolli):
    def __init__(self, theorem: Theorem, source: Calculus, target: Calculus) -> None:
        super().__init__(theorem, source, target)
        self.lemmas: dict[object, tuple[dict[str, Head], Node]] = {}

    def zones(self, sequent: Sequent) -> tuple[Formulas, Formulas]:
        """The stoup, if there is one, joins the linear hypotheses."""
        unrestricted, *linear, goals, spare = map(self.image.all, sequent.zones)
        return (*map(BANG, unrestricted), *sum(linear, ())), (*goals, *map(WHYNOT, spare))

    def rule(self, node: Node, rule: str, above: list[Node]) -> Node:
        formula = self.image.of(principal(node))
        match rule:
            case "decide" | "whynot_r" | "exchange":
                return above[0]
            case "decide?" | "initial?":
                return self.by("derelict", WHYNOT(formula), *above or [self.by("init", formula)])
            case "cut?":
                return self.by("cut", WHYNOT(formula), above[0], self.by("promote", WHYNOT(formula), above[1]))
            case "unfold_l" | "unfold_r":
                pair = (self.definition(node, rule), above[0])[:: 1 if rule == "unfold_l" else -1]
                return self.by("cut", self.image.of(node.made()[0]), *pair)
        return super().rule(node, rule, above[::-1] if rule in ("lolli_l", "imp_l") else above)

    def definition(self, node: Node, rule: str) -> Node:
        """In `cll` a defined connective is primitive. That it equals its definition is proved once, on atoms."""
        key = node.shape, *[term.type for term in node.terms.values()]
        if key not in self.lemmas:
            parts: dict[str, Head] = {name: Const(name, term.type) for name, term in node.terms.items()}
            general = Node(node.sequent, node.shape, {name: expand(part) for name, part in parts.items()})
            sides: list[tuple[Term, ...]] = [self.image.all([principal(general)]), self.image.all(general.made())]
            sequent = Sequent(self.judgement, tuple(sides if rule == "unfold_l" else sides[::-1]))
            if not (lemma := short_proof(self, sequent, self.structure.logical, _DEEPEST, lambda _: True)):
                raise StepError("the proof does not carry over to cll: a definition does not hold there")
            self.lemmas[key] = parts, lemma
        parts, lemma = self.lemmas[key]
        values = {part: self.image.of(node.terms[name]) for name, part in parts.items()}
        return replaced(self.names.apart(lemma, lemma.bound), values) if values else lemma
