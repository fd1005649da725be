"""`focus`: decide on a formula and work it down to its head. The other premises are left open."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import partial

from logics.calculus import focus_zone, turnstile
from logics.errors import Span, StepError
from logics.kernel.patterns import Compound
from logics.kernel.terms import is_atom

from ..describe import show_goal, show_term
from ..effort import effort
from ..rules.apply import applications
from ..rules.arguments import Arguments, Request, Which
from ..rules.explain import explain, nothing_named
from ..rules.matching import fits, matches
from ..rules.tactic import charge
from ..rules.waiting import no_goal
from ..shape import Shape, all_shapes
from ..state.goals import Entry, State, View, view_of
from ..tactic import Moves, Rest, Tactic
from ..tacticals import identity, then
from .invert import invertible_shapes

DECIDE, CLAUSE, RESIDUAL = range(3)  # the last once the clause has become a goal


def focus(which: Which | None, span: Span | None = None) -> Tactic:
    def moves(state: State, rest: Rest) -> Moves:
        view = view_of(state)
        if view is None:
            effort().fail(state.size, partial(no_goal, state, span))
            return
        zones = enumerate(zip(view.goal.judgement.zones, view.zones, strict=False))
        usable = [e for n, (zone, es) in zones if n < turnstile(view.goal.judgement) or zone.kind == "set" for e in es]
        picked = which.pick(view) if which else usable
        cause = (
            "there is no hypothesis"
            if not which
            else f"formula {which.text} is a goal"
            if picked
            else nothing_named(which, view)
        )
        effort().fail(state.size, lambda: StepError(f"focus needs a hypothesis, and {cause}", span))
        for entry in [entry for entry in picked if entry in usable]:
            yield state, (_follow(entry.name, DECIDE, span), rest)

    return Tactic(moves)


def _follow(tracked: Hashable, phase: int, span: Span | None) -> Tactic:
    """One rule on the entry of that name, and then the same on what the rule makes of it."""

    def moves(state: State, rest: Rest) -> Moves:
        view = view_of(state)
        entry = view and next((entry for entry in view.entries() if entry.name == tracked), None)
        if view is None or entry is None or (phase == CLAUSE and _is_released(entry, view)):
            yield state, rest
            return
        charge(view)
        request = Request(among={entry})
        effort().fail(state.size, partial(_stuck, entry, view, request, span))
        for found in matches([s for s in all_shapes(state.calculus) if _serves(s, phase)], view, request):
            for result in applications(found, view, request):
                effort().applications += 1
                onward = [*_onward(result, view, tracked, phase, span)]
                yield state, (then(Tactic(partial(_jump, result)), onward), rest)

    return Tactic(moves)


def _jump(result: State, _: State, rest: Rest) -> Moves:
    return [(result, rest)]


def _serves(shape: Shape, phase: int) -> bool:
    """Weakening and contraction do not work a formula down, and a formula is decided on just once."""
    if not shape.active or (shape.rule and shape.rule.admissible):
        return False
    takes_apart = any(isinstance(shape.principals[number].pattern, Compound) for number in shape.active)
    if not shape.premises or _works_on_heads(shape):
        return True
    if takes_apart:
        return bool(shape.made) and shape.reuse != "always"
    return phase == DECIDE


def _works_on_heads(shape: Shape) -> bool:
    """Where the stoup is a list, focus goes on until it is empty."""
    stoup = focus_zone(shape.judgement)
    return (
        stoup is not None
        and shape.judgement.zones[stoup].kind == "list"
        and (any(shape.principals[number].zone == stoup for number in shape.active))
    )


def _is_released(entry: Entry, view: View) -> bool:
    """Outside a stoup, focus ends at a formula whose rule is invertible."""
    if focus_zone(view.goal.judgement) is not None:
        return False
    return any(
        shape.premises[1:] == [] or not _passes_to_one_side(shape)
        for shape in invertible_shapes(view.state.calculus, view.goal.judgement)
        for principal in (shape.principals[number] for number in shape.active)
        if entry in view.zones[principal.zone] and fits(principal.pattern, entry.formula, shape, view.state.unifier)
    )


def _passes_to_one_side(shape: Shape) -> bool:
    """Like →L, which is invertible in LK and is backchaining all the same."""
    made = {made.key for made in shape.made}
    return not all(
        made.intersection(*[zone.items for zone in p.zones[: turnstile(p.judgement)]]) for p in shape.premises
    )


def _onward(result: State, view: View, tracked: Hashable, phase: int, span: Span | None) -> Iterator[Tactic]:
    """A tactic for each premise of the step just taken."""
    step = result.step(view.goal)
    shape = step.shape
    new = {step.binding[made.key].name for made in shape.made} or {tracked}
    for index, goal in enumerate(step.premises):
        stoup = focus_zone(goal.judgement)
        zones = goal.zones or ()
        if shape.computes or phase == RESIDUAL:
            yield identity if index else _follow(zones[-1][0].name, RESIDUAL, span)
        elif stoup is not None:
            yield _in_stoup(stoup, span)
        elif focus_zone(view.goal.judgement) is not None:
            yield identity
        else:
            parts = [e.name for zone in zones[: turnstile(goal.judgement)] for e in zone if e.name in new]
            yield _follow(parts[0], CLAUSE, span) if len(parts) == 1 else identity


def _in_stoup(stoup: int, span: Span | None) -> Tactic:
    """The premise may have been waiting, so its stoup is looked at only now."""

    def moves(state: State, rest: Rest) -> Moves:
        view = view_of(state)
        if view and not view.zones[stoup]:
            return [(result, rest) for result in _emptied(view, span)]
        return [(state, (_follow(view.zones[stoup][0].name, CLAUSE, span), rest) if view else rest)]

    return Tactic(moves)


def _emptied(view: View, span: Span | None) -> Iterator[State]:
    """An axiom must close a goal that has no head left."""
    request, axioms = Request(), [shape for shape in all_shapes(view.state.calculus) if not shape.premises]
    message = "focus has matched every head, and no premise can take the formulas that are left"
    effort().fail(view.state.size, lambda: StepError(message, span, [f"goal   {show_goal(view)}"]))
    return (result for found in matches(axioms, view, request) for result in applications(found, view, request))


def _stuck(entry: Entry, view: View, request: Request, span: Span | None) -> StepError:
    """In the words of the rule that came nearest to applying."""
    state, text = view.state, show_term(entry.formula, view.state)
    axioms = [
        s for s in all_shapes(state.calculus) if s.judgement is view.goal.judgement and not s.premises and not s.heads
    ]
    shape = (
        request.faults[0].shape if request.faults else axioms[0] if axioms and is_atom(view.formula(entry)) else None
    )
    if shape is None or shape.rule is None:
        return StepError(f"focus is stuck at {text}: no rule applies to it here", span, [f"goal   {show_goal(view)}"])
    error = explain(shape.rule, view, Arguments(span=span), request)
    advice = "That is the goal that focus had come to. Try another formula, or `invert` first."
    return StepError(f"focus is stuck at {text}, where {error.message}", span, [*error.notes[:2], advice])
