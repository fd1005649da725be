"""A rule as a tactic, with values for its arguments."""

from __future__ import annotations

from collections.abc import Sequence

from logics.errors import InputError, Span
from logics.kernel import terms as kernel
from tactics.rules.arguments import Arguments, Which, Witness, numbered
from tactics.state.goals import Entry, View
from tactics.tactic import Tactic as Runnable

from ..session.arguments import Scope
from ..session.compiler import Compiler
from ..syntax.parse import Node
from .goals import Formula
from .states import Tactic
from .terms import Term, for_proof, unwrapped

Place = Formula | Term | int


class _Prepared(Compiler):
    """Finds a rule as a script would, and gives it arguments that are ready made."""

    def __init__(self, outer: Compiler, given: Arguments) -> None:
        vars(self).update(vars(outer))  # what is used counts for the outer one
        self.given, self.is_rule = given, False

    def arguments(self, node: Node, scope: Scope) -> Arguments:
        self.is_rule = True
        return self.given


def rule(
    name: str,
    which: Place | None = None,
    second: Place | None = None,
    *,
    with_: Term | Sequence[Term] = (),
    at: int | None = None,
    split: Sequence[Place] | None = None,
) -> Tactic:
    """`NAME WHICH SECOND with TERM at N split WHICH…`, with values in place of text."""
    if which is None and second is not None:
        raise TypeError("a rule takes a second formula only after a first")
    if not isinstance(at, int | None):
        raise TypeError(f"`at` is a number, not {type(at).__name__}")
    terms = list(with_) if isinstance(with_, Sequence) else [with_]
    for term in terms:
        unwrapped(term)  # so that a slip is reported at the line that made it
    one, other = (None if place is None else _which(place) for place in (which, second))
    divided = None if split is None else tuple(map(_which, split))
    word = Span.of(name, "<python>")

    def build(compiler: Compiler) -> Runnable:
        witnesses = tuple(_witness(for_proof(term, compiler.calculus.notation)) for term in terms)
        prepared = _Prepared(compiler, Arguments(one, witnesses, at, divided, word, other))
        runnable = prepared.call(Node("call", (word, None), word), {})
        if not prepared.is_rule:
            raise InputError(f"{name} is a tactic, not a rule", notes=[f'Write tactic("{name}").'])
        return runnable

    return Tactic(build)


def _witness(term: kernel.Term) -> Witness:
    return lambda view, *_: view.state.unifier.resolve(term)


def _which(place: Place) -> Which:
    """A `Formula` is the one at its number if that is still the same, and else any copy of it."""
    if isinstance(place, int):
        return numbered(place)
    wanted = unwrapped(place.term if isinstance(place, Formula) else place)

    def pick(view: View) -> list[Entry]:
        term = view.state.unifier.resolve(wanted)
        copies = {n: entry for n, entry in enumerate(view.entries(), 1) if view.formula(entry) == term}
        return [copies[place.number]] if isinstance(place, Formula) and place.number in copies else [*copies.values()]

    return Which(place.text if isinstance(place, Formula) else str(place), pick)
