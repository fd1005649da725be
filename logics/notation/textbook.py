"""The notation of the textbooks: connectives as words, `Rxy` for R(x, y), and quantifiers that all bind tightly."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from ..errors import InputError, Span
from .informal import INDEX, LETTER, VARIABLE, InformalParser, cut, variables_in
from .operators import TURNSTILES, Notation, Token
from .parser import Syntax
from .spellings import spellings

_PREDICATE = rf"[A-ZΑ-Ω]{INDEX}"
_GLUED = re.compile(rf"({_PREDICATE})((?:{LETTER})+)")
_INFIX = re.compile(rf"((?!v){LETTER})({_PREDICATE})({LETTER})")  # as in xRy
_OLDER_QUANTIFIER = re.compile(rf"([AE]?)({VARIABLE.pattern})")  # in parentheses: (x), (Ax), (Ex)
_DISJUNCT = rf"{_PREDICATE}(?:{LETTER}){{0,2}}"
_DISJUNCTION = re.compile(rf"(?:{_DISJUNCT})?(?:v{_DISJUNCT})+|[p-s]?(?:v[p-s])+")


def letters_of(word: str, is_applied: bool, scope: Collection[str]) -> list[str]:
    """A predicate and its arguments, or nothing. Before a parenthesis, `Rxf` ends in a function and `Dog` does not."""
    if not is_applied and (infix := _INFIX.fullmatch(word)):
        return [infix[2], infix[1], infix[3]]
    glued = _GLUED.fullmatch(word)
    if glued is None:
        return []
    *arguments, last = re.findall(LETTER, glued[2])
    is_plausible = last[0] in "fgh" and all(a in scope or (a in "abc" and last[0] == "f") for a in arguments)
    return [glued[1], *arguments, last] if is_plausible or not is_applied else []


def disjuncts_of(word: str, is_applied: bool) -> list[str]:
    """`PvQ` as P, v and Q; or nothing."""
    if is_applied and re.fullmatch(f"{_PREDICATE}v", word):
        return [word[:-1], "v"]
    words = list(filter(None, re.split("(v)(?=[A-Zp-s])", word))) if _DISJUNCTION.fullmatch(word) else []
    return [] if is_applied and words and len(words[-1]) > 1 else words


def is_misread(name: str, notation: Notation, is_predicate: bool, is_applied: bool, scope: Collection[str]) -> bool:
    """Whether the name must stand in double quotes to be read as itself."""
    is_word = name in spellings(notation).words and not (name == "T" and is_applied)
    is_disjunction = "$or" in notation.operators and disjuncts_of(name, is_applied)[:1] not in ([], ["v"])
    return is_word or is_disjunction or (is_predicate and bool(letters_of(name, is_applied, scope)))


def can_be_bound(name: str, notation: Notation) -> bool:
    is_word = name in spellings(notation).words or re.sub("[_'].*", "", name) in spellings(notation).macros
    return variables_in(name) == [name] and not is_word and not is_misread(name, notation, False, True, ())


class TextbookParser(InformalParser):
    def __init__(self, span: Span, notation: Notation) -> None:
        super().__init__(span, notation)
        self.items = list(self.with_words())
        self.items = list(self.with_disjunctions()) if "$or" in notation.operators else self.items
        self.seek(0)

    def with_words(self) -> Iterator[Token]:
        """Words become symbols, and what stands in quotes a name."""
        printed = {symbol for operator in self.notation.operators.values() for symbol in operator.spellings[:2]}
        while self.place < len(self.items):
            token, self.place = self.items[self.place], self.place + 1
            if token.text == '"' and self.at(0).kind == "name" and self.at(1).text == '"':
                token, self.place = Token("name", self.at(0).text, token.span.to(self.at(1).span)), self.place + 2
            elif token.text in ("⇒", "=>", "∴", "/∴") and token.text not in printed:
                token = Token("symbol", TURNSTILES[1], token.span)
            elif token.text in self.notation.words and not (token.text == "T" and _touches(token, self.at(0), "(")):
                token = Token("symbol", self.notation.words[token.text], token.span)
            yield token

    def with_disjunctions(self) -> Iterator[Token]:
        """A `v` between two formulas, with or without spaces, is the connective."""
        tokens, before = self.items[::-1], self.items[-1:] * 2
        while tokens:
            token = tokens.pop()
            after = tokens[-1] if tokens else token
            is_variable = self.quantifier(before[-1]) or (self.quantifier(before[-2]) and len(before[-1].text) == 1)
            if token.kind == "name" and token.span.text == token.text and not self.quantifier(before[-1]):
                words = self.disjuncts(token, after)
                if words and (words[0] != "v" or (self.ends_formula(before[-1]) and not is_variable)):
                    token, *others = cut(token, words)
                    tokens, after = tokens + others[::-1], others[0]
                if (
                    token.text == "v"
                    and not is_variable
                    and self.ends_formula(before[-1])
                    and self.starts_formula(after)
                ):
                    token = Token("symbol", self.notation.operators["$or"].unicode, token.span)
            before = [before[-1], token]
            yield token

    def disjuncts(self, token: Token, after: Token) -> list[str]:
        if token.text.endswith("v") and after.text in self.notation.opening:  # as in Pv¬P
            stem = token.text[:-1]
            return [stem, "v"] if re.fullmatch(f"{_DISJUNCT}|[p-s]", stem) else []
        return disjuncts_of(token.text, _touches(token, after, "("))

    def ends_formula(self, token: Token) -> bool:
        operator = self.notation.opening.get(token.text) or self.notation.continuing.get(token.text)
        if operator:
            return operator.connective.form in ("constant", "postfix")
        return token.kind in ("name", "number") or token.text in (")", "]", "}")

    def unexpected(self, wanted: str) -> InputError:
        arrows = [token for token in self.items if token.text in TURNSTILES and token.span.text in ("⇒", "=>")]
        if self.next.text not in TURNSTILES or not arrows:
            return super().unexpected(wanted)
        arrow = self.notation.words.get("implies", "an arrow of the calculus")
        message = f"{arrows[0].span.text} is the turnstile in the notation textbook, so it cannot stand in a formula"
        return InputError(message, arrows[0].span, [f"For implication write {arrow}."])

    def close(self, opening: Token) -> None:
        if self.next.span.text in ("⇒", "=>") and self.next.text in TURNSTILES:
            raise self.unexpected(")")
        super().close(opening)

    def operand(self) -> Syntax:
        prefix = _OLDER_QUANTIFIER.fullmatch(self.following.text) if self.next.text == "(" else None
        operator = prefix and self.notation.operators.get("$exists" if prefix[1] == "E" else "$forall")
        if prefix and operator and self.at(2).text == ")" and self.starts_formula(self.at(3)):
            start = self.next.span
            self.seek(self.place + 3)
            return self.quantified(operator, [(prefix[2], [])], start, is_tight=True)
        token, is_applied = self.next, _touches(self.next, self.following, "(")
        formula = super().operand()
        letters = letters_of(token.text, is_applied, self.scope) if token.span.text == token.text else []
        if letters and formula.kind in ("name", "apply"):
            formula.unglued = _unglued(formula, cut(token, letters), is_applied)
        return formula


def _touches(token: Token, after: Token, text: str) -> bool:
    return after.text == text and after.span.start == token.span.end


def _unglued(formula: Syntax, letters: list[Token], is_applied: bool) -> Syntax:
    parts, arguments = [Syntax("name", letter.text, letter.span) for letter in letters], formula.applied()[1]
    if is_applied:  # the first parentheses belong to the last letter
        call = formula
        while call.parts[0].kind == "apply":
            call = call.parts[0]
        parts[-1] = Syntax("apply", "", parts[-1].span.to(call.span), parts[-1], *call.parts[1:])
        arguments = arguments[len(call.parts) - 1 :]
    return Syntax("apply", "", formula.span, *parts, *arguments)
