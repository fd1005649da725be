"""Rounds of instantiation, as in SMT solvers (Detlefs, Nelson and Saxe; Reynolds, Tinelli and de Moura).

The solver finds a model of the ground clauses. The cheapest instances that it does not satisfy are added, and so on.
Invariant: every clause follows from the sequent and the laws of the witnesses. Running out of instances proves nothing.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import inf, sqrt
from operator import itemgetter
from typing import NamedTuple

from logics.kernel.proof import Proof
from logics.kernel.terms import Head, Term, is_atom

from ....effort import effort
from ....state.substitution import Replacer
from ...goals import FreshNames, Signed, instance
from ..connections import branches
from .clauses import Clause, Shape, ground_shapes, is_universal, open_shapes, variable_of
from .matching import Model, Row, Scheme
from .replay import Replay, Witness
from .solver import Solver


class Strategy(NamedTuple):
    """What an instance costs, and how many are taken in a round."""

    undecided: float = 1  # for each literal without a value
    new: float = 1  # for each new term
    compound: float = 0  # more, for each literal that is not an atom
    foreign: float = 2  # for each symbol that the model does not have
    age: float = 1  # for each generation of its youngest term
    usage: float = 1  # times the root of the number of instances that its clause has had
    tier: float = 2  # for each tier of its trigger
    slack: float = 3  # how much dearer than the cheapest an instance may be
    batch: int = 60
    matches: int = 300  # of one trigger
    denies: bool = False  # a decision makes an atom false where it can


class _Candidate(NamedTuple):
    cost: float
    literal: int
    scheme: Scheme
    nodes: Row
    age: int


class Search:
    def __init__(self, left: Sequence[Term], right: Sequence[Term], fresh: FreshNames, strategy: Strategy) -> None:
        self.solver, self.fresh, self.strategy, self.effort = Solver(strategy.denies), fresh, strategy, effort()
        self.given = [(False, formula) for formula in right] + [(True, formula) for formula in reversed(left)]
        self.defined: set[int] = set()
        self.universal: dict[int, list[Scheme] | None] = {}  # the clauses are made when it first holds
        self.witnesses: list[Witness] = []
        self.age: list[int] = []  # by node: how many instances it took to reach it
        self.born: dict[int, int] = {}  # the same, by universal literal

    def run(self) -> Proof | None:
        """None if it runs out of instances. Otherwise it may go on until the time runs out."""
        solver = self.solver
        for signed in self.given:
            literal = solver.literal(signed)
            if solver.holds[literal ^ 1]:
                return Proof("init", (signed[1], signed[1]))
            if not solver.holds[literal]:
                solver.assign(literal, None)
        for signed in self.given:
            self.define([solver.literal(signed)], int(signed[0]))
        while solver.solve():
            chosen = self.chosen()
            if not chosen:
                return None
            solver.backtrack(0)
            solver.forget_activity()
            for candidate in chosen:
                self.instantiate(candidate)
        return Replay(solver).proof(self.witnesses)

    def date(self, age: int) -> None:
        self.age += [age] * (len(self.solver.graph.root) - len(self.age))

    def define(self, literals: Sequence[int], age: int) -> None:
        """Add the clauses that say what the literals mean, and so for their parts."""
        solver, pending = self.solver, list(literals)
        for literal in pending:
            signed = solver.signed(literal)
            if literal in self.defined or is_atom(signed[1]):
                continue
            self.effort.check_time()
            self.defined.add(literal)
            if (rule := branches(signed)) is not None:
                for shape in ground_shapes(rule):
                    pending += self.add(literal, shape, {})
            elif is_universal(signed):
                self.universal[literal], self.born[literal] = None, age
            else:
                variable_of(signed[1])  # which must be of first order
                self.witnesses.append(witness := Witness(signed, self.fresh.eigenvariable(signed[1])))
                body = instance(signed[1], witness.term)
                ends = [literal ^ 1, solver.literal((signed[0], body))]
                solver.add(Clause(ends[:], (True, witness.law(body)), [(0, None), (0, None)], ends), literal)
                pending.append(ends[1])
        self.date(age)

    def add(self, literal: int, shape: Shape, terms: Mapping[Head, Term]) -> list[int]:
        solver = self.solver
        ends = [solver.literal(leaf) for leaf in shape.leaves]
        literals = list(dict.fromkeys([*ends, literal ^ 1]))
        solver.add(Clause(literals, solver.signed(literal), shape.plan, ends, terms), literal)
        return ends

    def instantiate(self, candidate: _Candidate) -> None:
        _, literal, scheme, nodes, age = candidate
        scheme.made.append(nodes)
        terms = dict(zip(scheme.variables, [self.solver.graph.terms[node] for node in nodes], strict=True))
        terms |= {unused: self.fresh.default(unused.type) for unused in scheme.shape.variables if unused not in terms}
        replace = Replacer(terms.get).replace
        leaves: list[Signed] = [(side, replace(leaf)) for side, leaf in scheme.shape.leaves]
        ends = self.add(literal, scheme.shape._replace(leaves=tuple(leaves)), terms)
        self.define(ends, age + 1)

    def schemes(self) -> list[tuple[int, Scheme]]:
        """Those of the universal formulas that hold."""
        found = []
        for literal, schemes in self.universal.items():
            if self.solver.holds[literal]:
                if schemes is None:
                    schemes = self.universal[literal] = list(map(Scheme, open_shapes(self.solver.signed(literal))))
                found += [(literal, scheme) for scheme in schemes]
        return found

    def model(self, schemes: Sequence[tuple[int, Scheme]]) -> Model:
        solver = self.solver
        nodes = [node for literal in solver.trail if (node := solver.node[literal >> 1])]
        model = Model(solver.graph, nodes, self.age)
        # No type is empty. A constant is a class of its own, so it can be added whatever has been decided.
        if empty := dict.fromkeys(v.type for _, s in schemes for v in s.variables if v.type not in model.values):
            nodes += [solver.graph.add(self.fresh.default(type_)) for type_ in empty]
            self.date(1)
            model = Model(solver.graph, nodes, self.age)
        return model

    def chosen(self) -> list[_Candidate]:
        strategy, root = self.strategy, self.solver.graph.root
        schemes = self.schemes()
        model = self.model(schemes)
        tables = model.values.keys()
        # An instance that is equal to an earlier one would only bring new witnesses.
        seen = {scheme: {tuple([root[node] for node in nodes]) for nodes in scheme.made} for _, scheme in schemes}
        options = []
        for literal, scheme in schemes:
            base = strategy.foreign * len(scheme.symbols - tables) + strategy.compound * scheme.compounds
            base += strategy.usage * sqrt(len(scheme.made))
            usable = [trigger for trigger in scheme.triggers if tables >= trigger.tables]
            options += [(base + strategy.tier * trigger.tier, literal, scheme, trigger) for trigger in usable]
        options.sort(key=itemgetter(0))
        found: list[_Candidate] = []
        most, is_cut, dearest = strategy.matches, True, inf
        while is_cut and not found:
            is_cut = False
            for base, literal, scheme, trigger in options:
                if base + strategy.undecided > dearest:
                    break
                self.effort.check_time()
                bindings, is_short = trigger.matches(model, most // (1 + trigger.tier**2))
                is_cut, known = is_cut or is_short, seen[scheme]
                new = [binding for binding in dict.fromkeys(bindings) if binding not in known]
                known.update(new)
                if more := self.priced(model, literal, scheme, new, base, dearest):
                    found = sorted(found + more, key=itemgetter(0))[: strategy.batch]
                    dearest = min(
                        found[0].cost + strategy.slack, found[-1].cost if found[strategy.batch - 1 :] else inf
                    )
            most *= 4
        return [candidate for candidate in found if candidate.cost <= dearest]

    def priced(
        self, model: Model, literal: int, scheme: Scheme, bindings: list[Row], base: float, dearest: float
    ) -> list[_Candidate]:
        """The instances that are not true, up to that cost. One that contradicts the model is free."""
        strategy, oldest, found = self.strategy, model.oldest, []
        for binding in bindings:
            if novelty := scheme.novelty(model, binding):
                undecided, new, age = novelty
                cost = base + strategy.undecided * undecided + strategy.new * new if undecided else 0
                if cost <= dearest:
                    nodes = tuple([oldest[value] for value in binding])
                    age = max(age, self.born[literal] - 1, 0, *[self.age[node] for node in nodes])
                    cost += strategy.age * age if undecided else 0
                    if cost <= dearest:
                        found.append(_Candidate(cost, literal, scheme, nodes, age))
        found.sort(key=itemgetter(0))
        used = len(scheme.made)
        more = [strategy.usage * (sqrt(used + rank) - sqrt(used)) for rank in range(len(found))]
        return [one._replace(cost=one.cost and one.cost + extra) for one, extra in zip(found, more, strict=True)]
