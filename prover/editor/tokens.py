"""Semantic highlighting: a line's words by their form, and its names by what they mean there."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from pygments.token import Comment, Keyword, Name, Number, Operator, String

from logics.rulefile.blocks import KEYWORDS

from ..session.workspace import Workspace
from ..syntax.highlight import ScriptLexer
from .checker import Checker

TYPES = ("comment", "string", "keyword", "number", "operator", "function", "method", "macro", "variable")
_BY_FORM: tuple[tuple[Any, str], ...] = (
    *((Comment, "comment"), (String, "string"), (Keyword, "keyword"), (Number, "number"), (Operator, "operator")),
    *((Name.Builtin, "function"), (Name.Function, "function"), (Name, "variable")),
)
_IN_RULE_FILES = re.compile(
    rf"(?P<comment>%.*)|(?P<string>\"[^\"]*\"?)|(?P<keyword>(?:^(?:{'|'.join(KEYWORDS)})|^\s*(?:or|term)|\bif"
    r"|\binvertible|\badmissible)\b)|(?P<method>(?<=^rule )[\w']+)|(?P<number>\d+)"
    r"|(?P<operator>-o\b|o-|[^\w\s%\"()\[\],;:.]+)|(?P<variable>[\w']+)"
)
_LEXER = ScriptLexer()


@lru_cache(maxsize=8192)
def _words(line: str, is_rule_file: bool) -> list[tuple[int, str, str]]:
    if is_rule_file:
        return [(m.end() - len(m[0].lstrip()), m[0].lstrip(), m.lastgroup or "") for m in _IN_RULE_FILES.finditer(line)]
    return [
        (start, word, kind)
        for start, form, word in _LEXER.get_tokens_unprocessed(line)
        if (kind := next((kind for general, kind in _BY_FORM if form in general), None))
    ]


def _meaning(name: str, workspace: Workspace) -> str:
    if name in workspace.tactics or name in workspace.provided or name in workspace.results:
        return "function"
    if name in workspace.vocabulary.definitions or name in workspace.programs:
        return "macro"
    return "method" if workspace.calculus.rule(name) else "variable"


def _workspaces(checker: Checker) -> Iterator[Workspace]:
    """That of each line."""
    workspace, count = Workspace(), 0
    for start in checker.document.starts:
        while count < len(checker.done) and checker.done[count].piece.span.end <= start:
            workspace, count = checker.done[count].after, count + 1
        yield workspace


def tokens(checker: Checker) -> list[int]:
    """Five numbers for each, with its place relative to the one before, as the protocol has them."""
    document, data, last_line = checker.document, list[int](), 0
    for number, (line, workspace) in enumerate(zip(document.lines, _workspaces(checker), strict=False)):
        last_start = 0
        for start, word, kind in _words(line, checker.is_rule_file):
            meant = _meaning(word, workspace) if kind == "variable" and not checker.is_rule_file else kind
            step = document.units(line[last_start:start])
            data += [number - last_line, step, document.units(word), TYPES.index(meant), 0]
            last_line, last_start = number, start
    return data
