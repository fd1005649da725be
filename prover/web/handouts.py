"""Files that are given to the page when it is made, with the files that they name."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path

from logics.errors import InputError

from ..files import Files
from .exchange import Handouts
from .sheets import handed_out, looks_like_a_sheet

_NAMED = re.compile(r'(?m)^[ \t]*(?:load|calculus|extends)\s+"([^"\n]+)"')


def gathered(paths: Sequence[Path], allowed: Files, are_sheets: bool = False) -> Handouts:
    """Each goes by its name as seen from the given file's folder."""
    texts: dict[str, str] = {}
    for path in paths:
        pending, seen = [path.name], {path.name}
        for name in pending:
            text = Files().read_own(path.parent / name).text
            text = handed_out(text) if are_sheets else text
            if texts.setdefault(name, text) != text:
                raise InputError(f"two different files are called {name}", notes=["Rename one of them."])
            for named in _NAMED.findall(text):
                other = Path(os.path.normpath(Path(name).parent / named)).as_posix()
                if other not in seen and allowed.allows(path.parent / other) and (path.parent / other).is_file():
                    seen.add(other)
                    pending.append(other)
    sheets = [path.name for path in paths if are_sheets or looks_like_a_sheet(path.name, texts[path.name])]
    return Handouts(texts, list(dict.fromkeys(sheets)))
