"""Clauses built from gates, after Plaisted and Greenbaum: a gate's literal implies what it stands for."""

from __future__ import annotations

from collections.abc import Callable, Iterable

TRUE, FALSE = 1, -1


class Circuit:
    def __init__(self, tick: Callable[[], None]) -> None:
        self.variables, self.clauses, self.tick = 1, [[TRUE]], tick

    def fresh(self) -> int:
        self.tick()
        self.variables += 1
        return self.variables

    def require(self, *literals: int) -> None:
        """That one of them is true."""
        self.tick()
        if TRUE not in literals:
            self.clauses.append([literal for literal in dict.fromkeys(literals) if literal != FALSE] or [FALSE])

    def every(self, literals: Iterable[int]) -> int:
        parts = [literal for literal in dict.fromkeys(literals) if literal != TRUE]
        if FALSE in parts or len(parts) < 2:
            return min(parts, key=lambda literal: literal != FALSE, default=TRUE)
        gate = self.fresh()
        self.clauses += [[-gate, part] for part in parts]
        return gate

    def some(self, literals: Iterable[int]) -> int:
        parts = [literal for literal in dict.fromkeys(literals) if literal != FALSE]
        if TRUE in parts or len(parts) < 2:
            return min(parts, key=lambda literal: literal != TRUE, default=FALSE)
        gate = self.fresh()
        self.clauses.append([-gate, *parts])
        return gate

    def one_of(self, count: int) -> list[int]:
        """Literals of which exactly one is true."""
        if count <= 2:
            return [TRUE] if count == 1 else [-(second := self.fresh()), second]
        literals = [self.fresh() for _ in range(count)][::-1]
        self.clauses.append(list(literals))
        self.clauses += [[-one, -other] for place, one in enumerate(literals) for other in literals[:place]]
        return literals
