"""Reading a user's calculus, with the lines of it that only tactics look at."""

from __future__ import annotations

from logics import catalogue
from logics.calculus import Calculus
from logics.errors import Source
from logics.naming import is_builtin_text


def read_calculus(source: Source, opener: catalogue.Opener) -> Calculus:
    calculus = catalogue.read_calculus(source, opener)
    lines = [line for rule in calculus.rules.values() for figure in rule.figures for line in figure.terms]
    if not all(is_builtin_text(line.source.text) for line in (*lines, *calculus.conversions)):
        from tactics.transform.terms.normal import normaliser_of

        normaliser_of(calculus)
    return calculus
