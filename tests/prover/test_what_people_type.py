"""Labels, habits from other provers, and the notation as a setting of sessions, sheets and the command line."""

import json
import re

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

import prover
from logics import catalogue
from logics.errors import Span
from prover.console.completion import Completions
from prover.render.lines import to_ascii
from prover.session.compiler import Compiler
from prover.session.workspace import Workspace
from prover.syntax.parse import parse_tactic
from tests.helpers import ROOT, Script, cli, proving, rules_of

GOAL = r"a /\ b, a -> c, exists x. p x |- (b -> c) /\ (c \/ a)"


@pytest.mark.parametrize("calculus", catalogue.names())
def test_every_label_that_a_screen_shows_names_its_rule(calculus):
    for rule in catalogue.builtin(calculus).rules.values():
        for label in (rule.label, to_ascii(rule.label)):
            compiler = Compiler(Workspace(catalogue.builtin(calculus)))
            compiler.compile(parse_tactic(Span.of(f"{label}; try {label} 1 | ({label}); [{label}, id]")), {})
            assert compiler.used == {rule.name, "id"}, label


@pytest.mark.parametrize("label", ["∧L", r"/\L", "L∧", r"L/\ 1", "&L", r"\land L", "∧ L", "andL", "∧-L"])
def test_spellings_of_a_label(label):
    assert proving("lj", GOAL, label).goals == proving("lj", GOAL, "and_l").goals


def test_a_label_that_ends_in_an_arrow_ends_its_line():
    assert rules_of(proving("lj", "|- a -> a", "R->\ninit\nqed").theorem()) == ["init", "imp_r"]
    assert len(proving("lj", "|- a", "cut with a ->\n b").goals) == 2


def test_labels_in_help_and_in_sheets():
    script = proving("lj", GOAL)
    assert script.run("help ->R") == script.run("help imp_r")
    assert "choose ∨R₁ (or_r1) or ∨R₂ (or_r2)" in script.error("∨R")
    script.run("forbid ∧L")
    assert "and_l is forbidden" in script.error("and_l")


def test_a_defined_tactic_comes_before_a_label_or_a_new_command():
    script = proving("lj", GOAL, "tactic andL = and_r\ntactic notation(x) = x\nnotation andL")
    assert len(script.goals) == 2
    assert script.session.workspace.notation == "plain"


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("split", "is `and_r`"),
        ("split.", "is `and_r`"),
        ("and_r\nintros x y", "is `imp_r`"),
        ("and_r\ngoal 2\nright", "is `or_r2`"),
        ("apply H", "is `imp_l`"),
        ("destruct H as [x y]", "is `and_l` or `exists_l`"),
        ("apply (rule conjI)", "is `and_r`"),
        ("left", "No step does what `left` would"),
        ("tauto", "`auto`"),
        ("sorry", "`admit`"),
    ],
)
def test_a_habit_is_told_the_step_that_does_it_here(typed, advice):
    before, _, last = typed.rpartition("\n")
    assert advice in proving("lj", GOAL, before).error(last)


@pytest.mark.parametrize("split", ["tensor_r split 1, 3", "tensor_r split a, c", "id; [tensor_r split 1, 3]"])
def test_commas_in_a_split(split):
    assert proving("ill", "a, b, c |- (a * c) * b", split).goals == ["a, c ⊢ a ⊗ c", "b ⊢ b"]


def test_several_kinds_at_once():
    assert Script("kind a, b type").session.workspace.vocabulary.signature.kinds == {"a": 0, "b": 0}


def test_a_failed_axiom_names_each_formula_once():
    assert "has only b, and the latter only a\n" in proving("lk", "b |- a, a").error("init")


@pytest.mark.parametrize(("typed", "offers"), [("lolli_l 2 split ", ["1", "3"]), ("tensor_r split 1 ", ["2", "3"])])
def test_completion_after_split_offers_what_can_be_sent(typed, offers):
    completions = Completions(proving("ill", "a, a -o b, c |- b * c").session)
    assert [offer.text for offer in completions.get_completions(Document(typed), CompleteEvent())] == offers


def test_a_cut_that_goes_wrong_in_an_ordered_zone_suggests_at():
    assert "`cut … at 1`" in proving("oll", "a, b, c |- a * (b * c)").error("cut with (b * c) split 1 3")
    assert "`cut … at 1`" in cli(input="calculus oll\ntheorem t: a, b, c |- a * (b * c)\ncut with (b * c)").stdout


def test_a_warning_is_repeated_with_the_verdict():
    done = cli(input="calculus lk\ntheorem t: A, not A |- B\nunprovable")
    assert done.stderr.count("<stdin>:2:15: warning: not is read as") == 2
    done = cli("prove", "-c", "lk", "A, not A |- B")
    assert done.stderr.startswith("<statement>:1:4: warning: ")
    assert done.stdout.splitlines()[::2] == ["unprovable", done.stderr.splitlines()[0]]
    with pytest.warns(prover.ProverWarning):
        assert "not is read as" in prover.prove("A, not A |- B", "lk").warnings[0]


def test_no_shipped_script_draws_a_warning():
    scripts = [path for folder in ("tutorials", "logics", "docs") for path in (ROOT / folder).rglob("*.prf")]
    assert len(scripts) > 10
    assert [report["warnings"] for report in json.loads(cli("check", "--json", *scripts).stdout)] == [[]] * len(scripts)


def test_the_notation_on_the_command_line_and_in_python(tmp_path):
    assert "∀x F(x) ⊢ F(a)" in cli("prove", "-c", "lk", "--notation", "textbook", "∀xFx ⇒ Fa").stdout
    assert prover.prove("∀xFx ⇒ Fa", "lk", notation="textbook").theorem.statement == "∀x F(x) ⊢ F(a)"
    with pytest.raises(prover.ProverError, match="no notation"):
        prover.theorem("a", notation="fancy")
    cli("--notation", "textbook", input='calculus lk\ntheorem t: ∀xFx ⇒ Fa\nauto\nqed\nsave "t.prf"', cwd=tmp_path)
    for name, expected in (("t.txt", "∀x F(x) ⊢ F(a)"), ("t.tex", r"\forall x\,F(x)"), ("u.prf", "forall x F(x)")):
        assert cli("export", "t.prf", "-o", name, cwd=tmp_path).returncode == 0
        assert expected in (tmp_path / name).read_text("utf-8")
    assert cli("check", "u.prf", cwd=tmp_path).returncode == 0


def test_a_sheet_fixes_the_notation_and_the_marks_have_the_warnings(tmp_path):
    exercises = "theorem t: ∀xFx ⊢ Fa\n{0}\ntheorem u: T ⊢ T\n{0}\n"
    (tmp_path / "sheet.prf").write_text("calculus lk\nnotation textbook\n" + exercises.format("admit"), "utf-8")
    for name, line in (("without", ""), ("other", "notation plain\n")):
        (tmp_path / f"{name}.prf").write_text(f"calculus lk\n{line}" + exercises.format("auto\nqed"), "utf-8")
    marks = json.loads(cli("grade", "--json", "sheet.prf", "without.prf", "other.prf", cwd=tmp_path).stdout)
    assert [submission["total"] for submission in marks] == [2, 2]
    assert all("T is read as the name of an atom" in submission["warnings"][0] for submission in marks)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("p -> p", "theorem t: p -> p"),
        ("calculus natural deduction", "Natural deduction is nj"),
        ("calculus lk\ntheorem t: a, a -> b |- b\nmodus ponens", "`imp_l`"),
        ("calculus ill\ntheorem t: a, b |- a * b\ntensor_r a | b", "RULE split"),
        ("calculus ill\ntheorem t: a (+) b |- a", r"write A \+ B"),
        ("calculus classical", "Classical logic is lk"),
        ("theorem t (p : Prop) : p", "need no declaration"),
        ("exists_r x := c", "`exists_r with TERM`"),
        ("program p\ntype z nat.\nq([X], N) :- N is X + 1.\nend", "before `program`.*h o- a.*X :: Xs.*no arithmetic"),
    ],
)
def test_a_command_from_elsewhere_is_told_what_to_type(typed, advice):
    script, lines = Script(), [typed] if typed.startswith("program") else typed.splitlines()
    script.run("\n".join(lines[:-1]))
    assert re.search(advice, script.error(lines[-1]), re.DOTALL)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [(["p -> p"], "prove -c lk 'p -> p'"), (["prove", "lk", "p"], "prove -c lk 'p'"), (["prove", "p", "q"], "|- q")],
)
def test_a_command_line_is_told_what_to_type(arguments, advice):
    done = cli(*arguments)
    assert (done.returncode, advice in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("calculus ill\ntheorem t: a (x) b |- c", "write A * B"),
        ("calculus lk\ntheorem t: (x)(Fx -> Gx) |- a", "`notation textbook`"),
        ("calculus lolli\nquery family |- parent X", "between `program family` and `end`"),
    ],
)
def test_a_legal_slip_is_told_what_to_type(typed, advice):
    done = cli(input=typed)
    assert advice in " ".join((done.stdout + done.stderr).split())
