"""The derivation of a goal tree as far as it goes, with its unknowns and its open leaves."""

from __future__ import annotations

from collections.abc import Hashable

from logics.kernel.check import Checker
from logics.kernel.patterns import Contents, Occurrence
from logics.kernel.proof import Derivation, Proof, unproved
from logics.kernel.schema import Sequent

from ..state.goals import Entry, Goal, State, Step
from .traverse import post_order

OPEN, WAITING, ADMITTED = "(open)", "(waiting)", "(admitted)"  # in place of a rule's name


class Undecided(Occurrence):
    """A formula that may yet go to another branch."""

    __slots__ = ()


def sketch(state: State) -> Derivation:
    sketcher, goals = _Sketcher(state), post_order(state.root, state.premises)
    nodes = {goal: sketcher.node(goal) for goal in reversed(goals)}  # from the root, so that parents come first
    for goal in goals:
        nodes[goal].premises += [nodes[premise] for premise in state.premises(goal)]
    return nodes[state.root]


class _Sketcher:
    def __init__(self, state: State) -> None:
        self.state, self.resolve, self.known = state, state.unifier.resolver().replace, state.splits.known
        self.occurrences: dict[Hashable, Occurrence] = {}
        self.zones: dict[Contents, Contents] = {}  # most pass through a rule untouched

    def occurrence(self, entry: Occurrence) -> Occurrence:
        """The copies that lazy splits made of an entry are one occurrence again, once they are decided."""
        assert isinstance(entry, Entry)
        is_open = entry.slot is not None and entry.slot not in self.known
        key = entry.name, entry.formula, is_open
        if key not in self.occurrences:
            parent = entry.parent and self.occurrence(entry.parent)
            made = (Undecided if is_open else Occurrence)(self.resolve(entry.formula), entry.name, parent)
            self.occurrences.setdefault(key, made)
        return self.occurrences[key]

    def zone(self, entries: Contents) -> Contents:
        if entries not in self.zones:
            is_flag = not all([isinstance(entry, Entry) for entry in entries])
            present = [] if is_flag else [entry for entry in entries if self.known.get(entry.slot, True)]
            self.zones[entries] = entries if is_flag else tuple(map(self.occurrence, present))
        return self.zones[entries]

    def node(self, goal: Goal) -> Derivation:
        step, inputs = self.state.steps.get(goal), self.state.inputs(goal)
        sequent = Sequent(goal.judgement, tuple(map(self.zone, inputs or ())))
        if isinstance(step, Step):
            binding = {
                name: self.zone(value)
                if isinstance(value, tuple)
                else self.occurrence(value)
                if isinstance(value, Entry)
                else self.resolve(value)
                for name, value in step.binding.items()
            }
            sequent = Sequent(goal.judgement, (*sequent.zones, *map(self.zone, step.outputs or ())))
            principals = [self.occurrence(entry) for entry in step.principals]
            return Derivation(Proof(step.shape.name), sequent, step.shape.case, binding, principals)
        if step and isinstance(step.by, Proof):
            return Checker(self.state.calculus.kernel, keeps=True).derive(step.by, sequent)
        return unproved(Proof(ADMITTED if step else WAITING if inputs is None else OPEN), sequent)
