"""What can be done to a formula or a goal, each as the command that one could type."""

from __future__ import annotations

from typing import NamedTuple

from logics.calculus import Calculus, Rule
from logics.kernel.check import Theorem
from logics.kernel.terms import App, Head, Lam, Term, expand
from logics.kernel.types import INDIVIDUAL, WORLD, Type
from logics.notation.formulas import show
from logics.notation.operators import APPLICATION
from tactics.rules.hints import Hint, hints, rule_hints
from tactics.rules.parameters import constants
from tactics.shape import shapes
from tactics.state.goals import Entry, View

_MOST_TERMS = 12


class Offer(NamedTuple):
    """If it `asks` for something, the command goes on with that. `choices` are ways to complete it."""

    command: str
    meaning: str
    rule: Rule | None = None
    asks: str = ""
    choices: tuple[Offer, ...] = ()


def on_formulas(view: View, numbers: range, every: bool = False) -> list[Offer]:
    """The rules that no proof needs are offered only with `every`, or where no other fits."""
    entries = view.entries()[numbers.start - 1 : numbers.stop - 1]
    found = [hint for rule in view.state.calculus.rules.values() for hint in rule_hints(rule, view, set(entries))]
    needed = [hint for hint in found if not hint.rule.admissible]
    ranked = sorted(found if every else needed, key=lambda hint: (hint.rule.admissible, bool(hint.rule.cases[0].above)))
    offers = [_offer(hint, view, entries[0]) for hint in ranked]
    if entries[0].slot and not entries[1:] and not any(map(view.state.calculus.rule, ("keep", "drop"))):
        offers.append(Offer(f"keep {numbers[0]}", "it stays in this branch"))
        offers.append(Offer(f"drop {numbers[0]}", "it goes to another branch"))
    return offers


def on_goal(view: View) -> list[Offer]:
    """The cuts and the other steps that belong to no formula."""
    offers = []
    for rule in view.state.calculus.rules.values():
        here = [shape for shape in shapes(rule) if shape.judgement is view.goal.judgement]
        if any(shape.needs_formula for shape in here):
            offers.append(Offer(f"{rule.name} with ", rule.label, rule, asks="the formula"))
        elif any(not shape.active for shape in here) and rule_hints(rule, view):
            offers.append(Offer(rule.name, rule.label, rule))
    return [
        *offers,
        *[Offer("invert", "apply invertible rules while any applies")] * any(hint.invertible for hint in hints(view)),
        Offer("auto", "search for a proof"),
        Offer("back", "the last tactic's next alternative"),
        Offer("unprovable", "claim that the statement has no proof"),
    ]


def on_cut(name: str, theorem: Theorem, calculus: Calculus, rule: Rule, path: tuple[int, ...]) -> list[Offer]:
    """None unless the step at the end of the path is a cut."""
    from tactics.transform.cuts.elimination import Workbench
    from tactics.transform.cuts.structure import structure_of

    is_cut = any(shape.rule is rule for shape in structure_of(calculus).cuts)
    number = Workbench(theorem, calculus).cut_at(path) if is_cut else None
    if number is None:
        return []
    return [
        Offer(f"reduce {name} {number}", "take one step at this cut"),
        Offer(f"reduce {name} {number} right", "into the right premise, if there is a choice"),
        Offer(f"reduce {name} all", "go on until there is no cut"),
    ]


def _offer(hint: Hint, view: View, entry: Entry) -> Offer:
    rule, shape = hint.rule, shapes(hint.rule)[0]
    meaning = rule.label + ", invertible" * hint.invertible
    if not any(
        parameter.is_written and parameter.name for parameter in shape.case.parameters[:1] if not parameter.is_fresh
    ):
        return Offer(hint.text, meaning, rule)
    is_world = shape.case.sorts[shape.case.parameters[0].name] == "world"
    type_ = WORLD if is_world else _bound_type(view.formula(hint.principal or entry)) or INDIVIDUAL
    formulas, notation = [view.formula(entry) for entry in view.entries()], view.state.calculus.notation
    heads: dict[Head, None] = dict.fromkeys([*view.goal.scope.values(), *constants(formulas)])
    terms = [*map(expand, heads), *_closed_arguments(formulas)]
    texts = dict.fromkeys(show(term, notation, level=APPLICATION + 1) for term in terms if term.type == type_)
    choices = [Offer(f"{hint.text} with {text}", "", rule) for text in list(texts)[:_MOST_TERMS]]
    choices += [] if is_world else [Offer(hint.text, "leave it open, as an unknown", rule)]
    wanted = "the world" if is_world else "the witness"
    return Offer(f"{hint.text} with ", meaning, rule, wanted, tuple(choices))


def _bound_type(formula: Term) -> Type | None:
    """Of its quantifier, which may stand under a label."""
    while isinstance(formula, App) and formula.args:
        formula = formula.args[-1]
    return formula.variable if isinstance(formula, Lam) else None


def _closed_arguments(formulas: list[Term]) -> list[Term]:
    found = dict.fromkeys(formulas)
    for term in (pending := list(found)):
        parts = [part for part in ([term.body] if isinstance(term, Lam) else term.args) if part not in found]
        found.update(dict.fromkeys(parts))
        pending += parts
    return [term for term in found if not (term.loose or term.has_unknown)]
