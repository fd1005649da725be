"""One command's text to a tree, by the grammar in script.lark."""

from __future__ import annotations

import re
import sys
from functools import cache, lru_cache
from importlib.util import cache_from_source
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from logics import limits
from logics.errors import InputError, Span, listed
from logics.naming import BY_LOGIC
from logics.notation.operators import TURNSTILES
from logics.notation.parser import too_deep

from .manual import COMMANDS
from .prefixes import masked

if TYPE_CHECKING:
    from lark import Lark


class Node(NamedTuple):
    """`kind` is the name of an alternative in the grammar. A part is a node, a span, or None if it was left out."""

    kind: str
    parts: tuple[Any, ...]
    span: Span


SAVED_PARSER = Path(__file__).with_name("script.tables")  # only a static site has it
_LONGEST_REPAIRED = 2000  # characters
_HAS_TACTIC = re.compile(r"(?!(theorem|define|query|type|kind|export|load|save|calculus|help)\b)")
_EXPECTED = {
    "RULE": "a tactic",
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "a file name in double quotes",
    "TEXT": "more",
    "WORD": "a name",
    "COLON": ":",
    "EQUAL": "=",
    "RPAR": ")",
    "RSQB": "]",
    "LSQB": "[",
    "TO": "to",
    "UNPROVABLE": "unprovable",
    "SYMBOL": "a term",
}


@cache
def parser() -> Lark:
    from lark import Lark

    if SAVED_PARSER.exists():
        with SAVED_PARSER.open("rb") as file:
            return Lark.load(file)
    # Building the tables is a fifth of a start, so they are kept where, and when, Python keeps its bytecode.
    grammar = Path(__file__).with_name("script.lark")
    kept = False if sys.dont_write_bytecode else str(Path(cache_from_source(grammar)).with_suffix(".tables"))
    return Lark(grammar.read_text(encoding="utf-8"), parser="lalr", cache=kept)


def _tree(text: str) -> Any:
    return _short_tree(text) if len(text) < 80 else parser().parse(text)


@lru_cache(maxsize=4096)
def _short_tree(text: str) -> Any:
    """A long script says the same few things again and again."""
    return parser().parse(text)


def parse_command(span: Span, has_prefix: bool = False) -> Node:
    """With `has_prefix` it begins with a tactical that the grammar would take for the name of a tactic."""
    from lark import UnexpectedInput

    if span.text.count("(") > limits.NESTING:
        depths = accumulate(1 if mark[0] == "(" else -1 for mark in re.finditer("[()]", span.text))
        if any(depth > limits.NESTING for depth in depths):
            raise too_deep(span)
    try:
        tree = _tree(masked(span.text) if has_prefix else span.text)
    except UnexpectedInput:
        try:
            tree = _repaired_tree(masked(span.text) if _HAS_TACTIC.match(span.text) else span.text)
        except UnexpectedInput as error:
            raise _syntax_error(span, error) from None
    node: Node = _convert(tree, span, 0)
    if node.kind == "plain":
        return Node(node.parts[0].text, (), span)
    return Node(node.kind, node.parts, span)


def _repaired_tree(text: str) -> Any:
    from lark import UnexpectedInput

    from .repair import repaired

    try:
        return _tree(text)
    except UnexpectedInput:
        return _tree(repaired(text) if len(text) < _LONGEST_REPAIRED else text)


def parse_tactic(span: Span, has_prefix: bool = False) -> Node:
    command = parse_command(span, has_prefix)
    if command.kind != "apply":
        raise InputError("a tactic is expected here", span)
    tactic: Node = command.parts[0]
    return tactic


def _convert(tree: Any, whole: Span, depth: int) -> Any:
    if tree is None:
        return None
    if isinstance(tree, str):
        token: Any = tree
        return whole.part(token.start_pos, token.end_pos)
    if tree.data == "group":
        return whole.part(tree.children[0].start_pos, tree.children[-1].end_pos)
    if depth > 2 * limits.TACTIC_NESTING:
        raise InputError(f"this tactic is nested more than {limits.TACTIC_NESTING} deep", whole)
    parts = tuple([_convert(child, whole, depth + 1) for child in tree.children])
    if tree.data == "then" and len(parts) == 1:
        return parts[0]
    spans = [part.span if isinstance(part, Node) else part for part in parts if part is not None]
    return Node(str(tree.data), parts, spans[0].to(spans[-1]) if spans else whole)


def _syntax_error(span: Span, error: Any) -> InputError:
    text, token = span.text, getattr(error, "token", None)
    at_end = token is not None and token.type == "$END"
    offset = len(text) if at_end else error.pos_in_stream
    word = "" if at_end else re.match(r"[\w']{1,30}|.?", text[offset:])[0]  # type: ignore[index]
    accepted = error.interactive_parser.accepts() if error.interactive_parser else set()
    wanted = list(dict.fromkeys(words for terminal, words in _EXPECTED.items() if terminal in accepted))
    keyword = re.match(r"\w*", text)[0]  # type: ignore[index]
    notes = [f"It is written: {COMMANDS[keyword][0]}"] if keyword in COMMANDS else []
    shown = word if word.isprintable() else f"the character U+{ord(word[0]):04X}"
    if keyword not in COMMANDS and keyword.lower() in COMMANDS:
        return InputError(f"commands are in lower case: write {keyword.lower()}", span.part(0, len(keyword)))
    if not text.strip():
        message = "a tactic is expected, and there is none"
    elif offset and text[offset:].strip() == ".":
        message, notes = "no full stop is needed: a command ends with its line", []
    elif keyword not in COMMANDS and any(turnstile in text for turnstile in TURNSTILES):
        message, notes = "a statement needs a command before it", ["To prove it, type: theorem NAME: STATEMENT"]
    elif keyword not in COMMANDS and (":-" in text or text.startswith("?-")):
        message = "a clause belongs in a program, and a question in a query"
        notes = ["Type `program NAME`, each clause as HEAD o- BODY, and `end`. Then: query NAME ; |- GOAL"]
    elif not offset:
        message = f"a command or a tactic is expected here, not {shown}"
        notes = ["To prove a statement, type: theorem NAME: STATEMENT"]
        if text.startswith(("#", "//", "/*", "(*", "--")):
            notes = ["A comment begins with %."]
    elif keyword == "calculus" and word.isalpha():
        message, notes = "a calculus has a name of one word", [BY_LOGIC]
    elif keyword == "theorem" and word in ("(", "{"):
        message = ": is expected after the name of the theorem"
        notes.append("Its names need no declaration, and its steps go on the next lines.")
    elif keyword not in COMMANDS and word in (":", "=") and "with" not in text:
        message, notes = f"{word} is not expected here", [f"To give a term, write `{keyword} with TERM`."]
    elif "$END" in accepted or ("SEMICOLON" in accepted and not at_end):
        message = f"{shown} is not expected here"
        notes = notes or [
            "A rule is written: RULE [WHICH] [with TERM] [at GAP] [split WHICH…]",
            "Put a formula in parentheses, and ; between two tactics.",
        ]
    else:
        wanted = [w for w in wanted if w in ")]"] or (["a tactic"] if "a tactic" in wanted else wanted)
        wanted = ["a term"] if "a term" in wanted else wanted
        message = f"{listed(wanted or ['more'], 'or')} is expected here" + (f", not {shown}" if word else "")
        notes += ["Join two tactics with ; for both, or with | for either."] * (word == "," and not notes)
    return InputError(message, span.part(offset, offset + len(word)), notes)
