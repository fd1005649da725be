"""The `term` lines of a calculus. In them M1, M2 are the premises, h1, h2 the hypotheses that the rule works on, and
x1, x2 those that it adds; the first of each may go without its number.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from logics.calculus import Calculus, turnstile
from logics.case import SequentPattern, flatten, variables
from logics.errors import InputError, Span, listed, suggestion
from logics.kernel.patterns import Compound, Item, Pattern
from logics.kernel.terms import Term
from logics.notation.elaborate import Elaborator
from logics.notation.reading import parse_formula

from ...shape import Shape, all_shapes
from ..cuts.structure import structure_of
from . import forms
from .forms import Form, Variable
from .parser import Parser

_NUMBERED = re.compile(r"([Mhx])([1-9]?)")
_ANY_NUMBER = 50  # of arguments


class Added(NamedTuple):
    """A hypothesis that a premise has and the conclusion has not, or not in that zone."""

    premise: int
    zone: int
    item: Item


def goal_of(sequent: SequentPattern) -> Pattern | None:
    last = sequent.inputs[-1]
    return (
        last.pattern
        if sequent.judgement.zones[len(sequent.inputs) - 1].kind == "formula" and isinstance(last, Item)
        else None
    )


def hypotheses_of(shape: Shape) -> list[int]:
    return [number for number in shape.active if shape.principals[number].zone < turnstile(shape.judgement)]


def added_by(shape: Shape) -> list[Added]:
    below = {(shape.judgement.zones[principal.zone], principal.key) for principal in shape.principals}
    return [
        Added(number, place, part)
        for number, premise in enumerate(shape.case.above)
        for place, whole in enumerate(premise.inputs[: turnstile(premise.judgement)])
        for part in flatten(whole)
        if isinstance(part, Item) and (premise.judgement.zones[place], part.key) not in below
    ]


class Template:
    """It is direct, as `and_i M1 M2` is; or it only substitutes into one premise, as `M[fst h / x]` does."""

    def __init__(self, shape: Shape, form: Form, calculus: Calculus) -> None:
        self.shape, self.calculus = shape, calculus
        self.hypotheses: dict[str, int] = {}  # the number of each principal formula
        self.premises: dict[str, int] = {}
        self.added: dict[str, Added] = {}
        self.objects: set[str] = set()
        self.substitutions: list[tuple[Form, str]] = []
        self.classify(form)
        while form.kind == forms.SUBSTITUTION:
            form, value, name = form.parts
            if not (name.name and name.name.name in self.added):
                raise InputError("a hypothesis that the rule adds is expected here, such as x", name.span)
            self.substitutions.insert(0, (value, name.name.name))
        self.body = form
        self.goal = self.formula(form.parts[1]) if form.kind == forms.TYPED else None  # the only one that it is for
        self.main = self.premises.get(form.name.name) if form.kind == forms.VARIABLE and form.name else None
        self.check()
        self.major, self.is_neutral = self.major_premise()

    def formula(self, written: Form) -> Term:
        assert written.span
        return Elaborator(self.calculus.notation).term(parse_formula(written.span, self.calculus.notation))

    def classify(self, form: Form) -> None:
        if form.name:
            self.place(form.name.name, form.span)
        for part in form.parts:
            self.classify(part)

    def place(self, name: str, span: Span | None) -> None:
        shape, numbered = self.shape, _NUMBERED.fullmatch(name)
        if _is_object(name, shape):
            return self.objects.add(name)
        if numbered is None:
            raise InputError(
                f"{name} is no variable of {shape.name}", span, ["A hypothesis that it adds is x, x1 or x2."]
            )
        number = int(numbered[2] or 1) - 1
        try:
            if numbered[1] == "M":
                self.premises[name] = range(len(shape.premises))[number]
            elif numbered[1] == "h":
                self.hypotheses[name] = hypotheses_of(shape)[number]
            else:
                self.added[name] = added_by(shape)[number]
        except IndexError:
            what = {"M": "premise", "h": "hypothesis to work on", "x": "new hypothesis"}[numbered[1]]
            raise InputError(f"{name} stands for nothing: {shape.name} has no such {what}", span) from None
        return None

    def check(self) -> None:
        whole = [self.body, *[value for value, _ in self.substitutions]]
        if sorted(self.premises.values()) != list(range(len(self.shape.premises))):
            raise InputError(f"the term of {self.shape.name} must mention each premise by one name", self.body.span)
        if any({forms.SUBSTITUTION, forms.FRAME} & form.kinds for form in whole) or (whole[1:] and self.main is None):
            raise InputError("only a whole premise takes substitutions, as in M[fst h / x]", self.body.span)
        for form in whole:
            for name in form.free:
                if name.name in self.added or name.name in self.shape.case.eigenvariables:
                    raise InputError(f"{name.name} is not bound here", form.uses(name)[0].span)

    def major_premise(self) -> tuple[int | None, bool]:
        """That of an elimination, and whether its formula decides the conclusion."""
        case, conclusion = self.shape.case, goal_of(self.shape.case.conclusion)
        binding = [added.premise for added in added_by(self.shape)]
        for number, premise in enumerate(case.above) if conclusion and not isinstance(conclusion, Compound) else ():
            goal = goal_of(premise)
            if conclusion and isinstance(goal, Compound) and number not in binding and not self.hypotheses:
                return number, set(variables(conclusion)) <= {*variables(goal), *self.objects}
        return None, False

    @property
    def is_transparent(self) -> bool:
        return self.main is not None and not self.substitutions


def _is_object(name: str, shape: Shape) -> bool:
    return shape.case.sorts.get(name, "context") not in ("context", "atoms")


class Language:
    """The terms of a calculus. If any of them names a hypothesis, all do, and a structural rule leaves no trace."""

    def __init__(self, calculus: Calculus) -> None:
        self.calculus, self.structure = calculus, structure_of(calculus)
        self.templates = {shape: self.written(shape) for shape in all_shapes(calculus)}
        self.names_hypotheses = any(t.hypotheses or t.added for own in self.templates.values() for t in own)
        for shape, own in self.templates.items():
            own += [] if own else [Template(shape, self.default(shape), calculus)]
        self.every = [template for own in self.templates.values() for template in own]
        self.arities: dict[str, int] = {}
        self.kinds: set[str] = set()  # of all that its terms are made of
        self.by_kind: dict[str, list[Template]] = {}
        for template in self.every:
            self.note_constructors(template.body, *[value for value, _ in template.substitutions])
            body = template.body.parts[0] if template.goal else template.body
            self.by_kind.setdefault(body.kind, []).extend([template] * (template.main is None))
        # As in ill: `let !x` only gives the hypothesis !A a name, under which it may be copied and dropped.
        lets = [t for t in self.by_kind.get(forms.LET_BANG, ()) if t.hypotheses and self.structure.structural]
        self.opening = next(iter(lets), None)
        self.absorbers = {forms.HOLE, *[kind for kind, own in self.by_kind.items() if any(map(_absorbs, own))]}

    def written(self, shape: Shape) -> list[Template]:
        assert shape.rule
        figures = shape.rule.figures
        lines = figures[shape.case.number].terms if len(figures) == len(shape.rule.cases) else ()

        def arity(name: str) -> int | None:
            return None if _NUMBERED.fullmatch(name) or _is_object(name, shape) else _ANY_NUMBER

        return [Template(shape, Parser(line, arity, in_rule_file=True).whole(), self.calculus) for line in lines]

    def default(self, shape: Shape) -> Form:
        """The rule's name, on what it works on, what it is given, and its premises."""

        def named(name: str) -> Form:
            return forms.variable(Variable(name))

        if self.names_hypotheses and shape in self.structure.structural:
            return named("M1")
        parts = [named(f"h{n + 1}") for n in range(len(hypotheses_of(shape)) * self.names_hypotheses)]
        parts += map(named, dict.fromkeys(variables(*[p.pattern for p in shape.witnesses if p.is_written])))
        parts += [named(parameter.name) for parameter in shape.witnesses if not parameter.is_written]
        for number, premise in enumerate(shape.case.above):
            bound = [name for name in shape.case.eigenvariables if name in variables(*premise.inputs)]
            new = [f"x{n + 1}" for n, added in enumerate(added_by(shape)) if added.premise == number]
            parts.append(named(f"M{number + 1}"))
            for name in reversed(bound + new * self.names_hypotheses):
                parts[-1] = Form("\\", [parts[-1]], Variable(name))
        return Form(shape.name.replace("!", "_bang").replace("?", "_whynot"), parts)

    def note_constructors(self, *patterns: Form) -> None:
        for pattern in patterns:
            self.kinds.add(pattern.kind)
            if pattern.kind[0].isalpha() and " " not in pattern.kind:
                self.arities[pattern.kind] = max(self.arities.get(pattern.kind, 0), len(pattern.parts))
            self.note_constructors(*pattern.parts)

    def substituting(self) -> Iterator[tuple[Template, Form, str]]:
        return ((template, value, name) for template in self.every for value, name in template.substitutions)

    def label(self, kind: str) -> str | None:
        """Of the rule that a constructor stands for, whichever rule built it."""
        patterns = [(t, t.body.parts[0] if t.goal else t.body) for t in self.every] + [
            (t, v) for t, v, _ in self.substituting()
        ]
        rules = [t.shape.rule for t, form in patterns if form.kind == kind and t.shape.rule and _is_flat(form)]
        return min(rules, key=lambda rule: rule.admissible).label if kind in self.arities and rules else None

    def written_form(self, kind: str) -> str:
        patterns = [t.body for t in self.every] + [value for _, value, _ in self.substituting()]
        texts = [
            own.span.text if own.span else " ".join([kind, *"_" * len(own.parts)])
            for own in patterns
            if own.kind == kind
        ]
        return listed(dict.fromkeys(texts or [kind]), "or")

    def unknown(self, name: str) -> tuple[str, Sequence[str]]:
        """What to say of a word that is no variable and no constructor."""
        notes = [f"The constructors of {self.calculus.name} are {listed(self.arities)}."] * bool(self.arities)
        return f"{name} is no variable here, and no constructor{suggestion(name, self.arities)}", notes


def _is_flat(pattern: Form) -> bool:
    return pattern.kinds <= {pattern.kind, forms.VARIABLE, *forms.BINDERS}


def _absorbs(template: Template) -> bool:
    """Whether it drops a context that a term would otherwise have to use."""
    zones = zip(template.shape.judgement.zones, template.shape.zones, strict=False)
    return any(zone.kind != "set" and not place.premises for zone, own in zones for run in own.runs for place in run)


@lru_cache(maxsize=64)
def language_of(calculus: Calculus) -> Language:
    return Language(calculus)
