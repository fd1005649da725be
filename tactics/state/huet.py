"""Huet's unification, for the equations that pattern unification has put off.

An equation between an unknown and a rigid term is split by what the unknown's value begins with: one of its own
parameters (a projection), or the rigid head (the imitation). Pattern unification then does all that is forced.
The problem is undecidable, so the search is bounded, and says whether it found every solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from logics.kernel.terms import App, Head, Term, Unknown, app, expand
from logics.kernel.types import Type, arrow

from .substitution import abstract, size
from .unify import Clash, Local, Unifier

_SPARE_GUESSES = 12  # in one branch, beyond two for each subterm of the problem
_LARGEST = 5000  # subterms that are counted


class Huet:
    """`tick` is told of the work done. `doubt` is an equation for which solutions may have been missed."""

    def __init__(self, tick: Callable[[int], None]) -> None:
        self.tick = tick
        self.doubt: tuple[Term, Term] | None = None

    def solutions(self, start: Unifier) -> Iterator[Unifier]:
        """Extensions of `start` with nothing put off, depth first."""
        problem = _equations(start)
        pending = [(start, _SPARE_GUESSES + 2 * sum([_written_size(term) for pair in problem for term in pair]))]
        while pending:
            unifier, guesses = pending.pop()
            equations = _equations(unifier)
            self.tick(4 + size([term for pair in equations for term in pair]))
            rigid = [pair for pair in equations if not isinstance(pair[1].head, Unknown)]
            if not equations:
                yield unifier
            elif not rigid:
                self.doubt = self.doubt or problem[0]
                yield _trivially(unifier, equations)
            elif not guesses:
                self.doubt = self.doubt or problem[0]
            else:
                # A side without unknowns shrinks with each imitation, so it is the surest to end.
                flex, other = min(reversed(rigid), key=lambda pair: pair[1].has_unknown)
                pending += reversed([(guess, guesses - 1) for guess in _guesses(unifier, flex.head, other.head)])


def _equations(unifier: Unifier) -> list[tuple[App, App]]:
    """Each with an unknown at the head of its first side."""
    resolve, found = unifier.resolver().replace, []
    for pair in unifier.postponed:
        left, right = map(resolve, pair)
        assert isinstance(left, App) and isinstance(right, App)
        found.append((left, right) if isinstance(left.head, Unknown) else (right, left))
    return found


def _written_size(term: Term) -> int:
    """The number of subterms, one that is shared counted each time, since each may need a guess of its own."""
    pending = [term]
    for part in pending:
        if len(pending) < _LARGEST:
            pending += part.args if isinstance(part, App) else [part.body]
    return len(pending)


def _parameters(types: Sequence[Type]) -> list[Head]:
    return [Local("x", type_) for type_ in types]


def _guesses(unifier: Unifier, unknown: Head, rigid: Head) -> Iterator[Unifier]:
    """Each projection whose type fits, and then the imitation, unless the head is out of the unknown's scope."""
    parameters, barred = _parameters(unknown.arguments), unifier.barred.get(unknown, frozenset())
    heads = [parameter for parameter in parameters if parameter.result == unknown.result]
    for head in heads if isinstance(rigid, Local) or rigid in barred else [*heads, rigid]:
        new: list[Head] = [Unknown("H", arrow(*unknown.arguments, type_)) for type_ in head.arguments]
        body = app(head, tuple([expand(inner, tuple(map(expand, parameters))) for inner in new]))
        scoped = unifier._replace(barred=unifier.barred.update(dict.fromkeys(new, barred)))
        with suppress(Clash):
            yield scoped.unify(expand(unknown), abstract(body, parameters))


def _trivially(unifier: Unifier, equations: Sequence[tuple[App, App]]) -> Unifier:
    """Equations between unknowns all hold if these ignore their arguments, though that is not the only way."""
    unifier = unifier._replace(postponed=())
    for pair in equations:
        common = expand(Unknown("H", pair[0].type))
        for side in pair:
            unifier = unifier.unify(expand(side.head), abstract(common, _parameters(side.head.arguments)))
    return unifier
