"""The interpreter for Lolli and Olli, and for those Forum programs that keep to Lolli's grammar.

It searches for uniform proofs (Hodas and Miller; Polakow for Olli): a goal is taken apart by its right rule, and an
atom backchains on one clause. A goal is compiled once, to an instruction that reaches the rest of the run only
when the goal is proved, with what it used marked and its stretch of the ordered zone covered.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from itertools import pairwise

from immutables import Map

from logics.errors import StepError
from logics.kernel.terms import App, Head, Term, Unknown

from .clauses import Candidate, Extent, Instruction, Procedure, Spine, Way, Ways
from .machine import DONE, Frame, Index, Layout, Machine, NamedZones, Next, Resource, Resources, reopened
from .stretches import absorb, new_position, stretches_of
from .templates import Environment, builder
from .transcript import Transcript
from .values import Cell, Value

_Untried = tuple[Value, list[Candidate], int]  # an atom, the clauses for it, and the next one to try
_NOTHING: Index = Map()


class Interpreter:
    def __init__(self, ordered: bool, by_age: bool = False) -> None:
        self.by_age = by_age  # when the newest clause is first, it is so whichever zone it is in
        self.ordered = ordered  # there is an ordered zone, and assumed clauses are tried from the right
        self.procedures: defaultdict[Head, Procedure] = defaultdict(Procedure)
        self.nowhere = (empty := new_position(0), empty) if ordered else None

    def start(self, machine: Machine, zones: NamedZones, variables: Mapping[Head, Value]) -> Frame:
        """The first frame. `zones` are the unrestricted, linear and ordered hypotheses, and the goal."""
        unrestricted, linear, row = [
            [self.resource(machine, formula, Layout(variables), name) for name, formula in zone] for zone in zones[:3]
        ]
        for resource in unrestricted:
            for predicate, ways in resource.clause.items():
                for way in ways:
                    self.procedures[predicate].add(resource, way)
        index: dict[Hashable, list[Resource]] = {}
        for resource in linear[::-1] if self.ordered else linear:
            for predicate in resource.clause:
                index.setdefault(predicate, []).append(resource)
        positions = [new_position(0) for _ in range(len(row) + 1)]
        for resource, ends in zip(row, pairwise(positions), strict=True):
            resource.ends = ends
        layout = Layout(variables)
        run = self.goal(zones[3][0][1], layout)
        given: Index = Map({key: tuple(resources) for key, resources in index.items()}) or _NOTHING
        context = Resources(0, given, _NOTHING, tuple(row))
        stretch = (positions[0], positions[-1]) if self.ordered else None
        rest = machine.scoped(linear, (absorb, None, None, None, DONE) if stretch else DONE)
        return run, layout.environment(), context, stretch, rest

    def resource(self, machine: Machine, formula: Term, layout: Layout, name: Hashable = None) -> Resource:
        """A hypothesis of the statement, which has a name, or one that was not known until it came to be assumed."""
        clause = self.clause(formula, layout)
        if clause is None:
            fault = "is assumed while its head is still an unknown" if name is None else "has a variable at its head"
            raise StepError(f"a clause {fault}")
        return Resource(clause, layout.environment(), next(machine.serials), name)

    def clause(self, formula: Term, layout: Layout) -> Ways | None:
        """The formula compiled as a clause, or None if one of its heads is a variable."""
        ways: Ways = {}
        pending: list[tuple[Term, Spine]] = [(formula, ())]
        while pending:
            part, spine = pending.pop()
            if not isinstance(part, App) or isinstance(part.head, Unknown):
                return None
            name, compiler = _CONNECTIVES.get(part.head.name, (None, None))
            if not part.head.is_connective:
                ways.setdefault(part.head, []).append(Way(part, spine, layout))
            elif name == "with":
                pending += [(part.args[side], (*spine, (f"with_l{side + 1}", None))) for side in (1, 0)]
            elif name == "forall":
                variable, body = layout.opened(part)
                pending.append((body, (*spine, ("forall_l", variable))))
            elif compiler is Interpreter.implication:
                goal = self.goal(part.args[0], layout)
                if name == "imp":
                    goal = self.sealed(goal)
                elif name == "lolli" and self.ordered:
                    goal = self.mobile(goal)
                pending.append((part.args[1], (*spine, (f"{name}_l", goal))))
            elif name != "top":
                raise StepError(f"a formula with {part.head.name[1:]} is assumed, and that is not a clause")
        return ways

    # Each of the next methods compiles one kind of goal.

    def goal(self, formula: Term, layout: Layout) -> Instruction:
        if not isinstance(formula, App) or isinstance(formula.head, Unknown):
            return self.call(formula, layout)
        if not formula.head.is_connective:
            return self.atom(formula, layout)
        if formula.head.name not in _CONNECTIVES:
            raise StepError(f"a formula with {formula.head.name[1:]} is called, and that is not a goal")
        name, compiler = _CONNECTIVES[formula.head.name]
        return compiler(self, name, formula, layout)

    def call(self, formula: Term, layout: Layout) -> Instruction:
        build = builder(formula, layout.places)

        def run(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
            goal, own = reopened(build(env), "goal")
            machine.tick(8)
            return self.goal(goal, own), own.environment(), context, stretch, rest

        return run

    def binary(self, name: str, formula: App, layout: Layout) -> Instruction:
        first, second = [self.goal(part, layout) for part in formula.args]
        event = Transcript.connective, name, f"{name}_r", (0, 1)
        options = [(Transcript.connective, name, f"plus_r{side + 1}", (side,)) for side in (0, 1)]

        def product(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
            machine.events.append(event)
            if not stretch:
                return first, env, context, None, (second, env, context, None, rest)
            middle = Cell(context.level, None)
            left, right = (stretch[0], middle), (middle, stretch[1])
            if name == "twist":
                return first, env, context, right, (second, env, context, left, rest)
            return first, env, context, left, (second, env, context, right, rest)

        def both(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
            machine.events.append(event)
            return first, env, context, stretch, machine.both((second, env, context, stretch, None), rest)

        def otherwise(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
            machine.events.append(options[1])
            return second, env, context, stretch, rest

        def either(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
            machine.tick()
            machine.push((otherwise, env, context, stretch, rest))
            machine.events.append(options[0])
            return first, env, context, stretch, rest

        return {"with": both, "plus": either}.get(name, product)

    def modality(self, name: str, formula: App, layout: Layout) -> Instruction:
        restricted = self.sealed if name == "bang" else self.mobile
        inner = restricted(self.goal(formula.args[0], layout))

        def run(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Next:
            machine.events.append((Transcript.connective, name, f"{name}_r", (0,)))
            return (inner, env, context, None, rest) if not stretch or machine.unify(*stretch) else None

        return run

    def mobile(self, goal: Instruction) -> Instruction:
        """The goal with an empty ordered zone."""
        return lambda _, env, context, __, rest: (goal, env, Resources(*context[:3]), self.nowhere, rest)

    def sealed(self, goal: Instruction) -> Instruction:
        """The goal with no linear or ordered hypothesis."""

        def run(machine: Machine, env: Environment, context: Resources, _: Extent, rest: Frame) -> Next:
            after = machine.sealed(rest)
            return after and (goal, env, Resources(context.level, _NOTHING, context.unrestricted), self.nowhere, after)

        return run

    def test(self, name: str, formula: App, layout: Layout) -> Instruction:
        sides = [builder(side, layout.places) for side in formula.args]

        def run(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Next:
            if name == "zero" or (sides and not (machine.unify(sides[0](env), sides[1](env)) and machine.retry())):
                return None
            machine.events.append((Transcript.connective, name, f"{name}_r", ()))
            return rest if not stretch or machine.unify(*stretch) else None

        return run

    def quantifier(self, name: str, formula: App, layout: Layout) -> Instruction:
        variable, body = layout.opened(formula)
        place, inner = layout.places[variable], self.goal(body, layout)

        def run(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
            if name == "forall":
                context = Resources(context.level + 1, *context[1:])
                env[place] = machine.eigenvariable(variable, context.level)
            else:
                env[place] = Cell(context.level, variable.type)
            machine.events.append((Transcript.quantifier, name, env[place]))
            return inner, env, context, stretch, rest

        return run

    def implication(self, name: str, formula: App, layout: Layout) -> Instruction:
        goal, clause = self.goal(formula.args[1], layout), self.clause(formula.args[0], layout)
        build = builder(formula.args[0], layout.places) if clause is None else None

        def run(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
            if build:
                resource = self.resource(machine, *reopened(build(env)))
            else:
                resource = Resource(clause, env, next(machine.serials))
            machine.events.append((Transcript.assumption, name, resource))
            level, linear, unrestricted, row = context
            if name == "imp":
                unrestricted = machine.extended(unrestricted, resource.clause, resource)
            elif name == "lolli":
                linear = machine.extended(linear, resource.clause, resource)
                rest = machine.scoped([resource], rest)
            else:
                assert stretch
                machine.tick(len(row) // 64)
                level, end = level + 1, new_position(level + 1)
                row = tuple([other for other in row if not other.used])
                if name == "rimp":
                    resource.ends, stretch, row = (stretch[1], end), (stretch[0], end), (*row, resource)
                else:
                    resource.ends, stretch, row = (end, stretch[0]), (end, stretch[1]), (resource, *row)
            return goal, env, Resources(level, linear, unrestricted, row), stretch, rest

        return run

    def top(self, machine: Machine, _: Environment, context: Resources, stretch: Extent, rest: Frame) -> Frame:
        """⊤. Which ordered hypotheses it takes is put off to the end, when most is known of its stretch."""
        machine.slack = True
        machine.events.append((Transcript.top, context.row, stretch, []))
        return rest

    def atom(self, formula: App, layout: Layout) -> Instruction:
        build, predicate = builder(formula, layout.places), formula.head
        procedure, from_right, backchain = self.procedures[predicate], self.ordered, self.backchain

        def run(machine: Machine, env: Environment, context: Resources, stretch: Extent, rest: Frame) -> Next:
            atom = build(env)
            first = atom[1] if type(atom) is tuple and len(atom) > 1 else None
            while type(first) is Cell:
                first = first.value
            key = first[0] if type(first) is tuple else None
            candidates = procedure.by_key.get(key, procedure.keyless) if key else procedure.all
            _, linear, unrestricted, row = context
            if row or linear is not _NOTHING or unrestricted is not _NOTHING:
                zones = row, linear.get(predicate, ()), unrestricted.get(predicate, ())
                if any(zones):
                    machine.tick(sum(map(len, zones)) // 64)
                    assumed = [
                        (resource, way, kind)
                        for zone, kind in zip(zones, ("order", "linear", "copy"), strict=True)
                        for resource in (zone[::-1] if from_right else zone)
                        if not resource.used
                        for way in resource.clause.get(predicate, ())
                        if way.key is key or not way.key or not key
                    ]
                    if machine.newest_first and not from_right:
                        assumed.sort(key=lambda it: (it[2] == "copy" and not self.by_age, machine.age(it[0])))
                    candidates = assumed + candidates
            return backchain(machine, (atom, candidates, 0), context, stretch, rest)

        return run

    def backchain(self, machine: Machine, todo: _Untried, context: Resources, stretch: Extent, rest: Frame) -> Next:
        atom, candidates, start = todo
        mark, last = len(machine.trail), len(candidates) - 1
        machine.tick()
        for place in range(start, last + 1):
            resource, way, kind = candidates[place]
            env = resource.environment.copy()
            stretches = stretches_of(machine, way, resource, stretch, context.level) if stretch else ()
            if (
                stretches is None
                or not way.match(atom, env, context.level, machine)
                or (machine.postponed and not machine.retry())
            ):
                machine.undo(mark)
                machine.tick()
                continue
            if place < last:
                retry = self.backchain, (atom, candidates, place + 1), context, stretch, rest
                machine.choices.append((retry, mark, len(machine.events), machine.consumed, machine.slack))
            if kind != "copy":
                machine.consume(resource)
            machine.events.append((Transcript.backchaining, resource, way, kind, env))
            for _, goal in way.goals:
                rest = goal, env, context, stretches.pop() if stretches else None, rest
            return rest
        return None


# The name that a connective's rules begin with, and what compiles it as a goal.
_CONNECTIVES: dict[str, tuple[str, Callable[[Interpreter, str, App, Layout], Instruction]]] = {
    **{f"${name}": (name, Interpreter.implication) for name in ("lolli", "imp", "rimp", "limp")},
    **{f"${name}": (name, Interpreter.binary) for name in ("tensor", "fuse", "twist", "with", "plus")},
    **{f"${name}": (name, Interpreter.quantifier) for name in ("forall", "exists")},
    **{f"${name}": (name, Interpreter.modality) for name in ("bang", "mobile")},
    **{f"${name}": (name, Interpreter.test) for name in ("one", "eq", "zero")},
    "$arrow": ("imp", Interpreter.implication),
    "$top": ("top", lambda interpreter, *_: interpreter.top),
}
