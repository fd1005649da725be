"""One rule, applied as a term directs: to the hypotheses that it names, with its witnesses and its split."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

from logics.case import Parameter, variables
from logics.errors import Span, StepError, shortened
from logics.kernel.patterns import Assignment, Pattern, Variable
from logics.kernel.terms import IllTyped, Term, const, expand
from logics.kernel.types import FORMULA, Type

from ...describe import goal_note, show_pattern, show_term
from ...effort import effort
from ...rules.apply import applications
from ...rules.arguments import Request, UnknownSupply, Witness
from ...rules.matching import Match, fits, match, matches
from ...state.goals import Entry, State, View, view_of
from ...state.lazy import NoHome
from ...state.substitution import Replacer
from ...state.unify import Clash, Unifier
from . import forms, usage
from .forms import Form, Matched, Name, matched
from .templates import Language, Template, goal_of
from .usage import Fault, Job

# Reads a formula or a term of the logic at a goal, given what its bound names stand for.
ObjectReader = Callable[[Span, View, Type, UnknownSupply, Mapping[str, Term]], Term]
Outcomes: TypeAlias = Iterator[tuple[State, Sequence[Job]]]


def quoted(form: Form) -> str:
    return shortened(" ".join(form.span.text.split()), 50) if form.span else "this part"


class Stepper:
    def __init__(self, language: Language, read: ObjectReader | None) -> None:
        self.language, self.read = language, read

    def fail(self, state: State, find: Callable[[], Fault]) -> None:
        def explained() -> StepError:
            (message, span, notes), view = find(), view_of(state)
            return StepError(message, span, [*([goal_note(view)] if view else []), *notes])

        effort().fail(state.size, explained)

    def entry(self, view: View, job: Job, name: Name | None) -> Entry | None:
        wanted = job.entries.get(name) if name else None
        return next((entry for entry in view.entries() if entry.name == wanted), None)

    def object(self, form: Form, job: Job) -> Witness:
        def term(view: View, type_: Type, supply: UnknownSupply, _: bool = False) -> Term:
            if form.term:
                return Replacer(job.objects.get).replace(form.term)
            assert form.span and self.read
            return self.read(form.span, view, type_, supply, job.scope)

        return term

    def formula(self, form: Form, view: View, job: Job) -> tuple[Term, View]:
        supply = UnknownSupply(view.state.unknowns)
        formula = self.object(form, job)(view, FORMULA, supply, False)
        return formula, view._replace(state=view.state._replace(unknowns=supply.count))

    def equated(self, view: View, job: Job, written: Form, formula: Term) -> State | None:
        claimed, view = self.formula(written, view, job)
        try:
            return view.state._replace(unifier=view.state.unifier.unify(claimed, formula))
        except Clash:
            message = f"this is {show_term(formula, view.state)} here, not {show_term(claimed, view.state)}"
            self.fail(view.state, lambda: Fault(message, written.span))
            return None

    def synthesised(self, form: Form, view: View, job: Job) -> Term | None:
        """What the term proves, if that can be read off it."""
        if form.kind == forms.TYPED:
            return self.formula(form.parts[1], view, job)[0]
        if form.kind == forms.VARIABLE:
            entry = self.entry(view, job, form.name)
            return view.formula(entry) if entry else None
        for template in (own for own in self.language.by_kind.get(form.kind, ()) if own.is_neutral):
            found, conclusion = matched(template.body, form), goal_of(template.shape.case.conclusion)
            if found and conclusion and (known := self.from_major(template, found.values, view, job)):
                with suppress(KeyError, IllTyped):
                    for instance in template.shape.instances:
                        assert isinstance(instance.argument, Variable)
                        witness = self.object(found.values[instance.argument.name], job)
                        known[instance.argument.name] = witness(
                            view, known[instance.name].variable, UnknownSupply(0), False
                        )
                    formula: Term = conclusion.build(known)
                    return formula
        return None

    def from_major(self, template: Template, values: Mapping[str, Form], view: View, job: Job) -> Assignment:
        known: Assignment = {}
        for name in (name for name, number in template.premises.items() if number == template.major):
            pattern = goal_of(template.shape.case.above[template.premises[name]])
            formula = self.synthesised(values[name], view, job)
            if not (pattern and formula and pattern.match(formula, known)):
                return {}
        return known

    def suits(self, view: View, job: Job, template: Template, found: Matched) -> bool:
        """Whether the formulas have the forms that the rule needs. It tells apart two rules that build alike terms."""
        shape, formulas = template.shape, list[tuple[Pattern | None, Term | None]]()
        formulas.append((goal_of(shape.case.conclusion), view.zones[-1][0].formula if view.zones[-1] else None))
        for name, number in template.hypotheses.items():
            formulas.append((shape.principals[number].pattern, self.synthesised(found.values[name], view, job)))
        for name in (name for name, number in template.premises.items() if number == template.major):
            major = goal_of(shape.case.above[template.premises[name]])
            formulas.append((major, self.synthesised(found.values[name], view, job)))
        known = [(pattern, formula) for pattern, formula in formulas if pattern and formula and not formula.has_unknown]
        return all(fits(pattern, formula, shape, view.state.unifier) for pattern, formula in known)

    def step(self, view: View, job: Job, template: Template, found: Matched, known: Assignment) -> Outcomes:
        """`found` has the term of each premise, and the variable for each new hypothesis."""
        shape, values = template.shape, found.values
        known = self.from_major(template, values, view, job) | known
        for name in (name for name in template.objects if shape.case.sorts[name] in ("formula", "atom")):
            known[name], view = self.formula(values[name], view, job)
        slots = {number: self.entry(view, job, values[name].name) for name, number in template.hypotheses.items()}
        view = self.with_forms(view, template, slots)
        witnesses = [self.witness(parameter, job, template, found, known) for parameter in shape.case.parameters]
        request = Request(
            among=[entry for entry in slots.values() if entry][:1] or None, witnesses=witnesses, guesses=True
        )
        parts = {number: values[name] for name, number in template.premises.items()}
        self.fail(view.state, lambda: self.misfit(view, job, template, found))
        for first in matches([shape], view, request):
            is_named = all(first.entries[number] is entry for number, entry in slots.items())
            if not is_named or (chosen := self.agreeing(first, known, view, job)) is None:
                continue
            if fault := usage.misuse(chosen, view, job, parts, self.language):
                self.fail(view.state, lambda fault=fault: fault)  # type: ignore[misc]
                continue
            for state in applications(chosen, view, request):
                yield from self.premises(state, job, template, found)

    def with_forms(self, view: View, template: Template, slots: Mapping[int, Entry | None]) -> View:
        """An unknown that the rule is to take apart gets the form that it needs."""
        shape, unifier = template.shape, view.state.unifier
        for number, principal in enumerate(shape.principals) if view.state.unknowns else ():
            entry = (
                view.zones[principal.zone][0] if shape.case.kinds[principal.zone] == "formula" else slots.get(number)
            )
            with suppress(Clash):
                unifier = (entry and match(principal.pattern, entry.formula, shape, {}, unifier, True)) or unifier
        return view._replace(state=view.state._replace(unifier=unifier))

    def agreeing(self, found: Match, known: Assignment, view: View, job: Job) -> Match | None:
        """With the formulas that the term gives: in braces, or for a variable of the conclusion."""
        unifier: Unifier = found.unifier
        active = list(dict.fromkeys(found.entries[number].formula for number in found.shape.active))
        braced = [self.formula(part.parts[0], view, job)[0] for part in job.form.parts if part.kind == forms.BRACED]
        pairs = [(value, found.binding[name]) for name, value in known.items() if name in found.binding]
        try:
            for one, other in [*pairs, *zip(braced, active, strict=False)]:
                unifier = unifier.unify(one, other)
        except Clash:
            return None
        return found._replace(unifier=unifier)

    def witness(
        self, parameter: Parameter, job: Job, template: Template, found: Matched, known: Assignment
    ) -> Witness | Term | None:
        if parameter.is_fresh:
            binder = found.binders.get(parameter.name)
            return _eigenvariable(binder.name.name) if binder and binder.name else None
        if known.keys() >= set(variables(parameter.pattern)):
            term: Term = parameter.pattern.build(known)
            return term
        return self.object(found.values[parameter.name], job) if parameter.name in template.objects else None

    def premises(self, result: State, job: Job, template: Template, found: Matched) -> Outcomes:
        step, jobs, state = result.step(job.goal), [], result
        for name, number in sorted(template.premises.items(), key=lambda pair: pair[1]):
            own = job._replace(goal=step.premises[number], form=found.values[name], is_major=number == template.major)
            for bound, binder in found.binders.items():
                assert binder.name
                if bound not in template.added:
                    term = step.binding[bound]
                    own = own._replace(
                        objects=own.objects.set(binder.name, term), scope=own.scope.set(binder.name.name, term)
                    )
                elif (added := template.added[bound]).premise == number:
                    entry, zone = step.binding[added.item.key], (state.inputs(own.goal) or ())[added.zone]
                    # A set that has the formula already does not take it in again.
                    held = next((e for e in zone if e.name == entry.name), None) or next(
                        e for e in zone if e.formula == entry.formula
                    )
                    own = own._replace(entries=own.entries.set(binder.name, held.name))
                    for written in binder.parts[1:]:
                        if (
                            typed := self.equated(
                                View(state, own.goal, state.zones(own.goal) or ()), own, written, entry.formula
                            )
                        ) is None:
                            return
                        state = typed
            jobs.append(own)
        yield from self.decided(state, jobs)

    def decided(self, state: State, jobs: Sequence[Job]) -> Outcomes:
        with suppress(NoHome):
            splits = state.splits.decide(usage.decisions(state, jobs, self.language))
            if splits is not state.splits:
                splits.verify()
            yield state._replace(splits=splits), jobs

    def misfit(self, view: View, job: Job, template: Template, found: Matched) -> Fault:
        shape, state, form = template.shape, view.state, job.form
        for name, number in template.hypotheses.items():
            use, pattern = found.values[name], shape.principals[number].pattern
            entry = self.entry(view, job, use.name)
            is_axiom = form.kind == forms.VARIABLE and not template.substitutions
            if entry and is_axiom and not state.unifier.unifies(entry.formula, view.zones[-1][0].formula):
                goal = show_term(view.zones[-1][0].formula, state)
                return Fault(f"{quoted(use)} proves {show_term(entry.formula, state)}, not {goal}", use.span)
            if entry and not fits(pattern, entry.formula, shape, state.unifier):
                wanted = show_pattern(pattern, shape, state.calculus)
                return Fault(
                    f"{quoted(use)} proves {show_term(entry.formula, state)}, which is not of the form {wanted}",
                    use.span,
                )
        if (goal_pattern := goal_of(shape.case.conclusion)) and not fits(
            goal_pattern, view.zones[-1][0].formula, shape, state.unifier
        ):
            wanted, goal = (
                show_pattern(goal_pattern, shape, state.calculus),
                show_term(view.zones[-1][0].formula, state),
            )
            return Fault(f"{quoted(form)} proves a formula of the form {wanted}, not {goal}", form.span)
        return usage.stranded(view, job, self.language) or Fault(
            f"{quoted(form)} does not fit: {shape.name} does not apply so", form.span
        )


def _eigenvariable(name: str) -> Witness:
    """It has the name of the binder, unless that is taken."""

    def term(view: View, type_: Type, supply: UnknownSupply, _: bool) -> Term:
        taken = {*view.goal.scope, *view.state.names, *view.state.calculus.notation.constants}
        stem = name.rstrip("0123456789") if view.state.calculus.notation.is_name(name) else "y"
        options = [name, *[f"{stem}{number}" for number in range(1, len(taken) + 2)]]
        return expand(const(next(own for own in options if own not in taken and own.startswith(stem)), type_))

    return term
