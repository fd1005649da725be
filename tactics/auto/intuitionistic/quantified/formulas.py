"""The closed subformulas met so far, each once, with the instances chosen for the quantified ones."""

from __future__ import annotations

from logics.kernel.patterns import Connective
from logics.kernel.terms import App, Term
from logics.models.congruence import parts

from ...goals import IMPLICATION, FreshNames, connective, instance

ATOM, AND, OR, IMPLIES, TRUE, FALSE, FORALL, EXISTS = range(8)
_KINDS = {"and": AND, "iff": AND, "or": OR, "imp": IMPLIES, "not": IMPLIES, "true": TRUE, "false": FALSE}
_KINDS |= {"forall": FORALL, "exists": EXISTS}
_FALSE = Connective("$false", "constant")()


class Fact:
    """That a formula holds. `uses` has a bit for each hypothesis and eigenvariable that it rests on.

    Left facts: hypothesis; and part, instance, apply, whose first premise is the left fact that they work on.
    Right facts: unit, pair, choice, lambda, general; and use, rewrite, absurd, case, open, which work on left facts.
    """

    __slots__ = ("node", "premises", "rule", "uses")

    def __init__(self, rule: str, node: Node, uses: int, *premises: Fact) -> None:
        self.rule, self.node, self.uses, self.premises = rule, node, uses, premises


class Node:
    """A formula. Its `generation` says how far it is from the statement, in rounds of matching."""

    def __init__(self, term: App, kind: int, operands: list[Node], bit: int, generation: int) -> None:
        self.term, self.kind, self.parts, self.bit, self.generation = term, kind, operands, bit, generation
        self.is_given = self.is_wanted = False  # it occurs on the left; on the right
        self.is_false = kind == FALSE
        self.left: Fact | None = None
        self.right: Fact | None = None
        self.introduces: list[Node] = []  # the wanted formulas that it helps to prove
        self.unlocks: list[Node] = []  # the given implications whose antecedent it is
        self.instances: dict[Node, Term] = {}


class Witnesses:
    """One eigenvariable for each quantified formula, as in Hilbert's ε-calculus. Each has a bit of its own."""

    def __init__(self, fresh: FreshNames) -> None:
        self.fresh = fresh
        self.chosen: dict[Term, Term] = {}
        self.made: dict[tuple[Term, Term], Term] = {}

    def of(self, quantified: Term) -> Term:
        if quantified not in self.chosen:
            self.chosen[quantified] = self.fresh.eigenvariable(quantified)
        return self.chosen[quantified]

    def instance(self, quantified: Term, term: Term) -> Term:
        """Remembered, since equal formulas with binders are slow to compare unless they are one object."""
        if (found := self.made.get((quantified, term))) is None:
            found = self.made[quantified, term] = instance(quantified, term)
        return found


class Formulas:
    def __init__(self, witnesses: Witnesses) -> None:
        self.witnesses, self.size = witnesses, 0
        self.nodes: dict[Term, Node] = {}
        self.news: list[tuple[Node, Node | None]] = []  # a formula that became wanted, or one with a new instance
        self.masks: dict[Term, int] = {}
        self.eigenvariables: set[Term] = set()
        self.awaiting: dict[int, list[tuple[Node, Node]]] = {}  # by eigenvariable, the instances that mention it

    def bit(self) -> int:
        self.size += 1
        return 1 << self.size

    def node(self, formula: Term, generation: int = 0) -> Node:
        node = self.nodes.get(formula)
        if node is None:
            assert isinstance(formula, App)
            name = connective(formula)
            kind = _KINDS.get(name, ATOM)
            operands = formula.args if kind in (AND, OR, IMPLIES) else ()
            if name == "not":
                operands += (_FALSE,)
            elif name == "iff":
                operands = IMPLICATION(*operands), IMPLICATION(*operands[::-1])
            below = [self.node(operand, generation) for operand in operands]
            node = self.nodes[formula] = Node(formula, kind, below, self.bit(), generation)
        return node

    def needs(self, term: Term) -> int:
        """The bits of the eigenvariables in a term."""
        if (mask := self.masks.get(term)) is None:
            if len(self.eigenvariables) < len(self.witnesses.chosen):
                self.eigenvariables.update(self.witnesses.chosen.values())
            mask = self.bit() if term in self.eigenvariables else 0
            for part in parts(term):
                mask |= self.needs(part)
            self.masks[term] = mask
        return mask

    def give(self, node: Node) -> Node:
        if not node.is_given:
            node.is_given = True
            if node.kind == IMPLIES:
                self.want(node.parts[0]).unlocks.append(node)
            for part in node.instances if node.kind == FORALL else node.parts[node.kind == IMPLIES :]:
                self.give(part)
        return node

    def want(self, node: Node) -> Node:
        if not node.is_wanted:
            node.is_wanted = True
            if node.kind == IMPLIES:
                self.give(node.parts[0])
            for part in node.instances if node.kind == EXISTS else node.parts[node.kind == IMPLIES :]:
                self.want(part).introduces.append(node)
            self.news.append((node, None))
        return node

    def opened(self, node: Node) -> tuple[Node, int]:
        """The body at the eigenvariable, and the bit of that."""
        variable = self.witnesses.of(node.term)
        return self.node(self.witnesses.instance(node.term, variable), node.generation), self.needs(variable)

    def instantiate(self, quantified: Term, term: Term, generation: int = 0) -> bool:
        """For ∀ on the left or ∃ on the right. Says whether the instance is new."""
        node = self.node(quantified, generation)
        body = self.node(self.witnesses.instance(node.term, term), generation)
        if body in node.instances:
            return False
        node.instances[body] = term
        if node.kind == FORALL and node.is_given:
            self.give(body)
        elif node.kind == EXISTS and node.is_wanted:
            self.want(body).introduces.append(node)
        self.news.append((node, body))
        mask = self.needs(term) if node.kind == FORALL else 0
        while mask:
            self.awaiting.setdefault(mask & -mask, []).append((node, body))
            mask &= mask - 1
        return True
