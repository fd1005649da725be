"""The commands that stand, as the text of a script."""

from __future__ import annotations

from pathlib import Path

from ..files import relative
from ..render.lines import DEEPEST_INDENT
from .core import ScriptLine, SessionCore

_STARTS = ("theorem", "derive")


def script_text(session: SessionCore, lines: list[ScriptLine], folder: Path | None) -> str:
    """Rule files are named as seen from `folder`, or by their full path."""
    texts: list[str] = []
    previous = ""
    for command, indent in lines:
        text = command.span.text
        if command.kind == "calculus" and (name := command.parts[0]).text.startswith('"'):
            text = f'calculus "{relative(session.files.locate(name.text[1:-1], name), folder)}"'
        if command.kind == "program":
            name, *clauses = command.parts
            text = "\n".join([f"program {name.text}", *[f"  {clause.text}" for clause in clauses], "end"])
        if texts and (previous in ("qed", "admit", "abort", "unprovable", "program") or command.kind in _STARTS):
            texts.append("")
        texts.append("  " * min(indent, DEEPEST_INDENT) + text)
        previous = command.kind
    return "".join(text + "\n" for text in texts)
