"""`prover export` and `prover rules`."""

from __future__ import annotations

from pathlib import Path

from logics.errors import InputError

from ..export import text
from ..export.formats import Options, render
from ..export.layout import rule_picture
from ..files import require_other_file, write_atomically
from ..problems.solver import named_calculus
from ..render.lines import Screen
from ..session.core import located
from .check import read_derivation, run_script


def export(
    file: Path,
    theorem: str | None,
    output: Path,
    options: Options,
    screen: Screen,
    notation: str,
    python: tuple[Path, ...],
) -> None:
    require_other_file(output, [file])
    with located(None):
        if file.suffix.lower() == ".json":
            drawing = read_derivation(file).written(notation)
            if theorem not in (None, drawing.name):
                raise InputError(f"{file} holds {drawing.name}, not {theorem}")
        else:
            drawing = run_script(file, screen, notation, python).workspace.drawing(theorem, None)
        write_atomically(output, render(drawing, output, options))


def rules(calculus: str, output: Path | None, options: Options, screen: Screen, notation: str) -> None:
    chosen = named_calculus(calculus).written(notation)
    if output is None:
        print(text.draw(rule_picture(chosen, screen.style), Screen(max(screen.width, 160), screen.ascii)))
    else:
        write_atomically(output, render(chosen, output, options))
