"""Runs commands, and keeps their history. A command that fails or is interrupted changes nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from math import inf
from typing import NamedTuple

from logics.errors import InputError, ProverError, Source, Span, StepError, counted
from logics.kernel.terms import TooLarge
from tactics.effort import Effort, spending
from tactics.refutation import Refutation

from ..files import Files
from ..render.lines import Line, Screen, plain, wrapped
from ..syntax.lines import Piece, next_command
from ..syntax.parse import Node, parse_command
from .commands import handler
from .workspace import Result, Workspace


class Message(NamedTuple):
    """`kind` is "answer" to a query, "output" that was asked for, a "note" of what happened, or a "warning"."""

    kind: str
    lines: list[Line]
    refutation: Refutation | None = None  # the grounds of the answer `no`
    span: Span | None = None  # what it is about


class Record(NamedTuple):
    """A command that stands, and what it led to. A `load` stands for all the commands it ran."""

    workspace: Workspace
    script: tuple[ScriptLine, ...] = ()


class ScriptLine(NamedTuple):
    command: Node
    indent: int


class Quit(Exception):
    pass


class Session:
    def __init__(
        self,
        listen: Callable[[Message], None] = lambda _: None,
        screen: Screen | None = None,
        files: Files | None = None,
        workspace: Workspace | None = None,
    ) -> None:
        self.listen, self.screen, self.files = listen, screen or Screen(), files or Files()
        self.history = [Record(workspace or Workspace())]
        self.undone: list[Record] = []
        self.loading: tuple[Source, ...] = ()
        self.deadline = inf
        self.progress: Callable[[Effort], None] | None = None
        self.stats: str | None = None
        self.extra_commands: dict[str, str] = {}  # that whoever drives the session handles, for help and completion

    @property
    def workspace(self) -> Workspace:
        return self.history[-1].workspace

    def say(self, kind: str, text: str, style: str = "") -> None:
        text = self.screen.text(text)
        self.listen(
            Message(kind, wrapped(text, self.screen, style) if kind in ("note", "warning") else plain(text, style))
        )

    def pieces(self, source: Source) -> Iterator[Piece]:
        """One by one, since a command may change the operators that decide where the next one ends."""
        rest = source.whole()
        while piece := next_command(rest, self.workspace.calculus.notation):
            rest = Span(source, piece.span.end, rest.end)
            yield piece

    def run(self, source: Source) -> None:
        """Every command, up to the first error or `quit`."""
        with suppress(Quit):
            for piece in self.pieces(source):
                self.execute(piece)

    def execute(self, piece: Piece) -> None:
        with located(piece.span):
            command = parse_command(piece.clauses[0] if piece.clauses else piece.span)
            if piece.clauses:
                if not piece.complete:
                    raise InputError("this program has no `end`", piece.clauses[0])
                command = Node(command.kind, (*command.parts, *piece.clauses[1:]), piece.span)
            before = self.workspace
            after = handler(command.kind)(self, command)
        if after is not None:
            self.record(after, (ScriptLine(command, _indent(command, before, after)),))

    def record(self, workspace: Workspace, script: tuple[ScriptLine, ...]) -> None:
        self.history.append(Record(workspace, script))
        self.undone.clear()

    def move(self, count: int, backward: bool, span: Span) -> None:
        source, target = (self.history, self.undone) if backward else (self.undone, self.history)
        available, verb = len(source) - backward, "undo" if backward else "redo"
        if count > available:
            problem = f"only {counted(available, 'command')}" if available else "nothing"
            raise StepError(
                f"there is {problem} to {verb}".replace("is only", "are only" if available > 1 else "is only"), span
            )
        for _ in range(count):
            target.append(source.pop())

    def ended_proofs(self) -> list[Result]:
        """In the order of the script, with those that a later theorem of the same name replaced."""
        results: dict[int, Result] = {}
        for workspace, script in self.history:
            loaded = sorted(workspace.results.values(), key=lambda result: result.span.start) if script[1:] else []
            for result in filter(None, [*loaded, workspace.last]):
                if workspace.results.get(result.name) is result:
                    results[id(result)] = result
        return list(results.values())

    def script(self) -> list[ScriptLine]:
        return [line for record in self.history for line in record.script]

    @contextmanager
    def working(self) -> Iterator[Effort]:
        """Around a tactic or a query: applies the limits, and keeps the figures for `stats`."""
        with spending(Effort(self.deadline, self.progress)) as effort:
            try:
                yield effort
            finally:
                counts = (
                    f"{counted(effort.applications, 'rule application')}, {counted(effort.backtracks, 'backtrack')}"
                )
                self.stats = f"{counts}, {effort.seconds:.3f} seconds"


@contextmanager
def located(span: Span | None) -> Iterator[None]:
    """Gives its place to an error that has none, and words to running out of room."""
    try:
        yield
    except ProverError as error:
        error.span = error.span or span
        raise
    except TooLarge as error:
        raise InputError(str(error), span) from None
    except RecursionError:
        raise StepError("a term here is nested too deeply", span) from None
    except MemoryError:
        raise StepError("the memory ran out", span) from None


def _indent(command: Node, before: Workspace, after: Workspace) -> int:
    """A step is indented by the number of rules below its goal that branch."""
    if before.proof is None or after.proof is None:
        return 0
    attempt = after.proof.attempt
    state = attempt.before if attempt and command.kind in ("apply", "back") else after.proof.state
    return 1 + (state.goals[0].indent if state.goals else 0)
