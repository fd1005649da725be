"""Proofs in progress, and tactics. Each is made from the other."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from logics.errors import InputError, ProverError, Span, StepError
from logics.kernel.types import FORMULA, Type
from logics.statements import Clause
from tactics import tacticals
from tactics.effort import Effort, effort, spending
from tactics.refutation import Refutation
from tactics.state.goals import State as GoalTree
from tactics.state.goals import View
from tactics.tactic import Tactic as Runnable
from tactics.tactic import deferred, from_function

from .. import text
from ..render.goals import render_state
from ..render.lines import Screen, text_of
from ..session.arguments import Argument, Scope
from ..session.compiler import Compiler
from ..session.core import located
from ..session.python_files import PythonTactic, blamed
from ..session.workspace import Conditions, OpenProof, Workspace
from ..syntax.parse import Node, parse_tactic
from .arguments import given_to, term_in, value_of
from .goals import Goal, described
from .terms import Term
from .theorems import Drawn, Theorem, after_commands


class State(Drawn):
    """A proof in progress, from `theorem`. It never changes: each step gives a new state."""

    def __init__(self, workspace: Workspace, compiler: Compiler | None = None) -> None:
        super().__init__(workspace)
        self._caller = compiler  # of the tactic that was given this state, which must hear of all that is used

    @property
    def _compiler(self) -> Compiler:
        return self._caller or Compiler(self._workspace)

    @property
    def _tree(self) -> GoalTree:
        assert self._workspace.proof
        return self._workspace.proof.state

    def _with(self, tree: GoalTree) -> State:
        return State(_at(self._workspace, tree), self._caller)

    @property
    def goals(self) -> list[Goal]:
        """The open goals. A tactic works on the first."""
        tree = self._tree
        pairs = ((goal, tree.zones(goal)) for goal in tree.open_goals())
        return [Goal("(waiting)", ()) if zones is None else described(View(tree, goal, zones)) for goal, zones in pairs]

    def term(self, source: str) -> Term:
        """From text, whose names mean what they do in the first goal. A new name is an individual by default."""
        return self._read(source, None)

    def formula(self, source: str) -> Term:
        """The same for what must be a formula, so that a new name can be an atom."""
        return self._read(source, FORMULA)

    def _read(self, source: str, type_: Type | None) -> Term:
        compiler = self._compiler
        with located(None):
            return term_in(self._tree, compiler, compiler.syntax(text.source("<python>", source).whole(), {}), type_)

    def apply(self, step: Tactic | str) -> State:
        """The first result of the tactic. Raises `ProverError`, with the reason, if it has none."""
        with spending(Effort(effort().deadline)) as spent, located(None):
            result = next(self.results(step), None)
        if result is None:
            raise spent.failure()
        return result

    def results(self, step: Tactic | str) -> Iterator[State]:
        """Every result of the tactic, lazily."""
        return _Results(self, tactic(step)._build(self._compiler).outcomes(self._tree))

    def select(self, number: int) -> State:
        """With that goal first, counting from 1."""
        return State(after_commands(self._workspace, f"goal {number:d}"), self._caller)

    def qed(self) -> Theorem:
        """Have the kernel check the derivation."""
        workspace = after_commands(self._workspace, "qed")
        if workspace.last is None or workspace.last.theorem is None:
            raise ProverError("the proof rests on an admitted theorem")
        return Theorem(workspace)

    def __repr__(self) -> str:
        return text_of(render_state(self._tree, Screen())).replace("Type qed.", "Call qed().")


def _at(workspace: Workspace, tree: GoalTree) -> Workspace:
    """`prover prove` and `prover solve` run a tactic with no proof open."""
    proof = workspace.proof
    if proof is None:
        statement = tuple(tuple(map(Clause, zone)) for zone in tree.statement.zones)
        proof = OpenProof("t", Span.of("t", "<python>"), statement, tree, Conditions())
    return workspace._replace(proof=proof._replace(state=tree, attempt=None))


class _Results(Iterator[State]):
    """A function that returns these as they are hands on the refutations among them too."""

    def __init__(self, start: State, outcomes: Iterator[GoalTree | Refutation]) -> None:
        self.outcomes = (start._with(outcome) if isinstance(outcome, GoalTree) else outcome for outcome in outcomes)

    def __next__(self) -> State:
        return next(outcome for outcome in self.outcomes if isinstance(outcome, State))


class Tactic(PythonTactic):
    """From `tactic`. `t >> u` is `t; u`, `t >> [u, v]` is `t; [u, v]`, and `t | u` is choice."""

    def __init__(
        self, build: Callable[[Compiler], Runnable], chain: Sequence[Tactic] = (), function: Function | None = None
    ) -> None:
        self._build, self._function = build, function
        self._chain: Sequence[Tactic] = chain or [self]

    def __call__(self, *arguments: object, **keywords: object) -> Tactic:
        """With these for the parameters that its function has after the state."""
        function = self._function
        if function is None:
            raise TypeError("this tactic takes no arguments; to run it, give it to `State.apply`")
        return _calling(function, lambda state: function(state, *arguments, **keywords))

    def compiled(self, compiler: Compiler, call: Node, scope: Scope) -> Runnable:
        """For a call in a script. It is put together when it runs, so its text may mention its own name."""
        given = given_to(self._function, call, scope)

        def read(kind: str, argument: Argument, tree: GoalTree) -> object:
            if kind != "Tactic":
                return value_of(kind, argument, tree, compiler)
            runnable = compiler.compile(parse_tactic(argument.span), argument.scope)
            return Tactic(lambda _: runnable)

        def build(tree: GoalTree) -> Runnable:
            try:
                values = [read(kind, argument, tree) for kind, argument in given]
            except StepError as error:
                return _failure(error)
            return (self(*values) if values else self)._build(compiler)

        return deferred(build)

    def __rshift__(self, after: Tactic | str | Sequence[Tactic | str]) -> Tactic:
        if isinstance(after, (Tactic, str)):
            chain = [*self._chain, tactic(after)]
            return Tactic(combined(tacticals.sequence, chain)._build, chain)
        return combined(lambda head, *others: tacticals.then(head, others), [self, *after])

    def __rrshift__(self, before: str) -> Tactic:
        return tactic(before) >> self

    def __or__(self, other: Tactic | str) -> Tactic:
        return combined(tacticals.choice, [self, other])

    def __ror__(self, other: str) -> Tactic:
        return tactic(other) | self


Function = Callable[..., Tactic | str | State | Iterable[State] | None]


def combined(tactical: Callable[..., Runnable], parts: Sequence[Tactic | str]) -> Tactic:
    tactics = [tactic(part) for part in parts]
    return Tactic(lambda compiler: tactical(*[part._build(compiler) for part in tactics]))


def tactic(source: Tactic | str | Function) -> Tactic:
    """A tactic from its text in the script language, or from a function on states.

    The function returns the tactic to run, or the resulting state or states, or None to fail. A `ProverError`
    from a step in it is a failure too. If it has parameters after the state, call the tactic to give them.
    """
    if isinstance(source, Tactic):
        return source
    if isinstance(source, str):
        tree = parse_tactic(text.source("<python>", source).whole())
        return Tactic(lambda compiler: compiler.compile(tree, {}))
    if not callable(source):
        raise TypeError(f"a tactic is made from a string or a function, not {type(source).__name__}")
    return Tactic(_calling(source, source)._build, function=source)


def _calling(function: Function, call: Function) -> Tactic:
    """`call` is `function` with its arguments."""
    code = getattr(function, "__code__", None)

    def successors(tree: GoalTree, outcomes: Iterable[object]) -> Iterator[GoalTree | Refutation]:
        with blamed(code):  # a generator runs only now
            for outcome in outcomes:
                yield outcome if isinstance(outcome, Refutation) else _successor(tree, outcome)

    def chosen(compiler: Compiler, tree: GoalTree) -> Runnable:
        outcome = call(State(_at(compiler.workspace, tree), compiler))
        if isinstance(outcome, (Tactic, str)):
            return tactic(outcome)._build(compiler)
        if outcome is None:
            return tacticals.fail(f"{getattr(function, '__name__', 'the tactic')} has no result")
        states = outcome if isinstance(outcome, Iterable) else [outcome]
        return from_function(lambda _: successors(tree, states.outcomes if isinstance(states, _Results) else states))

    def guarded(compiler: Compiler, tree: GoalTree) -> Runnable:
        effort().check_time()  # a call may take far longer than the step that it counts for
        try:
            with blamed(code):
                return chosen(compiler, tree)
        except StepError as error:
            return _failure(error)

    return Tactic(lambda compiler: deferred(lambda tree: guarded(compiler, tree)))


def _failure(error: StepError) -> Runnable:
    return tacticals.fail(error.message, error.span)


def _successor(before: GoalTree, state: object) -> GoalTree:
    """A state of another proof would have the kernel check another statement."""
    if not isinstance(state, State):
        raise TypeError(f"a tactic's results are states, not {type(state).__name__}")
    after = state._tree
    if after.root is not before.root or after.size < before.size:
        raise InputError("a tactic returned a state that does not come from the one it was given")
    return after
