"""Commands that are printed for the user to type, quoted for their shell."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import sys
from pathlib import Path


def command_line(*words: str) -> str:
    if sys.platform != "win32":
        return shlex.join(words)
    is_cmd = "PROMPT" in os.environ  # cmd.exe sets it, and PowerShell does not
    quoted = [word if re.fullmatch(r"[\w.:\\/-]+", word) else _quoted(word, is_cmd) for word in words]
    # To PowerShell, a quoted word is only a string until & calls it.
    return "& " * (not is_cmd and quoted[0] != words[0]) + " ".join(quoted)


def _quoted(word: str, is_cmd: bool) -> str:
    return f'"{word}"' if is_cmd else "'" + word.replace("'", "''") + "'"


def own_command() -> str:
    """What to type in the shell to run this program, whose environment may not be active."""
    is_hidden = Path(sys.argv[0]).stem == "prover" and not shutil.which("prover")
    return command_line(sys.argv[0]) if is_hidden else "prover"
