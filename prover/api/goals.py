"""Sequents as values: the open goals of a state, and the steps of a finished derivation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import cast

from logics.calculus import Calculus, turnstile
from logics.case import Case
from logics.kernel import terms as kernel
from logics.kernel.patterns import formula_of
from logics.kernel.proof import Derivation
from logics.kernel.schema import Judgement
from logics.notation.sequents import show_sequent
from tactics.describe import show_goal
from tactics.shape import shape_of
from tactics.state.goals import View

from .terms import Compound, Term, wrapped


@dataclass(frozen=True)
class Formula:
    """A formula at its place in a goal. A rule takes it, or its `number`, to name it."""

    number: int
    text: str
    connective: str | None  # such as "tensor"; None for an atom
    zone: str
    on_right: bool
    undecided: bool

    @property
    def term(self) -> Term:
        """The formula itself. It is no field, so that the fields stay plain data, for `asdict` and `pickle`."""
        if "_term" not in vars(self):
            raise AttributeError("only a Formula that comes straight from a goal has a term")
        term: Term = vars(self)["_term"]
        return term

    def __reduce__(self) -> tuple[object, ...]:
        return Formula, astuple(self)


@dataclass(frozen=True)
class Goal:
    """A sequent. An open goal that waits for another branch has no formulas yet."""

    text: str
    formulas: tuple[Formula, ...]

    @property
    def left(self) -> tuple[Formula, ...]:
        return tuple(formula for formula in self.formulas if not formula.on_right)

    @property
    def right(self) -> tuple[Formula, ...]:
        return tuple(formula for formula in self.formulas if formula.on_right)

    def __str__(self) -> str:
        return self.text


def _formulas(
    calculus: Calculus, judgement: Judgement, zones: Sequence[Sequence[tuple[kernel.Term, bool]]]
) -> tuple[Formula, ...]:
    """Each comes with whether it is undecided."""
    formulas: list[Formula] = []
    for place, (zone, contents) in enumerate(zip(judgement.zones, zones, strict=False)):
        for inner, undecided in contents:
            term = wrapped(inner, calculus.notation)
            connective = term.connective if isinstance(term, Compound) else None
            facts = calculus.titles[zone.name], place >= turnstile(judgement), undecided
            formulas.append(Formula(len(formulas) + 1, str(term), connective, *facts))
            vars(formulas[-1])["_term"] = term
    return tuple(formulas)


def described(view: View) -> Goal:
    zones = [[(view.formula(entry), entry.slot is not None) for entry in zone] for zone in view.zones]
    return Goal(show_goal(view), _formulas(view.state.calculus, view.goal.judgement, zones))


class Step:
    """One rule of a derivation that the kernel has accepted, with all that is above it."""

    __match_args__ = ("rule", "premises")

    def __init__(self, node: Derivation, calculus: Calculus) -> None:
        self._node, self._calculus = node, calculus

    @property
    def rule(self) -> str:
        return self._node.schema.rule

    @property
    def premises(self) -> tuple[Step, ...]:
        return tuple(Step(premise, self._calculus) for premise in self._node.premises)

    @cached_property
    def conclusion(self) -> Goal:
        sequent = self._node.sequent
        zones = [[(formula_of(item), False) for item in zone] for zone in sequent.zones[: sequent.judgement.inputs]]
        return Goal(show_sequent(sequent, self._calculus.notation), _formulas(self._calculus, sequent.judgement, zones))

    @property
    def principals(self) -> tuple[Formula, ...]:
        """The formulas of the conclusion that the rule works on."""
        items = [item for zone in self._node.sequent.zones for item in zone]
        places = dict(zip(map(id, items), self.conclusion.formulas, strict=False))
        case = cast(Case, self._node.schema)
        active = [self._node.principals[n] for n in shape_of(self._calculus.rules[self.rule], case.number).active]
        return tuple(places[id(item)] for item in active if id(item) in places)

    @property
    def terms(self) -> tuple[Term, ...]:
        """What the conclusion does not show: a witness, an eigenvariable, a cut formula."""
        return tuple(wrapped(term, self._calculus.notation) for term in self._node.proof.terms)

    def walk(self) -> Iterator[Step]:
        """This step, and then those above each premise in turn. A part that is shared comes once."""
        pending, seen = [self._node], set()
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                yield Step(node, self._calculus)
                pending += node.premises[::-1]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Step) and self._node is other._node

    def __hash__(self) -> int:
        return hash(self._node)

    def __repr__(self) -> str:
        return f"<{self.rule}: {self.conclusion}>"
