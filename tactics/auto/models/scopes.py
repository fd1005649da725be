"""Miniscoping by variable elimination: a row of quantifiers costs only as much as its widest scope.

Under a row of ∃ the body is taken apart as a conjunction, and under a row of ∀ as a disjunction. Each variable in
turn, that with the fewest neighbours first, is then bound around just the parts that mention it.
The row's variables are numbered from 0, and those of binders outside it from -1 down.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from logics.kernel.terms import App, Lam, Term
from logics.kernel.types import Type
from logics.models.meaning import MEANING
from logics.models.structure import free_indices


class Leaf(NamedTuple):
    formula: Term
    value: bool
    variables: tuple[int, ...]  # by de Bruijn index
    free: tuple[int, ...]
    literals: dict[tuple[int, ...], int]  # of its instances, by the world and the elements for `free`


class Scope(NamedTuple):
    variable: int
    sort: Type
    parts: list[Leaf | Scope]
    free: tuple[int, ...]
    literals: dict[tuple[int, ...], int]


def scopes(
    formula: App,
    value: bool,
    looks_ahead: bool,
    known: dict[int, tuple[Term, tuple[int, ...]]],
    tick: Callable[[], None],
) -> list[Leaf | Scope]:
    """For a quantified formula that is to have that value. Only connectives that stay at one world are opened."""
    is_universal = value == (formula.head.name == "$forall")
    sorts: dict[int, Type] = {}
    parts: list[Leaf | Scope] = []
    pending: list[tuple[Term, bool, tuple[int, ...]]] = [(formula, value, tuple(range(-1, -1 - formula.loose, -1)))]
    for term, sign, variables in pending:
        tick()
        assert isinstance(term, App)
        kind = MEANING.get(term.head.name, "atom")
        kind = "atom" if looks_ahead and kind not in ("and", "or", "exists") else kind
        if kind in ("forall", "exists") and is_universal == (sign == (kind == "forall")):
            function = term.args[0]
            assert isinstance(function, Lam)
            pending.append((function.body, sign, (len(sorts), *variables)))
            sorts[len(sorts)] = function.variable
        elif kind == "not" or (kind in ("and", "or", "implies") and is_universal != (sign == (kind == "and"))):
            flips = kind in ("not", "implies")
            pending += [(part, sign != (flips and place == 0), variables) for place, part in enumerate(term.args)]
        else:
            parts.append(Leaf(term, sign, variables, tuple([variables[i] for i in free_indices(term, known)]), {}))

    def neighbours(variable: int) -> set[int]:
        tick()
        return {other for part in parts if variable in part.free for other in part.free} - {variable}

    while sorts:
        variable = min(sorts, key=lambda candidate: len(neighbours(candidate)))
        inside = [part for part in parts if variable in part.free]
        scope = Scope(variable, sorts.pop(variable), inside, tuple(neighbours(variable)), {})
        parts = [part for part in parts if variable not in part.free] + [scope] * bool(inside)
    return parts
