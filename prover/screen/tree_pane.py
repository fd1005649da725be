"""The pane of the derivation: which part of the picture is in view, and the cursor's way through it."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

from prompt_toolkit.mouse_events import MouseButton, MouseEvent, MouseEventType

from logics.errors import counted

from ..pointing import Controller
from ..render.lines import Line, Screen, plain, width
from ..view.tree import Kinship, ProofView, Selection, Site, Target
from .panes import Pane, cropped, tag_of
from .tree import Patch, TreePicture

_BUTTONS = 1_000_000  # the tags of the picture's targets begin here
_Box = tuple[int, int, int]  # a row from the top, and the first column and the one after the last


class TreePane(Pane):
    def __init__(self, screen: Callable[[int], Screen], controller: Controller) -> None:
        super().__init__(screen)
        self.controller, self.pan = controller, 0
        self.targets: list[Target] = []
        self.boxes: dict[Target, _Box] = {}  # of all that is laid out
        self.in_view: set[Target] = set()
        self.ends: list[int] = []  # of each row
        self.resting_row = 0  # where the anchor would be if the picture had no ends

    def anchor(self, view: ProofView) -> Site:
        return self.controller.anchor or view.current or view.root

    def draw(self, screen: Screen, height: int) -> list[Line]:
        controller, view = self.controller, self.controller.session.view
        self.boxes, self.in_view = {}, set()
        if view is None:
            return [self.titled("No proof", screen), *plain("Type, for example: theorem t: a |- a", "dim")]
        cursor, rows = controller.cursor, max(1, height - 1)
        kin = Kinship(view, Selection(cursor.site, cursor.formula.occurrence)) if cursor and cursor.formula else None
        picture = TreePicture(view, screen, controller.toggled, cursor, kin, _BUTTONS)
        lines = self.composed(picture.lay_out(self.anchor(view), rows), picture.targets)
        own = [box for target, box in self.boxes.items() if target.site == picture.anchor]
        top, left = self.corner(own, lines, screen.width, rows)
        self.in_view = {
            t
            for t, (y, x, end) in self.boxes.items()
            if top <= y < top + rows and left <= x < end <= left + screen.width
        }
        shown, self.resting_row = lines[top : top + rows], top + rows // 3
        more = [self.button("▲", lambda: self.scroll(-rows))] if top else []
        if top + rows < len(lines) or picture.hidden_below:
            below = picture.hidden_below + (len(lines) - top - rows) // 2
            more.append(self.button(f"▼ {below:,} more" if below else "▼", lambda: self.scroll(rows)))
        more += [self.button("◀", lambda: self.slide(-screen.width // 2))] if left > 0 else []
        if max(self.ends[top : top + rows]) > left + screen.width:
            more.append(self.button("▶", lambda: self.slide(screen.width // 2)))
        padding = [("", " " * max(0, -left))]
        body = [cropped([*padding, *line], max(0, left), screen.width) for line in shown]
        return [self.titled(self.title(view), screen, *self.ending(view), *more), *[[]] * (rows - len(body)), *body]

    def title(self, view: ProofView) -> str:
        workspace = self.controller.session.workspace
        if workspace.proof:
            goals = counted(len(view.numbers), "open goal") if view.numbers else "no goal is left"
            return f"{workspace.proof.name}: {goals}"
        return f"{workspace.last.name}: {workspace.last.status}" if workspace.last else ""

    def ending(self, view: ProofView) -> list[tuple[str, str]]:
        can_end = self.controller.session.workspace.proof and not view.numbers
        return [self.button("[qed]", lambda: self.controller.run("qed"))] if can_end else []

    def composed(self, patches: list[Patch], targets: list[Target]) -> list[Line]:
        """The rows from the top. It notes where each target is."""
        self.targets, tallest = targets, max(patch.height for patch in patches)
        lines: list[Line] = [[] for _ in range(tallest + 1)]
        self.ends = ends = [0] * len(lines)
        for height, column, line in sorted(patches, key=lambda patch: patch.column):
            row = tallest - height
            lines[row] += [("", " " * (column - ends[row])), *line]
            for style, text in line:
                start, column = column, column + width(text)
                if (tag := tag_of(style)) is not None:
                    self.boxes.setdefault(targets[tag - _BUTTONS], (row, start, column))
            ends[row] = column
        return lines

    def corner(self, own: list[_Box], lines: list[Line], columns: int, rows: int) -> tuple[int, int]:
        """The first row and column in view. A picture that fits is in the middle; otherwise the anchor is."""
        cursor = self.controller.cursor
        if cursor in self.boxes and self.controller.anchor == cursor.site:
            own = [self.boxes[cursor]]
        first, last = min(row for row, _, _ in own), max(row for row, _, _ in own)
        top = max(0, min(first - min(rows // 3, max(0, rows - 2 - last + first)), len(lines) - rows))
        total = max(self.ends)
        if total <= columns:
            return top, (total - columns) // 2
        start, end = min(start for _, start, _ in own), max(end for _, _, end in own)
        left = min(start, (start + end - columns) // 2)
        bounded = max(0, min(max(0, min(left, total - columns)) + self.pan, total - columns))
        self.pan = bounded - max(0, min(left, total - columns))
        return top, bounded

    def slide(self, columns: int) -> None:
        self.pan += columns

    def scroll(self, rows: int) -> None:
        """The anchor moves, towards the current goal if that is above it."""
        view = self.controller.session.view
        if view is None:
            return
        site, steps = self.anchor(view), max(1, abs(rows) // 2)
        way = set(view.downwards(view.current))
        trunk = way if site in way else set(view.downwards(site))
        rows_of = {target.site: row for target, (row, _, _) in self.boxes.items() if target.site in trunk}
        site = min(rows_of, key=lambda other: abs(rows_of[other] - self.resting_row), default=site)
        if rows > 0:
            site = list(islice(view.downwards(site), steps + 1))[-1]
        for _ in range(steps if rows < 0 else 0):
            premises = view.premises(site) or [site]
            site = next((premise for premise in premises if premise in way), premises[0])
        self.controller.anchor, self.controller.cursor, self.pan = site, None, 0

    def point(self, tag: int | None, event: MouseEvent) -> bool:
        if tag is not None and tag < _BUTTONS:
            return super().point(tag, event)
        target, controller = None if tag is None else self.targets[tag - _BUTTONS], self.controller
        if (
            event.event_type is MouseEventType.MOUSE_MOVE
            and target
            and target != controller.cursor
            and not controller.menu
        ):
            controller.cursor = target
            return True
        if event.event_type is not MouseEventType.MOUSE_UP:
            return False
        controller.cursor = controller.menu = None
        if target:
            controller.activate(target, every=event.button is MouseButton.RIGHT)
        return True

    def move(self, down: int, right: int) -> None:
        """The cursor goes to the nearest target that way; the first time, to the current goal."""
        controller, view = self.controller, self.controller.session.view
        if controller.cursor not in self.boxes:
            own = [target for target in self.boxes if view and target.site == self.anchor(view)]
            found = min(own, key=lambda target: (target.kind != "formula", self.boxes[target]), default=None)
        else:
            row, start, end = self.boxes[controller.cursor]
            ahead = {
                target: (abs(y - row), max(x - end, start - stop, 0), abs(x - start))
                for target, (y, x, stop) in self.boxes.items()
                if ((y - row) * down > 0 if down else y == row and (x - start) * right > 0)
            }
            found = min(ahead, key=ahead.__getitem__, default=controller.cursor)
        controller.cursor = found
        if found and found not in self.in_view:
            controller.anchor, self.pan = found.site, 0
