"""Congruence closure that can be undone, and that says which equations make two terms equal."""

from __future__ import annotations

from collections.abc import Hashable

from logics.kernel.terms import App, Head, Term
from logics.kernel.types import FORMULA
from logics.models.congruence import EQUALS

from .formulas import Fact


class Classes:
    """Atoms are terms too. `touched` collects those whose truth may have changed."""

    def __init__(self) -> None:
        self.leader: dict[Term, Term] = {}
        self.members: dict[Term, list[App]] = {}
        self.users: dict[Term, list[App]] = {}  # by leader, the terms with an argument in its class
        self.by_signature: dict[Hashable, App] = {}
        self.by_head: dict[Head, list[App]] = {}
        self.links: dict[Term, list[tuple[App, Fact | None]]] = {}  # a forest; None if the arguments are equal
        self.trail: list[App | tuple[Term, Term, Term, Term, int]] = []
        self.signatures: list[Hashable] = []
        self.touched: list[App] = []

    def add(self, term: Term) -> None:
        if term in self.leader:
            return
        assert isinstance(term, App)
        for part in term.args:
            self.add(part)
        self.leader[term], self.members[term], self.users[term], self.links[term] = term, [term], [], []
        for part in term.args:
            self.users[self.leader[part]].append(term)
        self.by_head.setdefault(term.head, []).append(term)
        self.trail.append(term)
        if (twin := self.twin(term)) is not term:
            self.merge(term, twin, None)

    def twin(self, term: App) -> App:
        leader = self.leader
        if term.head.name == EQUALS:
            if leader[term.args[0]] is leader[term.args[1]]:
                self.touched.append(term)
            return term
        signature = (term.head, *[leader[part] for part in term.args])
        if (found := self.by_signature.get(signature)) is None:
            found = self.by_signature[signature] = term
            self.signatures.append(signature)
        return found

    def merge(self, first: App, second: App, equation: Fact | None) -> None:
        leader, members, pending = self.leader, self.members, [(first, second, equation)]
        for one, other, reason in pending:
            small, large = leader[one], leader[other]
            if small is large:
                continue
            if len(members[small]) + len(self.users[small]) > len(members[large]) + len(self.users[large]):
                small, large = large, small
            self.trail.append((one, other, small, large, len(self.users[large])))
            self.links[one].append((other, reason))
            self.links[other].append((one, reason))
            for member in members[small]:
                leader[member] = large
            members[large] += members[small]
            if one.type == FORMULA:
                self.touched += members[large]
            self.users[large] += self.users[small]
            for user in self.users[small]:
                if leader[twin := self.twin(user)] is not leader[user]:
                    pending.append((user, twin, None))

    def mark(self) -> tuple[int, int]:
        return len(self.trail), len(self.signatures)

    def undo(self, mark: tuple[int, int]) -> None:
        self.touched.clear()
        while len(self.signatures) > mark[1]:
            del self.by_signature[self.signatures.pop()]
        while len(self.trail) > mark[0]:
            entry = self.trail.pop()
            if isinstance(entry, App):
                for part in entry.args:
                    self.users[self.leader[part]].pop()
                self.by_head[entry.head].pop()
                del self.leader[entry]
                continue
            one, other, small, large, users = entry
            self.links[one].pop()
            self.links[other].pop()
            for member in self.members[small]:
                self.leader[member] = small
            del self.members[large][-len(self.members[small]) :], self.users[large][users:]

    def reasons(self, first: Term, second: Term) -> list[Fact]:
        found: dict[Fact, None] = {}
        for start, end in (pairs := [(first, second)]):
            back: dict[Term, tuple[Term, Fact | None]] = {end: (end, None)}
            for term in (pending := [end]):
                if start in back:
                    break
                for other, reason in self.links[term]:
                    if other not in back:
                        back[other] = term, reason
                        pending.append(other)
            here = start
            while here is not end:
                following, reason = back[here]
                assert isinstance(here, App) and isinstance(following, App)
                if reason:
                    found[reason] = None
                else:
                    pairs += [pair for pair in zip(here.args, following.args, strict=True) if pair not in pairs]
                here = following
        return list(found)
