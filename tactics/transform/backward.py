"""`apply`: a theorem is used backwards. Each of its hypotheses and antecedents is cut in, and so becomes a goal."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from immutables import Map

from logics.calculus import Calculus, turnstile
from logics.case import SequentPattern, variables
from logics.errors import Span, StepError, counted, shortened
from logics.kernel.patterns import Compound, Variable
from logics.kernel.proof import Derivation
from logics.kernel.terms import App, Const, Head, Lam, Term, app, apply, expand
from logics.kernel.types import FORMULA, arrow
from logics.notation.sequents import show_sequent

from ..describe import goal_note
from ..effort import effort
from ..proof.divide import Misfit
from ..proof.sketch import sketch
from ..rules.apply import applications, begin_at
from ..rules.arguments import Request, UnknownSupply, Witness
from ..rules.matching import matches
from ..rules.tactic import on_goal
from ..shape import Shape, all_shapes
from ..state.goals import Entry, Goal, State, View, linked, view_of
from ..state.lazy import NoHome
from ..state.substitution import abstract
from ..state.unify import Clash
from ..tactic import Tactic
from .figures import starting_at
from .instance import guesses
from .retrace import Renaming
from .use import closings, schematic_names

_IMPLICATIONS = ("$implies", "$imp", "$arrow", "$lolli", "$rimp", "$limp", "$under", "$over")


class Lemma(NamedTuple):
    name: str
    statement: Derivation
    calculus: Calculus
    admitted: bool
    search: Tactic


class _Reading(NamedTuple):
    """A formula as some quantifiers and implications over a `conclusion`. The `skeleton` has atoms for its parts."""

    conclusion: Term
    bound: list[Head]  # the constants that stand for the quantified variables
    antecedents: list[Term]
    skeleton: Term
    parts: dict[Head, Term]  # what each of those atoms stands for, the conclusion last
    depth: int


def _readings(formula: Term) -> Iterator[_Reading]:
    """The shallowest first."""
    bound, antecedents, parts, layers = list[Head](), list[Term](), dict[Head, Term](), list[tuple[App, Head | App]]()

    def atom(part: Term) -> tuple[App, Term]:
        head = Const(f"P{len(parts)}", arrow(*[variable.type for variable in bound], FORMULA))
        return app(head, tuple(map(expand, bound))), abstract(part, bound)

    while True:
        last, value = atom(formula)
        skeleton: Term = last
        for old, inner in reversed(layers):
            if isinstance(inner, App):
                skeleton = app(old.head, (skeleton, inner) if old.head.name == "$over" else (inner, skeleton))
            else:
                skeleton = app(old.head, (abstract(skeleton, [inner]),))
        yield _Reading(formula, bound[:], antecedents[:], skeleton, parts | {last.head: value}, len(layers))
        assert isinstance(formula, App)
        if formula.head.name == "$forall" and isinstance(body := formula.args[0], Lam):
            bound.append(Const(body.hint, body.variable))
            layers.append((formula, bound[-1]))
            formula = apply(body, [expand(bound[-1])])
        elif formula.head.name in _IMPLICATIONS:
            antecedent, consequent = formula.args[:: -1 if formula.head.name == "$over" else 1]
            first, parts[first.head] = atom(antecedent)
            antecedents.append(antecedent)
            layers.append((formula, first))
            formula = consequent
        else:
            return


def apply_theorem(lemma: Lemma, witnesses: Sequence[Witness], span: Span) -> Tactic:
    """`witnesses` are for the names that the goal does not decide, in the order of the statement."""
    sequent = lemma.statement.premises[0].sequent
    conclusions = [member.formula for zone in sequent.zones[turnstile(sequent.judgement) :] for member in zone]
    if lemma.calculus.has_outputs or not _cuts(lemma.calculus, sequent.judgement):
        raise StepError(f"apply needs a cut, and {lemma.calculus.name} has none", span, ["`use` needs none."])
    if len(conclusions) != 1:
        message = f"apply needs a theorem with one conclusion, and {lemma.name} has {len(conclusions)}"
        raise StepError(message, span, ["`use` takes any theorem."])

    def results(view: View) -> Iterator[State]:
        cause = f"the goal is not an instance of the conclusion of {lemma.name}"
        for reading in _readings(conclusions[0]) if view.goal.judgement is sequent.judgement else ():
            names = [*schematic_names(lemma.statement), *reading.bound]
            for state, target, values, left in _matchings(view, reading.conclusion, names, witnesses):
                if len(witnesses) > left:
                    cause = f"the goal leaves {counted(left, 'name')} of {lemma.name} for `with` to give"
                    continue
                cause = f"no cuts bring the rest of the goal to the hypotheses of {lemma.name}"
                with suppress(Misfit, NoHome):
                    yield _Cutter(lemma, state, target).run(conclusions[0], reading, Renaming(values))
        effort().fail(view.state.size, partial(_failure, lemma, view, cause, span))

    return on_goal(results, span)


def _failure(lemma: Lemma, view: View, cause: str, span: Span) -> StepError:
    shown = shortened(show_sequent(lemma.statement.sequent, view.state.calculus.notation), 400)
    return StepError(f"apply does not apply: {cause}", span, [goal_note(view), f"{lemma.name}: {shown}"])


def _matchings(
    view: View, conclusion: Term, names: Sequence[Head], witnesses: Sequence[Witness]
) -> Iterator[tuple[State, Entry, Map[Head, Term], int]]:
    """With each formula on the right that fits: the values of the names, and how many of them were left open."""
    state = view.state
    for target in (entry for zone in view.zones[turnstile(view.goal.judgement) :] for entry in zone):
        supply = UnknownSupply(state.unknowns)
        unknowns = {name: supply(name.type) for name in names}
        values = Map({name: expand(unknown) for name, unknown in unknowns.items()})
        with suppress(Clash):
            fitted = state.unifier.unify(Renaming(values).replacer.replace(conclusion), target.formula)
            for unifier in islice(guesses(fitted, len(state.unifier.postponed)), 1):
                left = [name for name in names if unknowns[name] not in unifier.values]
                for name, witness in zip(left, witnesses, strict=False):
                    unifier = unifier.unify(values[name], witness(view, name.type, supply, False))
                for name in left[len(witnesses) :]:  # an unknown predicate is seldom of use, so it stays itself
                    if name.arguments and state.names.get(name.name) is name:
                        unifier = unifier.unify(values[name], expand(name))
                yield state._replace(unifier=unifier, unknowns=supply.count), target, values, len(left)


def _cuts(calculus: Calculus, judgement: object) -> dict[int, Shape]:
    """By the zone on the left to which it adds its formula. The plain cut is first."""

    def zones(sequent: SequentPattern, name: str) -> list[int]:
        return [place for place, part in enumerate(sequent.zones) if name in variables(part)]

    found: dict[int, Shape] = {}
    for shape in all_shapes(calculus):
        case, middle = shape.case, turnstile(shape.judgement)
        is_plain = all(sequent.judgement is judgement for sequent in (case.conclusion, *case.above))
        if is_plain and len(case.above) == 2 and len(case.parameters) == 1 and shape.needs_formula:
            proved, assumed = (zones(sequent, case.parameters[0].name) for sequent in case.above)
            if not shape.active and proved and assumed and assumed[-1] < middle <= proved[0]:
                found.setdefault(assumed[0], shape)
    return found


def _view(state: State) -> View:
    view = view_of(state)
    assert view
    return view


def _stepped(shapes: Sequence[Shape], view: View, request: Request) -> State | None:
    found = (state for match in matches(shapes, view, request) for state in applications(match, view, request))
    return next(found, None)


class _Cutter:
    def __init__(self, lemma: Lemma, state: State, target: Entry) -> None:
        self.lemma, self.state, self.target = lemma, state, target
        self.sequent = lemma.statement.premises[0].sequent
        self.cuts = _cuts(state.calculus, self.sequent.judgement)
        self.home = next(iter(self.cuts))

    def run(self, formula: Term, reading: _Reading, renaming: Renaming) -> State:
        value, middle = renaming.replacer.replace, turnstile(self.sequent.judgement)
        bridge = self.bridge(reading) if reading.depth else None
        # What must be on the left in the end: the bridge's antecedents, with the hypotheses in the skeleton's place.
        wanted = [(zone, m.formula, -1) for zone in range(middle) for m in self.sequent.zones[zone]]
        before = 0
        for zone, members in enumerate(bridge.premises[0].sequent.zones[:middle] if bridge else ()):
            ranks = [
                list(reading.parts).index(m.formula.head) if m.formula != reading.skeleton else -1 for m in members
            ]
            split = ranks.index(-1) if -1 in ranks else 0
            rows = [(zone, reading.antecedents[rank], rank) for rank in ranks if rank >= 0]
            wanted, before = rows[:split] + wanted + rows[split:], before + split
        goals: list[tuple[int, Goal]] = []
        made: list[tuple[int, int, Hashable]] = []
        self.keep({self.target.name}, only=False)
        # A set cannot be weakened, so what goes into one comes last, where no other goal has to see it.
        for zone, part, rank in sorted(wanted, key=lambda row: self.sequent.judgement.zones[row[0]].kind == "set"):
            name = self.cut(zone, value(part), sum(zone == other for other, _, _ in made))
            self.remove({self.target.name, *[earlier for _, _, earlier in made]})
            assert self.state.goals
            goals.append((rank, self.state.goals[0]))
            self.state = self.state.with_goals(self.state.goals[1])
            made.append((zone, rank, name))
        self.keep({self.target.name, *[name for _, _, name in made]})
        if bridge:
            name = self.cut(self.home, value(formula), before)
            assert self.state.goals
            proved = [e.name for zone in _view(self.state).zones[middle:] for e in zone if e.name != self.target.name]
            self.keep({*proved, *[name for _, rank, name in made if rank < 0]})
        self.close(self.lemma.statement, renaming, self.lemma.admitted)
        if bridge:
            parts = {head: value(part) for head, part in reading.parts.items()}
            self.close(bridge, Renaming(renaming.values.update(parts)), False)
        return self.state.with_goals(linked([g for _, g in sorted(goals, key=lambda pair: pair[0])], self.state.goals))

    def bridge(self, reading: _Reading) -> Derivation:
        """Of the conclusion, from the formula and its antecedents. The right rules say in which zones those stand."""
        judgement = self.sequent.judgement
        calculus = starting_at(self.lemma.calculus, judgement)
        right = next(zone for zone in range(turnstile(judgement), judgement.inputs) if self.sequent.zones[zone])
        zones = tuple((Entry(reading.skeleton),) * (zone in (self.home, right)) for zone in range(judgement.inputs))
        view, bound = _view(begin_at(calculus, zones)), list(reading.bound)
        rules = [s for s in all_shapes(calculus) if len(s.premises) == 1 == len(s.active) and not s.witnesses]
        rules = [shape for shape in rules if isinstance(shape.principals[shape.active[0]].pattern, Compound)]
        for _ in range(reading.depth):
            entry = view.zones[right][0]
            fresh = [expand(bound.pop(0))] if isinstance(entry.formula, App) and len(entry.formula.args) == 1 else []
            if (state := _stepped(rules, view, Request(among={entry}, witnesses=fresh))) is None:
                raise Misfit
            view = _view(state)
        zones = tuple(tuple(Entry(entry.formula) for entry in zone) for zone in view.zones)
        for state in self.lemma.search(begin_at(calculus, zones)):
            return sketch(state)
        raise Misfit

    def cut(self, zone: int, formula: Term, gap: int) -> Hashable:
        """The name that the formula has in the second premise."""
        view, shape = _view(self.state), self.cuts.get(zone)
        state = shape and _stepped([shape], view, Request(witnesses=[formula], gap=gap if shape.has_gap else None))
        if not shape or not state:
            raise Misfit
        self.state = state
        entry: Entry = state.step(view.goal).binding[shape.made[0].key]
        return entry.name

    def keep(self, names: Collection[Hashable], only: bool = True) -> None:
        entries = [entry for entry in _view(self.state).entries() if only or entry.name in names]
        splits = self.state.splits.decide([(entry.slot, entry.name in names) for entry in entries if entry.slot])
        splits.verify()
        self.state = self.state._replace(splits=splits)

    def remove(self, names: Collection[Hashable]) -> None:
        """From the first goal: to the other branch if that is still open, and else by weakening, if there is any."""
        away = [(entry.slot, False) for entry in _view(self.state).entries() if entry.slot and entry.name in names]
        self.state = self.state._replace(splits=self.state.splits.decide(away))
        rules = [s for s in all_shapes(self.state.calculus) if len(s.premises) == 1 == len(s.active) and not s.made]
        rules = [s for s in rules if isinstance(p := s.principals[s.active[0]].pattern, Variable) and _drops(s, p)]
        for name in names:
            view = _view(self.state)
            among = {entry for entry in view.entries() if entry.name == name}
            self.state = _stepped(rules, view, Request(among=among)) or self.state

    def close(self, statement: Derivation, renaming: Renaming, admitted: bool) -> None:
        found = closings(self.lemma.name, statement, _view(self.state), admitted, self.lemma.search, renaming)
        if (state := next(filter(None, found), None)) is None:
            raise Misfit
        self.state = state


def _drops(shape: Shape, formula: Variable) -> bool:
    premise = shape.case.above[0]
    return premise.judgement is shape.judgement and formula.name not in variables(*premise.zones)
