"""Formulas as people write them: quantifiers with no dot or with a comma, square brackets, LaTeX."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import accumulate, takewhile

from ..errors import InputError, Span
from .advice import advised, backslash_error
from .operators import LONG_ARROW, PREFIX, TURNSTILES, Notation, Operator, Token
from .parser import Parser, Syntax, Variables
from .spellings import Spellings, spellings

INDEX = r"(?:_?[0-9₀-₉¹²³⁴]++|')*+"
LETTER = rf"[a-z]{INDEX}"
VARIABLE = re.compile(rf"[u-z]{INDEX}")  # a name that is taken for a variable on sight
_GLUED = re.compile(rf"((?:{LETTER}){{1,3}})([A-ZΑ-Ω].*)")  # as in ∀xP(x)
_CLOSING = {"[": "]", "{": "}"}


def variables_in(word: str) -> list[str]:
    """What a word after a quantifier falls into: `xy` is two variables, and `xGx` a variable and a formula."""
    if glued := _GLUED.fullmatch(word):
        return [*re.findall(LETTER, glued[1]), glued[2]]
    return VARIABLE.findall(word) if re.fullmatch(f"(?:{VARIABLE.pattern})+", word) else [word]


def cut(token: Token, words: list[str]) -> list[Token]:
    tokens, start = [], 0
    for word in words:
        tokens.append(Token("name", word, token.span.part(start, start + len(word))))
        start += len(word)
    return tokens


class InformalParser(Parser):
    """It has all the tokens at hand, to look ahead and to take a word apart."""

    notation: Spellings

    def __init__(self, span: Span, notation: Notation) -> None:
        super().__init__(spellings(notation).scan(span), spellings(notation))
        self.items = [self.next, self.following]
        while self.items[-1].kind != "end":
            self.items.append(next(self.tokens))
        self.read_long_arrows()
        self.scope: list[str] = []
        self.in_argument = False

    def read_long_arrows(self) -> None:
        """One that cannot be the turnstile is an implication, and then so are the others."""
        depths = accumulate((token.text == "(") - (token.text == ")") for token in self.items)
        turnstiles = [depth for token, depth in zip(self.items, depths, strict=True) if token.text in TURNSTILES]
        if turnstiles != [0] and (arrow := self.notation.words.get("implies")):
            self.items = [t._replace(text=arrow) if t.span.text == LONG_ARROW else t for t in self.items]
            self.seek(0)

    def at(self, offset: int) -> Token:
        return self.items[min(self.place + offset, len(self.items) - 1)]

    def seek(self, place: int) -> None:
        self.place, self.last = place, self.items[max(place - 1, 0)]
        self.next, self.following = self.at(0), self.at(1)

    def take(self) -> Token:
        self.seek(self.place + (self.next.kind != "end"))
        return self.last

    def unexpected(self, wanted: str) -> InputError:
        return advised(super().unexpected(wanted), wanted, self.items[: self.place + 1][-4:], self.notation)

    def quantifier(self, token: Token) -> Operator | None:
        operator = self.notation.opening.get(token.text)
        return operator if operator and operator.connective.form == "binder" else None

    def is_name(self, token: Token) -> bool:
        return token.kind == "name" and self.notation.is_name(token.text.lstrip("_") or "x")

    def starts_formula(self, token: Token) -> bool:
        return self.is_name(token) or token.text in self.notation.opening or token.text in ("(", *_CLOSING)

    def operand(self) -> Syntax:
        operator = self.quantifier(self.following)
        if self.next.text == "(" and operator and self.is_name(self.at(2)) and self.at(3).text == ")":
            start, name = self.next.span, self.at(2).text
            self.seek(self.place + 4)
            return self.quantified(operator, [(name, [])], start, is_tight=True)
        return super().operand()

    def primary(self) -> Syntax:
        if self.next.text not in _CLOSING or self.in_argument:  # where it may be meant as a list
            return super().primary()
        opening, formula = self.take(), self.formula()
        if not self.accept(_CLOSING[opening.text]):
            raise self.unexpected(f"a connective or {_CLOSING[opening.text]}")
        return formula

    def arguments(self) -> list[Syntax]:
        outer, self.in_argument = self.in_argument, True
        found = self.bracketed()
        self.in_argument = outer
        return found

    def binder(self, operator: Operator | None) -> Syntax:
        if operator is None:
            return self.abstraction()
        start, first, depth = self.take().span, self.place, self.depth
        self.unglue()
        variables: Variables = []
        with suppress(InputError):
            variables = self.listed_variables()
        if variables and ((self.next.text == "." and self.following.kind != "end") or self.ends_with_comma(variables)):
            self.take()
            return self.quantified(operator, variables, start, self.notation.is_textbook)
        self.seek(first)
        self.depth = depth
        return self.quantified(operator, self.dotless_variables(), start, is_tight=True)

    def abstraction(self) -> Syntax:
        slash, word = self.next, self.following
        try:
            return super().binder(None)
        except InputError as error:
            if slash.text == "\\" and error.message.startswith(("the dot", "a variable")):
                raise backslash_error(slash, word) from None
            raise

    def quantified(self, operator: Operator, variables: Variables, start: Span, is_tight: bool) -> Syntax:
        self.scope += [name for name, _ in variables]
        body = self.formula(PREFIX) if is_tight else self.formula()
        relation = self.notation.continuing.get(self.next.text)
        if relation and relation.connective.form == "relation":  # its operands are terms, so it is in the scope
            self.take()
            right = self.formula(relation.level + 1)
            body = Syntax("connective", relation.connective.name, body.span.to(right.span), body, right)
        del self.scope[-len(variables) :]
        return self.bound(operator, variables, body, start)

    def unglue(self) -> None:
        """A word that is followed by its dot or its type, or is used again as it stands, is one variable."""
        token, after = self.next, self.following
        is_marked = after.text == ":" or (after.text == "." and self.at(2).kind != "end")
        words = variables_in(token.text) if token.kind == "name" and token.span.text == token.text else []
        if len(words) < 2 or (is_marked and not self.notation.is_textbook):
            return
        if not (VARIABLE.fullmatch(words[-1]) or is_marked) or token.text not in self.ahead():
            self.items[self.place : self.place + 1] = cut(token, words)
            self.seek(self.place)

    def ahead(self) -> set[str]:
        """The words on this side of the turnstile that are still to come."""
        rest = self.items[self.place + 1 : self.place + 200]
        return {token.text for token in takewhile(lambda token: token.text not in TURNSTILES, rest)}

    def listed_variables(self) -> Variables:
        variables: Variables = []
        while True:
            is_group = self.next.text == "(" and ":" in (self.at(2).text, self.at(3).text, self.at(4).text)
            if is_group:  # as in ∀ (x y : nat), P
                self.take()
                group = [self.variable()]
                while not group[-1][1]:
                    group.append(self.variable())
                variables += [(name, group[-1][1]) for name, _ in group]
                self.close(self.last)
            elif self.is_name(self.next):
                variables.append(self.variable())
            elif self.next.text == "," and self.lists_another():
                self.take()
            else:
                return variables

    def lists_another(self) -> bool:
        is_likely = VARIABLE.fullmatch(self.following.text) and self.at(2).text in (",", ":")
        return self.is_name(self.following) and bool(is_likely or (self.at(2).text == "." and self.at(3).kind != "end"))

    def ends_with_comma(self, variables: Variables) -> bool:
        """In `forall n m, le n m` the comma ends the variables, and in `∀x P, Q ⊢ R` a formula."""
        names = [name for name, _ in variables]
        if self.next.text != "," or not names or len(set(names)) < len(names) or self.has_dotless_variable():
            return False
        if len(names) == 1 or any(annotation for _, annotation in variables) or all(map(VARIABLE.fullmatch, names)):
            return True
        is_alike = len({name[0].isupper() for name in names}) == 1
        return is_alike and not self.notation.is_textbook and self.ahead().issuperset(names)

    def has_dotless_variable(self) -> bool:
        """As after the first variable of `∀x,y P(x, y)` or of `∀x y (P → Q)`."""
        skipped = self.next.text == ","
        token, after = self.at(skipped), self.at(skipped + 1)
        is_applied = after.text == "(" and after.span.start == token.span.end and not skipped
        first, *glued = variables_in(token.span.text)
        is_followed = bool(glued and not VARIABLE.fullmatch(glued[-1])) or (
            self.starts_formula(after) and not is_applied
        )
        return bool(VARIABLE.fullmatch(first)) and is_followed and first not in (*self.scope, self.last.text)

    def dotless_variables(self) -> Variables:
        variables: Variables = []
        while not variables or self.has_dotless_variable():
            if variables:
                self.accept(",")
            self.unglue()
            if not self.is_name(self.next):
                raise self.unexpected("a variable")
            variables.append((self.take().text, []))
        return variables
