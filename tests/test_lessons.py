"""Every example and solution of the course runs."""

import pytest

from prover import text
from prover.course import progress
from prover.course.lessons import lessons
from prover.course.tutor import Tutor
from prover.render.lines import Screen, text_of
from prover.screen.layout import Wishes, sizes
from prover.screen.side_panes import drawn
from tests.helpers import cli

pytestmark = pytest.mark.filterwarnings("error::prover.ProverWarning")


@pytest.mark.parametrize("lesson", lessons(), ids=lambda lesson: lesson.path.stem)
def test_the_solutions_solve_the_lesson(lesson, capsys):
    tutor = Tutor(Screen(80), lesson)
    tutor.begin()
    for page in lesson.pages:
        assert bool(page.hint) == bool(page.solution) == page.title.startswith("Exercise")
        steps = [block.text for block in page.solution if block.kind == "prf"]
        tutor.run(text.source("<test>", "\n".join([*steps, "next"])))
    assert capsys.readouterr().err == ""
    assert tutor.has_ended
    assert progress.solved(lesson) == set(lesson.exercises)
    assert 3 <= len(set(lesson.exercises)) == len(lesson.exercises) <= 6


@pytest.mark.parametrize("lesson", lessons(), ids=lambda lesson: lesson.path.stem)
def test_every_page_fits_its_pane_at_80_by_24(lesson):
    tutor = Tutor(Screen(80), lesson)
    for place, page in enumerate(lesson.pages):
        tutor.turn_to(place)
        lines = drawn(tutor.page_text, Screen(80))
        wishes = Wishes(
            len(lines) + 1, has_tree=bool(tutor.session.workspace.proof), messages=2, command=1, script=None
        )
        assert sizes(80, 24, wishes).lesson >= wishes.lesson, page.title
        assert "not a program" not in text_of(lines)


def test_progress_is_remembered_and_help_comes_on_request():
    first = cli("tutorial", 1, input="next\nnext\nnext\nauto\nhint\nand_l\ninit\nqed\n")
    assert "auto is forbidden in this exercise" in first.stderr
    assert "so the rule is `and_l`" in first.stdout
    assert "1 of 5 solved" in cli("tutorial").stdout.splitlines()[0]
    second = cli("tutorial", "sequents", input="solution\n").stdout
    assert "Exercise 2" in second
    assert "Exercise 1" not in second
    assert "  or_r\n  or_l\n" in second


def test_proving_something_else_under_the_same_name_solves_nothing():
    done = cli("tutorial", 1, input="next\nnext\nnext\nabort\ntheorem second: a |- a\ninit\nqed\n")
    assert not progress.solved(lessons()[0])
    assert "does not count" in done.stdout


def test_next_does_not_drop_a_finished_proof():
    done = cli("tutorial", 1, input="next\nnext\nnext\nand_l\ninit\nnext\nqed\n")
    assert "Type `qed` first" in done.stdout
    assert progress.solved(lessons()[0]) == {"second"}
