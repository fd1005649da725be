"""Proof states. A state is a value: a step makes a new one and costs only what it touches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from immutables import Map

from logics.calculus import Calculus
from logics.kernel.patterns import Binding, Contents, Occurrence
from logics.kernel.proof import Proof
from logics.kernel.schema import Judgement, Sequent
from logics.kernel.terms import Head, Term
from logics.statements import Clause

from ..shape import Shape
from .lazy import Slot, Splits
from .unify import Unifier

_names = count(1)  # so that a name is never false


class Entry(Occurrence):
    """A formula in a goal. With a `slot` it may turn out not to be there.

    The copies that a lazy split shows in both premises have one `name`.
    `origin` is the goal whose rule added it, and `clause` says which program it is from.
    """

    __slots__ = ("clause", "origin", "slot")

    def __init__(
        self, formula: Term, origin: Goal | None = None, clause: Clause | None = None, parent: Entry | None = None
    ) -> None:
        self.formula, self.name, self.parent = formula, next(_names), parent
        self.origin, self.clause = origin, clause
        self.slot: Slot | None = None

    def copy(self, slot: Slot | None, formula: Term | None = None) -> Entry:
        entry = Entry.__new__(Entry)
        entry.formula, entry.name, entry.parent = formula or self.formula, self.name, self
        entry.origin, entry.clause, entry.slot = self.origin, self.clause, slot
        return entry

    def changed(self, formula: Term) -> Entry:
        return self.copy(self.slot, formula)


Zones: TypeAlias = tuple[tuple[Entry, ...], ...]


class Goal:
    """A node of the goal tree. Its `zones` are None if it had to wait for another branch's output."""

    __slots__ = ("indent", "index", "judgement", "lazy", "parent", "scope", "zones")

    def __init__(
        self,
        judgement: Judgement,
        zones: Zones | None,
        parent: Goal | None,
        index: int,
        scope: Map[str, Head],  # the eigenvariables of its branch
        lazy: bool,  # some entry may have a slot
        indent: int,  # how many rules below it branch
    ) -> None:
        self.judgement, self.zones, self.parent, self.index = judgement, zones, parent, index
        self.scope, self.lazy, self.indent = scope, lazy, indent


class Step(NamedTuple):
    """A rule applied to a goal. Contexts are bound to entries, and so is the key of each formula in a zone."""

    shape: Shape
    binding: Binding
    principals: tuple[Entry, ...]
    premises: tuple[Goal, ...]
    inputs: tuple[Zones | None, ...] = ()  # of the premises, where there are outputs
    unclosed: int = 0  # likewise: a bit for each premise
    is_quoted: bool = False  # it and all above it come from the proof of an earlier theorem
    outputs: tuple[Contents, ...] | None = None


class Graft(NamedTuple):
    """A goal closed at once: by a proof that calls its entries by their names, or by an admitted theorem."""

    by: Proof | str
    outputs: tuple[Contents, ...] | None = None


Goals: TypeAlias = "tuple[Goal, Goals] | None"


def linked(goals: Iterable[Goal], rest: Goals = None) -> Goals:
    for goal in reversed(list(goals)):
        rest = goal, rest
    return rest


def unlinked(goals: Goals, end: Goals = None) -> Iterator[Goal]:
    while goals is not None and goals is not end:
        yield goals[0]
        goals = goals[1]


class State(NamedTuple):
    goals: Goals  # the open ones; a tactic works on the first
    steps: Map[Goal, Step | Graft]
    unifier: Unifier
    splits: Splits
    size: int  # steps taken
    unknowns: int  # made so far
    names: Map[str, Head]  # the constants of the statement and of `with` terms
    root: Goal  # the statement
    calculus: Calculus

    @property
    def statement(self) -> Sequent:
        return Sequent(self.root.judgement, tuple(tuple(e.formula for e in zone) for zone in self.root.zones or ()))

    def with_goals(self, goals: Goals) -> State:
        return State(goals, *self[1:])

    def open_goals(self) -> list[Goal]:
        return list(unlinked(self.goals))

    def step(self, goal: Goal) -> Step:
        step = self.steps[goal]
        assert isinstance(step, Step)
        return step

    def premises(self, goal: Goal) -> tuple[Goal, ...]:
        step = self.steps.get(goal)
        return step.premises if isinstance(step, Step) else ()

    def inputs(self, goal: Goal) -> Zones | None:
        """The zones of `goal` as they were made, or None while it waits."""
        if goal.zones is not None or goal.parent is None:
            return goal.zones
        return self.step(goal.parent).inputs[goal.index]

    def zones(self, goal: Goal) -> Zones | None:
        """The zones of `goal` as they stand: an entry has a slot only if it is still undecided."""
        zones = self.inputs(goal)
        if zones is None or not goal.lazy:
            return zones
        known = self.splits.known
        return tuple(
            tuple(
                [
                    entry if entry.slot is None or entry.slot not in known else entry.copy(None)
                    for entry in zone
                    if entry.slot is None or known.get(entry.slot, True)
                ]
            )
            for zone in zones
        )

    # A state is compared by identity: as a tuple it would be walked to the depth of its goal list.
    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other

    def __hash__(self) -> int:
        return id(self)


class View(NamedTuple):
    """The first goal of a state, ready to be worked on."""

    state: State
    goal: Goal
    zones: Zones

    def entries(self) -> list[Entry]:
        """In the order of their numbers."""
        return [entry for zone in self.zones for entry in zone]

    def formula(self, entry: Entry) -> Term:
        return self.state.unifier.resolve(entry.formula)


def view_of(state: State) -> View | None:
    """None if there is no goal, or if the first one waits."""
    if state.goals is None:
        return None
    goal = state.goals[0]
    zones = state.zones(goal)
    return None if zones is None else View(state, goal, zones)
