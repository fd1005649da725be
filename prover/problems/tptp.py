"""Problem files: TPTP's `fof`, and LLTP, which has the same frame around linear formulas.

Published files run to megabytes and are read inside a time limit, so one loop over the tokens builds the
terms directly. A calculus with ∧ reads a file as TPTP, and any other as LLTP.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import accumulate, islice
from typing import Any

from logics import limits
from logics.calculus import Calculus, turnstile
from logics.errors import InputError, Source, Span, shortened
from logics.kernel.terms import Term, app, bound, const, lam
from logics.kernel.types import FORMULA, INDIVIDUAL, arrow
from logics.notation.operators import NAME, PREFIX
from logics.notation.parser import too_deep
from logics.statements import Clause, Statement, check_grammar

_TOKEN = re.compile(
    rf"%.*|/\*[\s\S]*?\*/|([(),]|\$?{NAME}|\d+|'(?:\\.|[^'\\\n])*'|\"[^\"\n]*\"|<=>|<~>|=>|<=|->>|>->|-o|~\||~&|!=|<>|\S)"
)
_ASSUMED = ("axiom", "hypothesis", "definition", "assumption", "lemma", "theorem", "corollary", "negated_conjecture")
_LONG_GROUP, _KEY, _MOST_ALIKE = 1000, 24, 40  # in tokens, in tokens, and in groups that begin alike
_Operator = tuple[int, int, Callable[..., Term]]  # how tightly it binds on its left and on its right


def read_problem(source: Source, calculus: Calculus) -> Statement:
    return _Reader(source, calculus).problem()


class _Reader:
    def __init__(self, source: Source, calculus: Calculus) -> None:
        self.source, self.calculus = source, calculus
        self.tokens: list[str] = [*filter(None, _TOKEN.findall(source.text)), ""]
        self.place = 0
        self.variables: list[str] = []
        self.is_tptp = "$and" in calculus.notation.operators
        self.infix: dict[str, _Operator] = {}
        self.prefix: dict[str, Callable[..., Term]] = {}
        self.postfix: dict[str, Callable[..., Term]] = {}
        self.atoms: dict[str, Term] = {}
        self.groups: dict[Term, int] = {}
        self.repeats: dict[tuple[str, ...], list[tuple[list[str], Term, int]]] = {}
        self.take_operators()

    def take_operators(self) -> None:
        notation = self.calculus.notation
        if not self.is_tptp:
            for spelling, operator in (notation.opening | notation.continuing).items():
                make, level = operator.connective, operator.level
                if make.form == "constant":
                    self.atoms[spelling] = make()
                elif make.form == "infix" and spelling not in operator.reversed:
                    level -= make.name in ("$with", "$plus")  # the multiplicatives bind tighter
                    self.infix[spelling] = level, level - (operator.associates == "right"), make
                elif make.form in ("prefix", "postfix"):
                    (self.prefix if make.form == "prefix" else self.postfix)[spelling] = make
            return
        both, either, implies, iff, negation = map(self.connective, ("and", "or", "implies", "iff", "not"))
        self.prefix = {"~": negation}
        self.atoms = {
            f"${name}": self.connective(name)() for name in ("true", "false") if f"${name}" in notation.operators
        }
        self.infix = {
            "&": (40, 40, both),
            "|": (35, 35, either),
            "=>": (30, 29, implies),
            "<=": (30, 30, lambda a, b: implies(b, a)),
            "<=>": (20, 19, iff),
            "<~>": (20, 19, lambda a, b: negation(iff(a, b))),
            "~|": (20, 19, lambda a, b: negation(either(a, b))),
            "~&": (20, 19, lambda a, b: negation(both(a, b))),
        }

    def connective(self, name: str) -> Callable[..., Term]:
        def missing(*_: Term) -> Term:
            raise InputError(self.calculus.notation.refuse(f"${name}"), self.span())

        return self.calculus.kernel.connectives.get(f"${name}", missing)

    def span(self) -> Span:
        found = (match for match in _TOKEN.finditer(self.source.text) if match[1])
        match = next(islice(found, self.place, None), None)
        return Span(self.source, *(match.span() if match else [len(self.source.text.rstrip())] * 2))

    def unexpected(self, wanted: str) -> InputError:
        token, calculus = self.tokens[self.place], self.calculus
        if token in calculus.notation.foreign:
            return InputError(calculus.notation.refuse(token), self.span())
        own, other = ("TPTP", "LLTP, give -c ill or -c cll") if self.is_tptp else ("LLTP", "TPTP, give -c lk or -c lj")
        note = f"In {calculus.name} a problem file is read as {own}. For {other}."
        return InputError(f"{wanted} is expected here, not {shortened(token, 40) or 'the end'}", self.span(), [note])

    def expect(self, token: str) -> None:
        if self.tokens[self.place] != token:
            raise self.unexpected(token)
        self.place += 1

    def word(self, what: str, pattern: str = r"[\w'\"].*") -> str:
        if not re.fullmatch(pattern, self.tokens[self.place]):
            raise self.unexpected(what)
        self.place += 1
        return self.tokens[self.place - 1]

    def problem(self) -> Statement:
        hypotheses: list[Term] = []
        conjectures: list[Term] = []
        while self.tokens[self.place]:
            self.expect("fof")
            self.expect("(")
            self.word("a name")
            self.expect(",")
            role = self.word("the role axiom or conjecture", "|".join((*_ASSUMED, "conjecture")))
            self.expect(",")
            (conjectures if role == "conjecture" else hypotheses).append(self.formula())
            self.skip_annotations()
            self.expect(")")
            self.expect(".")
        return self.statement(hypotheses, conjectures)

    def skip_annotations(self) -> None:
        depth = 0
        while (token := self.tokens[self.place]) and (depth or token != ")"):
            depth += (token == "(") - (token == ")")
            self.place += 1

    def statement(self, hypotheses: list[Term], conjectures: list[Term]) -> Statement:
        zones, middle = self.calculus.statement.zones, turnstile(self.calculus.statement)
        start = Span(self.source, 0, 0)
        if self.is_tptp and (conjectures or hypotheses):
            while conjectures[1:]:
                conjectures[:2] = [self.connective("and")(*conjectures[:2])]
            conjectures = conjectures or [self.connective("false")()]
        if len(conjectures) != 1 or not 0 < middle < len(zones):
            raise InputError(f"a problem has one conjecture, and this file has {len(conjectures)}", start)
        contents = {middle - 1: hypotheses, middle: conjectures}
        for place, formulas in contents.items():
            if zones[place].kind == "formula" and len(formulas) != 1:
                raise InputError(f"{self.calculus.name} takes exactly one hypothesis", start)
            for formula in formulas:
                check_grammar(formula, zones[place], self.calculus)
        return tuple(tuple(map(Clause, contents.get(place, ()))) for place in range(len(zones)))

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
            elif term is None or tokens[place] in ("(", "=", "!="):
                self.place = place - 1
                if token in ("!", "?") and self.is_tptp:
                    waiting += [(PREFIX, self.quantifier(token, name), None, 0) for name in self.bound_names()]
                    place = self.place
                    continue
                term = self.equation() or self.application(FORMULA)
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
                    raise too_deep(self.span())
                if operator:
                    waiting.append((operator[1], operator[2], term, depth))
                    place += 1
                    break
                if token not in (")", ",") or (waiting and token == ","):
                    raise self.unexpected("a connective or )")
                if not waiting:
                    return term
                start, place = waiting.pop()[3], place + 1
                if place - start > _LONG_GROUP and not self.variables:
                    self.note_group(start, place, term, depth)

    def note_group(self, start: int, end: int, term: Term, depth: int) -> None:
        """A file is large because it repeats subformulas, so a group that has come twice is looked out for."""
        if self.groups.setdefault(term, start) != start:
            alike = self.repeats.setdefault(tuple(self.tokens[start : start + _KEY]), [])
            alike[:] = [(self.tokens[start:end], term, depth), *alike[:_MOST_ALIKE]]

    def repeated(self, start: int) -> tuple[Term, int, int] | None:
        tokens = self.tokens
        for group, term, depth in () if self.variables else self.repeats.get(tuple(tokens[start : start + _KEY]), ()):
            end = start + len(group)
            if tokens[end - _KEY : end] == group[-_KEY:] and tokens[start:end] == group:
                return term, depth, end
        return None

    def bound_names(self) -> list[str]:
        self.place += 1
        self.expect("[")
        names = [self.word("a variable", r"[A-Z]\w*")]
        while self.tokens[self.place] == ",":
            self.place += 1
            names.append(self.word("a variable", r"[A-Z]\w*"))
        self.expect("]")
        self.expect(":")
        self.variables += names
        return names

    def quantifier(self, token: str, name: str) -> Callable[[Term], Term]:
        def close(body: Term) -> Term:
            self.variables.pop()
            return self.connective("forall" if token == "!" else "exists")(lam(name, INDIVIDUAL, body))

        return close

    def equation(self) -> Term | None:
        """If the atom that begins here is one."""
        tokens, end = self.tokens, self.place + 1
        if not (self.is_tptp and tokens[self.place]):
            return None
        if tokens[end] == "(":
            depths = accumulate((tokens[at] == "(") - (tokens[at] == ")") for at in range(end, len(tokens) - 1))
            end += next((length for length, depth in enumerate(depths, 1) if not depth), 0)
        if tokens[end] not in ("=", "!="):
            return None
        left, self.place = self.application(INDIVIDUAL), end + 1
        equation = self.connective("equals")(left, self.application(INDIVIDUAL))
        return equation if tokens[end] == "=" else self.connective("not")(equation)

    def application(self, type_: Any, depth: int = 0) -> Term:
        if depth > limits.NESTING:
            raise too_deep(self.span())
        name = self.tokens[self.place]
        if type_ == INDIVIDUAL and name in self.variables:
            self.place += 1
            return app(bound(self.variables[::-1].index(name), INDIVIDUAL))
        if self.is_tptp and type_ == INDIVIDUAL and name[:1].isupper():
            raise InputError(f"no quantifier binds the variable {name}", self.span())
        if name in self.calculus.notation.foreign and not self.is_tptp:
            raise self.unexpected("a formula")
        name = self.word("a formula" if type_ == FORMULA else "a term")
        name = name[1:-1] if re.fullmatch(rf"'{NAME}'", name) else name
        arguments: list[Term] = []
        if self.tokens[self.place] == "(":
            while not arguments or self.tokens[self.place] == ",":
                self.place += 1
                arguments.append(self.application(INDIVIDUAL, depth + 1))
            self.expect(")")
        term = app(const(name, arrow(*[INDIVIDUAL] * len(arguments), type_)), tuple(arguments))
        if type_ == FORMULA and not arguments:
            self.atoms[name] = term
        return term
