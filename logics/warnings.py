"""Warnings: input that is accepted, but may not mean what its writer meant.

Any code may call `warn`. Whoever drives it chooses with `heeding` where the warnings go; if nobody has, they
are Python's warnings.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import Span

_OWN_PACKAGES = ("logics", "tactics", "prover")


class ProverWarning(UserWarning):
    """`notes` are further lines of explanation."""

    def __init__(self, message: str, span: Span, notes: Iterable[str] = ()) -> None:
        super().__init__(message, span)
        self.message, self.span, self.notes = message, span, list(notes)

    def __str__(self) -> str:
        return "\n  ".join([f"{self.span.place}: {self.message}", *self.notes])


Listener = Callable[[ProverWarning], None]
_listener: ContextVar[Listener] = ContextVar("listener")


def warn(message: str, span: Span, notes: Iterable[str] = ()) -> None:
    repeat([ProverWarning(message, span, notes)])


def repeat(warnings: Iterable[ProverWarning]) -> None:
    for warning in warnings:
        _listener.get(_warn_the_caller)(warning)


@contextmanager
def heeding(listener: Listener) -> Iterator[None]:
    """Each different warning of the block goes once to `listener`, and to no listener further out."""
    seen: set[str] = set()

    def once(warning: ProverWarning) -> None:
        if (text := str(warning)) not in seen:
            seen.add(text)
            listener(warning)

    token = _listener.set(once)
    try:
        yield
    finally:
        _listener.reset(token)


def _warn_the_caller(warning: ProverWarning) -> None:
    """Python shows, and filters by, the line of the program that called the prover."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _OWN_PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
