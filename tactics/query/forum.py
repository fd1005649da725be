"""The interpreter for all of Forum, where a sequent has many goals and a clause many heads.

It searches for Miller's multiple-conclusion uniform proofs, which are Andreoli's focused proofs: a formula is chosen
only when no invertible rule is left, and keeps the focus until it is an atom or invertible.

Goals are taken apart from left to right. Then it tries, in this order: a goal with a defined connective,
a linear clause, an unrestricted clause, an unrestricted goal. A clause is tried only if an atom that
it needs is there. Defined connectives are run by their own rules and unfolded only in the derivation.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from operator import attrgetter
from typing import Literal, NamedTuple, cast

from immutables import Map

from logics.kernel.terms import App, Const, Head, Lam, Term, Unknown
from logics.kernel.types import FORMULA

from ..transform.forum import aside_rule
from .machine import DONE, Frame, Index, Layout, Machine, NamedZones, Next, Resource, Resources, reopened
from .templates import Environment, builder
from .values import Cell, Compound, Value


class _Behaviour(NamedTuple):
    """How the rules of a connective work. An exponential's first part is unrestricted, and an absorber is ⊤ or 0."""

    shape: Literal["multiplicative", "additive", "absorber", "exponential", "quantifier", "equation", "atom", "unknown"]
    invertible_on: tuple[bool, ...] = ()
    flips_first: bool = False  # its first part goes to the other side
    heads: Literal["none", "last", "first", "either"] = "none"  # the parts whose atoms it needs, as a clause


_LEFT, _RIGHT = False, True
_CONNECTIVES = {
    "par": _Behaviour("multiplicative", (_RIGHT,), heads="first"),
    "bot": _Behaviour("multiplicative", (_RIGHT,)),
    "lolli": _Behaviour("multiplicative", (_RIGHT,), flips_first=True, heads="last"),
    "with": _Behaviour("additive", (_RIGHT,), heads="either"),
    "top": _Behaviour("absorber", (_RIGHT,), heads="either"),
    "imp": _Behaviour("exponential", (_RIGHT,), flips_first=True, heads="last"),
    "whynot": _Behaviour("exponential", (_RIGHT,)),
    "forall": _Behaviour("quantifier", (_RIGHT,), heads="last"),
    "dual": _Behaviour("multiplicative", (_LEFT, _RIGHT), flips_first=True),
    "tensor": _Behaviour("multiplicative", (_LEFT,)),
    "one": _Behaviour("multiplicative", (_LEFT,)),
    "plus": _Behaviour("additive", (_LEFT,)),
    "zero": _Behaviour("absorber", (_LEFT,)),
    "bang": _Behaviour("exponential", (_LEFT,)),
    "exists": _Behaviour("quantifier", (_LEFT,)),
    "eq": _Behaviour("equation"),
}
_Key = tuple[bool, Head | None]  # what a context is indexed by: a side, and a predicate
_DEFINED, _HEADLESS = (_RIGHT, None), (_LEFT, None)


class SignedFormula:
    """A formula on one side of the turnstile, compiled."""

    def __init__(self, term: Term, on_right: bool, layout: Layout) -> None:
        assert isinstance(term, App)
        self.on_right, self.predicate = on_right, term.head
        self.name = term.head.name[1:] if term.head.is_connective else "atom"
        rules = _CONNECTIVES.get(self.name, _Behaviour("unknown" if isinstance(term.head, Unknown) else "atom"))
        self.shape, self.is_invertible = rules.shape, on_right in rules.invertible_on
        self.rule = f"{self.name}_{'r' if on_right else 'l'}"
        self.parts: list[SignedFormula] = []
        if self.shape in ("atom", "unknown", "equation"):
            self.build = builder(term, layout.places)
        elif self.shape == "quantifier":
            self.variable, body = layout.opened(term)
            self.place, self.parts = layout.places[self.variable], [SignedFormula(body, on_right, layout)]
        else:
            sides = on_right != rules.flips_first, on_right
            self.parts = [SignedFormula(part, side, layout) for part, side in zip(term.args, sides, strict=False)]
        self.keys: list[_Key] = self._keys(rules)
        self.order = list(range(len(self.parts)))  # of the premises, under focus
        # The head comes first, unless it is no atom: then the proof goes on from there, and the antecedent cannot wait.
        if rules.heads == "last" and (_HEADLESS not in self.parts[-1].keys or self.parts[-1].name == "bot"):
            self.order.reverse()

    def _keys(self, rules: _Behaviour) -> list[_Key]:
        """Where it is found. A clause is under each atom that might be the first it needs."""
        if self.shape == "atom":
            return [(self.on_right, self.predicate)]
        if self.on_right or rules.heads == "none":
            return [(self.on_right, None)]
        if rules.heads == "either":
            return list(dict.fromkeys([key for part in self.parts for key in part.keys]))
        return self.parts[0 if rules.heads == "first" and _HEADLESS not in self.parts[0].keys else -1].keys


Task = tuple[SignedFormula, Environment, Hashable]  # with its name
_Option = tuple[Resource, bool]  # and whether it is linear


def _compiled(term: Term, layout: Layout, on_right: bool, name: Hashable) -> Task:
    return SignedFormula(term, on_right, layout), layout.environment(), name


def _known(formula: SignedFormula, env: Environment, name: Hashable) -> Task:
    """A formula that was passed as an argument is compiled when its turn comes."""
    if formula.shape != "unknown":
        return formula, env, name
    term, layout = reopened(formula.build(env), "goal" if formula.on_right else "clause")
    return _compiled(term, layout, formula.on_right, name)


def start(machine: Machine, zones: NamedZones, variables: Mapping[Head, Value]) -> Frame:
    """The first frame. `zones` are those of the statement."""
    sided = list(zip(zones, (_LEFT, _LEFT, _RIGHT, _RIGHT), strict=True))
    machine.clause_heads = _clause_heads([(term, side) for zone, side in sided for _, term in zone])
    program, hypotheses, goals, unrestricted_goals = [
        [_compiled(term, Layout(variables), side, name) for name, term in zone] for zone, side in sided
    ]
    context = Resources()
    for task in program + unrestricted_goals:
        context = _with_unrestricted(machine, context, task)
    return _invert, None, context, (*goals, *hypotheses), DONE


def _with_unrestricted(machine: Machine, context: Resources, task: Task) -> Resources:
    formula, env, name = _known(*task)
    resource = Resource(formula, env, next(machine.serials), name)
    return context._replace(unrestricted=machine.extended(context.unrestricted, formula.keys, resource))


def _invert(machine: Machine, _: None, context: Resources, todo: tuple[Task, ...], rest: Frame) -> Next:
    """Takes the first formula apart, or puts it in the context. Goals stand before hypotheses in `todo`."""
    if not todo:
        return _choose(machine, context, rest)
    machine.tick()
    (formula, env, name), todo = _known(*todo[0]), todo[1:]
    if not formula.is_invertible:
        if formula.on_right:
            machine.events.append((aside_rule(formula.predicate.name), (name,), [0], ()))
        resource = Resource(formula, env, next(machine.serials), name)
        context = Resources(context.level, machine.extended(context.linear, formula.keys, resource), *context[2:])
        return _invert, None, context, todo, machine.scoped([resource], rest)
    makes, value = (object(), object()), None
    parts: list[Task] = [(part, env, made) for part, made in zip(formula.parts, makes, strict=False)]
    if formula.shape == "quantifier":
        context = context._replace(level=context.level + 1)
        env[formula.place] = value = machine.eigenvariable(formula.variable, context.level)
    elif formula.shape == "exponential":
        context = _with_unrestricted(machine, context, parts.pop(0))
    branches = {"absorber": 0, "additive": 2}.get(formula.shape, 1)
    machine.events.append((formula.rule, (name,), range(branches), makes, value))
    if formula.shape == "absorber":
        machine.slack = True
        return rest
    if formula.shape == "additive":
        rest = machine.both((_invert, None, context, _joined([parts.pop()], todo), None), rest)
    return _invert, None, context, _joined(parts, todo), rest


def _joined(new: list[Task], todo: tuple[Task, ...]) -> tuple[Task, ...]:
    return (*[task for task in new if task[0].on_right], *todo, *[task for task in new if not task[0].on_right])


def _available(index: Index, keys: Sequence[_Key], is_linear: bool) -> list[_Option]:
    """What is unused under any of the keys, the oldest first."""
    found = [resource for key in keys for resource in index.get(key, ()) if not resource.used]
    if len(found) > 1 and len(keys) > 1:
        found = sorted(set(found), key=attrgetter("serial"))
    return [(resource, is_linear) for resource in found] if found else []


def _clauses(machine: Machine, context: Resources, keys: Sequence[_Key]) -> list[_Option]:
    """The linear ones and then the unrestricted ones."""
    options = _available(context.linear, keys, True) + _available(context.unrestricted, keys, False)
    if machine.newest_first:
        options.sort(key=lambda option: (not option[1], machine.age(option[0])))
    return options


def _choose(machine: Machine, context: Resources, rest: Frame) -> Next:
    _, linear, unrestricted, _ = context
    entries = [entry for index in (linear, unrestricted) for entry in index.items()]
    wanted = {(_LEFT, head) for (side, head), goals in entries if side is _RIGHT for goal in goals if not goal.used}
    keys = [_HEADLESS, *wanted]
    options = _available(linear, [_DEFINED], True)[::-1] + _clauses(machine, context, keys)
    options += _available(unrestricted, [_DEFINED], False)
    machine.tick(len(options) // 16)
    return _each(machine, (_decide, options, 0), context, None, rest)


_Remaining = tuple[Callable[..., Next], Sequence[object], int]  # an instruction, its options, the next one


def _each(machine: Machine, remaining: _Remaining, context: Resources, extra: object, rest: Frame) -> Next:
    """Runs the instruction on each option in turn."""
    run, options, place = remaining
    if place + 1 < len(options):
        machine.push((_each, (run, options, place + 1), context, extra, rest))
    return (run, options[place], context, extra, rest) if options else None


def _taken(machine: Machine, resource: Resource, is_linear: bool) -> Hashable:
    """Consumes the resource or copies it, and returns the name of what may now be used."""
    if is_linear:
        machine.consume(resource)
        return resource.name
    rule, copy = "copy_r" if resource.clause.on_right else "copy", object()
    machine.events.append((rule, (resource.name,), [0], (copy,)))
    return copy


def _decide(machine: Machine, option: _Option, context: Resources, _: None, rest: Frame) -> Frame:
    resource, is_linear = option
    machine.tick()
    task = resource.clause, resource.environment.copy(), _taken(machine, resource, is_linear)
    return _focus, task, context, is_linear, rest


def _focus(machine: Machine, task: Task, context: Resources, is_aside: bool, rest: Frame) -> Next:
    """One step on the formula in focus. `is_aside` says that, if it is a goal, it has been put aside already."""
    formula, env, name = task = _known(*task)
    shape = formula.shape
    # An atom that no clause concludes is a resource that must be at hand. Looking further is what traps the search.
    may_be_concluded = machine.clause_heads is None or formula.predicate in machine.clause_heads
    if formula.is_invertible or (shape == "atom" and formula.on_right and may_be_concluded):
        return _invert, None, context, (task,), rest
    if formula.on_right and not is_aside:
        machine.events.append((aside_rule(formula.predicate.name), (name,), [0], ()))
    if shape == "atom":
        key = not formula.on_right, formula.predicate
        if formula.on_right:
            options = _clauses(machine, context, [key])
        else:
            options = _available(context.linear, [key], True) + _available(context.unrestricted, [key], False)
        return _each(machine, (_axiom, options, 0), context, (formula.build(env), name), rest)
    if shape == "additive":
        return _each(machine, (_side, (0, 1), 0), context, task, rest)
    if shape == "equation" and formula.on_right:
        _, left, right = cast(Compound, formula.build(env))
        machine.events.append((formula.rule, (name,), (), ()))
        return rest if machine.unify(left, right) and machine.retry() else None
    if shape in ("absorber", "equation"):
        return None
    makes, value = (object(), object()), None
    if shape == "quantifier":
        env[formula.place] = value = Cell(context.level, formula.variable.type)
    machine.events.append((formula.rule, (name,), formula.order, makes, value))
    for place in reversed(formula.order):
        run = _sealed if shape == "exponential" and place == 0 else _focus
        rest = run, (formula.parts[place], env, makes[place]), context, False, rest
    return rest


def _sealed(machine: Machine, task: Task, context: Resources, is_aside: bool, rest: Frame) -> Next:
    after = machine.sealed(rest)
    return after and (_invert, None, context._replace(linear=Map()), (task,), after)


def _side(machine: Machine, side: int, context: Resources, task: Task, rest: Frame) -> Frame:
    (formula, env, name), makes = task, (object(), object())
    machine.events.append((f"{formula.rule}{side + 1}", (name,), [0], makes))
    return _focus, (formula.parts[side], env, makes[side]), context, False, rest


def _axiom(machine: Machine, option: _Option, _: Resources, focus: tuple[Value, Hashable], rest: Frame) -> Next:
    """Closes the branch with the atom in focus and one on the other side."""
    (other, is_linear), (atom, name) = option, focus
    machine.tick()
    if not (machine.unify(atom, other.clause.build(other.environment)) and machine.retry()):
        return None
    taken = _taken(machine, other, is_linear)
    hypothesis, goal = (name, taken) if other.clause.on_right else (taken, name)
    machine.events.append(("init", (hypothesis, goal), (), ()))
    return rest


def _clause_heads(formulas: list[tuple[Term, bool]]) -> set[Head] | None:
    """The predicates at the head of anything that may be a clause. None if that cannot be told.

    Each formula comes with whether it is on the right. One that is an argument can only end up on the right,
    unless some variable stands on the left.
    """
    found: set[Head] = set()
    pending, seen = [(formula, on_right, False) for formula, on_right in formulas], set()
    while pending:
        term, on_right, is_head = entry = pending.pop()
        if entry in seen:
            continue
        seen.add(entry)
        if isinstance(term, Lam):
            pending.append((term.body, on_right, is_head))
        elif term.head.is_connective:
            rules = _CONNECTIVES.get(term.head.name[1:], _Behaviour("atom"))
            for place, part in enumerate(term.args):
                side = on_right != (place == 0 and rules.flips_first)
                pending.append((part, side, not side and not on_right and _LEFT not in rules.invertible_on))
        elif not on_right and term.type == FORMULA and not isinstance(term.head, Const):
            return None
        else:
            if is_head:
                found.add(term.head)
            pending += [(argument, True, False) for argument in term.args]
    return found
