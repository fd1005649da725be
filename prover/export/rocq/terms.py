"""Types and terms in Rocq's syntax."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from logics.errors import InputError
from logics.kernel.terms import Bound, Const, Head, Lam, Term, contracted, heads
from logics.kernel.types import FORMULA, Type, split_arrow
from logics.notation.printer import show_type

from .names import Names, commented

# How loosely a term binds. Rocq ranks its notations in this order too, but for ~ and <->, which get more parentheses.
ARGUMENT, APPLICATION, NEGATION, EQUATION, CONJUNCTION, DISJUNCTION, IMPLICATION, EQUIVALENCE, BINDER = range(9)

_MOST_SYMBOLS = 10_000_000  # a term that shares its parts may be far too long to write out


class Infix(NamedTuple):
    symbol: str
    level: int
    left: int  # the loosest that each operand may be
    right: int


class Vocabulary(NamedTuple):
    """How an embedding writes formulas."""

    formula: str  # their type
    any_formula: str
    words: Mapping[str, str]  # by connective: a function, a constant, a quantifier or ~
    infixes: Mapping[str, Infix]


def base_types(type_: Type) -> list[Type]:
    """One such as `list i` is opaque to the kernel, so it counts as a base type."""
    arguments, result = split_arrow(type_)
    return [*[base for argument in arguments for base in base_types(argument)], *[result] * (result != FORMULA)]


def _title(type_: Type) -> str:
    if isinstance(type_, str):
        return "to" if type_ == "->" else type_
    return "_".join([_title(part) for part in type_])


class Printer:
    """Names the constants and types of `terms`, and notes which it has written since the last `forget`."""

    def __init__(self, vocabulary: Vocabulary, reserved: Collection[str], terms: Sequence[Term]) -> None:
        self.vocabulary, self.names, self.symbols = vocabulary, Names(reserved), 0
        found = heads(terms)
        constants = [head for head in found if isinstance(head, Const) and not head.is_connective]
        types = [*[head.type for head in found], *[term.type for term in terms]]
        wanted: dict[Head | Type, str] = {head: head.name for head in constants}
        wanted |= {base: _title(base) for type_ in types for base in base_types(type_)}
        # A name that needs no change has the first claim to itself.
        self.identifiers = {key: self.names.take(name) for key, name in wanted.items() if self.names.free(name) == name}
        self.identifiers |= {key: self.names.take(name) for key, name in wanted.items() if key not in self.identifiers}
        self.variables = Names([*reserved, *[self.identifiers[key] for key in wanted if not isinstance(key, Head)]])
        self.forget()

    def forget(self) -> None:
        self.constants: dict[Head, None] = {}
        self.types: dict[Type, None] = {}

    def legend(self, keys: Iterable[Head | Type]) -> list[str]:
        """A comment for each that is not called what the user called it."""
        written = [(self.identifiers[k], k.name if isinstance(k, Head) else show_type(k)) for k in keys]
        return [f"(* {ours} stands for {commented(theirs)} *)" for ours, theirs in written if ours != theirs]

    def constant(self, head: Head) -> str:
        self.constants[head] = None
        return self.identifiers[head]

    def type(self, type_: Type, is_argument: bool = False) -> str:
        arguments, result = split_arrow(type_)
        if result != FORMULA:
            self.types[result] = None
        last = self.vocabulary.formula if result == FORMULA else self.identifiers[result]
        text = " -> ".join([*[self.type(argument, True) for argument in arguments], last])
        return f"({text})" if arguments and is_argument else text

    def term(self, term: Term, loosest: int = ARGUMENT) -> str:
        self.pieces: list[str] = []
        self.scope: list[str] = []
        self.visible = set() if term.interned else {self.identifiers.get(head, "") for head in heads([term])}
        self._write(term, loosest)
        return "".join(self.pieces)

    def _write(self, term: Term, loosest: int) -> None:
        self.symbols += 1
        if self.symbols > _MOST_SYMBOLS:
            note = "A .json file keeps shared terms shared."
            raise InputError(f"written out for Rocq, this has more than {_MOST_SYMBOLS:,} symbols", notes=[note])
        start = len(self.pieces)
        self.pieces.append("")
        if self._write_bare(term) > loosest:
            self.pieces[start] = "("
            self.pieces.append(")")

    def _write_bare(self, term: Term) -> int:
        """Returns how loosely it binds."""
        if isinstance(term, Lam):
            if (head := contracted(term)) is None or head.is_connective:
                return self._write_binder("fun", term, " =>")
            self.pieces.append(self._head(head))
            return ARGUMENT
        if infix := self.vocabulary.infixes.get(term.head.name):
            self._write(term.args[0], infix.left)
            self.pieces.append(f" {infix.symbol} ")
            self._write(term.args[1], infix.right)
            return infix.level
        word = self._head(term.head)
        if term.head.is_connective and term.args and isinstance(term.args[0], Lam):
            return self._write_binder(word, term.args[0], ",")
        self.pieces.append(word)
        for argument in term.args:
            self.pieces.append(" ")
            self._write(argument, NEGATION if word == "~" else ARGUMENT)
        return NEGATION if word == "~" else APPLICATION if term.args else ARGUMENT

    def _write_binder(self, word: str, term: Lam, separator: str) -> int:
        name = self.variables.free(term.hint, self.visible) if term.hint not in self.visible else self._numbered(term)
        self.pieces.append(f"{word} {name} : {self.type(term.variable)}{separator} ")
        self.scope.append(name)
        self.visible.add(name)
        self._write(term.body, BINDER)
        self.visible.remove(self.scope.pop())
        return BINDER

    def _numbered(self, term: Lam) -> str:
        """By its depth, so that many binders of one name need no long search."""
        return self.variables.free(f"{term.hint}{len(self.scope) + 1}", self.visible)

    def _head(self, head: Head) -> str:
        if isinstance(head, Bound):
            return self.scope[-1 - head.index]
        return self.vocabulary.words[head.name] if head.is_connective else self.constant(head)
