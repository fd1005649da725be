"""A tactic maps a state to a lazy sequence of states.

Tactics do not call one another. Each says what is to be done next, and one loop keeps the choices that are
left on a stack of its own, so a proof may be as deep as memory allows. A search that refutes its goal
says so among its moves, and the loop hands that on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

from logics.errors import Span

from .effort import LimitReached, calls_note, effort
from .refutation import Refutation
from .state.goals import State

# The tactics still to run. A number drops the choices above that height of the stack.
Rest: TypeAlias = "tuple[Tactic | Call | int, Rest] | None"
Moves: TypeAlias = Iterable[tuple[State, Rest] | Refutation]


class Call(NamedTuple):
    """Stands among the tactics still to run where a call returns. One without a `span` is only traced."""

    span: Span | None
    depth: int = 0


def calls_in(rest: Rest) -> Iterator[Call]:
    """Those that are running, the innermost first."""
    while rest is not None:
        step, rest = rest
        if isinstance(step, Call):
            yield step


def _spans(rest: Rest) -> list[Span]:
    return [call.span for call in calls_in(rest) if call.span]


def called(span: Span, tactic: Tactic) -> Tactic:
    """An error inside it shows this call."""
    call = Call(span)
    return Tactic(lambda state, rest: [(state, (tactic, (call, rest)))])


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
        choices: list[tuple[Iterator[tuple[State, Rest] | Refutation], Rest]] = [(iter([(state, (self, None))]), None)]
        outer, rest = spent.calls, choices[0][1]

        def calls(rest: Rest) -> list[Span]:
            return _spans(rest) + outer()

        try:
            while choices:
                moves, rest = choices[-1]
                spent.calls = partial(calls, rest)
                move = next(moves, None)
                if move is None:
                    choices.pop()
                    continue
                if isinstance(move, Refutation):
                    yield move
                    continue
                state, rest = move
                while rest is not None and not isinstance(rest[0], Tactic):
                    if isinstance(rest[0], int):
                        del choices[rest[0] :]
                    rest = rest[1]
                if rest is None:
                    yield state
                    continue
                tactic, rest = rest
                assert isinstance(tactic, Tactic)
                spent.spend(0.1)
                choices.append((iter(tactic.moves(state, (len(choices), rest) if tactic.commits else rest)), rest))
        except LimitReached as limit:
            limit.notes += [] if limit.shows_calls else calls_note(calls(rest))
            limit.shows_calls = True
            raise


def from_function(results: Callable[[State], Iterable[State | Refutation]]) -> Tactic:
    return Tactic(lambda state, rest: ((r, rest) if isinstance(r, State) else r for r in results(state)))


def deferred(make: Callable[[State], Tactic]) -> Tactic:
    """A tactic that is put together when it runs, so it may mention itself."""
    return Tactic(lambda state, rest: [(state, (make(state), rest))])
