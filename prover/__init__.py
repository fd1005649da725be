"""An interactive tactic prover for sequent calculi. The names in `__all__` are its whole public interface.

>>> from prover import tactic, theorem
>>> theorem("a * b |- b * a", "ill").apply(tactic("tensor_l") >> "tensor_r" >> "init").qed()
<theorem t of ill: a ⊗ b ⊢ b ⊗ a>
"""

from typing import TYPE_CHECKING

from logics.errors import ProverError
from logics.warnings import ProverWarning

if TYPE_CHECKING:
    from .api import (
        Abstraction,
        Applied,
        Compound,
        Formula,
        Goal,
        State,
        Step,
        Tactic,
        Term,
        Theorem,
        Verdict,
        attempt,
        complete,
        first,
        on_all,
        once,
        progress,
        prove,
        repeat,
        rule,
        run,
        tactic,
        theorem,
    )

__all__ = [
    "Abstraction",
    "Applied",
    "Compound",
    "Formula",
    "Goal",
    "ProverError",
    "ProverWarning",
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


def __getattr__(name: str) -> object:
    # The command line does not need the interface, and should not wait for it.
    if name not in __all__:
        raise AttributeError(f"module 'prover' has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
