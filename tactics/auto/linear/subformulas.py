"""Linear and ordered formulas as the focused search sees them, and multisets of them as integers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container, Iterable, Iterator
from typing import NamedTuple, NewType, TypeVar

from logics.kernel.terms import App, Head, Lam, Term, apply
from logics.models.meaning import meaning

from ..goals import binder

# An invertible rule keeps all its parts, negates, branches, closes the goal, or makes an eigenvariable.
INVERTIBLE = KEEP, NEGATE, BRANCH, ABSORB, FRESH = "keep", "negate", "branch", "absorb", "fresh"
SPLIT, PICK, UNIT, STUCK, SEAL, WITNESS, ATOM = "split", "pick", "unit", "stuck", "seal", "witness", "atom"
IN_PLACE, UNRESTRICTED, LINEAR, LEFT_END, RIGHT_END = range(5)
UNORDERED, FORWARD, BACKWARD = range(3)


class _Behaviour(NamedTuple):
    right: str  # the kind of the right rule
    left: str
    zone: int = IN_PLACE  # where the invertible rule puts the first operand
    flips: bool = False  # the first operand crosses the turnstile
    order: int = UNORDERED  # of the operands in the ordered zone


# The rules of a connective are its name with `_r` and `_l`, and a number if they pick.
_CONNECTIVES = {
    "tensor": _Behaviour(right=SPLIT, left=KEEP),
    "fuse": _Behaviour(right=SPLIT, left=KEEP, order=FORWARD),
    "twist": _Behaviour(right=SPLIT, left=KEEP, order=BACKWARD),
    "par": _Behaviour(right=KEEP, left=SPLIT),
    "lolli": _Behaviour(right=KEEP, left=SPLIT, zone=LINEAR, flips=True),
    "imp": _Behaviour(right=KEEP, left=SPLIT, zone=UNRESTRICTED, flips=True),
    "rimp": _Behaviour(right=KEEP, left=SPLIT, zone=RIGHT_END, flips=True),
    "limp": _Behaviour(right=KEEP, left=SPLIT, zone=LEFT_END, flips=True),
    "with": _Behaviour(right=BRANCH, left=PICK),
    "plus": _Behaviour(right=PICK, left=BRANCH),
    "one": _Behaviour(right=UNIT, left=KEEP),
    "bot": _Behaviour(right=KEEP, left=UNIT),
    "top": _Behaviour(right=ABSORB, left=STUCK),
    "zero": _Behaviour(right=STUCK, left=ABSORB),
    "bang": _Behaviour(right=SEAL, left=KEEP, zone=UNRESTRICTED),
    "whynot": _Behaviour(right=KEEP, left=SEAL, zone=UNRESTRICTED),
    "mobile": _Behaviour(right=SEAL, left=KEEP, zone=LINEAR),
    "dual": _Behaviour(right=NEGATE, left=NEGATE, flips=True),
    "forall": _Behaviour(right=FRESH, left=WITNESS),
    "exists": _Behaviour(right=WITNESS, left=FRESH),
    "eq": _Behaviour(right=UNIT, left=STUCK),
    "atom": _Behaviour(right=ATOM, left=ATOM),
}
INIT, PLACE, COPY_LEFT, COPY_RIGHT = "init", "place", "copy", "copy_r"

# A multiset of subformulas. Each has a field of bits for its count, whose highest is kept clear as a guard.
Bag = NewType("Bag", int)
EMPTY, _WIDTH = Bag(0), 20
_FIELD = (1 << _WIDTH) - 1
plus: Callable[[Bag, Bag], Bag] = operator.add
minus: Callable[[Bag, Bag], Bag] = operator.sub  # only for a part of the first


class Subformula:
    """A formula on one side of the turnstile."""

    __slots__ = (
        "flips",
        "formula",
        "head_first",
        "is_quick",
        "kind",
        "on_right",
        "order",
        "parts",
        "rule",
        "unit",
        "zone",
    )

    def __init__(self, formula: Term, on_right: bool, ordered: bool) -> None:
        assert isinstance(formula, App)
        name = formula.head.name[1:].replace("arrow", "imp") if formula.head.is_connective else "atom"
        right, left, self.zone, self.flips, self.order = _CONNECTIVES[name]
        self.formula, self.on_right = formula, on_right
        self.kind, self.rule = (right, f"{name}_r") if on_right else (left, f"{name}_l")
        if name == "eq" and formula.args[0] != formula.args[1]:
            self.kind = STUCK
        if self.zone == LINEAR and not ordered:
            self.zone = IN_PLACE
        self.parts: tuple[Subformula, ...] = ()
        self.unit = EMPTY  # the bag of just this, given when it first needs one
        self.head_first = False  # its second part is the quicker to fail
        self.is_quick = False  # focus on it comes to an axiom without a choice of hypothesis

    @property
    def core(self) -> Subformula:
        """What stands under its negations."""
        found = self
        while found.kind == NEGATE:
            found = found.parts[0]
        return found

    def operands(self) -> Iterator[tuple[Term, bool]]:
        """Each with whether it is on the right."""
        return zip(meaning(self.formula)[1], (self.on_right != self.flips, self.on_right), strict=False)

    def is_in(self, bag: Bag) -> bool:
        return bool(bag & self.unit * _FIELD)


class Subformulas:
    """Those of one search, each made once, and the operations on bags that depend on which there are.

    If it is `symmetric`, a negation hides nothing, so a sequent is searched as its one-sided form is.
    """

    def __init__(
        self, roots: Iterable[tuple[Term, bool]], in_focus: Term | None, ordered: bool, symmetric: bool
    ) -> None:
        self.ordered, self.symmetric = ordered, symmetric
        self.negations: dict[Subformula, list[Subformula]] = {}  # by atom, the others that have it as their core
        self.table: dict[tuple[Term, bool], Subformula] = {}
        self.fields: list[Subformula] = []
        self.guards = self.goal_fields = 0
        self.heads: set[Head] = {in_focus.head} if isinstance(in_focus, App) else set()
        self.find_heads(roots)

    def find_heads(self, roots: Iterable[tuple[Term, bool]]) -> None:
        """An atom at the head of a clause is found by backchaining. Any other is only ever taken from the context."""
        pending, seen = [(formula, on_right, False) for formula, on_right in roots], set()
        while pending:
            formula, on_right, in_clause = entry = pending.pop()
            if entry in seen:
                continue
            seen.add(entry)
            if isinstance(formula, Lam):
                pending.append((formula.body, on_right, in_clause))
            elif formula.head.is_connective:
                whole = Subformula(formula, on_right, self.ordered)
                is_clause = whole.kind in (SPLIT, PICK, WITNESS) and (self.symmetric or not on_right)
                is_clause |= self.symmetric and whole.kind == NEGATE and in_clause
                pending += [(part, side, is_clause) for part, side in whole.operands()]
            elif in_clause and not on_right:
                self.heads.add(formula.head)

    def of(self, formula: Term, on_right: bool) -> Subformula:
        found = self.table.get((formula, on_right))
        if found is None:
            found = self.table[formula, on_right] = Subformula(formula, on_right, self.ordered)
            if found.kind not in (ATOM, FRESH, WITNESS):
                parts = found.parts = tuple([self.of(part, side) for part, side in found.operands()])
                found.head_first = found.kind == SPLIT and parts[1].is_quick and not parts[0].is_quick
            if found.kind == NEGATE and self.symmetric and found.core.kind == ATOM:
                self.negations.setdefault(found.core, []).append(found)
            found.is_quick = self.is_quick(found)
        return found

    def opposite(self, atom: Subformula) -> Subformula:
        return self.of(atom.formula, not atom.on_right)

    def parts(self, whole: Subformula, term: Term | None) -> tuple[Subformula, ...]:
        """The operands of a connective, or the instance of a quantifier at `term`."""
        return (self.of(apply(binder(whole.formula), [term]), whole.on_right),) if term else whole.parts

    def is_passive(self, atom: Subformula) -> bool:
        """Whether it is an atom that waits in the context for its opposite. Any other closes the goal under focus."""
        atom = atom.core if self.symmetric else atom
        return atom.kind == ATOM and atom.on_right == (atom.formula.head in self.heads)

    def is_quick(self, whole: Subformula) -> bool:
        if whole.kind in (SPLIT, PICK) or (whole.kind == NEGATE and self.symmetric):
            return whole.head_first or whole.parts[0].is_quick
        return whole.kind in (ATOM, WITNESS) and not self.is_passive(whole)

    def stored_as(self, atom: Subformula, unrestricted: Container[Subformula]) -> Subformula | None:
        """The unrestricted formula that is the atom, perhaps under negations."""
        if atom in unrestricted:
            return atom
        return next((form for form in self.negations.get(atom, ()) if form in unrestricted), None)

    def unit(self, member: Subformula) -> Bag:
        if not member.unit:
            member.unit = Bag(1 << _WIDTH * len(self.fields))
            self.fields.append(member)
            self.guards |= member.unit << _WIDTH - 1
            if member.on_right:
                self.goal_fields |= member.unit * _FIELD
        return member.unit

    def bag(self, members: Iterable[Subformula]) -> Bag:
        return Bag(sum(map(self.unit, members)))

    def members(self, bag: int) -> Iterator[Subformula]:
        while bag:
            place = ((bag & -bag).bit_length() - 1) // _WIDTH
            yield self.fields[place]
            bag = bag >> _WIDTH * (place + 1) << _WIDTH * (place + 1)

    def goals(self, bag: Bag) -> Bag:
        return Bag(bag & self.goal_fields)

    def excess(self, one: Bag, other: Bag) -> Bag:
        """What `one` has more of than `other`. All fields are subtracted at once, and one that borrows is dropped."""
        difference = (one | self.guards) - other
        unborrowed = difference & self.guards
        return Bag(difference & unborrowed - (unborrowed >> _WIDTH - 1))

    def union(self, one: Bag, other: Bag) -> Bag:
        """The greater count of each formula."""
        return plus(other, self.excess(one, other)) if other else one


_Item = TypeVar("_Item")
Row = tuple[_Item, ...]  # the ordered zone
Around = tuple[Row[_Item], Row[_Item]]  # the ordered zone on each side of the focus


def arranged(whole: Subformula, parts: Row[_Item], row: Row[_Item]) -> tuple[Row[_Item], Row[_Item]]:
    """The parts that an invertible rule leaves in place, and the ordered zone after it."""
    if whole.zone == IN_PLACE:
        return parts[::-1] if whole.order == BACKWARD else parts, row
    if whole.zone == LEFT_END:
        return parts[1:], (parts[0], *row)
    return parts[1:], (*row, parts[0]) if whole.zone == RIGHT_END else row


def divisions(whole: Subformula, around: Around[_Item]) -> list[tuple[Around[_Item], Around[_Item]]]:
    """The ways to share the ordered zone between the two parts. A goal has all of its zone on its left."""
    left, right = around
    if whole.order != UNORDERED:
        pairs = [((left[:cut], ()), (left[cut:], ())) for cut in range(len(left) + 1)]
        return [pair if whole.order == FORWARD else (pair[1], pair[0]) for pair in pairs]
    if whole.zone == RIGHT_END:
        return [((right[:cut], ()), (left, right[cut:])) for cut in range(len(right) + 1)]
    if whole.zone == LEFT_END:
        return [((left[cut:], ()), (left[:cut], right)) for cut in range(len(left), -1, -1)]
    return [(((), ()), around)]
