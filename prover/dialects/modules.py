"""Reads a file, and the modules that it names, into one program."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import PurePath

from logics import catalogue, limits
from logics.errors import InputError, Source, Span
from logics.notation.operators import Token
from logics.notation.parser import Syntax

from ..files import Files
from .clauses import guarded, importing, opener, resolved, script_name
from .languages import BY_SUFFIX, CHARACTERS, FELTY_LEVELS, FIXITIES, LOLLI, SENTENCES, Infix, Language
from .parser import Parser, is_variable
from .printer import type_text

_BUILT_IN = {"nil": "list A", "::": "A -> list A -> list A"}
_HAS_NECK = re.compile(r"(?:[^.%]|%.*+)*?(:-|<=)")


@dataclass
class Module:
    name: str
    clauses: list[tuple[Syntax, bool]] = field(default_factory=list)  # each with whether it is linear
    queries: list[tuple[Span, list[Syntax]]] = field(default_factory=list)
    infixes: dict[str, Infix] = field(default_factory=dict)
    declared: list[tuple[Token, Syntax]] = field(default_factory=list)
    locals: dict[str, str] = field(default_factory=dict)  # with the names that they go by
    exported: set[str] = field(default_factory=set)  # by its signature, and by the modules that it names
    accumulated: dict[str, Module] = field(default_factory=dict)  # at any remove
    imported: list[Module] = field(default_factory=list)

    def parts(self) -> list[Module]:
        return [*self.accumulated.values(), self]


@dataclass
class Program:
    language: Language
    main: Module
    kinds: dict[str, Syntax]
    types: dict[str, Syntax]
    clauses: list[tuple[Syntax, bool]]  # resolved
    written: list[Syntax]  # as they were parsed
    hidden: dict[str, str]  # local constants, and their modules

    @property
    def has_locals(self) -> bool:
        return any(part.locals for part in self.main.parts())


def read_program(source: Source, files: Files) -> Program:
    return _Reader(BY_SUFFIX[source.name.rpartition(".")[2].lower()], files).program(source)


def _shape(type_: Syntax) -> str:
    """The same for types that differ only in the names of their variables."""
    letters: dict[str, str] = {}

    def renamed(word: re.Match[str]) -> str:
        return letters.setdefault(word[0], "A" + "'" * len(letters)) if word[0][0].isupper() else word[0]

    return re.sub(r"[\w']+", renamed, type_text(type_))


def _merge(table: dict[str, Syntax], key: str, name: Token, type_: Syntax, what: str) -> None:
    earlier = table.setdefault(key, type_)
    if _shape(earlier) != _shape(type_):
        note = f"The other declaration is at {earlier.span.place}."
        raise InputError(f"{name.text} already has another {what}", name.span, [note])


class _Reader:
    def __init__(self, language: Language, files: Files) -> None:
        self.language, self.files = language, files
        self.notation = catalogue.builtin(language.calculus).notation
        self.kinds: dict[str, Syntax] = {}
        self.types: dict[str, Syntax] = {}
        self.modules: dict[str, Module] = {}  # by path
        self.written: list[Syntax] = []
        self.reading: list[Source] = []
        self.characters = self.sentences = 0

    def program(self, source: Source) -> Program:
        main = self.module(source, Span(source, 0, 0))
        imported = {other.name: other for module in self.modules.values() for other in module.imported}
        # Imported clauses are assumed later than the program's, and so are tried first.
        scoped = [(module.name, clause) for module in imported.values() for clause in self.clauses(module)]
        clauses = [(guarded(name, clause), is_linear) for name, (clause, is_linear) in scoped]
        keys = {key for part in main.parts() for key in part.locals.values()}
        clauses += [(guarded(main.name, c) if keys & c.names() else c, linear) for c, linear in self.clauses(main)]
        start = Span(source, 0, 0)
        for name in [*imported, *[main.name] * bool(keys)]:
            self.types[opener(name)] = _of_key(Syntax("type", "o", start))
        hidden = {name: module.name for module in self.modules.values() for name in module.locals}
        return Program(self.language, main, self.kinds, self.types, clauses, self.written, hidden)

    def clauses(self, module: Module) -> list[tuple[Syntax, bool]]:
        clauses = []
        for part in module.parts():
            for written, is_linear in part.clauses:
                self.count(written.span, part is not module)
                clause = resolved(written, self.notation, part.locals)
                for other in reversed(part.imported):
                    clause = importing(other.name, clause)
                clauses.append((clause, is_linear))
        return clauses

    def count(self, span: Span, number: int = 1) -> None:
        self.sentences += number
        if self.sentences > SENTENCES:
            raise InputError(f"this program has more clauses and declarations than the limit of {SENTENCES:,}", span)

    def module(self, source: Source, mention: Span) -> Module:
        path = os.path.realpath(source.name)
        if path in self.modules:
            return self.modules[path]
        stem = PurePath(source.name).stem
        name = re.sub(r"^(?![a-z])", "p_", re.sub(r"[^a-z0-9_]", "_", stem.lower()))
        while name in self.taken():
            name += "_"
        module = self.modules[path] = Module(name)
        signature = self.signature_of(source) if source.name.lower().endswith(".mod") else None
        if signature:
            self.read(signature, module, mention)
            module.exported |= {name.text for name, _ in module.declared}
        self.read(source, module, mention)
        for word, _ in module.declared if signature else ():
            if word.text not in module.exported:
                self.hide(word, module)
        for word, type_ in module.declared:
            if word.text in module.locals:
                _merge(self.types, module.locals[word.text], word, _of_key(type_), "type")
            else:
                _merge(self.types, script_name(word.text, self.notation), word, type_, "type")
                module.exported.add(word.text)
        return module

    def taken(self) -> set[str]:
        return {module.name for module in self.modules.values()}

    def signature_of(self, source: Source) -> Source | None:
        name, start = PurePath(source.name).stem + ".sig", Span(source, 0, 0)
        try:
            return self.files.read(name, start)
        except InputError:
            if os.path.lexists(self.files.locate(name, start)):
                raise
            return None

    def read(self, source: Source, module: Module, mention: Span) -> None:
        self.characters += len(source.text)
        if self.characters > CHARACTERS:
            raise InputError(f"this program is longer than the limit of {CHARACTERS:,} characters", mention)
        self.reading.append(source)
        parser, is_first = Parser(source.whole(), self.language, module.infixes), True
        while parser.next.kind != "end":
            if parser.next.text == "end" and parser.following.kind == "end":
                break
            self.count(parser.next.span)
            self.sentence(parser, module, is_first)
            parser.expect(".")
            is_first = False
        self.reading.pop()

    def sentence(self, parser: Parser, module: Module, is_first: bool) -> None:
        _, word, start = parser.next
        is_keyword = word in self.language.keywords
        if self.language is LOLLI and word in ("kind", "type"):  # Lolli has no declarations, so these may be predicates
            is_keyword = not (_HAS_NECK.match(start.source.text, start.end) or parser.following.text[:1].isupper())
        if is_keyword and word.lower() != "linear":
            self.declaration(parser.take(), parser, module, is_first)
        elif start.source.name.lower().endswith(".sig"):
            raise InputError("a signature holds only declarations; this belongs in the .mod file", start)
        elif parser.accept("?-"):
            goals = parser.goals()
            module.queries.append((start.to(parser.last.span), goals))
        else:
            is_linear = is_keyword and bool(parser.take())
            self.written.append(parser.term())
            module.clauses.append((self.written[-1], is_linear))

    def declaration(self, keyword: Token, parser: Parser, module: Module, is_first: bool) -> None:
        word, names = keyword.text.lower(), parser.names()
        while keyword.text in ("import", "accumulate", "accum_sig", "LOCAL") and parser.next.kind == "name":
            names += parser.names()
        self.count(keyword.span, len(names) - 1)
        if word in ("module", "sig"):
            if not is_first:
                raise InputError("a file holds one module, and this line comes first in it", keyword.span)
        elif word in ("import", "accumulate", "accum_sig"):
            for name in names:
                self.include(word, name, module)
        elif word in FIXITIES:
            if parser.next.kind != "number" or len(parser.next.text) > 3 or int(parser.next.text) > 255:
                raise parser.unexpected("a precedence from 0 to 255")
            level = int(parser.take().text)
            infix = Infix(FELTY_LEVELS[level] if level < len(FELTY_LEVELS) else level, FIXITIES[word])
            for name in names:
                if self.language.infixes.get(name.text) != infix:
                    self.require_own(name)
                    _set_infix(module, name.text, infix, name.span)
        elif word in ("kind", "localkind"):
            kind = None if word == "localkind" and parser.next.text == "." else parser.type()
            for name in names:
                if kind:
                    _merge(self.kinds, name.text, name, kind, "kind")
        else:
            type_ = None if word != "type" and parser.next.text == "." else parser.type()
            for name in names:
                if type_ and word != "local" and _BUILT_IN.get(name.text) == _shape(type_):
                    continue
                self.require_own(name)
                module.declared += [(name, type_)] if type_ else []
                if word == "local":
                    self.hide(name, module)

    def require_own(self, name: Token) -> None:
        language = self.language
        tables = language.infixes, language.constants, language.prefixes, language.quantifiers, _BUILT_IN
        if any(name.text in table for table in tables):
            raise InputError(f"`{name.text}` is built into {language.name}, and cannot be declared anew", name.span)
        if is_variable(name.text):
            raise InputError(f"{name.text} is a variable; a constant begins with a small letter", name.span)

    def hide(self, name: Token, module: Module) -> None:
        module.locals[name.text] = f"{script_name(name.text, self.notation)}'in'{module.name}"

    def include(self, word: str, name: Token, module: Module) -> None:
        if name.kind != "name":
            raise InputError("the name of a module is expected here", name.span)
        source = self.files.read(name.text + (".sig" if word == "accum_sig" else ".mod"), name.span)
        if os.path.realpath(source.name) in [os.path.realpath(earlier.name) for earlier in self.reading]:
            chain = " → ".join(PurePath(each.name).name for each in [*self.reading, source])
            raise InputError(f"these modules name each other in a cycle: {chain}", name.span)
        if len(self.reading) >= limits.FILE_DEPTH:
            raise InputError(f"more than {limits.FILE_DEPTH} modules name one another", name.span)
        other = self.module(source, name.span)
        module.exported |= other.exported
        for symbol, infix in other.infixes.items():
            if symbol not in other.locals:
                _set_infix(module, symbol, infix, name.span)
        if word == "import":
            module.imported += [other] * all(other is not known for known in module.imported)
        else:
            module.accumulated |= {part.name: part for part in other.parts()}


def _of_key(type_: Syntax) -> Syntax:
    return Syntax("type", "->", type_.span, Syntax("type", "i", type_.span), type_)


def _set_infix(module: Module, symbol: str, infix: Infix, span: Span) -> None:
    if module.infixes.setdefault(symbol, infix) != infix:
        raise InputError(f"`{symbol}` already has another infix declaration", span)
