"""A goal proved from a term, by the rules that build it.

A rule that substitutes, such as a left rule, is run backwards: the elimination at the head of the term becomes a new
variable. What has no variable at its head is cut. A formula that the term does not show is an unknown.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

from immutables import Map

from logics.kernel.terms import Term

from ...effort import effort
from ...rules.apply import applications
from ...rules.arguments import Request
from ...rules.matching import fits, matches
from ...state.goals import Entry, Goal, State, View, linked, view_of
from ..cuts.structure import CONTRACTION, WEAKENING
from . import forms, usage
from .forms import Form, Matched, Name, Variable, matched, substituted
from .parser import Parser
from .steps import ObjectReader, Outcomes, Stepper, quoted
from .templates import Template, language_of
from .usage import Fault, Job

Path = tuple[int, ...]  # to a part of a term
_Agenda: TypeAlias = "tuple[Job, _Agenda] | None"


class Checker(Stepper):
    """`expansion` may put another term for one that is about to be checked against a formula."""

    def __init__(
        self, view: View, read: ObjectReader | None = None, expansion: Callable[[Form, Term], Form] | None = None
    ) -> None:
        super().__init__(language_of(view.state.calculus), read)
        self.view, self.expansion = view, expansion

    def results(self, form: Form, entries: Mapping[Name, Entry]) -> Iterator[State]:
        """The first way to prove the goal, with a goal left for each hole."""
        start = self.view.state
        assert start.goals
        job = Job(self.view.goal, form, Map({name: entry.name for name, entry in entries.items()}))
        self.fail(start, lambda: Fault("the term does not use the hypotheses that this branch must take", form.span))
        stack: list[tuple[Outcomes, _Agenda, tuple[Goal, ...]]] = [(self.decided(start, [job]), None, ())]
        while stack:
            outcomes, agenda, holes = stack[-1]
            if (outcome := next(outcomes, None)) is None:
                stack.pop()
                continue
            state, jobs = outcome
            for job in reversed(jobs):
                agenda = job, agenda
            while agenda and agenda[0].form.kind == forms.HOLE:
                holes, agenda = (*holes, agenda[0].goal), agenda[1]
            if agenda is None:
                yield state.with_goals(linked(holes, start.goals[1]))
                return
            effort().spend(0.2)
            stack.append((self.ways(state.with_goals((agenda[0].goal, None)), agenda[0]), agenda[1], holes))

    def ways(self, state: State, job: Job) -> Outcomes:
        view, form, language = view_of(state), job.form, self.language
        if form.kind == forms.OBJECT and form.span:
            Parser(form.span, language.arities.get).whole()  # which says why this is no proof term
        if view is None:
            self.fail(state, lambda: Fault("this part needs the output of a goal that was left open", form.span))
        elif form.kind == forms.TYPED:
            typed = self.equated(view, job, form.parts[1], view.zones[-1][0].formula)
            yield from [(typed, [job._replace(form=form.parts[0])])] if typed else []
        elif fault := usage.unused(view, job, language):
            self.fail(state, lambda: fault)
        elif (
            self.expansion
            and not job.is_major
            and (new := self.expansion(form, view.formula(view.zones[-1][0]))) is not form
        ):
            yield state, [job._replace(form=new)]
        elif forms.HOLE not in form.kinds and (spare := job.opened - form.free):
            name = min(spare, key=lambda name: str(job.entries[name]))
            yield from self.restructured(view, job._replace(opened=job.opened - {name}), WEAKENING, name)
        else:
            self.fail(state, lambda: self.nothing_fits(view, job))
            yield from self.steps(view, job)

    def steps(self, view: View, job: Job) -> Outcomes:
        """A forward step comes before an admissible rule, and that before a cut."""
        direct = self.direct(view, job.form)
        ready = [(template, found) for template, found in direct if self.unready(view, job, template, found) is None]
        needed = [pair for pair in ready if not (pair[0].shape.rule and pair[0].shape.rule.admissible)]
        slots = [slot for pair in direct if (slot := self.unready(view, job, *pair)) is not None]
        if not needed:
            head = self.head(view, job, slots[0] if slots else ())
            if outcomes := self.forward(view, job, head):
                return outcomes
            if head and not ready:
                return self.cut(view, job, head)
        chosen = needed or ready or self.transparent(view, job.form)
        chosen = [pair for pair in chosen if not chosen[1:] or self.suits(view, job, *pair)] or chosen[:1]
        return (outcome for template, found in chosen for outcome in self.applied(view, job, template, found))

    def direct(self, view: View, form: Form) -> list[tuple[Template, Matched]]:
        templates = [t for t in self.language.by_kind.get(form.kind, ()) if t.shape.judgement is view.goal.judgement]
        return [(template, found) for template in templates if (found := matched(template.body, form))]

    def transparent(self, view: View, form: Form) -> list[tuple[Template, Matched]]:
        """The rules that leave no trace in a term, and lead to a judgement that has a rule for this one."""
        wanted = {template.shape.judgement for template in self.language.by_kind.get(form.kind, ())} - {
            view.goal.judgement
        }
        return [
            (template, found)
            for template in self.language.every
            if template.is_transparent and template.shape.judgement is view.goal.judgement
            if template.shape.premises[0].judgement in wanted and (found := matched(template.body, form))
        ]

    def unready(self, view: View, job: Job, template: Template, found: Matched) -> Path | None:
        """The place of a term that must first become a hypothesis of the zone where the rule looks for it."""
        for name, number in template.hypotheses.items():
            form, zone = found.values[name], view.zones[template.shape.principals[number].zone]
            if form.kind != forms.VARIABLE or form.name in job.opened or self.entry(view, job, form.name) not in zone:
                return found.paths[name]
        return None

    def substituting(self, view: View, form: Form) -> list[tuple[Template, Matched, str]]:
        """The rules that put this term for a new hypothesis."""
        options = [
            (t, value, name)
            for t, value, name in self.language.substituting()
            if t.shape.judgement is view.goal.judgement
        ]
        options = [(t, value, name) for t, value, name in options if value.kind == form.kind and t.hypotheses]
        return [(template, found, name) for template, value, name in options if (found := matched(value, form))]

    def head(self, view: View, job: Job, path: Path) -> Path:
        """The innermost elimination from there, or what stands in the place of its variable."""
        form = job.form.at(path)
        for template, found, _ in self.substituting(view, form) if form.kind != forms.VARIABLE else ():
            if (slot := self.unready(view, job, template, found)) is None:
                return path
            is_first = slot == found.paths[next(iter(template.hypotheses))]
            is_usable = form.at(slot).kind in (forms.VARIABLE, forms.TYPED) or self.substituting(view, form.at(slot))
            return self.head(view, job, path + slot) if is_first or is_usable else path
        return path

    def forward(self, view: View, job: Job, path: Path) -> Outcomes | None:
        form = job.form.at(path)
        if form.kind == forms.VARIABLE and form.name in job.opened:
            return self.used_once(view, job, path)
        options = [pair for pair in self.substituting(view, form) if self.unready(view, job, *pair[:2]) is None]
        if form.kind == forms.VARIABLE and not options:
            self.fail(view.state, lambda: self.nothing_fits(view, job._replace(form=form)))
            return iter(()) if path else None
        outcomes = (outcome for option in options for outcome in self.substituted(view, job, path, *option))
        return outcomes if options else None

    def cut(self, view: View, job: Job, path: Path) -> Outcomes:
        form, formula = job.form.at(path), self.synthesised(job.form.at(path), view, job)
        for template, value, name in self.language.substituting():
            if value.kind == forms.VARIABLE and not template.hypotheses and (found := matched(value, form)):
                known = {template.shape.witnesses[0].name: formula} if formula else {}
                yield from self.substituted(view, job, path, template, found, name, known)
                return

    def substituted(
        self,
        view: View,
        job: Job,
        path: Path,
        template: Template,
        found: Matched,
        name: str,
        known: dict[str, Term] | None = None,
    ) -> Outcomes:
        old = job.form.at(path)
        new = Variable(quoted(old) if old.span else "")
        rest = job.form.replaced(path, forms.variable(new, old.span))
        found.paths = {own: path + place for own, place in found.paths.items()}
        found.values |= {own: rest for own, number in template.premises.items() if number == template.main}
        found.binders[name] = Form("\\", [rest], new)
        return self.applied(view, job, template, found, known)

    def applied(
        self, view: View, job: Job, template: Template, found: Matched, known: dict[str, Term] | None = None
    ) -> Outcomes:
        if template.goal and not view.state.unifier.unifies(template.goal, view.zones[-1][0].formula):
            return iter(())
        if template is self.language.opening:
            return self.opened(view, job, template, found)
        for name in job.opened if template.shape.divides else ():
            users = [premise for premise in template.premises if name in found.values[premise].free]
            for premise in [premise for premise in users if premise in found.paths][-1:] * bool(users[1:]):
                return self.copied(view, job, name, found.paths[premise])
        return self.step(view, job, template, found, known or {})

    # The variable of a `let !x`, where there is no zone for it.

    def opened(self, view: View, job: Job, template: Template, found: Matched) -> Outcomes:
        (old,), (binder,) = [found.values[name].name for name in template.hypotheses], found.binders.values()
        entry, shape = self.entry(view, job, old), template.shape
        assert entry and binder.name
        if not fits(shape.principals[shape.active[0]].pattern, entry.formula, shape, view.state.unifier):
            self.fail(view.state, lambda: self.misfit(view, job, template, found))
        elif old in binder.free:
            self.fail(view.state, lambda: Fault(f"{usage.called([old])} is used twice", binder.uses(old)[0].span))
        else:
            entries = job.entries.set(binder.name, entry.name)
            yield view.state, [job._replace(form=binder.parts[0], entries=entries, opened=job.opened | {binder.name})]

    def used_once(self, view: View, job: Job, path: Path) -> Outcomes:
        name, template = job.form.at(path).name, self.language.opening
        assert name and template
        if job.form.uses(name)[1:]:
            return self.copied(view, job, name, path)
        found, new = Matched(), Variable(name.name)
        rest = job.form.replaced(path, forms.variable(new, job.form.at(path).span))
        found.values = dict.fromkeys(template.hypotheses, job.form.at(path)) | dict.fromkeys(template.premises, rest)
        found.binders = dict.fromkeys(template.added, Form("\\", [rest], new))
        return self.step(view, job._replace(opened=job.opened - {name}), template, found, {})

    def copied(self, view: View, job: Job, name: Name, path: Path) -> Outcomes:
        """That part of the term gets a copy of its own."""
        new, part = Variable(name.name), job.form.at(path)
        form = job.form.replaced(path, substituted(part, {name: forms.variable(new, part.span)}))
        return self.restructured(view, job._replace(form=form, opened=job.opened | {new}), CONTRACTION, name, new)

    def restructured(self, view: View, job: Job, kind: str, name: Name, copy: Name | None = None) -> Outcomes:
        if (entry := self.entry(view, job, name)) is None:  # it went to another branch
            yield from [(view.state, [job])] * (copy is None)
            return
        shapes, request = (
            [s for s, (own, _) in self.language.structure.structural.items() if own == kind],
            Request([entry]),
        )
        for found in matches(shapes, view, request):
            for state in applications(found, view, request):
                step = state.step(job.goal)
                entries = job.entries.set(copy, step.binding[found.shape.made[0].key].name) if copy else job.entries
                yield state, [job._replace(goal=step.premises[0], entries=entries)]

    def nothing_fits(self, view: View, job: Job) -> Fault:
        form, language = job.form, self.language
        while form.kind in forms.APPLICATIONS and form.kind not in language.kinds:
            form = form.parts[0]
        if form.kind == forms.VARIABLE and form.name and form.name not in job.entries:
            message, notes = language.unknown(form.name.name)
            return Fault(message, form.span, notes)
        if job.form.kind == forms.VARIABLE:
            return Fault(f"{quoted(form)} cannot be used here, since this branch does not have it", form.span)
        for part in form.parts:
            if part.kind == forms.OBJECT and part.span and part.span.text[1] in "\\λ":
                Parser(part.span, language.arities.get).whole()
        if job.form.kind in language.arities:
            return Fault(f"{form.kind} is written: {language.written_form(form.kind)}", form.span)
        return Fault(
            f"no rule of {language.calculus.name} builds a term of the form of {quoted(job.form)}", job.form.span
        )
