"""The term of a derivation. An open leaf is a hole."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from immutables import Map

from logics import limits
from logics.calculus import Calculus, turnstile
from logics.case import variables
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Derivation
from logics.kernel.terms import Head, Term, contracted, expand

from ...effort import LimitReached, effort
from ...proof.ancestry import as_passed, members
from ...proof.traverse import Visit, unwound
from ...shape import shape_of
from ...state.substitution import Replacer
from . import forms
from .forms import Form, Name, Variable
from .templates import Template, language_of

_Renamed = Map[Head, Term]  # each binder of an eigenvariable has a head of its own


def term_of(goal: Derivation, calculus: Calculus) -> tuple[Form, dict[Occurrence, Variable]]:
    """With the variable of each formula of the goal: h and its number."""
    reader = _Reader(calculus)
    names = {occurrence: Variable(f"h{number}") for number, occurrence in enumerate(members(goal), 1)}
    left = [o for zone in goal.sequent.zones[: turnstile(goal.sequent.judgement)] for o in zone]
    wrappers = [reader.assume(o, _proving(forms.variable(names[o]), o.formula)) for o in left]
    return _wrapped(unwound(reader.visit(goal, Map())), wrappers), names


def _proving(form: Form, formula: Term | None, label: str = "") -> Form:
    form.formula, form.label = formula, label
    return form


def _wrapped(form: Form, wrappers: list[Callable[[Form], Form]]) -> Form:
    for wrap in reversed(wrappers):
        form = wrap(form)
    return form


def _as_major(form: Form) -> Form:
    """Where no goal says what it proves, the term must."""
    if form.is_neutral or form.formula is None:
        return form
    return _proving(Form(forms.TYPED, [form, Form(forms.OBJECT, term=form.formula)]), form.formula)


class _Reader:
    def __init__(self, calculus: Calculus) -> None:
        self.calculus, self.language = calculus, language_of(calculus)
        self.values: dict[Occurrence, Form] = {}
        self.visits = 0

    def value(self, occurrence: Occurrence | None) -> Form | None:
        while occurrence is not None and occurrence not in self.values:
            occurrence = occurrence.parent
        return self.values[occurrence] if occurrence else None

    def assume(self, occurrence: Occurrence, value: Form) -> Callable[[Form], Form]:
        """Returns what must be put around the term of the sequent that has the hypothesis."""
        opening, parts = self.language.opening, dict[str, Term]()
        self.values[occurrence] = value
        pattern = opening and opening.shape.principals[opening.shape.active[0]].pattern
        if not (opening and pattern and value.formula and pattern.match(value.formula, parts)):
            return lambda form: form
        name, label = Variable(), opening.shape.label
        inner = _proving(forms.variable(name), opening.shape.made[0].pattern.build(parts))
        self.values[occurrence] = _proving(Form("!", [inner]), value.formula, "!I")
        return lambda form: _proving(
            Form(forms.LET_BANG, [_as_major(value), Form("\\", [form], name)]), form.formula, label
        )

    def visit(self, node: Derivation, renamed: _Renamed) -> Visit[Form]:
        self.visits += 1
        effort().check_time()
        replace, (judgement, zones) = Replacer(renamed.get).replace, node.sequent
        is_single = zones and judgement.zones[judgement.inputs - 1].kind == "formula"
        goal = replace(zones[judgement.inputs - 1][0].formula) if is_single else None
        if node.schema.rule not in self.calculus.rules:
            return _proving(Form(forms.HOLE), goal)
        shape = shape_of(self.calculus.rules[node.schema.rule], node.schema.number).twins[0]
        template = next(t for t in self.language.templates[shape] if t.goal in (None, goal))
        step = _Step(self, template, node, renamed)
        form = (
            yield step.direct(goal)
            if template.main is None and template is not self.language.opening
            else step.onward()
        )
        if max(form.size, self.visits) > limits.TERM_SIZE:
            raise LimitReached(f"written out, this term has more than the limit of {limits.TERM_SIZE:,} parts")
        return form


class _Step:
    def __init__(self, reader: _Reader, template: Template, node: Derivation, renamed: _Renamed) -> None:
        self.reader, self.template, self.node = reader, template, node
        self.bound: dict[str, Name] = {name: Variable() for name in template.added}
        for name in template.shape.case.eigenvariables:
            old = contracted(node.binding[name])
            assert old
            self.bound[name] = new = forms.fresh(old)
            assert isinstance(new, Head)
            renamed = renamed.set(old, expand(new))
        self.renamed, self.replace = renamed, Replacer(renamed.get).replace
        self.values = {name: Form(forms.OBJECT, term=self.replace(node.binding[name])) for name in template.objects}
        for name, number in template.hypotheses.items():
            self.values[name] = reader.value(node.principals[number]) or Form(forms.HOLE)

    def premise(self, number: int, given: Mapping[str, Form]) -> Visit[Form]:
        """`given` are the terms of the hypotheses that it adds."""
        reader, node = self.reader, self.node
        wrappers = [reader.assume(node.binding[self.template.added[name].item.key], v) for name, v in given.items()]
        passed = [(own, reader.value(given)) for own, given in as_passed(node, number).items() if own is not given]
        reader.values |= {own: value for own, value in passed if value}
        return _wrapped((yield reader.visit(node.premises[number], self.renamed)), wrappers)

    def formula(self, name: str) -> Term:
        return self.replace(self.node.binding[self.template.added[name].item.key].formula)

    def direct(self, goal: Term | None) -> Visit[Form]:
        template = self.template
        for name, number in template.premises.items():
            own = [added for added in template.added if template.added[added].premise == number]
            form = yield self.premise(
                number, {x: _proving(forms.variable(self.bound[x]), self.formula(x)) for x in own}
            )
            self.values[name] = _as_major(form) if number == template.major else form
        form = self.built(template.body, goal, template.is_neutral)
        return form if self.reader.language.names_hypotheses else self.with_principals(form)

    def onward(self) -> Visit[Form]:
        template = self.template
        if template is self.reader.language.opening:
            (opened,), (name,) = [self.values[name] for name in template.hypotheses], template.added
            return (yield self.premise(0, {name: opened.parts[0]}))
        for name, number in template.premises.items():
            if number != template.main:
                self.values[name] = yield self.premise(number, {})
        assert template.main is not None
        given = {name: self.built(value, self.formula(name), True) for value, name in template.substitutions}
        return (yield self.premise(template.main, given))

    def built(self, pattern: Form, formula: Term | None, is_neutral: bool) -> Form:
        if pattern.kind == forms.VARIABLE and pattern.name:
            return self.values[pattern.name.name]
        form = self.filled(pattern)
        form.formula, form.is_neutral = formula, is_neutral
        return form

    def filled(self, pattern: Form) -> Form:
        name = pattern.name.name if pattern.name else ""
        if pattern.kind == forms.VARIABLE:
            return _as_major(self.values[name]) if name in self.template.hypotheses else self.values[name]
        if pattern.kind == forms.TYPED:
            return self.built(pattern.parts[0], self.template.formula(pattern.parts[1]), False)
        form = Form(pattern.kind, [self.filled(part) for part in pattern.parts], self.bound.get(name))
        form.is_tupled, form.label = pattern.is_tupled, self.template.shape.label
        return form

    def with_principals(self, form: Form) -> Form:
        """They are named, in braces, if the rule could have taken other formulas."""
        shape, node = self.template.shape, self.node
        active = [(shape.principals[number], node.principals[number].formula) for number in shape.active]

        def has_rival(zone: int, formula: Term) -> bool:
            head = getattr(formula, "head", None) if shape.heads and not shape.instances else None
            return any(
                o.formula != formula and head in (None, getattr(o.formula, "head", None))
                for o in node.sequent.zones[zone]
            )

        is_given = self.template.objects >= set(variables(*[principal.pattern for principal, _ in active]))
        if is_given or not any(has_rival(principal.zone, formula) for principal, formula in active):
            return form
        formulas = dict.fromkeys(self.replace(formula) for _, formula in active)
        return form.with_parts([*[Form(forms.BRACED, [Form(forms.OBJECT, term=f)]) for f in formulas], *form.parts])
