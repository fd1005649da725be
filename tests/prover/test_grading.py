import csv
import json

import pytest

from prover.grading.marking import Marker
from prover.grading.submissions import Submission
from tests.helpers import ROOT, cli

SHEET = r"""calculus lk
define both = a /\ b
theorem given: p |- p \/ q
  auto
qed
forbid auto, cut
theorem one: both |- a
  points 2
admit
theorem two: forall x. r x |- r c
admit
theorem three: a |- b
  expect unprovable
  points 0.5
admit
"""
ANSWERS = {"one": "and_l; init\nqed", "two": "forall_l; init\nqed", "three": "unprovable"}


def submission(**answers):
    parts = SHEET.replace("forbid auto, cut\n", "").split("admit")
    return "".join(part + (ANSWERS | answers)[name] for part, name in zip(parts, ANSWERS, strict=False)) + "\n"


@pytest.fixture
def mark(tmp_path):
    (tmp_path / "sheet.prf").write_text(SHEET)
    (tmp_path / "class").mkdir()

    def marked(text):
        (tmp_path / "class" / "s.prf").write_bytes(text if isinstance(text, bytes) else text.encode())
        return Marker(tmp_path / "sheet.prf", 0.5)(Submission.of_file(tmp_path / "class" / "s.prf"))

    return marked


def points(marks):
    return [mark.points for mark in marks.exercises.values()]


def test_full_marks_whatever_the_spacing_and_the_bound_names(mark):
    assert points(mark(submission().replace("forall x. r x |- r c", "∀y.r(y)⊢r(c)"))) == [2, 1, 0.5]


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        ("and_r\nqed", "line 8: and_r does not apply"),
        ("and_l; (init\nqed", ") is expected"),
        ("and_l", "the proof does not end with qed"),
        ("admit", "it is admitted"),
        ("unprovable", "one has a proof"),
        ("auto\nqed", "auto is forbidden"),
        ("tactic a(T) = T\ntactic b = a(auto)\nb\nqed", "auto is forbidden"),
        ("cut with a; [and_l; init, init]\nqed", "cut is forbidden"),
        ("tactic loop = (id | id); loop\nloop\nqed", "line 9: the t"),
        ("abort\ntheorem l: both |- a\nauto\nqed\ntheorem one: both |- a\nuse l\nqed", "auto is forbidden"),
        ("abort\ntheorem l: both |- a\nadmit\ntheorem one: both |- a\nuse l\nqed", "rests on the admitted l"),
        ("abort\ntheorem one: a |- a\ninit\nqed", "is not the sheet's"),
        ("abort\ncalculus lj\ntheorem one: both |- a\nand_l; init\nqed\ncalculus lk", "it is in lj, not lk"),
        ("abort\ntheorem one: both |- (a\ninit\nqed", "never closed"),
    ],
)
def test_one_failed_exercise_costs_only_itself(mark, answer, error):
    marks = mark(submission(one=answer))
    assert points(marks) == [0, 1, 0.5]
    assert error in marks.exercises["one"].error


def test_a_changed_definition_earns_nothing(mark):
    assert points(mark(submission().replace(r"both = a /\ b", r"both = a /\ a"))) == [0, 1, 0.5]


def test_a_lemma_of_the_sheet_may_be_used_however_it_was_proved(tmp_path):
    sheet = "calculus lk\ntheorem given: p |- p \\/ q\nauto\nqed\ntheorem one: a |- a \\/ b\nforbid auto\nadmit\n"
    (tmp_path / "sheet.prf").write_text(sheet)
    (tmp_path / "s.prf").write_text(sheet.replace("admit", "use given\nqed"))
    assert points(Marker(tmp_path / "sheet.prf", 5)(Submission.of_file(tmp_path / "s.prf"))) == [1]


@pytest.mark.parametrize(
    ("data", "problem"),
    [(b"", "empty"), (bytes(range(256)), "not text"), (b"% x\n" * 300_000, "larger than"), (b"@@ ))", "line 1: ")],
    ids=range(4),
)
def test_a_bad_file_is_reported(mark, data, problem):
    marks = mark(data)
    assert points(marks) == [0, 0, 0]
    assert problem in marks.problem


def test_a_submission_writes_nothing_and_reads_only_its_own_folder(mark, tmp_path):
    (tmp_path / "answers.prf").write_text(submission())
    (tmp_path / "class" / "link.prf").symlink_to(tmp_path / "answers.prf")
    (tmp_path / "class" / "writer.prf").write_text('save "out.prf"')
    for name in ("../answers.prf", tmp_path / "answers.prf", "link.prf"):
        assert "outside its own folder" in mark(f'load "{name}"').problem
    assert "may not write" in mark('load "writer.prf"').problem
    assert points(mark(submission() + 'save "out.prf"\nexport "out.txt"')) == [2, 1, 0.5]
    assert not list(tmp_path.rglob("out.*"))


def test_the_rule_file_is_the_sheets(tmp_path):
    rules = (ROOT / "tutorials/calculi/affine.calc").read_text("utf-8")
    sheet = 'calculus "mine.calc"\ntheorem one: a, b |- a\nadmit\n'
    for folder, text in (("", rules), ("honest", None), ("edited", rules + "rule any\n ---\n Γ |- C\n")):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / "s.prf").write_text(sheet.replace("admit", "dfs 0\nqed") if folder else sheet)
        if text:
            (tmp_path / folder / "mine.calc").write_text(text, encoding="utf-8")
    marker = Marker(tmp_path / "s.prf", 5)
    assert points(marker(Submission.of_file(tmp_path / "honest/s.prf"))) == [1]
    assert (
        "the rule file is not the sheet's"
        in marker(Submission.of_file(tmp_path / "edited/s.prf")).exercises["one"].error
    )


def test_a_class_as_a_table_csv_and_json(tmp_path):
    (tmp_path / "sheet.prf").write_text(SHEET)
    (tmp_path / "=SUM(1).prf").write_text(submission(two="init\nqed"))
    (tmp_path / "copier.prf").write_text('load "good.prf"')
    (tmp_path / "good.prf").write_text(submission())
    table = cli("grade", "sheet.prf", ".", cwd=tmp_path).stdout.splitlines()
    assert table[:2] == ["submission   one  two  three  total of 3.5", "=SUM(1).prf    2    0    0.5           2.5"]
    assert "copier.prf: line 1: a submission may not read good.prf, which is another submission" in table
    cli("grade", "sheet.prf", ".", "-o", "marks.csv", cwd=tmp_path)
    rows = list(csv.DictReader((tmp_path / "marks.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["submission"], row["total"]) for row in rows] == [
        ("'=SUM(1).prf", "2.5"),
        ("copier.prf", "0"),
        ("good.prf", "3.5"),
    ]
    (first, *_) = json.loads(cli("grade", "sheet.prf", ".", "--json", cwd=tmp_path).stdout)
    assert first["exercises"]["two"]["error"].startswith("line 11: init does not apply")


def test_another_calculus_is_named_as_the_cause(mark):
    marks = mark(submission().replace("calculus lk", "calculus forum"))
    assert "it is in forum, not lk" in marks.exercises["one"].error


PROOFS = r"""theorem two: forall x. r x |- r c
forall_l; init
qed
theorem one: both |- a
and_l; init
qed
"""


@pytest.mark.parametrize("before", ["", "calculus lk\n", "define both = a /\\ b\n", "define mine = both & a\n"])
def test_a_file_of_proofs_alone_borrows_what_it_lacks(mark, before):
    marks = mark(before + PROOFS)
    assert (points(marks), marks.problem) == ([2, 1, 0], "")
    assert marks.exercises["three"].error == "no theorem of this name"


def test_proofs_alone_keep_the_sheets_conditions(mark):
    assert "auto is forbidden" in mark(PROOFS.replace("and_l; init", "auto")).exercises["one"].error
    assert "not the sheet's" in mark("define both = a /\\ a\n" + PROOFS).exercises["one"].error
    assert "no theorem three" in mark(PROOFS.replace("and_l; init", "use three")).exercises["one"].error


def test_proofs_alone_have_each_exercises_calculus_and_earlier_lemmas(tmp_path):
    first, second = "theorem one: b |- b \\/ c\n{}\n", "theorem two: p z |- p z\n{}\n"
    lemma = "theorem {}: p |- p \\/ q\nauto\nqed\n"
    declarations = "calculus ill\nkind nat type\ntype z nat\ntactic mine = init\n"
    sheet = f"calculus lk\n{lemma.format('early')}forbid auto\n{first}{declarations}{second}".format("admit", "admit")
    (tmp_path / "sheet.prf").write_text(sheet + "calculus lk\ntheorem late: a |- a\ninit\nqed\n")
    proofs = f"{first}type s nat -> nat\n{second}"
    for answers, expected in ((("use early\nqed", "mine\nqed"), [1, 1]), (("or_r; use late\nqed", "admit"), [0, 0])):
        (tmp_path / "s.prf").write_text(proofs.format(*answers))
        marks = Marker(tmp_path / "sheet.prf", 5)(Submission.of_file(tmp_path / "s.prf"))
        assert (points(marks), marks.problem) == (expected, "")


def test_undo_in_a_submission_counts_only_its_own_commands(mark):
    assert points(mark(submission(one="weaken 1\nundo\nand_l; init\nqed"))) == [2, 1, 0.5]


@pytest.mark.parametrize("header", ["==========", "Ann Smith, group 3,", "Ann (group 3"])
def test_a_stray_heading_costs_nothing(mark, header):
    assert points(mark(f"{header}\n{submission()}")) == [2, 1, 0.5]


def test_quit_costs_only_its_exercise(mark):
    assert points(mark(submission(one="quit"))) == [0, 1, 0.5]


def test_no_file_of_a_class_vanishes_or_is_overwritten(tmp_path):
    (tmp_path / "sheet.prf").write_text(SHEET)
    (tmp_path / "class").mkdir()
    for name in ("ann.prf.txt", "bob.docx"):
        (tmp_path / "class" / name).write_text(submission())
    done = cli("grade", "sheet.prf", "class", cwd=tmp_path)
    assert "ann.prf.txt" in done.stdout
    assert "bob.docx is not marked" in done.stderr
    assert "would replace" in cli("grade", "sheet.prf", "class", "-o", "class/ann.prf.txt", cwd=tmp_path).stderr


def test_a_sheet_may_end_with_quit(mark, tmp_path):
    (tmp_path / "sheet.prf").write_text(SHEET + "quit\n")
    assert points(mark(submission())) == [2, 1, 0.5]
