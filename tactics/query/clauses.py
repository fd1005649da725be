"""Compiled Lolli and Olli clauses, and their index."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from logics.kernel.terms import App, Head, Unknown

from .machine import Frame, Layout, Machine, Next, Resource, Resources, Stretch
from .templates import Environment, Matcher, matcher

Extent = Stretch | None  # None where there is no ordered zone
Instruction = Callable[[Machine, Environment, Resources, Extent, Frame], Next]  # a compiled goal
Spine = tuple[tuple[str, Head | Instruction | None], ...]  # left rules, each with its variable or goal


class Way:
    """One path through the & of a clause, down to an atom. `key` is the constant that heads its first argument."""

    def __init__(self, head: App, spine: Spine, layout: Layout) -> None:
        self.head, self.spine, self.layout = head, spine, layout
        self.goals = [(rule, part) for rule, part in spine if part and not isinstance(part, Head)]  # outermost first
        first = head.args[0] if head.args else None
        self.key = first.head if isinstance(first, App) and not isinstance(first.head, Unknown) else None

    @cached_property
    def match(self) -> Matcher:
        return matcher(self.head, self.layout.places, [part for _, part in self.spine if isinstance(part, Head)])


Ways = dict[Head, list[Way]]  # a compiled clause, by predicate
Candidate = tuple[Resource, Way, str]  # and how it is used: order, linear or copy


class Procedure:
    """The program's clauses for one predicate, indexed by their keys."""

    def __init__(self) -> None:
        self.all: list[Candidate] = []
        self.keyless: list[Candidate] = []
        self.by_key: dict[Head, list[Candidate]] = {}

    def add(self, resource: Resource, way: Way) -> None:
        if way.key and way.key not in self.by_key:
            self.by_key[way.key] = list(self.keyless)
        lists = [self.by_key[way.key]] if way.key else [self.keyless, *self.by_key.values()]
        for candidates in (self.all, *lists):
            candidates.append((resource, way, "copy"))
