"""Commands that rebuild a theorem's proof, and the audit of the rules that they rest on."""

from __future__ import annotations

from dataclasses import replace

from logics.errors import InputError, Span, StepError, counted, listed, shortened
from logics.kernel.check import Theorem
from logics.notation.formulas import show
from tactics.audit.report import audit as findings_of
from tactics.proof.finish import rules_in
from tactics.transform.cuts.elimination import Choice, Workbench

from ...export.slides import caption
from ...render.audit import render_audit
from ...render.lines import plain, table
from ...syntax.parse import Node
from ..core import Message, SessionCore
from ..workspace import Result, Workspace
from .words import finished_theorem, name_and_words, no_more, words_of

_SIDES = ("left", "right")
_MOST_LISTED = 50


def cuts(session: SessionCore, command: Node) -> None:
    name, rest = name_and_words(command)
    no_more(rest, command)
    result, theorem = finished_theorem(session.workspace, name, command)
    rows = []
    with session.working():
        bench = Workbench(theorem, result.calculus)
        for number, cut in zip(range(1, _MOST_LISTED + 1), bench.accounts(), strict=False):
            formula = shortened(show(cut.formula, result.calculus.written(session.workspace.notation).notation), 40)
            case = f"{cut.case} case" if cut.case else "no reduction is known"
            rows.append(
                (f"{number}  {cut.rule} on {formula}", f"({cut.size}, {cut.height})  {case}: {listed(cut.rules)}")
            )
    if not rows:
        return session.say("output", f"{result.name} has no cut.")
    heading = (
        f"{result.name} has {counted(len(bench.cuts), 'cut')}, topmost first, each with (size of its formula, height):"
    )
    more = plain(f"  and {len(bench.cuts) - len(rows):,} more") if bench.cuts[len(rows) :] else []
    return session.listen(Message("output", plain(heading) + table(rows, session.screen) + more))


def reduce(session: SessionCore, command: Node) -> Workspace:
    name, words = name_and_words(command)
    result, theorem = finished_theorem(session.workspace, name, command)
    with session.working():
        bench = Workbench(theorem, result.calculus)
        if words and words[0].text == "all":
            no_more(words[1:], command)
            new = reproved(result, bench.eliminate())
            said = f"{result.name} has no cut, after {counted(bench.steps, 'reduction')}"
        else:
            choice = _choice(words, bench, result, command)
            reduced = bench.reduce(choice)
            new = replace(reproved(result, reduced.theorem), changed=reduced.new)
            # After `all` no cut is left, so these are always the first steps from the original.
            new = replace(new, choices=(*result.choices, choice))
            left = len(Workbench(reduced.theorem, result.calculus).cuts)
            said = f"{caption(reduced.cut, result.calculus.written(session.workspace.notation))} "
            said += f"{result.name} now has {counted(left, 'cut') if left else 'no cut'}"
    return keep(session, replace(new, original=result.original or theorem), said)


def _choice(words: list[Span], bench: Workbench, result: Result, command: Node) -> Choice:
    if not bench.cuts:
        raise StepError(f"{result.name} has no cut", command.span)
    number = words.pop(0) if words and words[0].text.isascii() and words[0].text.isdigit() else None
    side = words.pop(0) if words and words[0].text in _SIDES else None
    no_more(words, command)
    if number and not (len(number.text) < 10 and 1 <= int(number.text) <= len(bench.cuts)):
        message = f"there is no such cut: {result.name} has {counted(len(bench.cuts), 'cut')}"
        raise StepError(message, number, [f"`cuts {result.name}` lists them."])
    return Choice(int(number.text) if number else 1, _SIDES.index(side.text) if side else 0)


def expand(session: SessionCore, command: Node) -> Workspace:
    name, rest = name_and_words(command)
    no_more(rest, command)
    result, theorem = finished_theorem(session.workspace, name, command)
    with session.working():
        bench = Workbench(theorem, result.calculus)
        new = replace(reproved(result, bench.expand()), original=None, choices=())
    return keep(session, new, f"{result.name} has only atomic axioms, after {counted(bench.steps, 'expansion')}")


def reproved(result: Result, theorem: Theorem) -> Result:
    """A rule that is gone from the proof no longer counts as used."""
    assert result.theorem
    used = result.used - rules_in(result.theorem.proof) | rules_in(theorem.proof)
    return replace(result, theorem=theorem, used=frozenset(used), changed=frozenset())


def keep(session: SessionCore, result: Result, said: str) -> Workspace:
    assert result.theorem
    session.say("note", f"{said}: the kernel checked {counted(result.theorem.size, 'step')}.", "success")
    return session.workspace._replace(results=session.workspace.results.set(result.name, result), last=result)


def audit(session: SessionCore, command: Node) -> None:
    if words := words_of(command):
        raise InputError("audit is about the calculus in use", words[0], [f"First type: calculus {words[0].text}"])
    with session.working():
        findings = findings_of(session.workspace.calculus)
    session.listen(Message("output", render_audit(session.workspace.calculus, findings, session.screen)))
