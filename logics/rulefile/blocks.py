"""A rule file as a list of declarations, each a line and the indented lines below it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..errors import InputError, Source, Span, listed, suggestion
from .declarations import needs_format_2

FORMAT = 2
KEYWORDS = (
    *("calculus", "format", "about", "extends", "without", "admissible", "invertible", "family", "proofs", "search"),
    *("frames", "kind", "type", "function", "conversion", "expansion"),
    *("connective", "connectives", "zone", "class", "definition", "judgement", "statement", "rule"),
    *("formulas", "atoms", "terms", "worlds", "contexts", "flags"),
)

_LINE = re.compile(r'^([ \t]*)((?:[^%"\n]++|"[^"\n]*+"|")*+)', re.MULTILINE)
_WORD = re.compile(r'"[^"]*"|\S+')


class Words:
    """The words and quoted strings of one line, taken from the left."""

    def __init__(self, line: Span) -> None:
        self.line = line
        self.rest = [line.part(*match.span()) for match in _WORD.finditer(line.text)]
        self.last = self.rest.pop(0)

    def word(self, what: str, pattern: str = r'[^"]+') -> str:
        if not self.rest or not re.fullmatch(pattern, self.rest[0].text):
            end = Span(self.line.source, self.line.end, self.line.end)
            raise InputError(f"{what} is expected here", self.rest[0] if self.rest else end)
        self.last = self.rest.pop(0)
        return self.last.text

    def one_of(self, what: str, choices: tuple[str, ...]) -> str:
        word = self.word(f"{what} ({listed(choices, 'or')})")
        if word not in choices:
            message = f"{word} is not {what}{suggestion(word, choices)}"
            raise InputError(message, self.last, [f"The choices are {listed(choices)}."])
        return word

    def string(self, what: str) -> str:
        return self.word(f"{what} in double quotes", r'"[^"]+"')[1:-1]

    def at_string(self) -> bool:
        return bool(self.rest) and self.rest[0].text.startswith('"')

    def strings(self, what: str) -> tuple[str, ...]:
        found = [self.string(what)]
        while self.at_string():
            found.append(self.string(what))
        return tuple(found)

    def remainder(self) -> Span:
        return Span(self.line.source, self.rest[0].start if self.rest else self.line.end, self.line.end)

    def finish(self) -> None:
        if self.rest:
            raise InputError("nothing more is expected on this line", self.rest[0])


@dataclass(eq=False)
class Block:
    keyword: str
    line: Span
    body: list[Span] = field(default_factory=list)
    format: int = 1  # that which its file has declared by then

    def words(self) -> Words:
        return Words(self.line)


def read_blocks(source: Source) -> list[Block]:
    blocks: list[Block] = []
    for match in _LINE.finditer(source.text):
        text = match[2].rstrip()
        if not text:
            continue
        line, keyword = Span(source, match.start(2), match.start(2) + len(text)), text.split()[0]
        continues = bool(blocks) and blocks[-1].keyword in ("rule", "statement")
        if keyword in KEYWORDS and not (match[1] and continues):
            blocks.append(block := Block(keyword, line, format=blocks[-1].format if blocks else 1))
            if keyword == "format":
                block.format = int(block.words().word("a version", r"[0-9]{1,6}"))
            if block.format > FORMAT:
                raise InputError(f"this file is in format {block.format}; this prover reads up to {FORMAT}", line)
            if keyword in ("kind", "type", "function") and block.format < 2:
                raise needs_format_2(f"`{keyword}`", line)
        elif continues and (match[1] or keyword == "or"):
            blocks[-1].body.append(line)
        else:
            raise InputError(
                f"{keyword[:40]} does not begin a declaration{suggestion(keyword, KEYWORDS)}",
                line.part(0, len(keyword)),
                ["The lines of a rule are indented below it."] if continues else [],
            )
    return blocks
