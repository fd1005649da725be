"""Depth-first execution with success continuations, and the linear resources that both interpreters share.

A frame is (instruction, environment, context, extra, rest). The instruction, given the machine and the other four,
does one thing and returns the frame to go on with, or None to backtrack.

Resources are managed after Cervesato, Hodas and Pfenning. No context is split: a resource is marked when it is used
and checked when its scope ends, and a ⊤ only raises the slack flag (RM₂). The second branch of a & gets just what
the first one used, and a ! fails early if something must be used before it (RM₃).
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias, cast

from immutables import Map

from logics import limits
from logics.errors import StepError
from logics.kernel.terms import App, Head, Lam, Term, Unknown, app, apply, expand

from ..effort import LimitReached, effort
from .templates import Environment
from .values import Bindings, Cell, Decoder, Eigenvariable, Value, from_term

# The instruction of a frame decides the types of its other parts, as the first part of an event does.
Frame: TypeAlias = "tuple[Callable[..., Next], Any, Any, Any, Any]"
Next: TypeAlias = "Frame | None"
Stretch: TypeAlias = tuple[Value, Value]  # two positions in the ordered zone
NamedZones: TypeAlias = Sequence[Sequence[tuple[Hashable, Term]]]  # each formula with its name
_Consumed: TypeAlias = "tuple[Resource, _Consumed] | None"  # a linked list, the latest first
_Fork: TypeAlias = tuple[_Consumed, int, bool]  # at a &: what was consumed, the next serial number, and the slack
# A step of the proof, as each interpreter records it. The events of a step's goals follow its own.
Event = tuple[Any, ...]

DONE: Frame = (lambda *_: None), None, None, None, None  # there is an answer; going on from it backtracks
_LOOKED_AHEAD = 8  # ends of scopes that a ! looks at


class StillUnknown(StepError):
    """A formula must be run, and its head has no value."""


class Resource:
    """A hypothesis or, in Forum, a goal that waits. It is also its own name in the proof, unless it was given one."""

    __slots__ = ("clause", "ends", "environment", "name", "serial", "used")

    def __init__(self, clause: Any, environment: Environment, serial: int, name: Hashable = None) -> None:
        self.clause = clause  # each interpreter compiles it to a type of its own
        self.environment, self.serial = environment, serial
        self.name = self if name is None else name
        self.used = False
        self.ends: Stretch | None = None  # the positions on each side of an ordered hypothesis


Index: TypeAlias = Map[Any, tuple[Resource, ...]]  # by predicate, in a key of each interpreter's own type


class Resources(NamedTuple):
    """The context of a goal: what is in scope, used or not."""

    level: int = 0  # the number of eigenvariables in scope
    linear: Index = Map()
    unrestricted: Index = Map()
    row: tuple[Resource, ...] = ()  # the ordered zone


class Machine(Bindings):
    def __init__(self, taken: Collection[str], given: Collection[Hashable] = (), newest_first: bool = False) -> None:
        """`taken` are the constants of the statement, and `given` the names of its formulas."""
        super().__init__()
        self.given, self.newest_first = given, newest_first
        self.choices: list[tuple[Frame, int, int, _Consumed, bool]] = []
        self.events: list[Event] = []
        self.consumed: _Consumed = None
        self.slack = False  # a ⊤ has been met in the current scope
        self.steps = self.backtracks = 0
        self.serials = count()
        self.clause_heads: Collection[Head] | None = None  # in Forum: the predicates that a clause may conclude
        self.suffixes = (number for number in count(1) if not any(name.endswith(f"_{number}") for name in taken))

    def age(self, resource: Resource) -> int:
        """Sorts the newest assumption first, and the statement's own clauses last, as they were written."""
        return resource.serial if resource.name in self.given else -1 - resource.serial

    def push(self, frame: Frame) -> None:
        """Go on with `frame` on backtracking to here."""
        self.choices.append((frame, len(self.trail), len(self.events), self.consumed, self.slack))

    def solutions(self, frame: Next) -> Iterator[None]:
        choices = self.choices
        while True:
            while frame is not None:
                if frame is DONE:
                    yield
                run, environment, context, extra, rest = frame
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

    def eigenvariable(self, variable: Head, level: int) -> Value:
        return from_term(expand(Eigenvariable(f"{variable.name}_{next(self.suffixes)}", variable.type, level)), {})

    def consume(self, resource: Resource) -> None:
        self.trail.append((resource, "used", False))
        resource.used = True
        self.consumed = resource, self.consumed

    def extended(self, index: Index, keys: Collection[Hashable], resource: Resource) -> Index:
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

    def sealed(self, rest: Frame) -> Next:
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


def _end_scope(machine: Machine, resources: Sequence[Resource], _: None, slack: bool, rest: Frame) -> Next:
    if not machine.slack and not all([resource.used for resource in resources]):
        return None
    machine.slack = machine.slack or slack
    return rest


def _restore_slack(machine: Machine, _: None, __: None, slack: bool, rest: Frame) -> Frame:
    machine.slack = slack
    return rest


def _second_branch(machine: Machine, second: Frame, _: None, saved: _Fork, rest: Frame) -> Frame:
    start, serial, slack = saved
    used, link = [], machine.consumed
    while link and link is not start:
        resource, link = link
        if resource.serial < serial:
            used.append(resource)
            machine.change(resource, "used", False)
    run, environment, context, extra, _ = second
    if not machine.slack:
        allowed = set(used)
        shares = {key: tuple([r for r in resources if r in allowed]) for key, resources in context.linear.items()}
        context = context._replace(linear=Map(shares))
    after = _join_branches, used, None, (machine.slack, slack), rest
    machine.consumed, machine.slack = start, False
    return run, environment, context, extra, after


def _join_branches(machine: Machine, used: list[Resource], _: None, slacks: tuple[bool, bool], rest: Frame) -> Next:
    first_slack, outer_slack = slacks
    for resource in used:
        if not resource.used:
            if not machine.slack and resource.ends is None:  # positions account for an ordered one
                return None
            machine.consume(resource)
    machine.slack = outer_slack or (first_slack and machine.slack)
    return rest


class Layout:
    """The variables of one clause or query, with their places in its environment. Those `given` have values."""

    def __init__(self, given: Mapping[Head, Value]) -> None:
        self.places = {head: place for place, head in enumerate(given)}
        self.values = list(given.values())

    def opened(self, quantified: App) -> tuple[Head, Term]:
        """A new variable for the one that a quantifier binds, and its body."""
        function = cast(Lam, quantified.args[0])
        variable = Unknown(function.hint, function.variable)
        self.places[variable] = len(self.places)
        return variable, apply(function, [expand(variable)])

    def environment(self) -> Environment:
        """A place that is not given holds () until its quantifier is met."""
        return self.values + [()] * (len(self.places) - len(self.values))


def reopened(value: Value, role: str | None = None) -> tuple[Term, Layout]:
    """A formula that was a value until now, and the layout of its variables. With a `role`, its head must be known.

    The arguments of its atoms become variables too, so that they need not be converted.
    """
    decoder = Decoder()
    values: dict[Head, Value] = {}

    def skeleton(part: Value) -> Term:
        while type(part) is Cell and part.value is not None:
            part = part.value
        if type(part) is not tuple:
            return decoder.term(part)
        head = part[0]
        if head.is_connective and head.name != "$eq":
            return app(head, tuple([skeleton(operand) for operand in part[1:]]))
        arguments = [Unknown("_", type_) for type_ in head.arguments]
        values.update(zip(arguments, part[1:], strict=True))
        return app(head, tuple([expand(argument) for argument in arguments]))

    formula = skeleton(value)
    if role and isinstance(formula, App) and isinstance(formula.head, Unknown):
        raise StillUnknown(f"a {role} is still an unknown when its turn comes")
    return formula, Layout({**values, **decoder.variables})
