"""Finding the principal formulas of a rule in a goal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import merge
from typing import NamedTuple

from logics.kernel.patterns import Applied, Assignment, Compound, Fixed, Pattern, Variable
from logics.kernel.terms import App, Head, Term, Unknown, app, expand, is_atom
from logics.kernel.types import FORMULA

from ..shape import Shape
from ..state.goals import Entry, View
from ..state.unify import Clash, Unifier
from .arguments import Request


class Match(NamedTuple):
    shape: Shape
    positions: tuple[int, ...]  # of each principal formula in its zone
    entries: tuple[Entry, ...]
    binding: Assignment
    unifier: Unifier


def match(
    pattern: Pattern, term: Term, shape: Shape, binding: Assignment, unifier: Unifier, guesses: bool = False
) -> Unifier | None:
    """Extends `binding`. None if `term` has another form; `Clash` if a repeated variable gets two values.

    An unknown term is given the form of the pattern, and if it `guesses`, so is an unknown formula.
    """
    if term.has_unknown:
        term = unifier.head_normal(term)
    if isinstance(pattern, Variable):
        if shape.case.sorts[pattern.name] == "atom" and not is_atom(term):
            is_open = isinstance(term, App) and isinstance(term.head, Unknown)
            if not (is_open and pattern.name in shape.paired_atoms):
                return None
        earlier = binding.setdefault(pattern.name, term)
        return unifier if earlier is term else unifier.unify(earlier, term)
    if isinstance(pattern, Fixed):
        return unifier.unify(pattern.term, term)
    if not isinstance(pattern, (Compound, Applied)):
        return unifier  # an A(t), which is seen to once the rest is bound
    if not isinstance(term, App):
        return None
    if isinstance(term.head, Unknown) and (guesses or term.type != FORMULA) and (form := _form(pattern, term.head)):
        unifier, term = unifier.unify(term, form), form
    if term.head is not pattern.head if isinstance(pattern, Applied) else term.head.name != pattern.connective.name:
        return None
    for part, operand in zip(pattern.args, term.args, strict=True):
        found = match(part, operand, shape, binding, unifier, guesses)
        if found is None:
            return None
        unifier = found
    return unifier


def _form(pattern: Compound | Applied, unknown: Head) -> App | None:
    """The head of the pattern on new unknowns."""
    if isinstance(pattern, Compound) and pattern.connective.form in ("binder", "relation"):
        return None
    head = pattern.head if isinstance(pattern, Applied) else pattern.connective.head(())
    parts = [Unknown(f"{unknown.name}_{place}", type_) for place, type_ in enumerate(head.arguments, 1)]
    return app(head, tuple(map(expand, parts))) if head.result == unknown.result else None


def fits(pattern: Pattern, term: Term, shape: Shape, unifier: Unifier) -> bool:
    """Whether `term` has the form of `pattern`, whatever the rest of the goal holds."""
    try:
        return match(pattern, term, shape, {}, unifier) is not None
    except Clash:
        return True


def matches(shapes: Sequence[Shape], view: View, request: Request) -> Iterator[Match]:
    """Every way to pick the principal formulas, leftmost first."""
    here = [shape for shape in shapes if shape.judgement is view.goal.judgement]
    if len(here) == 1:
        return _matches(here[0], view, request)
    return iter(merge(*[_matches(shape, view, request) for shape in here], key=_place))


def _place(found: Match) -> list[tuple[int, int]]:
    return [(found.shape.principals[number].zone, found.positions[number]) for number in found.shape.active]


def _matches(shape: Shape, view: View, request: Request) -> Iterator[Match]:
    blank = [-1] * len(shape.principals)
    if request.among is None:
        return _extend(shape, view, request, 0, blank, {}, view.state.unifier, None)
    return (
        found
        for chosen in shape.active or shape.order
        if any(entry in request.among for entry in view.zones[shape.principals[chosen].zone])
        for found in _extend(shape, view, request, 0, blank, {}, view.state.unifier, chosen)
    )


def _extend(
    shape: Shape,
    view: View,
    request: Request,
    depth: int,
    positions: list[int],
    binding: Assignment,
    unifier: Unifier,
    chosen: int | None,  # the principal formula that the user picked
) -> Iterator[Match]:
    if depth == len(positions):
        for name in shape.paired_atoms:
            if binding[name].has_unknown and not is_atom(unifier.head_normal(binding[name])):
                return
        entries = tuple([view.zones[p.zone][at] for p, at in zip(shape.principals, positions, strict=True)])
        yield Match(shape, tuple(positions), entries, binding, unifier)
        return
    number = shape.order[depth]
    principal = shape.principals[number]
    pattern, zone, layout = principal.pattern, view.zones[principal.zone], shape.zones[principal.zone]
    earlier = [positions[n] for n in shape.order[:depth] if n in layout.principals]
    start = earlier[-1] + 1 if earlier and layout.ordered and not principal.kept else 0
    head = pattern.connective.name if isinstance(pattern, Compound) else None
    wanted = binding.get(pattern.name) if isinstance(pattern, Variable) else None
    among = request.among if number == chosen else None
    interchangeable = request.searching and not layout.ordered and not shape.outputs
    tried: set[Term] = set()
    for position in range(start, len(zone)):
        entry = zone[position]
        formula = entry.formula
        if among is not None and entry not in among:
            continue
        if not formula.has_unknown:
            if head is not None and isinstance(formula, App) and formula.head.name != head:
                continue
            if wanted is not None and wanted.interned and wanted is not formula:
                continue
        if position in earlier or (interchangeable and entry.slot is None and formula in tried):
            continue
        if interchangeable and entry.slot is None:
            tried.add(formula)
        extended = dict(binding)
        try:
            found = match(pattern, formula, shape, extended, unifier, request.guesses and not shape.premises)
        except Clash as clash:
            request.fault("clash", shape, clash)
            continue
        if found is not None:
            now = positions.copy()
            now[number] = position
            yield from _extend(shape, view, request, depth + 1, now, extended, found, chosen)
