"""`prover grade`."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from logics.errors import InputError

from ..files import require_other_file, write_atomically
from ..grading.marking import Marker, read_sheet
from ..grading.report import Report
from ..render.lines import Screen, printable
from ..workers import run_isolated

_FORMATS = {".csv": Report.as_csv, ".json": Report.as_json, ".txt": Report.table}
_FAULTS = {"time": "the time for this submission ran out", "memory": "the memory ran out"}


def grade(
    sheet: Path,
    given: list[Path],
    output: Path | None,
    format_: str | None,
    seconds: float,
    jobs: int,
    screen: Screen,
    python: tuple[Path, ...],
    feedback: Path | None,
) -> None:
    format_ = format_ or (output.suffix.lower() if output else ".txt")
    if format_ not in _FORMATS:
        raise InputError(f"{output} does not end in .csv, .json or .txt")
    read_sheet(sheet, python)  # a fault in it comes before any word about the submissions
    found = [
        path for place in given for path in _submissions(place) if os.path.realpath(path) != os.path.realpath(sheet)
    ]
    paths = list(dict.fromkeys(found))
    if not paths:
        raise InputError("there is no submission: a folder is searched for .prf files")
    if output:
        require_other_file(output, [sheet, *paths])
    # Files side by side in a class's folder belong to different people. Those in a subfolder belong to one.
    classmates = frozenset(os.path.realpath(path) for path in paths if path in given or path.parent in given)
    marker = Marker(sheet, seconds, classmates, python)
    outcomes = run_isolated(marker, paths, jobs, marker.total_seconds + 2)
    marks = {
        str(path): value or marker.nothing(_FAULTS.get(fault, fault))
        for path, (value, fault, _) in zip(paths, outcomes, strict=True)
    }
    text = _FORMATS[format_](Report(read_sheet(sheet, python), marks))
    if output is None:
        print(screen.text(text) if format_ == ".txt" else text, end="")
    else:
        # Without the mark, spreadsheets read a CSV file in the local code page.
        write_atomically(output, "\ufeff" * (format_ == ".csv" and not text.isascii()) + text)
        print(f"Marked {len(paths)} into {output}.")


def _submissions(place: Path) -> list[Path]:
    if not place.is_dir():
        return [place]
    files = (path for path in sorted(place.rglob("*")) if not path.is_dir())
    found = []
    for path in (path for path in files if not any(part.startswith(".") for part in path.relative_to(place).parts)):
        if path.name.lower().endswith((".prf", ".prf.txt")):  # Notepad adds the .txt
            found.append(path)
        elif path.suffix.lower() not in (".calc", ".csv", ".json"):
            print(printable(f"{path} is not marked: its name does not end in .prf"), file=sys.stderr)
    return found
