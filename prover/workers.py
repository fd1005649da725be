"""Tasks in other processes, so that one that crashes, hangs or eats memory costs only itself."""

from __future__ import annotations

import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from logics import limits
from logics.errors import InputError
from logics.warnings import heeding

if TYPE_CHECKING:
    from concurrent.futures import Future

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
# What is otherwise imported on first use, and would be charged to the first task.
_PRELOADED = ("tactics.auto.tactic", "tactics.query.answers", "tactics.rules.explain", "tactics.search.focus")
_TIRED_AFTER = 1.0  # seconds of work, after which a worker is replaced to give its memory back


class Work(Protocol):
    def prepare(self) -> None:
        """Whatever all tasks share. No task is charged for it, and a second call costs nothing."""

    def __call__(self, task: Any, /) -> Any: ...


class Outcome(NamedTuple):
    value: Any  # None if the task did not return
    fault: str  # "", "time", "memory" or an account of the crash
    seconds: float


_work: Work  # in a worker: what it does to each task


def _prepare(work: Work) -> None:
    for module in _PRELOADED:
        import_module(module)
    work.prepare()


def _start(work: Work) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a handler in Python would wait for a long call into C
    gc.disable()  # a worker is short-lived, and collecting would cost a third of its time
    with heeding(lambda _: None):  # the parent has prepared too, and has given these warnings
        _prepare(work)
    _limit_memory()


def _limit_memory() -> None:
    inherited = 0  # a fork holds the address space that its parent's threads reserved, which grows with the jobs
    with suppress(OSError):
        inherited = int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (inherited + limits.WORKER_BYTES,) * 2)


def _perform(task: Any) -> Outcome:
    started = time.monotonic()
    try:
        value, fault = _work(task), ""
    except MemoryError:
        value, fault = None, "memory"
    except Exception as error:
        value, fault = None, f"internal error: {type(error).__name__}: {error}"
    return Outcome(value, fault, time.monotonic() - started)


class _Worker:
    """A pool of one process, which is discarded whole after a fault or when it is tired.

    A larger pool would retire a process only after a count of tasks, and would fork the next from a thread, whose
    stack is too small for a deep formula.
    """

    def __init__(self, work: Work, seconds: float) -> None:
        try:
            from multiprocessing import get_context

            import pebble

            context: Any = get_context(START_METHOD)
            pebble.CONSTS.sleep_unit = min(max(seconds / 100, 0.001), 0.01)  # how often it looks at the clock
            self.pool = pebble.ProcessPool(1, initializer=_start, initargs=(work,), context=context)
            ready = self.pool.schedule(os.getpid)
        except (ImportError, ValueError, RuntimeError) as error:
            raise InputError(f"a worker process cannot be started: {error}") from None
        self.seconds, self.started, self.worked = seconds, 0.0, 0.0
        ready.add_done_callback(lambda _: self.note_start())

    def note_start(self) -> None:
        self.started = time.monotonic()

    def give(self, task: Any, deliver: Callable[[Outcome], None]) -> None:
        """The pool's clock runs from when the process takes the task."""
        self.note_start()
        try:
            future = self.pool.schedule(_perform, (task,), timeout=self.seconds)
        except RuntimeError:
            deliver(Outcome(None, "its process died", 0))
        else:
            future.add_done_callback(lambda _: deliver(self.outcome(future)))

    def outcome(self, future: Future[Outcome]) -> Outcome:
        if (error := future.exception()) is None:
            return future.result()
        fault = "time" if isinstance(error, TimeoutError) else "its process died"
        return Outcome(None, fault, time.monotonic() - self.started)

    def stop(self) -> None:
        self.pool.stop()
        self.pool.join()


def run_isolated(
    work: Work, tasks: Sequence[Any], jobs: int, seconds: float, on_done: Callable[[], None] = lambda: None
) -> Iterator[Outcome]:
    """The outcome of `work` on each task, in order. A task is killed after `seconds`."""
    _prepare(work)  # so that a fault in it is reported once, and a forked worker has nothing left to do
    idle: list[_Worker] = []
    busy: dict[int, _Worker] = {}
    arrived: SimpleQueue[tuple[int, Outcome]] = SimpleQueue()
    finished: dict[int, Outcome] = {}
    given = 0

    def give(number: int) -> None:
        busy[number] = idle.pop() if idle else _Worker(work, seconds)
        busy[number].give(tasks[number], lambda outcome: arrived.put((number, outcome)))

    try:
        for wanted in range(len(tasks)):
            while wanted not in finished:
                while len(busy) < jobs and given < len(tasks):
                    give(given)
                    given += 1
                with suppress(Empty):
                    number, outcome = arrived.get(timeout=0.2)  # on Windows, Ctrl-C does not end a wait
                    finished[number], worker = outcome, busy.pop(number)
                    worker.worked += outcome.seconds
                    if outcome.fault or worker.worked > _TIRED_AFTER:
                        worker.stop()
                    else:
                        idle.append(worker)
                    on_done()
            yield finished.pop(wanted)
    finally:
        for worker in [*idle, *busy.values()]:
            worker.stop()
