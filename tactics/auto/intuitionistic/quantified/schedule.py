"""The strategies take turns, each time with more work. Work is counted in steps, so a proof does not depend on load."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count

from logics.kernel.proof import Proof
from logics.kernel.terms import Bound, Term, heads
from logics.kernel.types import FORMULA
from logics.models.congruence import EQUALS

from ....effort import effort
from ...goals import FreshNames
from ...relevance import relevant
from .clauses import Clausifier, equality_axioms
from .connections import Connections
from .formulas import Fact, Formulas, Witnesses
from .ground import Ground, Spent
from .matching import Matching
from .writer import Writer

Found = tuple[Ground, Fact]
Strategy = Iterator[Found | None]  # None at the end of each turn
_MANY = 25  # hypotheses, beyond which a selection of them is tried as well
_FIRST_TURN, _GROWTH = 1500, 2


def is_first_order(formulas: Sequence[Term]) -> bool:
    """Only individuals are bound, equated or passed to a symbol."""

    def is_individual(type_: object) -> bool:
        return type_ != FORMULA and not (isinstance(type_, tuple) and type_[0] == "->")

    for head in heads(formulas):
        if isinstance(head, Bound):
            types = [head.type]
        elif head.name in ("$forall", "$exists"):
            types = [head.arguments[0][1]]
        else:
            types = [] if head.is_connective and head.name != EQUALS else list(head.arguments)
        if not all(map(is_individual, types)):
            return False
    return True


def _budgets() -> Iterator[int]:
    return (_FIRST_TURN * _GROWTH**turn for turn in count())


def _by_matching(left: Sequence[Term], goal: Term, witnesses: Witnesses) -> Strategy:
    ground = Ground(Formulas(witnesses), left, goal)
    ground.more = matching = Matching(ground)
    matching.level = 1
    for budget in _budgets():
        budget *= 4
        with suppress(Spent):
            while True:
                ground.reach, matching.was_cut_short = matching.level, False
                if fact := ground.run(budget):
                    yield ground, fact
                if not (matching.was_cut_short or ground.was_cut_short):
                    return
                budget -= ground.work
                matching.level += 1
        yield None


def _by_connections(left: Sequence[Term], goal: Term, witnesses: Witnesses, congruence: bool) -> Strategy:
    clausifier = Clausifier()
    starts = clausifier.clauses(goal, False)
    clauses = starts + [clause for formula in left for clause in clausifier.clauses(formula, True)]
    negative = [clause for clause in clauses if not any(sign for sign, _ in clause.literals)]
    clauses += equality_axioms(heads([*left, goal]), congruence)
    search = Connections(clauses, [start for start in starts if start.literals] or negative)
    # Instances that fail alone may serve together, since an intuitionistic proof often needs more of them.
    pooled, tried = Ground(Formulas(witnesses), left, goal), set[frozenset[tuple[Term, Term]]]()
    for budget in _budgets():
        for restricted in (True, False):
            is_new = False
            with suppress(Spent):
                for _ in search.proofs(restricted, budget):
                    instances = search.instances(witnesses, witnesses.fresh.default)
                    search.work += 5 + 3 * len(instances)
                    if (key := frozenset(instances)) in tried:
                        continue
                    tried.add(key)
                    alone = Ground(Formulas(witnesses), left, goal)
                    for quantified, term in instances:
                        effort().check_time()
                        alone.formulas.instantiate(quantified, term)
                        is_new |= pooled.formulas.instantiate(quantified, term)
                    with suppress(Spent):
                        if fact := alone.run(4 * budget):
                            yield alone, fact
                    search.work += alone.work
                if not restricted and search.starts is not negative:
                    search = Connections(clauses, negative)  # the hypotheses may be contradictory
                elif not restricted and not is_new:
                    return
            with suppress(Spent):
                if is_new and (fact := pooled.run(2 * budget)):
                    yield pooled, fact
        yield None


def first_order_proof(left: Sequence[Term], goal: Term, fresh: FreshNames, natural: bool) -> Proof | None:
    """None says nothing about the goal."""
    witnesses, names = Witnesses(fresh), {head.name for head in heads([*left, goal])}
    strategies = [_by_matching(left, goal, witnesses)]
    if names & {"$forall", "$exists"}:
        strategies.insert(0, _by_connections(left, goal, witnesses, congruence=False))
        selection = relevant(left, [goal], 1.5, 2) if len(left) > _MANY else left
        if len(selection) < len(left):
            strategies.append(_by_matching(selection, goal, witnesses))
        if EQUALS in names or len(selection) < len(left):
            strategies.append(_by_connections(selection, goal, witnesses, congruence=True))
    while strategies:
        for strategy in list(strategies):
            try:
                found = next(strategy)
            except (StopIteration, RecursionError):
                strategies.remove(strategy)
                continue
            if found:
                ground, fact = found
                return Writer(ground.formulas, natural).proof(fact, ground.hypotheses)
    return None
