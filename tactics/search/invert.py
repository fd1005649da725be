"""`invert`: the steps that lose no proof."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from logics.calculus import Calculus
from logics.kernel.schema import Judgement

from ..effort import effort
from ..rules.apply import applications
from ..rules.arguments import Request
from ..rules.matching import Match, matches
from ..rules.tactic import charge, on_goal
from ..shape import Shape, all_shapes
from ..state.goals import State, Step, View
from ..tacticals import repeat


@lru_cache(maxsize=256)
def invertible_shapes(calculus: Calculus, judgement: Judgement) -> list[Shape]:
    """Those that branch come last, so that less is done twice. A rule that leaves a term to choose is never done."""
    found = [s for s in all_shapes(calculus) if s.judgement is judgement and s.rule and s.rule.eager]
    found = [s for s in found if not (s.premises and (s.instances or (s.witnesses and not s.active)))]
    return sorted(found, key=lambda shape: len(shape.premises))


def connectives_by_zone(view: View) -> set[tuple[int, str]]:
    normal = view.state.unifier.head_normal
    return {
        (index, (normal(entry.formula) if entry.formula.has_unknown else entry.formula).head.name)  # type: ignore[union-attr]
        for index, zone in enumerate(view.zones)
        for entry in zone
    }


def earlier_uses(found: Match, view: View) -> Iterator[tuple[Step, int]]:
    """The steps of this branch that used the rule on this formula, each with the premise that leads here."""
    formulas = [found.entries[number].formula for number in found.shape.active]
    goal = view.goal
    while goal.parent is not None:
        step = view.state.step(goal.parent)
        if step.shape is found.shape and formulas == [step.principals[number].formula for number in found.shape.active]:
            yield step, goal.index
        goal = goal.parent


def was_applied(found: Match, view: View) -> bool:
    return next(earlier_uses(found, view), None) is not None


def safe_matches(view: View, request: Request, present: set[tuple[int, str]]) -> Iterator[Match]:
    """Those of invertible rules that decide nothing: no undecided formula is taken, and no unknown solved."""
    for shape in invertible_shapes(view.state.calculus, view.goal.judgement):
        if present.issuperset(shape.heads):
            for found in matches([shape], view, request):
                if found.unifier is not view.state.unifier or any(entry.slot for entry in found.entries):
                    continue
                if not (shape.reuse and was_applied(found, view)):
                    yield found


def _one_step(view: View) -> Iterator[State]:
    charge(view)
    request = Request(searching=True)
    for found in safe_matches(view, request, connectives_by_zone(view)):
        for state in () if found.shape.splits else applications(found, view, request):
            effort().applications += 1
            yield state
            return


invert = repeat(on_goal(_one_step))
