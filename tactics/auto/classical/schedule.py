"""Which searches with cuts are tried, on which hypotheses, and for how long."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from logics.kernel.proof import Proof
from logics.kernel.terms import Term
from logics.models.meaning import has_quantifier

from ..goals import FreshNames
from ..relevance import relevant
from .instantiation.search import Search, Strategy


class _Turn(NamedTuple):
    share: float  # of the time that is left
    strategy: Strategy
    selection: tuple[float, int] | None = None  # the tolerance and depth of `relevant`


_TURNS = [
    _Turn(0.4, Strategy()),
    _Turn(0.5, Strategy(), (1.5, 3)),
]


def turns(left: Sequence[Term], right: Sequence[Term]) -> Iterator[tuple[float, Callable[[FreshNames], Proof | None]]]:
    """Each search, with its share of the time that is left when it starts."""
    if not has_quantifier([*left, *right]):
        yield 0.7, partial(_search, left, right, Strategy())
        return
    for share, strategy, selection in _TURNS:
        yield share, partial(_search, relevant(left, right, *selection) if selection else left, right, strategy)


def _search(left: Sequence[Term], right: Sequence[Term], strategy: Strategy, fresh: FreshNames) -> Proof | None:
    return Search(left, right, fresh, strategy).run()
