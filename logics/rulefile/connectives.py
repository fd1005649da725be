"""`connective` declarations."""

from __future__ import annotations

import re

from ..errors import InputError
from ..kernel.patterns import Connective
from ..notation.operators import APPLICATION, BINDER, CONS, NAME, POSTFIX, PREFIX, RELATION, TURNSTILES, Operator
from .blocks import Block

_LEVELS = {
    "constant": APPLICATION,
    "prefix": PREFIX,
    "postfix": POSTFIX,
    "binder": BINDER,
    "relation": RELATION,
    "label": 5,
}
_RESERVED = (*TURNSTILES, "::", ".", "λ", "·", "∅", "-", "∩", "⊆", "[", "]", "_", "nil")


def read_connective(block: Block) -> Operator:
    words = block.words()
    name = words.word("the connective's name", NAME)
    form = words.one_of("a form of connective", ("infix", *_LEVELS))
    associates, level = "none", _LEVELS.get(form, 0)
    if form == "infix":
        associates = words.one_of("an associativity", ("left", "right", "none"))
        level = int(words.word("a precedence", r"[0-9]{1,3}"))
        if not 10 < level < CONS:
            raise InputError(f"a precedence is from 11 to {CONS - 1}: ⊗ has 50 and ⊸ has 30", words.last)
    spellings = words.strings("a spelling")
    backward: tuple[str, ...] = ()
    negated: tuple[str, ...] = ()
    latex = reads = None
    unmixed = False
    while words.rest:
        match words.one_of("an option of a connective", ("latex", "reads", "reversed", "negated", "unmixed")):
            case "latex":
                latex = words.string("the LaTeX")
            case "reads":
                reads = words.word("a word")
            case "reversed" if form == "infix":
                backward = words.strings("a spelling")
            case "reversed":
                raise InputError("only an infix connective can be reversed", words.last)
            case "negated" if form in ("infix", "relation"):
                negated = words.strings("a spelling")
            case "negated":
                raise InputError("only a relation can be negated", words.last)
            case _:
                unmixed = True
    for spelling in spellings + backward + negated:
        symbolic = re.fullmatch(r"[^\s(),;%]+", spelling) and not re.match(r"\w\w|\d", spelling)
        plain = re.fullmatch(NAME, spelling) or (form == "constant" and spelling.isdecimal())
        if spelling in _RESERVED or not spelling.isprintable() or not (symbolic or plain):
            note = "A spelling is a word or a run of symbols, with no space, comma, semicolon, parenthesis or %."
            raise InputError(f"{spelling} cannot be the spelling of a connective", block.line, [note])
    return Operator(
        Connective(f"${name}", form), spellings, latex, level, associates, unmixed, backward, reads, negated
    )
