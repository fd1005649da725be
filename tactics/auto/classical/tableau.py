"""A ground analytic tableau with backjumping, for `lk`. It decides the propositional part, and ground equations by
congruence closure. Instances of quantifiers come from the connection search. `modal/tableaux.py` adds worlds to it.

Invariant: a closed branch reports just the formulas that its proof uses. So a step whose results went unused is
dropped, which keeps proofs free of detours and skips the second branch of a needless split.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from logics.kernel.proof import Proof
from logics.kernel.terms import Term
from logics.models.congruence import Congruence, equated_types
from logics.models.meaning import meaning

from ...effort import effort
from ..equality import rewriting
from ..goals import INIT, FreshNames, Signed, instance, rule_for
from ..worlds import World
from .connections import Hints, branches, find_instances

_Step = tuple[Signed, Term | None, list[Signed]]  # a rule with one premise: on what, its term, and its results
_FALSE, _OPEN, _TRUE = -1, 0, 1  # a formula would close the branch; is undecided; is made true by the branch


class Closed(NamedTuple):
    proof: Proof
    uses: frozenset[Signed]


@dataclass
class OpenBranch:
    held: dict[Signed, bool] = field(default_factory=dict)  # and whether it still stands whole in the goal
    splits: tuple[Signed, ...] = ()
    necessary: tuple[Signed, ...] = ()  # □ on the left and ◇ on the right
    possible: tuple[Signed, ...] = ()
    universal: tuple[Signed, ...] = ()
    witnesses: dict[Signed, Term] = field(default_factory=dict)
    hints: tuple[Hints, ...] = ()

    def copy(self) -> OpenBranch:
        return replace(self, held=dict(self.held), witnesses=dict(self.witnesses))

    def atoms(self, on_left: bool) -> list[Term]:
        return [formula for side, formula in self.held if side == on_left and meaning(formula)[0] == "atom"]

    def as_world(self) -> World:
        return World(self.atoms(True), [])


def _move(signed: Signed, premises: list[Proof], term: Term | None = None) -> Proof:
    on_left, formula = signed
    rule = rule_for(formula, "l" if on_left else "r")
    return Proof(rule, (formula,), tuple(premises), terms=(term,) if term else ())


def below(result: Closed | World, steps: Sequence[_Step]) -> Closed | World:
    """With those of the steps that mattered."""
    if isinstance(result, World):
        return result
    proof, uses = result.proof, set(result.uses)
    for signed, term, made in reversed(steps):
        if not uses.isdisjoint(made):
            proof = _move(signed, [proof], term)
            uses.difference_update(made)
            uses.add(signed)
    return Closed(proof, frozenset(uses))


class Tableau:
    """`fresh` makes a new constant from a hint and a type. Without it, quantified formulas count as atoms."""

    def __init__(self, fresh: FreshNames | None) -> None:
        self.fresh, self.effort = fresh, effort()
        self.branches = cache(branches)
        self.has_equations = False

    def run(self, left: Sequence[Term], right: Sequence[Term]) -> Closed | World:
        formulas = [(True, formula) for formula in left] + [(False, formula) for formula in right]
        self.has_equations = bool(equated_types([*left, *right]))
        return self.expand(OpenBranch(), formulas)

    def expand(self, branch: OpenBranch, new: list[Signed]) -> Closed | World:
        """Add formulas and apply the rules that do not branch; then go on, and keep the steps that mattered."""
        self.effort.applications += 1
        self.effort.check_time()
        steps: list[_Step] = []
        queue: list[Signed] = []
        result: Closed | World | None = self.add(branch, new, queue)
        for signed in queue:
            if result:
                break
            parts, term = self.simple_step(branch, signed)
            if parts is not None:
                before = len(queue)
                result = self.add(branch, parts, queue)
                steps.append((signed, term, queue[before:]))
        return below(result or self.saturated(branch), steps)

    def add(self, branch: OpenBranch, formulas: list[Signed], queue: list[Signed]) -> Closed | None:
        held, closed = branch.held, None
        for signed in formulas:
            if signed not in held:
                held[signed] = True
                queue.append(signed)
                if held.get(opposite := (not signed[0], signed[1])):
                    closed = Closed(Proof(INIT, (signed[1], signed[1])), frozenset({signed, opposite}))
                elif self.branches(signed) == []:
                    closed = Closed(_move(signed, []), frozenset({signed}))
        return closed

    def simple_step(self, branch: OpenBranch, signed: Signed) -> tuple[list[Signed] | None, Term | None]:
        """The results of a rule with one premise, and its term. Other formulas are put aside for later."""
        side, formula = signed
        if rule := self.branches(signed):
            if len(rule) > 1:
                branch.splits += (signed,)
                return None, None
            branch.held[signed] = False
            return rule[0], None
        kind, parts = meaning(formula)
        if kind in ("box", "diamond") and side == (kind == "box"):
            branch.necessary += (signed,)
            return [(side, parts[0])], None
        if kind in ("box", "diamond"):
            branch.possible += (signed,)
        elif kind in ("forall", "exists") and self.fresh and side == (kind == "forall"):
            branch.universal += (signed,)
        elif kind in ("forall", "exists") and self.fresh:
            branch.held[signed] = False
            branch.witnesses[signed] = term = self.fresh.eigenvariable(formula)
            return [(side, instance(formula, term))], term
        return None, None

    def value(self, signed: Signed, held: dict[Signed, bool], known: dict[Signed, int]) -> int:
        if signed not in known:
            if held.get((not signed[0], signed[1])):
                known[signed] = _FALSE
            elif (rule := self.branches(signed)) is None:
                known[signed] = _TRUE if signed in held else _OPEN
            else:
                known[signed] = max(self.values(rule, held, known), default=_FALSE)
        return known[signed]

    def values(self, rule: list[list[Signed]], held: dict[Signed, bool], known: dict[Signed, int]) -> list[int]:
        return [min([self.value(part, held, known) for part in parts], default=_TRUE) for parts in rule]

    def open_ends(self, signed: Signed, held: dict[Signed, bool], known: dict[Signed, int], depth: int = 0) -> int:
        """About how many branches stay open if the formula is split right through."""
        if self.value(signed, held, known) == _FALSE:
            return 0
        rule = self.branches(signed) or [[]]
        is_inner_conjunction = depth > 0 and len(rule) == 1 and len(rule[0]) > 1
        if depth > 40 or is_inner_conjunction or meaning(signed[1])[0] == "iff":
            return len(rule) - self.values(rule, held, known).count(_FALSE)
        return sum([max([self.open_ends(part, held, known, depth + 1) for part in parts], default=1) for parts in rule])

    def saturated(self, branch: OpenBranch) -> Closed | World:
        if self.has_equations and (closed := self.by_equations(branch)):
            return closed
        held = branch.held
        known: dict[Signed, int] = {}
        branch.splits = tuple([signed for signed in branch.splits if self.value(signed, held, known) != _TRUE])
        costs = {signed: self.open_ends(signed, held, known) for signed in reversed(branch.splits)}
        if branch.hints and all(cost > 1 for cost in costs.values()) and (result := self.instantiated(branch)):
            return result
        if costs:
            return self.split(branch, min(costs, key=costs.__getitem__))  # of the cheapest, the latest
        if branch.universal:
            if result := self.instantiated(branch, ready_only=False):
                return result
            literals = [signed for signed in held if meaning(signed[1])[0] == "atom"]
            if hints := find_instances(literals, branch.universal):
                branch.hints += (hints,)
                result = self.instantiated(branch) or self.instantiated(branch, ready_only=False)
                assert result
                return result
        return self.visit(branch)

    def by_equations(self, branch: OpenBranch) -> Closed | None:
        closure = Congruence(branch.atoms(True))
        for atom in branch.atoms(False):
            if found := rewriting(closure, atom):
                uses = [(False, atom), *[(True, hypothesis) for hypothesis in found.uses]]
                return Closed(found.proof, frozenset(uses))
        return None

    def split(self, branch: OpenBranch, signed: Signed) -> Closed | World:
        branch.splits = tuple([other for other in branch.splits if other != signed])
        branch.held[signed] = False
        proofs, uses = [], {signed}
        for parts in self.branches(signed) or ():
            new = {part for part in parts if part not in branch.held}
            result = self.expand(branch.copy(), parts)
            if isinstance(result, World) or result.uses.isdisjoint(new):
                return result
            proofs.append(result.proof)
            uses |= result.uses - new
        return Closed(_move(signed, proofs), frozenset(uses))

    def instantiated(self, branch: OpenBranch, ready_only: bool = True) -> Closed | World | None:
        """Add the instances that the hints call for. One is ready once its eigenvariables have been introduced."""
        assert self.fresh
        made: dict[Signed, _Step] = {}
        for hints in branch.hints:
            for signed, term, is_ready in hints.instances(branch.witnesses, self.fresh.default):
                if signed in branch.held and (is_ready or not ready_only):
                    result = signed[0], instance(signed[1], term)
                    if result not in branch.held:
                        made.setdefault(result, (signed, term, [result]))
        return below(self.expand(branch, list(made)), list(made.values())) if made else None

    def visit(self, branch: OpenBranch) -> Closed | World:
        """No rule applies in this world. A modal tableau goes on to other worlds."""
        return branch.as_world()
