"""One case of a rule: its figure as patterns, and the schema that the kernel reads in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import count
from typing import NamedTuple

from .kernel.patterns import (
    Abstraction,
    Applied,
    Call,
    Compound,
    Contents,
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
from .kernel.schema import Judgement, Made, Premise, PremiseZone, Principal, Schema, Subset, ZoneLayout
from .kernel.terms import Head, const
from .kernel.types import WORLD

BOUND = "#"  # begins the name of a variable that a figure itself binds


class Parameter(NamedTuple):
    """What one `with` of a tactic gives: a variable, or a formula of some shape."""

    pattern: Pattern
    is_fresh: bool = False
    is_written: bool = True  # if not, it is read off an `A(t)` in the conclusion

    @property
    def name(self) -> str:
        return self.pattern.name if isinstance(self.pattern, Variable) else ""


class SequentPattern(NamedTuple):
    judgement: Judgement
    zones: tuple[Part, ...]

    @property
    def inputs(self) -> tuple[Part, ...]:
        return self.zones[: self.judgement.inputs]

    @property
    def outputs(self) -> tuple[Part, ...]:
        return self.zones[self.judgement.inputs :]


def walk(part: Part | Pattern) -> Iterator[Part | Pattern]:
    """`part` and everything in it."""
    pending: list[Part | Pattern | None] = [part]
    while pending:
        match inner := pending.pop():
            case Join(children) | Compound(_, children) | Applied(_, children) | Call(_, children):
                pending += children[::-1]
            case Filter(left, right):
                pending += right, left
            case Item(child) | Each(_, child) | Abstraction(_, child) | Instance(_, child):
                pending.append(child)
        if inner:
            yield inner


def flatten(part: Part) -> tuple[Part, ...]:
    return tuple(inner for outer in part.parts for inner in flatten(outer)) if isinstance(part, Join) else (part,)


def variables(*parts: Part | Pattern) -> list[str]:
    found = [inner.name for part in parts for inner in walk(part) if isinstance(inner, (Variable, Context, Instance))]
    return [name for name in found if not name.startswith(BOUND)]


def is_smaller(new: Part | Pattern, old: Pattern, ignored: Collection[str] = ()) -> bool:
    """Whatever the variables stand for, but for those `ignored` and the term in an `A(t)`."""

    def symbols(pattern: Part | Pattern) -> list[str]:
        if isinstance(pattern, (Compound, Applied, Call)):
            return ["", *[symbol for part in pattern.args for symbol in symbols(part)]]
        if isinstance(pattern, Abstraction):
            return symbols(pattern.body)
        return ["" if name in ignored else name for name in variables(pattern)[:1]] or [""]

    mine, theirs = symbols(new), symbols(old)
    return len(mine) < len(theirs) and Counter(filter(None, mine)) <= Counter(theirs)


class Case(Schema):
    """`sorts` are formula, atom, predicate, term, world, context and atoms."""

    def __init__(
        self,
        rule: str,
        number: int,
        sequents: tuple[SequentPattern, ...],  # the conclusion, and then the premises
        provisos: tuple[tuple[Subset, ...], ...],
        sorts: Mapping[str, str],
        parameters: Sequence[Parameter],
        constants: Iterable[Head],  # of the calculus
    ) -> None:
        self.rule, self.number, self.conclusion, self.above = rule, number, sequents[0], sequents[1:]
        self.provisos, self.sorts, self.parameters = provisos, sorts, parameters
        self.constants = frozenset([*constants, const("w0", WORLD)])  # any rule may name the root world
        self.judgement, self.outputs = self.conclusion.judgement, self.conclusion.outputs
        self.eigenvariables = [parameter.name for parameter in parameters if parameter.is_fresh]
        self.principals: list[Principal] = []
        self.leftovers: list[tuple[str, Part]] = []
        self.made: list[Made] = []
        self.zones = [self._zone(place, part) for place, part in enumerate(self.conclusion.inputs)]
        self.tests = [alternatives for alternatives in provisos if not self._picks(alternatives[0])]
        self.premises = [self._premise(premise) for premise in self.above]
        shown = set(variables(*self.conclusion.inputs, *[principal.pattern for principal in self.principals]))
        instances = [part for p in self.principals for part in walk(p.pattern) if isinstance(part, Instance)]
        shown.difference_update(variables(*instances))  # nothing can be read off an A(t)
        hidden = [name for name, sort in sorts.items() if name not in shown and sort not in ("context", "atoms")]
        self.given = sorted(hidden, key=lambda name: name not in [parameter.name for parameter in parameters])
        self.checked = sorted((name, sort) for name, sort in sorts.items() if sort not in ("context", "term"))
        self.is_parametric = not self._looks_into_contexts()

    @cached_property
    def tracked(self) -> set[str]:
        """The variables of the zones whose occurrences outputs tell apart."""
        pairs = (pair for s in (self.conclusion, *self.above) for pair in zip(s.judgement.zones, s.zones, strict=True))
        return set(variables(*[part for zone, part in pairs if zone.tracked]))

    @cached_property
    def occurrence_keys(self) -> list[str]:
        """Those of the formulas in such zones."""
        inputs = (part for sequent in (self.conclusion, *self.above) for part in sequent.inputs)
        items = (item for part in inputs for item in flatten(part) if isinstance(item, Item) and item.tracked)
        return list(dict.fromkeys(item.key for item in items))

    def _looks_into_contexts(self) -> bool:
        """A derived rule knows neither what a context holds, nor what a set repeats, nor the order of an output."""
        parts = [part for options in self.provisos for subset in options for part in subset]
        parts += [part for sequent in (self.conclusion, *self.above) for part in sequent.zones]
        parts += [zone.contexts for premise in self.premises for zone in premise.zones]
        takes_from_set = any(self.kinds[p.zone] == "set" and not p.kept for p in self.principals)
        lists_output = bool(_contexts_in("output", *self.above) & _contexts_in("list", *self.above))
        return takes_from_set or lists_output or not all(map(_is_parametric, parts))

    def _zone(self, place: int, whole: Part) -> ZoneLayout:
        principals: list[int] = []
        runs: list[list[Context | Each]] = [[]]
        for part in flatten(whole):
            if isinstance(part, Item):
                principals.append(len(self.principals))
                self.principals.append(Principal(place, part.pattern, part.key, False))
                runs += [[]] if self.kinds[place] == "list" else []
            else:
                assert isinstance(part, (Context, Each))
                runs[-1].append(part)
        return ZoneLayout(tuple(principals), tuple(map(tuple, runs)), self.kinds[place] == "list")

    def _picks(self, proviso: Subset) -> bool:
        """Notes a proviso that chooses something, where the others only test."""
        part, whole = proviso
        homes = [place for place, zone in enumerate(self.zones) if any(whole in run for run in zone.runs)]
        if isinstance(part, Item) and not part.tracked and homes:
            self.principals.append(Principal(homes[0], part.pattern, f"in{len(self.principals)}", True))
        elif isinstance(part, Context) and not self.above and part.name not in self._inputs():
            self.leftovers.append((part.name, whole))
        else:
            return False
        return True

    def _inputs(self) -> list[str]:
        return variables(*self.conclusion.inputs, *[Context(name) for name, _ in self.leftovers])

    def _premise(self, sequent: SequentPattern) -> Premise:
        zones, shared = [], _contexts_in("set", self.conclusion)
        keys = {p.key for whole in sequent.inputs for p in flatten(whole) if isinstance(p, Item) and p.tracked}
        forms = {part for whole in sequent.inputs for part in flatten(whole) if isinstance(part, (Context, Each))}
        doubled, numbers = {name for name, times in Counter(part.name for part in forms).items() if times > 1}, count()
        for zone, whole in zip(sequent.judgement.zones, sequent.inputs, strict=False):
            parts = [self._keyed(part, keys) if isinstance(part, Item) else part for part in flatten(whole)]
            for item in (item for part in parts for item in walk(part) if isinstance(item, Item)):
                self._make(item)
            items = tuple(part.key for part in parts if isinstance(part, Item) and zone.kind in ("multiset", "set"))
            rest = [part for part in parts if not items or not isinstance(part, Item)]
            here = (n for n, p in enumerate(self.principals) if self.judgement.zones[p.zone] == zone and not p.kept)
            if zone.kind != "set":
                rest = [Call(_distinct, (part,)) if _contexts(part) & shared else part for part in rest]
            rest = [Call(partial(_copies, next(numbers)), (p,)) if _contexts(p) & doubled else p for p in rest]
            contexts = rest[0] if len(rest) == 1 else Join(tuple(rest))
            zones.append(PremiseZone(contexts, items, next(here, None), zone.kind == "set"))
        return Premise(sequent.judgement, tuple(zones), sequent.outputs)

    @staticmethod
    def _keyed(item: Item, keys: set[str]) -> Item:
        """A formula that a premise has twice is two occurrences: that is contraction. A resource keeps its key."""
        key = item.key
        while key in keys and not item.tracked:
            key += "'"
        keys.add(key)
        return Item(item.pattern, key, item.tracked)

    def _make(self, item: Item) -> None:
        """Unless the conclusion has the occurrence. A resource is never one that was none before."""
        zones = self.judgement.zones
        given = [p.key for p in self.principals if zones[p.zone].tracked or not item.tracked]
        if item.key in given or any(made.key == item.key for made in self.made):
            return
        mine, taken = set(variables(item.pattern)), [made.part for made in self.made]
        sources = [n for n, principal in enumerate(self.principals) if mine.intersection(variables(principal.pattern))]
        sources.sort(key=lambda n: not isinstance(self.principals[n].pattern, Instance))  # A(t) comes from A(s)
        compounds = [p.pattern for p in self.principals if isinstance(p.pattern, Compound)]
        operands = [[n for n, arg in enumerate(c.args) if mine.intersection(variables(arg))] for c in compounds]
        part = next((found[0] for found in operands if len(found) == 1), 0)
        if not mine:  # such as the ⊥ of ¬R
            sources = [n for n, principal in enumerate(self.principals) if principal.pattern in compounds]
        part = max(1, *taken) + 1 if part in taken else part
        self.made.append(Made(item.key, item.pattern, part, sources[0] if sources else None))


def is_world(proviso: Subset) -> bool:
    """Whether it says that a world is reachable."""
    return isinstance(proviso.part, Item) and isinstance(proviso.whole, Call) and not proviso.part.tracked


def _contexts(whole: Part) -> set[str]:
    return {part.name for part in walk(whole) if isinstance(part, (Context, Each))}


def _contexts_in(kind: str, *sequents: SequentPattern) -> set[str]:
    pairs = (pair for sequent in sequents for pair in zip(sequent.judgement.zones, sequent.zones, strict=True))
    return {name for zone, part in pairs if zone.kind == kind for name in _contexts(part)}


class CopyName(NamedTuple):
    """As in □Γ, Γ: two formulas that come from one occurrence need two names."""

    original: Hashable
    number: int


def _copies(number: int, contents: Contents) -> Contents:
    copies = tuple([occurrence.changed(occurrence.formula) for occurrence in contents])
    for copy in copies:
        copy.name = CopyName(copy.name, number)
    return copies


def _distinct(contents: Contents) -> Contents:
    """A set may hold a formula under two names, but it gives another zone one copy."""
    return tuple({occurrence.formula: occurrence for occurrence in contents}.values())


def _is_parametric(whole: Part) -> bool:
    parts = list(walk(whole))
    computed = any(_contexts(part) for part in parts if isinstance(part, Call))
    return not computed and all(part.tracked for part in parts if isinstance(part, Filter))
