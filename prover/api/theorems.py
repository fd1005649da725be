"""Finished proofs, and what they share with those in progress."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path

from logics.errors import Source, Span
from logics.notation.sequents import show_sequent

from .. import text
from ..export.drawing import Drawing
from ..export.formats import Options, render
from ..files import write_atomically
from ..render.lines import text_of
from ..session.core import Message, located
from ..session.session import Session
from ..session.workspace import Workspace
from ..syntax.parse import Node
from .goals import Step


def after_commands(workspace: Workspace, commands: str | Source) -> Workspace:
    session = Session(workspace=workspace)
    session.run(text.source("<python>", commands) if isinstance(commands, str) else commands)
    return session.workspace


class Drawn:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def _drawing(self) -> Drawing:
        return self._workspace.drawing(None, None)

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        ascii: bool = False,
        bussproofs: bool = False,
        fragment: bool = False,
        deduction: bool = False,
        reductions: bool = False,
    ) -> None:
        """Write the derivation in the format that the extension names."""
        options = Options(ascii, bussproofs, fragment, reductions=reductions, deduction=deduction)
        with located(None):
            write_atomically(Path(path), render(self._drawing(), Path(path), options))

    def tree(self) -> str:
        """The derivation as text."""
        return str(render(self._drawing(), Path("tree.txt"), Options())).rstrip()

    def _repr_html_(self) -> str:
        return str(render(self._drawing(), Path("tree.html"), Options(fragment=True)))


class Theorem(Drawn):
    """A statement whose derivation the kernel has accepted. It comes from `State.qed`, `prove` or `run`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        result = workspace.last
        assert result and result.theorem
        self._checked, self._notation = result.theorem, result.calculus.written(workspace.notation).notation
        self.name: str = result.name
        self.calculus: str = result.calculus.name
        self.rule_file: str | None = result.calculus.file
        self.size: int = result.theorem.size

    @property
    def statement(self) -> str:
        return show_sequent(self._checked.statement, self._notation)

    @cached_property
    def derivation(self) -> Step:
        """Its last step, which concludes the statement."""
        drawing = self._drawing()
        return Step(drawing.derivation.premises[0], drawing.calculus)

    @property
    def term(self) -> str:
        """The proof term, as the command `term` prints it. Raises `ProverError` if the calculus has none."""
        from ..session.commands.terms import term

        said: list[Message] = []
        with located(None):
            term(Session(said.append, workspace=self._workspace), Node("term", (None,), Span.of("term", "<python>")))
        return text_of(said[-1].lines)

    def translate(self, calculus: str) -> Theorem:
        """The same proof in a sibling calculus."""
        return Theorem(after_commands(self._workspace, f"translate {self.name} to {calculus}"))

    def __repr__(self) -> str:
        return f"<theorem {self.name} of {self.calculus}: {self.statement}>"
