"""A page for each student, with the goal where each proof stopped."""

from __future__ import annotations

from itertools import count
from pathlib import Path

from logics.errors import InputError, counted
from logics.notation.sequents import show_sequent
from logics.statements import sequent_of

from ..export.html import document
from ..export.markup import Content, markup, tag
from ..files import reason_of, write_atomically
from ..render.lines import printable
from ..session.workspace import Result
from .marking import Mark, Marks
from .report import Report, number
from .stops import Stop
from .submissions import portable

_STYLE = """<style>
main { font: 16px/1.45 system-ui, sans-serif; max-width: 62em; }
section { border-left: 4px solid #b3261e; margin: 1.2em 0; padding: 0.1em 1em; }
section.right { border-color: #0b8043; }
h2 { font-size: 1.1em; margin: 0.4em 0; }
p, pre { margin: 0.4em 0; white-space: pre-wrap; overflow-wrap: anywhere; }
pre { background: #f3f6fc; font-size: 15px; padding: 0.4em 0.7em; }
</style>"""


def write_feedback(report: Report, title: str, folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {reason_of(error)}") from None
    taken: set[str] = set()
    for student, marks in report.marks.items():
        stem = portable(student.removesuffix(".txt").removesuffix(".prf"))
        names = (f"{stem}{f' {copy}' * (copy > 1)}.html" for copy in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        write_atomically(folder / name, _page(report, f"{title}: {student}", marks).encode(errors="replace"))


def _page(report: Report, title: str, marks: Marks) -> str:
    remarks = [tag("p", printable(remark)) for remark in (marks.problem, *marks.warnings) if remark]
    sections = [_section(report.sheet.exercises[name], mark, marks) for name, mark in marks.exercises.items()]
    total = markup(f"{number(marks.total)} of {report.possible} points")
    return document(printable(title), total, _STYLE + tag("main", remarks, sections))


def _section(exercise: Result, mark: Mark, marks: Marks) -> Content:
    statement = show_sequent(sequent_of(exercise.statement, exercise.calculus), exercise.calculus.notation)
    verdict = f"Right, it is unprovable: {mark.grounds}" if mark.grounds else mark.error or "Proved."
    return tag(
        "section" if mark.error else "section.right",
        tag("h2", f"{exercise.name}: {number(mark.points)} of {number(exercise.conditions.points)}"),
        tag("p.sequent-prover", statement),
        None if verdict == marks.problem else tag("p", printable(verdict)),
        mark.stop and _stop(mark.stop),
    )


def _stop(stop: Stop) -> Content:
    first, others = (
        stop.goals[:1],
        [*stop.goals[1:], *[f"and {counted(stop.other_goals, 'other')}"] * bool(stop.other_goals)],
    )
    return [
        tag("pre", printable(stop.line)) if stop.line else None,
        [tag("p", printable(note)) for note in stop.notes],
        [tag("p", "The proof stopped at this goal:"), tag("pre", first)] if first else None,
        [tag("p", "Still open besides:"), tag("pre", "\n".join(others))] if others else None,
        tag("div.sequent-prover", stop.tree) if stop.tree else None,
    ]
