"""From JSON to the nodes that it claims. This checks only that the file has the right form."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar

from logics import catalogue, limits
from logics.calculus import Calculus
from logics.errors import InputError, Source, Span, shortened
from logics.kernel.patterns import RAISED, Binding, Occurrence
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, IllTyped, Term, Unknown, app, bound, const, lam
from logics.kernel.types import FORMULA, Type, arrow
from logics.notation.operators import NAME
from logics.rulefile.operations import is_word
from tactics.proof.sketch import Undecided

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


class Claim(NamedTuple):
    """A row of `nodes`. Outside the zones that outputs track, its items are formulas."""

    rule: str
    case: int
    binding: Binding
    sequent: Sequent
    premises: list[int]


class Document(NamedTuple):
    name: str
    calculus: Calculus
    claims: list[Claim]


def read(source: Source) -> Document:
    return _Reader(source).read()


def start_of(source: Source) -> Span:
    return Span(source, 0, 0)


def row_of(source: Source, table: str, number: int) -> Span:
    """Where a row of a table stands."""
    opening, decoder = re.search(rf'(?<!\\)"{table}"\s*:\s*\[\s*', source.text), json.JSONDecoder()
    place = opening.end() if opening else 0
    try:
        for _ in range(number if opening else 0):
            place = re.compile(r"\s*,?\s*").match(source.text, decoder.raw_decode(source.text, place)[1]).end()  # type: ignore[union-attr]
    except ValueError:
        place = 0
    return Span(source, place, place + 1)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.terms: list[Term] = []
        self.extents: list[tuple[int, int]] = []  # of each term: its depth, and the size of what cannot be shared
        self.occurrences: list[Occurrence] = []
        self.zones: list[tuple[Any, ...]] = []
        self.nodes: list[Claim] = []

    def document(self) -> Any:
        brackets = re.findall(r'"(?:[^"\\]++|\\.)*+"?|([\[\]{}])', self.source.text, re.DOTALL)
        if max(accumulate([(mark in "[{") - (mark in "]}") for mark in brackets]), default=0) > limits.TACTIC_NESTING:
            raise InputError(f"this JSON is nested more than {limits.TACTIC_NESTING} deep", start_of(self.source))
        try:
            return json.loads(self.source.text)
        except ValueError as error:
            place = getattr(error, "pos", 0)
            raise InputError(
                f"this is not JSON: {getattr(error, 'msg', 'a number is too long').lower()}",
                Span(self.source, place, place + 1),
            ) from None

    def read(self) -> Document:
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
            raise InputError(str(fault), start_of(self.source)) from None
        return Document(name, self.calculus, self.nodes)

    def read_calculus(self, document: dict[str, Any]) -> Calculus:
        texts = [
            _of_kind(text, str, "a rule file")
            for text in _of_kind(document.get("rule_files", []), list, '"rule_files"')
        ]
        if not texts:
            return catalogue.builtin(
                shortened(_of_kind(document.get("calculus"), str, '"calculus"')), start_of(self.source)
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
                raise InputError(f"{key}[{number}]: {fault}", row_of(self.source, key, number)) from None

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

    def node(self, row: Any) -> Claim:
        name = _of_kind(_of_kind(row, dict, "a node").get("judgement"), str, '"judgement"')
        if name not in self.judgements:
            raise _Malformed(f"{self.calculus.name} has no such judgement")
        zones = tuple([_earlier(self.zones, number, "zone") for number in _of_kind(row.get("zones"), list, '"zones"')])
        for zone, items in zip(self.judgements[name].zones, zones, strict=False):
            if zone.kind != "flag" and not is_word(zone) and id(items) in self.flags:
                raise _Malformed("true stands outside a flag")
        premises = _of_kind(row.get("premises"), list, '"premises"')
        for number in premises:
            _earlier(self.nodes, number, "node")
        binding = {
            key: _earlier(self.zones, value["zone"], "zone")
            if type(value) is dict and "zone" in value
            else self.item(value)
            for key, value in _of_kind(row.get("binding"), dict, '"binding"').items()
        }
        rule, case = _of_kind(row.get("rule"), str, '"rule"'), _of_kind(row.get("case"), int, '"case"')
        return Claim(rule, case, binding, Sequent(self.judgements[name], zones), premises)
