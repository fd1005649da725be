"""The formulas and terms of one schema: from syntax to patterns."""

from __future__ import annotations

from collections.abc import Mapping

from ..case import BOUND, walk
from ..errors import InputError, Span, counted, suggestion
from ..kernel.patterns import Abstraction, Applied, Call, Compound, Fixed, Instance, Pattern, Variable
from ..kernel.terms import Head
from ..kernel.types import FORMULA, INDIVIDUAL, WORLD, Type
from ..notation.parser import Syntax
from .declarations import CONTEXT_SORTS, Declarations
from .operations import ROOT_WORLD

_SORTS_OF_TYPES = {FORMULA: "formula", WORLD: "world"}
_FITTING = {"formula": ("formula", "atom", *CONTEXT_SORTS), "any": ("formula", "atom", "term", "world")}


class FormulaReader:
    """Notes each variable's sort, and where it is used. What is `wanted` is a formula, term, world or any."""

    def __init__(self, declared: Declarations, macros: Mapping[str, Syntax] | None = None) -> None:
        self.declared, self.macros = declared, macros or {}
        self.sorts: dict[str, str] = {}
        self.uses: list[tuple[str, Span]] = []
        self.types: dict[str, Type] = {}  # of the variables that are arguments of a constant
        self.binders: list[str] = []

    def use(self, name: str, sort: str, span: Span) -> str:
        if self.sorts.setdefault(name, sort) != sort:
            raise InputError(f"{name} is used both with an argument and without one", span)
        self.uses.append((name, span))
        return name

    def pattern(self, syntax: Syntax, wanted: str) -> Pattern:
        notation, (function, arguments) = self.declared.notation, syntax.applied()
        is_unit = function.kind == "number" and wanted == "formula"
        constants = notation.constants if function.kind == "connective" else self.declared.constants
        if function.text in constants and function.text not in self.binders and not is_unit:
            return self.constant(constants[function.text], arguments or function.parts, syntax.span, wanted)
        if syntax.kind == "name":
            return self.variable(syntax, wanted)
        if syntax.kind == "apply":
            return self.application(function, arguments, wanted)
        operator = notation.opening.get(syntax.text) if syntax.kind == "number" else notation.operators.get(syntax.text)
        if syntax.kind == "number" and wanted != "formula":
            raise self.undeclared(syntax, 0, wanted)
        if operator is None or wanted in ("term", "world"):
            raise InputError(f"a {wanted.replace('any', 'term')} is expected here", syntax.span)
        connective = operator.connective
        if connective.form == "binder":
            return Compound(connective, (self.abstraction(syntax.parts[0]),))
        sorts = {"relation": ("any", "any"), "label": ("world", "formula")}.get(connective.form, ["formula"] * 2)
        return Compound(connective, tuple(map(self.pattern, syntax.parts, sorts)))

    def constant(self, head: Head, arguments: tuple[Syntax, ...], span: Span, wanted: str) -> Pattern:
        sort = _SORTS_OF_TYPES.get(head.result, "term")
        if len(arguments) != len(head.arguments):
            raise InputError(f"{head.name} takes {counted(len(head.arguments), 'argument')}", span)
        if wanted not in (sort, "any"):
            raise InputError(f"{head.name} makes a {sort}, and a {wanted} is expected here", span)
        parts = []
        for argument, type_ in zip(arguments, head.arguments, strict=True):
            parts.append(part := self.pattern(argument, _SORTS_OF_TYPES.get(type_, "term")))
            own = self.types.setdefault(part.name, type_) if isinstance(part, Variable) else type_
            if (part.head.result if isinstance(part, Applied) else own) != type_:
                raise InputError(f"type error: {head.name} needs an argument of another type here", argument.span)
        return Applied(head, tuple(parts))

    def abstraction(self, function: Syntax) -> Pattern:
        if self.binders:
            self.declared.require_format_2("one binder in another", function.span)
        self.binders.append(function.text)
        body = self.pattern(function.parts[0], "formula")
        own = self.bound(self.binders[-1])
        self.binders.pop()
        parts = list(walk(body))
        like = [part.name for part in parts if isinstance(part, Instance) and part.argument in (None, Variable(own))]
        if not like and Variable(own) not in parts:
            raise InputError(f"write the body with its variable, as in A({function.text})", function.parts[0].span)
        if like and body == Instance(like[0], None):
            return Variable(like[0])
        return Abstraction(own, body, *_free(body, own), self.types.pop(own, INDIVIDUAL), function.text)

    def bound(self, name: str) -> str:
        """By its depth, so that formulas that differ only in such names are one pattern."""
        return f"{BOUND}{len(self.binders) - self.binders[::-1].index(name)}"

    def variable(self, syntax: Syntax, wanted: str) -> Pattern:
        name, sort = syntax.text, self.declared.sort(syntax.text)
        if name in self.binders and self.declared.format > 1:
            return Variable(self.bound(name))
        if name in self.macros:
            return self.pattern(self.macros[name], wanted)
        if name == ROOT_WORLD.head.name and wanted in ("world", "any"):
            return Fixed(ROOT_WORLD)
        if sort is None and name in self.declared.notation.foreign:
            raise InputError(self.declared.notation.refuse(name), syntax.span)
        if sort is None:
            raise self.undeclared(syntax, 0, wanted)
        if sort not in _FITTING.get(wanted, (wanted,)) or (self.binders and sort in CONTEXT_SORTS):
            note = f"A {wanted} is expected. To make {name} one, declare it with `{wanted}s {name}`."
            message = f"{name} is declared as {'an' if sort[0] == 'a' else 'a'} {sort}, which cannot stand here"
            raise InputError(message, syntax.span, [note] * (wanted != "any" and sort not in CONTEXT_SORTS))
        return Variable(self.use(name, sort, syntax.span))

    def undeclared(self, syntax: Syntax, arity: int, wanted: str) -> InputError:
        name, type_ = syntax.text, "i -> " * arity + ("o" if wanted == "formula" else "i")
        return InputError(
            f"unknown zone or variable {name}{suggestion(name, self.declared.sorts) if name.isalpha() else ''}",
            syntax.span,
            [
                "Declare it with zone, contexts, formulas, atoms or terms.",
                f"If it is a constant of the calculus, declare it in format 2, as in: type {name} {type_}",
            ],
        )

    def application(self, function: Syntax, arguments: tuple[Syntax, ...], wanted: str) -> Pattern:
        name, sort = function.text, self.declared.sort(function.text) if function.kind == "name" else None
        if (defined := self.declared.function(name)) and (sort is None or arguments[1:]):
            if len(arguments) != defined.arity:
                raise InputError(f"{name} takes {counted(defined.arity, 'argument')}", function.span)
            return Call(defined, tuple([self.pattern(part, "formula") for part in arguments]))
        if sort is None and function.kind == "name" and name not in self.macros:
            raise self.undeclared(function, len(arguments), wanted)
        is_written_as_call = function.span.source.text[function.span.end : function.span.end + 1] == "("
        if sort not in ("formula", "atom", "term") or (sort != "formula" and not is_written_as_call):
            self.pattern(function, "any")
            note = "Only a variable for a formula, an atom or a term takes an argument, as in A(t)."
            raise InputError("a comma or a connective is missing here", arguments[0].span, [note])
        if arguments[1:]:
            note = f"To mean a predicate of the calculus's own, declare it: type {name} {'i -> ' * len(arguments)}o"
            raise InputError(f"{name} is a variable, and takes at most one argument", arguments[1].span, [note])
        if sort != "formula":
            self.declared.require_format_2(f"an argument to the {sort} variable {name}", function.span)
        if (sort == "term") != (wanted in ("term", "world")) and wanted != "any":
            raise InputError(f"a {wanted} is expected here, and {name} is declared as a {sort}", function.span)
        self.use(name, "term" if sort == "term" else "predicate", function.span)
        if arguments[0].kind == "name" and [arguments[0].text] == self.binders[-1:]:
            return Instance(name, None)
        return Instance(name, self.pattern(arguments[0], "term"))


def _free(body: Pattern, own: str) -> tuple[str, tuple[str, ...]]:
    """A predicate of the bound variable, if there is one; and the variables that must be moved under the binder."""
    like, free, pending = "", set[str](), [(body, False)]
    for part, is_nested in pending:
        if isinstance(part, Instance) and (part.argument == Variable(own) or not (part.argument or is_nested)):
            like = like or part.name
        if isinstance(part, Variable) or (isinstance(part, Instance) and (part.argument or is_nested)):
            free.add(part.name)
        match part:
            case Compound(_, parts) | Applied(_, parts) | Call(_, parts):
                pending += [(inner, is_nested) for inner in parts]  # type: ignore[misc]
            case Abstraction(_, inner) | Instance(_, inner) if inner:
                pending.append((inner, is_nested or isinstance(part, Abstraction)))
    return like, tuple(sorted(name for name in free if not name.startswith(BOUND) or name < own))
