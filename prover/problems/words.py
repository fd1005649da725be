"""TPTP's tokens, and the parts of its grammar that say nothing about the logic: names and annotations."""

from __future__ import annotations

import re
from math import gcd

from logics import limits
from logics.calculus import Calculus
from logics.errors import Source

from .faults import Unsupported
from .tokens import Tokens, token_pattern

MOST_DIGITS = 1000

# A token is cut generously and checked where it is used. So a quote that is never closed is scanned once.
_TOKEN = token_pattern(
    r"[:&|\[\]]|\${0,2}[A-Za-z]\w*|[+-]?\d+(?:/\d+|(?:\.\d+)?(?:[eE][+-]?\d+)?)"
    r"""|'(?:[^'\\\n]|\\.)*+'?|"(?:[^"\\\n]|\\.)*+"?|<=>|<~>|=>|<=|~\||~&|!=|!>|-->""",
    re.ASCII,
)
_LOWER, _QUOTED, _DECIMAL = r"[a-z]\w*", r"'(?:[ -&(-\[\]-~]|\\['\\])++'", r"(?:0|[1-9]\d*)"
LOWER_WORD = re.compile(_LOWER, re.ASCII)
VARIABLE = re.compile(r"[A-Z]\w*", re.ASCII)
QUOTED = re.compile(_QUOTED)
ATOMIC_WORD = re.compile(f"{_LOWER}|{_QUOTED}", re.ASCII)
DISTINCT_OBJECT = re.compile(r'"(?:[ !#-\[\]-~]|\\["\\])*+"')
NUMBER = re.compile(rf"([+-]?{_DECIMAL})(?:/([1-9]\d*)|(?:\.(\d+))?(?:[eE]([+-]?\d+))?)", re.ASCII)
_NAME = re.compile(f"{_LOWER}|{_QUOTED}|[+-]?{_DECIMAL}", re.ASCII)
_DATUM = re.compile(f"{VARIABLE.pattern}|{NUMBER.pattern}|{DISTINCT_OBJECT.pattern}", re.ASCII)
_CLOSING = {"(": ")", "[": "]"}


def plain(word: str) -> str:
    """'cat' and cat are one word. Any other keeps its quotes, so it is never a variable, a number or a connective."""
    return word[1:-1] if word[0] == "'" and LOWER_WORD.fullmatch(word[1:-1]) else word


def numeral(number: re.Match[str]) -> str:
    """The one spelling of a number's value. Integers, rationals and reals are disjoint, and are spelled apart."""
    whole, denominator, fraction, exponent = number.groups("")
    if denominator:
        common = gcd(int(whole), int(denominator))
        return f"{int(whole) // common}/{int(denominator) // common}"
    if not (fraction or exponent):
        return str(int(whole))
    digits = str(int(whole + fraction))
    short = digits.rstrip("0")
    return f"{short}E{int(exponent or 0) - len(fraction) + len(digits) - len(short)}" if short else "0E0"


class Words(Tokens):
    def __init__(self, source: Source, calculus: Calculus) -> None:
        note = f"In {calculus.name} a problem file is read as TPTP. For LLTP, give -c ill or -c cll."
        super().__init__(source, calculus, _TOKEN, note)

    def unsupported(self, what: str, place: int | None = None) -> Unsupported:
        note = "The prover reads cnf, fof, and tff without arithmetic or polymorphism."
        return Unsupported(f"{what} is not supported", self.span(place), [note])

    def name(self) -> str:
        return plain(self.word("a name", _NAME))

    def annotations(self) -> None:
        """The source of a formula, and a list of useful information."""
        if self.accept(","):
            self.general_term()
            if self.accept(","):
                if self.tokens[self.place] != "[":
                    raise self.unexpected("[")
                self.general_term()

    def general_term(self, depth: int = 0) -> None:
        if depth > limits.NESTING:
            raise self.too_deep()
        while not self.accept("["):
            token = self.tokens[self.place]
            if token in ("$fof", "$cnf", "$tff", "$thf", "$fot"):
                self.place += 1
                self.formula_data()
            elif ATOMIC_WORD.fullmatch(token):
                self.place += 1
                if self.accept("("):
                    self.general_terms(")", depth)
            else:
                self.word("an annotation", _DATUM)
            if not self.accept(":"):
                return
        if not self.accept("]"):
            self.general_terms("]", depth)

    def general_terms(self, closing: str, depth: int) -> None:
        self.general_term(depth + 1)
        while self.accept(","):
            self.general_term(depth + 1)
        self.expect(closing)

    def formula_data(self) -> None:
        """A formula in an annotation may be in any of the languages, so only its brackets are checked."""
        self.expect("(")
        wanted = [")"]
        while wanted:
            token = self.tokens[self.place]
            if token in (")", "]", ".", ""):
                self.expect(wanted.pop())
                continue
            if token in _CLOSING:
                wanted.append(_CLOSING[token])
            self.place += 1
