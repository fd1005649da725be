"""A decision procedure for propositional intuitionistic logic. It gives a normal proof or a Kripke model.

It saturates a world with what follows by eliminations (left facts) and by introductions (right facts),
splits disjunctions, and moves to a later world only for an implication that is needed and not yet known.
A success is kept as a lemma on just the hypotheses that it used. A failure is kept as a world, which
answers every later question that it refutes. The hypotheses only grow along a branch, so nothing loops.

It also decides the part of linear logic in which every hypothesis can be copied and discarded. There a
hypothesis is taken apart at once, down to formulas under !, since it cannot be kept whole.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from logics.kernel.patterns import Connective
from logics.kernel.terms import Term
from logics.models.meaning import meaning

from ...effort import effort
from ..worlds import World

ATOM, AND, OR, IMPLIES, SAME, TRUE, FALSE = range(7)
_KINDS = {"and": AND, "or": OR, "implies": IMPLIES, "same": SAME, "true": TRUE, "false": FALSE}
_IMPLIES, _FALSE = Connective("$implies", "infix"), Connective("$false", "constant")()


class Proof:
    """Of the formula `node`. `uses` has a bit for each hypothesis that it rests on.

    Left facts: hypothesis, first, second, open (a modality), apply.
    Right facts: use (a left fact), pair, left, right, wrap, unit, lambda, absurd, case, split, let.
    """

    __slots__ = ("a", "b", "c", "node", "rule", "uses")

    def __init__(self, rule: str, node: int, uses: int, a: Any = None, b: Any = None, c: Any = None) -> None:
        self.rule, self.node, self.uses, self.a, self.b, self.c = rule, node, uses, a, b, c


class Graph:
    """The subformulas, each once, numbered so that parts come first. A quantified formula counts as an atom."""

    def __init__(self) -> None:
        self.numbers: dict[Term, int] = {}
        self.terms: list[Term] = []
        self.kinds: list[int] = []
        self.parts: list[tuple[int, ...]] = []

    def node(self, formula: Term) -> int:
        number = self.numbers.get(formula)
        if number is None:
            name, operands = meaning(formula)
            if name == "not":
                name, operands = "implies", (operands[0], _FALSE)
            elif name == "iff":
                name, operands = "and", (_IMPLIES(*operands), _IMPLIES(*operands[::-1]))
            kind = _KINDS.get(name, ATOM)
            parts = () if kind == ATOM else tuple([self.node(operand) for operand in operands])
            number = self.numbers[formula] = len(self.terms)
            self.terms.append(formula)
            self.kinds.append(kind)
            self.parts.append(parts)
        return number


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def _shared(proof: Proof, done: dict[Proof, Proof], alike: dict[object, Proof]) -> Proof:
    """The same proof with equal parts made one, since different branches derive the same facts."""
    if proof not in done:
        parts = [part and _shared(part, done, alike) for part in (proof.a, proof.b, proof.c)]
        proof.a, proof.b, proof.c = parts
        done[proof] = alike.setdefault((proof.rule, proof.node, *parts), proof)
    return done[proof]


class Search:
    def __init__(self, hypotheses: Sequence[Term], goal: Term, linear: bool = False) -> None:
        self.graph = graph = Graph()
        self.hypotheses, self.goal = [graph.node(formula) for formula in hypotheses], graph.node(goal)
        self.kinds, self.parts, self.linear = graph.kinds, graph.parts, linear
        size = len(graph.terms)
        self.left: list[Proof | None] = [None] * size
        self.right: list[Proof | None] = [None] * size
        self.is_wanted = [False] * size  # it occurs on the right
        self.introduces: list[list[int]] = [[] for _ in range(size)]  # the wanted formulas that it helps to prove
        self.unlocks: list[list[int]] = [[] for _ in range(size)]  # the implications whose antecedent it is
        self.index()
        self.trail: list[int] = []  # a left fact n as n, a right fact as ~n
        self.implications: list[int] = []
        self.disjunctions: list[int] = []
        self.held = self.assumed = 0
        self.absurdity: Proof | None = None
        self.lemmas: dict[int, list[Proof]] = {}
        self.worlds: list[World] = []
        self.effort = effort()

    def index(self) -> None:
        pending = [(node, False) for node in self.hypotheses] + [(self.goal, True)]
        seen = set()
        while pending:
            node, on_right = entry = pending.pop()
            if entry in seen:
                continue
            seen.add(entry)
            parts = self.parts[node]
            self.is_wanted[node] |= on_right
            if self.kinds[node] == IMPLIES:
                pending.append((parts[0], not on_right))
                if not on_right:
                    self.unlocks[parts[0]].append(node)
                parts = parts[1:]
            for part in parts:
                pending.append((part, on_right))
                if on_right:
                    self.introduces[part].append(node)

    def run(self) -> Proof | World:
        units = [node for node, kind in enumerate(self.kinds) if kind == TRUE and self.is_wanted[node]]
        self.saturate([], [Proof("unit", node, 0) for node in units])
        result = self.assume(self.hypotheses, (), self.goal)[0]
        return result if isinstance(result, World) else _shared(result, {}, {})

    def saturate(self, lefts: list[Proof], rights: list[Proof]) -> None:
        """Breadth first, so that each fact gets a short proof."""
        kinds, parts, left, right, trail = self.kinds, self.parts, self.left, self.right, self.trail
        while (lefts or rights) and not self.absurdity:
            batch, lefts = lefts, []
            for fact in batch:
                node, uses = fact.node, fact.uses
                if left[node]:
                    continue
                left[node] = fact
                trail.append(node)
                self.held |= 1 << node
                kind = kinds[node]
                if self.is_wanted[node] and not right[node]:
                    rights.append(Proof("use", node, uses, fact))
                if kind == SAME:
                    lefts.append(Proof("open", parts[node][0], uses, fact))
                elif kind == AND:
                    lefts += Proof("first", parts[node][0], uses, fact), Proof("second", parts[node][1], uses, fact)
                elif kind == IMPLIES:
                    if argument := right[parts[node][0]]:
                        lefts.append(Proof("apply", parts[node][1], uses | argument.uses, fact, argument))
                    else:
                        self.implications.append(node)
                elif kind == OR:
                    self.disjunctions.append(node)
                elif kind == FALSE:
                    self.absurdity = fact
            batch, rights = rights, []
            for fact in batch:
                node, uses = fact.node, fact.uses
                if right[node]:
                    continue
                right[node] = fact
                trail.append(~node)
                for whole in self.unlocks[node]:
                    if function := left[whole]:
                        lefts.append(Proof("apply", parts[whole][1], uses | function.uses, function, fact))
                for whole in self.introduces[node]:
                    if right[whole]:
                        continue
                    kind = kinds[whole]
                    if kind == AND:
                        one, other = right[parts[whole][0]], right[parts[whole][1]]
                        if one and other:
                            rights.append(Proof("pair", whole, one.uses | other.uses, one, other))
                    elif kind == OR:
                        rights.append(Proof("left" if parts[whole][0] == node else "right", whole, uses, fact))
                    else:
                        rights.append(Proof("wrap" if kind == SAME else "lambda", whole, uses, fact))

    def holds(self, node: int) -> bool:
        """Whether assuming the formula would add nothing."""
        kind = self.kinds[node]
        if self.left[node] or kind == TRUE:
            return True
        if kind in (AND, SAME):
            return self.holds(self.parts[node][0]) and (kind == SAME or self.holds(self.parts[node][1]))
        return kind == OR and (self.holds(self.parts[node][0]) or self.holds(self.parts[node][1]))

    def assume(self, nodes: Sequence[int], waiting: tuple[int, ...], goal: int) -> tuple[Proof | World, int]:
        """The goal under more hypotheses, and the bits of those. `waiting` are linear disjunctions still to split."""
        saved = len(self.trail), len(self.implications), len(self.disjunctions), self.held, self.assumed, self.absurdity
        new, facts, pending = 0, [], list(reversed(nodes))
        while pending:
            node = pending.pop()
            if new >> node & 1 or node in waiting or self.holds(node):
                continue
            if self.linear and self.kinds[node] == AND:
                pending += self.parts[node][::-1]
                continue
            new |= 1 << node
            if self.linear and self.kinds[node] == OR:
                waiting += (node,)
            else:
                self.assumed |= 1 << node
                facts.append(Proof("hypothesis", node, 1 << node))
        self.saturate(facts, [])
        result = self.split_waiting(waiting, goal)
        mark, implications, disjunctions, self.held, self.assumed, self.absurdity = saved
        for node in self.trail[mark:]:
            if node < 0:
                self.right[~node] = None
            else:
                self.left[node] = None
        del self.trail[mark:], self.implications[implications:], self.disjunctions[disjunctions:]
        return result, new

    def known(self, goal: int) -> Proof | None:
        absurdity = self.absurdity
        return self.right[goal] or (absurdity and Proof("absurd", goal, absurdity.uses, absurdity))

    def split_waiting(self, waiting: tuple[int, ...], goal: int) -> Proof | World:
        while waiting and self.holds(waiting[-1]):
            waiting = waiting[:-1]
        if waiting and not self.known(goal):
            return self.split("split", Proof("hypothesis", waiting[-1], 1 << waiting[-1]), waiting[:-1], goal)
        return self.solve(goal)

    def split(self, rule: str, disjunction: Proof, waiting: tuple[int, ...], goal: int) -> Proof | World:
        branches, uses = [], disjunction.uses
        for part in self.parts[disjunction.node]:
            result, new = self.assume([part], waiting, goal)
            if isinstance(result, World) or not result.uses & new:
                return result  # a proof that ignores the case serves for both
            branches.append(result)
            uses |= result.uses & ~new
        return Proof(rule, goal, uses, disjunction, *branches)

    def solve(self, goal: int) -> Proof | World:
        spent = self.effort
        spent.applications += 1
        if not spent.applications % 16:
            spent.check_time()
        later: list[World] = []  # the worlds that force every hypothesis
        seen = refuted = 0
        while not (proof := self.known(goal)):
            assumed = self.assumed
            for world in self.worlds[seen:]:
                if world.forced & assumed == assumed:
                    if not world.forced >> goal & 1:
                        spent.backtracks += 1
                        return world
                    later.append(world)
                    refuted |= ~world.forced
            seen = len(self.worlds)
            target = self.invertible(goal, set())
            if target is None:
                for node in reversed(self.disjunctions):
                    if not (self.holds(self.parts[node][0]) or self.holds(self.parts[node][1])):
                        return self.split("case", self.left[node], (), goal)  # type: ignore[arg-type]
                answers: dict[int, int | None] = {}
                for node in (goal, *self.antecedents()):
                    if (target := self.obstacle(node, refuted, answers)) is not None:
                        break
                else:
                    self.worlds.append(self.world([n for n in answers if refuted >> n & 1], later))
                    return self.worlds[-1]
            if lemma := self.implication(target):
                self.saturate([], [lemma])
        return proof

    def antecedents(self) -> list[int]:
        """Those that must fail here if the implications are to hold."""
        return [self.parts[node][0] for node in reversed(self.implications) if not self.left[self.parts[node][1]]]

    def invertible(self, node: int, seen: set[int]) -> int | None:
        """An implication that the goal cannot do without."""
        kind, parts = self.kinds[node], self.parts[node]
        if self.right[node] or node in seen or kind not in (AND, SAME, IMPLIES):
            return None
        seen.add(node)
        if kind == IMPLIES and not self.holds(parts[0]):
            return node
        for part in parts[kind == IMPLIES :]:
            if (found := self.invertible(part, seen)) is not None:
                return found
        return None

    def obstacle(self, node: int, refuted: int, answers: dict[int, int | None]) -> int | None:
        """For a formula that is no right fact: an implication to settle before it is known to fail here."""
        if node not in answers:
            kind, parts, found = self.kinds[node], self.parts[node], None
            if kind in (ATOM, FALSE):
                return None
            if refuted >> node & 1:
                pass
            elif kind == IMPLIES:
                found = self.obstacle(parts[1], refuted, answers) if self.holds(parts[0]) else node
            elif kind == OR:
                found = self.obstacle(parts[0], refuted, answers)
                found = self.obstacle(parts[1], refuted, answers) if found is None else found
            else:
                options = [self.obstacle(part, refuted, answers) for part in parts if not self.right[part]]
                found = None if None in options else options[0]
            answers[node] = found
        return answers[node]

    def implication(self, node: int) -> Proof | None:
        """None if it fails; a world that refutes it is then among `worlds`."""
        for lemma in self.lemmas.get(node, ()):
            if lemma.uses & self.held == lemma.uses:
                for used in bits(lemma.uses & ~self.assumed):
                    fact = self.left[used]
                    assert fact
                    lemma = Proof("let", node, lemma.uses & ~(1 << used) | fact.uses, fact, lemma)
                return lemma
        result, new = self.assume(self.parts[node][:1], (), self.parts[node][1])
        if isinstance(result, World):
            return None
        lemma = Proof("lambda", node, result.uses & ~new, result)
        self.lemmas.setdefault(node, []).append(lemma)
        return lemma

    def world(self, to_refute: list[int], later: list[World]) -> World:
        successors, everywhere = [], -1
        for node in to_refute:
            if everywhere >> node & 1:
                successors.append(next(world for world in later if not world.forced >> node & 1))
                everywhere &= successors[-1].forced
        values: list[bool] = []
        for node, (kind, parts) in enumerate(zip(self.kinds, self.parts, strict=True)):
            if kind == IMPLIES:
                values.append((values[parts[1]] or not values[parts[0]]) and bool(everywhere >> node & 1))
            elif parts:
                values.append(
                    values[parts[0]] or values[parts[1]] if kind == OR else values[parts[0]] and values[parts[-1]]
                )
            else:
                values.append(kind == TRUE or self.left[node] is not None)
        atoms = [self.graph.terms[node] for node in bits(self.held) if self.kinds[node] == ATOM]
        return World(atoms, successors, int("".join(["1" if value else "0" for value in reversed(values)]), 2))
