"""`auto` in the linear and ordered calculi."""

from __future__ import annotations

import time
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import chain, combinations, count
from typing import NoReturn

from logics import catalogue
from logics.calculus import Calculus, focus_zone, turnstile
from logics.errors import ProverError
from logics.kernel.proof import Proof
from logics.kernel.terms import heads
from logics.models.counting import unbalanced
from logics.models.meaning import has_quantifier
from logics.statements import Clause, assumed_equation

from ...effort import Effort, effort, spending
from ...proof.divide import Misfit, divided
from ...proof.graft import closed, grafted
from ...refutation import Refuted, exhausted, members_of, refute_by, stated
from ...state.goals import Entry, State, View
from ...transform.backchaining import from_forum
from ...transform.forms import for_calculus
from ...transform.forum import with_goals_put_aside
from ..classical.engine import classical_model
from ..goals import TOP_RIGHT, FreshNames, formulas_of
from ..intuitionistic.engine import intuitionistic_model, saturated
from .erasure import LinearDeriver, is_intuitionistic
from .focused import Allowance, FocusedProof, FocusedSearch
from .naming import Named, Namer, Names
from .nets.proofs import RunWriter
from .nets.reading import Move, Reading
from .nets.runs import closing_run, read_net
from .resources import refute_by_resources
from .subformulas import Subformula, Subformulas, plus

_AS_A_PROGRAM = 0.2  # seconds
_SMALL_NET = 24  # arcs
_FIRST_TRY = 1_000_000  # units of work on a large net, about a fifth of a second, before a countermodel is sought


def linear(view: View) -> Iterator[State]:
    stoup = focus_zone(view.goal.judgement)
    if stoup is not None and view.goal.judgement.zones[stoup].kind == "list":
        return  # heads are joined by ⅋, which neither the models nor the search would know
    goal = _LinearGoal(view)
    if goal.assumes_an_equation:
        return  # only a cut leads here, and `init` then takes the equation for an atom, which this search does not
    if goal.is_plain and (state := _by_erasure(view)):
        yield state
        return
    net = goal.net()
    is_large = net is not None and sum([len(move.takes) + len(move.gives) for move in net.moves]) > _SMALL_NET
    if net is None or not is_large:
        goal.refute_quickly()
    if net:
        # A small sequent gets the proof that focusing gives it, which is the one in a textbook.
        proofs = iter(()) if is_large else goal.proofs(all_owed=True, deepest=2)
        if state := next(proofs, None) or goal.by_run(net, is_large):
            yield state
            return
    is_root = view.state.size == 0
    if (
        is_root
        and "family" in goal.searched.settings
        and has_quantifier(goal.formulas.values())
        and (state := _as_program(view))
    ):
        yield state
        return
    if not goal.suits_the_search:
        return
    # Where outputs flow on, what must be consumed here is known only once they do. Most often it is everything.
    if goal.flows_on:
        yield from goal.proofs(all_owed=True, deepest=2)
    yield from goal.proofs(all_owed=not goal.flows_on, deepest=None)


def affine(view: View) -> Iterator[State]:
    """It only refutes, as intuitionistic logic does. The search over the rule table does the rest."""
    left, (goal,) = formulas_of(view)
    refute_by(intuitionistic_model(left, goal), view)
    return iter(())


def _searched(calculus: Calculus) -> Calculus:
    """The calculus in which a proof is sought. Each step of `forum-bc` is a run of steps of Forum."""
    return catalogue.builtin("forum") if calculus.settings.get("proofs") == "forum-heads" else calculus


def _by_erasure(view: View) -> State | None:
    """For a goal of `ill` in which linearity restricts nothing."""
    left, (goal,) = formulas_of(view)
    if is_intuitionistic(left, goal):
        for search, fact in saturated(view, linear=True):
            return closed(view, LinearDeriver(search.graph).inverted(tuple(search.hypotheses), fact).proof)
    return None


def _as_program(view: View) -> State | None:
    """A short run of the statement as a query, which has unification and is exhaustive if it ends."""
    from ...query.answers import Query
    from ...query.values import Decoder

    state, fresh = view.state, FreshNames(view)
    zones, searched = state.root.zones or (), _searched(state.calculus)
    statement = tuple(tuple(Clause(entry.formula) for entry in zone) for zone in zones)
    names = [tuple(entry.name for entry in zone) for zone in zones]
    with spending(Effort(min(effort().deadline, time.monotonic() + _AS_A_PROGRAM))):
        try:
            solution = next(Query(searched, statement, {}, names).solutions(), None)
        except ProverError:
            return None
    if solution is None:
        raise Refuted(exhausted(view.state.calculus, stated(view)))
    if solution.machine.postponed:
        return None
    with suppress(Misfit):
        proof = solution.proof(Decoder(lambda type_: next(iter(heads([fresh("c", type_)])))))
        if searched is not state.calculus:
            proof = divided(from_forum(proof, searched), state.calculus, ())[0]
        return grafted(view, proof)
    return None


class _LinearGoal:
    def __init__(self, view: View) -> None:
        self.view, self.calculus, judgement = view, view.state.calculus, view.goal.judgement
        self.searched = _searched(self.calculus)
        settings = self.searched.settings
        self.form, self.ordered = settings.get("proofs"), settings.get("family") == "ordered"
        self.single = judgement.zones[judgement.inputs - 1].kind == "formula"
        self.is_plain = self.form is None and self.single and not any(entry.slot for entry in view.entries())
        self.formulas = {entry: view.formula(entry) for entry in view.entries()}
        self.entries = [
            (entry, zone, place >= turnstile(judgement))
            for place, (zone, entries) in enumerate(zip(judgement.zones, view.zones, strict=False))
            for entry in entries
        ]
        stoup = focus_zone(judgement)
        self.stoup = None if stoup is None else view.zones[stoup][0]
        self.row = [entry for entry, zone, _ in self.entries if self.ordered and zone.kind == "list"]
        self.flows_on = self.calculus.has_outputs and view.state.size > 0
        row_is_open = any(entry.slot or self.flows_on for entry in self.row)
        self.suits_the_search = not (row_is_open or (self.single and self.stoup))
        self.found = self.closed = False
        self.linear: list[Named] = []
        self.unrestricted: list[Named] = []

    @property
    def assumes_an_equation(self) -> bool:
        sided = [(self.formulas[entry], not on_right) for entry, _, on_right in self.entries]
        return "$eq" in self.calculus.notation.operators and assumed_equation(sided) is not None

    def refute_quickly(self) -> None:
        view = self.view
        refute_by(unbalanced(members_of(view)), view)
        if not has_quantifier(self.formulas.values()):
            left, right = formulas_of(view)
            refute_by(intuitionistic_model(left, right[0]) if self.single else classical_model(left, right), view)

    def refute_as_exhausted(self) -> NoReturn:
        refute_by_resources(self.view)
        raise Refuted(exhausted(self.calculus, stated(self.view)))

    def subformulas(self) -> tuple[Subformulas, dict[Entry, Subformula]]:
        roots = [(self.formulas[entry], on_right) for entry, _, on_right in self.entries]
        in_focus, symmetric = self.formulas[self.stoup] if self.stoup else None, self.form is None and not self.single
        table = Subformulas(roots, in_focus, self.ordered, symmetric)
        return table, {entry: table.of(self.formulas[entry], on_right) for entry, _, on_right in self.entries}

    def net(self) -> Reading | None:
        """The goal as a Petri net, if it is one and all its resources are its own."""
        if self.ordered or self.stoup or self.flows_on or any(entry.slot for entry in self.formulas):
            return None
        if has_quantifier(self.formulas.values()):
            return None
        table, of = self.subformulas()
        for entry, zone, _ in self.entries:
            (self.unrestricted if zone.kind == "set" else self.linear).append((of[entry], entry.name))
        return read_net(
            table, [whole for whole, _ in self.linear], [whole for whole, _ in self.unrestricted], self.single
        )

    def by_run(self, net: Reading, is_large: bool) -> State | None:
        """Some time is left for the focused search, which may end where this one does not."""
        spent, now = effort(), time.monotonic()
        until = now + (spent.deadline - now) * (0.95 if is_large else 0.5)
        search, work, models_tried = closing_run(net, spent.check_time), 0, not is_large
        try:
            while time.monotonic() < until:
                work += next(search)
                if work > _FIRST_TRY and not models_tried:
                    models_tried = True
                    self.refute_quickly()
            return None
        except StopIteration as ended:
            run: list[Move] | None = ended.value
        if run is None:
            if not models_tried:
                self.refute_quickly()
            self.refute_as_exhausted()
        writer = RunWriter(run, uniform=self.form not in (None, "dyadic"), structural=self.form is None)
        proof = writer.proof(self.linear, self.unrestricted)
        certain = [entry for entry, zone, _ in self.entries if zone.kind != "set"]
        with suppress(Misfit):
            proof = proof if self.form is None else self.translated(proof, certain)
            proof, usage = divided(proof, self.calculus, [entry.name for entry in certain])
            # The check of a long run is slow, and only the other calculi may need it before the theorem ends.
            return closed(self.view, proof) if self.form is None else grafted(self.view, proof, usage)
        return None

    def proofs(self, all_owed: bool, deepest: int | None) -> Iterator[State]:
        """Raises `Refuted` if there can be none."""
        table, of = self.subformulas()
        unrestricted = {of[entry]: entry.name for entry, zone, _ in self.entries if zone.kind == "set"}
        certain: list[Entry] = []
        optional: list[Entry] = []
        for entry, zone, on_right in self.entries:
            if zone.kind != "set" and entry is not self.stoup and entry not in self.row:
                may_stay = zone.tracked and not all_owed and (not on_right or zone.holds == "atoms")
                (optional if entry.slot or may_stay else certain).append(entry)
        # A linear formula of an ordered calculus is not inverted, since that would fix its place.
        stored = [entry for entry in certain if self.stoup or (self.ordered and not of[entry].on_right)]
        must = table.bag(of[entry] for entry in stored)
        have = plus(must, table.bag(of[entry] for entry in optional))
        engine, namer = FocusedSearch(table, self.single, FreshNames(self.view)), Namer(table, self.single)
        names = Names(unrestricted, tuple((of[entry], entry.name) for entry in certain + optional))
        todo, row = tuple(of[entry] for entry in certain if entry not in stored), tuple(of[entry] for entry in self.row)
        tried = set()
        for copies in count() if deepest is None else range(deepest + 1):
            engine.cutoffs, allowance = 0, Allowance(frozenset(unrestricted), have, must, copies + copies**2 // 40)
            found = (
                engine.focus(allowance, of[self.stoup], ((), ())) if self.stoup else engine.invert(allowance, todo, row)
            )
            for proof in found:
                if (proof.demand, proof.slack) not in tried:
                    tried.add((proof.demand, proof.slack))
                    self.found = True
                    with suppress(Misfit):
                        yield from self.fitted(self.named(proof, namer, names, certain), proof, certain, optional)
            if not engine.cutoffs and (engine.grows or not engine.guessed or self.closed):
                # A proof that does not fit is no refutation, nor is a search that owed more than the goal does.
                if not (engine.guessed or self.found or (all_owed and self.flows_on)):
                    self.refute_as_exhausted()
                return
            if copies == 2 and not self.found:
                refute_by_resources(self.view)
            if (copies >= 2 or not engine.cutoffs) and engine.guessed and not engine.grows:
                engine.grows, engine.known = True, {}
            if self.closed and have == must:
                break

    def named(self, found: FocusedProof, namer: Namer, names: Names, certain: list[Entry]) -> Proof:
        stoup: Hashable = self.stoup and self.stoup.name
        row = tuple(entry.name for entry in self.row)
        proof = namer.focus(found, stoup, names, ((), ())) if self.stoup else namer.proof(found, names, row)
        return self.translated(proof, certain)

    def translated(self, proof: Proof, certain: list[Entry]) -> Proof:
        """From the form of the searches."""
        if not self.single and self.form:
            goals = [e for e, zone, on_right in self.entries if on_right and zone.holds != "atoms" and e in certain]
            proof = with_goals_put_aside(proof, [(entry.name, self.formulas[entry]) for entry in goals])
        proof = for_calculus(proof, self.searched, self.stoup and self.stoup.name)
        return proof if self.searched is self.calculus else from_forum(proof, self.searched)

    def fitted(self, proof: Proof, found: FocusedProof, certain: list[Entry], optional: list[Entry]) -> Iterator[State]:
        """A ⊤ that must say what it consumes has one result for each choice."""
        rule = self.calculus.rule(TOP_RIGHT)
        chooses = found.slack and self.calculus.has_outputs and rule is not None and rule.cases[0].provisos
        spare = optional if chooses else []
        for absorbed in chain.from_iterable(combinations(spare, size) for size in range(len(spare) + 1)):
            with suppress(Misfit):
                owed = [entry.name for entry in (*certain, *self.row, *absorbed)]
                state = grafted(self.view, *divided(proof, self.calculus, owed))
                self.closed = True
                yield state
