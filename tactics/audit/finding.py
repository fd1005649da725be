"""One line of an audit."""

from __future__ import annotations

from typing import NamedTuple

from logics.kernel.proof import Derivation
from logics.kernel.schema import Sequent

SHOWN, REFUTED, OPEN = "shown", "refuted", "open"

# By topic, what `shown` establishes.
MEANINGS = {
    "identity": "an axiom on the connective follows from axioms on its parts.",
    "principal cut": "a cut between the two rules follows from their premises by cuts on what they made.",
    "commuting cut": "a cut on a formula that the rule only carries along can be moved above it.",
    "invertible": "each premise follows from the conclusion, with cut and weakening if the calculus has them.",
    "admissible": "the condition that the usual induction needs holds of every rule.",
    "subformula": "but for cuts, each formula of a premise is a part of one in the conclusion, or an instance of that.",
    "underivable": "a search tried every way.",
}


class Finding(NamedTuple):
    topic: str
    subject: str
    status: str
    remark: str = ""
    derivations: tuple[tuple[str, Derivation], ...] = ()  # each with a caption; what it assumes is left open
    sequent: Sequent | None = None  # what refutes it
    is_required: bool = False  # the audit fails unless it is shown

    @property
    def fails(self) -> bool:
        return self.status == REFUTED or (self.is_required and self.status != SHOWN)
