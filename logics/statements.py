"""Statements: from their text to the zones of a calculus."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from .calculus import Calculus, turnstile
from .errors import InputError, Span, counted, listed, shortened
from .kernel.schema import Sequent, Zone, outside
from .kernel.terms import App, Head, Lam, Term, is_atom
from .notation.elaborate import Elaborator
from .notation.formulas import show
from .notation.parser import StatementSyntax, Syntax
from .polymorphism import Copies, Reading, Typer

_FLIPPING = ("$lolli", "$imp", "$arrow", "$rimp", "$limp", "$dual")  # their first operand changes sides
Program = Sequence[tuple[str | None, Syntax]]  # its clauses, each perhaps with a label


class Clause(NamedTuple):
    """A formula of a statement, and where it came from if a program gave it."""

    formula: Term
    label: str | None = None
    program: str | None = None
    caveat: str | None = None  # why it may be there at too few of the types that it holds at


Statement = tuple[tuple[Clause, ...], ...]  # zone by zone


class Variant(NamedTuple):
    """A statement under one typing, with the unknowns that a query names."""

    statement: Statement
    unknowns: Mapping[str, Head]
    quantified: str = ""  # the types that it gives to quantified variables in place of their default


def variants(
    syntax: StatementSyntax, calculus: Calculus, elaborator: Elaborator, programs: Mapping[str, Program] | None = None
) -> Iterator[Variant]:
    """The statement; and then the same with other types for variables whose default keeps polymorphic names apart."""
    zones, written = calculus.statement.zones, list[_Written]()
    for place, formulas in enumerate(_arrange(syntax, calculus)):
        for formula in formulas:
            if programs and formula.kind == "name" and formula.text in programs and zones[place].kind != "formula":
                clauses = programs[formula.text]
                written += [_Written(place, elaborator.closed(text), label, formula.text) for label, text in clauses]
            else:
                written.append(_Written(place, formula, None, None))
    builders = [elaborator.add(entry.syntax) for entry in written]
    if not elaborator.schemes:
        copies = [Copies([build()]) for build in builders]
        yield Variant(_assembled(written, copies, calculus), elaborator.unknowns)
        return
    elaborator.keep_types_open()
    general = {n for n, entry in enumerate(written) if entry.program and _takes_copies(entry.zone, calculus)}
    typer = Typer([build() for build in builders], general, elaborator.schemes)
    others = typer.other_readings()
    for typing, quantified in [Reading({}, ""), *(others or ())]:
        typer.unknowns.clear()
        copies = typer.copies(typing)
        for number, entry in enumerate(written):
            is_fixed = entry.program and number not in general and entry.zone < turnstile(calculus.statement)
            if is_fixed and typer.may_need_copies(number):
                caveat = f"{calculus.name} has no way to hold a clause of {entry.program} at several types"
                copies[number] = copies[number]._replace(caveat=caveat)
        if others is None:
            copies[0] = copies[0]._replace(caveat="too many of its variables have the type i by default: write theirs")
        unknowns = {name: typer.unknowns.get(head, head) for name, head in elaborator.unknowns.items()}
        yield Variant(_assembled(written, copies, calculus), unknowns, quantified)


class _Written(NamedTuple):
    zone: int
    syntax: Syntax
    label: str | None
    program: str | None


def _is_reusable(zone: Zone, calculus: Calculus) -> bool:
    has_structural_rules = calculus.settings.get("search") == "structural"
    return zone.kind == "set" or zone.name in calculus.traits["lenient"] or has_structural_rules


def _takes_copies(place: int, calculus: Calculus) -> bool:
    can_hold = _is_reusable(calculus.statement.zones[place], calculus) or "$with" in calculus.kernel.connectives
    return can_hold and place < turnstile(calculus.statement)


def _assembled(written: Sequence[_Written], copies: Sequence[Copies], calculus: Calculus) -> Statement:
    """A linear clause is used once, at any one of its types, so its copies are joined by &."""
    zones: list[list[Clause]] = [[] for _ in calculus.statement.zones]
    for (place, syntax, label, program), (formulas, caveat) in zip(written, copies, strict=True):
        zone = calculus.statement.zones[place]
        for formula in formulas:
            check_grammar(formula, zone, calculus, syntax)
            if not zone.holds and "$eq" in calculus.kernel.connectives and "family" in calculus.settings:
                _check_equations(formula, place < turnstile(calculus.statement), syntax)
        if formulas[1:] and not _is_reusable(zone, calculus):
            formulas = [reduce(calculus.kernel.connectives["$with"], formulas)]
        zones[place] += [Clause(formula, label, program, caveat) for formula in formulas]
    return tuple(map(tuple, zones))


def _check_equations(formula: Term, is_assumed: bool, syntax: Syntax) -> None:
    """No rule uses an assumed equation, so a verdict on one would mislead. Lolli's grammar says the same."""
    if equation := assumed_equation([(formula, is_assumed)]):
        note = "An equation is a goal, which holds when its two sides are the same term."
        raise InputError("an equation cannot be assumed", _place_of(equation, formula, syntax), [note])


def assumed_equation(formulas: Iterable[tuple[Term, bool]]) -> App | None:
    return next((leaf for leaf, is_assumed in signed_leaves(formulas) if is_assumed and leaf.head.name == "$eq"), None)


def signed_leaves(formulas: Iterable[tuple[Term, bool]]) -> Iterator[tuple[App, bool]]:
    """The atoms and equations of the formulas. Each, like the formulas, comes with whether it is assumed."""
    pending, seen = list(formulas), set[tuple[int, bool]]()
    for term, is_assumed in pending:
        if (id(term), is_assumed) in seen:
            continue
        seen.add((id(term), is_assumed))
        if isinstance(term, Lam):
            pending.append((term.body, is_assumed))
        elif not term.head.is_connective or term.head.name == "$eq":
            yield term, is_assumed
        else:
            flips = term.head.name in _FLIPPING
            pending += [(part, is_assumed != (flips and not place)) for place, part in enumerate(term.args)]


def sequent_of(statement: Statement, calculus: Calculus) -> Sequent:
    """As the kernel takes it."""
    return Sequent(calculus.statement, tuple(tuple(clause.formula for clause in zone) for zone in statement))


def caveat_of(statement: Statement) -> str | None:
    """Why the statement may say less than was written, so that to refute it settles nothing."""
    return next((clause.caveat for zone in statement for clause in zone if clause.caveat), None)


def _arrange(syntax: StatementSyntax, calculus: Calculus) -> list[list[Syntax]]:
    """Zones are counted outward from the turnstile, and the outer ones may be left off."""
    zones, middle = calculus.statement.zones, turnstile(calculus.statement)
    shape = f"A statement of {calculus.name} is written: {statement_shape(calculus)}"
    for side, given, room in (("left", syntax.left, middle), ("right", syntax.right, len(zones) - middle)):
        if len(given) > room and given != [[]]:
            message = f"{calculus.name} has {counted(room, 'zone')} on the {side} of the turnstile, not {len(given)}"
            raise InputError(message, syntax.span, [shape])
    blank: list[list[Syntax]] = [[]] * len(zones)
    # In the dyadic layout, |- Θ ; Γ, the zone to leave off is the unrestricted one, though it is the inner.
    is_dyadic = middle < len(zones) and zones[middle].kind == "set" and zones[-1].kind != "set"
    right = blank[: len(zones) - middle - len(syntax.right)] + syntax.right if is_dyadic else syntax.right
    arranged = (blank + syntax.left)[len(zones) + len(syntax.left) - middle :] + right + blank
    for zone, formulas in zip(zones, arranged, strict=False):
        if zone.kind == "formula" and len(formulas) != 1:
            title = calculus.titles[zone.name]
            message = f"in {calculus.name} the {title} is exactly one formula, and this has {len(formulas) or 'none'}"
            raise InputError(message, formulas[1].span if formulas else syntax.span, [shape])
    return arranged[: len(zones)]


def statement_shape(calculus: Calculus) -> str:
    titles, middle = [calculus.titles[zone.name] for zone in calculus.statement.zones], turnstile(calculus.statement)
    return f"{' ; '.join(titles[:middle])} |- {' ; '.join(titles[middle:])}".strip()


def check_grammar(formula: Term, zone: Zone, calculus: Calculus, syntax: Syntax | None = None) -> None:
    span = syntax.span if syntax else None
    if zone.holds == "atoms" and not is_atom(formula):
        raise InputError(f"the {calculus.titles[zone.name]} zone holds atoms only", span)
    if zone.holds and (fault := outside(calculus.kernel.classes, formula, zone.holds)):
        part, class_ = fault
        operators, title = calculus.notation.operators, calculus.titles[class_]
        names = [name for name in calculus.kernel.classes[class_] if name in operators or name == "atom"]
        allowed = [operators[name].unicode if name != "atom" else "atoms" for name in names]
        if syntax and isinstance(part, App):
            span = _place_of(part, formula, syntax)
        text = span.text if span and part.loose else show(part, calculus.notation)
        raise InputError(
            f"{shortened(text)} stands where {calculus.name} needs a {title}, and is not one",
            span,
            [f"A {title} is built with {listed(allowed)}."],
        )


def _place_of(part: Term, formula: Term, syntax: Syntax) -> Span:
    """Where `part` was written, as far as the syntax has the shape of the formula."""
    pending = [(formula, syntax)]
    while pending:
        term, written = pending.pop()
        if term is part:
            return written.span
        if isinstance(term, App) and written.kind == "connective" and len(term.args) == len(written.parts):
            pending += zip(term.args, written.parts, strict=True)
        elif not isinstance(term, App) and written.kind == "lambda":
            pending.append((term.body, written.parts[0]))
    return syntax.span
