"""One version of an editor's text, and the way between its positions and offsets in what the prover reads."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from lsprotocol.types import Position, Range

from logics.errors import Source

from .. import text

_LINE_END = re.compile(r"\r\n|\r|\n")  # the protocol knows no other
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Document:
    """Normalising a text keeps its lines and may move its columns. An editor counts columns in units of `encoding`."""

    def __init__(self, name: str, raw: str, encoding: str = "utf-16", version: int | None = None) -> None:
        self.name, self.raw, self.encoding, self.version = name, raw, encoding, version

    @cached_property
    def source(self) -> Source:
        return text.source(self.name, self.raw)

    @cached_property
    def lines(self) -> list[str]:
        return _LINE_END.split(self.raw)

    @cached_property
    def starts(self) -> list[int]:
        """The offset of each line, and of one more."""
        return [0, *accumulate(len(line) + 1 for line in self.source.text.split("\n"))]

    @property
    def line_end(self) -> str:
        return found[0] if (found := _LINE_END.search(self.raw)) else "\n"

    def line_start(self, offset: int) -> int:
        return self.source.text.rfind("\n", 0, offset) + 1

    def units(self, part: str) -> int:
        codec, size = _CODECS[self.encoding]
        return len(part) if part.isascii() else len(part.encode(codec, "surrogatepass")) // size

    def offset(self, position: Position) -> int:
        """A position beyond its line, or beyond the text, stands for the end of that."""
        if position.line >= len(self.lines):
            return len(self.source.text)
        line = self.lines[position.line]
        count = bisect_right(range(len(line) + 1), position.character, key=lambda n: self.units(line[:n])) - 1
        return min(self.starts[position.line] + _column(line, count), self.starts[position.line + 1] - 1)

    def position(self, offset: int) -> Position:
        number = min(bisect_right(self.starts, offset), len(self.lines)) - 1
        line, column = self.lines[number], offset - self.starts[number]
        count = bisect_right(range(len(line) + 1), column, key=lambda n: _column(line, n)) - 1
        return Position(number, self.units(line[:count]))

    def range(self, start: int, end: int) -> Range:
        return Range(self.position(start), self.position(end))


def _column(line: str, count: int) -> int:
    """The length of the first `count` characters once they are normalised, which spares what is in quotes."""
    is_quoted = len(re.findall('["“”„]', line[:count])) % 2 == 1 and bool(re.search('["“”„]', line[count:]))
    return len(text.source("", line[:count] + '"' * is_quoted).text) - is_quoted
