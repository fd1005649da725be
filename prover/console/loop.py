"""What the console does with text once it has been entered."""

from __future__ import annotations

import sys

from logics.errors import ProverError, Source, counted
from logics.warnings import ProverWarning, heeding
from tactics.effort import Effort
from tactics.state.goals import State

from ..render import terminal
from ..render.goals import render_state
from ..render.lines import Screen, plain, wrapped
from ..render.outputs import closed_branch
from ..session.core import Message, Quit
from ..session.session import Session
from ..session.workspace import Workspace
from ..syntax.lines import Piece
from .journal import Journal
from .warning import dead_end


class Console:
    def __init__(self, screen: Screen) -> None:
        self.session = Session(self.listen, screen)
        self.status = 0
        self.has_quit = self.is_quiet = self.shows_progress = self.has_shown_goal = False
        self.doomed: set[State | None] = set()  # the states that have had their warning
        self.journal: Journal | None = None
        if terminal.is_capable(sys.stdout):
            self.session.progress = self.progress

    @property
    def prompt(self) -> str:
        workspace = self.session.workspace
        return f"{workspace.proof.name if workspace.proof else workspace.calculus.name}> "

    def progress(self, effort: Effort) -> None:
        self.shows_progress = True
        print(
            f"\rSearching: {effort.applications:,} steps in {effort.seconds:.0f} s. Ctrl-C stops.\033[K",
            end="",
            flush=True,
        )

    def clear_progress(self) -> None:
        if self.shows_progress:
            self.shows_progress = False
            print("\r\033[K", end="", flush=True)

    def listen(self, message: Message) -> None:
        self.clear_progress()
        if not (self.is_quiet and message.kind == "note"):
            terminal.write(message.lines)

    def warn(self, warning: ProverWarning) -> None:
        self.clear_progress()
        terminal.show_warning(warning, self.session.screen)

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
                    note = f"Not run: the {counted(left, 'command')} after it."
                    terminal.write(plain(note, "warning"), sys.stderr)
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
            self.status = max(self.status, terminal.report(error, self.session.screen))
        except KeyboardInterrupt:
            self.status = max(self.status, 1)
            terminal.write(plain("\rInterrupted. Nothing has changed.", "warning"), sys.stderr)
            if proof := self.session.workspace.proof:
                terminal.write(render_state(proof.state, self.session.screen))
        except Quit:
            self.has_quit = True
        except OSError:
            raise
        except Exception as error:
            self.status = 2
            message = f"internal error ({type(error).__name__}: {error}). Your work is as it was."
            terminal.write(plain(message, "error"), sys.stderr)
        return False

    def execute(self, piece: Piece) -> None:
        try:
            with heeding(self.warn):  # afresh for each command, so a file that is read again is warned of again
                self.session.execute(piece)
        finally:
            self.clear_progress()
            self.write_journal()

    def write_journal(self) -> None:
        try:
            if self.journal:
                self.journal.follow(self.session)
        except OSError as error:
            self.journal = None
            terminal.write(plain(f"The journal cannot be written ({error.strerror}). Use `save`.", "warning"))

    def show_change(self, before: Workspace) -> None:
        proof, screen = self.session.workspace.proof, self.session.screen
        if proof is None or (before.proof and before.proof.state is proof.state):
            return
        previous = proof.attempt.before if proof.attempt else None
        closed = closed_branch(previous, proof.state, screen) if previous else []
        terminal.write(closed + render_state(proof.state, screen, previous))
        warning = dead_end(previous, proof.state) if previous and previous not in self.doomed else None
        if warning or previous in self.doomed:
            self.doomed.add(proof.state)
        if warning:
            terminal.write(wrapped(screen.text(warning), screen, "warning"))
