"""What to say about a word that is no command, rule or tactic."""

from __future__ import annotations

import re

from logics import catalogue
from logics.calculus import Calculus
from logics.errors import InputError, Span, listed, shortened, suggestion
from logics.notation.formulas import show
from tactics.rules.hints import what_applies
from tactics.state.goals import view_of

from ..shell import own_command
from ..syntax.manual import COMMANDS, TACTICALS, TACTICS
from .habits import habit_advice
from .labels import labelled
from .workspace import Workspace

_CONNECTIVE = re.compile(r"->|-o|/\\|\\/|[→⊸∧∨⊗↔⊃&⟶∀∃¬]")


def course_advice() -> str:
    return f"For the course, `quit` and then run: {own_command()} tutorial"


def unknown_first_word(command: Span, workspace: Workspace) -> InputError | None:
    """For a command that the grammar refuses: a habit from elsewhere says more than the place where it stops."""
    word = re.match(r"\w*", command.text)[0]  # type: ignore[index]
    is_known = word.lower() in COMMANDS or word in TACTICS or word in TACTICALS or workspace.has_tactic(word)
    if not is_known and habit_advice(command.text, workspace.proof and view_of(workspace.proof.state)):
        return unknown_tactic(command.part(0, len(word)), workspace, command)
    if not is_known and workspace.proof is None and _CONNECTIVE.search(command.text):
        note = (
            f"To prove it, type: theorem t: {shortened(' '.join(command.text.split()).removeprefix('?- ').rstrip('.'))}"
        )
        return InputError("a statement needs a command before it", command, [note])
    return None


def unknown_tactic(word: Span, workspace: Workspace, call: Span) -> InputError:
    name, calculus = word.text, workspace.calculus
    if name in COMMANDS:
        return InputError(f"{name} is a command, not a tactic, so it stands on a line of its own", word)
    if name in ("prover", "tutorial"):
        return InputError(f"{name} is for the shell, not the console", word, [course_advice()])
    rules = [alias for rule in calculus.rules.values() for alias in (rule.name, *rule.aliases)]
    known = [*rules, *workspace.tactics, *workspace.provided, *TACTICS, *TACTICALS, *COMMANDS]
    view = workspace.proof and view_of(workspace.proof.state)
    notes = [what_applies(view) if view else "`help` lists the commands."]
    is_command = workspace.proof is None and word.source.name != "<tactic>"
    habit = habit_advice(call.text, view)
    if habit:
        notes = [habit, *notes] if habit.startswith("No step") else [habit]
    elif is_command and not suggestion(name, known):
        notes.append("To prove a statement, type: theorem NAME: STATEMENT")
    elif view and any(name == show(view.formula(entry), calculus.notation) for entry in view.entries()):
        notes.append("A | stands between two tactics. To say what goes to the first premise, write: RULE split WHICH…")
    if numbered := [rule for rule in rules if rule[:-1] == name and rule[-1].isdigit()]:
        return InputError(f"{calculus.name} has no rule {name}: choose {listed(numbered, 'or')}", word, notes)
    if name in workspace.results:
        return InputError(f"{name} is a theorem, not a tactic; did you mean use {name}?", word)
    if owners := [other for other in catalogue.names() if not habit and _has(catalogue.builtin(other), word)]:
        return InputError(f"{calculus.name} has no rule {name} (it is in {catalogue.some_of(owners)})", word, notes)
    nearest = "" if habit else suggestion(name, known)
    return InputError(f"unknown {'command' if is_command else 'tactic'} {name}{nearest}", word, notes)


def _has(calculus: Calculus, word: Span) -> bool:
    try:
        return bool(calculus.rule(word.text) or labelled(word, calculus))
    except InputError:  # it has several
        return True
