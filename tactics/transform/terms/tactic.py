"""`exact`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from logics.calculus import Calculus, turnstile
from logics.errors import Span

from ...rules.tactic import on_goal
from ...state.goals import Entry, State, View
from ...tactic import Tactic
from .exact import Checker
from .forms import Name, Variable
from .parser import Parser
from .steps import ObjectReader
from .templates import language_of


def exact(text: Span, calculus: Calculus, read: ObjectReader) -> Tactic:
    """A hypothesis of the goal is called h and its number."""
    parser = Parser(text, language_of(calculus).arities.get)
    form = parser.whole()
    free = {
        int(name[1:]): variable for name, variable in parser.free.items() if re.fullmatch(r"h[1-9][0-9]{0,8}", name)
    }

    def results(view: View) -> Iterator[State]:
        hypotheses = [entry for zone in view.zones[: turnstile(view.goal.judgement)] for entry in zone]
        entries: dict[Name, Entry] = {
            free.get(number) or Variable(f"h{number}"): entry for number, entry in enumerate(hypotheses, 1)
        }
        return Checker(view, read).results(form, entries)

    return on_goal(results, text)
