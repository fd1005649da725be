"""What to say about a word that is no command, rule or tactic."""

from __future__ import annotations

from logics import catalogue
from logics.errors import InputError, Span, listed, suggestion
from tactics.rules.hints import what_applies
from tactics.state.goals import view_of

from ..shell import own_command
from ..syntax.manual import COMMANDS, TACTICALS, TACTICS
from .workspace import Workspace

# What users of other provers type first.
_ELSEWHERE = {
    "exit": "quit",
    "lemma": "theorem",
    "prove": "theorem",
    "sorry": "admit",
    "done": "qed",
    "axiom": "init",
    "ax": "init",
    "exact": "init",
    "intros": "invert",
    "intro": "invert",
}


def course_advice() -> str:
    return f"For the course, `quit` and then run: {own_command()} tutorial"


def unknown_tactic(word: Span, workspace: Workspace) -> InputError:
    name, calculus = word.text, workspace.calculus
    if name in COMMANDS:
        return InputError(f"{name} is a command, not a tactic, so it stands on a line of its own", word)
    if name in ("prover", "tutorial"):
        return InputError(f"{name} is for the shell, not the console", word, [course_advice()])
    rules = [alias for rule in calculus.rules.values() for alias in (rule.name, *rule.aliases)]
    known = [*rules, *workspace.tactics, *TACTICS, *TACTICALS, *COMMANDS]
    view = workspace.proof and view_of(workspace.proof.state)
    notes = [what_applies(view) if view else "`help` lists the commands."]
    is_command = workspace.proof is None and word.source.name != "<tactic>"
    if is_command and not suggestion(name, known):
        notes.append("To prove a statement, type: theorem NAME: STATEMENT")
    if numbered := [rule for rule in rules if rule[:-1] == name and rule[-1].isdigit()]:
        return InputError(f"{calculus.name} has no rule {name}: choose {listed(numbered, 'or')}", word, notes)
    if name in workspace.results:
        return InputError(f"{name} is a theorem, not a tactic; did you mean use {name}?", word)
    if owners := [other for other in catalogue.names() if catalogue.builtin(other).rule(name)]:
        where = listed(owners if len(owners) < 5 else [*owners[:3], "others"])
        return InputError(f"{calculus.name} has no rule {name} (it is in {where})", word, notes)
    meant = _ELSEWHERE.get(name.lower(), name)
    return InputError(f"unknown {'command' if is_command else 'tactic'} {name}{suggestion(meant, known)}", word, notes)
