"""Styled lines, their width on a terminal, and their form in ASCII."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TypeAlias

from logics.catalogue import standard_connectives
from logics.notation.printer import ASCII, UNICODE, Style

DEEPEST_INDENT = 20  # levels of a script or an outline

Line: TypeAlias = list[tuple[str, str]]  # each piece's style, such as "new", and its text


@dataclass(frozen=True)
class Screen:
    width: int = 80
    ascii: bool = False

    @property
    def style(self) -> Style:
        return ASCII if self.ascii else UNICODE

    def text(self, text: str) -> str:
        """Prose and rule labels as this screen can show them."""
        return to_ascii(text) if self.ascii else text


def plain(text: str, style: str = "") -> list[Line]:
    return [[(style, line)] for line in text.split("\n")]


def wrapped(text: str, screen: Screen, style: str = "") -> list[Line]:
    """A word, or what stands in backticks, is never broken. An item of a list hangs."""
    lines: list[Line] = []
    for line in re.sub(r"`[^`\n]{,40}`", lambda code: code[0].replace(" ", "\0"), text).split("\n"):
        hanging = "  " * line.startswith("- ")
        rows = textwrap.wrap(
            line, screen.width, subsequent_indent=hanging, break_on_hyphens=False, break_long_words=False
        )
        lines += [[(style, row.replace("\0", " "))] for row in rows or [""]]
    return lines


def printable(text: str) -> str:
    """Control characters from a file must not reach the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def text_of(lines: Iterable[Line]) -> str:
    return "\n".join("".join([text for _, text in line]).rstrip() for line in lines)


# Symbols that every terminal draws one column wide, so that most text is measured without a table.
_NARROW = re.compile(r"[ -~\xa1-\xac\xae-\u02ff\u0391-\u03c9\u2032\u2080-\u2089\u2190-\u22ff\u2500-\u25c7⅋•…✓]*")


def width(text: str) -> int:
    return len(text) if text.isascii() else _width(text)


@lru_cache(maxsize=4096)
def _width(text: str) -> int:
    if _NARROW.fullmatch(text):
        return len(text)
    try:
        from wcwidth import wcswidth
    except ImportError:  # a static site goes without its large tables
        return len(text)
    columns: int = wcswidth(text)
    return columns if columns >= 0 else len(text)


def line_width(line: Line) -> int:
    return width("".join([text for _, text in line]))


@cache
def _ascii_table() -> dict[int, str]:
    table = {op.unicode: op.ascii for op in standard_connectives().values() if len(op.unicode) == 1}
    table |= {"⊤": "top", "⊥": "bot", "∀": "forall ", "∃": "exists ", "⊢": "|-", "·": ".", "λ": "\\", "…": "..."}
    table |= {"′": "'", "−": "-", "∩": "/\\", "⊆": "<=", "𝒜": "As", "ℬ": "Bs", "Π": "P", "⋮": ":", "─": "-", "│": "|"}
    table |= {"✓": "ok", "▾": "v", "▸": ">", "▲": "^", "▼": "v", "◀": "<", "▶": ">", "═": "=", "◁": "<|", "▷": "|>"}
    table |= {"Γ": "Gamma", "Δ": "Delta", "Ψ": "Psi", "Υ": "Upsilon", "Ω": "Omega", "Ξ": "Xi", "τ": "tau", "×": "x"}
    table |= dict.fromkeys("┌┐└┘├┤", "+") | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
    return str.maketrans(table)


def to_ascii(text: str) -> str:
    return (
        text
        if text.isascii()
        else re.sub(r"(forall|exists) (?=-?[A-Z]\b)", r"\1_", text.replace("^⊥", "^").translate(_ascii_table()))
    )


def table(rows: Iterable[tuple[str, str]], screen: Screen) -> list[Line]:
    """Two columns, the second wrapped."""
    rows = [(screen.text(left), screen.text(right)) for left, right in rows]
    margin = min(max((width(left) for left, _ in rows), default=0), 30) + 2
    lines: list[Line] = []
    for left, right in rows:
        if width(left) >= margin - 1:
            lines.append([("name", f"  {left}")])
            left = ""
        for part in textwrap.wrap(right, max(20, screen.width - margin - 2), break_on_hyphens=False) or [""]:
            lines.append([("name", f"  {left}{' ' * (margin - width(left))}"), ("", part)])
            left = ""
    return lines
