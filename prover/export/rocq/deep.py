"""A theorem of ill or cll as a member of the inductive type of its derivations."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence

from logics.case import Case, SequentPattern
from logics.kernel.patterns import Binding, Contents, formula_of
from logics.kernel.proof import Derivation
from logics.kernel.terms import Term
from tactics.proof.traverse import Visit, unwound

from ..drawing import Drawing
from .embedding import Claim, Embedding, applied
from .inductive import constructor, definitions, variables, vocabulary
from .terms import APPLICATION

_Zones = list[list[Term]]


class DeepEmbedding(Embedding):
    def __init__(self, drawing: Drawing) -> None:
        super().__init__(drawing, vocabulary(drawing.calculus), ("Atom", "derives"))
        self.is_list = [zone.kind != "formula" for zone in self.calculus.statement.zones]

    def preamble(self) -> list[str]:
        return ["From Coq Require Import List Permutation.\nImport ListNotations.", definitions(self.calculus)]

    def part(self, node: Derivation) -> Claim:
        return Claim(self._derives(_concluded(node)), unwound(self._proof(node, _concluded(node))))

    def statement(self, root: Derivation) -> str:
        return self._derives(_formulas(root.sequent.zones))

    def whole(self, root: Derivation) -> Claim:
        return Claim(self.statement(root), unwound(self._proof(root.premises[0], _formulas(root.sequent.zones))))

    def _derives(self, zones: _Zones) -> str:
        pairs = zip(zones, self.is_list, strict=True)
        return " ".join(["derives", *[self._list(z) if is_list else self.printer.term(z[0]) for z, is_list in pairs]])

    def _list(self, contents: Sequence[Term] | Contents) -> str:
        return f"[{'; '.join([self.printer.term(formula_of(item), APPLICATION) for item in contents])}]"

    def _proof(self, node: Derivation, wanted: _Zones) -> Visit[str]:
        """Of the node's sequent, with its formulas in the order that is `wanted`."""
        case, binding = node.schema, node.binding
        assert isinstance(case, Case)
        if node in self.calls:
            proof = " ".join(self.call(node))
        else:
            values = [binding[name] for name in variables(case)]
            words = [self._list(value) if isinstance(value, tuple) else self.printer.term(value) for value in values]
            premises = []
            for premise, above in zip(node.premises, case.above, strict=True):
                premises.append((yield self._proof(premise, _filled(above, binding))))
            proof = applied([f"{self.module}.{constructor(self.calculus, case)}", *words], premises)
        if (given := _concluded(node)) == wanted:
            return proof
        places = [_places(*pair) for *pair, is_list in zip(given, wanted, self.is_list, strict=True) if is_list]
        return applied([f"{self.module}.reorder", *[f"[{'; '.join(map(str, zone))}]" for zone in places]], [proof])


def _formulas(zones: Sequence[Contents]) -> _Zones:
    return [[formula_of(item) for item in zone] for zone in zones]


def _filled(sequent: SequentPattern, binding: Binding) -> _Zones:
    return _formulas([zone.build(binding) for zone in sequent.zones])


def _concluded(node: Derivation) -> _Zones:
    """In the order of the rule's figure."""
    assert isinstance(node.schema, Case)
    return _filled(node.schema.conclusion, node.binding)


def _places(given: Sequence[Term], wanted: Sequence[Term]) -> list[int]:
    """Where each formula goes among those that follow it. Noughts at the end are left off."""
    positions: dict[Term, list[int]] = {}
    for position, formula in enumerate(wanted):
        positions.setdefault(formula, []).append(position)
    placed: list[int] = []
    places: list[int] = []
    for formula in reversed(given):
        position = positions[formula].pop()
        placed.insert(place := bisect(placed, position), position)
        if place or places:
            places.append(place)
    return places[::-1]
