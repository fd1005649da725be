"""The sequents of one schema: from text to patterns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, repeat

from .. import limits
from ..case import SequentPattern
from ..errors import InputError, Span, counted, suggestion
from ..kernel.patterns import (
    FLAG_UP,
    NOTHING,
    Abstraction,
    Call,
    Compound,
    Context,
    Each,
    Filter,
    Fixed,
    Instance,
    Item,
    Join,
    Part,
    Pattern,
    Variable,
)
from ..kernel.schema import Judgement, Zone
from ..notation.operators import EMPTY_ZONES, Notation, Token
from ..notation.parser import Parser, Syntax
from .operations import OPERATIONS, ROOT_WORLD

CONTEXT_SORTS = ("context", "atoms")


def stem(name: str) -> str:
    return name.rstrip("0123456789₀₁₂₃₄₅₆₇₈₉'")


@dataclass(frozen=True)
class Declarations:
    notation: Notation
    sorts: Mapping[str, str]
    judgements: tuple[Judgement, ...]

    def sort(self, name: str) -> str | None:
        """Δ1, Δ₂ and Δ' have the sort of Δ."""
        return self.sorts.get(name) or self.sorts.get(stem(name))

    def tokens(self, span: Span) -> list[Token]:
        tokens = self.notation.tokens(span)
        if len(tokens) > limits.TACTIC_NESTING:
            raise InputError(f"a sequent of a rule has at most {limits.TACTIC_NESTING} symbols", span)
        return [token._replace(text="|-") if token.text == "⊢" else token for token in tokens]


def cut_at(tokens: Sequence[Token], marks: Sequence[str] | set[str]) -> tuple[list[list[Token]], list[Token]]:
    """The pieces between the marks that stand outside parentheses, and those marks."""
    pieces: list[list[Token]] = [[]]
    found, depth = [], 0
    for token in tokens:
        depth += (token.text == "(") - (token.text == ")")
        if depth == 0 and token.text in marks:
            found.append(token)
            pieces.append([])
        else:
            pieces[-1].append(token)
    return pieces, found


def _outline(judgement: Judgement) -> str:
    names = [zone.name for zone in judgement.zones]
    pairs = zip(judgement.separators, [*names, ""], strict=True)
    return " ".join(word for symbols, name in pairs for word in (*symbols, name)).strip()


class SchemaReader:
    """Reads the sequents of one schema, and notes each variable's sort and where it is used."""

    def __init__(self, declared: Declarations, macros: Mapping[str, Syntax] | None = None) -> None:
        self.declared, self.macros = declared, macros or {}
        self.sorts: dict[str, str] = {}
        self.uses: list[tuple[str, Span]] = []
        self.keys: dict[Pattern, str] = {}
        self.tracked: dict[str, bool] = {}
        self.line: Span

    def sequent(self, line: Span, among: Sequence[Judgement]) -> tuple[SequentPattern, list[list[tuple[str, Span]]]]:
        """The pattern, and the variables that each zone uses."""
        self.line = line
        marks = {symbol for judgement in among for symbols in judgement.separators for symbol in symbols}
        pieces, found = cut_at(self.declared.tokens(line), marks | {";", "|-"})
        for judgement in among:
            if [token.text for token in found] == [symbol for symbols in judgement.separators for symbol in symbols]:
                break
        else:
            forms = [f"judgement {judgement.name}: {_outline(judgement)}" for judgement in among]
            forms += ["Part two premises by three spaces, or a new line."] * ([t.text for t in found].count("|-") > 1)
            raise InputError("this has the zones of no judgement", line, forms)
        place, zones, uses = 0, [], []
        for zone, symbols in zip(judgement.zones, judgement.separators, strict=False):
            place += len(symbols)
            self.uses = []
            zones.append(self.zone(pieces[place], zone))
            uses.append(self.uses)
            pieces[place] = []
        for piece in filter(None, pieces):
            raise InputError(f"there is no zone here in {_outline(judgement)}", piece[0].span)
        return SequentPattern(judgement, tuple(zones)), uses

    def zone(self, tokens: list[Token], zone: Zone) -> Part:
        if zone.kind == "flag":
            return self.flag(tokens)
        part = self.contents(tokens, zone.tracked)
        if zone.kind == "formula" and not isinstance(part, Item):
            raise InputError(f"the zone {zone.name} holds exactly one formula", tokens[0].span if tokens else self.line)
        return part

    def flag(self, tokens: list[Token]) -> Part:
        pieces, marks = cut_at(tokens, ("and", "or"))
        if marks:
            left, right = self.flag(tokens[: tokens.index(marks[-1])]), self.flag(pieces[-1])
            return Filter(left, right, keep=True) if marks[-1].text == "and" else Join((left, right))
        if len(tokens) == 1 and tokens[0].text in ("0", "1"):
            return FLAG_UP if tokens[0].text == "1" else NOTHING
        if len(tokens) != 1 or self.declared.sort(tokens[0].text) != "flag":
            raise InputError(
                "a flag is expected here: 0, 1, or a flag variable", tokens[0].span if tokens else self.line
            )
        return Context(self.use(tokens[0].text, "context", tokens[0].span))

    def contents(self, tokens: list[Token], tracked: bool) -> Part:
        if not tokens or (len(tokens) == 1 and tokens[0].text in EMPTY_ZONES):
            return NOTHING
        parts = [self.part(piece, tracked) for piece in cut_at(tokens, ",")[0]]
        return parts[0] if len(parts) == 1 else Join(tuple(parts))

    def part(self, tokens: list[Token], tracked: bool) -> Part:
        if not tokens:
            raise InputError("a formula or a context is missing beside a comma or an operator", self.line)
        first, (pieces, marks) = tokens[0], cut_at(tokens, ("∩", "-", "−"))
        if marks:
            left = self.part(tokens[: tokens.index(marks[-1])], tracked)
            return Filter(left, self.part(pieces[-1], tracked), marks[-1].text == "∩", tracked)
        contexts = [token for token in tokens if self.declared.sort(token.text) in CONTEXT_SORTS]
        if contexts == tokens and len(tokens) == 1:
            if self.tracked.setdefault(first.text, tracked) != tracked:
                message = f"wrong mode: {first.text} is used both for resources and for formulas that are not consumed"
                raise InputError(message, first.span)
            return Context(self.use(first.text, self.declared.sort(first.text) or "", first.span))
        if OPERATIONS.get(first.text, "")[2:] in (("context",), ("worlds",)) and tokens[-1].text == ")":
            function, sorts, _ = OPERATIONS[first.text]
            arguments = cut_at(tokens[2:-1], ",")[0]
            if len(arguments) != len(sorts):
                raise InputError(f"{first.text} takes {counted(len(sorts), 'argument')}", first.span)
            parts = [
                self.part(piece, tracked) if sort == "context" else self.formula(piece, sort)
                for piece, sort in zip(arguments, sorts, strict=True)
            ]
            return Call(function, tuple(parts))
        if contexts and first.text == "(" and tokens[-1].text == ")":
            return self.contents(tokens[1:-1], tracked)
        for one, other in pairwise(contexts):
            raise InputError(f"a comma is missing between {one.text} and {other.text}", other.span)
        if contexts and tracked:
            raise InputError("a connective cannot be put on a whole context in a calculus with outputs", first.span)
        pattern = self.formula(tokens)
        if contexts:
            return Each(contexts[0].text, pattern)
        return Item(pattern, self.keys.setdefault(pattern, f"#{len(self.keys) + 1}"), tracked)

    def formula(self, tokens: list[Token], wanted: str = "formula") -> Pattern:
        end = tokens[-1].span.end if tokens else self.line.end
        parser = Parser(
            chain(tokens, repeat(Token("end", "", Span(self.line.source, end, end)))), self.declared.notation
        )
        return self.pattern(parser.whole_formula(), wanted)

    def use(self, name: str, sort: str, span: Span) -> str:
        if self.sorts.setdefault(name, sort) != sort:
            raise InputError(f"{name} is used both with an argument and without one", span)
        self.uses.append((name, span))
        return name

    def pattern(self, syntax: Syntax, wanted: str, bound: str | None = None) -> Pattern:
        notation, text = self.declared.notation, syntax.text
        if syntax.kind == "name":
            return self.variable(syntax, wanted, bound)
        if syntax.kind == "apply":
            return self.application(syntax, bound)
        operator = notation.opening.get(text) if syntax.kind == "number" else notation.operators.get(text)
        if operator is None or wanted in ("term", "world"):
            raise InputError(f"a {wanted} is expected here", syntax.span)
        connective = operator.connective
        if connective.form != "binder":
            sorts = {"relation": ("any", "any"), "label": ("world", "formula")}.get(connective.form, ["formula"] * 2)
            parts = [self.pattern(part, sort, bound) for part, sort in zip(syntax.parts, sorts, strict=False)]
            return Compound(connective, tuple(parts))
        if bound:
            raise InputError("a rule cannot nest one binder in another", syntax.span)
        function, before = syntax.parts[0], len(self.uses)
        body = self.pattern(function.parts[0], "formula", function.text)
        like = [name for name, _ in self.uses[before:] if self.sorts[name] == "predicate"]
        if not like:
            raise InputError(f"write the body with its variable, as in A({function.text})", function.parts[0].span)
        return Compound(
            connective, (Variable(like[0]) if body == Instance(like[0], None) else Abstraction(like[0], body),)
        )

    def variable(self, syntax: Syntax, wanted: str, bound: str | None) -> Pattern:
        name, sort = syntax.text, self.declared.sort(syntax.text)
        if name in self.macros:
            return self.pattern(self.macros[name], wanted, bound)
        if name == ROOT_WORLD.head.name and wanted in ("world", "any"):
            return Fixed(ROOT_WORLD)
        if sort is None and name in self.declared.notation.foreign:
            raise InputError(self.declared.notation.refuse(name), syntax.span)
        if sort is None:
            raise InputError(
                f"unknown zone or variable {name}{suggestion(name, self.declared.sorts)}",
                syntax.span,
                ["Declare it with zone, contexts, formulas, atoms or terms."],
            )
        fits = {"formula": ("formula", "atom", *CONTEXT_SORTS), "any": ("formula", "atom", "term", "world")}
        if sort not in fits.get(wanted, (wanted,)) or (bound and sort in CONTEXT_SORTS):
            raise InputError(f"{name} is declared as a {sort}, which cannot stand here", syntax.span)
        return Variable(self.use(name, sort, syntax.span))

    def application(self, syntax: Syntax, bound: str | None) -> Pattern:
        function, *arguments = syntax.parts
        if OPERATIONS.get(function.text, "")[2:] == ("formula",) and len(arguments) == 2 and not bound:
            return Call(OPERATIONS[function.text][0], tuple(self.pattern(part, "formula") for part in arguments))
        if function.kind != "name" or self.declared.sort(function.text) != "formula" or len(arguments) != 1:
            self.pattern(function, "formula", bound)
            message = "a comma or a connective is missing here"
            raise InputError(message, arguments[0].span, ["Only a formula variable takes an argument, as in A(t)."])
        name = self.use(function.text, "predicate", function.span)
        if arguments[0].kind == "name" and arguments[0].text == bound:
            return Instance(name, None)
        return Instance(name, self.pattern(arguments[0], "term"))
