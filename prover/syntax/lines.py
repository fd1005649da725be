"""Where one command ends and the next begins."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from logics.errors import Span
from logics.notation.operators import NAME, TURNSTILES, Notation
from logics.notation.spellings import spellings

_CODE = re.compile(r'(?:[^%"\n]++|"[^"\n]*+"|")*+')
_STRING = re.compile(r'"[^"\n]*"')
_PROGRAM = re.compile(r"program(?![\w'])")
_DERIVE = re.compile(r"derive[ \t]+[^\W\d]")
_BAR = re.compile(r"[-─—]{3,}")
_LINE = re.compile(rf"[^\S\n]*({_CODE.pattern}).*")
# A bracket left open by mistake does not swallow these.
_FRESH_START = re.compile(rf"theorem\s+{NAME}\s*:|(qed|admit|abort|end|quit)$")
_DECLARATION = re.compile(rf'calculus\s+([\w\'-]+|"[^"]*")$|load\s+"|(define|tactic)\s+{NAME}[^=]*=(?!>)')
_OPEN_BINDER = re.compile(r"(\bforall|\bexists|[∀∃λ]|(?<!/)\\(?!/))[^.,|]+\.$")
_WITH_FORMULAS = re.compile(r"^(theorem|define|query|type|kind|forbid)\b|\bwith\b")
_MACRO = re.compile(r"\\([A-Za-z]+)$")
_JOINERS = (",", ";", "|", "=", ":")


class Piece(NamedTuple):
    """A command, or a clause of a program. It is not `complete` if the text ended in the middle of it."""

    span: Span
    complete: bool
    clauses: tuple[Span, ...] = ()


def next_command(rest: Span, notation: Notation, figures: bool = True) -> Piece | None:
    """Without `figures`, `derive` is a tactic of the script's own."""
    piece = _logical_line(rest, notation)
    if piece and figures and _DERIVE.match(rest.source.text, piece.span.start, piece.span.end):
        return _figure(Span(rest.source, piece.span.start, rest.end))
    if piece is None or not _PROGRAM.match(rest.source.text, piece.span.start, piece.span.end):
        return piece
    clauses: list[Span] = []
    end = piece.span
    while line := _logical_line(Span(rest.source, end.end, rest.end), notation, has_formulas=True):
        if line.span.text == "end":
            return Piece(piece.span.to(line.span), True, (piece.span, *clauses))
        if _FRESH_START.match(line.span.text):
            break
        clauses.append(end := line.span)
    return Piece(piece.span.to(end), False, (piece.span, *clauses))


def code_lines(span: Span) -> Iterator[Span]:
    """Those that are not blank, without their comments."""
    for line in _LINE.finditer(span.source.text, span.start, span.end):
        if code := line[1].rstrip():
            yield Span(span.source, line.start(1), line.start(1) + len(code))


def _figure(rest: Span) -> Piece:
    """It goes on to the line below the dashes, and the provisos after that."""
    lines = code_lines(rest)
    first = last = next(lines)
    has_bar = has_conclusion = False
    for line in lines:
        is_proviso = line.text.split()[0] in ("if", "with")
        if _FRESH_START.match(line.text) or _DERIVE.match(line.text) or (has_conclusion and not is_proviso):
            return Piece(first.to(last), True)
        has_conclusion |= has_bar and not is_proviso
        has_bar |= bool(_BAR.match(line.text))
        last = line
    return Piece(first.to(last), has_conclusion)


def is_unfinished(rest: Span, notation: Notation, figures: bool = True) -> bool:
    """Whether a console should wait for another line."""
    complete = True
    while piece := next_command(rest, notation, figures):
        complete, rest = piece.complete, Span(rest.source, piece.span.end, rest.end)
    return not complete


def _logical_line(rest: Span, notation: Notation, has_formulas: bool = False) -> Piece | None:
    text, place = rest.source.text, rest.start
    start = end = None
    depth = 0
    while place < rest.end:
        line_end = text.find("\n", place, rest.end)
        line_end = rest.end if line_end < 0 else line_end
        code = _CODE.match(text, place, line_end)[0]  # type: ignore[index]
        if stripped := code.strip():
            if start is None:
                start = place + len(code) - len(code.lstrip())
            elif _FRESH_START.match(stripped) or _DECLARATION.match(stripped):
                return Piece(Span(rest.source, start, end or start), True)
            end = place + len(code.rstrip())
            bare = _STRING.sub('""', stripped)
            depth += bare.count("(") + bare.count("[") - bare.count(")") - bare.count("]")
            has_formulas = has_formulas or bool(_WITH_FORMULAS.search(bare))
            if depth <= 0 and not _goes_on(bare, notation if has_formulas else None):
                return Piece(Span(rest.source, start, end), True)
        place = line_end + 1
    return None if start is None or end is None else Piece(Span(rest.source, start, end), False)


def _goes_on(code: str, notation: Notation | None) -> bool:
    """Without `notation` the line holds no formula, so that a connective at its end is part of a label: R->."""
    if code.endswith(TURNSTILES) or code.startswith("help"):
        return False
    if code.endswith(_JOINERS) or (code.endswith(".") and _OPEN_BINDER.search(code[-200:])):
        return True
    if notation is None or (code[-1] in ")'" or (code[-1].isalnum() and not _may_end_in_a_word(code, notation))):
        return False
    wider = spellings(notation)
    last = "".join([token.text for token in wider.tokens(Span.of(code[-60:]))[-1:]])
    operator = wider.continuing.get(wider.words.get(last, last) if notation.is_textbook else last)
    return last == "->" or (operator is not None and operator.connective.form != "postfix")


def _may_end_in_a_word(code: str, notation: Notation) -> bool:
    return notation.is_textbook or code.endswith((*notation.continuing,)) or bool(_MACRO.search(code[-30:]))
