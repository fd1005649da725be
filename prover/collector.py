"""When Python looks for cyclic garbage."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

SELDOM = (200_000, 50, 100)  # proofs are large and have few cycles, so frequent collections would find nothing
OFTEN = (2_000, 10, 10_000)  # drawing leaves many cycles, and a large collection would be felt as a pause


@contextmanager
def collecting(thresholds: tuple[int, int, int]) -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(*thresholds)
    try:
        yield
    finally:
        gc.set_threshold(*before)
