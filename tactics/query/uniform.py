"""The interpreter for Lolli and Olli, and for those Forum programs that keep to Lolli's grammar."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from immutables import Map

from logics.errors import StepError
from logics.kernel.terms import App, Head, Term, Unknown

from ..transform.forum import aside
from ..transform.plan import Move
from .clauses import IMPLICATIONS, Clause, Procedure, Way
from .machine import Context, Frame, Hole, Machine, Resource, Scope, fill, reopened
from .stretches import absorb, new_position, stretches_of, write_top
from .templates import Environment, builder
from .values import Reader, Variable

Run = Callable[[Machine, Environment, Context, Any, Frame], "Frame | None"]  # `extra` is the stretch, or None
_NOTHING: Any = Map()


class NotUniform(StepError):
    """A formula that was passed as an argument is used where the grammar does not allow it."""


class _FlexibleHead(Exception):
    pass


class Dialect(NamedTuple):
    ordered: bool  # there is an ordered zone, and assumed clauses are tried from the right
    forum: bool  # the plan must put its goals aside


class Interpreter:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self.procedures: dict[Head, Procedure] = {}

    def start(
        self,
        machine: Machine,
        zones: Sequence[Sequence[tuple[Hashable, Term]]],
        scope: Scope,
        values: list[Any],
        done: Frame,
    ) -> Frame:
        """`zones` are the unrestricted, linear and ordered hypotheses and the goal, each formula with its name."""
        hypotheses: list[list[Resource]] = []
        for zone in zones[:3]:
            hypotheses.append([])
            for name, formula in zone:
                own = Scope(list(scope.places))
                try:
                    clause = self.clause(formula, own)
                except _FlexibleHead:
                    raise NotUniform("a clause has a variable at its head") from None
                hypotheses[-1].append(Resource(clause, own.environment(values), next(machine.serials), name))
        unrestricted, linear, row = hypotheses
        for resource in unrestricted:
            for predicate, ways in resource.clause.items():
                for way in ways:
                    self.procedures.setdefault(predicate, Procedure()).add(resource, way)
        index: dict[Head, list[Resource]] = {}
        for resource in linear[::-1] if self.dialect.ordered else linear:
            for predicate in resource.clause:
                index.setdefault(predicate, []).append(resource)
        positions = [new_position(0) for _ in range(len(row) + 1)]
        for place, resource in enumerate(row):
            resource.ends = positions[place], positions[place + 1]
        run = self.goal(zones[3][0][1], scope)
        given = Map({key: tuple(resources) for key, resources in index.items()}) or _NOTHING
        context = Context(0, given, _NOTHING, tuple(row))
        stretch = (positions[0], positions[-1]) if self.dialect.ordered else None
        rest = machine.scoped(linear, (absorb, None, None, None, done))
        return run, scope.environment(values), context, stretch, rest

    def clause(self, formula: Term, scope: Scope) -> Clause:
        clause: Clause = {}
        pending: list[tuple[Any, tuple[tuple[str, Any], ...]]] = [(formula, ())]
        while pending:
            part, spine = pending.pop()
            name = part.head.name
            if isinstance(part.head, Unknown):
                raise _FlexibleHead
            if not part.head.is_connective:
                clause.setdefault(part.head, []).append(Way(part, spine, scope))
            elif name == "$with":
                pending += [(part.args[side], (*spine, (f"with_l{side + 1}", None))) for side in (1, 0)]
            elif name == "$forall":
                variable, body = scope.opened(part.args[0])
                pending.append((body, (*spine, ("forall_l", variable))))
            elif name in IMPLICATIONS:
                run = self.goal(part.args[0], scope)
                modal = {"imp": self.sealed, "lolli": self.mobile if self.dialect.ordered else None}.get(
                    IMPLICATIONS[name]
                )
                pending.append((part.args[1], (*spine, (f"{IMPLICATIONS[name]}_l", modal(run) if modal else run))))
            elif name != "$top":
                raise NotUniform(f"a formula with {name[1:]} is assumed, and that is not a clause")
        return clause

    # Each of the next methods compiles one kind of goal. Its `write` makes the event a move of the plan.

    def goal(self, formula: Any, scope: Scope) -> Run:
        name = formula.head.name
        if isinstance(formula.head, Unknown):
            return self.call(formula, scope)
        if not formula.head.is_connective:
            return self.atom(formula, scope)
        if name in IMPLICATIONS:
            return self.implication(IMPLICATIONS[name], formula, scope)
        if name in ("$forall", "$exists"):
            return self.quantifier(formula, scope)
        if name in ("$one", "$eq", "$zero"):
            return self.test(formula, scope)
        if name == "$top":
            return self.top
        parts = [self.goal(part, scope) for part in formula.args]
        if name in ("$tensor", "$fuse", "$twist", "$with", "$plus"):
            return self.binary(name[1:], *parts)
        if name not in ("$bang", "$mobile"):
            raise NotUniform(f"a formula with {name[1:]} is called, and that is not a goal")
        return self.modality(name[1:], (self.sealed if name == "$bang" else self.mobile)(parts[0]))

    def positive(self, move: Move, name: Hashable, connective: str) -> Move:
        """Where the step on an atom or on a connective that Forum defines is to go."""
        if not self.dialect.forum:
            return move
        move.become(aside(name, connective, inner := Move("")))
        return inner

    def write_rule(
        self, _: Reader, move: Move, name: Hashable, connective: str, rule: str, parts: tuple[int, ...]
    ) -> list[Hole]:
        move, makes = move if rule == "with_r" else self.positive(move, name, f"${connective}"), (object(), object())
        return list(zip(fill(move, rule, name, len(parts), makes), [makes[part] for part in parts], strict=True))

    def call(self, formula: Term, scope: Scope) -> Run:
        build = builder(formula, scope.places)

        def run(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
            goal, own, values = reopened(build(env))
            if isinstance(goal, App) and isinstance(goal.head, Unknown):
                raise StepError("a goal is still an unknown when its turn comes")
            machine.tick(8)
            return self.goal(goal, own), own.environment(values), context, stretch, rest

        return run

    def binary(self, name: str, first: Run, second: Run) -> Run:
        event = self.write_rule, name, f"{name}_r", (0, 1)
        options = [(self.write_rule, name, f"plus_r{side + 1}", (side,)) for side in (0, 1)]

        def product(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
            machine.events.append(event)
            one = other = None
            if stretch:
                middle = Variable(context.level, None)
                one, other = (stretch[0], middle), (middle, stretch[1])
                one, other = (other, one) if name == "twist" else (one, other)
            return first, env, context, one, (second, env, context, other, rest)

        def both(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
            machine.events.append(event)
            return first, env, context, stretch, machine.both((second, env, context, stretch, None), rest)

        def otherwise(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
            machine.events.append(options[1])
            return second, env, context, stretch, rest

        def either(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
            machine.tick()
            machine.push((otherwise, env, context, stretch, rest))
            machine.events.append(options[0])
            return first, env, context, stretch, rest

        return both if name == "with" else either if name == "plus" else product

    def modality(self, name: str, inner: Run) -> Run:
        def run(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame | None:
            machine.events.append((self.write_rule, name, f"{name}_r", (0,)))
            return (inner, env, context, None, rest) if not stretch or machine.unify(*stretch) else None

        return run

    def mobile(self, goal: Run) -> Run:
        """The goal with an empty ordered zone."""
        nowhere = (new_position(0),) * 2 if self.dialect.ordered else None
        return lambda _, env, context, __, rest: (goal, env, Context(*context[:3]), nowhere, rest)

    def sealed(self, goal: Run) -> Run:
        """The goal with no linear or ordered hypothesis."""
        nowhere = (new_position(0),) * 2 if self.dialect.ordered else None

        def run(machine: Machine, env: Environment, context: Context, _: Any, rest: Frame) -> Frame | None:
            after = machine.sealed(rest)
            return after and (goal, env, Context(context.level, _NOTHING, context.unrestricted), nowhere, after)

        return run

    def test(self, formula: App, scope: Scope) -> Run:
        name, sides = formula.head.name[1:], [builder(side, scope.places) for side in formula.args]

        def run(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame | None:
            if name == "zero" or (sides and not (machine.unify(sides[0](env), sides[1](env)) and machine.retry())):
                return None
            machine.events.append((self.write_rule, name, f"{name}_r", ()))
            return rest if not stretch or machine.unify(*stretch) else None

        return run

    def quantifier(self, formula: Any, scope: Scope) -> Run:
        variable, body = scope.opened(formula.args[0])
        place, inner, name = scope.places[variable], self.goal(body, scope), formula.head.name

        def write(reader: Reader, move: Move, goal: Hashable, value: Any) -> list[Hole]:
            move, made = move if name == "$forall" else self.positive(move, goal, name), object()
            return [(fill(move, f"{name[1:]}_r", goal, 1, [made], reader.term(value))[0], made)]

        def run(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
            if name == "$forall":
                context = Context(context.level + 1, *context[1:])
                env[place] = machine.eigenvariable(variable.name, variable.type, context.level)
            else:
                env[place] = Variable(context.level, variable.type)
            machine.events.append((write, env[place]))
            return inner, env, context, stretch, rest

        return run

    def implication(self, name: str, formula: App, scope: Scope) -> Run:
        goal, build = self.goal(formula.args[1], scope), None
        try:
            clause = self.clause(formula.args[0], scope)
        except _FlexibleHead:
            build = builder(formula.args[0], scope.places)

        def write(_: Reader, move: Move, principal: Hashable, resource: Resource) -> list[Hole]:
            return [(fill(move, f"{name}_r", principal, 1, [resource, made := object()])[0], made)]

        def run(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
            resource = self.late(build(env), machine) if build else Resource(clause, env, next(machine.serials))
            machine.events.append((write, resource))
            level, linear, unrestricted, row = context
            if name == "imp":
                unrestricted = machine.extended(unrestricted, list(resource.clause), resource)
            elif name == "lolli":
                linear, rest = (
                    machine.extended(linear, list(resource.clause), resource),
                    machine.scoped([resource], rest),
                )
            else:
                machine.tick(len(row) // 64)
                level, end, row = level + 1, new_position(level + 1), tuple([r for r in row if not r.used])
                if name == "rimp":
                    resource.ends, stretch, row = (stretch[1], end), (stretch[0], end), (*row, resource)
                else:
                    resource.ends, stretch, row = (end, stretch[0]), (end, stretch[1]), (resource, *row)
            return goal, env, Context(level, linear, unrestricted, row), stretch, rest

        return run

    def late(self, value: Any, machine: Machine) -> Resource:
        """A clause that was not known until it came to be assumed."""
        formula, scope, values = reopened(value)
        try:
            clause = self.clause(formula, scope)
        except _FlexibleHead:
            raise StepError("a clause is assumed while its head is still an unknown") from None
        return Resource(clause, scope.environment(values), next(machine.serials))

    def top(self, machine: Machine, _: Environment, context: Context, stretch: Any, rest: Frame) -> Frame:
        """Which ordered hypotheses it takes is put off to the end, when its stretch is as well known as it will be."""
        machine.slack = True
        machine.events.append((write_top, context.row, stretch, []))
        return rest

    def atom(self, formula: App, scope: Scope) -> Run:
        build, predicate, procedures = builder(formula, scope.places), formula.head, self.procedures
        from_right, backchain = self.dialect.ordered, self.backchain

        def run(machine: Machine, env: Environment, context: Context, stretch: Any, rest: Frame) -> Frame | None:
            atom, procedure = build(env), procedures.get(predicate)
            candidates = procedure.candidates(atom) if procedure else []
            _, linear, unrestricted, row = context
            if row or linear is not _NOTHING or unrestricted is not _NOTHING:
                zones = row, linear.get(predicate, ()), unrestricted.get(predicate, ())
                if any(zones):
                    machine.tick(sum(map(len, zones)) // 64)
                    candidates = [
                        (resource, way, kind)
                        for zone, kind in zip(zones, ("order", "linear", "copy"), strict=True)
                        for resource in (zone[::-1] if from_right else zone)
                        if not resource.used
                        for way in resource.clause.get(predicate, ())
                    ] + candidates
            return backchain(machine, (atom, candidates, 0), context, stretch, rest)

        return run

    def backchain(self, machine: Machine, attempt: Any, context: Context, stretch: Any, rest: Frame) -> Frame | None:
        atom, candidates, start = attempt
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
            machine.events.append((self.write_backchain, resource, way, kind, env))
            for _, goal in way.goals:
                rest = goal, env, context, stretches.pop() if stretches else None, rest
            return rest
        return None

    def write_backchain(
        self, reader: Reader, move: Move, goal: Hashable, resource: Resource, way: Way, kind: str, env: Environment
    ) -> list[Hole]:
        move, name, holes = self.positive(move, goal, "atom"), resource.name, []
        choice = move
        if kind == "copy":
            move, name = fill(move, "copy", name, 1, [made := object()])[0], made
        elif kind == "linear" and self.dialect.ordered:
            move = fill(move, "place", name, 1)[0]
        left = []
        for rule, part in way.spine:
            makes, term = (object(), object()), reader.term(env[way.scope.places[part]]) if rule == "forall_l" else None
            premises = fill(move, rule, name, 1 if rule.startswith(("forall", "with")) else 2, makes, term)
            if premises[1:]:
                holes.append((premises[0], makes[0]))
                left += premises[:1] * (rule == "limp_l")
            move, name = premises[-1], makes[rule == "with_l2" or len(premises) == 2]
        fill(move, "init", name, 0)
        move.absorbs, choice.left = (goal,), left
        return holes[::-1]
