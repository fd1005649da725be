import random
import re

import pytest

from logics import catalogue
from logics.errors import ProverError
from tests.helpers import ROOT, Script, cli, proving

SCRIPTS = ROOT / "tests" / "scripts"


@pytest.mark.parametrize("path", sorted(SCRIPTS.glob("*.prf")), ids=lambda path: path.name)
def test_accepted_scripts(path):
    text = path.read_text("utf-8")
    script = Script(text)
    assert [result.status for result in script.session.workspace.results.values()] == ["proved"] * text.count("\nqed")
    assert script.answers == re.findall(r"^query .*% (.*)$", text, re.MULTILINE)


@pytest.mark.parametrize("path", sorted(SCRIPTS.glob("rejected/*.prf")), ids=lambda path: path.name)
def test_rejected_scripts(path):
    text = path.read_text("utf-8")
    with pytest.raises(ProverError) as caught:
        Script(text)
    assert (caught.value.status, f"% fails at line {caught.value.span.line}") == (1, text.split(":")[0])


def test_undo_restores_the_state_and_redo_repeats_it():
    rng = random.Random(0)
    commands = [
        "tensor_r",
        "tensor_l",
        "init",
        "with_r",
        "with_l1",
        "goal 2",
        "back",
        "exists_r",
        "qed",
        "tactic x = id",
    ]
    for _ in range(30):
        script, seen = proving("ill", "a * (p c & b), d |- (d * exists x. p x) * (a & a)"), []
        for command in rng.choices(commands, k=30):
            before = script.session.workspace, script.screen
            try:
                script.run(command)
                seen.append(before)
            except ProverError:
                assert script.session.workspace is before[0]
            if script.session.workspace.proof is None:
                break
        last = script.session.workspace
        for workspace, screen in reversed(seen):
            script.run("undo")
            assert (script.session.workspace, script.screen) == (workspace, screen)
        script.run(f"redo {len(seen)}")
        assert script.session.workspace is last


def test_back_gives_each_alternative_in_turn():
    script = proving("ill", "a & b, c & d |- e", "with_l1\nback")
    assert script.goals == ["a & b, c ⊢ e"]
    assert "with_l1 has no other result" in script.error("back")
    script.run("undo")
    assert script.goals == ["a, c & d ⊢ e"]


def test_save_keeps_the_steps_that_stand_indented_by_the_proof(tmp_path):
    script = proving("ill", "a |- (a & a) & a", "with_r\nwith_r\ninit\ninit\ninit\nundo 2\ninit")
    script.error("tensor_r")
    script.run(f'goals\ninit % the last\nqed\nsave "{tmp_path}/t.prf"')
    steps = "  with_r\n    with_r\n      init\n      init\n    init\n"
    assert (tmp_path / "t.prf").read_text() == f"calculus ill\n\ntheorem t: a |- (a & a) & a\n{steps}qed\n"
    assert cli("check", tmp_path / "t.prf").returncode == 0


def test_a_saved_script_finds_its_rule_file_and_holds_what_was_loaded(tmp_path):
    script = Script(f'load "{ROOT}/tutorials/calculi/affine.prf"\nsave "{tmp_path}/copy.prf"')
    assert "2 theorems proved" in cli("check", "copy.prf", cwd=tmp_path).stdout
    script.run("undo")
    assert not script.session.workspace.results


def test_a_load_that_fails_changes_nothing(tmp_path):
    (tmp_path / "bad.prf").write_text("calculus lk\ntheorem t: a |- b\n  init\n")
    (tmp_path / "loop.prf").write_text('load "loop.prf"')
    assert "bad.prf:3:3: init does not apply" in Script().error(f'load "{tmp_path}/bad.prf"')
    assert "in a cycle" in Script().error(f'load "{tmp_path}/loop.prf"')
    assert "no such file" in Script().error(f'load "{tmp_path}/none.prf"')


def test_a_command_goes_on_after_an_operator_a_comma_or_an_open_bracket():
    script = Script("calculus cll\ntheorem t: a -o % why\n b^,\n (a\n) |- b^\nlolli_l;\n init\nqed")
    assert script.theorem().size == 3
    assert Script("theorem t: bot |-\ndecide").goals == ["· [⊥] ⊢ ·"]


def test_the_tree_is_drawn_in_two_dimensions(tmp_path):
    proving("F", "a | b |- b | a", f'par_r; decide; par_l\ninitial\nexport "{tmp_path}/t.txt"')
    assert (tmp_path / "t.txt").read_text("utf-8").splitlines() == [
        "───────── initial    (open)",
        "· [a] ⊢ a           · [b] ⊢ b",
        "───────────────────────────── ⅋-L",
        "      · [a ⅋ b] ⊢ b, a",
        "      ──────────────── decide",
        "        a ⅋ b ⊢ b, a",
        "       ───────────── ⅋-R",
        "       a ⅋ b ⊢ b ⅋ a",
    ]


def test_the_goal_is_numbered():
    assert proving("oll", "a ; b ; c * d, e |- f").screen.splitlines()[1:] == [
        "  a ; b ; c • d, e ⊢ f",
        "  1   2   3      4   5",
    ]


def test_redo_says_what_it_did():
    script = Script("calculus lj\ntheorem t: a |- a\ninit\nqed\nundo")
    assert script.run("redo") == "Redone: qed"


def test_a_tree_shows_a_program_by_its_name_throughout():
    script = Script("calculus lolli\nprogram ap\np a\np b o- p a\nend\nquery ap ; |- p b")
    sequents = [line for line in script.run("tree").split("\n") if "⊢" in line]
    assert len(sequents) > 3
    assert all(line.count("ap ;") == line.count("⊢") for line in sequents)


def test_calculus_alone_lists_each_calculus_with_a_theorem():
    examples = {name: example for family in catalogue.families().values() for name, example in family.items()}
    assert sorted(examples) == list(catalogue.names())
    listing = Script().run("calculus")
    for name, example in examples.items():
        assert example in listing
        assert "t is proved" in Script(f"calculus {name}\ntheorem t: {example}").run("auto\nqed")
