"""Linear and ordered formulas as the focused search sees them, and multisets of them as integers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from logics.kernel.terms import App, Head, Lam, Term

from ..goals import connective, instance

# Invertible: the rule keeps all its parts, branches, closes the goal, or makes an eigenvariable.
KEEP, BRANCH, ABSORB, FRESH = "keep", "branch", "absorb", "fresh"
# Worked under focus.
SPLIT, PICK, UNIT, STUCK, SEAL, WITNESS, ATOM = "split", "pick", "unit", "stuck", "seal", "witness", "atom"
INVERTIBLE = (KEEP, BRANCH, ABSORB, FRESH)

# What each connective is on the right, and on the left. For `keep`, where each part goes: it is worked on
# (.), is unrestricted (!), is linear as it stands (#), or joins the ordered zone at its left or right end.
_KINDS = {
    "tensor": (SPLIT, ".."),
    "fuse": (SPLIT, ".."),
    "twist": (SPLIT, ".."),
    "par": ("..", SPLIT),
    "lolli": ("#.", SPLIT),
    "imp": ("!.", SPLIT),
    "rimp": (">.", SPLIT),
    "limp": ("<.", SPLIT),
    "with": (BRANCH, PICK),
    "plus": (PICK, BRANCH),
    "one": (UNIT, ""),
    "bot": ("", UNIT),
    "top": (ABSORB, STUCK),
    "zero": (STUCK, ABSORB),
    "bang": (SEAL, "!"),
    "whynot": ("!", SEAL),
    "mobile": (SEAL, "#"),
    "dual": (".", "."),
    "forall": (FRESH, WITNESS),
    "exists": (WITNESS, FRESH),
    "eq": (UNIT, STUCK),
    "atom": (ATOM, ATOM),
}
_FLIPS_FIRST = ("lolli", "imp", "rimp", "limp", "dual")
_FUSE, _TWIST, _NEGATION, _EQUATION = "fuse", "twist", "dual", "eq"
WIDTH = 20  # bits to count one formula, the highest kept clear as a guard
_FIELD = 2**WIDTH - 1


class Literal:
    """A formula on one side of the turnstile."""

    def __init__(self, formula: Term, on_right: bool) -> None:
        assert isinstance(formula, App)
        self.formula, self.on_right, self.name = formula, on_right, connective(formula)
        right, left = _KINDS[self.name]
        entry = right if on_right else left
        self.kind, self.places = (entry, "") if entry.isalpha() else (KEEP, entry)
        # For a `split` or a `seal`: the zone that its first part stands for, which is where the other side puts it.
        self.zone = (left if on_right else right)[0] if self.kind in (SPLIT, SEAL) else ""
        self.is_twist, self.is_negation = self.name == _TWIST, self.name == _NEGATION
        if self.name == _EQUATION and formula.args[0] != formula.args[1]:
            self.kind = STUCK
        self.waits = False  # an atom that takes no focus, and waits in the context for its opposite
        self.parts: tuple[Literal, ...] = ()
        self.unit = 0  # its place in a multiset, given when it first needs one
        self.head_first = False  # its second part is the quicker to fail

    def operands(self) -> Iterator[tuple[Term, bool]]:
        """Each with whether it is on the right."""
        first = not self.on_right if self.name in _FLIPS_FIRST else self.on_right
        return zip(self.formula.args, (first, self.on_right), strict=False)


class Literals:
    def __init__(self, roots: Iterable[tuple[Term, bool]], in_focus: Term | None) -> None:
        self.table: dict[tuple[Term, bool], Literal] = {}
        self.fields: list[Literal] = []
        self.guards = self.goals = 0  # the guard bits of all fields; the fields of formulas on the right
        self.heads: set[Head] = {in_focus.head} if isinstance(in_focus, App) else set()
        self.find_heads(roots)

    def find_heads(self, roots: Iterable[tuple[Term, bool]]) -> None:
        """An atom at the head of a clause is found by backchaining. Any other is only ever taken from the context."""
        pending, seen = [(formula, on_right, False) for formula, on_right in roots], set()
        while pending:
            formula, on_right, is_head = entry = pending.pop()
            if entry in seen:
                continue
            seen.add(entry)
            if isinstance(formula, Lam):
                pending.append((formula.body, on_right, is_head))
            elif not formula.head.is_connective:
                if is_head:
                    self.heads.add(formula.head)
            elif (literal := Literal(formula, on_right)).name != _EQUATION:
                is_clause = not on_right and literal.kind in (SPLIT, PICK, WITNESS)
                pending += [(part, side, is_clause and not side) for part, side in literal.operands()]

    def literal(self, formula: Term, on_right: bool) -> Literal:
        found = self.table.get((formula, on_right))
        if found is None:
            found = self.table[formula, on_right] = Literal(formula, on_right)
            if found.kind == ATOM:
                found.waits = on_right == (found.formula.head in self.heads)
            elif found.kind not in (FRESH, WITNESS) and found.name != _EQUATION:
                found.parts = parts = tuple([self.literal(part, side) for part, side in found.operands()])
                found.head_first = found.kind == SPLIT and self.is_quick(parts[1]) and not self.is_quick(parts[0])
        return found

    def instance(self, quantified: Literal, term: Term) -> Literal:
        return self.literal(instance(quantified.formula, term), quantified.on_right)

    def is_quick(self, literal: Literal) -> bool:
        """Whether focus on it comes to an axiom without a choice of hypothesis."""
        if literal.kind == ATOM:
            return not literal.waits
        if literal.kind == SPLIT:
            return literal.head_first or self.is_quick(literal.parts[0])
        return literal.kind == WITNESS or (literal.kind == PICK and self.is_quick(literal.parts[0]))

    def unit(self, literal: Literal) -> int:
        if not literal.unit:
            literal.unit = 1 << WIDTH * len(self.fields)
            self.fields.append(literal)
            self.guards |= literal.unit << WIDTH - 1
            self.goals |= literal.unit * _FIELD if literal.on_right else 0
        return literal.unit

    def members(self, multiset: int) -> Iterator[Literal]:
        while multiset:
            place = ((multiset & -multiset).bit_length() - 1) // WIDTH
            yield self.fields[place]
            multiset &= ~(_FIELD << WIDTH * place)

    def meet(self, one: int, other: int) -> int:
        """The smaller count of each formula, for all of them at once."""
        at_least = ((one | self.guards) - other) & self.guards
        mask = at_least - (at_least >> WIDTH - 1)
        return other & mask | one & ~mask

    def join(self, one: int, other: int) -> int:
        return one + other - self.meet(one, other)


def holds(multiset: int, literal: Literal) -> bool:
    return bool(multiset & literal.unit * _FIELD)


_Item = TypeVar("_Item")
Around = tuple[tuple[_Item, ...], tuple[_Item, ...]]  # the ordered zone on each side of the focus


def divisions(literal: Literal, around: Around[_Item]) -> list[tuple[Around[_Item], Around[_Item]]]:
    """The ways to share the ordered zone between the two parts. A goal has all of its zone on its left."""
    left, right = around
    if literal.name in (_FUSE, _TWIST):
        pairs = [((left[:cut], ()), (left[cut:], ())) for cut in range(len(left) + 1)]
        return [(other, one) for one, other in pairs] if literal.is_twist else [*pairs]
    if literal.zone == ">":
        return [((right[:cut], ()), (left, right[cut:])) for cut in range(len(right) + 1)]
    if literal.zone == "<":
        return [((left[cut:], ()), (left[:cut], right)) for cut in range(len(left), -1, -1)]
    return [(((), ()), around)]
