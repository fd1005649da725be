"""The built-in calculi, and the way from any rule file to a calculus."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import cast

from . import limits
from .calculus import Calculus
from .errors import InputError, Source, Span, listed, suggestion
from .naming import BY_LOGIC, FOLDER, builtin_name, is_builtin_text
from .naming import names as names
from .notation.operators import Notation, Operator
from .rulefile.blocks import Block, read_blocks
from .rulefile.class_names import warn_of_class_names
from .rulefile.connectives import read_connective
from .rulefile.declarations import OnFormulas
from .rulefile.reader import CalculusReader

# Given the file name in an `extends`, and where it stands, the text of that file.
Opener = Callable[[str, Span], Source]

_users: dict[tuple[str, ...], Calculus] = {}


def builtin(name: str, span: Span | None = None) -> Calculus:
    return _builtin(_canonical(name, span))


@cache
def families() -> dict[str, dict[str, str]]:
    """By family, the built-in calculi, each with a statement to try."""
    groups = [group.splitlines() for group in _source("families.txt").text.strip().split("\n\n")]
    return {family: dict(row.split(maxsplit=1) for row in rows) for family, *rows in groups}


def some_of(calculi: Sequence[str]) -> str:
    """In words; of many, the better known."""
    known = [name for name in ("lk", "lj", "s4", "ill", "cll", "forum", "oll", "lolli") if name in calculi]
    return listed(calculi if len(calculi) < 5 else [*(known or calculi)[:3], "others"])


def title(name: str) -> str:
    """Of a built-in calculus, without reading its rules."""
    return _source(f"{name}.calc").text.split('"')[1]


def read_calculus(source: Source, opener: Opener) -> Calculus:
    """A user's calculus. It gets none of the settings that vouch for a search engine or a translation."""
    files, sources = _with_ancestors(source, opener)
    texts = tuple(source.text for source in reversed(sources))
    if texts not in _users:  # the same files are the same calculus, so its theorems can still be used
        _users[texts] = CalculusReader(files, standard_connectives(), _refusal, _standard_function).calculus(
            {}, source.name, texts
        )
    for blocks in files:
        # Built-in rules call a clause D as their papers do, and stored derivations rely on that name.
        if not is_builtin_text(blocks[0].line.source.text):
            warn_of_class_names(blocks, _users[texts])
    return _users[texts] if _users[texts].file == source.name else replace(_users[texts], file=source.name)


@cache
def standard_connectives() -> dict[str, Operator]:
    operators = map(read_connective, read_blocks(_source("standard.connectives")))
    return {operator.connective.name[1:]: operator for operator in operators}


def _standard_function(name: str) -> OnFormulas | None:
    """Any file may call these two without defining them."""
    home = {"decompose": "lolli-r", "residual": "olli-io"}.get(name)
    return cast(OnFormulas, _builtin(home).functions[name]) if home else None


def _canonical(name: str, span: Span | None) -> str:
    if (found := builtin_name(name)) is None:
        raise InputError(
            f"unknown calculus {name}{suggestion(name, names())}", span, [BY_LOGIC, f"There are {listed(names())}."]
        )
    return found


def _source(name: str) -> Source:
    return Source(name, (FOLDER / name).read_text(encoding="utf-8"))


@cache
def _builtin(name: str) -> Calculus:
    files, _ = _with_ancestors(_source(f"{name}.calc"), lambda file, _: _source(file))
    settings = {
        b.keyword: b.words().word("a name") for b in files[-1] if b.keyword in ("family", "frames", "proofs", "search")
    }
    return CalculusReader(files, standard_connectives(), _refusal, _standard_function).calculus(settings, None, ())


def _with_ancestors(source: Source, opener: Opener) -> tuple[list[list[Block]], list[Source]]:
    """The declarations of each file in the chain of `extends`, oldest first, and the files that are a user's."""
    files: list[list[Block]] = []
    sources = [source]
    while True:
        blocks = read_blocks(source)
        if not blocks or blocks[0].keyword != "calculus":
            place = blocks[0].line if blocks else Span(source, 0, 0)
            raise InputError("a rule file begins with its name, as in: calculus mine", place)
        if files and files[0][-1].format < 2 and source is not sources[-1]:
            blocks = _as_in_format_1(blocks)
        files.insert(0, blocks)
        for again in (block for block in blocks[1:] if block.keyword == "calculus"):
            raise InputError("a rule file holds one calculus", again.line)
        parents = [block for block in blocks if block.keyword == "extends"]
        if not parents:
            return files, sources
        if parents[1:]:
            raise InputError("a calculus extends at most one other", parents[1].line)
        words = parents[0].words()
        if words.at_string():
            source = opener(words.string("a file name"), words.last)
            if any(source.text == earlier.text for earlier in sources):
                cycle = " → ".join(earlier.name for earlier in [*sources, source])
                raise InputError(f"these files extend each other in a cycle: {cycle}", words.last)
            if len(sources) >= limits.FILE_DEPTH:
                raise InputError(f"more than {limits.FILE_DEPTH} files extend one another", words.last)
            sources.append(source)
        else:
            source = _source(f"{_canonical(words.word('a calculus'), words.last)}.calc")
        words.finish()


def _as_in_format_1(blocks: list[Block]) -> list[Block]:
    """A built-in file that changes format after its rules has gained the rest, which an older file may clash with."""
    has_old_rules = any(block.keyword == "rule" and block.format < 2 for block in blocks)
    return [block for block in blocks if block.format < 2 or not has_old_rules]


def _refusal(spelling: str, notation: Notation) -> str:
    """The end of "this calculus has no connective …": who has it, and what is written here instead."""
    meant = [
        operator
        for operator in standard_connectives().values()
        if spelling in (operator.connective.name, *operator.every_spelling)
    ]
    if not meant:
        return spelling.lstrip("$")
    keys = {operator.connective.name for operator in meant}
    owners = [name for name in names() if keys & _builtin(name).notation.operators.keys()]
    readings = {operator.reads for operator in meant if operator.reads}
    instead = [operator for operator in notation.operators.values() if operator.reads in readings]
    text = f"{meant[0].ascii if spelling in keys else spelling} (it is in {some_of(owners)})"
    if instead:
        text += f'; for "{instead[0].reads}" write {listed([operator.ascii for operator in instead], "or")}'
    return text
