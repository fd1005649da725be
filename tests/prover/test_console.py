"""The line console, through a pseudo-terminal."""

import signal
import time

import pytest

from tests.helpers import ENDLESS


def test_a_proof_with_the_status_line_the_keys_and_highlighting(start):
    terminal = start().type("theorem t: a | b |- b | a\r", "forum | theorem t | 1 open goal")
    terminal.type("par_r\r", "a ⅋ b ⊢ b, a\n  1       2  3\nt>")
    row = terminal.text.splitlines().index("  a ⅋ b ⊢ b, a")
    assert [terminal.screen.buffer[row][column].fg for column in (2, 10)] == ["default", "cyan"]
    terminal.type("\x1a", "Undone: par_r").wait("t>", 3).type("\x19", "⊢ b, a", 2)
    terminal.type("decide; par_l\r", "2 open goals").type("all initial\rqed\r", "t is proved")
    terminal.type('save "t.prf"\r', "Saved").leave()
    assert "Restore" not in start().text


def test_completion(start):
    terminal = start().type("calculus ill\r", "ill>").type("theorem t: a \\otimes\t", "t: a ⊗")
    terminal.type(" b, c * d |- e & f\r", "1 open goal").type("\t", "⊗L")
    assert "&R" in terminal.text
    assert "tensor_r" not in terminal.text
    terminal.type("ten\t", "t> tensor_l").type(" \t", "2      c ⊗ d")


def test_pasting_a_script(start):
    script = (
        "calculus lolli\nprogram p\n  q a\nend\nquery p ; |- q X\ntheorem t: a,\n  b |- a * b\n\tauto % done\nqed\n"
    )
    start().type(f"\x1b[200~{script}\x1b[201~\r", "t is proved").wait("X = a")
    start().type(script.replace("\n", "\r").replace("\t", ""), "t is proved")


def test_ctrl_c_stops_a_search_that_shows_its_progress(start):
    terminal = start().type(f"calculus lk\rtheorem t: {ENDLESS}\r", "1 open goal")
    terminal.type("auto 100\r", "Searching: ").type("\x03", "Interrupted. Nothing has changed.").wait("⊢ ∃x. r x x", 2)
    assert "Searching" not in terminal.text


def test_a_long_sequent_wraps_between_formulas(start):
    formulas = [f"hypothesis{number} ⊸ conclusion{number}" for number in range(8)]
    shown = start().type(f"theorem t: {', '.join(formulas)} |- a\r", "⊢ a").text.split("1 goal")[1]
    assert all(formula in shown for formula in formulas)


def test_no_color_a_dumb_terminal_and_ascii(start):
    plain = start(NO_COLOR="1").type("theorem t: a | b |- b | a\rpar_r\r", "⊢ b, a")
    assert {cell.fg for row in plain.screen.buffer.values() for cell in row.values()} == {"default"}
    dumb = start("--ascii", TERM="dumb").type("calculus B\rtheorem t: a * b |- top\rtop_r\r", "No goal is left")
    assert dumb.raw.isascii()
    assert b"\x1b" not in dumb.raw


@pytest.mark.parametrize("ending", ["killed", "closed"])
def test_work_comes_back_after_a_crash_and_two_consoles_keep_apart(start, ending):
    first = start().type("theorem one: a | b |- b | a\rpar_r\rdecide\rundo\r", "Undone").wait("one>", 4)
    second = start().type("theorem two: c |- c\r", "two>")
    assert "Restore" not in second.text
    if ending == "killed":
        first.child.kill(signal.SIGKILL)
    else:
        first.child.ptyproc.fileobj.close()
    while first.child.isalive():
        time.sleep(0.02)
    third = start(first="after 2 commands. The last: par_r").wait("Restore that work?")
    third.type("y\r", "one>").wait("a ⅋ b ⊢ b, a")
    second.type("decide; initial\rqed\r", "two is proved")
    assert "Restore" not in start().text
