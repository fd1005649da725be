"""A goal with the number of each formula below it; in a calculus with outputs, as a box."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple

from logics.calculus import focus_zone, turnstile
from logics.errors import counted, shortened
from tactics.describe import show_goal
from tactics.rules.waiting import awaited_goal, waits_for
from tactics.state.goals import Goal, State, View

from ..view.sequents import ShownFormula, shown_sequent
from .lines import Line, Screen, line_width, plain, width
from .outputs import returned_rows

_OTHERS_SHOWN = 5
_LONGEST_FORMULA = 4000  # characters


class Word(NamedTuple):
    text: str
    style: str = ""
    number: str = ""


_COMMA = Word(", ", "symbol")


def render_state(state: State, screen: Screen, before: State | None = None, every: bool = False) -> list[Line]:
    """The first goal in full and the others in brief. What `before` lacks is marked as new."""
    goals = state.open_goals()
    if not goals:
        return plain("No goal is left. Type qed.", "success")
    old = before.inputs(before.goals[0]) if before and before.goals and before.steps is not state.steps else None
    known = {entry.name for zone in old for entry in zone} if old else None
    lines = plain("1 goal" if len(goals) == 1 else f"goal 1 of {len(goals)}", "heading")
    lines += render_goal(state, goals[0], screen, known)
    for number, goal in enumerate(goals[1 : None if every else 1 + _OTHERS_SHOWN], 2):
        zones = state.zones(goal)
        if zones and not every:  # no more formulas than a line can show
            zones = tuple(
                zone[: screen.width // 2] if zone and not (zone[0].clause and zone[0].clause.program) else zone
                for zone in zones
            )
        text = _waiting(state, goal, goals) if zones is None else show_goal(View(state, goal, zones), screen.style)
        label = f"goal {number}"
        text = screen.text(text if every else shortened(text, screen.width - len(label) - 2))
        wrapped = textwrap.wrap(text, screen.width - len(label) - 2) if len(text) > 60 else [text]
        lines += [[("heading", " " * len(label) if n else label), ("", f"  {part}")] for n, part in enumerate(wrapped)]
    if not every and len(goals) > 1 + _OTHERS_SHOWN:
        lines += plain(f"and {counted(len(goals) - 1 - _OTHERS_SHOWN, 'other')}; type goals", "dim")
    if state.splits.open and not (before and before.splits.known) and not (before and before.splits.open):
        lines += plain("A formula in {braces} is undecided: it goes to the branch that uses it.", "dim")
    return lines


def _waiting(state: State, goal: Goal, goals: Sequence[Goal]) -> str:
    first = awaited_goal(goal, goals)
    return waits_for(state, goal).removeprefix("is ") + (f" (goal {first})" if first else "")


def render_goal(state: State, goal: Goal, screen: Screen, known: Collection[Hashable] | None = None) -> list[Line]:
    zones = state.zones(goal)
    if zones is None:
        return plain(screen.text("  " + _waiting(state, goal, state.open_goals())))
    sequent = shown_sequent(goal.judgement, zones, state, screen.style, goal)

    def word(piece: str | ShownFormula) -> Word:
        if isinstance(piece, str):
            return Word(screen.text(piece), "symbol")
        is_new = known is not None and piece.occurrence.name not in known
        style = "undecided" if piece.is_undecided else "new" if is_new else ""
        return Word(shortened(piece.text, _LONGEST_FORMULA), style, piece.label)

    if state.calculus.has_outputs:
        rows = map(sequent.row, range(len(sequent.zones)))
        words = [[part for member in row for part in (_COMMA, word(member))][1:] for row in rows]
        return _box(state, goal, words, screen, sequent.pointed.level if sequent.pointed else None)
    return [[("", "  "), *line] for line in flow([*map(word, sequent.pieces())], screen.width - 2)]


def flow(words: Sequence[Word], room: int) -> list[Line]:
    """Rows of text, each with a row of numbers below it. A line breaks between formulas where it can."""
    lines: list[Line] = []
    row: Line = []
    numbers, used = "", 0
    sizes = [*[width(word.text) for word in words], 0]
    fits = sum(sizes) <= room

    def end_row() -> None:
        nonlocal row, numbers, used
        lines.extend([row, [("number", numbers)]] if numbers else [row])
        row, numbers, used = [], "", 0

    for place, (text, style, number) in enumerate(words):
        size = sizes[place]
        if used and not fits and text != ", ":
            # A symbol between zones stays with the formula after it, and the turnstile begins a line.
            needs = size if number else room if "⊢" in text or "|-" in text else size + min(sizes[place + 1], room // 2)
            if used + needs >= room and (number or text.strip()):
                end_row()
                size, text = size - len(text) + len(text.lstrip()), text.lstrip()
        if number:
            if numbers and len(numbers) >= used:  # a short name must leave room for its number
                row.append(("", " " * (len(numbers) + 1 - used)))
                used = len(numbers) + 1
            numbers = numbers.ljust(used) + number
            if used + size > room:
                *pieces, text = textwrap.wrap(text, max(room - used - 2, 20))
                for piece in pieces:
                    row.append((style, piece))
                    end_row()
                    row, used = [("", "  ")], 2
                size = width(text)
        row.append((style, text))
        used += size
    end_row()
    return lines


def _box(state: State, goal: Goal, words: list[list[Word]], screen: Screen, level: int | None) -> list[Line]:
    judgement, titles = goal.judgement, state.calculus.titles
    inputs = [
        (titles[zone.name], zone_words or [Word(screen.text("·"), "symbol")], place >= turnstile(judgement))
        for place, (zone, zone_words) in enumerate(zip(judgement.zones, words, strict=False))
        if zone_words or zone.kind != "set" or place == 0
    ]
    if level is not None:
        inputs.insert(0, ("level", [Word(str(level))], False))
    if (stoup := focus_zone(judgement)) is not None:
        words[stoup][:] = [Word("[", "symbol"), *words[stoup], Word("]", "symbol")]
    outputs = [(f"returns {titles[zone.name]}", [Word("?", "symbol")], False) for zone in judgement.zones[len(words) :]]
    sections = [inputs, outputs]
    if goal.parent is not None and goal.index and goal.zones is None:
        sibling = state.step(goal.parent).premises[goal.index - 1]
        received = [(f"received {title}", [Word(text)], False) for title, text in returned_rows(state, sibling, screen)]
        sections.insert(0, received)
    margin = max(width(title) for section in sections for title, _, _ in section)
    mark = screen.text("⊢")
    blocks: list[list[Line]] = []
    for section in filter(None, sections):
        blocks.append([])
        first_right = next((row for row in section if row[2]), None)
        for row in section:
            lead = mark if row is first_right else " " * len(mark)
            for index, line in enumerate(flow(row[1], max(20, screen.width - margin - len(mark) - 8))):
                title = (
                    f"{row[0]}{' ' * (margin - width(row[0]))} {lead} " if not index else " " * (margin + len(mark) + 2)
                )
                blocks[-1].append([("dim", title), *line])
    inner = max(line_width(line) for block in blocks for line in block)
    lines: list[Line] = []
    for index, block in enumerate(blocks):
        lines += plain(screen.text(f"  {'├' if index else '┌'}{'─' * (inner + 2)}{'┤' if index else '┐'}"), "symbol")
        side = screen.text("│")
        lines += [
            [("symbol", f"  {side} "), *ln, ("symbol", " " * (inner - line_width(ln)) + f" {side}")] for ln in block
        ]
    return lines + plain(screen.text(f"  └{'─' * (inner + 2)}┘"), "symbol")
