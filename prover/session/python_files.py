"""Tactics from Python files. Only whoever starts the prover can name one: no command leads here."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import CodeType, ModuleType

from immutables import Map

from logics.errors import InputError, ProverError, Span, shortened

from ..files import read_text
from ..syntax.parse import parse_command
from .workspace import Provided

_lines: dict[str, list[str]] = {}  # of each file that has been run, as it then was


class PythonTactic:
    """The base of the public `Tactic`, by which it is known among the names of a file. It is `Provided`."""


def tactics_in(files: Iterable[Path]) -> Map[str, Provided]:
    """Runs each file, and gives its public tactics by name. A later file's take the place of an earlier one's."""
    provided: Map[str, Provided] = Map()
    for path in files:
        names = vars(_module(path)).items()
        found = {name: value for name, value in names if name[0] != "_" and isinstance(value, PythonTactic)}
        if not found:
            raise InputError(f"{path} defines no tactic", notes=["Put @tactic, from prover, before a function."])
        for name in found:
            if not _can_be_called(name):
                raise InputError(f"{path}: a script cannot call a tactic {name}, which is a word of its language")
        provided = provided.update(found)  # type: ignore[arg-type]
    return provided


def _can_be_called(name: str) -> bool:
    with suppress(InputError):
        return parse_command(Span.of(name)).kind == "apply"
    return False


def _module(path: Path) -> ModuleType:
    """Its folder is not put on the import path, since submissions may lie there."""
    source = read_text(path)
    _lines[str(path)] = source.split("\n")
    try:
        code = compile(source, str(path), "exec", dont_inherit=True)
    except (SyntaxError, ValueError) as error:
        line, cause = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise _placed(InputError(f"{type(error).__name__}: {cause}"), str(path), line) from None
    module = ModuleType(f"<{path}>")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look for it there
    with blamed(code, is_loading=True):
        exec(code, vars(module))
    return module


class _Placed(InputError):
    """Its message has the line of Python, so its span is free for the command that led there."""


def _placed(error: ProverError, file: str, line: int) -> _Placed:
    quoted = [shortened(text.strip()) for text in _lines[file][line - 1 : line] if text.strip()]
    return _Placed(f"{file}, line {line}: {error.message}", notes=[*quoted, *error.notes])


@contextmanager
def blamed(code: CodeType | None, is_loading: bool = False) -> Iterator[None]:
    """Around a user's code. What goes wrong in a named file is an error at its line; elsewhere it is left alone."""
    try:
        yield
    except (_Placed, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        from traceback import walk_tb

        places = [(code.co_filename, code.co_firstlineno)] if code else []
        places += [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
        places = [place for place in places if place[0] in _lines]
        if not places or (isinstance(error, ProverError) and error.status == 1 and not is_loading):
            raise
        cause = f"{type(error).__name__}: {error}".removesuffix(": ")
        raise _placed(error if isinstance(error, ProverError) else InputError(cause), *places[-1]) from error
