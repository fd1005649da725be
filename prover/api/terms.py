"""Formulas and terms as values. Each wraps a closed term of the kernel, so an ill-typed one cannot be built."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NoReturn

from logics.errors import InputError, counted, suggestion
from logics.kernel import terms as kernel
from logics.kernel.terms import App, Const, IllTyped, Lam, Unknown, app, apply, contracted, expand, heads
from logics.notation.formulas import show
from logics.notation.operators import Notation
from logics.notation.printer import show_type
from tactics.rules.parameters import subterms
from tactics.state.substitution import abstract


class _Variable(Const):
    """A bound variable, seen from inside its binder. No constant of a goal is one, whatever its name."""

    __slots__ = ()


_variable = cache(_Variable)


class Term:
    """A formula or a term: a `Compound`, an `Applied` or an `Abstraction`. Names of bound variables do not count."""

    __slots__ = ("_notation", "_term")
    _term: kernel.Term
    _notation: Notation

    def __init__(self, *_: object) -> None:
        raise TypeError("a term comes from a goal, from `State.term`, or from other terms")

    def _become(self, term: kernel.Term, notation: Notation) -> None:
        object.__setattr__(self, "_term", term)
        object.__setattr__(self, "_notation", notation)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a term never changes")

    def __copy__(self) -> Term:
        return self

    def __deepcopy__(self, _: object) -> Term:
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._term == other._term

    def __hash__(self) -> int:
        return hash(self._term)

    def __str__(self) -> str:
        return show(self._term, self._notation)

    def __repr__(self) -> str:
        return f"<{self}>"

    @property
    def type(self) -> str:
        """Such as "o" for a formula, or "i -> i"."""
        return show_type(self._term.type)

    @property
    def parts(self) -> tuple[Term, ...]:
        """The operands, the arguments, or the body."""
        assert isinstance(self._term, App)
        return tuple([wrapped(part, self._notation) for part in self._term.args])

    def subterms(self) -> Iterator[Term]:
        """Itself and all within it, outermost and leftmost first, but for those that need a binder around them."""
        return (wrapped(part, self._notation) for part in subterms(self._term))

    def __call__(self, *arguments: Term) -> Term:
        """An abstraction's body, with the arguments put for its variables."""
        try:
            return wrapped(apply(self._term, [unwrapped(argument) for argument in arguments]), self._notation)
        except IllTyped as error:
            raise InputError(f"{self} cannot be applied to {', '.join(map(str, arguments))}: {error}") from None

    def substitute(self, values: Mapping[Term, Term]) -> Term:
        """With each value put for every occurrence of its key, all at once. No variable is captured."""
        done = {unwrapped(old): unwrapped(new) for old, new in values.items()}
        for old, new in values.items():
            if old._term.type != new._term.type:
                raise InputError(f"{new}, of type {new.type}, cannot be put for {old}, of type {old.type}")
        functions = {contracted(old): new for old, new in done.items()}

        def visit(term: kernel.Term) -> kernel.Term:
            if term in done:
                return done[term]
            if isinstance(term, Lam):
                return Lam(term.hint, term.variable, visit(term.body))
            args = tuple([visit(part) for part in term.args])
            done[term] = apply(functions[term.head], args) if term.head in functions else app(term.head, args)
            return done[term]

        return wrapped(visit(self._term), self._notation)

    def match(self, other: Term) -> dict[Term, Term] | None:
        """Values for its variables, those of opened binders, that make it `other`. The matching is first-order."""
        values: dict[kernel.Term, kernel.Term] = {}
        pending = [(self._term, unwrapped(other))]
        while pending:
            pattern, term = pending.pop()
            if pattern.type != term.type:
                return None
            if isinstance(contracted(pattern), _Variable):
                if term.loose or values.setdefault(pattern, term) != term:
                    return None
            elif isinstance(pattern, Lam) and isinstance(term, Lam):
                pending.append((pattern.body, term.body))
            elif isinstance(pattern, App) and isinstance(term, App) and pattern.head is term.head:
                if isinstance(pattern.head, _Variable):
                    pending.append((expand(pattern.head),) * 2)
                pending += zip(pattern.args[::-1], term.args[::-1], strict=True)
            else:
                return None
        return {wrapped(old, self._notation): wrapped(new, other._notation) for old, new in values.items()}


class Compound(Term):
    """A connective with its operands, as in `Compound("and", [a, b])`. That of a quantifier is an `Abstraction`."""

    __slots__ = ()
    __match_args__ = ("connective", "parts")
    _term: App

    def __init__(self, connective: str, parts: Sequence[Term]) -> None:
        operands = [unwrapped(part) for part in parts]
        if not operands:
            raise InputError(f"{connective} is given no operand; a constant comes from `State.formula`")
        notation = parts[0]._notation
        if (operator := notation.operators.get(f"${connective}")) is None:
            known = [name[1:] for name in notation.operators if name[0] == "$"]
            raise InputError(f"this calculus has no connective {connective}{suggestion(connective, known)}")
        try:
            self._become(operator.connective(*operands), notation)
        except IllTyped:
            given = ", ".join(f"{part} : {part.type}" for part in parts)
            raise InputError(f"{connective} cannot have the {counted(len(parts), 'operand')} {given}") from None

    @property
    def connective(self) -> str:
        return self._term.head.name[1:]


class Applied(Term):
    """A name with its arguments, if it has any: an atom, a constant, a variable or an unknown."""

    __slots__ = ()
    __match_args__ = ("name", "parts")
    _term: App

    @property
    def name(self) -> str:
        return self._term.head.name

    @property
    def is_unknown(self) -> bool:
        return isinstance(self._term.head, Unknown)


class Abstraction(Term):
    """λ `variable`. `body`. To build one binds every occurrence of a variable or a constant."""

    __slots__ = ()
    __match_args__ = ("variable", "body")
    _term: Lam

    def __init__(self, variable: Term, body: Term) -> None:
        head = contracted(unwrapped(variable))
        if not isinstance(head, Const) or head.is_connective:
            raise InputError(f"only a name can be bound, not {variable}")
        hint = head.name if body._notation.is_name(head.name) and not head.name.isdecimal() else "x"
        self._become(abstract(unwrapped(body), [head], hint), body._notation)

    @property
    def variable(self) -> Term:
        name, taken = self._term.hint, {head.name for head in heads([self._term])}
        while name in taken:
            name += "'"
        return wrapped(expand(_variable(name, self._term.variable)), self._notation)

    @property
    def body(self) -> Term:
        return self(self.variable)

    @property
    def parts(self) -> tuple[Term, ...]:
        return (self.body,)


def wrapped(term: kernel.Term, notation: Notation) -> Term:
    value: Term = object.__new__(
        Abstraction if isinstance(term, Lam) else Compound if term.head.is_connective else Applied
    )
    value._become(term, notation)
    return value


def unwrapped(term: object) -> kernel.Term:
    if not isinstance(term, Term):
        raise TypeError(f"a Term is needed here, not {type(term).__name__}")
    return term._term


def for_proof(term: Term, notation: Notation) -> kernel.Term:
    """It must be one that a script could write, or the proof could be neither printed nor stored."""
    for head in heads([unwrapped(term)]):
        if isinstance(head, _Variable):
            raise InputError(f"{term} has the variable {head.name} outside its binder; put a term for it")
        if head.is_connective and head.name not in notation.operators:
            raise InputError(f"{term} has the connective {head.name[1:]}, which this calculus lacks")
    return term._term
