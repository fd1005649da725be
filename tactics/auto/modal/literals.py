"""The signed subformulas of a goal in S4 as numbers, and the lemmas that say which sets of them are contradictory."""

from __future__ import annotations

from collections.abc import Sequence

from logics.kernel.terms import Term
from logics.models.meaning import meaning

from ..classical.connections import branches
from ..goals import Signed

# Smullyan's α and β, and Fitting's ν and π. So ⊤ on the left is an ALL, and ⊥ an EITHER, of no parts.
ATOM, ALL, EITHER, NECESSARY, POSSIBLE = range(5)
NONE = -1
_HUGE = 10**9
_LARGE_FORK = 64  # steps
_FORGOTTEN = frozenset[int]()


class Literals:
    """A literal is an index into these lists, greater than those of its parts. Quantified formulas count as atoms.

    Two sorts of literal stand for no formula: a group, which is ALL of some formulas at one world, and a world that
    the goal has already, which is POSSIBLE.
    """

    def __init__(self) -> None:
        self.numbers: dict[Signed, int] = {}
        self.signed: dict[int, Signed] = {}
        self.worlds: dict[int, Term] = {}
        self.kind: list[int] = []
        self.parts: list[tuple[int, ...]] = []
        self.wholes: list[list[int]] = []  # those that are ALL, EITHER or NECESSARY, and have it as a part
        self.opposite: list[int] = []  # the same formula on the other side, or NONE
        self.demands: list[int] = []  # about how many more worlds it takes to make it true
        self._options: dict[int, list[int]] = {}

    def of(self, signed: Signed) -> int:
        if signed in self.numbers:
            return self.numbers[signed]
        on_left, formula = signed
        connective, operands = meaning(formula)
        if connective in ("box", "diamond"):
            kind, parts = NECESSARY if on_left == (connective == "box") else POSSIBLE, [self.of((on_left, operands[0]))]
        elif (rule := branches(signed)) is None:
            kind, parts = ATOM, []
        elif len(rule) == 1:
            kind, parts = ALL, [self.of(part) for part in rule[0]]
        else:
            premises = [[self.of(part) for part in premise] for premise in rule]
            kind, parts = EITHER, [self.group(premise) if premise[1:] else premise[0] for premise in premises]
        self.numbers[signed] = literal = self._new(kind, parts)
        self.signed[literal] = signed
        if (other := self.numbers.get((not on_left, formula))) is not None:
            self.opposite[literal], self.opposite[other] = other, literal
        return literal

    def group(self, parts: Sequence[int]) -> int:
        return self._new(ALL, parts)

    def world(self, label: Term, group: int) -> int:
        self.worlds[literal := self._new(POSSIBLE, [group])] = label
        return literal

    def _new(self, kind: int, parts: Sequence[int]) -> int:
        literal, demands = len(self.kind), [self.demands[part] for part in parts]
        self.kind.append(kind)
        self.parts.append(tuple(parts))
        self.wholes.append([])
        self.opposite.append(NONE)
        self.demands.append(min(demands, default=_HUGE) if kind == EITHER else sum(demands) + (kind == POSSIBLE))
        for part in parts if kind != POSSIBLE else ():
            self.wholes[part].append(literal)
        return literal

    def keep_apart_compounds(self) -> None:
        """From now on `init` is only for formulas that no rule takes apart at their own world."""
        self.opposite = [NONE if k in (ALL, EITHER) else o for k, o in zip(self.kind, self.opposite, strict=True)]

    def options(self, choice: int) -> list[int]:
        """The disjuncts of a nested EITHER, the least demanding first."""
        if choice not in self._options:
            found, seen, pending = [], set(), [choice]
            while pending:
                if (literal := pending.pop()) not in seen:
                    seen.add(literal)
                    kind, parts = self.kind[literal], self.parts[literal]
                    if kind == EITHER or (kind == ALL and len(parts) == 1):
                        pending += parts[::-1]
                    else:
                        found.append(literal)
            self._options[choice] = sorted(found, key=self.demands.__getitem__)
        return self._options[choice]

    def step(self, literal: int, premises: Sequence[Lemma]) -> Lemma:
        """By the rule for `literal`."""
        parts = self.parts[literal]
        if self.kind[literal] == EITHER:
            rest = [premise.core - {part} for premise, part in zip(premises, parts, strict=True)]
        else:
            rest = [premises[0].core.difference(parts)]
        return Lemma(frozenset([literal]).union(*rest), literal, premises)


class Lemma:
    """The literals of `core` cannot hold at one world, by a cut-free proof without labels that ends on `principal`."""

    __slots__ = ("core", "is_learnt", "premises", "principal", "repeats", "size")

    def __init__(self, core: frozenset[int], principal: int, premises: Sequence[Lemma] = ()) -> None:
        self.core, self.principal, self.premises = core, principal, premises
        self.size: int = min(_HUGE, 1 + sum([premise.size for premise in premises]))  # as a tree
        self.repeats = any([principal in premise.core for premise in premises])  # the principal is used again above
        self.is_learnt = False

    @property
    def forks(self) -> int:
        """The size of the smaller premise, if there are two."""
        return min(self.premises[0].size, self.premises[1].size) if len(self.premises) > 1 else 0

    def forget_core(self) -> None:
        """For a passing step. The cores along a chain would take quadratic space, and matter only at a large fork."""
        if self.forks < _LARGE_FORK:
            self.core = _FORGOTTEN
