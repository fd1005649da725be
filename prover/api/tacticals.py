"""The tacticals that are not operators."""

from __future__ import annotations

from tactics import tacticals

from .states import Tactic, combined


def first(*options: Tactic | str) -> Tactic:
    """The results of the first option that has any."""
    return combined(tacticals.first, options)


def attempt(step: Tactic | str) -> Tactic:
    """`try`: the results of the tactic, or the state as it is."""
    return combined(tacticals.attempt, [step])


def repeat(step: Tactic | str) -> Tactic:
    """The tactic for as long as it changes something."""
    return combined(tacticals.repeat, [step])


def once(step: Tactic | str) -> Tactic:
    """Only the first result."""
    return combined(tacticals.once, [step])


def progress(step: Tactic | str) -> Tactic:
    """Only the results that changed something."""
    return combined(tacticals.progress, [step])


def complete(step: Tactic | str) -> Tactic:
    """Only the results that leave no goal."""
    return combined(tacticals.complete, [step])


def on_all(step: Tactic | str) -> Tactic:
    """`all`: the tactic on every open goal."""
    return combined(tacticals.on_all, [step])
