"""The page in Chromium, from `prover web` and as a static site under Pyodide."""

import json

import pytest

from tests.helpers import cli
from tests.web.browser import Page
from tests.web.desk import SHEET

pytestmark = pytest.mark.xdist_group("page")

LOOP = "tactic spin = contract 1; weaken 1; spin\nspin | spin | spin"


def test_a_proof_in_lk_by_clicks(page, tmp_path):
    page.press("New proof").press("Quantifiers").click(1, 2, 1).press("with y", "#menu")
    page.click(3).press("type it", "#menu")
    page.tab.keyboard.type("x\n")
    page.settle().tab.locator("#tree .current > .below button", has_text="R x y").last.click()
    assert "swap is proved" in page.settle().text("#messages")
    saved = page.press("Export").downloaded("Script", tmp_path)
    page.press("Close")
    assert "1 theorem proved" in cli("check", saved).stdout


def test_a_proof_in_ill_with_a_formula_sent_to_a_side_and_undo(page):
    page.state("ill", "a * b |- b * a").click(1, 3, 1).press("drop", "#menu")
    assert page.text("#tree .current > .below") == "{b} ⊢ b"
    page.press("Undo")
    assert page.text("#tree .current > .below") == "{a}, {b} ⊢ b"
    page.press("Redo").click(2, 2)
    assert page.script[2:] == ["tensor_l 1", "tensor_r 3", "drop 1", "init 1", "init 1", "qed"]


def test_a_proof_in_b_prime_shows_outputs_and_ancestry(page):
    page.state("box-prime", "a, a -o b |- b").click(3, 2, 2, 2)
    assert page.text("#tree .closed .outputs") == "a ; ·"
    page.tab.hover("#tree .current > .below button")
    assert page.tab.locator("#tree .kin").all_inner_texts() == ["a"] * 4
    assert "t is proved" in page.click(2, 1, 1).text("#messages")


def test_a_proof_by_keyboard_alone(page):
    page.state("lk", r"a /\ b |- b")
    for key in ("Enter", "ArrowRight", "Enter"):
        page.tab.keyboard.press(key)
        page.settle()
    assert "t is proved" in page.text("#messages")


def test_a_looping_tactic_is_stopped_at_the_same_goal(page):
    page.state("ill", "!a, b |- b * 1").tab.focus("#editor")
    page.tab.fill("#editor", page.tab.input_value("#editor") + LOOP)
    page.tab.press("#editor", "Control+Enter")
    page.tab.get_by_text("Searching").wait_for()
    page.press("Stop")
    assert "Stopped" in page.text("#messages")
    assert page.text("#tree .current > .below") == "!a, b ⊢ b ⊗ 1"
    assert page.click(3).script[-2:] == ["tensor_r 3", "spin | spin | spin"]


def test_an_error_is_marked_in_the_script_and_text_stays_text(page):
    page.state("lk", "a |- a").tab.fill("#editor", "calculus lk\n% <img src=x>\ntheorem t: a |- a\nor_l\n")
    page.press("Check")
    assert page.text("#underlay .wrong") == "or_l"
    assert "line 4: or_l does not apply" in page.text("#messages")
    assert "<img" in page.type('load "<img src=x>"').text("#messages")
    assert page.tab.locator("img").count() == 0


@pytest.mark.parametrize("depth", [190, 60_000])
def test_a_deep_formula_is_proved_or_refused(page, depth):
    page.state("lk", "a |- a").type("abort").type(f"theorem deep: {'~' * depth}a |- a")
    if depth < 200:
        assert "deep is proved" in page.press("Auto").text("#messages")
    else:
        assert "nested more than" in page.text("#messages")


def test_work_survives_a_reload_and_a_link_carries_it(page, browser, address):
    page.press("My calculus").press("Prove in it").type("theorem mine: a, b |- a * 1").click(3)
    script, goal = page.script, page.text("#tree .current > .below")
    page.tab.reload()
    assert (page.settle().script, page.text("#tree .current > .below")) == (script, goal)
    link = page.press("Link").tab.get_by_role("textbox", name="Link").input_value()
    page.press("Close")
    assert "token" not in link
    stranger = Page(browser.new_context(), f"{address}#{link.partition('#')[2]}")
    assert (stranger.script, stranger.text("#tree .current > .below")) == (script, goal)
    stranger.tab.context.close()


def test_a_dead_worker_is_restarted_with_the_work(page, address):
    if "token" in address:
        pytest.skip("there is no worker")
    page.state("lk", r"a /\ b |- b").type("dead_ends off").click(1)
    page.tab.workers[-1].evaluate("self.onmessage = () => { throw new Error('dead') }; 0")
    assert "started again" in page.click(2).text("#notices")
    page.errors.clear()
    assert "t is proved" in page.click(2).text("#messages")


def test_a_downloaded_sheet_is_marked(page, tmp_path):
    page.press("New proof").press("sheet.prf").press("double_negation").click(2, 2, 1)
    page.press("Next").press("goal 1").press("unprovable", "#menu").press("Next").type("use double_negation\n")
    assert "2 of 3 exercises solved" in page.press("All exercises").text("#listing")
    page.press("instance").press("qed").press("All exercises").tab.get_by_label("Your name").fill("A. Student")
    handed_in = page.downloaded("Download to hand in", tmp_path)
    (tmp_path / "sheet.prf").write_text(SHEET, encoding="utf-8")
    assert "expect" not in handed_in.read_text(encoding="utf-8")
    assert json.loads(cli("grade", "--json", tmp_path / "sheet.prf", handed_in).stdout)[0]["total"] == 4


def test_the_course_keeps_progress_and_every_control_has_a_name(page):
    page.press("Course").press("1. Sequents").type("next").press("Next").press("Next").click(1, 2)
    controls = page.tab.locator("button:visible, input:visible, select:visible, textarea:visible")
    assert controls.evaluate_all("all => all.every(e => e.ariaLabel || e.textContent || e.labels.length)")
    assert "1 of 5 solved" in page.press("Course").text("#listing")
