"""What every Rocq file has: the rules, a lemma for each part of the derivation, and the theorem."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count, groupby
from textwrap import indent
from typing import NamedTuple

from logics.kernel.proof import Derivation
from logics.kernel.terms import Head, Term
from logics.kernel.types import FORMULA, Type
from tactics.proof.traverse import nodes_of

from ..drawing import Drawing
from .names import Names, commented
from .terms import Printer, Vocabulary

_STEPS_A_PART = 40  # Rocq recurses on a term, and is slow on a deep one


class Claim(NamedTuple):
    """A proposition and its proof, in which the user's types and constants are still free."""

    statement: str
    proof: str
    hypotheses: Sequence[str] = ()  # the proof's names for the antecedents of the statement


def terms_of(root: Derivation) -> list[Term]:
    """Every formula of a derivation is made of these."""
    return [*root.sequent.formulas(), *[node.binding[name] for node in nodes_of(root) for name in node.schema.given]]


def binders(typed: Iterable[tuple[str, str]], brackets: str = "()") -> list[str]:
    groups = groupby(typed, key=lambda pair: pair[1])
    return [f"{brackets[0]}{' '.join([name for name, _ in group])} : {type_}{brackets[1]}" for type_, group in groups]


def function(variables: Sequence[str], body: str) -> str:
    return f"fun {' '.join(variables)} =>\n{body}" if variables else body


def applied(words: Sequence[str], premises: Sequence[str]) -> str:
    """Only a step that branches indents what is above it."""
    if len(premises) == 1:
        opening = " (" if premises[0].startswith("fun ") else " (\n"
        return f"{' '.join(words)}{opening}{premises[0]})"
    return "\n".join([" ".join(words), *[indent(f"({premise})", "  ") for premise in premises]])


def _parts(root: Derivation) -> list[Derivation]:
    """The steps that become lemmas, premises first: those that are shared, and enough others to keep each short."""
    nodes = nodes_of(root)
    uses = Counter(premise for node in nodes for premise in node.premises)
    parts, sizes = [], dict[Derivation, int]()
    for node in nodes[:-1]:
        sizes[node] = 1 + sum([sizes[premise] for premise in node.premises])
        if sizes[node] >= _STEPS_A_PART or (uses[node] > 1 and node.premises):
            parts.append(node)
            sizes[node] = 1
    return parts


class Embedding(ABC):
    """`reserved` are the words that it writes where a user's names are in scope."""

    def __init__(self, drawing: Drawing, vocabulary: Vocabulary, reserved: Iterable[str]) -> None:
        self.drawing, self.calculus, self.module = drawing, drawing.calculus, drawing.calculus.name.upper()
        words = [*reserved, *vocabulary.words.values(), vocabulary.formula, self.module, "unit", "tt"]
        self.printer = Printer(vocabulary, words, terms_of(drawing.derivation))
        self.name = Names(words).take(drawing.name)
        self.printer.names.taken.add(self.name)
        self.calls: dict[Derivation, tuple[str, list[Type], list[Head]]] = {}

    @abstractmethod
    def preamble(self) -> list[str]:
        """Asked for last, when the rules in use are known."""

    @abstractmethod
    def part(self, node: Derivation) -> Claim: ...

    @abstractmethod
    def statement(self, root: Derivation) -> str: ...

    @abstractmethod
    def whole(self, root: Derivation) -> Claim: ...

    def paragraphs(self) -> list[str]:
        root, numbers = self.drawing.derivation, count(1)
        lemmas = [self._lemma(f"part{next(numbers)}", node) for node in _parts(root.premises[0])]
        theorem = self._theorem(root)
        title = f"(* {commented(self.drawing.name)}, a theorem of {self.calculus.name}. Check it with coqc. *)"
        return [title, *self.preamble(), *lemmas, theorem, f"Print Assumptions {self.name}."]

    def call(self, node: Derivation) -> list[str]:
        """The lemma of a part, with its types and constants."""
        name, types, constants = self.calls[node]
        return [name, *map(self.printer.type, types), *map(self.printer.constant, constants)]

    def _lemma(self, name: str, node: Derivation) -> str:
        self.printer.forget()
        claim = self.part(node)
        parameters, name = self._parameters(), self.printer.names.take(name)
        self.calls[node] = name, list(self.printer.types), list(self.printer.constants)
        return _declaration(f"Lemma {name}", parameters, claim)

    def _parameters(self) -> list[tuple[str, str]]:
        printer = self.printer
        constants = [(printer.identifiers[head], printer.type(head.type)) for head in printer.constants]
        return [*[(printer.identifiers[type_], "Type") for type_ in printer.types], *constants]

    def _theorem(self, root: Derivation) -> str:
        """What only the proof mentions gets a value inside the proof, so that the statement need not name it."""
        printer = self.printer
        printer.forget()
        self.statement(root)
        parameters, types, constants = self._parameters(), dict(printer.types), dict(printer.constants)
        claim = self.whole(root)
        inhabitants: dict[Type, str] = {head.type: printer.identifiers[head] for head in constants}
        inhabitants[FORMULA] = printer.vocabulary.any_formula
        values = []
        for head in [head for head in printer.constants if head not in constants]:
            if head.result in types and head.result not in inhabitants:
                inhabitants[head.result] = printer.names.take(f"some_{printer.type(head.result)}")
                parameters.append((inhabitants[head.result], printer.type(head.result)))
            value = f"fun {'_ ' * len(head.arguments)}=> " * bool(head.arguments) + inhabitants.get(head.result, "tt")
            values.append(f"let {printer.identifiers[head]} : {printer.type(head.type)} := {value} in")
        units = [f"let {printer.identifiers[type_]} := unit in" for type_ in printer.types if type_ not in types]
        claim = claim._replace(proof="\n".join([*units, *values, claim.proof]))
        return "\n".join(
            [*printer.legend([*types, *constants]), _declaration(f"Theorem {self.name}", parameters, claim)]
        )


def _declaration(title: str, parameters: Sequence[tuple[str, str]], claim: Claim) -> str:
    quantifier = f" forall {' '.join(binders(parameters))}," if parameters else ""
    proof = function([*[name for name, _ in parameters], *claim.hypotheses], claim.proof)
    return f"{title} :{quantifier}\n{indent(claim.statement, '  ')}.\nProof.\n{indent(f'exact ({proof}).', '  ')}\nQed."
