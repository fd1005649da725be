"""What people write for a connective besides its own spellings: other symbols, words and LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache

from ..errors import Span
from .operators import NAME, Notation, Operator, Token
from .symbols import GREEK, SYMBOLS

# By connective. Each holds where the calculus has no other use for it.
_SYMBOLS = {
    "$and": ("&", "&&"),
    "$or": ("||",),
    "$implies": ("⊃",),
    "$iff": ("≡", "<=>", "⇔", "⟷", "⟺"),
    "$box": ("◻", "☐"),
    "$diamond": ("⋄", "♢"),
}
_TEXTBOOK_SYMBOLS = {"$and": ("^", "•", "·"), "$not": ("-",)}
_WORDS = {
    "$not": ("not", "neg"),
    "$and": ("and",),
    "$or": ("or",),
    "$implies": ("implies",),
    "$iff": ("iff",),
    "$true": ("true",),
    "$false": ("false",),
    "$box": ("box",),
    "$diamond": ("diamond", "dia"),
    "$forall": ("forall",),
    "$exists": ("exists",),
    "$tensor": ("tensor",),
    "$par": ("par",),
    "$with": ("with",),
    "$plus": ("plus",),
    "$lolli": ("lolli", "implies"),
    "$bang": ("bang",),
    "$top": ("top", "t"),
    "$bot": ("bot",),
}
# Never accepted, but read as one symbol so that the error can say what to write.
MISTAKEN = (
    "|=",
    "|--",
    "||-",
    ":-",
    "-->",
    "==>",
    "<-->",
    "<==>",
    "==",
    "!=",
    "--",
    "//",
    "\\+",
    "_|_",
    ":=",
    "⊣⊢",
    "-||-",
    "/∴",
)

_MACROS = {
    **{name: symbol for symbol, name in (GREEK | SYMBOLS).items()},
    **dict.fromkeys(["to", "implies", "longrightarrow"], "→"),
    **dict.fromkeys(["iff", "longleftrightarrow", "Longleftrightarrow"], "↔"),
    "ne": "≠",
    "land": "∧",
    "lor": "∨",
    "lnot": "¬",
    "sim": "~",
    "square": "□",
    "lozenge": "◇",
    "perp": "⊥",
    "models": "⊨",
    "lolli": "⊸",
    "with": "&",
    "invamp": "⅋",
    "oc": "!",
    "wn": "?",
    "Longrightarrow": "⇒",
    "varnothing": "∅",
}
_SPACING = r"\$|\\[,;:! ()\[\]]|\\(?:q?quad|left|right|[bB]igg?[lr]?)(?![A-Za-z])"
_WRAPPED = r"\\(?:math(?:bin|rel|bf|it|rm|sf|tt)|text(?:it|rm|sf|tt)?)\{\\?(?P<wrapped>[\w'&]+)\}"
_DUAL = r"(?:\{\})?\^\s*(?:\\(?:bot|perp)(?![A-Za-z])|\{\s*\\(?:bot|perp)\s*\})"
_LATEX = re.compile(
    rf"(?P<spacing>{_SPACING})|{_WRAPPED}|(?P<dual>{_DUAL})|\\(?P<macro>[A-Za-z]+(?:_\w|_\{{\w+\}}|'+)?)|\\(?P<escaped>[&{{}}])"
    rf"|\{{(?P<braced>[!?])\}}|(?P<indexed>{NAME}(?<=_)\{{\w+\}})"
)


class Spellings(Notation):
    """A notation with the spellings that it takes besides. `words` are those of the notation `textbook`."""

    def __init__(self, notation: Notation) -> None:
        own = {*notation.opening, *notation.continuing}
        operators = [_widened(operator, own, notation.is_textbook) for operator in notation.operators.values()]
        others = [symbol for symbols in _SYMBOLS.values() for symbol in symbols]
        super().__init__(operators, [*notation.foreign, *others, *MISTAKEN], notation.refuse, notation.constants)
        self.is_textbook = notation.is_textbook

    @cached_property
    def macros(self) -> dict[str, str]:
        named = [(re.fullmatch(r"\\([A-Za-z]+)", op.latex or ""), op.unicode) for op in self.operators.values()]
        return _MACROS | {name[1]: symbol for name, symbol in named if name}

    @cached_property
    def words(self) -> dict[str, str]:
        """In lower case, capitalised and in capitals. `t` is too common a name."""
        pairs = [(word, operator.unicode) for key, operator in self.operators.items() for word in _WORDS.get(key, ())]
        return {form: sign for word, sign in pairs for form in {word, word.title(), word.upper()} - {"t"}}

    def scan(self, span: Span) -> Iterator[Token]:
        """A macro is a token with the text of its symbol."""
        tokens = super().scan(span)
        while True:
            token = next(tokens)
            found = _LATEX.match(span.source.text, token.span.start, span.end) if token.kind != "end" else None
            text = found and self._meaning(found, token)
            if found is None or text is None:
                yield token
                continue
            if text:
                kind = (
                    "number" if text.isdecimal() else "name" if re.fullmatch(NAME, text) and text != "λ" else "symbol"
                )
                yield Token(kind, text, Span(span.source, *found.span()))
            tokens = super().scan(Span(span.source, found.end(), span.end))

    def _meaning(self, found: re.Match[str], token: Token) -> str | None:
        """None where it is no LaTeX after all."""
        kind = found.lastgroup or ""
        if kind == "macro":
            name, index = re.split("(?<![_'])(?=[_']|$)", found[kind], maxsplit=1)
            return self.macros[name] + re.sub("[{}]", "", index) if name in self.macros else None
        before = found.string[max(0, found.start() - 200) : found.start()].rpartition("\n")[2]
        if found[0] == "\\ " and not re.search(r"\\[A-Za-z]{2}", before):
            return None  # with no macro before it, it is meant as λProlog's binder
        if kind == "spacing":
            return None if token.text in self.opening or token.text in self.continuing else ""
        return {"dual": "^⊥", "indexed": re.sub("[{}]", "", found[0])}.get(kind, found[kind])


def _widened(operator: Operator, taken: set[str], is_textbook: bool) -> Operator:
    key = operator.connective.name
    more = (*_SYMBOLS.get(key, ()), *(_TEXTBOOK_SYMBOLS.get(key, ()) if is_textbook else ()))
    return replace(operator, spellings=(*operator.spellings, *[symbol for symbol in more if symbol not in taken]))


@lru_cache(maxsize=64)
def spellings(notation: Notation) -> Spellings:
    return Spellings(notation)
