"""A congruence closure that can be undone and explains itself, after Nieuwenhuis and Oliveras.

Atoms are nodes too, and are merged with `TRUE` or `FALSE`. Invariant: those two are the roots of their classes, and the
links of a class form a tree, so the path between two nodes never changes while they are equal.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TypeAlias

from logics.kernel.terms import Head, Lam, Term
from logics.kernel.types import FORMULA
from logics.models.congruence import EQUALS

from ..connections import NotFirstOrder

TRUE, FALSE = 0, 1
Pairs: TypeAlias = Sequence[tuple[int, int]]
Cause: TypeAlias = int | Pairs  # a literal, or nodes that were equal before


class EGraph:
    """Nodes are numbers. They may be added only while nothing is left to be undone."""

    def __init__(self) -> None:
        self.nodes: dict[Term, int] = {}
        self.terms: dict[int, Term] = {}
        self.heads: dict[int, Head] = {}
        self.args: list[tuple[int, ...]] = [(), ()]
        self.root = [TRUE, FALSE]
        self.members = [[TRUE], [FALSE]]
        self.users: list[list[int]] = [[], []]  # by root, the nodes with an argument in its class
        self.link: list[tuple[int, Cause] | None] = [None, None]
        self.table: dict[Hashable, int] = {}
        self.history: list[tuple[int, int, int, int, int, list[Hashable]]] = []
        self.decided: list[int] = []  # atoms that have joined `TRUE` or `FALSE`, for the solver to take

    def add(self, term: Term) -> int:
        node = self.nodes.get(term)
        if node is not None:
            return node
        if isinstance(term, Lam) or FORMULA in term.head.arguments:
            raise NotFirstOrder
        args = tuple([self.add(arg) for arg in term.args])
        node = self.nodes[term] = len(self.root)
        self.terms[node], self.heads[node] = term, term.head
        self.args.append(args)
        self.root.append(node)
        self.members.append([node])
        self.users.append([])
        self.link.append(None)
        for root in {self.root[arg] for arg in args}:
            self.users[root].append(node)
        pending: list[tuple[int, int, Cause]] = []
        self._file([node], pending, [])
        for one, other, cause in pending:
            self.merge(one, other, cause)
        return node

    def _file(self, nodes: list[int], pending: list[tuple[int, int, Cause]], keys: list[Hashable]) -> None:
        """Enter nodes under the roots of their arguments, and note those that are congruent to another."""
        root, table, heads, all_args = self.root, self.table, self.heads, self.args
        for node in nodes:
            head, args = heads[node], all_args[node]
            key: Hashable
            if head.name == EQUALS:
                left, right = root[args[0]], root[args[1]]
                if left == right:
                    pending.append((node, TRUE, [(args[0], args[1])]))
                    continue
                key = (left, right) if left < right else (right, left)
            else:
                key = (head, *[root[arg] for arg in args])
            twin = table.get(key)
            if twin is None:
                table[key] = node
                keys.append(key)
            elif root[twin] != root[node]:
                others = all_args[twin]
                is_turned = root[others[0]] != root[args[0]]
                pending.append((node, twin, list(zip(args, others[::-1] if is_turned else others, strict=True))))

    def merge(self, one: int, other: int, cause: Cause) -> list[int] | None:
        """If that makes `TRUE` equal to `FALSE`, the literals to blame."""
        root, members, users, link = self.root, self.members, self.users, self.link
        pending = [(one, other, cause)]
        for one, other, cause in pending:
            small, large = root[one], root[other]
            if small == large:
                continue
            if small <= FALSE and large <= FALSE:
                ends = [(one, small), (other, large)]
                return [cause, *self.explain(ends)] if isinstance(cause, int) else self.explain([*ends, *cause])
            if small <= FALSE or (large > FALSE and len(users[small]) > len(users[large])):
                one, other, small, large = other, one, large, small
            node, edge = one, (other, cause)
            while True:  # turn the links round, so that `one` is the top of its tree
                old, link[node] = link[node], edge
                if old is None:
                    break
                node, edge = old[0], (node, old[1])
            for member in members[small]:
                root[member] = large
            members[large] += members[small]
            keys: list[Hashable] = []
            self.history.append((small, large, one, other, len(users[large]), keys))
            if large <= FALSE:
                self.decided += members[small]
            elif users[small]:
                self._file(users[small], pending, keys)
                users[large] += users[small]
        return None

    def undo(self, mark: int) -> None:
        root, members, link, history = self.root, self.members, self.link, self.history
        while len(history) > mark:
            small, large, one, other, used, keys = history.pop()
            for key in keys:
                del self.table[key]
            del self.users[large][used:], members[large][-len(members[small]) :]
            for member in members[small]:
                root[member] = small
            edge = link[one]
            link[one if edge and edge[0] == other else other] = None
        self.decided.clear()

    def explain(self, pairs: Pairs) -> list[int]:
        """The literals that make each pair equal."""
        link, literals, pending, seen = self.link, dict[int, None](), list(pairs), set[int]()
        for one, other in pending:
            if one == other:
                continue
            above, node = {one}, one
            while edge := link[node]:
                above.add(node := edge[0])
            meeting = other
            while meeting not in above and (edge := link[meeting]):
                meeting = edge[0]
            for node in (one, other):
                while node != meeting and (edge := link[node]):
                    if node not in seen:
                        seen.add(node)
                        if isinstance(edge[1], int):
                            literals[edge[1]] = None
                        else:
                            pending += edge[1]
                    node = edge[0]
        return list(literals)
