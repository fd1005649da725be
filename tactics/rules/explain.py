"""Why a rule does not apply, in a logician's words. Everything here comes from the rule's schema."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from logics.calculus import Rule, focus_zone, turnstile
from logics.case import Parameter
from logics.errors import StepError, counted, listed
from logics.kernel.patterns import Compound, Instance, Variable
from logics.kernel.schema import Principal
from logics.kernel.terms import App, Head, Term
from logics.notation.sequents import show_schema
from logics.rulefile.classes import Misfits

from ..describe import goal_note, show_pattern, show_term
from ..shape import Place, Shape, shapes
from ..state.goals import Entry, Goal, Step, View
from ..state.lazy import NoHome
from ..state.unify import Clash
from .arguments import Arguments, Fault, Request, Which
from .hints import rule_hints, what_applies
from .matching import Match, fits

Words = tuple[str, str]  # the cause, and what to do next
_MOST_SHOWN = 6


def nothing_named(which: Which, view: View) -> str:
    if which.text.isdecimal():
        return f"there is no formula {which.text}: the goal has {counted(len(view.entries()), 'formula')}"
    return f"the goal has no formula {which.text}"


def explain(rule: Rule, view: View, given: Arguments, request: Request) -> StepError:
    shape, (cause, advice) = _Explainer(rule, view, given).diagnose(request)
    figure = rule.figures[min(shape.case.number, len(rule.figures) - 1)]
    schema = [show_schema(line, view.state.calculus.notation) for line in (figure.conclusion, *figure.conditions)]
    notes = [goal_note(view), f"rule   {'   '.join(schema)}", advice, placing(shape, given.gap), rule.advice]
    return StepError(f"{rule.name} does not apply: {cause}", given.span, filter(None, notes))


def placing(shape: Shape, gap: int | None) -> str:
    if gap is not None or not shape.has_gap or not any(zone.ordered and len(zone.runs[0]) > 2 for zone in shape.zones):
        return ""
    return f"Say where in the ordered zone with `at`: `{shape.name} … at 1` leaves one formula to the left."


class _Explainer:
    def __init__(self, rule: Rule, view: View, given: Arguments) -> None:
        self.rule, self.view, self.given = rule, view, given
        self.state, self.calculus = view.state, view.state.calculus

    def diagnose(self, request: Request) -> tuple[Shape, Words]:
        cases = shapes(self.rule)
        here = [shape for shape in cases if shape.judgement is self.view.goal.judgement]
        if all(self.given.unwanted(shape) for shape in cases):
            keyword = self.given.unwanted(cases[0])
            if keyword == "second":
                return cases[0], ("it has one principal formula", "Name just one, or put ; between two tactics.")
            terms = counted(len(cases[0].case.parameters), "term").replace("0 terms", "no term")
            lacks = {"with": f"takes {terms}", "at": "has no place to choose", "split": "divides no context"}
            return cases[0], (f"it {lacks[keyword or '']}", f"Leave out `{keyword}`.")
        if not here:
            return cases[0], (self.other_judgement(cases[0]), self.alternatives())
        if self.given.which and not request.among:
            return here[0], (nothing_named(self.given.which, self.view), self.what_was_meant(self.given.which))
        if self.given.second and not self.given.second.pick(self.view):
            return here[0], (nothing_named(self.given.second, self.view), "Name a formula by its number in the goal.")
        if request.faults:
            # A ⊤ tries consuming everything last, and what fails even then is the real obstacle.
            faults = request.faults[::-1] if here[0].leftovers else request.faults
            fault = min(faults, key=_vagueness)
            words: Callable[..., Words] = getattr(self, fault.kind.replace(" ", "_"))
            return fault.shape, words(fault.shape, *fault.details)
        return self.no_principal(here, request)

    def what_was_meant(self, which: Which) -> str:
        if self.calculus.rule(which.text):
            return f"Put ; between two tactics: `{self.rule.name}; {which.text}`."
        if self.rule.cases[0].parameters and not self.given.witnesses and not which.text.isdecimal():
            return f"To give the term, write `{self.rule.name} with {which.text}`."
        return "Name a formula by its number in the goal."

    def text(self, entries: Sequence[Entry]) -> str:
        texts = [show_term(entry.formula, self.state) for entry in entries[:_MOST_SHOWN]]
        return listed(texts + [f"{len(entries) - _MOST_SHOWN} more"] * (len(entries) > _MOST_SHOWN))

    def subject(self, entries: Sequence[Entry]) -> str:
        return f"{self.text(entries)} {'are' if entries[1:] else 'is'}"

    def place(self, zone: int) -> str:
        judgement = self.view.goal.judgement
        title = self.calculus.titles[judgement.zones[zone].name]
        if zone == focus_zone(judgement):
            return f"in the {title}"
        side = "right" if zone >= turnstile(judgement) else "left"
        return f"{'as' if judgement.zones[zone].kind == 'formula' else 'among'} the {title} (on the {side})"

    def zone_of(self, entry: Entry) -> int:
        return next(index for index, zone in enumerate(self.view.zones) if entry in zone)

    def steps_on(self, entries: Sequence[Entry]) -> list[str]:
        found = (hint for rule in self.calculus.rules.values() for hint in rule_hints(rule, self.view, set(entries)))
        return [f"`{hint.text}`" for hint in found if not hint.rule.admissible][:_MOST_SHOWN]

    def alternatives(self, entries: Sequence[Entry] = ()) -> str:
        if entries and (steps := self.steps_on(entries[:1])):
            return f"For {self.text(entries[:1])}, use {listed(steps, 'or')}."
        return what_applies(self.view)

    def other_judgement(self, shape: Shape) -> str:
        mine, theirs = self.view.goal.judgement, shape.judgement
        if (zone := focus_zone(theirs)) is not None and focus_zone(mine) is None:
            return f"it works on the {self.calculus.titles[theirs.zones[zone].name]}, and no formula is chosen yet"
        if (zone := focus_zone(mine)) is not None:
            title = self.calculus.titles[mine.zones[zone].name]
            if not self.view.zones[zone]:
                return f"the goal has a {title}, though an empty one, and that must be dealt with first"
            return f"{self.text(self.view.zones[zone])} is in the {title}, and must be worked down first"
        return f"it concludes the judgement {theirs.name}, and this goal is the judgement {mine.name}"

    def needs(self, principal: Principal, shape: Shape) -> str:
        if isinstance(principal.pattern, (Variable, Instance)):
            return "an atom" if shape.case.sorts[principal.pattern.name] == "atom" else "a formula"
        text = show_pattern(principal.pattern, shape, self.calculus)
        return f"a formula {text}" if getattr(principal.pattern, "args", True) else text

    def no_principal(self, cases: list[Shape], request: Request) -> tuple[Shape, Words]:
        unifier, zones = self.state.unifier, self.view.zones
        chosen = [entry for entry in self.view.entries() if entry in (request.among or ())]
        missing = []
        for shape in cases:
            lacking = [
                p
                for p in shape.principals
                if not any(fits(p.pattern, e.formula, shape, unifier) for e in zones[p.zone])
            ]
            active = [shape.principals[number] for number in shape.active]
            if chosen and not any(
                entry in zones[p.zone] and fits(p.pattern, entry.formula, shape, unifier)
                for p in active
                for entry in chosen
            ):
                lacking = active[:1] or lacking
            elif not lacking:
                return shape, self.no_pair(shape, chosen)
            missing += [(principal, shape) for principal in lacking[:1]]
        if not missing:
            return cases[0], ("it has no principal formula to pick", "Leave out the formula after its name.")
        by_zone: dict[int, dict[str, None]] = {}
        for principal, shape in missing:
            by_zone.setdefault(principal.zone, {})[self.needs(principal, shape)] = None
        wanted = listed([f"{_either(list(forms))} {self.place(zone)}" for zone, forms in by_zone.items()], "or")
        elsewhere = chosen or [
            entry
            for entry in self.view.entries()
            if any(isinstance(p.pattern, Compound) and fits(p.pattern, entry.formula, s, unifier) for p, s in missing)
        ]
        there = [entry for zone in by_zone for entry in zones[zone]]
        if elsewhere and elsewhere[0] not in there:
            has = f"{self.subject(elsewhere[:1])} {self.place(self.zone_of(elsewhere[0]))}"
        elif there := elsewhere[:1] or there:
            has = f"{self.subject(there)} not of that form"
        else:
            has = "there is nothing there"
        advice = self.alternatives(elsewhere or there * (len(there) == 1))
        if chosen and (meant := next(iter(rule_hints(self.rule, self.view, set(self.view.entries()))), None)):
            advice = f"Did you mean `{meant.text}`? {advice}"
        return missing[0][1], (f"it needs {wanted}, but {has}", advice)

    def no_pair(self, shape: Shape, chosen: list[Entry]) -> Words:
        active = [shape.principals[number] for number in shape.active]
        if len(active) == 2 and active[0].pattern == active[1].pattern:
            left, right = (
                [e for e in self.view.zones[p.zone] if e in chosen] or self.view.zones[p.zone] for p in active
            )
            where = f"both {self.place(active[0].zone)} and {self.place(active[1].zone)}"
            first, second = (self.text(list({e.formula: e for e in side}.values())) for side in (left, right))
            return (
                f"it needs the same formula {where}, but the former has only {first}, and the latter only {second}",
                self.alternatives(),
            )
        forms = listed([f"{self.needs(principal, shape)} {self.place(principal.zone)}" for principal in active])
        return f"it needs {forms}, and the formulas here do not fit together", self.alternatives()

    # One method for each kind of `Fault`.

    def clash(self, shape: Shape, clash: Clash) -> Words:
        left, right = show_term(clash.left, self.state), show_term(clash.right, self.state)
        if clash.why == "scope":
            advice = f"Undo the step that made {left}, and take it after the one that introduces {right}."
            advice += " If that one depends on it, and its quantifier is still there, use the quantifier again."
            return f"the unknown {left} cannot be {right}, an eigenvariable that was introduced after it", advice
        if clash.why == "occurs":
            return f"the unknown {left} cannot be {right}, which contains it", self.alternatives()
        cause, advice = self.no_pair(shape, [])
        return (cause if cause.startswith("it needs the same") else f"{left} is not {right}"), advice

    def leftover(self, shape: Shape, found: Match, entries: list[Entry], zone: int) -> Words:
        mine = self.view.goal.judgement.zones[zone]
        layout = shape.zones[zone]
        steps = self.steps_on(entries[:1])
        if mine.kind == "list" and any(layout.runs):
            return f"{self.subject(entries)} in the way", f"The order matters here. {self.alternatives()}"
        name, title = self.text(entries[:1]), self.calculus.titles[mine.name]
        if shape.premises and not shape.decides and not steps:
            cause = (
                f"it allows nothing {'else ' * bool(layout.principals)}among the {title}, where {self.text(entries)}"
            )
            cause += " still stand" + "s" * (not entries[1:])
        elif shape.decides or (shape.premises and not layout.principals and zone >= turnstile(shape.judgement)):
            return f"{self.subject(entries)} still among the {title}", self.alternatives(entries)
        else:
            cause = f"{self.subject(entries)} left over"
        if divider := self.divider(entries[0]):
            action = f"Undo {divider} and send {name} to the other premise."
        elif steps:
            action = f"Use {name} first, with {listed(steps, 'or')}."
        else:
            action = f"Undo, and find a way to use {name}; if there is none, the statement has no proof."
        return cause, f"Every linear formula must be used exactly once. {action}"

    def divider(self, entry: Entry) -> str | None:
        """The last rule that could have sent `entry` elsewhere."""
        above = self.view.goal
        while (goal := above.parent) is not None and goal is not entry.origin:
            step = self.state.steps[goal]
            if isinstance(step, Step) and step.shape.splits and len(step.premises) > 1:
                given = [e for zone in self.state.inputs(above) or () for e in zone if e.name == entry.name]
                return step.shape.name if given and given[0].slot is None else None  # a lazy split made no mistake
            above = goal
        return None

    def guard(self, shape: Shape, found: Match, entries: list[Entry], zone: int, place: Place) -> Words:
        if place.guard is None:
            beside = " to the left of its principal formula" if shape.zones[zone].principals else ""
            cause = f"it needs only atoms{beside} {self.place(zone)}, but {self.subject(entries)} not atomic"
            return cause, self.alternatives(entries)
        form = show_pattern(place.guard, shape, self.calculus).replace(place.name, "X")
        cause = f"every other formula {self.place(zone)} must have the form {form}, and {self.text(entries)} "
        cause += "do not" if entries[1:] else "does not"
        name, divider = self.text(entries[:1]), self.divider(entries[0])
        if divider:
            return cause, f"Undo {divider} and send {name} to the other premise."
        if steps := self.steps_on(entries[:1]):
            return cause, f"Use {name} first, with {listed(steps, 'or')}."
        return cause, f"Undo, and either use {name} before this step, or take this step before {name} appears."

    def split(self, shape: Shape, found: Match, entries: list[Entry], zone: int, place: Place) -> Words:
        return f"{self.text(entries)} cannot go where this split and place send it", "Change `split` or `at`."

    def order(self, shape: Shape, error: NoHome) -> Words:
        advice = "The formulas after `split` must stand together, at the end that goes to the first premise."
        return f"this split would change the order, at {show_term(error.formula, self.state)}", advice

    def no_home(self, shape: Shape, error: NoHome) -> Words:
        name = show_term(error.formula, self.state)
        if error.wanted_twice:
            return f"{name} is already used in another branch", "A linear formula is used exactly once: `undo` one use."
        advice = f"Every linear formula must be used exactly once. Use {name} in this branch, or `undo` in another."
        return f"{name} would be left over: no other branch can take it", advice

    def not_splittable(self, shape: Shape, which: Which) -> Words:
        if not which.pick(self.view):
            return nothing_named(
                which, self.view
            ), "List after `split` what goes to the first premise, by name or number."
        return f"the rule does not let formula {which.text} go to the first premise", "Leave it out of `split`."

    def listed_twice(self, shape: Shape) -> Words:
        return "`split` lists a formula more often than the goal has it", "List each copy once."

    def gap(self, shape: Shape, lowest: int, highest: int) -> Words:
        return f"there is no place {self.given.gap} here", f"Give `at` a number from {lowest} to {highest}."

    def outside(self, shape: Shape, formula: Term, test: Misfits) -> Words:
        cause = (
            f"{show_term(formula, self.state)} is {'not ' * test.is_wanted}in the class {test.class_} ({test.title})"
        )
        if isinstance(formula, App) and formula.head.name == "$eq":
            return cause, "The = of `connectives eq` is a goal that unifies. That of `connectives equals` makes atoms."
        return cause, self.alternatives()

    def misshapen(self, shape: Shape, parameter: Parameter, term: Term) -> Words:
        form = show_pattern(parameter.pattern, shape, self.calculus)
        return f"{show_term(term, self.state)} does not fit {form} here", f"Give `with` something of the form {form}."

    def other_instance(self, shape: Shape, built: Term, term: Term) -> Words:
        cause = f"that predicate gives {show_term(built, self.state)}, and the goal has {show_term(term, self.state)}"
        return cause, "Write the formula with \\x. before it, and x for the occurrences that are meant."

    def absent(self, shape: Shape, wanted: Term | None, whole: Term, number: int) -> Words:
        term, formula = show_term(wanted, self.state) if wanted else "such a term", show_term(whole, self.state)
        if number:
            return f"{formula} has {counted(number, 'occurrence')} of {term}", f"Give `at` a number from 1 to {number}."
        return f"{term} does not occur in {formula}", self.alternatives()

    def missing(self, shape: Shape, parameter: Parameter) -> Words:
        if shape.case.parameters[1:] or not parameter.name:
            forms = [f"with ({show_pattern(p.pattern, shape, self.calculus)})" for p in shape.case.parameters]
            return "it needs a formula that the goal does not show", f"It is written: {shape.name} {' '.join(forms)}"
        if shape.case.sorts[parameter.name] == "predicate":
            return "it needs a predicate", f"Say which, as in `{self.rule.name} with (\\x. FORMULA)`."
        return "it needs a formula that the goal does not show", f"Say which, as in `{self.rule.name} with (FORMULA)`."

    def undefined(self, shape: Shape, reason: str) -> Words:
        return reason, self.alternatives()

    def not_a_name(self, shape: Shape, term: Term) -> Words:
        advice = f"Give a new name, or type just `{self.rule.name}` to have one made."
        return f"an eigenvariable is a new name, and {show_term(term, self.state)} is not a name", advice

    def not_fresh(self, shape: Shape, head: Head, term: Term | None) -> Words:
        advice = f"An eigenvariable stands for anything at all. Give a new name, or type just `{self.rule.name}`."
        where = f"free in {show_term(term, self.state)}" if term else "a constant of the calculus"
        return f"{head.name} is not fresh: it is {where}", advice

    def world(self, shape: Shape, worlds: list[App]) -> Words:
        names = listed(dict.fromkeys(show_term(world, self.state) for world in worlds), "or")
        return "that world cannot be reached from the world of the formula", f"Choose {names}."

    def unused(self, shape: Shape, culprits: list[Entry | Term], goal: Goal, owner: Shape) -> Words:
        entries = [item for item in culprits if isinstance(item, Entry)]
        if not entries:
            return f"the flag is not the one that {owner.label} needs", self.alternatives()
        name, origin = self.text(entries[:1]), entries[0].origin
        source = f"was added by {self.state.step(origin).shape.label}" if origin else "is given by the statement"
        advice = f"Every linear formula must be used exactly once. Use {name} before this branch closes."
        advice = self.earlier_top(entries[0]) or advice
        if origin is goal or goal.parent is None:
            return f"{name} {source} and is never used", advice
        return f"{name} {source}, and this premise of {owner.label} must use it but does not", advice

    def unpromised(self, shape: Shape, entries: list[Entry]) -> Words:
        advice = "No pointer (◁ or ▷) promises it to another premise, so this branch cannot be part of a proof."
        return f"it would leave {self.text(entries[:1])} unused", advice

    def earlier_top(self, entry: Entry) -> str:
        for step in self.state.steps.values():
            if isinstance(step, Step) and step.shape.leftovers and any(entry in zone for zone in step.outputs or ()):
                name, rule = self.text([entry]), step.shape.name
                return f"An earlier {rule} left {name}. Undo that step, and list what it consumes: `{rule} split …`."
        return ""

    def unequal(self, shape: Shape, culprits: list[Entry | Term], goal: Goal, owner: Shape) -> Words:
        if not isinstance(culprits[0], Entry):
            return self.unused(shape, culprits, goal, owner)
        origin = culprits[0].origin
        source = f"added by {self.state.step(origin).shape.label}" if origin else "given by the statement"
        advice = f"The premises of {owner.label} must use the same resources. {self.earlier_top(culprits[0])}".strip()
        return f"{self.text([culprits[0]])}, {source}, is used by just one premise of {owner.label}", advice


def _vagueness(fault: Fault) -> int:
    """A fault in the contexts says more than one of scope, and that more than a pair of formulas that differ."""
    clash = fault.details[0] if fault.details else None
    if fault.kind == "absent":
        return 0 if fault.details[-1] and fault.details[0] is not None else 1
    return 0 if not isinstance(clash, Clash) else 2 if clash.why == "differ" else 1


def _either(forms: list[str]) -> str:
    return forms[0] if len(forms) == 1 else "a formula " + listed([f.removeprefix("a formula ") for f in forms], "or")
