"""From a statement with unknowns to its answers, each with a derivation that the kernel has checked."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from logics import catalogue
from logics.calculus import Calculus, turnstile
from logics.errors import StepError, shortened
from logics.kernel.check import Theorem
from logics.kernel.proof import Proof
from logics.kernel.terms import Const, Head, Lam, Term, Unknown, const, heads
from logics.kernel.types import FORMULA
from logics.notation.formulas import show
from logics.notation.printer import UNICODE, Style
from logics.statements import Statement, check_grammar, sequent_of

from ..effort import effort
from ..proof.divide import Misfit, divided, has_shares
from ..proof.finish import checked, rooted
from ..rules.arguments import UnknownSupply
from ..state.huet import Huet
from ..state.substitution import Replacer
from ..transform.forms import FROM_COMMON, for_calculus
from . import forum
from .forum_transcript import proof_of
from .lemmas import Lemmas
from .machine import Machine, StillUnknown
from .situations import MOST_ATOMS, situations
from .transcript import Transcript
from .uniform import Interpreter
from .values import Cell, Decoder, from_term

_Names = list[tuple[Hashable, ...]]  # zone by zone


class Unfinished(StepError):
    """The search has ended, and may have missed an answer."""


class Solution(NamedTuple):
    """An answer as the search found it. It is good only until the search goes on."""

    query: Query
    machine: Machine

    def text(self, style: Style = UNICODE) -> str:
        decoder, notation = Decoder(UnknownSupply(0)), self.query.calculus.notation
        pairs = [f"{name} = {show(decoder.term(value), notation, style)}" for name, value in self.query.shown.items()]
        return ", ".join(pairs) or "yes"

    def proof(self, decoder: Decoder) -> Proof:
        """Of the first goal. It calls the formulas of the statement by the query's `names`."""
        query, events = self.query, self.machine.events
        if query.is_uniform:
            proof = Transcript(query.lemmas, decoder).proof(events, query.names[turnstile(query.calculus.statement)][0])
            proof = for_calculus(proof, query.calculus)
        else:
            proof = FROM_COMMON[query.calculus.settings["proofs"]](proof_of(events, decoder, query.lemmas))
        return divided(proof, query.calculus, sum(query.names, ()))[0] if has_shares(query.calculus) else proof

    def proved(self) -> tuple[Statement, Theorem]:
        """The instance of the statement, with a new constant for each unknown that is left, and its proof."""
        query, calculus = self.query, self.query.calculus
        names = (name for number in count(1) if (name := f"c{number}") not in query.taken)
        decoder = Decoder(lambda type_: const(next(names), type_))
        solve = Replacer({head: decoder.term(value) for head, value in query.variables.items()}.get, only_unknowns=True)
        statement = tuple(tuple(c._replace(formula=solve.replace(c.formula)) for c in zone) for zone in query.statement)
        try:
            return statement, checked(
                calculus, sequent_of(statement, calculus), rooted(sum(query.names, ()), self.proof(decoder))
            )
        except Misfit as misfit:
            raise StepError(f"the answer has no derivation in {calculus.name}: {misfit}") from None


class Query:
    """`named` are the unknowns that an answer shows. With `names` for its formulas, its proofs are all primitive."""

    def __init__(
        self, calculus: Calculus, statement: Statement, named: Mapping[str, Head], names: _Names | None = None
    ) -> None:
        self.calculus, self.family = calculus, calculus.settings.get("family")
        if self.family is None:
            note = "Queries run in the Forum, Lolli and Olli calculi."
            raise StepError(f"{calculus.name} runs no programs", notes=[note])
        self.statement = (
            statement
            if names
            else tuple(
                tuple({clause.formula: clause for clause in clauses}.values()) if zone.kind == "set" else clauses
                for zone, clauses in zip(calculus.statement.zones, statement, strict=True)
            )
        )
        self.sequent = sequent_of(self.statement, calculus)
        self.names = names or [tuple(object() for _ in zone) for zone in self.statement]
        self.zones = [[*zip(*pair, strict=True)] for pair in zip(self.names, self.sequent.zones, strict=True)]
        self.heads = heads(self.sequent.formulas())
        self.taken = {head.name for head in self.heads}
        unknowns: list[Head] = [head for head in (*self.heads, *named.values()) if isinstance(head, Unknown)]
        self.variables = {head: Cell(0, head.type) for head in unknowns}
        self.shown = {name: self.variables[head] for name, head in named.items()}
        program = {name: clause for name, clause in self.zones[0] if not clause.has_unknown and not names}
        self.lemmas, self.is_uniform = Lemmas(calculus, program), self._suits_lolli()

    def _suits_lolli(self) -> bool:
        """A Forum statement that is one of Lolli's runs on the faster interpreter."""
        if self.family != "forum":
            uniform = catalogue.builtin("olli-io") if self.family == "ordered" else self.calculus
            for zone, formulas in zip(uniform.statement.zones, self.sequent.zones, strict=True):
                for formula in formulas:
                    check_grammar(formula, zone, uniform)
            return True
        unrestricted, linear, goals, unrestricted_goals = self.sequent.zones
        wanted = [(clause, "D") for clause in unrestricted + linear] + [(goal, "G") for goal in goals]
        is_higher_order = any(head.result == FORMULA and not isinstance(head, Const) for head in self.heads)
        return len(goals) == 1 and not unrestricted_goals and _keeps_to_lolli(wanted, is_higher_order)

    def solutions(self, newest_first: bool = False) -> Iterator[Solution]:
        """If it ends without `Unfinished`, there is no other."""
        given = {name for zone in self.names for name in zone}
        machine, has_answer = Machine(self.taken, given, newest_first), False
        try:
            for solution in self._run(machine):
                has_answer = True
                yield solution
        except StillUnknown:
            if has_answer or self.is_uniform or not next(situations(self.sequent, self.calculus), None):
                raise
            for guess in situations(self.sequent, self.calculus):
                machine.undo(0)
                machine, steps = Machine(self.taken, given, newest_first), machine.steps
                machine.steps = steps
                for head, value in guess.items():
                    machine.assign(self.variables[head], from_term(value, {}))
                with suppress(Unfinished):
                    yield from self._run(machine)
            raise Unfinished(f"an unknown formula was tried only as a ⅋ of up to {MOST_ATOMS} atoms") from None

    def _run(self, machine: Machine) -> Iterator[Solution]:
        zones = self.zones
        if self.is_uniform:
            zones = zones if self.family == "ordered" else [zones[0], zones[1], [], zones[2]]
            first = Interpreter(self.family == "ordered", self.family == "lolli").start(machine, zones, self.variables)
        else:
            first = forum.start(machine, zones, self.variables)
        search = Huet(machine.tick)
        for _ in machine.solutions(first):
            for _ in machine.completions(search, self.shown) if machine.postponed else (None,):
                effort().applications, effort().backtracks = machine.steps, machine.backtracks
                yield Solution(self, machine)
        effort().applications, effort().backtracks = machine.steps, machine.backtracks
        if search.doubt:
            left, right = (shortened(show(side, self.calculus.notation)) for side in search.doubt)
            raise Unfinished(f"not every solution of {left} = {right} was tried: it is outside the pattern fragment")


def _keeps_to_lolli(wanted: list[tuple[Term, str]], is_higher_order: bool) -> bool:
    """Where arguments can be called they must be goals, and no variable may be assumed. Nor may anything be
    assumed by ⊃, since the two interpreters try such clauses in different orders.
    """
    classes, seen = catalogue.builtin("lolli").kernel.classes, set(wanted)
    for term, class_ in wanted:
        while isinstance(term, Lam):
            term = term.body
        if term.head.is_connective and (term.head.name, class_) != ("$eq", "G"):
            operands = classes[class_].get(term.head.name)
            if operands is None or (is_higher_order and (term.head.name, class_) == ("$imp", "G")):
                return False
        elif class_ == "D" and not isinstance(term.head, Const):
            return False
        else:
            operands = ("G",) * len(term.args) * is_higher_order
        parts = set(zip(term.args, operands, strict=False)) - seen
        seen |= parts
        wanted += parts
    return True
