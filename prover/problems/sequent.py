"""The statement that a problem's hypotheses and goal make in a calculus."""

from __future__ import annotations

from logics.calculus import Calculus, turnstile
from logics.errors import InputError, Source, Span
from logics.kernel.terms import Term
from logics.statements import Clause, Statement, check_grammar


def sequent(hypotheses: list[Term], goals: list[Term], source: Source, calculus: Calculus) -> Statement:
    zones, middle = calculus.statement.zones, turnstile(calculus.statement)
    start = Span(source, 0, 0)
    if len(goals) != 1:
        raise InputError(f"a problem has one conjecture, and this file has {len(goals)}", start)
    if not 0 < middle < len(zones):
        raise InputError(f"a problem needs a zone on each side of ⊢, which {calculus.name} does not have", start)
    contents = {middle - 1: hypotheses, middle: goals}
    for place, formulas in contents.items():
        if zones[place].kind == "formula" and len(formulas) != 1:
            raise InputError(f"{calculus.name} takes exactly one hypothesis", start)
        for formula in formulas:
            check_grammar(formula, zones[place], calculus)
    return tuple(tuple(map(Clause, contents.get(place, ()))) for place in range(len(zones)))
