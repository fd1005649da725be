"""From JSON back to a derivation. This checks only that the file has the right form: the rest is the kernel's."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from itertools import accumulate
from typing import Any, TypeVar

from logics import catalogue, limits
from logics.calculus import Calculus
from logics.errors import InputError, Source, Span, StepError, counted, shortened
from logics.kernel.check import Derivation, Rejected, Theorem
from logics.kernel.patterns import RAISED, Occurrence
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, IllTyped, Term, Unknown, app, bound, const, lam
from logics.kernel.types import FORMULA, Type, arrow
from logics.notation.operators import NAME
from tactics.proof.finish import ADMITTED, OPEN, WAITING, Undecided

from .drawing import Drawing, nodes_of
from .json_writer import FORMAT, VERSION

_Row = TypeVar("_Row")
_KINDS = {dict: "an object", list: "a list", str: "a string", int: "a whole number"}


class _Malformed(Exception):
    pass


def _of_kind(value: Any, kind: type, what: str) -> Any:
    if type(value) is not kind:
        raise _Malformed(f"{what} must be {_KINDS[kind]}")
    return value


def _earlier(table: list[_Row], number: Any, what: str) -> _Row:
    if type(number) is not int or not 0 <= number < len(table):
        raise _Malformed(f"{shortened(json.dumps(number), 30)} is not the number of an earlier {what}")
    return table[number]


def _name(value: Any, what: str) -> str:
    if type(value) is not str or not re.fullmatch(NAME, value):
        raise _Malformed(f"{what} must be a name")
    return value


def _type(value: Any) -> Type:
    if type(value) is not list:
        return _name(value, "a type")
    if len(value) < 2 or (value[0] == "->" and len(value) != 3):
        raise _Malformed("a type has the wrong number of parts")
    return (value[0] if value[0] == "->" else _name(value[0], "a type"), *[_type(part) for part in value[1:]])


def read(source: Source) -> Drawing:
    """The derivation, which counts as proved only if `verified` says so."""
    return _Reader(source).drawing()


def verified(drawing: Drawing, source: Source) -> Theorem:
    order = nodes_of(drawing.derivation)
    if leaves := [node for node in order if node.rule in (OPEN, WAITING, ADMITTED)]:
        raise StepError(f"the derivation is not finished: {counted(len(leaves), 'goal')} still open", _start(source))
    if any(Undecided in map(type, zone) for zone in {id(z): z for n in order for z in n.sequent.zones}.values()):
        raise StepError("the derivation is not finished: a formula is still undecided", _start(source))
    try:
        return Theorem(drawing.calculus.kernel, drawing.derivation)
    except Rejected as error:
        number = getattr(error.node, "number", 0)
        message = f"the kernel rejects node {number} ({shortened(error.node.rule if error.node else '', 40)}): {error}"
        raise StepError(message, _row(source, "nodes", number)) from None


def _start(source: Source) -> Span:
    return Span(source, 0, 0)


def _row(source: Source, table: str, number: int) -> Span:
    """Where a row of a table stands."""
    opening, decoder = re.search(rf'(?<!\\)"{table}"\s*:\s*\[\s*', source.text), json.JSONDecoder()
    place = opening.end() if opening else 0
    try:
        for _ in range(number if opening else 0):
            place = re.compile(r"\s*,?\s*").match(source.text, decoder.raw_decode(source.text, place)[1]).end()  # type: ignore[union-attr]
    except ValueError:
        place = 0
    return Span(source, place, place + 1)


class _Numbered(Derivation):
    __slots__ = ("number",)
    number: int


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.terms: list[Term] = []
        self.extents: list[tuple[int, int]] = []  # of each term: its depth, and the size of what cannot be shared
        self.occurrences: list[Occurrence] = []
        self.zones: list[tuple[Any, ...]] = []
        self.nodes: list[Derivation] = []

    def document(self) -> Any:
        brackets = re.findall(r'"(?:[^"\\]++|\\.)*+"?|([\[\]{}])', self.source.text, re.DOTALL)
        if max(accumulate([(mark in "[{") - (mark in "]}") for mark in brackets]), default=0) > limits.TACTIC_NESTING:
            raise InputError(f"this JSON is nested more than {limits.TACTIC_NESTING} deep", _start(self.source))
        try:
            return json.loads(self.source.text)
        except ValueError as error:
            place = getattr(error, "pos", 0)
            raise InputError(
                f"this is not JSON: {getattr(error, 'msg', 'a number is too long').lower()}",
                Span(self.source, place, place + 1),
            ) from None

    def drawing(self) -> Drawing:
        document = self.document()
        try:
            if type(document) is not dict or document.get("format") != FORMAT:
                raise _Malformed(f'this is not a derivation: its "format" is not "{FORMAT}"')
            if not 1 <= _of_kind(document.get("version"), int, '"version"') <= VERSION:
                raise _Malformed(f"this file is in version {document['version']}; this prover reads up to {VERSION}")
            name, self.calculus = _name(document.get("name"), '"name"'), self.read_calculus(document)
            self.judgements = {form.name: form for form in (*self.calculus.judgements, self.calculus.statement)}
            self.table(document, "terms", self.terms, self.term)
            self.table(
                document, "occurrences", self.occurrences, lambda row: Occurrence(_earlier(self.terms, row, "term"))
            )
            self.table(document, "zones", self.zones, lambda row: tuple(map(self.item, _of_kind(row, list, "a zone"))))
            self.flags = {id(zone) for zone in self.zones if app(RAISED) in zone}
            self.table(document, "nodes", self.nodes, self.node)
            if not self.nodes:
                raise _Malformed("there is no node")
        except _Malformed as fault:
            raise InputError(str(fault), _start(self.source)) from None
        return Drawing(name, self.calculus, self.nodes[-1], proved=False)

    def read_calculus(self, document: dict[str, Any]) -> Calculus:
        texts = [
            _of_kind(text, str, "a rule file")
            for text in _of_kind(document.get("rule_files", []), list, '"rule_files"')
        ]
        if not texts:
            return catalogue.builtin(
                shortened(_of_kind(document.get("calculus"), str, '"calculus"')), _start(self.source)
            )

        def next_file(name: str, _: Span | None) -> Source:
            if not texts:
                raise _Malformed(f"the rule file {name} is missing")
            return Source(f"{self.source.name} (rule file {len(texts)})", texts.pop())

        return catalogue.read_calculus(next_file("", None), next_file)

    def table(self, document: dict[str, Any], key: str, table: list[Any], read_row: Callable[[Any], Any]) -> None:
        for number, row in enumerate(_of_kind(document.get(key), list, f'"{key}"')):
            try:
                table.append(read_row(row))
            except (_Malformed, IllTyped) as fault:
                raise InputError(f"{key}[{number}]: {fault}", _row(self.source, key, number)) from None

    def term(self, row: Any) -> Term:
        kind, name, type_ = (_of_kind(row, list, "a term") + [None] * 3)[:3]
        numbers = row[2 if kind == "connective" else 3 :]
        parts = tuple([_earlier(self.terms, number, "term") for number in numbers])
        term: Term
        if kind == "connective":
            connective = self.calculus.kernel.connectives.get(f"${name}")
            if connective is None or (not parts and connective.form != "constant"):
                raise _Malformed(f"{self.calculus.name} has no such connective, or it has no operand")
            term = connective(*parts)
        elif kind == "lambda" and len(parts) == 1:
            term = lam(_name(name, "the name of a bound variable"), _type(type_), parts[0])
        else:
            term = app(self.head(kind, name, _type(type_)), parts)
        depth = 1 + max([self.extents[number][0] for number in numbers], default=0)
        size = 1 if term.interned and not term.loose else 1 + sum([self.extents[number][1] for number in numbers])
        if depth > 4 * limits.NESTING or size > 10 * limits.EXPANSION:
            raise _Malformed("this term is too large")
        self.extents.append((depth, size))
        return term

    def head(self, kind: Any, name: Any, type_: Type) -> Head:
        if kind == "bound":
            return bound(_of_kind(name, int, "an index"), type_)
        if kind == "unknown":
            return Unknown(_name(name, "an unknown"), type_)
        if kind != "constant":
            raise _Malformed("a term is a constant, a connective, a lambda, a bound variable or an unknown")
        is_cons = name == "::" and isinstance(type_, tuple) and type_ == arrow(type_[1], *[("list", type_[1])] * 2)
        if not is_cons and not self.calculus.notation.is_name(_of_kind(name, str, "a constant")):
            raise _Malformed(f"{shortened(json.dumps(name), 30)} cannot be the name of a constant")
        if type_ == FORMULA and name in self.calculus.notation.opening:
            raise _Malformed(f"{name} is a connective, so it cannot be an atom")
        return const(name, type_)

    def item(self, item: Any) -> Any:
        if item is True:
            return app(RAISED)
        if type(item) is dict and "undecided" in item:
            return Undecided(_earlier(self.terms, item["undecided"], "term"))
        if type(item) is dict:
            return _earlier(self.occurrences, item.get("occurrence"), "occurrence")
        return _earlier(self.terms, item, "term")

    def node(self, row: Any) -> Derivation:
        name = _of_kind(_of_kind(row, dict, "a node").get("judgement"), str, '"judgement"')
        if name not in self.judgements:
            raise _Malformed(f"{self.calculus.name} has no such judgement")
        zones = tuple([_earlier(self.zones, number, "zone") for number in _of_kind(row.get("zones"), list, '"zones"')])
        for zone, items in zip(self.judgements[name].zones, zones, strict=False):
            if zone.kind != "flag" and id(items) in self.flags:
                raise _Malformed("true stands outside a flag")
        premises = [
            _earlier(self.nodes, number, "node") for number in _of_kind(row.get("premises"), list, '"premises"')
        ]
        binding = {
            key: _earlier(self.zones, value["zone"], "zone")
            if type(value) is dict and "zone" in value
            else self.item(value)
            for key, value in _of_kind(row.get("binding"), dict, '"binding"').items()
        }
        rule, case = _of_kind(row.get("rule"), str, '"rule"'), _of_kind(row.get("case"), int, '"case"')
        node = _Numbered(rule, case, binding, Sequent(self.judgements[name], zones), tuple(premises))
        node.number = len(self.nodes)
        return node
