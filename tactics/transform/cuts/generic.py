"""A rule at its most general: a name for each variable, one formula for each context, and assumed premises."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache

from logics.calculus import Calculus
from logics.case import variables
from logics.kernel.patterns import Applied, Connective, Occurrence, Variable
from logics.kernel.proof import PREMISE, Derivation, Proof, Rejected, unproved
from logics.kernel.schema import Sequent
from logics.kernel.terms import App, IllTyped, Term, const, expand
from logics.kernel.types import FORMULA, INDIVIDUAL, WORLD, Type, arrow

from ...effort import Effort, spending
from ...proof.sketch import OPEN
from ...shape import Shape
from .building import Builder
from .nodes import Contexts, Node, Terms, built, nodes_above, proof_of
from .ordering import Exchanger
from .small import premises_of, short_proof
from .structure import WEAKENING, Structure, structure_of

_TYPES: dict[str, Type] = {"predicate": arrow(INDIVIDUAL, FORMULA), "term": INDIVIDUAL, "world": WORLD}
_DEEPEST = 4
_SEES, _ROOT = Connective("$sees", "relation"), expand(const("w0", WORLD))
PRIME = "'"  # marks the variables of a second rule


def named(name: str, type_: Type = FORMULA) -> Term:
    return expand(const(name, type_))


def general_terms(shape: Shape, mark: str = "") -> dict[str, Term]:
    """A world that the rule does not ask for is the root, which each rule can reach."""
    sorts, asked = shape.case.sorts, [parameter.name for parameter in shape.case.parameters]
    types = {name: _TYPES.get(sort, FORMULA) for name, sort in sorts.items() if sort not in ("context", "atoms")}
    for part in (part for part in shape.patterns if isinstance(part, Applied)):
        types |= {
            a.name: t
            for a, t in zip(part.args, part.head.arguments, strict=True)
            if isinstance(a, Variable) and a.name in types
        }
    terms = {name: named(name + mark, type_) for name, type_ in types.items()}
    return terms | {name: _ROOT for name, type_ in types.items() if type_ == WORLD and name not in asked}


def general_contexts(shape: Shape, mark: str = "") -> dict[str, tuple[Term, ...]]:
    contexts: dict[str, tuple[Term, ...]]
    contexts = {place.name: (named(place.name + mark),) for run in shape.runs for place in run}
    for world, source in shape.worlds:
        if (term := general_terms(shape, mark)[world]) != _ROOT:
            contexts |= {name: (*contexts[name], _SEES(_ROOT, term)) for name in variables(source) if name in contexts}
    return contexts


def is_general(structure: Structure, root: Node) -> bool:
    """Whether no step treats what stands for any context as one formula, or as an atom."""
    for node in (node for node in nodes_above(root) if node.shape not in structure.structural):
        places = [place for run in node.shape.runs for place in run if place.atoms] if node.shape else []
        looked_at = [formula for _, formula in node.active()] + [f for p in places for f in node.contexts[p.name]]
        if not _stand_ins(structure).isdisjoint(looked_at):
            return False
    return True


@lru_cache(maxsize=64)
def _stand_ins(structure: Structure) -> set[Term]:
    places = [(shape, place.name) for shape in structure.shapes for run in shape.runs for place in run]
    return {named(name + mark) for shape, name in places if shape.case.sorts[name] != "atoms" for mark in ("", PRIME)}


def _assumption(sequent: Sequent) -> Node:
    """It holds wherever its worlds can be reached, so it lists no edge between them."""
    zones = [[f for f in zone if not (isinstance(f, App) and f.head.name == _SEES.name)] for zone in sequent.zones]
    return Node(Sequent(sequent.judgement, tuple(map(tuple, zones))))


def assumed(builder: Builder, shape: Shape, terms: Terms, contexts: Contexts) -> Node | None:
    """The rule on premises that are taken as proved."""
    try:
        for principal in (principal for principal in shape.principals if principal.kept):
            home = shape.zones[principal.zone].runs[0][0].name
            contexts = {**contexts, home: (*contexts.get(home, ()), principal.pattern.build(terms))}
        premises = [_assumption(built(pattern, terms, contexts, builder.structure)) for pattern in shape.case.above]
    except (IllTyped, KeyError, AttributeError):
        return None
    return builder.concluded(shape, terms, contexts, premises)


class _Assuming(Exchanger):
    def __init__(self, builder: Builder, proofs: Mapping[Node, Proof]) -> None:
        super().__init__(builder.structure, proofs)
        self.builder, self.leaves = builder, {proof: node for node, proof in proofs.items() if node.shape is None}

    def enter(self, proof: Proof, sequent: Sequent) -> Derivation:
        if proof.rule != PREMISE:
            return super().enter(proof, sequent)
        plain = Sequent(sequent.judgement, tuple(tuple(item.formula for item in zone) for zone in sequent.zones))
        if not self.builder.is_within(self.leaves[proof].sequent, plain):
            raise Rejected("this is not the premise that was assumed")
        return unproved(Proof(OPEN), sequent)


def confirmed(builder: Builder, node: Node, conclusion: Sequent) -> Derivation | None:
    """The derivation as the kernel's steps work it out, if they accept it."""
    proofs: dict[Node, Proof] = {}
    proof = proof_of(node, proofs)
    zones = tuple(tuple(map(Occurrence, zone)) for zone in conclusion.zones)
    try:
        return _Assuming(builder, proofs).derive(proof, Sequent(conclusion.judgement, zones))
    except Rejected:
        return None


def inversions(builder: Builder, shape: Shape) -> Iterator[Derivation | None]:
    """For each premise, a derivation of it from the conclusion: by weakening, or by a cut on the principal formula."""
    structure, node = builder.structure, assumed(builder, shape, general_terms(shape), general_contexts(shape))
    # A rule for atoms would take the name of any formula for one.
    usable = [s for s in structure.logical if {"atom", "atoms"}.isdisjoint(s.case.sorts.values()) and not s.class_tests]
    usable = [shape for shape in usable if not (shape.needs_formula or shape.instances or shape.computes)]
    usable += [
        shape
        for shape, (kind, _) in structure.structural.items()
        if kind == WEAKENING and "atom" not in shape.case.sorts.values()
    ]
    if node is None or shape.worlds or shape.instances or shape.computes:
        yield from [None] * len(shape.premises)
        return
    given = Node(node.sequent)

    def derivations(goal: Sequent) -> Iterator[Node | None]:
        yield builder.fitted(given, goal)
        for cut in structure.cuts.values():
            for _, formula in node.active():
                terms: dict[str, Term] = {}
                witnesses = (
                    [terms[p.name] for p in cut.shape.case.parameters] if cut.patterns[0].match(formula, terms) else []
                )
                for pair in premises_of(cut.shape, goal, structure.calculus, witnesses) if witnesses else ():
                    for side in (0, 1):
                        if (mine := builder.fitted(given, pair[side])) and (
                            other := short_proof(builder, pair[1 - side], usable, _DEEPEST)
                        ):
                            yield from builder.conclusions(cut.shape, terms, [mine, other][:: 1 - 2 * side])

    for goal in (premise.sequent for premise in node.premises):
        fitting = (builder.fitted(found, goal) for found in derivations(goal) if found)
        yield next(
            filter(
                None, (confirmed(builder, found, goal) for found in fitting if found and is_general(structure, found))
            ),
            None,
        )


@lru_cache(maxsize=1024)
def is_shown_invertible(calculus: Calculus, rule: str) -> bool:
    structure = structure_of(calculus)
    shapes = [shape for shape in structure.shapes if shape.name == rule]
    with spending(Effort()):
        return len(shapes) == 1 and all(inversions(Builder(structure), shapes[0]))


def is_shown_admissible(structure: Structure, rule: str) -> bool:
    """A weakening, in zones where every other rule lets formulas pass."""
    shapes = [shape for shape in structure.shapes if shape.name == rule]
    kinds = [(structure.structural.get(shape), shape.judgement.zones) for shape in shapes]
    is_weakening = all(
        found and found[0] == WEAKENING and zones[found[1]] in structure.absorbing for found, zones in kinds
    )
    return bool(shapes) and is_weakening
