"""Reading a statement in a workspace: with its warnings, and with advice if it belongs to another calculus."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from logics import catalogue
from logics.calculus import Calculus, focus_zone, turnstile
from logics.errors import InputError, Span
from logics.notation.elaborate import Elaborator
from logics.notation.misreadings import misreadings
from logics.notation.parser import StatementSyntax, Syntax
from logics.notation.reading import parse_statement
from logics.statements import Statement, Variant, variants
from logics.warnings import ProverWarning, repeat
from tactics.rules.arguments import UnknownSupply

from .impure import CUT, NO_ARITHMETIC, NO_CUT, refuse_arithmetic
from .workspace import Workspace

_USUAL = ("lk", "s4", "ill", "cll", "forum", "oll")  # one of each language, the better known first
_LONGEST_RETRIED = 2000  # characters


def statement_syntax(span: Span, calculus: Calculus) -> StatementSyntax:
    """Where negation is an involution and there is no stoup, a sequent may have one side."""
    is_dual = "$dual" in calculus.notation.operators and not any(map(focus_zone, calculus.judgements))
    return parse_statement(span, calculus.notation, is_dual or not turnstile(calculus.statement))


def warn_of(formulas: Sequence[Syntax], workspace: Workspace, has_variables: bool = False) -> list[ProverWarning]:
    warnings = misreadings(formulas, workspace.calculus.notation, workspace.vocabulary, has_variables)
    repeat(warnings)
    return warnings


def read_statement(span: Span, workspace: Workspace) -> Statement:
    return read_variants(span, workspace)[0][0].statement


def read_variants(
    span: Span, workspace: Workspace, is_query: bool = False
) -> tuple[list[Variant], list[ProverWarning]]:
    """The warnings come first, since they explain many a type error."""

    def elaborated(syntax: StatementSyntax, workspace: Workspace) -> list[Variant]:
        supply, calculus = UnknownSupply(0) if is_query else None, workspace.calculus
        elaborator = Elaborator(calculus.notation, workspace.vocabulary, None, supply, is_query)
        return list(variants(syntax, calculus, elaborator, workspace.programs))

    try:
        syntax = statement_syntax(span, workspace.calculus)
        formulas = [formula for zone in syntax.left + syntax.right for formula in zone]
        refuse_arithmetic(formulas if is_query else (), workspace)
        warnings = warn_of(formulas, workspace, is_query)
        return elaborated(syntax, workspace), warnings
    except InputError as error:
        if is_query and re.search(CUT, span.text):
            error.notes.append(NO_CUT)
        is_explained = "needs a turnstile" in error.message or NO_ARITHMETIC in error.notes
        if len(span.text) < _LONGEST_RETRIED and not is_explained:
            advice = _elsewhere(
                span,
                workspace,
                bool(error.notes),
                lambda other: elaborated(statement_syntax(span, other.calculus), other),
            )
            error.notes += filter(None, [next(advice, None)])
        raise


def _elsewhere(
    span: Span, workspace: Workspace, is_advised: bool, read: Callable[[Workspace], object]
) -> Iterator[str]:
    """Whoever has been told a connective of classical logic is not sent on to linear logic."""
    is_classical = "$and" in workspace.calculus.notation.operators

    def can_read(other: Workspace) -> bool:
        try:
            read(other)
        except InputError:
            return False
        return True

    textbook = workspace._replace(notation="textbook")
    if workspace.notation != "textbook" and can_read(textbook):
        yield "It can be read as the textbooks write: type `notation textbook` first, or give --notation textbook."
    for name in _USUAL[:2] if is_classical and is_advised else _USUAL:
        if can_read(workspace._replace(chosen=catalogue.builtin(name))):
            yield f"It is a statement of {name}: type `calculus {name}` first, or give -c {name}."
    if can_read(textbook._replace(chosen=catalogue.builtin("lk"))):
        yield "It is a statement of lk, as the textbooks write it: type `calculus lk` and `notation textbook` first."
    if not is_classical and re.search(r"[~¬∧∨↔]|/\\|\\/|&&|\|\|", span.text):
        yield f"{workspace.calculus.name} is not classical logic. For that, type `calculus lk` first, or give -c lk."
