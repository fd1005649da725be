"""The search for a run that closes a sequent, over all the moves that could end it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress

from ..subformulas import Subformula, Subformulas
from .covering import cover
from .net import Net, Transition
from .reachability import first_to_end, reach
from .reading import Move, NotANet, Reading

Runs = Generator[int, None, list[Move] | None]  # yields the work of each step; None says that there is no run


def read_net(
    table: Subformulas, linear: Sequence[Subformula], unrestricted: Sequence[Subformula], single: bool
) -> Reading | None:
    """With several conclusions, the tokens may be the atoms on either side."""
    for tokens_on_right in (False,) if single else (False, True):
        with suppress(NotANet):
            return Reading(table, tokens_on_right).read(linear, unrestricted)
    return None


def closing_run(reading: Reading, tick: Callable[[], None]) -> Runs:
    moves, marking = reading.moves, reading.marking
    transitions = {n: Transition(marking(m.takes), marking(m.gives)) for n, m in enumerate(moves) if not m.closes}

    def ending_in(last: Move) -> Runs:
        target = marking(last.takes)
        # What a ⊤ absorbs is thrown away by transitions that are no moves.
        drains = {len(moves) + place: Transition({place: 1}, {}) for place in reading.places.values() if last.absorbs}
        searches = [reach(Net(transitions | drains), reading.start, target, tick)]
        if last.absorbs:
            searches.append(cover(Net(transitions), reading.start, target))
        run = yield from first_to_end(searches)
        return None if run is None else [*[moves[number] for number in run if number not in drains], last]

    searches = deque([ending_in(move) for move in moves if move.closes])
    while searches:
        try:
            yield next(searches[0])
            searches.rotate(-1)
        except StopIteration as ended:
            if found := list(ended.value or ()):
                return found
            searches.popleft()
    return None
