"""`translate`: the same proof in a sibling calculus. The derivation is transformed; nothing is searched for."""

from __future__ import annotations

from collections.abc import Iterator

from immutables import Map

from logics import catalogue
from logics.calculus import Calculus
from logics.errors import InputError, StepError, listed
from logics.kernel.check import Derivation, Theorem
from logics.kernel.terms import Head, contracted
from logics.statements import check_grammar

from ..proof.finish import finish
from ..rules.apply import applications, begin_at
from ..rules.arguments import Request
from ..rules.matching import matches
from ..shape import all_shapes
from ..state.goals import State, View, view_of
from .forms import FROM_COMMON, TO_COMMON
from .instance import instances
from .plan import Misfit, plan_of, replay
from .retrace import Pending, Renaming, Retracer, restated


def siblings(source: Calculus) -> list[str]:
    """The calculi that a proof can be translated to. One that is not uniform has no common form to go through."""
    form = source.settings.get("proofs")
    if form not in TO_COMMON and form != "forum-list":
        return []
    family = source.settings["family"]
    return [name for name in catalogue.names() if catalogue.builtin(name).settings.get("family") == family]


def translated(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    if target is source:
        return theorem
    family, form = source.settings.get("family"), source.settings.get("proofs")
    if family is None or target.settings.get("family") != family or (form not in TO_COMMON and form != "forum-list"):
        others = [name for name in siblings(source) if name != source.name]
        note = f"It can go to {listed(others, 'or')}." if others else f"Proofs of {source.name} have no translation."
        raise StepError(f"a proof in {source.name} cannot be translated to {target.name}", notes=[note])
    state, _ = restated(theorem.derivation, target)
    try:
        for zone, entries in zip(target.statement.zones, state.root.zones or (), strict=True):
            for entry in entries:
                check_grammar(entry.formula, zone, target)
    except InputError as error:
        raise StepError(error.message, notes=error.notes) from None
    if "forum-list" in (form, target.settings["proofs"]):
        # F goes to and from the others by way of F′, whose sequents say exactly what each branch consumes.
        middle = catalogue.builtin("forum-prime")
        if middle not in (source, target):
            return translated(translated(theorem, source, middle), middle, target)
        return finish(_reordered(theorem, source, state))
    retraced, occurrences = restated(theorem.derivation, source)
    retraced = Retracer(source, occurrences).run(retraced, theorem.derivation.premises[0], Renaming(Map()))
    plan = plan_of(retraced)
    TO_COMMON[source.settings["proofs"]](plan)
    FROM_COMMON[target.settings["proofs"]](plan)
    try:
        return finish(replay(plan, begin_at(target, retraced.root.zones or ())))
    except Misfit as misfit:
        raise StepError(f"the proof does not carry over to {target.name}: {misfit}") from None


def _reordered(theorem: Theorem, source: Calculus, state: State) -> State:
    """Between F and F′. Right rules permute, so each run of them is done in the target's own order.

    Every goal that is then left is one that the run left in the source, up to the names of its eigenvariables.
    """
    retracer = Retracer(source)
    pending: Pending = [(theorem.derivation.premises[0], Renaming(Map()))]
    while pending:
        node, renaming = pending.pop()
        view = view_of(state)
        assert view
        if result := _leftmost_right_step(view):
            pending += [(node, renaming)] * len(result.step(view.goal).premises)
            state = result
            continue
        if node.rule.endswith("_r"):
            node, instance = next(
                (end, instance)
                for end, eigenvariables in _ends_of_run(node)
                for instance in instances(view, end.sequent, eigenvariables, renaming)
            )
            view, renaming = view._replace(state=instance.state), instance.renaming
        state = retracer.step(view, node, renaming, pending).state
    return state


def _leftmost_right_step(view: View) -> State | None:
    request = Request()
    right_rules = [shape for shape in all_shapes(view.state.calculus) if shape.name.endswith("_r")]
    results = (state for found in matches(right_rules, view, request) for state in applications(found, view, request))
    return next(results, None)


def _ends_of_run(node: Derivation) -> Iterator[tuple[Derivation, list[Head]]]:
    """The first step above `node` on each branch that is no right rule, with the eigenvariables on the way."""
    pending: list[tuple[Derivation, list[Head]]] = [(node, [])]
    while pending:
        node, eigenvariables = pending.pop()
        if not node.rule.endswith("_r"):
            yield node, eigenvariables
            continue
        new = contracted(node.binding["y"]) if node.rule == "forall_r" else None
        pending += [(premise, [*eigenvariables, new] if new else eigenvariables) for premise in node.premises[::-1]]
