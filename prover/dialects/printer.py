"""Syntax trees as a script writes them, each on one line."""

from __future__ import annotations

from logics.notation.operators import Notation
from logics.notation.parser import Syntax


def type_text(type_: Syntax, is_operand: bool = False) -> str:
    if type_.text == "->":
        left, right = type_.parts
        text = f"{type_text(left, left.text == '->')} -> {type_text(right)}"
    else:
        text = " ".join([type_.text, *[type_text(part, True) for part in type_.parts]])
    return f"({text})" if is_operand and type_.parts else text


def clause_text(clause: Syntax, notation: Notation) -> str:
    if clause.kind == "connective" and (backward := notation.operators[clause.text].reversed):
        body, head = clause.parts
        return f"{_operand(head, notation)} {backward[0]} {_operand(body, notation)}"
    text = term_text(clause, notation)
    return text if clause.parts else f"({text})"  # an atom may be called `end`


def term_text(term: Syntax, notation: Notation) -> str:
    if term.kind == "lambda":
        return f"\\{term.text}. {term_text(term.parts[0], notation)}"
    if term.kind == "apply":
        function, arguments = term.applied()
        if function.text == "::" and len(arguments) == 2:
            return " :: ".join([_argument(argument, notation) for argument in arguments])
        return " ".join([_argument(part, notation) for part in (function, *arguments)])
    if term.kind != "connective":
        return "(\\x y. x :: y)" if term.text == "::" else term.text
    operator = notation.operators[term.text]
    if operator.connective.form == "binder":
        return f"{operator.ascii} {term_text(term.parts[0], notation)[1:]}"
    if operator.ascii.isdecimal():  # as an argument, it would be read as a numeral
        return f"((\\x:o. x) {operator.ascii})"
    if operator.connective.form == "relation":
        return f" {operator.ascii} ".join([_argument(part, notation) for part in term.parts])
    if len(term.parts) == 2:
        return f" {operator.ascii} ".join([_operand(part, notation) for part in term.parts])
    operand = "".join([_argument(part, notation) for part in term.parts])
    return operand + operator.ascii if operator.connective.form == "postfix" else f"{operator.ascii} {operand}".strip()


def _argument(term: Syntax, notation: Notation) -> str:
    return f"({term_text(term, notation)})" if term.parts else term_text(term, notation)


def _operand(term: Syntax, notation: Notation) -> str:
    if term.kind == "connective" and not term.parts:
        return notation.operators[term.text].ascii
    return term_text(term, notation) if term.kind == "apply" else _argument(term, notation)
