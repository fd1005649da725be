"""The full screen, through a pseudo-terminal, with the mouse and with the keys."""

import signal
import time

import pytest

from prover.course.lessons import lessons
from prover.render.lines import width
from prover.screen.panes import cropped
from tests.helpers import ENDLESS, cli
from tests.terminal import DOWN, F2, F3, F4, F6, HOVER, PAGE_DOWN, RIGHT, RIGHT_BUTTON, UP, WHEEL_DOWN, WHEEL_UP

SIZES = pytest.mark.parametrize("size", [(80, 24), (140, 45)], ids=["80x24", "140x45"])


@pytest.fixture
def proving(start):
    def make(calculus, statement, size=(80, 24), *arguments, **variables):
        terminal = start("--screen", *arguments, size=size, **variables)
        return terminal.type(f"calculus {calculus}\rtheorem t: {statement}\r", "t: 1 open goal")

    return make


def saved(terminal, folder):
    """Ends the proof by a click, and returns the steps of the script once that has been checked."""
    terminal.click("[qed]", then="t is proved").type('save "t.prf"\r', "Saved")
    assert cli("check", folder / "t.prf").stdout.endswith("1 theorem proved\n")
    return [line.strip() for line in (folder / "t.prf").read_text("utf-8").splitlines()[3:-1]]


@SIZES
def test_a_proof_in_lk_by_clicks_alone(proving, size, tmp_path):
    terminal = proving("lk", r"forall x. p x, r |- p a /\ r", size).click("p a ∧ r", then="2 open goals")
    terminal.click("goal 2", then="goal 2 ═").click("r", "r ⊢ r", then="1 open goal")
    terminal.click("∀x", then="Choose the witness").wait("Γ, ∀x. A(x), A(t) ⊢ Δ").click("with a", then="─ ∀L")
    terminal.click("p a", "p a, r ⊢", then="no goal is left")
    assert saved(terminal, tmp_path) == ["and_r 3", "goal 2", "init 2", "forall_l 1 with a", "init 2"]


@SIZES
def test_a_proof_in_oll_by_clicks_alone(proving, size, tmp_path):
    terminal = proving("oll", "b ; a |- a * #b", size).click("b", "b ; a ⊢", then="place 1 at 0")
    terminal.click("[close]", then="F1 hint").click("a • ¡b", then="2 open goals")
    terminal.click("{a}", then="drop 2").click("init 2", then="1 open goal")
    terminal.click("¡b", "⊢ ¡b", then="─ ¡R").click("b", "b ; ·", then="─ place")
    terminal.click("b", "b ⊢ b", then="no goal is left")
    assert [step.split()[0] for step in saved(terminal, tmp_path)] == ["fuse_r", "init", "mobile_r", "place", "init"]


@SIZES
def test_a_proof_in_b_prime_by_clicks_alone_and_its_outputs_flow(proving, size, tmp_path):
    terminal = proving("B'", "a -o b, a |- b", size).click("b", "; b \\", then="─ atomic-R")
    terminal.click("a ⊸ b", then="─ choose").click("a ⊸ b", "[a ⊸ b]", then="▶ waits for that output")
    assert terminal.cell("▶").fg != "green"
    terminal.click("b", "[b]", then="flows on to premise 2").wait("a [b] ⊢ b \\ a ; ·")
    assert terminal.cell("▶", "─▶").fg == "green"
    terminal.click("a", "; a \\", then="a ⊢ a ; ·").click("a", "a ⊢ a ; ·", then="[a]")
    terminal.click("a", "[a]", then="no goal is left")
    assert len(saved(terminal, tmp_path)) == 7


def test_a_proof_by_the_keys_alone(proving, tmp_path):
    terminal = proving("lj", r"a |- b \/ a").type(F6 + RIGHT + RIGHT + "\r", "On b ∨ a").type(DOWN + "\r", "─ ∨R₂")
    terminal.type("\r", "Arrows move").until(lambda: terminal.cell("a", "a ⊢ a").reverse)
    terminal.type("\r", "no goal is left").type("\r", "t is proved").type('save "t.prf"\r', "Saved")
    assert "or_r2 2\n  init 1\nqed" in (tmp_path / "t.prf").read_text("utf-8")


def test_a_cut_asks_for_its_formula_and_a_right_click_offers_everything(proving):
    terminal = proving("lk", "a, b |- a").click("b", "a, b", then="weaken 2", button=RIGHT_BUTTON)
    terminal.type(DOWN + DOWN, "cut with …").click("cut with", then="Type the formula").type("c\r", "a, b ⊢ a, c")


def test_going_back_to_a_step_folding_and_the_figure(proving):
    terminal = proving("lk", r"a /\ b |- (b \/ c) /\ a").type("and_l; and_r\ror_r\rinit\r", "✓ 2 steps ▸")
    terminal.click("✓", then="─ ∨R ▾").click("∨R", then="Γ ⊢ A ∨ B, Δ", button=HOVER)
    terminal.click("∨R", then="Undone: 2 commands").wait("2 open goals").type("\x19", "Redone: or_r")


def test_pointing_at_a_formula_marks_its_kin(proving):
    terminal = proving("lk", r"a /\ b, c |- d /\ e").type("and_l\rand_r\r", "2 open goals")
    terminal.click("b", "b, c ⊢ d ∧ e", then="goal 1", button=HOVER).until(lambda: terminal.cell("a ∧ b").underscore)
    assert terminal.cell("b", "b, c ⊢ e").underscore
    assert not terminal.cell("a", "a, b, c ⊢ e").underscore


def test_a_proof_that_a_search_found_is_drawn_step_by_step(proving):
    terminal = proving("ill", "a * b |- b * a").type("auto\r", "─ ⊗R").wait("─ init", 2)
    terminal.click("a ⊗ b", then="─ ⊗L", button=HOVER).until(lambda: terminal.cell("b", "b ⊢ b").underscore)


@SIZES
def test_a_tall_tree_scrolls_and_the_window_may_change(proving, size):
    terminal = proving("ill", "!a, b |- b & b", size).type("with_r\r" + "contract 1; weaken 1\r" * 20 + "id\r", "id ═")
    assert "goal 1" in terminal.text
    assert "more" in terminal.text.splitlines()[0]
    while "⊢ b & b" not in terminal.text:
        terminal.click("weaken", "─ weaken", then="▲", button=WHEEL_DOWN).type(PAGE_DOWN, "▲")
    terminal.click("b & b", "⊢ b & b", then="t>", button=WHEEL_UP).type("init\r", "does not apply").wait("goal 1")
    terminal.resize(44, 12)
    terminal.until(lambda: terminal.screen.display[-2].startswith("t>") and "!a, b ⊢ b" in terminal.text)


def test_a_wide_tree_stays_a_tree(proving):
    names = [f"hypothesis{number}" for number in range(9)]
    terminal = proving("lk", f"{', '.join(names)} |- a /\\ b").type("and_r\r", "2 open goals")
    assert all(name in terminal.text for name in names)
    while "goal 2" not in (before := terminal.text):
        terminal.click("▶", then="◀").until(lambda: terminal.text != before)
        terminal.read(0.3)


def test_the_script_the_history_and_completion(proving):
    terminal = proving("ill", "a * b |- c").click("a ⊗ b", then="─ ⊗L")
    assert "Script" not in terminal.text
    terminal.type(F3, "Script").wait("tensor_l 1", 2).type("und\t", "t> undo").type("\r", "Undone").type(UP, "t> undo")


def test_ctrl_c_stops_a_search_that_shows_its_progress(proving):
    terminal = proving("lk", ENDLESS).type("auto 100\r", "Searching: ")
    terminal.type("\x03", "Interrupted. Nothing has changed.").type("hint\r", "forall_l")


def test_the_dead_end_warning_comes_after_the_step(proving):
    proving("lj", r"a |- a \/ b").type("or_r2\r", "Warning: goal 1 is unprovable")


def test_ascii_and_no_colour(proving):
    terminal = proving("B'", "a | a |- a, a", (80, 24), "--ascii", NO_COLOR="1")
    terminal.type("invert; choose; par_s\rinitial\r", "->")
    assert terminal.raw.isascii()
    assert {cell.fg for row in terminal.screen.buffer.values() for cell in row.values()} == {"default"}


def test_f2_changes_consoles_and_the_choice_is_remembered(start):
    terminal = start(size=(80, 24)).type("theorem t: a |- a\r", "1 goal").type(F2, "t: 1 open goal ═")
    terminal.type("abort\r", "dropped").type('save "t.prf"\r', "Saved").leave()
    terminal = start(size=(80, 24), first="F2 lines").type(F2, "F2 screen")
    assert "F2 screen" in start("tutorial", "1", first="lk>").wait("F2").text


@SIZES
def test_a_lesson_has_a_pane_and_contents(start, size):
    terminal = start("tutorial", "1", size=size, first="1.1 What a sequent says").type(F4, "page 4")
    terminal.click("Exercise 1", then="1.4 Exercise 1").click("a ∧ b", then="─ ∧L").wait("The goal is set up for you")
    terminal.click("b", "b ⊢ b", then="[qed]").click("[qed]", then="Solved").click("[next]", then="1.5 Exercise 2")
    terminal.type(f"page {len(lessons()[0].pages)}\rnext\r", "`next` starts lesson 2").type("next\r", "2.1 ")


@pytest.mark.parametrize("layout", ["--screen", "--lines"])
@pytest.mark.parametrize("keys", ["quit\r", "\x04"], ids=["quit", "ctrl-d"])
def test_unsaved_work_is_offered_back(start, layout, keys):
    terminal = start(layout, size=(80, 24)).type("theorem t: a | b |- b | a\rpar_r\r", "⊢ b, a")
    terminal.until(lambda: "t>" in terminal.text.splitlines())
    assert "will offer it back" in terminal.leave(keys)
    terminal = start(size=(80, 24), first="after 2 commands").type("y\r", "Restored 2 commands").wait("⊢ b, a")
    assert "offer" not in terminal.type('save "t.prf"\r', "Saved").leave(keys)
    assert "Restore" not in start().text


@pytest.mark.parametrize("arguments", [(), ("tutorial", "1")])
def test_a_lesson_comes_back_after_a_closed_terminal(start, arguments):
    first = start("tutorial", "1", size=(80, 24), first="[next]").type("page 5\ror_r\ror_l\r", "2 open goals")
    first.child.kill(signal.SIGKILL)
    while first.child.isalive():
        time.sleep(0.02)
    second = start(*arguments, size=(80, 24), first="after 2 commands. The last: or_l")
    second.type("\r", "Restored 2 commands").type("all init\rqed\r", "Solved").type("next\r", "1.6 ")


def test_every_table_of_a_lesson_fits_80_columns():
    blocks = [block for lesson in lessons() for page in lesson.pages for block in (*page.blocks, *page.solution)]
    assert [line for kind, text in blocks for line in text.split("\n") if kind != "prose" and width(line) > 78] == []


def test_half_of_a_wide_character_is_a_space():
    assert cropped([("", "a"), ("x", "漢字b")], 2, 1) == [("x", " ")]
    assert cropped([("", "a"), ("x", "漢字b")], 1, 5) == [("x", "漢字b")]


def test_a_click_on_a_cut_reduces_it_and_marks_what_changed(proving):
    terminal = proving("lj", r"a |- a \/ b", (140, 45))
    terminal.type("cut with (a /\\ a); [and_r; init, and_l; or_r1; init]\rqed\r", "t is proved")
    terminal.click("cut", "─ cut", then="principal case").wait("∨R₁ *")
    terminal.type("undo\r", "─ ∧L")
