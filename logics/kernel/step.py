"""One step of a proof. It finds the occurrences that the proof names, and matches and fills in the schema.

It never searches, unifies or guesses a split. Formulas are checked where they enter: in the statement, and as the
terms of a step. All others are made from those.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from operator import attrgetter
from typing import Any

from .patterns import Assignment, Binding, Contents, Context, Each, Occurrence
from .proof import Derivation, Position, Proof, Reference, Rejected, Share
from .schema import Schema, Sequent
from .terms import App, Head, Lam, app, const, contracted, heads, is_atom
from .types import FORMULA, WORLD

# In the proof of a derived rule, an occurrence of one of these stands for any formulas, or for any atoms.
ANY_CONTEXT, ANY_ATOMS = app(const("$context", "$context")), app(const("$atoms", "$context"))

_FORMULA, _NAME = attrgetter("formula"), attrgetter("name")


def enter(schema: Schema, proof: Proof, sequent: Sequent) -> Derivation:
    """The step as far as its inputs decide it."""
    zones, references = sequent.zones, list(proof.on)
    if len(proof.premises) != len(schema.premises):
        raise Rejected("the number of premises is wrong")
    if len(proof.terms) != len(schema.given):
        raise Rejected("the number of terms is wrong")
    binding: Assignment = dict(zip(schema.given, proof.terms, strict=True)) if proof.terms else {}
    for place, name in schema.whole.items():
        binding[name] = zones[place]
    taken: dict[int, list[int]] = {}  # by zone, the positions of the formulas that leave it
    principals: list[Any] = [None] * len(schema.principals)
    for number in schema.order:
        place, pattern, key, kept = schema.principals[number]
        position = 0
        if schema.kinds[place] != "formula":
            position = _take(references, zones[place], taken.get(place, ()))
            if not kept:
                taken.setdefault(place, []).append(position)
        principals[number] = binding[key] = occurrence = zones[place][position]
        if not pattern.match(occurrence.formula, binding):
            raise Rejected("the conclusion is not that of the rule")
    for place, zone in schema.dealt:
        runs = _runs(zones[place], taken.get(place, []), schema.kinds[place], bool(zone.runs[0]))
        for number, contexts in enumerate(zone.runs):
            if contexts or runs[number]:
                _deal(runs[number], contexts, zone.ordered, proof.shares, binding)
    for name, whole in schema.leftovers:  # its share is what the axiom consumes
        binding[name] = divide(whole.build(binding), proof.shares.get(name, ()))[1]
    for name, sort in schema.checked:
        _require_sort(name, binding.get(name, ()), sort)  # an output has no value yet
    for key, pattern, part, source in schema.made:
        formula, called = pattern.build(binding), proof.makes[part] if part < len(proof.makes) else None
        if formula.type != FORMULA:
            raise Rejected("a premise would hold something that is not a formula")
        binding[key] = Occurrence(formula, called, None if source is None else principals[source])
    return Derivation(proof, sequent, schema, binding, principals)


def _position(contents: Sequence[Occurrence], reference: Reference, taken: Collection[int]) -> int | None:
    if type(reference) is Position:
        return reference.number if 0 <= reference.number < len(contents) else None
    keys = list(map(_FORMULA if isinstance(reference, (App, Lam)) else _NAME, contents))
    for position in taken:
        keys[position] = keys  # so that the next copy is found
    return keys.index(reference) if reference in keys else None


def _take(references: list[Reference], contents: Contents, taken: Collection[int]) -> int:
    for number, reference in enumerate(references):
        if (position := _position(contents, reference, taken)) is not None and position not in taken:
            del references[number]
            return position
    raise Rejected("the conclusion has no such principal formula")


def _runs(contents: Contents, cuts: list[int], kind: str, has_context: bool) -> list[Contents]:
    """What is left of a zone without the formulas at `cuts`: in a list, the stretches between them."""
    if not cuts:
        return [contents]
    if kind == "multiset" and len(cuts) == 1:  # as for most rules
        return [contents[: cuts[0]] + contents[cuts[0] + 1 :]]
    if kind == "set" and not has_context:
        gone = [contents[cut].formula for cut in cuts]
        return [tuple([occurrence for occurrence in contents if occurrence.formula not in gone])]
    ends = sorted(cuts)
    if kind == "list" and ends != cuts:
        raise Rejected("the principal formulas are out of order")
    runs = [contents[start + 1 : end] for start, end in zip([-1, *ends], [*ends, len(contents)], strict=True)]
    return runs if kind == "list" else [sum(runs, ())]


def divide(contents: Contents, share: Share) -> tuple[Contents, Contents]:
    """What the share takes and what it leaves, each in the order of `contents`."""
    if isinstance(share, int):
        return contents[:share], contents[share:]
    if isinstance(share, frozenset):
        takes = [occurrence.name in share for occurrence in contents]
    else:
        takes, names, formulas = [False] * len(contents), list(map(_NAME, contents)), list(map(_FORMULA, contents))
        for reference in share:
            position = (formulas if isinstance(reference, (App, Lam)) else names).index(reference)
            takes[position], names[position], formulas[position] = True, takes, takes
    pairs = list(zip(contents, takes, strict=True))
    return tuple([item for item, goes in pairs if goes]), tuple([item for item, goes in pairs if not goes])


def _deal(
    run: Contents,
    contexts: Sequence[Context | Each],
    ordered: bool,
    shares: Mapping[str, Share],
    binding: Assignment,
) -> None:
    dealt: dict[str, Contents] = {}
    rest = run
    for context in contexts:
        if context.name in shares:
            dealt[context.name], rest = divide(rest, shares[context.name])
    for context in contexts:
        if context.name not in dealt:
            dealt[context.name], rest = rest, ()
    if rest:
        raise Rejected("a formula is left over")
    if ordered and contexts[1:] and sum([dealt[context.name] for context in contexts], ()) != run:
        raise Rejected("the split changes the order")
    for context in contexts:
        members = dealt[context.name]
        binding[context.name] = _stripped(members, context, binding) if isinstance(context, Each) else members


def _stripped(members: Contents, context: Each, binding: Assignment) -> Contents:
    """Of `!Γ`, the formulas without their `!`."""
    inner = []
    for occurrence in members:
        if not context.pattern.match(occurrence.formula, binding):
            raise Rejected("a formula of the context is not of the form that the rule needs")
        inner.append(occurrence.changed(binding.pop(context.name)))
    return tuple(inner)


def _require_sort(name: str, value: Any, sort: str | Head) -> None:
    if isinstance(sort, Head):
        fits = value.type == sort.type
    elif sort == "formula":
        fits = value.type == FORMULA
    elif sort == "atoms":
        fits = not value or all([is_atom(member.formula) or member.formula is ANY_ATOMS for member in value])
    elif sort == "predicate":
        fits = isinstance(value, Lam) and value.body.type == FORMULA
    else:
        fits = value.type == WORLD if sort == "world" else value.type == FORMULA and is_atom(value)
    if not fits:
        raise Rejected(f"{name} is not of the sort {sort.type if isinstance(sort, Head) else sort}")


def require_fresh(node: Derivation, name: str, kind: type[Head]) -> None:
    """An eigenvariable is a name that occurs in no other part of the step."""
    variable = contracted(node.binding[name])
    if not isinstance(variable, kind) or variable.is_connective:
        raise Rejected("the eigenvariable is not a name")
    others = [node.binding[other] for other in node.schema.given if other != name]
    if variable in node.schema.constants or variable in heads(node.sequent.formulas() + others, since=variable.serial):
        raise Rejected("the eigenvariable is free in the conclusion")


def premise(node: Derivation, number: int) -> Sequent:
    judgement = node.schema.premises[number].judgement
    zones = premise_zones(node.schema, number, node.binding, node.sequent.zones, node.principals)
    resources: Contents = ()
    for place in judgement.tracked:
        resources += zones[place]
    if len(resources) > 1 and len(set(resources)) != len(resources):
        raise Rejected("one occurrence stands for two resources")
    return Sequent(judgement, zones)


def premise_zones(
    schema: Schema,
    number: int,
    binding: Binding,
    conclusion: Sequence[Contents],
    principals: Sequence[Occurrence],
    repeats: bool = True,
) -> tuple[Contents, ...]:
    """With `repeats`, a set takes a second copy of a formula if that has a name, which the proof may go on to use."""
    zones = []
    for contexts, keys, anchor, is_set in schema.premises[number].zones:
        contents = binding[contexts.name] if type(contexts) is Context else contexts.build(binding)
        if keys and is_set:
            for new in [binding[key] for key in keys]:
                contents += (new,) * ((repeats and new.name is not None) or new.formula not in map(_FORMULA, contents))
        elif keys:
            place = len(contents)
            if anchor is not None and contents:
                old = conclusion[schema.principals[anchor].zone]
                place = old.index(principals[anchor])
                if len(contents) != len(old) - 1:
                    earlier = set(map(_NAME, old[:place]))
                    place = sum([occurrence.name in earlier for occurrence in contents])
            contents = (*contents[:place], *[binding[key] for key in keys], *contents[place:])
        zones.append(contents)
    return tuple(zones)


def receives(schema: Schema, binding: Assignment, number: int, returned: Sequence[Contents]) -> bool:
    """Whether a premise has returned what the rule needs. If so, the variables for that are bound."""
    new: dict[str, Contents] = {}
    for part, contents in zip(schema.premises[number].outputs, returned, strict=True):
        if isinstance(part, Context) and part.name not in binding and part.name not in new:
            new[part.name] = contents
            if (part.name, "atoms") in schema.checked:
                _require_sort(part.name, contents, "atoms")
        elif (expected := part.build(binding | new if new else binding)) != contents and set(expected) != set(contents):
            return False
    binding.update(new)
    return True


def conclude(node: Derivation) -> None:
    """Once the premises are proved: test the provisos, and add the outputs to the sequent."""
    for alternatives in node.schema.tests:
        if not any([subset.holds(node.binding) for subset in alternatives]):
            raise Rejected("a proviso does not hold")
    if node.schema.outputs:
        outputs = tuple([part.build(node.binding) for part in node.schema.outputs])
        node.sequent = Sequent(node.sequent.judgement, node.sequent.zones + outputs)
