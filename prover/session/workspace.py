"""Everything that commands have built so far, as a value: undo is keeping the old one."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from immutables import Map

from logics.calculus import Calculus, Rule
from logics.errors import InputError, Span, StepError, suggestion
from logics.kernel.check import Theorem
from logics.kernel.proof import Proof
from logics.kernel.terms import Term
from logics.notation.elaborate import Vocabulary
from logics.statements import Program, Statement, Variant
from logics.warnings import ProverWarning
from tactics.proof.expand import derivation_of
from tactics.proof.sketch import sketch
from tactics.refutation import Refutation
from tactics.state.goals import State
from tactics.tactic import Tactic

from ..export.drawing import Drawing
from ..syntax.parse import Node

if TYPE_CHECKING:
    from tactics.transform.cuts.elimination import Choice
    from tactics.transform.figures import Derived

    from .arguments import Scope
    from .compiler import Compiler

DEFAULT_CALCULUS = "forum"


class Attempt(NamedTuple):
    """The last tactic, so that `back` can ask it for more."""

    tactic: Node
    before: State
    results: int


class Conditions(NamedTuple):
    """What a sheet says about an exercise."""

    points: float = 1
    forbidden: frozenset[str] = frozenset()
    unprovable: bool = False


class OpenProof(NamedTuple):
    name: str
    span: Span
    statement: Statement
    state: State
    conditions: Conditions
    used: frozenset[str] = frozenset()  # the tactics and rules, those of its lemmas included
    attempt: Attempt | None = None
    variants: tuple[Variant, ...] = ()  # of the statement, with other types where one was only a default
    warnings: tuple[ProverWarning, ...] = ()  # about the statement, to be repeated with a verdict
    rule: Derived | None = None  # if it is the proof of a rule from its premises, and not of a theorem


@dataclass(frozen=True)
class Result:
    """A proof that has ended. `status` is proved, admitted or unprovable; only the first has a `theorem`."""

    name: str
    span: Span
    calculus: Calculus
    statement: Statement
    status: str
    theorem: Theorem | None = None
    state: State | None = None  # where an unfinished proof stopped
    conditions: Conditions = field(default_factory=Conditions)
    used: frozenset[str] = frozenset()
    refutation: Refutation | None = None
    original: Theorem | None = None  # before any cut was reduced
    choices: tuple[Choice, ...] = ()  # of the reductions since
    changed: frozenset[Proof] = frozenset()  # the steps that the last one made

    def drawing(self) -> Drawing:
        if self.theorem:
            drawing = Drawing(self.name, self.calculus, derivation_of(self.theorem), True, _programs(self.statement))
            return replace(drawing, theorem=self.theorem, original=self.original or self.theorem, choices=self.choices)
        assert self.state
        countermodel = self.refutation.countermodel if self.refutation else None
        return replace(open_drawing(self.name, self.state, self.statement), countermodel=countermodel)


def open_drawing(name: str, state: State, statement: Statement) -> Drawing:
    from tactics.transform.figures import derived_in, with_rules

    calculus = with_rules(state.calculus, derived_in(state).values())
    return Drawing(name, calculus, sketch(state), False, _programs(statement))


def _programs(statement: Statement) -> dict[str, tuple[Term, ...]]:
    programs: dict[str, tuple[Term, ...]] = {}
    for zone in statement:
        for name in {clause.program for clause in zone if clause.program} - programs.keys():
            programs[name] = tuple(clause.formula for clause in zone if clause.program == name)
    return dict(sorted(programs.items()))


class Definition(NamedTuple):
    parameters: tuple[str, ...]
    body: Node


class Provided(Protocol):
    """A tactic that no script defines by `tactic`: one from Python, or a derived rule."""

    def compiled(self, compiler: Compiler, call: Node, scope: Scope) -> Tactic: ...


@dataclass(frozen=True)
class ProvedRule:
    """A derived rule. It is no `Result`, so nothing can take it for a theorem."""

    rule: Derived
    drawing: Drawing
    steps: frozenset[str]  # the rules that a use comes to
    used: frozenset[str]  # the tactics that proved it


class Workspace(NamedTuple):
    chosen: Calculus | None = None  # None until the default is needed, so that no start pays for it
    vocabulary: Vocabulary = Vocabulary()
    programs: Map[str, Program] = Map()
    tactics: Map[str, Definition] = Map()
    results: Map[str, Result] = Map()
    proof: OpenProof | None = None
    last: Result | None = None  # what `tree` and `export` show outside a proof
    query: Any = None
    conditions: Conditions = Conditions()
    notation: str = "plain"
    warns_of_dead_ends: bool = True
    newest_first: bool = False  # the order in which a query tries assumed clauses
    provided: Map[str, Provided] = Map()
    strategies: Map[str, Node] = Map()  # by calculus, the tactic that `auto` stands for

    @property
    def calculus(self) -> Calculus:
        from logics.catalogue import builtin

        if self.proof and self.proof.rule:  # its premises are axioms for as long as it is being proved
            return self.proof.state.calculus.written(self.notation)
        return (self.chosen or builtin(DEFAULT_CALCULUS)).written(self.notation)

    def rule(self, name: str) -> Rule | None:
        """A script's own tactic comes before a rule of format 2, which is younger than some scripts."""
        rule = self.calculus.rule(name)
        return None if rule and rule.format > 1 and name in self.tactics else rule

    def derived(self) -> dict[str, ProvedRule]:
        """The derived rules that are tactics here."""
        found = {name: tactic for name, tactic in self.provided.items() if isinstance(tactic, ProvedRule)}
        here = [name for name in sorted(found) if found[name].drawing.calculus.kernel is self.calculus.kernel]
        return {name: found[name] for name in here if name not in self.tactics}

    def has_tactic(self, name: str) -> bool:
        return name in self.tactics or name in self.provided or self.calculus.rule(name) is not None

    def current_proof(self, span: Span) -> OpenProof:
        if self.proof is None:
            raise StepError("no proof is in progress", span, ["Start one with: theorem NAME: STATEMENT"])
        return self.proof

    def result(self, name: str, span: Span | None) -> Result:
        if name not in self.results and isinstance(self.provided.get(name), ProvedRule):
            raise InputError(f"{name} is a derived rule, not a theorem", span, [f"It is a tactic: type `{name}`."])
        if name not in self.results:
            raise InputError(f"there is no theorem {name}{suggestion(name, self.results)}", span)
        return self.results[name]

    def drawing(self, name: str | None, span: Span | None) -> Drawing:
        """Of the theorem named; else of the proof in progress; else of the last theorem or answer."""
        if self.proof and name in (None, self.proof.name):
            return open_drawing(self.proof.name, self.proof.state, self.proof.statement)
        if name and name not in self.results and isinstance(rule := self.provided.get(name), ProvedRule):
            return rule.drawing.written(self.notation)
        result = self.last if name is None else self.result(name, span)
        if result is None:
            raise StepError("there is no derivation yet", span, ["Start one with: theorem NAME: STATEMENT"])
        return result.drawing().written(self.notation)
