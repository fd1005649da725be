"""What a calculus is: judgement forms over zones, and rule schemas over those."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from weakref import WeakSet

from .patterns import Binding, Connective, Contents, Context, Each, Part, Pattern, formula_of
from .terms import Head, Lam, Term, is_atom


@dataclass(frozen=True)
class Zone:
    name: str
    kind: str  # set, multiset, list or formula; or, in output mode, output or flag
    holds: str = ""  # "atoms", or the formula class that a statement must keep to
    tracked: bool = False  # outputs tell its occurrences apart

    @property
    def is_output(self) -> bool:
        return self.kind in ("output", "flag")


@dataclass(frozen=True, eq=False)
class Judgement:
    name: str
    zones: tuple[Zone, ...]  # the inputs, then the outputs
    separators: tuple[tuple[str, ...], ...]  # the symbols before each zone, and those after the last
    inputs: int

    @cached_property
    def tracked(self) -> list[int]:
        return [place for place in range(self.inputs) if self.zones[place].tracked]


class Sequent(NamedTuple):
    judgement: Judgement
    zones: tuple[Contents, ...]

    def formulas(self) -> list[Term]:
        """Those of the input zones, from left to right."""
        return [formula_of(item) for zone in self.zones[: self.judgement.inputs] for item in zone]


class Subset(NamedTuple):
    """Every proviso that is a test comes down to this: membership, emptiness, the value of a flag."""

    part: Part
    whole: Part

    def holds(self, binding: Binding) -> bool:
        part = self.part.build(binding)
        return not part or set(part).issubset(self.whole.build(binding))


class Principal(NamedTuple):
    zone: int
    pattern: Pattern
    key: str
    kept: bool  # picked by `in`, so that it stays in its context


class ZoneLayout(NamedTuple):
    principals: tuple[int, ...]  # those that the rule takes out, in the order written
    runs: tuple[tuple[Context | Each, ...], ...]  # in a list, the contexts between the principals; otherwise all in one
    ordered: bool


class Made(NamedTuple):
    """A formula that the rule adds."""

    key: str
    pattern: Pattern
    part: int  # its place in a proof's `makes`: that of the operand which it is made of, or else a spare one
    source: int | None = None  # the principal formula that it comes from; a cut formula has none


class PremiseZone(NamedTuple):
    """`items` go into `contexts` in the place of the principal formula `anchor`, or else at the right end."""

    contexts: Part
    items: tuple[str, ...] = ()
    anchor: int | None = None
    is_set: bool = False


class Premise(NamedTuple):
    judgement: Judgement
    zones: tuple[PremiseZone, ...]
    outputs: tuple[Part, ...]


class Schema:
    """A rule read from its conclusion upwards: what it takes from a sequent, and how it makes its premises."""

    rule: str
    number: int = 0  # among the schemas of the rule
    size: int = 1  # in primitive steps
    judgement: Judgement
    principals: Sequence[Principal] = ()
    zones: Sequence[ZoneLayout]
    leftovers: Sequence[tuple[str, Part]] = ()  # an output, and the input of which it is any part
    given: Sequence[str]  # the variables that the conclusion does not show
    eigenvariables: Sequence[str]
    constants: frozenset[Head] = frozenset()  # that the rule or its own proof names; no eigenvariable may be one
    checked: Sequence[tuple[str, str | Head]]  # with a sort (formula, atom, atoms, predicate, world) or a head's type
    made: Sequence[Made]
    premises: Sequence[Premise] = ()
    tests: Sequence[tuple[Subset, ...]] = ()  # of each, one alternative must hold
    outputs: tuple[Part, ...] = ()
    is_parametric: bool = True  # it treats a context as a whole: it takes no prefix, and compares no formulas of it

    @cached_property
    def kinds(self) -> list[str]:
        return [zone.kind for zone in self.judgement.zones]

    @cached_property
    def order(self) -> list[int]:
        """Single principals come first, as they may decide the rest. Resources come last, and so keep a shared key."""
        zones = [self.judgement.zones[principal.zone] for principal in self.principals]
        return sorted(range(len(zones)), key=lambda n: (zones[n].kind != "formula", zones[n].tracked))

    @cached_property
    def whole(self) -> dict[int, str]:
        """The zones that pass through as one context, as most do."""
        single = [(n, zone.runs[0][0]) for n, zone in enumerate(self.zones) if len(zone.runs[0]) == 1]
        return {n: part.name for n, part in single if isinstance(part, Context) and not self.zones[n].principals}

    @cached_property
    def dealt(self) -> list[tuple[int, ZoneLayout]]:
        return [(n, zone) for n, zone in enumerate(self.zones) if n not in self.whole and self.kinds[n] != "formula"]

    @cached_property
    def beginning(self) -> object:
        """Schemas that are alike in this differ only once their first premise has returned its outputs."""
        forms, first = [p.judgement for p in self.premises], [p.zones for p in self.premises[:1]]
        variables = self.given, self.eigenvariables, self.checked
        return self.judgement, self.zones, self.principals, variables, self.made, forms, first


@dataclass(frozen=True, eq=False)
class Rules:
    """All of a calculus that bears on what is provable in it."""

    connectives: Mapping[str, Connective]
    classes: Mapping[str, Mapping[str, tuple[str, ...]]]  # class → connective or "atom" → classes of the operands
    start: Schema  # from the first goal to the statement
    schemas: Mapping[str, Sequence[Schema]]
    derived: WeakSet[Schema] = field(default_factory=WeakSet)  # only `DerivedRule` adds to it


def outside(
    classes: Mapping[str, Mapping[str, tuple[str, ...]]], formula: Term, class_: str
) -> tuple[Term, str] | None:
    """A subformula that keeps `formula` out of a class, with the class that it should be in."""
    pending, seen = [(formula, class_)], set()
    while pending:
        part, wanted = entry = pending.pop()
        if entry in seen or wanted not in classes:  # any formula will do
            continue
        seen.add(entry)
        while isinstance(part, Lam):
            part = part.body
        shapes, is_compound = classes[wanted], part.head.is_connective and not is_atom(part)
        operands = shapes.get(part.head.name if is_compound or part.head.name in shapes else "atom")
        if operands is None:
            return part, wanted
        pending += zip(part.args, operands, strict=False)
    return None
