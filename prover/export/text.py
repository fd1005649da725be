"""Pictures as text: a two-dimensional tree where it fits, and an indented outline where it does not."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from ..render.lines import DEEPEST_INDENT, Screen, width
from .layout import Picture
from .rows import Node

_TALLEST = 400  # lines of a tree


class _Figure(NamedTuple):
    lines: list[str]
    width: int
    start: int  # the columns that its conclusion takes
    end: int


class _Overflow(Exception):
    pass


def draw(picture: Picture, screen: Screen) -> str:
    sections = []
    for name, node in picture.parts:
        try:
            lines = _tree(node, screen, 0).lines
        except _Overflow:
            lines = list(_outline(node, screen))
        sections.append([f"{name}:"] * bool(name) + ["  " * bool(name) + line for line in lines])
    legend = [f"{name} = {text}" for name, text in picture.legend]
    if legend:
        sections.append([row for line in legend for row in textwrap.wrap(line, screen.width, subsequent_indent="    ")])
    return screen.text("\n\n".join("\n".join(line.rstrip() for line in lines) for lines in sections))


def _sequent(node: Node, screen: Screen) -> list[str]:
    rows = [screen.text(text) for text in node.texts]
    if not node.boxed:
        return rows
    inner = max(map(width, rows))
    cells = [screen.text(f"│ {row}{' ' * (inner - width(row))} │") for row in rows]
    top, middle, bottom = (screen.text(f"{left}{'─' * (inner + 2)}{right}") for left, right in ("┌┐", "├┤", "└┘"))
    return [top, cells[0], *[line for cell in cells[1:] for line in (middle, cell)], bottom]


def _tree(node: Node, screen: Screen, depth: int) -> _Figure:
    if depth > _TALLEST // 2 or node.size > 2 * screen.width:
        raise _Overflow
    own = _sequent(node, screen)
    size = max(map(width, own))
    if node.rule is None:
        top = [screen.text(node.mark if not node.mark.isalpha() else f"({node.mark})")] * bool(node.mark)
        total = max(size, *map(width, top), 0)
        lines = [" " * ((total - width(line)) // 2) + line for line in top + own]
        return _checked(_Figure(lines, total, (total - size) // 2, (total + size) // 2), screen)
    above = _side_by_side([_tree(premise, screen, depth + 1) for premise in node.premises])
    bar = max(size, above.end - above.start)
    start = (above.start + above.end - bar) // 2
    shift, start = max(0, -start), max(0, start)
    label = screen.text("   ".join([node.rule.label, *node.conditions]))
    left = start + (bar - size) // 2
    lines = [" " * shift + line for line in above.lines]
    lines += [" " * start + screen.text("─") * bar + " " + label, *[" " * left + line for line in own]]
    return _checked(_Figure(lines, max(above.width + shift, start + bar + 1 + width(label)), left, left + size), screen)


def _checked(block: _Figure, screen: Screen) -> _Figure:
    if block.width > screen.width or len(block.lines) > _TALLEST:
        raise _Overflow
    return block


def _side_by_side(blocks: list[_Figure]) -> _Figure:
    if len(blocks) <= 1:
        return blocks[0] if blocks else _Figure([], 0, 0, 0)
    height = max(len(block.lines) for block in blocks)
    lines, offset, end = [""] * height, 0, 0
    for block in blocks:
        for row, line in enumerate(block.lines, height - len(block.lines)):
            lines[row] += " " * (offset - width(lines[row])) + line
        end, offset = offset + block.end, offset + block.width + 3
    return _Figure(lines, offset - 3, blocks[0].start, end)


def _outline(root: Node, screen: Screen) -> Iterator[str]:
    """The conclusion first. The premises of a rule that branches are indented and marked."""
    pending = [(root, 0, False)]
    while pending:
        node, depth, begins = pending.pop()
        indent = "  " * min(depth, DEEPEST_INDENT)
        sequent = "  \\  ".join(node.texts)
        why = "   ".join([f"by {node.rule.label}", *node.conditions]) if node.rule else node.mark and f"({node.mark})"
        yield from textwrap.wrap(
            screen.text(f"{sequent}   {why}"),
            max(screen.width, len(indent) + 40),
            initial_indent=indent[:-2] + "- " if begins else indent,
            subsequent_indent=indent + "    ",
            break_on_hyphens=False,
        )
        branches = len(node.premises) > 1
        pending += [(premise, depth + branches, branches) for premise in reversed(node.premises)]
