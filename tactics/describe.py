"""Goals and patterns as one line of text, for messages."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from logics.calculus import Calculus
from logics.case import walk
from logics.errors import shortened
from logics.kernel.patterns import Applied, Pattern, Variable
from logics.kernel.terms import IllTyped, Term, const, expand
from logics.kernel.types import FORMULA, INDIVIDUAL, WORLD, Type, arrow
from logics.notation.formulas import show
from logics.notation.operators import Notation
from logics.notation.printer import UNICODE, Style
from logics.notation.sequents import join_zones

from .shape import Shape
from .state.goals import Entry, State, View

_TYPES: dict[str, Type] = {"predicate": arrow(INDIVIDUAL, FORMULA), "term": INDIVIDUAL, "world": WORLD}


def show_term(term: Term, state: State) -> str:
    return shortened(show(state.unifier.resolve(term), state.calculus.notation))


def zone_texts(zone: Sequence[Entry], state: State, style: Style = UNICODE) -> Iterator[tuple[str, list[Entry]]]:
    """Each formula's text, in braces if it is undecided. A whole program is one text: its name."""
    resolve, notation = state.unifier.resolver().replace, state.calculus.notation
    for (program, undecided), group in groupby(zone, lambda e: (e.clause and e.clause.program, e.slot is not None)):
        entries = list(group)
        if program and any(sum(_of(e, program) for e in given) == len(entries) for given in state.root.zones or ()):
            texts = [(style.name(program), entries)]
        else:
            texts = [(_shown(resolve(entry.formula), notation, style), [entry]) for entry in entries]
        yield from ((f"{{{text}}}" if undecided else text, members) for text, members in texts)


def _shown(formula: Term, notation: Notation, style: Style) -> str:
    # Equal terms may name their binders apart, so only those without any can be remembered.
    return _remembered(formula, notation, style) if formula.interned else show(formula, notation, style)


_remembered = lru_cache(maxsize=4096)(show)


def _of(entry: Entry, program: str) -> bool:
    return entry.clause is not None and entry.clause.program == program


def show_goal(view: View, style: Style = UNICODE) -> str:
    zones = [", ".join([text for text, _ in zone_texts(zone, view.state, style)]) for zone in view.zones]
    return join_zones(view.goal.judgement, zones, view.state.calculus.notation, style)


def goal_note(view: View) -> str:
    """The line of an error that shows the goal."""
    return f"goal   {shortened(show_goal(view), 400)}"


def show_pattern(pattern: Pattern, shape: Shape, calculus: Calculus) -> str:
    types = {name: _TYPES.get(sort, FORMULA) for name, sort in shape.case.sorts.items()}
    for part in (part for part in walk(pattern) if isinstance(part, Applied)):
        types |= {
            a.name: type_ for a, type_ in zip(part.args, part.head.arguments, strict=True) if isinstance(a, Variable)
        }
    try:
        return show(
            pattern.build({name: expand(const(name, type_)) for name, type_ in types.items()}), calculus.notation
        )
    except (IllTyped, AttributeError):  # its variables have types that only a goal decides
        return "as in the rule"
