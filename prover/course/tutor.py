"""The console with a lesson in it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from logics.errors import Source, Span, counted

from .. import text
from ..console.loop import Console
from ..files import Files
from ..grading.marking import difference
from ..render import terminal
from ..render.lines import Screen, plain, wrapped
from ..session.commands.proving import end_proof
from ..session.core import Record, ScriptLine
from ..session.workspace import Result, Workspace
from ..shell import own_command
from ..syntax.lines import Piece
from . import progress
from .lessons import Block, Lesson, lessons

_DECLARATIONS = ("notation", "calculus", "define", "define_tactic", "kind", "type", "program")
_WIDEST = 88  # prose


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


class Tutor(Console):
    def __init__(self, screen: Screen, lesson: Lesson) -> None:
        super().__init__(screen)
        self.lesson, self.place = lesson, -1
        self.session.files = _LessonFiles(folder=lesson.path.parent)
        self.exercise: Result | None = None
        self.starts = [Workspace()]  # what the lesson has set up before each page, whatever the student did
        self.scripts: list[tuple[ScriptLine, ...]] = []  # each page's declarations, which `save` needs
        self.session.extra_commands = {
            "next": "go on in the lesson",
            "previous": "the page before",
            "again": "this page from its start",
            "solution": "show a solution",
        }

    def begin(self) -> None:
        done, pages = progress.solved(self.lesson), self.lesson.pages
        terminal.write(plain(self.session.screen.text(f"Lesson {self.lesson.number}: {self.lesson.title}"), "heading"))
        resume = next((n for n, page in enumerate(pages) if done and page.name and page.name not in done), 0)
        if resume:
            self.say(f"You have solved {counted(len(done), 'exercise')} here. `previous` goes back a page.", "dim")
        for place in range(resume + 1):
            self.turn_to(place, shown=place == resume)

    def say(self, prose: str, style: str = "") -> None:
        screen = Screen(min(self.session.screen.width, _WIDEST), self.session.screen.ascii)
        for paragraph in re.split(r"\n\s*\n", prose):
            items = [" ".join(item.split()) for item in re.split(r"\n(?=- )", paragraph)]
            terminal.write([[], *wrapped(screen.text("\n".join(items)), screen, style)])

    def show(self, blocks: Sequence[Block]) -> None:
        for kind, body in blocks:
            if kind == "prose":
                self.say(body)
            else:
                terminal.write([[], *plain(self.session.screen.text(re.sub("(?m)^", "    ", body)), "name")])

    def turn_to(self, place: int, shown: bool = True) -> None:
        session, page = self.session, self.lesson.pages[place]
        self.place, session.history, session.undone = place, [Record(self.starts[place])], []
        if shown:
            self.say(f"{page.title} (page {place + 1} of {len(self.lesson.pages)})", "heading")
        for block in page.blocks:
            if block.kind == "prf":
                self.demonstrate(block.text, shown and not page.name)
            elif shown:
                self.show([block])
        self.exercise, proof = None, session.workspace.proof
        script = (*[line for lines in self.scripts[:place] for line in lines], *session.script())
        self.scripts[place:] = [tuple(line for line in session.script() if line.command.kind in _DECLARATIONS)]
        session.history = [Record(session.workspace, script)]  # undo stops at the page's start
        self.starts[place + 1 :] = [session.workspace._replace(proof=None)]
        if page.name and proof:
            self.exercise = end_proof(session.workspace, "admitted", proof.span).last
        if shown and page.name:
            self.show([block for block in page.blocks if block.kind == "prf"])
            print()
            self.show_change(self.starts[place])
            onward = "skips" if place + 1 < len(self.lesson.pages) else "ends the lesson"
            self.say(f"Type a step. `hint` helps, `solution` shows one, and `next` {onward}.", "dim")
        elif shown:
            self.say("Type `next` to go on, or try things out here first.", "dim")

    def demonstrate(self, script: str, shown: bool) -> None:
        """As if each command were typed."""
        session = self.session
        listen, session.listen = session.listen, self.listen if shown else lambda _: None
        terminal.write([[]] * shown)
        for piece in session.pieces(text.source(str(self.lesson.path), script)):
            before = session.workspace
            if shown:
                terminal.write(
                    [
                        [
                            ("dim", self.prompt if session.workspace.chosen else "> "),
                            ("name", session.screen.text(piece.span.text)),
                        ]
                    ]
                )
            session.execute(piece)
            if shown:
                self.show_change(before)
        session.listen = listen

    def execute(self, piece: Piece) -> None:
        page, command = self.lesson.pages[self.place], piece.span.text
        self.has_shown_goal = command in ("next", "previous", "again")
        proof, results = self.session.workspace.proof, self.session.workspace.results
        if command == "next" and self.exercise and proof and proof.state.goals is None:
            self.say("Type `qed` first, so that the proof is checked and counts.", "warning")
        elif command == "next":
            self.go_on()
        elif command in ("previous", "again"):
            self.turn_to(max(0, self.place - (command == "previous")))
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
        onward = f"The next is: {own_command()} tutorial {number + 1}" if number < len(lessons()) else "It is the last."
        self.say(
            f"That is the end of lesson {number}, with {done} of {len(self.lesson.exercises)} solved. {onward}",
            "success",
        )
        self.has_quit = True
