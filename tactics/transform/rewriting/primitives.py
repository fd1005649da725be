"""Felty's primitive tactics on a goal `M == N`. In lj, lk, nj and nk they work on `M = N`, by cut and `replace`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logics.errors import Span
from logics.kernel.terms import App, Lam, Term, Unknown, app, bound, expand

from ...describe import show_term
from ...effort import effort
from ...rules.arguments import UnknownSupply, Which, Witness
from ...rules.parameters import constants
from ...state.goals import Entry, State, View
from ...state.substitution import size
from ...state.unify import Clash
from .rules import is_equation, read_rule, substituted
from .steps import Inapplicable, Steps

_SYMBOLS_TO_A_STEP = 4  # a step on a large term, or under many binders, counts for more, so that a loop ends soon


def _equation(view: View) -> tuple[Entry, App]:
    """The first conclusion that is one."""
    for entry in view.zones[1]:
        if isinstance(formula := view.formula(entry), App) and is_equation(formula):
            effort().spend(size([formula]) / _SYMBOLS_TO_A_STEP + len(view.goal.scope))
            return entry, formula
    raise Inapplicable("no conclusion is an equation")


def _is_flexible(term: Term) -> bool:
    return isinstance(term, App) and isinstance(term.head, Unknown)


def _unify(steps: Steps, one: Term, other: Term) -> bool:
    try:
        steps.state = steps.state._replace(unifier=steps.state.unifier.unify(one, other))
    except Clash:
        return False
    return True


def _with_hole(term: App, place: int, filling: Term | None = None) -> App:
    """With `filling` for one argument; by default the variable of a λ that is yet to be put around it."""
    hole = filling or expand(bound(0, term.args[place].type))
    return app(term.head, (*term.args[:place], hole, *term.args[place + 1 :]))


def rew(which: Which | None, span: Span | None, view: View) -> Iterator[State]:
    """One result for each hypothesis of which the goal is an instance."""
    target, goal = _equation(view)
    hypotheses = [entry for entry in (which.pick(view) if which else view.zones[0]) if entry in view.zones[0]]
    rules = [rule for entry in hypotheses if (rule := read_rule(view.formula(entry))) and not rule.is_equivalence]
    if not rules:
        raise Inapplicable(f"{which.text} is no equation among the hypotheses" if which else "no hypothesis is a rule")
    for rule in rules:
        rule.require_well_formed(view.state, span)
    (left, right), applied = goal.args, False
    for rule in rules:
        is_rigid = not (_is_flexible(left) or _is_flexible(rule.left))
        if is_rigid and isinstance(left, App) and isinstance(rule.left, App) and left.head is not rule.left.head:
            continue
        steps = Steps(view)
        values = {variable: steps.unknown(expand(variable)) for variable in rule.quantified}
        if _unify(steps, substituted(rule.left, values), left) and _unify(
            steps, right, substituted(rule.right, values)
        ):
            instance = steps.instantiate(rule.formula, map(steps.state.unifier.resolve, values.values()))
            steps.apply("init", steps.hypothesis(instance), target)
            applied = True
            yield steps.result()
    if not applied:
        raise Inapplicable(f"{show_term(goal, view.state)} is not an instance of {which.text if which else 'a rule'}")


def sym(view: View) -> Iterator[State]:
    (target, goal), steps = _equation(view), Steps(view)
    steps.reduce_to([swapped := app(goal.head, goal.args[::-1])], target)
    steps.replace(swapped, Lam("x", goal.args[1].type, _with_hole(goal, 1)))
    steps.on_right("refl", _with_hole(goal, 1, goal.args[0]))
    yield steps.result()


def trans(given: Witness | None, view: View) -> Iterator[State]:
    (target, goal), steps = _equation(view), Steps(view)
    if given:
        middle = given(view, goal.args[0].type, supply := UnknownSupply(view.state.unknowns), False)
        names = view.state.names.update({h.name: h for h in constants([middle]) if h.name not in view.goal.scope})
        steps.state = view.state._replace(unknowns=supply.count, names=names)
    else:
        middle = steps.unknown(goal.args[0])
    first, second = _with_hole(goal, 1, middle), _with_hole(goal, 0, middle)
    steps.reduce_to([first, second], target)
    steps.replace(first, Lam("x", middle.type, _with_hole(goal, 0)))
    steps.close(second)
    yield steps.result()


def cong(view: View) -> Iterator[State]:
    """A side that is unknown takes the head of the other."""
    (target, goal), steps = _equation(view), Steps(view)
    has_binders = all(map(view.state.calculus.rule, ("application", "abstraction")))
    left, right = goal.args
    if isinstance(left, Lam) or isinstance(right, Lam):
        if not has_binders:
            raise Inapplicable(f"{view.state.calculus.name} has no rule that goes under a λ")
        _under_binders(steps, left)
        yield steps.result()
        return
    if _is_flexible(left) and _is_flexible(right):
        raise Inapplicable("both sides are unknown")
    known = right if _is_flexible(left) else left
    sides = [
        app(known.head, tuple(map(steps.unknown, known.args))) if _is_flexible(side) else side for side in (left, right)
    ]
    if sides[0].head is not sides[1].head or not (_unify(steps, left, sides[0]) and _unify(steps, right, sides[1])):
        raise Inapplicable(f"{show_term(left, view.state)} and {show_term(right, view.state)} have no common head")
    if has_binders:
        _by_application(steps, sides[0], sides[1])
    else:
        _by_replacement(steps, target, app(goal.head, tuple(sides)), sides)
    yield steps.result()


def _under_binders(steps: Steps, side: Term) -> None:
    while isinstance(side, Lam):
        steps.apply("abstraction")
        side = side.body
    steps.leave()


def _by_application(steps: Steps, left: App, right: App) -> None:
    """Takes off the arguments from the last, down to the bare head, which leaves their goals in order."""
    for place in reversed(range(len(left.args))):
        functions = [expand(side.head, side.args[:place]) for side in (left, right)]
        steps.apply("application", M=functions[0], N=functions[1], s=left.args[place], t=right.args[place])
    steps.apply("refl")
    for argument in left.args:
        _under_binders(steps, argument)


def _by_replacement(steps: Steps, target: Entry, goal: App, sides: Sequence[App]) -> None:
    (left, right), equals = sides, steps.state.calculus.kernel.connectives[goal.head.name]
    equations = [equals(*pair) for pair in zip(left.args, right.args, strict=True)]
    steps.reduce_to(equations, target)
    for place, equation in enumerate(equations):
        steps.replace(equation, Lam("x", left.args[place].type, equals(_with_hole(left, place), right)))
        left = _with_hole(left, place, right.args[place])
    steps.on_right("refl", equals(right, right))
