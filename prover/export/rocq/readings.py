"""A rule of lj, nj, lk or nk, read from its figure as a lemma about Rocq's propositions."""

from __future__ import annotations

from collections.abc import Sequence

from logics.calculus import Calculus
from logics.case import Case, SequentPattern, flatten
from logics.kernel.patterns import Binding, Item, Pattern
from logics.kernel.terms import Lam, Term, const, expand
from logics.kernel.types import FORMULA, Type, arrow

from .embedding import binders
from .lemmas import PROOFS
from .terms import (
    APPLICATION,
    BINDER,
    CONJUNCTION,
    DISJUNCTION,
    EQUATION,
    EQUIVALENCE,
    IMPLICATION,
    NEGATION,
    Infix,
    Printer,
    Vocabulary,
)

PROPOSITIONS = Vocabulary(
    formula="Prop",
    any_formula="True",
    words={"$true": "True", "$false": "False", "$not": "~", "$forall": "forall", "$exists": "exists"},
    infixes={
        "$equals": Infix("=", EQUATION, APPLICATION, APPLICATION),
        "$and": Infix("/\\", CONJUNCTION, EQUATION, CONJUNCTION),
        "$or": Infix("\\/", DISJUNCTION, EQUATION, DISJUNCTION),
        "$implies": Infix("->", IMPLICATION, DISJUNCTION, IMPLICATION),
        "$iff": Infix("<->", EQUIVALENCE, DISJUNCTION, DISJUNCTION),
    },
)

LEFT, RIGHT = 0, 1
Hypothesis = tuple[int, Term]  # with its side: a formula on the right is assumed to be false
_Placed = tuple[int, Pattern]

_DOMAIN = "T"
_TYPES: dict[str, Type] = {"formula": FORMULA, "predicate": arrow(_DOMAIN, FORMULA), "term": _DOMAIN}


def show_hypothesis(printer: Printer, hypothesis: Hypothesis) -> str:
    side, formula = hypothesis
    return printer.term(formula, DISJUNCTION) if side == LEFT else f"~ {printer.term(formula, NEGATION)}"


def _items(sequent: SequentPattern) -> list[_Placed]:
    parts = [(side, part) for side, zone in enumerate(sequent.zones) for part in flatten(zone)]
    return [(side, part.pattern) for side, part in parts if isinstance(part, Item)]


def built(patterns: Sequence[_Placed], binding: Binding) -> list[Hypothesis]:
    return [(side, pattern.build(binding)) for side, pattern in patterns]


class Reading:
    def __init__(self, calculus: Calculus, case: Case) -> None:
        self.case, proofs = case, PROOFS[calculus.name][case.rule]
        self.proof = proofs[case.number]
        self.name = f"{case.rule}_{case.number + 1}" if proofs[1:] else case.rule
        self.has_goal = case.kinds[RIGHT] == "formula"
        self.used = self._assumed([(principal.zone, principal.pattern) for principal in case.principals])
        self.added = [[new for new in self._assumed(_items(above)) if new not in self.used] for above in case.above]
        sorts = {name: sort for name, sort in case.sorts.items() if sort in _TYPES}
        self.generic = {name: expand(const(name, _TYPES[sort])) for name, sort in sorts.items()}
        # Rocq can read a formula off a hypothesis or the goal, but might guess a predicate wrongly.
        self.implicit = sorted(name for name, sort in sorts.items() if sort == "formula" and name not in case.given)
        self.explicit = sorted(name for name in sorts if name not in (*self.implicit, *case.eigenvariables))
        self.typed = next((name for name in self.explicit if sorts[name] != "formula"), None)

    def _assumed(self, patterns: list[_Placed]) -> list[_Placed]:
        return [(side, pattern) for side, pattern in patterns if side == LEFT or not self.has_goal]

    def arguments(self, printer: Printer, binding: Binding) -> list[str]:
        """Those that come before the hypotheses."""
        terms = [printer.term(binding[name]) for name in self.explicit]
        if self.typed is None:
            return terms
        value = binding[self.typed]
        is_predicate = self.case.sorts[self.typed] == "predicate" and isinstance(value, Lam)
        return [printer.type(value.variable if is_predicate else value.type, is_argument=True), *terms]

    def lemma(self) -> str:
        printer, generic = Printer(PROPOSITIONS, (), list(self.generic.values())), self.generic
        variables = [(_DOMAIN, "Type")] * bool(self.typed)
        variables += [(name, printer.type(generic[name].type)) for name in self.explicit]
        proofs = [(f"h{n}", show_hypothesis(printer, used)) for n, used in enumerate(built(self.used, generic), 1)]
        fresh = "".join([f"forall {name} : {_DOMAIN}, " for name in self.case.eigenvariables])
        for number, (above, added) in enumerate(zip(self.case.above, self.added, strict=True), 1):
            assumed = [show_hypothesis(printer, new) for new in built(added, generic)]
            proofs.append((f"p{number}", fresh + " -> ".join([*assumed, self._goal(printer, above)])))
        implicit = binders([(name, "Prop") for name in self.implicit], "{}")
        heading = " ".join([self.name, *implicit, *binders(variables), *binders(proofs)])
        lines = [
            f"Lemma {heading} : {self._goal(printer, self.case.conclusion)}.",
            f"Proof. exact ({self.proof}). Qed.",
        ]
        if self.has_goal and self.implicit:  # the & has Rocq look at the goal before the premises
            known = [f"{{{' '.join(self.implicit)}}}", *[name for name, _ in variables]]
            lines.append(f"Arguments {' '.join([self.name, *known, '&', *[name for name, _ in proofs]])}.")
        return "\n".join(lines)

    def _goal(self, printer: Printer, sequent: SequentPattern) -> str:
        return printer.term(_items(sequent)[-1][1].build(self.generic), BINDER) if self.has_goal else "False"
