"""A derivation as JSON. docs/export.md describes the format."""

from __future__ import annotations

import json
from typing import Any

from logics.calculus import Calculus
from logics.case import Case
from logics.kernel.patterns import RAISED, Occurrence
from logics.kernel.proof import Derivation
from logics.kernel.terms import App, Bound, Lam, Term, Unknown
from logics.notation.printer import ASCII
from logics.notation.sequents import show_schema
from tactics.proof.sketch import Undecided
from tactics.proof.traverse import nodes_of

from .drawing import Drawing, plain, plain_sequent

FORMAT, VERSION = "sequent-prover derivation", 1


class _Tables:
    def __init__(self) -> None:
        self.terms: list[Any] = []
        self.occurrences: list[int] = []
        self.zones: list[Any] = []
        self.numbers: dict[Any, int] = {}

    def add(self, table: list[Any], key: Any, row: Any) -> int:
        self.numbers[key] = len(table)
        table.append(row)
        return len(table) - 1

    def term(self, term: Term) -> int:
        if term in self.numbers:
            return self.numbers[term]
        if isinstance(term, Lam):
            return self.add(self.terms, term, ["lambda", term.hint, term.variable, self.term(term.body)])
        head, operands = term.head, [self.term(argument) for argument in term.args]
        if head.is_connective:
            return self.add(self.terms, term, ["connective", head.name[1:], *operands])
        kind = "bound" if isinstance(head, Bound) else "unknown" if isinstance(head, Unknown) else "constant"
        return self.add(
            self.terms, term, [kind, head.index if isinstance(head, Bound) else head.name, head.type, *operands]
        )

    def item(self, item: Any) -> Any:
        if isinstance(item, Undecided):
            return {"undecided": self.term(item.formula)}
        if not isinstance(item, Occurrence):
            return True if isinstance(item, App) and item.head is RAISED else self.term(item)
        if item not in self.numbers:
            self.add(self.occurrences, item, self.term(item.formula))
        return {"occurrence": self.numbers[item]}

    def zone(self, zone: tuple[Any, ...]) -> int:
        return (
            self.numbers[zone]
            if zone in self.numbers
            else self.add(self.zones, zone, [self.item(item) for item in zone])
        )


def _laid_out(document: dict[str, Any]) -> str:
    """One row of a table to a line."""

    def value(part: Any) -> str:
        if not isinstance(part, list) or not part:
            return json.dumps(part, ensure_ascii=False)
        return "[\n" + ",\n".join(["  " + json.dumps(row, ensure_ascii=False) for row in part]) + "\n ]"

    return "{\n" + ",\n".join(f" {json.dumps(key)}: {value(part)}" for key, part in document.items()) + "\n}\n"


def recorded(node: Derivation) -> dict[str, Any]:
    """What the format holds of a step's binding: the variables, and the occurrences that outputs tell apart."""
    case, binding = node.schema, node.binding
    if not isinstance(case, Case):
        return {}
    values = {name: binding[name] for name in [*case.sorts, *case.occurrence_keys] if name in binding}
    return {name: plain(v, name in case.tracked) if isinstance(v, tuple) else v for name, v in values.items()}


def write(drawing: Drawing) -> str:
    tables, order = _Tables(), nodes_of(drawing.derivation)
    numbers = {node: number for number, node in enumerate(order)}
    nodes = [
        {
            "rule": node.schema.rule,
            "case": node.schema.number,
            "judgement": node.sequent.judgement.name,
            "zones": [tables.zone(zone) for zone in plain_sequent(node.sequent).zones],
            "premises": [numbers[premise] for premise in node.premises],
            "binding": {
                name: {"zone": tables.zone(value)} if isinstance(value, tuple) else tables.item(value)
                for name, value in recorded(node).items()
            },
        }
        for node in order
    ]
    header = {"format": FORMAT, "version": VERSION, "name": drawing.name, "calculus": drawing.calculus.name}
    header |= {"rule_files": list(drawing.calculus.sources)} if drawing.calculus.sources else {}
    return _laid_out(
        header | {"terms": tables.terms, "occurrences": tables.occurrences, "zones": tables.zones, "nodes": nodes}
    )


def write_rules(calculus: Calculus) -> str:
    def text(line: Any) -> str:
        return show_schema(line, calculus.notation, ASCII)

    rules = [
        {
            "name": rule.name,
            "label": rule.label,
            "invertible": rule.invertible,
            "premises": [*map(text, figure.premises)],
            "conclusion": text(figure.conclusion),
            "conditions": [*map(text, figure.conditions)],
        }
        for rule in calculus.rules.values()
        for figure in rule.figures
    ]
    return _laid_out({"format": "sequent-prover rules", "version": VERSION, "calculus": calculus.name, "rules": rules})
