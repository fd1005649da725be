"""One world of the search in S4: unit propagation and conflict-driven clause learning, on signed subformulas.

A literal is held (it is in the sequent), refuted (adding it would close the branch), or neither. A refuted literal does
not make its opposite held, and a learnt clause has held literals only. So every resolution step is a rule of the
sequent calculus, and no proof needs a cut.

Invariant: what a literal was held or refuted for was held before it.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from copy import copy
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ...effort import effort
from .literals import ALL, EITHER, NECESSARY, NONE, POSSIBLE, Lemma, Literals

_CLASH = -2  # as the cause of a refutation: the opposite is held


class Learnt:
    """The lemmas, which are true at every world."""

    def __init__(self) -> None:
        self.lemmas: list[Lemma] = []
        self.having: dict[int, list[Lemma]] = {}

    def add(self, lemma: Lemma) -> None:
        if not lemma.is_learnt:
            lemma.is_learnt = True
            self.lemmas.append(lemma)
            for literal in lemma.core:
                self.having.setdefault(literal, []).append(lemma)


class _Level(NamedTuple):
    """How far each part of a branch had got before a decision."""

    held: int
    refuted: int
    choices: int
    boxes: int
    diamonds: int
    chosen: int
    tried: int
    heeded: int


class Branch:
    def __init__(self, literals: Literals, learnt: Learnt, by_breadth: bool) -> None:
        self.literals, self.learnt = literals, learnt
        self.end = 0 if by_breadth else -1  # of `pending`, from which the next is taken
        self.trail: list[tuple[int, int]] = []  # each held literal, and the whole that it came from or NONE
        self.held: dict[int, int] = {}  # with its place in the trail
        self.refuted: dict[int, Lemma | int] = {}  # by a lemma, by a refuted part, or by _CLASH
        self.choices: list[int] = []  # the held literals that are EITHER,
        self.boxes: list[int] = []  # NECESSARY
        self.diamonds: list[int] = []  # and POSSIBLE
        self.chosen = self.tried = self.heeded = 0  # how many choices, diamonds and lemmas have been dealt with
        self.levels: list[_Level] = []
        self.pending: list[int] = []  # held, with consequences still to be drawn
        for literal, kind in enumerate(literals.kind):
            if kind == EITHER and not literals.parts[literal]:
                self._refute(literal, NONE)

    def assuming(self, assumed: list[int]) -> Branch:
        """A copy with more literals, of a branch that has made no decision."""
        new = copy(self)
        new.trail, new.held, new.refuted, new.levels = self.trail[:], self.held.copy(), self.refuted.copy(), []
        new.choices, new.boxes, new.diamonds = self.choices[:], self.boxes[:], self.diamonds[:]
        new.pending = []
        for literal in assumed[::-1]:
            new._hold(literal, NONE)
        return new

    def _hold(self, literal: int, whole: int) -> None:
        if literal not in self.held:
            self.held[literal] = len(self.trail)
            self.trail.append((literal, whole))
            self.pending.append(literal)

    def propagate(self) -> Lemma | None:
        """Apply the rules that leave one branch open. The result is a conflict: a lemma whose whole core is held."""
        held, refuted, pending, hold = self.held, self.refuted, self.pending, self._hold
        kinds, all_parts, opposites = self.literals.kind, self.literals.parts, self.literals.opposite
        lemmas, having = self.learnt.lemmas, self.learnt.having
        while self.heeded < len(lemmas):
            self.heeded += 1
            if conflict := self._heed(lemmas[self.heeded - 1]):
                return conflict
        while pending:
            if (literal := pending.pop(self.end)) in refuted:
                return self._why(literal)
            if (opposite := opposites[literal]) != NONE and (conflict := self._refute(opposite, _CLASH)):
                return conflict
            kind, parts = kinds[literal], all_parts[literal]
            if kind == ALL:
                for part in parts[::-1]:  # side by side in the trail, so that one step of a proof makes them all
                    hold(part, literal)
                for part in parts:
                    if opposites[part] in held:
                        return Lemma(frozenset([part, opposites[part]]), part)
            elif kind == NECESSARY:
                self.boxes.append(literal)
                hold(parts[0], literal)
            elif kind == POSSIBLE:
                self.diamonds.append(literal)
            elif kind == EITHER:
                if parts[0] in refuted or parts[1] in refuted:
                    hold(parts[parts[0] in refuted], literal)
                else:
                    self.choices.append(literal)
            for lemma in having.get(literal, ()):
                if len(lemma.core.difference(held)) < 2 and (conflict := self._heed(lemma)):
                    return conflict
        return None

    def _heed(self, lemma: Lemma) -> Lemma | None:
        missing = lemma.core.difference(self.held)
        if len(missing) == 1:
            return self._refute(min(missing), lemma)
        return None if missing else lemma

    def _refute(self, first: int, first_cause: Lemma | int) -> Lemma | None:
        """And with it each whole that needs it."""
        held, refuted, literals = self.held, self.refuted, self.literals
        queue = [(first, first_cause)]
        for literal, cause in queue:
            if literal in refuted:
                continue
            refuted[literal] = cause
            if literal in held:
                return self._why(literal)
            for whole in literals.wholes[literal]:
                parts = literals.parts[whole]
                if literals.kind[whole] != EITHER:
                    if whole not in held:  # or else the part is about to be, and that proof takes the whole apart once
                        queue.append((whole, literal))
                elif (other := parts[parts[0] == literal]) in refuted:
                    queue.append((whole, literal))
                elif whole in held:
                    self._hold(other, whole)
        return None

    def _why(self, literal: int) -> Lemma:
        """The lemma that refutes it. The rest of its core is held."""
        cause, literals = self.refuted[literal], self.literals
        if isinstance(cause, Lemma):
            return cause
        if cause == _CLASH:
            lemma = Lemma(frozenset([literal, literals.opposite[literal]]), literal)
        else:
            parts = literals.parts[literal] if literals.kind[literal] == EITHER else (cause,)
            lemma = literals.step(literal, [self._why(part) for part in parts])
        self.refuted[literal] = lemma
        effort().check_time()
        return lemma

    def decide(self, is_hopeful: bool, beside: Sequence[Branch]) -> bool:
        """Guess a disjunct; or if `is_hopeful`, that a diamond comes true right here, which keeps models small.

        That is needless if it does at a world `beside` this one.
        """
        held, refuted, literals = self.held, self.refuted, self.literals
        while self.chosen < len(self.choices):
            options = literals.options(self.choices[self.chosen])
            if held.keys().isdisjoint(options):
                return self._guess(next(option for option in options if option not in refuted))
            self.chosen += 1
        while is_hopeful and self.tried < len(self.diamonds):
            body = literals.parts[self.diamonds[self.tried]][0]
            is_open = body not in held and body not in refuted and self.diamonds[self.tried] not in literals.worlds
            if is_open and not any(body in other.held for other in beside):
                return self._guess(body)
            self.tried += 1
        return False

    def _guess(self, literal: int) -> bool:
        sizes = len(self.trail), len(self.refuted), len(self.choices), len(self.boxes), len(self.diamonds)
        self.levels.append(_Level(*sizes, self.chosen, self.tried, self.heeded))
        self._hold(literal, NONE)
        return True

    def resolve(self, conflict: Lemma) -> Lemma | None:
        """Learn the lemma at the first unique implication point, and jump back to where it refutes that literal.

        If no decision is to blame, the result is a lemma about the assumptions alone.
        """
        held, literals, lemma, check_time = self.held, self.literals, conflict, effort().check_time
        starts = [level.held for level in self.levels]
        latest = [-held[literal] for literal in lemma.core]  # a heap, which may keep some that have left the core
        heapify(latest)
        while latest:
            place = -heappop(latest)
            literal, whole = self.trail[place]
            while latest and (latest[0] == -place or self.trail[-latest[0]][0] not in lemma.core):
                heappop(latest)
            back = bisect_right(starts, -latest[0]) if latest else 0
            if literal not in lemma.core:
                continue
            if back < bisect_right(starts, place):
                self.learnt.add(lemma)
                self._undo(back)
                return None
            if whole != NONE:
                parts = literals.parts[whole] if literals.kind[whole] == EITHER else (literal,)
                above = lemma
                lemma = literals.step(whole, [above if part == literal else self._why(part) for part in parts])
                for new in lemma.core - above.core:
                    heappush(latest, -held[new])
                if above is not conflict:
                    above.forget_core()
                check_time()
        self.learnt.add(lemma)
        return lemma

    def _undo(self, depth: int) -> None:
        level = self.levels[depth]
        for _ in range(len(self.held) - level.held):
            self.held.popitem()
        for _ in range(len(self.refuted) - level.refuted):
            self.refuted.popitem()
        del self.levels[depth:], self.trail[level.held :], self.pending[:]
        del self.choices[level.choices :], self.boxes[level.boxes :], self.diamonds[level.diamonds :]
        self.chosen, self.tried, self.heeded = level.chosen, level.tried, level.heeded
