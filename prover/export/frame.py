"""A Kripke frame laid out on the page, in points from the top left: the root lowest, and later worlds above it."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from math import hypot
from typing import NamedTuple

from logics.models.portrait import World

from ..render.lines import width

Point = tuple[float, float]

LINE = 14.0  # the height of a line of text
_LETTER, _PADDING, _GAP = 6.6, 6.0, 34.0
_COLUMNS = 30  # of the text in a world
_SEGMENTS = 40  # of an arrow
_BEND = 0.45  # of an arrow that does not just go up one level, by its length


class Box(NamedTuple):
    x: float  # of its middle
    y: float
    width: float
    height: float
    lines: list[str]

    def covers(self, point: Point) -> bool:
        return abs(point[0] - self.x) < self.width / 2 + 1 and abs(point[1] - self.y) < self.height / 2 + 1


class Arrow(NamedTuple):
    shaft: list[Point]
    head: list[Point]


class Frame(NamedTuple):
    width: float
    height: float
    boxes: list[Box]  # the root first
    arrows: list[Arrow]


def lay_out_frame(worlds: Sequence[World]) -> Frame:
    levels = _levels(worlds)
    texts = [_lines(number, world) for number, world in enumerate(worlds)]
    boxes: dict[int, Box] = {}
    floor = 0.0
    for level in sorted(set(levels.values())):
        widths = {n: max(map(width, texts[n])) * _LETTER + 2 * _PADDING for n in levels if levels[n] == level}
        height = max(len(texts[n]) for n in widths) * LINE + 2 * _PADDING
        left = -(sum(widths.values()) + _GAP * (len(widths) - 1)) / 2
        for number, across in widths.items():
            boxes[number] = Box(left + across / 2, floor - height / 2, across, height, texts[number])
            left += across + _GAP
        floor -= height + _GAP
    edges = [(n, other) for n, world in enumerate(worlds) for other in world.successors if other != n]
    arrows = [_arrow(boxes[n], boxes[other], levels[other] != levels[n] + 1) for n, other in edges]
    points = [(b.x + side * b.width, b.y + side * b.height) for b in boxes.values() for side in (-0.5, 0.5)]
    xs, ys = zip(*points, *[point for arrow in arrows for point in arrow.shaft], strict=True)
    left, top = min(xs) - _PADDING, min(ys) - _PADDING

    def moved(path: list[Point]) -> list[Point]:
        return [(round(x - left, 1), round(y - top, 1)) for x, y in path]

    return Frame(
        max(xs) - left + _PADDING,
        max(ys) - top + _PADDING,
        [box._replace(x=box.x - left, y=box.y - top) for _, box in sorted(boxes.items())],
        [Arrow(moved(shaft), moved(head)) for shaft, head in arrows],
    )


def _lines(number: int, world: World) -> list[str]:
    atoms = ", ".join(atom.replace(" ", "\0") for atom in world.atoms)
    rows = [row for text in (world.domain, atoms) for row in textwrap.wrap(text, _COLUMNS, break_long_words=False)]
    return [f"w{number}" + " (sees itself)" * (number in world.successors), *[row.replace("\0", " ") for row in rows]]


def _levels(worlds: Sequence[World]) -> dict[int, int]:
    """The length of the longest path from the root, once the edges that close a cycle are set aside."""
    finished, seen, path = [], {0}, [(0, iter(worlds[0].successors))]
    while path:
        later = next((other for other in path[-1][1] if other not in seen), None)
        if later is None:
            finished.append(path.pop()[0])
        else:
            seen.add(later)
            path.append((later, iter(worlds[later].successors)))
    levels = dict.fromkeys(range(len(worlds)), 0)
    for place, number in reversed(list(enumerate(finished))):
        for other in set(worlds[number].successors) & set(finished[:place]):
            levels[other] = max(levels[other], levels[number] + 1)
    return levels


def _arrow(start: Box, end: Box, bends: bool) -> Arrow:
    """The part of a parabola between their middles that is outside both boxes."""
    dx, dy = end.x - start.x, end.y - start.y
    curve = []
    for step in range(_SEGMENTS + 1):
        t = step / _SEGMENTS
        aside = 2 * t * (1 - t) * _BEND * bends
        curve.append((start.x + t * dx - aside * dy, start.y + t * dy + aside * dx))
    shaft = [point for point in curve if not (start.covers(point) or end.covers(point))]
    shaft = shaft if len(shaft) > 1 else curve
    (x0, y0), (x, y) = shaft[-2:]
    ux, uy = (x - x0) / hypot(x - x0, y - y0), (y - y0) / hypot(x - x0, y - y0)
    head = [(x, y), *[(x - 7 * ux + side * uy, y - 7 * uy - side * ux) for side in (-2.5, 2.5)]]
    return Arrow(shaft if bends else [shaft[0], shaft[-1]], head)
