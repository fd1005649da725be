"""Truth in a finite Kripke model. At each world, what follows from its atoms by their equations is true too."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..kernel.terms import Term, is_atom
from .congruence import Congruence, equated_types, is_first_order
from .meaning import Member, has_quantifier, meaning

# By the setting `frames` of a calculus, how the successors that a model lists are completed.
FRAMES = {
    "preorder": "seeing is reflexive and transitive",
    "any": "a world sees just those listed",
    "reflexive": "each world sees itself too",
    "strict": "seeing is transitive, and never comes back",
    "universal": "every world sees every world",
    "point": "",
}


class KripkeModel(NamedTuple):
    """World 0 is the root. With one world it is a valuation."""

    atoms: Sequence[Sequence[Term]]  # those true at each world
    successors: Sequence[Sequence[int]]

    def refutes(self, sequent: Sequence[Member], intuitionistic: bool, frames: str = "preorder") -> bool:
        """Whether the root makes every hypothesis true and every conclusion false."""
        if has_quantifier(member.formula for member in sequent):
            return False
        if not all([is_atom(atom) for atoms in self.atoms for atom in atoms]):
            return False
        formulas = [*[member.formula for member in sequent], *[atom for atoms in self.atoms for atom in atoms]]
        if not is_first_order(formulas) or (frames == "point" and len(self.atoms) > 1):
            return False
        truth = Truth(self, intuitionistic, frames, bool(equated_types(formulas)))
        if frames == "strict" and any(seen >> world & 1 for world, seen in enumerate(truth.sees)):
            return False
        listed_atoms = {atom for atoms in self.atoms for atom in atoms} if intuitionistic else ()
        if any(truth.always(worlds) != worlds for worlds in map(truth.where, listed_atoms)):
            return False
        return all([bool(truth.where(member.formula) & 1) == member.on_left for member in sequent])

    def truth(self, sequent: Sequence[Member], intuitionistic: bool, frames: str) -> Truth:
        formulas = [*[member.formula for member in sequent], *[atom for atoms in self.atoms for atom in atoms]]
        return Truth(self, intuitionistic, frames, bool(equated_types(formulas)))


class Truth:
    """A set of worlds is an integer with a bit for each. If `intuitionistic`, implication looks ahead as □ does."""

    def __init__(self, model: KripkeModel, intuitionistic: bool, frames: str, has_equations: bool) -> None:
        self.intuitionistic, self.everywhere = intuitionistic, (1 << len(model.atoms)) - 1
        self.sees = sees = [sum({1 << other for other in later}) for later in model.successors]
        for world in range(len(sees)) if frames not in ("any", "strict") else ():
            sees[world] |= self.everywhere if frames == "universal" else 1 << world
        changed = frames in ("preorder", "strict")
        while changed:
            changed = False
            for world in reversed(range(len(sees))):
                for successor in model.successors[world]:
                    if sees[successor] & ~sees[world]:
                        sees[world] |= sees[successor]
                        changed = True
        self.known: dict[Term, int] = {}
        self.closures = [Congruence(atoms) for atoms in model.atoms] if has_equations else []
        for world, atoms in enumerate(() if has_equations else model.atoms):
            for atom in atoms:
                self.known[atom] = self.known.get(atom, 0) | 1 << world

    def always(self, worlds: int) -> int:
        """The worlds that see only these."""
        missing = self.everywhere & ~worlds
        return sum([1 << world for world, seen in enumerate(self.sees) if not seen & missing])

    def where(self, formula: Term) -> int:
        if formula not in self.known:
            kind, operands = meaning(formula)
            worlds = (
                self.following(formula)
                if kind == "atom"
                else self.compound(kind, [self.where(operand) for operand in operands])
            )
            looks_ahead = self.intuitionistic and kind in ("implies", "not", "iff")
            self.known[formula] = self.always(worlds) if looks_ahead else worlds & self.everywhere
        return self.known[formula]

    def following(self, atom: Term) -> int:
        return sum([1 << world for world, closure in enumerate(self.closures) if closure.witness(atom)])

    def compound(self, kind: str, operands: list[int]) -> int:
        match kind, operands:
            case "true", []:
                return self.everywhere
            case "false", []:
                return 0
            case "same", [a]:
                return a
            case "not", [a]:
                return ~a
            case "box", [a]:
                return self.always(a)
            case "diamond", [a]:
                return ~self.always(~a)
            case "and", [a, b]:
                return a & b
            case "or", [a, b]:
                return a | b
            case "implies", [a, b]:
                return ~a | b
            case "iff", [a, b]:
                return ~(a ^ b)
        raise ValueError(f"{kind} has no meaning in a Kripke model")
