"""Commands that start, advance and end a proof."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from logics import catalogue
from logics.errors import Span, StepError, counted, listed, shortened
from logics.kernel.check import Theorem
from logics.kernel.schema import Sequent
from logics.notation.sequents import show_sequent
from logics.statements import Clause, Variant, caveat_of, sequent_of
from logics.warnings import repeat
from tactics.describe import goal_note
from tactics.proof.finish import admitted_lemmas, finish, rules_in, rules_used
from tactics.refutation import Refutation
from tactics.rules.apply import begin
from tactics.state.goals import State, linked, view_of

from ...syntax.parse import Node
from ..arguments import whole_number
from ..compiler import Compiler
from ..core import SessionCore
from ..statements import read_variants
from ..workspace import Attempt, OpenProof, Result, Workspace
from .declaring import require_no_proof
from .sheets import is_forbidden, require_allowed

_SECONDS_A_VARIANT = 0.5


def default_decides(variant: Variant, finding: str) -> str:
    return f"a quantified variable has the type i only by default, and with {variant.quantified} {finding}"


def theorem(session: SessionCore, command: Node) -> Workspace:
    name, text = command.parts
    workspace = session.workspace
    require_no_proof(workspace, command.span)
    if name.text in workspace.results:
        session.say("note", f"This will replace the earlier {name.text}.")
    ((statement, _, _), *others), warnings = read_variants(text, workspace)
    state = begin(workspace.calculus, statement)
    proof = OpenProof(name.text, name, statement, state, workspace.conditions, variants=tuple(others))
    proof = proof._replace(warnings=tuple(warnings))
    return workspace._replace(proof=proof, query=None)


def apply(session: SessionCore, command: Node) -> Workspace:
    workspace = session.workspace
    if workspace.proof is None:
        Compiler(workspace).compile(command.parts[0], {})  # a misspelt command is the likelier fault
    proof = workspace.current_proof(command.span)
    return _advance(session, proof, Attempt(command.parts[0], proof.state, 0))


def back(session: SessionCore, command: Node) -> Workspace:
    proof = session.workspace.current_proof(command.span)
    if proof.attempt is None:
        raise StepError("back must follow a tactic", command.span, ["`undo` takes back any command."])
    return _advance(session, proof, proof.attempt)


def _advance(session: SessionCore, proof: OpenProof, attempt: Attempt) -> Workspace:
    """The tactic is run afresh for each alternative, so that undo and Ctrl-C need not think of it."""
    compiler = Compiler(session.workspace)
    tactic = compiler.compile(attempt.tactic, {})
    require_allowed(compiler.used, proof.conditions)
    try:
        with session.working() as effort:
            effort.may_cut = not is_forbidden("cut", proof.conditions)
            state = next(islice(tactic(attempt.before), attempt.results, None), None)
    finally:
        compiler.report(session)
    require_allowed(compiler.used, proof.conditions)  # defined tactics are looked into as they run
    if state is None and attempt.results:
        message = f"{shortened(attempt.tactic.span.text, 40)} has no other result"
        raise StepError(message, notes=["`back` tries the last tactic another way. `undo` takes it back."])
    if state is None:
        repeat(proof.warnings if "auto" in compiler.used else ())
        raise _at_call(effort.failure(), attempt.tactic.span)
    if proof.conditions.forbidden:
        require_allowed(rules_used(state, attempt.before.open_goals()), proof.conditions, "the proof found uses it")
    for remark in dict.fromkeys(effort.remarks):
        session.say("note", remark)
    attempt = attempt._replace(results=attempt.results + 1)
    new = compiler.used | compiler.inherited
    used = proof.used if new <= proof.used else proof.used | new
    return session.workspace._replace(proof=proof._replace(state=state, used=used, attempt=attempt))


def _at_call(error: StepError, call: Span) -> StepError:
    """A failure inside a defined tactic belongs to the command that ran it."""
    inner = error.span
    if inner and not (inner.source is call.source and call.start <= inner.start <= call.end):
        error.span = call
        error.notes.append(f"It failed at `{shortened(inner.text, 60)}`, inside a defined tactic.")
    return error


def goal(session: SessionCore, command: Node) -> Workspace:
    proof = session.workspace.current_proof(command.span)
    number, goals = whole_number(command.parts[0]), proof.state.open_goals()
    if not 1 <= number <= len(goals):
        raise StepError(
            f"there is no goal {number}: the proof has {counted(len(goals), 'open goal')}", command.parts[0]
        )
    state = proof.state.with_goals(linked([goals.pop(number - 1), *goals]))
    return session.workspace._replace(proof=proof._replace(state=state, attempt=None))


def qed(session: SessionCore, command: Node) -> Workspace:
    proof = session.workspace.current_proof(command.span)
    if goals := proof.state.open_goals():
        view = view_of(proof.state)
        notes = [goal_note(view)] if view else []
        message = f"the proof of {proof.name} is not finished: {counted(len(goals), 'goal')} still open"
        raise StepError(message, command.span, [*notes, "Go on with `hint`, or give up with `admit`."])
    if lemmas := admitted_lemmas(proof.state):
        _require_theorem(proof, f"rest on the admitted {listed(lemmas)}", command.span)
        session.say("note", f"{proof.name} rests on the admitted {listed(lemmas)}, so it is admitted too.", "warning")
        return end_proof(session.workspace, "admitted", command.span)
    if proof.rule:
        from . import deriving

        return deriving.qed(session, proof, proof.rule)
    checked = _finisher(session.workspace)(proof.state, sequent_of(proof.statement, session.workspace.calculus))
    used = proof.used | rules_used(proof.state, [proof.state.root])
    session.say("note", f"{proof.name} is proved: the kernel checked {counted(checked.size, 'step')}.", "success")
    repeat(proof.warnings)
    return end_proof(session.workspace._replace(proof=proof._replace(used=used)), "proved", command.span, checked)


def _finisher(workspace: Workspace) -> Callable[[State, Sequent], Theorem]:
    if not workspace.provided:
        return finish
    from tactics.transform.unfold import finish_unfolded

    return finish_unfolded


def _require_theorem(proof: OpenProof, what: str, span: Span) -> None:
    if proof.rule:
        raise StepError(f"a derived rule cannot {what}", span, [f"Prove {proof.name}, or drop it with `abort`."])


def admit(session: SessionCore, command: Node) -> Workspace:
    _require_theorem(session.workspace.current_proof(command.span), "be admitted", command.span)
    session.say("note", f"{session.workspace.current_proof(command.span).name} is admitted, not proved.", "warning")
    return end_proof(session.workspace, "admitted", command.span)


def unprovable(session: SessionCore, command: Node) -> Workspace:
    """The claim is about the statement, whatever steps were tried on it."""
    from tactics.auto.tactic import auto

    from ..verdict import decide

    workspace = session.workspace
    proof = workspace.current_proof(command.span)
    _require_theorem(proof, "be called unprovable", command.span)
    with session.working() as effort:
        verdict = decide(begin(workspace.calculus, proof.statement), auto(), effort)
        if verdict.word == "provable":
            repeat(proof.warnings)
            advice = "Go on with `hint`, or `undo` to try another way."
            raise StepError(f"{proof.name} has a proof", command.span, [advice])
        doubt = verdict.reason if verdict.word == "unknown" else caveat_of(proof.statement)
        for variant in () if doubt else proof.variants:
            if decide(begin(workspace.calculus, variant.statement), auto(_SECONDS_A_VARIANT), effort).theorem:
                doubt = default_decides(variant, "it has a proof; write the type that is meant")
                break
    if doubt:
        raise StepError(f"the claim cannot be confirmed: {doubt}", command.span, ["End the proof with `admit`."])
    session.say("note", f"Right, {proof.name} is unprovable: {verdict.reason}", "success")
    repeat(proof.warnings)
    return end_proof(workspace, "unprovable", command.span, refutation=verdict.refutation)


def abort(session: SessionCore, command: Node) -> Workspace:
    session.say("note", f"The proof of {session.workspace.current_proof(command.span).name} is dropped.")
    return session.workspace._replace(proof=None)


def translate(session: SessionCore, command: Node) -> Workspace:
    from tactics.transform.translate import translated

    name, target = command.parts
    workspace = session.workspace
    result, calculus = workspace.result(name.text, name), catalogue.builtin(target.text, target)
    if result.theorem is None:
        raise StepError(f"{result.name} is {result.status}, so there is no proof to translate", name)
    with session.working():
        checked = translated(result.theorem, result.calculus.written("plain"), calculus)
    calculus = calculus.written(workspace.notation)
    new = replace(result, name=f"{result.name}_{calculus.name.replace('-', '_')}", calculus=calculus, theorem=checked)
    new = replace(new, used=new.used | rules_in(checked.proof), original=None, choices=(), changed=frozenset())
    steps = counted(checked.size, "step")
    if checked.statement.zones != result.theorem.statement.zones:
        new = replace(new, statement=tuple(tuple(map(Clause, zone)) for zone in checked.statement.zones))
        session.say("note", f"The new statement is {show_sequent(checked.statement, calculus.notation)}")
    session.say("note", f"{new.name} is {result.name} in {calculus.title}: the kernel checked {steps}.", "success")
    return workspace._replace(results=workspace.results.set(new.name, new), last=new)


def end_proof(
    workspace: Workspace, status: str, span: Span, checked: Theorem | None = None, refutation: Refutation | None = None
) -> Workspace:
    proof = workspace.current_proof(span)
    _require_theorem(proof, "end as a theorem", span)
    state = None if checked else proof.state
    result = Result(
        proof.name,
        span,
        workspace.calculus,
        proof.statement,
        status,
        checked,
        state,
        proof.conditions,
        proof.used,
        refutation,
    )
    return workspace._replace(proof=None, results=workspace.results.set(proof.name, result), last=result)
