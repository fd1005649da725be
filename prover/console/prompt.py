"""The prompt: editing, highlighting, history and keys."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth
from prompt_toolkit.styles import Style

from logics.errors import counted

from .. import text
from ..dialects import QUERY
from ..files import state_folder
from ..render import terminal
from ..syntax.highlight import ScriptLexer
from ..syntax.lines import is_unfinished
from .completion import Completions
from .loop import Console

STYLE = {
    "prompt": "bold",
    "pygments.keyword": "ansiblue bold",
    "pygments.name.builtin": "ansiblue",
    "pygments.name.function": "bold",
    "pygments.operator": "ansimagenta",
    "pygments.literal": "ansigreen",
    "pygments.comment": "ansibrightblack",
}


def enter(console: Console, typed: str) -> None:
    source = text.source("<console>", typed, console.lines_read + 1)
    console.lines_read += source.text.count("\n") + 1
    console.display.recent = []
    console.run(source)


def interact(console: Console) -> None:
    """Until the user quits, or asks for the full screen."""
    read = _rich_reader(console) if terminal.is_capable(sys.stdout) else _plain_reader(console)
    while not console.has_quit:
        try:
            if (typed := read()) is None:
                return
            console.session.screen = terminal.screen(console.session.screen.ascii)
            enter(console, typed)
        except KeyboardInterrupt:
            continue
        except EOFError:
            console.has_quit = True


def _needs_more(console: Console, typed: str) -> bool:
    """An empty line ends a command in any case, unless it is a program."""
    source, workspace = text.source("<console>", typed), console.session.workspace
    gave_up = typed.endswith("\n") and not typed.lstrip().startswith("program")
    if gave_up or QUERY.match(source.text):
        return False
    return is_unfinished(source.whole(), workspace.calculus.notation, not workspace.has_tactic("derive"))


def _plain_reader(console: Console) -> Callable[[], str | None]:
    def read() -> str:
        typed = input(console.prompt)
        while _needs_more(console, typed):
            typed += "\n" + input("... ")
        return typed

    return read


def history() -> History:
    with suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        (state_folder() / "history").open("ab").close()
        return FileHistory(state_folder() / "history")
    return InMemoryHistory()


def status(console: Console) -> str:
    workspace = console.session.workspace
    facts = [workspace.calculus.name]
    if workspace.proof:
        facts += [f"theorem {workspace.proof.name}", counted(len(workspace.proof.state.open_goals()), "open goal")]
    return " " + " | ".join([*facts, "Tab, ^Z undo, ^Y redo, F2 screen"])


def command_keys(console: Console, submit: Callable[[KeyPressEvent], None]) -> KeyBindings:
    """Those of the command line in both consoles. `submit` takes what is in the buffer."""
    keys = KeyBindings()

    @keys.add("enter")
    def _(event: KeyPressEvent) -> None:
        if _needs_more(console, event.current_buffer.text):
            event.current_buffer.insert_text("\n")
        else:
            event.current_buffer.append_to_history()
            submit(event)

    @keys.add("c-z", save_before=lambda _: False)
    @keys.add("c-y")
    def _(event: KeyPressEvent) -> None:
        """On an empty line these work on the proof, and otherwise on the text."""
        buffer, is_undo = event.current_buffer, event.key_sequence[0].key == "c-z"
        if not buffer.text:
            buffer.text = "undo" if is_undo else "redo"
            submit(event)
        elif is_undo:
            buffer.undo()
        else:
            buffer.paste_clipboard_data(event.app.clipboard.get_data())

    return keys


def _rich_reader(console: Console) -> Callable[[], str | None]:
    keys = command_keys(console, lambda event: event.app.exit(result=event.current_buffer.text))
    keys.add("f2")(lambda event: event.app.exit(result=None))
    prompt: PromptSession[str | None] = PromptSession(
        history=history(),
        lexer=PygmentsLexer(ScriptLexer),
        completer=Completions(console.session),
        complete_while_typing=False,
        key_bindings=keys,
        multiline=True,
        prompt_continuation=lambda width, *_: "... ".rjust(width),
        style=Style.from_dict(STYLE),
        include_default_pygments_style=False,
        color_depth=None if terminal.wants_colour(sys.stdout) else ColorDepth.MONOCHROME,
        reserve_space_for_menu=6,
    )
    return lambda: prompt.prompt([("class:prompt", console.prompt)], bottom_toolbar=status(console))
