"""Clauses that hold at every type that fits.

The kernel's terms have simple types, so a statement gets a copy of such a clause for each type at which it can be
called. Until then a type that nothing has decided is a name that begins with ?.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from . import limits
from .kernel.terms import Bound, Const, Head, Lam, Term, Unknown, bound, const, expand, heads
from .kernel.types import INDIVIDUAL, Type
from .models.meaning import MEANING
from .notation.printer import show_type

Typing = Mapping[str, Type]  # of open types; one that it leaves out is i


class Copies(NamedTuple):
    formulas: list[Term]
    caveat: str | None = None  # why a copy may be missing


class Reading(NamedTuple):
    """Other types for variables of the statement that had i only by default."""

    typing: Typing
    quantified: str  # such as "x: list i"; empty if only the unknowns of a query have changed


class Typer:
    """`formulas` have open types. `general` are the numbers of those that are clauses, and `schemes` the declared
    types that have variables.
    """

    def __init__(self, formulas: Sequence[Term], general: Collection[int], schemes: Mapping[str, Type]) -> None:
        self.formulas, self.schemes = formulas, schemes
        self.unknowns: dict[Head, Unknown] = {}
        # A name that is not polymorphic has one type throughout the statement, as has all that is not a clause.
        named = (h for h in heads(formulas) if isinstance(h, Const) and not (h.is_connective or self.is_generic(h)))
        written = heads(formula for number, formula in enumerate(formulas) if number not in general)
        self.shared = {variable for head in (*named, *written) for variable in _open(head.type)}
        self.pool = list(
            dict.fromkeys([INDIVIDUAL, *[_filled(part, {}) for h in self.uses(formulas) for part in self.arguments(h)]])
        )

    def is_generic(self, head: Head) -> bool:
        return head.name in self.schemes or head.name in ("nil", "::")

    def uses(self, formulas: Iterable[Term]) -> list[Head]:
        return [head for head in heads(formulas) if isinstance(head, Const) and head.name in self.schemes]

    def arguments(self, use: Head) -> Iterator[Type]:
        """What the variables of its declaration stand for here, and the parts of that."""
        for type_ in (_matched(self.schemes[use.name], use.type) or {}).values():
            yield from _parts(type_)

    def may_need_copies(self, number: int) -> bool:
        return bool(self.pool[1:]) and any(_open(use.type) for use in self.uses([self.formulas[number]]))

    def copies(self, shared: Typing) -> list[Copies]:
        """For each formula. Every use of a polymorphic predicate calls for the clauses that conclude it."""
        everywhere = {variable: shared.get(variable, INDIVIDUAL) for variable in self.shared}
        own = [
            list(dict.fromkeys(v for use in self.uses([formula]) for v in _open(use.type) if v not in self.shared))
            for formula in self.formulas
        ]
        typings: list[dict[tuple[Type, ...], Term]] = [{} for _ in self.formulas]
        caveats: dict[int, str] = {}
        called = [use for use in self.uses(self.formulas) if self.shared.issuperset(_open(use.type))]
        calls: list[Head | None] = [
            None,
            *dict.fromkeys(const(use.name, _filled(use.type, everywhere)) for use in called),
        ]
        for call, number in ((call, number) for call in calls for number in range(len(own)) if own[number]):
            for typing, head in self.answering(self.formulas[number], call, everywhere):
                options = [[typing[variable]] if variable in typing else self.pool for variable in own[number]]
                if any(option[1:] for option in options):
                    caveats[number] = f"nothing fixes the type of a variable in a clause for {head.name}: write it"
                for types in product(*options):
                    if types in typings[number]:
                        continue
                    if len(typings[number]) >= limits.CLAUSE_TYPES or any(_is_large(type_) for type_ in types):
                        caveats[number] = f"a clause for {head.name} is called at too many types"
                        break
                    copy = self.retyped(self.formulas[number], everywhere | dict(zip(own[number], types, strict=True)))
                    typings[number][types] = copy
                    calls += [use for use in self.uses([copy]) if use not in calls]
        return [
            Copies(list(made.values()) or [self.retyped(formula, everywhere)], caveats.get(number))
            for number, (formula, made) in enumerate(zip(self.formulas, typings, strict=True))
        ]

    def answering(self, clause: Term, call: Head | None, everywhere: Typing) -> Iterator[tuple[Typing, Head]]:
        """What a call fixes of the clause's types. With no call, the heads that need none to be used."""
        for head in _conclusions(clause):
            if not (isinstance(head, Const) and head.name in self.schemes):
                yield from [({}, head)] * (call is None)
            elif call and call.name == head.name:
                pattern = _filled(head.type, {v: everywhere.get(v, v) for v in _open(head.type)})
                if (typing := _matched(pattern, call.type)) is not None:
                    yield typing, head

    def other_readings(self) -> list[Reading] | None:
        """None if there are too many to try."""
        in_uses = {variable for use in self.uses(self.formulas) for variable in _open(use.type)} & self.shared
        asked = [v for head in heads(self.formulas) if isinstance(head, Unknown) for v in _open(head.type)]
        binders = [function for formula in self.formulas for function in _quantified(formula)]
        candidates = [*asked, *[variable for function in binders for variable in _open(function.variable)]]
        variables = [variable for variable in dict.fromkeys(candidates) if variable in in_uses]
        readings = []
        for types in islice(product(self.pool, repeat=len(variables)), 1, limits.READINGS + 2):
            typing = {v: type_ for v, type_ in zip(variables, types, strict=True) if type_ != INDIVIDUAL}
            changed = [f for f in binders if typing.keys() & set(_open(f.variable)) - set(asked)]
            annotations = dict.fromkeys(f"{f.hint}: {show_type(_filled(f.variable, typing))}" for f in changed)
            readings.append(Reading(typing, ", ".join(annotations)))
        return readings if len(readings) <= limits.READINGS else None

    def retyped(self, term: Term, typing: Typing) -> Term:
        """A variable that has become a function is expanded, to keep the term η-long."""
        if isinstance(term, Lam):
            return Lam(term.hint, _filled(term.variable, typing), self.retyped(term.body, typing))
        head, type_ = term.head, _filled(term.head.type, typing)
        if isinstance(head, Unknown):
            head = self.unknowns.setdefault(head, Unknown(head.name, type_))
        else:
            head = bound(head.index, type_) if isinstance(head, Bound) else const(head.name, type_)
        return expand(head, tuple([self.retyped(argument, typing) for argument in term.args]))


def _parts(type_: Type) -> Iterator[Type]:
    yield type_
    for part in () if isinstance(type_, str) else type_[1:]:
        yield from _parts(part)


def _is_large(type_: Type) -> bool:
    return next(islice(_parts(type_), limits.TYPE_SIZE, None), None) is not None


def _open(type_: Type) -> list[str]:
    return [part for part in _parts(type_) if isinstance(part, str) and part[0] == "?"]


def _filled(type_: Type, typing: Typing) -> Type:
    if isinstance(type_, str):
        return typing.get(type_, INDIVIDUAL) if type_[0] == "?" else type_
    return (type_[0], *[_filled(part, typing) for part in type_[1:]])


def _matched(pattern: Type, type_: Type) -> dict[str, Type] | None:
    typing: dict[str, Type] = {}
    pending = [(pattern, type_)]
    for one, other in pending:
        if isinstance(one, str):
            if (typing.setdefault(one, other) if one[0] == "?" else one) != other:
                return None
        elif isinstance(other, str) or one[0] != other[0] or len(one) != len(other):
            return None
        else:
            pending += zip(one[1:], other[1:], strict=True)
    return typing


def _conclusions(clause: Term) -> list[Head]:
    """The predicates outside every antecedent. A connective stands for a conclusion that is no atom."""
    if isinstance(clause, Lam):
        return _conclusions(clause.body)
    kind = MEANING.get(clause.head.name)
    if kind not in ("implies", "and", "or", "same", "forall", "exists"):
        return [clause.head]
    return [head for part in clause.args[kind == "implies" :] for head in _conclusions(part)]


def _quantified(term: Term) -> list[Lam]:
    if isinstance(term, Lam):
        return _quantified(term.body)
    own = [argument for argument in term.args if isinstance(argument, Lam) and term.head.is_connective]
    return own + [function for argument in term.args if not argument.interned for function in _quantified(argument)]
