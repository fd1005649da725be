"""Marking a class's download, and the pages of feedback."""

import io
import json
import random
import zipfile

import pytest

from logics import limits
from logics.errors import InputError
from prover.grading.marking import Marker
from prover.grading.submissions import Finder
from tests.helpers import ROOT, cli

SHEET = "calculus lk\ndefine both = a /\\ b\ntheorem one: both |- b /\\ a\nadmit\ntheorem two: a |- a\nadmit\n"
ONE = "theorem one: both |- b /\\ a\nand_l; and_r; init\nqed\n"
TWO = "theorem two: a |- a\ninit\nqed\n"
ANN, BOB = "Ann Lee_101_assignsubmission_file_", "Bob Ng_102_assignsubmission_file"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.fixture
def mark(tmp_path):
    """The marks by row, for an archive given as its members or its bytes."""
    (tmp_path / "sheet.prf").write_text(SHEET)

    def marked(members):
        (tmp_path / "class.zip").write_bytes(members if isinstance(members, bytes) else zipped(members))
        marked.runs += 1
        found = Finder(tmp_path / "scratch" / str(marked.runs), marked.told.append).at(tmp_path / "class.zip")
        return {submission.name: Marker(tmp_path / "sheet.prf", 5)(submission) for submission in found}

    marked.told, marked.runs = [], 0
    return marked


@pytest.mark.parametrize(
    ("members", "totals"),
    [
        ({f"{ANN}/1.prf": ONE, f"{ANN}/2.prf": TWO, f"{BOB}/hw.txt": TWO}, {"Ann Lee (101)": 2, "Bob Ng (102)": 1}),
        ({f"{ANN}/1.prf": ONE, f"{ANN}/2.prf": TWO}, {"Ann Lee (101)": 2}),
        ({f"{ANN}1.prf": ONE, f"{ANN}2.prf": TWO, f"{BOB}_2.prf": TWO}, {"Ann Lee (101)": 2, "Bob Ng (102)": 1}),
        ({f"{ANN}/1.prf": ONE, f"{ANN.replace('101', '7')}/1.prf": ""}, {"Ann Lee (101)": 1, "Ann Lee (7)": 0}),
        (
            {"leeann_101_55_hw.prf": 'load "my.prf"\n' + TWO, "leeann_101_56_my.prf": ONE, "ngbob_LATE_9_8_a.prf": TWO},
            {"leeann (101)": 2, "ngbob (9)": 1},
        ),
        (
            {"leeann_101_55_hw.zip": zipped({"hw/a.prf": ONE}), "ngbob_9_8_a.pdf": "%"},
            {"leeann (101)": 1, "ngbob (9)": 0},
        ),
        ({"c/ann/1.prf": ONE, "c/ann/x/2.prf": TWO, "c/bob.prf": TWO, "c/list.csv": ""}, {"ann": 2, "bob.prf": 1}),
        ({"ann\\1.prf": ONE, "bob\\1.prf": TWO, "__MACOSX/ann/._1.prf": "\0", ".DS_Store": ""}, {"ann": 1, "bob": 1}),
        ({"ann/1.prf": ONE}, {"ann": 1}),
        ({"index.html": "", "c/ann/1.prf": ONE, "c/bob/1.prf": TWO}, {"ann": 1, "bob": 1}),
        ({"h_25_3_ann.prf": ONE, "h_25_3_bob.prf": TWO}, {"h_25_3_ann.prf": 1, "h_25_3_bob.prf": 1}),
        ({"de_wit_7_1_a.prf": ONE, "de_wit_7_2_b.prf": TWO, "late.prf": ONE}, {"de_wit (7)": 2, "late.prf": 1}),
    ],
    ids=[
        "moodle",
        "alone",
        "flat",
        "namesakes",
        "canvas",
        "nested",
        "wrapped",
        "windows",
        "single",
        "index",
        "dated",
        "mixed",
    ],
)
def test_a_student_is_one_row(mark, members, totals):
    assert {name: marks.total for name, marks in mark(members).items()} == totals


def test_a_student_with_no_script_has_a_row_that_says_so(mark):
    (marks,) = mark({f"{ANN}/scan.pdf": "%PDF"}).values()
    assert (marks.problem, marks.warnings) == ("there is no .prf file", ("only scan.pdf was handed in",))


def test_the_furthest_attempt_is_reported_with_its_file(mark):
    (marks,) = mark({f"{ANN}/blank.prf": SHEET, f"{ANN}/mine.prf": ONE.replace("and_l; ", "")}).values()
    assert marks.exercises["one"].error.startswith("mine.prf, line 2: init")


def test_nothing_is_unpacked_or_read_outside_a_students_folder(mark, tmp_path):
    (tmp_path / "answers.prf").write_text(ONE)
    escapes = dict.fromkeys(["../x.prf", f"{tmp_path}/x.prf", "C:\\x.prf", f"{ANN}/../../../x.prf", "..\\x.prf"], ONE)
    rows = mark({**escapes, f"{ANN}/in.zip": zipped(escapes), f"{BOB}/a.prf": 'load "../../../answers.prf"'})
    assert not list(tmp_path.parent.rglob("x.prf"))
    assert len(mark.told) == 5
    assert "its path leaves the archive" in rows["Ann Lee (101)"].warnings[0]
    assert "outside its own folder" in rows["Bob Ng (102)"].problem
    assert "scratch" not in rows["Bob Ng (102)"].problem


@pytest.mark.parametrize(
    ("members", "words"),
    [
        (lambda: {"big.prf": " " * 3_000_000}, "larger than the limit of 1 MB"),
        (lambda: {"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"a.prf": ONE})})})}, "within one another"),
        (lambda: {"a.zip": zipped({"a.prf": ONE}, zipfile.ZIP_BZIP2)}, "another method than deflate"),
        (lambda: {"a.zip": b"PK\3\4"}, "damaged"),
        (lambda: {"a.zip": bytes(limits.STUDENT_BYTES + 1)}, "more than 16 MB"),
        (lambda: {f"{n}.calc": "" for n in range(limits.STUDENT_FILES + 1)}, "more than 200 files"),
        (lambda: {"a.calc": "", "a.calc/b.prf": ONE}, "no file can have its name"),
    ],
    ids=range(7),
)
def test_a_student_past_a_limit_costs_nobody_else(mark, members, words):
    rows = mark({f"{BOB}/a.prf": TWO} | {f"{ANN}/{name}": data for name, data in members().items()})
    assert rows["Bob Ng (102)"].total == 1
    assert words in " ".join([rows["Ann Lee (101)"].problem, *rows["Ann Lee (101)"].warnings])


def test_an_archive_past_a_limit_is_refused(mark, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="the submissions come to more than"):
        mark({f"{n}.prf": ONE for n in range(3)})
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 2)
    with pytest.raises(InputError, match="more than 2 members"):
        mark({f"{n}.prf": "" for n in range(3)})


def test_a_damaged_archive_is_refused_or_read_in_part(mark):
    whole, rng, refused = zipped({f"{ANN}/é.prf": ONE, f"{BOB}/a.zip": zipped({"a.prf": TWO})}), random.Random(0), 0
    for _ in range(150):
        data = bytearray(whole)
        for _ in range(3):
            data[rng.randrange(len(data))] = rng.choice([0, 1, 46, 47, 255, rng.randrange(256)])
        try:
            assert all(marks.total <= 1 for marks in mark(bytes(data)).values())
        except InputError:
            refused += 1
    assert 0 < refused < 150


def test_feedback_shows_the_goal_where_a_proof_stopped_and_keeps_text_as_text(tmp_path):
    (tmp_path / "sheet.prf").write_text(SHEET)
    stuck = "theorem one: both |- b /\\ a\nand_r\nor_l % <script>\nqed\n" + TWO
    (tmp_path / "class.zip").write_bytes(zipped({f"<b>{ANN}/a.prf": stuck, f"{BOB}/a.prf": ONE + TWO}))
    done = cli("grade", "sheet.prf", "class.zip", "--json", "--feedback", "pages", cwd=tmp_path)
    assert [(row["submission"], row["total"]) for row in json.loads(done.stdout)] == [
        ("<b>Ann Lee (101)", 1),
        ("Bob Ng (102)", 2),
    ]
    page = (tmp_path / "pages" / "_b_Ann Lee (101).html").read_text("utf-8")
    assert "stopped at this goal:</p><pre>a ∧ b ⊢ b</pre>" in page
    assert "&lt;script&gt;" in page and "<script>" not in page and "<b>" not in page and "Bob" not in page
    assert "2 of 2 points" in (tmp_path / "pages" / "Bob Ng (102).html").read_text("utf-8")


def test_a_download_that_was_unpacked_by_hand(tmp_path):
    zipfile.ZipFile(io.BytesIO(zipped({f"{ANN}/1.prf": ONE, f"{ANN}/2.prf": TWO}))).extractall(tmp_path / "class")
    (found,) = Finder(tmp_path / "scratch", print).at(tmp_path / "class")
    assert (found.name, len(found.scripts)) == ("Ann Lee (101)", 2)


@pytest.mark.parametrize("sheet", sorted((ROOT / "tutorials/sheets").glob("*.prf")), ids=lambda path: path.stem)
def test_a_ready_sheets_solutions_earn_every_point(sheet, tmp_path):
    solutions = sheet.parent / "solutions" / sheet.name
    (submission,) = Finder(tmp_path, print).at(solutions)
    assert {mark.error for mark in Marker(sheet, 5)(submission).exercises.values()} == {""}
    assert Marker(sheet, 5)(submission._replace(folder=sheet.parent, scripts=(sheet,))).total == 0


def test_the_ready_sheets_are_copied_out(tmp_path):
    assert cli("sheets", "-o", tmp_path).returncode == 0
    assert len(list(tmp_path.glob("*.prf"))) == len(list(tmp_path.glob("solutions/*.prf"))) == 3
