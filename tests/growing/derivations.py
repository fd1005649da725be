"""Grows a derivation backwards from a goal of holes, by any calculus's rule table, and has the kernel check it."""

from itertools import islice
from typing import NamedTuple

from logics.calculus import turnstile
from logics.case import variables
from logics.kernel.patterns import Applied, Fixed, Instance, Variable
from logics.kernel.terms import const, expand
from logics.kernel.types import FORMULA, WORLD, arrow
from logics.notation.inference import settled
from logics.rulefile.operations import ROOT_WORLD
from logics.statements import Clause
from tactics.rules.apply import applications, begin
from tactics.rules.arguments import Request
from tactics.rules.matching import Match
from tactics.shape import shapes
from tactics.state.goals import view_of
from tests.helpers import finished

from .holes import Holes, is_hole
from .odds import Odds, crowding, random_liking
from .signature import random_signature

_STEPS_AN_ATTEMPT = 30
_ATTEMPTS_A_SIGNATURE = 8
_TRIES_A_GOAL = 2
_SPLITS = 12
_STEPS_TO_CLOSE = 10


class Grown(NamedTuple):
    zones: list  # of the statement, each a list of formulas
    rules: list  # those applied
    theorem: object = None


def grow(calculus, random, favourites):
    """`favourites` gives some rules a weight of their own; that of any other is at most 1."""
    schemas = tuple(shape for rule in calculus.rules.values() for shape in shapes(rule))
    while True:
        signature, depth = random_signature(random), random.choice([2, 2, 3, 3, 4, 4, 5])
        own = [head for head in calculus.notation.constants.values() if WORLD not in head.arguments]
        types = {type_ for head in own for type_ in head.arguments if isinstance(type_, str)} - {"i", WORLD}
        signature.constants.extend([*own, *[const(f"some_{type_}", type_) for type_ in sorted(types)]])
        liking = random_liking(schemas, random) | favourites
        for attempt in range(_ATTEMPTS_A_SIGNATURE):
            holes = Holes(calculus.kernel, signature, random)
            odds = Odds(schemas, liking, holes.allowed, random)
            if grown := _Growth(calculus, holes, odds, max(2, depth - attempt // 3), random).result():
                return grown


class _Growth:
    """Up to `depth` it applies any rule but an axiom; from there on it looks for the shortest way out."""

    def __init__(self, calculus, holes, odds, depth, random):
        self.calculus, self.holes, self.odds, self.depth, self.random = calculus, holes, odds, depth, random
        self.steps = _STEPS_AN_ATTEMPT

    def result(self):
        judgement = self.calculus.statement
        zones = [self._first_holes(zone, place >= turnstile(judgement)) for place, zone in enumerate(judgement.zones)]
        state = self._proof(begin(self.calculus, tuple(tuple(map(Clause, zone)) for zone in zones)), 0)
        if state is None:
            return None
        solution = self.holes.closed(state.unifier, [formula for zone in zones for formula in zone])
        theorem = finished(state._replace(unifier=solution))
        rules = [step.shape.name for step in state.steps.values() if step.shape.rule]
        return Grown([[solution.resolve(formula) for formula in zone] for zone in zones], rules, theorem)

    def _first_holes(self, zone, is_goal):
        if zone.kind == "formula":
            counts = [1]
        elif is_goal:
            counts = [0, 0, 0, 1] if zone.kind == "set" else [0, 1, 1, 1, 1, 2]
        else:
            counts = [0, 0, 1, 1, 1, 2] if self.calculus.statement.zones[2:] else [0, 1, 1, 1, 1, 1, 2]
        return [self.holes.new(FORMULA, (), zone.holds) for _ in range(self.random.choice(counts))]

    def _proof(self, state, height, floor=0):
        """With the first goal closed, before the steps left fall to `floor`. A closed branch is not tried again."""
        view, is_closing = view_of(state), height >= self.depth
        floor = max(floor, self.steps - _STEPS_TO_CLOSE) if is_closing else floor
        for successor in islice(self._successors(view, is_closing), _TRIES_A_GOAL if self.steps > floor else 0):
            self.steps -= 1
            step = successor.step(view.goal)
            self.odds.spent.update(() if step.premises else step.principals)
            # A step that branches counts for more, which keeps trees small; a structural one for less.
            rise = (len(step.premises) + bool(step.shape.heads)) / 2
            for _ in step.premises:
                successor = successor and self._proof(successor, height + rise, floor)
            if successor or self.steps <= floor:
                return successor
        return None

    def _successors(self, view, is_closing):
        for shape, positions in self.odds.moves(view, is_closing):
            if found := self._match(view, shape, positions):
                request = Request(
                    witnesses=[self._witness(view, shape, p) for p in shape.case.parameters], searching=True
                )
                if states := list(islice(applications(found, view, request), _SPLITS)):
                    yield min(states, key=lambda state: crowding(state, shape) + 3 * self.random.random())

    def _match(self, view, shape, positions):
        entries = tuple(
            view.zones[principal.zone][at] for principal, at in zip(shape.principals, positions, strict=True)
        )
        solution, binding = view.state.unifier, {}
        for principal, entry in zip(shape.principals, entries, strict=True):
            solution = solution and self._fit(solution, principal.pattern, entry.formula, binding, _scope(view))
        if solution and (shape.class_tests or (shape.computes and shape.rule.format > 1 and not shape.outputs)):
            solution = self._decided(solution, [entry.formula for entry in entries])
        atoms = [term for name, term in binding.items() if shape.case.sorts[name] == "atom"]
        for atom in atoms:
            solution = solution and self.holes.atomic(solution, atom)
        for place, entry in _guarded(shape, view, positions):
            if solution and place.guard:
                solution = self._fit(solution, place.guard, entry.formula, {})
            elif solution:
                solution = self.holes.atomic(solution, entry.formula)
        if solution and shape.computes and atoms:
            predicate = self._predicate(solution, atoms[0])
            for principal, entry in zip(shape.principals, entries, strict=True):
                zone = shape.judgement.zones[principal.zone]
                if zone.kind != "formula":
                    solution = self.holes.clause(solution, entry.formula, zone.holds, predicate)
        return solution and Match(shape, positions, entries, binding, solution)

    def _decided(self, solution, formulas):
        """Far enough for a class or a function to tell what they are."""
        for formula in map(solution.head_normal, formulas):
            for part in [formula] if is_hole(formula) else formula.args * (len(formula.args) == 1):
                if part.type == FORMULA and solution:
                    connective = self.random.choice(list(self.calculus.kernel.connectives.values()))
                    is_open = is_hole(hole := solution.head_normal(part)) and self.random.random() < 0.5
                    compound = is_open and self.holes.with_connective(solution, hole.head, connective)
                    solution = compound or self.holes.atomic(solution, part) or solution
        return solution

    def _predicate(self, solution, atom):
        """That of the atom, unless it is an eigenvariable, which no hole may mention."""
        predicates = [head for head in self.holes.signature.constants if head.result == FORMULA]
        head = solution.head_normal(atom).head
        return head if head in predicates else predicates[0]

    def _fit(self, solution, pattern, term, binding, scope=()):
        """Fills holes until `term` has the form of `pattern`."""
        if isinstance(pattern, Fixed):
            return self.holes.equal(solution, pattern.term, term)
        if isinstance(pattern, Variable):
            if pattern.name in binding:
                return self.holes.equal(solution, binding[pattern.name], term)
            binding[pattern.name] = term
            return solution
        if isinstance(pattern, Instance):
            for name in variables(pattern.argument):
                binding.setdefault(name, self.holes.new("i", scope))
            argument = pattern.argument.build(binding)
            binding.setdefault(pattern.name, self.holes.new(arrow(argument.type, FORMULA), scope))
            return self.holes.equal(solution, pattern.build(binding), term)
        term = solution.head_normal(term)
        if is_hole(term) and isinstance(pattern, Applied) and pattern.head in self.holes.signature.constants:
            solution = self.holes.filled(solution, term.head, pattern.head)
            term = solution and solution.head_normal(term)
        elif is_hole(term) and not isinstance(pattern, Applied):
            solution = self.holes.with_connective(solution, term.head, pattern.connective)
            term = solution and solution.head_normal(term)
        if (
            not solution
            or term.head.name != (pattern.head if isinstance(pattern, Applied) else pattern.connective).name
        ):
            return None
        for part, operand in zip(pattern.args, term.args, strict=True):
            solution = solution and self._fit(solution, part, operand, binding, scope)
        return solution

    def _witness(self, view, shape, parameter):
        """A hole over the eigenvariables of the branch."""
        sort, scope = shape.case.sorts.get(parameter.name), _scope(view)
        if parameter.is_fresh or parameter.name in dict(shape.worlds) or parameter.name in variables(*shape.instances):
            return None
        if sort is None:
            sorts = {name: shape.case.sorts[name] for name in variables(parameter.pattern)}
            types = {name: arrow("i", FORMULA) if own == "predicate" else FORMULA for name, own in sorts.items()}
            return parameter.pattern.build({name: self.holes.new(types[name], scope) for name in types})
        if sort == "world":
            worlds = [expand(head) for _, head in sorted(view.goal.scope.items()) if head.type == WORLD]
            return self.random.choice([ROOT_WORLD, *worlds])
        if sort == "predicate":
            return self.holes.new(arrow("i", FORMULA), scope)
        return lambda _view, type_, _supply, _is_new: self.holes.new(settled(type_), scope)


def _scope(view):
    return [expand(head) for _, head in sorted(view.goal.scope.items()) if head.type != WORLD]


def _guarded(shape, view, positions):
    """The other formulas that can only go to a context of atoms, or to one such as `!Γ`."""
    for layout, entries in zip(shape.zones, view.zones, strict=True):
        taken = [positions[number] for number in layout.principals]
        for run, places in enumerate(layout.runs):
            if len(places) == 1 and (places[0].atoms or places[0].guard):
                for at, entry in enumerate(entries):
                    if at not in taken and (not layout.ordered or sum(cut < at for cut in taken) == run):
                        yield places[0], entry
