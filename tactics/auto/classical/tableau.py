"""A ground analytic tableau with backjumping, for `lk` and `s4`. It decides the propositional part of both,
and ground equations by congruence closure.

Worlds are explored one at a time, and a world that would repeat an earlier one points back to it. Instances of
quantifiers come from the connection search.

Invariant: a closed branch reports just the formulas that its proof uses. So a step whose results went unused is
dropped, which keeps proofs free of detours and skips the second branch of a needless split.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from typing import NamedTuple

from logics.kernel.patterns import Connective
from logics.kernel.proof import Proof
from logics.kernel.terms import Term, const, expand
from logics.kernel.types import WORLD
from logics.models.congruence import Congruence, equated_types
from logics.models.meaning import meaning
from logics.rulefile.operations import ROOT_WORLD

from ...effort import effort
from ..equality import rewriting
from ..goals import INIT, FreshNames, Signed, instance, rule_for
from ..worlds import World
from .connections import Hints, branches, find_instances

AT = Connective("$at", "label")
_Label = Term | None  # a world of s4, or None in lk
_Step = tuple[_Label, Signed, Term | None, list[Signed]]  # a rule with one premise: where, on what, its term, results
_FALSE, _OPEN, _TRUE = -1, 0, 1  # a formula would close the branch; is undecided; is made true by the branch


class Closed(NamedTuple):
    proof: Proof
    uses: frozenset[tuple[_Label, Signed]]


@dataclass
class OpenBranch:
    world: _Label
    held: dict[Signed, bool] = field(default_factory=dict)  # and whether it still stands whole in the goal
    splits: tuple[Signed, ...] = ()
    necessary: tuple[tuple[_Label, Signed], ...] = ()  # □ on the left and ◇ on the right, with their worlds
    possible: tuple[Signed, ...] = ()
    universal: tuple[Signed, ...] = ()
    witnesses: dict[Signed, Term] = field(default_factory=dict)
    hints: tuple[Hints, ...] = ()
    earlier: tuple[tuple[OpenBranch, World], ...] = ()

    def copy(self) -> OpenBranch:
        return replace(self, held=dict(self.held), witnesses=dict(self.witnesses))

    def atoms(self, on_left: bool) -> list[Term]:
        return [formula for side, formula in self.held if side == on_left and meaning(formula)[0] == "atom"]

    def as_world(self) -> World:
        return World(self.atoms(True), [])


def _labelled(world: _Label, formula: Term) -> Term:
    return formula if world is None else AT(world, formula)


def _move(world: _Label, signed: Signed, premises: list[Proof], term: Term | None = None) -> Proof:
    on_left, formula = signed
    rule = rule_for(formula, "l" if on_left else "r")
    return Proof(rule, (_labelled(world, formula),), tuple(premises), terms=(term,) if term else ())


def below(result: Closed | World, world: _Label, steps: Sequence[_Step]) -> Closed | World:
    """With those of the steps that mattered. Their results are at `world`."""
    if isinstance(result, World):
        return result
    proof, uses = result.proof, set(result.uses)
    for origin, signed, term, made in reversed(steps):
        labelled = [(world, part) for part in made]
        if not uses.isdisjoint(labelled):
            proof = _move(origin, signed, [proof], term)
            uses.difference_update(labelled)
            uses.add((origin, signed))
    return Closed(proof, frozenset(uses))


class Tableau:
    """`fresh` makes a new constant from a hint and a type. Without it, quantified formulas count as atoms."""

    def __init__(self, fresh: FreshNames | None, taken: Collection[str] = ()) -> None:
        self.fresh, self.effort = fresh, effort()
        self.branches = cache(branches)
        self.world_names = (name for number in count(1) if (name := f"w{number}") not in taken)
        self.has_equations = False
        self.later: dict[_Label, list[Term]] = {}
        self.given: dict[Term, list[Signed]] = {}

    def run(self, left: Sequence[Term], right: Sequence[Term]) -> Closed | World:
        formulas = [(True, formula) for formula in left] + [(False, formula) for formula in right]
        self.has_equations = bool(equated_types([*left, *right]))
        return self.expand(OpenBranch(None), formulas)

    def run_at(self, edges: Sequence[tuple[Term, Term]], formulas: Sequence[tuple[Term, Signed]]) -> Closed | World:
        """For a goal whose formulas are spread over worlds. These form a tree, since each was new when it was made."""
        for source, target in edges:
            self.later.setdefault(source, []).append(target)
        for world, signed in formulas:
            self.given.setdefault(world, []).append(signed)
        return self.expand(OpenBranch(ROOT_WORLD), self.given.get(ROOT_WORLD, []))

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
                steps.append((branch.world, signed, term, queue[before:]))
        return below(result or self.saturated(branch), branch.world, steps)

    def add(self, branch: OpenBranch, formulas: list[Signed], queue: list[Signed]) -> Closed | None:
        held, world, closed = branch.held, branch.world, None
        for signed in formulas:
            if signed not in held:
                held[signed] = True
                queue.append(signed)
                if held.get(opposite := (not signed[0], signed[1])):
                    formula = _labelled(world, signed[1])
                    closed = Closed(Proof(INIT, (formula, formula)), frozenset({(world, signed), (world, opposite)}))
                elif self.branches(signed) == []:
                    closed = Closed(_move(world, signed, []), frozenset({(world, signed)}))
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
            branch.necessary += ((branch.world, signed),)
            return [(side, parts[0])], branch.world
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
                return Closed(found.proof, frozenset((None, signed) for signed in uses))
        return None

    def split(self, branch: OpenBranch, signed: Signed) -> Closed | World:
        branch.splits = tuple([other for other in branch.splits if other != signed])
        branch.held[signed] = False
        proofs, uses = [], {(branch.world, signed)}
        for parts in self.branches(signed) or ():
            new = {(branch.world, part) for part in parts if part not in branch.held}
            result = self.expand(branch.copy(), parts)
            if isinstance(result, World) or result.uses.isdisjoint(new):
                return result
            proofs.append(result.proof)
            uses |= result.uses - new
        return Closed(_move(branch.world, signed, proofs), frozenset(uses))

    def instantiated(self, branch: OpenBranch, ready_only: bool = True) -> Closed | World | None:
        """Add the instances that the hints call for. One is ready once its eigenvariables have been introduced."""
        assert self.fresh
        made: dict[Signed, _Step] = {}
        for hints in branch.hints:
            for signed, term, is_ready in hints.instances(branch.witnesses, self.fresh.default):
                if signed in branch.held and (is_ready or not ready_only):
                    result = signed[0], instance(signed[1], term)
                    if result not in branch.held:
                        made.setdefault(result, (branch.world, signed, term, [result]))
        return below(self.expand(branch, list(made)), branch.world, list(made.values())) if made else None

    def visit(self, branch: OpenBranch) -> Closed | World:
        """The world is complete. Each ◇ on the left and □ on the right needs a world that it sees."""
        world = branch.as_world()
        earlier = (*branch.earlier, (branch, world))
        necessary = {signed: origin for origin, signed in reversed(branch.necessary)}
        bodies = {(signed[0], meaning(signed[1])[1][0]): signed for signed in necessary}

        def enter(label: Term, formulas: list[Signed]) -> Closed | World:
            result = self.expand(OpenBranch(label, necessary=branch.necessary, earlier=earlier), [*formulas, *bodies])
            steps = [(necessary[box], box, label, [body]) for body, box in bodies.items() if body not in formulas]
            return below(result, label, steps)

        for label in self.later.get(branch.world, ()):
            if isinstance(result := enter(label, self.given.get(label, [])), Closed):
                return result
        for signed in branch.possible:
            wanted = signed[0], meaning(signed[1])[1][0]
            for other, seen in reversed(earlier):
                if wanted in other.held and necessary.keys() <= {box for _, box in other.necessary}:
                    world.successors.append(seen)
                    break
            else:
                label = expand(const(next(self.world_names), WORLD))
                if isinstance(result := enter(label, [wanted]), Closed):
                    uses = result.uses - {(label, wanted)} | {(branch.world, signed)}
                    return Closed(_move(branch.world, signed, [result.proof], label), uses)
                world.successors.append(result)
        return world
