"""The whole audit."""

from __future__ import annotations

from logics.calculus import Calculus

from ..transform.cuts.structure import structure_of
from .claims import Claims
from .cut_cases import CutCases
from .finding import OPEN, Finding


def audit(calculus: Calculus) -> list[Finding]:
    structure = structure_of(calculus)
    cases, claims = CutCases(structure), Claims(structure)
    principal = {(finding.subject, finding.status): finding for finding in cases.principal()}
    findings = [*cases.identities(), *principal.values(), *cases.commuting()]
    if not structure.cuts:
        reason = "rules with outputs are not looked into" if calculus.has_outputs else "the calculus has no cut rule"
        findings.append(Finding("principal cut", "every case", OPEN, reason))
    return [*findings, *claims.invertible(), *claims.admissible(), claims.subformulas(), *claims.consistency()]
