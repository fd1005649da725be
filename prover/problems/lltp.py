"""LLTP's problem files, which have TPTP's frame around linear formulas.

Published files run to megabytes and are read inside a time limit, so one loop over the tokens builds the terms.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from logics import limits
from logics.calculus import Calculus
from logics.errors import InputError, Source
from logics.kernel.terms import Term, app, const
from logics.kernel.types import FORMULA, INDIVIDUAL, Type, arrow
from logics.notation.operators import NAME, PREFIX
from logics.statements import Statement

from .sequent import sequent
from .tokens import Tokens, token_pattern

# The places of a net have names such as P-wait_1. Only a whole -o is the arrow, so a-o b is an implication.
_NAME = rf"{NAME}(?:-(?!o\b)\w+)*"
_TOKEN = token_pattern(rf"{_NAME}|\d+|'(?:\\.|[^'\\\n])*+'?|\"[^\"\n]*\"|<=>|=>|->>|>->|-o|<>")
_WORD, _QUOTED_NAME = re.compile(r"\w.*|'.*'|\".*\""), re.compile(rf"'{_NAME}'")
_ROLE = re.compile("axiom|hypothesis|definition|assumption|lemma|theorem|corollary|(negated_)?conjecture")
_LONG_GROUP, _KEY, _MOST_ALIKE = 1000, 24, 40  # in tokens, in tokens, and in groups that begin alike
_Operator = tuple[int, int, Callable[..., Term]]  # how tightly it binds on its left and on its right


def read_lltp(source: Source, calculus: Calculus) -> Statement:
    return _Reader(source, calculus).problem()


class _Reader(Tokens):
    def __init__(self, source: Source, calculus: Calculus) -> None:
        note = f"In {calculus.name} a problem file is read as LLTP. For TPTP, give -c lk or -c lj."
        super().__init__(source, calculus, _TOKEN, note)
        self.infix: dict[str, _Operator] = {}
        self.prefix: dict[str, Callable[..., Term]] = {}
        self.postfix: dict[str, Callable[..., Term]] = {}
        self.atoms: dict[str, Term] = {}
        self.groups: dict[Term, int] = {}
        self.repeats: dict[tuple[str, ...], list[tuple[int, int, Term, int]]] = {}
        self.take_operators()

    def take_operators(self) -> None:
        notation = self.calculus.notation
        for spelling, operator in (notation.opening | notation.continuing).items():
            make, level = operator.connective, operator.level
            if make.form == "constant":
                self.atoms[spelling] = make()
            elif make.form == "infix" and spelling not in operator.reversed:
                level -= make.name in ("$with", "$plus")  # the multiplicatives bind tighter
                self.infix[spelling] = level, level - (operator.associates == "right"), make
            elif make.form in ("prefix", "postfix"):
                (self.prefix if make.form == "prefix" else self.postfix)[spelling] = make

    def unexpected(self, wanted: str) -> InputError:
        token, notation = self.tokens[self.place], self.calculus.notation
        return (
            InputError(notation.refuse(token), self.span()) if token in notation.foreign else super().unexpected(wanted)
        )

    def problem(self) -> Statement:
        hypotheses: list[Term] = []
        conjectures: list[Term] = []
        while self.tokens[self.place]:
            self.expect("fof")
            self.expect("(")
            self.word("a name", _WORD)
            self.expect(",")
            role = self.word("the role axiom or conjecture", _ROLE)
            self.expect(",")
            (conjectures if role == "conjecture" else hypotheses).append(self.formula())
            self.skip_annotations()
            self.expect(")")
            self.expect(".")
        return sequent(hypotheses, conjectures, self.source, self.calculus)

    def skip_annotations(self) -> None:
        depth = 0
        while (token := self.tokens[self.place]) and (depth or token != ")"):
            depth += (token == "(") - (token == ")")
            self.place += 1

    def formula(self) -> Term:
        """Operator precedence with two stacks. A ( waits among the operators, with no strength and its place."""
        tokens, atoms, infix, prefix, postfix = self.tokens, self.atoms, self.infix, self.prefix, self.postfix
        waiting: list[tuple[int, Any, Term | None, int]] = []  # with the left operand, if any, and its depth
        place = self.place
        while True:
            token = tokens[place]
            place += 1
            repeat = self.repeated(place) if token == "(" and self.repeats else None
            if token == "(" and repeat is None:
                waiting.append((0, None, None, place))
                continue
            if token in prefix:
                waiting.append((PREFIX, prefix[token], None, 0))
                continue
            term, depth = atoms.get(token), 1
            if repeat:
                term, depth, place = repeat
            elif term is None or tokens[place] == "(":
                self.place = place - 1
                term = self.application(FORMULA)
                place = self.place
            while True:
                token = tokens[place]
                if token in postfix:
                    term, depth, place = postfix[token](term), depth + 1, place + 1
                    continue
                operator = infix.get(token)
                strength = operator[0] if operator else 1
                while waiting and waiting[-1][0] >= strength:
                    _, make, left, left_depth = waiting.pop()
                    term, depth = make(term) if left is None else make(left, term), max(depth, left_depth) + 1
                self.place = place
                if depth > limits.NESTING:
                    raise self.too_deep()
                if operator:
                    waiting.append((operator[1], operator[2], term, depth))
                    place += 1
                    break
                if token not in (")", ",") or (waiting and token == ","):
                    raise self.unexpected("a connective or )")
                if not waiting:
                    return term
                start, place = waiting.pop()[3], place + 1
                if place - start > _LONG_GROUP:
                    self.note_group(start, place, term, depth)

    def note_group(self, start: int, end: int, term: Term, depth: int) -> None:
        """A file is large because it repeats subformulas, so a group that has come twice is looked out for."""
        if self.groups.setdefault(term, start) != start:
            alike = self.repeats.setdefault(tuple(self.tokens[start : start + _KEY]), [])
            alike[:] = [(start, end, term, depth), *alike[:_MOST_ALIKE]]

    def repeated(self, start: int) -> tuple[Term, int, int] | None:
        tokens = self.tokens
        for first, last, term, depth in self.repeats.get(tuple(tokens[start : start + _KEY]), ()):
            end = start + last - first
            if tokens[end - _KEY : end] == tokens[last - _KEY : last] and tokens[start:end] == tokens[first:last]:
                return term, depth, end
        return None

    def application(self, type_: Type, depth: int = 0) -> Term:
        if depth > limits.NESTING:
            raise self.too_deep()
        if self.tokens[self.place] in self.calculus.notation.foreign:
            raise self.unexpected("a formula")
        name = self.word("a formula" if type_ == FORMULA else "a term", _WORD)
        name = name[1:-1] if _QUOTED_NAME.fullmatch(name) else name
        arguments: list[Term] = []
        if self.tokens[self.place] == "(":
            while not arguments or self.tokens[self.place] == ",":
                self.place += 1
                arguments.append(self.application(INDIVIDUAL, depth + 1))
                self.check_arity(len(arguments))
            self.expect(")")
        term = app(const(name, arrow(*[INDIVIDUAL] * len(arguments), type_)), tuple(arguments))
        if type_ == FORMULA and not arguments:
            self.atoms[name] = term
        return term
