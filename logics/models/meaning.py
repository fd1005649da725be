"""What each standard connective means once resources and order are forgotten, and a sequent as models see it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from ..calculus import turnstile
from ..kernel.patterns import formula_of
from ..kernel.schema import Sequent
from ..kernel.terms import App, Lam, Term

MEANING = {
    f"${name}": meaning
    for meaning, names in {
        "and": "and with tensor fuse twist",
        "or": "or plus par",
        "implies": "implies lolli imp arrow rimp limp",
        "iff": "iff",
        "not": "not dual",
        "same": "bang whynot mobile",
        "true": "true top one",
        "false": "false zero bot",
        "box": "box",
        "diamond": "diamond",
        "forall": "forall",
        "exists": "exists",
        "equal": "eq",
    }.items()
    for name in names.split()
}


class Member(NamedTuple):
    """A formula of a sequent, and how often a linear proof may use it."""

    formula: Term
    on_left: bool
    uses: Literal["once", "maybe", "any"] = "once"


def members(sequent: Sequent) -> list[Member]:
    middle, zones = turnstile(sequent.judgement), sequent.judgement.zones
    return [
        Member(formula_of(item), place < middle, "any" if zones[place].kind == "set" else "once")
        for place in range(sequent.judgement.inputs)
        for item in sequent.zones[place]
    ]


def meaning(formula: Term) -> tuple[str, tuple[Term, ...]]:
    """An equation holds only between equal terms, as in the calculi that have one."""
    assert isinstance(formula, App)
    found = MEANING.get(formula.head.name, "atom")
    if found == "equal":
        return "true" if formula.args[0] == formula.args[1] else "false", ()
    return found, formula.args


def has_quantifier(formulas: Iterable[Term]) -> bool:
    pending, seen = list(formulas), set()
    while pending:
        formula = pending.pop()
        if isinstance(formula, Lam):
            return True
        if not formula.interned and formula.head.is_connective and id(formula) not in seen:
            seen.add(id(formula))
            pending += formula.args
    return False
