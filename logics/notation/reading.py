"""Reading a script's formulas in the notation that is in force."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from .. import limits
from ..errors import InputError, Span
from .operators import Notation
from .parser import Parser, StatementSyntax, Syntax

_Tree = TypeVar("_Tree")


def parse_formula(span: Span, notation: Notation) -> Syntax:
    return _read(span, notation, lambda parser: parser.whole_formula())


def parse_statement(span: Span, notation: Notation, may_be_one_sided: bool = False) -> StatementSyntax:
    return _read(span, notation, lambda parser: parser.statement(span, may_be_one_sided))


def _read(span: Span, notation: Notation, read: Callable[[Parser], _Tree]) -> _Tree:
    """The strict syntax has the first word, so that no way of writing can change what another means."""
    if notation.is_textbook:
        from .textbook import TextbookParser

        return read(TextbookParser(span, notation))
    parser = Parser(notation.scan(span), notation)
    try:
        return read(parser)
    except InputError:
        if parser.depth >= limits.NESTING or parser.place >= limits.NESTING:
            raise
    from .informal import InformalParser

    return read(InformalParser(span, notation))
