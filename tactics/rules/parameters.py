"""The variables of a rule that matching leaves open: witnesses, eigenvariables, and the A of an A(t) in the goal."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, combinations, count, islice
from typing import NamedTuple, cast

from logics.case import Parameter, variables
from logics.kernel.patterns import Applied, Assignment, Compound, Instance, Pattern, Variable
from logics.kernel.terms import App, Const, Head, IllTyped, Lam, Term, app, bound, const, contracted, expand, heads
from logics.kernel.types import FORMULA, WORLD, Type, arrow
from logics.notation.inference import TypeVariable, settled, unify_types

from ..effort import effort
from ..shape import Shape
from ..state.goals import View
from ..state.unify import Clash, Unifier
from .arguments import Refused, Request, UnknownSupply, Witness
from .matching import Match, match

_MOST_CHOICES = 64  # of the occurrences that are meant
_LARGEST_SEARCHED = 500  # symbols of a formula; to replace every occurrence can square its size


class Chosen(NamedTuple):
    binding: Assignment
    unifier: Unifier
    unknowns: int  # made so far


def constants(terms: Iterable[Term]) -> list[Head]:
    return [head for head in heads(terms) if isinstance(head, Const) and not head.is_connective]


def given_term(witness: Witness | Term, view: View, type_: Type, supply: UnknownSupply, is_new: bool = False) -> Term:
    return witness if isinstance(witness, (App, Lam)) else witness(view, type_, supply, is_new)


def choices(found: Match, view: View, request: Request, binding: Assignment) -> Iterator[Chosen]:
    """What the user has said of an A(t) comes first, and eigenvariables last."""
    shape, chooser = found.shape, _Chooser(found.shape, view, request)
    wanted = [(parameter, request.witness(place)) for place, parameter in enumerate(shape.case.parameters)]
    chosen = Chosen(dict(binding), found.unifier, view.state.unknowns)
    ways: Iterable[Chosen] = [chosen]
    if shape.instances:
        for parameter, witness in wanted:
            if witness is not None and parameter.name in variables(*shape.instances):
                chosen = chooser.given(parameter, witness, chosen)
        request.was_undefined = True  # not every A is tried, such as one that ignores its argument
        patterns = [principal.pattern for principal in shape.principals]
        pairs = _instances(patterns, [entry.formula for entry in found.entries], found.unifier)
        ways = chooser.fittings(list(pairs), chosen)
    for way in ways:
        for parameter, witness in wanted:
            if not parameter.is_fresh and parameter.name not in way.binding:
                way = chooser.given(parameter, witness, way)
        for parameter, witness in wanted:
            if parameter.is_fresh:
                way = chooser.fresh(parameter.name, witness, way)
        yield way


def _instances(patterns: Sequence[Pattern], terms: Sequence[Term], unifier: Unifier) -> Iterator[tuple[Instance, Term]]:
    for pattern, term in zip(patterns, terms, strict=True):
        if isinstance(pattern, Instance):
            yield pattern, term
        elif isinstance(pattern, (Compound, Applied)) and isinstance(normal := unifier.head_normal(term), App):
            yield from _instances(pattern.args, normal.args, unifier)


class _Chooser:
    def __init__(self, shape: Shape, view: View, request: Request) -> None:
        self.shape, self.view, self.request = shape, view, request

    def type_of(self, name: str, binding: Assignment) -> Type:
        """As far as the places of the variable decide it. What they leave open, a given term decides."""
        sort, variable = self.shape.case.sorts[name], Variable(name)
        if sort in ("formula", "atom", "world"):
            return WORLD if sort == "world" else FORMULA
        for part in self.shape.patterns:
            if isinstance(part, Instance) and part.argument == variable and isinstance(binding.get(part.name), Lam):
                return cast(Type, binding[part.name].variable)
            if isinstance(part, Applied) and variable in part.args:
                return part.head.arguments[part.args.index(variable)]
            if isinstance(part, Instance) and part.name == name and (type_ := _known_type(part.argument, binding)):
                return arrow(type_, FORMULA if sort == "predicate" else cast(Type, TypeVariable()))
            sides = part.args if isinstance(part, Compound) and part.connective.form == "relation" else ()
            if variable in sides and (type_ := _known_type(sides[sides[0] == variable], binding)):
                return type_
        return arrow(cast(Type, TypeVariable()), FORMULA) if sort == "predicate" else cast(Type, TypeVariable())

    def unknowns(self, names: Iterable[str], way: Chosen) -> Chosen:
        supply, binding = UnknownSupply(way.unknowns), dict(way.binding)
        for name in names:
            if name not in binding:
                binding[name] = expand(supply(settled(self.type_of(name, binding))))
        return Chosen(binding, way.unifier, supply.count)

    def given(self, parameter: Parameter, witness: Witness | Term | None, way: Chosen) -> Chosen:
        pattern, sorts = parameter.pattern, self.shape.case.sorts
        if witness is None:
            is_needed = any(sorts[name] in ("formula", "atom", "predicate") for name in variables(pattern))
            if is_needed and not self.request.guesses:
                raise Refused("missing", parameter)
            return self.unknowns(variables(pattern), way)
        supply, binding = UnknownSupply(way.unknowns), dict(way.binding)
        whole = pattern.head.result if isinstance(pattern, Applied) else FORMULA
        type_ = self.type_of(parameter.name, binding) if parameter.name else whole
        term = given_term(witness, self.view, type_, supply)
        if not unify_types(term.type, type_):
            raise Refused("undefined", "the term has the wrong type")
        try:
            unifier = match(pattern, term, self.shape, binding, way.unifier)
        except Clash:
            unifier = None
        if unifier is None:
            raise Refused("misshapen", parameter, term)
        return Chosen(binding, unifier, supply.count)

    def fresh(self, name: str, witness: Witness | Term | None, way: Chosen) -> Chosen:
        view, binding, supply = self.view, way.binding, UnknownSupply(way.unknowns)
        type_ = settled(self.type_of(name, binding))
        others = [binding[other] for other in self.shape.case.given if other in binding]
        term = witness and given_term(witness, view, type_, supply, is_new=True)
        if term is None or (supply.count > way.unknowns and self.shape.case.parameters[1:]):
            instances = (part for part in self.shape.patterns if isinstance(part, Instance))
            bodies = (part.name for part in instances if part.argument == Variable(name))
            hint = next(
                (binding[body].hint for body in bodies if isinstance(binding.get(body), Lam)),
                "w" if type_ == WORLD else name,
            )
            term = expand(const(_fresh_name(hint, type_ == WORLD, view, constants(others)), type_))
        elif term.type != type_:
            raise Refused("undefined", "the term has the wrong type")
        head = contracted(term)
        if not isinstance(head, Const) or head.is_connective:
            raise Refused("not a name", term)
        if callable(witness):
            self.require_fresh(head, [*map(view.formula, view.entries()), *map(way.unifier.resolve, others)])
        unifier = way.unifier.bar(head, [*[entry.formula for zone in view.zones for entry in zone], *others])
        return Chosen(binding | {name: term}, unifier, way.unknowns)

    def require_fresh(self, head: Head, terms: Iterable[Term]) -> None:
        if head.name in self.view.state.calculus.notation.constants:
            raise Refused("not fresh", head, None)
        for term in terms:
            if any(other.name == head.name for other in constants([term])):
                raise Refused("not fresh", head, term)

    def fittings(self, pairs: Sequence[tuple[Instance, Term]], way: Chosen) -> Iterator[Chosen]:
        if not pairs:
            yield way
            return
        (instance, term), *others = pairs
        for fitted in (self.compared if instance.name in way.binding else self.abstracted)(instance, term, way):
            yield from self.fittings(others, fitted)

    def compared(self, instance: Instance, term: Term, way: Chosen) -> Iterator[Chosen]:
        way = self.unknowns(variables(instance), way)
        try:
            unifier = way.unifier.unify(built := instance.build(way.binding), term)
        except IllTyped:
            self.request.fault("undefined", self.shape, "the predicate takes a term of another type")
        except Clash:
            self.request.fault("other instance", self.shape, built, term)
        else:
            yield way._replace(unifier=unifier)

    def abstracted(self, instance: Instance, term: Term, way: Chosen) -> Iterator[Chosen]:
        """All occurrences of the argument are meant; or else some; or else those of a term that unifies with it."""
        argument, whole, total = instance.argument, way.unifier.resolve(term), 0
        assert argument
        if self.request.searching and next(islice(subterms(whole), _LARGEST_SEARCHED, None), None):
            return
        wanted = argument.build(way.binding) if way.binding.keys() >= set(variables(argument)) else None
        parts = [part for part in dict.fromkeys(subterms(whole)) if part.type == (wanted or part).type]
        parts = [part for part in parts if wanted or (part.type != FORMULA and not isinstance(part, Lam))]
        for part in sorted(parts, key=lambda part: not (wanted and part == way.unifier.resolve(wanted))):
            binding = dict(way.binding)
            try:
                unifier = match(argument, part, self.shape, binding, way.unifier)
            except Clash:
                continue
            if unifier is not None:
                formula, meant = unifier.resolve(whole), unifier.resolve(part)
                total = max(total, number := list(subterms(formula)).count(meant))
                for places in self.occurrences(number):
                    yield Chosen(binding | {instance.name: abstraction(formula, meant, places)}, unifier, way.unknowns)
        self.request.fault("absent", self.shape, wanted, whole, total)

    def occurrences(self, number: int) -> Iterable[Collection[int]]:
        if (gap := self.request.gap) is not None and not self.shape.has_gap:
            return [[gap - 1]] * (1 <= gap <= number)
        sizes = [number, *range(1, number)] * bool(number)
        return islice(chain.from_iterable(combinations(range(number), size) for size in sizes), _MOST_CHOICES)


def _known_type(pattern: Pattern | None, binding: Assignment) -> Type | None:
    if isinstance(pattern, Applied):
        return pattern.head.result
    return binding[pattern.name].type if isinstance(pattern, Variable) and pattern.name in binding else None


def subterms(term: Term) -> Iterator[Term]:
    """The closed ones, from left to right."""
    pending = [term]
    while pending:
        effort().spend(0.001)
        part = pending.pop()
        pending += [part.body] if isinstance(part, Lam) else part.args[::-1]
        if not part.loose:
            yield part


def abstraction(whole: Term, part: Term, places: Collection[int]) -> Lam:
    """λx. `whole`, with x for those occurrences of `part`, which are counted from the left and from 0."""
    numbers = count()

    def visit(term: Term, depth: int) -> Term:
        if term == part:
            return expand(bound(depth, part.type)) if next(numbers) in places else term
        if isinstance(term, Lam):
            return Lam(term.hint, term.variable, visit(term.body, depth + 1))
        return app(term.head, tuple([visit(argument, depth) for argument in term.args]))

    return Lam("x", part.type, visit(whole, 0))


def _fresh_name(hint: str, numbered: bool, view: View, others: Iterable[Head]) -> str:
    scope, stem, notation = view.goal.scope, hint.rstrip("0123456789") or "x", view.state.calculus.notation
    later = (f"{stem}{number}" for number in count(max(1, len(scope) - 8)))
    taken = scope, view.state.names, notation.constants, [head.name for head in others]
    names = later if numbered else chain([hint], later)
    return next(name for name in names if not any(name in used for used in taken) and notation.is_name(name))
