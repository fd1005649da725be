"""Satisfiability, a bounded number of conflicts at a time.

MiniSat, from python-sat, does the real work. A plain clause-learning solver takes the few clauses of an exercise,
which spares the import, and stands in where compiled code cannot be had, as under Pyodide.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from typing import Any

# From assumed literals to the true variables of a model. None if there is none, or the conflicts are used up.
Solve = Callable[[Sequence[int]], set[int] | None]

_FEW_CLAUSES, _FEW_CONFLICTS = 600, 40
_SLICE = 200  # conflicts between two looks at the clock
_MOST_CONFLICTS, _MOST_PLAIN_CONFLICTS = 20_000, 1000


@cache
def has_library() -> bool:
    return find_spec("pysat") is not None


@contextmanager
def solver(clauses: list[list[int]], variables: int, tick: Callable[[], None]) -> Iterator[Solve]:
    @cache
    def library() -> Any:
        from pysat.solvers import Minisat22

        minisat = stack.enter_context(Minisat22())
        for start in range(0, len(clauses), 1000):
            tick()
            minisat.append_formula(clauses[start : start + 1000])
        return minisat

    def solve(assumed: Sequence[int]) -> set[int] | None:
        if len(clauses) <= _FEW_CLAUSES or not can_import:
            plain = _Plain([*clauses, *[[literal] for literal in assumed]])
            with suppress(_TooHard):
                return plain.solve(variables, _FEW_CONFLICTS if can_import else _MOST_PLAIN_CONFLICTS, tick)
        for _ in range(_MOST_CONFLICTS // _SLICE if can_import else 0):
            tick()
            library().conf_budget(_SLICE)
            # With `expect_interrupt` the library leaves Ctrl-C to Python.
            if (answer := library().solve_limited(assumed, expect_interrupt=True)) is not None:
                return {literal for literal in library().get_model() if literal > 0} if answer else None
        return None

    can_import = has_library()
    with ExitStack() as stack:
        yield solve


class _TooHard(Exception):
    pass


class _Plain:
    """It decides the lowest variable false, and learns from a conflict which decisions led to it."""

    def __init__(self, clauses: list[list[int]]) -> None:
        self.causes: dict[int, int] = {}  # the true literals in order, each with a bit for the decisions behind it
        self.containing: dict[int, list[list[int]]] = defaultdict(list)
        self.pending = list(clauses)
        for clause in clauses:
            self.add(clause)

    def add(self, clause: list[int]) -> None:
        for literal in clause:
            self.containing[literal].append(clause)

    def assign(self, literal: int, cause: int) -> None:
        self.causes[literal] = cause
        self.pending += self.containing[-literal]

    def conflict(self) -> int | None:
        """Propagates units. If a clause becomes false, the decisions to blame."""
        causes = self.causes
        while self.pending:
            cause, unit = 0, 0
            for literal in self.pending.pop():
                if -literal in causes:
                    cause |= causes[-literal]
                elif unit or literal in causes:
                    break
                else:
                    unit = literal
            else:
                if not unit:
                    return cause
                self.assign(unit, cause)
        return None

    def solve(self, variables: int, most_conflicts: int, tick: Callable[[], None]) -> set[int] | None:
        decisions: list[int] = []
        conflicts, variable = 0, 1
        while conflicts < most_conflicts:
            tick()
            if (blamed := self.conflict()) == 0:
                return None
            if blamed:
                self.pending = [[decided for level, decided in enumerate(decisions) if blamed >> level & 1]]
                self.add(self.pending[0])
                conflicts, variable = conflicts + 1, decisions[blamed.bit_length() - 1]
                del decisions[blamed.bit_length() - 1 :]
                while self.causes.popitem()[0] != -variable:
                    pass
                continue
            while variable in self.causes or -variable in self.causes:
                variable += 1
            if variable > variables:
                return {literal for literal in self.causes if literal > 0}
            self.assign(-variable, 1 << len(decisions))
            decisions.append(variable)
        raise _TooHard
