"""Normal and canonical forms, by the `conversion` and `expansion` lines of a rule file.

In a conversion a capital stands for any term, and E[…] for any elimination with that as its major premise.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from logics import limits
from logics.calculus import Calculus
from logics.errors import InputError, Span
from logics.kernel.terms import App, Const, Lam, Term, heads

from ...effort import LimitReached, effort
from . import forms
from .forms import Form, Name, Variable, matched, substituted
from .parser import Parser
from .templates import language_of

Path = tuple[int, ...]


class Normaliser:
    def __init__(self, calculus: Calculus) -> None:
        self.language = language = language_of(calculus)
        self.conversions: list[tuple[Form, Form]] = []
        self.expansions: dict[str, Form] = {}  # by connective
        for line in calculus.conversions:
            self.read(line)
        # Each elimination, with the name of its major premise.
        self.eliminations = [
            (value, next(iter(t.hypotheses))) for t, value, _ in language.substituting() if t.hypotheses
        ]
        for template in (template for template in language.every if template.main is None):
            majors = [*template.hypotheses, *[name for name, n in template.premises.items() if n == template.major]]
            self.eliminations += [(template.body, name) for name in majors[:1]]
        self.eliminations = [pair for pair in self.eliminations if pair[0].kind != forms.VARIABLE]

    def read(self, line: Span) -> None:
        start = re.match(r"conversion\s+|expansion\s+(\S+)\s+", line.text)
        if start is None:
            raise InputError("it is written: conversion TERM = TERM, or expansion CONNECTIVE TERM", line)
        parser = Parser(line.part(start.end(), len(line.text)), self.language.arities.get, in_rule_file=True)
        if start[1] and f"${start[1]}" not in self.language.calculus.notation.operators:
            raise InputError(f"there is no connective {start[1]}", line.part(*start.span(1)))
        if start[1]:
            self.expansions[f"${start[1]}"] = right = parser.whole()
            known = {"M"}
        else:
            left = parser.term()
            parser.expect("=")
            self.conversions.append((left, right := parser.whole()))
            known = (
                set(re.findall(r"\w+", line.part(start.end(), left.span.end - line.start).text)) if left.span else set()
            )
        for name in (name for name in right.free if name.name not in known):
            raise InputError(f"nothing says what {name.name} stands for", right.uses(name)[0].span)

    def normal(self, root: Form) -> tuple[Form, int]:
        """With the number of conversions that it took."""
        done: dict[Form, Form] = {}
        steps = 0

        def visit(form: Form) -> Form:
            nonlocal steps
            if form not in done:
                effort().check_time()
                result = (
                    visit(form.parts[0])
                    if form.kind == forms.TYPED
                    else form.with_parts([visit(p) for p in form.parts])
                )
                if result not in done and (new := self.converted(result)):
                    steps += 1
                    if max(new.size, steps) > limits.TERM_SIZE:
                        raise LimitReached(
                            f"normalisation was stopped at the limit of {limits.TERM_SIZE:,} parts or steps"
                        )
                    result = visit(new)
                done[form] = done[result] = result
            return done[form]

        return visit(root), steps

    def converted(self, form: Form) -> Form | None:
        for left, right in self.conversions:
            for path in self.majors(form) if left.kind == forms.FRAME else [()]:
                inner = left.parts[1] if left.kind == forms.FRAME else left
                if inner.kind == form.at(path).kind and (found := matched(inner, form.at(path))):
                    # Its binders get new variables, which the elimination that moves below them cannot have.
                    old = {name: binder.name for name, binder in found.binders.items() if binder.name}
                    new = {name: forms.fresh(own) for name, own in old.items()}
                    renaming = {old[name]: forms.reference(own) for name, own in new.items()}
                    values = {name: substituted(value, renaming) for name, value in found.values.items()}
                    return _filled(right, values, new, (form, path))
        return None

    def majors(self, form: Form) -> Iterable[Path]:
        own = ((matched(pattern, form), name) for pattern, name in self.eliminations if form.kind in pattern.kinds)
        return dict.fromkeys(found.paths[name] for found, name in own if found)

    def is_canonical_fragment(self, formulas: Iterable[Term]) -> bool:
        return bool(self.expansions) and all(h.name in self.expansions for h in heads(formulas) if h.is_connective)

    def expanded(self, form: Form, goal: Term) -> Form:
        """As an introduction of the goal's connective."""
        pattern = self.expansions.get(goal.head.name) if isinstance(goal, App) else None
        if pattern is None or form.kind == pattern.kind:
            return form
        assert isinstance(goal, App)
        body = goal.args[0] if goal.args else None
        names: dict[str, Name] = {"y": Const(body.hint, body.variable)} if isinstance(body, Lam) else {}
        return _filled(pattern, {"M": form}, names, (form, ()))


def _filled(pattern: Form, values: Mapping[str, Form], names: Mapping[str, Name], frame: tuple[Form, Path]) -> Form:
    own = pattern.name.name if pattern.name else ""
    if pattern.kind == forms.VARIABLE:
        return forms.reference(names[own]) if own in names else values[own]
    if pattern.kind == forms.FRAME:
        return frame[0].replaced(frame[1], _filled(pattern.parts[1], values, names, frame))
    if pattern.kind == forms.SUBSTITUTION:
        whole, value = [_filled(part, values, names, frame) for part in pattern.parts[:2]]
        assert pattern.parts[2].name
        return substituted(whole, {names[pattern.parts[2].name.name]: value})
    names = {own: Variable(), **names} if own else names
    return Form(pattern.kind, [_filled(part, values, names, frame) for part in pattern.parts], names.get(own))


@lru_cache(maxsize=64)
def normaliser_of(calculus: Calculus) -> Normaliser:
    return Normaliser(calculus)
