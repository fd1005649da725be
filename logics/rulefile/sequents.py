"""The sequents of one schema: from text to patterns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, pairwise, repeat

from ..case import SequentPattern
from ..errors import InputError, Span, counted
from ..kernel.patterns import (
    FLAG_UP,
    NOTHING,
    Call,
    Context,
    Each,
    Filter,
    Item,
    Join,
    Part,
    Pattern,
)
from ..kernel.schema import Judgement, Zone
from ..notation.operators import EMPTY_ZONES, Token
from ..notation.parser import Parser, Syntax
from .declarations import CONTEXT_SORTS, Declarations
from .formulas import FormulaReader
from .operations import OPERATIONS, is_word, shortened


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


class SchemaReader(FormulaReader):
    """Reads the sequents of one schema."""

    def __init__(self, declared: Declarations, macros: Mapping[str, Syntax] | None = None) -> None:
        super().__init__(declared, macros)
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
        if is_word(zone) and [token.text for token in tokens] == ["1"]:
            return FLAG_UP
        part = self.contents(tokens, zone.tracked)
        if is_word(zone) and isinstance(part, Join) and part.parts:
            return Call(shortened, (part,))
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
        if first.text in OPERATIONS and tokens[-1].text == ")":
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
