"""Coq accepts what is exported for it, and nothing else. Each run takes many theorems, as coqc is slow to start."""

import re
import shutil
import subprocess
from random import Random

import pytest

import prover
from logics import catalogue
from logics.errors import InputError
from logics.kernel.check import Theorem
from logics.kernel.proof import START, Proof
from logics.kernel.schema import Sequent
from logics.kernel.terms import app, const
from prover.export import rocq
from prover.export.drawing import Drawing
from prover.export.rocq import lemmas, terms
from prover.web.exports import export_dialog
from tactics.proof.expand import derivation_of
from tests.growing.derivations import grow
from tests.helpers import ROOT, Script, cli, nodes, proving

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
CLOSED = "Closed under the global context"
SUPPORTED = "lj, nj, lk or nk, or one of ill or cll with no quantifier"
NAMES = """
    fun match end Type Prop Set as at by in let fix if then return where using mod Theorem Definition Qed Proof exact
    True False I O S nat list cons eq and not conj unit tt map app h1 h2 part1 LJ LK ILL Classical_Prop formula derives
    Atom Tensor reorder init x' x_1 fun_1 True_1 α Δ'' é 名 µ ά größe ł x² xu00B2 ℕ 𝒜₁ אב ก
""".split()


def written(script):
    return rocq.write(script.session.workspace.last.drawing())


def export(calculus, statement, tactics="auto", prelude=""):
    return written(Script(f"calculus {calculus}\n{prelude}\ntheorem t: {statement}\n{tactics}\nqed"))


def of_theorem(calculus, theorem, name="t"):
    return rocq.write(Drawing(name, calculus, derivation_of(theorem), proved=True))


def coqc(folder, text):
    (folder / "t.v").write_text(text, encoding="utf-8")
    return subprocess.run(["coqc", "-q", "-noglob", "t.v"], cwd=folder, capture_output=True, encoding="utf-8")


def accepted(folder, exports):
    """What Coq prints, which is the assumptions of each."""
    done = coqc(folder, "".join(f"Module M{n}.\n{text}End M{n}.\n" for n, text in enumerate(exports)))
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


def axioms(printed):
    return set(re.findall(r"^(\S+) :", printed, re.MULTILINE))


def covering(calculus):
    """Random theorems that between them use every case of every rule that can be exported."""
    cases = [case for rule in calculus.rules.values() for case in rule.cases]
    is_linear = calculus.name in ("ill", "cll")
    missing = [case for case in cases if not (is_linear and "predicate" in case.sorts.values())]
    random, shunned = Random(1), {case.rule: 0.001 for case in cases if case not in missing}
    for _ in range(200):
        # A linear export is slow to check, so there the best of several is taken.
        batch = [grow(calculus, random, {missing[0].rule: 5} | shunned).theorem for _ in range(5 if is_linear else 1)]
        theorem = max(batch, key=lambda theorem: len({node.schema for node in nodes(theorem)}.intersection(missing)))
        used = {node.schema for node in nodes(theorem)}
        if used.intersection(missing) and rocq.can_write(Drawing("t", calculus, derivation_of(theorem), True)):
            yield of_theorem(calculus, theorem)
            if not (missing := [case for case in missing if case not in used]):
                return
    pytest.fail(f"no theorem uses {missing[0].rule}")


def ladder(calculus, rungs):
    """Each step uses the one above it twice."""
    calculus = catalogue.builtin(calculus)
    conjunction, rule = ("$with", "with_r") if calculus.name == "ill" else ("$and", "and_r")
    atom, proof = app(const("a", "o")), Proof("init", (None,))
    goal = calculus.kernel.connectives[conjunction](atom, atom)
    for _ in range(rungs):
        project = Proof("with_l1" if calculus.name == "ill" else "and_l", (goal,), (Proof("init", (atom,)),))
        both = Proof(rule, (), (proof, proof))
        proof = Proof("cut", (), (both, project), terms=(goal,), shares={"Γ1": (atom,)})
    statement = Sequent(calculus.statement, ((atom,), (atom,)))
    return of_theorem(calculus, Theorem(calculus.kernel, statement, Proof(START, (), (proof,))))


@needs_coq
@pytest.mark.parametrize("calculi", [("lj", "nj"), ("lk", "nk"), ("ill", "cll")], ids="-".join)
def test_every_rule_is_accepted_and_only_classical_logic_is_assumed(calculi, tmp_path):
    exports = [text for name in calculi for text in covering(catalogue.builtin(name))]
    printed = accepted(tmp_path, exports)
    if "lk" in calculi:
        assert axioms(printed) == {"Classical_Prop.classic"}
    else:
        assert printed.count(CLOSED) == len(exports)
    assert not any(re.search(r"auto|firstorder|intuition|Admitted|Axiom", text) for text in exports)


@needs_coq
def test_pelletiers_problems(tmp_path):
    lines = (ROOT / "benchmarks" / "pelletier.txt").read_text("utf-8").splitlines()
    exports = [export("lk", line) for line in lines if not line.startswith("%")]
    assert len(exports) == 46
    accepted(tmp_path, [text.replace("Print Assumptions t.", "") for text in exports])


@needs_coq
@pytest.mark.parametrize(
    ("calculus", "statement", "right", "wrong"),
    [("lk", r"a /\ b |- b", r"  a /\ b ->", r"  a \/ b ->"), ("ill", "a, b |- b * a", "[a; b] (", "[a; b; b] (")],
)
def test_a_tampered_statement_is_rejected(calculus, statement, right, wrong, tmp_path):
    text = export(calculus, statement)
    assert text.count(right) == 1
    done = coqc(tmp_path, f"Module Honest.\n{text}End Honest.\n{text.replace(right, wrong)}")
    assert done.returncode == 1
    assert CLOSED in done.stdout or axioms(done.stdout)
    assert "has type" in " ".join(done.stderr.split())


@needs_coq
def test_terms_and_names(tmp_path):
    atoms, variables = ", ".join(NAMES), " ".join(NAMES)
    types = [name for name in NAMES if name[0].islower() and name != "list"]
    polymorphic = "type z nat\ntype c i\ntype p A -> o"
    exports = [
        export("lj", rf"{atoms}, q |- q /\ h1"),
        export("lk", f"exists {variables}. q {variables} |- exists {variables}. q {variables}"),
        export("lj", " -> ".join(f"(forall x:{name}. true)" for name in types) + " -> a -> a"),
        export("ill", f"{atoms} |- top"),
        export("lj", "p 0 n0 00 |- exists x. p x n0 00"),
        export("lj", "p (z :: nil), p (c :: nil), p z |- p (c :: nil)", prelude=polymorphic),
        export("lj", r"forall P. P a -> P b |- q a -> q b", r"forall_l with (\x. q x); auto"),
        export("lj", r"|- exists f. f a = g a a", r"exists_r with (\x. g x x); refl"),
        export("lj", r"|- forall p. p -> p"),
        export("lj", r"f = g, q (\x:i. f x) |- q g", "replace 1 2; init"),
        export("lj", r"(a /\ b) = c, p (a /\ b) |- p c", "replace 1 2; init"),
        export("lj", "forall x:ghost. true |- a -> a", "forall_l; imp_r; init"),
        export("lj", "a |- a", r"cut with (forall x:ghost. r x (k x) -> r x (k x)); auto"),
        export("lj", "forall x. p x |- exists x. p x"),
        export("lj", "forall y. exists x. r x y |- forall x. exists y. r y x"),
        # The eigenvariable has the name of a constant that is gone, and that another branch still has.
        export("lj", r"p y |- (forall x. q x -> q x) /\ p y", "and_r; [weaken 1; forall_r with y; imp_r; init, init]"),
        export("lk", "a, ~a |-"),
        export("lk", r"|- a, b \/ c, ~a"),
        export("cll", "p (f x) (a * b), c |- c * p (f x) (a * b), bot"),
        export("ill", r"p (\x:i. x) |- top", r"cut with (p (\x. d) -o top); auto"),
    ]
    for name in ("fun", "True", "LJ", "part1", "a", "x²", 'a *) "(* b'):
        exports.append(of_theorem(catalogue.builtin("lj"), proving("lj", "a |- a", "init\nqed").theorem(), name))
    accepted(tmp_path, exports)
    declared = re.search(r"Theorem t : forall \((.*) : Prop\)", exports[0])[1].split()
    assert len(set(declared)) == len(NAMES) + 1
    assert {"fun_1", "nat", "α", "xu00B2"} <= set(declared)
    assert "(* xu00B2_1 stands for x² *)" in exports[0]


def test_the_statement_is_the_ordinary_one():
    def statement(*proof):
        return " ".join(re.search(r"Theorem t :(.*?)\.\nProof", export(*proof), re.DOTALL)[1].split())

    assert statement("lk", r"a -> b, a /\ c /\ d |- b, ~c") == (
        r"forall (a b c d : Prop), (a -> b) -> (a /\ c) /\ d -> b \/ ~ c"
    )
    assert statement("nj", "forall x. p x |- exists x. p x") == (
        "forall (i : Type) (p : i -> Prop) (some_i : i), (forall x : i, p x) -> (exists x : i, p x)"
    )
    assert statement("lj", "|- forall x. x = x") == "forall (i : Type), forall x : i, x = x"
    assert statement("ill", "a, b |- b * a") == "forall (a b : formula), derives [a; b] (Tensor b a)"


@needs_coq
def test_what_is_shared_stays_shared_and_depth_is_no_obstacle(tmp_path):
    accepted(tmp_path, [ladder("lj", 40), ladder("ill", 40)])
    assert len(ladder("lj", 1000)) < 300_000


@pytest.mark.parametrize("calculus", lemmas.PROOFS)
def test_an_unknown_rule_is_refused(calculus, monkeypatch):
    monkeypatch.delitem(lemmas.PROOFS[calculus], "refl")
    with pytest.raises(InputError, match="uses the rule refl"):
        export(calculus, "|- a = a", "refl")


def test_a_file_that_would_be_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(terms, "_MOST_SYMBOLS", 3)
    with pytest.raises(InputError, match="more than 3 symbols"):
        export("lj", "a, b, c, d |- a")


@pytest.mark.parametrize(
    ("calculus", "statement", "tactics", "reason"),
    [
        ("lj", "a |- a", "", "open or admitted"),
        ("lj", "a |- b", "admit", "open or admitted"),
        ("s4", "a |- a", "auto\nqed", "its calculus is s4"),
        ("ill", "forall x. p x |- top", "top_r\nqed", "has a quantifier"),
        ("cll", "a |- a", "cut with (a & forall x. top); auto\nqed", "has a quantifier"),
        ('"{}/lj.calc"', "a |- a", "init\nqed", "a rule file of your own"),
    ],
)
def test_what_is_not_supported_is_refused_and_not_offered(calculus, statement, tactics, reason, tmp_path):
    (tmp_path / "lj.calc").write_text("calculus lj\nextends lj\n", encoding="utf-8")
    script = proving(calculus.format(tmp_path), statement, tactics)
    message = script.error(f'export "{tmp_path}/t.v"')
    assert reason in message and SUPPORTED in message
    assert not (tmp_path / "t.v").exists()
    assert "Rocq" not in export_dialog(script.session.workspace, is_local=True)


def test_a_rule_sheet_is_refused():
    with pytest.raises(InputError, match="a rule sheet"):
        rocq.write(catalogue.builtin("lj"))


def test_every_way_to_export_gives_the_same_file(tmp_path):
    commands = "calculus nk\ntheorem t: ~~a |- a\nauto\nqed\n"
    script = Script(f'{commands}export t "{tmp_path}/t.v"\nexport t "{tmp_path}/t.json"')
    assert "Rocq" in export_dialog(script.session.workspace, is_local=True)
    (tmp_path / "t.prf").write_text(commands, encoding="utf-8")
    for source in ("prf", "json"):
        assert cli("export", tmp_path / f"t.{source}", "-o", tmp_path / f"{source}.v").returncode == 0
    prover.run(commands)["t"].export(tmp_path / "python.v")
    assert {(tmp_path / f"{name}.v").read_text("utf-8") for name in ("t", "prf", "json", "python")} == {written(script)}
