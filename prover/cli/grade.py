"""`prover grade`."""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

from logics.errors import InputError, counted

from ..files import require_other_file, write_atomically
from ..grading.marking import Marker
from ..grading.report import Report
from ..grading.sheet import read_sheet
from ..grading.submissions import Finder, Submission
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
    with tempfile.TemporaryDirectory(prefix="prover-", ignore_cleanup_errors=True) as scratch:
        submissions = _submissions(given, sheet, Path(scratch))
        files = [path for submission in submissions if not submission.is_unpacked for path in submission.scripts]
        if output:
            require_other_file(output, [sheet, *given, *files])
        # Files side by side in a class's folder belong to different people. Those in a subfolder belong to one.
        classmates = frozenset(os.path.realpath(path) for path in files if path in given or path.parent in given)
        marker = Marker(sheet, seconds, classmates, python, keeps_stops=feedback is not None)
        outcomes = run_isolated(marker, submissions, jobs, marker.total_seconds + 2)
        marks = {
            submission.name: value or marker.nothing(_FAULTS.get(fault, fault))
            for submission, (value, fault, _) in zip(submissions, outcomes, strict=True)
        }
    report = Report(read_sheet(sheet, python), marks)
    text = _FORMATS[format_](report)
    if output is None:
        print(screen.text(text) if format_ == ".txt" else text, end="")
    else:
        # Without the mark, spreadsheets read a CSV file in the local code page.
        write_atomically(output, "\ufeff" * (format_ == ".csv" and not text.isascii()) + text)
        print(f"Marked {len(marks)} into {output}.")
    if feedback:
        from ..grading.feedback import write_feedback

        write_feedback(report, sheet.stem, feedback)
        print(f"Wrote {counted(len(marks), 'page')} of feedback into {feedback}.", file=sys.stderr)


def _submissions(given: list[Path], sheet: Path, scratch: Path) -> list[Submission]:
    """Each under a name of its own."""
    finder = Finder(scratch, lambda text: print(printable(text), file=sys.stderr))
    found: dict[str, Submission] = {}
    for place in dict.fromkeys(given):
        for submission in finder.at(place):
            if submission.is_unpacked:
                name = f"{place}/{submission.name}" if submission.name in found else submission.name
                found[name] = submission._replace(name=name)
            elif os.path.realpath(submission.name) != os.path.realpath(sheet):
                name = f"./{submission.name}" if found.get(submission.name, submission).is_unpacked else submission.name
                found[name] = submission._replace(name=name)
    if not found:
        raise InputError("there is no submission: a folder or a .zip is searched for .prf files")
    return list(found.values())
