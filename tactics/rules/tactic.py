"""A rule with its arguments as a tactic."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, permutations

from logics.calculus import Rule
from logics.errors import Span, StepError

from ..effort import effort
from ..refutation import Refutation
from ..shape import Shape, shapes
from ..state.goals import Entry, State, View, view_of
from ..tactic import Tactic, from_function
from .apply import applications
from .arguments import Arguments, Request, Which
from .matching import Match, matches
from .waiting import no_goal

_FORMULAS_TO_A_STEP = 250  # a step on a large goal counts for more, so that a loop that grows one ends soon


def charge(view: View) -> None:
    effort().spend(1 + sum(map(len, view.zones)) / _FORMULAS_TO_A_STEP)


def on_goal(results: Callable[[View], Iterator[State | Refutation]], span: Span | None = None) -> Tactic:
    """A tactic on the first goal. It fails if there is none, or if that goal is waiting."""

    def run(state: State) -> Iterator[State | Refutation]:
        view = view_of(state)
        if view is None:
            effort().fail(state.size, partial(no_goal, state, span))
            return iter(())
        return results(view)

    return from_function(run)


def rule_tactic(rule: Rule, arguments: Arguments | None = None) -> Tactic:
    given = arguments or Arguments()

    def results(view: View) -> Iterator[State]:
        spent, request = effort(), Request(witnesses=given.witnesses, gap=given.gap)
        charge(view)
        succeeded = False
        for state in _results(shapes(rule), view, given, request):
            succeeded = True
            spent.applications += 1
            yield state
            spent.backtracks += 1
            spent.spend(1)
        if not succeeded:
            spent.fail(view.state.size, partial(_explained, rule, view, given, request))

    return on_goal(results, given.span)


def _explained(rule: Rule, view: View, given: Arguments, request: Request) -> StepError:
    from .explain import explain  # most failures are never shown

    return explain(rule, view, given, request)


def _results(cases: Sequence[Shape], view: View, given: Arguments, request: Request) -> Iterator[State]:
    cases = [shape for shape in cases if not given.unwanted(shape)]
    if given.which is not None:
        request.among = set(given.which.pick(view))
    found_all = matches(cases, view, request)
    for found in found_all if given.second is None else _with_both(found_all, given.second, view, request):
        if given.split is None:
            yield from applications(found, view, request)
            continue
        candidates = [_candidates(which, found, view) for which in given.split]
        if not all(candidates):
            request.fault("not splittable", found.shape, given.split[[bool(c) for c in candidates].index(False)])
            continue
        any_selection = False
        for request.first in _selections(candidates):
            any_selection = True
            effort().spend(0.1)
            yield from applications(found, view, request)
        if not any_selection:
            request.fault("listed twice", found.shape)


def _with_both(found: Iterable[Match], second: Which, view: View, request: Request) -> list[Match]:
    """Those in the order of the figure come first."""
    one, other, ranked = request.among or (), second.pick(view), {}
    for match in found:
        active = [match.entries[number] for number in match.shape.active]
        pairs = permutations(enumerate(active), 2)
        if orders := [a > b for (a, first), (b, then) in pairs if first in one and then in other]:
            ranked[match.shape, match.positions] = min(orders), match
    if not ranked:
        request.faults.clear()
    return [match for _, match in sorted(ranked.values(), key=lambda pair: pair[0])]


def divisible(rule: Rule, view: View, among: Collection[Entry] | None) -> set[Entry]:
    """What a `split` can list, when the principal formula is one of `among`."""
    anything = Which("", View.entries)
    found = matches(shapes(rule), view, Request(among=among))
    return {entry for match in found for entry in _candidates(anything, match, view) if entry not in match.entries}


def _candidates(which: Which, found: Match, view: View) -> list[Entry]:
    """What one word of a `split` can mean: an entry to be divided or, failing that, one that goes first anyway."""
    shape, picked = found.shape, set(which.pick(view))
    divided, fixed = [], []
    for index, (zone, layout) in enumerate(zip(view.zones, shape.zones, strict=True)):
        cuts = [found.positions[number] for number in layout.principals]
        for position, entry in enumerate(zone):
            if entry in picked and position not in cuts:
                run = layout.runs[sum(cut < position for cut in cuts) if layout.ordered else 0]
                if len(run) > 1 or (shape.leftovers and shape.judgement.zones[index].tracked):
                    divided.append(entry)
                elif run and 0 in run[0].premises:
                    fixed.append(entry)
    return divided + fixed


def _selections(candidates: list[list[Entry]]) -> Iterator[frozenset[Entry]]:
    """Each set of distinct entries with one from every list."""
    groups: dict[tuple[Entry, ...], int] = {}
    for options in candidates:
        groups[tuple(options)] = groups.get(tuple(options), 0) + 1
    wanted = list(groups.items())
    stack = [(frozenset[Entry](), combinations(*wanted[0]))] if wanted else []
    if not wanted:
        yield frozenset()
    while stack:
        chosen, options_left = stack[-1]
        more = next(options_left, None)
        if more is None:
            stack.pop()
        elif chosen.isdisjoint(more):
            if len(stack) == len(wanted):
                yield chosen.union(more)
            else:
                stack.append((chosen.union(more), combinations(*wanted[len(stack)])))
