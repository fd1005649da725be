"""The terms, formulas and types of a dialect, as syntax trees whose places are in the user's file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import repeat

from logics import catalogue
from logics.errors import InputError, Span, shortened
from logics.notation.operators import Token
from logics.notation.parser import Syntax

from .languages import IMPURE_SYMBOLS, NESTING, Infix, Language, impure

# A prime can only end a name, so a name with one inside it is free for the translation to use.
_TOKEN = re.compile(
    r"""\s+|%.*|/\*(?s:.*?)\*/|(?P<unclosed>/\*)|(?P<string>"[^"\n]*")
    |(?P<symbol>--?o(?![\w'])|o--?(?![->])|-⊸|\?-|\\\+|=\\=|(?:(?!/\*)[-+*/<>=^~@\#$&?|:])+)
    |(?P<name>(?!λ)[^\W\d]\w*'*)|(?P<number>[0-9]+)|(?P<other>.)""",
    re.VERBOSE,
)
_LOWEST, _ITEM, _TIGHTEST = -1, 121, 256  # a list's items bind more tightly than , and |


def _tokens(span: Span) -> Iterator[Token]:
    end = span.start
    for match in _TOKEN.finditer(span.source.text, span.start, span.end):
        if kind := match.lastgroup:
            place, end = Span(span.source, *match.span()), match.end()
            if kind == "unclosed":
                raise InputError("this comment has no closing */", place)
            yield Token(kind, "->" if match[0] == "→" else match[0], place)
    yield from repeat(Token("end", "", Span(span.source, end, end)))


def is_variable(name: str) -> bool:
    return name[0].isupper() or name[0] == "_"


class Parser:
    """`infixes` are the declared ones, and may grow while it reads."""

    def __init__(self, span: Span, language: Language, infixes: dict[str, Infix]) -> None:
        self.language, self.infixes, self.tokens = language, infixes, _tokens(span)
        self.notation = catalogue.builtin(language.calculus).notation
        self.next, self.following = next(self.tokens), next(self.tokens)
        self.last = self.next
        self.bound: list[str] = []
        self.depth = self.brackets = 0

    def take(self) -> Token:
        self.last, self.next, self.following = self.next, self.following, next(self.tokens)
        return self.last

    def accept(self, text: str) -> bool:
        return self.next.text == text and bool(self.take())

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected("a full stop" if text == "." else f"`{text}`")

    def unexpected(self, wanted: str) -> InputError:
        kind, text, span = self.next
        if text in IMPURE_SYMBOLS:
            return impure(span, IMPURE_SYMBOLS[text])
        if kind == "end":
            return InputError(f"the text ends where {wanted} is expected", span)
        notes = []
        if kind == "symbol" and not self._infix():
            notes = [f"It is no operator of {self.language.name}. One is declared as in: infixr {text[:20]} 5."]
        shown = f"`{shortened(text, 30)}`" if text.isprintable() else ascii(text[:30])
        return InputError(f"{wanted} is expected here, not {shown}", span, notes)

    def _too_deep(self) -> InputError:
        return InputError(f"this is nested more deeply than the limit of {NESTING:,}", self.next.span)

    def _node(self, kind: str, text: str, start: Span, *parts: Syntax) -> Syntax:
        node = Syntax(kind, text, start.to(self.last.span), *parts)
        if node.depth > NESTING:
            raise self._too_deep()
        return node

    def _connective(self, spelling: str, start: Span, *parts: Syntax) -> Syntax:
        operator = self.notation.opening.get(spelling) or self.notation.continuing.get(spelling)
        if operator is None:
            raise InputError(f"the calculus {self.language.calculus} has no {spelling}", start)
        ordered = parts[::-1] if spelling in operator.reversed else parts
        return self._node("connective", operator.connective.name, start, *ordered)

    def _infix(self) -> Infix | None:
        text = self.next.text
        if self.following.text == "\\" or text in self.bound:
            return None
        infix = self.language.infixes.get(text) or self.infixes.get(text)
        return infix or (self.language.customary.get(text) if self.brackets and self.following.text != ")" else None)

    def term(self, lowest: int = _LOWEST, outer: tuple[Token, Infix] | None = None) -> Syntax:
        """`outer` is the operator whose right operand this is."""
        self.depth += 1
        if self.depth > NESTING:
            raise self._too_deep()
        start, left, earlier = self.next.span, self._application(), None
        while infix := self._infix():
            for neighbour in filter(None, (outer, earlier)):
                self._require_grouping(*neighbour, infix)
            if infix.level < lowest:
                break
            earlier = self.take(), infix
            right = self.term(infix.level + (infix.associates != "right"), earlier)
            if infix.meaning:
                left = self._connective(infix.meaning, start, left, right)
            else:
                left = self._node("apply", "", start, Syntax("name", earlier[0].text, earlier[0].span), left, right)
        self.depth -= 1
        return left

    def _require_grouping(self, token: Token, first: Infix, second: Infix) -> None:
        is_mixed = first.meaning != second.meaning and {first.meaning, second.meaning} <= {*self.language.unmixed}
        is_tied = first.level == second.level and not first.associates == second.associates != "none"
        if is_mixed or is_tied:
            message = f"`{token.text}` and `{self.next.text}` can be grouped in two ways here; add parentheses"
            raise InputError(message, self.next.span)

    def _begins_term(self) -> bool:
        kind, text, _ = self.next
        words = self.language.constants, self.language.prefixes, self.language.quantifiers
        return kind in ("name", "number", "string") or text in ("(", "[") or any(text in table for table in words)

    def _application(self) -> Syntax:
        start, word = self.next.span, self.next.text
        if word in self.language.prefixes and word not in self.bound and self.following.text != "\\":
            self.take()
            return self._connective(self.language.prefixes[word], start, self.term(_TIGHTEST))
        is_quantifier = word in self.language.quantifiers and word not in self.bound
        function, arguments = self._atom(), list[Syntax]()
        if self.next.text == "is" and (function.kind == "number" or is_variable(word)) and not self._infix():
            raise self.unexpected("")
        while self._begins_term() and not self._infix():
            text, place = self.next.span.source.text, self.next.span.start
            if not self.brackets and text[place - 1] == "\n":
                note = "If the clause goes on, indent its next line."
                raise InputError("a full stop is missing after this", self.last.span, [note])
            is_glued = self.last.kind == "name" and self.last.span.end == place and self.next.text == "("
            arguments.append(self._bracketed(is_call=True) if is_glued and not arguments else self._atom())
            if len(arguments) > NESTING:
                raise InputError(f"this has more arguments than the limit of {NESTING:,}", start)
        if is_quantifier and len(arguments) == 1:
            return self._connective(self.language.quantifiers[word], start, _abstraction(arguments[0]))
        for part in (function, *arguments):
            self._require_no_connective(part)
        return self._node("apply", "", start, function, *arguments) if arguments else function

    def _require_no_connective(self, part: Syntax) -> None:
        """Read as a constant, it would silently mean nothing. `all` is also a word of English, for grammars."""
        is_connective = part.text in self.language.prefixes or part.text in self.language.quantifiers
        if part.kind == "name" and is_connective and part.text not in ("all", *self.bound):
            raise InputError(f"`{part.text}` takes exactly one argument; put the two in parentheses", part.span)

    def _atom(self) -> Syntax:
        if not self._begins_term() or (self.next.text in self.language.infixes and self._infix()):
            raise self.unexpected("a term")
        if self.next.text == "(":
            return self._bracketed()
        if self.next.text == "[":
            return self._list()
        kind, text, span = self.take()
        if kind == "name" and self.accept("\\"):
            self.bound.append(text)
            body = self.term()
            return self._node("lambda", self.bound.pop(), span, body)
        if text in self.language.constants and text not in self.bound:
            return self._connective(self.language.constants[text], span)
        return Syntax(kind if kind in ("number", "string") else "name", text, span)

    def _bracketed(self, is_call: bool = False) -> Syntax:
        self.take()
        self.brackets += 1
        if self.following.text == ")" and (self.next.text == "::" or self.next.text in self.infixes):
            inner = Syntax("name", self.next.text, self.take().span)
        else:
            inner = self.term()
        is_joined = inner.kind == "connective" and len(inner.parts) == 2
        between = inner.span.source.text[inner.parts[0].span.end : inner.parts[1].span.start] if is_joined else ""
        if is_call and (self.next.text == "," or "," in between):
            note = "If it is one formula with a comma in it, put a space before the parenthesis."
            raise InputError("arguments are curried: f(a, b) is written f a b", inner.span, [note])
        self.expect(")")
        self.brackets -= 1
        return inner

    def _list(self) -> Syntax:
        start, items = self.take().span, list[Syntax]()
        self.brackets += 1
        while self.accept(",") if items else self.next.text != "]":
            items.append(self.term(_ITEM))
            if len(items) > NESTING:
                raise self._too_deep()
        rest = self.term(_ITEM) if items and self.accept("|") else Syntax("name", "nil", self.next.span)
        self.expect("]")
        self.brackets -= 1
        for item in reversed(items):
            rest = self._node("apply", "", start, Syntax("name", "::", start), item, rest)
        return rest

    def type(self) -> Syntax:
        start = self.next.span
        left = self._simple_type()
        if not left.parts:
            parts = []
            while self.next.kind == "name" or self.next.text == "(":
                parts.append(self._simple_type())
            left = self._node("type", left.text, start, *parts)
        return self._node("type", "->", start, left, self._inner_type()) if self.accept("->") else left

    def _inner_type(self) -> Syntax:
        self.depth += 1
        if self.depth > NESTING:
            raise self._too_deep()
        type_ = self.type()
        self.depth -= 1
        return type_

    def _simple_type(self) -> Syntax:
        if self.accept("("):
            inner = self._inner_type()
            self.expect(")")
            return inner
        if self.next.kind != "name":
            raise self.unexpected("a type")
        return Syntax("type", self.next.text, self.take().span)

    def names(self) -> list[Token]:
        """Of a declaration, with commas between them."""
        names = list[Token]()
        while not names or self.accept(","):
            if self.next.kind not in ("name", "symbol") and self.next.text not in self.language.infixes:
                raise self.unexpected("a name")
            names.append(self.take())
        return names

    def goals(self) -> list[Syntax]:
        """In Forum, where a comma is no connective, there may be several."""
        goals = [self.term()]
        while self.accept(","):
            goals.append(self.term())
        return goals


def _abstraction(body: Syntax) -> Syntax:
    """`pi P` is `pi x\\ P x`."""
    if body.kind == "lambda":
        return body
    applied = Syntax("apply", "", body.span, body, Syntax("name", "x'bound", body.span))
    return Syntax("lambda", "x'bound", body.span, applied)
