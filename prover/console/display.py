"""Where a console's words go. This one writes lines to the terminal, and the full screen has its own."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Literal

from tactics.effort import Effort

from ..render import terminal
from ..render.lines import Line, Screen

Drawer = Callable[[Screen], list[Line]]  # so that it can be drawn again at another size
Kind = Literal["output", "error", "goal", "page"]  # a goal and a lesson's page may have panes of their own


def progress_text(effort: Effort) -> str:
    return f"Searching: {effort.applications:,} steps in {effort.seconds:.0f} s. Ctrl-C stops."


class Display:
    def __init__(self) -> None:
        self.shows_progress = False
        self.recent: list[Drawer] = []  # since the last command, for the full screen to begin with

    def wraps_errors(self) -> bool:
        return sys.stderr.isatty()

    def write(self, draw: Drawer, kind: Kind, screen: Screen) -> None:
        self.clear_progress()
        self.recent = [*self.recent[-8:], draw] if kind in ("output", "error") else self.recent
        terminal.write(draw(screen), sys.stderr if kind == "error" else None)

    def progress(self, effort: Effort) -> None:
        if terminal.is_capable(sys.stdout):
            self.shows_progress = True
            print(f"\r{progress_text(effort)}\033[K", end="", flush=True)

    def clear_progress(self) -> None:
        if self.shows_progress:
            self.shows_progress = False
            print("\r\033[K", end="", flush=True)

    def when_idle(self, task: Callable[[], None]) -> None:
        """For work that should not hold up the step's own answer."""
        task()
