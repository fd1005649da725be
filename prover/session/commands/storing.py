"""Commands on the history and on files."""

from __future__ import annotations

import os

from logics import limits
from logics.errors import InputError, counted, shortened
from tactics.effort import Effort, spending

from ...dialects import is_program
from ...syntax.parse import Node
from ..arguments import whole_number
from ..core import Quit, Record, SessionCore
from ..saving import script_text


def undo(session: SessionCore, command: Node) -> None:
    count = whole_number(command.parts[0]) if command.parts[0] else 1
    session.move(count, True, command.span)
    session.say("note", f"Undone: {_moved(count, session.undone)}", "dim")


def redo(session: SessionCore, command: Node) -> None:
    count = whole_number(command.parts[0]) if command.parts[0] else 1
    session.move(count, False, command.span)
    session.say("note", f"Redone: {_moved(count, session.history)}", "dim")


def _moved(count: int, records: list[Record]) -> str:
    if count != 1 or not (script := records[-1].script):
        return counted(count, "command")
    return "the file" if script[1:] else shortened(" ".join(script[0].command.span.text.split()), 60)


def quit_(session: SessionCore, command: Node) -> None:
    raise Quit


def load(session: SessionCore, command: Node) -> None:
    (name,) = command.parts
    source = session.files.read(name.text[1:-1], name)
    chain = [*(session.loading or [name.source]), source]
    if os.path.realpath(source.name) in [os.path.realpath(earlier.name) for earlier in chain[:-1]]:
        raise InputError(f"these files load each other in a cycle: {' → '.join(s.name for s in chain)}", name)
    if len(chain) > limits.FILE_DEPTH:
        raise InputError(f"more than {limits.FILE_DEPTH} files load one another", name)
    if source.name.lower().endswith(".olf"):
        from ...framework import as_script

        source = as_script(source)
    inner = session.nested(source, tuple(chain))
    was_saved = not session.has_unsaved_work()
    session.adopt(inner)
    session.saved = session.history[-1] if was_saved else session.saved


def save(session: SessionCore, command: Node) -> None:
    (name,) = command.parts
    if is_program(name.text[1:-1]):
        raise InputError("`save` writes a script, which would not load under this suffix", name, ["End it in .prf."])
    lines = session.script()
    path = session.files.locate(name.text[1:-1], name)
    session.files.write(name.text[1:-1], script_text(session, lines, path.parent), name)
    session.saved = session.history[-1]
    session.say("note", f"Saved {counted(len(lines), 'command')} to {path}.")


def export(session: SessionCore, command: Node) -> None:
    from ...export.formats import Options, render

    theorem, name, words = command.parts
    options = Options.named(
        [*(words.text.replace("--", "").split() if words else []), *["ascii"] * session.screen.ascii], words
    )
    drawing = session.workspace.drawing(theorem and theorem.text, theorem or command.span)
    is_replayable = drawing.calculus.rules.keys() == drawing.calculus.kernel.schemas.keys()
    is_replayable &= drawing.calculus.start is drawing.calculus.kernel.start
    if not is_replayable and name.text[1:-1].lower().endswith((".json", ".prf", ".v")):
        message = "only a picture can show a derived rule, or an unfinished proof that uses one"
        raise InputError(message, name, ["`save` writes the script."])
    with spending(Effort(session.deadline, session.progress)):
        content = render(drawing, session.files.locate(name.text[1:-1], name), options, name)
    session.files.write(name.text[1:-1], content, name)
    session.say("note", f"Exported {drawing.name} to {name.text[1:-1]}.")
