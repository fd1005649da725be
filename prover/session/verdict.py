"""One statement, one tactic, one of three verdicts."""

from __future__ import annotations

from typing import NamedTuple

from logics.errors import StepError
from logics.kernel.check import Theorem
from tactics.effort import Effort, spending
from tactics.proof.finish import finish
from tactics.refutation import Refutation
from tactics.state.goals import State
from tactics.tactic import Tactic
from tactics.tacticals import complete


class Decision(NamedTuple):
    word: str  # provable, unprovable or unknown
    reason: str = ""
    theorem: Theorem | None = None
    refutation: Refutation | None = None


def decide(state: State, tactic: Tactic, effort: Effort) -> Decision:
    """`provable` only if the kernel accepts a derivation; `unprovable` only by a refutation of this very statement."""
    statement, rejected, refutation = state.statement, None, None
    with spending(effort):
        try:
            for outcome in complete(tactic).outcomes(state):
                if isinstance(outcome, Refutation):
                    # The tactic goes on: where a rule file's marks are wrong, its next alternative may be a proof.
                    refutation = outcome if outcome.is_of(state.calculus, statement) else refutation
                    continue
                try:
                    return Decision("provable", theorem=finish(outcome, statement))
                except StepError as error:
                    rejected = error
            limit = None
        except StepError as error:
            limit = error.message
        if refutation is None or rejected:
            return Decision("unknown", limit or _reason(rejected or effort.failure()))
    return Decision("unprovable", refutation.reason, refutation=refutation)


def _reason(error: StepError) -> str:
    """A failure further up the proof says nothing about the statement, so its goal is named."""
    goals = [note.removeprefix("goal").strip() for note in error.notes if note.startswith("goal   ")]
    return f"the tactic fails at {goals[0]}, where {error.message}" if goals else error.message
