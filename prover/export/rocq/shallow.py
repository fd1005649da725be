"""A theorem of lj, nj, lk or nk as an ordinary proposition. Each step applies the lemma of its rule."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from textwrap import indent

from logics.case import Case
from logics.kernel.patterns import formula_of
from logics.kernel.proof import Derivation
from logics.kernel.terms import contracted
from tactics.proof.traverse import Visit, unwound

from ..drawing import Drawing
from .embedding import Claim, Embedding, applied, function
from .lemmas import NNPP, SKIPPED
from .readings import LEFT, PROPOSITIONS, RIGHT, Hypothesis, Reading, built, show_hypothesis
from .terms import BINDER, EQUATION, IMPLICATION


class ShallowEmbedding(Embedding):
    def __init__(self, drawing: Drawing) -> None:
        super().__init__(drawing, PROPOSITIONS, ())
        self.has_goal = self.calculus.start.kinds[RIGHT] == "formula"
        self.readings: dict[Case, Reading] = {}
        self.needs: dict[Derivation, list[Hypothesis]] = {}  # of a part: only the hypotheses that it uses
        self.outer: dict[Hypothesis, str] = {}  # those of the part in hand
        self.labels = self._labels()

    def preamble(self) -> list[str]:
        cases = [case for rule in self.calculus.rules.values() for case in rule.cases if case in self.readings]
        lemmas = "\n".join([self.readings[case].lemma() for case in cases if self.readings[case].proof != SKIPPED])
        is_classical = not self.has_goal or NNPP in lemmas
        module = f"Module {self.module}.\n{indent(lemmas, '  ')}\nEnd {self.module}."
        return [*["From Coq Require Classical_Prop."] * is_classical, module]

    def part(self, node: Derivation) -> Claim:
        self.outer, self.labels = {}, self._labels()
        proof = unwound(self._proof(node, {}))
        self.needs[node] = list(self.outer)
        goal = self._conclusion(node) if self.has_goal else "False"
        return Claim(self._antecedents(self.needs[node]) + goal, proof, list(self.outer.values()))

    def statement(self, root: Derivation) -> str:
        return self._antecedents(_side(root, LEFT)) + self._conclusion(root)

    def whole(self, root: Derivation) -> Claim:
        self.labels = self._labels()
        assumed, denied = _side(root, LEFT), [] if self.has_goal else _side(root, RIGHT)
        labels = [next(self.labels) for _ in assumed]
        self.outer, opening = dict(zip(assumed, labels, strict=True)), []
        if denied:
            rest = next(self.labels)
            opening.append(f"{NNPP} ({self._conclusion(root)}) (fun {rest} =>")
            for hypothesis in denied[:-1]:
                self.outer[hypothesis], whole, rest = next(self.labels), rest, next(self.labels)
                rule = self._reading(self.calculus.rules["or_r"].cases[0]).name
                opening.append(f"{self.module}.{rule} {whole} (fun {self.outer[hypothesis]} {rest} =>")
            self.outer[denied[-1]] = rest
        proof = "\n".join([*opening, unwound(self._proof(root.premises[0], {}))]) + ")" * len(opening)
        return Claim(self.statement(root), proof, labels)

    def _labels(self) -> Iterator[str]:
        return (label for number in count(1) if (label := f"h{number}") not in self.printer.names.taken)

    def _antecedents(self, hypotheses: Sequence[Hypothesis]) -> str:
        return "".join([f"{show_hypothesis(self.printer, hypothesis)} ->\n" for hypothesis in hypotheses])

    def _conclusion(self, node: Derivation) -> str:
        formulas = [formula for _, formula in _side(node, RIGHT)]
        loosest = EQUATION if formulas[1:] else IMPLICATION if node.sequent.zones[LEFT] else BINDER
        return " \\/ ".join([self.printer.term(formula, loosest) for formula in formulas]) or "False"

    def _reading(self, case: Case) -> Reading:
        if case not in self.readings:
            self.readings[case] = Reading(self.calculus, case)
        return self.readings[case]

    def _label(self, hypothesis: Hypothesis, inner: Mapping[Hypothesis, str]) -> str:
        if hypothesis not in inner and hypothesis not in self.outer:
            self.outer[hypothesis] = next(self.labels)
        return inner.get(hypothesis) or self.outer[hypothesis]

    def _proof(self, node: Derivation, inner: Mapping[Hypothesis, str]) -> Visit[str]:
        """`inner` has the hypotheses that this part has made. Any copy of a formula will do, so the newest is used."""
        if node in self.calls:
            return " ".join([*self.call(node), *[self._label(hypothesis, inner) for hypothesis in self.needs[node]]])
        assert isinstance(node.schema, Case)
        reading, printer = self._reading(node.schema), self.printer
        if reading.proof == SKIPPED:
            return (yield self._proof(node.premises[0], inner))
        words = [f"{self.module}.{reading.name}", *reading.arguments(printer, node.binding)]
        words += [self._label(hypothesis, inner) for hypothesis in built(reading.used, node.binding)]
        fresh = [head for name in node.schema.eigenvariables if (head := contracted(node.binding[name]))]
        only_bound = [head for head in fresh if head not in printer.constants]  # another branch may have it free
        premises = []
        for premise, added in zip(node.premises, reading.added, strict=True):
            new = [(hypothesis, next(self.labels)) for hypothesis in built(added, node.binding)]
            body = yield self._proof(premise, {**inner, **dict(new)})
            premises.append(function([*map(printer.constant, fresh), *[label for _, label in new]], body))
        for head in only_bound:
            del printer.constants[head]
        return applied(words, premises)


def _side(node: Derivation, side: int) -> list[Hypothesis]:
    return [(side, formula_of(item)) for item in node.sequent.zones[side]]
