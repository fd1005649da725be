"""The course: the list of lessons, and one page of one."""

from __future__ import annotations

from collections.abc import Sequence

from logics.errors import InputError

from ...console.display import Drawer, Kind
from ...course.lessons import Block, Lesson, find_lesson, lessons
from ...course.tutor import Tutor
from ...export.markup import Content, Html, markup, tag
from ...grading.sheet import difference
from ...render.lines import Line, Screen
from .. import widgets
from ..exchange import Action, GoTo, Place, Reply
from ..store import Store
from ..widgets import action, button, card, go
from .proof import ProofPlace

_COLUMNS = 56


def _place(lesson: Lesson, page: int) -> str:
    return f"lesson/{lesson.key}/{page + 1}"


def _is_solved(store: Store, lesson: Lesson, exercise: str | None) -> bool:
    return bool(store.get("solved", f"lesson/{lesson.key}/{exercise}"))


def _blocks(blocks: Sequence[Block]) -> Html:
    return markup([widgets.prose(text) if kind == "prose" else tag("pre", text) for kind, text in blocks])


class CoursePlace(Place):
    def shown(self) -> Reply:
        cards = []
        for lesson in lessons():
            unsolved = [
                n for n, page in enumerate(lesson.pages) if page.name and not _is_solved(self.store, lesson, page.name)
            ]
            done = len(lesson.exercises) - len(unsolved)
            does = action("go", place=_place(lesson, unsolved[0] if done and unsolved else 0))
            title, detail = f"{lesson.number}. {lesson.title}", f"{done} of {len(lesson.exercises)} solved"
            cards.append(card(title, detail, does, ".solved" * (not unsolved)))
        about = tag("p", "It assumes truth tables and nothing more. This browser remembers what you have solved.")
        listing = markup(tag("h1", "The course"), about, tag("div.cards", cards))
        return {"title": "The course", "screen": "listing", "panes": {"listing": listing}}


class _PageReader(Tutor):
    """Turns to a page, and keeps as HTML what the console would have shown of it."""

    def __init__(self, lesson: Lesson) -> None:
        super().__init__(Screen(_COLUMNS), lesson)
        self.parts: list[Html | list[Line]] = []

    def show(self, blocks: Sequence[Block]) -> None:
        self.parts.append(_blocks(blocks))

    def write(self, draw: Drawer, kind: Kind = "output") -> None:
        lines = [line for line in draw(self.session.screen) if line] if self.is_writing_page else []
        if self.parts and isinstance(self.parts[-1], list):
            self.parts[-1] += lines
        elif lines:
            self.parts.append(lines)


class LessonPlace(ProofPlace):
    placeholder = "Your steps appear here, and you can edit them."

    def set_up(self) -> None:
        _, key, number = [*self.name.split("/"), "", ""][:3]
        self.lesson = lesson = find_lesson(key)
        self.number = min(max(int(number) if number.isdecimal() else 1, 1), len(lesson.pages)) - 1
        self.page, reader = lesson.pages[self.number], _PageReader(lesson)
        reader.jump_to(self.number)
        self.text = markup([part if isinstance(part, Html) else widgets.lines(part) for part in reader.parts])
        self.exercise, self.session.history = reader.exercise, reader.session.history
        self.session.extra_commands = reader.session.extra_commands
        for path in (lesson.path.parent.parent / "calculi").iterdir():
            self.files.texts.setdefault(f"../calculi/{path.name}", path.read_text(encoding="utf-8"))

    def neighbour(self, step: int) -> str:
        lesson, number = self.lesson, self.number + step
        if 0 <= number < len(lesson.pages):
            return _place(lesson, number)
        return _place(lessons()[lesson.number], 0) if step > 0 and lesson.number < len(lessons()) else "course"

    def run(self, typed: str) -> None:
        word, _, argument = typed.strip().partition(" ")
        if word not in self.session.extra_commands or self.session.workspace.has_tactic(word):
            if word == "hint" and self.page.hint and self.session.workspace.proof:
                self.messages.append(tag("div.message", _blocks(self.page.hint)))
            super().run(typed)
        elif word in ("next", "previous"):
            raise GoTo(self.neighbour(1 if word == "next" else -1))
        elif word == "page" and argument.isdecimal():
            raise GoTo(_place(self.lesson, int(argument) - 1))
        elif word == "again":
            super().run(f"undo {self.script.done[-1].depth - 1}")
        elif word == "solution" and self.page.solution:
            self.messages.append(tag("div.message", _blocks(self.page.solution)))
        elif word == "solution":
            raise InputError("this page has no exercise")
        else:
            self.tell("The pages are listed above the lesson's text.")

    def on_turn(self, action: Action) -> None:
        raise GoTo(action["page"])

    def note_progress(self) -> None:
        result = self.exercise and self.session.workspace.results.get(self.exercise.name)
        if self.exercise and result and result.status != "admitted" and not difference(self.exercise, result):
            self.store.set("solved", f"lesson/{self.lesson.key}/{self.exercise.name}", result.status)

    def brief(self) -> Content:
        lesson, is_solved = self.lesson, _is_solved(self.store, self.lesson, self.page.name)
        pages = [
            tag(
                "option",
                f"{number + 1}. {page.title}{' ✓' * _is_solved(self.store, lesson, page.name)}",
                value=_place(lesson, number),
                selected=number == self.number,
            )
            for number, page in enumerate(lesson.pages)
        ]
        return [
            tag("p.where", f"Lesson {lesson.number}: {lesson.title}"),
            tag("form", tag("select", pages, name="page", aria_label="Page"), data_live=action("turn")),
            tag("h2", self.page.title, tag("span.state.proved", "solved") if is_solved else None),
            self.text,
            tag(
                "nav",
                go("Previous", self.neighbour(-1)),
                button("Solution", action("type", line="solution")) if self.page.solution else None,
                go("Next", self.neighbour(1), ".main" * (is_solved or not self.page.name)),
                aria_label="Pages",
            ),
        ]
