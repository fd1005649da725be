"""The one form of a proof, and the derivation that it comes to on a statement."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from .patterns import Assignment, Occurrence
from .schema import Schema, Sequent
from .terms import Term

START = "statement"  # the rule at the root, whose `on` names the formulas of the statement
PREMISE = "(premise)"  # a leaf of the proof of a derived rule, whose `shares` are the outputs that it must return


class Position(NamedTuple):
    number: int


Reference = Hashable  # to an occurrence: its name; or a formula, for the first copy of it; or a `Position` in its zone
# What a context gets: every occurrence with one of some names, one for each reference, or the next so many.
Share = frozenset[Hashable] | tuple[Reference, ...] | int


class Proof(NamedTuple):
    """Which rule, on which occurrences, with which terms, and which occurrences go where. Parts may be shared.

    It has no sequents: the kernel works them out from the statement. Names only say what is meant, so a wrong one
    can make the check fail and nothing else.
    """

    rule: str | Schema  # a name, or a derived rule
    on: tuple[Reference, ...] = ()  # for each principal formula in turn, the first of these that is in its zone
    premises: tuple[Proof, ...] = ()
    makes: tuple[Hashable, ...] = ()  # names for the formulas that the rule adds
    terms: tuple[Term, ...] = ()  # for the variables that the conclusion does not show
    shares: Mapping[str, Share] = MappingProxyType({})  # by context; one that has none gets the rest
    case: int | None = None  # which schema; by default the first that fits

    # Compared by identity: as a tuple it would be walked to its leaves.
    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__  # type: ignore[misc]


class Derivation:
    """A step with its sequent. `binding` has the value of each variable, and each formula's occurrence by its key."""

    __slots__ = ("binding", "premises", "principals", "proof", "schema", "sequent")

    def __init__(
        self, proof: Proof, sequent: Sequent, schema: Schema, binding: Assignment, principals: Sequence[Occurrence]
    ) -> None:
        self.proof, self.sequent, self.schema, self.binding = proof, sequent, schema, binding
        self.principals = principals
        self.premises: list[Derivation] = []


def unproved(proof: Proof, sequent: Sequent) -> Derivation:
    """A leaf that no rule concludes."""
    schema = Schema()
    schema.rule, schema.judgement = str(proof.rule), sequent.judgement
    return Derivation(Proof(proof.rule, proof.on), sequent, schema, {}, ())


class Rejected(Exception):
    """The proof is not one of this statement in this calculus. `step` is where that shows."""

    step: Proof | None = None
