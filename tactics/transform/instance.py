"""Recognising a goal as an instance of a sequent."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from immutables import Map

from logics.calculus import turnstile
from logics.kernel.patterns import Occurrence
from logics.kernel.schema import Judgement, Sequent
from logics.kernel.terms import App, Const, Head, Lam, Term, Unknown, app, expand

from ..effort import effort
from ..rules.arguments import UnknownSupply
from ..state.goals import Entry, State, View
from ..state.lazy import NoHome
from ..state.substitution import abstract
from ..state.unify import Clash, Unifier
from .retrace import Renaming


class Specialised(NamedTuple):
    state: State  # with the unknowns solved and the undecided formulas decided
    renaming: Renaming
    names: dict[Occurrence, Hashable]  # of the entry that each occurrence is


def _pool(judgement: Judgement, zone: int) -> tuple[bool, bool, bool]:
    """Zones of one pool can stand in for each other: a strict and a lax one, or atomic goals and the others."""
    kind, on_right = judgement.zones[zone].kind, zone >= turnstile(judgement)
    return on_right, kind == "set", kind == "list" and not on_right


def instances(
    view: View, sequent: Sequent, variables: Iterable[Head], base: Renaming | None = None
) -> Iterator[Specialised]:
    """Each way to put terms for `variables` so that the goal is `sequent`, but for formulas that do no harm.

    Those are unrestricted ones, those of a zone that may be weakened, and any that a box can return.
    """
    state, judgement = view.state, view.goal.judgement
    supply = UnknownSupply(state.unknowns)
    values: Map[Head, Term] = base.values if base else Map()
    renaming = Renaming(values.update({head: expand(supply(head.type)) for head in variables}))
    pools: dict[object, list[Entry]] = {}
    for zone, entries in enumerate(view.zones):
        pools.setdefault(_pool(judgement, zone), []).extend(entries)
    wanted = [
        (item, renaming.replacer.replace(item.formula), pool)
        for zone, contents in enumerate(sequent.zones[: sequent.judgement.inputs])
        for pool in [_pool(sequent.judgement, zone)]
        for item in contents
    ]
    # An unknown at the head fits anything, so such formulas are matched last.
    order = sorted(range(len(wanted)), key=lambda number: _is_flexible(wanted[number][1]))
    stack: list[tuple[Unifier, dict[int, Entry]]] = [(state.unifier, {})]
    while stack:
        effort().spend(0.05)
        unifier, chosen = stack.pop()
        if len(chosen) == len(wanted):
            for solved in islice(guesses(unifier, len(state.unifier.postponed)), 1):
                if result := _decided(view, chosen.values(), solved, supply.count):
                    yield Specialised(
                        result, renaming, {wanted[number][0]: entry.name for number, entry in chosen.items()}
                    )
            continue
        number = order[len(chosen)]
        _, formula, pool = wanted[number]
        options, tried = [], set()
        for entry in pools.get(pool, ()):
            is_alike = entry.slot is None and not pool[2] and not state.calculus.has_outputs
            if (entry in chosen.values() and not pool[1]) or (is_alike and entry.formula in tried):
                continue
            tried.add(entry.formula)
            try:
                options.append((unifier.unify(formula, entry.formula), chosen | {number: entry}))
            except Clash:
                continue
        stack += options[::-1]


def guesses(unifier: Unifier, allowed: int) -> Iterator[Unifier]:
    """Solve what was put off, such as `P c = q a b`, as a person would: some subterms are the arguments."""
    if len(unifier.postponed) <= allowed:
        yield unifier
        return
    flex, rigid = sorted(map(unifier.resolve, unifier.postponed[-1]), key=_is_flexible, reverse=True)
    assert isinstance(flex, App)
    with suppress(Clash):
        solved = _headwise(unifier, flex, rigid)
        if len(solved.postponed) < len(unifier.postponed):
            yield from guesses(solved, allowed)
    subterms = list(dict.fromkeys(_subterms(rigid)))
    options = [[term for term in subterms if unifier.unifies(argument, term)] or [argument] for argument in flex.args]
    for picked in product(*options):
        effort().spend(1)
        with suppress(Clash):
            solved = unifier.unify(expand(flex.head), _abstracted(rigid, picked))
            for argument, term in zip(flex.args, picked, strict=True):
                solved = solved.unify(argument, term)
            if len(solved.postponed) < len(unifier.postponed):
                yield from guesses(solved, allowed)


def _headwise(unifier: Unifier, left: Term, right: Term) -> Unifier:
    """As if the terms were first-order: `P (F C) = p (f c)` gives P = p, F = f and C = c."""
    left, right = unifier.resolve(left), unifier.resolve(right)
    is_closed = not (left.loose or right.loose)
    if is_closed and isinstance(left, App) and isinstance(right, App) and left.head.type == right.head.type:
        unifier = unifier.unify(expand(left.head), expand(right.head))
        for one, other in zip(left.args, right.args, strict=True):
            unifier = _headwise(unifier, one, other)
    return unifier.unify(left, right)


def _subterms(term: Term) -> Iterator[Term]:
    """The closed ones, inner before outer."""
    for part in [term.body] if isinstance(term, Lam) else term.args:
        yield from _subterms(part)
    if not term.loose:
        yield term


def _abstracted(term: Term, parts: Sequence[Term]) -> Term:
    variables = [Const("x", part.type) for part in parts]
    marks = {part: expand(variable) for part, variable in zip(parts, variables, strict=True)}

    def marked(inner: Term) -> Term:
        if inner in marks:
            return marks[inner]
        if isinstance(inner, Lam):
            return Lam(inner.hint, inner.variable, marked(inner.body))
        return app(inner.head, tuple([marked(argument) for argument in inner.args]))

    return abstract(marked(term), variables)


def _is_flexible(formula: Term) -> bool:
    return isinstance(formula, App) and isinstance(formula.head, Unknown)


def _decided(view: View, used: Iterable[Entry], unifier: Unifier, unknowns: int) -> State | None:
    state, calculus, used = view.state, view.state.calculus, set(used)
    decisions = []
    for zone, entries in zip(view.goal.judgement.zones, view.zones, strict=False):
        is_lenient = zone.kind == "set" or zone.tracked or zone.name in calculus.traits["lenient"]
        if not is_lenient and any(entry.slot is None and entry not in used for entry in entries):
            return None
        decisions += [(entry.slot, entry in used) for entry in entries if entry.slot]
    try:
        return state._replace(unifier=unifier, splits=state.splits.decide(decisions), unknowns=unknowns)
    except NoHome:
        return None
