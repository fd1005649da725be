"""The Python interface. docs/python.md is its manual."""

from .goals import Formula, Goal, Step
from .rules import rule
from .starting import Verdict, prove, run, theorem
from .states import State, Tactic, tactic
from .tacticals import attempt, complete, first, on_all, once, progress, repeat
from .terms import Abstraction, Applied, Compound, Term
from .theorems import Theorem

__all__ = [
    "Abstraction",
    "Applied",
    "Compound",
    "Formula",
    "Goal",
    "State",
    "Step",
    "Tactic",
    "Term",
    "Theorem",
    "Verdict",
    "attempt",
    "complete",
    "first",
    "on_all",
    "once",
    "progress",
    "prove",
    "repeat",
    "rule",
    "run",
    "tactic",
    "theorem",
]
