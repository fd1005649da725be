"""Whether an unknown may keep a rule from applying, so that a search which fails has not tried everything."""

from __future__ import annotations

from functools import lru_cache

from logics.calculus import Calculus
from logics.kernel.patterns import Applied, Compound, Pattern, Variable
from logics.kernel.terms import App, Unknown
from logics.kernel.types import FORMULA, WORLD

from ..shape import Shape, all_shapes
from ..state.goals import View


def hides_a_rule(view: View) -> bool:
    """Whether an unknown stands where some rule would look for a connective, an atom or a world."""
    unifier = view.state.unifier
    depth, compares_worlds = _reach(view.state.calculus)
    formulas = level = [entry.formula for entry in view.entries() if entry.formula.has_unknown]
    for _ in range(depth):
        parts = [part for part in map(unifier.head_normal, level) if isinstance(part, App) and part.type == FORMULA]
        if any([isinstance(part.head, Unknown) for part in parts]):
            return True
        level = [operand for part in parts if part.head.is_connective for operand in part.args if operand.has_unknown]
    return compares_worlds and any(unknown.result == WORLD for unknown in unifier.unknowns(formulas))


@lru_cache(maxsize=256)
def _reach(calculus: Calculus) -> tuple[int, bool]:
    """How deep the rules look into a formula, and whether any compares worlds without unifying them."""

    def depth(pattern: Pattern, shape: Shape) -> int:
        if isinstance(pattern, (Compound, Applied)):
            return 1 + max([depth(operand, shape) for operand in pattern.args], default=0)
        return isinstance(pattern, Variable) and shape.case.sorts[pattern.name] in ("atom", "atoms")

    shapes = all_shapes(calculus)
    guards = [(place.guard, s) for s in shapes for zone in s.zones for run in zone.runs for place in run if place.guard]
    patterns = guards + [(principal.pattern, shape) for shape in shapes for principal in shape.principals]
    return max([1, *[depth(*pair) for pair in patterns]]), bool(guards) or any(shape.worlds for shape in shapes)
