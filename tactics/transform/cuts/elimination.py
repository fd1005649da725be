"""The cuts of a theorem, and the theorem with one of them reduced, or with none left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from logics import limits
from logics.calculus import Calculus
from logics.errors import StepError, shortened
from logics.kernel.check import Checker, Theorem
from logics.kernel.proof import Proof, Rejected
from logics.kernel.terms import App, Lam, Term
from logics.notation.formulas import show

from ...effort import LimitReached, effort
from ...proof.expand import derivation_of
from ...proof.finish import checked, rooted
from ...proof.traverse import Visit, unwound
from .building import Builder
from .identities import Expander
from .nodes import Names, Node, nodes_above, proof_of
from .ordering import with_exchanges
from .reductions import Reducer, Reduction
from .structure import structure_of

Path = tuple[int, ...]  # from the first goal, the number of each premise taken


class CutAccount(NamedTuple):
    rule: str
    formula: Term
    size: int  # of the formula
    height: int  # of its two premises together
    case: str | None  # None if no reduction is known
    rules: tuple[str, ...]  # the last of each premise


class Choice(NamedTuple):
    number: int = 1  # of a cut
    side: int = 0  # the premise that it is pushed into, if it can go into both


class Reduced(NamedTuple):
    theorem: Theorem
    cut: CutAccount
    old: Proof  # the step of that cut
    new: frozenset[Proof]  # the steps that took its place


class Workbench:
    """A theorem's derivation, for one change. Its cuts are numbered from 1, and those above come first."""

    def __init__(self, theorem: Theorem, calculus: Calculus) -> None:
        self.theorem, self.calculus, self.structure = theorem, calculus, structure_of(calculus)
        if calculus.has_outputs:
            raise StepError(f"the rules of {calculus.name} have outputs, so its proofs cannot be rebuilt")
        self.derivation, builder = derivation_of(theorem), Builder(self.structure)
        self.root, self.nodes = builder.of(self.derivation.premises[0]), builder.nodes
        taken = [head.name for head in self.theorem.rules.start.constants]
        self.reducer = Reducer(self.structure, Names(self.root, taken, theorem.statement.formulas()))
        self.cuts = [node for node in nodes_above(self.root) if node.shape in self.structure.cuts]
        self.steps = 0  # reductions, or axioms that were opened

    def cut_at(self, path: Path) -> int | None:
        step = self.derivation.premises[0]
        for number in path:
            if number >= len(step.premises):
                return None
            step = step.premises[number]
        is_cut = any(shape.case is step.schema for shape in self.structure.cuts)
        return self.cuts.index(self.nodes[step]) + 1 if is_cut else None

    def account(self, cut: Node, reduction: Reduction | None) -> CutAccount:
        assert cut.shape
        formula = self.structure.cuts[cut.shape].patterns[0].build(cut.terms)
        cores = [self.reducer.core(premise).shape for premise in cut.premises]
        height, rules = sum(premise.height for premise in cut.premises), tuple(core.name for core in cores if core)
        return CutAccount(cut.shape.name, formula, _size(formula), height, reduction.case if reduction else None, rules)

    def accounts(self) -> Iterator[CutAccount]:
        return (self.account(cut, self.reducer.reduction(cut)) for cut in self.cuts)

    def reduction(self, cut: Node, side: int = 0) -> Reduction:
        self.steps += 1
        effort().applications += 1
        if self.steps > limits.CUT_REDUCTIONS:
            raise LimitReached(f"cut elimination was stopped at the limit of {limits.CUT_REDUCTIONS:,} reductions")
        if reduction := self.reducer.reduction(cut, side):
            return reduction
        account = self.account(cut, None)
        formula = shortened(show(account.formula, self.calculus.notation))
        is_lower = any(self.reducer.core(premise).shape in self.structure.cuts for premise in cut.premises)
        message = f"no reduction is known for the cut on {formula} between {' and '.join(account.rules)}"
        raise StepError(message, notes=["Reduce the cut above it first."] * is_lower)

    def reduce(self, choice: Choice) -> Reduced:
        cut = self.cuts[choice.number - 1]
        reduction, done = self.reduction(cut, choice.side), dict[Node, Node]()
        for node in nodes_above(self.root):
            if node is cut:
                done[node] = reduction.node
            elif any(premise in done for premise in node.premises):
                done[node] = self.reducer.again(node, [done.get(premise, premise) for premise in node.premises])
        theorem, proofs = self.proved(done[self.root])
        kept = set(nodes_above(cut)) - {reduction.node}
        made = nodes_above(reduction.node, lambda node: node not in kept)
        new = frozenset(proofs[node] for node in made if node in proofs)
        old = next(step.proof for step, node in self.nodes.items() if node is cut)
        return Reduced(theorem, self.account(cut, reduction), old, new)

    def eliminate(self) -> Theorem:
        """The topmost cuts first. What is shared is done once, and stays shared."""
        done: dict[Node, Node] = {}

        def cut_free(node: Node) -> Visit[Node]:
            if node not in done:
                premises = []
                for premise in node.premises:
                    premises.append((yield cut_free(premise)))
                result = node if tuple(premises) == node.premises else self.reducer.again(node, premises)
                if result.shape in self.structure.cuts:
                    result = yield cut_free(self.reduction(result).node)
                done[node] = done[result] = result
            return done[node]

        return self.proved(unwound(cut_free(self.root)))[0]

    def expand(self) -> Theorem:
        """With every axiom on an atom."""
        expander = Expander(self.reducer, self.reducer.names)
        root, self.steps = expander.expanded(self.root), expander.count
        return self.proved(root)[0]

    def proved(self, root: Node) -> tuple[Theorem, dict[Node, Proof]]:
        """A node does not know what lies unused beside it, which may hold one of its eigenvariables."""
        statement, proofs = self.theorem.statement, dict[Node, Proof]()

        def tick() -> None:
            effort().check_time()
            if checker.entered > limits.REDUCED_STEPS:
                raise LimitReached(f"the result has more than the limit of {limits.REDUCED_STEPS:,} steps")

        def written(root: Node) -> Proof:
            return with_exchanges(rooted((), proof_of(root, proofs)), statement, self.structure, proofs)

        try:
            checker = Checker(self.calculus.kernel, tick=tick)
            checker.statement(statement, proof := written(root))
        except Rejected:
            proof = written(self.reducer.names.apart(root, root.bound))
        return checked(self.calculus, statement, proof), proofs


def reductions(theorem: Theorem, calculus: Calculus, choices: Sequence[Choice] = ()) -> Iterator[Reduced]:
    """Those that were chosen, and then the topmost until no cut is left."""
    for choice in chain(choices, repeat(Choice())):
        bench = Workbench(theorem, calculus)
        if not bench.cuts:
            return
        yield (reduced := bench.reduce(choice))
        theorem = reduced.theorem


def _size(formula: Term) -> int:
    """The number of its connectives and atoms."""
    pending, size = [formula], 0
    while pending:
        part = pending.pop()
        if isinstance(part, Lam):
            pending.append(part.body)
        elif isinstance(part, App) and part.head.name != "$at" and part.type == "o":
            size += 1
        pending += part.args if isinstance(part, App) and part.head.is_connective else ()
    return size
