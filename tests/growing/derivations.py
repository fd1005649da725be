"""Grows a derivation backwards from a goal of holes, by any calculus's rule table, and has the kernel check it."""

from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from logics.calculus import turnstile
from logics.kernel.patterns import Compound, Fixed, Variable
from logics.kernel.terms import expand
from logics.kernel.types import FORMULA, WORLD, arrow
from logics.statements import Clause
from tactics.finish import finish
from tactics.rules.apply import applications, begin
from tactics.rules.arguments import Request
from tactics.rules.matching import Match
from tactics.rules.shape import shapes
from tactics.state import view_of

from .holes import Holes, is_hole
from .signature import random_signature

_STEPS_AN_ATTEMPT = 30
_ATTEMPTS_A_SIGNATURE = 8
_TRIES_A_GOAL = 2
_SPLITS = 12
_SAME_AGAIN = 0.1  # the weight of the rule that was just applied
_TWIN_AXIOM = 0.003  # of an axiom on two parts of one formula, as in A → A
_COMPOUND_AXIOM = 0.0005  # and on a formula that could be taken apart
_STEPS_TO_CLOSE = 10


class Grown(NamedTuple):
    zones: list  # of the statement, each a list of formulas
    rules: list  # those applied


def grow(calculus, random, favourite=None):
    """The rule named `favourite` is tried more often than the others."""
    while True:
        signature, depth = random_signature(random), random.choice([2, 2, 3, 3, 4, 4, 5])
        liking = _liking(calculus, random) | {favourite: 3}
        for attempt in range(_ATTEMPTS_A_SIGNATURE):
            if grown := _Growth(calculus, signature, max(2, depth - attempt // 3), random, liking).result():
                return grown


def _liking(calculus, random):
    """A few rules, met again and again, make harder statements than all rules at even odds would."""
    liking = dict.fromkeys(calculus.rules, random.choice([0.03, 0.03, 0.3]))
    schemas = [shape for rule in calculus.rules.values() for shape in shapes(rule) if shape.premises]
    kinds = [
        schemas,
        [shape for shape in schemas if shape.premises[1:] and shape.heads],
        [shape for shape in schemas if shape.case.parameter and not shape.case.fresh and shape.heads],
        [shape for shape in schemas if shape.reuse and shape.heads],
        [shape for shape in schemas if shape.case.fresh] * random.randrange(2),
    ]
    return liking | {random.choice(kind).name: 1 for kind in kinds if kind}


class _Growth:
    """Up to `depth` it applies any rule but an axiom; from there on it looks for the shortest way out."""

    def __init__(self, calculus, signature, depth, random, liking):
        self.calculus, self.signature, self.depth, self.random = calculus, signature, depth, random
        self.holes = Holes(calculus.kernel, signature, random)
        self.steps = _STEPS_AN_ATTEMPT
        self.liking = liking
        self.spent = set()  # the formulas that have closed a branch

    def result(self):
        judgement = self.calculus.statement
        zones = [self._first_holes(zone, place >= turnstile(judgement)) for place, zone in enumerate(judgement.zones)]
        state = self._proof(begin(self.calculus, tuple(tuple(map(Clause, zone)) for zone in zones)), 0)
        if state is None:
            return None
        solution = self.holes.closed(state.unifier, [formula for zone in zones for formula in zone])
        finish(state._replace(unifier=solution))
        rules = [step.shape.name for step in state.steps.values() if step.shape.rule]
        return Grown([[solution.resolve(formula) for formula in zone] for zone in zones], rules)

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
            self.spent.update(() if step.premises else step.principals)
            # A step that branches counts for more, which keeps trees small; a structural one for less.
            rise = (len(step.premises) + bool(step.shape.heads)) / 2
            for _ in step.premises:
                successor = successor and self._proof(successor, height + rise, floor)
            if successor or self.steps <= floor:
                return successor
        return None

    def _successors(self, view, is_closing):
        for shape, positions in self._moves(view, is_closing):
            if found := self._match(view, shape, positions):
                request = Request(witness=self._witness(view, shape), searching=True)
                if states := list(islice(applications(found, view, request), _SPLITS)):
                    yield min(states, key=lambda state: _crowding(state, shape) + 3 * self.random.random())

    def _moves(self, view, is_closing):
        """Each rule with each choice of principal formulas whose connectives allow it, in a weighted random order."""
        normal = view.state.unifier.head_normal
        zones = [[_connective(normal(entry.formula), normal) for entry in zone] for zone in view.zones]
        moves, excess, interest = [], _excess(view.goal.judgement, view.zones), _interest(view, self.spent)
        last = view.state.step(view.goal.parent).shape
        for shape, positions, new in _choices(self.calculus, view.goal.judgement, tuple(map(tuple, zones))):
            if weight := self._weight(shape, new, is_closing, excess):
                weight *= _SAME_AGAIN if new and shape is last else 1
                for principal, at in zip(shape.principals, positions, strict=True):
                    if is_closing and not principal.passive:
                        weight *= interest[principal.zone][at]
                    if not shape.premises and not shape.heads and zones[principal.zone][at] in self.holes.allowed:
                        weight *= _COMPOUND_AXIOM
                if not shape.premises and _are_twins(view, shape, positions):
                    weight *= _TWIN_AXIOM
                moves.append((self.random.expovariate(weight), shape, positions))
        return [move[1:] for move in sorted(moves, key=lambda move: move[0])]

    def _weight(self, shape, new, is_closing, excess):
        if new and not self.holes.allowed.issuperset(new):
            return 0
        if not shape.premises:
            return (20 if new else 100) if is_closing else 0.002 * self.liking[shape.name]
        weight = self.liking[shape.name]
        if shape.case.sorts.get(shape.case.parameter) in ("formula", "predicate"):
            return 0 if is_closing else weight * (2 if new else 0.3)
        if not new:
            if is_closing and shape.reuse:
                return 2 if shape.heads or excess < 0 else 0.1
            if is_closing or (shape.heads and not shape.reuse):
                return max(weight, 1)
            return max(weight, 0.3) if _copies(shape) else weight * 0.2
        if is_closing:
            shares_out = shape.divides or any(premise.needs for premise in shape.premises)
            if excess > 0:
                return 2 if shares_out or not shape.made else 0
            return 2 if excess < 0 and len(shape.made) > len(shape.premises) else 0
        return weight

    def _match(self, view, shape, positions):
        entries = tuple(
            view.zones[principal.zone][at] for principal, at in zip(shape.principals, positions, strict=True)
        )
        solution, binding = view.state.unifier, {}
        for principal, entry in zip(shape.principals, entries, strict=True):
            solution = solution and self._fit(solution, principal.pattern, entry.formula, binding)
        atoms = [term for name, term in binding.items() if shape.case.sorts[name] == "atom"]
        for atom in atoms:
            solution = solution and self.holes.atomic(solution, atom)
        for place, entry in _guarded(shape, view, positions):
            if solution and place.guard:
                solution = self._fit(solution, place.guard, entry.formula, {})
            elif solution:
                solution = self.holes.atomic(solution, entry.formula)
        if solution and shape.computes:
            predicate = self._predicate(solution, atoms[0])
            for principal, entry in zip(shape.principals, entries, strict=True):
                zone = shape.judgement.zones[principal.zone]
                if zone.kind != "formula":
                    solution = self.holes.clause(solution, entry.formula, zone.holds, predicate)
        return solution and Match(shape, positions, entries, binding, solution)

    def _predicate(self, solution, atom):
        """That of the atom, unless it is an eigenvariable, which no hole may mention."""
        predicates = [head for head in self.signature.constants if head.result == FORMULA]
        head = solution.head_normal(atom).head
        return head if head in predicates else predicates[0]

    def _fit(self, solution, pattern, term, binding):
        """Fills holes until `term` has the form of `pattern`."""
        if isinstance(pattern, Fixed):
            return self.holes.equal(solution, pattern.term, term)
        if isinstance(pattern, Variable):
            if pattern.name in binding:
                return self.holes.equal(solution, binding[pattern.name], term)
            binding[pattern.name] = term
            return solution
        term = solution.head_normal(term)
        if is_hole(term):
            solution = self.holes.with_connective(solution, term.head, pattern.connective)
            term = solution and solution.head_normal(term)
        if not solution or term.head.name != pattern.connective.name:
            return None
        for part, operand in zip(pattern.args, term.args, strict=True):
            solution = solution and self._fit(solution, part, operand, binding)
        return solution

    def _witness(self, view, shape):
        """A hole over the eigenvariables of the branch."""
        sort = shape.case.sorts.get(shape.case.parameter)
        if sort in (None, "world") or shape.case.fresh:
            return None
        scope = [expand(head) for _, head in sorted(view.goal.scope.items()) if head.type != WORLD]
        if sort == "predicate":
            return self.holes.new(arrow("i", FORMULA), scope)
        return lambda _view, type_, _supply, _is_new: self.holes.new(type_, scope)


def _copies(shape):
    return any(principal.kept for principal in shape.principals)


def _are_twins(view, shape, positions):
    origins = [view.zones[principal.zone][at].origin for principal, at in zip(shape.principals, positions, strict=True)]
    return len(origins) == 2 and origins[0] is origins[1]


def _interest(view, spent):
    """Of each formula. New and unused ones come first, or most steps would be idle."""
    ages, goal = {}, view.goal
    while goal := goal.parent:
        ages[goal] = len(ages)
    return [[0.0005 if entry in spent else 1 + 12 / 2 ** ages.get(entry.origin, 9) for entry in zone] for zone in view.zones]


def _crowding(state, shape):
    """Low if the rule shares resources out evenly, since an empty premise is as hard to close as a full one."""
    goals = state.open_goals()[: len(shape.premises)]
    excesses = [_excess(goal.judgement, goal.zones) for goal in goals if goal.zones]
    return sum(max(excess, -3 * excess) for excess in excesses)


def _excess(judgement, zones):
    """The resources of a goal, beyond the two that an axiom usually has."""
    return sum(len(entries) for entries, zone in zip(zones, judgement.zones, strict=False) if zone.kind != "set") - 2


@lru_cache(maxsize=64)
def _needs(calculus, judgement):
    """Each schema, with the zone and the connective of each of its principal formulas."""
    here = [shape for rule in calculus.rules.values() for shape in shapes(rule) if shape.judgement is judgement]
    return [(shape, [(principal.zone, _wanted(principal.pattern)) for principal in shape.principals]) for shape in here]


@lru_cache(maxsize=20_000)
def _choices(calculus, judgement, zones):
    """For a goal with those main connectives: a schema, its positions, and the connectives that holes must take."""
    found = []
    for shape, needs in _needs(calculus, judgement):
        places = [[n for n, has in enumerate(zones[zone]) if not name or has in (name, None)] for zone, name in needs]
        for positions in product(*places):
            if _can_take(shape, positions):
                new = [name for (zone, name), at in zip(needs, positions, strict=True) if name and not zones[zone][at]]
                found.append((shape, positions, new))
    return found


def _connective(formula, normal):
    """The main one, under any label; None for a hole."""
    if formula.head.arguments == (WORLD, FORMULA):
        formula = normal(formula.args[1])
    return None if is_hole(formula) else formula.head.name


def _wanted(pattern):
    if isinstance(pattern, Compound) and pattern.connective.form == "label":
        pattern = pattern.args[1]
    return pattern.connective.name if isinstance(pattern, Compound) else None


def _can_take(shape, positions):
    for zone in shape.zones:
        if len(zone.principals) > 1:
            taken = [positions[number] for number in zone.principals]
            if len(set(taken)) < len(taken) or (zone.ordered and taken != sorted(taken)):
                return False
    return True


def _guarded(shape, view, positions):
    """The other formulas that can only go to a context of atoms, or to one such as `!Γ`."""
    for layout, entries in zip(shape.zones, view.zones, strict=True):
        taken = [positions[number] for number in layout.principals]
        for run, places in enumerate(layout.runs):
            if len(places) == 1 and (places[0].atoms or places[0].guard):
                for at, entry in enumerate(entries):
                    if at not in taken and (not layout.ordered or sum(cut < at for cut in taken) == run):
                        yield places[0], entry
