"""Intuitionistic search on closed formulas, with the instances chosen so far, and with backjumping.

A branch is saturated. Then the invertible rules are applied, disjunctions are split, and last the antecedents of
implications are tried in later worlds. Hypotheses only grow along a branch, and no eigenvariable is brought in twice,
so nothing loops. A failure proves nothing, since other instances might have served.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from logics.kernel.terms import Term

from ....effort import effort
from .branch import Branch
from .formulas import AND, EXISTS, FORALL, IMPLIES, OR, Fact, Formulas, Node


class Spent(Exception):
    """A strategy has used up its share of the work."""


class Ground(Branch):
    def __init__(self, formulas: Formulas, hypotheses: Sequence[Term], goal: Term) -> None:
        super().__init__(formulas)
        self.hypotheses = [formulas.give(formulas.node(formula)) for formula in hypotheses]
        self.goal = formulas.want(formulas.node(goal))
        self.failures: dict[Node, list[int]] = {}  # by goal, what was held where it failed
        self.more: Callable[[Node], bool] = lambda _: False  # adds instances for a branch that is stuck on a goal
        self.priority: dict[Node, int] = {}  # a disjunction that has served before is split earlier
        self.reach, self.was_cut_short = 1000, False  # how many antecedents may be tried within one another
        self.budget, self.effort = 0, effort()

    def run(self, budget: int) -> Fact | None:
        self.budget, self.work, self.failures, self.was_cut_short = budget, 0, {}, False
        return self.assume(self.hypotheses, self.goal)[0]

    def spend(self, work: int) -> None:
        self.work += work
        self.effort.check_time()
        if self.work > self.budget:
            raise Spent

    def assume(self, nodes: list[Node], goal: Node, variable: int = 0) -> tuple[Fact | None, int]:
        mark = self.mark()
        try:
            new = self.suppose(nodes, variable)
            return self.solve(goal), new
        finally:
            self.undo(mark)

    def solve(self, goal: Node) -> Fact | None:
        failed: set[Node] = set()
        while True:
            self.effort.applications += 1
            self.spend(3 + (len(self.by_kind[OR]) + len(self.by_kind[IMPLIES])) // 4)
            if goal.right:
                return goal.right
            if self.absurdity:
                return Fact("absurd", goal, self.absurdity.uses, self.absurdity)
            if any(held & self.assumed == self.assumed for held in self.failures.get(goal, ())):
                return None
            if target := self.invertible(goal):
                if not self.enter(target):
                    return None
                continue
            if existentials := [fact for fact in self.by_kind[EXISTS] if not self.is_open(fact.node)]:
                return self.open(existentials, goal)
            if disjunction := self.narrowest():
                return self.split(disjunction, goal)
            if self.advance(goal, failed):
                continue
            if self.seen < len(self.formulas.news) or self.more(goal):
                self.saturate([], [])
                continue
            antecedents = self.antecedents()
            if not self.unlock(antecedents, failed):
                for node in (goal, *antecedents) if self.reach else ():
                    self.failures.setdefault(node, []).append(self.held)
                self.effort.backtracks += 1
                return None

    def advance(self, node: Node, failed: set[Node]) -> bool:
        """Whether a part of the formula could be proved in a later world."""
        for target in self.obstacles(node, failed):
            if self.enter(target):
                return True
            failed.add(target)
        return False

    def unlock(self, antecedents: list[Node], failed: set[Node]) -> bool:
        if not self.reach:
            self.was_cut_short = True
            return False
        self.reach -= 1
        try:
            for node in antecedents:  # noqa: SIM110
                if self.advance(node, failed):
                    return True
            return False
        finally:
            self.reach += 1

    def antecedents(self) -> list[Node]:
        """Those that would bring something new."""
        implications = [fact.node.parts for fact in self.by_kind[IMPLIES]]
        return [first for first, second in implications if not (first.right or second.left)]

    def is_open(self, node: Node) -> bool:
        return bool(self.formulas.opened(node)[1] & self.assumed)

    def invertible(self, node: Node) -> Node | None:
        """An implication or a universal formula that the goal cannot do without."""
        if node.right or node.kind not in (AND, IMPLIES, FORALL):
            return None
        if node.kind == FORALL:
            return None if self.is_open(node) else node
        if node.kind == IMPLIES:
            return self.invertible(node.parts[1]) if self.holds(node.parts[0]) else node
        return self.invertible(node.parts[0]) or self.invertible(node.parts[1])

    def options(self, node: Node) -> list[Node]:
        if node.kind != EXISTS:
            return node.parts
        return [body for body, term in node.instances.items() if not self.formulas.needs(term) & ~self.assumed]

    def is_hopeful(self, node: Node, failed: set[Node]) -> bool:
        """Whether it would be proved if all the untried implications and universal formulas in it were."""
        kind = node.kind
        if node.right:
            return True
        if kind == AND:
            return self.is_hopeful(node.parts[0], failed) and self.is_hopeful(node.parts[1], failed)
        if kind == IMPLIES and self.holds(node.parts[0]):
            return self.is_hopeful(node.parts[1], failed)
        if kind in (IMPLIES, FORALL):
            return node not in failed and not (kind == FORALL and self.is_open(node))
        return kind in (OR, EXISTS) and True in [self.is_hopeful(part, failed) for part in self.options(node)]

    def obstacles(self, node: Node, failed: set[Node]) -> Iterator[Node]:
        for part in (pending := [node]):
            self.work += 1
            if part.right or not self.is_hopeful(part, failed):
                continue
            if part.kind == FORALL or (part.kind == IMPLIES and not self.holds(part.parts[0])):
                yield part
                if not self.is_hopeful(node, failed):
                    return
            else:
                pending += self.options(part)[part.kind == IMPLIES :]

    def enter(self, node: Node) -> bool:
        """Tries to prove an implication or a universal formula in a later world, and keeps it as a fact."""
        if node.kind == FORALL:
            body, variable = self.formulas.opened(node)
            result, new = self.assume([], self.formulas.want(body), variable)
        else:
            result, new = self.assume(node.parts[:1], node.parts[1])
        if result:
            self.saturate([], [Fact("general" if node.kind == FORALL else "lambda", node, result.uses & ~new, result)])
        return bool(result)

    def open(self, existentials: list[Fact], goal: Node) -> Fact | None:
        mark, news = self.mark(), []
        try:
            for fact in existentials:
                body, variable = self.formulas.opened(fact.node)
                news.append(self.suppose([self.formulas.give(body)], variable))
            result = self.solve(goal)
        finally:
            self.undo(mark)
        for fact, new in reversed(list(zip(existentials, news, strict=True))):
            if result and result.uses & new:
                result = Fact("open", goal, fact.uses | result.uses & ~new, fact, result)
        return result

    def width(self, node: Node) -> float:
        """The number of its cases that are not plainly contradictory."""
        if node.kind == OR:
            return self.width(node.parts[0]) + self.width(node.parts[1])
        if node.kind == AND:
            return min(self.width(node.parts[0]), self.width(node.parts[1]))
        if node.kind == IMPLIES and node.parts[0].right and node.parts[1].is_false:
            return 0
        return 0 if any(whole.left and whole.parts[1].is_false for whole in node.unlocks) else 1

    def narrowest(self) -> Fact | None:
        best, least = None, 0.0
        for fact in self.by_kind[OR]:
            one, other = fact.node.parts
            if not (self.holds(one) or self.holds(other)):
                self.work += 2
                if (width := self.width(fact.node)) <= 1:
                    return fact
                width += self.priority.get(fact.node, 0)
                if not best or width < least:
                    best, least = fact, width
        return best

    def split(self, disjunction: Fact, goal: Node) -> Fact | None:
        branches, uses = [], disjunction.uses
        for part in disjunction.node.parts:
            result, new = self.assume([part], goal)
            if not result or not result.uses & new:
                return result  # a proof that ignores the case serves for both
            branches.append(result)
            uses |= result.uses & ~new
        self.priority[disjunction.node] = self.priority.get(disjunction.node, 0) - 1
        return Fact("case", goal, uses, disjunction, *branches)
