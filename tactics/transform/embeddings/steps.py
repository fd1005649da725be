"""What the translations share: the nodes of the source, steps of the target, and the check of the result."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from logics.calculus import Calculus
from logics.errors import StepError
from logics.kernel.check import Theorem
from logics.kernel.proof import Proof, Share
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term, heads

from ...effort import LimitReached, effort
from ...proof.expand import derivation_of
from ...proof.finish import checked, rooted, rules_in
from ...shape import shapes
from ..cuts.building import Builder
from ..cuts.elimination import Workbench
from ..cuts.nodes import Formulas, Names, Node, nodes_above
from ..cuts.structure import structure_of

_Result = TypeVar("_Result")


def taken_apart(theorem: Theorem, calculus: Calculus) -> tuple[Node, Names]:
    """No two steps have the same eigenvariable, since the target may keep a formula longer than the source does."""
    root = Builder(structure_of(calculus)).of(derivation_of(theorem).premises[0])
    terms = [term for node in nodes_above(root) for term in node.terms.values()]
    refuse_equations([*theorem.statement.formulas(), *terms])
    names = Names(root, [head.name for head in theorem.rules.start.constants], theorem.statement.formulas())
    return names.apart(root, root.bound), names


def refuse_equations(terms: list[Term]) -> None:
    if any(head.name in ("$equals", "$eq") for head in heads(terms)):
        raise StepError("a proof with an equation has no translation to another logic: ill and cll have no rules for =")


def folded(root: Node, translate: Callable[[Node, str, list[_Result]], _Result]) -> _Result:
    """`translate` gets each node, the name of its rule, and the translations of its premises."""
    done: dict[Node, _Result] = {}
    for node in nodes_above(root):
        assert node.shape
        effort().check_time()
        done[node] = translate(node, node.shape.name, [done[premise] for premise in node.premises])
    return done[root]


def principal(node: Node) -> Term:
    """For a cut, its formula."""
    return node.active()[0][1] if node.active() else node.made()[0]


def witnesses(node: Node) -> Formulas:
    """The term or the eigenvariable of a quantifier rule."""
    return tuple([node.terms[name] for name in "ty" if name in node.terms])


def step(rule: str, on: Term | None, *premises: Proof, terms: Formulas = (), **shares: Share) -> Proof:
    return Proof(rule, (on,) if on else (), premises, (), terms, shares)


def has_cuts(theorem: Theorem, calculus: Calculus) -> bool:
    return not rules_in(theorem.proof).isdisjoint(shape.name for shape in structure_of(calculus).cuts)


def without_cuts(theorem: Theorem, calculus: Calculus) -> Theorem:
    return Workbench(theorem, calculus).eliminate() if has_cuts(theorem, calculus) else theorem


def stated(target: Calculus, zones: tuple[Formulas, ...], proof: Proof) -> Theorem:
    return checked(target, Sequent(target.statement, zones), rooted((), proof))


def tidied(result: Theorem, target: Calculus, original: Theorem, source: Calculus) -> Theorem:
    """Some rules are translated by a cut with a lemma. If the original had no cut, those go, within the limits."""
    try:
        return result if has_cuts(original, source) else without_cuts(result, target)
    except LimitReached:  # it is a checked proof as it stands
        return result


class Linear(Builder):
    """Steps of `ill` or `cll`, with the weakenings and contractions that they need."""

    def __init__(self, calculus: Calculus) -> None:
        super().__init__(structure_of(calculus))
        self.shapes = {name: shapes(rule) for name, rule in calculus.rules.items()}
        self.judgement = self.shapes["init"][0].judgement

    def by(self, rule: str, formula: Term, *premises: Node, terms: Formulas = ()) -> Node:
        """`formula` is the principal one, or that of a cut."""
        for shape in self.shapes[rule]:
            bound = dict(zip(shape.case.given, (formula,) if rule == "cut" else terms, strict=True))
            if all(shape.principals[number].pattern.match(formula, bound) for number in shape.active):
                for node in self.conclusions(shape, bound, premises):
                    return node
        raise StepError(f"the proof does not carry over to {self.structure.calculus.name} at {rule}")

    def absorbing(self, rule: str, zones: tuple[Formulas, ...]) -> Node:
        """An axiom that takes any context."""
        return next(self.instances(self.shapes[rule][0], {}, Sequent(self.judgement, zones)))

    def to(self, node: Node, zones: tuple[Formulas, ...]) -> Node:
        if fitted := self.fitted(node, Sequent(self.judgement, zones)):
            return fitted
        raise StepError(f"the proof does not carry over to {self.structure.calculus.name}: a context does not fit")
