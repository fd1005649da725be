"""The ordered logical framework: a checker of its own, which does not use the kernel. See docs/framework.md."""

from __future__ import annotations

from pathlib import Path

from logics.errors import Source

from .. import files
from .felty import translate
from .reader import MOST_CHARACTERS
from .signature import Signature

__all__ = ["as_script", "check_file", "check_source"]


def check_file(path: Path | str) -> str:
    """Prints what the directives ask for, and returns a summary of one line."""
    return check_source(files.read_source(Path(path), most=4 * MOST_CHARACTERS))


def check_source(source: Source) -> str:
    return Signature(source, print).summary()


def as_script(source: Source) -> Source:
    """Felty's translation of a plain LF signature. Its directives are checked, but print nothing."""
    return Source(f"{source.name} (translated)", translate(Signature(source, lambda _: None)))
