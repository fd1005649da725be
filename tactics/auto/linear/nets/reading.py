"""A sequent as a net, by focusing (Andreoli), with the atoms of one side of the turnstile as tokens.

Any other linear formula that waits for focus is a token too. A move is one way to focus on a formula and then invert
what that releases. A sequent is a net if no move releases two formulas, branches, or meets an exponential or a
quantifier. Invariant: its focused proofs are then exactly the runs of moves that end in one which closes the goal.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .. import subformulas as sub
from ..subformulas import Subformula, Subformulas
from .net import Marking

_MOST_WAYS = 4096  # to focus on one formula


class NotANet(Exception):
    pass


class Move(NamedTuple):
    source: Subformula
    is_copied: bool
    picks: tuple[int, ...]  # the part that it takes at each choice, from left to right
    takes: list[Subformula]  # with the source, unless that is copied
    released: Subformula | None
    gives: list[Subformula]
    absorbs: bool  # it ends in ⊤

    @property
    def closes(self) -> bool:
        return self.absorbs or self.released is None


class Reading:
    def __init__(self, table: Subformulas, tokens_on_right: bool) -> None:
        self.table, self.tokens_on_right = table, tokens_on_right
        self.places: dict[Subformula, int] = {}
        self.moves: list[Move] = []
        self.start: Marking = {}

    def read(self, linear: Iterable[Subformula], unrestricted: Iterable[Subformula]) -> Reading:
        tokens, stored, absorbs = self.inverted(linear)
        if absorbs:
            raise NotANet
        self.start = self.marking(tokens)
        pending = [(source, True) for source in (*unrestricted, *stored)] + [(token, False) for token in tokens]
        seen = set()
        for source, is_copied in pending:
            if (source, is_copied) not in seen and (is_copied or not self.is_token(source)):
                seen.add((source, is_copied))
                for picks, leaves in self.ways(source):
                    self.moves.append(move := self.move(source, is_copied, picks, leaves))
                    pending += [(token, False) for token in move.gives]
        return self

    def marking(self, tokens: Iterable[Subformula]) -> Marking:
        return dict(Counter([self.places.setdefault(token, len(self.places)) for token in tokens]))

    def is_token(self, whole: Subformula) -> bool:
        return whole.kind == sub.ATOM and whole.on_right == self.tokens_on_right

    def is_released(self, whole: Subformula) -> bool:
        return self.is_token(whole) or (whole.kind in sub.INVERTIBLE and whole.kind != sub.NEGATE)

    def inverted(self, formulas: Iterable[Subformula]) -> tuple[list[Subformula], list[Subformula], bool]:
        """The linear and the unrestricted formulas that inversion leaves, and whether it meets a ⊤."""
        linear, stored, absorbs = [], [], False
        for whole in (pending := list(formulas)):
            if whole.kind in (sub.BRANCH, sub.FRESH):
                raise NotANet
            if whole.kind not in sub.INVERTIBLE:
                linear.append(whole)
            elif whole.zone == sub.UNRESTRICTED:
                stored.append(whole.parts[0])
                pending += whole.parts[1:]
            else:
                absorbs |= whole.kind == sub.ABSORB
                pending += whole.parts
        return linear, stored, absorbs

    def ways(self, source: Subformula) -> list[tuple[tuple[int, ...], list[Subformula]]]:
        """For each way to focus on it, the choices and the formulas at which focus ends."""
        found, partial = [], [(list[int](), list[Subformula](), [source])]
        for picks, leaves, pending in partial:
            while pending:
                whole = pending.pop()
                if whole.kind == sub.STUCK:
                    break
                if whole.kind == sub.ATOM or self.is_released(whole):
                    leaves.append(whole)
                elif whole.kind == sub.PICK and len(partial) < _MOST_WAYS:
                    partial.append(([*picks, 1], leaves[:], [*pending, whole.parts[1]]))
                    picks.append(0)
                    pending.append(whole.parts[0])
                elif whole.kind in (sub.SPLIT, sub.NEGATE, sub.UNIT) and whole.zone == sub.IN_PLACE:
                    pending += whole.parts[::-1]
                else:
                    raise NotANet
            else:
                found.append((tuple(picks), leaves))
        return found

    def move(self, source: Subformula, is_copied: bool, picks: tuple[int, ...], leaves: Sequence[Subformula]) -> Move:
        released = [leaf for leaf in leaves if self.is_released(leaf)]
        gives, stored, absorbs = self.inverted(released)
        if released[1:] or stored:
            raise NotANet
        takes = [source] * (not is_copied) + [self.table.opposite(leaf) for leaf in leaves if leaf not in released]
        return Move(source, is_copied, picks, takes, released[0] if released else None, gives, absorbs)
