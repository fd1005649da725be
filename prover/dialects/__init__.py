"""Programs as the papers print them: Lolli, Urban's Forum and pure λProlog. Each is translated into a script."""

from __future__ import annotations

import re

SUFFIXES = (".ll", ".forum", ".mod", ".sig")
QUERY = re.compile(r"\s*\?-(?:[^.%]|%.*)*+\.")  # as far as its full stop


def is_program(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)
