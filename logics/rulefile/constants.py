"""`kind` and `type` declarations: the constants of a calculus's own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ..errors import InputError, counted
from ..kernel.patterns import Connective
from ..kernel.terms import Head, const
from ..notation.inference import Signature, open_variables, settled
from ..notation.operators import NAME, Notation, Operator
from ..notation.parser import parse_type
from .blocks import Block, Words

_ARITIES = {"constant": 0, "prefix": 1, "postfix": 1, "infix": 2}


def declared_names(words: Words) -> list[str]:
    names: list[str] = []
    while not names or words.last.text.endswith(","):
        names.append(words.word("a name", rf"({NAME}|[0-9]+),?").rstrip(","))
    return names


def read_constants(blocks: Iterable[Block], operators: dict[str, Operator]) -> dict[str, Head]:
    """A connective that is given a type is no longer one: its entry in `operators` becomes the constant's notation."""
    signature, constants, plain = Signature(), dict[str, Head](), Notation(())
    for block in blocks:
        names = declared_names(words := block.words())
        syntax = parse_type(words.remainder(), plain)
        for name in names:
            if block.keyword == "kind":
                signature = signature.with_kind(name, syntax)
                continue
            signature, type_ = signature.with_type(name, syntax), signature.read(syntax, {})
            if open_variables(type_):
                raise InputError("a constant of a calculus has one type, with no capitalised name in it", syntax.span)
            constants[name] = head = const(name, settled(type_))
            if operator := operators.pop(f"${name}", None):
                if _ARITIES.get(form := operator.connective.form) != len(head.arguments):
                    message = (
                        f"{name} is written as {form}, and its type has {counted(len(head.arguments), 'argument')}"
                    )
                    raise InputError(message, syntax.span, ["A constant may be constant, prefix, postfix or infix."])
                operators[name] = replace(operator, connective=Connective(name, form))
            elif not name.isdecimal() and not Notation(operators.values()).is_name(name):
                raise InputError(f"{name} cannot be used as a name", block.line)
    return constants
