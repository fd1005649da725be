"""A rule by the label that the screen shows, in any spelling of its connective: ∧L, /\\L, L∧, andL."""

from __future__ import annotations

import re
from functools import lru_cache

from logics.calculus import Calculus, Rule
from logics.errors import InputError, Span, listed
from logics.notation.spellings import spellings

from ..render.lines import to_ascii

_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_PARTS = re.compile(r"(.+?)-?([A-Z])([0-9]?)")


def labelled(word: Span, calculus: Calculus) -> Rule | None:
    rules = _by_label(calculus).get(_key(word.text), [])
    if rules[1:]:
        choices = listed([f"{rule.label} ({rule.name})" for rule in rules], "or")
        raise InputError(f"{calculus.name} has more than one rule {word.text}: choose {choices}", word)
    return rules[0] if rules else None


def _key(label: str) -> str:
    return re.sub(r"[\s$]|_(?=[-A-Z0-9])", "", label.translate(_DIGITS)).lower()


@lru_cache(maxsize=64)
def _by_label(calculus: Calculus) -> dict[str, list[Rule]]:
    """A label without its index stands for all the rules that it may be."""
    exact: dict[str, list[Rule]] = {}
    loose: dict[str, list[Rule]] = {}
    for rule in calculus.rules.values():
        parts = _PARTS.fullmatch(rule.label.translate(_DIGITS))
        stems = _stems(parts[1], parts[2], calculus) if parts else {_key(rule.label)}
        for stem in stems:
            exact.setdefault(stem + (parts[3] if parts else ""), []).append(rule)
            loose.setdefault(stem, []).append(rule)
    return loose | exact


def _stems(sign: str, side: str, calculus: Calculus) -> set[str]:
    notation, signs = spellings(calculus.notation.textbook), {sign, to_ascii(sign)}
    if operator := notation.opening.get(sign) or notation.continuing.get(sign):
        signs |= {*operator.spellings, operator.name}
        signs |= {f"\\{macro}" for macro, symbol in notation.macros.items() if symbol in signs}
        signs |= {word for word, symbol in notation.words.items() if symbol in signs and len(word) > 1}
    return {_key(text) for sign in signs for text in (sign + side, f"{sign}-{side}", side + sign)}
