"""A proof carried by its term: to a calculus that has the same terms, or to its normal form."""

from __future__ import annotations

from collections.abc import Callable

from logics.calculus import Calculus
from logics.errors import StepError
from logics.kernel.check import Theorem
from logics.kernel.proof import Derivation
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term

from ...effort import effort
from ...proof.expand import derivation_of
from ...proof.finish import finish
from ...rules.apply import begin_at
from ...state.goals import Entry, State, View, view_of
from .exact import Checker
from .forms import Form, Name
from .normal import normaliser_of
from .reading import term_of


def reproved(
    goal: Derivation,
    source: Calculus,
    view: View,
    change: Callable[[Form], Form] = lambda form: form,
    expansion: Callable[[Form, Term], Form] | None = None,
) -> State:
    """The goal of `view` has the formulas of that derivation: by their names if it is its own, or else in order."""
    form, names = term_of(goal, source)
    by_name = {entry.name: entry for entry in view.entries()}
    is_own = all(own.name in by_name for own in names)
    pairs = [(own, by_name[own.name]) for own in names] if is_own else zip(names, view.entries(), strict=True)
    entries: dict[Name, Entry] = {names[own]: entry for own, entry in pairs}
    for state in Checker(view, None, expansion).results(change(form), entries):
        return state
    error = effort().failure()
    raise StepError(f"the proof does not carry over to {view.state.calculus.name}: {error.message}", notes=error.notes)


def _first_goal(theorem: Theorem, calculus: Calculus) -> View:
    view = view_of(begin_at(calculus, tuple(tuple(map(Entry, zone)) for zone in theorem.statement.zones)))
    assert view
    return view


def carried(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    state = reproved(derivation_of(theorem).premises[0], source, _first_goal(theorem, target))
    return finish(state, Sequent(target.statement, theorem.statement.zones))


def normalised(theorem: Theorem, calculus: Calculus) -> tuple[Theorem, int, bool]:
    """With the number of conversions, and whether the result is canonical too."""
    normaliser, steps = normaliser_of(calculus), 0
    if not normaliser.conversions:
        advice = "A sequent proof is made cut-free by `reduce THEOREM all`. nj, nk and ond have normal forms."
        raise StepError(f"the rule file of {calculus.name} has no conversions", notes=[advice])

    def normal(form: Form) -> Form:
        nonlocal steps
        form, steps = normaliser.normal(form)
        return form

    is_canonical = normaliser.is_canonical_fragment(theorem.statement.formulas())
    goal, view = derivation_of(theorem).premises[0], _first_goal(theorem, calculus)
    state = reproved(goal, calculus, view, normal, normaliser.expanded if is_canonical else None)
    return finish(state, theorem.statement), steps, is_canonical
