"""The console with a lesson in it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from logics.errors import InputError, Source, Span, counted

from .. import text
from ..console.display import Drawer, Kind
from ..console.journal import Whereabouts
from ..console.loop import Console
from ..files import Files
from ..grading.sheet import difference
from ..render.lines import Line, Screen, plain, wrapped
from ..session.commands.proving import end_proof
from ..session.core import Record, ScriptLine
from ..session.workspace import Result, Workspace
from ..shell import own_command
from ..syntax.lines import Piece
from . import progress
from .lessons import Block, Lesson, lessons
from .transcript import Turn, take_turn, transcript

_DECLARATIONS = ("notation", "dead_ends", "calculus", "define", "define_tactic", "kind", "type", "program")
PAGE_WIDTH = 80


def contents() -> str:
    rows = [(lesson, len(progress.solved(lesson))) for lesson in lessons()]
    margin = max(len(lesson.title) for lesson in lessons())
    lines = [
        f"{lesson.number:>3}  {lesson.title:{margin}}  {done} of {len(lesson.exercises)} solved"
        for lesson, done in rows
    ]
    upcoming = next((lesson.number for lesson, done in rows if done < len(lesson.exercises)), None)
    return "\n".join(
        [*lines, "", f"Go on with: {own_command()} tutorial {upcoming}" if upcoming else "You have solved them all."]
    )


@dataclass(frozen=True)
class _LessonFiles(Files):
    """A file that a lesson names can be typed by that name too."""

    folder: Path = Path()

    def read(self, name: str, span: Span) -> Source:
        is_lessons = not os.path.exists(self.locate(name, span)) and os.path.exists(self.folder / name)
        return super().read(str(self.folder / name) if is_lessons else name, span)


def _drawn(blocks: Sequence[Block], style: str, screen: Screen) -> list[Line]:
    screen = replace(screen, width=min(screen.width, PAGE_WIDTH))
    lines: list[Line] = []
    for kind, body in blocks:
        if kind != "prose":
            lines += [[], *plain(screen.text(re.sub("(?m)^", "  ", body)), "name")]
            continue
        for paragraph in re.split(r"\n\s*\n", body):
            items = [" ".join(item.split()) for item in re.split(r"\n(?=- )", paragraph)]
            lines += [[], *wrapped(screen.text("\n".join(items)), screen, style)]
    return lines


def _example(turns: Sequence[Turn], screen: Screen) -> list[Line]:
    return transcript(turns, replace(screen, width=min(screen.width, PAGE_WIDTH)))


class Tutor(Console):
    def __init__(self, screen: Screen, lesson: Lesson) -> None:
        super().__init__(screen)
        self.session.extra_commands = {
            "next": "go on in the lesson",
            "previous": "the page before",
            "again": "this page from its start",
            "contents": "list the lesson's pages",
            "page": "go to the page of that number",
            "solution": "show a solution",
        }
        self.page_text: list[Drawer] = []
        self.is_writing_page = False
        self.open(lesson)

    @staticmethod
    def resumed(screen: Screen, whereabouts: Whereabouts) -> Tutor | None:
        lesson = next((lesson for lesson in lessons() if lesson.key == whereabouts.lesson), None)
        if lesson is None or not 0 <= whereabouts.page < len(lesson.pages):
            return None
        tutor = Tutor(screen, lesson)
        tutor.jump_to(whereabouts.page)
        return tutor

    @property
    def whereabouts(self) -> Whereabouts:
        return Whereabouts(self.lesson.key, self.place)

    def has_unsaved_work(self) -> bool:
        """A solved exercise is in the progress, and what is tried out on other pages is not meant to last."""
        return self.exercise is not None and super().has_unsaved_work()

    def open(self, lesson: Lesson) -> None:
        self.lesson, self.place, self.has_ended = lesson, -1, False
        self.session.files = _LessonFiles(folder=lesson.path.parent)
        self.exercise: Result | None = None
        self.starts = [Workspace()]  # what the lesson has set up before each page, whatever the student did
        self.scripts: list[tuple[ScriptLine, ...]] = []  # each page's declarations, which `save` needs

    def begin(self) -> None:
        done, pages = progress.solved(self.lesson), self.lesson.pages
        self.tell(f"Lesson {self.lesson.number}: {self.lesson.title}", "heading", "page")
        resume = next((n for n, page in enumerate(pages) if done and page.name and page.name not in done), 0)
        if resume:
            self.say(f"You have solved {counted(len(done), 'exercise')} here. `previous` goes back a page.", "dim")
        self.jump_to(resume)

    def write(self, draw: Drawer, kind: Kind = "output") -> None:
        if self.is_writing_page:
            self.page_text.append(draw)
        super().write(draw, "page" if self.is_writing_page else kind)

    def say(self, prose: str, style: str = "", kind: Kind = "output") -> None:
        self.write(partial(_drawn, [Block("prose", prose)], style), kind)

    def show(self, blocks: Sequence[Block]) -> None:
        self.write(partial(_drawn, blocks, ""))

    def page_titles(self) -> list[str]:
        done = progress.solved(self.lesson)
        return [page.title + " ✓" * (page.name in done) for page in self.lesson.pages]

    def jump_to(self, place: int) -> None:
        for earlier in range(len(self.starts) - 1, place):
            self.turn_to(earlier, shown=False)
        self.turn_to(place)

    def turn_to(self, place: int, shown: bool = True) -> None:
        session, page = self.session, self.lesson.pages[place]
        self.place, session.history, session.undone = place, [Record(self.starts[place])], []
        self.has_ended, self.page_text, screen = False, [], session.screen
        if shown:
            self.say(f"{page.title} (page {place + 1} of {len(self.lesson.pages)})", "heading", "page")
        self.is_writing_page, session.screen = True, replace(screen, width=min(screen.width, PAGE_WIDTH))
        try:
            for block in page.blocks:
                if block.kind == "prf":
                    self.demonstrate(block.text, shown and not page.name)
                elif shown:
                    self.show([block])
            self.show([block for block in page.blocks if block.kind == "prf" and shown and page.name])
        finally:
            self.is_writing_page, session.screen = False, screen
        self.exercise, proof = None, session.workspace.proof
        script = (*[line for lines in self.scripts[:place] for line in lines], *session.script())
        self.scripts[place:] = [tuple(line for line in session.script() if line.command.kind in _DECLARATIONS)]
        session.history = [Record(session.workspace, script)]  # undo stops at the page's start
        session.saved = session.history[0]
        self.starts[place + 1 :] = [session.workspace._replace(proof=None)]
        if page.name and proof:
            self.exercise = end_proof(session.workspace, "admitted", proof.span).last
        if shown and page.name:
            self.write(lambda _: [[]], "goal")
            self.show_goal()
            onward = "skips" if place + 1 < len(self.lesson.pages) else "ends the lesson"
            self.say(f"Type a step. `hint` helps, `solution` shows one, and `next` {onward}.", "dim")
        elif shown:
            self.show_goal()
            self.say("Type `next` to go on, or try things out here first.", "dim")

    def demonstrate(self, script: str, shown: bool) -> None:
        """As if each command were typed."""
        pieces = self.session.pieces(text.source(str(self.lesson.path), script))
        turns = [take_turn(self.session, piece) for piece in pieces]
        if shown:
            self.write(partial(_example, turns))

    def execute(self, piece: Piece) -> None:
        page, command = self.lesson.pages[self.place], piece.span.text
        word, _, argument = command.partition(" ")
        is_own = word in ("contents", "page") and not self.session.workspace.has_tactic(word)
        self.has_shown_goal = is_own or command in ("next", "previous", "again")
        proof, results = self.session.workspace.proof, self.session.workspace.results
        if command == "next" and self.exercise and proof and proof.state.goals is None:
            self.say("Type `qed` first, so that the proof is checked and counts.", "warning")
        elif command == "next":
            self.go_on()
        elif command in ("previous", "again"):
            self.turn_to(max(0, self.place - (command == "previous")))
        elif is_own and word == "contents":
            rows = [f"{number:>2}  {title}" for number, title in enumerate(self.page_titles(), 1)]
            self.show([Block("text", "\n".join(rows)), Block("prose", "Type `page` and a number to go there.")])
        elif is_own:
            if argument.strip() not in map(str, range(1, len(self.lesson.pages) + 1)):
                raise InputError(f"page takes a number from 1 to {len(self.lesson.pages)}", piece.span)
            self.jump_to(int(argument) - 1)
        elif command == "solution":
            self.show(page.solution or [Block("prose", "This page has no exercise. Type `next` to go on.")])
            if page.solution:
                self.say(
                    "It starts from the statement: `again` takes you back there. Then type it, or `next` to skip.",
                    "dim",
                )
        else:
            if command == "hint" and self.exercise and proof:
                self.show([*page.hint, Block("prose", "As for the goal in hand:")])
            super().execute(piece)
            if self.session.workspace.results is not results:
                self.judge()

    def judge(self) -> None:
        exercise = self.exercise
        result = self.session.workspace.results.get(exercise.name) if exercise else None
        if not exercise or not result or result.status == "admitted":
            return
        if difference(exercise, result):
            self.say("That is not the exercise's statement, so it does not count. `again` sets it afresh.", "warning")
            return
        self.exercise = None
        try:
            progress.note_solved(self.lesson, exercise.name)
        except OSError as error:
            self.say(f"Your progress cannot be saved ({error.strerror}).", "warning")
        self.say(
            "Solved. Type `next` to go on, or `tree` to see the derivation."
            if result.theorem
            else "Solved. Type `next` to go on.",
            "success",
        )

    def go_on(self) -> None:
        if self.place + 1 < len(self.lesson.pages):
            self.turn_to(self.place + 1)
            return
        number, done = self.lesson.number, len(progress.solved(self.lesson))
        following = lessons()[number] if number < len(lessons()) else None
        if following and self.has_ended:
            self.open(following)
            self.begin()
            return
        onward = (
            f"`next` starts lesson {number + 1}, {following.title}; `quit` leaves." if following else "It is the last."
        )
        self.say(
            f"That is the end of lesson {number}, with {done} of {len(self.lesson.exercises)} solved. {onward}",
            "success",
        )
        self.has_ended = True
