"""Which hypotheses bear on a goal: SInE, after Hoder and Voronkov.

A symbol triggers the hypotheses in which it is among the rarest. The goal's symbols are relevant, and so are those of
each hypothesis that a relevant symbol triggers. A selection may miss what a proof needs, so it can refute nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from logics.kernel.terms import Const, Head, Term, heads


def _symbols(formulas: Sequence[Term]) -> list[Head]:
    return [head for head in heads(formulas) if isinstance(head, Const) and not head.is_connective]


def relevant(hypotheses: Sequence[Term], goals: Sequence[Term], tolerance: float, depth: int) -> list[Term]:
    """Those within `depth` steps of the goals, in their order, and those with no symbol.

    A trigger may occur in `tolerance` times as many hypotheses as the rarest symbol beside it.
    """
    symbols = [_symbols([hypothesis]) for hypothesis in hypotheses]
    occurrences = Counter(symbol for own in symbols for symbol in own)
    triggered: dict[Head, list[int]] = {}
    for place, own in enumerate(symbols):
        most = tolerance * min([occurrences[symbol] for symbol in own], default=0)
        for symbol in own:
            if occurrences[symbol] <= most:
                triggered.setdefault(symbol, []).append(place)
    chosen = {place for place, own in enumerate(symbols) if not own}
    reached = _symbols(goals)
    for _ in range(depth):
        new = {place for symbol in reached for place in triggered.pop(symbol, ())} - chosen
        if not new:
            break
        chosen |= new
        reached = [symbol for place in new for symbol in symbols[place]]
    return [hypotheses[place] for place in sorted(chosen)]
