"""Dealing the other formulas of a goal out to the context variables of a rule: as told, lazily, or in every way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, product

from logics.kernel.patterns import Assignment, Part
from logics.kernel.terms import is_atom

from ..shape import Place
from ..state.goals import Entry, View
from ..state.lazy import NoHome, Share, Slot, Splits
from ..state.unify import Clash
from .arguments import Refused, Request
from .matching import Match, match

Entries = tuple[Entry, ...]
Dealt = tuple[Assignment, Splits]  # the binding so far, and what has been decided
Run = tuple[tuple[Place, ...], Entries, int | None, int]  # contexts, their entries, where those begin in a list, zone


def deal(found: Match, view: View, request: Request) -> Iterator[Dealt]:
    """Every way to bind the context variables. Without a split to enumerate there is at most one."""
    shape, binding = found.shape, dict(found.binding)
    decisions = [(entry.slot, True) for entry in found.entries if entry.slot is not None]
    for number in shape.order:
        binding[shape.principals[number].key] = found.entries[number]
    for index, name in shape.whole:
        binding[name] = view.zones[index]
    shared: list[Run] = []
    try:
        for index, layout in shape.dealt:
            zone, runs = view.zones[index], layout.runs
            cuts = [found.positions[number] for number in layout.principals]
            if not layout.ordered:
                for cut in sorted(cuts, reverse=True):
                    zone = zone[:cut] + zone[cut + 1 :]
                cuts = []
                if not runs[0] and shape.judgement.zones[index].kind == "set":  # a repeat in a set is nothing more
                    taken = [view.formula(found.entries[number]) for number in layout.principals]
                    zone = tuple([entry for entry in zone if view.formula(entry) not in taken])
            start = 0
            for places, end in zip(runs, [*cuts, len(zone)], strict=True):
                entries = zone[start:end]
                if len(places) > 1:
                    shared.append((places, entries, start if layout.ordered else None, index))
                elif places and places[0].takes_any:
                    binding[places[0].name] = entries
                elif places or entries:
                    _restrict(found, places, entries, index, binding, decisions)
                start = end + 1
        splits = view.state.splits.decide(decisions)
    except Refused as refusal:
        request.fault(refusal.kind, shape, found, *refusal.details)
        return iter(())
    except NoHome as error:
        request.fault("no home", shape, error)
        return iter(())
    if not shape.splits:
        return iter([(binding, splits)])
    return _Dealer(found, request).runs(shared, binding, splits)


def _admitted(found: Match, place: Place, entry: Entry) -> Entry | None:
    """`entry` as a member of the context, if it can be one: under `!Γ`, the formula without its `!`."""
    if place.guard is not None:
        local = dict(found.binding)
        try:
            if match(place.guard, entry.formula, found.shape, local, found.unifier) is not found.unifier:
                return None
        except Clash:
            return None
        entry = entry.copy(entry.slot, local[place.name])
    return entry if not place.atoms or is_atom(found.unifier.head_normal(entry.formula)) else None


def _restrict(
    found: Match,
    places: tuple[Place, ...],
    entries: Entries,
    zone: int,
    binding: Assignment,
    decisions: list[tuple[Slot, bool]],
) -> None:
    """Give the entries to one context, or to none. What is refused must be undecided, and is sent away."""
    kept, refused = [], []
    for entry in entries:
        if places and (member := _admitted(found, places[0], entry)):
            kept.append(member)
        elif entry.slot is None:
            refused.append(entry)
        else:
            decisions.append((entry.slot, False))
    if refused:
        raise Refused("guard", refused, zone, places[0]) if places else Refused("leftover", refused, zone)
    if places:
        binding[places[0].name] = tuple(kept)


class _Dealer:
    def __init__(self, found: Match, request: Request) -> None:
        self.found, self.shape, self.request = found, found.shape, request
        self.enumerates = request.searching or bool(found.shape.outputs)

    def runs(self, runs: Sequence[Run], binding: Assignment, splits: Splits) -> Iterator[Dealt]:
        if not runs:
            yield from ((dealt, splits) for dealt in self.leftovers(self.shape.leftovers, binding))
            return
        places, entries, start, zone = runs[0]
        gap = self.request.gap if start is not None else None
        # Where two contexts go to the same premise, what parts them is a position and not a split.
        if start is not None and (gap is not None or any(places[0].premises == p.premises for p in places[1:])):
            for cut in range(len(entries) + 1):
                if gap is None or gap == start + cut:
                    yield from self.fixed(runs, cut, binding, splits)
            if gap is not None and not start <= gap <= start + len(entries):
                self.request.fault("gap", self.shape, start, start + len(entries))
            return
        for contexts, decided in self.share(places, entries, start is not None, zone, splits):
            named = {place.name: context for place, context in zip(places, contexts, strict=True)}
            yield from self.runs(runs[1:], binding | named, decided)

    def fixed(self, runs: Sequence[Run], cut: int, binding: Assignment, splits: Splits) -> Iterator[Dealt]:
        """The first context of the first run takes `cut` entries."""
        places, entries, _, zone = runs[0]
        for (left,), decided in self.share(places[:1], entries[:cut], True, zone, splits):
            for contexts, settled in self.share(places[1:], entries[cut:], True, zone, decided):
                named = {place.name: context for place, context in zip(places, (left, *contexts), strict=True)}
                yield from self.runs(runs[1:], binding | named, settled)

    def leftovers(self, outputs: Sequence[tuple[str, Part]], binding: Assignment) -> Iterator[Assignment]:
        """For a ⊤ that returns any part of its input: first what consumes least."""
        if not outputs:
            yield binding
            return
        name, whole = outputs[0]
        entries, first = whole.build(binding), self.request.first
        every = (consumed for size in range(len(entries) + 1) for consumed in combinations(entries, size))
        for consumed in every if first is None else [first]:
            returned = tuple([entry for entry in entries if entry not in consumed])
            yield from self.leftovers(outputs[1:], binding | {name: returned})

    def share(
        self, places: tuple[Place, ...], entries: Entries, ordered: bool, zone: int, splits: Splits
    ) -> Iterator[tuple[Sequence[Entries], Splits]]:
        first, found = self.request.first, self.found
        sides = [0 in place.premises for place in places]
        plain = all(place.takes_any for place in places)
        if first is not None and plain and sorted(sides) == [False, True]:
            quick = [tuple([entry for entry in entries if (entry in first) is side]) for side in sides]
            if not ordered or quick[0] + quick[1] == entries:
                yield quick, splits
                return
        # For each entry, what it would be in each context.
        table = [[entry if plain else _admitted(found, place, entry) for place in places] for entry in entries]
        if first is not None and self.shape.premises and self.shape.divides:
            for entry, row in zip(entries, table, strict=True):
                row[:] = [member if (entry in first) is side else None for member, side in zip(row, sides, strict=True)]
        name = self.shape.judgement.zones[zone].name
        is_harmless = not self.request.searching or name in self.request.contracting
        if first is None and self.shape.keeps_most and is_harmless and not (ordered or plain):
            for row in table:
                best = min(range(len(row)), key=lambda n: (row[n] is None, not sides[n]))
                row[:] = [member if n == best else None for n, member in enumerate(row)]
        homeless = [entry for entry, row in zip(entries, table, strict=True) if not any(row)]
        if certain := [entry for entry in homeless if entry.slot is None]:
            kind = "split" if first is not None else "guard"
            self.request.fault(kind, self.shape, found, certain, zone, places[0])
            return
        try:
            splits = splits.decide([(entry.slot, False) for entry in homeless if entry.slot])
            table = [row for row in table if any(row)]
            if self.enumerates or (all(row.count(None) == len(row) - 1 for row in table) and not ordered):
                yield from ((contexts, splits) for contexts in self.every_way(table, len(places), ordered))
            else:
                yield _lazily(table, len(places), ordered, splits)
        except NoHome as error:
            self.request.fault("order" if first is not None and ordered else "no home", self.shape, error)

    def every_way(self, table: list[list[Entry | None]], width: int, ordered: bool) -> Iterator[Sequence[Entries]]:
        choices: Iterator[Sequence[int]]
        if ordered:
            choices = combinations_with_replacement(range(width), len(table))
        else:
            # Equal formulas are interchangeable, so it only matters how many of them go each way.
            groups: dict[object, list[int]] = {}
            for number, row in enumerate(table):
                entry = next(filter(None, row))
                alike = self.request.searching and entry.slot is None and not self.shape.outputs
                groups.setdefault((entry.formula, *map(bool, row)) if alike else number, []).append(number)
            numbers = [number for group in groups.values() for number in group]
            back = sorted(range(len(numbers)), key=numbers.__getitem__)
            ways = [
                combinations_with_replacement([n for n in range(width) if table[group[0]][n]][::-1], len(group))
                for group in groups.values()
            ]
            choices = ([flat[n] for n in back] for way in product(*ways) for flat in [sum(way, ())])
        for choice in choices:
            contexts: list[list[Entry]] = [[] for _ in range(width)]
            for row, place in zip(table, choice, strict=True):
                if (member := row[place]) is None:
                    break
                contexts[place].append(member)
            else:
                yield [tuple(context) for context in contexts]


def _lazily(
    table: list[list[Entry | None]], width: int, ordered: bool, splits: Splits
) -> tuple[Sequence[Entries], Splits]:
    contexts: list[list[Entry]] = [[] for _ in range(width)]
    if width == 1:
        return [tuple([row[0] for row in table if row[0]])], splits
    shares: list[Share] = []
    neighbours: list[Share] | None = [] if ordered else None
    for row in table:
        entry = next(filter(None, row))
        shares.append(share := Share(entry.formula, entry.slot, map(bool, row), neighbours))
        for context, member, slot in zip(contexts, row, share.options, strict=True):
            if member:
                context.append(member.copy(slot))
    return [tuple(context) for context in contexts], splits.add(shares)
