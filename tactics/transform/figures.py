"""A rule that a script states as a figure, and the calculus in which it is proved: that with its premises as axioms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from logics.calculus import Calculus, Figure, Rule
from logics.case import Case, SequentPattern, flatten, variables, walk
from logics.errors import InputError, listed
from logics.kernel.patterns import Applied, Context, Each, Fixed, Instance, Item, Join, Part, Variable
from logics.kernel.proof import START, Derivation
from logics.kernel.schema import Judgement, Sequent
from logics.kernel.terms import Head, IllTyped, Lam, Term, const, expand
from logics.kernel.types import FORMULA, INDIVIDUAL, WORLD, Type, arrow
from logics.notation.sequents import show_sequent

from ..state.goals import State, Step

PREMISE = "premise"


@dataclass(frozen=True, eq=False)
class Derived(Rule):
    """Each variable of the figure is a constant in its `derivation`. One for a context is an atom, its stand-in."""

    constants: Mapping[str, Head] = field(default_factory=dict)
    derivation: Derivation | None = None  # once it is proved

    @property
    def stand_ins(self) -> set[Head]:
        return {head for name, head in self.constants.items() if self.cases[0].sorts[name] in ("context", "atoms")}


def stated(name: str, label: str, figure: Figure, case: Case) -> Derived:
    constants = {variable: const(variable, _type(variable, case)) for variable in case.sorts}
    return Derived(name, label, (case,), (figure,), format=2, constants=constants)


def _parts(case: Case) -> list[object]:
    zones = [zone for sequent in (case.conclusion, *case.above) for zone in sequent.zones]
    return [part for whole in [*zones, *[p.pattern for p in case.principals]] for part in walk(whole)]


def _type(name: str, case: Case) -> Type:
    sort, parts = case.sorts[name], _parts(case)
    if sort != "term":
        return {"world": WORLD, "predicate": arrow(INDIVIDUAL, FORMULA)}.get(sort, FORMULA)
    for part in parts:
        if isinstance(part, Applied) and Variable(name) in part.args:
            return part.head.arguments[part.args.index(Variable(name))]
    is_function = any(isinstance(part, Instance) and part.name == name for part in parts)
    return arrow(INDIVIDUAL, INDIVIDUAL) if is_function else INDIVIDUAL


def sequents(rule: Derived) -> list[Sequent]:
    """The conclusion and then the premises, with the constants for the variables."""
    case, values = rule.cases[0], {name: expand(head) for name, head in rule.constants.items()}
    for part in _parts(case):  # ∀y. A(y), so that a rule on the quantifier picks the name that the premise has
        if isinstance(part, Instance) and isinstance(part.argument, Variable):
            value = values[part.name]
            if part.argument.name in case.eigenvariables and isinstance(value, Lam):
                values[part.name] = Lam(part.argument.name, value.variable, value.body)
    picked = [principal for principal in case.principals if principal.kept]
    if any(case.kinds[principal.zone] != "set" for principal in picked) or case.tests:
        note = "Write the formula in the sequents themselves, as in: Γ, A |- C"
        raise InputError("a derived rule cannot have this proviso", rule.figures[0].conditions[0], [note])

    def formulas(part: Part) -> list[Term]:
        if isinstance(part, (Item, Each)):
            return [part.pattern.build(values)]
        if not isinstance(part, Context):
            raise InputError("a derived rule cannot compute a context", rule.figures[0].conclusion)
        inside = [p for p in picked if part.name in variables(case.conclusion.zones[p.zone])]
        return [values[part.name], *[principal.pattern.build(values) for principal in inside]]

    try:
        return [
            Sequent(judgement, tuple(tuple(f for part in flatten(zone) for f in formulas(part)) for zone in zones))
            for judgement, zones in (case.conclusion, *case.above)
        ]
    except IllTyped as error:
        raise InputError(f"this figure has no most general instance: {error}", rule.figures[0].conclusion) from None


def starting_at(calculus: Calculus, judgement: Judgement) -> Calculus:
    """The same, with any goal of that judgement for a statement."""
    sorts = {zone.name: "formula" if zone.kind == "formula" else "context" for zone in judgement.zones}
    zones = [
        Item(Variable(name), f"#{name}", False) if sort == "formula" else Context(name) for name, sort in sorts.items()
    ]
    # A stand-in is in no class of formulas, and a goal, unlike a statement, need not be.
    free = replace(judgement, zones=tuple(replace(zone, holds="") for zone in judgement.zones))
    figure = SequentPattern(free, tuple(zones)), SequentPattern(judgement, tuple(zones))
    return replace(calculus, start=Case(START, 0, figure, (), sorts, (), calculus.notation.constants.values()))


def assuming(calculus: Calculus, rule: Derived) -> Calculus:
    """Its `kernel` is still the old one, so that theorems can be used. `with_kernel` makes the one for the check."""
    conclusion, *premises = sequents(rule)
    calculus = starting_at(calculus, conclusion.judgement)
    if not premises:
        return calculus
    cases = []
    for number, (judgement, zones) in enumerate(premises):
        items = [[Item(Fixed(f), f"#{z}.{n}", False) for n, f in enumerate(zone)] for z, zone in enumerate(zones)]
        pattern = SequentPattern(judgement, tuple(row[0] if len(row) == 1 else Join(tuple(row)) for row in items))
        cases.append(Case(PREMISE, number, (pattern,), (), {}, (), ()))
    figures = tuple(Figure((), line, ()) for line in rule.figures[0].premises)
    shown = listed([f"`{show_sequent(premise, calculus.notation)}`" for premise in premises], "or")
    advice = f"It closes a goal that is exactly {shown}."
    advice += "".join(
        f" The rule that brings in {name} names it by `with {name}`." for name in rule.cases[0].eigenvariables
    )
    # Marks, engines and models are theorems about the calculus without these axioms.
    rules = {name: replace(old, admissible=False, invertible=False) for name, old in calculus.rules.items()}
    rules = {PREMISE: Rule(PREMISE, PREMISE, tuple(cases), figures, advice=advice, format=2)} | rules
    return replace(calculus, rules=rules, settings={}, traits={**calculus.traits, "contracting": frozenset()})


def derived_in(state: State) -> dict[str, Derived]:
    rules = (step.shape.rule for step in state.steps.values() if isinstance(step, Step))
    return {rule.name: rule for rule in rules if isinstance(rule, Derived)}


def with_rules(calculus: Calculus, rules: Iterable[Rule]) -> Calculus:
    added = {rule.name: rule for rule in rules}
    return replace(calculus, rules={**calculus.rules, **added}) if added else calculus


def with_kernel(calculus: Calculus) -> Calculus:
    """With a kernel that has just its rules. What that accepts is no theorem of the calculus that it came from."""
    schemas = {name: rule.cases for name, rule in calculus.rules.items()}
    return replace(calculus, kernel=replace(calculus.kernel, start=calculus.start, schemas=schemas))
