"""What Prolog has and these programs lack, refused by name where it would otherwise be read as something else."""

from __future__ import annotations

import re
from collections.abc import Iterable

from logics.calculus import turnstile
from logics.errors import InputError, Span
from logics.kernel.schema import Sequent
from logics.notation.parser import Syntax
from logics.statements import signed_leaves

from .workspace import Workspace

NO_ARITHMETIC = "There is no `is` and no arithmetic: write numbers as z, s z and so on, and N + 1 as s N."
NO_CUT = "There is no cut, and no negation as failure."
CUT = r"(,|:-)\s*!|\\\+|!\s*([*,&+)]|o-|<=|$)"
_EFFECTS = {"read": "input", **dict.fromkeys(["write", "writeln", "print", "nl"], "output")}


def refuse_arithmetic(formulas: Iterable[Syntax], workspace: Workspace) -> None:
    """`Y is X` would apply the variable Y to two arguments."""
    vocabulary = workspace.vocabulary
    if "family" not in workspace.calculus.settings or "is" in (*vocabulary.signature.types, *vocabulary.definitions):
        return
    pending = [(formula, frozenset[str]()) for formula in formulas]
    for part, scope in pending:
        head, arguments = part.applied()
        is_named = head.kind == "name" and (head.text in vocabulary.signature.types or head.span.text[:1] == '"')
        is_value = head.kind != "name" or head.text in scope or re.match("[A-Z_]", head.text)
        if arguments[1:] and arguments[0].span.text == "is" and is_value and not is_named and "is" not in scope:
            raise InputError("`is` is arithmetic, which programs do not have", arguments[0].span, [NO_ARITHMETIC])
        if part.kind in ("connective", "lambda"):
            pending += [(inner, scope | {part.text}) for inner in part.parts]


def refuse_effects(sequent: Sequent, span: Span, workspace: Workspace) -> None:
    """For a query that has failed. A predicate that is declared, or that a clause concludes, is the user's own."""
    middle = turnstile(sequent.judgement)
    sided = [(formula, place < middle) for place, zone in enumerate(sequent.zones) for formula in zone]
    leaves = {(atom.head.name, is_assumed) for atom, is_assumed in signed_leaves(sided)}
    for name, effect in _EFFECTS.items():
        if (name, False) in leaves and (name, True) not in leaves and name not in workspace.vocabulary.signature.types:
            notes = [
                "Pass the value in an argument instead: a query prints its unknowns.",
                f"If {name} is a predicate of your own, give it a clause or declare its type.",
            ]
            raise InputError(f"`{name}` is {effect}, which programs do not have", span, notes)
