"""From a goal tree to a derivation: for the kernel when it is finished, and for display at any time."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import count
from typing import Any

from logics.errors import StepError, counted
from logics.kernel.check import START, Derivation, Rejected, Theorem
from logics.kernel.patterns import Occurrence
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, Term, Unknown, const, expand
from logics.notation.printer import show

from ..state.goals import Entry, Goal, Graft, State, Step
from ..state.lazy import NoHome
from ..state.substitution import Replacer

OPEN, WAITING, ADMITTED = "(open)", "(waiting)", "(admitted)"  # in place of a rule's name


class Undecided(Occurrence):
    """In the picture of an open proof, a formula that may yet go to another branch."""

    __slots__ = ()


def finish(state: State) -> Theorem:
    """Settle what is undecided, and have the kernel check the result."""
    if goals := state.open_goals():
        raise StepError(f"the proof is not finished: {counted(len(goals), 'goal')} still open")
    notation = state.calculus.notation
    for pair in state.unifier.postponed:
        left, right = (show(state.unifier.resolve(term), notation) for term in pair)
        note = "It is outside the pattern fragment, so it has no single best solution. Give the witness by `with`."
        raise StepError(f"the equation {left} = {right} is still unsolved", notes=[note])
    try:
        state = state._replace(splits=state.splits.settled())
    except NoHome as error:
        raise StepError(f"no branch can take {show(state.unifier.resolve(error.formula), notation)}") from None
    return checked(state, _Converter(state, _closing(state)).tree(state.root))


def checked(state: State, derivation: Derivation) -> Theorem:
    try:
        return Theorem(state.calculus.kernel, derivation)
    except Rejected as error:
        place = f" at {error.node.rule}" if error.node else ""
        raise StepError(f"the kernel rejects the derivation{place}: {error}") from None


def sketch(state: State) -> Derivation:
    """The derivation so far, with its unknowns and its open leaves."""
    return _Converter(state, state.unifier.resolver()).tree(state.root)


def admitted_lemmas(state: State) -> list[str]:
    return sorted({step.by for step in state.steps.values() if isinstance(step, Graft) and isinstance(step.by, str)})


def rules_used(roots: Iterable[Goal | Derivation], state: State | None = None) -> set[str]:
    """Those in the proofs of some goals, leaving out what `use` took over from earlier theorems."""
    names, pending = set[str](), list(roots)
    seen = set(pending)
    while pending:
        node = pending.pop()
        step = state.steps.get(node) if state and isinstance(node, Goal) else None
        above: Iterable[Goal | Derivation] = ()
        if isinstance(node, Derivation):
            names.add(node.rule)
            above = node.premises
        elif isinstance(step, Step) and not step.is_quoted:
            names.add(step.shape.name)
            above = step.premises
        elif isinstance(step, Graft) and not isinstance(step.by, str):
            above = [step.by]
        pending += [premise for premise in above if premise not in seen]
        seen.update(above)
    return names - {START}


def _closing(state: State) -> Replacer:
    """Resolves unknowns, and makes a new constant of each one that is left."""
    made: dict[Head, Term] = {}
    taken: set[str] = set()
    names = (name for number in count(1) if (name := f"c{number}") not in taken)

    def value(head: Head) -> Term | None:
        if not isinstance(head, Unknown):
            return None
        solved = state.unifier.values.get(head)
        if solved is None and head not in made:
            if not made:
                taken.update(state.names, *{id(goal.scope): goal.scope for goal in state.steps}.values())
            made[head] = expand(const(next(names), head.type))
        return solved or made[head]

    return Replacer(value, only_unknowns=True, again=True)


class _Table(dict[Entry, Any]):
    def __init__(self, make: Callable[[Entry], Any]) -> None:
        self.make = make

    def __missing__(self, entry: Entry) -> Any:
        self[entry] = item = self.make(entry)
        return item


class _Converter:
    def __init__(self, state: State, replacer: Replacer) -> None:
        self.state, self.resolve, self.known = state, replacer.replace, state.splits.known
        self.formulas = _Table(self.plain)
        self.occurrences = _Table(lambda entry: Occurrence(self.resolve(entry.formula)))
        self.zones: dict[int, tuple[Any, ...]] = {}  # by address: most zones pass through a rule untouched

    def plain(self, entry: Entry) -> Any:
        formula = self.resolve(entry.formula)
        present = True if entry.slot is None else self.known.get(entry.slot)
        return Undecided(formula) if present is None else formula if present else None

    def zone(self, entries: tuple[Any, ...], tracked: bool) -> tuple[Any, ...]:
        key = id(entries) + tracked
        found = self.zones.get(key)
        if found is None:
            if not isinstance(entries[0], Entry):  # a flag
                return entries
            table = self.occurrences if tracked else self.formulas
            found = self.zones[key] = tuple(filter(None, map(table.__getitem__, entries)))
        return found

    def tree(self, root: Goal) -> Derivation:
        steps = self.state.steps
        done: dict[Goal, Derivation] = {}
        pending: list[tuple[Goal, Any]] = [(root, ...)]  # a goal comes back with its step, once those above it are done
        while pending:
            goal, step = pending.pop()
            if step is ...:
                if goal not in done:
                    pending.append((goal, step := steps.get(goal)))
                    above = step.premises if isinstance(step, Step) else [step.by] if step else []
                    pending += [(premise, ...) for premise in reversed(above) if isinstance(premise, Goal)]
                continue
            if isinstance(step, Step):
                done[goal] = self.node(goal, step, tuple([done[premise] for premise in step.premises]))
            elif step is None or isinstance(step.by, str):
                sequent = self.sequent(goal, None)
                done[goal] = Derivation(ADMITTED if step else OPEN if sequent.zones else WAITING, 0, {}, sequent)
            else:
                done[goal] = done[step.by] if isinstance(step.by, Goal) else step.by
        return done[root]

    def sequent(self, goal: Goal, outputs: tuple[tuple[Any, ...], ...] | None) -> Sequent:
        contents = (goal.zones or self.state.inputs(goal) or ()) + (outputs or ())
        pairs = zip(contents, goal.judgement.zones, strict=False)
        return Sequent(goal.judgement, tuple([entries and self.zone(entries, zone.tracked) for entries, zone in pairs]))

    def node(self, goal: Goal, step: Step, premises: tuple[Derivation, ...]) -> Derivation:
        shape, given = step.shape, step.binding
        binding: dict[str, Any] = {}
        for name in shape.case.sorts:
            value = given.get(name)
            if isinstance(value, tuple):
                binding[name] = value and self.zone(value, name in shape.tracked)
            elif value is not None:
                binding[name] = self.resolve(value) if value.has_unknown else value
        for item, _ in shape.case.occurrences:
            binding[item.key] = self.occurrences[given[item.key]]
        return Derivation(shape.name, shape.case.number, binding, self.sequent(goal, step.outputs), premises)
