"""A program as the commands of a script. It is checked first as it was written, so that errors have their place."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from logics import catalogue
from logics.calculus import turnstile
from logics.errors import InputError, Span
from logics.notation.elaborate import Elaborator, Vocabulary
from logics.notation.parser import Syntax
from logics.statements import check_grammar
from tactics.rules.arguments import UnknownSupply

from .clauses import free_names, predicates, resolved, within
from .languages import CHARACTERS, IMPURE_GOALS, impure
from .modules import Program
from .parser import Parser
from .printer import clause_text, term_text, type_text

_GIVEN_KINDS = ("int", "string")


class Command(NamedTuple):
    text: str
    origin: Span


class Translation:
    def __init__(self, program: Program, origin: Span) -> None:
        self.program, self.origin = program, origin
        self.calculus = catalogue.builtin(program.language.calculus)
        self.notation = self.calculus.notation
        self.names = {name.text for clause, _ in program.clauses for name in free_names(clause)} | {*program.types}
        self.defined = {head.text for c in program.written for head, called in predicates(c, False) if not called}
        self.defined |= {*program.types}
        self._require_pure(program.written, False)
        asked = {name.text for _, goals in program.main.queries for goal in goals for name in free_names(goal)}
        name, taken = program.main.name, self.names | asked | {"all", "nil", "true", "false"}
        while taken & {name, f"{name}_linear"} or not self.notation.is_name(name):
            name += "_program"
        # The clauses of the unrestricted zone, and those of the linear one if there are any.
        self.zones = {name: [clause for clause, is_linear in program.clauses if not is_linear]}
        if linear := [clause for clause, is_linear in program.clauses if is_linear]:
            self.zones[f"{name}_linear"] = linear

    def _require_pure(self, formulas: Sequence[Syntax], are_goals: bool) -> None:
        heads = [pair for formula in formulas for pair in predicates(formula, are_goals)]
        assumed = {head.text for head, is_called in heads if not is_called}
        for head, _ in heads:
            if head.text in IMPURE_GOALS and head.text not in self.defined and head.text not in assumed:
                raise impure(head.span, IMPURE_GOALS[head.text])
        pending = list(formulas)
        for part in pending:
            if part.kind == "string":
                raise InputError("there are no strings; write a constant in its place", part.span)
            pending += part.parts

    def _kinds(self) -> dict[str, Syntax]:
        """Slides declare no kinds at all; then a type's name is declared by its use."""
        kinds, pending = dict(self.program.kinds), list(self.program.types.values())
        for type_ in pending:
            pending += type_.parts
            is_implied = type_.text in _GIVEN_KINDS or not self.program.kinds
            if is_implied and type_.text[0].islower() and type_.text not in (*kinds, "o", "i", "list"):
                kind = star = Syntax("type", "type", type_.span)
                for _ in type_.parts:
                    kind = Syntax("type", "->", type_.span, star, kind)
                kinds[type_.text] = kind
        return kinds

    def definitions(self, vocabulary: Vocabulary, programs: Collection[str]) -> Iterator[Command]:
        signature, kinds = vocabulary.signature, self._kinds()
        for name, kind in kinds.items():
            signature = signature.with_kind(name, kind)
        for name, type_ in self.program.types.items():
            signature = signature.with_type(name, type_)
        vocabulary = replace(vocabulary, signature=signature)
        self.require_unclaimed([clause for clause, _ in self.program.clauses], vocabulary, programs)
        self.check([], vocabulary)
        yield Command(f"calculus {self.calculus.name}", self.origin)
        yield Command("clauses newest", self.origin)
        for word, table in (("kind", kinds), ("type", self.program.types)):
            yield from [Command(f"{word} {name} {type_text(type_)}", type_.span) for name, type_ in table.items()]
        for name, clauses in self.zones.items():
            lines = [f"program {name}", *[clause_text(clause, self.notation) for clause in clauses], "end"]
            yield Command("\n".join(lines), self.origin)

    def require_unclaimed(self, formulas: Iterable[Syntax], vocabulary: Vocabulary, programs: Collection[str]) -> None:
        """A script would put an abbreviation or a program in the place of its name."""
        for formula in formulas:
            for name in free_names(formula):
                if name.text in vocabulary.definitions or (name is formula and name.text in programs):
                    raise InputError(f"{name.text} is already the name of a program or an abbreviation", name.span)

    def check(self, goals: Sequence[Syntax], vocabulary: Vocabulary) -> None:
        """The types, and the grammar of clauses and goals."""
        elaborator = Elaborator(self.notation, vocabulary, None, UnknownSupply(0), True)
        zones = self.calculus.statement.zones
        placed = [(elaborator.closed(clause), zones[0]) for clause, _ in self.program.clauses]
        placed += [(goal, zones[turnstile(self.calculus.statement)]) for goal in goals]
        builders = [elaborator.add(formula) for formula, _ in placed]
        for build, (formula, zone) in zip(builders, placed, strict=True):
            check_grammar(build(), zone, self.calculus, formula)

    def parse_query(self, span: Span) -> list[Syntax]:
        if span.end - span.start > CHARACTERS:
            raise InputError(f"this query is longer than the limit of {CHARACTERS:,} characters", span)
        parser = Parser(span, self.program.language, self.program.main.infixes)
        parser.expect("?-")
        goals = parser.goals()
        parser.accept(".")
        if parser.next.kind != "end":
            raise parser.unexpected("the end of the query")
        return goals

    def goals(self, written: Sequence[Syntax]) -> list[Syntax]:
        self._require_pure(written, True)
        for name in [name for goal in written for name in free_names(goal)]:
            if name.text in self.program.hidden and name.text not in self.names:
                raise InputError(f"{name.text} is local to the module {self.program.hidden[name.text]}", name.span)
        goals = [resolved(goal, self.notation, {}) for goal in written]
        return [within(self.program.main.name, goal) for goal in goals] if self.program.has_locals else goals

    def query(self, goals: Sequence[Syntax]) -> str:
        unrestricted, *linear = self.zones
        texts = [term_text(goal, self.notation) for goal in goals]
        return f"query {' '.join([unrestricted, ';', *linear])} |- {', '.join(texts)}"
