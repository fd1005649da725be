"""The interpreter for all of Forum, where a sequent has many goals and a clause many heads.

Goals are taken apart from left to right. Then it tries, in this order: a goal with a defined connective,
a linear clause, an unrestricted clause, an unrestricted goal. A clause is tried only if an atom that
it needs is there. Defined connectives are run by their own rules and unfolded only in the derivation.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from immutables import Map

from logics.errors import StepError
from logics.kernel.terms import App, Const, Head, Lam, Term, Unknown
from logics.kernel.types import FORMULA

from ..transform.forum import aside
from ..transform.plan import Move
from .machine import Context, Frame, Hole, Machine, Resource, Scope, fill, reopened
from .templates import Environment, builder
from .values import Reader, Variable

_INVERTIBLE = {
    True: ("par", "with", "lolli", "imp", "bot", "top", "whynot", "forall", "dual"),
    False: ("tensor", "plus", "one", "zero", "bang", "exists", "dual"),
}
_FLIPS_FIRST = ("lolli", "imp", "dual")
# A context is indexed by ("goal", predicate), ("clause", predicate), and these two.
_DEFINED, _HEADLESS = ("goal", None), ("clause", None)


class Formula:
    """A formula on one side of the turnstile, compiled."""

    def __init__(self, term: Any, on_right: bool, scope: Scope) -> None:
        self.on_right, self.predicate = on_right, term.head
        self.name = term.head.name[1:] if term.head.is_connective else "atom"
        self.name = "unknown" if isinstance(term.head, Unknown) else self.name
        self.rule, self.is_invertible = f"{self.name}_{'r' if on_right else 'l'}", self.name in _INVERTIBLE[on_right]
        self.parts: list[Formula] = []
        if self.name in ("atom", "unknown"):
            self.build = builder(term, scope.places)
        elif self.name in ("forall", "exists"):
            self.variable, body = scope.opened(term.args[0])
            self.place, self.parts = scope.places[self.variable], [Formula(body, on_right, scope)]
        else:
            sides = on_right != (self.name in _FLIPS_FIRST), on_right
            self.parts = [Formula(part, side, scope) for part, side in zip(term.args, sides, strict=False)]
        self.keys = self._keys()

    def _keys(self) -> list[Any]:
        """Where it is found. A clause is under each atom that might be the first it needs."""
        if self.on_right or self.name == "atom":
            return [("goal" if self.on_right else "clause", self.predicate if self.name == "atom" else None)]
        if self.name in ("lolli", "imp", "forall"):
            return self.parts[-1].keys
        if self.name == "par":
            return self.parts[_HEADLESS in self.parts[0].keys].keys
        if self.name == "with":
            return list(dict.fromkeys(self.parts[0].keys + self.parts[1].keys))
        return [] if self.name == "top" else [_HEADLESS]


Work = tuple[Formula, Environment, Hashable]  # with its name


def _known(formula: Formula, env: Environment) -> tuple[Formula, Environment]:
    """A formula that was passed as an argument is compiled when its turn comes."""
    if formula.name != "unknown":
        return formula, env
    term, scope, values = reopened(formula.build(env))
    if isinstance(term, App) and isinstance(term.head, Unknown):
        raise StepError(f"a {'goal' if formula.on_right else 'clause'} is still an unknown when its turn comes")
    return Formula(term, formula.on_right, scope), scope.environment(values)


def start(
    machine: Machine, zones: Sequence[Sequence[tuple[Hashable, Term]]], scope: Scope, values: list[Any], done: Frame
) -> Frame:
    """`zones` are those of the statement, each formula with its name."""

    def compiled(zone: int) -> list[Work]:
        scopes = [Scope(list(scope.places)) for _ in zones[zone]]
        formulas = [Formula(term, zone > 1, own) for (_, term), own in zip(zones[zone], scopes, strict=True)]
        return [
            (f, own.environment(values), name) for f, own, (name, _) in zip(formulas, scopes, zones[zone], strict=True)
        ]

    context, machine.clause_heads = Context(), clause_heads((t, n > 1) for n, zone in enumerate(zones) for _, t in zone)
    for work in compiled(0) + compiled(3):
        context = _with_unrestricted(machine, context, work)
    return _invert, None, context, (*compiled(2), *compiled(1)), done


def _with_unrestricted(machine: Machine, context: Context, work: Work) -> Context:
    formula, env = _known(*work[:2])
    resource = Resource(formula, env, next(machine.serials), work[2])
    return context._replace(unrestricted=machine.extended(context.unrestricted, formula.keys, resource))


def _write(
    reader: Reader,
    move: Move,
    _: Hashable,
    rule: str,
    name: Hashable,
    order: Sequence[int],
    makes: Any,
    value: Any = None,
) -> list[Hole]:
    """`order` lists the premises as they are run."""
    premises = fill(move, rule, name, len(order), makes, None if value is None else reader.term(value))
    return [(premises[index], None) for index in order]


def _write_aside(_: Reader, move: Move, __: Hashable, name: Hashable, connective: str) -> list[Hole]:
    move.become(aside(name, f"${connective}" if connective != "atom" else connective, inner := Move("")))
    return [(inner, None)]


def _write_axiom(_: Reader, move: Move, __: Hashable, name: Hashable, goal: Hashable, is_copied: bool) -> list[Hole]:
    if is_copied:
        move = fill(move, "copy_r", goal, 1, [goal := object()])[0]
    fill(move, "init", name, 0)
    move.absorbs = (goal,)
    return []


def _invert(machine: Machine, _: None, context: Context, todo: tuple[Work, ...], rest: Frame) -> Frame | None:
    """Goals stand before hypotheses in `todo`."""
    if not todo:
        return _choose(machine, None, context, None, rest)
    machine.tick()
    (formula, env), name, todo = _known(*todo[0][:2]), todo[0][2], todo[1:]
    if not formula.is_invertible:
        if formula.on_right:
            machine.events.append((_write_aside, name, formula.name))
        resource = Resource(formula, env, next(machine.serials), name)
        context = context._replace(linear=machine.extended(context.linear, formula.keys, resource))
        return _invert, None, context, todo, machine.scoped([resource], rest)
    makes, value = (object(), object()), None
    parts: list[Work] = [(part, env, made) for part, made in zip(formula.parts, makes, strict=False)]
    if formula.name in ("forall", "exists"):
        context = context._replace(level=context.level + 1)
        env[formula.place] = value = machine.eigenvariable(formula.variable.name, formula.variable.type, context.level)
    elif formula.name in ("imp", "bang", "whynot"):
        context = _with_unrestricted(machine, context, parts.pop(0))
    branches = 0 if formula.name in ("top", "zero") else 2 if formula.name in ("with", "plus") else 1
    machine.events.append((_write, formula.rule, name, range(branches), makes, value))
    if not branches:
        machine.slack = True
        return rest

    def joined(new: list[Work]) -> tuple[Work, ...]:
        return (*[work for work in new if work[0].on_right], *todo, *[work for work in new if not work[0].on_right])

    if branches == 2:
        rest = machine.both((_invert, None, context, joined(parts[1:]), None), rest)
    return _invert, None, context, joined(parts[:1] if branches == 2 else parts), rest


def _available(index: Map[Any, tuple[Resource, ...]], keys: Sequence[Any]) -> list[Resource]:
    found = {resource.serial: resource for key in keys for resource in index.get(key, ()) if not resource.used}
    return [found[serial] for serial in sorted(found)]


def _choose(machine: Machine, _: None, context: Context, __: None, rest: Frame) -> Frame | None:
    indexes = context.linear, context.unrestricted
    keys = [("clause", key[1]) for index in indexes for key in index if key[0] == "goal" and _available(index, [key])]
    linear, unrestricted = (_available(index, [_HEADLESS, *keys]) for index in indexes)
    options = [(resource, True) for resource in _available(context.linear, [_DEFINED])[::-1] + linear]
    options += [(resource, False) for resource in unrestricted + _available(context.unrestricted, [_DEFINED])]
    machine.tick(len(options) // 16)
    return _each(machine, (_decide, options, 0), context, None, rest)


def _each(
    machine: Machine, attempt: tuple[Callable[..., Any], Sequence[Any], int], context: Context, extra: Any, rest: Frame
) -> Frame | None:
    """Runs the function on each option in turn."""
    run, options, place = attempt
    if place + 1 < len(options):
        machine.push((_each, (run, options, place + 1), context, extra, rest))
    return (run, options[place], context, extra, rest) if options else None


def _decide(machine: Machine, option: tuple[Resource, bool], context: Context, _: None, rest: Frame) -> Frame:
    resource, is_linear = option
    formula, name = resource.clause, resource.name
    machine.tick()
    if is_linear:
        machine.consume(resource)
    else:
        machine.events.append((_write, "copy_r" if formula.on_right else "copy", name, [0], [name := object()]))
    return _focus, resource.environment.copy(), context, (formula, name, is_linear), rest


def _focus(
    machine: Machine, env: Environment, context: Context, focus: tuple[Formula, Hashable, bool], rest: Frame
) -> Frame | None:
    """The flag says that a goal has been put aside already."""
    (formula, env), name = _known(focus[0], env), focus[1]
    kind, parts, makes = formula.name, formula.parts, (object(), object())
    if (
        kind == "atom"
        and formula.on_right
        and machine.clause_heads is not None
        and formula.predicate not in machine.clause_heads
    ):
        # No clause concludes it, so it is a resource that must be at hand. Looking further is what traps the search.
        machine.events.append((_write_aside, name, kind))
        return _each(
            machine, (_fact, _matching(context, "clause", formula), 0), context, (formula.build(env), name), rest
        )
    if formula.is_invertible or (kind == "atom" and formula.on_right):
        return _invert, None, context, ((formula, env, name),), rest
    if kind == "atom":
        return _each(
            machine, (_axiom, _matching(context, "goal", formula), 0), context, (formula.build(env), name), rest
        )
    if formula.on_right and not focus[2]:
        machine.events.append((_write_aside, name, kind))

    def on(part: int, after: Frame) -> Frame:
        return _focus, env, context, (parts[part], makes[part], False), after

    def sealed(after: Frame) -> Frame:
        return _sealed, None, context, ((parts[0], env, makes[0]),), after

    if kind in ("with", "plus"):
        return _each(machine, (_side, [(0, makes), (1, makes)], 0), context, (formula, env, name), rest)
    if kind in ("top", "zero"):
        return None
    value, order = None, list(range(len(parts)))
    if kind in ("forall", "exists"):
        env[formula.place] = value = Variable(context.level, formula.variable.type)
    # The head comes first, unless it is no atom: then the proof goes on from there, and the antecedent must not wait.
    elif kind in ("lolli", "imp") and _has_head(parts[1]):
        order.reverse()
    machine.events.append((_write, formula.rule, name, order, makes, value))
    for part in reversed(order):
        rest = sealed(rest) if kind in ("bang", "whynot") or (kind == "imp" and not part) else on(part, rest)
    return rest


def _matching(context: Context, side: str, atom: Formula) -> list[tuple[Resource, bool]]:
    """The atoms on that side with the same predicate, and whether each is linear."""
    indexes = (context.linear, True), (context.unrestricted, False)
    return [(resource, linear) for index, linear in indexes for resource in _available(index, [(side, atom.predicate)])]


def clause_heads(formulas: Iterable[tuple[Term, bool]]) -> set[Head] | None:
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
            name = term.head.name[1:]
            for place, part in enumerate(term.args):
                side = on_right != (place == 0 and name in _FLIPS_FIRST)
                pending.append((part, side, not side and not on_right and name not in _INVERTIBLE[False]))
        elif not on_right and term.type == FORMULA and not isinstance(term.head, Const):
            return None
        else:
            found.update([term.head] * is_head)
            pending += [(argument, True, False) for argument in term.args]
    return found


def _has_head(formula: Formula) -> bool:
    return _HEADLESS not in formula.keys or formula.name == "bot"


def _sealed(machine: Machine, _: None, context: Context, todo: tuple[Work, ...], rest: Frame) -> Frame | None:
    after = machine.sealed(rest)
    return after and (_invert, None, context._replace(linear=Map()), todo, after)


def _side(machine: Machine, option: tuple[int, Any], context: Context, work: Work, rest: Frame) -> Frame:
    (side, makes), (formula, env, name) = option, work
    machine.events.append((_write, f"{formula.rule}{side + 1}", name, [0], makes))
    return _focus, env, context, (formula.parts[side], makes[side], False), rest


def _fact(
    machine: Machine, option: tuple[Resource, bool], _: Context, goal: tuple[Any, Hashable], rest: Frame
) -> Frame | None:
    fact, is_linear = option
    machine.tick()
    if not (machine.unify(goal[0], fact.clause.build(fact.environment)) and machine.retry()):
        return None
    name = fact.name
    if is_linear:
        machine.consume(fact)
    else:
        machine.events.append((_write, "copy", name, [0], [name := object()]))
    machine.events.append((_write_axiom, name, goal[1], False))
    return rest


def _axiom(
    machine: Machine, option: tuple[Resource, bool], _: Context, head: tuple[Any, Hashable], rest: Frame
) -> Frame | None:
    goal, is_linear = option
    machine.tick()
    if not (machine.unify(head[0], goal.clause.build(goal.environment)) and machine.retry()):
        return None
    if is_linear:
        machine.consume(goal)
    machine.events.append((_write_axiom, head[1], goal.name, not is_linear))
    return rest
