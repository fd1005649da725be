"""Which branch gets each hypothesis: the one whose term uses it. Only what a ⊤ or a hole may absorb stays undecided."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from immutables import Map

from logics.calculus import turnstile
from logics.case import flatten
from logics.errors import Span
from logics.kernel.patterns import Context, Each
from logics.kernel.terms import Term

from ...rules.matching import Match
from ...state.goals import Entry, Goal, State, View
from ...state.lazy import Slot
from .forms import Form, Name
from .templates import Language


class Job(NamedTuple):
    """A goal, and the term that is to prove it."""

    goal: Goal
    form: Form
    entries: Map[Name, object]  # by variable, the name of its entry
    objects: Map[Name, Term] = Map()  # by variable, its eigenvariable
    scope: Map[str, Term] = Map()  # the same, by how the text calls them
    opened: frozenset[Name] = frozenset()  # the variables of a `let !x` that stand for the hypothesis !A
    is_major: bool = False


class Fault(NamedTuple):
    message: str
    span: Span | None
    notes: Sequence[str] = ()


def resources(view: View, job: Job, language: Language) -> Iterator[tuple[Entry, list[Name]]]:
    """The hypotheses that must be used once, each with its variables."""
    names: dict[object, list[Name]] = {}
    for name, entry in job.entries.items():
        names.setdefault(entry, []).append(name)
    judgement = view.goal.judgement
    for zone, entries in zip(judgement.zones[: turnstile(judgement)], view.zones, strict=False):
        if zone.kind != "set" and zone not in language.structure.absorbing and language.names_hypotheses:
            yield from ((entry, names.get(entry.name, [])) for entry in entries)


def called(names: Sequence[Name | None]) -> str:
    return next((name.name for name in names if name and name.name), "a hypothesis")


def decisions(state: State, jobs: Sequence[Job], language: Language) -> list[tuple[Slot, bool]]:
    found = []
    for job in (job for job in jobs if job.goal.lazy):
        has_slack = not language.absorbers.isdisjoint(job.form.kinds)
        for entry, names in resources(View(state, job.goal, state.zones(job.goal) or ()), job, language):
            is_used = not job.form.free.isdisjoint(names)
            if entry.slot and (is_used or not has_slack):
                found.append((entry.slot, is_used))
    return found


def unused(view: View, job: Job, language: Language) -> Fault | None:
    return stranded(view, job, language) if language.absorbers.isdisjoint(job.form.kinds) else None


def stranded(view: View, job: Job, language: Language) -> Fault | None:
    for entry, names in resources(view, job, language):
        if entry.slot is None and job.form.free.isdisjoint(names) and job.opened.isdisjoint(names):
            return Fault(f"{called(names)} is unused", job.form.span, ["It must be used exactly once."])
    return None


def misuse(found: Match, view: View, job: Job, parts: Mapping[int, Form], language: Language) -> Fault | None:
    """Why the hypotheses cannot go to the premises whose terms, `parts`, use them."""
    shape, names = found.shape, dict(resources(view, job, language))
    users = {e: {n for n, part in parts.items() if not part.free.isdisjoint(own)} for e, own in names.items()}
    for zone, entries in enumerate(view.zones):
        homes = [place.premises for run in shape.zones[zone].runs for place in run]
        for entry in (entry for entry in entries if users.get(entry)):
            uses = [use for name in names[entry] for use in job.form.uses(name)]
            if entry in found.entries or (
                users[entry] <= frozenset().union(*homes) and not any(users[entry] <= home for home in homes)
            ):
                return Fault(f"{called(names[entry])} is used twice", uses[-1].span, ["It must be used exactly once."])
            if not any(users[entry] <= home for home in homes):
                title = view.state.calculus.titles[shape.judgement.zones[zone].name]
                message = f"{called(names[entry])} cannot be used here: {shape.label} passes on no {title}"
                return Fault(message, uses[-1].span)
        if (
            shape.zones[zone].ordered
            and users.keys() >= {*entries}
            and (pair := _out_of_order(found, zone, entries, users))
        ):
            first, second = (called(names[entry]) for entry in pair)
            return Fault(f"{first} and {second} are out of order", job.form.span, [f"{first} stands before {second}."])
    return None


def _out_of_order(
    found: Match, zone: int, entries: Sequence[Entry], users: Mapping[Entry, set[int]]
) -> tuple[Entry, Entry] | None:
    shape = found.shape
    homes = {place.name: place.premises for run in shape.zones[zone].runs for place in run}
    parts = flatten(shape.case.conclusion.inputs[zone])
    layout = [homes[part.name] if isinstance(part, (Context, Each)) else None for part in parts]
    used, start = [entry for entry in entries if users.get(entry) or entry in found.entries], 0
    for before, entry in pairwise([*used[:1], *used]):
        fitting = (
            n
            for n, home in enumerate(layout)
            if n >= start and (home is None if entry in found.entries else home and users[entry] <= home)
        )
        if (start := next(fitting, -1)) < 0:
            return before, entry
    return None
