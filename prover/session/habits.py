"""What users of Rocq, Lean and Isabelle type, and the step that does it here."""

from __future__ import annotations

import re
from collections.abc import Callable

from logics.calculus import turnstile
from logics.errors import listed
from logics.kernel.terms import App
from tactics.rules.hints import Hint, hints
from tactics.state.goals import View

_STATING = "To state a theorem, type: theorem NAME: STATEMENT"
_SAID = {
    "lemma prove example corollary proposition fact thm": _STATING,
    "proof by begin": "A proof needs no such word: its steps follow the theorem, one a line, and then `qed`.",
    "done defined end": "To end a proof, type `qed`.",
    "sorry admitted": "To leave a proof unfinished, type `admit`.",
    "oops restart": "To drop the proof, type `abort`.",
    "exit q bye": "To leave, type `quit`.",
    "tauto blast firstorder intuition simp simpl aesop decide eauto metis fastforce force smt solve search": (
        "To search for a proof, type `auto`."
    ),
    "safe clarify": "To apply every invertible rule, type `invert`.",
    "assert have suffices enough": "To prove a formula on the way, type: cut with (FORMULA)",
    "clear thin": "To drop a formula, type `weaken` and its number.",
    "definition def let abbreviation": "To abbreviate a formula, type: define NAME = FORMULA",
    "import require open include": 'To run a file, type: load "FILE"',
    "variable variables parameter hypothesis section assume premise": (
        "Names need no declaration, and hypotheses stand before |- in the statement: theorem NAME: A, B |- C"
    ),
    "next swap": "To work on another goal, type `goal` and its number; for a query's next answer, `more`.",
    "check print show state status": "To see the goals, type `goals`; to see the derivation, `tree`.",
}
_IMPLICATIONS = ("implies", "not", "forall")
_Test = Callable[[Hint, bool, str], bool]  # given a step, whether its formula is a goal, and how its connective reads
_STEPS: dict[str, _Test] = {
    "intro intros rintro fix assume impi alli noti": lambda _, is_goal, reads: is_goal and reads in _IMPLICATIONS,
    "split constructor conji iffi": lambda _, is_goal, reads: is_goal and reads not in (*_IMPLICATIONS, ""),
    "left disji1": lambda hint, is_goal, reads: is_goal and reads == "or" and not hint.rule.name.endswith("2"),
    "right disji2": lambda hint, is_goal, reads: is_goal and reads == "or" and not hint.rule.name.endswith("1"),
    "exists existsi exi witness eexists use": lambda _, is_goal, reads: is_goal and reads == "exists",
    "apply eapply mp modus impe specialize spec alle refine": lambda _, is_goal, reads: (
        not is_goal and reads in _IMPLICATIONS
    ),
    "destruct cases case rcases obtain elim inversion erule drule conje disje exe": (
        lambda _, is_goal, reads: not is_goal and reads not in (*_IMPLICATIONS, "")
    ),
    "exact assumption trivial axiom ax hyp rfl reflexivity easy": lambda hint, *_: not hint.rule.cases[0].above,
    "contradiction exfalso absurd": lambda _, is_goal, reads: not is_goal and reads in ("not", "false"),
    "rule unfold": lambda _, is_goal, reads: is_goal and bool(reads),
}


def habit_advice(call: str, view: View | None) -> str | None:
    """`call` is what was typed. In `apply (rule impI)` its last word says most."""
    words = re.findall(r"\w+", call.lower())
    named = [word for word in words[:0:-1] if words[0] in ("apply", "rule", "erule", "drule", "by") and len(word) > 2]
    for word in [*named, *words[:1]]:
        test = next((test for names, test in _STEPS.items() if word in names.split()), None)
        if test and view:
            return _steps(word, test, view)
        if said := next((text for names, text in _SAID.items() if word in names.split()), None):
            return said
    return None


def _steps(word: str, test: _Test, view: View) -> str:
    goals = {entry for zone in view.zones[turnstile(view.goal.judgement) :] for entry in zone}
    steps = []
    for hint in hints(view):
        formula = hint.principal and view.formula(hint.principal)
        while isinstance(formula, App) and formula.head.name == "$at":
            formula = formula.args[1]
        operator = view.state.calculus.notation.operators.get(formula.head.name) if isinstance(formula, App) else None
        reads = (operator.reads or operator.name) if operator else ""
        if test(hint, hint.principal in goals, reads):
            steps.append(f"`{hint.text}{' with TERM' * ([p.name for p in hint.rule.cases[0].parameters] == ['t'])}`")
    if steps:
        return f"Here the step for that is {listed(steps[:4], 'or')}."
    return f"No step does what `{word}` would on this goal."
