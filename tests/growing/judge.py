"""Puts a provable statement to each kind of search. To give up is allowed; to refute it, or to crash, is wrong."""

import re
import time
import traceback
from functools import cache
from typing import NamedTuple

from logics.errors import ProverError, Span
from prover import text
from prover.render.lines import text_of
from prover.session.compiler import Compiler
from prover.session.session import Session
from prover.session.verdict import decide
from prover.syntax.parse import parse_tactic
from tactics.effort import Effort

from . import polymorphic, signature

SECONDS = 0.015  # for one search
_BROKEN_PROOF = re.compile("kernel rejects|has no derivation")


class Ruling(NamedTuple):
    searcher: str
    word: str  # provable, unknown or wrong
    reason: str = ""


def rulings(case, seconds=SECONDS, wanted=("auto", "dfs", "query")):
    searchers = {"auto": _auto, "dfs": _dfs} | ({"query": _query} if "family" in case.calculus.settings else {})
    searchers = {name: search for name, search in searchers.items() if name in wanted}
    session = Session(workspace=_declared()._replace(chosen=case.calculus))
    try:
        _run(session, f"{case.program}theorem t: {case.statement}")
    except Exception as error:
        if isinstance(error, ProverError) and error.message == "an equation cannot be assumed":
            return []  # the rules allow what no statement may say
        return [Ruling("theorem", "wrong", traceback.format_exc())]
    return [Ruling(name, *_outcome(search, case, session.workspace, seconds)) for name, search in searchers.items()]


def complaint(case, ruling):
    heading = f"seed {case.seed}, {case.subject}, {ruling.searcher}: {ruling.reason}"
    return f"{heading}\n{case.program}  {case.statement}"


@cache
def _declared():
    session = Session()
    _run(session, signature.DECLARATIONS + polymorphic.DECLARATIONS)
    return session.workspace


def _run(session, commands):
    session.run(text.source("<grown>", commands))


def _outcome(search, case, workspace, seconds):
    try:
        word, reason = search(case, workspace, time.monotonic() + seconds)
    except ProverError as error:
        word, reason = "provable" if error.message == "t has a proof" else "unknown", error.message
    except Exception:
        return "wrong", traceback.format_exc()
    return "wrong" if word == "unprovable" or _BROKEN_PROOF.search(reason) else word, reason


def _messages(workspace, command, deadline):
    messages = []
    session = Session(messages.append, workspace=workspace)
    session.deadline = deadline
    _run(session, command)
    return [(message.kind, text_of(message.lines)) for message in messages]


def _auto(case, workspace, deadline):
    """The command fails unless `auto` confirms the claim."""
    return "unprovable", _messages(workspace, "unprovable", deadline)[-1][1]


def _dfs(case, workspace, deadline):
    tactic = Compiler(workspace).compile(parse_tactic(Span.of(f"dfs {case.seed % 7 % 4}")), {})
    verdict = decide(workspace.proof.state, tactic, Effort(deadline))
    return verdict.word, verdict.reason


def _query(case, workspace, deadline):
    # What is provable of a constant has an answer for an unknown in its place.
    statement = re.sub(r"\bc\b", "C", case.statement) if case.seed % 5 < 2 else case.statement
    messages = _messages(workspace._replace(proof=None), f"query {statement}", deadline)
    return ("unprovable", f"no to {statement}") if ("answer", "no") in messages else ("provable", "")
