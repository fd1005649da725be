"""What each dialect's words and symbols stand for, and what none of them may use."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from logics import limits
from logics.errors import InputError, Span

CHARACTERS = 500_000  # of a program, with all its modules
SENTENCES = 5_000  # clauses, queries and declared names
NESTING = min(2_000, limits.NESTING // 4)


class Infix(NamedTuple):
    """`meaning` is a connective as scripts spell it, or nothing for a constant. The levels are those of Teyjus."""

    level: int
    associates: str
    meaning: str = ""


class Language(NamedTuple):
    name: str
    calculus: str
    infixes: Mapping[str, Infix]
    constants: Mapping[str, str]
    prefixes: Mapping[str, str]
    quantifiers: Mapping[str, str]
    keywords: frozenset[str]
    unmixed: tuple[str, ...]  # two of these need parentheses
    customary: Mapping[str, Infix] = {}  # infix between parentheses, with no declaration


COMMA = 110
FELTY_LEVELS = (-1, 0, COMMA, 115, 130, 140, 141, 142, 143, 144)  # her precedences 0 to 9
FIXITIES = {"infix": "none", "infixl": "left", "infixr": "right"}
_DECLARING = frozenset({"kind", "type", *FIXITIES})
_TERMS = {"::": Infix(140, "right"), "=": Infix(135, "none", "=")}


def _each(spellings: str, level: int, associates: str, meaning: str) -> dict[str, Infix]:
    return dict.fromkeys(spellings.split(), Infix(level, associates, meaning))


LOLLI = Language(
    "Lolli",
    "lolli",
    _TERMS
    | _each(":- o- ⟜", 0, "left", "o-")
    | _each("<= ⇐", 0, "left", "<=")
    | _each("; ⊕", 100, "right", "+")
    | _each("&", 105, "right", "&")
    | _each(", ⊗", COMMA, "right", "*")
    | _each("-o ⊸", 130, "right", "-o")
    | _each("=> ⇒", 130, "right", "=>"),
    {"true": "1", "erase": "top", "⊤": "top"},
    {"bang": "!"},
    {"all": "forall", "forall": "forall", "∀": "forall", "exists": "exists", "∃": "exists"},
    _DECLARING | {"LINEAR", "MODULE", "LOCAL"},
    (),
    {"imp": Infix(136, "right"), "or": Infix(137, "right"), "and": Infix(138, "right")},
)
FORUM = Language(
    "Forum",
    "forum",
    _TERMS
    | _each("o-- o- ⟜", 0, "left", "o-")
    | _each("<== ⇐", 0, "left", "<=")
    | _each("--o -o ⊸ -⊸", 50, "right", "-o")
    | _each("==> ⊃ ⇒", 50, "right", "=>")
    | _each("| ⅋", 120, "right", "|")
    | _each("@ &", 120, "right", "&")
    | _each("x ⊗", 120, "right", "*"),
    {"top": "top", "⊤": "top", "bot": "bot", "⊥": "bot"},
    {"neg": "^", "?": "?"},
    {"forall": "forall", "∀": "forall", "exists": "exists", "∃": "exists"},
    _DECLARING | {"LINEAR", "linear"},
    ("|", "&", "*"),
)
# Nothing is ever linear here, so & and ⊤ serve for the comma and `true` in clauses and goals alike.
PROLOG = Language(
    "λProlog",
    "lolli",
    _TERMS
    | _each(":-", 0, "left", "<=")
    | _each(";", 100, "right", "+")
    | _each(",", COMMA, "right", "&")
    | _each("&", 120, "right", "&")
    | _each("=> ⇒ ⊃", 130, "right", "=>"),
    {"true": "top", "fail": "0"},
    {},
    {"pi": "forall", "sigma": "exists"},
    _DECLARING | {"module", "sig", "accumulate", "accum_sig", "import", "local", "localkind", "exportdef", "useonly"},
    ("&", "+"),  # Felty's ; binds more tightly than her comma, and Prolog's less
)
BY_SUFFIX = {"ll": LOLLI, "forum": FORUM, "mod": PROLOG, "sig": PROLOG}

IMPURE_SYMBOLS = {"!": "the cut", "\\+": "negation as failure"} | dict.fromkeys(
    ["is", "+", "-", "*", "/", "<", ">", "=<", ">=", "=:=", "=\\="], "arithmetic"
)
IMPURE_GOALS = (
    {"not": "negation as failure"}
    | dict.fromkeys(["write", "write_sans", "writeln", "print", "printterm", "nl", "output", "flush"], "output")
    | dict.fromkeys(["read", "readterm", "input", "input_line"], "input")
)
_INSTEAD = {
    "arithmetic": "Write numbers as z, s z and so on, and give clauses for their operations.",
    "the cut": "Make the clauses exclude one another. Lolli's modality is written `bang G`.",
    "output": "Return the value in an argument: a query prints its unknowns.",
    "input": "Pass the value in an argument of the query.",
    "negation as failure": "Give clauses for the opposite predicate.",
}


def impure(word: Span, what: str) -> InputError:
    return InputError(f"`{word.text}` is {what}, and only pure programs are run", word, [_INSTEAD[what]])
