"""`prover check`."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from logics import limits
from logics.calculus import Calculus
from logics.errors import ProverError, Source, Span, counted, shortened
from logics.notation.formulas import printed_size
from logics.notation.sequents import show_sequent
from logics.warnings import ProverWarning, heeding
from tactics.refutation import Refutation

from ..dialects import is_program
from ..export.drawing import Drawing
from ..files import Files, read_source, read_text
from ..render import terminal
from ..render.lines import Screen, text_of
from ..session.core import Message, located
from ..session.python_files import tactics_in
from ..session.rule_files import read_calculus
from ..session.session import Session
from ..session.workspace import Workspace


@dataclass
class Checked:
    file: str
    theorems: list[dict[str, Any]] = field(default_factory=list)
    answers: list[str] = field(default_factory=list)
    refutations: list[dict[str, Any]] = field(default_factory=list)  # one for each answer `no`
    errors: list[ProverError] = field(default_factory=list)
    remark: str = ""
    warnings: list[ProverWarning] = field(default_factory=list)

    @property
    def status(self) -> int:
        return max((error.status for error in self.errors), default=0)

    def summary(self) -> str:
        if self.remark and not self.theorems:
            return f"{self.file}: {self.remark}"
        counts = [sum(theorem["status"] == status for theorem in self.theorems) for status in ("proved", "unprovable")]
        answers = len(self.answers) - self.answers.count("no")
        facts = [f"{counted(counts[0], 'theorem')} proved"] * bool(counts[0] or not (counts[1] or self.answers))
        facts += [f"{counts[1]} shown unprovable"] * bool(counts[1])
        facts += [f"{counted(answers, 'answer')} checked"] * bool(self.answers)
        return f"{self.file}: {', '.join(facts)}{self.remark}"

    def as_json(self) -> dict[str, Any]:
        def described(error: ProverError | ProverWarning) -> dict[str, Any]:
            return {
                "file": error.span.source.name if error.span else self.file,
                "line": error.span and error.span.line,
                "column": error.span and error.span.column,
                "message": error.message,
                "notes": error.notes,
            }

        errors, warnings = [*map(described, self.errors)], [*map(described, self.warnings)]
        facts = {"file": self.file, "ok": not self.errors, "status": self.status, "theorems": self.theorems}
        return {
            **facts,
            "answers": self.answers,
            "refutations": self.refutations,
            "errors": errors,
            "warnings": warnings,
        }


def _grounds(refutation: Refutation | None) -> dict[str, Any]:
    if refutation is None:
        return {}
    return {"grounds": refutation.grounds, "reason": refutation.reason, "assumed": [*map(str, refutation.assumed)]}


def _theorem(name: str, calculus: Calculus, status: str) -> dict[str, Any]:
    return {"name": name, "calculus": calculus.name, "rule_file": calculus.file, "status": status}


def run_script(path: Path, screen: Screen, notation: str, python: tuple[Path, ...]) -> Session:
    session = Session(screen=screen, workspace=Workspace(provided=tactics_in(python)))
    session.choose_notation(notation)
    session.run(read_source(path))
    return session


def read_derivation(path: Path) -> Drawing:
    """From a .json file, once the kernel has accepted it."""
    from ..export.json_check import verified

    source = Source(str(path), read_text(path, most=limits.JSON_BYTES))
    with located(Span(source, 0, 0)):
        return verified(source)[0]


def check_derivation(path: Path, screen: Screen, notation: str) -> Checked:
    try:
        drawing = read_derivation(path).written(notation)
    except ProverError as error:
        return Checked(str(path), errors=[error])
    calculus, sequent = drawing.calculus, drawing.derivation.sequent
    size = sum(printed_size(formula, {}) for formula in sequent.formulas())
    # Shared terms let a small file hold a statement that is too long to print at all.
    fits = size < limits.EXPANSION
    statement = show_sequent(sequent, calculus.notation, screen.style) if fits else f"(some {size:,} characters)"
    where = f"{calculus.name}, a calculus whose own rules the file carries" if calculus.sources else calculus.name
    theorem = _theorem(drawing.name, calculus, "proved") | {"calculus": where, "statement": statement}
    return Checked(str(path), [theorem], remark=f" in {where}: {shortened(statement, 2000)}")


def check_rules(path: Path) -> Checked:
    try:
        with located(None):
            calculus = read_calculus(read_source(path), Files().read)
    except ProverError as error:
        return Checked(str(path), errors=[error])
    return Checked(str(path), remark=f"the calculus {calculus.name}, with {counted(len(calculus.rules), 'rule')}")


def check_signature(path: Path) -> Checked:
    from .. import framework

    try:
        with located(None):
            return Checked(str(path), remark=framework.check_file(path))
    except ProverError as error:
        return Checked(str(path), errors=[error])


def check_script(path: Path, screen: Screen, quiet: bool, notation: str, start: Workspace) -> Checked:
    checked = Checked(str(path))

    def listen(message: Message) -> None:
        if message.kind == "answer":
            checked.answers.append(text_of(message.lines))
        if message.refutation and message.span:
            query = {"answer": len(checked.answers) - 1, "statement": message.span.text}
            checked.refutations.append(query | _grounds(message.refutation))
        if message.kind != "note" and not quiet:
            terminal.write(message.lines, sys.stderr if message.kind == "warning" else sys.stdout)

    session = Session(listen, screen, workspace=start)
    session.choose_notation(notation)
    try:
        session.run(read_source(path))
        checked.errors += session.unfinished()
    except ProverError as error:
        checked.errors.append(error)
    checked.theorems = [_theorem(r.name, r.calculus, r.status) | _grounds(r.refutation) for r in session.ended_proofs()]
    if session.dialect and is_program(path.name) and not checked.answers:
        program = session.dialect.program
        checked.remark = f"a {program.language.name} program, with {counted(len(program.clauses), 'clause')}"
    return checked


def check_file(path: Path, screen: Screen, quiet: bool, notation: str, start: Workspace) -> Checked:
    warnings = []

    def heed(warning: ProverWarning) -> None:
        warnings.append(warning)
        terminal.show_warning(warning, screen)

    with heeding(heed):
        match path.suffix.lower():
            case ".json":
                checked = check_derivation(path, screen, notation)
            case ".calc":
                checked = check_rules(path)
            case ".olf":
                checked = check_signature(path)
            case _:
                checked = check_script(path, screen, quiet, notation, start)
    return replace(checked, warnings=warnings)


def _reported(path: Path, screen: Screen, quiet: bool, notation: str, start: Workspace) -> Checked:
    checked = check_file(path, screen, quiet, notation, start)
    if not quiet:
        for error in checked.errors:
            terminal.report(error, screen)
        if not checked.errors:
            print(checked.summary(), flush=True)
    return checked


def check_files(paths: list[Path], screen: Screen, as_json: bool, notation: str, python: tuple[Path, ...]) -> int:
    with redirect_stdout(sys.stderr if as_json else sys.stdout):  # what Python prints must not spoil the JSON
        start = Workspace(provided=tactics_in(python))
        reports = [_reported(path, screen, as_json, notation, start) for path in paths]
    if as_json:
        import json

        print(json.dumps([checked.as_json() for checked in reports], indent=2))
    return max(checked.status for checked in reports)
