"""The same promise as test_fuzz.py makes, for notations, terms, TPTP, the papers' syntax, the page and the editor."""

import html
import json
import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logics import catalogue
from logics.errors import InputError, Source
from prover.problems.lltp import read_lltp
from prover.problems.tptp import read_problem
from prover.session.session import Session
from prover.web.store import PageFiles
from tests.editor.client import Editor
from tests.fuzzing import NO_FILES, PIECES, mutated, run_all
from tests.helpers import ROOT
from tests.test_docs import DOCS, blocks
from tests.web.desk import Visitor

pytestmark = pytest.mark.usefixtures("small_limits")

STATEMENTS = [
    r"∀x(Fx → Gx), Fa and not Ha ⇒ Ga v Ha",
    r"(∀x)(∃y)[xRy ⊃ ∼P(f(x), y)] ∴ (Ax){Px ≡ True}",
    r"$\forall x \in, \neg (A \land B) \vdash \exists x\, P(x) \lor \bot$",
    r'forall (x y : nat), x != y || "not" && box a <=> a^\bot \otimes T',
]
TERMS = {
    r"nj: a \/ b, forall x. p x |- (b \/ a) /\ p c": r"and_i (or_e h1 (\x. or_i2 x) (\y. or_i (y:b))) (forall_e c h2)",
    r"ond: a * b, a >-> b ->> c |- !top * c": r"let [x, y] = h1 in [!unit, (\<z:a. h2 < z) < x > _]",
    r"ill: a + b |- b + a": r"case h1 of x. inr x, y. inl y",
    r"lk: a /\ b |- c -> b": r"imp_r (and_l {a /\ b} (initial b))",
}
TPTP = [
    "cnf(a, negated_conjecture, ( ~ p(X, 'b c') | X != f(1/2, \"s\") ), file('x', y), [a:b, $fof(p)]). % c\n/* d */",
    "tff(s, type, s: $tType). tff(f, type, f: (s * $i) > s). tff(1, conjecture, ? [X: s, Y] : (f(X,Y) = X <~> $true)).",
    "include('none.ax', [a, 2]). fof(a, axiom-x, $distinct(a, b) ~| (! [X] : p(X, -1.5e3) <= q)).",
    "fof(a, axiom, !(P-wait_1 * A -o B | 1)). fof(c, conjecture, (A + 0) & top).",
]
PAPERS = {
    path.name: path.read_text("utf-8")
    for path in sorted((ROOT / "tutorials").glob("[ps]*/*"))
    if path.suffix != ".prf" and path.stat().st_size < 4000
}
NEW_COMMANDS = [
    "".join(blocks(DOCS / f"{page}.md", "prf"))
    for page in ("cuts", "terms", "writing-tactics", "derived-rules", "rewriting")
]


@given(mutated(STATEMENTS), st.sampled_from(["lk", "s4", "cll", "oll"]), st.sampled_from(["plain", "textbook"]))
def test_notations(statement, calculus, notation):
    run_all(Session(files=NO_FILES), f"calculus {calculus}\nnotation {notation}\ntheorem t: {statement}\nhint\ntree")


@given(st.sampled_from(sorted(TERMS)), st.data())
def test_terms(goal, data):
    calculus, statement = goal.split(": ", 1)
    term = data.draw(mutated([TERMS[goal]]))
    script = f"calculus {calculus}\ntheorem t: {statement}\nexact ({term})\nterm\nqed\nnormalise t\ndeduction t"
    run_all(Session(files=NO_FILES), script)


@given(mutated(NEW_COMMANDS))
def test_the_commands_on_proofs_and_tactics(script):
    run_all(Session(files=NO_FILES), script)


@given(mutated(TPTP))
def test_problem_files(problem):
    for read, calculus in ((read_problem, "lk"), (read_lltp, "cll")):
        try:
            assert read(Source("/nonexistent/f.p", problem), catalogue.builtin(calculus))
        except InputError as error:
            assert error.span


@given(st.sampled_from(sorted(PAPERS)), st.data())
def test_the_papers_syntax_and_signatures(name, data):
    files = PageFiles(texts=PAPERS | {name: data.draw(mutated([PAPERS[name]]))})
    question = data.draw(mutated(["?- toggle X, pi Y\\ (on -o q (Y :: nil)) ; erase."]))
    run_all(Session(files=files), f'load "{name.replace(".sig", ".mod")}"\n{question}')


PLACES = [
    "start",
    "proof/1",
    "course",
    "lesson/cut/4",
    "lesson/x/-1",
    "sheet/x",
    "exercise/x/y",
    "rules/lk",
    "file/x",
    "",
]


@given(st.sampled_from(PLACES), st.randoms(use_true_random=True))
def test_the_pages_requests(place, rng):
    """Its own buttons and targets are pressed at random, and some of their fields are damaged."""
    visitor = Visitor("calculus lk\ntheorem t: forall x. p x, a \\/ b |- p c /\\ a\n").do("go", place=place)
    fields = ["at", "offer", "place", "line", "statement", "calculus", "format", "link", "name", "base64", "drawing"]
    verbs = ["point", "take", "type", "go", "follow", "open", "prove", "read", "download", "retreat", "undo", "redo"]
    for _ in range(6):
        offered = re.findall(r'data-(?:action|live)="([^"]*)"', "".join(visitor.panes.values()))
        action = json.loads(html.unescape(rng.choice(offered))) if offered else {}
        if "auto" in str(action) or "pdf" in str(action):
            continue
        if not action or rng.random() < 0.3:
            action["do"] = rng.choice(verbs)
        for field in rng.sample(fields, rng.choice([0, 0, 1, 4])):
            action[field] = rng.choice([rng.choice(PIECES), rng.choice(PLACES), "-1", "0", "99", "\0"])
        visitor.do(**action)


def test_the_editors_messages(tmp_path):
    editor = Editor()

    @given(mutated(NEW_COMMANDS[:2]), st.sampled_from(["t.prf", "t.calc"]), st.integers(0, 12), st.integers(0, 90))
    def answers(script, name, line, character):
        with suppress(UnicodeEncodeError):
            found = editor.type(tmp_path / name, script.replace("auto", "id"))
            assert not [diagnostic for diagnostic in found if "internal" in diagnostic.message]
            for method in ("hover", "completion", "definition"):
                editor.at(method, tmp_path / name, line, character)  # an error in the reply is raised

    try:
        answers()
    finally:
        assert editor.close() == 0
