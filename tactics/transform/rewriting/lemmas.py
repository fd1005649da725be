"""Earlier theorems as rewrite rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar, cast

from logics.errors import StepError
from logics.kernel.check import Theorem
from logics.kernel.proof import Proof
from logics.kernel.schema import Sequent
from logics.kernel.terms import App, Bound, Head, Lam, Term, bound, const, expand, heads
from logics.kernel.types import INDIVIDUAL, Type, split_arrow

from ...describe import show_term
from ...proof.expand import derivation_of
from ...proof.finish import checked
from ...proof.traverse import post_order
from ...rules.parameters import constants
from ...state.goals import State
from ...tactic import Tactic
from ..use import use

_Part = TypeVar("_Part")


class Lemma(NamedTuple):
    name: str
    statement: Sequent  # with one conclusion
    theorem: Theorem | None  # None if it is only admitted
    use: Tactic  # closes a goal that is an instance of it
    search: Tactic  # for `use` to fall back on
    individuals: Type = INDIVIDUAL  # the type that stands for i

    @property
    def conclusion(self) -> Term:
        return _retyped(self.statement.formulas()[-1], self.individuals)

    def free_names(self, reserved: Iterable[str]) -> list[Head]:
        """Those that its hypotheses do not mention."""
        fixed = {"nil", "::", *reserved, *[head.name for head in constants(self.statement.formulas()[:-1])]}
        return [head for head in constants([self.conclusion]) if head.name not in fixed]

    def variants(self, formulas: Iterable[Term], reserved: Iterable[str]) -> Iterator[Lemma]:
        """Itself and, if it is a law of pure logic, the same at each other type that `formulas` quantify over."""
        yield self
        own = self.conclusion
        if self.theorem and self.free_names(reserved) == constants([own]) and not self.statement.zones[0]:
            quantifiers = [head for head in heads(formulas) if head.name in ("$forall", "$exists")]
            for type_ in dict.fromkeys(split_arrow(head.arguments[0])[0][0] for head in quantifiers):
                if (other := self._replace(individuals=type_)).conclusion != own:
                    yield other

    def close(self, state: State, instance: Term) -> State:
        tactic = self.use
        if self.theorem and self.individuals != INDIVIDUAL:
            statement = Sequent(self.statement.judgement, ((), (self.conclusion,)))
            theorem = checked(state.calculus, statement, _retyped_proof(self.theorem.proof, self.individuals))
            tactic = use(self.name, derivation_of(theorem), False, self.search)
        for closed in tactic(state):
            return closed
        message = f"the theorem {self.name} does not give {show_term(instance, state)} here"
        raise StepError(message, notes=["The goal must have the hypotheses of the theorem."])


def _retyped_proof(proof: Proof, type_: Type) -> Proof:
    done: dict[Proof, Proof] = {}
    for step in post_order(proof, lambda step: step.premises):
        done[step] = step._replace(
            on=_retyped(step.on, type_),
            premises=tuple([done[premise] for premise in step.premises]),
            makes=_retyped(step.makes, type_),
            terms=_retyped(step.terms, type_),
            shares={name: _retyped(share, type_) for name, share in step.shares.items()},
        )
    return done[proof]


def _retyped(part: _Part, type_: Type) -> _Part:
    """A term, or the terms among some references, with `type_` for i."""
    result: object = part
    if type_ == INDIVIDUAL:
        return part
    if isinstance(part, Lam):
        result = Lam(part.hint, _type_with(part.variable, type_), _retyped(part.body, type_))
    elif isinstance(part, App):
        own = _type_with(part.head.type, type_)
        head = bound(part.head.index, own) if isinstance(part.head, Bound) else const(part.head.name, own)
        result = expand(head, _retyped(part.args, type_))
    elif isinstance(part, tuple) and type(part) is tuple:  # a `Position` stays as it is
        result = tuple([_retyped(member, type_) for member in part])
    return cast(_Part, result)


def _type_with(whole: Type, type_: Type) -> Type:
    if isinstance(whole, str):
        return type_ if whole == INDIVIDUAL else whole
    return (whole[0], *[_type_with(part, type_) for part in whole[1:]])
