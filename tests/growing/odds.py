"""Which step growth tries next. The weights decide how hard a statement is and what it costs, never its truth."""

from functools import lru_cache
from itertools import product

from logics.kernel.patterns import Compound
from logics.kernel.types import FORMULA, WORLD

from .holes import is_hole

_SAME_AGAIN = 0.1  # the weight of the rule that was just applied
_TWIN_AXIOM = 0.003  # of an axiom on two parts of one formula, as in A → A
_COMPOUND_AXIOM = 0.0005  # of an axiom on a formula that could be taken apart
_SPENT = 0.0005  # of a formula that has closed a branch already


def random_liking(schemas, random):
    """A few rules, met again and again, make harder statements than all rules at even odds would."""
    liking = dict.fromkeys([shape.name for shape in schemas], random.choice([0.03, 0.03, 0.3]))
    logical = [shape for shape in schemas if shape.premises and shape.heads]
    kinds = [
        [shape for shape in schemas if shape.premises],
        [shape for shape in logical if shape.premises[1:]],
        [shape for shape in logical if shape.witnesses],
        [shape for shape in logical if shape.reuse],
        [shape for shape in logical if shape.case.eigenvariables] * random.randrange(2),
    ]
    return liking | {random.choice(kind).name: 1 for kind in kinds if kind}


class Odds:
    """`allowed` names the connectives that a hole may take."""

    def __init__(self, schemas, liking, allowed, random):
        self.schemas, self.liking, self.allowed, self.random = schemas, liking, allowed, random
        self.spent = set()

    def moves(self, view, is_closing):
        """Each schema with each choice of principal formulas that might fit it, in a weighted random order."""
        normal, judgement = view.state.unifier.head_normal, view.goal.judgement
        zones = tuple([tuple([_connective(normal(entry.formula), normal) for entry in zone]) for zone in view.zones])
        moves, excess, interest = [], _excess(judgement, view.zones), self._interest(view)
        last = view.state.step(view.goal.parent).shape
        for shape, positions, new in _choices(self.schemas, judgement, zones):
            if not self.allowed.issuperset(new):
                continue
            if weight := self._to_close(shape, new, excess) if is_closing else self._to_grow(shape, new):
                weight *= _SAME_AGAIN if new and shape is last else 1
                for number, (principal, at) in enumerate(zip(shape.principals, positions, strict=True)):
                    if is_closing and number in shape.active:
                        weight *= interest[principal.zone][at]
                    if not shape.premises and not shape.heads and zones[principal.zone][at] in self.allowed:
                        weight *= _COMPOUND_AXIOM
                if not shape.premises and _are_twins(view, shape, positions):
                    weight *= _TWIN_AXIOM
                moves.append((self.random.expovariate(weight), shape, positions))
        return [move[1:] for move in sorted(moves, key=lambda move: move[0])]

    def _to_grow(self, shape, new):
        liking = self.liking[shape.name]
        if not shape.premises:
            return liking * 0.002
        if _is_cut(shape):
            return liking * (2 if new else 0.3)
        if new:
            return liking
        if shape.heads and not shape.reuse:
            return max(liking, 1)
        return max(liking, 0.3) if any(principal.kept for principal in shape.principals) else liking * 0.2

    def _to_close(self, shape, new, excess):
        """A hole takes a connective only to bring the number of resources nearer to that of an axiom."""
        if not shape.premises:
            return 20 if new else 100
        if _is_cut(shape):
            return 0
        if not new:
            return 1 if not shape.reuse else 2 if shape.heads or excess < 0 else 0.1
        if excess > 0:
            return 2 * (shape.divides or any(shape.waits) or not shape.made)
        return 2 * (excess < 0 and len(shape.made) > len(shape.premises))

    def _interest(self, view):
        """Of each formula. New and unused ones come first, or most steps would be idle."""
        ages, goal = {}, view.goal
        while goal := goal.parent:
            ages[goal] = len(ages)
        return [
            [_SPENT if entry in self.spent else 1 + 12 / 2 ** ages.get(entry.origin, 9) for entry in zone]
            for zone in view.zones
        ]


def _is_cut(shape):
    return shape.needs_formula


def _are_twins(view, shape, positions):
    origins = [view.zones[principal.zone][at].origin for principal, at in zip(shape.principals, positions, strict=True)]
    return len(origins) == 2 and origins[0] is origins[1]


def crowding(state, shape):
    """Low if the rule shares resources out evenly, since an empty premise is as hard to close as a full one."""
    goals = state.open_goals()[: len(shape.premises)]
    excesses = [_excess(goal.judgement, goal.zones) for goal in goals if goal.zones]
    return sum(max(excess, -3 * excess) for excess in excesses)


def _excess(judgement, zones):
    """The resources of a goal, beyond the two that an axiom usually has."""
    return sum(len(entries) for entries, zone in zip(zones, judgement.zones, strict=False) if zone.kind != "set") - 2


@lru_cache(maxsize=64)
def _needs(schemas, judgement):
    """Each schema, with the zone and the connective of each of its principal formulas."""
    here = [shape for shape in schemas if shape.judgement is judgement]
    return [(shape, [(principal.zone, _wanted(principal.pattern)) for principal in shape.principals]) for shape in here]


@lru_cache(maxsize=20_000)
def _choices(schemas, judgement, zones):
    """For a goal with those main connectives: a schema, its positions, and the connectives that holes must take."""
    found = []
    for shape, needs in _needs(schemas, judgement):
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
