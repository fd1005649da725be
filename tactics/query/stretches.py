"""The ordered zone of an Olli run.

The zone is not passed around and split. Each of its hypotheses lies between two positions, and each
goal covers the stretch between two more, which unification finds (as in a definite clause grammar).
"""

from __future__ import annotations

from collections.abc import Iterator

from .clauses import Way
from .machine import Frame, Machine, Resource, Stretch
from .transcript import Transcript
from .values import Cell, Eigenvariable, Value


def new_position(level: int) -> Value:
    return (Eigenvariable("", "position", level),)


def stretches_of(machine: Machine, way: Way, resource: Resource, stretch: Stretch, level: int) -> list[Stretch] | None:
    """The stretch of each goal of the clause, innermost first, if the clause can stand where the atom needs it."""
    left, right = stretch
    stretches: list[Stretch] = []
    for rule, _ in reversed(way.goals):
        middle = Cell(level, None)
        stretches.append((middle, right) if rule == "rimp_l" else (left, middle))
        if rule == "limp_l":
            left = middle
        elif rule == "rimp_l":
            right = middle
    if resource.ends is None:
        return stretches if machine.unify(left, right) else None
    return stretches if machine.unify(right, resource.ends[1]) and machine.unify(left, resource.ends[0]) else None


def _walks(machine: Machine, row: tuple[Resource, ...], stretch: Stretch, taken: list[Resource]) -> Iterator[None]:
    """Each way to cover the stretch with hypotheses of `row`, which are put in `taken` from the right."""
    taken.clear()
    path = [(stretch[1], len(row), len(machine.trail), True)]
    while path:
        position, below, mark, is_new = path.pop()
        machine.undo(mark)
        del taken[len(path) :]
        machine.tick()
        if is_new and machine.unify(stretch[0], position):
            yield
        for place in range(below - 1, -1, -1):
            machine.undo(mark)
            if (ends := row[place].ends) and machine.unify(ends[1], position):
                taken.append(row[place])
                path += [(position, place, mark, False), (ends[0], place, len(machine.trail), True)]
                break
        else:
            machine.undo(mark)


def absorb(machine: Machine, _: None, __: None, ___: None, rest: Frame) -> Frame | None:
    """The last step of a run: shares out the ordered hypotheses that were left to the ⊤s."""
    tops = [event[1:] for event in machine.events if event[0] is Transcript.top and event[2]]
    choices: list[Iterator[None]] = []
    while len(choices) < len(tops):
        choices.append(_walks(machine, *tops[len(choices)]))
        while next(choices[-1], True):
            choices.pop()
            if not choices:
                return None
    return rest
