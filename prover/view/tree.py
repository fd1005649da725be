"""The derivation so far, node by node. Nothing is worked out for a node until it is asked for."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence
from copy import copy
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from logics.calculus import Calculus, Rule
from logics.errors import shortened
from logics.kernel.check import Checker, Theorem
from logics.kernel.patterns import Contents, Occurrence
from logics.kernel.proof import Derivation, Proof
from logics.kernel.schema import Sequent
from logics.notation.printer import Style
from logics.rulefile.operations import is_word
from tactics.proof.expand import derivation_of
from tactics.proof.traverse import steps_of
from tactics.rules.apply import begin_at
from tactics.state.goals import Entry, Goal, Graft, State, Step

from .sequents import ShownFormula, ShownSequent, shown_sequent, word_text


class Site(NamedTuple):
    """A node: a goal, or one in the proof that a search gave for that goal. It is the same from step to step."""

    goal: Goal
    path: tuple[int, ...] = ()


class Target(NamedTuple):
    """What a piece of the picture stands for."""

    kind: Literal["formula", "goal", "step", "fold"]
    site: Site
    formula: ShownFormula | None = None


class Selection(NamedTuple):
    site: Site
    occurrence: Occurrence


def identity(occurrence: Occurrence) -> Hashable:
    """What the copies of an occurrence in several goals have in common."""
    return occurrence.name if isinstance(occurrence, Entry) else occurrence


def lineage(occurrence: Occurrence | None) -> Iterator[Hashable]:
    while occurrence is not None:
        yield identity(occurrence)
        occurrence = occurrence.parent


class ProofView:
    def __init__(self, state: State, style: Style) -> None:
        self.state, self.style = state, style
        self.root = Site(state.premises(state.root)[0])
        self.numbers = {goal: number for number, goal in enumerate(state.open_goals(), 1)}
        self.current = Site(state.goals[0]) if state.goals else None
        self._grafted: dict[Goal, Derivation] = {}
        self.theorem: Theorem | None = None  # if it shows one that was rebuilt, and so has no steps to go back to
        self.changed: Collection[Proof] = ()

    @staticmethod
    def of(theorem: Theorem, calculus: Calculus, changed: Collection[Proof], style: Style) -> ProofView:
        """`changed` are the steps of its proof that are to be marked."""
        state = begin_at(calculus, tuple(tuple(map(Entry, zone)) for zone in theorem.statement.zones))
        first = derivation_of(theorem).premises[0]
        assert state.goals
        view = ProofView(state._replace(goals=None, steps=state.steps.set(state.goals[0], Graft(first.proof))), style)
        view._grafted[state.goals[0]], view.theorem, view.changed = first, theorem, changed
        return view

    def path(self, site: Site) -> tuple[int, ...]:
        """From the root, the number of each premise taken."""
        way = list(self.downwards(site))
        return tuple([self.premises(below).index(above) for above, below in pairwise(way)][::-1])

    def in_style(self, style: Style) -> ProofView:
        view = copy(self)
        view.style = style
        return view

    @cached_property
    def unclosed(self) -> set[Goal | None]:
        found: set[Goal | None] = {None}
        goal: Goal | None
        for goal in self.numbers:
            while goal and goal not in found:
                found.add(goal)
                goal = goal.parent
        return found

    def is_closed(self, site: Site) -> bool:
        return site.goal not in self.unclosed

    def has(self, site: Site) -> bool:
        return site.goal in self.state.steps or (site.goal in self.numbers and not site.path)

    def below(self, site: Site) -> Site | None:
        if site.path:
            return Site(site.goal, site.path[:-1])
        return Site(site.goal.parent) if site.goal.parent and site != self.root else None

    def downwards(self, site: Site | None) -> Iterator[Site]:
        """From a node to the root."""
        while site:
            yield site
            site = self.below(site)

    def premises(self, site: Site) -> list[Site]:
        if node := self.node(site):
            return [Site(site.goal, (*site.path, number)) for number in range(len(node.premises))]
        return [Site(goal) for goal in self.state.premises(site.goal)]

    def rule(self, site: Site) -> Rule | None:
        step = self.state.steps.get(site.goal)
        if isinstance(step, Step):
            return step.shape.rule
        node = self.node(site)
        return self.state.calculus.rules.get(node.schema.rule) if node else None

    def is_changed(self, site: Site) -> bool:
        node = self.node(site) if self.changed else None
        return node is not None and node.proof in self.changed

    def admitted_lemma(self, site: Site) -> str | None:
        step = self.state.steps.get(site.goal)
        return step.by if isinstance(step, Graft) and isinstance(step.by, str) else None

    def size(self, site: Site) -> int:
        """How many steps there are from a node upwards."""
        node = self.node(site) if site.path else None
        if node:
            return _length(node.proof)
        total, pending = 0, [site.goal]
        for goal in pending:
            step = self.state.steps.get(goal)
            pending += step.premises if isinstance(step, Step) else ()
            total += _length(step.by) if isinstance(step, Graft) and isinstance(step.by, Proof) else step is not None
        return total

    def sequent(self, site: Site) -> ShownSequent | None:
        """None while it waits for the output of another premise."""
        node = self.node(site) if site.path or self.theorem else None
        if node:
            judgement, zones = node.sequent
            return shown_sequent(judgement, zones[: judgement.inputs], self.state, self.style)
        entries = self.state.zones(site.goal)
        return (
            None if entries is None else shown_sequent(site.goal.judgement, entries, self.state, self.style, site.goal)
        )

    def outputs(self, site: Site) -> Sequence[Contents] | None:
        """None until its branch is closed."""
        node = self.node(site) if site.path or self.theorem else None
        if node:
            return node.sequent.zones[node.sequent.judgement.inputs :]
        step = self.state.steps.get(site.goal)
        return step.outputs if step else None

    def returned(self, site: Site, sequent: ShownSequent, longest: int) -> str:
        """Its outputs as text, or ? until they are known."""
        outputs = self.outputs(site)
        if outputs is None:
            return "?"
        formulas, texts = [formula for zone in sequent.zones for formula in zone], []
        for zone, output in zip(sequent.judgement.zones[sequent.judgement.inputs :], outputs, strict=True):
            if is_word(zone):
                texts.append(word_text(output) or "·")
                continue
            names = {identity(member) for member in output}
            unused = ", ".join([formula.text for formula in formulas if identity(formula.occurrence) in names])
            texts.append(str(len(output)) if zone.kind == "flag" else shortened(unused, longest) or "·")
        return " ; ".join(texts)

    def receives(self, site: Site) -> bool:
        """Whether its inputs come from the output of the premise before it."""
        if site.path:
            return site.path[-1] > 0 and self.state.calculus.has_outputs
        return site.goal.zones is None

    def node(self, site: Site) -> Derivation | None:
        step = self.state.steps.get(site.goal)
        if not (isinstance(step, Graft) and isinstance(step.by, Proof)):
            return None
        if site.goal not in self._grafted:
            resolve, zones = self.state.unifier.resolve, self.state.zones(site.goal) or ()
            resolved = tuple(tuple(entry.copy(None, resolve(entry.formula)) for entry in zone) for zone in zones)
            self._grafted[site.goal] = _derived(self.state.calculus, step.by, Sequent(site.goal.judgement, resolved))
        node = self._grafted[site.goal]
        for number in site.path:
            node = node.premises[number]
        return node


class Kinship:
    """Tells the ancestors and the descendants of the selected occurrence."""

    def __init__(self, view: ProofView, selection: Selection) -> None:
        self.view, self.selection = view, selection
        self.lower, self.ancestors = set(view.downwards(selection.site)), set(lineage(selection.occurrence))
        self.descends: dict[Hashable, bool] = {identity(selection.occurrence): True}

    def relates(self, site: Site, occurrence: Occurrence) -> bool:
        if site in self.lower:
            return identity(occurrence) in self.ancestors
        fork = next(lower for lower in self.view.downwards(site) if lower in self.lower)
        if fork != self.selection.site:
            return False
        passed, answer = [], False
        for name in lineage(occurrence):
            if name in self.descends:
                answer = self.descends[name]
                break
            passed.append(name)
        self.descends |= dict.fromkeys(passed, answer)
        return answer


def _derived(calculus: Calculus, proof: Proof, sequent: Sequent) -> Derivation:
    return Checker(calculus.kernel, keeps=True).derive(proof, sequent)


@lru_cache(maxsize=256)
def _length(proof: Proof) -> int:
    return len(steps_of(proof))
