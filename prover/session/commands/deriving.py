"""`derive`: a rule is stated as a figure, proved from its premises, and is a tactic from then on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from logics.calculus import Calculus
from logics.errors import InputError, Span, StepError, counted
from logics.kernel.terms import App, Lam
from logics.notation.operators import NAME
from logics.rulefile.blocks import Words
from logics.rulefile.reader import DECLARED, RESERVED_NAMES, RULE_NAME
from logics.rulefile.schemas import UNFOLDS, CaseReader, read_figure
from logics.statements import Clause
from tactics import tacticals
from tactics.effort import effort
from tactics.proof.expand import derivation_of
from tactics.proof.finish import rules_in
from tactics.rules.apply import begin
from tactics.rules.tactic import rule_tactic
from tactics.state.goals import State
from tactics.tactic import Tactic, deferred, from_function
from tactics.transform.figures import PREMISE, Derived, assuming, sequents, stated, with_kernel
from tactics.transform.unfold import finish_unfolded, require_general

from ...export.drawing import Drawing
from ...syntax.lines import code_lines
from ...syntax.manual import OWN_ARGUMENTS, SOFT_COMMANDS, TACTICS
from ...syntax.parse import Node
from ..arguments import Scope
from ..compiler import Compiler
from ..core import SessionCore
from ..workspace import OpenProof, ProvedRule, Workspace
from .declaring import require_no_proof

_FORM = "It is written `derive NAME`, and below that the premises, a line of dashes and the conclusion."
_SORTS = ("formulas", "atoms", "terms", "worlds", "contexts")
# For the letters that the calculus's own file has no use for.
_USUAL = dict.fromkeys("EFGH", "formula") | dict.fromkeys("ΓΔΘΛΠΣ", "context") | dict.fromkeys("suz", "term")


@dataclass(frozen=True)
class _Tactic(ProvedRule):
    def compiled(self, compiler: Compiler, call: Node, scope: Scope) -> Tactic:
        if compiler.calculus.kernel is not self.drawing.calculus.kernel:
            message = f"{self.rule.name} was derived in {self.drawing.calculus.name}, which is not this calculus"
            raise StepError(message, call.parts[0])
        compiler.used |= self.steps
        compiler.inherited |= self.used
        step = rule_tactic(self.rule, compiler.arguments(call, scope))
        return deferred(lambda before: tacticals.sequence(step, from_function(partial(self.typed, before, call.span))))

    def typed(self, before: State, span: Span, state: State) -> Iterator[State]:
        """Its proof is about terms of one type."""
        assert before.goals
        binding = state.step(before.goals[0]).binding
        for name, head in self.rule.constants.items():
            if isinstance(value := binding[name], (App, Lam)) and value.type != head.type:
                message = f"{self.rule.name} does not apply: it was derived for terms of the type i, and here {name} "
                effort().fail(state.size, partial(StepError, message + "has another type", span))
                return
        yield state


def derive(session: SessionCore, command: Node) -> Workspace:
    workspace = session.workspace
    require_no_proof(workspace, command.span)
    calculus, (header, *lines) = workspace.calculus, code_lines(command.span)
    words = Words(header)
    if not words.rest or not lines:
        raise InputError("derive needs a name and a figure", header, [_FORM])
    name, place = words.word("the name of the rule", RULE_NAME), words.last
    label = words.string("a label") if words.at_string() else name
    words.finish()
    taken = {*RESERVED_NAMES, *TACTICS, *OWN_ARGUMENTS, *SOFT_COMMANDS, *workspace.tactics, *workspace.results, PREMISE}
    if name in taken or calculus.rule(name):
        raise InputError(f"{name} already has a meaning; choose another name", place)
    if calculus.has_outputs or calculus.rule(PREMISE):
        cause = "its sequents have outputs" if calculus.has_outputs else f"it has a rule called {PREMISE}"
        raise StepError(f"no rule can be derived in {calculus.name}, since {cause}", header)
    rule = _read(name, label, header, lines, calculus)
    statement = tuple(tuple(map(Clause, zone)) for zone in sequents(rule)[0].zones)
    state = begin(assuming(calculus.written("plain"), rule).written(workspace.notation), statement)
    state = state._replace(names=state.names.update(rule.constants))
    for fresh in rule.cases[0].eigenvariables:
        state = state._replace(names=state.names.delete(fresh))
    if name in workspace.provided:
        session.say("note", f"This will replace the earlier {name}.")
    if rule.cases[0].above:
        session.say("note", f"`{PREMISE}` closes a goal that is a premise of {name}.")
    proof = OpenProof(name, place, statement, state, workspace.conditions, rule=rule)
    return workspace._replace(proof=proof, query=None)


def _read(name: str, label: str, header: Span, lines: list[Span], calculus: Calculus) -> Derived:
    declared = DECLARED[calculus.kernel]
    sorts = {**_USUAL, **declared.sorts}
    while lines[1:] and (words := Words(lines[0])).last.text in _SORTS:
        sort, lines = words.last.text[:-1], lines[1:]
        while words.rest:
            sorts[words.word("a name", NAME)] = sort
    figure = read_figure(header, lines)
    for line in (line for line in figure.conditions if UNFOLDS.fullmatch(line.text)):
        raise InputError("a derived rule cannot have this proviso", line)
    reader = CaseReader(replace(declared, sorts=sorts, format=2, notation=calculus.written("plain").notation))
    return stated(name, label, figure, reader.case(name, 0, figure, calculus.judgements))


def qed(session: SessionCore, proof: OpenProof, rule: Derived) -> Workspace:
    """The kernel checks the proof with the premises as axioms. The outcome is never among the `results`."""
    calculus = proof.state.calculus
    conclusion = sequents(rule)[0]._replace(judgement=calculus.statement)
    checked = finish_unfolded(proof.state._replace(calculus=with_kernel(calculus)), conclusion)
    require_general(rule, derivation := derivation_of(checked), calculus)
    drawing = Drawing(rule.name, calculus, derivation, True)
    steps, used = frozenset(rules_in(checked.proof) - {PREMISE}), proof.used - {PREMISE}
    tactic = _Tactic(replace(rule, derivation=derivation), drawing, steps, used)
    session.say("note", f"{rule.name} is derived: the kernel checked {counted(checked.size, 'step')}.", "success")
    return session.workspace._replace(proof=None, provided=session.workspace.provided.set(rule.name, tactic))
