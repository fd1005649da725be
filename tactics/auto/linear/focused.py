"""Focused search for the linear and ordered calculi. It decides their propositional, exponential-free part.

Focusing is from Andreoli, "Logic Programming with Focusing Proofs in Linear Logic". Linear resources are threaded
lazily, after Cervesato, Hodas and Pfenning. Ordered zones are divided explicitly, which takes only a cut point.

Invariant: told what it may use and what it must, a search returns every different demand that a proof can make,
with `slack` if a ⊤ could absorb more. A result that rested on a loop check is not remembered, and one that rested
on the bound is remembered only for that bound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import NamedTuple

from logics.kernel.terms import App, Bound, Lam, Term, app

from ...effort import effort
from ..goals import FreshNames, binder
from .literals import (
    ABSORB,
    ATOM,
    BRANCH,
    FRESH,
    INVERTIBLE,
    PICK,
    SEAL,
    SPLIT,
    UNIT,
    WITNESS,
    Around,
    Literal,
    Literals,
    divisions,
    holds,
)

Row = tuple[Literal, ...]


@dataclass(slots=True, eq=False)
class Inference:
    """`step` is invert, store, focus, release or axiom, or says where the formula in focus came from: decide
    (the linear zone), copy or order.
    """

    step: str
    literal: Literal
    demand: int
    slack: bool
    premises: tuple[Inference, ...] = ()
    place: int | None = None  # in the ordered zone
    term: Term | None = None  # the witness or eigenvariable
    choice: int = 0  # which operand, or which of the `divisions`
    source: str = ""  # of an axiom: where its other formula came from

    def above(self, step: str, literal: Literal, place: int | None = None, term: Term | None = None) -> Inference:
        demand = self.demand + literal.unit if step == "decide" else self.demand
        return Inference(step, literal, demand, self.slack, (self,), place, term)


class Supply(NamedTuple):
    unrestricted: frozenset[Literal]
    have: int
    must: int  # the part of `have` that has to be consumed
    copies: int  # how many more this branch may make

    def given(self, more: int) -> Supply:
        """With more linear formulas, which have to be consumed."""
        return Supply(self.unrestricted, self.have + more, self.must + more, self.copies) if more else self


class FocusedSearch:
    """With `single`, a sequent has one goal, which stays with the consequent of an implication on the left."""

    def __init__(self, literals: Literals, single: bool, ordered: bool, fresh: FreshNames) -> None:
        self.literals, self.single, self.ordered, self.fresh = literals, single, ordered, fresh
        self.effort = effort()
        self.known: dict[object, tuple[float, list[Inference]]] = {}
        self.path: dict[object, int] = {}
        self.loop: float = inf  # the least depth on the path that a loop check has met
        self.cutoffs = 0
        self.guessed = False  # witnesses were taken from the goal, which may not have the right one
        self.grows = False  # witnesses include instances of the terms under binders
        self.subterms = cache(_arguments)

    def invert(self, supply: Supply, todo: Row, row: Row) -> list[Inference]:
        """Take apart what is invertible: first `todo`, goals before hypotheses, and then the ordered `row`."""
        stored = 0
        rest = sorted(todo, key=lambda literal: not literal.on_right) if len(todo) > 1 else todo
        for place, literal in enumerate(rest):
            if literal.kind in INVERTIBLE:
                todo = tuple(rest[place + 1 :])
                return self.stored(stored, self.inversion(supply.given(stored), literal, todo, row, None))
            stored += self.literals.unit(literal)
        for place, literal in enumerate(row):
            if literal.kind in INVERTIBLE:
                return self.stored(stored, self.inversion(supply.given(stored), literal, (), row, place))
        return self.stored(stored, self.neutral(supply.given(stored), row))

    def stored(self, stored: int, proofs: list[Inference]) -> list[Inference]:
        """The linear formulas that a step added are no demand on what lies below."""
        if not stored:
            return proofs
        meet = self.literals.meet
        return [Inference("store", p.literal, p.demand - meet(p.demand, stored), p.slack, (p,)) for p in proofs]

    def inversion(self, supply: Supply, literal: Literal, todo: Row, row: Row, place: int | None) -> list[Inference]:
        def go_on(supply: Supply, parts: Row) -> list[Inference]:
            if place is None:
                return self.invert(supply, parts + todo, row)
            return self.invert(supply, (), row[:place] + parts + row[place + 1 :])

        if literal.kind == ABSORB:
            return [Inference("invert", literal, 0, True, (), place)]
        if literal.kind == BRANCH:
            return list(self.both(supply, literal, place, go_on))
        if literal.kind == FRESH:
            term = self.fresh.eigenvariable(literal.formula)
            proofs = go_on(supply, (self.literals.instance(literal, term),))
            return [proof.above("invert", literal, place, term) for proof in proofs]
        stored, worked = 0, []
        for part, where in zip(literal.parts, literal.places, strict=True):
            if where == "!":
                supply = supply._replace(unrestricted=supply.unrestricted | {part})
            elif where == "#" and self.ordered:
                stored += self.literals.unit(part)
            elif where in "<>":
                row = (part, *row) if where == "<" else (*row, part)
            else:
                worked.append(part)
        parts = tuple(worked[::-1] if literal.is_twist else worked)
        proofs = self.stored(stored, go_on(supply.given(stored), parts))
        return [proof.above("invert", literal, place) for proof in proofs]

    def both(
        self, supply: Supply, literal: Literal, place: int | None, go_on: Callable[[Supply, Row], list[Inference]]
    ) -> Iterator[Inference]:
        for one in go_on(supply, literal.parts[:1]):
            must = self.literals.join(one.demand, supply.must)
            onward = supply._replace(have=supply.have if one.slack else must, must=must)
            for other in go_on(onward, literal.parts[1:]):
                demand = self.literals.join(one.demand, other.demand)
                yield Inference("invert", literal, demand, one.slack and other.slack, (one, other), place)

    def neutral(self, supply: Supply, row: Row) -> list[Inference]:
        spent = self.effort
        spent.applications += 1
        if not spent.applications % 32:
            spent.check_time()
        unrestricted, have, must, copies = supply
        key = unrestricted, have, must, row
        good_for, proofs = self.known.get(key, (-1, []))
        if good_for >= copies:
            if good_for < inf:
                self.cutoffs += 1
            return proofs
        is_exact = have == must  # otherwise a repeated goal may still consume more than it did before
        if is_exact and key in self.path:
            self.loop = min(self.loop, self.path[key])
            return []
        depth, outer_loop, cutoffs, self.loop = len(self.path), self.loop, self.cutoffs, inf
        if is_exact:
            self.path[key] = depth
        found: dict[tuple[int, bool], Inference] = {}
        is_settled = False
        for proof in self.decisions(supply, row):
            extra = proof.demand - self.literals.meet(proof.demand, must)
            found.setdefault((extra, proof.slack), proof)
            if is_settled := (not extra and proof.slack) or is_exact:
                found = {(extra, proof.slack): proof}
                break
        if not found:
            spent.backtracks += 1
        self.path.pop(key, None)
        proofs = list(found.values())
        if is_settled or self.loop >= depth:  # it rests on no loop check against a goal further down
            holds_for_any_bound = is_settled or self.cutoffs == cutoffs
            self.known[key] = (inf if holds_for_any_bound else copies), proofs
            self.loop = inf
        self.loop = min(outer_loop, self.loop)
        return proofs

    def decisions(self, supply: Supply, row: Row) -> Iterator[Inference]:
        unrestricted, have, must, copies = supply
        literals = self.literals
        for place, literal in enumerate(row):
            if not literal.waits:
                for proof in self.focus(supply, literal, (row[:place], row[place + 1 :])):
                    yield proof.above("order", literal, place)
        for literal in literals.members(have):
            if not literal.waits:
                unit = literal.unit
                less = Supply(unrestricted, have - unit, must - unit if holds(must, literal) else must, copies)
                for gap in _gaps(literal, row):
                    for proof in self.focus(less, literal, (row[:gap], row[gap:])):
                        yield proof.above("decide", literal, gap)
        for literal in sorted(unrestricted, key=literals.unit):
            if not literal.waits and self.may_serve(literal, supply):
                if not copies:
                    self.cutoffs += 1
                    continue
                for gap in _gaps(literal, row):
                    for proof in self.focus(supply._replace(copies=copies - 1), literal, (row[:gap], row[gap:])):
                        yield proof.above("copy", literal, gap)

    def may_serve(self, literal: Literal, supply: Supply) -> bool:
        """A quick look at the atoms that focus on the formula would need."""
        if literal.kind == SPLIT:
            return self.may_serve(literal.parts[1], supply) and self.may_serve(literal.parts[0], supply)
        if literal.kind == PICK:
            return self.may_serve(literal.parts[0], supply) or self.may_serve(literal.parts[1], supply)
        if literal.kind != ATOM or literal.waits or (self.ordered and literal.on_right):
            return True
        opposite = self.literals.literal(literal.formula, not literal.on_right)
        return holds(supply.have, opposite) or opposite in supply.unrestricted

    def focus(self, supply: Supply, literal: Literal, around: Around[Literal]) -> list[Inference]:
        kind, (left, right) = literal.kind, around
        if literal.is_negation:
            return [proof.above("focus", literal) for proof in self.focus(supply, literal.parts[0], around)]
        if kind in INVERTIBLE or literal.waits:
            return self.release(supply, literal, around)
        if kind == ATOM:
            return self.axioms(supply, literal, left + right)
        if kind == SPLIT:
            return self.split(supply, literal, around)
        if kind == PICK:
            return [
                Inference("focus", literal, proof.demand, proof.slack, (proof,), choice=choice)
                for choice, part in enumerate(literal.parts)
                for proof in self.focus(supply, part, around)
            ]
        if kind == WITNESS:
            self.effort.check_time()
            return [
                proof.above("focus", literal, term=term)
                for term in self.witnesses(supply, literal, left + right)
                for proof in self.focus(supply, self.literals.instance(literal, term), around)
            ]
        if left or right or kind not in (UNIT, SEAL) or (supply.must and literal.zone != "#"):
            return []
        if kind == UNIT:
            return [Inference("focus", literal, 0, False)]
        if literal.zone == "#":
            return [proof.above("focus", literal) for proof in self.invert(supply, literal.parts, ())]
        proofs = self.invert(supply._replace(have=0), literal.parts, ())
        return [Inference("focus", literal, 0, False, (proof,)) for proof in proofs[:1]]

    def release(self, supply: Supply, literal: Literal, around: Around[Literal]) -> list[Inference]:
        left, right = around
        if self.ordered and not literal.on_right:
            proofs = self.invert(supply, (), (*left, literal, *right))
        else:
            proofs = self.invert(supply, (literal,), left)
        return [proof.above("release", literal) for proof in proofs]

    def axioms(self, supply: Supply, atom: Literal, row: Row) -> list[Inference]:
        opposite, proofs = self.literals.literal(atom.formula, not atom.on_right), []
        if row:
            fits = row == (opposite,) and not supply.must
            return [Inference("axiom", atom, 0, False, source="order")] if fits else []
        if holds(supply.have, opposite) and supply.must in (0, opposite.unit):
            proofs.append(Inference("axiom", atom, opposite.unit, False, source="decide"))
        if opposite in supply.unrestricted and not supply.must:
            proofs.append(Inference("axiom", atom, 0, False, source="copy"))
        return proofs

    def split(self, supply: Supply, literal: Literal, around: Around[Literal]) -> list[Inference]:
        unrestricted, have, must, copies = supply
        meet = self.literals.meet
        found: dict[tuple[int, bool], Inference] = {}
        is_sealed = literal.zone == "!"
        first, second = (1, 0) if literal.head_first or is_sealed else (0, 1)
        goal = have & self.literals.goals if self.single else 0
        first_goal, second_goal = (goal, 0) if first == 1 else (0, goal)
        # An antecedent that sees fewer zones stands under a modality, where focus ends.
        is_modal = is_sealed or (self.ordered and literal.zone == "#")
        work = (self.release if is_modal else self.focus), self.focus
        start = supply if is_sealed else Supply(unrestricted, have - second_goal, first_goal, copies)
        for way, arounds in enumerate(divisions(literal, around)):
            for one in work[first](start, literal.parts[first], arounds[first]):
                spent = one.demand | first_goal
                owed = second_goal if one.slack else must - meet(must, spent)
                left_over, owed = (0, 0) if is_sealed else (have - spent, owed)
                onward = Supply(unrestricted, left_over, owed, copies)
                for other in work[second](onward, literal.parts[second], arounds[second]):
                    demand, slack = one.demand + other.demand, one.slack or (other.slack and not is_sealed)
                    premises = (other, one) if first == 1 else (one, other)
                    found.setdefault((demand, slack), Inference("focus", literal, demand, slack, premises, choice=way))
                    if have == must:
                        return list(found.values())
        return list(found.values())

    def witnesses(self, supply: Supply, literal: Literal, row: Row) -> list[Term]:
        """The terms of the right type that stand in the sequent and, later on, instances of those under its binders."""
        self.guessed = True
        type_ = binder(literal.formula).variable
        unrestricted = sorted(supply.unrestricted, key=self.literals.unit)
        present = (literal, *row, *self.literals.members(supply.have), *unrestricted)
        found = dict.fromkeys([term for other in present for term in self.subterms(other.formula)])
        terms = [term for term in found if not term.loose]
        if self.grows:
            forms = [t for t in found if t.type == type_ and t.loose and isinstance(t, App) and t.args]
            terms += [_filled(form, term) for form in forms for term in terms]
        terms = [term for term in dict.fromkeys(terms) if term.type == type_ and not term.loose]
        return terms or [self.fresh.default(type_)]


def _gaps(literal: Literal, row: Row) -> range:
    """Where a formula may enter the ordered zone. A goal has all of it on its left."""
    return range(len(row) if literal.on_right else 0, len(row) + 1)


def _filled(form: Term, term: Term) -> Term:
    """`form` with `term` for each variable of its type."""
    if isinstance(form, Lam) or not form.loose:
        return form
    if isinstance(form.head, Bound):
        return term if form.head.type == term.type and not form.args else form
    return app(form.head, tuple([_filled(argument, term) for argument in form.args]))


def _arguments(formula: Term) -> list[Term]:
    found: dict[Term, None] = {}
    pending = [formula]
    for term in pending:
        if term not in found:
            found[term] = None
            pending += [term.body] if isinstance(term, Lam) else term.args
    return [term for term in found if not (isinstance(term, App) and term.head.is_connective)]
