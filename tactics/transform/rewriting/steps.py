"""Applying rules one after another to given formulas, in a sequent calculus or in natural deduction."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from logics.errors import Span, StepError
from logics.kernel.terms import App, Lam, Term, apply, expand

from ...describe import goal_note
from ...effort import effort
from ...rules.apply import applications
from ...rules.arguments import Request, UnknownSupply
from ...rules.matching import matches
from ...rules.tactic import charge, on_goal
from ...shape import shapes
from ...state.goals import Entry, Goal, State, View, linked, view_of
from ...tactic import Tactic

# What does the work of a rule of lj in a calculus that has none of that name.
_OTHER_NAMES = {"or_r1": ("or_r", "or_i1"), "or_r2": ("or_r", "or_i2")} | {
    f"{connective}_{side}": (f"{connective}_{natural}",)
    for connective in ("and", "imp", "not", "iff", "forall", "exists")
    for side, natural in (("l", "e"), ("r", "i"))
}
_OTHER_NAMES["or_l"] = ("or_e",)


class Inapplicable(Exception):
    """Why the tactic fails, and perhaps advice."""


def stepwise(name: str, results: Callable[[View], Iterable[State]], span: Span | None) -> Tactic:
    """A tactic on goals with hypotheses and conclusions, which fails by raising `Inapplicable`."""

    def run(view: View) -> Iterator[State]:
        try:
            if len(view.zones) != 2 or view.goal.lazy or not view.state.calculus.rule("refl"):
                advice = "It works in lj, lk, nj and nk, and in the calculus of `library rewriting`."
                raise Inapplicable(f"{view.state.calculus.name} has no equality to rewrite with", advice)
            charge(view)
            yield from results(view)
        except Inapplicable as failure:
            cause, *notes = failure.args
            effort().fail(
                view.state.size, lambda: StepError(f"{name} does not apply: {cause}", span, [goal_note(view), *notes])
            )

    return on_goal(run, span)


class Steps:
    """Each step works on the first goal. One that is to stay open is set aside by `leave`."""

    def __init__(self, view: View) -> None:
        self.state, self.left_open = view.state, list[Goal]()

    @property
    def view(self) -> View:
        view = view_of(self.state)
        assert view
        return view

    def hypothesis(self, formula: Term) -> Entry:
        return self._find(0, formula)

    def conclusion(self, formula: Term) -> Entry:
        return self._find(1, formula)

    def _find(self, zone: int, formula: Term) -> Entry:
        """The newest copy."""
        resolve = self.state.unifier.resolver().replace
        wanted = resolve(formula)
        if found := [entry for entry in self.view.zones[zone] if resolve(entry.formula) == wanted]:
            return max(found, key=lambda entry: entry.name if isinstance(entry.name, int) else 0)
        raise Inapplicable(f"the rules of {self.state.calculus.name} are not those that it builds on")

    def apply(self, name: str, *principals: Entry, **terms: Term) -> None:
        """The rule on just these formulas, with `terms` for the variables of its figure."""
        view, calculus, names = self.view, self.state.calculus, {entry.name for entry in principals}
        rule = next(filter(None, map(calculus.rule, (name, *_OTHER_NAMES.get(name, ())))), None)
        if rule is None:
            raise Inapplicable(f"it needs the rule {name}, which {calculus.name} lacks")
        charge(view)
        allowed = names | {view.zones[1][0].name} if view.goal.judgement.zones[1].kind == "formula" else names
        among = {entry for entry in view.zones[0] if entry.name in names}
        for found in matches(shapes(rule), view, Request(among=among or None)):
            taken = {entry.name for entry in found.entries}
            if names <= taken <= allowed and len(taken) == len(found.entries):
                fresh = [terms.get(p.name) if p.is_fresh else None for p in found.shape.case.parameters]
                bound = found._replace(binding=found.binding | terms)
                for self.state in applications(bound, view, Request(witnesses=fresh)):
                    effort().applications += 1
                    return
        raise Inapplicable(f"the rule {rule.name} of {calculus.name} does not do what it needs")

    def on_left(self, name: str, formula: Term, **terms: Term) -> None:
        self.apply(name, self.hypothesis(formula), **terms)

    def on_right(self, name: str, formula: Term, **terms: Term) -> None:
        self.apply(name, self.conclusion(formula), **terms)

    def close(self, formula: Term) -> None:
        self.apply("init", self.hypothesis(formula), self.conclusion(formula))

    def replace(self, equation: Term, context: Term, back: bool = False) -> None:
        """The conclusion is `context` of one side of the hypothesis `equation`, and gets the other."""
        assert isinstance(equation, App)
        conclusion = self.conclusion(apply(context, [equation.args[back]]))
        self.apply("replace_back" if back else "replace", self.hypothesis(equation), conclusion, A=context)

    def instantiate(self, formula: Term, terms: Iterable[Term]) -> Term:
        """Adds an instance of a hypothesis."""
        for term in terms:
            assert isinstance(formula, App)
            self.on_left("forall_l", formula, t=term)
            formula = apply(formula.args[0], [term])
        return formula

    def reduce_to(self, formulas: Sequence[Term], target: Entry) -> None:
        """Leaves a goal with each formula in place of the conclusion `target`, and goes on with them as hypotheses."""
        for number, formula in enumerate(formulas):
            self.apply("cut", A=formula)
            for earlier in formulas[:number]:
                self.on_left("weaken", earlier)
            if self.view.zones[1][1:]:
                self.supplant(1, target, formula)
            self.leave()

    def supplant(self, zone: int, old: Entry, formula: Term) -> None:
        """Drops `old`. Where order does not count, `formula` takes its place, so that no number changes."""
        new, order = self._find(zone, formula), [entry.name for entry in self.view.zones[zone]]
        self.apply("weaken", old)
        _, goal, zones = self.view
        if goal.judgement.zones[zone].kind == "multiset":
            places = {name: place for place, name in enumerate(order)} | {new.name: order.index(old.name)}
            entries = tuple(sorted(zones[zone], key=lambda entry: places[entry.name]))
            goal.zones = (*zones[:zone], entries, *zones[zone + 1 :])  # no other state has this goal yet

    def unknown(self, like: Term) -> Term:
        supply = UnknownSupply(self.state.unknowns)
        term = expand(supply(like.type))
        self.state = self.state._replace(unknowns=supply.count)
        return Lam(like.hint, term.variable, term.body) if isinstance(like, Lam) and isinstance(term, Lam) else term

    def leave(self) -> None:
        assert self.state.goals
        self.left_open.append(self.state.goals[0])
        self.state = self.state.with_goals(self.state.goals[1])

    def result(self) -> State:
        return self.state.with_goals(linked(self.left_open, self.state.goals))
