"""An error or a warning as `FILE:LINE:COLUMN: message`, then the line, a caret and the notes."""

from __future__ import annotations

import textwrap

from logics.errors import ProverError
from logics.warnings import ProverWarning

from .lines import Line, Screen, printable, width, wrapped

_CONTEXT = 70  # characters shown on each side of the place, in a very long line


def heading(error: ProverError | ProverWarning) -> str:
    message = f"warning: {error.message}" if isinstance(error, ProverWarning) else error.message
    return f"{error.span.place}: {message}" if error.span else message


def render_error(error: ProverError | ProverWarning, screen: Screen, wrap: bool = False) -> list[Line]:
    """The heading stays on one line, for programs that read it, unless `wrap`."""
    first = printable(screen.text(heading(error)))
    style = "warning" if isinstance(error, ProverWarning) else "error"
    lines: list[Line] = wrapped(first, screen, style) if wrap else [[(style, first)]]
    if (span := error.span) and span.source.text:
        text = span.source.text
        start, end = text.rfind("\n", 0, span.start) + 1, text.find("\n", span.start)
        end = len(text) if end < 0 else end
        before = text[max(start, span.start - _CONTEXT) : span.start].lstrip()
        marked = text[span.start : min(span.end, end, span.start + _CONTEXT)]
        after = text[span.start + len(marked) : end][:_CONTEXT]
        before, marked, after = (printable(screen.text(part)) for part in (before, marked, after))
        lines.append([("", f"    {before}{marked}{after}")])
        lines.append([(style, "    " + " " * width(before) + "^" * max(1, width(marked)))])
    for note in error.notes:
        is_figure = note[4:7] == "   "  # a sequent, after "goal" or "rule"
        rows = textwrap.wrap(screen.text(note), screen.width - 2, subsequent_indent=" " * 7 * is_figure)
        lines += [[("", "  " + printable(line))] for line in rows]
    return lines
