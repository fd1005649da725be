"""A goal as its numbered formulas, zone by zone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from logics.kernel.patterns import Contents, Occurrence
from logics.kernel.schema import Judgement
from logics.notation.printer import Style
from logics.notation.sequents import join_zones
from tactics.describe import zone_texts
from tactics.rules.pointers import Pointed, Pointer, has_pointers, pointed
from tactics.state.goals import Entry, Goal, State

_MOST_FORMULAS = 12  # of a zone that is thinned


class ShownFormula(NamedTuple):
    """A formula, or a whole program under its name."""

    text: str
    numbers: range  # by which a rule names it
    occurrence: Occurrence
    is_undecided: bool

    @property
    def label(self) -> str:
        return f"{self.numbers[0]}-{self.numbers[-1]}" if self.numbers[1:] else str(self.numbers[0])


class ShownSequent(NamedTuple):
    judgement: Judgement
    zones: list[list[ShownFormula]]
    outline: list[str]  # the symbols between the zones, by turns with the number of each zone that is shown
    pointed: Pointed | None = None

    def row(self, place: int) -> Sequence[str | ShownFormula]:
        """A zone with its pointers, if it has any. A tag is shown unless it is 0."""
        if self.pointed is None:
            return self.zones[place]
        shown, row = {formula.occurrence: formula for formula in self.zones[place]}, list[str | ShownFormula]()
        for member in self.pointed.zones[place]:
            if isinstance(member, Pointer):
                row.append(str(member))
            elif formula := shown.get(member):
                tag = self.pointed.tags.get(member)
                row.append(formula._replace(text=f"{formula.text} @{tag}") if tag else formula)
        return row

    def pieces(self) -> list[str | ShownFormula]:
        """From left to right, with the commas and the other symbols."""
        pieces: list[str | ShownFormula] = []
        for place, text in enumerate(self.outline):
            if place % 2:
                pieces += [piece for formula in self.row(int(text)) for piece in (", ", formula)][1:]
            elif text:
                pieces.append(text)
        return pieces

    def thinned(self) -> ShownSequent:
        """With the middle of a long zone left out. What stands for it has no number."""

        def ends(zone: list[ShownFormula]) -> list[ShownFormula]:
            half = _MOST_FORMULAS // 2
            gap = zone[half]._replace(text=f"…{len(zone) - 2 * half} more…", numbers=range(0))
            return [*zone[:half], gap, *zone[-half:]]

        return self._replace(zones=[ends(zone) if zone[_MOST_FORMULAS + 1 :] else zone for zone in self.zones])


def word_text(word: Contents) -> str:
    """An output `of gaps`: 0 for each consumed formula, and 1 for a gap that a ⊤ may take."""
    return "".join(["0" if isinstance(letter, Occurrence) else "1" for letter in word])


def shown_sequent(
    judgement: Judgement, zones: Sequence[Sequence[Occurrence]], state: State, style: Style, goal: Goal | None = None
) -> ShownSequent:
    shown, number = [], 1
    for zone in zones:
        entries = [member if isinstance(member, Entry) else Entry(member.formula) for member in zone]
        formulas, first = [], number
        for text, members in zone_texts(entries, state, style):
            numbers, number = range(number, number + len(members)), number + len(members)
            formulas.append(ShownFormula(text, numbers, zone[numbers[0] - first], members[0].slot is not None))
        shown.append(formulas)
    marks = [f"\1{place}\1" if zone else "" for place, zone in enumerate(zones)]
    outline = join_zones(judgement, marks, state.calculus.notation, style).split("\1")
    return ShownSequent(
        judgement, shown, outline, pointed(state, goal) if goal and has_pointers(state.calculus) else None
    )
