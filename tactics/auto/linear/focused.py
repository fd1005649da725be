"""Focused search for the linear and ordered calculi. It decides their propositional, exponential-free part.

The phases are those of Andreoli, "Logic Programming with Focusing Proofs in Linear Logic". Linear resources are
threaded as in Cervesato, Hodas and Pfenning, "Efficient Resource Management for Linear Logic Proof Search".
Ordered zones are divided explicitly, which takes only a cut point.

Invariant: a proof demands no more than its search may use, and all that it must unless a ⊤ gives it slack.
Results are remembered, but not those that rested on a loop check, and those that rested on the bound only for it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import NamedTuple

from logics.kernel.terms import App, Bound, Lam, Term, app

from ...effort import effort
from ..goals import FreshNames, binder
from . import subformulas as sub
from .subformulas import EMPTY, Around, Bag, Subformula, Subformulas, minus, plus

_Row = sub.Row[Subformula]
OUTSIDE = -1  # the place of a formula that is not in the ordered zone


@dataclass(slots=True, eq=False)
class FocusedProof:
    """`step` is invert, focus or release, or says where the formula in focus, or an axiom's other atom, came from:
    decide (the linear zone), copy or order.
    """

    step: str
    principal: Subformula
    demand: Bag  # the linear formulas that it consumes
    slack: bool  # a ⊤ could absorb more
    premises: tuple[FocusedProof, ...] = ()
    choice: int = 0  # a place in the ordered zone, a division of that zone, or a part
    term: Term | None = None

    def then(self, step: str, principal: Subformula, choice: int = 0, term: Term | None = None) -> FocusedProof:
        return FocusedProof(step, principal, self.demand, self.slack, (self,), choice, term)

    def demanding(self, demand: Bag) -> FocusedProof:
        return FocusedProof(self.step, self.principal, demand, self.slack, self.premises, self.choice, self.term)


class Allowance(NamedTuple):
    """What a search may use."""

    unrestricted: frozenset[Subformula]
    have: Bag
    must: Bag  # the part of `have` that has to be consumed
    copies: int  # how many more this branch may make

    def linear(self, have: Bag, must: Bag) -> Allowance:
        return Allowance(self.unrestricted, have, must, self.copies)


class FocusedSearch:
    """With `single`, a sequent has one goal, which stays with the consequent of an implication on the left."""

    def __init__(self, table: Subformulas, single: bool, fresh: FreshNames) -> None:
        self.table, self.single, self.fresh, self.effort = table, single, fresh, effort()
        self.known: dict[object, tuple[float, list[FocusedProof]]] = {}  # with the most copies that it is good for
        self.path: dict[object, int] = {}  # the open goals, with their depths
        self.loop: float = inf  # the least depth that a loop check has pointed to
        self.cutoffs = 0  # how often the bound on copies was met
        self.guessed = False  # witnesses were taken from the goal, which may not have the right one
        self.grows = False  # witnesses may be larger than the terms of the goal
        self.arguments = cache(_arguments)

    def invert(self, allowed: Allowance, todo: _Row, row: _Row, stored: Bag = EMPTY) -> list[FocusedProof]:
        """Take apart what is invertible: first `todo`, goals before hypotheses, and then the ordered `row`.

        The rest of `todo` joins `stored`, the new linear formulas, which are no demand on what lies below.
        """
        rest = sorted(todo, key=lambda other: not other.on_right) if todo[1:] else list(todo)
        while rest and rest[0].kind not in sub.INVERTIBLE:
            stored = plus(stored, self.table.unit(rest.pop(0)))
        if stored:
            allowed = allowed.linear(plus(allowed.have, stored), plus(allowed.must, stored))
        if rest:
            proofs = self.inversion(allowed, rest[0], tuple(rest[1:]), row, OUTSIDE)
        elif row and (places := [place for place, whole in enumerate(row) if whole.kind in sub.INVERTIBLE]):
            proofs = self.inversion(allowed, row[places[0]], (), row, places[0])
        else:
            proofs = self.neutral(allowed, row)
        return [proof.demanding(self.table.excess(proof.demand, stored)) for proof in proofs] if stored else proofs

    def inversion(self, allowed: Allowance, whole: Subformula, todo: _Row, row: _Row, place: int) -> list[FocusedProof]:
        def premise(allowed: Allowance, parts: _Row, row: _Row, stored: Bag = EMPTY) -> list[FocusedProof]:
            if place == OUTSIDE:
                return self.invert(allowed, parts + todo, row, stored)
            return self.invert(allowed, (), row[:place] + parts + row[place + 1 :], stored)

        table, proofs = self.table, []
        if whole.kind == sub.ABSORB:
            return [FocusedProof("invert", whole, EMPTY, True, (), place)]
        if whole.kind == sub.BRANCH:
            for one in premise(allowed, whole.parts[:1], row):
                must = table.union(one.demand, allowed.must)
                for other in premise(allowed.linear(allowed.have if one.slack else must, must), whole.parts[1:], row):
                    demand, slack = table.union(one.demand, other.demand), one.slack and other.slack
                    proofs.append(FocusedProof("invert", whole, demand, slack, (one, other), place))
            return proofs
        term = self.fresh.eigenvariable(whole.formula) if whole.kind == sub.FRESH else None
        if whole.zone == sub.UNRESTRICTED:
            allowed = allowed._replace(unrestricted=allowed.unrestricted | {whole.parts[0]})
        stored = table.unit(whole.parts[0]) if whole.zone == sub.LINEAR else EMPTY
        parts, row = sub.arranged(whole, table.parts(whole, term), row)
        return [proof.then("invert", whole, place, term) for proof in premise(allowed, parts, row, stored)]

    def neutral(self, allowed: Allowance, row: _Row) -> list[FocusedProof]:
        """Nothing is invertible. One proof for each different demand, remembered where that is sound."""
        spent = self.effort
        spent.applications += 1
        if not spent.applications % 32:
            spent.check_time()
        unrestricted, have, must, copies = allowed
        key = unrestricted, have, must, row
        good_for, proofs = self.known.get(key, (-1, []))
        if good_for >= copies:
            self.cutoffs += good_for < inf
            return proofs
        is_exact = have == must  # otherwise a repeated goal may still consume more than it did before
        if is_exact and key in self.path:
            self.loop = min(self.loop, self.path[key])
            return []
        depth, outer_loop, cutoffs, self.loop = len(self.path), self.loop, self.cutoffs, inf
        if is_exact:
            self.path[key] = depth
        found: dict[tuple[Bag, bool], FocusedProof] = {}
        is_settled = False
        for proof in self.decisions(allowed, row):
            extra = self.table.excess(proof.demand, must)
            found.setdefault((extra, proof.slack), proof)
            if is_settled := (not extra and proof.slack) or is_exact:
                found = {(extra, proof.slack): proof}
                break
        spent.backtracks += not found
        self.path.pop(key, None)
        proofs = list(found.values())
        if is_settled or self.loop >= depth:
            self.known[key] = inf if is_settled or self.cutoffs == cutoffs else copies, proofs
            self.loop = inf
        self.loop = min(outer_loop, self.loop)
        return proofs

    def decisions(self, allowed: Allowance, row: _Row) -> Iterator[FocusedProof]:
        unrestricted, have, must, copies = allowed
        table = self.table
        for place, chosen in enumerate(row):
            if not table.is_passive(chosen):
                for proof in self.focus(allowed, chosen, (row[:place], row[place + 1 :])):
                    yield proof.then("order", chosen, place)
        for chosen in table.members(have):
            if not table.is_passive(chosen):
                unit = chosen.unit
                less = allowed.linear(minus(have, unit), minus(must, unit) if chosen.is_in(must) else must)
                for gap in _gaps(chosen, row):
                    for proof in self.focus(less, chosen, (row[:gap], row[gap:])):
                        yield FocusedProof("decide", chosen, plus(proof.demand, unit), proof.slack, (proof,), gap)
        for chosen in sorted(unrestricted, key=table.unit):
            if not table.is_passive(chosen) and self.may_serve(chosen, allowed):
                if not copies:
                    self.cutoffs += 1
                    continue
                for gap in _gaps(chosen, row):
                    for proof in self.focus(allowed._replace(copies=copies - 1), chosen, (row[:gap], row[gap:])):
                        yield proof.then("copy", chosen, gap)

    def may_serve(self, whole: Subformula, allowed: Allowance) -> bool:
        """A quick look at the atoms that focus on the formula would need."""
        if whole.kind == sub.SPLIT:
            return self.may_serve(whole.parts[1], allowed) and self.may_serve(whole.parts[0], allowed)
        if whole.kind == sub.PICK:
            return self.may_serve(whole.parts[0], allowed) or self.may_serve(whole.parts[1], allowed)
        if whole.kind == sub.NEGATE and self.table.symmetric:
            return self.may_serve(whole.parts[0], allowed)
        if whole.kind != sub.ATOM or self.table.is_passive(whole):
            return True
        other = self.table.opposite(whole)
        if other.is_in(allowed.have) or (self.table.ordered and whole.on_right):
            return True
        return self.table.stored_as(other, allowed.unrestricted) is not None

    def focus(self, allowed: Allowance, whole: Subformula, around: Around[Subformula]) -> list[FocusedProof]:
        kind, (left, right) = whole.kind, around
        if kind == sub.ATOM and not self.table.is_passive(whole):
            return self.axioms(allowed, whole, left + right)
        if kind == sub.SPLIT:
            return self.split(allowed, whole, around)
        if kind in (sub.PICK, sub.NEGATE):
            options = enumerate(whole.parts)
            return [proof.then("focus", whole, n) for n, part in options for proof in self.focus(allowed, part, around)]
        if kind == sub.ATOM or kind in sub.INVERTIBLE:
            return self.release(allowed, whole, around)
        if kind == sub.WITNESS:
            self.effort.check_time()
            return [
                proof.then("focus", whole, term=term)
                for term in self.witnesses(allowed, whole, left + right)
                for proof in self.focus(allowed, self.table.parts(whole, term)[0], around)
            ]
        if left or right or kind == sub.STUCK:
            return []
        if whole.zone == sub.LINEAR:
            return [proof.then("focus", whole) for proof in self.invert(allowed, whole.parts, ())]
        if allowed.must:
            return []
        if kind == sub.UNIT:
            return [FocusedProof("focus", whole, EMPTY, False)]
        proofs = self.invert(allowed.linear(EMPTY, EMPTY), whole.parts, ())
        return [FocusedProof("focus", whole, EMPTY, False, (proof,)) for proof in proofs[:1]]

    def release(self, allowed: Allowance, whole: Subformula, around: Around[Subformula]) -> list[FocusedProof]:
        left, right = around
        if self.table.ordered and not whole.on_right:
            proofs = self.invert(allowed, (), (*left, whole, *right))
        else:
            proofs = self.invert(allowed, (whole,), left)
        return [proof.then("release", whole) for proof in proofs]

    def axioms(self, allowed: Allowance, atom: Subformula, row: _Row) -> list[FocusedProof]:
        opposite, proofs = self.table.opposite(atom), []
        if row:
            return [FocusedProof("order", atom, EMPTY, False)] if row == (opposite,) and not allowed.must else []
        if opposite.is_in(allowed.have) and allowed.must in (EMPTY, opposite.unit):
            proofs.append(FocusedProof("decide", atom, opposite.unit, False))
        if not allowed.must and self.table.stored_as(opposite, allowed.unrestricted):
            proofs.append(FocusedProof("copy", atom, EMPTY, False))
        return proofs

    def split(self, allowed: Allowance, whole: Subformula, around: Around[Subformula]) -> list[FocusedProof]:
        """Prove one part with all that there is, and the other with what that leaves."""
        table, have, must = self.table, allowed.have, allowed.must
        is_sealed = whole.zone == sub.UNRESTRICTED  # its antecedent gets nothing linear
        # An antecedent that sees fewer zones stands under a modality, where focus ends.
        prove = (self.release if is_sealed or whole.zone == sub.LINEAR else self.focus), self.focus
        goal = table.goals(have) if self.single else EMPTY
        if whole.head_first or is_sealed:
            early, late, early_goal, late_goal = 1, 0, goal, EMPTY
        else:
            early, late, early_goal, late_goal = 0, 1, EMPTY, goal
        start = allowed if is_sealed else allowed.linear(minus(have, late_goal), early_goal)
        found: dict[tuple[Bag, bool], FocusedProof] = {}
        for way, arounds in enumerate(sub.divisions(whole, around)):
            for one in prove[early](start, whole.parts[early], arounds[early]):
                spent = table.union(one.demand, early_goal)
                owed = late_goal if one.slack else table.excess(must, spent)
                onward = allowed.linear(EMPTY, EMPTY) if is_sealed else allowed.linear(minus(have, spent), owed)
                for other in prove[late](onward, whole.parts[late], arounds[late]):
                    demand, slack = plus(one.demand, other.demand), one.slack or (other.slack and not is_sealed)
                    premises = (one, other) if early < late else (other, one)
                    found.setdefault((demand, slack), FocusedProof("focus", whole, demand, slack, premises, way))
                    if have == must:
                        return list(found.values())
        return list(found.values())

    def witnesses(self, allowed: Allowance, whole: Subformula, row: _Row) -> list[Term]:
        """The terms of the right type that stand in the sequent and, later on, instances of those under its binders."""
        self.guessed = True
        type_ = binder(whole.formula).variable
        present = whole, *row, *self.table.members(allowed.have), *sorted(allowed.unrestricted, key=self.table.unit)
        found = dict.fromkeys([term for other in present for term in self.arguments(other.formula)])
        terms = [term for term in found if not term.loose]
        if self.grows:
            forms = [form for form in found if form.type == type_ and form.loose and isinstance(form, App)]
            terms += [_filled(form, term) for form in forms if form.args for term in terms]
        terms = [term for term in dict.fromkeys(terms) if term.type == type_ and not term.loose]
        return terms or [self.fresh.default(type_)]


def _gaps(chosen: Subformula, row: _Row) -> range:
    """Where in the ordered zone a formula from elsewhere may stand."""
    return range(len(row) if chosen.on_right else 0, len(row) + 1)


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
