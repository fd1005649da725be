"""Derivations that can be taken apart and put together: each node has its sequent, of formulas with no names.

In an absorbing zone a node lists only what it needs, so it fits wherever there is more.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import count

from logics.case import SequentPattern, flatten
from logics.kernel.patterns import Context, Each, Item, Part
from logics.kernel.proof import PREMISE, Position, Proof, Reference, Share
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, Term, const, contracted, expand, heads
from logics.kernel.types import WORLD

from ...proof.traverse import post_order
from ...shape import Shape
from ...state.substitution import Replacer
from .structure import Structure

Formulas = tuple[Term, ...]
Terms = Mapping[str, Term]
Contexts = Mapping[str, Formulas]


class Node:
    """Without a `shape` it is assumed. `bound` are the eigenvariables of it and all above it."""

    __slots__ = ("bound", "contexts", "height", "premises", "sequent", "shape", "terms")

    def __init__(
        self,
        sequent: Sequent,
        shape: Shape | None = None,
        terms: Terms | None = None,
        contexts: Contexts | None = None,
        premises: Sequence[Node] = (),
    ) -> None:
        self.sequent, self.shape, self.premises = sequent, shape, tuple(premises)
        self.terms, self.contexts = terms or {}, contexts or {}
        self.height: int = 1 + max([premise.height for premise in premises], default=0)
        self.bound: frozenset[Head] = frozenset(self.eigenvariables()).union(*[above.bound for above in premises])

    def eigenvariables(self) -> list[Head]:
        names = self.shape.case.eigenvariables if self.shape else ()
        return [head for name in names if (head := contracted(self.terms[name]))]

    def active(self) -> list[tuple[int, Term]]:
        """The formulas that its rule works on, with their zones."""
        principals = [self.shape.principals[number] for number in self.shape.active] if self.shape else []
        return [(principal.zone, principal.pattern.build(self.terms)) for principal in principals]

    def made(self) -> list[Term]:
        return [made.pattern.build(self.terms) for made in self.shape.made] if self.shape else []

    def count(self, zone: int, formula: Term) -> int:
        return self.sequent.zones[zone].count(formula)


def nodes_above(root: Node, enters: Callable[[Node], object] = lambda _: True) -> list[Node]:
    return post_order(root, lambda node: [premise for premise in node.premises if enters(premise)])


def filled(part: Part, terms: Terms, contexts: Contexts) -> Formulas:
    if isinstance(part, Item):
        return (part.pattern.build(terms),)
    if isinstance(part, Each):
        return tuple([part.pattern.build({**terms, part.name: formula}) for formula in contexts.get(part.name, ())])
    if isinstance(part, Context):
        return contexts.get(part.name, ())
    return tuple([formula for inner in flatten(part) for formula in filled(inner, terms, contexts)])


def with_formula(sequent: Sequent, zone: int, formula: Term) -> Sequent:
    zones = sequent.zones
    return Sequent(sequent.judgement, (*zones[:zone], (*zones[zone], formula), *zones[zone + 1 :]))


def built(pattern: SequentPattern, terms: Terms, contexts: Contexts, structure: Structure) -> Sequent:
    zones = zip(pattern.judgement.zones, [filled(part, terms, contexts) for part in pattern.inputs], strict=True)
    return Sequent(pattern.judgement, tuple(tuple(dict.fromkeys(f)) if z in structure.as_sets else f for z, f in zones))


def replaced(root: Node, values: Mapping[Head, Term]) -> Node:
    """No eigenvariable of `root` may occur in the values."""
    replace, done = Replacer(values.get).replace, dict[Node, Node]()
    # A node does not list the worlds that it needs, so a world is looked for everywhere.
    is_world = any(head.type == WORLD for head in values)
    for node in nodes_above(root, lambda node: is_world or values.keys() & heads(node.sequent.formulas())):
        done[node] = Node(
            Sequent(node.sequent.judgement, tuple(tuple(map(replace, zone)) for zone in node.sequent.zones)),
            node.shape,
            {name: replace(term) for name, term in node.terms.items()},
            {name: tuple(map(replace, formulas)) for name, formulas in node.contexts.items()},
            [done.get(premise, premise) for premise in node.premises],
        )
    return done[root]


class Names:
    """Makes eigenvariables that nothing has had."""

    def __init__(self, root: Node | None, taken: Collection[str], statement: Sequence[Term] = ()) -> None:
        nodes = nodes_above(root) if root else []
        terms = [term for node in nodes for term in (*node.terms.values(), *node.sequent.formulas())]
        self.taken = {*taken, *[head.name for head in heads([*terms, *statement])]}
        self.numbers: dict[str, Iterator[int]] = {}

    def like(self, old: Head) -> Term:
        stem = old.name.rstrip("0123456789") or "y"
        name = next(name for n in self.numbers.setdefault(stem, count(1)) if (name := f"{stem}{n}") not in self.taken)
        return expand(const(name, old.type))

    def apart(self, root: Node, avoided: Collection[Head]) -> Node:
        """With other eigenvariables in place of those."""
        if root.bound.isdisjoint(avoided):
            return root
        done: dict[Node, Node] = {}
        for node in nodes_above(root, lambda node: not node.bound.isdisjoint(avoided)):
            new = {head: self.like(head) for head in node.eigenvariables() if head in avoided}
            premises = [done.get(premise, premise) for premise in node.premises]
            premises = [replaced(premise, new) for premise in premises] if new else premises
            terms = {name: Replacer(new.get).replace(term) for name, term in node.terms.items()}
            done[node] = Node(node.sequent, node.shape, terms, node.contexts, premises)
        return done[root]

    def substituted(self, root: Node, values: Mapping[Head, Term]) -> Node:
        return replaced(self.apart(root, {*values, *heads(values.values())}), values)


def proof_of(root: Node, proofs: dict[Node, Proof] | None = None) -> Proof:
    """`proofs` is filled with that of each node."""
    proofs = {} if proofs is None else proofs
    for node in nodes_above(root):
        if node.shape is None:
            proofs[node] = Proof(PREMISE)
            continue
        case, premises = node.shape.case, tuple([proofs[premise] for premise in node.premises])
        on = tuple(
            _reference(node, number) for number in case.order if case.kinds[case.principals[number].zone] != "formula"
        )
        terms = tuple([node.terms[name] for name in case.given])
        proofs[node] = Proof(case.rule, on, premises, (), terms, _shares(node), case.number)
    return proofs[root]


def _reference(node: Node, number: int) -> Reference:
    assert node.shape
    case = node.shape.case
    principal, layout = case.principals[number], case.zones[case.principals[number].zone]
    if principal.kept or not layout.ordered:
        formula: Term = principal.pattern.build(node.terms)
        return formula
    earlier = layout.principals.index(number)
    return Position(earlier + sum(len(node.contexts[part.name]) for run in layout.runs[: earlier + 1] for part in run))


def _shares(node: Node) -> dict[str, Share]:
    """In an absorbing zone, a context that takes anything gets what the others leave."""
    assert node.shape
    shares: dict[str, Share] = {}
    for _, layout in node.shape.case.dealt:
        for run in (run for run in layout.runs if run[1:]):
            rest = next((part for part in reversed(run) if isinstance(part, Context)), run[-1])
            for part in (part for part in run if part is not rest):
                formulas = filled(part, node.terms, node.contexts)
                shares[part.name] = len(formulas) if layout.ordered else formulas
    return shares
