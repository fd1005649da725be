"""Conflict-driven clause learning with a congruence closure: DPLL(T), after Nieuwenhuis, Oliveras and Tinelli.

As in a tableau, a clause need be satisfied only once the literal that demands it holds, so a model may be partial.
Invariant: each literal on the trail is a decision or follows from earlier ones by its reason, and a learnt clause keeps
the propagations that prove it.
"""

from __future__ import annotations

from heapq import heappop, heappush

from logics.kernel.terms import Term, is_atom
from logics.models.congruence import EQUALS

from ....effort import effort
from ...goals import Signed
from .clauses import Clause
from .egraph import EGraph

_BY_EQUALITY = Clause([])  # a reason that is worked out only if it is asked for
_DECAY, _MOST_ACTIVITY = 0.9, 1e100


class Solver:
    """Formula number n on the left is the literal 2n, and on the right 2n + 1."""

    def __init__(self, denies: bool) -> None:
        self.graph, self.effort, self.denies = EGraph(), effort(), denies
        self.numbers: dict[Term, int] = {}
        self.of_node: dict[int, int] = {}
        # By formula:
        self.formulas: list[Term] = []
        self.node: list[int] = []  # 0 unless it is an atom
        self.level: list[int] = []
        self.position: list[int] = []
        self.reasons: list[Clause | None] = []
        self.last: list[int] = []  # the literal that held last, or -1
        # By literal:
        self.holds: list[bool] = []
        self.watches: list[list[Clause]] = []
        self.demands: list[list[Clause]] = []

        self.trail: list[int] = []
        self.marks: list[tuple[int, int, int]] = []  # at each decision: the trail, the graph's history, and `met`
        self.propagated = self.met = 0  # how much of the trail has had its consequences drawn, and its demands met
        self.activity: dict[int, float] = {}
        self.queue: list[tuple[float, int]] = []
        self.bump = 1.0
        self.contradiction: Clause | None = None

    def literal(self, signed: Signed) -> int:
        side, formula = signed
        number = self.numbers.get(formula)
        if number is None:
            number = self.numbers[formula] = len(self.formulas)
            self.formulas.append(formula)
            self.node.append(self.graph.add(formula) if is_atom(formula) else 0)
            self.of_node[self.node[number]] = number
            self.level.append(0)
            self.position.append(0)
            self.reasons.append(None)
            self.last.append(-1)
            self.holds += (False, False)
            self.watches += ([], [])
            self.demands += ([], [])
        return 2 * number + (not side)

    def signed(self, literal: int) -> Signed:
        return not literal & 1, self.formulas[literal >> 1]

    def assign(self, literal: int, reason: Clause | None) -> None:
        number = literal >> 1
        self.holds[literal] = True
        self.level[number], self.position[number] = len(self.marks), len(self.trail)
        self.reasons[number], self.last[number] = reason, literal
        self.trail.append(literal)

    def add(self, clause: Clause, demanded_by: int) -> None:
        """Only while nothing is decided."""
        holds, literals = self.holds, clause.literals
        if any([holds[literal] or literal ^ 1 in literals for literal in literals]):
            return
        if len(literals) > 2:
            self.demands[demanded_by].append(clause)
        literals.sort(key=lambda literal: holds[literal ^ 1])
        if holds[literals[0] ^ 1]:
            self.contradiction = self.contradiction or clause
        elif len(literals) == 1 or holds[literals[1] ^ 1]:
            self.assign(literals[0], clause)
        else:
            self.watches[literals[0]].append(clause)
            self.watches[literals[1]].append(clause)

    def reason(self, literal: int) -> Clause | None:
        reason = self.reasons[literal >> 1]
        if reason is _BY_EQUALITY:
            causes = self.graph.explain([(self.node[literal >> 1], literal & 1)])
            reason = self.reasons[literal >> 1] = Clause([literal, *[cause ^ 1 for cause in causes]])
        return reason

    def propagate(self) -> Clause | None:
        """A clause that has become false, if any has."""
        trail, holds, watches, graph = self.trail, self.holds, self.watches, self.graph
        while True:
            if graph.decided:
                for node in graph.decided:
                    literal = 2 * self.of_node[node] + graph.root[node]
                    if not holds[literal] and not holds[literal ^ 1]:
                        self.assign(literal, _BY_EQUALITY)
                graph.decided.clear()
            if self.propagated == len(trail):
                return None
            literal = trail[self.propagated]
            self.propagated += 1
            false = literal ^ 1
            watching, watches[false] = watches[false], []
            kept = watches[false]
            for done, clause in enumerate(watching):
                literals = clause.literals
                if literals[0] == false:
                    literals[0], literals[1] = literals[1], false
                first = literals[0]
                if holds[first]:
                    kept.append(clause)
                    continue
                for place in range(2, len(literals)):
                    other = literals[place]
                    if not holds[other ^ 1]:
                        literals[1], literals[place] = other, false
                        watches[other].append(clause)
                        break
                else:
                    if holds[first ^ 1]:
                        kept += watching[done:]
                        return clause
                    kept.append(clause)
                    self.assign(first, clause)
            if (node := self.node[literal >> 1]) and graph.root[node] != literal & 1:
                blamed = graph.merge(node, literal & 1, literal)
                if blamed is None and not literal & 1 and graph.heads[node].name == EQUALS:
                    blamed = graph.merge(graph.args[node][0], graph.args[node][1], literal)
                if blamed is not None:
                    return Clause([cause ^ 1 for cause in dict.fromkeys(blamed)])

    def backtrack(self, level: int) -> None:
        if level < len(self.marks):
            length, history, self.met = self.marks[level]
            holds, activity = self.holds, self.activity
            for literal in self.trail[length:]:
                holds[literal] = False
                if literal >> 1 in activity:
                    heappush(self.queue, (-activity[literal >> 1], literal >> 1))
            del self.trail[length:], self.marks[level:]
            self.graph.undo(history)
            self.propagated = length

    def learn(self, conflict: Clause) -> None:
        """The clause of the first unique implication point, less the literals that the others imply."""
        level, activity, reason = self.level, self.activity, conflict
        top = max([level[literal >> 1] for literal in conflict.literals])
        if not top:
            self.contradiction = conflict
            return
        seen, earlier, steps = set[int](), list[int](), list[tuple[int, Clause]]()
        waiting, place = 0, len(self.trail)
        while True:
            for literal in reason.literals:
                if (number := literal >> 1) not in seen and level[number]:
                    seen.add(number)
                    activity[number] = activity.get(number, 0) + self.bump
                    if level[number] == top:
                        waiting += 1
                    else:
                        earlier.append(literal)
            place -= 1
            while self.trail[place] >> 1 not in seen:
                place -= 1
            point, waiting = self.trail[place], waiting - 1
            if not waiting or not (found := self.reason(point)):
                break
            steps.append((point, reason := found))
        literals = [point ^ 1]
        for literal in sorted(earlier, key=lambda literal: -level[literal >> 1]):
            found = self.reason(literal ^ 1)
            if found and all([other >> 1 in seen or not level[other >> 1] for other in found.literals]):
                steps.append((literal ^ 1, found))
            else:
                literals.append(literal)
        steps.sort(key=lambda step: self.position[step[0] >> 1])
        clause = Clause(literals, steps=steps, conflict=conflict)
        self.backtrack(level[literals[1] >> 1] if literals[1:] else 0)
        for literal in literals[:2] if literals[1:] else ():
            self.watches[literal].append(clause)
        self.assign(literals[0], clause)
        self.bump /= _DECAY
        if self.bump > _MOST_ACTIVITY:
            self.forget_activity()

    def forget_activity(self) -> None:
        self.activity, self.queue, self.bump = {}, [], 1.0

    def choice(self) -> int | None:
        """A formula of recent conflicts, or else a literal of the first demand that is not met."""
        holds, last = self.holds, self.last
        while self.queue:
            literal = last[heappop(self.queue)[1]]
            if not holds[literal] and not holds[literal ^ 1]:
                return literal
        while self.met < len(self.trail):
            demands = self.demands[self.trail[self.met]]
            for clause in demands:
                for literal in clause.literals:
                    if holds[literal]:
                        break
                else:
                    free = [literal for literal in clause.ends if not holds[literal ^ 1]]
                    if self.denies:
                        free.sort(key=lambda literal: not (literal & 1 and self.node[literal >> 1]))
                    return next((literal for literal in free if last[literal >> 1] == literal), free[0])
            self.met += 1
        return None

    def solve(self) -> bool:
        """Whether there is a model, which is then on the trail."""
        self.met = 0
        while not self.contradiction:
            self.effort.check_time()
            if conflict := self.propagate():
                self.effort.backtracks += 1
                self.learn(conflict)
            elif (literal := self.choice()) is None:
                return True
            else:
                self.effort.applications += 1
                self.marks.append((len(self.trail), len(self.graph.history), self.met))
                self.assign(literal, None)
        return False
