"""What every engine needs to know of its goal."""

from __future__ import annotations

from itertools import chain, count

from logics.calculus import turnstile
from logics.kernel.terms import Term, const, expand, heads
from logics.kernel.types import Type

from ..state.goals import View


class FreshNames:
    def __init__(self, view: View) -> None:
        self.taken = {
            *view.state.names,
            *view.goal.scope,
            *[head.name for head in heads(map(view.formula, view.entries()))],
        }
        self.notation = view.state.calculus.notation

    def __call__(self, hint: str, type_: Type) -> Term:
        stem = hint.rstrip("0123456789") or "x"
        options = chain([hint], (f"{stem}{number}" for number in count(max(1, len(self.taken) - 50))))
        name = next(name for name in options if name not in self.taken and self.notation.is_name(name))
        self.taken.add(name)
        return expand(const(name, type_))


def formulas_of(view: View) -> tuple[list[Term], list[Term]]:
    """Those on the left of the turnstile, and those on the right."""
    middle = turnstile(view.goal.judgement)
    halves = view.zones[:middle], view.zones[middle:]
    left, right = ([view.formula(entry) for zone in half for entry in zone] for half in halves)
    return left, right
