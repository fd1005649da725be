"""What tactics need to know of a rule, beyond the schema that the kernel reads in it."""

from __future__ import annotations

from collections import Counter
from functools import cached_property, lru_cache
from typing import NamedTuple

from logics.calculus import Calculus, Rule, focus_zone
from logics.case import Case, SequentPattern, flatten, is_world, variables, walk
from logics.kernel.patterns import Call, Compound, Context, Each, Instance, Item, Pattern, Variable
from logics.kernel.schema import Principal
from logics.rulefile.classes import Misfits


class Place(NamedTuple):
    """A context variable of the conclusion."""

    name: str
    atoms: bool  # it takes only atoms, from a zone that holds more
    guard: Pattern | None  # the `!Γ` of promotion
    premises: frozenset[int]  # those that it goes to

    @property
    def takes_any(self) -> bool:
        return not self.atoms and self.guard is None


class ZoneShape(NamedTuple):
    principals: tuple[int, ...]
    runs: tuple[tuple[Place, ...], ...]
    ordered: bool


class Shape:
    def __init__(self, case: Case, rule: Rule | None) -> None:
        self.case, self.rule, self.name = case, rule, case.rule
        self.label = rule.label if rule else "the statement"
        self.judgement, self.principals, self.order = case.judgement, case.principals, case.order
        self.made, self.premises, self.outputs, self.leftovers = case.made, case.premises, case.outputs, case.leftovers
        self.twins: list[Shape] = [self]  # the cases among which the first premise's output picks
        self.zones = [
            ZoneShape(taken, tuple(tuple(self._place(part, index) for part in run) for run in runs), ordered)
            for index, (taken, runs, ordered) in enumerate(case.zones)
        ]
        self.runs = [run for zone in self.zones for run in zone.runs]
        self.whole = [(index, name) for index, name in case.whole.items() if self.zones[index].runs[0][0].takes_any]
        resources = [index for index in range(len(self.zones)) if case.kinds[index] != "formula"]
        self.dealt = [(index, self.zones[index]) for index in resources if index not in dict(self.whole)]
        self.active = [n for n, principal in enumerate(self.principals) if not self._is_passive(principal)]
        self.heads = [(p.zone, p.pattern.connective.name) for p in self.principals if isinstance(p.pattern, Compound)]

        # A world with where it is picked from; and each other proviso with its variables.
        picks = [options for options in case.tests if is_world(options[0])]
        self.worlds = [(variables(part)[0], whole) for (part, whole), *_ in picks]
        calls = [part for (part, _), *_ in case.tests if isinstance(part, Call)]
        self.class_tests = [call for call in calls if isinstance(call.function, Misfits)]
        tests = [options for options in case.tests if options not in picks and options[0].part not in self.class_tests]
        self.conditions = [(options, frozenset(variables(*sum(options, ())))) for options in tests]
        self.waits = [self._awaited(number) for number in range(len(case.above))]

        parts = [part for made in self.made for part in walk(made.pattern)]
        self.computes = any(isinstance(part, Call) for part in parts)
        matched = [part for principal in self.principals for part in walk(principal.pattern)]
        self.patterns, self.instances = parts + matched, [part for part in matched if isinstance(part, Instance)]
        self.witnesses = [parameter for parameter in case.parameters if not parameter.is_fresh]
        asked = set(variables(*[parameter.pattern for parameter in self.witnesses])) - set(variables(*matched))
        self.needs_formula = any(case.sorts[name] in ("formula", "atom", "predicate") for name in asked)
        self.adds_to_set = any(zone.is_set and zone.items for premise in self.premises for zone in premise.zones)
        self.additions = [self._additions(premise) for premise in case.above]
        # An unknown may stand for such an atom, since the other occurrence solves it.
        bare = [p.pattern.name for p in self.principals if isinstance(p.pattern, Variable)]
        self.paired_atoms = {name for name in bare if case.sorts[name] == "atom" and bare.count(name) > 1}

        self.splits = bool(self.leftovers) or any(run[1:] for run in self.runs)
        drops = any(len({bool(place.premises) for place in run}) > 1 for run in self.runs)
        self.divides = self.splits and (len(case.above) > 1 or bool(self.leftovers) or drops)  # it takes `split`
        self.has_gap = any(run[1:] for zone in self.zones if zone.ordered for run in zone.runs)
        self.takes_at = self.has_gap or any(not parameter.is_written for parameter in case.parameters)
        # As in Γ', □Γ: without `split`, all that can go up does.
        self.keeps_most = bool(rule and rule.format > 1) and drops and len(case.above) == 1
        self.decides = focus_zone(self.judgement) is None and any(
            focus_zone(p.judgement) is not None for p in case.above
        )
        self.decides &= not self.needs_formula  # a cut into the stoup chooses nothing of the goal
        self.reuse = self._reuse()
        self.always_applies = all(len(run) == 1 and run[0].takes_any for _, zone in self.dealt for run in zone.runs)
        self.always_applies &= not (self.class_tests or self.instances or self.computes)

    def _place(self, context: Context | Each, zone: int) -> Place:
        name, above = context.name, enumerate(self.case.above)
        atoms = self.case.sorts[name] == "atoms" and self.judgement.zones[zone].holds != "atoms"
        premises = frozenset(number for number, premise in above if name in variables(*premise.inputs))
        return Place(name, atoms, context.pattern if isinstance(context, Each) else None, premises)

    def _is_passive(self, principal: Principal) -> bool:
        """Whether it is only carried along, like the goal of a left rule."""
        case, zone, pattern = self.case, self.judgement.zones[principal.zone], principal.pattern
        mentions = Counter(variables(*case.conclusion.inputs, *(s.part for p in case.provisos for s in p)))
        if zone.kind != "formula" or not isinstance(pattern, Variable) or mentions[pattern.name] > 1:
            return False
        item = case.conclusion.zones[principal.zone]
        carried = any((zone, item) in zip(p.judgement.zones, p.zones, strict=True) for p in case.above)
        computed = any(isinstance(part, Call) for p in case.above for whole in p.inputs for part in walk(whole))
        return carried or computed or not any(pattern.name in variables(*p.zones) for p in case.above)

    def _awaited(self, number: int) -> frozenset[str]:
        """The outputs of earlier premises that this one needs."""
        *earlier, premise = self.case.above[: number + 1]
        returned = {part.name for other in earlier for part in other.outputs if isinstance(part, Context)}
        computed = [part for part in premise.outputs if not isinstance(part, (Context, Item))]
        return frozenset(returned.intersection(variables(*premise.inputs, *computed)))

    def _additions(self, premise: SequentPattern) -> list[tuple[int, str]] | None:
        """If the premise is the conclusion with parts of the principal formula added: their zones and keys."""
        if premise.judgement is not self.judgement or self.outputs or self.worlds:
            return None
        sources = {*self.case.given, *variables(*[self.principals[number].pattern for number in self.active])}
        added = []
        for index, (before, after) in enumerate(zip(self.case.conclusion.zones, premise.zones, strict=True)):
            if not set(flatten(before)) <= set(flatten(after)):
                return None
            for part in (part for part in flatten(after) if part not in flatten(before)):
                if not isinstance(part, Item) or not sources.issuperset(variables(part)):
                    return None
                added.append((index, part.key))
        return added

    @cached_property
    def thins_a_set(self) -> bool:
        """As Γ may hold A too, the kernel lets such a rule keep its formula. Its tactic never does."""
        sets = [p.zone for p in self.principals if self.case.kinds[p.zone] == "set" and not p.kept]
        return bool(self.premises) and not self.reuse and any(any(self.zones[zone].runs) for zone in sets)

    def _reuse(self) -> str | None:
        """ "always" if the rule copies an unrestricted formula, "again" if it only keeps its principal formula."""
        if any(made.key.endswith("'") for made in self.made):
            return "always"
        for principal in (self.principals[n] for n in self.active if self.premises):
            if principal.kept:
                return "always" if self.case.kinds[principal.zone] == "set" else "again"
            zone = self.judgement.zones[principal.zone]
            above = (
                whole for p in self.case.above for z, whole in zip(p.judgement.zones, p.zones, strict=True) if z == zone
            )
            stays = [part.pattern for whole in above for part in walk(whole) if isinstance(part, Item)]
            if isinstance(principal.pattern, Compound) and principal.pattern in stays:
                return "again"
        return None


@lru_cache(maxsize=4096)
def shapes(rule: Rule) -> tuple[Shape, ...]:
    """The alternatives of a rule. Cases that differ only after the first premise has closed are one."""
    found: list[Shape] = []
    for case in rule.cases:
        shape = Shape(case, rule)
        twin = next(
            (other for other in found if shape.outputs and shape.premises and other.case.beginning == case.beginning),
            None,
        )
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
    return Shape(calculus.start, None)


@lru_cache(maxsize=256)
def all_shapes(calculus: Calculus) -> tuple[Shape, ...]:
    return tuple(shape for rule in calculus.rules.values() for shape in shapes(rule))
