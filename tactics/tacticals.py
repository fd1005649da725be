"""The tacticals. Each says how it backtracks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce

from logics.errors import Span, StepError, counted

from .effort import effort
from .state.goals import Goal, Goals, State, linked, unlinked
from .tactic import Moves, Rest, Tactic, deferred, from_function

identity = from_function(lambda state: [state])


def fail(message: str = "fail has no result", span: Span | None = None) -> Tactic:
    def results(state: State) -> list[State]:
        effort().fail(state.size, lambda: StepError(message, span))
        return []

    return from_function(results)


def choice(*options: Tactic) -> Tactic:
    """Every result of each option in turn; a later option runs only if asked for."""
    return Tactic(lambda state, rest: ((state, (option, rest)) for option in options))


def first(*options: Tactic) -> Tactic:
    """Every result of the first option that has any."""

    def moves(state: State, rest: Rest) -> Moves:
        succeeded: list[bool] = []

        def note(result: State) -> Iterator[State]:
            succeeded.append(True)
            yield result

        for option in options:
            if not succeeded:
                yield state, (option, (from_function(note), rest))

    return Tactic(moves)


def once(tactic: Tactic) -> Tactic:
    """Only the first result."""
    return Tactic(lambda state, rest: [(state, (tactic, rest))], commits=True)


def attempt(tactic: Tactic) -> Tactic:
    return first(tactic, identity)


def repeat(tactic: Tactic) -> Tactic:
    """As often as it changes something, on every goal that it makes. It never stops early to give another result."""
    loop: Tactic = attempt(then(progress(tactic), deferred(lambda _: loop)))
    return loop


def progress(tactic: Tactic, span: Span | None = None) -> Tactic:
    """Only the results that changed something."""
    unchanged = fail("progress: the tactic changed nothing", span)
    return _followed(tactic, lambda before, after: unchanged if after.steps is before.steps else identity)


def complete(tactic: Tactic, span: Span | None = None) -> Tactic:
    """Only the results that leave no goal."""

    def check(before: State, after: State) -> Tactic:
        left = len(_made(before, after)[0])
        return fail(f"the tactic leaves {counted(left, 'goal')} open", span) if left else identity

    return _followed(tactic, check)


def then(tactic: Tactic, after: Tactic | Sequence[Tactic], span: Span | None = None) -> Tactic:
    """`after` on each goal that `tactic` made, or one of `after` for each. The last goal backtracks first."""

    def spread(before: State, state: State) -> Tactic:
        made, others = _made(before, state)
        tactics = [after] * len(made) if isinstance(after, Tactic) else after
        if len(tactics) != len(made):
            return fail(f"the brackets hold {counted(len(tactics), 'tactic')} for {counted(len(made), 'goal')}", span)
        return _on_each(made, tactics, others)

    return _followed(tactic, spread)


def sequence(*tactics: Tactic) -> Tactic:
    """`t; u; v`. Where goals wait for outputs, `u; v` must finish one goal before the next can begin."""
    by_tactic = reduce(then, tactics)
    by_goal = reduce(lambda after, tactic: then(tactic, after), reversed(tactics))
    return deferred(lambda state: by_goal if state.calculus.has_outputs else by_tactic) if tactics[2:] else by_tactic


def on_all(tactic: Tactic) -> Tactic:
    """On every open goal."""
    return deferred(lambda state: _on_each(goals := state.open_goals(), [tactic] * len(goals), None))


def on_one(tactic: Tactic, which: str) -> Tactic:
    """On the "left" open goal alone, on the "right" one, or on the "first" for which it has a result."""

    def options(state: State) -> Tactic:
        goals = state.open_goals()
        places = {"left": range(len(goals))[:1], "right": range(len(goals))[-1:], "first": range(len(goals))}[which]
        each = [
            _on_each(goals, [tactic if n == place else identity for n in range(len(goals))], None) for place in places
        ]
        return first(*each) if each or which == "first" else identity

    return deferred(options)


def together(tactic: Tactic, after: Tactic) -> Tactic:
    """`after` once, with the goals that `tactic` made as the only open ones."""

    def gathered(before: State, state: State) -> Tactic:
        made, others = _made(before, state)
        restore = from_function(lambda result: [result.with_goals(linked(result.open_goals(), others))])
        return Tactic(lambda _, rest: [(state.with_goals(linked(made)), (after, (restore, rest)))])

    return _followed(tactic, gathered)


def _followed(tactic: Tactic, follow: Callable[[State, State], Tactic]) -> Tactic:
    """`tactic`, then whatever `follow` makes of the states before and after it."""
    return Tactic(lambda before, rest: [(before, (tactic, (deferred(lambda after: follow(before, after)), rest)))])


def _made(before: State, after: State) -> tuple[list[Goal], Goals]:
    """The goals that a tactic left in place of those it worked on, and the ones it did not touch."""
    others, goals, made = before.goals and before.goals[1], after.goals, []
    while goals is not None and goals is not others:
        made.append(goals[0])
        goals = goals[1]
    return made, goals


def _on_each(goals: Sequence[Goal], tactics: Sequence[Tactic], others: Goals) -> Tactic:
    """Each tactic sees its own goal alone. What they leave is put before `others`."""

    def from_place(place: int, left: Goals) -> Tactic:
        def moves(state: State, rest: Rest) -> Moves:
            gathered = linked(list(unlinked(state.goals))[::-1], left) if place else None  # in reverse
            if place == len(goals):
                return [(state.with_goals(linked(list(unlinked(gathered))[::-1], others)), rest)]
            return [(state.with_goals((goals[place], None)), (tactics[place], (from_place(place + 1, gathered), rest)))]

        return Tactic(moves)

    return from_place(0, None)
