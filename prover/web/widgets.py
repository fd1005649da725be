"""Pieces of HTML that several screens use. An element with `data-action` sends that action when it is used."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from logics.calculus import Calculus, Rule
from logics.errors import ProverError, Span
from logics.warnings import ProverWarning

from ..export import html, marked
from ..export.layout import rule_picture
from ..export.markup import Content, Html, markup, tag
from ..render.errors import render_error
from ..render.lines import Line, Screen

Fault = ProverError | ProverWarning


def action(do: str, **arguments: str) -> str:
    return json.dumps({"do": do, **arguments})


def button(label: Content, does: str, classes: str = "", **attributes: str | bool | None) -> Html:
    return tag(f"button{classes}", label, type="button", data_action=does, **attributes)


def go(label: Content, place: str, classes: str = "") -> Html:
    return button(label, action("go", place=place), classes)


def typing(label: Content, command: str, classes: str = "", **attributes: str | bool | None) -> Html:
    return button(label, action("type", command=command), classes, **attributes)


def card(title: Content, detail: Content, does: str, classes: str = "") -> Html:
    return button([tag("strong", title), tag("span", detail)], does, f".card{classes}")


def lines(rows: Iterable[Line]) -> Html:
    """As the console would print them."""
    return tag(
        "pre",
        [[[tag(f"span.{style}", text) if style else text for style, text in row], "\n"] for row in rows],
    )


def prose(text: str) -> Html:
    """Paragraphs, lists, and code in backticks."""

    def inline(words: str) -> Html:
        return markup([tag("code", run) if place % 2 else run for place, run in enumerate(words.split("`"))])

    parts = []
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        opening, *items = re.split(r"(?m)^- ", paragraph)
        parts += [tag("p", inline(opening))] * bool(opening)
        parts += [tag("ul", [tag("li", inline(item)) for item in items])] * bool(items)
    return markup(parts)


def fault(error: Fault, columns: int) -> Html:
    """With its line and a caret. The text that it is about has no name worth showing."""
    (_, heading), *_ = render_error(error, Screen(columns))[0]
    if (span := error.span) and span.source.name.startswith("<"):
        heading = f"line {span.line}: " * (span.source.name == "<script>") + heading.partition(": ")[2]
    excerpt = render_error(ProverError("", span), Screen(columns))[1:]
    kind = "warning" if isinstance(error, ProverWarning) else "error"
    notes = [tag("pre", note) if note[4:7] == "   " else prose(note) for note in error.notes]
    return tag(f"div.message.{kind}", tag("strong", heading), lines(excerpt) if excerpt else None, notes)


def underlay(text: str, checked: int, faults: Sequence[tuple[Span, Fault]]) -> Html:
    """What lies under an editor's text: the shade of what has been run, and the marks of faults."""
    marks = [(span.start, max(span.end, span.start + 1), isinstance(cause, ProverError)) for span, cause in faults]
    edges = sorted({0, checked, len(text) + 1, *[edge for start, end, _ in marks for edge in (start, end)]})
    parts = []
    for start, end in pairwise(edges):
        here = {".wrong" if is_error else ".doubtful" for first, last, is_error in marks if first <= start < last}
        parts.append(tag("span" + ".checked" * (start < checked) + max(here, default=""), f"{text} "[start:end]))
    return markup(parts)


def rule_figures(calculus: Calculus, rules: Sequence[Rule] | None = None) -> Html:
    return tag("div.sequent-prover.figures", html.body(rule_picture(calculus, marked.STYLE, rules)))


def dialog(title: str, *contents: Content) -> Html:
    close = tag("button", "Close", type="button", data_close=True)
    return markup(tag("header", tag("h2", title, id="dialog-title"), close), *contents)
