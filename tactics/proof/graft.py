"""Closing a goal with a proof that an engine has found."""

from __future__ import annotations

from logics.kernel.check import Checker
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof, Rejected
from logics.kernel.schema import Sequent

from ..effort import effort
from ..rules.arguments import Refused
from ..rules.flow import close_by
from ..state.goals import Graft, State, View
from ..state.lazy import NoHome
from .divide import Misfit, Usage


def closed(view: View, proof: Proof) -> State:
    """For a proof of the whole goal, in a calculus without outputs. The kernel sees it when the theorem ends."""
    splits = view.state.splits.decide([(entry.slot, True) for entry in view.entries() if entry.slot])
    return close_by(view.state._replace(splits=splits), Graft(proof))


def grafted(view: View, proof: Proof, usage: Usage | None = None) -> State:
    """`usage` decides the undecided formulas: those that the proof may absorb stay so.

    The kernel runs over the proof now, for its outputs and so that a search can go on if it does not fit.
    """
    state, entries = view.state, {entry.name: entry for entry in view.entries()}
    decisions = [
        (entry.slot, not usage or entry.name in usage.names)
        for entry in entries.values()
        if entry.slot and (not usage or entry.name in usage.names or not usage.has_slack)
    ]
    gone = {slot for slot, is_there in decisions if not is_there}
    zones = [[Occurrence(view.formula(e), e.name) for e in zone if e.slot not in gone] for zone in view.zones]
    try:
        checker = Checker(state.calculus.kernel, tick=effort().check_time)
        returned = checker.derive(proof, Sequent(view.goal.judgement, tuple(map(tuple, zones)))).sequent.zones
        outputs = [[entries[o.name] if isinstance(o, Occurrence) else o for o in z] for z in returned[len(zones) :]]
        splits = state.splits.decide(decisions)
        return close_by(state._replace(splits=splits), Graft(proof, tuple(map(tuple, outputs)) or None))
    except (Rejected, Refused, NoHome) as error:
        raise Misfit(str(error)) from None
