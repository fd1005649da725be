"""Short ways for tests to drive the product."""

import os
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from logics import catalogue
from logics.errors import ProverError, Span
from logics.kernel.schema import Sequent
from prover import text
from prover.render.errors import render_error
from prover.render.goals import render_state
from prover.render.lines import Screen, text_of
from prover.session.compiler import Compiler
from prover.session.session import Session
from prover.session.statements import read_statement
from prover.session.verdict import decide
from prover.session.workspace import Workspace
from prover.syntax.parse import parse_tactic
from tactics.describe import show_goal
from tactics.effort import Effort
from tactics.proof.expand import derivation_of
from tactics.proof.finish import finish
from tactics.proof.traverse import nodes_of
from tactics.rules.apply import begin
from tactics.state.goals import View

ROOT = Path(__file__).parent.parent
PROVER = [sys.executable, "-m", "prover"]
# No search in lk ends on this: it has no proof, and all its countermodels are infinite.
ENDLESS = "forall x. r x (f x), forall x y z. r x y & r y z -> r x z |- exists x. r x x"


class Script:
    """A session that keeps what it was told."""

    def __init__(self, commands="", name="<test>"):
        self.messages, self.name = [], name
        self.session = Session(self.messages.append, Screen(100))
        self.run(commands)

    def run(self, commands):
        """Returns what the commands printed."""
        start = len(self.messages)
        self.session.run(text.source(self.name, dedent(commands)))
        return "\n".join(text_of(message.lines) for message in self.messages[start:])

    def error(self, commands):
        """The message, as the console shows it, of a command that must fail and change nothing."""
        before = self.session.workspace
        with pytest.raises(ProverError) as caught:
            self.run(commands)
        assert self.session.workspace is before
        return text_of(render_error(caught.value, Screen(1000)))

    @property
    def state(self):
        return self.session.workspace.proof.state

    @property
    def goals(self):
        zones = [(goal, self.state.zones(goal)) for goal in self.state.open_goals()]
        return [show_goal(View(self.state, goal, found)) if found else "waiting" for goal, found in zones]

    @property
    def screen(self):
        return text_of(render_state(self.state, self.session.screen))

    @property
    def answers(self):
        return [text_of(message.lines) for message in self.messages if message.kind == "answer"]

    def theorem(self, name="t"):
        return self.session.workspace.results[name].theorem


def proving(calculus, statement, tactics=""):
    return Script(f"calculus {calculus}\ntheorem t: {statement}\n{tactics}")


def prove(calculus, statement, tactics):
    return proving(calculus, statement, f"{tactics}\nqed").theorem()


def first_goal(calculus, statement):
    workspace = Workspace(catalogue.builtin(calculus))
    return begin(workspace.calculus, read_statement(Span.of(statement), workspace))


def compiled(calculus, tactic):
    return Compiler(Workspace(catalogue.builtin(calculus))).compile(parse_tactic(Span.of(tactic)), {})


def verdict(calculus, statement, tactic, effort=None):
    return decide(first_goal(calculus, statement), compiled(calculus, tactic), effort or Effort())


def finished(state):
    """The theorem of a goal tree that has no open goal, for the statement at its root."""
    zones = tuple(tuple(state.unifier.resolve(entry.formula) for entry in zone) for zone in state.root.zones)
    return finish(state, Sequent(state.root.judgement, zones))


def nodes(theorem):
    return nodes_of(derivation_of(theorem).premises[0])


def rules_of(theorem):
    """Premises first. A shared part counts wherever it is used."""
    rules = {}
    for node in nodes(theorem):
        rules[node] = [*[rule for premise in node.premises for rule in rules[premise]], node.schema.rule]
    return rules[node]


def cli(*arguments, input="", cwd=None, **variables):
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8", **variables}
    command = [*PROVER, *map(str, arguments)]
    return subprocess.run(command, input=input, capture_output=True, encoding="utf-8", cwd=cwd, env=environment)
