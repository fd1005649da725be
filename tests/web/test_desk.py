"""What the page is told, without a browser."""

import base64
import re

import pytest

from logics import catalogue
from prover.course.lessons import lessons
from prover.files import Files
from prover.web import links
from prover.web.handouts import gathered
from prover.web.places.start import EXAMPLES
from tests.web.desk import SHEET, Visitor, plain

BEGUN = "calculus lk\n% mine\ntheorem t: a /\\ b |- b /\\ a\n"


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example[0])
def test_an_example_is_read_as_printed_and_has_a_proof(example):
    visitor = Visitor().do("read", calculus=example[1], statement=example[3])
    assert re.sub("· ; |· |w0: ", "", visitor.text("reading")) == f"It is read as {example[4]}"
    assert "is proved" in visitor.do("show").press(example[0], "examples").press("Auto", "tools").text("messages")


@pytest.mark.parametrize("calculus", catalogue.names())
def test_every_calculus_has_a_rule_sheet_and_draws_a_found_proof(calculus):
    assert "The rules of" in Visitor().do("go", place=f"rules/{calculus}").text("listing")
    visitor = Visitor().do("prove", calculus=calculus, statement="a |- a").press("Auto", "tools")
    assert "ruled" in visitor.panes["tree"]


@pytest.mark.parametrize("lesson", lessons(), ids=lambda lesson: lesson.key)
def test_the_solutions_solve_a_lesson(lesson):
    visitor = Visitor().do("go", place=f"lesson/{lesson.key}/1")
    for page in lesson.pages:
        assert page.title in visitor.text("brief")
        visitor.edit("\n".join(block.text for block in page.solution if block.kind == "prf")).type("next")
    assert sum(key.startswith("solved:") for key in visitor.store) == len(lesson.exercises)


def test_steps_are_written_into_the_script_and_undo_takes_them_out():
    visitor = Visitor(BEGUN).press("a ∧ b", "tree").type("and_r").type("hint")
    assert visitor.script == BEGUN + "  and_l 1\n  and_r\n"
    assert visitor.type("undo 2").script == BEGUN
    assert visitor.do("redo").restart().script == BEGUN + "  and_l 1\n"
    assert "a, b ⊢ b ∧ a" in visitor.text("tree")


@pytest.mark.parametrize(
    ("first", "second", "goals"),
    [
        ("and_r\n", "and_l\n", 1),
        ("and_r", "and_r; and_l; init", 0),
        ("and_r", "and_r\nand_l\ninit", 1),
        ("and_r\nundo\nand_l\n", "and_r\n", 2),
        ("and_r\nundo\n", "and_r\nundo\nredo\n", 2),
        ("and_r\nand_l\n", "", 1),
    ],
)
def test_an_edited_script_is_run_as_if_it_were_new(first, second, goals):
    visitor = Visitor(BEGUN + first).edit(BEGUN + second)
    assert visitor.text("tree") == Visitor(BEGUN + second).text("tree")
    assert visitor.text("tree").count("goal ") == goals


def test_a_click_on_an_old_picture_does_nothing():
    visitor = Visitor(BEGUN)
    old = visitor.panes["tree"]
    visitor.press("a ∧ b", "tree").panes["tree"] = old
    assert visitor.press("b ∧ a", "tree").script == BEGUN + "  and_l 1\n"


def test_a_step_offers_to_go_back_and_the_step_that_loses_the_proof_is_warned_of():
    visitor = Visitor("calculus lj\ntheorem t: b |- a \\/ b\nor_r1\n").do("ponder")
    assert "goal 1 is unprovable" in visitor.text("messages")
    assert "lost 2 steps ago" in visitor.type("weaken 1").text("messages")
    assert "or_r1" not in visitor.press("∨R", "tree").press("Go back", "menu").script


def test_a_long_proof_is_drawn_around_its_goal():
    visitor = Visitor("calculus ill\ntheorem t: !a |- a\n" + "contract 1\nweaken 1\n" * 200)
    assert visitor.panes["tree"].count('"node') < 40
    assert "steps below" in visitor.text("tree")


def test_only_a_typed_command_writes_and_only_in_the_folder(tmp_path):
    (folder := tmp_path / "folder").mkdir()
    (tmp_path / "secret.prf").write_text("calculus lk")
    (folder / "way").symlink_to(tmp_path)
    (folder / "inner.prf").write_text('save "loaded.prf"')
    script = BEGUN + 'save "saved.prf"\nexport "t.txt"\nload "inner.prf"\n'
    visitor = Visitor(folder=folder).do("follow", link=links.fragment(script, {"brought.prf": "qed"}))
    assert "theorem t" in visitor.press("saved.prf", "files").downloaded
    for name in ("../secret.prf", "way/secret.prf", tmp_path / "secret.prf"):
        for command in ("load", "save"):
            assert "outside the folder" in visitor.type(f'{command} "{name}"').text("messages")
    visitor.type('save "typed.prf"')
    assert sorted(path.name for path in folder.iterdir()) == ["inner.prf", "typed.prf", "way"]


def test_a_link_cannot_replace_a_file_or_a_proof():
    visitor = Visitor(BEGUN).do("go", place="file/mine.calc")
    own = dict(visitor.store)
    visitor.do("follow", link=links.fragment('calculus "mine.calc"\n', {"mine.calc": "calculus other\nextends lk"}))
    assert "The calculus is other" in visitor.text("messages")
    assert own.items() <= visitor.store.items()


@pytest.mark.parametrize("link", ["#proof=", "#proof=é", links.fragment("x" * 2**21, {}), links.fragment("a", {})[:-9]])
def test_a_damaged_link_is_an_error(link):
    assert "this link cannot be read" in Visitor().do("follow", link=link).text("notices")


def test_a_fault_in_a_rule_file_is_marked():
    visitor = Visitor().do("go", place="file/mine.calc")
    visitor.store["file:mine.calc"] = "calculus mine\nextends nothing\n"
    assert re.findall('"wrong">(.*?)<', visitor.do("check").panes["underlay"]) == ["nothing"]


def test_names_stay_text():
    rules = 'calculus mine "<b>"\nextends lk\nrule odd "<b>"\n  Γ |- Δ\n  ---\n  Γ, A |- Δ\n'
    visitor = Visitor().do("open", name="<b>.calc", base64=base64.b64encode(rules.encode("utf-16")).decode())
    seen = list(visitor.panes.values())
    seen += (
        visitor.do("use").type("theorem t: a, b |- a").type("odd").do("rules").do("go", place="start").panes.values()
    )
    assert not any("<b>" in pane for pane in seen)
    assert sum("<b>" in plain(pane) for pane in seen) > 4


@pytest.mark.parametrize("suffix", [".txt", ".tex", ".html", ".json", ".prf", ".svg"])
def test_exports(suffix):
    visitor = Visitor(BEGUN + "auto\nqed").do("download", format=suffix)
    assert (visitor.reply["download"]["name"], len(visitor.downloaded) > 50) == (f"t{suffix}", True)


def test_an_unfinished_answer_is_handed_in_and_a_sheet_brings_its_files(tmp_path):
    (tmp_path / "own.calc").write_text("calculus own\nextends lj\n")
    (tmp_path / "week.prf").write_text(SHEET.replace("calculus lj", 'calculus "own.calc"'))
    visitor = Visitor(handouts=gathered([tmp_path / "week.prf"], Files(), are_sheets=True))
    visitor.do("follow", link="#open=week.prf").press("double_negation", "listing").edit("not_r\noops")
    assert "implies its double negation" in visitor.text("brief")
    visitor.press("All exercises", "brief").do("hand_in", student="../x")
    assert visitor.reply["download"]["name"] == "x.prf"
    assert "~~a\nnot_r\noops\nqed\n" in visitor.downloaded


def test_an_answer_that_is_edited_is_no_longer_solved_and_a_download_can_be_taken_back():
    def opened(visitor, text):
        return visitor.do("open", name="week.prf", base64=base64.b64encode(text.encode()).decode())

    visitor = opened(Visitor(), SHEET).press("double_negation", "listing").edit("not_r\nnot_l\ninit\nqed\n")
    handed_in = visitor.press("All exercises", "brief").do("hand_in", student="x").downloaded
    visitor.store["text:exercise/week.prf/double_negation"] = "not_r\nnot_l\ninit\nqe"
    assert "0 of 3" in visitor.do("show").text("listing")
    assert "1 of 3" in opened(opened(Visitor(), SHEET), handed_in).text("listing")
    assert "called week-2.prf" in opened(visitor, SHEET.replace("~~a", "~a")).text("notices")


def test_a_cut_is_reduced_from_its_menu_and_its_reductions_are_slides():
    visitor = Visitor("calculus lj\ntheorem t: a, a -> b |- b /\\ b\ncut with b; [imp_l; init, and_r; init]\nqed\n")
    visitor.press("cut", "tree").press("reduce t 1", "menu")
    assert visitor.script.endswith("reduce t 1\n") and "commuting case" in visitor.text("messages")
    assert "changed" in visitor.panes["tree"]
    visitor.press("cut", "tree").press("reduce t all", "menu")
    assert "cut" not in visitor.text("tree")
    slides = visitor.do("export").press("Cut elimination", "dialog").downloaded
    assert slides.count("<section") == slides.count("is reduced by") + 1 > 2


def test_a_countermodel_is_drawn_in_place_of_the_tree():
    visitor = Visitor("calculus lj\ntheorem t: |- a \\/ ~a\n").type("unprovable")
    assert "<svg" in visitor.panes["tree"] and "fails at w0" in visitor.text("tree")
    assert "<svg" not in visitor.do("undo").panes["tree"]
