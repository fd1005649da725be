"""An audit as lines of text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from logics.calculus import Calculus
from tactics.audit.finding import MEANINGS, OPEN, REFUTED, SHOWN, Finding

from .lines import Line, Screen, plain, wrapped

_STYLES = {SHOWN: "success", REFUTED: "error", OPEN: "warning"}
_MARGIN = 11


def render_audit(calculus: Calculus, findings: Sequence[Finding], screen: Screen) -> list[Line]:
    """What is shown without a remark is listed together."""
    lines: list[Line] = []
    inner = Screen(max(30, screen.width - _MARGIN), screen.ascii)
    for topic, group in groupby(findings, lambda finding: finding.topic):
        lines += wrapped(screen.text(f"{topic.capitalize()}. Shown means: {MEANINGS[topic]}"), screen, "heading")
        subjects: dict[tuple[str, str], list[str]] = {}
        for finding in group:
            subjects.setdefault((finding.status, finding.remark), []).append(finding.subject)
        for (status, remark), names in subjects.items():
            first, *others = wrapped(screen.text("; ".join(names) + f": {remark}" * bool(remark)), inner)
            lines += [[(_STYLES[status], f"  {status}".ljust(_MARGIN)), *first]]
            lines += [[("", " " * _MARGIN), *line] for line in others]
    counts, fails = Counter(finding.status for finding in findings), any(finding.fails for finding in findings)
    totals = ", ".join(f"{counts[status]} {status}" for status in _STYLES)
    verdict = f"{calculus.name} {'fails' if fails else 'passes'} its audit: {totals}."
    caveat = "Local reductions are not termination, so this does not prove that cut is admissible."
    return [*lines, [], *plain(verdict, "error" if fails else "success"), *wrapped(caveat, screen)]
