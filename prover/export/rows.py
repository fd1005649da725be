"""One step of a derivation as rows of text, with names for what is too long to repeat."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby
from math import isqrt
from typing import Any

from logics.calculus import Rule
from logics.kernel.patterns import formula_of
from logics.kernel.proof import Derivation
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term
from logics.notation.formulas import printed_size, show
from logics.notation.printer import Style
from logics.notation.sequents import join_zones
from logics.rulefile.operations import is_word
from tactics.proof.sketch import Undecided
from tactics.shape import shape_of

from ..view.sequents import word_text
from .drawing import Drawing, plain, plain_sequent

_LONG_ZONE = 44  # characters
_WIDE_ZONE = 90
_LEAST_BLOCK = 4  # formulas
LONGEST_SHOWN = 3000
SMALL_TREE = 4  # nodes; a shared subtree this small is drawn again instead of being named

Row = list[tuple[str, bool]]  # pieces of text in the format's own style, and whether each is a principal formula


@dataclass(eq=False)
class Node:
    rows: list[Row]  # the sequent; in a calculus with outputs, the inputs and then the outputs
    size: int  # of the widest row, in characters
    rule: Rule | None = None
    mark: str = ""  # on a leaf without a rule: "open", "waiting", "admitted", or the name of another part
    premises: list[Node] = field(default_factory=list)
    boxed: bool = False
    conditions: list[str] = field(default_factory=list)  # on a rule sheet
    stress: str = ""  # "changed", or "next" to change

    @property
    def texts(self) -> list[str]:
        return ["".join([text for text, _ in row]) for row in self.rows]


def _must_show(item: Any, principals: list[Any]) -> bool:
    return isinstance(item, Undecided) or item in principals


def _shown(sequent: Sequent) -> Sequent:
    """A set may hold a formula twice under two names, and shows it once."""
    zones = zip(plain_sequent(sequent).zones, sequent.judgement.zones, strict=False)
    return Sequent(sequent.judgement, tuple(tuple(dict.fromkeys(c)) if zone.kind == "set" else c for c, zone in zones))


class SequentWriter:
    def __init__(self, drawing: Drawing, style: Style, order: list[Derivation], longest: float) -> None:
        self.longest = longest  # a longer formula gets a name
        self.is_tall = len(order) > SMALL_TREE
        self.calculus, self.style = drawing.calculus, style
        self.texts: dict[Term, tuple[str, int]] = {}
        self.legend: list[tuple[str, str]] = []
        self.runs: dict[Term, list[tuple[tuple[Term, ...], str]]] = {}  # abbreviations, by their first formula
        self.numbers = count(1)
        self.sizes: dict[int, int] = {}
        self.sequents = {node: _shown(node.sequent) for node in order}
        self.repeats = Counter(zone for s in self.sequents.values() for zone in s.zones[: s.judgement.inputs])
        for name, formulas in drawing.programs.items():
            self.abbreviate(formulas, "", style.name(name))

    def text(self, formula: Term) -> tuple[str, int]:
        if formula not in self.texts:
            notation = self.calculus.notation
            size = printed_size(formula, self.sizes)
            size = len(show(formula, notation)) if size < LONGEST_SHOWN else size
            self.texts[formula] = show(formula, notation, self.style) if size < LONGEST_SHOWN else "", size
            if size >= self.longest:
                name = self.style.variable(f"F{next(self.numbers)}")
                self.legend.append((name, self.texts[formula][0] if size < LONGEST_SHOWN else self.too_long(size)))
                self.texts[formula] = name, 3
        return self.texts[formula]

    def too_long(self, size: int) -> str:
        return self.style.space.join(map(self.style.name, f"a formula of some {size} characters".split()))

    def abbreviate(self, formulas: tuple[Term, ...], stem: str, name: str = "") -> None:
        if formulas and all(formulas != run for run, _ in self.runs.get(formulas[0], ())):
            name = name or self.style.variable(f"{stem}{next(self.numbers)}")
            self.legend.append((name, self.joined([text for text, _, _ in self.items(formulas, [])])))
            self.runs.setdefault(formulas[0], []).append((formulas, name))

    def joined(self, texts: Sequence[str]) -> str:
        return ("," + self.style.gap).join(texts)

    def stretches(self, zone: Sequence[Any], principals: list[Any]) -> Iterator[tuple[int, str]]:
        """Where each abbreviation begins, with its name, and each formula outside them, with none."""
        formulas, place = tuple(map(formula_of, zone)), 0
        while place < len(zone):
            runs = [
                (len(run), name)
                for run, name in self.runs.get(formulas[place], ())
                if formulas[place : place + len(run)] == run
                and not any(_must_show(item, principals) for item in zone[place : place + len(run)])
            ]
            length, name = max(runs, default=(1, ""))
            yield place, name
            place += length

    def fold(self, zone: Sequence[Any], principals: list[Any], stem: str) -> None:
        """For a zone that changes a little at each step: names for blocks of it, most of which will stay whole."""
        pairs = self.stretches(zone, principals)
        for is_loose, group in groupby(list(pairs), lambda p: not p[1] and not _must_show(zone[p[0]], principals)):
            formulas = tuple(formula_of(zone[place]) for place, _ in group)
            size = max(_LEAST_BLOCK, isqrt(len(formulas)))
            for start in range(0, len(formulas) - _LEAST_BLOCK + 1, size) if is_loose else ():
                self.abbreviate(formulas[start : start + size], stem)

    def items(self, zone: Sequence[Any], principals: list[Any]) -> Iterator[tuple[str, int, bool]]:
        formulas = tuple(map(formula_of, zone))
        for place, name in self.stretches(zone, principals):
            if name:
                yield name, 4, False
                continue
            text, size = self.text(formulas[place])
            if isinstance(zone[place], Undecided):
                text = self.style.symbol("{") + text + self.style.symbol("}")
            is_principal = zone[place] in principals
            if is_principal:
                principals.remove(zone[place])
            yield text, size, is_principal

    def node(self, derivation: Derivation) -> Node:
        sequent, rule = self.sequents[derivation], self.calculus.rules.get(derivation.schema.rule)
        judgement, boxed = sequent.judgement, self.calculus.has_outputs
        mark = "" if rule else derivation.schema.rule.strip("()")
        if not sequent.zones:
            return Node([[(self.style.symbol("?"), False)]], 1, None, mark, boxed=boxed)
        principals = self.principals(derivation, rule)
        zones = []
        for place, contents in enumerate(sequent.zones[: judgement.inputs]):
            zone = judgement.zones[place]
            wanted = principals.get(place, [])
            stays_folded = zone.kind == "set" and (contents[2:] or any(item in self.runs for item in contents))
            wanted = [] if stays_folded else wanted
            items = list(self.items(contents, list(wanted)))
            is_long = len(items) > 1 and sum(size + 2 for _, size, _ in items) > _LONG_ZONE
            if is_long and self.repeats[contents] > 2 and not any(isinstance(item, Undecided) for item in contents):
                self.repeats[contents] = 0
                self.abbreviate(tuple(map(formula_of, contents)), zone.name)
                items = list(self.items(contents, [] if zone.kind == "set" else list(wanted)))
            if self.is_tall and sum(size + 2 for _, size, _ in items) > _WIDE_ZONE:
                self.fold(contents, wanted, zone.name)
                items = list(self.items(contents, list(wanted)))
            zones.append(items)
        marks = [f"\1{n}\1" if items else "" for n, items in enumerate(zones)]
        outline = join_zones(judgement, marks, self.calculus.notation, self.style)
        row: Row = []
        for place, piece in enumerate(outline.split("\1")):
            if place % 2:
                for index, (text, _, is_principal) in enumerate(zones[int(piece)]):
                    row += [(self.joined(["", ""]), False)] * bool(index) + [(text, is_principal)]
            elif piece:
                row.append((piece, False))
        size = sum(size + 2 for items in zones for _, size, _ in items) + 2 * len(zones)
        return Node([row, *([self.outputs(sequent)] if boxed else [])], size, rule, mark, boxed=boxed)

    def outputs(self, sequent: Sequent) -> Row:
        style, judgement = self.style, sequent.judgement
        nothing, marked = style.symbol("·"), self.calculus.traits["placeholders"]
        resources = [
            (z, c) for z, c in zip(judgement.zones[: judgement.inputs], sequent.zones, strict=False) if z.tracked
        ]
        texts = []
        for zone, output in zip(judgement.zones[judgement.inputs :], sequent.zones[judgement.inputs :], strict=False):
            members = set(output)
            if zone.kind == "flag":
                texts.append("1" if output else "0")
            elif is_word(zone):
                texts.append(word_text(output) or nothing)
            elif any(zone.name in marked for zone, _ in resources):
                shown = [
                    [self.text(o.formula)[0] if o in members else style.symbol("□") for o in c] for _, c in resources
                ]
                texts.append(f"{style.gap};{style.gap}".join(self.joined(zone) or nothing for zone in shown))
            else:
                unused = [occurrence for _, contents in resources for occurrence in contents if occurrence in members]
                texts.append(self.joined([text for text, _, _ in self.items(unused, [])]) or nothing)
        return [(f"{style.gap}{style.symbol('|')}{style.gap}".join(texts) or style.symbol("?"), False)]

    @staticmethod
    def principals(derivation: Derivation, rule: Rule | None) -> dict[int, list[Any]]:
        """By zone."""
        found: dict[int, list[Any]] = {}
        if rule:
            shape = shape_of(rule, derivation.schema.number)
            for number in shape.active:
                zone = shape.principals[number].zone
                found.setdefault(zone, []).extend(
                    plain((derivation.principals[number],), shape.judgement.zones[zone].tracked)
                )
        return found
