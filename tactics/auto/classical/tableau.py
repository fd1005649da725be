"""A ground tableau for `lk` and `s4`. It decides the propositional part of both.

Each closed branch reports the formulas that it used, and a step whose results went unused is dropped. That
keeps proofs free of detours, and skips the second branch of a needless split. Worlds are explored one at a
time, and a world that would repeat an earlier one points back to it. Instances of quantifiers come from
the connection search.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from logics.kernel.patterns import Connective
from logics.kernel.proof import Proof
from logics.kernel.terms import Term, apply, const, expand
from logics.kernel.types import WORLD
from logics.models.meaning import meaning
from logics.rulefile.operations import ROOT_WORLD

from ...effort import effort
from ..worlds import World
from .connections import Hints, Signed, find_instances

_AT, _IMPLIES = Connective("$at", "label"), Connective("$implies", "infix")
_RULES = {"implies": "imp"}


class Closed(NamedTuple):
    proof: Proof
    uses: frozenset[tuple[Any, bool, Term]]  # world, side and formula


def branches(signed: Signed) -> list[list[Signed]] | None:
    """What a propositional rule makes of a formula that is on the left (True) or on the right. None if none does."""
    side, formula = signed
    kind, parts = meaning(formula)
    if kind in ("true", "false"):
        return [[]] if side == (kind == "true") else []
    if kind in ("not", "same"):
        return [[(side == (kind == "same"), parts[0])]]
    if kind == "iff" and side:
        return [[(True, _IMPLIES(*parts)), (True, _IMPLIES(*parts[::-1]))]]
    if kind == "iff":
        return [[(True, parts[0]), (False, parts[1])], [(True, parts[1]), (False, parts[0])]]
    if kind not in ("and", "or", "implies"):
        return None
    results = [(side != (kind == "implies"), parts[0]), (side, parts[1])]
    return [results] if side == (kind == "and") else [results[:1], results[1:]]


@dataclass
class _Branch:
    world: Any  # None in lk
    held: dict[Signed, bool] = field(default_factory=dict)  # and whether it still stands whole in the goal
    splits: tuple[Signed, ...] = ()
    necessary: tuple[tuple[Any, Signed], ...] = ()  # □ on the left and ◇ on the right, with their worlds
    possible: tuple[Signed, ...] = ()
    universal: tuple[Signed, ...] = ()
    witnesses: dict[Signed, Term] = field(default_factory=dict)
    hints: tuple[Hints, ...] = ()
    earlier: tuple[tuple[_Branch, World], ...] = ()

    def copy(self) -> _Branch:
        return replace(self, held=dict(self.held), witnesses=dict(self.witnesses))


class Tableau:
    """`fresh` makes a new constant from a hint and a type. Without it, quantified formulas count as atoms."""

    def __init__(self, fresh: Callable[[str, Any], Term] | None, taken: Collection[str] = ()) -> None:
        self.fresh, self.effort = fresh, effort()
        self.rules: dict[Signed, list[list[Signed]] | None] = {}
        self.world_names = (name for number in count(1) if (name := f"w{number}") not in taken)
        self.defaults: dict[Any, Term] = {}
        self.later: dict[Term, list[Term]] = {}
        self.given: dict[Term, list[Signed]] = {}

    def run(self, formulas: Sequence[Signed]) -> Closed | World:
        return self.expand(_Branch(None), list(formulas))

    def run_at(self, edges: Sequence[tuple[Term, Term]], formulas: Sequence[tuple[Term, Signed]]) -> Closed | World:
        """For a goal whose formulas are spread over worlds. These form a tree, since each was new when it was made."""
        for source, target in edges:
            self.later.setdefault(source, []).append(target)
        for world, signed in formulas:
            self.given.setdefault(world, []).append(signed)
        return self.expand(_Branch(ROOT_WORLD), self.given.get(ROOT_WORLD, []))

    def branches(self, signed: Signed) -> list[list[Signed]] | None:
        if signed not in self.rules:
            self.rules[signed] = branches(signed)
        return self.rules[signed]

    def move(
        self, world: Any, signed: Signed, premises: list[Proof], term: Term | None = None, rule: str = ""
    ) -> Proof:
        side, formula = signed
        kind = meaning(formula)[0]
        on = (formula if world is None else _AT(world, formula),) * (2 if rule else 1)
        rule = rule or f"{_RULES.get(kind, kind)}_{'l' if side else 'r'}"
        return Proof(rule, on, tuple(premises), terms=(term,) if term else ())

    def expand(self, branch: _Branch, new: list[Signed]) -> Closed | World:
        """Add formulas and apply the rules that do not branch; then go on, and keep the steps that mattered."""
        self.effort.applications += 1
        self.effort.check_time()
        steps: list[tuple[Any, Signed, Term | None, list[Signed]]] = []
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
        result = result or self.saturated(branch)
        return self.below(result, branch.world, steps) if isinstance(result, Closed) else result

    def below(
        self, closed: Closed, world: Any, steps: Sequence[tuple[Any, Signed, Term | None, list[Signed]]]
    ) -> Closed:
        proof, uses = closed.proof, set(closed.uses)
        for origin, signed, term, made in reversed(steps):
            labelled = [(world, *part) for part in made]
            if not uses.isdisjoint(labelled):
                proof = self.move(origin, signed, [proof], term)
                uses.difference_update(labelled)
                uses.add((origin, *signed))
        return Closed(proof, frozenset(uses))

    def add(self, branch: _Branch, formulas: list[Signed], queue: list[Signed]) -> Closed | None:
        held, world, closed = branch.held, branch.world, None
        for signed in formulas:
            if signed not in held:
                held[signed] = True
                queue.append(signed)
                if held.get(opposite := (not signed[0], signed[1])):
                    closed = Closed(
                        self.move(world, signed, [], rule="init"), frozenset({(world, *signed), (world, *opposite)})
                    )
                elif self.branches(signed) == []:
                    closed = Closed(self.move(world, signed, []), frozenset({(world, *signed)}))
        return closed

    def simple_step(self, branch: _Branch, signed: Signed) -> tuple[list[Signed] | None, Term | None]:
        """The results of a rule with one premise, and its term. Other formulas are put aside for later."""
        side, formula = signed
        if rule := self.branches(signed):
            if rule[1:]:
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
            function: Any = parts[0]
            branch.held[signed] = False
            branch.witnesses[signed] = term = self.fresh(function.hint, function.variable)
            return [(side, apply(function, [term]))], term
        return None, None

    def value(self, signed: Signed, held: dict[Signed, bool], known: dict[Signed, int]) -> int:
        """1 if the branch makes the formula true, -1 if adding it would close the branch, else 0."""
        if signed not in known:
            if held.get((not signed[0], signed[1])):
                known[signed] = -1
            elif (rule := self.branches(signed)) is None:
                known[signed] = signed in held
            else:
                values = [min([self.value(part, held, known) for part in parts], default=1) for parts in rule]
                known[signed] = max(values, default=-1)
        return known[signed]

    def open_ends(self, signed: Signed, held: dict[Signed, bool], known: dict[Signed, int], depth: int = 0) -> int:
        """About how many branches stay open if the formula is split right through."""
        if self.value(signed, held, known) < 0:
            return 0
        rule = self.branches(signed)
        if not rule or depth > 40 or (depth and len(rule) == 1 and len(rule[0]) > 1) or meaning(signed[1])[0] == "iff":
            return sum(min([self.value(part, held, known) for part in parts], default=1) >= 0 for parts in rule or [[]])
        return sum([max([self.open_ends(part, held, known, depth + 1) for part in parts], default=1) for parts in rule])

    def saturated(self, branch: _Branch) -> Closed | World:
        held = branch.held
        known: dict[Signed, int] = {}
        branch.splits = tuple([signed for signed in branch.splits if self.value(signed, held, known) < 1])
        costs = [self.open_ends(signed, held, known) for signed in branch.splits]
        if branch.hints and min(costs, default=2) > 1 and (result := self.instantiated(branch, ready_only=True)):
            return result
        if costs:
            return self.split(branch, branch.splits[len(costs) - 1 - costs[::-1].index(min(costs))])
        if branch.universal:
            result = self.instantiated(branch, ready_only=False)
            if result:
                return result
            literals = [signed for signed in held if meaning(signed[1])[0] == "atom"]
            if hints := find_instances(literals, branch.universal):
                branch.hints += (hints,)
                result = self.instantiated(branch, ready_only=False)
                assert result
                return result
        return self.visit(branch)

    def split(self, branch: _Branch, signed: Signed) -> Closed | World:
        branch.splits = tuple([other for other in branch.splits if other != signed])
        branch.held[signed] = False
        proofs, uses = [], {(branch.world, *signed)}
        for parts in self.branches(signed) or ():
            new = {(branch.world, *part) for part in parts if part not in branch.held}
            result = self.expand(branch.copy(), parts)
            if isinstance(result, World) or result.uses.isdisjoint(new):
                return result
            proofs.append(result.proof)
            uses |= result.uses - new
        return Closed(self.move(branch.world, signed, proofs), frozenset(uses))

    def default(self, type_: Any) -> Term:
        assert self.fresh
        if type_ not in self.defaults:
            self.defaults[type_] = self.fresh("c", type_)
        return self.defaults[type_]

    def instantiated(self, branch: _Branch, ready_only: bool) -> Closed | World | None:
        """Add the instances that the hints call for. One is ready once its eigenvariables have been introduced."""
        for accept_any in (False, True)[: 2 - ready_only]:
            made: dict[Signed, tuple[Any, Signed, Term | None, list[Signed]]] = {}
            for hints in branch.hints:
                for signed, term, is_ready in hints.instances(branch.witnesses, self.default):
                    if signed in branch.held and (is_ready or accept_any):
                        instance = signed[0], apply(signed[1].args[0], [term])  # type: ignore[union-attr]
                        if instance not in branch.held:
                            made.setdefault(instance, (branch.world, signed, term, [instance]))
            if made:
                result = self.expand(branch, list(made))
                return self.below(result, branch.world, list(made.values())) if isinstance(result, Closed) else result
        return None

    def visit(self, branch: _Branch) -> Closed | World:
        """The world is complete. Each ◇ on the left and □ on the right needs a world that it sees."""
        world = World([formula for side, formula in branch.held if side and meaning(formula)[0] == "atom"], [])
        earlier = (*branch.earlier, (branch, world))
        necessary = {signed: origin for origin, signed in reversed(branch.necessary)}
        bodies = {(signed[0], meaning(signed[1])[1][0]): signed for signed in necessary}

        def enter(label: Term, formulas: list[Signed]) -> Closed | World:
            result = self.expand(_Branch(label, necessary=branch.necessary, earlier=earlier), [*formulas, *bodies])
            steps = [(necessary[box], box, label, [body]) for body, box in bodies.items() if body not in formulas]
            return self.below(result, label, steps) if isinstance(result, Closed) else result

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
                    uses = result.uses - {(label, *wanted)} | {(branch.world, *signed)}
                    return Closed(self.move(branch.world, signed, [result.proof], label), uses)
                world.successors.append(result)
        return world
