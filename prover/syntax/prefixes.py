"""The tacticals that came after the grammar's own. Their words are not reserved, so it does not know them.

Each is written over with `once`, at the same length, and read off the real text again when it is compiled.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from logics.errors import InputError, Span

SOFT_PREFIXES = ("when", "trace", "timeout", "left", "right", "first")
_AT_A_CALL = r"(?:^|[;,(\[|=]|\b(?:try|repeat|once|progress|complete|all)\b)\s*"
_PREFIX = re.compile(rf"{_AT_A_CALL}((?:trace|left|right|first|when|timeout\s+[\w.]+)(?=\s*\(|\s+[^\s;,|\[\])=]))")
_BRACKET = re.compile(r"%.*|[()]")


class Prefix(NamedTuple):
    word: str
    argument: Span | None  # a pattern, or seconds


def _end_of_group(text: str, start: int) -> int | None:
    depth = 0
    for mark in _BRACKET.finditer(text, start) if text[start:].lstrip().startswith("(") else ():
        depth += (mark[0] == "(") - (mark[0] == ")")
        if not depth:
            return mark.end()
    return None


def masked(text: str) -> str:
    place = 0
    while found := _PREFIX.search(text, place):
        start, end = found.span(1)
        end = (_end_of_group(text, end) or 0) if found[1] == "when" else end
        if end > start:
            text = text[:start] + "once".ljust(end - start) + text[end:]
        place = start + (end <= start)
    return re.sub(r"\$(?=\w)", "x", text)


def prefix_at(word: Span) -> Prefix:
    """`word` is what the grammar took for the name of a tactical."""
    text = word.source.text
    found = re.compile(r"(\w+)\s*([\w.]*)").match(text, word.start)
    assert found
    if found[1] == "when":
        return Prefix("when", Span(word.source, found.start(2), _end_of_group(text, found.start(2)) or found.end()))
    return Prefix(found[1], Span(word.source, *found.span(2)) if found[1] == "timeout" else None)


def incomplete(word: str, span: Span) -> InputError:
    form = {"when": "when (PATTERN) TACTIC", "timeout": "timeout SECONDS TACTIC"}.get(word, f"{word} TACTIC")
    return InputError(f"{word} is written: {form}", span)
