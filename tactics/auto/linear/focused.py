"""Focused search for the linear and ordered calculi. It decides their propositional, exponential-free part.

Linear resources are threaded lazily: a search is told what it may use and what it must, and returns every
different demand that a proof can make, with a flag if a ⊤ could absorb more. Ordered zones are divided
explicitly, which takes only a cut point. Results are remembered, but not those that rested on a loop check,
and those that rested on the bound only for that bound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import inf
from typing import Any, NamedTuple

from logics.kernel.terms import App, Bound, Lam, Term, app, apply
from logics.kernel.types import Type

from ...effort import effort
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


class Proof:
    """`step` is invert, store, focus, release or axiom, or says where the formula in focus came from: decide
    (the linear zone), copy or order. `detail` is a term, a place, or which choice was made.
    """

    __slots__ = ("demand", "detail", "literal", "premises", "slack", "step")

    def __init__(
        self,
        step: str,
        literal: Literal,
        demand: int,
        slack: bool,
        premises: tuple[Proof, ...] = (),
        detail: Any = None,
    ) -> None:
        self.step, self.literal, self.premises, self.detail = step, literal, premises, detail
        self.demand, self.slack = demand, slack

    def above(self, step: str, literal: Literal, detail: Any = None, more: int = 0) -> Proof:
        return Proof(step, literal, self.demand + more, self.slack, (self,), detail)


class Context(NamedTuple):
    unrestricted: frozenset[Literal]
    have: int
    must: int  # the part of `have` that has to be consumed
    copies: int  # how many more this branch may make

    def given(self, more: int) -> Context:
        """With more linear formulas, which have to be consumed."""
        return Context(self.unrestricted, self.have + more, self.must + more, self.copies) if more else self


class Search:
    """With `single`, a sequent has one goal, which stays with the consequent of an implication on the left."""

    def __init__(self, literals: Literals, single: bool, ordered: bool, fresh: Callable[[str, Type], Term]) -> None:
        self.literals, self.single, self.ordered, self.fresh = literals, single, ordered, fresh
        self.effort = effort()
        self.known: dict[object, tuple[float, list[Proof]]] = {}
        self.path: dict[object, int] = {}
        self.loop: float = inf
        self.cutoffs = 0
        self.guessed = False  # witnesses were taken from the goal, which may not have the right one
        self.grows = False
        self.subterms: dict[Literal, list[Term]] = {}
        self.defaults: dict[Type, Term] = {}

    def invert(self, context: Context, todo: Row, row: Row) -> list[Proof]:
        """Take apart what is invertible: first `todo`, goals before hypotheses, and then the ordered `row`."""
        stored = 0
        rest = sorted(todo, key=lambda literal: not literal.on_right) if todo[1:] else todo
        for place, literal in enumerate(rest):
            if literal.kind in INVERTIBLE:
                todo = tuple(rest[place + 1 :])
                return self.stored(stored, self.inversion(context.given(stored), literal, todo, row, None))
            stored += self.literals.unit(literal)
        for place, literal in enumerate(row):
            if literal.kind in INVERTIBLE:
                return self.stored(stored, self.inversion(context.given(stored), literal, (), row, place))
        return self.stored(stored, self.neutral(context.given(stored), row))

    def stored(self, stored: int, proofs: list[Proof]) -> list[Proof]:
        """The linear formulas that a step added are no demand on what lies below."""
        if not stored:
            return proofs
        meet = self.literals.meet
        return [Proof("store", p.literal, p.demand - meet(p.demand, stored), p.slack, (p,)) for p in proofs]

    def inversion(self, context: Context, literal: Literal, todo: Row, row: Row, place: int | None) -> list[Proof]:
        def go_on(context: Context, parts: Row, row: Row = row) -> list[Proof]:
            if place is None:
                return self.invert(context, parts + todo, row)
            return self.invert(context, (), row[:place] + parts + row[place + 1 :])

        if literal.kind == ABSORB:
            return [Proof("invert", literal, 0, True, (), (place, None))]
        if literal.kind == BRANCH:
            return list(self.both(context, literal, place, go_on))
        term, stored, worked = None, 0, []
        if literal.kind == FRESH:
            function = literal.formula.args[0]
            term = self.fresh(function.hint, function.variable)
            worked.append(self.literals.literal(apply(function, [term]), literal.on_right))
        for part, where in zip(literal.parts, literal.places, strict=False):
            if where == "!":
                context = context._replace(unrestricted=context.unrestricted | {part})
            elif where == "#" and self.ordered:
                stored += self.literals.unit(part)
            elif where in "<>":
                row = (part, *row) if where == "<" else (*row, part)
            else:
                worked.append(part)
        parts = tuple(worked[::-1] if literal.name == "twist" else worked)
        proofs = self.stored(stored, go_on(context.given(stored), parts, row))
        return [proof.above("invert", literal, (place, term)) for proof in proofs]

    def both(
        self, context: Context, literal: Literal, place: int | None, go_on: Callable[..., list[Proof]]
    ) -> Iterator[Proof]:
        meet = self.literals.meet
        for one in go_on(context, literal.parts[:1]):
            must = one.demand + context.must - meet(one.demand, context.must)
            for other in go_on(
                context._replace(have=context.have if one.slack else must, must=must), literal.parts[1:]
            ):
                demand = one.demand + other.demand - meet(one.demand, other.demand)
                yield Proof("invert", literal, demand, one.slack and other.slack, (one, other), (place, None))

    def neutral(self, context: Context, row: Row) -> list[Proof]:
        spent = self.effort
        spent.applications += 1
        if not spent.applications % 32:
            spent.check_time()
        unrestricted, have, must, copies = context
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
        found: dict[tuple[int, bool], Proof] = {}
        is_settled = False
        for proof in self.decisions(context, row):
            extra = proof.demand - self.literals.meet(proof.demand, must)
            found.setdefault((extra, proof.slack), proof)
            if is_settled := (not extra and proof.slack) or is_exact:
                found = {(extra, proof.slack): proof}
                break
        spent.backtracks += not found
        self.path.pop(key, None)
        proofs = list(found.values())
        if is_settled or self.loop >= depth:
            self.known[key] = inf if is_settled or self.cutoffs == cutoffs else copies, proofs
        self.loop = min(outer_loop, self.loop if self.loop < depth and not is_settled else inf)
        return proofs

    def decisions(self, context: Context, row: Row) -> Iterator[Proof]:
        unrestricted, have, must, copies = context
        literals = self.literals
        for place, literal in enumerate(row):
            if literal.kind != ATOM or literals.is_active(literal):
                for proof in self.focus(context, literal, (row[:place], row[place + 1 :])):
                    yield proof.above("order", literal, place)
        for literal in literals.members(have):
            if literal.kind != ATOM or literals.is_active(literal):
                unit = literal.unit
                less = Context(unrestricted, have - unit, must - unit if holds(must, literal) else must, copies)
                for gap in self.gaps(literal, row):
                    for proof in self.focus(less, literal, (row[:gap], row[gap:])):
                        yield proof.above("decide", literal, gap, unit)
        for literal in sorted(unrestricted, key=literals.unit):
            if (literal.kind != ATOM or literals.is_active(literal)) and self.may_serve(literal, context):
                if not copies:
                    self.cutoffs += 1
                    continue
                for gap in self.gaps(literal, row):
                    for proof in self.focus(context._replace(copies=copies - 1), literal, (row[:gap], row[gap:])):
                        yield proof.above("copy", literal, gap)

    @staticmethod
    def gaps(literal: Literal, row: Row) -> range:
        return range(len(row) if literal.on_right else 0, len(row) + 1)

    def may_serve(self, literal: Literal, context: Context) -> bool:
        """A quick look at the atoms that focus on the formula would need."""
        if literal.kind == ATOM and self.literals.is_active(literal):
            opposite = self.literals.literal(literal.formula, not literal.on_right)
            return (
                holds(context.have, opposite) or opposite in context.unrestricted or (self.ordered and literal.on_right)
            )
        if literal.kind == SPLIT:
            return self.may_serve(literal.parts[1], context) and self.may_serve(literal.parts[0], context)
        return (
            literal.kind != PICK
            or self.may_serve(literal.parts[0], context)
            or self.may_serve(literal.parts[1], context)
        )

    def focus(self, context: Context, literal: Literal, around: Around[Literal]) -> list[Proof]:
        kind, (left, right) = literal.kind, around
        if literal.name == "dual":
            return [proof.above("focus", literal) for proof in self.focus(context, literal.parts[0], around)]
        if kind in INVERTIBLE or (kind == ATOM and not self.literals.is_active(literal)):
            return self.release(context, literal, around)
        if kind == ATOM:
            return self.axioms(context, literal, left + right)
        if kind == SPLIT:
            return self.split(context, literal, around)
        if kind == PICK:
            options = enumerate(literal.parts)
            return [p.above("focus", literal, n) for n, part in options for p in self.focus(context, part, around)]
        if kind == WITNESS:
            self.effort.check_time()
            function = literal.formula.args[0]
            return [
                proof.above("focus", literal, term)
                for term in self.witnesses(context, literal, left + right)
                for proof in self.focus(
                    context, self.literals.literal(apply(function, [term]), literal.on_right), around
                )
            ]
        if left or right or kind not in (UNIT, SEAL) or (context.must and literal.name != "mobile"):
            return []
        if kind == UNIT:
            return [Proof("focus", literal, 0, False)]
        if literal.name == "mobile":
            return [proof.above("focus", literal) for proof in self.invert(context, literal.parts, ())]
        proofs = self.invert(context._replace(have=0), literal.parts, ())
        return [Proof("focus", literal, 0, False, (proof,)) for proof in proofs[:1]]

    def release(self, context: Context, literal: Literal, around: Around[Literal]) -> list[Proof]:
        left, right = around
        if self.ordered and not literal.on_right:
            proofs = self.invert(context, (), (*left, literal, *right))
        else:
            proofs = self.invert(context, (literal,), left)
        return [proof.above("release", literal) for proof in proofs]

    def axioms(self, context: Context, atom: Literal, row: Row) -> list[Proof]:
        opposite, proofs = self.literals.literal(atom.formula, not atom.on_right), []
        if row:
            return [Proof("axiom", atom, 0, False, (), "order")] if row == (opposite,) and not context.must else []
        if holds(context.have, opposite) and context.must in (0, opposite.unit):
            proofs.append(Proof("axiom", atom, opposite.unit, False, (), "decide"))
        if opposite in context.unrestricted and not context.must:
            proofs.append(Proof("axiom", atom, 0, False, (), "copy"))
        return proofs

    def split(self, context: Context, literal: Literal, around: Around[Literal]) -> list[Proof]:
        unrestricted, have, must, copies = context
        meet = self.literals.meet
        found: dict[tuple[int, bool], Proof] = {}
        is_sealed = literal.name == "imp"
        first = 1 if literal.head_first or is_sealed else 0
        goal = have & self.literals.goals if self.single else 0
        # An antecedent that sees fewer zones stands under a modality, where focus ends.
        is_modal = is_sealed or (self.ordered and literal.name == "lolli")
        work = (self.release if is_modal else self.focus), self.focus
        for way, arounds in enumerate(divisions(literal, around)):
            start = context if is_sealed else Context(unrestricted, have - goal * (not first), goal * first, copies)
            for one in work[first](start, literal.parts[first], arounds[first]):
                spent = one.demand | goal * first
                owed = goal * (not first) if one.slack else must - meet(must, spent)
                onward = (
                    Context(unrestricted, 0, 0, copies)
                    if is_sealed
                    else Context(unrestricted, have - spent, owed, copies)
                )
                for other in work[1 - first](onward, literal.parts[1 - first], arounds[1 - first]):
                    demand, slack = one.demand + other.demand, one.slack or (other.slack and not is_sealed)
                    premises = (other, one) if first else (one, other)
                    found.setdefault((demand, slack), Proof("focus", literal, demand, slack, premises, way))
                    if have == must:
                        return list(found.values())
        return list(found.values())

    def witnesses(self, context: Context, literal: Literal, row: Row) -> list[Term]:
        """The terms of the right type that stand in the sequent and, later on, instances of those under its binders."""
        self.guessed = True
        type_ = literal.formula.args[0].variable
        present = (
            literal,
            *row,
            *self.literals.members(context.have),
            *sorted(context.unrestricted, key=self.literals.unit),
        )
        for other in present:
            if other not in self.subterms:
                self.subterms[other] = _arguments(other.formula)
        found = dict.fromkeys([term for other in present for term in self.subterms[other]])
        terms = [term for term in found if not term.loose]
        if self.grows:
            forms = [
                term for term in found if term.type == type_ and term.loose and isinstance(term, App) and term.args
            ]
            terms += [_filled(form, term) for form in forms for term in terms]
        terms = [term for term in dict.fromkeys(terms) if term.type == type_ and not term.loose]
        if not terms and type_ not in self.defaults:
            self.defaults[type_] = self.fresh("c", type_)
        return terms or [self.defaults[type_]]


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
