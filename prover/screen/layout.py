"""Which panes a window of some size has, and how large each is."""

from __future__ import annotations

from typing import NamedTuple

from ..course.tutor import PAGE_WIDTH

_WIDE = 110  # columns, from which the script stands beside the rest
_SCRIPT_WIDTH = 32
_LEAST_TREE, _LEAST_MESSAGES, _LEAST_LESSON = 6, 4, 4  # rows, each with its title


class Wishes(NamedTuple):
    """The rows that each pane would like, with its title; none if it has nothing to show."""

    lesson: int
    has_tree: bool
    messages: int
    command: int
    script: bool | None  # None leaves it to the width


class Sizes(NamedTuple):
    columns: int
    lesson: int
    tree: int
    messages: int
    script_width: int
    has_keys: bool


def sizes(columns: int, rows: int, wishes: Wishes) -> Sizes:
    """A small window does without the script, then without the keys, and then without the lesson beside a proof."""
    has_keys = rows >= 10
    free = max(2, rows - has_keys - wishes.command)
    kept = min(_LEAST_TREE, free // 2) + (_LEAST_LESSON if wishes.lesson and wishes.has_tree and free > 14 else 0)
    usual = _LEAST_MESSAGES if rows < 30 else _LEAST_MESSAGES + 2  # so that the tree does not jump with each message
    is_reading = wishes.lesson > 0 and not wishes.has_tree
    messages = max(1, min(max(wishes.messages, usual if free > 8 and not is_reading else 0), free - kept))
    free -= messages
    share = free - _LEAST_TREE if wishes.lesson <= free - _LEAST_TREE else free // 2  # more, if the page is then whole
    lesson = free if is_reading else min(wishes.lesson, share)
    lesson = lesson if lesson >= _LEAST_LESSON or not wishes.has_tree else 0
    has_script = columns >= _WIDE if wishes.script is None else wishes.script
    beside_lesson = columns - PAGE_WIDTH - 1 if wishes.lesson and columns >= _WIDE else columns // 2
    return Sizes(columns, lesson, free - lesson, messages, min(_SCRIPT_WIDTH, beside_lesson) * has_script, has_keys)
