"""Types with variables in them, and the `kind` and `type` declarations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .. import limits
from ..errors import InputError, counted, suggestion
from ..kernel.types import INDIVIDUAL, Type
from .parser import Syntax

_BUILT_IN_KINDS = {"o": 0, "i": 0, "world": 0, "list": 1, "->": 2}


class TypeVariable:
    __slots__ = ("value",)

    def __init__(self) -> None:
        self.value: Any = None


class TypeTooLarge(Exception):
    pass


def follow(type_: Any) -> Any:
    end = type_
    while isinstance(end, TypeVariable) and end.value is not None:
        end = end.value
    while type_ is not end:
        type_.value, type_ = end, type_.value
    return end


def open_variables(type_: Any) -> list[TypeVariable]:
    found: list[TypeVariable] = []
    pending = [type_]
    for _ in range(limits.TYPE_SIZE):
        if not pending:
            return found
        part = follow(pending.pop())
        if isinstance(part, TypeVariable):
            found.append(part)
        elif isinstance(part, tuple):
            pending += part[1:]
    raise TypeTooLarge


def unify_types(first: Any, second: Any) -> bool:
    first, second = follow(first), follow(second)
    if first is second:
        return True
    if isinstance(second, TypeVariable):
        first, second = second, first
    if isinstance(first, TypeVariable):
        if first in open_variables(second):
            return False
        first.value = second
        return True
    if isinstance(first, str) or isinstance(second, str):
        return bool(first == second)
    return first[0] == second[0] and len(first) == len(second) and all(map(unify_types, first[1:], second[1:]))


def settled(type_: Any, default: Type = INDIVIDUAL) -> Type:
    """`type_` with `default` for each variable that nothing has decided."""

    def fill(part: Any) -> Type:
        part = follow(part)
        if isinstance(part, tuple):
            return (part[0], *[fill(argument) for argument in part[1:]])
        return default if isinstance(part, TypeVariable) else str(part)

    type_ = follow(type_)
    if isinstance(type_, str):
        return type_
    open_variables(type_)  # refuses a type that is too large
    return fill(type_)


def name_open_types(type_: Any, names: Iterator[str]) -> None:
    """Makes a type of its own of each variable that nothing has decided."""
    for variable in open_variables(type_):
        variable.value = variable.value or next(names)


@dataclass(frozen=True)
class Signature:
    """What has been declared. A capitalised name in a type stands for any type."""

    kinds: Mapping[str, int] = field(default_factory=dict)
    types: Mapping[str, Syntax] = field(default_factory=dict)

    def with_kind(self, name: str, kind: Syntax) -> Signature:
        arity, rest = 0, kind
        while rest.text == "->" and rest.parts[0].text == "type":
            arity, rest = arity + 1, rest.parts[1]
        if rest.text != "type" or rest.parts or name[0].isupper():
            raise InputError("a kind is declared as in: kind nat type, or kind tree type -> type", kind.span)
        if {**self.kinds, **_BUILT_IN_KINDS}.get(name, arity) != arity:
            raise InputError(f"{name} already has another kind", kind.span)
        return replace(self, kinds={**self.kinds, name: arity})

    def with_type(self, name: str, type_: Syntax) -> Signature:
        new = self.read(type_, {})
        if name == "nil" or (name in self.types and settled(self.read(self.types[name], {})) != settled(new)):
            raise InputError(f"{name} already has another type", type_.span)
        return replace(self, types={**self.types, name: type_})

    def read(self, syntax: Syntax, variables: dict[str, TypeVariable], checked: bool = False) -> Any:
        name = syntax.text
        if syntax.depth > limits.TACTIC_NESTING:
            raise InputError(f"this type is nested more than {limits.TACTIC_NESTING} deep", syntax.span)
        if name[0].isupper() and not syntax.parts:
            return variables.setdefault(name, TypeVariable())
        kinds = {**self.kinds, **_BUILT_IN_KINDS}
        if not checked and self.kinds and name not in kinds:
            raise InputError(f"no kind {name} is declared{suggestion(name, kinds)}", syntax.span)
        if not checked and kinds.get(name, 0) != len(syntax.parts):
            raise InputError(f"the type {name} takes {counted(kinds.get(name, 0), 'argument')}", syntax.span)
        return (name, *[self.read(part, variables, checked) for part in syntax.parts]) if syntax.parts else name
