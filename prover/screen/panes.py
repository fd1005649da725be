"""A pane: rows of styled text, drawn for the size that it has, whose pieces can be clicked."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache

from prompt_toolkit.layout.controls import UIContent, UIControl
from prompt_toolkit.mouse_events import MouseEvent, MouseEventType

from ..render.lines import Line, Screen, line_width, printable, width

_WHEEL = {MouseEventType.SCROLL_UP: -1, MouseEventType.SCROLL_DOWN: 1}


def cropped(line: Line, start: int, room: int) -> Line:
    """The columns from `start` on, as far as there is room. Half of a wide character is a space."""
    pieces: Line = []
    column = -start
    for style, text in line:
        if column >= room:
            break
        size = width(text)
        if column >= 0 and column + size <= room:
            pieces.append((style, text))
        elif column + size > 0 and size == len(text):
            pieces.append((style, text[max(0, -column) : room - column]))
        elif column + size > 0:
            cells = [cell for letter in text for cell in (letter, *[""] * (width(letter) - 1))]
            part = "".join(cells[max(0, -column) : room - column])
            fitting = min(column + size, room) - max(column, 0)
            pieces.append((style, part[:-1] + " " if width(part) > fitting else " " * (fitting - width(part)) + part))
        column += size
    return pieces


def folded(lines: Iterable[Line], room: int) -> list[Line]:
    """A line that is too long goes on in the next row."""
    return [cropped(line, start, room) for line in lines for start in range(0, max(1, line_width(line)), room)]


def tag_of(style: str) -> int | None:
    _, mark, number = style.rpartition("@")
    return int(number) if mark else None


class Pane(UIControl):
    """A piece whose style ends in ` @N` is passed to `point` by that number."""

    def __init__(self, screen: Callable[[int], Screen]) -> None:
        self.screen, self.shown = screen, list[Line]()
        self.actions: list[Callable[[], None]] = []

    def draw(self, screen: Screen, height: int) -> list[Line]:
        raise NotImplementedError

    def scroll(self, rows: int) -> None:
        """Down the pane, if `rows` is positive."""

    def point(self, tag: int | None, event: MouseEvent) -> bool:
        """Returns whether anything has changed."""
        if tag is not None and event.event_type is MouseEventType.MOUSE_UP:
            self.actions[tag]()
            return True
        return False

    def button(self, text: str, action: Callable[[], None], style: str = "button") -> tuple[str, str]:
        self.actions.append(action)
        return f"{style} @{len(self.actions) - 1}", text

    def titled(self, title: str, screen: Screen, *buttons: tuple[str, str]) -> Line:
        right = [piece for style, text in buttons for piece in (("", " "), (style, screen.text(text)))]
        left = cropped(
            [("heading", screen.text(f"{title} " if title else ""))], 0, max(0, screen.width - line_width(right) - 1)
        )
        return [*left, ("dim", screen.text("═") * (screen.width - line_width(left + right))), *right]

    def create_content(self, width: int, height: int) -> UIContent:
        self.actions = []
        self.shown = [_trimmed(line) for line in self.draw(self.screen(width), height)[:height]]
        # A space ends each row, so that a click beyond its text is on nothing.
        rows = [
            [*[(_classes(style.partition("@")[0]), printable(text)) for style, text in line], ("", " ")]
            for line in self.shown
        ]
        rows += [[("", " ")]] * (height - len(rows))
        return UIContent(lambda number: [*rows[number]], len(rows), show_cursor=False)

    def mouse_handler(self, mouse_event: MouseEvent) -> object:
        if mouse_event.event_type in _WHEEL:
            self.scroll(2 * _WHEEL[mouse_event.event_type])
            return None
        place, tag = mouse_event.position.x, None
        for style, text in self.shown[mouse_event.position.y] if mouse_event.position.y < len(self.shown) else ():
            tag = tag_of(style) if 0 <= place < len(text) else tag
            place -= len(text)
        return None if self.point(tag, mouse_event) else NotImplemented


class TextPane(Pane):
    """Its text scrolls under a title, which says when there is more."""

    top = most = 0

    def scroll(self, rows: int) -> None:
        self.top = max(0, min(self.top + rows, self.most))

    def window(
        self, title: str, lines: list[Line], screen: Screen, height: int, *buttons: tuple[str, str]
    ) -> list[Line]:
        room = max(1, height - 1)
        self.most = max(0, len(lines) - room)
        self.scroll(0)
        more = [self.button("▲ PgUp", lambda: self.scroll(-room))] if self.top else []
        more += [self.button("▼ PgDn", lambda: self.scroll(room))] if self.top < self.most else []
        return [self.titled(title, screen, *more, *buttons), *lines[self.top : self.top + room]]


def _trimmed(line: Line) -> Line:
    return line[:-1] if line and not line[-1][0] and not line[-1][1].strip() else line


@lru_cache(maxsize=4096)
def _classes(style: str) -> str:
    return " ".join([f"class:{name}" for name in style.split()])
