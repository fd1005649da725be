"""The panes around the tree: the lesson, the script, the rule's figure, the messages or a menu, and the keys."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import dropwhile

from logics.calculus import Calculus, Rule

from ..console.display import Drawer
from ..course.tutor import Tutor
from ..export.layout import rule_picture
from ..export.text import draw
from ..pointing import Controller, Menu
from ..render.lines import Line, Screen, line_width, plain, width
from ..view.offers import Offer
from .panes import Pane, TextPane, folded

_DEEPEST_INDENT = 6
Screens = Callable[[int], Screen]  # of a given width


def drawn(drawers: list[Drawer], screen: Screen) -> list[Line]:
    lines = ([(style, text.lstrip("\r")) for style, text in line] for drawer in drawers for line in drawer(screen))
    return folded(dropwhile(lambda line: not line_width(line), lines), screen.width)


def figure(rule: Rule, calculus: Calculus, screen: Screen) -> list[Line]:
    """A figure that is too wide is folded, and stays a figure."""
    text = draw(rule_picture(calculus, screen.style, [rule]), Screen(400, screen.ascii))
    return plain("\n".join(line[2:] for line in text.split("\n")[1:]))


class LessonPane(TextPane):
    def __init__(self, screen: Screens, tutor: Tutor, controller: Controller) -> None:
        super().__init__(screen)
        self.tutor, self.controller = tutor, controller
        self.page: list[Drawer] = []
        self.drawings: dict[Screen, list[Line]] = {}

    def lines(self, screen: Screen) -> list[Line]:
        if self.page is not self.tutor.page_text:
            self.page, self.drawings, self.top = self.tutor.page_text, {}, 0
        if screen not in self.drawings:
            self.drawings[screen] = drawn(self.page, screen)
        return self.drawings[screen]

    def list_contents(self) -> None:
        offers = [Offer(f"page {number}", title) for number, title in enumerate(self.tutor.page_titles(), 1)]
        lesson = self.tutor.lesson
        self.controller.menu = Menu(f"Lesson {lesson.number}: {lesson.title}", offers, self.tutor.place)

    def draw(self, screen: Screen, height: int) -> list[Line]:
        lesson, place, run = self.tutor.lesson, self.tutor.place, self.controller.run
        buttons = [self.button(f"[{word}]", partial(run, word)) for word in ("previous", "next")]
        title = f"{lesson.number}.{place + 1} {lesson.pages[place].title}"
        return self.window(title, self.lines(screen), screen, height, *buttons)


class ScriptPane(TextPane):
    def __init__(self, screen: Screens, controller: Controller) -> None:
        super().__init__(screen)
        self.controller, self.last = controller, object()

    def draw(self, screen: Screen, height: int) -> list[Line]:
        session = self.controller.session
        script = session.script()
        if self.last is not session.history[-1]:  # it follows the end, until it is scrolled
            self.last, self.top = session.history[-1], len(script)
        lines: list[Line] = [[]] * len(script)
        self.top = min(self.top, max(0, len(script) - height + 1))
        for place in range(max(0, self.top), min(len(script), self.top + height)):
            command, indent = script[place]
            text = " " * min(indent, _DEEPEST_INDENT) + screen.text(" ".join(command.span.text[:400].split()))
            text = text if width(text) <= screen.width else text[: screen.width - 3] + "..."
            lines[place] = [("new" if place + 1 == len(script) else "", text)]
        return self.window("Script", lines, screen, height)


class MessagePane(TextPane):
    """A menu comes before the messages. The figure of the rule in question stands beside either, or below them."""

    def __init__(self, screen: Screens, controller: Controller) -> None:
        super().__init__(screen)
        self.controller, self.messages = controller, list[Drawer]()
        self.command = ""  # which they answer

    def rows_wanted(self, screen: Screen) -> int:
        """A figure alone asks for none, or the tree would move from under the pointer."""
        return len(self.lines(screen) if self.controller.menu else drawn(self.messages, screen)) + 1

    def lines(self, screen: Screen) -> list[Line]:
        menu, rule = self.controller.menu, self.controller.rule_in_question()
        picture = figure(rule, self.controller.session.workspace.calculus, screen) if rule else []
        if menu is None:
            return folded(picture, screen.width) or drawn(self.messages, screen)
        margin = max(width(offer.command) for offer in menu.offers) + 3
        rows: list[Line] = []
        for place, offer in enumerate(menu.offers):
            command = offer.command + "…" * bool(offer.asks)
            text = screen.text(f" {command}{' ' * (margin - width(command))}{offer.meaning} ")
            rows.append([self.button(text, partial(self.controller.take, offer), "cursor" * (place == menu.chosen))])
        left = max(map(line_width, rows)) + 3
        if left + max(map(line_width, picture), default=0) > screen.width:
            return [*rows, [], *folded(picture, screen.width)]
        rows += [[]] * (len(picture) - len(rows))
        beside = [*picture, *[[]] * len(rows)]
        return [[*row, ("", " " * (left - line_width(row))), *other] for row, other in zip(rows, beside, strict=False)]

    def draw(self, screen: Screen, height: int) -> list[Line]:
        menu, rule = self.controller.menu, self.controller.rule_in_question()
        if menu is None:
            title = f"{rule.name}: Enter or a click goes back to this step" if rule else self.command
            return self.window(title, self.lines(screen), screen, height)
        self.top = max(min(self.top, menu.chosen), menu.chosen - height + 2)
        close = self.button("[close]", lambda: setattr(self.controller, "menu", None))
        return self.window(menu.title, self.lines(screen), screen, height, close)

    def scroll(self, rows: int) -> None:
        if (menu := self.controller.menu) and rows:
            menu.chosen = max(0, min(menu.chosen + rows, len(menu.offers) - 1))
        super().scroll(0 if menu else rows)


class KeysPane(Pane):
    """Each key is a button too."""

    def __init__(self, screen: Screens, keys: Callable[[], list[tuple[str, Callable[[], None]]]]) -> None:
        super().__init__(screen)
        self.keys = keys

    def draw(self, screen: Screen, height: int) -> list[Line]:
        line = [self.button(f" {screen.text(text)} ", action, "keys") for text, action in self.keys()]
        return [[*line, ("keys", " " * screen.width)]]
