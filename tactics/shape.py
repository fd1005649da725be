"""A rule schema, analysed once into what applying it backwards needs to know."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from logics.calculus import Calculus, Rule, focus_zone
from logics.kernel.patterns import (
    Binding,
    Call,
    Compound,
    Context,
    Each,
    Filter,
    Instance,
    Item,
    Join,
    Part,
    Pattern,
    Variable,
)
from logics.kernel.schema import Case, Judgement, SequentPattern, Subset
from logics.rulefile.schemas import flatten, walk


class Principal(NamedTuple):
    zone: int
    pattern: Pattern
    key: str
    kept: bool  # picked by `in`, so that it stays in its context
    passive: bool  # only carried along, like the goal of a left rule


class Place(NamedTuple):
    """A context variable of the conclusion."""

    name: str
    atoms: bool  # it takes only atoms, from a zone that holds more
    guard: Pattern | None  # the `!Γ` of promotion
    premises: frozenset[int]  # those that it goes to


class ZoneShape(NamedTuple):
    principals: tuple[int, ...]  # those that the rule takes out, in the order written
    runs: tuple[tuple[Place, ...], ...]  # in a list, the contexts between the principals; otherwise all in one
    ordered: bool


class Made(NamedTuple):
    """A formula that the rule adds. `part` is the operand of the principal formula that it comes from."""

    key: str
    pattern: Pattern
    part: int


class PremiseZone(NamedTuple):
    """`items` go into `contexts` in the place of the principal formula `anchor`, or else at the right end."""

    contexts: Part
    items: tuple[str, ...]
    anchor: int | None
    is_set: bool
    keys: tuple[str, ...]  # of all its formulas that no context holds


class Premise(NamedTuple):
    judgement: Judgement
    zones: tuple[PremiseZone, ...]
    outputs: tuple[Part, ...]
    needs: frozenset[str]  # the outputs of other premises that it waits for


@dataclass(frozen=True)
class _EachEntry(Each):
    def build(self, binding: Binding) -> tuple[Any, ...]:
        name, pattern = self.name, self.pattern
        return tuple([e.copy(e.slot, pattern.build({**binding, name: e.formula})) for e in binding[name]])


def variables(*parts: Part | Pattern) -> list[str]:
    return [inner.name for part in parts for inner in walk(part) if isinstance(inner, (Variable, Context, Instance))]


class Shape:
    def __init__(self, case: Case, rule: Rule | None) -> None:
        self.case, self.rule = case, rule
        self.judgement = judgement = case.conclusion.judgement
        self.outputs = case.conclusion.zones[judgement.inputs :]
        self.twins: list[Shape] = [self]  # the cases among which the first premise's output picks
        self.principals: list[Principal] = []
        self.worlds: list[tuple[str, Call]] = []  # a world, and where it is picked from
        self.leftovers: list[tuple[str, Part]] = []  # an output, and the input of which it is any part
        self.conditions: list[tuple[tuple[Subset, ...], frozenset[str]]] = []  # on outputs, with their variables
        self.tracked: set[str] = set()
        self.zones = self._read_conclusion()
        self._read_provisos()
        # Most zones pass through a rule whole, and a single formula leaves nothing over.
        self.whole = [(index, z.runs[0][0].name) for index, z in enumerate(self.zones) if _is_whole(z)]
        self.dealt = [
            (index, zone)
            for index, zone in enumerate(self.zones)
            if not _is_whole(zone) and judgement.zones[index].kind != "formula"
        ]
        # Single formulas come first: they have one candidate, and may decide the rest.
        self.order = sorted(range(len(self.principals)), key=lambda n: self._kind(self.principals[n]) != "formula")
        self.active = [n for n, principal in enumerate(self.principals) if not principal.passive]
        self.heads = [(p.zone, p.pattern.connective.name) for p in self.principals if isinstance(p.pattern, Compound)]
        self.made: list[Made] = []
        self.premises = self._read_premises()
        self.computes = any(isinstance(part, Call) for made in self.made for part in walk(made.pattern))
        self.parameter_sort = case.sorts.get(case.parameter or "")
        self.needs_formula = self.parameter_sort in ("formula", "predicate")  # which no unknown can stand in for
        self.predicate = next(
            (
                part.name
                for made in self.made
                for part in walk(made.pattern)
                if isinstance(part, Instance) and part.argument == Variable(case.parameter or "")
            ),
            None,
        )
        self.additions = [self._additions(premise) for premise in case.premises]
        self.splits = bool(self.leftovers) or any(len(run) > 1 for zone in self.zones for run in zone.runs)
        # An unknown may stand for such an atom, since the other occurrence solves it.
        bare = [p.pattern.name for p in self.principals if isinstance(p.pattern, Variable)]
        self.paired_atoms = {name for name in bare if case.sorts[name] == "atom" and bare.count(name) > 1}
        drops = any(len({bool(place.premises) for place in run}) > 1 for zone in self.zones for run in zone.runs)
        self.divides = self.splits and (len(case.premises) > 1 or bool(self.leftovers) or drops)  # it takes `split`
        self.has_gap = any(len(run) > 1 for zone in self.zones if zone.ordered for run in zone.runs)
        self.decides = focus_zone(judgement) is None and any(focus_zone(p.judgement) is not None for p in case.premises)
        self.reuse = self._reuse()
        self.always_applies = all(
            len(run) == 1 and not run[0].atoms and run[0].guard is None
            for zone, layout in zip(judgement.zones, self.zones, strict=False)
            if zone.kind != "formula"
            for run in layout.runs
        )

    @property
    def name(self) -> str:
        return self.case.rule

    @property
    def label(self) -> str:
        return self.rule.label if self.rule else "the statement"

    def _kind(self, principal: Principal) -> str:
        return self.judgement.zones[principal.zone].kind

    def _read_conclusion(self) -> list[ZoneShape]:
        case, shapes = self.case, []
        goes_to = [set(variables(*inputs(premise))) for premise in case.premises]
        mentions = Counter(variables(*inputs(case.conclusion), *(s.part for p in case.provisos for s in p)))
        for index, (zone, whole) in enumerate(zip(self.judgement.zones, inputs(case.conclusion), strict=False)):
            principals: list[int] = []
            runs: list[list[Place]] = [[]]
            for part in flatten(whole):
                if isinstance(part, Item):
                    passive = zone.kind == "formula" and self._is_passive(part, zone.name, mentions)
                    principals.append(len(self.principals))
                    self.principals.append(Principal(index, part.pattern, part.key, False, passive))
                    runs += [[]] if zone.kind == "list" else []
                else:
                    assert isinstance(part, (Context, Each))
                    premises = frozenset(n for n, names in enumerate(goes_to) if part.name in names)
                    guard = part.pattern if isinstance(part, Each) else None
                    atoms = case.sorts[part.name] == "atoms" and zone.holds != "atoms"
                    runs[-1].append(Place(part.name, atoms, guard, premises))
            shapes.append(ZoneShape(tuple(principals), tuple(map(tuple, runs)), zone.kind == "list"))
        for sequent in (case.conclusion, *case.premises):
            for zone, whole in zip(sequent.judgement.zones, sequent.zones, strict=True):
                self.tracked.update(variables(whole) if zone.tracked else ())
        return shapes

    def _is_passive(self, item: Item, zone: str, mentions: Counter[str]) -> bool:
        if not isinstance(item.pattern, Variable) or mentions[item.pattern.name] > 1:
            return False
        premises = self.case.premises
        carried = any(z.name == zone and part == item for p in premises for z, part in _named(p))
        computed = any(isinstance(part, Call) for p in premises for whole in inputs(p) for part in walk(whole))
        return carried or computed or not any(item.pattern.name in variables(*p.zones) for p in premises)

    def _read_provisos(self) -> None:
        given = set(variables(*inputs(self.case.conclusion)))
        for alternatives in self.case.provisos:
            part, whole = alternatives[0]
            if isinstance(part, Item) and not part.tracked and isinstance(whole, Call):
                self.worlds.append((variables(part)[0], whole))
            elif isinstance(part, Item) and not part.tracked and isinstance(whole, Context) and whole.name in given:
                zone = next(n for n, z in enumerate(self.zones) if any(p.name == whole.name for r in z.runs for p in r))
                self.principals.append(Principal(zone, part.pattern, f"in{len(self.principals)}", True, False))
            elif isinstance(part, Context) and part.name not in given and not self.case.premises:
                self.leftovers.append((part.name, whole))
            else:
                self.conditions.append((alternatives, frozenset(variables(*(p for s in alternatives for p in s)))))

    def _read_premises(self) -> list[Premise]:
        premises = []
        known = {principal.key for principal in self.principals}
        outputs: set[str] = set()
        for sequent in self.case.premises:
            zones, used = [], set()
            for zone, whole in zip(sequent.judgement.zones, inputs(sequent), strict=False):
                parts: list[Part] = []
                for part in flatten(whole):
                    if isinstance(part, Item):
                        key = part.key
                        while key in used:  # contraction
                            key += "'"
                        used.add(key)
                        if key not in known:
                            known.add(key)
                            self.made.append(Made(key, part.pattern, self._operand(part.pattern)))
                        part = Item(part.pattern, key, tracked=True)
                    parts.append(_EachEntry(part.name, part.pattern) if isinstance(part, Each) else part)
                zones.append(self._premise_zone(zone.name, zone.kind, parts))
            returned = sequent.zones[sequent.judgement.inputs :]
            computed = [part for part in returned if isinstance(part, (Join, Filter, Call))]
            needs = outputs.intersection(variables(*inputs(sequent), *computed))
            premises.append(Premise(sequent.judgement, tuple(zones), returned, frozenset(needs)))
            outputs.update(part.name for part in returned if isinstance(part, Context))
        return premises

    def _premise_zone(self, name: str, kind: str, parts: list[Part]) -> PremiseZone:
        keys = tuple(part.key for part in parts if isinstance(part, Item))
        items = keys if kind in ("multiset", "set") else ()
        rest = [part for part in parts if not items or not isinstance(part, Item)]
        here = (n for n, p in enumerate(self.principals) if self.judgement.zones[p.zone].name == name and not p.kept)
        contexts = rest[0] if len(rest) == 1 else Join(tuple(rest))
        return PremiseZone(contexts, items, next(here, None), kind == "set", keys)

    def _operand(self, pattern: Pattern) -> int:
        """Which operand of the principal formula `pattern` is made of; 0 if that is not just one."""
        mine = set(variables(pattern))
        for principal in self.principals:
            if isinstance(principal.pattern, Compound):
                operands = [n for n, arg in enumerate(principal.pattern.args) if mine.intersection(variables(arg))]
                if len(operands) == 1:
                    return operands[0]
        return 0

    def _additions(self, premise: SequentPattern) -> list[tuple[int, str]] | None:
        """If the premise is the conclusion with parts of the principal formula added: their zones and keys."""
        if premise.judgement is not self.judgement or self.outputs or self.worlds:
            return None
        sources = {self.case.parameter, *variables(*[self.principals[number].pattern for number in self.active])}
        added = []
        for index, (before, after) in enumerate(zip(self.case.conclusion.zones, premise.zones, strict=True)):
            if not set(flatten(before)) <= set(flatten(after)):
                return None
            for part in (part for part in flatten(after) if part not in flatten(before)):
                if not isinstance(part, Item) or not sources.issuperset(variables(part)):
                    return None
                added.append((index, part.key))
        return added

    def _reuse(self) -> str | None:
        """ "always" if the rule copies an unrestricted formula, "again" if it only keeps its principal formula."""
        if any(made.key.endswith("'") for made in self.made):
            return "always"
        for principal in (self.principals[n] for n in self.active if self.premises):
            name = self.judgement.zones[principal.zone].name
            if principal.kept:
                return "always" if self._kind(principal) == "set" else "again"
            stays = (
                part for p in self.case.premises for z, whole in _named(p) if z.name == name for part in walk(whole)
            )
            if isinstance(principal.pattern, Compound) and any(
                isinstance(part, Item) and part.pattern == principal.pattern for part in stays
            ):
                return "again"
        return None


def _is_whole(zone: ZoneShape) -> bool:
    places = zone.runs[0]
    return not zone.principals and len(places) == 1 and not places[0].atoms and places[0].guard is None


def inputs(sequent: SequentPattern) -> tuple[Part, ...]:
    return sequent.zones[: sequent.judgement.inputs]


def _named(sequent: SequentPattern) -> Iterable[tuple[Any, Part]]:
    return zip(sequent.judgement.zones, sequent.zones, strict=True)


@lru_cache(maxsize=4096)
def shapes(rule: Rule) -> tuple[Shape, ...]:
    """The alternatives of a rule. Cases that differ only after the first premise has closed are one."""
    found: list[Shape] = []
    for case in rule.cases:
        shape = Shape(case, rule)
        twin = next((other for other in found if _are_twins(other, shape)), None)
        if twin:
            twin.twins.append(shape)
        else:
            found.append(shape)
    return tuple(found)


@lru_cache(maxsize=4096)
def shape_of(rule: Rule, case: int) -> Shape:
    return next(twin for shape in shapes(rule) for twin in shape.twins if twin.case.number == case)


@lru_cache(maxsize=256)
def start_shape(calculus: Calculus) -> Shape:
    return Shape(calculus.kernel.start, None)


def _are_twins(one: Shape, other: Shape) -> bool:
    def beginning(shape: Shape) -> object:
        first = shape.case.premises[0]
        forms = [premise.judgement for premise in shape.premises]
        return shape.judgement, inputs(shape.case.conclusion), inputs(first), shape.made, shape.principals, forms

    return bool(one.outputs and one.premises and other.premises) and beginning(one) == beginning(other)


@lru_cache(maxsize=256)
def all_shapes(calculus: Calculus) -> tuple[Shape, ...]:
    return tuple(shape for rule in calculus.rules.values() for shape in shapes(rule))
