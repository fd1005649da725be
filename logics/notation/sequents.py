"""Sequents and rule schemas on one line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..errors import Span
from ..kernel.patterns import formula_of
from ..kernel.schema import Judgement, Sequent
from .formulas import show
from .operators import Notation, Token
from .printer import UNICODE, Style

_SPACED = (
    "in",
    "is",
    "not",
    "or",
    "and",
    "if",
    "with",
    "fresh",
    "empty",
    "unfolds",
    "to",
    "|-",
    "⊢",
    ";",
    "\\",
    *"∩−-⊆=",
)


def join_zones(
    judgement: Judgement, zones: Sequence[str], notation: Notation, style: Style = UNICODE, brief: bool = True
) -> str:
    """The texts of the first zones of `judgement`, with its symbols between them.

    If `brief`, empty zones at the far ends are left off, as in a statement.
    """
    first, last = 0, len(zones)
    if brief:
        while first + 1 < last and not zones[first] and judgement.separators[first + 1] == (";",):
            if judgement.separators[0]:  # the turnstile of a one-sided calculus
                break
            first += 1
        while last - 1 > first and not zones[last - 1] and judgement.separators[last - 1] == (";",):
            if judgement.zones[last - 1].kind != "set":  # or the next one could be taken for it
                break
            last -= 1
    words: list[str] = []
    for place in range(first, last):
        words += judgement.separators[place] if place > first or not first else ()
        is_a_side = "|-" in (words[-1:] if place + 1 == last else judgement.separators[place + 1] * (place == first))
        if zones[place] or not (notation.is_textbook and is_a_side):
            words.append("\0" + (zones[place] or style.symbol("·")))
    if last == len(judgement.zones):
        words += judgement.separators[last]
    text = ""
    for previous, word in zip(["[", *words], words, strict=False):
        shown = word[1:] if word[0] == "\0" else style.symbol("⊢" if word == "|-" else word)
        text += shown if previous == "[" or word == "]" else style.gap + shown
    return text


def show_sequent(sequent: Sequent, notation: Notation, style: Style = UNICODE, brief: bool = True) -> str:
    """Its input zones."""
    zones = sequent.zones[: sequent.judgement.inputs]
    texts = [", ".join([show(formula_of(item), notation, style) for item in zone]) for zone in zones]
    return join_zones(sequent.judgement, texts, notation, style, brief)


def show_schema(line: Span, notation: Notation, style: Style = UNICODE) -> str:
    """A line of a rule file, in the spelling of `style`."""
    pieces: list[str] = []
    end, after_binder = None, False
    tokens = notation.tokens(line)
    for place, token in enumerate(tokens):
        if notation.is_textbook and _is_left_out_in_books(tokens, place, notation):
            continue
        operator = notation.opening.get(token.text) or notation.continuing.get(token.text)
        if end is not None and token.span.start > end and not after_binder:
            pieces.append(style.gap)
        if operator:
            is_negated = token.text in operator.negated
            text = style.operator(replace(operator, spellings=operator.negated, latex=None) if is_negated else operator)
            pieces.append(text + style.after_command(text))
        elif token.kind == "name" and token.text not in _SPACED:
            pieces.append(style.variable(token.text))
        else:
            pieces.append(style.symbol({"|-": "⊢", "-": "−"}.get(token.text, token.text)))
        end = token.span.end
        after_binder = bool(operator and operator.connective.form == "binder" and not pieces[-1].isalpha())
    return "".join(pieces)


def _is_left_out_in_books(tokens: Sequence[Token], place: int, notation: Notation) -> bool:
    """The dot of `∀x. A(x)`, and the mark of an empty side."""
    before, (own, *after) = [token.text for token in tokens[:place]], [token.text for token in tokens[place:]]
    if own == "·":
        return before[-1:] in ([], ["|-"]) and after[:1] in ([], ["|-"])
    is_atomic = after[1:2] == ["("] and after[3:4] == [")"] and "".join(after[4:5]) not in notation.continuing
    return own == "." and "".join(before[-2:-1]) in notation.opening and is_atomic
