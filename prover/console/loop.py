"""What the console does with text once it has been entered."""

from __future__ import annotations

from collections.abc import Callable

from logics.errors import ProverError, Source, counted
from logics.warnings import ProverWarning, heeding
from tactics.state.goals import State

from ..render.errors import render_error
from ..render.goals import render_state
from ..render.lines import Screen, plain, wrapped
from ..render.outputs import closed_branch
from ..session.core import Message, Quit
from ..session.session import Session
from ..session.workspace import DEFAULT_CALCULUS, Workspace
from ..syntax.lines import Piece
from .display import Display, Drawer, Kind
from .journal import Journal, Whereabouts
from .warning import dead_end


class Console:
    def __init__(self, screen: Screen, workspace: Workspace | None = None) -> None:
        self.session, self.display = Session(self.listen, screen, workspace=workspace), Display()
        self.session.progress = lambda effort: self.display.progress(effort)
        self.status = 0
        self.has_quit = self.is_quiet = self.has_shown_goal = False
        self.journal: Journal | None = None
        self.lines_read = 0

    @property
    def prompt(self) -> str:
        workspace = self.session.workspace
        named = workspace.proof or workspace.chosen
        return f"{named.name if named else DEFAULT_CALCULUS}> "

    @property
    def whereabouts(self) -> Whereabouts | None:
        return None

    def write(self, draw: Drawer, kind: Kind = "output") -> None:
        self.display.write(draw, kind, self.session.screen)

    def tell(self, text: str, style: str = "", kind: Kind = "output") -> None:
        self.write(lambda screen: wrapped(screen.text(text), screen, style), kind)

    def listen(self, message: Message) -> None:
        if not (self.is_quiet and message.kind == "note"):
            self.write(lambda _: message.lines)

    def report(self, fault: ProverError | ProverWarning) -> None:
        self.write(lambda screen: render_error(fault, screen, self.display.wraps_errors()), "error")

    def run(self, source: Source, quietly: bool = False, keep_going: bool = False) -> None:
        """Run each command, by default up to the first that fails. If `quietly`, only the last goal is shown."""
        start, self.is_quiet = self.session.workspace, quietly
        for piece in (pieces := self.session.pieces(source)):
            before = self.session.workspace
            succeeded = self.attempt(piece)
            if self.has_quit:
                break
            if not (succeeded or keep_going):
                if left := sum(1 for _ in pieces):
                    self.tell(f"Not run: the {counted(left, 'command')} after it.", "warning", "error")
                break
            if not quietly and not self.has_shown_goal:
                self.show_change(before)
        self.is_quiet = False
        if quietly:
            self.show_change(start)

    def attempt(self, piece: Piece) -> bool:
        try:
            self.execute(piece)
            return True
        except ProverError as error:
            self.report(error)
            self.status = max(self.status, error.status)
        except KeyboardInterrupt:
            self.status = max(self.status, 1)
            self.write(lambda _: plain("\rInterrupted. Nothing has changed.", "warning"), "error")
            self.show_goal()
        except Quit:
            self.has_quit = True
        except OSError:
            raise
        except Exception as error:
            self.status = 2
            self.tell(f"internal error ({type(error).__name__}: {error}). Your work is as it was.", "error", "error")
        finally:
            self.write_journal()
        return False

    def execute(self, piece: Piece) -> None:
        try:
            with heeding(self.report):  # afresh for each command, so a file that is read again is warned of again
                self.session.execute(piece)
        finally:
            self.display.clear_progress()

    def write_journal(self) -> None:
        try:
            if self.journal:
                self.journal.follow(self.session, self.whereabouts)
        except OSError as error:
            self.journal = None
            self.tell(f"The journal cannot be written ({error.strerror}). Use `save`.", "warning")

    def has_unsaved_work(self) -> bool:
        return self.session.has_unsaved_work()

    def show_goal(self, before: State | None = None) -> None:
        if proof := self.session.workspace.proof:
            self.write(lambda screen: render_state(proof.state, screen, before), "goal")

    def show_change(self, before: Workspace) -> None:
        workspace = self.session.workspace
        proof = workspace.proof
        if proof is None or (before.proof and before.proof.state is proof.state):
            return
        previous = proof.attempt.before if proof.attempt else None
        if previous:
            self.write(lambda screen: closed_branch(previous, proof.state, screen))
        self.show_goal(previous)

        def warn() -> None:
            if previous and self.session.workspace is workspace and (warning := dead_end(previous, proof.state)):
                self.tell(warning, "warning")

        if workspace.warns_of_dead_ends:
            self.when_idle(warn)

    def when_idle(self, task: Callable[[], None]) -> None:
        self.display.when_idle(task)
