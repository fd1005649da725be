"""A proof as Gentzen and Prawitz draw it: a tree of formulas, with discharged assumptions numbered in brackets."""

from __future__ import annotations

import re
from dataclasses import replace

from logics import catalogue
from logics.calculus import Rule
from logics.errors import InputError
from logics.notation.formulas import show
from logics.notation.printer import Style
from tactics.proof.expand import derivation_of
from tactics.transform.terms import forms
from tactics.transform.terms.forms import Form, Name
from tactics.transform.terms.reading import term_of
from tactics.transform.terms.templates import language_of
from tactics.transform.translate import translated

from .drawing import Drawing
from .layout import Picture, in_parts
from .rows import Node

_NATURAL = {"lj": "nj", "lk": "nk"}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def deduction_picture(drawing: Drawing, style: Style, widest: int | None = None, tallest: int | None = None) -> Picture:
    calculus = drawing.calculus
    if drawing.theorem and calculus.name in _NATURAL:
        natural = catalogue.builtin(_NATURAL[calculus.name])
        derivation = derivation_of(translated(drawing.theorem, calculus, natural))
        notation = "textbook" if calculus.notation.is_textbook else "plain"
        drawing = replace(drawing, calculus=natural.written(notation), derivation=derivation)
    if not language_of(drawing.calculus).names_hypotheses:
        note = "It can be drawn in nj, nk, ond, oll, ill and dill, and for a finished proof in lj and lk."
        raise InputError(f"this proof in {calculus.name} is no natural deduction", notes=[note])
    form, _ = term_of(drawing.derivation.premises[0], drawing.calculus)
    drawer = _Drawer(drawing, style)
    drawer.node(form)
    title = f"{drawing.name}, in {drawing.calculus.title}" + " (unfinished)" * (not drawing.proved)
    return Picture(title, in_parts(drawer.order, style, widest, tallest), [])


class _Drawer:
    def __init__(self, drawing: Drawing, style: Style) -> None:
        self.notation, self.language, self.style = drawing.calculus.notation, language_of(drawing.calculus), style
        self.numbers: dict[Name | None, int] = {}  # of the step that discharges each assumption
        self.count = 0
        self.order: list[Node] = []  # premises first

    def node(self, form: Form) -> Node:
        if form.kind == forms.TYPED:
            return self.node(form.parts[0])
        assert form.formula
        text, size = show(form.formula, self.notation, self.style), len(show(form.formula, self.notation))
        if number := self.numbers.get(form.name, 0) if form.kind == forms.VARIABLE else 0:
            text = self.style.symbol("[") + text + self.style.symbol("]") + self.style.name(_raised(number))
        node = Node([[(text, False)]], size + 3 * bool(number), mark="open" * (form.kind == forms.HOLE))
        if form.kind not in (forms.VARIABLE, forms.HOLE):
            premises, number = self.premises(form)
            label = _as_natural(self.language.label(form.kind) or form.label)
            node.rule = Rule(form.kind, label + _raised(number) * bool(number), (), ())
            node.premises = [self.node(premise) for premise in premises]
        self.order.append(node)
        return node

    def premises(self, form: Form) -> tuple[list[Form], int]:
        """With the number of the step, if it discharges an assumption that is used."""
        premises, used = [], []
        for part in [form] if form.kind in forms.BINDERS else form.parts:
            while part.kind in forms.BINDERS and (part is form or part.formula is None):
                used += [part.name] * (isinstance(part.name, forms.Variable) and part.name in part.parts[0].free)
                part = part.parts[0]
            premises += [part] * (part.kind != forms.OBJECT)
        self.count += bool(used)
        self.numbers |= dict.fromkeys(used, self.count)
        return premises, self.count * bool(used)


def _raised(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def _as_natural(label: str) -> str:
    """A left rule is drawn as an elimination, and a right rule as an introduction."""
    return re.sub(r"(?<=\W)R(?=[₁₂]?$)|(?<=[01])R$", "I", re.sub(r"(?<=\W)L(?=[₁₂]?$)|(?<=[01])L$", "E", label))
