"""Proof terms from text. A formula or a term of the logic inside one is only passed over here, and read at its goal."""

from __future__ import annotations

import re
from collections.abc import Callable

from logics import limits
from logics.errors import InputError, Span, shortened
from logics.notation.operators import NAME

from . import forms
from .forms import Form, Variable

_TOKEN = re.compile(rf"%.*|({NAME}|[0-9]+|[\\λ][\^><]?|::|\S)")
_NAME = re.compile(rf"(?!λ)(?:{NAME}|[0-9]+)")
_KEYWORDS = ("let", "in", "case", "of")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_QUANTIFIERS = ("forall", "exists", "∀", "∃", "\\", "λ")


class Parser:
    """`arity` says how many arguments a constructor takes at most, and None of any other name."""

    def __init__(self, span: Span, arity: Callable[[str], int | None], in_rule_file: bool = False) -> None:
        self.span, self.arity, self.in_rule_file = span, arity, in_rule_file
        self.tokens = [span.part(*token.span()) for token in _TOKEN.finditer(span.text.replace("λ", "\\")) if token[1]]
        self.words = [token.text.replace("λ", "\\") for token in self.tokens] + [""]
        self.place = self.depth = 0
        self.bound: dict[str, Variable] = {}
        self.free: dict[str, Variable] = {}
        self.closers: dict[int, int] = {}
        opened: list[int] = []
        for place, word in enumerate(self.words):
            if word in _CLOSING:
                opened.append(place)
            elif opened and word == _CLOSING[self.words[opened[-1]]]:
                self.closers[opened.pop()] = place

    def whole(self) -> Form:
        """Outer parentheses are taken off first, so that a fault inside them is reported."""
        is_wrapped = self.closers.get(0) == len(self.tokens) - 1 and self.words[0] == "("
        form = self.enclosed() if is_wrapped else self.term()
        if self.word:
            raise self.unexpected("the end of the term")
        return form

    @property
    def word(self) -> str:
        return self.words[self.place]

    def since(self, start: int) -> Span:
        return self.tokens[start].to(self.tokens[self.place - 1])

    def unexpected(self, wanted: str) -> InputError:
        if not self.word:
            return InputError(f"{wanted} is expected here", Span(self.span.source, self.span.end, self.span.end))
        return InputError(f"{wanted} is expected here, not {shortened(self.word, 30)}", self.tokens[self.place])

    def takes(self, word: str) -> bool:
        self.place += (found := self.word == word)
        return found

    def expect(self, word: str) -> None:
        if not self.takes(word):
            raise self.unexpected(word)

    def name(self) -> Variable:
        if not _NAME.fullmatch(self.word) or self.word in _KEYWORDS:
            raise self.unexpected("the name of a variable")
        self.place += 1
        return Variable(self.words[self.place - 1])

    def term(self) -> Form:
        start, self.depth = self.place, self.depth + 1
        if self.depth > limits.NESTING:
            raise InputError(f"this term is nested more than {limits.NESTING:,} deep", self.tokens[start - 1])
        form = self.operand()
        while self.word in forms.APPLICATIONS or self.at_operand():
            kind = self.word if self.word in forms.APPLICATIONS else " "
            self.takes(kind)
            form = Form(kind, [form, self.operand()], span=self.since(start))
        self.depth -= 1
        return form

    def at_operand(self) -> bool:
        is_name = bool(_NAME.fullmatch(self.word)) and self.word not in ("in", "of")
        return is_name or self.word in ("(", "[", *forms.PREFIXES, *forms.BINDERS)

    def operand(self) -> Form:
        """A constructor takes its arguments before anything else applies."""
        start, word = self.place, self.word
        arity = None if word in self.bound or word in _KEYWORDS or not _NAME.fullmatch(word) else self.arity(word)
        if not arity:
            return self.atom()
        self.place += 1
        parts, is_tupled = self.braced(), False
        if self.word == "(" and self.has_comma():
            is_tupled = True
            while self.takes("," if parts and self.word == "," else "("):
                parts.append(self.term())
            self.expect(")")
        for _ in range(arity * (not is_tupled)):
            parts += [self.atom()] if self.at_operand() else []
        form = Form(word, parts, span=self.since(start))
        form.is_tupled = is_tupled
        return form

    def braced(self) -> list[Form]:
        parts = []
        while self.word == "{" and (end := self.closers.get(self.place, 0)) > self.place + 1:
            start, self.place = self.place + 1, end
            parts.append(Form(forms.BRACED, [Form(forms.OBJECT, span=self.since(start))]))
            self.place += 1
        return parts

    def has_comma(self) -> bool:
        """Outside any inner brackets, and not that of a `case`."""
        place, end = self.place + 1, self.closers.get(self.place, 0)
        while place < end and self.words[place] != ",":
            if self.words[place] == "case":
                return False
            place = self.closers.get(place, place) + 1
        return place < end

    def atom(self) -> Form:
        start, word = self.place, self.word
        if word in forms.BINDERS:
            self.place += 1
            return self.abstraction(word, start)
        if word == "(":
            return self.parenthesised()
        if word in ("let", "case"):
            return self.let() if word == "let" else self.case()
        if word in forms.PREFIXES and self.takes(word):
            return Form(word, [self.atom()], span=self.since(start))
        if self.takes("["):
            first = self.term()
            self.expect(",")
            parts = [first, self.term()]
            self.expect("]")
            return Form(forms.PAIR, parts, span=self.since(start))
        if not self.at_operand():
            raise self.unexpected("a term")
        self.place += 1
        if word not in self.bound and (word == forms.HOLE or self.arity(word) is not None):
            return Form(word, self.braced(), span=self.since(start))
        form = forms.variable(self.bound.get(word) or self.free.setdefault(word, Variable(word)), self.since(start))
        while self.in_rule_file and self.word == "[" and self.tokens[self.place].start == self.since(start).end:
            self.place += 1
            parts = [form, self.term(), *([self.atom()] if self.takes("/") else [])]
            self.expect("]")
            form = Form(forms.SUBSTITUTION if parts[2:] else forms.FRAME, parts, span=self.since(start))
        return form

    def parenthesised(self) -> Form:
        """What is no proof term may be a formula. If a proof is wanted there, `enclosed` will say what is wrong."""
        start, depth, bound = self.place, self.depth, self.bound
        try:
            return self.enclosed()
        except InputError:
            if self.in_rule_file or start not in self.closers or self.depth > limits.NESTING:
                raise
        self.place, self.depth, self.bound = self.closers[start] + 1, depth, bound
        return Form(forms.OBJECT, span=self.since(start))

    def enclosed(self) -> Form:
        start = self.place
        self.expect("(")
        form = self.term()
        if self.takes(":"):
            form = Form(forms.TYPED, [form, self.formula(self.closers.get(start, self.place))], span=self.since(start))
        self.expect(")")
        return form

    def formula(self, end: int) -> Form:
        if end <= self.place:
            raise self.unexpected("a formula")
        start, self.place = self.place, end
        return Form(forms.OBJECT, span=self.since(start))

    def abstraction(self, kind: str, start: int) -> Form:
        name, written = self.name(), []
        if self.takes(":"):
            end, dots = self.place, 1
            while self.words[end] and (dots := dots + (self.words[end] in _QUANTIFIERS) - (self.words[end] == ".")):
                end = self.closers.get(end, end) + 1
            written = [self.formula(end)]
        outer, self.bound = self.bound, {**self.bound, name.name: name}
        body = self.term() if self.takes(".") else self.abstraction(kind, self.place)
        self.bound = outer
        return Form(kind, [body, *written], name, span=self.since(start))

    def under(self, names: list[Variable]) -> Form:
        outer, self.bound = self.bound, {**self.bound, **{name.name: name for name in names}}
        body, self.bound = self.term(), outer
        for name in reversed(names):
            body = Form("\\", [body], name, span=body.span)
        return body

    def let(self) -> Form:
        start = self.place
        self.expect("let")
        if self.takes("["):
            kind, names = forms.LET_PAIR, [self.name()]
            self.expect(",")
            names.append(self.name())
            self.expect("]")
        elif self.takes("!") or self.takes("#"):
            kind, names = f"let {self.words[self.place - 1]}", [self.name()]
        elif self.takes("star"):
            kind, names = forms.LET_UNIT, []
        else:
            raise self.unexpected("[x, y], star, !x or #x")
        self.expect("=")
        major = self.term()
        self.expect("in")
        return Form(kind, [major, self.under(names)], span=self.since(start))

    def case(self) -> Form:
        start = self.place
        self.expect("case")
        parts = [self.term()]
        for opening in ("of", ","):
            self.expect(opening)
            name = self.name()
            self.expect(".")
            parts.append(self.under([name]))
        return Form(forms.CASE, parts, span=self.since(start))
