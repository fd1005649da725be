"""A "no" with its reason. It is a value about one goal, which a search returns as it would a proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from logics.calculus import Calculus, turnstile
from logics.errors import listed
from logics.kernel.schema import Sequent
from logics.models.meaning import Member, members

from .state.goals import View

if TYPE_CHECKING:
    from logics.models.countermodel import Countermodel, Model


class Claimed(NamedTuple):
    """A claim of a user's rule file."""

    word: str  # invertible, admissible or contracting
    subject: str  # a rule or a zone

    def __str__(self) -> str:
        return f"{self.word} {self.subject}"


@dataclass(frozen=True)
class Refutation:
    """It rests on a countermodel, or else on an exhaustive search that `assumed` some marks."""

    calculus: Calculus
    statement: Sequent | None  # None for a goal further up a proof, which says nothing about any statement
    reason: str
    countermodel: Countermodel | None = None
    assumed: tuple[Claimed, ...] = ()

    @property
    def grounds(self) -> str:
        return "countermodel" if self.countermodel else "exhaustive search"

    def is_of(self, calculus: Calculus, statement: Sequent) -> bool:
        if self.countermodel:
            return self.countermodel.refutes(calculus, members(statement))
        return calculus is self.calculus and statement == self.statement


class Refuted(Exception):
    """Ends a search that has shown its goal to have no proof."""

    def __init__(self, refutation: Refutation) -> None:
        self.refutation = refutation


def stated(view: View) -> Sequent | None:
    """The statement, if no step has been taken on it."""
    return view.state.statement if view.state.size == 0 else None


def members_of(view: View) -> list[Member]:
    """What a countermodel of the goal must refute."""
    if statement := stated(view):
        return members(statement)
    judgement = view.goal.judgement
    return [
        Member(
            view.formula(entry),
            place < turnstile(judgement),
            "any" if zone.kind == "set" else "maybe" if entry.slot or zone.tracked else "once",
        )
        for place, (zone, entries) in enumerate(zip(judgement.zones, view.zones, strict=False))
        for entry in entries
    ]


def refute_by(model: Model | None, view: View, sequent: Sequence[Member] | None = None) -> None:
    """Raises `Refuted` if the evaluation confirms the model."""
    from logics.models.countermodel import Countermodel, NotRefuted

    if model is None:
        return
    try:
        countermodel = Countermodel(view.state.calculus, sequent or members_of(view), model)
    except NotRefuted:
        return
    raise Refuted(shown_by(countermodel, view))


def shown_by(countermodel: Countermodel, view: View) -> Refutation:
    return Refutation(view.state.calculus, stated(view), countermodel.account, countermodel)


def exhausted(
    calculus: Calculus, statement: Sequent | None, assumed: Sequence[Claimed] = (), finding: str = ""
) -> Refutation:
    """For a search that tried everything. It must have cut no corner but those that `assumed` allows."""
    reason = "the search was exhaustive" + f": {finding}" * bool(finding)
    if assumed:
        words = dict.fromkeys(mark.word for mark in assumed)
        claims = [f"{listed([mark.subject for mark in assumed if mark.word == word])} {word}" for word in words]
        reason += f", if the rule file is right to mark {'; '.join(claims)}"
    return Refutation(calculus, statement, reason, None, tuple(assumed))
