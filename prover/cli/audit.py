"""`prover audit`."""

from __future__ import annotations

import json
import sys
from pathlib import Path

from logics.calculus import Calculus
from logics.notation.sequents import show_sequent
from tactics.audit.finding import MEANINGS, Finding
from tactics.audit.report import audit as findings_of

from ..export import text
from ..export.drawing import Drawing
from ..export.formats import Options, render_slides
from ..export.layout import lay_out
from ..export.slides import of_findings
from ..files import write_atomically
from ..problems.solver import named_calculus
from ..render import terminal
from ..render.audit import render_audit
from ..render.lines import Screen
from ..session.core import located

_WIDE = 10_000  # so that a derivation is a tree


def audit(name: str, as_json: bool, output: Path | None, options: Options, screen: Screen, notation: str) -> int:
    calculus = named_calculus(name).written(notation)
    with located(None):
        findings = findings_of(calculus)
        if output:
            write_atomically(output, render_slides(of_findings(calculus, findings), output, options))
    fails = any(finding.fails for finding in findings)
    if as_json:
        described = [_described(finding, calculus, Screen(_WIDE, screen.ascii)) for finding in findings]
        print(
            json.dumps({"calculus": calculus.name, "ok": not fails, "shown": MEANINGS, "findings": described}, indent=2)
        )
    else:
        terminal.write(render_audit(calculus, findings, screen), sys.stdout)
    return int(fails)


def _described(finding: Finding, calculus: Calculus, screen: Screen) -> dict[str, object]:
    drawings = [Drawing(finding.subject, calculus, derivation, True) for _, derivation in finding.derivations]
    return {
        **{key: getattr(finding, key) for key in ("topic", "subject", "status", "remark", "fails")},
        "sequent": finding.sequent and show_sequent(finding.sequent, calculus.notation, screen.style),
        "derivations": [text.draw(lay_out(drawing, screen.style), screen) for drawing in drawings],
    }
