"""`rewrite`: a cut with the rewritten formula, whose other premise is proved by following the change."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from logics.errors import Span, counted
from logics.kernel.terms import Const, Term, apply, expand

from ...describe import show_term
from ...rules.arguments import Which
from ...rules.parameters import constants
from ...state.goals import Entry, State, View
from ...state.substitution import abstract
from .changes import Change, Finder
from .lemmas import Lemma
from .rules import RewriteRule, Values, read_rule, substituted
from .steps import Inapplicable, Steps

_FORMS = "A rule is `forall xs. l = r` or `forall xs. A <-> B`."


class Rewriting(NamedTuple):
    source: Which | Lemma
    target: Which | None  # by default, the first conclusion that changes
    at: int | None
    back: bool
    span: Span | None

    def results(self, view: View) -> Iterator[State]:
        """One for each rule and each formula that can be meant."""
        targets = self.target.pick(view) if self.target else view.zones[1]
        if not targets:
            raise Inapplicable(f"the goal has no formula {self.target.text}" if self.target else "it has no conclusion")
        notation, failure, applied = view.state.calculus.notation, None, False
        taken = {*view.goal.scope, *view.state.names, *notation.constants}
        taken |= {head.name for head in constants(map(view.formula, view.entries()))}
        for source, rule in self.rules(view):
            for target in (target for target in targets if target is not source):
                finder = Finder(rule, self.at, taken | {head.name for head in constants([rule.formula])})
                change = finder.change(view.formula(target))
                if change.old == change.new:
                    failure = failure or _unchanged(finder, change.old, view.state)
                    continue
                applied = True
                yield _Carrier(view, rule, source if isinstance(source, Lemma) else None).run(target, change)
        if not applied:
            raise failure or Inapplicable("a hypothesis cannot rewrite itself")

    def rules(self, view: View) -> list[tuple[Entry | Lemma, RewriteRule]]:
        given, reserved = self.source, view.state.calculus.notation.constants
        formulas: list[tuple[Entry | Lemma, Term]]
        if isinstance(given, Lemma):
            lemmas = given.variants(map(view.formula, view.entries()), reserved)
            formulas = [(lemma, lemma.conclusion) for lemma in lemmas]
        elif not (formulas := [(e, view.formula(e)) for e in given.pick(view) if e in view.zones[0]]):
            raise Inapplicable(f"there is no hypothesis or theorem {given.text}")
        rules = []
        for source, formula in formulas:
            if rule := read_rule(formula):
                rule = rule.reversed() if self.back else rule
                rule.require_well_formed(view.state, self.span)
                names = source.free_names(reserved) if isinstance(source, Lemma) else ()
                rules.append((source, rule.generalised(names)))
        if not rules:
            raise Inapplicable(f"{show_term(formulas[0][1], view.state)} is no equation or equivalence", _FORMS)
        return rules


def _unchanged(finder: Finder, formula: Term, state: State) -> Inapplicable:
    left, whole = show_term(finder.rule.left, state), show_term(formula, state)
    if finder.at is not None and finder.met and not 1 <= finder.at <= finder.met:
        return Inapplicable(f"{whole} has only {counted(finder.met, 'instance')} of {left}, numbered from 1")
    if finder.met:
        return Inapplicable(f"the rule leaves {whole} as it is")
    if finder.is_out_of_reach:
        advice = "Quantifiers are no obstacle. For a λ, use the calculus of `library rewriting`."
        return Inapplicable(f"each instance of {left} in {whole} has a variable that is bound inside a term", advice)
    return Inapplicable(f"{whole} has no instance of {left}")


class _Carrier(Steps):
    def __init__(self, view: View, rule: RewriteRule, lemma: Lemma | None) -> None:
        super().__init__(view)
        self.rule, self.lemma = rule, lemma

    def run(self, target: Entry, change: Change) -> State:
        if target in self.view.zones[1]:
            self.reduce_to([change.new], target)
            self.carry(change, False)
        else:
            self.apply("cut", A=change.new)
            self.carry(change, True)
            self.supplant(0, target, change.new)
            self.leave()
        return self.result()

    def carry(self, change: Change, forward: bool) -> None:
        """Closes a goal that has the old formula as a hypothesis and the new as a conclusion, or else the converse."""
        have, want = (change.old, change.new) if forward else (change.new, change.old)
        if have == want:
            self.close(have)
        elif change.context:
            self.by_equations(change, change.context, forward)
            self.close(have)
        elif change.instances:
            self.on_left("iff_l", self.instance(change.instances[0]))
            self.by_implication(Change(have, have), Change(want, want), True)
        elif change.variable:
            if have.head.name == "$forall":
                self.on_right("forall_r", want, y=change.variable)
                self.on_left("forall_l", have, t=change.variable)
            else:
                self.on_left("exists_l", have, y=change.variable)
                self.on_right("exists_r", want, t=change.variable)
            self.carry(change.parts[0], forward)
        else:
            self.by_parts(have.head.name, have, want, change.parts, forward)

    def by_parts(self, connective: str, have: Term, want: Term, parts: tuple[Change, ...], forward: bool) -> None:
        if connective == "$and":
            self.on_left("and_l", have)
            self.on_right("and_r", want)
            for part in parts:
                self.carry(part, forward)
        elif connective == "$or":
            self.on_left("or_l", have)
            for name, part in zip(("or_r1", "or_r2"), parts, strict=True):
                self.on_right(name, want)
                self.carry(part, forward)
        elif connective == "$not":
            self.on_right("not_r", want)
            self.on_left("not_l", have)
            self.carry(parts[0], not forward)
        elif connective == "$implies":
            self.on_right("imp_r", want)
            self.by_implication(parts[0], parts[1], forward)
        else:
            self.on_left("iff_l", have)
            self.on_right("iff_r", want)
            self.by_implication(parts[0], parts[1], forward)
            self.by_implication(parts[1], parts[0], forward)

    def by_implication(self, antecedent: Change, consequent: Change, forward: bool) -> None:
        sides = [part.old if forward else part.new for part in (antecedent, consequent)]
        self.on_left("imp_l", self.state.calculus.kernel.connectives["$implies"](*sides))
        self.carry(antecedent, not forward)
        self.carry(consequent, forward)

    def by_equations(self, change: Change, context: Term, forward: bool) -> None:
        """Turns the conclusion into the hypothesis, one place at a time."""
        wanted, had = (self.rule.right, self.rule.left) if forward else (self.rule.left, self.rule.right)
        terms = [substituted(wanted, values) for values in change.instances]
        for place, values in enumerate(change.instances):
            terms[place] = expand(hole := Const("x", wanted.type))
            self.replace(
                self.instance(values), abstract(apply(context, terms), [hole]), forward != self.rule.is_reversed
            )
            terms[place] = substituted(had, values)

    def instance(self, values: Values) -> Term:
        """Adds that instance of the rule as a hypothesis."""
        formula = substituted(self.rule.formula, values)
        if self.lemma:
            self.apply("cut", A=formula)
            self.state = self.lemma.close(self.state, formula)
        return self.instantiate(formula, [values.get(v) or self.unknown(expand(v)) for v in self.rule.quantified])
