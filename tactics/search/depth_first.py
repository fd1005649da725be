"""Depth-first search over a calculus's own rule table, every split enumerated.

It tries axioms, then commits to an invertible rule if one applies, and otherwise tries each rule in the
order of the rule file. For a goal with no unknowns and nothing undecided it also remembers failures, cuts
loops, and does not look for a second proof when the fault lies with a later goal.

It keeps account of every corner that it cuts and every mark that it leans on.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from math import inf
from typing import NamedTuple, TypeAlias

from immutables import Map

from logics.calculus import Calculus
from logics.errors import counted, listed
from logics.kernel.schema import Judgement
from logics.kernel.terms import App, Term
from logics.kernel.types import FORMULA
from logics.rulefile.operations import is_word

from ..effort import effort
from ..refutation import Claimed
from ..rules.apply import applications
from ..rules.arguments import Request
from ..rules.choose_test import worth_choosing
from ..rules.matching import Match, matches
from ..rules.parameters import subterms
from ..shape import Shape, all_shapes
from ..state.goals import Goal, State, View, view_of
from .hidden import hides_a_rule
from .invert import connectives_by_zone, earlier_uses, safe_matches, was_applied
from .marks import Licences
from .progress import rations

_DETOURS_TO_A_REUSE = 2
_FIRST_GUESSES, _LAST_GUESSES = 200, 10_000  # rule applications


class OutOfSteps(Exception):
    pass


class _Branch(NamedTuple):
    reuses: int
    detours: int  # steps that may be undone, or that grow the sequent
    moves: int  # how many steps in a row have only moved a formula
    above: Map[Hashable, int]  # the goals between here and the root that had a choice, and the height of each


@dataclass(slots=True)
class _Isolated:
    """Stands on the stack below the choices made for a goal whose proofs concern no other goal."""

    goal: Goal
    key: Hashable
    branch: _Branch
    height: int
    cutoffs: int
    strayed: int
    outer_loop: float
    returned: set[Hashable] = field(default_factory=set)  # its outputs so far


class _Retry(NamedTuple):
    """Reached on backtracking: if no proof has come of the attempt's result, another like it is no use."""

    attempt: _Isolated
    proofs: int


_Agenda: TypeAlias = "tuple[_Branch | _Isolated, _Agenda] | None"
_Choices: TypeAlias = Iterator[tuple[State, _Agenda]]


@lru_cache(maxsize=256)
def _table(
    calculus: Calculus, judgement: Judgement, marks: Licences, tries_cuts: bool, guesses: bool
) -> tuple[list[Shape], list[Shape]]:
    """The axioms that are not invertible, and the rules that a search may try when nothing invertible applies."""
    usable = [
        shape
        for shape in all_shapes(calculus)
        if shape.judgement is judgement
        and shape.name not in marks.admissible
        and (not shape.needs_formula or guesses or (tries_cuts and _is_cut(shape)))
    ]
    axioms = [shape for shape in usable if not shape.premises and shape.name not in marks.invertible]
    return axioms, [shape for shape in usable if shape not in axioms]


def _is_cut(shape: Shape) -> bool:
    return [shape.case.sorts.get(parameter.name) for parameter in shape.case.parameters] == ["formula"]


class DepthFirst:
    """It takes back its commitment to a `contested` rule that led round in a loop: an invertible rule loses no
    proof, but it may make the shortest one longer. If it `tries_cuts`, it does so on subformulas. If it `guesses`,
    an unknown stands for each formula that a rule asks for.
    """

    def __init__(
        self,
        calculus: Calculus,
        marks: Licences,
        steps: int,
        contested: Collection[str] = (),
        tries_cuts: bool = False,
        guesses: bool = False,
    ) -> None:
        self.calculus, self.marks, self.contested, self.tries_cuts = calculus, marks, contested, tries_cuts
        self.effort, self.has_outputs = effort(), calculus.has_outputs
        self.steps, self.most_steps = 0, steps
        self.request = Request(searching=True, guesses=guesses, contracting=marks.contracting)
        self.rations = rations(calculus)
        # An A(t) finds no t inside an unknown, so a witness that nothing else decides is also tried as a term.
        self.looks_into_terms = any(shape.instances for shape in all_shapes(calculus)) and bool(calculus.file)
        self.proofs = self.bound = self.detours = 0
        self.cutoffs = self.strayed = 0  # the branches that ran out of reuses, and of detours
        self.failed: dict[Hashable, tuple[float, float]] = {}  # a goal → reuses and detours that are too few for it
        self.loop: float = inf  # the lowest goal that a loop came back to
        self.has_looped = self.met_unknown = False
        self.committed: set[str] = set()
        self.thinning: str | None = None  # a rule that took a formula out of a set, where a proof may keep it

    def deepening(self, state: State, bounds: Iterable[int]) -> Iterator[State]:
        """The proofs within the first bound on reuses that has any. The bound on detours rises beside it."""
        rest, guessed_at = iter(bounds), 0
        self.bound = next(rest)
        while True:
            self.cutoffs = self.strayed = 0
            yield from self.run(state)
            if not self.proofs and self.untried() and self.steps > 2 * guessed_at:
                guessed_at = max(self.steps, _FIRST_GUESSES)
                yield from self.guessing(state, guessed_at)
            is_due = self.cutoffs and (not self.strayed or self.detours >= _DETOURS_TO_A_REUSE * (self.bound + 1))
            bound = next(rest, None) if is_due else None
            if self.proofs or (bound is None and not self.strayed):
                break
            if bound is None:
                self.detours += 1 + self.detours // 4
            else:
                self.bound = bound
        if not self.proofs and self.untried():
            yield from self.guessing(state, _LAST_GUESSES)

    def untried(self) -> list[str]:
        """The rules that need a formula, and that a proof may need."""
        needy = (shape.name for shape in all_shapes(self.calculus) if shape.needs_formula)
        is_trying = self.request.guesses or self.tries_cuts
        return [name for name in dict.fromkeys(needy) if name not in self.marks.admissible and not is_trying]

    def guessing(self, state: State, steps: int) -> Iterator[State]:
        """A search of its own, so that these rules cost nothing where a proof can do without them."""
        search = DepthFirst(self.calculus, self.marks, min(steps, self.most_steps), guesses=True)
        with suppress(OutOfSteps):
            for proof in search.deepening(state, range(self.bound + 1)):
                if len(proof.unifier.postponed) <= len(state.unifier.postponed):
                    self.proofs += 1
                    yield proof

    def corner(self) -> str | None:
        """Why a search that has ended without a proof may have missed one."""
        if self.cutoffs or self.strayed:
            return f"found no proof with at most {counted(self.bound, 'reuse')} on a branch"
        needy = (shape.name for shape in all_shapes(self.calculus) if shape.needs_formula)
        if untried := [name for name in dict.fromkeys(needy) if name not in self.marks.admissible]:
            return f"found no proof without {listed(untried)}, which the rule file does not mark admissible"
        if self.thinning:
            return (
                f"found no proof in which {self.thinning} takes its formula out of the set; `if A in Γ` would keep it"
            )
        if self.met_unknown or self.request.was_undefined:
            return "found no proof, but it does not guess what formula an unknown or a predicate variable stands for"
        return None

    def assumed(self) -> list[Claimed]:
        rules = self.calculus.rules
        return [
            *[Claimed("invertible", name) for name in rules if name in self.committed],
            *[Claimed("admissible", name) for name in rules if name in self.marks.admissible],
            *[Claimed("contracting", name) for name in sorted(self.marks.contracting)],
        ]

    def run(self, state: State) -> Iterator[State]:
        root = _Branch(self.bound, self.detours, 0, Map())
        stack: list[_Choices | _Isolated | _Retry] = [iter([(state, (root, None))])]
        while stack:
            top = stack[-1]
            if isinstance(top, _Isolated):
                self.conclude(top)
                stack.pop()
            elif isinstance(top, _Retry):
                del stack[top.attempt.height + 1 if top.proofs == self.proofs else -1 :]
            elif (move := next(top, None)) is None:
                stack.pop()
            else:
                state, agenda = move
                while agenda is not None and isinstance(agenda[0], _Isolated) and self.is_news(agenda[0], state):
                    if not self.has_outputs:
                        stack.append(_Retry(agenda[0], self.proofs))
                    agenda = agenda[1]
                if agenda is None:
                    self.proofs += 1
                    yield state
                elif isinstance(agenda[0], _Branch):
                    self.enter(state, agenda[0], agenda[1], stack)

    def is_news(self, attempt: _Isolated, state: State) -> bool:
        goal = attempt.goal
        zones = zip(goal.judgement.zones[goal.judgement.inputs :], state.step(goal).outputs or (), strict=False)
        outputs = tuple([output if is_word(zone) else frozenset(output) for zone, output in zones])
        is_repeat = outputs in attempt.returned and not self.proofs
        attempt.returned.add(outputs)
        return not is_repeat

    def conclude(self, attempt: _Isolated) -> None:
        # A failure that rested on a loop back to a goal further down holds only on this branch.
        if not attempt.returned and not self.has_outputs and self.loop >= attempt.height:
            self.failed[attempt.key] = (
                inf if self.cutoffs == attempt.cutoffs else attempt.branch.reuses,
                inf if self.strayed == attempt.strayed else attempt.branch.detours,
            )
        self.loop = min(attempt.outer_loop, self.loop if self.loop < attempt.height else inf)

    def enter(self, state: State, branch: _Branch, rest: _Agenda, stack: list[_Choices | _Isolated | _Retry]) -> None:
        view = view_of(state)
        assert view
        present = connectives_by_zone(view)
        self.met_unknown = self.met_unknown or (state.unknowns > 0 and hides_a_rule(view))
        axioms, others = _table(self.calculus, view.goal.judgement, self.marks, self.tries_cuts, self.request.guesses)
        safe = self.safe(view, present)
        has_choice = safe is None or safe.shape.name in self.contested
        if (has_choice or (safe and safe.shape.splits) or axioms) and (key := self.key(view)) is not None:
            if not self.has_outputs and has_choice:
                if key in branch.above:
                    self.loop, self.has_looped = min(self.loop, branch.above[key]), True
                    return
                reuses, detours = self.failed.get(key, (-1, -1))
                if reuses >= branch.reuses and detours >= branch.detours:
                    self.cutoffs, self.strayed = self.cutoffs + (reuses < inf), self.strayed + (detours < inf)
                    return
                branch = _Branch(*branch[:3], branch.above.set(key, len(stack)))
            attempt = _Isolated(view.goal, key, branch, len(stack), self.cutoffs, self.strayed, self.loop)
            self.loop, rest = inf, (attempt, rest)
            stack.append(attempt)
        alternatives = self.candidates(view, present, others)
        if safe:
            self.committed.add(safe.shape.name)
            alternatives = chain([safe], self.after_a_loop(alternatives, len(stack)) if has_choice else ())
        stack.append(self.choices(view, chain(self.candidates(view, present, axioms), alternatives), branch, rest))

    def safe(self, view: View, present: set[tuple[int, str]]) -> Match | None:
        for found in safe_matches(view, self.request, present):
            shape = found.shape
            if shape.name in self.marks.invertible and not shape.needs_formula and _goes_through(found, view):
                return found
        return None

    def after_a_loop(self, alternatives: Iterator[Match], height: int) -> Iterator[Match]:
        if self.loop < height:
            yield from alternatives

    def key(self, view: View) -> Hashable | None:
        """What a goal's provability depends on. None if it has unknowns or undecided formulas."""
        unifier, contracting = view.state.unifier, self.marks.contracting
        key: list[Hashable] = [view.goal.judgement]
        for zone, entries in zip(view.goal.judgement.zones, view.zones, strict=False):
            formulas = [entry.formula for entry in entries]
            if any([formula.has_unknown for formula in formulas]):
                if self.has_outputs:
                    return None  # resolving them costs more than it saves
                formulas = [unifier.resolve(formula) for formula in formulas]
                if any([formula.has_unknown for formula in formulas]):
                    return None
            if view.goal.lazy and any(entry.slot for entry in entries):
                return None
            if zone.name in contracting:
                key.append(frozenset(formulas))
            elif zone.kind == "set":  # a statement may repeat a formula, and a rule then takes out just one
                key.append((frozenset(formulas), len(formulas)))
            else:
                key.append(tuple(sorted(formulas, key=hash) if zone.kind == "multiset" else formulas))
        return tuple(key)

    def candidates(self, view: View, present: set[tuple[int, str]], shapes: list[Shape]) -> Iterator[Match]:
        worthy = None
        for shape in (shape for shape in shapes if present.issuperset(shape.heads) or self.request.guesses):
            if shape.decides and worthy is None:
                worthy = worth_choosing(view)
            request = Request(searching=True, guesses=self.request.guesses, among=worthy if shape.decides else None)
            for found in matches([shape], view, request):
                if not (shape.reuse and shape.name in self.marks.invertible and self.adds_nothing(found, view)):
                    yield found

    def adds_nothing(self, found: Match, view: View) -> bool:
        """Whether the goal still holds what the rule gave before, in zones where a second copy is no use."""
        shape = found.shape
        if shape.witnesses or shape.instances:
            return False

        def is_held(place: int, formula: Term) -> bool:
            zone = shape.judgement.zones[place]
            ignores_repeats = zone.kind == "set" or zone.name in self.marks.contracting
            return ignores_repeats and any(entry.formula == formula for entry in view.zones[place])

        return any(
            added is not None and all(is_held(place, step.binding[key].formula) for place, key in added)
            for step, premise in earlier_uses(found, view)
            for added in [shape.additions[premise]]
        )

    def choices(self, view: View, found: Iterator[Match], branch: _Branch, rest: _Agenda) -> _Choices:
        spent = self.effort
        for match in found:
            shape, onward = match.shape, branch
            is_optional = self.tries_cuts and (shape.needs_formula or (shape.rule and shape.rule.admissible))
            moves = branch.moves + 1 if shape in self.rations.moves else 0
            if is_optional or shape.reuse == "always" or (shape.reuse and was_applied(match, view)):
                if not branch.reuses:
                    self.cutoffs += next(self.results(match, view), None) is not None
                    continue
                onward = _Branch(branch.reuses - 1, branch.detours, 0, branch.above)
            elif shape in self.rations.detours or (moves and moves > 2 + sum(map(len, view.zones))):
                if not branch.detours:
                    self.strayed += next(self.results(match, view), None) is not None
                    continue
                onward = _Branch(branch.reuses, branch.detours - 1, moves, branch.above)
            elif moves != branch.moves:
                onward = _Branch(branch.reuses, branch.detours, moves, branch.above)
            if shape.thins_a_set and shape.name not in self.marks.invertible:
                self.thinning = shape.name
            agenda = rest
            for _ in shape.premises:
                agenda = onward, agenda
            for state in self.results(match, view):
                spent.applications += 1
                self.steps += 1
                if not self.steps % 32:
                    spent.check_time()
                    if self.steps > self.most_steps:
                        raise OutOfSteps
                yield state, agenda
                spent.backtracks += 1

    def results(self, match: Match, view: View) -> Iterator[State]:
        shape = match.shape
        if shape.needs_formula and not self.request.guesses:
            requests = [Request(witnesses=[formula], searching=True) for formula in _subformulas(view)]
        elif self.looks_into_terms and len(shape.witnesses) == 1 and not (shape.active or shape.needs_formula):
            requests = [self.request, *[Request(witnesses=[term], searching=True) for term in _compound_terms(view)]]
        else:
            return applications(match, view, self.request)
        return (state for request in requests for state in applications(match, view, request))


def _compound_terms(view: View) -> list[Term]:
    terms = dict.fromkeys(term for entry in view.entries() for term in subterms(view.formula(entry)))
    return [term for term in terms if isinstance(term, App) and term.args and term.type != FORMULA]


def _subformulas(view: View) -> list[Term]:
    found = dict.fromkeys(map(view.formula, view.entries()))
    for formula in (pending := list(found)):
        if isinstance(formula, App) and formula.head.is_connective:
            parts = [part for part in formula.args if part.type == FORMULA and part not in found]
            found.update(dict.fromkeys(parts))
            pending += parts
    return pending[::-1]


def _goes_through(found: Match, view: View) -> bool:
    """Whether the rest of the goal suits an invertible rule whose principal formula is there."""
    if found.shape.always_applies:
        return True
    state = next(applications(found, view, Request(searching=True)), None)
    return state is not None and state.splits is view.state.splits
