"""Clauses that remember which rules of `lk` lead to them.

A literal is a signed formula, of any shape. It holds when the formula stands on that side of the sequent.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple, TypeAlias

from logics.kernel.terms import Const, Head, Term, expand
from logics.kernel.types import FORMULA
from logics.models.meaning import meaning

from ....effort import effort
from ...goals import Signed, binder, instance
from ..connections import NotFirstOrder, branches

# How a formula is taken apart: not at all; by an instance for a variable; or by its rule, going on in each premise with
# the formula of that number.
Plan: TypeAlias = "tuple[Head, Plan] | list[tuple[int, Plan]] | None"

_MOST_PRODUCTS = 12  # a disjunction that would give more clauses than this keeps its larger part whole


@dataclass(eq=False, slots=True)
class Clause:
    """Where `source` holds, its plan leads to one of the `ends`. With no source, it is a law of equality.

    Literals are numbers, and `literal ^ 1` is the opposite one. The solver watches the first two.
    """

    literals: list[int]
    source: Signed | None = None
    plan: Plan = None
    ends: Sequence[int] = ()
    terms: Mapping[Head, Term] = field(default_factory=dict)
    steps: Sequence[tuple[int, Clause]] = ()  # if it was learnt: what its denial propagates, and why
    conflict: Clause | None = None  # and where that ends


class Shape(NamedTuple):
    """A clause before it has numbers. Its leaves may have the variables of its plan."""

    leaves: tuple[Signed, ...]
    plan: Plan
    variables: tuple[Head, ...] = ()


def is_universal(signed: Signed) -> bool:
    return meaning(signed[1])[0] == ("forall" if signed[0] else "exists")


def variable_of(quantified: Term) -> Const:
    variable = Const(binder(quantified).hint, binder(quantified).variable)
    if variable.arguments or variable.type == FORMULA:
        raise NotFirstOrder
    return variable


def _joined(choice: Sequence[tuple[int, Shape]]) -> Shape:
    leaves = tuple([leaf for _, shape in choice for leaf in shape.leaves])
    variables = tuple([variable for _, shape in choice for variable in shape.variables])
    return Shape(leaves, [(place, shape.plan) for place, shape in choice], variables)


def ground_shapes(rule: list[list[Signed]]) -> list[Shape]:
    """The definition of a formula that has this rule, after Plaisted and Greenbaum. Nested disjunctions make one."""
    if len(rule) == 1:
        return [Shape((part,), [(place, None)]) for place, part in enumerate(rule[0])]
    options = [[(place, _disjunction(part)) for place, part in enumerate(parts)] for parts in rule]
    return [_joined(choice) for choice in product(*options)]


def _disjunction(signed: Signed) -> Shape:
    rule = branches(signed)
    if rule is None or any(len(parts) != 1 for parts in rule):
        return Shape((signed,), None)
    return _joined([(0, _disjunction(parts[0])) for parts in rule])


def open_shapes(signed: Signed) -> list[Shape]:
    """The clause form of a formula, down to atoms and to quantifiers that need an eigenvariable."""
    effort().check_time()
    if is_universal(signed):
        variable = variable_of(signed[1])
        inner = open_shapes((signed[0], instance(signed[1], expand(variable))))
        return [Shape(leaves, (variable, plan), (variable, *others)) for leaves, plan, others in inner]
    rule = branches(signed)
    if rule is None:
        return [Shape((signed,), None)]
    options = [[(place, shape) for place, part in enumerate(parts) for shape in open_shapes(part)] for parts in rule]
    if len(options) == 2 and len(options[0]) * len(options[1]) > _MOST_PRODUCTS and min(map(len, options)) > 1:
        larger = len(options[1]) > len(options[0])
        options[larger] = [(place, Shape((part,), None)) for place, part in enumerate(rule[larger])]
    shapes = [_joined(choice) for choice in product(*options)]
    return [shape for shape in shapes if {(not side, leaf) for side, leaf in shape.leaves}.isdisjoint(shape.leaves)]
