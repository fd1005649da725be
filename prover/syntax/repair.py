"""A second reading of a tactic that the grammar refuses: rules by their labels, and commas in a `split`.

Each repair keeps the length of the text, so that the tree's places still point at what was typed.
"""

from __future__ import annotations

import re

_SIDE, _INDEX = "[LRSIElrsie]", "[0-9₀-₉]?"
_SIGN = r'(?:\[\]|\|\|?|[^\s()\[\],;|%"]+?)'
LABEL = rf"(?:{_SIGN}[ -]?{_SIDE}{_INDEX}|[LRSIE]{_SIGN}{_INDEX}|\w+-\w+)"
_AT_A_CALL = (
    r"(^|[;,(]|\[(?!\])|(?<=[\w)\]\s])\|(?![|-])|^tactic\b[^=]*=|\b(?:try|repeat|once|progress|complete|all)\s)"
)
_LABEL_CALLED = re.compile(rf"{_AT_A_CALL}(\s*+)({LABEL})(?=$|[\s;|,()\]])")
_PLAIN_CALL = re.compile(r"[^\W\d][\w']*[!?]?( \w+)?")
_WHICH = r"(?:[\w']+|\((?:[^()]|\([^()]*\))*\))"
_SPLIT = re.compile(rf"\bsplit(?:\s*,?\s*{_WHICH})++")


def repaired(text: str) -> str:
    def masked(call: re.Match[str]) -> str:
        is_plain = _PLAIN_CALL.fullmatch(call[3]) and not re.search("[₀-₉]", call[3])
        return call[0] if is_plain else call[1] + call[2] + "x" * len(call[3])

    def spaced(split: re.Match[str]) -> str:
        in_list = text.count("[", 0, split.start()) > text.count("]", 0, split.start())
        return re.sub(r",(?=\s*[0-9]+\b)" if in_list else ",", " ", split[0])

    text = _LABEL_CALLED.sub(masked, text)
    return _SPLIT.sub(spaced, text)
