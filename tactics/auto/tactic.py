"""The tactic itself: which engine, for how long, and which of its proofs first."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, count, islice
from math import inf

from logics import limits
from logics.errors import Span, StepError
from logics.models.meaning import has_quantifier

from ..describe import goal_note
from ..effort import Effort, LimitReached, effort, spending, until
from ..refutation import Refutation, Refuted
from ..rules.tactic import on_goal
from ..search.dfs import GaveUp, deepening
from ..state.goals import State, View
from ..tactic import Tactic
from ..tacticals import on_all
from .classical.engine import classical, classical_natural, structural
from .intuitionistic.engine import intuitionistic, natural
from .intuitionistic.guided import guided
from .linear.engine import affine, linear
from .modal.engine import modal, plain_modal
from .models.sharing import ModelSearch

# By the `search` setting of a calculus. An engine yields proofs, raises `Refuted`, or gives up by returning.
ENGINES: dict[str, Callable[[View], Iterator[State]]] = {
    "classical": classical,
    "classical-natural": classical_natural,
    "structural": structural,
    "modal": modal,
    "plain-modal": plain_modal,
    "guided": guided,
    "affine": affine,
    "intuitionistic": intuitionistic,
    "natural": natural,
    "linear": linear,
}
_CANDIDATES = 64  # proofs among which one is sought that leaves the other goals provable
_LOOKAHEAD = 2.0  # seconds for that


def auto(seconds: float | None = None, span: Span | None = None) -> Tactic:
    def results(view: View) -> Iterator[State | Refutation]:
        spent = effort()
        by_default = limits.AUTO_SECONDS if spent.deadline == inf else inf
        allowed = by_default if seconds is None else seconds
        deadline = time.monotonic() + allowed
        try:
            yield from _found_before(deadline, _considerate(view, _proofs(view)))
            return
        except Refuted as refuted:
            yield refuted.refutation
            cause = f"this goal is unprovable: {refuted.refutation.reason}"
        except GaveUp as gave_up:
            cause = f"auto {gave_up}"
        except RecursionError:
            cause = "auto found neither a proof nor a refutation before its search grew too deep for Python"
        except LimitReached as limit:
            if time.monotonic() > spent.deadline:
                raise
            in_time = f"in {allowed:g} seconds" if time.monotonic() > deadline else f"before {limit.message}"
            cause = f"auto found neither a proof nor a refutation {in_time}"
        headline, *notes = cause.split("\n")
        size = view.state.size
        spent.fail(size, lambda: StepError(headline, span, [*notes, goal_note(view)] if size else notes))

    return on_goal(results, span)


def _found_before(deadline: float, proofs: Iterator[State]) -> Iterator[State]:
    """The deadline holds while a proof is sought, and not while the caller works on one."""
    while True:
        with until(deadline):
            state = next(proofs, None)
        if state is None:
            return
        yield state


def _proofs(view: View) -> Iterator[State]:
    models = ModelSearch(view)
    yield from models.beside(_searched(view, models))


def _searched(view: View, models: ModelSearch) -> Iterator[State]:
    """An engine gets goals without unknowns. Iterative deepening over the rule table takes what is left."""
    if view.state.calculus.settings.get("proofs") == "deduction":
        from .deduction import through_sequents

        return (yield from through_sequents(view, _proofs))
    engine = ENGINES.get(view.state.calculus.settings.get("search", ""))
    formulas = [view.formula(entry) for entry in view.entries()]
    if engine and not any(formula.has_unknown for formula in formulas):
        proofs, found = engine(view), False
        # With quantifiers the linear engine only guesses witnesses, so it must leave time for a complete search.
        share = 0.5 if engine is linear and has_quantifier(formulas) else 1
        deadline = time.monotonic() + (effort().deadline - time.monotonic()) * share
        with suppress(LimitReached):
            for state in _found_before(deadline, proofs):
                found = True
                yield state
        effort().check_time()
        if found:
            return
        models.engine_gave_up()
    yield from deepening(view, lambda: (bound + bound**2 // 16 for bound in count()))


def _considerate(view: View, proofs: Iterator[State]) -> Iterator[State]:
    """Where a proof decides something for other goals, one that leaves them provable comes first."""
    state = view.state
    if not (state.goals and state.goals[1] and (view.goal.lazy or state.unknowns or state.calculus.has_outputs)):
        return (yield from proofs)
    passed = list(islice(proofs, 1))
    outer = effort()
    deadline = min(time.monotonic() + _LOOKAHEAD, outer.deadline)
    with suppress(LimitReached), spending(Effort(deadline)), until(deadline):
        for place in range(_CANDIDATES if passed else 0):
            if next(on_all(auto(_LOOKAHEAD / 4))(passed[place]), None):
                passed.insert(0, passed.pop())
                break
            with spending(outer), until(deadline):
                passed += islice(proofs, 1)
            if len(passed) == place + 1:
                break
    yield from chain(passed, proofs)


def why_unprovable(view: View, seconds: float) -> str | None:
    """The reason, if the goal can be refuted in that time."""
    with spending(Effort(time.monotonic() + seconds)):
        try:
            next(_proofs(view), None)
        except Refuted as refuted:
            return refuted.refutation.reason
        except (LimitReached, GaveUp, RecursionError):
            pass
    return None
