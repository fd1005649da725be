"""A class's marks as a table, as CSV and as JSON."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass

from ..render.lines import printable, width
from .marking import Marks
from .sheet import Sheet


def number(points: float) -> float | int:
    return int(points) if points == int(points) else round(points, 6)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return "'" + cell if cell.lstrip()[:1] in tuple("=+-@＝＋－＠") else cell


def _claims(marks: Marks) -> list[str]:
    return [f"{name}: unprovable, since {mark.grounds}" for name, mark in marks.exercises.items() if mark.grounds]


@dataclass(frozen=True)
class Report:
    sheet: Sheet
    marks: Mapping[str, Marks]  # by submission

    @property
    def possible(self) -> float | int:
        return number(sum(exercise.conditions.points for exercise in self.sheet.exercises.values()))

    def table(self) -> str:
        rows = [["submission", *self.sheet.exercises, f"total of {self.possible}"]]
        faults = []
        for name, marks in self.marks.items():
            rows.append(
                [
                    printable(name),
                    *[str(number(mark.points)) for mark in marks.exercises.values()],
                    str(number(marks.total)),
                ]
            )
            faults += [f"{name}: {marks.problem}"] * bool(marks.problem)
            errors = [(exercise, mark.error) for exercise, mark in marks.exercises.items()]
            faults += [f"{name}, {exercise}: {error}" for exercise, error in errors if error not in ("", marks.problem)]
            faults += [f"{name}, {claim}" for claim in _claims(marks)]
            faults += [
                warning if warning.startswith(f"{name}:") else f"{name}: {warning}" for warning in marks.warnings
            ]
        widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join(
                " " * (size - width(cell)) + cell if n else cell + " " * (size - width(cell))
                for n, (cell, size) in enumerate(zip(row, widths, strict=True))
            )
            for row in rows
        ]
        return "\n".join(lines + [""] * bool(faults) + [printable(fault) for fault in faults]) + "\n"

    def as_csv(self) -> str:
        names, text = list(self.sheet.exercises), io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        errors = [f"{name} error" for name in names]
        writer.writerow(["submission", "total", "possible", *names, *errors, "problem", "warnings", "grounds"])
        for name, marks in self.marks.items():
            points = [number(mark.points) for mark in marks.exercises.values()]
            errors = [mark.error for mark in marks.exercises.values()]
            remarks = marks.problem, " ".join(marks.warnings), ". ".join(_claims(marks))
            texts = [_as_text(printable(cell)) for cell in (name, *errors, *remarks)]
            writer.writerow([texts[0], number(marks.total), self.possible, *points, *texts[1:]])
        return text.getvalue()

    def as_json(self) -> str:
        submissions = [
            {
                "submission": name,
                "total": number(marks.total),
                "possible": self.possible,
                "problem": marks.problem or None,
                "warnings": marks.warnings,
                "exercises": {
                    exercise: {
                        "points": number(mark.points),
                        "error": mark.error or None,
                        "grounds": mark.grounds or None,
                    }
                    for exercise, mark in marks.exercises.items()
                },
            }
            for name, marks in self.marks.items()
        ]
        return json.dumps(submissions, indent=2) + "\n"
