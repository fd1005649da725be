"""What one command has spent, the limits on that, and the best account of why it failed."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import groupby, islice
from math import inf

from logics import limits
from logics.errors import Span, StepError, shortened

_MOST_CALLS = 8


class LimitReached(StepError):
    """The work was cut short, so nothing follows about provability."""

    shows_calls = False


def calls_note(calls: list[Span]) -> list[str]:
    """For an error inside defined tactics. A recursion is shown once."""
    texts = []
    for span, repeats in islice(groupby(calls), _MOST_CALLS + 1):
        times = len(list(repeats))
        texts.append(
            f"{shortened(' '.join(span.text.split()), 40)} ({span.place})" + f", {times:,} times" * (times > 1)
        )
    return [f"Called from: {' ← '.join(texts[:_MOST_CALLS])}{' ← …' * (len(texts) > _MOST_CALLS)}"] * bool(texts)


@dataclass
class Effort:
    deadline: float = inf  # on the monotonic clock
    progress: Callable[[Effort], None] | None = None  # called a few times a second
    applications: int = 0
    backtracks: int = 0
    steps: float = 0
    started: float = field(default_factory=time.monotonic)
    may_cut: bool = True  # a search may give a proof with cuts
    remarks: list[str] = field(default_factory=list)  # on what was found, for whoever asked
    calls: Callable[[], list[Span]] = list  # of the defined tactics that are running, the innermost first
    _failure: tuple[float, Callable[[], StepError], Callable[[], list[Span]]] | None = None
    _reported: float = 0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def spend(self, steps: float) -> None:
        before = self.steps
        self.steps += steps
        if self.steps > limits.TACTIC_STEPS:
            message = f"the tactic was stopped at the limit of {limits.TACTIC_STEPS:,} steps"
            raise LimitReached(message, notes=["It may loop: look for a repeat or a recursion that never fails."])
        if before // 16 != self.steps // 16:
            self.check_time()

    def check_time(self) -> None:
        now = time.monotonic()
        if now > self.deadline:
            raise LimitReached(f"the time ran out after {self.seconds:.1f} seconds")
        if self.progress and now > max(self._reported, self.started + 0.3) + 0.2:
            self._reported = now
            self.progress(self)

    def fail(self, size: float, explain: Callable[[], StepError]) -> None:
        """Note a failure in a state of that size. The one furthest into the proof is kept, and worded if asked for."""
        if self._failure is None or size >= self._failure[0]:
            self._failure = size, explain, self.calls

    def failure(self) -> StepError:
        if self._failure is None:
            return StepError("the tactic has no result")
        error = self._failure[1]()
        error.notes += calls_note(self._failure[2]())
        return error


_current: ContextVar[Effort] = ContextVar("effort")


def effort() -> Effort:
    """That of the command now running. Outside any, nothing is added up."""
    return _current.get(None) or Effort()


@contextmanager
def spending(new: Effort) -> Iterator[Effort]:
    token = _current.set(new)
    try:
        yield new
    finally:
        _current.reset(token)


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """What is inside must end by then, if the command's own deadline is later."""
    spent = effort()
    outer, spent.deadline = spent.deadline, min(deadline, spent.deadline)
    try:
        yield
    finally:
        spent.deadline = outer


@contextmanager
def turn(share: float, longest: float = inf) -> Iterator[None]:
    """One attempt among several. It is dropped after that share of the time left, or when it reaches a limit."""
    now = time.monotonic()
    with suppress(LimitReached, RecursionError), until(now + min((effort().deadline - now) * share, longest)):
        yield
    effort().check_time()
