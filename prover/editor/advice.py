"""What to show and to offer at the cursor: the hover, completions, and the steps that `auto` stands for."""

from __future__ import annotations

import re
import time

from lsprotocol import types as lsp
from lsprotocol.types import CompletionItemKind as Kind

from logics import catalogue
from logics.errors import ProverError, Source
from logics.rulefile.blocks import KEYWORDS
from tactics.effort import Effort, spending
from tactics.rules.hints import hints
from tactics.state.goals import view_of

from ..console.warning import dead_end
from ..export.script import steps_between
from ..render.goals import render_state
from ..render.lines import Screen, text_of
from ..session.workspace import Workspace
from ..syntax.manual import COMMANDS, TACTICALS, TACTICS
from ..view.offers import on_goal
from .checker import Checked, Checker, Skipping
from .definitions import word_at
from .sandbox import ReadingSession

_SECONDS_TO_EXPAND = 3.0
_ON_THEOREMS = ("use", "export", "translate", "cuts", "reduce", "expand", "term", "deduction", "normalise")


def _goals(workspace: Workspace, every: bool = False) -> str:
    return text_of(render_state(workspace.proof.state, Screen(), every=every)) if workspace.proof else ""


def _help(word: str, workspace: Workspace) -> str:
    said: list[str] = []
    if workspace.calculus.rule(word) or word in workspace.tactics or word in COMMANDS | TACTICS | TACTICALS:
        session = ReadingSession(lambda message: said.append(text_of(message.lines)), workspace=workspace)
        session.run(Source("<editor>", f"help {word}"))
    return "\n".join(said)


def hover(checker: Checker, offset: int) -> lsp.Hover | None:
    """The goal that a step there works on; then what came of that step, and help on the word."""
    workspace, skipping = checker.standing(offset)
    checked, word = checker.at(offset), word_at(checker.document.source.text, offset)
    if checker.is_rule_file:
        parts = [_help(word, workspace)] if workspace.chosen and workspace.chosen.rule(word) else []
    elif skipping is not Skipping.NOTHING and not (checked and checked.has_run):
        parts = [skipping.value]
    else:
        goals = "" if skipping is not Skipping.NOTHING else _goals(workspace)
        parts = [goals, *(_outcome(checked) if checked and checked.has_run else ()), _help(word, workspace)]
    value = "\n\n".join(f"```text\n{part}\n```" for part in parts if part)
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, value)) if value else None


def _outcome(checked: Checked) -> list[str]:
    before, after, parts = checked.before.proof, checked.after.proof, ["\n".join(checked.said)]
    if after and after is not before:
        parts.append("After this: " * bool(before) + _goals(checked.after))
        if after.attempt and checked.after.warns_of_dead_ends:
            parts.append(dead_end(after.attempt.before, after.state) or "")
    return parts


def completions(checker: Checker, offset: int) -> list[lsp.CompletionItem]:
    """The steps that apply come first. They replace the line so far, since they have arguments."""
    document, start = checker.document, checker.document.line_start(offset)
    workspace, skipping = checker.standing(start)
    line = document.source.text[start:offset].lstrip()
    if "%" in line or line.count('"') % 2:
        return []
    word = re.split(r"[^\w'-]", line)[-1]
    head = line.removesuffix(word).split()
    items: dict[str, tuple[str, Kind, str]] = {}  # by label: its meaning, its kind, and what it replaces
    is_step = not re.search(r"[;|(\[]", line) and not (head and head[0] in COMMANDS | TACTICS | TACTICALS)
    if is_step and skipping is Skipping.NOTHING and workspace.proof:
        items = {label: (meaning, Kind.Method, line) for label, meaning in _steps(workspace).items()}
    for label, (meaning, kind) in _words(head, workspace, checker.is_rule_file).items():
        items.setdefault(label, (meaning, kind, word))
    ranges = {typed: document.range(offset - len(typed), offset) for typed in (line, word)}
    return [
        lsp.CompletionItem(
            label, kind=kind, detail=meaning, sort_text=f"{rank:05}", text_edit=lsp.TextEdit(ranges[typed], label)
        )
        for rank, (label, (meaning, kind, typed)) in enumerate(items.items())
    ]


def _steps(workspace: Workspace) -> dict[str, str]:
    assert workspace.proof
    if (view := view_of(workspace.proof.state)) is None:
        return {} if workspace.proof.state.goals else {"qed": COMMANDS["qed"][1]}
    steps = {hint.text: hint.rule.label + ", invertible" * hint.invertible for hint in hints(view)}
    return steps | {offer.command: offer.meaning for offer in on_goal(view) if offer.command not in steps}


def _words(head: list[str], workspace: Workspace, is_rule_file: bool) -> dict[str, tuple[str, Kind]]:
    """What may follow the words `head` of a line. A rule is a step, and is listed by name only inside a tactical."""
    if head == ["extends" if is_rule_file else "calculus"]:
        return {name: (catalogue.title(name), Kind.Module) for name in catalogue.names()}
    if is_rule_file:
        return {} if head else dict.fromkeys(KEYWORDS, ("", Kind.Keyword))
    if head and head[-1] in _ON_THEOREMS:
        return {name: (result.status, Kind.Constant) for name, result in sorted(workspace.results.items())}
    if head and not (head[-1] in (*TACTICALS, "help", "=") or head[-1][-1] in ";[,("):
        return {}
    if head and head[0] in COMMANDS and head[0] not in ("tactic", "strategy", "help", "forbid"):
        return {}
    words = dict.fromkeys(sorted([*workspace.tactics, *workspace.provided]), ("a defined tactic", Kind.Function))
    if head:
        words |= {name: (rule.label, Kind.Function) for name, rule in workspace.calculus.rules.items()}
    manual = TACTICS | TACTICALS | (COMMANDS if head in ([], ["help"]) else {})
    return words | {name: (meaning, Kind.Keyword) for name, (_, meaning) in manual.items() if name.isidentifier()}


def expansion(checker: Checker, offset: int) -> lsp.TextEdit | None:
    """For a step on this line that calls `auto`, the single rules that lead to the same goals."""
    document, text = checker.document, checker.document.source.text
    start = document.line_start(offset)
    indent = re.compile(r"[ \t]*").match(text, start)[0]  # type: ignore[index]
    checked = checker.at(start + len(indent))
    if not (checked and checked.has_run and checked.command and checked.command.kind == "apply"):
        return None
    span, before, after = checked.piece.span, checked.before.proof, checked.after.proof
    is_retried = re.compile(r"(\s|%.*)*+back\b").match(text, span.end)  # `back` needs the tactic itself
    if is_retried or not (before and after and re.search(r"(?<![\w'])auto(?![\w'])", span.text)):
        return None
    trial = ReadingSession(workspace=checked.before)
    trial.deadline = time.monotonic() + _SECONDS_TO_EXPAND
    try:
        with spending(Effort(trial.deadline)):
            steps = steps_between(before.state, after.state)
        trial.run(Source("<editor>", "\n".join(steps)))
    except ProverError:
        return None
    if not steps or _goals(trial.workspace, every=True) != _goals(checked.after, every=True):
        return None
    return lsp.TextEdit(document.range(span.start, span.end), (document.line_end + indent).join(steps))
