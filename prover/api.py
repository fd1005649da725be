"""The Python interface. docs/python.md is its manual."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path

from logics.calculus import turnstile
from logics.errors import InputError, ProverError, Source, StepError, listed
from logics.notation.formulas import show
from logics.notation.operators import NAME, NOTATIONS
from logics.notation.sequents import show_sequent
from tactics import tacticals
from tactics.describe import show_goal
from tactics.effort import Effort
from tactics.refutation import Refutation
from tactics.state.goals import State as GoalTree
from tactics.state.goals import View
from tactics.tactic import Tactic as Runnable
from tactics.tactic import deferred, from_function

from . import text
from .export.drawing import Drawing
from .export.formats import Options, render
from .files import read_source, write_atomically
from .render.goals import render_state
from .render.lines import Screen, text_of
from .session.commands.proving import end_proof
from .session.compiler import Compiler
from .session.core import located
from .session.session import Session
from .session.verdict import decide
from .session.workspace import Workspace
from .syntax.lines import Piece
from .syntax.parse import parse_tactic


def _fresh(notation: str) -> Workspace:
    if notation not in NOTATIONS:
        raise InputError(f"there is no notation {notation!r}: there are {listed(NOTATIONS)}")
    return Workspace(notation=notation)


def _after(workspace: Workspace, commands: str | Source) -> Workspace:
    session = Session(workspace=workspace)
    session.run(text.source("<python>", commands) if isinstance(commands, str) else commands)
    return session.workspace


@dataclass(frozen=True)
class Formula:
    """A formula of a goal. `number` is what a rule takes to name it."""

    number: int
    text: str
    connective: str | None  # such as "tensor"; None for an atom
    zone: str
    on_right: bool
    undecided: bool


@dataclass(frozen=True)
class Goal:
    """An open goal. One that waits for another branch has no formulas yet."""

    text: str
    formulas: tuple[Formula, ...]

    def __str__(self) -> str:
        return self.text


class _Drawn:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def _drawing(self) -> Drawing:
        return self._workspace.drawing(None, None)

    def export(
        self, path: str | os.PathLike[str], *, ascii: bool = False, bussproofs: bool = False, fragment: bool = False
    ) -> None:
        """Write the derivation in the format that the extension names."""
        write_atomically(Path(path), render(self._drawing(), Path(path), Options(ascii, bussproofs, fragment)))

    def tree(self) -> str:
        """The derivation as text."""
        return str(render(self._drawing(), Path("tree.txt"), Options())).rstrip()

    def _repr_html_(self) -> str:
        return str(render(self._drawing(), Path("tree.html"), Options(fragment=True)))


class Theorem(_Drawn):
    """A statement whose derivation the kernel has accepted. It comes from `State.qed`, `prove` or `run`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        result = workspace.last
        assert result and result.theorem
        self._checked, self._notation = result.theorem, result.calculus.written(workspace.notation).notation
        self.name: str = result.name
        self.calculus: str = result.calculus.name
        self.rule_file: str | None = result.calculus.file
        self.size: int = result.theorem.size

    @property
    def statement(self) -> str:
        return show_sequent(self._checked.statement, self._notation)

    def translate(self, calculus: str) -> Theorem:
        """The same proof in a sibling calculus."""
        return Theorem(_after(self._workspace, f"translate {self.name} to {calculus}"))

    def __repr__(self) -> str:
        return f"<theorem {self.name} of {self.calculus}: {self.statement}>"


class State(_Drawn):
    """A proof in progress, from `theorem`. It never changes: each step gives a new state."""

    @property
    def _tree(self) -> GoalTree:
        assert self._workspace.proof
        return self._workspace.proof.state

    def _with(self, tree: GoalTree) -> State:
        assert self._workspace.proof
        return State(self._workspace._replace(proof=self._workspace.proof._replace(state=tree, attempt=None)))

    @property
    def goals(self) -> list[Goal]:
        """The open goals. A tactic works on the first."""
        tree = self._tree
        pairs = ((goal, tree.zones(goal)) for goal in tree.open_goals())
        return [
            Goal("(waiting)", ()) if zones is None else _described(View(tree, goal, zones)) for goal, zones in pairs
        ]

    def apply(self, step: Tactic | str) -> State:
        """The first result of the tactic. Raises `ProverError`, with the reason, if it has none."""
        with Session().working() as effort, located(None):
            result = next(self.results(step), None)
        if result is None:
            raise effort.failure()
        return result

    def results(self, step: Tactic | str) -> Iterator[State]:
        """Every result of the tactic, lazily."""
        return _Results(self, tactic(step)._build(self._workspace).outcomes(self._tree))

    def select(self, number: int) -> State:
        """With that goal first, counting from 1."""
        return State(_after(self._workspace, f"goal {number:d}"))

    def qed(self) -> Theorem:
        """Have the kernel check the derivation."""
        workspace = _after(self._workspace, "qed")
        if workspace.last is None or workspace.last.theorem is None:
            raise ProverError("the proof rests on an admitted theorem")
        return Theorem(workspace)

    def __repr__(self) -> str:
        return text_of(render_state(self._tree, Screen())).replace("Type qed.", "Call qed().")


class _Results(Iterator[State]):
    """A function that returns these as they are hands on the refutations among them too."""

    def __init__(self, start: State, outcomes: Iterator[GoalTree | Refutation]) -> None:
        self.outcomes = (start._with(outcome) if isinstance(outcome, GoalTree) else outcome for outcome in outcomes)

    def __next__(self) -> State:
        return next(outcome for outcome in self.outcomes if isinstance(outcome, State))


def _described(view: View) -> Goal:
    judgement, calculus, formulas = view.goal.judgement, view.state.calculus, list[Formula]()
    for place, (zone, entries) in enumerate(zip(judgement.zones, view.zones, strict=False)):
        for entry in entries:
            formula = view.formula(entry)
            name = formula.head.name  # type: ignore[union-attr]
            facts = calculus.titles[zone.name], place >= turnstile(judgement), entry.slot is not None
            connective = name[1:] if name.startswith("$") else None
            formulas.append(Formula(len(formulas) + 1, show(formula, calculus.notation), connective, *facts))
    return Goal(show_goal(view), tuple(formulas))


class Tactic:
    """From `tactic`. `t >> u` is `t; u`, `t >> [u, v]` is `t; [u, v]`, and `t | u` is choice."""

    def __init__(self, build: Callable[[Workspace], Runnable], chain: Sequence[Tactic] = ()) -> None:
        self._build = build
        self._chain: Sequence[Tactic] = chain or [self]

    def __rshift__(self, after: Tactic | str | Sequence[Tactic | str]) -> Tactic:
        if isinstance(after, (Tactic, str)):
            chain = [*self._chain, tactic(after)]
            return Tactic(_combined(tacticals.sequence, chain)._build, chain)
        return _combined(lambda head, *others: tacticals.then(head, others), [self, *after])

    def __rrshift__(self, before: str) -> Tactic:
        return tactic(before) >> self

    def __or__(self, other: Tactic | str) -> Tactic:
        return _combined(tacticals.choice, [self, other])

    def __ror__(self, other: str) -> Tactic:
        return tactic(other) | self


def _combined(tactical: Callable[..., Runnable], parts: Sequence[Tactic | str]) -> Tactic:
    tactics = [tactic(part) for part in parts]
    return Tactic(lambda workspace: tactical(*[part._build(workspace) for part in tactics]))


def tactic(source: Tactic | str | Callable[[State], Tactic | str | State | Iterable[State] | None]) -> Tactic:
    """A tactic from its text in the script language, or from a function on states.

    The function returns the tactic to run, or the resulting state or states, or None to fail. A `ProverError`
    from a step in it is a failure too.
    """
    if isinstance(source, Tactic):
        return source
    if isinstance(source, str):
        tree = parse_tactic(text.source("<python>", source).whole())
        return Tactic(lambda workspace: Compiler(workspace).compile(tree, {}))
    if not callable(source):
        raise TypeError(f"a tactic is made from a string or a function, not {type(source).__name__}")

    def build(workspace: Workspace) -> Runnable:
        def choose(tree: GoalTree) -> Runnable:
            try:
                outcome = source(State(workspace)._with(tree))
            except ProverError as error:
                if error.status != 1:
                    raise
                return tacticals.fail(error.message, error.span)
            if isinstance(outcome, (Tactic, str)):
                return tactic(outcome)._build(workspace)
            if outcome is None:
                return tacticals.fail(f"{getattr(source, '__name__', 'the tactic')} has no result")
            states = outcome if isinstance(outcome, Iterable) else [outcome]
            outcomes = states.outcomes if isinstance(states, _Results) else states
            return from_function(lambda _: (o if isinstance(o, Refutation) else _successor(tree, o) for o in outcomes))

        return deferred(choose)

    return Tactic(build)


def _successor(before: GoalTree, state: object) -> GoalTree:
    """A state of another proof would have the kernel check another statement."""
    if not isinstance(state, State):
        raise TypeError(f"a tactic's results are states, not {type(state).__name__}")
    after = state._tree
    if after.root is not before.root or after.size < before.size:
        raise InputError("a tactic returned a state that does not come from the one it was given")
    return after


def first(*options: Tactic | str) -> Tactic:
    """The results of the first option that has any."""
    return _combined(tacticals.first, options)


def attempt(step: Tactic | str) -> Tactic:
    """`try`: the results of the tactic, or the state as it is."""
    return _combined(tacticals.attempt, [step])


def repeat(step: Tactic | str) -> Tactic:
    """The tactic for as long as it changes something."""
    return _combined(tacticals.repeat, [step])


def once(step: Tactic | str) -> Tactic:
    """Only the first result."""
    return _combined(tacticals.once, [step])


def progress(step: Tactic | str) -> Tactic:
    """Only the results that changed something."""
    return _combined(tacticals.progress, [step])


def complete(step: Tactic | str) -> Tactic:
    """Only the results that leave no goal."""
    return _combined(tacticals.complete, [step])


def on_all(step: Tactic | str) -> Tactic:
    """`all`: the tactic on every open goal."""
    return _combined(tacticals.on_all, [step])


def theorem(
    statement: str,
    calculus: str | os.PathLike[str] = "forum",
    *,
    name: str = "t",
    prelude: str = "",
    notation: str = "plain",
) -> State:
    """Start a proof. `calculus` is a name or a rule file, and `prelude` a script to run before the statement."""
    is_file = not isinstance(calculus, str) or calculus.endswith(".calc")
    workspace = _after(_fresh(notation), f'calculus "{os.fspath(calculus)}"' if is_file else f"calculus {calculus}")
    session = Session(workspace=_after(workspace, prelude))
    if session.workspace.calculus.kernel is not workspace.calculus.kernel:
        raise InputError(f"the prelude ends in {session.workspace.calculus.name}, not {workspace.calculus.name}")
    if not re.fullmatch(NAME, name):
        raise InputError(f"{name!r} cannot name a theorem: use letters, digits and _")
    session.execute(Piece(text.source("<python>", f"theorem {name}: {statement}").whole(), complete=True))
    return State(session.workspace)


@dataclass(frozen=True)
class Verdict:
    """`word` is "provable", with a `theorem`, or "unprovable" or "unknown", with a `reason`.

    The `grounds` of "unprovable" are "countermodel", or "exhaustive search" with the marks that it `assumed`.
    """

    word: str
    reason: str
    theorem: Theorem | None
    grounds: str | None = None
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # about how the statement was read

    def __bool__(self) -> bool:
        return self.theorem is not None


def prove(
    statement: str,
    calculus: str | os.PathLike[str] = "forum",
    *,
    by: Tactic | str = "auto",
    timeout: float | None = 10,
    notation: str = "plain",
) -> Verdict:
    """Decide a statement, as `prover prove` does."""
    state = theorem(statement, calculus, notation=notation)
    workspace = state._workspace
    assert workspace.proof
    effort = Effort(inf if timeout is None else time.monotonic() + timeout)
    with located(None):
        word, reason, checked, refutation = decide(state._tree, tactic(by)._build(workspace), effort)
    warnings = tuple(map(str, workspace.proof.warnings))
    if refutation:
        return Verdict(word, reason, None, refutation.grounds, tuple(map(str, refutation.assumed)), warnings)
    proved = checked and Theorem(end_proof(workspace, "proved", workspace.proof.span, checked))
    return Verdict(word, reason, proved, warnings=warnings)


def run(script: str | os.PathLike[str], *, notation: str = "plain") -> dict[str, Theorem]:
    """Run a script, given as text or as a `Path`, and return the theorems that it proves."""
    workspace = _after(_fresh(notation), script if isinstance(script, str) else read_source(Path(script)))
    if workspace.proof:
        raise StepError(f"the proof of {workspace.proof.name} is not finished", workspace.proof.span)
    results = sorted(workspace.results.values(), key=lambda result: result.span.start)
    return {result.name: Theorem(workspace._replace(proof=None, last=result)) for result in results if result.theorem}
