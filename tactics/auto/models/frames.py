"""The edges of a frame that are worth listing."""

from __future__ import annotations

from collections.abc import Sequence


def worlds_in(worlds: int) -> list[int]:
    return [world for world, digit in enumerate(reversed(f"{worlds:b}")) if digit == "1"]


def without_implied(sees: Sequence[int], frames: str) -> list[list[int]]:
    """Successors from which the class of frames gives back `sees`, which has a bit for each world seen."""
    rows = [seen if frames == "any" else seen & ~(1 << world) for world, seen in enumerate(sees)]
    if frames == "universal":
        return [worlds_in(row) if world == 0 else [] for world, row in enumerate(rows)]
    for world in range(len(rows)) if frames in ("preorder", "strict") else ():
        # An edge may go if those that are still there make a way round it.
        for other in worlds_in(rows[world]):
            if rows[world] >> other & 1:
                rows[world] &= ~_beyond(rows, other, world)
    return [worlds_in(row) for row in rows]


def _beyond(rows: list[int], start: int, avoided: int) -> int:
    """The other worlds that can be reached from `start` without passing through `avoided`."""
    reached, pending = 1 << start | 1 << avoided, [start]
    for world in pending:
        pending += worlds_in(rows[world] & ~reached)
        reached |= rows[world]
    return reached & ~(1 << start)
