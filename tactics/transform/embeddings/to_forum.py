"""`cll` into Forum, whose goals are a list that is worked from the left, and whose left rules keep a focus.

To be free of both, a step is translated with no goal at all: a conclusion `B` waits as the hypothesis `B -o bot`.
Only `!A` on the left and `?B` on the right go to the unrestricted zones. Cuts with identities bring a conclusion back
and release a focus, and their elimination is what makes the proof uniform.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.proof import Proof
from logics.kernel.terms import Lam, Term, apply, const

from ...effort import effort
from ...shape import shapes
from ..cuts.elimination import Workbench
from ..cuts.nodes import Formulas, Names, Node
from .formulas import BOT, LOLLI, besides, connective, operands, under
from .steps import folded, principal, stated, step, taken_apart, tidied, witnesses


def cll_to_forum(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    root, names = taken_apart(Workbench(theorem, source).expand(), source)
    writer, (left, right) = _Writer(target, names), theorem.statement.zones
    zones = under("bang", left), besides("bang", left), besides("whynot", right), under("whynot", right)
    return tidied(stated(target, zones, writer.goals(zones[2], folded(root, writer.rule))), target, theorem, source)


class _Focus(NamedTuple):
    """A proof with a formula in the stoup, and the linear hypotheses and atomic goals that it takes."""

    proof: Proof
    uses: Formulas = ()
    atoms: Formulas = ()

    def below(self, rule: str, *others: Proof, terms: Formulas = ()) -> _Focus:
        return self._replace(proof=step(rule, None, self.proof, *others, terms=terms))

    def beside(self, rule: str, other: _Focus) -> _Focus:
        proof = Proof(rule, (), (self.proof, other.proof), shares={"Δ1": self.uses, "𝒜1": self.atoms})
        return _Focus(proof, self.uses + other.uses, self.atoms + other.atoms)


_BOTTOM = _Focus(Proof("bot_l"))


def _negated(formula: Term) -> Term:
    return LOLLI(formula, BOT())


def _cut(formula: Term, lemma: Proof, use: Proof, share: Formulas, goals: int = 0) -> Proof:
    return Proof("cut", (), (lemma, use), (), (formula,), {"Δ1": share, "ℬ1": goals})


class _Identities:
    """Forum's definitions, and its axiom on any formula."""

    def __init__(self, forum: Calculus, names: Names) -> None:
        self.definitions, self.names = shapes(forum.rules["unfold_r"]), names

    def unfolding(self, formula: Term) -> list[Term]:
        """The formula, and each definition in turn until the main connective is primitive."""
        for shape in self.definitions:
            terms: dict[str, Term] = {}
            if shape.principals[0].pattern.match(formula, terms):
                return [formula, *self.unfolding(shape.made[0].pattern.build(terms))]
        return [formula]

    def identity(self, formula: Term, rule: str = "decide") -> Proof:
        return self.opened(formula, lambda focus: step(rule, formula, focus.proof))

    def opened(self, formula: Term, then: Callable[[_Focus], Proof]) -> Proof:
        """The right rules on a goal. `then` goes on from each of their leaves, given the matching left rules."""
        effort().check_time()

        def through(part: Term, change: Callable[[_Focus], _Focus]) -> Proof:
            return self.opened(part, lambda focus: then(change(focus)))

        if definitions := self.unfolding(formula)[1:]:
            return step("unfold_r", formula, through(definitions[0], lambda focus: focus.below("unfold_l")))
        terms: Formulas = ()
        match connective(formula), operands(formula):
            case "top", []:
                above = []
            case "bot", []:
                above = [then(_BOTTOM)]
            case "with", [a, b]:
                above = [through(a, lambda f: f.below("with_l1")), through(b, lambda f: f.below("with_l2"))]
            case "par", [a, b]:
                above = [self.opened(a, lambda first: through(b, lambda second: first.beside("par_l", second)))]
            case "lolli", [a, b]:
                argument = _Focus(self.identity(a), (a,))
                above = [through(b, lambda focus: focus.beside("lolli_l", argument))]
            case "imp", [a, b]:
                copy = self.identity(a, "decide!")
                above = [through(b, lambda focus: focus.below("imp_l", copy))]
            case "whynot", [a]:
                above = [then(_Focus(step("whynot_l", None, step("decide?", a, self.identity(a)))))]
            case "forall", [Lam() as body]:
                terms = (self.names.like(const("y", body.variable)),)
                above = [through(apply(body, terms), lambda focus: focus.below("forall_l", terms=terms))]
            case _:
                return then(_Focus(step("initial", formula), (), (formula,)))
        return step(f"{connective(formula)}_r", formula, *above, terms=terms)


class _Writer(_Identities):
    def __init__(self, forum: Calculus, names: Names) -> None:
        super().__init__(forum, names)
        self.waiting: dict[tuple[Term, Proof], Proof] = {}  # the direct proof of a goal that was made to wait

    def content(self, negation: Term) -> Term:
        """Each defined connective comes to `A -o bot`. This is its A."""
        return operands(self.unfolding(negation)[-1])[0]

    def assumed(self, negation: Term, proof: Proof) -> Proof:
        """A negation as the goal. `proof` has its content as a linear hypothesis."""
        *defined, last = self.unfolding(negation)
        proof = step("lolli_r", last, step("bot_r", BOT(), proof))
        for formula in defined[::-1]:
            proof = step("unfold_r", formula, proof)
        return proof

    def denied(self, negation: Term, proof: Proof, uses: Formulas = ()) -> _Focus:
        """A negation in the stoup. `proof` has its content as the goal."""
        focus = _BOTTOM.beside("lolli_l", _Focus(proof, uses))
        for _ in self.unfolding(negation)[1:]:
            focus = focus.below("unfold_l")
        return focus

    def used(self, negation: Term, proof: Proof) -> Proof:
        return step("decide", negation, self.denied(negation, proof).proof)

    def stored(self, formula: Term, proof: Proof) -> Proof:
        """A new linear hypothesis goes where `proof` expects it."""
        if connective(formula) != "bang":
            return proof
        return self.used(formula, step("imp_r", self.content(formula), step("bot_r", BOT(), proof)))

    def goals(self, formulas: Sequence[Term], proof: Proof) -> Proof:
        """With those conclusions as its goals again."""
        for place, formula in enumerate(formulas[::-1]):
            if connective(formula) == "whynot":
                proof = step("whynot_r", formula, proof)
            elif not place and (formula, proof) in self.waiting:
                proof = self.waiting[formula, proof]
            else:
                proof = _cut(_negated(formula), self.excluded_middle(formula), proof, (), 1)
        return proof

    def excluded_middle(self, formula: Term) -> Proof:
        return self.opened(formula, lambda focus: self.assumed(_negated(formula), step("decide", formula, focus.proof)))

    def released(
        self, whole: Term, part: Term, left: Callable[[_Focus], _Focus], use: Proof, more: Formulas = ()
    ) -> Proof:
        """A left rule that leaves its part among the hypotheses."""
        lemma = self.opened(part, lambda focus: step("decide", whole, left(focus).proof))
        return _cut(part, lemma, self.stored(part, use), (whole, *more))

    def rule(self, node: Node, rule: str, above: list[Proof]) -> Proof:
        if rule in ("weaken", "contract"):
            return above[0]
        formula, made, terms = principal(node), node.made(), witnesses(node)
        conclusions = besides("whynot", node.contexts.get("Δ1", ()))
        first = (*besides("bang", node.contexts.get("Γ1", ())), *map(_negated, conclusions))
        if rule == "cut":
            return _cut(formula, self.goals([formula], above[0]), self.stored(formula, above[1]), first)
        if rule == "derelict" and connective(formula) == "bang":
            return _cut(made[0], self.identity(made[0], "decide!"), self.stored(made[0], above[0]), ())
        if rule == "derelict":
            return step("decide?", made[0], self.goals(made, above[0]))
        if rule != "init" and not node.active()[0][0]:
            return self.left(formula, made, terms, first, rule, above)
        direct = self.identity(formula) if rule == "init" else self.right(formula, made, terms, first, rule, above)
        self.waiting[formula, proof := self.used(_negated(formula), direct)] = direct
        return proof

    def left(
        self, formula: Term, made: list[Term], terms: Formulas, first: Formulas, rule: str, above: list[Proof]
    ) -> Proof:
        parts = operands(formula)
        match rule:
            case "bot_l":
                return step("decide", formula, _BOTTOM.proof)
            case "promote":
                return step("decide", formula, step("whynot_l", None, self.stored(parts[0], above[0])))
            case "with_l1" | "with_l2" | "forall_l":
                return self.released(formula, made[0], lambda focus: focus.below(rule, terms=terms), above[0])
            case "lolli_l":
                argument = _Focus(self.goals(parts[:1], above[0]))
                return self.released(formula, parts[1], lambda focus: focus.beside(rule, argument), above[1], first)
            case "par_l":
                both = self.identity(formula).premises[0]  # which proves the two parts
                one = _cut(parts[1], both, self.stored(parts[1], above[1]), (formula,), 1)
                return Proof("cut", (), (one, self.stored(parts[0], above[0])), (), parts[:1], {"Δ2": first, "ℬ1": 0})
        content = self.content(formula)
        match rule:
            case "dual_l":
                proof = self.goals(parts, above[0])
            case "zero_l" | "one_l":
                proof = step(f"{connective(content)}_r", content, *above)
            case "tensor_l":
                (a, b), proof = operands(content), self.stored(parts[0], self.stored(parts[1], above[0]))
                proof = step("par_r", content, self.assumed(a, self.assumed(b, proof)))
            case _:  # plus_l, exists_l
                duals = [apply(operands(content)[0], terms)] if terms else operands(content)
                cases = [self.assumed(d, self.stored(self.content(d), p)) for d, p in zip(duals, above, strict=True)]
                proof = step(f"{connective(content)}_r", content, *cases, terms=terms)
        return self.used(formula, proof)

    def right(
        self, formula: Term, made: list[Term], terms: Formulas, first: Formulas, rule: str, above: list[Proof]
    ) -> Proof:
        parts = operands(formula)
        match rule:
            case "top_r" | "bot_r":
                return step(rule, formula, *above)
            case "with_r" | "forall_r":
                return step(rule, formula, *[self.goals([m], p) for m, p in zip(made, above, strict=True)], terms=terms)
            case "par_r":
                return step(rule, formula, self.goals(parts, above[0]))
            case "lolli_r":
                return step(rule, formula, self.goals(parts[1:], self.stored(parts[0], above[0])))
            case "dual_r":
                return self.assumed(formula, self.stored(parts[0], above[0]))
        content = self.content(formula)

        def shown(dual: Term, proof: Proof, uses: Formulas = ()) -> _Focus:
            return self.denied(dual, self.goals([self.content(dual)], proof), uses)

        match rule:
            case "one_r":
                focus = _BOTTOM
            case "promote":
                focus = _BOTTOM.below("imp_l", self.goals(parts, above[0]))
            case "tensor_r":
                a, b = operands(content)
                focus = shown(a, above[0], first).beside("par_l", shown(b, above[1]))
            case "exists_r":
                focus = shown(apply(operands(content)[0], terms), above[0]).below("forall_l", terms=terms)
            case _:  # plus_r1, plus_r2
                focus = shown(operands(content)[rule == "plus_r2"], above[0]).below(f"with_l{rule[-1]}")
        return self.assumed(formula, step("decide", content, focus.proof))
