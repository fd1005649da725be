"""Depth-first execution, and the management of linear resources that both interpreters share.

A frame is (run, environment, context, extra, rest). `run(machine, environment, context, extra, rest)` does one
thing and returns the frame to go on with, or None to backtrack. No context is split: a resource is marked
when it is used and checked when its scope ends, and a ⊤ only raises the slack flag (RM₂). The second branch of
a & gets just what the first one used, and a ! fails early if something must be used before it (RM₃).
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from immutables import Map

from logics import limits
from logics.kernel.terms import Head, Term, Unknown, app, apply, expand
from logics.kernel.types import Type

from ..effort import LimitReached, effort
from ..transform.plan import Move
from .templates import Environment
from .values import Bindings, Eigenvariable, Reader, Variable, from_term

Frame: TypeAlias = "tuple[Callable[..., Frame | None], Any, Any, Any, Any]"
Hole = tuple[Move, Hashable]  # a move that a later event fills in, and the name of its principal formula
# (write, *data): write(reader, move, name, *data) fills the hole in, and returns the holes of the events that follow.
Event = tuple[Any, ...]

_LOOKED_AHEAD = 8  # ends of scopes that a ! looks at


class Resource:
    """A hypothesis or, in Forum, a goal that waits. It is also its own name in the plan, unless it was given one."""

    __slots__ = ("clause", "ends", "environment", "name", "serial", "used")

    def __init__(self, clause: Any, environment: Environment, serial: int, name: Hashable = None) -> None:
        self.clause, self.environment, self.serial = clause, environment, serial
        self.name = self if name is None else name
        self.used = False
        self.ends: Any = None  # the positions on each side of an ordered hypothesis


Index: TypeAlias = Map[Any, tuple[Resource, ...]]  # by predicate


class Context(NamedTuple):
    level: int = 0  # the number of eigenvariables in scope
    linear: Index = Map()
    unrestricted: Index = Map()
    row: tuple[Resource, ...] = ()  # the ordered zone


class Machine(Bindings):
    def __init__(self, taken: Collection[str]) -> None:
        super().__init__()
        self.choices: list[tuple[Any, ...]] = []
        self.events: list[Event] = []
        self.consumed: Any = None  # a linked list of the resources used so far, the latest first
        self.slack = False
        self.steps = self.backtracks = 0
        self.serials = count()
        self.clause_heads: Collection[Head] | None = None  # in Forum: the predicates that a clause may conclude
        self.names = (number for number in count(1) if not any(name.endswith(f"_{number}") for name in taken))

    def push(self, frame: Frame) -> None:
        """Go on with `frame` on backtracking to here."""
        self.choices.append((frame, len(self.trail), len(self.events), self.consumed, self.slack))

    def solutions(self, frame: Frame | None) -> Iterator[None]:
        choices = self.choices
        while True:
            while frame is not None:
                run, environment, context, extra, rest = frame
                if run is done:
                    yield
                    break
                frame = run(self, environment, context, extra, rest)
            if not choices:
                return
            self.backtracks += 1
            frame, trail, events, self.consumed, self.slack = choices.pop()
            self.undo(trail)
            del self.events[events:]

    def tick(self, steps: int = 1) -> None:
        before = self.steps
        self.steps += steps
        if before >> 10 != self.steps >> 10:
            effort().applications = self.steps
            effort().check_time()
            unknown = "Whether it has another answer is unknown."
            if self.steps > limits.QUERY_STEPS:
                message = f"the query was stopped at the limit of {limits.QUERY_STEPS:,} steps"
                raise LimitReached(message, notes=[f"It may not end. {unknown}"])
            if len(self.events) + len(self.choices) > limits.QUERY_DEPTH:
                message = f"the query was stopped at the limit of {limits.QUERY_DEPTH:,} steps in one derivation"
                raise LimitReached(message, notes=[f"Look for a clause that calls itself first. {unknown}"])

    def eigenvariable(self, hint: str, type_: Type, level: int) -> Any:
        head = Eigenvariable(f"{hint}_{next(self.names)}", type_)
        head.level = level
        return from_term(expand(head), {})

    def consume(self, resource: Resource) -> None:
        self.trail.append((resource, "used", False))
        resource.used = True
        self.consumed = resource, self.consumed

    def extended(self, index: Index, keys: Sequence[Any], resource: Resource) -> Index:
        """What has been used is dropped on the way: it cannot come back while the new resource is in scope."""
        for key in keys:
            others = index.get(key, ())
            self.tick(len(others) // 64)
            index = index.set(key, (*[other for other in others if not other.used], resource))
        return index

    def scoped(self, resources: Sequence[Resource], rest: Frame) -> Frame:
        """`rest`, after the check that these were used or that a ⊤ was met meanwhile."""
        slack, self.slack = self.slack, False
        return _end_scope, resources, None, slack, rest

    def sealed(self, rest: Frame) -> Frame | None:
        """`rest` after a goal that gets no linear resource, or None if that would leave one that must be used now."""
        frame = rest
        for _ in range(0 if self.slack else _LOOKED_AHEAD):
            if frame[0] is not _end_scope:
                break
            if not all([resource.used for resource in frame[1]]):
                return None
            if frame[3]:
                break
            frame = frame[4]
        return _restore_slack, None, None, self.slack, rest

    def both(self, second: Frame, rest: Frame) -> Frame:
        """What follows the first branch of a &. `second` has no rest yet."""
        slack, self.slack = self.slack, False
        return _second_branch, second, None, (self.consumed, next(self.serials), slack), rest

    def plan(self, reader: Reader, name: Hashable) -> Move:
        root = Move("")
        holes: list[Hole] = [(root, name)]
        for write, *data in self.events:
            holes += write(reader, *holes.pop(), *data)[::-1]
        return root


def done(*_: Any) -> None:
    """The last frame: there is an answer."""


def _end_scope(machine: Machine, resources: Sequence[Resource], _: None, slack: bool, rest: Frame) -> Frame | None:
    if not machine.slack and not all([resource.used for resource in resources]):
        return None
    machine.slack = machine.slack or slack
    return rest


def _restore_slack(machine: Machine, _: None, __: None, slack: bool, rest: Frame) -> Frame:
    machine.slack = slack
    return rest


def _second_branch(machine: Machine, second: Frame, _: None, before: tuple[Any, int, bool], rest: Frame) -> Frame:
    start, serial, slack = before
    used, link = [], machine.consumed
    while link is not start:
        if link[0].serial < serial:
            used.append(link[0])
            machine.change(link[0], "used", False)
        link = link[1]
    run, environment, context, extra, _ = second
    if not machine.slack:
        allowed = set(used)
        shares = {key: tuple([r for r in resources if r in allowed]) for key, resources in context.linear.items()}
        context = context._replace(linear=Map(shares))
    after = _join_branches, used, None, (machine.slack, slack), rest
    machine.consumed, machine.slack = start, False
    return run, environment, context, extra, after


def _join_branches(
    machine: Machine, used: list[Resource], _: None, slacks: tuple[bool, bool], rest: Frame
) -> Frame | None:
    for resource in used:
        if not resource.used:
            if not machine.slack and resource.ends is None:  # positions account for an ordered one
                return None
            machine.consume(resource)
    machine.slack = slacks[1] or (slacks[0] and machine.slack)
    return rest


def fill(
    move: Move, rule: str, name: Hashable, premises: int, makes: Sequence[Hashable] = (), term: Term | None = None
) -> list[Move]:
    """Make `move` a step of the plan, and return its premises, which are still blank."""
    move.rule, move.principal, move.makes, move.term = rule, name, makes, term
    move.premises = [Move("") for _ in range(premises)]
    return move.premises


class Scope:
    """The variables of one clause or query, with their places in its environment."""

    def __init__(self, given: Sequence[Head] = ()) -> None:
        self.places = {head: place for place, head in enumerate(given)}

    def opened(self, function: Any) -> tuple[Head, Term]:
        """A new variable for the one that `function` binds, and its body."""
        variable = Unknown(function.hint, function.variable)
        self.places[variable] = len(self.places)
        return variable, apply(function, [expand(variable)])

    def environment(self, values: Sequence[Any] = ()) -> Environment:
        return [*values, *[None] * (len(self.places) - len(values))]


def reopened(value: Any) -> tuple[Term, Scope, list[Any]]:
    """A formula that was a value until now, with a scope and values for its variables.

    The arguments of its atoms become variables too, so that they need not be converted.
    """
    reader = Reader()
    values: dict[Head, Any] = {}

    def skeleton(part: Any) -> Term:
        while type(part) is Variable and part.value is not None:
            part = part.value
        if type(part) is not tuple:
            return reader.term(part)
        head = part[0]
        if head.is_connective and head.name != "$eq":
            return app(head, tuple([skeleton(operand) for operand in part[1:]]))
        arguments = [Unknown("_", type_) for type_ in head.arguments]
        values.update(zip(arguments, part[1:], strict=True))
        return app(head, tuple([expand(argument) for argument in arguments]))

    formula = skeleton(value)
    values |= reader.variables
    return formula, Scope(list(values)), list(values.values())
