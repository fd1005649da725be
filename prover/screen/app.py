"""The full-screen console as a prompt-toolkit application: its windows, its keys, and the running of a command."""

from __future__ import annotations

import asyncio
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from prompt_toolkit.application import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition, has_completions, is_searching
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.input import Input
from prompt_toolkit.key_binding import ConditionalKeyBindings, KeyBindings, KeyPressEvent, merge_key_bindings
from prompt_toolkit.key_binding.key_processor import KeyPress
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import BufferControl, DynamicContainer, Float, FloatContainer, HSplit, Layout, VSplit, Window
from prompt_toolkit.layout.containers import AnyContainer
from prompt_toolkit.layout.menus import CompletionsMenu
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth, Output
from prompt_toolkit.styles import Style
from prompt_toolkit.widgets import SearchToolbar

from logics.errors import shortened
from tactics.effort import Effort

from ..collector import OFTEN, SELDOM, collecting
from ..console import prompt
from ..console.completion import Completions
from ..console.display import Display, Drawer, Kind, progress_text
from ..console.loop import Console
from ..course.tutor import Tutor
from ..pointing import Controller
from ..render import terminal
from ..render.lines import Screen, plain
from ..syntax.highlight import ScriptLexer
from .layout import Sizes, Wishes, sizes
from .side_panes import KeysPane, LessonPane, MessagePane, ScriptPane
from .tree_pane import TreePane

# Only the terminal's own colours and no background, so that it suits dark and light ones alike.
_STYLE = {
    "error": "ansired bold",
    "warning": "ansired",
    "success": "ansigreen",
    "heading": "bold",
    "current": "ansiblue bold",
    "new": "ansicyan bold",
    "name": "ansicyan",
    "flow": "ansigreen",
    "undecided": "ansimagenta italic",
    "kin": "ansired underline",
    "dim": "ansibrightblack",
    "number": "ansibrightblack",
    "button": "ansiblue bold",
    "cursor": "reverse",
    "keys": "reverse",
}
_IDLE = 0.15  # seconds after a step
_MOST_COMMAND_ROWS = 6


class FullScreen(Display):
    def __init__(self, console: Console, input_: Input | None = None, output: Output | None = None) -> None:
        super().__init__()
        self.console, self.session = console, console.session
        self.controller = Controller(self.session, self.command, self.ask, console.tell)
        self.tree, self.script = TreePane(self.screen, self.controller), ScriptPane(self.screen, self.controller)
        self.messages, self.keys = MessagePane(self.screen, self.controller), KeysPane(self.screen, self.buttons)
        self.lesson = LessonPane(self.screen, console, self.controller) if isinstance(console, Tutor) else None
        self.wants_script: bool | None = None
        self.in_tree = self.is_running = False
        self.sizes = Sizes(0, 0, 0, 0, 0, True)
        self.arrangements: dict[Sizes, AnyContainer] = {}
        self.buffer = Buffer(Completions(self.session), history=prompt.history(), multiline=True)
        self.search = SearchToolbar()
        control = BufferControl(
            self.buffer, lexer=PygmentsLexer(ScriptLexer), search_buffer_control=self.search.control
        )
        self.line = Window(control, height=self.command_rows, wrap_lines=True, get_line_prefix=self.prefix)
        menu = Float(CompletionsMenu(max_height=10), xcursor=True, ycursor=True)
        self.app: Application[None] = Application(
            Layout(FloatContainer(DynamicContainer(self.arranged), [menu]), self.line),
            Style.from_dict(prompt.STYLE | _STYLE),
            include_default_pygments_style=False,
            key_bindings=self.bindings(),
            full_screen=True,
            color_depth=None if terminal.wants_colour(sys.stdout) else ColorDepth.MONOCHROME,
            mouse_support=True,
            before_render=lambda _: self.measure(),
            input=input_,
            output=output,
        )
        self.app.ttimeoutlen = self.app.timeoutlen = 0.05  # so that Esc acts at once

    def run(self) -> None:
        """Until the user quits, or asks for the line console."""
        console, lines = self.console, self.console.display
        console.display, self.messages.messages = self, lines.recent
        try:
            with collecting(OFTEN):
                self.app.run()
        except EOFError:
            console.has_quit = True
        finally:
            console.display, self.session.screen = lines, terminal.screen(self.session.screen.ascii)
        if not console.has_quit:
            console.show_goal()

    def screen(self, columns: int) -> Screen:
        return replace(self.session.screen, width=max(columns, 1))

    # As a display.

    def wraps_errors(self) -> bool:
        return True

    def write(self, draw: Drawer, kind: Kind, screen: Screen) -> None:
        if kind in ("output", "error"):
            self.messages.messages.append(draw)

    def progress(self, effort: Effort) -> None:
        """The command has the only thread, so this draws and reads the keys itself."""
        self.messages.messages.append(lambda _: plain(progress_text(effort), "warning"))
        self.redraw()
        self.messages.messages.pop()
        typed: list[KeyPress] = self.app.input.read_keys()
        if self.app.input.closed or any(press.key == Keys.ControlC for press in typed):
            raise KeyboardInterrupt
        self.app.key_processor.feed_multiple([press for press in typed if press.key != Keys.Vt100MouseEvent])

    def redraw(self) -> None:
        """At once, without waiting for the event loop."""
        self.measure()
        self.app.render_counter += 1
        self.app.renderer.render(self.app, self.app.layout)

    def when_idle(self, task: Callable[[], None]) -> None:
        async def later() -> None:
            await asyncio.sleep(_IDLE)
            task()
            self.app.invalidate()

        self.app.create_background_task(later())

    # Commands.

    def command(self, typed: str) -> None:
        self.messages.messages, self.messages.top, self.tree.pan = [], 0, 0
        self.messages.command = shortened(typed.strip().rpartition("\n")[2], 60)
        self.controller.reset()
        with collecting(SELDOM):
            prompt.enter(self.console, typed)
        self.controller.reset()
        if self.console.has_quit:
            self.app.exit()

    def submit(self, _: KeyPressEvent) -> None:
        typed, self.in_tree = self.buffer.text, False
        self.buffer.reset()
        self.command(typed)

    def ask(self, begun: str, question: str) -> None:
        self.in_tree, self.messages.messages = False, []
        self.buffer.document = Document(begun)
        self.console.tell(question, "heading")

    # Layout.

    def prefix(self, line: int, wraps: int) -> StyleAndTextTuples:
        text = self.console.prompt
        return [("class:dim" if self.in_tree else "class:prompt", "... ".rjust(len(text)) if line or wraps else text)]

    def command_rows(self) -> int:
        room = max(1, self.session.screen.width - len(self.console.prompt))
        return min(sum(len(line) // room + 1 for line in self.buffer.document.lines), _MOST_COMMAND_ROWS)

    def measure(self) -> None:
        rows, columns = self.app.output.get_size()
        self.session.screen = screen = self.screen(max(columns, 20))
        lesson = len(self.lesson.lines(self.screen(columns - self.sizes.script_width))) + 1 if self.lesson else 0
        has_tree = self.session.view is not None and (
            not self.lesson or self.session.workspace.proof is not None or len(self.session.history) > 1
        )
        command = self.command_rows() + is_searching()
        self.sizes = sizes(
            columns, rows, Wishes(lesson, has_tree, self.messages.rows_wanted(screen), command, self.wants_script)
        )

    def arranged(self) -> AnyContainer:
        if self.sizes not in self.arrangements:
            columns, lesson, tree, messages, script_width, has_keys = self.sizes
            main = [Window(pane, height=rows) for pane, rows in ((self.lesson, lesson), (self.tree, tree)) if rows]
            side = [Window(width=1), Window(self.script, width=script_width - 1)] if script_width else []
            upper = (
                VSplit([HSplit(main, width=columns - script_width), *side], height=lesson + tree)
                if side
                else HSplit(main)
            )
            keys = [Window(self.keys, height=1)] if has_keys else []
            self.arrangements[self.sizes] = HSplit(
                [upper, Window(self.messages, height=messages), self.line, self.search, *keys]
            )
        return self.arrangements[self.sizes]

    # Keys.

    def buttons(self) -> list[tuple[str, Callable[[], None]]]:
        if self.in_tree or self.controller.menu:
            keys = (
                "Up and Down choose  Enter takes it"
                if self.controller.menu
                else "Arrows move  Enter clicks  Space: all steps, or fold"
            )
            return [(keys, lambda: None), ("Esc back", self.escape)]
        contents = [("F4 contents", self.lesson.list_contents)] if self.lesson else []
        return [
            ("F1 hint" if self.session.workspace.proof else "F1 help", self.assist),
            ("F2 lines", self.app.exit),
            ("F3 script", self.toggle_script),
            *contents,
            ("F6 tree", self.enter_tree),
            ("^Z undo", partial(self.command, "undo")),
            ("^Y redo", partial(self.command, "redo")),
        ]

    def assist(self) -> None:
        self.command("hint" if self.session.workspace.proof else "help")

    def toggle_script(self) -> None:
        self.wants_script = not self.sizes.script_width

    def enter_tree(self) -> None:
        self.in_tree = self.session.view is not None
        self.tree.move(0, 0)

    def escape(self) -> None:
        self.in_tree = self.in_tree and self.controller.menu is not None
        self.controller.menu, self.controller.cursor = None, self.controller.cursor if self.in_tree else None

    def cancel(self) -> None:
        self.buffer.reset()
        self.escape()

    def activate(self, every: bool) -> None:
        controller, view = self.controller, self.session.view
        if menu := controller.menu:
            controller.take(menu.offers[menu.chosen])
        elif controller.cursor:
            controller.activate(controller.cursor, every)
        elif view and not view.numbers and self.session.workspace.proof:
            self.command("qed")
        else:
            self.tree.move(0, 0)

    def arrow(self, down: int, right: int) -> None:
        if self.controller.menu:
            self.messages.scroll(down)
        else:
            self.tree.move(down, right)

    def page(self, direction: int) -> None:
        """The messages if they are long; else the lesson, if it is; else the tree."""
        if self.messages.most:
            self.messages.scroll(direction * (self.sizes.messages - 1))
        elif self.lesson and self.lesson.most and self.sizes.lesson and not self.in_tree:
            self.lesson.scroll(direction * (self.sizes.lesson - 1))
        else:
            self.tree.scroll(direction * self.sizes.tree)

    def bindings(self) -> ConditionalKeyBindings:
        anywhere: dict[str, Callable[[], object]] = {
            "f1": self.assist,
            "f2": lambda: self.app.exit(),
            "f3": self.toggle_script,
            "f4": self.lesson.list_contents if self.lesson else lambda: None,
            "f6": lambda: self.escape() if self.in_tree else self.enter_tree(),
            "pageup": partial(self.page, -1),
            "pagedown": partial(self.page, 1),
            "s-left": partial(self.tree.slide, -20),
            "s-right": partial(self.tree.slide, 20),
            "s-up": partial(self.tree.scroll, -2),
            "s-down": partial(self.tree.scroll, 2),
            "c-c": self.cancel,
        }
        arrows = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}
        pointing: dict[str, Callable[[], object]] = {key: partial(self.arrow, *way) for key, way in arrows.items()}
        pointing |= {
            "enter": partial(self.activate, False),
            "space": partial(self.activate, True),
            "escape": self.escape,
        }
        is_pointing = Condition(lambda: (self.in_tree or self.controller.menu is not None) and not self.buffer.text)
        keys = KeyBindings()
        for key, action in anywhere.items():
            keys.add(key)(lambda _, action=action: action() and None)
        for key, action in pointing.items():
            keys.add(key, filter=is_pointing & ~has_completions, eager=True)(lambda _, action=action: action() and None)
        is_empty = Condition(lambda: not self.buffer.text)
        keys.add("c-d", filter=is_empty)(lambda event: event.app.exit(exception=EOFError))
        typing = ConditionalKeyBindings(prompt.command_keys(self.console, self.submit), ~is_searching)
        return ConditionalKeyBindings(merge_key_bindings([typing, keys]), ~is_searching)
