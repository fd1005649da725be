"""Which linear and ordered contexts a term fits, worked out from its parts, so that no split is guessed.

Binders fix the order of all ordered variables. A term then fits exactly the contexts that hold the variables it
mentions, with others only in the gaps between them that a `unit` can absorb.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, field

from logics.errors import Span

from .terms import Mistyped, Mode, Variable


@dataclass(frozen=True)
class Usage:
    linear: dict[Variable, Span] = field(default_factory=dict)
    slack: bool = False  # whether it absorbs other linear variables
    ordered: dict[Variable, Span] = field(default_factory=dict)  # from left to right
    gaps: tuple[bool, ...] = (False,)  # whether it absorbs before each ordered variable, and after the last


NOTHING = Usage()
ANYTHING = Usage(slack=True, gaps=(True,))


def of_variable(variable: Variable, span: Span) -> Usage:
    if variable.mode is Mode.UNRESTRICTED:
        return NOTHING
    if variable.mode is Mode.LINEAR:
        return Usage(linear={variable: span})
    return Usage(ordered={variable: span}, gaps=(False, False))


def of_application(mode: Mode, function: Usage, argument: Usage) -> Usage:
    if mode in (Mode.UNRESTRICTED, Mode.LINEAR):
        barred = argument.ordered if mode is Mode.LINEAR else argument.ordered | argument.linear
        for variable, span in barred.items():
            why = "moved" if mode is Mode.LINEAR else "copied, dropped or put in a type"
            article = "a" if mode is Mode.LINEAR else "an"
            message = f"{_named(variable)} cannot be used in {article} {mode.adjective} argument"
            raise Mistyped(message, span, [f"Such an argument may be {why}."])
        if mode is Mode.UNRESTRICTED:
            return function
        argument = Usage(argument.linear, argument.slack)
    for variable, span in (argument.linear | argument.ordered).items():
        if first := function.linear.get(variable) or function.ordered.get(variable):
            raise Mistyped(f"{_named(variable)} is used twice", span, [f"Its other use is at {_at(first)}."])
    left, right = (argument, function) if mode is Mode.LEFT else (function, argument)
    if left.ordered and right.ordered:
        before, after = next(reversed(left.ordered)), next(iter(right.ordered))
        if before.place > after.place:
            culprit, side = (before, "left") if mode is Mode.LEFT else (after, "right")
            notes = [
                f"The context has {after.name} to the left of {before.name}.",
                f"In M {mode.mark} N, the variables of N must stand to the {side} of those of M.",
            ]
            raise Mistyped(f"{_named(culprit)} is used out of order", argument.ordered[culprit], notes)
    gaps = (*left.gaps[:-1], left.gaps[-1] or right.gaps[0], *right.gaps[1:])
    return Usage(left.linear | right.linear, left.slack or right.slack, left.ordered | right.ordered, gaps)


def of_pair(left: Usage, left_span: Span, right: Usage, right_span: Span) -> Usage:
    """Both halves must fit the same context."""
    linear = right.linear | left.linear
    ordered = dict(sorted((right.ordered | left.ordered).items(), key=lambda use: use[0].place))
    gaps = [True] * (len(ordered) + 1)
    for half, span in ((left, left_span), (right, right_span)):
        missed = [] if half.slack else [variable for variable in linear if variable not in half.linear]
        gap = 0
        for index, variable in enumerate(ordered):
            gaps[index] &= half.gaps[gap]
            if variable in half.ordered:
                gap += 1
            elif not half.gaps[gap]:
                missed.append(variable)
        gaps[-1] &= half.gaps[-1]
        if missed:
            note = "The other half uses it, and both halves of a pair must use the same variables."
            raise Mistyped(f"{_named(missed[0])} is unused in this half of the pair", span, [note])
    return Usage(linear, left.slack and right.slack, ordered, tuple(gaps))


def of_abstraction(variable: Variable, binder: Span, body: Usage) -> Usage:
    """The variable is the one bound last, so if it is ordered it is at one end of the context."""
    if variable in body.linear:
        return Usage(_without(body.linear, variable), body.slack, body.ordered, body.gaps)
    if variable in body.ordered:
        gaps = body.gaps[1:] if variable.mode is Mode.LEFT else body.gaps[:-1]
        return Usage(body.linear, body.slack, _without(body.ordered, variable), gaps)
    if variable.mode is Mode.UNRESTRICTED:
        return body
    gap = bisect_left([other.place for other in body.ordered], variable.place)
    if body.slack if variable.mode is Mode.LINEAR else body.gaps[gap]:
        return body
    notes = ["No unit stands where it could absorb it."] if body.slack else []
    raise Mistyped(f"{_named(variable)} is unused", binder, notes)


def _without(uses: dict[Variable, Span], variable: Variable) -> dict[Variable, Span]:
    return {other: span for other, span in uses.items() if other is not variable}


def _named(variable: Variable) -> str:
    return f"the {'linear' if variable.mode is Mode.LINEAR else 'ordered'} variable {variable.name}"


def _at(span: Span) -> str:
    return f"line {span.line}, column {span.column}"
