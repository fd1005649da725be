"""The steps that apply to a goal, as a user would type them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from logics.calculus import Rule
from logics.errors import listed

from ..shape import shapes
from ..state.goals import Entry, View
from .apply import applications
from .arguments import Request
from .choose_test import worth_choosing
from .matching import Match, matches

_MOST_ADVISED = 6
_MOST_FORMULAS = 12  # for one rule


class Hint(NamedTuple):
    rule: Rule
    arguments: str
    principal: Entry | None
    invertible: bool

    @property
    def text(self) -> str:
        return f"{self.rule.name} {self.arguments}".strip()


def hints(view: View) -> list[Hint]:
    """Steps that close the goal come first, then the invertible ones. Rules that no proof needs are left out."""
    found = [
        hint for rule in view.state.calculus.rules.values() if not rule.admissible for hint in rule_hints(rule, view)
    ]
    return sorted(found, key=lambda hint: (not hint.invertible, bool(hint.rule.cases[0].above)))


def what_applies(view: View) -> str:
    """Advice for an error."""
    steps = [f"`{hint.text}`" for hint in hints(view)[:_MOST_ADVISED]]
    return f"Here you can use {listed(steps, 'or')}." if steps else "No rule applies to this goal: `undo` a step."


def rule_hints(rule: Rule, view: View, only: set[Entry] | None = None) -> list[Hint]:
    """With `only`, the steps on those formulas, whether or not they are worth choosing."""
    cases = [shape for shape in shapes(rule) if not shape.needs_formula]
    tested = only is None and any(shape.decides and shape.judgement is view.goal.judgement for shape in cases)
    worthy = worth_choosing(view) if tested else None
    steps: dict[Entry | None, list[int | None]] = {}
    candidates = set()
    for found in matches(cases, view, Request(among=only)):
        principal = main_principal(found)
        candidates.add(principal)
        if principal not in steps and (worthy is None or principal in worthy) and (gaps := list(_gaps(found, view))):
            steps[principal] = gaps
            if len(steps) == _MOST_FORMULAS:
                break
    numbers = {entry: number for number, entry in enumerate(view.entries(), 1)}
    is_plain = only is None and len(candidates) == 1
    result = []
    for principal, places in steps.items():
        which = (
            ""
            if not principal or is_plain
            else (principal.clause and principal.clause.label) or str(numbers[principal])
        )
        is_safe = rule.invertible and not (principal and principal.slot)
        for gap in places:
            result.append(Hint(rule, which if gap is None else f"{which} at {gap}".strip(), principal, is_safe))
    return result


def main_principal(found: Match) -> Entry | None:
    """The formula that WHICH would name: one that there is a choice about, if any."""
    shape = found.shape
    ranked = sorted(shape.active, key=lambda n: shape.judgement.zones[shape.principals[n].zone].kind == "formula")
    return found.entries[ranked[0]] if ranked else None


def _gaps(found: Match, view: View) -> Iterator[int | None]:
    runs = ((zone, run) for zone, layout in enumerate(found.shape.zones) if layout.ordered for run in layout.runs)
    zone = next((zone for zone, run in runs if run[1:] and run[0].premises == run[1].premises), None)
    size = 0 if zone is None else len(view.zones[zone])
    for gap in range(min(size + 1, _MOST_FORMULAS)) if size else [None]:
        if next(applications(found, view, Request(gap=gap)), None) is not None:
            yield gap
