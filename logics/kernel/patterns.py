"""The formulas and zones of a rule schema: `build` fills one in, and `match` reads its variables off a formula."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .terms import App, Const, Head, IllTyped, Lam, Term, app, apply, bound, const, expand, lam, shift
from .types import FORMULA, WORLD, Type, arrow

Binding = Mapping[str, Any]
Assignment = dict[str, Any]  # a binding that is being made
Contents = tuple[Any, ...]  # of a zone: formulas in a statement, and occurrences in a derivation

RAISED = const("$raised", FORMULA)  # a flag is a set that holds this or nothing


class Occurrence:
    """One copy of a formula. A proof calls it by its `name`; its `parent` is the one that a rule made it from."""

    __slots__ = ("formula", "name", "parent")

    def __init__(self, formula: Term, name: Hashable = None, parent: Occurrence | None = None) -> None:
        self.formula, self.name, self.parent = formula, name, parent

    def changed(self, formula: Term) -> Occurrence:
        """As it is under a connective that a rule puts on, or takes off, a whole context."""
        return Occurrence(formula, self.name, self)


def formula_of(item: Term | Occurrence) -> Term:
    return item.formula if isinstance(item, Occurrence) else item


_OPERANDS = {
    "constant": (),
    "prefix": (FORMULA,),
    "postfix": (FORMULA,),
    "infix": (FORMULA, FORMULA),
    "label": (WORLD, FORMULA),
}


@dataclass(frozen=True)
class Connective:
    """`form` is a key of `_OPERANDS`, or "binder" or "relation", which work at every type."""

    name: str  # begins with $
    form: str

    @cached_property
    def _head(self) -> Const | None:
        return const(self.name, arrow(*_OPERANDS[self.form], FORMULA)) if self.form in _OPERANDS else None

    def head(self, args: tuple[Term, ...]) -> Const:
        if self._head:
            return self._head
        if self.form == "relation":
            return const(self.name, arrow(args[0].type, args[0].type, FORMULA))
        if isinstance(args[0], Lam):
            return const(self.name, arrow(arrow(args[0].variable, FORMULA), FORMULA))
        raise IllTyped("a quantifier binds no variable")

    def __call__(self, *args: Term) -> App:
        return app(self._head or self.head(args), args)


@dataclass(frozen=True, slots=True)
class Variable:
    name: str

    def build(self, binding: Binding) -> Any:
        return binding[self.name]

    def match(self, term: Term, binding: Assignment) -> bool:
        known = binding.setdefault(self.name, term)
        return known is term or bool(known == term)


@dataclass(frozen=True, slots=True)
class Fixed:
    term: Term

    def build(self, binding: Binding) -> Term:
        return self.term

    def match(self, term: Term, binding: Assignment) -> bool:
        return term is self.term or term == self.term


@dataclass(frozen=True, slots=True)
class Compound:
    connective: Connective
    args: tuple[Pattern, ...]

    def build(self, binding: Binding) -> Term:
        return self.connective(*[arg.build(binding) for arg in self.args])

    def match(self, term: Term, binding: Assignment) -> bool:
        if isinstance(term, Lam) or term.head.name != self.connective.name:
            return False
        return term.head is self.connective.head(term.args) and _match_all(self.args, term.args, binding)


@dataclass(frozen=True, slots=True)
class Applied:
    """A constant with its arguments."""

    head: Head
    args: tuple[Pattern, ...]

    def build(self, binding: Binding) -> Term:
        return app(self.head, tuple([arg.build(binding) for arg in self.args]))

    def match(self, term: Term, binding: Assignment) -> bool:
        return not isinstance(term, Lam) and term.head is self.head and _match_all(self.args, term.args, binding)


def _match_all(patterns: tuple[Pattern, ...], terms: tuple[Term, ...], binding: Assignment) -> bool:
    for place, pattern in enumerate(patterns):  # noqa: SIM110 (a generator would count against the C stack)
        if not pattern.match(terms[place], binding):
            return False
    return True


class _Computed:
    """Nothing can be read off it, so its variables must have their values already."""

    def match(self: Any, term: Term, binding: Assignment) -> bool:
        return bool(self.build(binding) == term)


@dataclass(frozen=True, slots=True)
class Instance(_Computed):
    """`B(t)`; or, with no argument, `B(x)` for the `x` of the `Abstraction` around it."""

    name: str
    argument: Pattern | None

    def build(self, binding: Binding) -> Any:
        if self.argument is None:
            return binding["(outside)"][self.name].body
        return apply(binding[self.name], [self.argument.build(binding)])


@dataclass(frozen=True, slots=True)
class Abstraction(_Computed):
    """`x. body`. The variable is that of the predicate `like`, if there is one. `free` are the others in the body."""

    variable: str
    body: Pattern
    like: str
    free: tuple[str, ...]
    type: Type
    hint: str = field(compare=False)

    def build(self, binding: Binding) -> Term:
        hint, type_ = (binding[self.like].hint, binding[self.like].variable) if self.like else (self.hint, self.type)
        inner = {name: shift(binding[name], 1) for name in self.free}
        return lam(
            hint, type_, self.body.build({**inner, self.variable: expand(bound(0, type_)), "(outside)": binding})
        )


@dataclass(frozen=True, slots=True)
class Call(_Computed):
    """A function on formulas or on zones."""

    function: Callable[..., Any]
    args: tuple[Pattern | Part, ...]

    def build(self, binding: Binding) -> Any:
        return self.function(*[arg.build(binding) for arg in self.args])


Pattern = Variable | Fixed | Compound | Applied | Instance | Abstraction | Call


@dataclass(frozen=True, slots=True)
class Context:
    name: str

    def build(self, binding: Binding) -> Any:
        return binding[self.name]


@dataclass(frozen=True, slots=True)
class Item:
    """One formula in a zone, whose occurrence the binding has under `key`. A flag or a world has no key."""

    pattern: Pattern
    key: str = field(compare=False)
    tracked: bool

    def build(self, binding: Binding) -> Contents:
        return (binding[self.key] if self.key else self.pattern.build(binding),)


@dataclass(frozen=True, slots=True)
class Each:
    """`!Γ`: the pattern, with each formula of the context in turn for the context's name."""

    name: str
    pattern: Pattern

    def build(self, binding: Binding) -> Contents:
        local, built = dict(binding), []
        for occurrence in binding[self.name]:
            local[self.name] = occurrence.formula
            if occurrence.formula.type != FORMULA:
                raise IllTyped("a connective is put on a context whose formulas are not known")
            built.append(occurrence.changed(self.pattern.build(local)))
        return tuple(built)


@dataclass(frozen=True, slots=True)
class Join:
    parts: tuple[Part, ...]

    def build(self, binding: Binding) -> Contents:
        contents: Contents = ()
        for part in self.parts:
            contents += part.build(binding)
        return contents


@dataclass(frozen=True, slots=True)
class Filter:
    """`left ∩ right` if `keep`, else `left − right`, in the order of `left`; by formula unless `tracked`."""

    left: Part
    right: Part
    keep: bool
    tracked: bool = True

    def build(self, binding: Binding) -> Contents:
        left, right = self.left.build(binding), self.right.build(binding)
        if not left or not right:
            return () if self.keep else left
        members = set(right if self.tracked else map(formula_of, right))
        return tuple([item for item in left if ((item if self.tracked else item.formula) in members) is self.keep])


Part = Context | Item | Each | Join | Filter | Call

NOTHING = Join(())
FLAG_UP = Item(Fixed(app(RAISED)), "", tracked=False)
