"""A countermodel in each picture format: what it refutes, its frame, its tables, and where the statement fails."""

from __future__ import annotations

import json
from pathlib import Path

from logics.errors import listed, shortened
from logics.models.portrait import Portrait
from logics.notation.formulas import printed_size, show

from ..render.lines import Screen
from . import html, latex, typeset
from .drawing import Drawing
from .frame import LINE, Point, lay_out_frame
from .markup import Html, tag

_LARGEST_STATEMENT = 300  # symbols


def portrait_of(drawing: Drawing) -> Portrait:
    """With a heading that names the theorem, and the statement as its first fact."""
    assert drawing.countermodel
    notation, sequent = drawing.calculus.notation, drawing.countermodel.sequent
    portrait = drawing.countermodel.portrait(notation)
    title = f"{drawing.name} is unprovable in {drawing.calculus.title}: {portrait.heading}"
    facts = []
    if sum(printed_size(member.formula, {}) for member in sequent) <= _LARGEST_STATEMENT:
        for on_left, role in ((True, "hypotheses"), (False, "conclusions")):
            formulas = [shortened(show(m.formula, notation), 100) for m in sequent if m.on_left == on_left]
            facts += [f"{role}: {listed(formulas)}"] if formulas else []
    return portrait._replace(heading=title, failure=[*facts, *portrait.failure])


def as_text(portrait: Portrait, screen: Screen) -> str:
    return screen.text(portrait.text())


def as_markup(portrait: Portrait) -> Html:
    tables = [
        tag(
            "table",
            [tag("tr", [tag("td" if r and c else "th", cell) for c, cell in enumerate(row)]) for r, row in rows],
        )
        for rows in map(enumerate, portrait.tables)
    ]
    return tag(
        "div.countermodel",
        tag("p", portrait.heading),
        _svg(portrait) if portrait.worlds else None,
        [tag("p.fact", fact) for fact in portrait.facts],
        tables,
        tag("ul", [tag("li", line) for line in portrait.failure]),
    )


def as_html(portrait: Portrait, title: str, is_fragment: bool) -> str:
    body = as_markup(portrait)
    fragment = f"<style>{Path(__file__).with_name('model.css').read_text(encoding='utf-8')}</style>\n{body}\n"
    return fragment if is_fragment else html.document(title, "", f"<main>{fragment}</main>")


def _svg(portrait: Portrait) -> Html:
    def points(path: list[Point]) -> str:
        return " ".join(f"{x},{y}" for x, y in path)

    def lengths(**values: float) -> dict[str, str]:
        return {name: f"{value:.1f}" for name, value in values.items()}

    frame = lay_out_frame(portrait.worlds)
    shapes = [[tag("polyline", points=points(a.shaft)), tag("polygon", points=points(a.head))] for a in frame.arrows]
    for number, (x, y, width, height, lines) in enumerate(frame.boxes):
        place = lengths(x=x - width / 2, y=y - height / 2, width=width, height=height, rx=6)
        first = y - (len(lines) - 1) * LINE / 2
        texts = [tag("text", line, **lengths(x=x, y=first + row * LINE)) for row, line in enumerate(lines)]
        shapes.append([tag("rect" if number else "rect.root", **place), *texts])
    size, box = lengths(width=frame.width * 1.4), f"0 0 {frame.width:.1f} {frame.height:.1f}"
    return tag("svg", tag("title", portrait.text()), shapes, viewBox=box, role="img", **size)


def as_latex(portrait: Portrait, is_fragment: bool) -> str:
    def prose(text: str) -> str:
        return " ".join(f"${latex.escaped(word)}$" for word in text.split())

    def path(points: list[Point]) -> str:
        return " -- ".join(f"({x},{y})" for x, y in points)

    blocks = [prose(portrait.heading)]
    if portrait.worlds:
        frame = lay_out_frame(portrait.worlds)
        steps = [rf"\draw {path(arrow.shaft)}; \fill {path(arrow.head)};" for arrow in frame.arrows]
        for number, (x, y, width, height, lines) in enumerate(frame.boxes):
            style = f"minimum width={width:.1f}pt, minimum height={height:.1f}pt{', very thick' * (number == 0)}"
            steps.append(rf"\node[{style}] at ({x:.1f},{y:.1f}) {{" + r"\\".join(map(prose, lines)) + "};")
        options = "x=1pt, y=-1pt, nodes={draw, fill=white, rounded corners, align=center}"
        blocks.append("\n".join([rf"\begin{{tikzpicture}}[{options}]", *steps, r"\end{tikzpicture}"]))
    blocks += map(prose, portrait.facts)
    for table in portrait.tables:
        top, *rows = [" & ".join(map(prose, row)) + r" \\" for row in table]
        columns = "l|" + "c" * (len(table[0]) - 1)
        blocks.append("\n".join([rf"\begin{{tabular}}{{{columns}}}", top + r" \hline", *rows, r"\end{tabular}"]))
    blocks += map(prose, portrait.failure)
    across = max(400, frame.width + 40) if portrait.worlds else 400
    page = f"\\parbox{{{across:.0f}pt}}{{\\raggedright\n" + "\\par\\medskip\n".join(blocks) + "}"
    return latex.document([page], "tikz", is_fragment)


def as_image(portrait: Portrait, format_: str) -> bytes:
    data = {**portrait._asdict(), "frame": lay_out_frame(portrait.worlds) if portrait.worlds else None}
    return typeset.compiled("model.typ", json.dumps(data), format_, 192 if len(portrait.worlds) < 20 else 72)
