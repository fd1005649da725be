"""Pictures as SVG, PDF and PNG, by Typst."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from logics.errors import InputError

from ..shell import command_line
from .layout import Picture
from .marked import runs
from .rows import Node

_MOST_IN_ONE_IMAGE = 2000  # steps
_MOST_IN_A_PDF = 30_000


def _flattened(root: Node, nodes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    premises = [len(_flattened(premise, nodes)) - 1 for premise in root.premises]
    mark = f"({root.mark})" if root.mark.isalpha() else root.mark
    nodes.append(
        {
            "rows": [runs(text) for text in root.texts],
            "label": runs("   ".join([root.rule.label, *root.conditions])) if root.rule else None,
            "mark": runs(mark) if mark else None,
            "boxed": root.boxed,
            "premises": premises,
        }
    )
    return nodes


def draw(picture: Picture, format_: str) -> bytes:
    parts = [{"name": runs(name) if name else None, "nodes": _flattened(node, [])} for name, node in picture.parts]
    steps = sum(len(part["nodes"] or ()) for part in parts)
    if steps > (most := _MOST_IN_A_PDF if format_ == "pdf" else _MOST_IN_ONE_IMAGE):
        note = "A .pdf has a page for each part; .html, .txt and .json take any size."
        raise InputError(f"a .{format_} holds at most {most:,} steps, and this has {steps:,}", notes=[note])
    legend = [(runs(name), runs(text)) for name, text in picture.legend]
    data = {
        "title": picture.title,
        "parts": parts,
        "legend": legend,
        "sheet": picture.is_sheet,
        "pages": format_ == "pdf",
    }
    return compiled("picture.typ", json.dumps(data), format_, 192 if steps < 300 else 72)


def compiled(template: str, data: str, format_: str, ppi: int) -> bytes:
    try:
        import typst
    except ImportError:
        checkout = Path(__file__).parents[2]
        target = f"{checkout}[pdf]" if (checkout / "pyproject.toml").exists() else "typst"
        command = command_line(sys.executable, "-m", "pip", "install", target)
        raise InputError(f"export to .{format_} needs the extra `pdf`; install it with: {command}") from None
    compile_: Any = typst.compile
    source = Path(__file__).with_name(template).read_bytes()
    try:
        result: bytes = compile_(source, format=format_, ppi=ppi, sys_inputs={"picture": data})
    except RuntimeError as error:
        raise InputError(f"Typst could not draw this: {error}") from None
    return result
