"""A derivation as a script of primitive rules, each with all its arguments."""

from __future__ import annotations

import os
import re
import textwrap
from collections import Counter
from collections.abc import Hashable, Iterator
from pathlib import Path

from logics import limits
from logics.calculus import Calculus
from logics.case import Case
from logics.errors import InputError
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof, unproved
from logics.kernel.terms import Head, contracted
from logics.kernel.types import FORMULA, INDIVIDUAL, WORLD, Type
from logics.notation.formulas import show
from logics.notation.operators import APPLICATION
from logics.notation.printer import AsciiStyle, show_type
from logics.notation.sequents import show_sequent
from tactics.proof.ancestry import members
from tactics.proof.divide import Misfit
from tactics.proof.sketch import OPEN, sketch
from tactics.proof.traverse import nodes_of
from tactics.rules.hints import named_principals
from tactics.rules.parameters import constants
from tactics.state.goals import Goal, State, linked, unlinked, view_of
from tactics.transform.retrace import Pending, Renaming, Retracer, Taken, restated

from ..files import relative
from ..render.lines import DEEPEST_INDENT
from .drawing import Drawing


class _ScriptStyle(AsciiStyle):
    annotates_all = True

    def name(self, name: str) -> str:
        return "_" if name.startswith("_") else name


_STYLE = _ScriptStyle()


def calculus_line(calculus: Calculus, folder: Path) -> str:
    return f'calculus "{relative(calculus.file, folder)}"' if calculus.file else f"calculus {calculus.name}"


def write(drawing: Drawing, folder: Path) -> str:
    if (file := drawing.calculus.file) and not os.path.isfile(file):
        note = "Export it from the script that proved it."
        raise InputError(
            f"a .prf names its rule file, and that of {drawing.calculus.name} is not on disk", notes=[note]
        )
    sizes: dict[object, int] = {}
    for node in nodes_of(drawing.derivation):
        sizes[node] = 1 + sum([sizes[premise] for premise in node.premises])
    if sizes[drawing.derivation] > limits.EXPORTED_STEPS:
        note = "A .json file keeps shared subtrees shared."
        raise InputError(f"written out, this derivation has more than {limits.EXPORTED_STEPS:,} steps", notes=[note])
    statement = show_sequent(drawing.derivation.sequent, drawing.calculus.notation, _STYLE, brief=False)
    lines = [
        calculus_line(drawing.calculus, folder),
        *["notation textbook"] * drawing.calculus.notation.is_textbook,
        *_declarations(drawing),
        "",
        f"theorem {drawing.name}: {statement}",
    ]
    return "\n".join([*lines, *_steps(drawing), "qed" if drawing.proved else "admit"]) + "\n"


def _declarations(drawing: Drawing) -> Iterator[str]:
    """For each name whose type might be inferred otherwise, since `i` is what an open type defaults to."""
    terms, eigenvariables = drawing.derivation.sequent.formulas(), set[Head | None]()
    for node in nodes_of(drawing.derivation):
        for parameter in node.schema.parameters if isinstance(node.schema, Case) else ():
            terms.append(parameter.pattern.build(node.binding))
            eigenvariables.update([contracted(terms[-1])] * parameter.is_fresh)
    names = [
        head
        for head in constants(terms)
        if head not in eigenvariables and head.name not in ("nil", "::", *drawing.calculus.notation.constants)
    ]
    counts = Counter(head.name for head in names)
    polymorphic = [name for name, count in counts.items() if count > 1]
    declared = [
        head
        for head in names
        if counts[head.name] == 1
        and (set(head.arguments) - {INDIVIDUAL} or head.result not in (FORMULA, INDIVIDUAL, WORLD))
    ]
    kinds = {name: arity for head in declared for name, arity in _kinds(head.type)}
    if any(arity and name not in ("->", "list") for name, arity in kinds.items()):
        yield from (f"kind {name} {'type -> ' * arity}type" for name, arity in kinds.items() if name != "->")
    yield from (f"type {head.name} {show_type(head.type)}" for head in declared)
    for name in polymorphic:
        yield f"type {name} {show_type(_generalised([head.type for head in names if head.name == name], {}))}"


def _generalised(types: list[Type], variables: dict[tuple[Type, ...], str]) -> Type:
    """The least general type of which they are all instances."""
    if len(set(types)) == 1:
        return types[0]
    if any(isinstance(type_, str) or type_[0] != types[0][0] for type_ in types):
        return variables.setdefault(tuple(types), f"T{len(variables) + 1}")
    return (types[0][0], *[_generalised(list(parts), variables) for parts in list(zip(*types, strict=True))[1:]])


def _kinds(type_: Type) -> Iterator[tuple[str, int]]:
    yield (type_, 0) if isinstance(type_, str) else (type_[0], len(type_) - 1)
    for part in () if isinstance(type_, str) else type_[1:]:
        yield from _kinds(part)


def _steps(drawing: Drawing) -> Iterator[str]:
    state, retracer = restated(drawing.derivation, drawing.calculus, drawing.calculus)
    assert state.goals
    return _retraced(state, retracer, {state.goals[0]: Pending(drawing.derivation, 0, Renaming())}, drawing.proved)


def steps_between(before: State, after: State) -> list[str]:
    """The primitive steps that lead from one state to a later one."""
    todo, names = {}, dict[Occurrence, Hashable]()
    for goal in (goal for goal in before.open_goals() if goal in after.steps):
        node = sketch(after._replace(root=goal))
        below = unproved(Proof(OPEN), node.sequent)
        below.premises.append(node)
        todo[goal] = Pending(below, 0, Renaming())
        names |= {occurrence: occurrence.name for occurrence in members(node)}
    lines = list(_retraced(before, Retracer(before.calculus, names), todo, is_whole=False))
    return textwrap.dedent("\n".join(lines)).splitlines()


def _retraced(state: State, retracer: Retracer, todo: dict[Goal, Pending], is_whole: bool) -> Iterator[str]:
    while todo:
        number, goal = next((number, goal) for number, goal in enumerate(unlinked(state.goals), 1) if goal in todo)
        pending = todo.pop(goal)
        selected = (
            state
            if number == 1
            else state.with_goals(linked([goal, *[g for g in state.open_goals() if g is not goal]]))
        )
        view = view_of(selected)
        if view is None or pending.node.schema.rule not in state.calculus.rules:
            continue
        try:
            taken = retracer.step(view, retracer.entered(pending), pending.renaming)
        except Misfit:
            if is_whole:
                raise
            continue  # what an open proof had decided depended on a branch that is not here
        state, indent = taken.state, "  " * min(goal.indent + 1, DEEPEST_INDENT)
        todo.update(zip(state.step(goal).premises, taken.premises, strict=True))
        yield from [f"{indent}goal {number}"] * (number > 1) + [indent + _tactic(taken)]


def _tactic(taken: Taken) -> str:
    view, found, request, state, _ = taken
    shape, numbers = found.shape, {entry: number for number, entry in enumerate(view.entries(), 1)}
    words = [shape.name]
    if any(shape.judgement.zones[shape.principals[n].zone].kind != "formula" for n in shape.active):
        words += [str(numbers[entry]) for entry in named_principals(found)]
    for parameter in shape.case.parameters:
        term = parameter.pattern.build(state.step(view.goal).binding)
        text = show(term, state.calculus.notation, _STYLE, APPLICATION + 1)
        words += ["with", f"({text})" if re.match(r'(with|at|split)\b|"', text) else text]
    if request.gap is not None:
        words += ["at", str(request.gap)]
    if request.first is not None:
        words += ["split", *map(str, sorted(numbers[entry] for entry in request.first if entry not in found.entries))]
    return " ".join(words)
