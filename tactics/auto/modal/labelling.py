"""From a lemma to a proof in the labelled calculus `s4`.

The kernel checks a shared subproof once for each sequent that it meets it on. So a new world is named by its depth, and
a large proof weakens away all but the core of a lemma that it uses twice. A small proof has no weakening.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from itertools import count

from logics.kernel.patterns import Connective
from logics.kernel.proof import Proof
from logics.kernel.terms import Term, const, expand
from logics.kernel.types import WORLD
from logics.rulefile.operations import ROOT_WORLD

from ...effort import effort
from ..goals import CONTRACT, INIT, WEAKEN, rule_for
from .literals import EITHER, NECESSARY, POSSIBLE, Lemma, Literals

AT = Connective("$at", "label")
_SMALL = 300  # steps


@dataclass(slots=True)
class _Sequent:
    world: Term
    depth: int  # how many worlds the proof has made
    live: dict[int, Term]  # the literals that a lemma may use, with their worlds: this one, or for a box an earlier one
    idle: list[tuple[int, Term]]  # the others

    def add(self, literal: int) -> None:
        if literal in self.live:
            self.idle.append((literal, self.world))
        else:
            self.live[literal] = self.world


@dataclass(slots=True)
class _Step:
    """A step that waits for the proofs of its premises, and the steps with one premise that go below it."""

    below: list[Proof]
    premises: int
    key: Hashable = None  # under which the result is kept


class Labelling:
    def __init__(self, literals: Literals, taken: Collection[str]) -> None:
        self.literals, self.contracts = literals, False
        self.names = (name for number in count(1) if (name := f"w{number}") not in taken)
        self.worlds: list[Term] = []

    def proof(self, root: Lemma, goal: int) -> Proof:
        uses, order = Counter[Lemma](), [root]
        for lemma in order:
            order += [premise for premise in dict.fromkeys(lemma.premises) if premise not in uses]
            uses.update(lemma.premises)
        done: list[Proof] = []
        kept: dict[Hashable, Proof] = {}
        pending: list[_Step | tuple[Lemma, _Sequent]] = [(root, _Sequent(ROOT_WORLD, 0, {goal: ROOT_WORLD}, []))]
        check_time = effort().check_time
        while pending:
            if isinstance(task := pending.pop(), _Step):
                premises = tuple([done.pop() for _ in range(task.premises)])
                for step in reversed(task.below):
                    premises = (Proof(step.rule, step.on, premises, terms=step.terms, case=step.case),)
                done.append(premises[0])
                if task.key:
                    kept[task.key] = premises[0]
                continue
            check_time()
            lemma, sequent = task
            if root.size > _SMALL and lemma.core and self._is_worth_weakening(lemma, sequent, uses[lemma] > 1):
                pending.append(_Step(self._weakenings(lemma, sequent), 1))
                key = lemma, sequent.world, sequent.depth, tuple(sequent.live.values())
                if key in kept:
                    done.append(kept[key])
                    continue
                pending.append(_Step([], 1, key))
            steps, sequents = self._apply(lemma, sequent) if lemma.premises else (self._axiom(lemma, sequent), [])
            pending += [_Step(steps, len(sequents)), *zip(lemma.premises, sequents, strict=True)]
        return done[0]

    def _is_worth_weakening(self, lemma: Lemma, sequent: _Sequent, is_shared: bool) -> bool:
        """Before two large branches it is done too, lest each do it again."""
        cost = len(sequent.live) + len(sequent.idle) - len(lemma.core) + 8
        return lemma.size > cost if is_shared else lemma.forks > 8 * cost

    def _weakenings(self, lemma: Lemma, sequent: _Sequent) -> list[Proof]:
        unused = [*sequent.idle, *[pair for pair in sequent.live.items() if pair[0] not in lemma.core]]
        sequent.live, sequent.idle = {literal: sequent.live[literal] for literal in lemma.core}, []
        return [step for literal, world in unused for step in self._structural(WEAKEN, literal, world)]

    def _structural(self, rule: str, literal: int, world: Term) -> list[Proof]:
        literals = self.literals
        if literal in literals.signed:
            on_left, formula = literals.signed[literal]
            return [Proof(rule, (AT(world, formula),), case=0 if on_left else 1)]
        members = () if literal in literals.worlds else literals.parts[literal]
        return [step for member in members for step in self._structural(rule, member, world)]

    def _rule(self, literal: int, world: Term, *terms: Term) -> Proof:
        on_left, formula = self.literals.signed[literal]
        return Proof(rule_for(formula, "l" if on_left else "r"), (AT(world, formula),), terms=terms)

    def _new_world(self, depth: int) -> Term:
        if depth == len(self.worlds):
            self.worlds.append(expand(const(next(self.names), WORLD)))
        return self.worlds[depth]

    def _axiom(self, lemma: Lemma, sequent: _Sequent) -> list[Proof]:
        literals, literal, world = self.literals, lemma.principal, sequent.world
        if len(lemma.core) == 1:
            return [self._rule(literal, world)]
        steps = []
        for box in lemma.core:
            if sequent.live[box] is not world:  # it meets its opposite at a new world
                world = self._new_world(sequent.depth)
                steps = [self._rule(literals.opposite[box], sequent.world, world)]
                steps.append(self._rule(box, sequent.live[box], world))
                literal = literals.parts[box][0]
                break
        formula = AT(world, literals.signed[literal][1])
        return [*steps, Proof(INIT, (formula, formula))]

    def _apply(self, lemma: Lemma, sequent: _Sequent) -> tuple[list[Proof], list[_Sequent]]:
        """The steps for the last rule of a lemma, and the sequents of its premises. It uses `sequent` up."""
        literals, literal, world = self.literals, lemma.principal, sequent.world
        kind, parts, steps = literals.kind[literal], literals.parts[literal], []
        if kind == NECESSARY:
            steps = [self._rule(literal, sequent.live[literal], world)]
        elif kind == POSSIBLE:
            del sequent.live[literal]
            if literal in literals.worlds:
                sequent.world = literals.worlds[literal]
            else:
                sequent.world, sequent.depth = self._new_world(sequent.depth), sequent.depth + 1
                steps = [self._rule(literal, world, sequent.world)]
            for other in [other for other in sequent.live if literals.kind[other] != NECESSARY]:
                sequent.idle.append((other, sequent.live.pop(other)))
        else:
            if lemma.repeats:
                steps, self.contracts = self._structural(CONTRACT, literal, world), True
            else:
                del sequent.live[literal]
            if literal in literals.signed:
                steps.append(self._rule(literal, world))
        if kind == EITHER:
            other_branch = replace(sequent, live=sequent.live.copy(), idle=sequent.idle[:])
            sequent.add(parts[0])
            other_branch.add(parts[1])
            return steps, [sequent, other_branch]
        for part in parts:
            sequent.add(part)
        return steps, [sequent]
