"""From a statement with unknowns to its answers, each with a derivation that the kernel has checked."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from logics import catalogue
from logics.calculus import Calculus
from logics.errors import StepError
from logics.kernel.check import Theorem
from logics.kernel.schema import Sequent
from logics.kernel.terms import Const, Head, Unknown, const, heads
from logics.notation.printer import UNICODE, Style, show
from logics.statements import Statement, check_grammar

from ..effort import effort
from ..proof.finish import finish
from ..rules.apply import begin_at
from ..rules.arguments import UnknownSupply
from ..state.goals import Entry, Zones
from ..state.substitution import Replacer
from ..transform.forms import for_calculus
from ..transform.plan import Misfit, Move, replay
from . import forum
from .machine import Machine
from .uniform import Interpreter
from .values import Decoder, Variable


class Solution(NamedTuple):
    """An answer as the search found it. It is good only until the search goes on."""

    query: Query
    machine: Machine

    def text(self, style: Style = UNICODE) -> str:
        decoder, notation = Decoder(UnknownSupply(0)), self.query.calculus.notation
        pairs = [f"{name} = {show(decoder.term(value), notation, style)}" for name, value in self.query.shown.items()]
        return ", ".join(pairs) or "yes"

    def plan(self, decoder: Decoder) -> Move:
        return for_calculus(self.machine.plan(decoder, self.query.goal_name), self.query.calculus)

    def proved(self) -> tuple[Statement, Theorem]:
        """The instance of the statement, with a new constant for each unknown that is left, and its proof."""
        query, calculus = self.query, self.query.calculus
        if self.machine.postponed:
            decoder = Decoder(UnknownSupply(0))
            left, right = (show(decoder.term(side), calculus.notation) for side in self.machine.postponed[0])
            raise StepError(f"the answer rests on {left} = {right}, which is outside the pattern fragment")
        names = (name for number in count(1) if (name := f"c{number}") not in query.taken)
        decoder = Decoder(lambda type_: const(next(names), type_))
        solve = Replacer({head: decoder.term(value) for head, value in query.variables.items()}.get, only_unknowns=True)
        statement = tuple(tuple(c._replace(formula=solve.replace(c.formula)) for c in zone) for zone in query.statement)
        zones = tuple(
            tuple(entry.copy(None, clause.formula) for entry, clause in zip(entries, zone, strict=True))
            for entries, zone in zip(query.entries, statement, strict=True)
        )
        plan = self.plan(decoder)
        try:
            return statement, finish(replay(plan, begin_at(calculus, zones)))
        except Misfit as misfit:
            raise StepError(f"the answer has no derivation in {calculus.name}: {misfit}") from None


class Query:
    """`named` are the unknowns that an answer shows. A plan names the formulas by their `entries`."""

    def __init__(
        self, calculus: Calculus, statement: Statement, named: Mapping[str, Head], entries: Zones | None = None
    ) -> None:
        statement = tuple(
            tuple({clause.formula: clause for clause in clauses}.values()) if zone.kind == "set" else clauses
            for zone, clauses in zip(calculus.statement.zones, statement, strict=True)
        )
        self.calculus, self.statement, self.family = calculus, statement, calculus.settings.get("family")
        if self.family is None:
            note = "Queries run in the Forum, Lolli and Olli calculi."
            raise StepError(f"{calculus.name} runs no programs", notes=[note])
        self.entries = entries or [[Entry(clause.formula, None, clause) for clause in zone] for zone in statement]
        self.heads = heads(clause.formula for zone in statement for clause in zone)
        self.taken = {head.name for head in self.heads}
        unknowns: list[Head] = [head for head in (*self.heads, *named.values()) if isinstance(head, Unknown)]
        self.variables = {head: Variable(0, head.type) for head in unknowns}
        self.shown = {name: self.variables[head] for name, head in named.items()}
        self.goal_name: Hashable = None

    @property
    def sequent(self) -> Sequent:
        return Sequent(self.calculus.statement, tuple(tuple(c.formula for c in zone) for zone in self.statement))

    def is_uniform(self) -> bool:
        """A Forum statement that is one of Lolli's runs on the faster interpreter."""
        if self.family != "forum":
            uniform = catalogue.builtin("olli-io") if self.family == "ordered" else self.calculus
            for zone, clauses in zip(uniform.statement.zones, self.statement, strict=True):
                for clause in clauses:
                    check_grammar(clause.formula, zone, uniform)
            return True
        *hypotheses, goals, unrestricted_goals = self.statement
        is_first_order = not any(h.result == "o" and not isinstance(h, Const) for h in self.heads)
        if len(goals) != 1 or unrestricted_goals or not is_first_order:
            return False
        lolli = catalogue.builtin("lolli").kernel
        wanted = [(clause.formula, "D") for zone in hypotheses for clause in zone] + [(goals[0].formula, "G")]
        return not any(lolli.outside(formula, class_) for formula, class_ in wanted)

    def solutions(self) -> Iterator[Solution]:
        machine = Machine(self.taken)
        zones = [[(entry.identity, entry.formula) for entry in zone] for zone in self.entries]
        if self.is_uniform():
            if self.family != "ordered":
                zones = [zones[0], zones[1], [], zones[2]]
            self.goal_name = zones[3][0][0]
            interpreter = Interpreter(ordered=self.family == "ordered", forum=self.family == "forum")
            first = interpreter.start(machine, zones, self.variables)
        else:
            first = forum.start(machine, zones, self.variables)
        for _ in machine.solutions(first):
            effort().applications, effort().backtracks = machine.steps, machine.backtracks
            yield Solution(self, machine)
        effort().applications, effort().backtracks = machine.steps, machine.backtracks
