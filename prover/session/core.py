"""What commands work on: the history of workspaces, the limits, and whoever listens."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from logics.errors import InputError, ProverError, Source, Span, StepError, counted
from logics.kernel.terms import TooLarge
from tactics.effort import Effort, spending
from tactics.refutation import Refutation

from ..files import Files
from ..render.lines import Line, Screen, plain, wrapped
from ..syntax.parse import Node
from .workspace import Result, Workspace

if TYPE_CHECKING:
    from ..dialects.translation import Translation
    from ..view.tree import ProofView

_NO_WORK = ("calculus", "notation", "dead_ends", "query", "more")
_REBUILDING = ("reduce", "expand", "normalise")
_ENDINGS = ("qed", "admit", "unprovable")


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
    dialect: Translation | None = None  # the file that `?-` asks


class ScriptLine(NamedTuple):
    command: Node
    indent: int


class Quit(Exception):
    pass


class SessionCore(ABC):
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
        self.saved = self.history[0]  # the work as it was last written to a file, or read from one
        self.loading: tuple[Source, ...] = ()
        self.deadline = inf
        self.progress: Callable[[Effort], None] | None = None
        self.stats: str | None = None
        self._view: ProofView | None = None
        self.extra_commands: dict[str, str] = {}  # that whoever drives the session handles, for help and completion

    @property
    def workspace(self) -> Workspace:
        return self.history[-1].workspace

    @property
    def dialect(self) -> Translation | None:
        return self.history[-1].dialect

    def say(self, kind: str, text: str, style: str = "") -> None:
        text = self.screen.text(text)
        self.listen(
            Message(kind, wrapped(text, self.screen, style) if kind in ("note", "warning") else plain(text, style))
        )

    @abstractmethod
    def nested(self, source: Source, loading: tuple[Source, ...]) -> SessionCore:
        """A session of its own that has run `source`, from where this one stands."""

    def record(self, workspace: Workspace, script: tuple[ScriptLine, ...], dialect: Translation | None = None) -> None:
        self.history.append(Record(workspace, script, dialect or self.dialect))
        self.undone.clear()

    def adopt(self, inner: SessionCore) -> None:
        """All that another session has done from here, as one command."""
        self.stats = inner.stats or self.stats
        self.record(inner.workspace, tuple(inner.script()), inner.dialect)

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
        results: dict[tuple[int, str], Result] = {}
        for workspace, script, _ in self.history:
            loaded = sorted(workspace.results.values(), key=lambda result: result.span.start) if script[1:] else []
            for result in filter(None, [*loaded, workspace.last]):
                if workspace.results.get(result.name) is result:
                    results[id(result.span), result.name] = result  # a rebuilt proof takes the place of the old
        return list(results.values())

    def has_unsaved_work(self) -> bool:
        """To choose a calculus, or to take commands back, is none."""
        last = next((place for place, record in enumerate(self.history) if record is self.saved), None)
        if last is None and any(record is self.saved for record in self.undone):
            return False
        lines = [line for record in self.history[(last or 0) + 1 :] for line in record.script]
        return any(line.command.kind not in _NO_WORK for line in lines)

    @property
    def view(self) -> ProofView | None:
        """The proof in progress; or the one that has just ended, until something else is begun."""
        from ..view.tree import ProofView

        for workspace, script, _ in reversed(self.history):
            if workspace.last and not workspace.proof and script and script[-1].command.kind in _REBUILDING:
                return self.theorem_view(workspace.last)
            if workspace.proof:
                state = workspace.proof.state
                if not (self._view and self._view.state is state and self._view.style is self.screen.style):
                    self._view = ProofView(state, self.screen.style)
                return self._view
            if not script or script[-1].command.kind not in _ENDINGS:
                break
        return None

    def theorem_view(self, result: Result) -> ProofView:
        from ..view.tree import ProofView

        assert result.theorem
        if not (self._view and self._view.theorem is result.theorem and self._view.style is self.screen.style):
            self._view = ProofView.of(result.theorem, result.calculus, result.changed, self.screen.style)
        return self._view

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
