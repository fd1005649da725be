"""Several derivations in a row, each with a caption: the steps of a cut elimination, or the findings of an audit."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from logics import limits
from logics.calculus import Calculus
from logics.errors import InputError, listed, shortened
from logics.notation.formulas import show
from tactics.audit.finding import Finding
from tactics.proof.expand import derivation_of
from tactics.transform.cuts.elimination import CutAccount, reductions

from .drawing import Drawing


class Slide(NamedTuple):
    caption: str
    drawing: Drawing


class Slides(NamedTuple):
    title: str
    slides: list[Slide]


def caption(cut: CutAccount, calculus: Calculus) -> str:
    formula = shortened(show(cut.formula, calculus.notation), 60)
    return f"The {cut.rule} on {formula}, between {listed(cut.rules)}, is reduced by the {cut.case} case."


def of_reductions(drawing: Drawing) -> Slides:
    """From the theorem as it was proved, by the reductions that were chosen, on to a proof without cut."""
    if drawing.original is None:
        raise InputError(f"{drawing.name} is not proved, so it has no reductions")
    steps = list(islice(reductions(drawing.original, drawing.calculus, drawing.choices), limits.SLIDES + 1))
    if len(steps) > limits.SLIDES:
        raise InputError(f"{drawing.name} takes more than the limit of {limits.SLIDES} reductions to show")
    slides = [Slide("The proof as it was given.", replace(drawing, derivation=derivation_of(drawing.original)))]
    for step in steps:
        slides[-1] = slides[-1]._replace(drawing=replace(slides[-1].drawing, next_cut=step.old))
        after = replace(drawing, derivation=derivation_of(step.theorem), changed=step.new)
        slides.append(Slide(caption(step.cut, drawing.calculus), after))
    return Slides(f"Cut elimination for {drawing.name}, in {drawing.calculus.title}", slides)


def of_findings(calculus: Calculus, findings: Iterable[Finding]) -> Slides:
    slides = [
        Slide(
            f"{finding.topic.capitalize()}, {finding.subject}: {finding.status}. {part}",
            Drawing(finding.subject, calculus, derivation, True),
        )
        for finding in findings
        for part, derivation in finding.derivations
    ]
    if not slides:
        raise InputError(f"the audit of {calculus.name} has no derivation to show")
    return Slides(f"The audit of {calculus.title}", slides)
