"""What is known on one branch of the ground search: its facts, closed under all that needs no new hypothesis."""

from __future__ import annotations

from logics.kernel.terms import App
from logics.models.congruence import EQUALS

from .classes import Classes
from .formulas import AND, ATOM, EXISTS, FALSE, FORALL, IMPLIES, OR, TRUE, Fact, Formulas, Node

Mark = tuple[tuple[int, int], list[int], int, int, int, Fact | None]


class Branch:
    """Invariant: a left fact mentions only eigenvariables whose bits are in `assumed`."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas, self.classes = formulas, Classes()
        self.lefts: list[Node] = []
        self.rights: list[Node] = []
        self.by_kind: list[list[Fact]] = [[] for _ in range(EXISTS + 1)]  # the left facts
        self.held = self.assumed = 0  # a bit for each left fact and eigenvariable; for each that is a hypothesis
        self.seen = 0  # how much of the formulas' news is accounted for
        self.absurdity: Fact | None = None
        self.work = 0

    def mark(self) -> Mark:
        sizes = [len(self.lefts), len(self.rights), *map(len, self.by_kind)]
        return self.classes.mark(), sizes, self.held, self.assumed, self.seen, self.absurdity

    def undo(self, mark: Mark) -> None:
        classes, (lefts, rights, *sizes), self.held, self.assumed, self.seen, self.absurdity = mark
        self.classes.undo(classes)
        for node in self.lefts[lefts:]:
            node.left = None
        for node in self.rights[rights:]:
            node.right = None
        del self.lefts[lefts:], self.rights[rights:]
        for facts, size in zip(self.by_kind, sizes, strict=True):
            del facts[size:]

    def suppose(self, nodes: list[Node], variable: int = 0) -> int:
        """Adds hypotheses and perhaps an eigenvariable, and returns their bits."""
        facts = [Fact("hypothesis", node, node.bit) for node in nodes if not self.holds(node)]
        new = variable
        for fact in facts:
            new |= fact.uses
        self.assumed |= new
        self.held |= variable
        for node, body in self.formulas.awaiting.get(variable, ()):
            facts += self.instance(node, body)
        self.saturate(facts, [])
        return new

    def holds(self, node: Node) -> bool:
        """Whether assuming the formula would add nothing."""
        if node.left or node.kind == TRUE:
            return True
        if node.kind == AND:
            return self.holds(node.parts[0]) and self.holds(node.parts[1])
        if node.kind == OR:
            return self.holds(node.parts[0]) or self.holds(node.parts[1])
        return False

    def instance(self, node: Node, body: Node) -> list[Fact]:
        needs = self.formulas.needs(node.instances[body])
        if node.left and needs & self.assumed == needs:
            return [Fact("instance", body, node.left.uses | needs, node.left)]
        return []

    def introduced(self, node: Node, part: Node) -> list[Fact]:
        fact = part.right
        if not fact or node.right:
            return []
        if node.kind != AND:
            return [Fact("lambda" if node.kind == IMPLIES else "choice", node, fact.uses, fact)]
        one, other = node.parts[0].right, node.parts[1].right
        return [Fact("pair", node, one.uses | other.uses, one, other)] if one and other else []

    def catch_up(self, lefts: list[Fact], rights: list[Fact]) -> None:
        """Formulas are added for good, so what was added on another branch is news here."""
        news, self.seen = self.formulas.news[self.seen :], len(self.formulas.news)
        self.work += len(news)
        for node, body in news:
            if body:
                if node.kind == FORALL:
                    lefts += self.instance(node, body)
                elif node.is_wanted:
                    rights += self.introduced(node, body)
            elif node.left:
                rights.append(Fact("use", node, node.left.uses, node.left))
            elif node.kind == ATOM:
                self.classes.add(node.term)
                self.classes.touched.append(node.term)
            elif node.kind == TRUE:
                rights.append(Fact("unit", node, 0))
            else:
                for part in node.instances if node.kind == EXISTS else node.parts[node.kind == IMPLIES :]:
                    rights += self.introduced(node, part)

    def saturate(self, lefts: list[Fact], rights: list[Fact]) -> None:
        """Breadth first, so that each fact gets a short proof."""
        self.catch_up(lefts, rights)
        touched = self.classes.touched
        while (lefts or rights or touched) and not self.absurdity:
            self.work += len(lefts) + len(rights)
            batch, lefts = lefts, []
            for fact in batch:
                if not fact.node.left:
                    self.take(fact, lefts, rights)
            while touched and not rights and not lefts:
                rights += self.rewritten(touched.pop())
            batch, rights = rights, []
            for fact in batch:
                node = fact.node
                if not node.right:
                    node.right = fact
                    self.rights.append(node)
                    for whole in node.unlocks:
                        if whole.left:
                            lefts.append(Fact("apply", whole.parts[1], fact.uses | whole.left.uses, whole.left, fact))
                    for whole in node.introduces:
                        rights += self.introduced(whole, node)

    def take(self, fact: Fact, lefts: list[Fact], rights: list[Fact]) -> None:
        node, uses, kind = fact.node, fact.uses, fact.node.kind
        node.left = fact
        self.lefts.append(node)
        self.by_kind[kind].append(fact)
        self.held |= node.bit
        if node.is_wanted and not node.right:
            rights.append(Fact("use", node, uses, fact))
        if kind == ATOM:
            classes, atom = self.classes, node.term
            classes.add(atom)
            if atom.head.name == EQUALS:
                one, other = atom.args
                assert isinstance(one, App) and isinstance(other, App)
                classes.merge(one, other, fact)
            elif len(members := classes.members[classes.leader[atom]]) > 1:
                classes.touched += members
        elif kind == AND:
            lefts += [Fact("part", part, uses, fact) for part in node.parts]
        elif kind == IMPLIES:
            if argument := node.parts[0].right:
                lefts.append(Fact("apply", node.parts[1], uses | argument.uses, fact, argument))
        elif kind == FORALL:
            for body in node.instances:
                lefts += self.instance(node, body)
        elif kind == FALSE:
            self.absurdity = fact

    def rewritten(self, atom: App) -> list[Fact]:
        nodes, classes = self.formulas.nodes, self.classes
        node = nodes[atom]
        if node.right or not node.is_wanted:
            return []
        if atom.head.name == EQUALS:
            if classes.leader[atom.args[0]] is not classes.leader[atom.args[1]]:
                return []
            sources = classes.reasons(*atom.args)
        else:
            given = next((fact for twin in classes.members[classes.leader[atom]] if (fact := nodes[twin].left)), None)
            if not given:
                return []
            sources = [given, *classes.reasons(atom, given.node.term)]
        uses = 0
        for source in sources:
            uses |= source.uses
        self.work += len(sources)
        return [Fact("rewrite", node, uses, *sources)]
