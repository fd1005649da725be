"""Reading the lessons. Each is a Markdown file; docs/teaching.md says how it is laid out."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from logics.errors import InputError, suggestion

from ..files import tutorials_folder

_FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_HIDDEN = re.compile(r"<details><summary>(\w+)</summary>(.*?)</details>", re.DOTALL)


class Block(NamedTuple):
    kind: str  # "prose"; "prf", which is run; or "text", which is shown as it stands
    text: str


class Page(NamedTuple):
    """A section of a lesson. It is an exercise if it has a solution."""

    title: str
    blocks: list[Block]
    hint: list[Block]
    solution: list[Block]

    @property
    def name(self) -> str | None:
        """That of the exercise's theorem."""
        names = re.findall(
            r"^theorem (\w+)", "\n".join(text for kind, text in self.blocks if kind == "prf"), re.MULTILINE
        )
        return names[-1] if self.solution else None


class Lesson(NamedTuple):
    number: int
    path: Path
    title: str
    pages: list[Page]

    @property
    def key(self) -> str:
        return self.path.stem.partition("-")[2]

    @property
    def exercises(self) -> list[str]:
        return [page.name for page in self.pages if page.name]


def _blocks(text: str) -> list[Block]:
    pieces = _FENCE.split(text)
    blocks = [Block("prose", pieces[0].strip())]
    for language, code, prose in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        blocks += [Block("prf" if language == "prf" else "text", code.rstrip()), Block("prose", prose.strip())]
    return [block for block in blocks if block.text]


def _page(section: str) -> Page:
    title, _, text = section.partition("\n")
    hidden = {summary: _blocks(body) for summary, body in _HIDDEN.findall(text)}
    return Page(title.strip(), _blocks(_HIDDEN.sub("", text)), hidden.get("Hint", []), hidden.get("Solution", []))


@cache
def lessons() -> list[Lesson]:
    folder = tutorials_folder() / "lessons"
    found = []
    for number, path in enumerate(sorted(folder.glob("*.md")), 1):
        heading, *sections = re.split(r"^## ", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
        found.append(Lesson(number, path, heading.strip().lstrip("# "), [_page(section) for section in sections]))
    return found


def find_lesson(name: str) -> Lesson:
    """By its number, or by its file's name with or without the number."""
    for lesson in lessons():
        if name.lstrip("0") == str(lesson.number) or name.lower() in (lesson.key, lesson.path.stem):
            return lesson
    near = suggestion(name, [lesson.key for lesson in lessons()])
    raise InputError(f"there is no lesson {name}{near}", notes=[f"They are numbered from 1 to {len(lessons())}."])
