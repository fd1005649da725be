"""No input gives a traceback or a hang, and a failed command changes nothing."""

import json
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logics import catalogue
from logics.errors import InputError, ProverError, Source
from logics.notation.printer import ASCII
from logics.notation.sequents import show_sequent
from prover import text
from prover.console.loop import Console
from prover.export import json_check, json_reader
from prover.export.formats import Options, render
from prover.problems.tptp import read_problem
from prover.render.errors import render_error
from prover.render.lines import Screen
from prover.session.session import Session
from prover.session.workspace import Workspace
from tactics.rules.hints import hints
from tactics.state.goals import view_of
from tests.fuzzing import NO_FILES, mutated, run_all
from tests.helpers import ROOT, proving, verdict
from tests.statements import EXPONENTIALS, statements
from tests.tactics.test_auto import LOGICS

SCRIPTS = [path.read_text("utf-8") for path in sorted((ROOT / "tests/scripts").glob("*.prf"))]
SCRIPTS += [(ROOT / "tutorials/programs" / name).read_text("utf-8") for name in ("felty-nnf.prf", "olli-reverse.prf")]
RULE_FILES = [path.read_text("utf-8") for path in sorted(ROOT.glob("*/calculi/*.calc"))]
pytestmark = pytest.mark.usefixtures("small_limits")


@given(mutated(SCRIPTS) | st.text())
def test_scripts(script):
    run_all(Session(files=NO_FILES), script)


@pytest.mark.filterwarnings("ignore::prover.ProverWarning")
@given(st.binary() | st.builds(str.encode, st.text(), st.sampled_from(["utf-16", "utf-16-be", "utf-8-sig"])))
def test_bytes(data):
    with suppress(InputError):
        assert "\r" not in text.source("f", text.decode("f", data)).text


@given(mutated(RULE_FILES), st.randoms(use_true_random=True))
def test_rule_files(rules, rng):
    try:
        calculus = catalogue.read_calculus(text.source("f.calc", rules), NO_FILES.read)
    except InputError as error:
        assert error.span
        return
    for extension in ("txt", "tex", "html"):
        assert render(calculus, Path(f"sheet.{extension}"), Options())
    session = Session(files=NO_FILES, workspace=Workspace(calculus))
    statement = next(statements(LOGICS.get(calculus.name, "lk" if "implies" in rules else "ill"), 1, rng.random()))
    steps = rng.choices([*calculus.rules, "hint", "invert", "focus 1", "tree"], k=12)
    run_all(session, "\n".join([f"theorem t: {statement}", *steps, "all dfs 1", "qed"]))


@given(
    mutated(
        [
            "fof(a, axiom, ! [X] : (p(X) => ~ q)).\nfof(c, conjecture, p(f(c)) | $true, x).",
            "fof(c, conjecture, !(A * 1) -o ?B^).",
        ]
    )
)
def test_problem_files(problem):
    for calculus in ("lk", "cll", "oll"):
        with suppress(InputError):
            assert read_problem(Source("f.p", problem), catalogue.builtin(calculus))


@cache
def derivations():
    proofs = [
        ("ill", "a * b, !c |- b * a * c"),
        ("box-prime", "a, b |- (a * top) & (b * a)"),
        ("lolli-rm3", "a, a -o b, c |- b * top"),
        ("lj", "forall x. p x /\\ q |- forall y. p y"),
        ("olli-io", "a ->> b ; a |- b * 1"),
        ("s4", "[]a |- [][]a"),
    ]
    return [
        render(proving(*proof, "auto\nqed").session.workspace.drawing("t", None), Path("t.json"), Options())
        for proof in proofs
    ]


VALUES = [
    None,
    True,
    -1,
    0,
    1,
    2,
    3,
    1.5,
    10**30,
    "",
    "a",
    "b",
    "o",
    "i",
    "top",
    "init",
    "statement",
    "bound",
    "unknown",
]
VALUES += [[], {}, [0], ["->", "i", "o"], {"occurrence": 0}, {"zone": 0}, {"undecided": 0}]


@given(st.randoms(use_true_random=True))
def test_an_edited_derivation_is_refused_or_proves_something_true(rng):
    document = json.loads(rng.choice(derivations()))
    for _ in range(rng.choice([1, 1, 2, 3])):
        holder, key = document, rng.choice([*document, "terms", "zones", "nodes", "nodes"])
        while isinstance(holder[key], (list, dict)) and holder[key] and rng.random() < 0.95:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = (
            holder[key] + rng.choice([-1, 1])
            if type(holder[key]) is int and rng.random() < 0.6
            else json.loads(json.dumps(rng.choice(VALUES)))
        )
    source = Source("t.json", json.dumps(document))
    try:
        drawing, theorem = json_check.verified(source)
    except ProverError as error:
        assert render_error(error, Screen())
        return
    statement = show_sequent(theorem.statement, drawing.calculus.notation, ASCII)
    assert verdict(drawing.calculus.name, statement, "auto").word == "provable"


@given(
    mutated(
        [json.dumps({"format": "sequent-prover derivation", "version": 1, "name": "t", "calculus": "lk", "terms": []})]
    )
)
def test_text_that_is_no_derivation(document):
    with pytest.raises(InputError):
        json_reader.read(Source("t.json", document))


@given(st.sampled_from(list(LOGICS)), st.randoms(use_true_random=True))
def test_the_console_with_random_commands(calculus, rng):
    console, logic = Console(Screen(rng.choice([30, 80]), rng.random() < 0.2)), LOGICS[calculus]
    session = console.session
    session.files = NO_FILES
    rules = list(catalogue.builtin(calculus).rules)
    others = (
        "undo|redo|back|goal 2|goals|tree|hint|qed|admit|invert|dfs 1|auto|focus 1|focus 2|use t|all auto|more|stats"
    )
    arguments = ["", "", "1", "2", "a", "(a)", "with a", "with _", "with f c", "at 1", "split", "split 1", "2 split a"]
    run_all(session, f"calculus {calculus}")
    for _ in range(25):
        before = session.workspace
        view = before.proof and view_of(before.proof.state)
        options = [f"{rng.choice(rules)} {rng.choice(arguments)}", rng.choice(others.split("|"))]
        options += [hint.text for hint in rng.choices(steps, k=2)] if view and (steps := hints(view)) else []
        if before.proof is None:
            statement = next(statements(logic, 1, rng.random(), logic in EXPONENTIALS, 2))
            statement = statement.replace("|- ", rng.choice(["|- ", "|- forall x. ", "|- exists x. "]), 1)
            options = [f"theorem t: {statement.replace('(a', '(p x')}"] * 3 + [
                f"query {statement}",
                "translate t to box",
                "undo",
            ]
        run_all(session, rng.choice(options))
        console.show_change(before)
    if session.workspace.proof or session.workspace.last:
        for extension in ("prf", "json", "tex", "html"):
            assert render(session.workspace.drawing(None, None), Path(f"t.{extension}"), Options())
