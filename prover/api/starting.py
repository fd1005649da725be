"""The ways in: a proof to work on, a verdict, or a script."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from pathlib import Path

from logics.errors import InputError, StepError, listed
from logics.notation.operators import NAME, NOTATIONS
from tactics.effort import Effort

from .. import text
from ..files import read_source
from ..session.commands.proving import end_proof
from ..session.compiler import Compiler
from ..session.core import located
from ..session.python_files import tactics_in
from ..session.session import Session
from ..session.verdict import decide
from ..session.workspace import Workspace
from ..syntax.lines import Piece
from .states import State, Tactic, tactic
from .theorems import Theorem, after_commands

PythonFiles = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def _fresh(notation: str, python: PythonFiles) -> Workspace:
    if notation not in NOTATIONS:
        raise InputError(f"there is no notation {notation!r}: there are {listed(NOTATIONS)}")
    files = [python] if isinstance(python, (str, os.PathLike)) else python
    return Workspace(notation=notation, provided=tactics_in(map(Path, files)))


def theorem(
    statement: str,
    calculus: str | os.PathLike[str] = "forum",
    *,
    name: str = "t",
    prelude: str = "",
    notation: str = "plain",
    python: PythonFiles = (),
) -> State:
    """Start a proof. `calculus` is a name or a rule file, and `prelude` a script to run before the statement.

    `python` names files to run, whose tactics can then be called by name.
    """
    is_file = not isinstance(calculus, str) or calculus.endswith(".calc")
    workspace = after_commands(
        _fresh(notation, python), f'calculus "{os.fspath(calculus)}"' if is_file else f"calculus {calculus}"
    )
    session = Session(workspace=after_commands(workspace, prelude))
    if session.workspace.calculus.kernel is not workspace.calculus.kernel:
        raise InputError(f"the prelude ends in {session.workspace.calculus.name}, not {workspace.calculus.name}")
    if not re.fullmatch(NAME, name):
        raise InputError(f"{name!r} cannot name a theorem: use letters, digits and _")
    session.execute(Piece(text.source("<python>", f"theorem {name}: {statement}").whole(), complete=True))
    return State(session.workspace)


@dataclass(frozen=True)
class Verdict:
    """`word` is "provable", with a `theorem`, or "unprovable" or "unknown", with a `reason`.

    The `grounds` of "unprovable" are "countermodel", or "exhaustive search" with the marks that it `assumed`.
    """

    word: str
    reason: str
    theorem: Theorem | None
    grounds: str | None = None
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # about how the statement was read

    def __bool__(self) -> bool:
        return self.theorem is not None


def prove(
    statement: str,
    calculus: str | os.PathLike[str] = "forum",
    *,
    by: Tactic | str = "auto",
    timeout: float | None = 10,
    notation: str = "plain",
    python: PythonFiles = (),
) -> Verdict:
    """Decide a statement, as `prover prove` does."""
    state = theorem(statement, calculus, notation=notation, python=python)
    workspace = state._workspace
    assert workspace.proof
    effort = Effort(inf if timeout is None else time.monotonic() + timeout)
    with located(None):
        word, reason, checked, refutation = decide(state._tree, tactic(by)._build(Compiler(workspace)), effort)
    warnings = tuple(map(str, workspace.proof.warnings))
    if refutation:
        return Verdict(word, reason, None, refutation.grounds, tuple(map(str, refutation.assumed)), warnings)
    proved = checked and Theorem(end_proof(workspace, "proved", workspace.proof.span, checked))
    return Verdict(word, reason, proved, warnings=warnings)


def run(script: str | os.PathLike[str], *, notation: str = "plain", python: PythonFiles = ()) -> dict[str, Theorem]:
    """Run a script, given as text or as a `Path`, and return the theorems that it proves."""
    workspace = after_commands(
        _fresh(notation, python), script if isinstance(script, str) else read_source(Path(script))
    )
    if workspace.proof:
        raise StepError(f"the proof of {workspace.proof.name} is not finished", workspace.proof.span)
    results = sorted(workspace.results.values(), key=lambda result: result.span.start)
    return {result.name: Theorem(workspace._replace(proof=None, last=result)) for result in results if result.theorem}
