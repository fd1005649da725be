"""From the text of a signature to trees. Kinds, types and terms share one grammar, and the checker tells them apart."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from logics import limits
from logics.errors import InputError, Source, Span, listed, shortened

from .terms import Mode

MOST_CHARACTERS = 2**20
MOST_NESTING = min(limits.NESTING // 2, 1_000)  # each argument, arrow, binder and parenthesis is a level
DIRECTIVES = ("check", "canonical", "equal", "refuse")

_TOKEN = re.compile(
    r"\s+|%\{[\s\S]*?\}%|(?P<unclosed>%\{)|%.*"
    r"|(?P<symbol>->>|>->|<<-|<-<|->|<-|\|-|-o(?![\w'])|o-(?![>o])|[\\λ][\^><]?|Π)"
    r"|(?P<name>#?[^\WλΠ][\w'\u0300-\u036f]*|⊤)|(?P<other>.)"
)
_ASCII = {"→": "->", "⊸": "-o", "↠": "->>", "↣": ">->", "←": "<-", "⟜": "o-", "↞": "<<-", "↢": "<-<", "⊢": "|-"}
_FORWARD = {mode.arrow: mode for mode in Mode}
_BACKWARD = dict(zip(("<-", "o-", "<<-", "<-<"), Mode, strict=True))
_MARKS = {mode.mark: mode for mode in Mode if mode.mark}
_LAMBDAS = {"\\" + mode.mark: mode for mode in Mode}
_BINDERS = {"Π": ".", "{": "}", "[": "]", **dict.fromkeys(_LAMBDAS, ".")}  # with what closes each
_NAME, _END = "a name", "the end of the file"


@dataclass
class Node:
    """The parts of a binder are its type, if it has one, and its body."""

    form: Literal["name", "pi", "lambda", "apply", "with", "pair", "fst", "snd", "typed"]
    span: Span
    parts: tuple[Node, ...] = ()
    mode: Mode = Mode.UNRESTRICTED
    binder: Span | None = None
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        self.depth = 1 + max([part.depth for part in self.parts], default=0)
        _limit(self.depth, self.span)


class Declaration(NamedTuple):
    name: Span
    type: Node | None
    value: Node | None


class Hypothesis(NamedTuple):
    name: Span
    type: Node
    mode: Mode


class Directive(NamedTuple):
    name: Span
    context: list[Hypothesis]
    terms: list[Node]
    type: Node | None


def read(source: Source) -> Iterator[Declaration | Directive]:
    if len(source.text) > MOST_CHARACTERS:
        raise InputError(
            f"this signature is longer than the limit of {MOST_CHARACTERS:,} characters", Span(source, 0, 0)
        )
    reader = _Reader(source)
    while reader.kind != _END:
        yield reader.entry()


def _limit(depth: int, span: Span) -> None:
    if depth > MOST_NESTING:
        note = "Each argument, arrow, binder and parenthesis is a level. A definition can name a part."
        raise InputError(f"this is nested deeper than the limit of {MOST_NESTING:,} levels", span, [note])


def _own(name: Span) -> Span:
    if name.text[0] in "#⊤":
        raise InputError(f"{shortened(name.text)} cannot be declared or bound", name)
    return name


def _tokens(source: Source) -> Iterator[tuple[str, Span]]:
    end = 0
    for match in _TOKEN.finditer(source.text):
        if match.lastgroup:
            span, end = Span(source, *match.span()), match.end()
            if match.lastgroup == "unclosed":
                raise InputError("this comment is not closed by }%", span)
            yield _NAME if match.lastgroup == "name" else _ASCII.get(match[0], match[0].replace("λ", "\\")), span
    while True:
        yield _END, Span(source, end, end)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.tokens = _tokens(source)
        self.kind, self.span = next(self.tokens)
        self.last, self.depth = self.span, 0
        self.following = next(self.tokens)
        self.known: Counter[str] = Counter()  # the names in scope, which hide fst and snd

    def advance(self) -> Span:
        self.last = self.span
        (self.kind, self.span), self.following = self.following, next(self.tokens)
        return self.last

    def take(self, kind: str) -> Span | None:
        return self.advance() if self.kind == kind else None

    def expect(self, kind: str, purpose: str = "") -> Span:
        if self.kind != kind:
            raise self.unexpected(f"{kind if kind == _NAME else repr(kind)} {purpose}".strip())
        return self.advance()

    def unexpected(self, wanted: str) -> InputError:
        found = _END if self.kind == _END else repr(shortened(self.span.text, 40))
        notes = []
        if self.kind in ("*", "+", "!", "#", "•", "⊗", "⊕", "∘", "¡"):
            notes = ["The framework has only Π, ->, -o, ->>, >->, & and top, and their terms."]
        elif self.kind == ":" and self.last.column == 1:
            notes = ["Is the full stop missing before this line?"]
        return InputError(f"expected {wanted}, but found {found}", self.span, notes)

    def entry(self) -> Declaration | Directive:
        name = _own(self.expect(_NAME, "to begin a declaration"))
        entry: Declaration | Directive
        if self.kind in (":", "="):
            type = self.expression() if self.take(":") else None
            entry = Declaration(name, type, self.expression() if self.take("=") else None)
            self.known[name.text] += 1
        elif name.text in DIRECTIVES:
            entry = self.directive(name)
            self.known.subtract([hypothesis.name.text for hypothesis in entry.context])
        else:
            error = self.unexpected(f"':' or '=' after {shortened(name.text, 40)}")
            error.notes.append(f"The directives are {listed(DIRECTIVES)}.")
            raise error
        self.expect(".", f"to end {'the directive' if isinstance(entry, Directive) else 'the declaration'}")
        return entry

    def directive(self, word: Span) -> Directive:
        context: list[Hypothesis] = []
        if self.kind == _NAME and self.following[0] == ":":  # a hypothesis, or else the whole judgement
            name, type = first = self.hypothesis()
            if self.kind not in (",", ";", "|-") and word.text != "equal":
                self.known[name.text] -= 1
                return Directive(word, [], [Node("name", name)], type)
            context = self.context([first])
        elif self.kind in (";", "|-", "·"):
            context = self.context([])
        terms = [self.expression()]
        if word.text == "equal":
            self.expect("=", "between the two terms")
            terms.append(self.expression())
        return Directive(word, context, terms, self.expression() if self.take(":") else None)

    def hypothesis(self) -> tuple[Span, Node]:
        name = self.expect(_NAME, "for a hypothesis")
        self.expect(":", "and the type of the hypothesis")
        type = self.expression()
        self.known[name.text] += 1
        return name, type

    def context(self, begun: list[tuple[Span, Node]]) -> list[Hypothesis]:
        zones = [begun]
        while not self.take("|-"):
            if self.take(";"):
                zones.append([])
                if len(zones) > 3:
                    raise InputError("a context has three zones: unrestricted ; linear ; ordered", self.last)
            elif zones[-1] or not self.take("·"):
                if zones[-1]:
                    self.expect(",", "or '|-' after a hypothesis")
                zones[-1].append(self.hypothesis())
                if len(zones[-1]) > MOST_NESTING:
                    raise InputError(f"this zone has more than the limit of {MOST_NESTING:,} hypotheses", self.last)
        modes = (Mode.UNRESTRICTED, Mode.LINEAR, Mode.RIGHT)[-len(zones) :]
        return [
            Hypothesis(_own(name), type, mode) for zone, mode in zip(zones, modes, strict=True) for name, type in zone
        ]

    def expression(self, level: int = 0) -> Node:
        """From the loosest level: reversed arrows, arrows, &, and the four applications."""
        self.depth += 1
        start = self.span
        _limit(self.depth, start)
        node = self.atom()
        while True:
            kind = self.kind
            if kind in (_NAME, "(") or kind in _BINDERS:
                parts = (node, self.atom())
                node = Node("apply", start.to(self.last), parts)
            elif kind in _MARKS:
                self.advance()
                parts = (node, self.atom())
                node = Node("apply", start.to(self.last), parts, _MARKS[kind])
            elif kind == "&" and level <= 2:
                parts = (node, self.operand(3))
                node = Node("with", start.to(self.last), parts)
            elif kind in _FORWARD and level <= 1:
                parts = (node, self.operand(1))
                node = Node("pi", start.to(self.last), parts, _FORWARD[kind])
            elif kind in _BACKWARD and level == 0:
                parts = (self.operand(1), node)
                node = Node("pi", start.to(self.last), parts, _BACKWARD[kind])
            else:
                self.depth -= 1
                return node

    def operand(self, level: int) -> Node:
        self.advance()
        return self.expression(level)

    def atom(self) -> Node:
        if self.kind in _BINDERS:
            return self.binding()
        name = self.take(_NAME)
        if name and name.text.removeprefix("#") in ("fst", "snd") and not self.known[name.text]:
            self.depth += 1
            _limit(self.depth, name)
            operand = self.atom()
            self.depth -= 1
            return Node("fst" if name.text.endswith("fst") else "snd", name.to(self.last), (operand,))
        if name and not (name.text == "pair" and self.kind == "(" and self.opens_pair(name)):
            return Node("name", name)
        start = self.take("(")
        if not start:
            raise self.unexpected("a term or a type")
        node = self.expression()
        if name:
            self.expect(",", "between the halves of pair(M, N)")
        if name or self.take(":"):
            parts = (node, self.expression())
            node = Node("pair" if name else "typed", (name or start).to(self.span), parts)
        self.expect(")")
        return node

    def opens_pair(self, name: Span) -> bool:
        """If `pair` is also a declared name, a space before the parenthesis makes it that one."""
        return self.span.start == name.end or not self.known["pair"]

    def binding(self) -> Node:
        opening, start = self.kind, self.advance()
        is_pi = opening in ("Π", "{")
        names = [_own(self.expect(_NAME, "to bind"))]
        while self.kind == _NAME:
            names.append(_own(self.expect(_NAME, "to bind")))
            _limit(len(names), start)
        if is_pi and self.kind != ":":
            raise self.unexpected(f"':' and the type of {shortened(names[-1].text, 40)}")
        type = (self.expression(),) if self.take(":") else ()
        self.expect(_BINDERS[opening], "after the bound variable")
        self.known.update([name.text for name in names])
        node, mode = self.expression(), _LAMBDAS.get(opening, Mode.UNRESTRICTED)
        self.known.subtract([name.text for name in names])
        for name in reversed(names):
            node = Node("pi" if is_pi else "lambda", start.to(self.last), (*type, node), mode, name)
        return node
