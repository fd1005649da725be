"""A derivation as a picture that any format can draw: trees of labelled rows, cut to size, with a legend."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from logics.calculus import Calculus, Rule
from logics.kernel.proof import START, Derivation
from logics.notation.printer import Style
from logics.notation.sequents import show_schema
from tactics.proof.traverse import nodes_of

from .drawing import Drawing
from .rows import LONGEST_SHOWN, SMALL_TREE, Node, SequentWriter


class Picture(NamedTuple):
    title: str
    parts: list[tuple[str, Node]]  # the whole first, and then each named part
    legend: list[tuple[str, str]]
    is_sheet: bool = False  # the parts are rules


def lay_out(drawing: Drawing, style: Style, widest: int | None = None, tallest: int | None = None) -> Picture:
    """A part is at most `widest` characters wide and `tallest` rules high, unless one rule alone is more."""
    root = drawing.derivation
    order = nodes_of(root.premises[0] if root.schema.rule == START else root)
    writer = SequentWriter(drawing, style, order, widest or LONGEST_SHOWN)
    nodes: dict[Derivation, Node] = {derivation: writer.node(derivation) for derivation in reversed(order)}
    for derivation, node in nodes.items():
        node.premises = [nodes[premise] for premise in derivation.premises]
        node.stress = (
            "next" if derivation.proof is drawing.next_cut else "changed" * (derivation.proof in drawing.changed)
        )
    title = f"{drawing.name}, in {drawing.calculus.title}" + ("" if drawing.proved else " (unfinished)")
    return Picture(title, in_parts([nodes[derivation] for derivation in order], style, widest, tallest), writer.legend)


def in_parts(order: list[Node], style: Style, widest: int | None, tallest: int | None) -> list[tuple[str, Node]]:
    """`order` has premises before conclusions. What is shared, or does not fit, becomes a named part."""
    uses = Counter(premise for node in order for premise in node.premises)
    extent: dict[Node, tuple[int, int, int]] = {}  # width, height and number of nodes
    named: dict[Node, Node] = {}

    def reference(node: Node) -> Node:
        if node not in named:
            named[node] = leaf = Node(node.rows, node.size, boxed=node.boxed)
            extent[leaf] = node.size, 1, 1
        return named[node]

    for node in order:
        premises = [reference(p) if uses[p] > 1 and extent[p][2] > SMALL_TREE else p for p in node.premises]
        premises = [reference(p) if tallest and extent[p][1] >= tallest else p for p in premises]
        while widest and sum(extent[p][0] + 4 for p in premises) > widest:
            place = max(range(len(premises)), key=lambda n: extent[premises[n]][0] - premises[n].size)
            if extent[premises[place]][0] <= premises[place].size + 12:
                break
            premises[place] = reference(premises[place])
        node.premises = premises
        widths, heights, sizes = zip(*[extent[premise] for premise in premises], (-4, 0, 0), strict=True)
        extent[node] = max(node.size + 6, sum(widths) + 4 * len(widths) - 4), max(heights) + 1, sum(sizes) + 1
    parts = [("", order[-1])]
    for number, (node, leaf) in enumerate(reversed(named.items()), 1):
        leaf.mark = style.variable(f"Π{number}")
        parts.append((leaf.mark, node))
    return parts


def rule_picture(calculus: Calculus, style: Style, rules: Sequence[Rule] | None = None) -> Picture:
    """The rule sheet: a tree of one step for each schema."""

    def node(line: Any) -> Node:
        return Node([[(show_schema(line, calculus.notation, style), False)]], len(line.text))

    parts = []
    for rule in rules or calculus.rules.values():
        for figure in rule.figures:
            conclusion = node(figure.conclusion)
            conclusion.rule, conclusion.premises = rule, [node(line) for line in figure.premises]
            conclusion.conditions = [show_schema(line, calculus.notation, style) for line in figure.conditions]
            parts.append((style.name(rule.name), conclusion))
    conditions = (line for rule in rules or calculus.rules.values() for f in rule.figures for line in f.conditions)
    definitions = calculus.definitions if any("unfolds" in line.text for line in conditions) else ()
    legend = [
        (show_schema(left, calculus.notation, style), show_schema(right, calculus.notation, style))
        for left, right in definitions
    ]
    return Picture(f"The rules of {calculus.title}", parts, legend, is_sheet=True)
