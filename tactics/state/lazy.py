"""Splits that are not decided yet, as Boolean constraints on occurrences (Harland and Pym).

A `Slot` says whether one copy of a formula is really in its goal. A `Share` says that a formula, if it is
there at all, is in exactly one of its slots. Both premises of & hold the same slot, which ties them.
The constraints of a multiset form trees, so propagation decides them. Those of a list also keep the order
of its formulas, which may take search.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from immutables import Map

from logics.kernel.terms import Term

# With more open slots than this, the order constraints are only propagated, until qed searches them.
_SEARCHED_AT_ONCE = 200


class Slot:
    __slots__ = ("share",)

    def __init__(self, share: Share) -> None:
        self.share = share


class Share:
    """`options` has a slot for each context that may take the formula. In a list, `row` holds its neighbours."""

    __slots__ = ("formula", "options", "parent", "place", "row")

    def __init__(self, formula: Term, parent: Slot | None, allowed: Iterable[bool], row: list[Share] | None) -> None:
        self.formula, self.parent, self.row = formula, parent, row
        self.options = tuple([Slot(self) if is_allowed else None for is_allowed in allowed])
        self.place = len(row or ())
        if row is not None:
            row.append(self)


class NoHome(Exception):
    """No branch can take `formula`; or, if `wanted_twice`, two need it."""

    def __init__(self, formula: Term, wanted_twice: bool = False) -> None:
        self.formula, self.wanted_twice = formula, wanted_twice


_History: TypeAlias = "tuple[Sequence[Share], _History] | None"


class Splits(NamedTuple):
    known: Map[Slot, bool] = Map()
    children: Map[Slot, tuple[Share, ...]] = Map()
    history: _History = None  # the shares made since everything was last decided
    open: int = 0
    ordered: bool = False

    def add(self, shares: Sequence[Share]) -> Splits:
        """Raises `NoHome`, as `decide` does."""
        children = self.children
        for share in shares:
            if share.parent is not None:
                children = children.set(share.parent, (*children.get(share.parent, ()), share))
        slots = sum([option is not None for share in shares for option in share.options])
        ordered = self.ordered or any(share.row for share in shares[:1])
        return Splits(self.known, children, (shares, self.history), self.open + slots, ordered)._propagate((), shares)

    def decide(self, decisions: Sequence[tuple[Slot, bool]]) -> Splits:
        return self._propagate(decisions, ()) if decisions else self

    def verify(self) -> None:
        """Raise `NoHome` if the order of a list rules out every way to settle what is open."""
        if self.ordered and self.open <= _SEARCHED_AT_ONCE:
            self.settled()

    def settled(self) -> Splits:
        """With everything decided, each formula going to the first branch that can have it."""
        batches, history = [], self.history
        while history:
            batches.append(history[0])
            history = history[1]
        slots = [slot for batch in reversed(batches) for share in batch for slot in share.options if slot]
        choices: list[tuple[Splits, int, bool | None]] = [(self, 0, None)]
        fault = None
        while choices:
            splits, place, value = choices.pop()
            try:
                splits = splits if value is None else splits.decide([(slots[place], value)])
            except NoHome as error:
                fault = fault or error
                continue
            while place < len(slots) and slots[place] in splits.known:
                place += 1
            if place == len(slots):
                return splits
            choices += [(splits, place, False), (splits, place, True)]
        assert fault
        raise fault

    def _propagate(self, decisions: Sequence[tuple[Slot, bool]], shares: Sequence[Share]) -> Splits:
        known: dict[Slot | None, bool] = {None: True}  # what is new; a share with no parent is certainly there
        old, pending, waking = self.known, list(decisions), list(shares)
        swept: dict[tuple[int, int], tuple[int, int]] = {}

        def value(slot: Slot | None) -> bool | None:
            found = known.get(slot)
            return old.get(slot) if found is None and slot else found

        while pending or waking:
            if pending:
                slot, wanted = pending.pop()
                if (current := value(slot)) is None:
                    known[slot] = wanted
                    waking += (slot.share, *self.children.get(slot, ()))
                    if wanted and slot.share.row:
                        pending += _out_of_order(slot, swept)
                elif current != wanted:
                    raise NoHome(slot.share.formula, wanted_twice=wanted and not slot.share.row)
                continue
            share = waking.pop()
            present = value(share.parent)
            possible = [option for option in share.options if option and value(option) is not False]
            taken = [option for option in possible if value(option)]
            if taken[1:] or (taken and present is False) or (present and not possible):
                raise NoHome(share.formula, wanted_twice=bool(taken))
            if taken or present is False:
                pending += [(option, False) for option in possible if option not in taken]
            elif present and len(possible) == 1:
                pending.append((possible[0], True))
            if present is None and share.parent and (taken or not possible):
                pending.append((share.parent, bool(taken)))
        del known[None]
        still_open = self.open - len(known)
        updated = old.update(known)  # type: ignore[arg-type]
        if not still_open:
            return Splits(updated)
        return Splits(updated, self.children, self.history, still_open, self.ordered)


def _out_of_order(slot: Slot, swept: dict[tuple[int, int], tuple[int, int]]) -> list[tuple[Slot, bool]]:
    """With `slot` taken, what is left of it cannot go to a later context, nor what is right to an earlier one.

    `swept` says how far each row has been ruled on already, from its left end and from its right.
    """
    share = slot.share
    row, chosen = share.row or [], share.options.index(slot)
    left, right = swept.get((id(row), chosen), (0, len(row)))
    swept[id(row), chosen] = max(left, share.place), min(right, share.place + 1)
    options = [option for other in row[left : share.place] for option in other.options[chosen + 1 :]]
    options += [option for other in row[share.place + 1 : right] for option in other.options[:chosen]]
    return [(option, False) for option in options if option]
