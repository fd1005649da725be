"""A proof term. Its kind is the name of a constructor, or one of the symbols below."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy

from logics.errors import Span
from logics.kernel.terms import Const, Head, Term, expand, heads

from ...state.substitution import Replacer

VARIABLE, HOLE = "(variable)", "_"
OBJECT = "(object)"  # a term or formula of the logic: its `term`, or else its text
TYPED = ":"  # (M : A), whose second part is an object
BRACED = "{}"  # a principal formula, among the parts of a constructor
APPLICATIONS = (" ", "^", ">", "<")
BINDERS = ("\\", "\\^", "\\>", "\\<")  # a second part is the type of the variable
PREFIXES = ("!", "#")
PAIR, CASE = "[,]", "case of"
LET_PAIR, LET_UNIT, LET_BANG, LET_MOBILE = LETS = ("let [,]", "let star", "let !", "let #")
SUBSTITUTION, FRAME = "[/]", "[]"  # only in a rule file: M[N / x] and E[M]


class Variable:
    """Names a hypothesis. An eigenvariable is its own `Head`, unless it was read from a text."""

    __slots__ = ("name",)

    def __init__(self, name: str = "") -> None:
        self.name = name


Name = Variable | Head
_NONE: frozenset[Name] = frozenset()


class Form:
    """One that is read off a derivation knows the `formula` that it proves, and the `label` of its rule."""

    def __init__(
        self,
        kind: str,
        parts: Sequence[Form] = (),
        name: Name | None = None,
        term: Term | None = None,
        span: Span | None = None,
    ) -> None:
        self.kind, self.name, self.term, self.span = kind, name, term, span
        self.formula: Term | None = None
        self.label = ""
        self.is_neutral = kind in (VARIABLE, TYPED)  # its formula can be read off it, without a goal
        self.is_tupled = False  # it is written f(M, N)
        self._take(parts)

    def _take(self, parts: Sequence[Form]) -> None:
        self.parts = tuple(parts)
        self.size: int = 1 + sum([part.size for part in parts])
        self.kinds: frozenset[str] = frozenset([self.kind]).union(*[part.kinds for part in parts])
        own = _NONE.union(*[part.free for part in parts], heads([self.term]) if self.term else ())
        self.free: frozenset[Name] = own | {self.name} if self.name and self.kind == VARIABLE else own - {self.name}

    def with_parts(self, parts: Sequence[Form]) -> Form:
        form = copy(self)
        form._take(parts)
        return form

    def at(self, path: Sequence[int]) -> Form:
        return self.parts[path[0]].at(path[1:]) if path else self

    def replaced(self, path: Sequence[int], new: Form) -> Form:
        if not path:
            return new
        place = path[0]
        return self.with_parts(
            [*self.parts[:place], self.parts[place].replaced(path[1:], new), *self.parts[place + 1 :]]
        )

    def uses(self, name: Name) -> list[Form]:
        if self.kind == VARIABLE or name not in self.free:
            return [self] * (name in self.free)
        return [use for part in self.parts for use in part.uses(name)]


def variable(name: Name, span: Span | None = None) -> Form:
    return Form(VARIABLE, name=name, span=span)


def fresh(name: Name) -> Name:
    return Variable(name.name) if isinstance(name, Variable) else Const(name.name, name.type)


def reference(name: Name) -> Form:
    return variable(name) if isinstance(name, Variable) else Form(OBJECT, term=expand(name))


def substituted(form: Form, values: Mapping[Name, Form]) -> Form:
    if form.free.isdisjoint(values):
        return form
    if form.kind == VARIABLE:
        assert form.name
        return values[form.name]
    if form.term:
        objects = {name: value.term for name, value in values.items() if isinstance(name, Head)}
        return Form(OBJECT, term=Replacer(objects.get).replace(form.term))
    if form.name is None:
        return form.with_parts([substituted(part, values) for part in form.parts])
    name = fresh(form.name)
    inner = {**values, form.name: reference(name)}
    return Form(form.kind, [substituted(part, inner) for part in form.parts], name, span=form.span)


class Matched:
    """What the free names of a pattern stand for, where that is, and what its binders bind."""

    def __init__(self) -> None:
        self.values: dict[str, Form] = {}
        self.paths: dict[str, tuple[int, ...]] = {}
        self.binders: dict[str, Form] = {}

    def fits(self, pattern: Form, form: Form, path: tuple[int, ...] = ()) -> bool:
        if pattern.kind == TYPED:
            return self.fits(pattern.parts[0], form, path)
        if pattern.kind == VARIABLE:
            assert pattern.name
            self.values[pattern.name.name], self.paths[pattern.name.name] = form, path
            return True
        parts = [(place, part) for place, part in enumerate(form.parts) if part.kind != BRACED]
        if pattern.name and pattern.kind == form.kind:
            self.binders[pattern.name.name], parts = form, parts[:1]
        if pattern.kind != form.kind or len(pattern.parts) != len(parts):
            return False
        return all(
            [self.fits(own, part, (*path, place)) for own, (place, part) in zip(pattern.parts, parts, strict=True)]
        )


def matched(pattern: Form, form: Form) -> Matched | None:
    found = Matched()
    return found if found.fits(pattern, form) else None
