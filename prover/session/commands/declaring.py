"""Commands that choose a calculus or give a name a meaning."""

from __future__ import annotations

import re
from dataclasses import replace

from logics import catalogue
from logics.errors import InputError, Span, StepError, counted, listed
from logics.notation.elaborate import Elaborator
from logics.notation.inference import TypeVariable
from logics.notation.operators import NAME, NOTATIONS
from logics.notation.parser import Syntax, parse_type
from logics.notation.reading import parse_formula
from logics.rulefile.reader import RESERVED_NAMES

from ...syntax.parse import Node
from ..arguments import comma_separated
from ..core import SessionCore
from ..impure import CUT, NO_ARITHMETIC, NO_CUT, refuse_arithmetic
from ..rule_files import read_calculus
from ..statements import warn_of
from ..workspace import Definition, Workspace

_FROM_PROLOG = {
    r"^(kind|type)\s": "Declarations stand before `program`, with no full stop.",
    r":-": "The clause `h :- a, b.` is written `h o- a * b`.",
    r"\[": "The list `[X|Xs]` is written `X :: Xs`, and `[]` is `nil`.",
    r"\bis\b": NO_ARITHMETIC,
    CUT: NO_CUT,
}
_LABEL = re.compile(rf"({NAME})\s*:(?!:)")


def require_no_proof(workspace: Workspace, span: Span) -> None:
    if workspace.proof:
        note = "End it with qed, admit or abort first."
        raise StepError(f"the proof of {workspace.proof.name} is still in progress", span, [note])


def calculus(session: SessionCore, command: Node) -> Workspace | None:
    (name,) = command.parts
    if name is None:
        from .showing import list_calculi

        list_calculi(session)
        return None
    require_no_proof(session.workspace, command.span)
    if name.text.startswith('"'):
        chosen = read_calculus(session.files.read(name.text[1:-1], name), session.files.read)
    else:
        chosen = catalogue.builtin(name.text, name)
    session.say("note", f"The calculus is {chosen.name}, with {counted(len(chosen.rules), 'rule')}.")
    return session.workspace._replace(chosen=chosen)


def notation(session: SessionCore, command: Node) -> Workspace | None:
    (name,), workspace = command.parts, session.workspace
    if name is None:
        session.say("output", f"The notation is {workspace.notation}. There are {listed(NOTATIONS)}.")
        return None
    if name.text not in NOTATIONS:
        raise InputError(f"there is no notation {name.text}", name, [f"Type notation {listed(NOTATIONS, 'or')}."])
    session.say("note", f"The notation is {name.text}.")
    workspace = workspace._replace(notation=name.text)
    if proof := workspace.proof:
        state = proof.state._replace(calculus=workspace.calculus)
        workspace = workspace._replace(proof=proof._replace(state=state, attempt=None))
    return workspace


def tactic(session: SessionCore, command: Node) -> Workspace:
    name, group, body = command.parts
    workspace = session.workspace
    parameters = comma_separated(group) if group else []
    for word in (name, *parameters):
        if not re.fullmatch(NAME, word.text):
            raise InputError("a name is expected here", word)
        rule = workspace.calculus.rule(word.text) if word is name else None
        if word.text in RESERVED_NAMES or (rule and rule.format < 2):
            raise InputError(f"{word.text} already has a meaning; choose another name", word)
    names = tuple(word.text for word in parameters)
    if len(set(names)) < len(names):
        raise InputError("two parameters have the same name", group)
    session.say("note", f"The tactic {name.text} is defined.")
    return workspace._replace(tactics=workspace.tactics.set(name.text, Definition(names, body)))


def _require_free(name: Span, workspace: Workspace) -> None:
    if not workspace.calculus.notation.is_name(name.text) or name.text == "nil":
        raise InputError(f"{name.text} cannot be used as a name", name)
    if name.text in workspace.calculus.notation.constants:
        raise InputError(f"{name.text} is a constant of {workspace.calculus.name}", name)
    if name.text in workspace.vocabulary.definitions or name.text in workspace.programs:
        raise InputError(f"{name.text} is already defined", name)


def define(session: SessionCore, command: Node) -> Workspace:
    name, *parameters, text = command.parts
    workspace = session.workspace
    _require_free(name, workspace)
    body = parse_formula(text, workspace.calculus.notation)
    for parameter in reversed(parameters):
        body = Syntax("lambda", parameter.text, command.span, body)
    vocabulary = replace(workspace.vocabulary, definitions={**workspace.vocabulary.definitions, name.text: body})
    warn_of([body], workspace)
    # Using it once finds a type error, a cycle or too large an expansion now, and not later.
    Elaborator(workspace.calculus.notation, vocabulary).add(Syntax("name", name.text, name), TypeVariable())
    session.say("note", f"{name.text} is defined.")
    return workspace._replace(vocabulary=vocabulary)


def kind(session: SessionCore, command: Node) -> Workspace:
    *names, text = command.parts
    workspace = session.workspace
    signature = workspace.vocabulary.signature
    for name in names:
        signature = signature.with_kind(name.text, parse_type(text, workspace.calculus.notation))
    return workspace._replace(vocabulary=replace(workspace.vocabulary, signature=signature))


def type_(session: SessionCore, command: Node) -> Workspace:
    *names, text = command.parts
    workspace = session.workspace
    signature = workspace.vocabulary.signature
    for name in names:
        _require_free(name, workspace)
        signature = signature.with_type(name.text, parse_type(text, workspace.calculus.notation))
    return workspace._replace(vocabulary=replace(workspace.vocabulary, signature=signature))


def program(session: SessionCore, command: Node) -> Workspace:
    """An error comes with advice on all that is Prolog in the program, which would otherwise cost a try each."""
    try:
        return _program(session, *command.parts)
    except InputError as error:
        text = "\n".join(line.text for line in command.parts[1:])
        found = [advice for sign, advice in _FROM_PROLOG.items() if re.search(sign, text, re.MULTILINE)]
        error.notes += [advice for advice in found if advice not in error.notes]
        raise


def _program(session: SessionCore, name: Span, *lines: Span) -> Workspace:
    workspace = session.workspace
    notation = workspace.calculus.notation
    if name.text not in workspace.programs:
        _require_free(name, workspace)
    clauses: list[tuple[str | None, Syntax]] = []
    elaborator = Elaborator(notation, workspace.vocabulary)
    for line in lines:
        label = _LABEL.match(line.text)
        if label and line.text.startswith("-", label.end()) and not any(s[0] == "-" for s in notation.opening):
            label = None  # it is the neck of a Prolog clause, for which the parser has advice
        if label and any(label[1] == other for other, _ in clauses):
            raise InputError(f"another clause has the label {label[1]}", line.part(*label.span(1)))
        clause = parse_formula(line.part(label.end(), len(line.text)) if label else line, notation)
        if clause.kind == "name" and clause.text in workspace.programs and clause.text != name.text:
            clauses += workspace.programs[clause.text]
            continue
        refuse_arithmetic([clause], workspace)
        warn_of([clause], workspace, has_variables=True)
        elaborator.add(elaborator.closed(clause))
        clauses.append((label[1] if label else None, clause))
    session.say("note", f"The program {name.text} has {counted(len(clauses), 'clause')}.")
    return workspace._replace(programs=workspace.programs.set(name.text, tuple(clauses)))
