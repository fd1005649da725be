"""Congruence closure, after Nelson and Oppen: which atoms follow from some atoms, equations among them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from ..kernel.terms import App, Lam, Term, heads
from ..kernel.types import FORMULA

EQUALS = "$equals"


def sides(atom: Term) -> tuple[Term, ...]:
    """Those of an equation; none for any other formula."""
    return atom.args if isinstance(atom, App) and atom.head.name == EQUALS else ()


def equated_types(formulas: Iterable[Term]) -> set[object]:
    return {head.arguments[0] for head in heads(formulas) if head.name == EQUALS}


def is_first_order(formulas: Iterable[Term]) -> bool:
    """Equal formulas or functions can do more than a congruence accounts for."""
    return not any(t == FORMULA or (isinstance(t, tuple) and t[0] == "->") for t in equated_types(formulas))


def parts(term: Term) -> tuple[Term, ...]:
    return (term.body,) if isinstance(term, Lam) else term.args


class Congruence:
    """`links` has an edge for each merge: to the other term, with the equation, or None if their parts are equal."""

    def __init__(self, atoms: Iterable[Term]) -> None:
        self.leader: dict[Term, Term] = {}
        self.members: dict[Term, list[Term]] = {}
        self.users: dict[Term, list[Term]] = {}  # by leader, the terms with a part in its class
        self.by_signature: dict[Hashable, Term] = {}
        self.links: dict[Term, list[tuple[Term, Term | None]]] = {}
        self.atoms = list(atoms)
        for atom in self.atoms:
            self.add(atom)
            if equated := sides(atom):
                self.merge(equated[0], equated[1], atom)

    def signature(self, term: Term) -> Hashable:
        return term.variable if isinstance(term, Lam) else term.head, *[self.leader[part] for part in parts(term)]

    def add(self, term: Term) -> None:
        if term in self.leader:
            return
        for part in parts(term):
            self.add(part)
        self.leader[term], self.members[term], self.users[term], self.links[term] = term, [term], [], []
        for part in parts(term):
            self.users[self.leader[part]].append(term)
        self.merge(term, self.by_signature.setdefault(self.signature(term), term), None)

    def merge(self, one: Term, other: Term, equation: Term | None) -> None:
        pending = [(one, other, equation)]
        for one, other, equation in pending:
            small, large = sorted((self.leader[one], self.leader[other]), key=lambda term: len(self.members[term]))
            if small is large:
                continue
            self.links[one].append((other, equation))
            self.links[other].append((one, equation))
            self.leader |= dict.fromkeys(self.members[small], large)
            self.members[large] += self.members.pop(small)
            self.users[large] += (moved := self.users.pop(small))
            pending += [(user, self.by_signature.setdefault(self.signature(user), user), None) for user in moved]

    def witness(self, atom: Term) -> Term | None:
        """If the atom follows: a given one that is the same up to the equations; or itself, if its sides are equal."""
        self.add(atom)
        if equated := sides(atom):
            return atom if self.leader[equated[0]] is self.leader[equated[1]] else None
        return next((given for given in self.atoms if self.leader[given] is self.leader[atom]), None)
