"""Where the name at the cursor gets its meaning."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from logics.errors import Source, Span
from logics.naming import FOLDER, builtin_name, is_builtin_text

from ..syntax.parse import Node
from .checker import Checker

_NAME = re.compile(r"[\w'\u0300-\u036f]+")
_DECLARATION = re.compile(
    r"^(?:(?:rule|zone|class|judgement|connective|function|definition|kind|type)[ \t]+([\w']+)"
    r"|(?:formulas|atoms|terms|worlds|contexts|flags)[ \t]([^%\n]*))",
    re.MULTILINE,
)
_FILE = re.compile(r'[ \t]*(?:load|calculus|extends)[ \t]+(?:"([^"\n\0]+)"|([\w\'-]+))')
# By command, which of its parts begin with a name that it defines.
_NAMING = dict.fromkeys(("theorem", "define_tactic", "define", "derive", "program"), slice(1))
_NAMING |= dict.fromkeys(("kind", "type"), slice(-1))


def word_at(text: str, offset: int) -> str:
    words = _NAME.finditer(text, text.rfind("\n", 0, offset) + 1)
    word = next((word for word in words if word.end() >= offset), None)
    return word[0] if word and word.start() <= offset else ""


def defined_by(command: Node) -> Iterator[Span]:
    for part in command.parts[_NAMING.get(command.kind, slice(0))]:
        if isinstance(part, Span) and (name := _NAME.match(part.text)):
            yield part.part(*name.span())
    for clause in command.parts[1:] if command.kind == "program" else ():
        if label := re.match(r"([\w']+)\s*:(?![:-])", clause.text):
            yield clause.part(*label.span(1))


def declared_in(rule_file: Source) -> Iterator[Span]:
    for line in _DECLARATION.finditer(rule_file.text):
        for name in _NAME.finditer(rule_file.text, *line.span(line.lastindex or 0)):
            yield Span(rule_file, *name.span())


def file_of(source: Source) -> str:
    """A built-in rule file is read under its bare name."""
    return str(FOLDER / source.name) if is_builtin_text(source.text) and not os.path.isabs(source.name) else source.name


def definition(checker: Checker, offset: int) -> Span | None:
    source = checker.document.source
    named = _FILE.match(source.text, checker.document.line_start(offset))
    if named and named.start(named.lastindex or 0) - 1 <= offset <= named.end():
        builtin = builtin_name(named[2] or "")
        path = checker.files.locate(named[1], source.whole()) if named[1] else FOLDER / f"{builtin}.calc"
        return Span(Source(str(path), ""), 0, 0) if os.path.isfile(path) else None
    word, (workspace, _) = word_at(source.text, offset), checker.standing(offset)
    if checker.is_rule_file:
        own = next((name for name in declared_in(source) if name.text == word), None)
        if own or not workspace.chosen:
            return own
    elif not (workspace.rule(word) and (here := checker.at(offset)) and _is_called(here.command, offset)):
        for checked in reversed([*checker.before(offset), *filter(None, [checker.at(offset)])]):
            lines = [line for record in checked.records for line in record.script]
            for name in (name for line in reversed(lines) for name in defined_by(line.command)):
                if name.text == word:
                    return name
        if word in workspace.tactics:  # from a library
            return workspace.tactics[word].body.span
    if not ((rule := workspace.calculus.rule(word)) and rule.figures):
        return None
    figure = rule.figures[0].conclusion
    names = [name for name in declared_in(figure.source) if name.text == rule.name and name.start < figure.start]
    return names[-1] if names else figure


def _is_called(command: Node | None, offset: int) -> bool:
    """Whether the word there stands as a tactic, so that a theorem of the same name is not meant."""
    pending = [command] if command else []
    for node in pending:
        if node.kind == "call" and node.parts[0].start <= offset <= node.parts[0].end:
            return True
        pending += [part for part in node.parts if isinstance(part, Node)]
    return False
