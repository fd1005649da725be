"""The patterns of `when`: some formulas of a goal, in which `$A` binds what stands there and `_` fits anything.

Matching solves no unknown of the goal.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from logics.calculus import turnstile
from logics.errors import InputError, Source, Span
from logics.kernel.terms import App, Const, Head, Lam, Term, apply, contracted, expand, heads
from logics.notation.parser import Syntax
from tactics.effort import effort
from tactics.state.goals import Entry, View
from tactics.state.substitution import abstract

MARK = "ǂ"  # a letter, which stands for the $ so that a variable is a name to the parser
Values = Mapping[str, Term]  # by `$A`
_Tree = TypeVar("_Tree")


def with_variables(span: Span, read: Callable[[Span], _Tree]) -> _Tree:
    """Reads a text in which `$A` is a name."""
    text, source = span.source.text, span.source
    marked = text[: span.start] + re.sub(r"\$(?=\w)", MARK, span.text) + text[span.end :]
    try:
        return read(Span(Source(source.name, marked, source.first_line), span.start, span.end))
    except InputError as error:
        error.span = error.span and Span(source, error.span.start, error.span.end)
        error.message = error.message.replace(MARK, "$")
        raise


def variable_of(syntax: Syntax) -> str | None:
    return "$" + syntax.text[1:] if syntax.kind == "name" and syntax.text.startswith(MARK) else None


class Matcher:
    """`closed` reads a part of a pattern that binds nothing, as a term like the one given; or it returns None."""

    def __init__(self, closed: Callable[[Syntax, Term], Term | None]) -> None:
        self.closed = closed

    def sequent(
        self, left: Sequence[Sequence[Syntax]], right: Sequence[Sequence[Syntax]], view: View
    ) -> Iterator[Values]:
        """Without a `;` a formula may be in any zone of its side. Zones are counted outward from the turnstile."""
        middle, wanted = turnstile(view.goal.judgement), list[tuple[Syntax, Sequence[Entry]]]()
        for written, zones in ((left[::-1], view.zones[:middle][::-1]), (right, view.zones[middle:])):
            for place, patterns in enumerate(written):
                entries = sum(zones[place : place + 1] if written[1:] else zones, ())
                entries = tuple(entry for entry in view.entries() if entry in entries)
                wanted += [(pattern, entries) for pattern in patterns if pattern.text != "_"]
        seen = set()
        for values in self.each(wanted, view, {}, ()):
            if (key := tuple(values.items())) not in seen:
                seen.add(key)
                yield values

    def each(
        self, wanted: Sequence[tuple[Syntax, Sequence[Entry]]], view: View, values: Values, taken: tuple[Entry, ...]
    ) -> Iterator[Values]:
        if not wanted:
            yield values
            return
        pattern, entries = wanted[0]
        for entry in (entry for entry in entries if entry not in taken):
            effort().spend(0.02)
            formula, extended = view.formula(entry), dict(values)
            if isinstance(formula, App) and formula.head.name == "$at" and pattern.text != "$at":
                formula = formula.args[1]
            if self.fits(pattern, formula, extended, {}):
                yield from self.each(wanted[1:], view, extended, (*taken, entry))

    def fits(self, pattern: Syntax, term: Term, values: dict[str, Term], bound: Mapping[str, Head]) -> bool:
        function, arguments = pattern.applied()
        if name := variable_of(function):
            variables = [bound[part.text] for part in arguments if part.kind == "name" and part.text in bound]
            if len(variables) == len(arguments):
                value = abstract(term, variables)
                return heads([value]).keys().isdisjoint(bound.values()) and values.setdefault(name, value) == value
        if pattern.kind == "name" and pattern.text == "_":
            return True
        is_open = any(word == "_" or word.startswith(MARK) or word in bound for word in pattern.names())
        if not is_open:
            return self.closed(pattern, term) == term
        if isinstance(term, Lam):
            if pattern.kind != "lambda":
                return contracted(term) is bound.get(pattern.text, pattern)
            own = Const(pattern.text, term.variable)
            return self.fits(pattern.parts[0], apply(term, [expand(own)]), values, {**bound, pattern.text: own})
        parts = pattern.parts if pattern.kind == "connective" else arguments
        if name:  # as in `$F $X`: any head with that many arguments
            is_head = not term.head.is_connective and self.fits(function, expand(term.head), values, bound)
        else:
            is_head = term.head is bound[function.text] if function.text in bound else term.head.name == function.text
        pairs = zip(parts, term.args, strict=False)
        return is_head and len(parts) == len(term.args) and all([self.fits(a, b, values, bound) for a, b in pairs])
