"""A Kripke model or a structure as people are shown it. All its strings are plain text, for any format to draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import counted, listed
from ..kernel.terms import Head, app
from ..kernel.types import FORMULA
from ..notation.formulas import show
from ..notation.operators import Notation
from ..notation.printer import show_type
from .congruence import EQUALS
from .failure import failure
from .kripke import FRAMES, KripkeModel, Truth
from .meaning import Member
from .structure import Elements, StructureTruth

_MOST_ROWS = 40  # of one table


class World(NamedTuple):
    domain: str  # empty if all worlds have the same
    atoms: list[str]
    successors: Sequence[int]


class Portrait(NamedTuple):
    heading: str
    worlds: list[World]  # none if there is only one, or too many to show
    facts: list[str]
    tables: list[list[list[str]]]  # the first row of each is its head
    failure: list[str]

    def text(self) -> str:
        lines = [
            f"w{number}: {f'{world.domain}; ' * bool(world.domain)}{', '.join(world.atoms) or 'no atom'} true"
            + f"; sees {', '.join(f'w{other}' for other in world.successors)}" * bool(world.successors)
            for number, world in enumerate(self.worlds)
        ]
        lines += [*self.facts, *[line for table in self.tables for line in aligned(table)], *self.failure]
        return "\n  ".join([self.heading + ":" * bool(lines), *lines])


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _heading(worlds: int, frames: str, remark: str = "") -> str:
    return f"it fails at w0 in a Kripke model of {counted(worlds, 'world')} ({FRAMES[frames]}{remark})"


def of_kripke_model(
    model: KripkeModel, truth: Truth, sequent: tuple[Member, ...], frames: str, notation: Notation
) -> Portrait:
    names = [sorted(show(atom, notation) for atom in atoms) for atoms in model.atoms]
    lines = failure(truth, sequent, notation)
    if len(names) > 1:
        heading = _heading(len(names), frames, "; what follows by the laws of = is true too" * bool(truth.closures))
        worlds = [World("", atoms, later) for atoms, later in zip(names, model.successors, strict=True)]
        return Portrait(heading, worlds, [], [], lines)
    rest = " that does not follow by the laws of =" * bool(truth.closures) + " is false" + _outlook(truth, frames)
    true = f"{listed(names[0])} {'are' if names[0][1:] else 'is'} true and every other" if names[0] else "every"
    return Portrait(f"it is false when {true} atom{rest}", [], [], [], lines)


def _outlook(truth: Truth, frames: str) -> str:
    """Of a single world, where the frames leave that open."""
    return f", at a world that sees {'itself' if truth.sees[0] else 'none'}" * (frames in ("any", "strict"))


def of_structure(truth: StructureTruth, sequent: tuple[Member, ...], frames: str, notation: Notation) -> Portrait:
    model, size = truth.model, len(truth.sees)
    grows = any(worlds != truth.everywhere for domain in model.domains.values() for worlds in domain)

    def domain(world: int) -> str:
        return "; ".join(
            f"domain{f' of {show_type(sort)}' * (len(model.domains) > 1)} "
            + ", ".join(name.head.name for name, at in zip(names, model.domains[sort], strict=True) if at >> world & 1)
            for sort, names in truth.names.items()
        )

    def applied(head: Head, elements: Elements) -> str:
        arguments = [truth.names[sort][element] for sort, element in zip(head.arguments, elements, strict=True)]
        return show(app(head, tuple(arguments)), notation)

    def value(head: Head, elements: Elements) -> str:
        if head.result == FORMULA:
            return "true" if truth.related(head, elements) else "false"
        return truth.names[head.result][model.functions[head][elements]].head.name

    def table(head: Head) -> list[list[str]]:
        """A column for each last argument, and a row for the arguments before it."""
        rows: dict[Elements, list[str]] = {}
        for elements in model.tuples(head):
            names = [truth.names[sort][e].head.name for sort, e in zip(head.arguments, elements[:-1], strict=False)]
            rows.setdefault(elements[:-1], [" ".join(names)]).append(value(head, elements))
        top, body = [head.name, *[name.head.name for name in truth.names[head.arguments[-1]]]], list(rows.values())
        return [top, *body[:_MOST_ROWS], *[["…"] * len(top)] * (len(body) > _MOST_ROWS)]

    def atoms(world: int) -> list[str]:
        listing = [(head, elements, at) for head, table in model.relations.items() for elements, at in table.items()]
        return sorted(applied(head, elements) for head, elements, at in listing if at >> world & 1)

    symbols = [*model.functions, *[head for head in model.relations if size == 1 and head.name != EQUALS]]
    symbols.sort(key=lambda head: head.name)
    values = [f"{head.name} is {value(head, ())}" for head in symbols if not head.arguments]
    facts = [fact for fact in ("" if grows else domain(0), ", ".join(values)) if fact]
    tables = [table(head) for head in symbols if head.arguments]
    lines = failure(truth, sequent, notation)
    if size == 1:
        elements = counted(sum(map(len, model.domains.values())), "element")
        return Portrait(f"it is false in a model of {elements}{_outlook(truth, frames)}", [], facts, tables, lines)
    worlds = [World(domain(world) * grows, atoms(world), later) for world, later in enumerate(model.successors)]
    return Portrait(_heading(size, frames), worlds, facts, tables, lines)
