"""Syntax trees to terms. Everything given to one `Elaborator` shares its names and their types."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from .. import limits
from ..errors import InputError, counted, shortened
from ..kernel.terms import Head, Lam, Term, Unknown, apply, bound, const, expand
from ..kernel.types import FORMULA, WORLD, Type, split_arrow
from .inference import (
    Signature,
    TypeTooLarge,
    TypeVariable,
    follow,
    name_open_types,
    open_variables,
    settled,
    unify_types,
)
from .operators import NAME, Notation
from .parser import Syntax, too_deep
from .printer import show_type

Build = Callable[[], Term]  # called once every type is known
Scope = Mapping[str, tuple[int, Any]]  # bound name → the number of binders outside its own, and its type


@dataclass(frozen=True)
class Vocabulary:
    """The declarations and abbreviations in force."""

    signature: Signature = field(default_factory=Signature)
    definitions: Mapping[str, Syntax] = field(default_factory=dict)


class _Use(NamedTuple):
    """An abbreviation as it was last expanded."""

    type: Any
    build: Build
    size: int
    is_alike: bool


class Elaborator:
    """`known` are names with a settled meaning, such as those of the goal.

    `new_unknown` makes the unknown for a `_`. In a `query`, capitalised names are unknowns too.
    """

    def __init__(
        self,
        notation: Notation,
        vocabulary: Vocabulary | None = None,
        known: Mapping[str, Head] | None = None,
        new_unknown: Callable[[Any], Unknown] | None = None,
        query: bool = False,
    ) -> None:
        vocabulary = vocabulary or Vocabulary()
        self.notation, self.signature, self.definitions = notation, vocabulary.signature, vocabulary.definitions
        self.known, self.new_unknown, self.query = known or {}, new_unknown, query
        self.unknowns: dict[str, Unknown] = {}
        self._types: dict[str, TypeVariable] = {}
        self._constants: dict[str, Head] = {}  # of the undeclared names, while no more is inferred
        self._uses: dict[str, _Use] = {}
        self._expanding: list[Syntax] = []
        self._expanded = self._nesting = 0
        self.schemes: dict[str, Type] = {}  # the polymorphic declarations that have been used
        self._open_names: Iterator[str] | None = None

    def term(self, syntax: Syntax, type_: Any = FORMULA) -> Term:
        return self.add(syntax, type_)()

    def add(self, syntax: Syntax, type_: Any = FORMULA) -> Build:
        """Infer types now; build the term when the result is called."""
        too_large = InputError(f"a type here has more than {limits.TYPE_SIZE:,} symbols", syntax.span)
        self._constants.clear()
        try:
            build = self._check(syntax, type_, {}, 0)
        except TypeTooLarge:
            raise too_large from None

        def guarded() -> Term:
            try:
                return build()
            except TypeTooLarge:
                raise too_large from None

        return guarded

    def keep_types_open(self) -> None:
        """From now on a type that nothing has decided is built as ?1, ?2 and so on, and not as i."""
        self._constants.clear()
        self._open_names = (f"?{number}" for number in count(1))

    def _settled(self, type_: Any) -> Type:
        if self._open_names:
            name_open_types(type_, self._open_names)
        return settled(type_)

    def closed(self, clause: Syntax) -> Syntax:
        """A program clause with its free capitalised names, and each `_`, universally quantified."""
        names: dict[str, None] = {}
        written = set(re.findall(NAME, clause.span.text))
        anonymous = (name for number in count() if (name := f"_{number}") not in written)

        def visit(syntax: Syntax, binders: frozenset[str]) -> Syntax:
            if syntax.kind == "name":
                name = next(anonymous) if syntax.text == "_" else syntax.text
                if name not in binders and (name[0] == "_" or self._is_variable(name)):
                    names[name] = None
                return Syntax("name", name, syntax.span)
            if syntax.kind == "lambda":
                binders |= {syntax.text}
            return Syntax(syntax.kind, syntax.text, syntax.span, *[visit(part, binders) for part in syntax.parts])

        clause = visit(clause, frozenset())
        for name in reversed(names):
            clause = Syntax("connective", "$forall", clause.span, Syntax("lambda", name, clause.span, clause))
        return clause

    def _is_variable(self, name: str) -> bool:
        return name[0].isupper() and not any(
            name in names for names in (self.signature.types, self.definitions, self.notation.constants)
        )

    def _check(self, syntax: Syntax, wanted: Any, scope: Scope, depth: int) -> Build:
        self._nesting += 1
        if self._expanding:
            self._expanded += 1
            if self._expanded > limits.EXPANSION:
                message = f"the abbreviations here expand to more than {limits.EXPANSION:,} symbols"
                raise InputError(message, self._expanding[0].span)
            if self._nesting > limits.NESTING:
                raise too_deep(self._expanding[0].span)
        if syntax.kind == "lambda":
            build = self._abstraction(syntax, wanted, scope, depth)
        elif syntax.kind == "connective":
            build = self._connective(syntax, wanted, scope, depth)
        else:
            build = self._application(syntax, wanted, scope, depth)
        self._nesting -= 1
        return build

    def _expect(self, syntax: Syntax, actual: Any, wanted: Any) -> None:
        if not unify_types(actual, wanted):
            text = shortened(" ".join(syntax.span.text.split()), 60)
            if TypeVariable in (type(follow(actual)), type(follow(wanted))):
                raise InputError(
                    f"type error: {text} would need a type that contains itself", syntax.span, [self._type_advice()]
                )
            raise InputError(
                f"type error: {text} is {_describe(actual)}, but {_describe(wanted)} is needed here",
                syntax.span,
                ["A name has one type throughout a statement, and so one number of arguments.", self._type_advice()],
            )

    def _type_advice(self) -> str:
        if self.notation.is_textbook:
            return 'Here Sun is S(u, n). For one name write sun, or "Sun" in quotes.'
        return "Rename one use, or put a connective or a comma between two formulas that stand side by side."

    def _abstraction(self, syntax: Syntax, wanted: Any, scope: Scope, depth: int) -> Build:
        variable = self.signature.read(syntax.parts[1], {}) if syntax.parts[1:] else TypeVariable()
        result = TypeVariable()
        self._expect(syntax, ("->", variable, result), wanted)
        inner = dict(scope)
        inner[syntax.text] = depth, variable
        body = self._check(syntax.parts[0], result, inner, depth + 1)
        hint = "X" if syntax.text[0] == "_" else syntax.text
        return lambda: Lam(hint, self._settled(variable), body())

    def _connective(self, syntax: Syntax, wanted: Any, scope: Scope, depth: int) -> Build:
        operator = self.notation.operators.get(syntax.text)
        if operator is None:  # from an abbreviation or a program written under another calculus
            raise InputError(self.notation.refuse(syntax.text), syntax.span)
        if head := self.notation.constants.get(syntax.text):
            self._expect(syntax, head.result, wanted)
            parts = [self._check(*pair, scope, depth) for pair in zip(syntax.parts, head.arguments, strict=True)]
            return lambda: expand(head, tuple([part() for part in parts]))
        connective, any_type = operator.connective, TypeVariable()
        self._expect(syntax, FORMULA, wanted)
        operands: tuple[Any, ...] = {
            "binder": (("->", any_type, FORMULA),),
            "relation": (any_type, any_type),
            "label": (WORLD, FORMULA),
        }.get(connective.form, (FORMULA, FORMULA))
        parts = [self._check(part, type_, scope, depth) for part, type_ in zip(syntax.parts, operands, strict=False)]
        return lambda: connective(*[part() for part in parts])

    def _application(self, syntax: Syntax, wanted: Any, scope: Scope, depth: int) -> Build:
        function, arguments = syntax.applied()
        name = function.text
        if syntax.unglued and follow(wanted) == FORMULA and not self._has_meaning(name, scope):
            return self._application(syntax.unglued, wanted, scope, depth)
        named = function.kind in ("name", "number") and (name in scope or name not in self.definitions)
        if named and name not in scope and follow(wanted) == FORMULA and not arguments:
            if name in self.notation.opening:
                return self.notation.opening[name].connective
            if name in self.notation.foreign:
                raise InputError(self.notation.refuse(name), function.span)
        if function.kind == "number" and (arguments or follow(wanted) == FORMULA):
            raise InputError(f"the numeral {name} can only be an argument", function.span)
        type_: Any
        if named:
            type_, head = self._head(function, scope, depth)
        else:
            type_ = TypeVariable()
            is_name = function.kind == "name"
            inner = self._abbreviation(function, type_) if is_name else self._check(function, type_, scope, depth)
        types = self._argument_types(function, type_, len(arguments), wanted)
        parts = [self._check(part, type_, scope, depth) for part, type_ in zip(arguments, types, strict=True)]
        if not named:
            return lambda: apply(inner(), [part() for part in parts])
        if function.kind == "number" and name in self.notation.opening:
            unit = self.notation.opening[name].connective
            return lambda: unit() if follow(wanted) == FORMULA else expand(head())
        return lambda: expand(head(), tuple([part() for part in parts]))

    def _has_meaning(self, name: str, scope: Scope) -> bool:
        return any(
            name in names
            for names in (scope, self.known, self.definitions, self.signature.types, self.notation.constants)
        )

    def _argument_types(self, function: Syntax, type_: Any, number: int, wanted: Any) -> list[Any]:
        types, result = list[Any](), follow(type_)
        while len(types) < number and isinstance(result, tuple) and result[0] == "->":
            types.append(result[1])
            result = follow(result[2])
        if len(types) < number or not unify_types(result, wanted):
            types = [TypeVariable() for _ in range(number)]
            for argument_type in reversed(types):
                wanted = ("->", argument_type, wanted)
            self._expect(function, type_, wanted)
        return types

    def _abbreviation(self, use: Syntax, type_: Any) -> Build:
        names = [outer.text for outer in self._expanding]
        if use.text in names:
            cycle = " → ".join([*names[names.index(use.text) :], use.text])
            raise InputError(f"{use.text} is defined in terms of itself: {cycle}", use.span)
        if len(names) > limits.TYPE_SIZE:
            raise InputError(f"abbreviations are nested more than {limits.TYPE_SIZE:,} deep", self._expanding[0].span)
        earlier = self._uses.get(use.text)
        if earlier and earlier.is_alike and self._expanded + earlier.size <= limits.EXPANSION:
            self._expanded += earlier.size
            unify_types(type_, earlier.type)
            return earlier.build
        self._expanding.append(use)
        before, build = self._expanded, self._check(self.definitions[use.text], type_, {}, 0)
        self._expanding.pop()
        # Two uses leave the same types open only if those are the types of its names. Then all uses are one term.
        is_alike = bool(earlier and not self.schemes and open_variables(earlier.type) == open_variables(type_))
        self._uses[use.text] = _Use(type_, cache(build) if is_alike else build, self._expanded - before, is_alike)
        return build

    def _head(self, syntax: Syntax, scope: Scope, depth: int) -> tuple[Any, Callable[[], Head]]:
        name = syntax.text
        type_: Any
        if name in scope:
            level, type_ = scope[name]
            return type_, lambda: bound(depth - level - 1, self._settled(type_))
        if name in ("nil", "::"):
            item = TypeVariable()
            type_ = ("list", item) if name == "nil" else ("->", item, ("->", ("list", item), ("list", item)))
        elif name in self.notation.constants:
            type_ = self.notation.constants[name].type
        elif name in self.known and name not in self.signature.types:
            return self.known[name].type, lambda: self.known[name]
        elif name in self.signature.types:
            variables: dict[str, TypeVariable] = {}
            type_ = self.signature.read(self.signature.types[name], variables, checked=True)
            if variables and name not in self.schemes:
                scheme = self.signature.read(self.signature.types[name], {}, checked=True)
                name_open_types(scheme, (f"?{variable}" for variable in variables))
                self.schemes[name] = settled(scheme)
        elif name[0] == "_" or (self.query and self._is_variable(name)):
            return self._unknown(syntax)
        else:
            return self._types.setdefault(name, TypeVariable()), lambda: self._undeclared(name)
        return type_, lambda: const(name, self._settled(type_))

    def _undeclared(self, name: str) -> Head:
        if name not in self._constants:
            self._constants[name] = const(name, self._settled(self._types[name]))
        return self._constants[name]

    def _unknown(self, syntax: Syntax) -> tuple[Any, Callable[[], Head]]:
        name, new_unknown = syntax.text, self.new_unknown
        if new_unknown is None:
            raise InputError(f"{name} would be an unknown, and a statement has none; give it a name", syntax.span)
        if name == "_":
            type_ = TypeVariable()
            return type_, lambda: new_unknown(self._settled(type_))
        if not self.query:
            raise InputError(f"this goal has no unknown {name}; write _ for a new one", syntax.span)
        type_ = self._types.setdefault(name, TypeVariable())

        def head() -> Head:
            if name not in self.unknowns:
                self.unknowns[name] = new_unknown(self._settled(type_))
            return self.unknowns[name]

        return type_, head


def _describe(type_: Any) -> str:
    shown = settled(type_, "_")
    arguments, result = split_arrow(shown)
    if shown == FORMULA:
        return "a formula"
    if not arguments:
        return f"a term of type {show_type(shown)}"
    kind = "predicate" if result == FORMULA else "function"
    return f"a {kind} of {counted(len(arguments), 'argument')} ({show_type(shown)})"
