"""A plan is a proof without its sequents: which rule on which hypothesis. Engines and translations make plans.

Replaying one works the splits out from where each hypothesis is used, and gives a hypothesis that is used
nowhere to a branch that has a ⊤. Nothing is searched.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cache
from typing import Any

from logics.calculus import Calculus
from logics.kernel.terms import Term

from ..effort import effort
from ..rules.apply import applications
from ..rules.arguments import Request
from ..rules.matching import matches
from ..shape import Shape, shapes, variables
from ..state.goals import Entry, Goal, Graft, State, Step, View, view_of

_ABSORBING = ("top_r", "zero_l")
_ADDITIVE = ("with_r", "plus_l")


class Move:
    """A hypothesis of the first goal is named by its entry's identity, and any other by `makes`.

    `principal` may be None where there is no choice. `makes` names the parts of the principal formula.
    `absorbs` is what a ⊤ takes from an ordered zone, and `left` are the names, or the moves whose
    hypotheses, lie to the left of the place where the rule puts a formula.
    """

    __slots__ = ("absorbs", "formula", "left", "makes", "premises", "principal", "rule", "term")

    def __init__(
        self,
        rule: str,
        principal: Hashable = None,
        premises: Sequence[Move] = (),
        makes: Sequence[Hashable] = (),
        term: Term | None = None,
    ) -> None:
        self.rule, self.principal, self.premises, self.makes, self.term = rule, principal, list(premises), makes, term
        self.absorbs: Collection[Hashable] = ()
        self.left: Sequence[Any] = ()
        self.formula: Term | None = None  # the principal formula; it picks one where there is no name

    def become(self, other: Move) -> None:
        for field in self.__slots__:
            setattr(self, field, getattr(other, field))


def preorder(plan: Move) -> Iterator[Move]:
    """Each move once. A move's premises are read after it is yielded, so it may be rewritten on the way."""
    pending, seen = [plan], {plan}
    while pending:
        yield (move := pending.pop())
        for premise in reversed(move.premises):
            if premise not in seen:
                seen.add(premise)
                pending.append(premise)


class Misfit(Exception):
    """The plan is not a proof of this goal, or another branch needs what it uses."""


def replay(plan: Move, state: State, owed: Collection[int] | None = None) -> State:
    """Close the first goal. With outputs, `owed` are the inputs that it must consume; by default all."""
    return _Replay(plan, state.calculus).run(state, owed)


class _Replay:
    def __init__(self, plan: Move, calculus: Calculus) -> None:
        self.plan, self.calculus = plan, calculus
        self.rules: dict[str, tuple[Shape, ...]] = {}
        self.entries: dict[Hashable, Entry] = {}
        self.names: dict[int, Hashable] = {}  # by identity
        self.spots: dict[Hashable, list[int]] = {}  # where each name is used, counting moves in preorder
        self.range: dict[Move, tuple[int, int]] = {}
        self.slack: set[Move] = set()
        self.shared: set[Move] = set()
        self.proved: dict[Hashable, Goal] = {}
        self.index(list(preorder(plan)))

    def shapes(self, name: str) -> tuple[Shape, ...]:
        if name not in self.rules:
            rule = self.calculus.rule(name)
            if rule is None:
                raise Misfit(f"{self.calculus.name} has no rule {name}")
            self.rules[name] = shapes(rule)
        return self.rules[name]

    def index(self, moves: list[Move]) -> None:
        for number, move in enumerate(moves):
            for name in (move.principal, *move.absorbs):
                self.spots.setdefault(name, []).append(number)
        seen: set[Move] = set()
        for number in range(len(moves) - 1, -1, -1):
            move = moves[number]
            premises = move.premises
            self.range[move] = number, self.range.get(premises[-1], (0, 0))[1] if premises else number + 1
            self.shared.update(seen.intersection(premises))
            seen.update(premises)
            if move.rule in _ABSORBING or (self.slack and self.has_slack(move)):
                self.slack.add(move)

    def has_slack(self, move: Move) -> bool:
        if move.rule in _ADDITIVE:
            return self.slack.issuperset(move.premises)
        return self.slack_premise(move) is not None

    def slack_premise(self, move: Move) -> int | None:
        """The first premise that gets a share of the linear context and can absorb it."""
        for index, premise in enumerate(move.premises):
            if premise in self.slack and index in _sharing(self.shapes(move.rule)[0]):
                return index
        return None

    def uses(self, move: Move, identity: int) -> bool:
        spots = self.spots.get(self.names.get(identity, identity))
        if spots is None:
            return False
        start, end = self.range[move]
        place = bisect_left(spots, start)
        return place < len(spots) and spots[place] < end

    def share(self, move: Move, index: int, identities: Collection[int]) -> list[int]:
        """Those of a multiplicative rule's resources that go to one of its premises."""
        premise, uses = move.premises[index], self.uses
        if self.slack_premise(move) != index:
            return [identity for identity in identities if uses(premise, identity)]
        return [identity for identity in identities if uses(premise, identity) or not uses(move, identity)]

    def run(self, state: State, owed: Collection[int] | None) -> State:
        spent = effort()
        view = view_of(state)
        assert view
        self.entries.update((entry.identity, entry) for entry in view.entries())
        # Only a ⊤ that must be told what it consumes needs to know what each branch owes.
        counts = any(shape.leftovers for name in _ABSORBING if self.calculus.rule(name) for shape in self.shapes(name))
        debts = None if not (counts and self.slack) else list(self.entries if owed is None else owed)
        pending: list[tuple[Move, Any]] = [(self.plan, debts)]
        while pending:
            move, debts = pending.pop()
            view = view_of(state)
            assert view
            if move in self.shared:
                key = move, tuple(frozenset(Counter([e.formula for e in zone]).items()) for zone in view.zones)
                if self.proved.setdefault(key, view.goal) is not view.goal:
                    state = state.grafted(Graft(self.proved[key]))
                    continue
            state = self.step(move, view, debts)
            if not state.size % 64:
                spent.check_time()
            step = state.step(view.goal)
            for made in step.shape.made:
                if made.part < len(move.makes):
                    name, entry = move.makes[made.part], step.binding[made.key]
                    self.entries[name], self.names[entry.identity] = entry, name
            for index in range(len(move.premises) - 1, -1, -1):
                pending.append(
                    (move.premises[index], debts if debts is None else self.passed(move, index, view, step, debts))
                )
        return state

    def passed(self, move: Move, index: int, view: View, step: Step, debts: list[int]) -> list[int]:
        if move.rule in _ADDITIVE:  # what one branch uses, the other must consume too
            debts = list({*debts, *[entry.identity for entry in view.entries() if self.uses(move, entry.identity)]})
        elif index not in _sharing(step.shape):
            debts = []
        elif len(move.premises) > 1:
            debts = self.share(move, index, debts)
        gone = {entry.identity for entry in step.principals}
        new = [step.binding[key].identity for zone in step.shape.premises[index].zones for key in zone.keys]
        return [identity for identity in debts if identity not in gone] + new

    def step(self, move: Move, view: View, debts: list[int] | None) -> State:
        cases = self.shapes(move.rule)
        request = Request(witness=move.term)
        if move.principal is not None:
            request.among = self.find(self.entries[move.principal], view)
        elif move.formula is not None:
            request.among = [entry for entry in view.entries() if view.formula(entry) == move.formula]
        for found in matches(cases, view, request):
            shape = found.shape
            if shape.splits:
                self.divide(move, shape, view, request, debts)
            for state in applications(found, view, request):
                return state
        raise Misfit(f"{move.rule} does not apply")

    @staticmethod
    def find(entry: Entry, view: View) -> Collection[Entry]:
        if any([entry in zone for zone in view.zones]):
            return (entry,)
        # A lazy split has copied it, or a set held its formula already.
        entries = view.entries()
        return [other for other in entries if other.identity == entry.identity] or [
            other for other in entries if other.formula == entry.formula
        ]

    def divide(self, move: Move, shape: Shape, view: View, request: Request, debts: list[int] | None) -> None:
        zones = zip(shape.judgement.zones, view.zones, strict=False)
        resources = {e.identity: e for zone, entries in zones if zone.kind in ("multiset", "list") for e in entries}
        if shape.leftovers:
            request.first = {resources[identity] for identity in debts or () if identity in resources}
        elif shape.divides:
            request.first = {resources[identity] for identity in self.share(move, 0, resources)}
        else:
            ordered = next(zone for zone, layout in zip(view.zones, shape.zones, strict=True) if layout.ordered)
            plans = [item for item in move.left if isinstance(item, Move)]
            is_left = [
                self.names.get(e.identity, e.identity) in move.left
                or any(self.uses(plan, e.identity) for plan in plans)
                for e in (ordered if move.left else ())
            ]
            request.gap = max((place for place, left in enumerate(is_left, 1) if left), default=0)


@cache
def _sharing(shape: Shape) -> frozenset[int]:
    """The premises that get any of the linear context. One such as `!Γ` cannot take just any formula."""
    guarded = {place.name for zone in shape.zones for run in zone.runs for place in run if place.guard}
    return frozenset(
        index
        for index, premise in enumerate(shape.case.premises)
        for zone, part in zip(premise.judgement.zones, premise.zones, strict=True)
        if zone.kind in ("multiset", "list")
        and any(shape.case.sorts[name] in ("context", "atoms") and name not in guarded for name in variables(part))
    )


def plan_of(state: State) -> Move:
    """The plan of a finished goal tree that has no grafts."""
    root = Move("")
    pending = [(root, state.step(state.root).premises[0])]
    while pending:
        move, goal = pending.pop()
        step = state.step(goal)
        shape = step.shape
        move.rule, move.premises = shape.name, [Move("") for _ in step.premises]
        chosen = [n for n in shape.active if shape.judgement.zones[shape.principals[n].zone].kind != "formula"]
        if chosen:
            move.principal, move.formula = step.principals[chosen[0]].identity, step.principals[chosen[0]].formula
        parts = {made.part: step.binding[made.key].identity for made in shape.made}
        move.makes = [parts.get(part) for part in range(2)]
        move.term = step.binding.get(shape.case.parameter or "")
        if shape.name in _ABSORBING:
            returned = {item for output in step.outputs or () for item in output}
            zones = zip(goal.judgement.zones, state.inputs(goal) or (), strict=False)
            move.absorbs = [e.identity for zone, es in zones if zone.kind == "list" for e in es if e not in returned]
        pending += zip(move.premises, step.premises, strict=True)
    return root
