"""An axiom on a compound formula, derived from axioms on its parts. Search finds that once for each connective."""

from __future__ import annotations

from logics.errors import StepError, shortened
from logics.kernel.terms import App, Const, Head, Term, app, expand, is_atom
from logics.notation.formulas import show

from ...effort import effort
from ...proof.traverse import Visit, unwound
from ...rules.matching import Match
from .building import Builder
from .nodes import Names, Node, replaced
from .small import short_proof

_DEEPEST = 6


def _bare(formula: Term) -> App:
    assert isinstance(formula, App)
    return _bare(formula.args[1]) if formula.head.name == "$at" else formula


def one_level(builder: Builder, axiom: Node) -> Node | None:
    """For an axiom whose formula has atoms for its parts."""
    structure, whole = builder.structure, _bare(axiom.active()[0][1])

    def is_on_a_part(found: Match) -> bool:
        return found.shape not in structure.identities or _bare(found.entries[0].formula) != whole

    logical = [shape for shape in structure.logical if not (shape.needs_formula or shape.instances)]
    proof = short_proof(builder, axiom.sequent, logical, _DEEPEST, is_on_a_part)
    return proof or short_proof(builder, axiom.sequent, [*logical, *structure.structural], _DEEPEST, is_on_a_part)


class Expander:
    def __init__(self, builder: Builder, names: Names) -> None:
        self.builder, self.names, self.count = builder, names, 0
        self.patterns: dict[object, Node | None] = {}
        self.parts: dict[Head, list[Const]] = {}  # by connective, what stands for its operands

    def expanded(self, root: Node) -> Node:
        done: dict[Node, Node] = {}

        def visit(node: Node) -> Visit[Node]:
            if node not in done:
                premises = []
                for premise in node.premises:
                    premises.append((yield visit(premise)))
                if node.shape in self.builder.structure.identities and not is_atom(_bare(node.active()[0][1])):
                    done[node] = yield visit(self.opened(node))
                else:
                    done[node] = node if tuple(premises) == node.premises else self.builder.again(node, premises)
            return done[node]

        return unwound(visit(root))

    def opened(self, axiom: Node) -> Node:
        assert axiom.shape
        effort().spend(1)
        self.count += 1
        formula = _bare(axiom.active()[0][1])
        parts = self.parts.setdefault(formula.head, [Const("A", type_) for type_ in formula.head.arguments])
        general = app(formula.head, tuple(map(expand, parts)))
        terms = {name: general if term == formula else term for name, term in axiom.terms.items()}
        smallest = self.builder.concluded(axiom.shape, terms, {}, [])
        assert smallest
        if smallest.sequent not in self.patterns:
            self.patterns[smallest.sequent] = one_level(self.builder, smallest)
        if pattern := self.patterns[smallest.sequent]:
            pattern = self.names.apart(pattern, pattern.bound)
            node = replaced(pattern, dict(zip(parts, formula.args, strict=True))) if parts else pattern
            if fitted := self.builder.fitted(node, axiom.sequent):
                return fitted
        text = shortened(show(formula, self.builder.structure.calculus.notation))
        raise StepError(f"no expansion is known for the axiom on {text}")
