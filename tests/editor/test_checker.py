import random

from lsprotocol.types import Position

from prover.editor.checker import Checker
from prover.editor.document import Document
from prover.editor.sandbox import EditorFiles

LINES = [
    *(
        "calculus ill",
        "theorem s: a * b |- b * a",
        "tensor_l",
        "tensor_r",
        "undo",
        "redo",
        "all init",
        "qed",
        "% c",
        "",
    ),
    *("theorem t: (a |- a", "theorem u: a |- a", "init", "init;", "admit", "program p", "end", "tactic go = init"),
    *("use s", "undo 2", "calculus nope", "back", "derive r\n---\nA |- A", "if"),
]


def checked(text, checker=None):
    document = Document("<test>", text)
    checker = checker or Checker(document, EditorFiles())
    checker.follow(document)
    while not checker.is_finished:
        checker.advance()
    return checker


def summary(checker):
    faults = [(fault.message, fault.span.start, fault.span.end) for fault in checker.faults()]
    assert not any("internal error" in message for message, *_ in faults)
    return faults, [line.command.span.text for line in checker.session.script()], len(checker.session.undone)


def test_only_what_follows_the_first_changed_command_is_run_again():
    text = "\n".join(LINES[:8])
    checker = checked(text)
    old = checker.done.copy()
    checked(text.replace("redo", "redo % c").replace("all init", "all auto"), checker)
    assert [a is b for a, b in zip(old, checker.done, strict=True)] == [True] * 6 + [False] * 2
    assert checker.faults() == []


def test_any_edits_come_to_what_a_fresh_check_finds():
    generator = random.Random(1)
    for _ in range(6):
        text = "\n".join(LINES[:8] + LINES[11:13])
        checker = checked(text)
        for _ in range(12):
            at = generator.choice([0, *[n + 1 for n, c in enumerate(text) if c == "\n"], len(text)][1:] or [0])
            at -= generator.random() < 0.3
            new = generator.choice([f"{generator.choice(LINES)}\n"] * 4 + ["", "x", ";"])
            text = text[:at] + new + text[at + generator.choice([0, 0, 0, 1, 5]) :]
            assert summary(checked(text, checker)) == summary(checked(text)), text


def test_a_derived_rule_is_one_command_and_a_broken_one_hides_nothing():
    text = "calculus ill\nderive r\n  ---\n  A |- A\ninit\nqed\ntheorem t: a |- a\nr\nqed\n"
    assert checked(text).faults() == []
    assert [fault.span.line for fault in checked(text.replace("init", "fail")).faults()] == [5, 8]


def test_a_file_that_changed_on_disk_is_read_again(tmp_path):
    (library := tmp_path / "lib.prf").write_text("calculus ill\n")
    checker = checked(text := f'load "{library.as_posix()}"\ntheorem t: a |- a\ninit\nqed')
    assert checker.faults() == []
    library.write_text("calculus ill\ntheorem s: a |- b\nadmit\n")
    assert [fault.message for fault in checked(text, checker).faults()] == ["s is admitted, not proved"]


def test_positions_in_each_encoding():
    for encoding, column in (("utf-8", 19), ("utf-16", 11), ("utf-32", 10)):
        document = Document("<test>", 'a\r\n𝒜 "ﬁ" −◦  x', encoding)
        offset = document.source.text.index("x")
        assert document.position(offset) == Position(1, column)
        assert document.offset(document.position(offset)) == offset
