"""The names of the built-in calculi, which no user's calculus may go by."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent / "calculi"
BY_LOGIC = "Classical logic is lk, intuitionistic lj, modal k or s4, and linear ill or cll. Natural deduction is nj."
_SHORT_NAMES = {"f": "forum", "f'": "forum-prime", "b": "box", "b'": "box-prime"}
_PRIMES = str.maketrans(dict.fromkeys("′’‘ʼʹ´`", "'"))
# The Greek and the Cyrillic letters that are drawn like a Latin one in some built-in name.
_TWINS = str.maketrans("ΒΕΙΚΜΝΟΡΧκο" + "ВСЕІЈКМОРЅХсеіјкорѕх", "BEIKMNOPXko" + "BCEIJKMOPSXceijkopsx")


@cache
def names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in FOLDER.glob("*.calc")))


@cache
def _texts() -> tuple[str, ...]:
    return tuple((FOLDER / f"{name}.calc").read_text(encoding="utf-8") for name in names())


def is_builtin_text(text: str) -> bool:
    """Word for word, since reading a file replaces look-alike symbols."""
    return any(
        text.startswith(other.partition('"')[0]) and re.findall(r"\w+", text) == re.findall(r"\w+", other)
        for other in _texts()
    )


def builtin_name(spelling: str) -> str | None:
    """The built-in calculus that `calculus SPELLING` chooses."""
    folded = spelling.translate(_PRIMES).lower()
    folded = _SHORT_NAMES.get(folded, folded)
    return folded if folded in names() else None


def told_apart(name: str, title: str) -> tuple[str, str]:
    """The name and title of a user's calculus, given those in its file, where a name cannot hold a colon."""
    titles = [text.split('"')[1] for text in _texts()]
    if _bare(title) in map(_bare, [*names(), *_SHORT_NAMES, *titles]):
        title += " (a user's calculus)"
    return f"user:{name}" if builtin_name(_as_read(name)) else name, title


def _as_read(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_PRIMES)).translate(_TWINS).lower()


def _bare(title: str) -> str:
    return "".join(character for character in _as_read(title) if character.isalnum() or character == "'")
