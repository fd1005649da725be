"""Whether a formula is worth choosing (Urban, section 3.3), read off the rules of the stoup.

The test may pass a useless formula, but never fails a useful one. Where the rules are not of the kind that it
understands, every formula passes.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from logics.calculus import Calculus, focus_zone, turnstile
from logics.case import SequentPattern, variables, walk
from logics.kernel.patterns import Assignment, Compound, Context, Each, Instance, Item, Variable
from logics.kernel.schema import Judgement
from logics.kernel.terms import App, IllTyped, Term, Unknown, expand

from ..shape import Shape, all_shapes
from ..state.goals import Entry, View
from ..state.unify import Clash, Unifier
from .matching import match

_DEEPEST = 100  # a formula that takes longer to work down passes the test


class _Demand(NamedTuple):
    """This atom must unify with a formula on that side of the turnstile."""

    atom: Term
    on_right: bool


_Way: TypeAlias = "list[_Demand | list[_Way]]"  # all its members must hold; of a list of ways, any one will do


def worth_choosing(view: View) -> set[Entry]:
    unifier, calculus, judgement = view.state.unifier, view.state.calculus, view.goal.judgement
    beside_stoup = _zones_beside_stoup(calculus, judgement)
    if beside_stoup is None:
        return set(view.entries())
    sides: tuple[list[Term], list[Term]] = [], []
    for place in beside_stoup:
        sides[place >= turnstile(judgement)].extend(entry.formula for entry in view.zones[place])

    def holds(demand: _Demand | list[_Way]) -> bool:
        if isinstance(demand, _Demand):
            return any(unifier.unifies(demand.atom, formula) for formula in sides[demand.on_right])
        return any(all(map(holds, way)) for way in demand)

    return {entry for entry in view.entries() if holds(_demands(view.formula(entry), calculus))}


@lru_cache(maxsize=256)
def _zones_beside_stoup(calculus: Calculus, judgement: Judgement) -> list[int] | None:
    """The zones whose formulas a chosen one can meet: a box's unfinished goals, for one, bypass the stoup."""
    focused = [shape for shape in all_shapes(calculus) if focus_zone(shape.judgement) is not None]
    deciding = [shape for shape in all_shapes(calculus) if shape.decides and shape.judgement is judgement]
    if not all(_has_one_in_stoup(shape) for shape in focused) or not all(map(_chooses_a_formula, deciding)):
        return None
    if not all(_only_works_the_stoup(shape) for shape in focused + deciding):
        return None
    carried = {name for shape in deciding for premise in _focused(shape) for name in variables(*premise.inputs)}
    return sorted(
        {
            place
            for shape in deciding
            for place, part in enumerate(shape.case.conclusion.inputs)
            if carried.intersection(variables(part))
        }
    )


def _focused(shape: Shape) -> list[SequentPattern]:
    return [premise for premise in shape.case.above if focus_zone(premise.judgement) is not None]


def _has_one_in_stoup(shape: Shape) -> bool:
    stoup = focus_zone(shape.judgement) or 0
    return stoup < shape.judgement.inputs and shape.judgement.zones[stoup].kind == "formula"


def _chooses_a_formula(shape: Shape) -> bool:
    """Whether the stoup gets a principal formula just as it stands."""
    chosen = [shape.principals[number].pattern for number in shape.active]
    stoups = [premise.zones[focus_zone(premise.judgement) or 0] for premise in _focused(shape)]
    return all(isinstance(stoup, Item) and stoup.pattern in chosen for stoup in stoups)


def _only_works_the_stoup(shape: Shape) -> bool:
    """Whether all that stands beside the stoup of a premise stood on the same side in the conclusion."""

    def beside(sequent: SequentPattern) -> set[tuple[object, bool]]:
        stoup, middle = focus_zone(sequent.judgement), turnstile(sequent.judgement)
        parts = [
            (part, place >= middle)
            for place, zone in enumerate(sequent.inputs)
            if place != stoup
            for part in walk(zone)
        ]
        return {(part, on_right) for part, on_right in parts if isinstance(part, (Item, Each, Context))}

    outputs = [part for premise in shape.premises for part in premise.outputs]  # these only filter the inputs
    given = beside(shape.case.conclusion)
    return all(entry in given or entry[0] in outputs for premise in _focused(shape) for entry in beside(premise))


@lru_cache(maxsize=4096)
def _demands(formula: Term, calculus: Calculus, depth: int = 0) -> list[_Way]:
    if depth > _DEEPEST or (isinstance(formula, App) and isinstance(formula.head, Unknown)):
        return [[]]
    ways = (_way(shape, formula, calculus, depth) for shape in all_shapes(calculus))
    return [way for way in ways if way is not None]


def _head_name(formula: Term) -> str:
    return formula.head.name if isinstance(formula, App) else ""


def _way(shape: Shape, formula: Term, calculus: Calculus, depth: int) -> _Way | None:
    stoup = next((p for p in shape.principals if p.zone == focus_zone(shape.judgement)), None)
    if stoup is None:
        return None
    if shape.instances:
        return []
    binding: Assignment = {}
    try:
        if match(stoup.pattern, formula, shape, binding, Unifier()) is None:
            is_near = isinstance(stoup.pattern, Compound) and stoup.pattern.connective.name == _head_name(formula)
            return [] if is_near and formula.has_unknown else None  # an unknown operand may yet fit
        if isinstance(stoup.pattern, Variable):
            twins = [p for p in shape.principals if p is not stoup and p.pattern == stoup.pattern]
            return [_Demand(formula, twin.zone >= turnstile(shape.judgement)) for twin in twins]
        for part in shape.patterns:
            if isinstance(part, Instance) and isinstance(part.argument, Variable):
                binding.setdefault(part.argument.name, expand(Unknown("_", binding[part.name].variable)))
        parts = [p.zones[zone] for p in shape.case.above if (zone := focus_zone(p.judgement)) is not None]
        return [_demands(part.pattern.build(binding), calculus, depth + 1) for part in parts if isinstance(part, Item)]
    except (Clash, KeyError, IllTyped):
        return []  # the rule needs more than the stoup to say
