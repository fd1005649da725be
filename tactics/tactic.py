"""A tactic maps a state to a lazy sequence of states.

Tactics do not call one another. Each says what is to be done next, and one loop keeps the choices that are
left on a stack of its own, so a proof may be as deep as memory allows. A search that refutes its goal
says so among its moves, and the loop hands that on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from .effort import effort
from .refutation import Refutation
from .state.goals import State

# The tactics still to run. A number drops the choices above that height of the stack.
Rest: TypeAlias = "tuple[Tactic | int, Rest] | None"
Moves: TypeAlias = Iterable[tuple[State, Rest] | Refutation]


class Tactic:
    """`moves` gives each state to go on from, with what remains to do. If it `commits`, only one result is kept."""

    __slots__ = ("commits", "moves")

    def __init__(self, moves: Callable[[State, Rest], Moves], commits: bool = False) -> None:
        self.moves, self.commits = moves, commits

    def __call__(self, state: State) -> Iterator[State]:
        return (outcome for outcome in self.outcomes(state) if isinstance(outcome, State))

    def outcomes(self, state: State) -> Iterator[State | Refutation]:
        """The results, and among them each refutation that was met on the way, of whatever goal."""
        spent = effort()
        choices: list[Iterator[tuple[State, Rest] | Refutation]] = [iter([(state, (self, None))])]
        while choices:
            move = next(choices[-1], None)
            if move is None:
                choices.pop()
                continue
            if isinstance(move, Refutation):
                yield move
                continue
            state, rest = move
            while rest is not None and isinstance(rest[0], int):
                del choices[rest[0] :]
                rest = rest[1]
            if rest is None:
                yield state
                continue
            tactic, rest = rest
            assert isinstance(tactic, Tactic)
            spent.spend(0.1)
            choices.append(iter(tactic.moves(state, (len(choices), rest) if tactic.commits else rest)))


def from_function(results: Callable[[State], Iterable[State | Refutation]]) -> Tactic:
    return Tactic(lambda state, rest: ((r, rest) if isinstance(r, State) else r for r in results(state)))


def deferred(make: Callable[[State], Tactic]) -> Tactic:
    """A tactic that is put together when it runs, so it may mention itself."""
    return Tactic(lambda state, rest: [(state, (make(state), rest))])
