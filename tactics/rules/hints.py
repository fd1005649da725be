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
    steps: dict[tuple[Entry, ...], list[int | None]] = {}
    candidates = set()
    for found in matches(cases, view, Request(among=only)):
        named = tuple(named_principals(found)[: 1 + (rule.format > 1)])
        candidates.add(named)
        if (
            named not in steps
            and (worthy is None or worthy.issuperset(named[:1]))
            and (gaps := list(_gaps(found, view)))
        ):
            steps[named] = gaps
            if len(steps) == _MOST_FORMULAS:
                break
    numbers = {entry: number for number, entry in enumerate(view.entries(), 1)}
    is_plain = only is None and len(candidates) == 1
    result = []
    for named, places in steps.items():
        which = (
            ""
            if is_plain
            else " ".join((entry.clause and entry.clause.label) or str(numbers[entry]) for entry in named)
        )
        is_safe, principal = rule.invertible and not any(entry.slot for entry in named), named[0] if named else None
        for gap in places:
            result.append(Hint(rule, which if gap is None else f"{which} at {gap}".strip(), principal, is_safe))
    return result


def named_principals(found: Match) -> list[Entry]:
    """What WHICH would name: a formula that there is a choice about, if any; and a second, if that is one too."""
    shape = found.shape
    free = [number for number in shape.active if shape.judgement.zones[shape.principals[number].zone].kind != "formula"]
    has_two = len({shape.principals[number].pattern for number in free[:2]}) == 2
    return [found.entries[number] for number in (free or shape.active)[: 1 + has_two]]


def _gaps(found: Match, view: View) -> Iterator[int | None]:
    runs = ((zone, run) for zone, layout in enumerate(found.shape.zones) if layout.ordered for run in layout.runs)
    zone = next((zone for zone, run in runs if run[1:] and run[0].premises == run[1].premises), None)
    size = 0 if zone is None else len(view.zones[zone])
    for gap in range(min(size + 1, _MOST_FORMULAS)) if size else [None]:
        if next(applications(found, view, Request(gap=gap)), None) is not None:
            yield gap
