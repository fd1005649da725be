"""Saturation with lemmas and worlds. It decides propositional intuitionistic logic, by a normal proof or a model.

A world is saturated with what follows by eliminations (left facts) and by introductions (right facts). Then
disjunctions are split, and a later world is entered only for an implication that is needed and not yet known.
A success is kept as a lemma, and a failure as a world, which answers every later question that it refutes.

Invariant: a fact rests on just the hypotheses in its `uses`, and those only grow along a branch, so nothing loops.

It also decides the part of linear logic in which every hypothesis can be copied and discarded. There a
hypothesis is taken apart at once, down to formulas under !, since it cannot be kept whole.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logics.kernel.patterns import Connective
from logics.kernel.terms import App, Term
from logics.models.meaning import meaning

from ...effort import effort
from ..goals import IMPLICATION
from ..worlds import World

ATOM, AND, OR, IMPLIES, SAME, TRUE, FALSE = range(7)
_KINDS = {"and": AND, "or": OR, "implies": IMPLIES, "same": SAME, "true": TRUE, "false": FALSE}
CHOICES = {"first": 0, "second": 1, "left": 0, "right": 1}  # the operand that such a fact is about
_FALSE = Connective("$false", "constant")()


class Fact:
    """That the formula `node` holds. `uses` has a bit for each hypothesis that it rests on.

    Left facts: hypothesis, first, second, open (a modality), apply.
    Right facts: pair, left, right, wrap, unit, lambda; and use, absurd, case, split, let, rewrite.
    In all but hypothesis and the introductions, the first premise is the left fact that the rule works on.
    """

    __slots__ = ("node", "premises", "rule", "uses")

    def __init__(self, rule: str, node: int, uses: int, *premises: Fact) -> None:
        self.rule, self.node, self.uses, self.premises = rule, node, uses, premises


class Graph:
    """The subformulas, each once, numbered so that parts come first. A quantified formula counts as an atom."""

    def __init__(self) -> None:
        self.numbers: dict[Term, int] = {}
        self.terms: list[App] = []
        self.kinds: list[int] = []
        self.parts: list[tuple[int, ...]] = []

    def node(self, formula: Term) -> int:
        number = self.numbers.get(formula)
        if number is None:
            assert isinstance(formula, App)
            name, operands = meaning(formula)
            if name == "not":
                name, operands = "implies", (operands[0], _FALSE)
            elif name == "iff":
                name, operands = "and", (IMPLICATION(*operands), IMPLICATION(*operands[::-1]))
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


def _shared(fact: Fact, done: dict[Fact, Fact], alike: dict[object, Fact]) -> Fact:
    """The same fact with equal premises made one, since different branches derive the same facts."""
    if fact not in done:
        fact.premises = tuple([_shared(premise, done, alike) for premise in fact.premises])
        done[fact] = alike.setdefault((fact.rule, fact.node, fact.premises), fact)
    return done[fact]


class Saturation:
    def __init__(self, hypotheses: Sequence[Term], goal: Term, linear: bool = False) -> None:
        self.graph = graph = Graph()
        self.hypotheses, self.goal = [graph.node(formula) for formula in hypotheses], graph.node(goal)
        self.kinds, self.parts, self.linear = graph.kinds, graph.parts, linear
        size = len(graph.terms)
        self.left: list[Fact | None] = [None] * size
        self.right: list[Fact | None] = [None] * size
        self.is_wanted = [False] * size  # it occurs on the right
        self.introduces: list[list[int]] = [[] for _ in range(size)]  # the wanted formulas that it helps to prove
        self.unlocks: list[list[int]] = [[] for _ in range(size)]  # the implications whose antecedent it is
        self.index()
        self.trail: list[int] = []  # a left fact n as n, a right fact as ~n
        self.implications: list[int] = []
        self.disjunctions: list[Fact] = []
        self.held = self.assumed = 0  # a bit for each left fact; for each hypothesis
        self.absurdity: Fact | None = None
        self.lemmas: dict[int, list[Fact]] = {}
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

    def run(self) -> Fact | World:
        units = [node for node, kind in enumerate(self.kinds) if kind == TRUE and self.is_wanted[node]]
        self.saturate([], [Fact("unit", node, 0) for node in units])
        result = self.assume(self.hypotheses, (), self.goal)[0]
        return result if isinstance(result, World) else _shared(result, {}, {})

    def saturate(self, lefts: list[Fact], rights: list[Fact]) -> None:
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
                    rights.append(Fact("use", node, uses, fact))
                if kind == SAME:
                    lefts.append(Fact("open", parts[node][0], uses, fact))
                elif kind == AND:
                    lefts += Fact("first", parts[node][0], uses, fact), Fact("second", parts[node][1], uses, fact)
                elif kind == IMPLIES:
                    if argument := right[parts[node][0]]:
                        lefts.append(Fact("apply", parts[node][1], uses | argument.uses, fact, argument))
                    else:
                        self.implications.append(node)
                elif kind == OR:
                    self.disjunctions.append(fact)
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
                        lefts.append(Fact("apply", parts[whole][1], uses | function.uses, function, fact))
                for whole in self.introduces[node]:
                    if right[whole]:
                        continue
                    kind = kinds[whole]
                    if kind == AND:
                        one, other = right[parts[whole][0]], right[parts[whole][1]]
                        if one and other:
                            rights.append(Fact("pair", whole, one.uses | other.uses, one, other))
                    elif kind == OR:
                        rights.append(Fact("left" if parts[whole][0] == node else "right", whole, uses, fact))
                    else:
                        rights.append(Fact("wrap" if kind == SAME else "lambda", whole, uses, fact))

    def holds(self, node: int) -> bool:
        """Whether assuming the formula would add nothing."""
        kind, parts = self.kinds[node], self.parts[node]
        if self.left[node] or kind == TRUE:
            return True
        if kind == AND:
            return self.holds(parts[0]) and self.holds(parts[1])
        if kind == OR:
            return self.holds(parts[0]) or self.holds(parts[1])
        return kind == SAME and self.holds(parts[0])

    def assume(self, nodes: Sequence[int], waiting: tuple[int, ...], goal: int) -> tuple[Fact | World, int]:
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
                facts.append(Fact("hypothesis", node, 1 << node))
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

    def known(self, goal: int) -> Fact | None:
        absurdity = self.absurdity
        return self.right[goal] or (absurdity and Fact("absurd", goal, absurdity.uses, absurdity))

    def split_waiting(self, waiting: tuple[int, ...], goal: int) -> Fact | World:
        while waiting and self.holds(waiting[-1]):
            waiting = waiting[:-1]
        if waiting and not self.known(goal):
            return self.split("split", Fact("hypothesis", waiting[-1], 1 << waiting[-1]), waiting[:-1], goal)
        return self.solve(goal)

    def split(self, rule: str, disjunction: Fact, waiting: tuple[int, ...], goal: int) -> Fact | World:
        branches, uses = [], disjunction.uses
        for part in self.parts[disjunction.node]:
            result, new = self.assume([part], waiting, goal)
            if isinstance(result, World) or not result.uses & new:
                return result  # a proof that ignores the case serves for both
            branches.append(result)
            uses |= result.uses & ~new
        return Fact(rule, goal, uses, disjunction, *branches)

    def solve(self, goal: int) -> Fact | World:
        spent = self.effort
        spent.applications += 1
        if not spent.applications % 16:
            spent.check_time()
        later: list[World] = []  # the worlds that force every hypothesis
        seen = refuted = 0
        while not (found := self.known(goal)):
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
                for fact in reversed(self.disjunctions):
                    one, other = self.parts[fact.node]
                    if not (self.holds(one) or self.holds(other)):
                        return self.split("case", fact, (), goal)
                answers: dict[int, int | None] = {}
                for node in (goal, *self.antecedents()):
                    if (target := self.obstacle(node, refuted, answers)) is not None:
                        break
                else:
                    self.worlds.append(self.world([n for n in answers if refuted >> n & 1], later))
                    return self.worlds[-1]
            if lemma := self.implication(target):
                self.saturate([], [lemma])
        return found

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
        for part in parts[1:] if kind == IMPLIES else parts:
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

    def implication(self, node: int) -> Fact | None:
        """None if it fails; a world that refutes it is then among `worlds`."""
        for lemma in self.lemmas.get(node, ()):
            if lemma.uses & self.held == lemma.uses:
                for used in bits(lemma.uses & ~self.assumed):
                    fact = self.left[used]
                    assert fact
                    lemma = Fact("let", node, lemma.uses & ~(1 << used) | fact.uses, fact, lemma)
                return lemma
        result, new = self.assume(self.parts[node][:1], (), self.parts[node][1])
        if isinstance(result, World):
            return None
        lemma = Fact("lambda", node, result.uses & ~new, result)
        self.lemmas.setdefault(node, []).append(lemma)
        return lemma

    def world(self, to_refute: list[int], later: list[World]) -> World:
        successors, everywhere = [], ~0  # a bit for each formula that all successors force
        for node in to_refute:
            if everywhere >> node & 1:
                successors.append(next(world for world in later if not world.forced >> node & 1))
                everywhere &= successors[-1].forced
        values: list[bool] = []
        for node, (kind, parts) in enumerate(zip(self.kinds, self.parts, strict=True)):
            if kind == IMPLIES:
                holds_here = values[parts[1]] or not values[parts[0]]
                values.append(holds_here and bool(everywhere >> node & 1))
            elif kind == OR:
                values.append(values[parts[0]] or values[parts[1]])
            elif kind in (AND, SAME):
                values.append(values[parts[0]] and values[parts[-1]])
            else:
                values.append(kind == TRUE or self.left[node] is not None or (kind == ATOM and bool(self.right[node])))
        atoms = [self.graph.terms[node] for node in bits(self.held) if self.kinds[node] == ATOM]
        return World(atoms, successors, int("".join(["1" if value else "0" for value in reversed(values)]), 2))
