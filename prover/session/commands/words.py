"""The arguments of a command that the grammar does not know, since its name is not reserved."""

from __future__ import annotations

import re
from collections.abc import Sequence

from logics.errors import InputError, Span, StepError, shortened
from logics.kernel.check import Theorem

from ...syntax.manual import COMMANDS
from ...syntax.parse import Node
from ..workspace import Result, Workspace


def words_of(command: Node) -> list[Span]:
    (rest,) = command.parts
    return [rest.part(*word.span()) for word in re.finditer(r"\S+", rest.text)] if rest else []


def name_and_words(command: Node) -> tuple[Span | None, list[Span]]:
    words = words_of(command)
    return words[0] if words else None, words[1:]


def no_more(words: Sequence[Span], command: Node) -> None:
    for word in words:
        message = f"{shortened(word.text, 30)} is not expected here"
        raise InputError(message, word, [f"It is written: {COMMANDS[command.kind][0]}"])


def finished_theorem(workspace: Workspace, name: Span | None, command: Node) -> tuple[Result, Theorem]:
    """That of the name, or else the last."""
    if (proof := workspace.proof) and (name is None or name.text == proof.name):
        message = f"{command.kind} takes a finished theorem, and {proof.name} is still being proved"
        raise StepError(message, name or command.span, ["End its proof with qed first."])
    result = workspace.result(name.text, name) if name else workspace.last
    if result is None or workspace.results.get(result.name) is not result:
        raise StepError("there is no theorem yet", command.span, [f"It is written: {COMMANDS[command.kind][0]}"])
    if result.theorem is None:
        raise StepError(f"{result.name} is {result.status}, so it has no proof", name or command.span)
    return result, result.theorem
