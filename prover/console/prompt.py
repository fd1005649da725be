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
from ..files import state_folder
from ..render import terminal
from ..render.lines import plain
from ..shell import own_command
from ..syntax.highlight import ScriptLexer
from ..syntax.lines import is_unfinished
from .completion import Completions
from .journal import Journal
from .loop import Console
from .recovery import offer

_STYLE = {
    "prompt": "bold",
    "pygments.keyword": "ansiblue bold",
    "pygments.name.builtin": "ansiblue",
    "pygments.name.function": "bold",
    "pygments.operator": "ansimagenta",
    "pygments.literal": "ansigreen",
    "pygments.comment": "ansibrightblack",
}


def interact(console: Console, recover: bool) -> None:
    session = console.session
    read = _rich_reader(console) if terminal.is_capable(sys.stdout) else _plain_reader(console)
    abandoned, typed, line = Journal.abandoned(), "", 1
    try:
        console.journal = Journal.new()
    except OSError as error:
        terminal.write(plain(f"No journal can be kept ({error.strerror}). Use `save`.", "warning"))
    console.write_journal()
    if abandoned and recover:
        with suppress(EOFError, KeyboardInterrupt):
            typed = offer(console, abandoned)
    elif abandoned and not session.extra_commands:
        terminal.write(plain("A console was cut off. Run prover with no file to get its work back.", "dim"))
    if abandoned:
        abandoned.file.close()
    if len(session.history) == 1 and not session.extra_commands:
        terminal.write(plain("Type help to begin, hint when you are stuck, and quit to leave.", "dim"))
        terminal.write(plain(f"New to sequents? There is a course: {own_command()} tutorial", "dim"))
    while not console.has_quit:
        try:
            source, typed = text.source("<console>", typed or read(), line), ""
            line += source.text.count("\n") + 1
            session.screen = terminal.screen(session.screen.ascii)
            console.run(source)
        except KeyboardInterrupt:
            continue
        except EOFError:
            break
    if console.journal and sys.stdin.isatty():  # a terminal that has been closed is one no more
        console.journal.discard()


def _needs_more(console: Console, typed: str) -> bool:
    """An empty line ends a command in any case, unless it is a program."""
    source = text.source("<console>", typed)
    gave_up = typed.endswith("\n") and not typed.lstrip().startswith("program")
    return not gave_up and is_unfinished(source.whole(), console.session.workspace.calculus.notation)


def _plain_reader(console: Console) -> Callable[[], str]:
    def read() -> str:
        typed = input(console.prompt)
        while _needs_more(console, typed):
            typed += "\n" + input("... ")
        return typed

    return read


def _history() -> History:
    with suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        (state_folder() / "history").open("ab").close()
        return FileHistory(state_folder() / "history")
    return InMemoryHistory()


def _status(console: Console) -> str:
    workspace = console.session.workspace
    facts = [workspace.calculus.name]
    if workspace.proof:
        facts += [f"theorem {workspace.proof.name}", counted(len(workspace.proof.state.open_goals()), "open goal")]
    return " " + " | ".join([*facts, "Tab, ^Z undo, ^Y redo"])


def _rich_reader(console: Console) -> Callable[[], str]:
    keys = KeyBindings()

    @keys.add("enter")
    def enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if _needs_more(console, buffer.text):
            buffer.insert_text("\n")
        else:
            buffer.validate_and_handle()

    @keys.add("c-z", save_before=lambda _: False)
    @keys.add("c-y")
    def undo_or_redo(event: KeyPressEvent) -> None:
        """On an empty line these work on the proof, and otherwise on the text."""
        buffer, is_undo = event.current_buffer, event.key_sequence[0].key == "c-z"
        if not buffer.text:
            buffer.text = "undo" if is_undo else "redo"
            event.app.exit(result=buffer.text)
        elif is_undo:
            buffer.undo()
        else:
            buffer.paste_clipboard_data(event.app.clipboard.get_data())

    prompt: PromptSession[str] = PromptSession(
        history=_history(),
        lexer=PygmentsLexer(ScriptLexer),
        completer=Completions(console.session),
        complete_while_typing=False,
        key_bindings=keys,
        multiline=True,
        prompt_continuation=lambda width, *_: "... ".rjust(width),
        style=Style.from_dict(_STYLE),
        include_default_pygments_style=False,
        color_depth=None if terminal.wants_colour(sys.stdout) else ColorDepth.MONOCHROME,
        reserve_space_for_menu=6,
    )
    return lambda: prompt.prompt([("class:prompt", console.prompt)], bottom_toolbar=_status(console))
