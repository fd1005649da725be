"""Functions on formulas, defined by cases. The first case that fits is taken."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from ..case import is_smaller, variables, walk
from ..errors import InputError, Span, counted
from ..kernel.patterns import Abstraction, Applied, Assignment, Call, Compound, Instance, Pattern, Variable
from ..kernel.terms import App, IllTyped, Term, Unknown
from ..notation.operators import NAME
from ..notation.parser import Parser, Syntax
from .blocks import Block
from .declarations import Declarations
from .formulas import FormulaReader
from .sequents import cut_at


class _Clause(NamedTuple):
    arguments: tuple[Pattern, ...]
    atoms: frozenset[str]
    value: Pattern
    span: Span


class Function:
    """It also works under a binder, where a bound variable for a formula counts as an atom."""

    def __init__(self, name: str, arity: int) -> None:
        self.name, self.arity = name, arity
        self.clauses: list[_Clause] = []

    def __call__(self, *formulas: Term) -> Term:
        # Only interned terms are remembered, since others that are equal may name their binders apart.
        return (_remembered if all([formula.interned for formula in formulas]) else _value)(self, formulas)


def _value(function: Function, formulas: tuple[Term, ...]) -> Term:
    for arguments, atoms, value, _ in function.clauses:
        binding: Assignment = {}
        if _fit(arguments, formulas, atoms, binding):
            result: Term = value.build(binding)
            return result
    raise IllTyped(f"{function.name} has no case for this formula")


_remembered = lru_cache(maxsize=4096)(_value)


def _fit(patterns: tuple[Pattern, ...], terms: tuple[Term, ...], atoms: frozenset[str], binding: Assignment) -> bool:
    """No case is taken or passed over for what an unknown may yet become."""
    for place, pattern in enumerate(patterns):
        term = terms[place]
        if isinstance(pattern, Variable) and pattern.name not in atoms:
            binding[pattern.name] = term
        elif not isinstance(term, App):
            return False
        elif isinstance(term.head, Unknown):
            raise IllTyped("the case depends on an unknown")
        elif isinstance(pattern, Variable):
            if term.head.is_connective and term.head.name != "$equals":
                return False
            binding[pattern.name] = term
        elif isinstance(pattern, Compound):
            if term.head.name != pattern.connective.name or not _fit(pattern.args, term.args, atoms, binding):
                return False
        elif not (isinstance(pattern, Applied) and term.head is pattern.head) or not _fit(
            pattern.args, term.args, atoms, binding
        ):
            return False
    return True


def read_functions(blocks: Iterable[Block], declared: Declarations, functions: dict[str, Function]) -> None:
    """Those of one file, into the table that `declared` consults. One that an earlier file defines is replaced."""
    equations = [(block.line, *_sides(block, declared)) for block in blocks]
    for _, left, _ in equations:
        name, arguments = left.applied()
        if declared.sort(name.text) or name.text in declared.constants:
            raise InputError(f"{name.text} already has a meaning; choose another name", name.span)
        function = functions.setdefault(name.text, Function(name.text, len(arguments)))
        if function.arity != len(arguments):
            raise InputError(f"{name.text} takes {counted(function.arity, 'argument')} in its first case", left.span)
        function.clauses.clear()
    for line, left, right in equations:
        name, arguments = left.applied()
        functions[name.text].clauses.append(_clause(arguments, right, line, FormulaReader(replace(declared, format=2))))
    _require_termination(functions)


def _sides(block: Block, declared: Declarations) -> tuple[Syntax, Syntax]:
    line, words = block.words().remainder(), block.words()
    words.word("the function with its arguments", rf"{NAME}\(.*")
    marks = cut_at(declared.tokens(line), "=")[1]
    if not marks:
        raise InputError("a case is written as in: function f(~A) = f(A)", block.line)
    spans = Span(line.source, line.start, marks[0].span.start), Span(line.source, marks[0].span.end, line.end)
    left, right = (Parser(declared.notation.scan(span), declared.notation).whole_formula() for span in spans)
    if left.kind != "apply":
        raise InputError("a function with its arguments is expected here", left.span)
    return left, right


def _clause(arguments: tuple[Syntax, ...], right: Syntax, line: Span, reader: FormulaReader) -> _Clause:
    patterns, bound = tuple([reader.pattern(argument, "formula") for argument in arguments]), set[str]()
    for pattern, argument in zip(patterns, arguments, strict=True):
        if any(isinstance(part, (Call, Instance, Abstraction)) for part in walk(pattern)):
            raise InputError("a case is matched against the formula, so nothing in it can be computed", argument.span)
    for name, span in reader.uses:
        if name in bound or reader.sorts[name] in ("context", "atoms"):
            raise InputError(f"{name} {'stands twice' if name in bound else 'is a context'} in this case", span)
        bound.add(name)
    value = reader.pattern(right, "formula")
    for name, span in (use for use in reader.uses if use[0] not in bound):
        raise InputError(f"nothing binds {name}", span, ["Each variable must stand on the left of = too."])
    return _Clause(
        patterns, frozenset(name for name in variables(*patterns) if reader.sorts[name] == "atom"), value, line
    )


def _require_termination(functions: Mapping[str, Function]) -> None:
    """A call that can lead back to its caller must have a smaller first argument."""

    def calls(function: Function) -> list[tuple[_Clause, Call]]:
        parts = [(clause, part) for clause in function.clauses for part in walk(clause.value)]
        return [(clause, part) for clause, part in parts if isinstance(part, Call)]

    def reached(start: object) -> list[object]:
        found = [start]
        for function in found:
            if isinstance(function, Function):
                found += {call.function for _, call in calls(function)}.difference(found)
        return found

    for function in functions.values():
        for clause, call in calls(function):
            first = call.args[0]
            is_open = any(
                isinstance(part, Call) or (isinstance(part, Instance) and part.argument) for part in walk(first)
            )
            if function in reached(call.function) and (is_open or not is_smaller(first, clause.arguments[0])):
                note = "Its first argument must be made of parts of this case's, and have fewer symbols."
                raise InputError(f"a call in this case of {function.name} might never end", clause.span, [note])
