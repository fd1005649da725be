"""What a user can say about how a rule is to be applied, and the ways in which applying it can fail."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from logics.errors import Span
from logics.kernel.terms import Term, Unknown
from logics.kernel.types import Type

from ..shape import Shape
from ..state.goals import Entry, View


class Which(NamedTuple):
    """Picks the entries of a goal that a user may mean by `text`."""

    text: str
    pick: Callable[[View], list[Entry]]


def numbered(number: int) -> Which:
    return Which(str(number), lambda view: view.entries()[number - 1 : number] if number > 0 else [])


class UnknownSupply:
    """Makes the unknowns of one step, and numbers them after those of the state."""

    def __init__(self, count: int) -> None:
        self.count = count

    def __call__(self, type_: Type) -> Unknown:
        self.count += 1
        return Unknown(f"_t{self.count}", type_)


# The term after `with`, once its type is known. The flag says that it names an eigenvariable.
Witness = Callable[[View, Type, UnknownSupply, bool], Term]


@dataclass(frozen=True)
class Arguments:
    which: Which | None = None
    witnesses: tuple[Witness, ...] = ()
    gap: int | None = None
    split: tuple[Which, ...] | None = None
    span: Span | None = None
    second: Which | None = None  # the other principal formula

    def unwanted(self, shape: Shape) -> str | None:
        """The keyword of an argument that the schema has no use for."""
        if len(self.witnesses) > len(shape.case.parameters):
            return "with"
        if self.gap is not None and not shape.takes_at:
            return "at"
        if self.second is not None and not shape.active[1:]:
            return "second"
        return "split" if self.split is not None and not shape.divides else None


@dataclass(slots=True)
class Request:
    """Arguments made definite for one goal."""

    among: Collection[Entry] | None = None  # a principal formula is one of these
    witnesses: Sequence[Witness | Term | None] = ()  # for the parameters in turn
    gap: int | None = None
    first: Collection[Entry] | None = None  # what goes to the first premise
    worlds: dict[str, Term] | None = None  # for the variables that a proviso picks
    searching: bool = False  # every split is tried, and each just once
    guesses: bool = False  # an unknown stands for a formula that `with` should give, and an axiom may solve it
    contracting: Collection[str] = ()  # the zones in which a search takes it that more formulas do no harm
    faults: list[Fault] = field(default_factory=list)
    was_undefined: bool = False  # some premise could not be worked out, perhaps only for an unknown in it

    def witness(self, place: int) -> Witness | Term | None:
        return self.witnesses[place] if place < len(self.witnesses) else None

    def fault(self, kind: str, shape: Shape, *details: object) -> None:
        self.was_undefined |= kind == "undefined"
        if not self.searching:
            self.faults[50:] = [Fault(kind, shape, details)]  # the first ones and the last


class Fault(NamedTuple):
    """Why one way to apply a rule failed. `explain` has the words for each kind."""

    kind: str
    shape: Shape
    details: tuple[object, ...]


class Refused(Exception):
    def __init__(self, kind: str, *details: object) -> None:
        self.kind, self.details = kind, details
