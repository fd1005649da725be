"""From the facts of a saturation to a proof in `ill`, where every hypothesis is under ! or made of such."""

from __future__ import annotations

from collections.abc import Iterable

from logics.kernel.terms import App, Term

from ..goals import CONTRACT, DERELICT, INIT, PROMOTE, WEAKEN, connective, rule_for
from ..intuitionistic.derive import Builder, Formulas, Proved, without
from ..intuitionistic.saturation import AND, CHOICES, OR, SAME, TRUE, Fact

# The classes of the operands, by class and connective: hypotheses that can be copied and discarded (P),
# what stands under their ! (N), and goals (G).
_COPYABLE = {"bang": "N", "tensor": "PP", "plus": "PP", "one": "", "zero": ""}
_CLASSES = {
    "P": _COPYABLE,
    "N": _COPYABLE | {"atom": "", "top": "", "with": "NN", "lolli": "GN"},
    "G": _COPYABLE | {"atom": "", "top": "", "with": "GG", "lolli": "PG", "bang": "G", "tensor": "GG", "plus": "GG"},
}


def is_intuitionistic(hypotheses: Iterable[Term], goal: Term) -> bool:
    """Whether linearity restricts nothing, so that the sequent is provable exactly when its erasure is."""
    pending, seen = [(formula, "P") for formula in hypotheses] + [(goal, "G")], set()
    while pending:
        formula, class_ = entry = pending.pop()
        if entry not in seen:
            seen.add(entry)
            assert isinstance(formula, App)
            operands = _CLASSES[class_].get(connective(formula))
            if operands is None:
                return False
            pending += zip(formula.args, operands, strict=False)
    return True


class LinearDeriver(Builder):
    def left_rule(self, rule: str, formula: Term, piece: Proved, *parts: Term) -> Proved:
        hypotheses = (*without(piece.hypotheses, *parts), formula)
        return Proved(self.step(rule, formula, piece), hypotheses, piece.goal, piece.shared)

    def contracted(self, piece: Proved, formula: Term) -> Proved:
        return self.left_rule(CONTRACT, formula, piece, formula, formula)

    def split(self, rule: str, formula: Term | None, one: Proved, other: Proved, rest: Formulas, goal: Term) -> Proved:
        """`rest` are the hypotheses that do not go to the first premise. What both use is contracted below."""
        proof = self.step(rule, formula, one, other)._replace(shares={"Γ1": one.hypotheses})
        piece, both = Proved(proof, one.hypotheses + rest, goal, one.shared | other.shared), one.shared & other.shared
        for twice in filter(both.__contains__, dict.fromkeys(one.hypotheses)):
            piece = self.contracted(piece, twice)
        return piece

    def levelled(self, piece: Proved, sibling: Proved) -> Proved:
        """Above a rule that shares its context, each premise weakens what only the other uses."""
        missing = sibling.shared - piece.shared
        for formula in filter(missing.__contains__, dict.fromkeys(sibling.hypotheses)):
            piece = self.left_rule(WEAKEN, formula, piece)
        return piece._replace(shared=piece.shared | missing)

    def cases(self, formula: App, one: Proved, other: Proved) -> Proved:
        one, other = self.levelled(one, other), self.levelled(other, one)
        hypotheses = (*without(one.hypotheses, formula.args[0]), formula)
        return Proved(self.step(rule_for(formula, "l"), formula, one, other), hypotheses, one.goal, one.shared)

    def absurd(self, zero: Term, others: Formulas, goal: Term) -> Proved:
        return Proved(self.step(rule_for(zero, "l"), zero), (*others, zero), goal)

    def inverted(self, pending: tuple[int, ...], fact: Fact) -> Proved:
        """`fact` under linear hypotheses, which are taken apart down to their !."""
        if not pending:
            return self.right(fact)
        if (pending, fact) in self.done:
            return self.done[pending, fact]
        wanted = fact.premises[0].node if fact.rule == "split" else pending[0]
        node = next((node for node in pending if self.kinds[node] != OR), wanted)
        place, kind, formula, parts = pending.index(node), self.kinds[node], self.terms[node], self.parts[node]
        rest = pending[:place] + pending[place + 1 :]
        if kind == SAME:
            piece = self.stored(formula, self.inverted(rest, fact))
        elif kind in (AND, TRUE):
            piece = self.left_rule(rule_for(formula, "l"), formula, self.inverted(parts + rest, fact), *formula.args)
        elif kind == OR:
            one, other = fact.premises[1:] if fact.rule == "split" else (fact, fact)
            piece = self.cases(formula, self.inverted((parts[0], *rest), one), self.inverted((parts[1], *rest), other))
        else:
            piece = self.absurd(formula, tuple([self.terms[other] for other in rest]), self.terms[fact.node])
        self.done[pending, fact] = piece
        return piece

    def stored(self, formula: Term, piece: Proved) -> Proved:
        """A linear `!A` becomes the copy that `piece` shares, or is weakened if it needs none."""
        if formula in piece.shared:
            return piece._replace(shared=piece.shared - {formula})
        return self.left_rule(WEAKEN, formula, piece)

    def discarded(self, node: int, piece: Proved) -> Proved:
        kind, formula, parts = self.kinds[node], self.terms[node], self.parts[node]
        if kind == SAME:
            return self.left_rule(WEAKEN, formula, piece)
        if kind == OR:
            return self.cases(formula, self.discarded(parts[0], piece), self.discarded(parts[1], piece))
        if kind not in (AND, TRUE):
            return self.absurd(formula, piece.hypotheses, piece.goal)._replace(shared=piece.shared)
        for part in parts:
            piece = self.discarded(part, piece)
        return self.left_rule(rule_for(formula, "l"), formula, piece, *formula.args)

    def eliminated(self, fact: Fact, piece: Proved) -> Proved:
        """`piece` has the left fact as a linear hypothesis. Put the steps that derive it below."""
        while fact.rule != "hypothesis":
            source, kept = fact.premises[0], CHOICES.get(fact.rule, 0)
            part, whole = self.terms[fact.node], self.terms[source.node]
            if fact.rule == "open":
                piece = self.left_rule(DERELICT, whole, piece, part)
            elif fact.rule == "apply":
                rest = (*without(piece.hypotheses, part), whole)
                piece = self.split(rule_for(whole, "l"), whole, self.right(fact.premises[1]), piece, rest, piece.goal)
            elif connective(whole) == "with":
                piece = self.left_rule(rule_for(whole, "l", kept), whole, piece, part)
            else:
                piece = self.discarded(self.parts[source.node][1 - kept], piece)
                piece = self.left_rule(rule_for(whole, "l"), whole, piece, *whole.args)
            fact = source
        formula = self.terms[fact.node]
        if formula in piece.shared:
            return self.contracted(piece, formula)
        return Proved(piece.proof, piece.hypotheses, piece.goal, piece.shared | {formula})

    def introduced(self, fact: Fact) -> Proved:
        goal = self.terms[fact.node]
        rule = rule_for(goal, "r", CHOICES.get(fact.rule))
        match fact.rule, fact.premises:
            case "use", [source]:
                return self.eliminated(source, Proved(self.step(INIT, goal), (goal,), goal))
            case "absurd", [source]:
                return self.eliminated(source, self.absurd(self.terms[source.node], (), goal))
            case "let", [source, lemma]:
                return self.eliminated(source, self.stored(self.terms[source.node], self.right(lemma)))
            case "case", [source, first, second]:
                parts = self.parts[source.node]
                one, other = self.inverted(parts[:1], first), self.inverted(parts[1:], second)
                return self.eliminated(source, self.cases(self.terms[source.node], one, other))
            case "pair", [first, second]:
                one, other = self.right(first), self.right(second)
                if connective(goal) == "tensor":
                    return self.split(rule, None, one, other, other.hypotheses, goal)
                one, other = self.levelled(one, other), self.levelled(other, one)
                return Proved(self.step(rule, None, one, other), one.hypotheses, goal, one.shared)
            case "lambda", [body]:
                piece = self.inverted(self.parts[fact.node][:1], body)
                return Proved(self.step(rule, None, piece), without(piece.hypotheses, goal.args[0]), goal, piece.shared)
            case "left" | "right" | "wrap", [part]:
                piece = self.right(part)
                proof = self.step(PROMOTE if fact.rule == "wrap" else rule, None, piece)
                return Proved(proof, piece.hypotheses, goal, piece.shared)
        return Proved(self.step(rule, None), (), goal)
