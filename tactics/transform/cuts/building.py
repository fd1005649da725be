"""Rules applied downwards, from premises to a conclusion, with whatever structural steps that takes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, permutations, product, takewhile

from logics.case import SequentPattern, flatten
from logics.kernel.patterns import Context, Each, Item, Part
from logics.kernel.proof import Derivation
from logics.kernel.schema import Sequent
from logics.kernel.terms import App, IllTyped, Lam, Term, is_atom

from ...effort import effort
from ...proof.traverse import nodes_of
from ...shape import Shape, shape_of
from .nodes import Contexts, Formulas, Node, Terms, built, filled
from .structure import CONTRACTION, EXCHANGE, WEAKENING, Structure

_MOST_ORDERS = 70  # of the leading atoms of a list
_Reading = tuple[dict[str, Term], dict[str, Formulas]]


class Builder:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.effort = structure, effort()
        self.nodes: dict[Derivation, Node] = {}

    def of(self, root: Derivation) -> Node:
        nodes = self.nodes
        for step in nodes_of(root):
            shape = shape_of(self.structure.calculus.rules[step.schema.rule], step.schema.number)
            values = {name: step.binding[name] for name in shape.case.sorts}
            terms = {name: value for name, value in values.items() if isinstance(value, (App, Lam))}
            contexts = {name: tuple([o.formula for o in values[name]]) for name in values.keys() - terms.keys()}
            sequent = Sequent(shape.judgement, tuple(tuple([o.formula for o in zone]) for zone in step.sequent.zones))
            whole = Node(sequent, shape, terms, contexts)
            premises = [nodes[premise] for premise in step.premises]
            nodes[step] = premises[0] if self.structure.sorts_atoms(shape) else self.again(whole, premises)
        return nodes[root]

    def again(self, node: Node, premises: Sequence[Node]) -> Node:
        """The same step on premises that may need less."""
        shape = node.shape
        assert shape
        zones = zip(shape.judgement.zones, shape.zones, strict=True)
        loose = {
            p.name for zone, layout in zones if zone in self.structure.absorbing for run in layout.runs for p in run
        }
        if loose:
            known = {name: formulas for name, formulas in node.contexts.items() if name not in loose}
            for result in self.conclusions(shape, node.terms, premises, known):
                if self.is_within(result.sequent, node.sequent):
                    return result
        return Node(node.sequent, shape, node.terms, node.contexts, premises)

    def is_within(self, needs: Sequent, given: Sequent) -> bool:
        """Whether a proof of the one is, as it stands, a proof of the other."""
        if needs.judgement is not given.judgement:
            return False
        for zone, few, many in zip(needs.judgement.zones, needs.zones, given.zones, strict=True):
            if few == many:
                continue
            if zone in self.structure.absorbing:
                is_same = set(few) <= set(many) if zone in self.structure.as_sets else Counter(few) <= Counter(many)
            elif zone.kind == "list":
                start = leading_atoms(few) if zone in self.structure.sorting else 0
                is_same = few[start:] == many[start:] and Counter(few[:start]) == Counter(many[:start])
            else:
                is_same = set(few) == set(many) if zone.kind == "set" else Counter(few) == Counter(many)
            if not is_same:
                return False
        return True

    def core(self, node: Node) -> Node:
        """Without the structural steps that it ends in."""
        while node.shape in self.structure.structural:
            node = node.premises[0]
        return node

    # Reading a sequent as an instance of a line of a figure.

    def readings(
        self, pattern: SequentPattern, sequent: Sequent, terms: Terms, exactly: bool = False
    ) -> Iterator[_Reading]:
        """Unless `exactly`, they are only suggestions, which `fitted` must bear out."""
        if pattern.judgement is not sequent.judgement:
            return
        bound, zones = dict(terms), list(zip(pattern.judgement.zones, pattern.inputs, sequent.zones, strict=True))
        for zone, whole, formulas in zones:
            if zone.kind == "formula" and not (isinstance(whole, Item) and whole.pattern.match(formulas[0], bound)):
                return
        options = []
        for place, (zone, whole, formulas) in enumerate(zones):
            parts = flatten(whole)
            if zone in self.structure.sorting:
                orders = dict.fromkeys(islice(_orders(formulas, _items(parts, bound)), _MOST_ORDERS))
                found = {tuple(way.items()): way for order in orders for way in _in_order(parts, order, bound)}
                options.append([*found.values()])
            elif self.structure.is_ordered(zone):
                is_loose = not exactly and any(
                    self.structure.rules(k, pattern.judgement, place) for k in (EXCHANGE, WEAKENING)
                )
                options.append(
                    [*_in_order(parts, formulas, bound), *[_in_any_order(parts, formulas, bound)] * is_loose]
                )
            elif zone.kind != "formula":
                options.append([_in_any_order(parts, formulas, bound)])
        for choice in product(*options):
            yield bound, {name: formulas for contexts in choice for name, formulas in contexts.items()}

    def conclusions(
        self, shape: Shape, terms: Terms, premises: Sequence[Node], known: Contexts | None = None
    ) -> Iterator[Node]:
        """Each way to put the rule below those premises. A context that several of them have is their union."""
        self.effort.check_time()
        ways: list[_Reading] = [(dict(terms), {})]
        for pattern, premise in zip(shape.case.above, premises, strict=True):
            ways = [
                (bound, {**old, **{name: _union(old.get(name, ()), formulas) for name, formulas in new.items()}})
                for given, old in ways
                for bound, new in self.readings(pattern, premise.sequent, given)
            ]
        for bound, contexts in ways:
            if node := self.concluded(shape, bound, {**contexts, **(known or {})}, premises):
                yield node

    def concluded(self, shape: Shape, terms: Terms, contexts: Contexts, premises: Sequence[Node]) -> Node | None:
        case, contexts = shape.case, {place.name: () for run in shape.runs for place in run} | dict(contexts)
        try:
            for principal in (principal for principal in shape.principals if principal.kept):
                home, formula = shape.zones[principal.zone].runs[0][0].name, principal.pattern.build(terms)
                contexts[home] = _union(contexts[home], (formula,))
            wanted = [built(pattern, terms, contexts, self.structure) for pattern in case.above]
            sequent = built(case.conclusion, terms, contexts, self.structure)
            values = {
                name: contexts.get(name, ()) if sort == "atoms" else (terms[name],)
                for name, sort in case.sorts.items()
                if sort in ("atom", "atoms")
            }
            if any(test.build(terms) for test in shape.class_tests) or not all(map(is_atom, chain(*values.values()))):
                return None
        except (KeyError, IllTyped):
            return None
        fitted = [node for premise, goal in zip(premises, wanted, strict=True) if (node := self.fitted(premise, goal))]
        return Node(sequent, shape, terms, contexts, fitted) if len(fitted) == len(premises) else None

    def instances(self, shape: Shape, terms: Terms, sequent: Sequent, premises: Sequence[Node] = ()) -> Iterator[Node]:
        """The rule with that conclusion, on those premises as they stand."""
        for bound, contexts in self.readings(shape.case.conclusion, sequent, terms, exactly=True):
            wanted = [built(pattern, bound, contexts, self.structure) for pattern in shape.case.above]
            if all(self.is_within(premise.sequent, goal) for premise, goal in zip(premises, wanted, strict=True)):
                node = self.concluded(shape, bound, contexts, premises)
                if node and self.is_within(node.sequent, sequent):
                    yield node

    # Structural steps.

    def fitted(self, node: Node, goal: Sequent) -> Node | None:
        """With the weakenings, contractions and exchanges that make it a proof of `goal`."""
        if self.is_within(node.sequent, goal):
            return node
        result: Node | None = self.core(node) if node.sequent.judgement is goal.judgement else None
        if result and not all(
            set(have) <= set(want) for have, want in zip(result.sequent.zones, goal.zones, strict=True)
        ):
            return None
        for zone, wanted in enumerate(goal.zones):
            result = result and self.adjusted(result, zone, wanted)
        return result if result and self.is_within(result.sequent, goal) else None

    def adjusted(self, start: Node, zone: int, wanted: Formulas) -> Node | None:
        node: Node | None = start
        own, counts = start.sequent.judgement.zones[zone], Counter(wanted)
        for formula, times in Counter(start.sequent.zones[zone]).items():
            for _ in range(times - counts[formula]):
                node = node and self.contracted(node, zone, formula)
        for place, formula in enumerate(() if own in self.structure.absorbing else wanted):
            is_lacking = node and node.count(zone, formula) < counts[formula]
            if (
                node
                and is_lacking
                and not (own.kind == "list" and node.sequent.zones[zone][place : place + 1] == (formula,))
            ):
                have = node.sequent.zones[zone]
                steps = (
                    self.step(WEAKENING, node, zone, (*have[:at], formula, *have[at:]), formula)
                    for at in (place, 0, len(have))
                )
                node = next(filter(None, steps), None)
        for place, formula in enumerate(wanted if self.structure.is_ordered(own) else ()):
            if node is None or formula not in node.sequent.zones[zone][place:]:
                return None
            node = self.moved(node, zone, node.sequent.zones[zone].index(formula, place), place)
        return node

    def contracted(self, node: Node, zone: int, formula: Term) -> Node | None:
        have = node.sequent.zones[zone]
        first = have.index(formula)
        second, last = have.index(formula, first + 1), len(have) - 1
        ways: list[list[tuple[int, int]]] = [[], [(first, 0), (second, 1)], [(second, last), (first, last - 1)]]
        for moves in ways if self.structure.is_ordered(node.sequent.judgement.zones[zone]) else ways[:1]:
            moved: Node | None = node
            for start, end in moves:
                moved = moved and self.moved(moved, zone, start, end)
            now, gone = moved.sequent.zones[zone] if moved else (), moves[0][1] if moves else first
            if moved and (result := self.step(CONTRACTION, moved, zone, now[:gone] + now[gone + 1 :], formula)):
                return result
        return None

    def moved(self, node: Node, zone: int, start: int, end: int) -> Node | None:
        for place in range(start, end) if start < end else range(start - 1, end - 1, -1):
            have = node.sequent.zones[zone]
            one, other = have[place : place + 2]
            swapped = (*have[:place], other, one, *have[place + 2 :])
            if (result := node if one == other else self.step(EXCHANGE, node, zone, swapped, other, one)) is None:
                return None
            node = result
        return node

    def step(self, kind: str, node: Node, zone: int, formulas: Formulas, *principals: Term) -> Node | None:
        judgement, zones = node.sequent
        sequent = Sequent(judgement, (*zones[:zone], formulas, *zones[zone + 1 :]))
        for shape in self.structure.rules(kind, judgement, zone):
            terms: dict[str, Term] = {}
            if all(shape.principals[n].pattern.match(f, terms) for n, f in zip(shape.active, principals, strict=True)):
                for result in self.instances(shape, terms, sequent, [node]):
                    return result
        return None


def _union(one: Formulas, other: Formulas) -> Formulas:
    return one + tuple((Counter(other) - Counter(one)).elements()) if one and one != other else other


def _under(part: Context | Each, formula: Term, terms: Terms) -> Term | None:
    """The formula as a member of that context: for `!Γ`, without its `!`."""
    local = dict(terms)
    if isinstance(part, Context):
        return formula
    try:
        return local[part.name] if part.pattern.match(formula, local) else None
    except KeyError:
        return None


def leading_atoms(formulas: Formulas) -> int:
    return next((place for place, formula in enumerate(formulas) if not is_atom(formula)), len(formulas))


def _orders(formulas: Formulas, wanted: Formulas) -> Iterator[Formulas]:
    """As they are; and then with the wanted ones among the leading atoms together, before more and more of the rest."""
    yield formulas
    end = leading_atoms(formulas)
    atoms, items = list(formulas[:end]), list[Term]()
    for atom in takewhile(atoms.__contains__, wanted):
        items.append(atoms.pop(atoms.index(atom)))
    for count in range(len(atoms) + 1) if len(items) == len(wanted) else [0]:
        for after in permutations(atoms, count):
            yield *(Counter(atoms) - Counter(after)).elements(), *items, *after, *formulas[end:]


def _items(parts: Sequence[Part], terms: Terms) -> Formulas:
    return tuple([formula for part in parts if isinstance(part, Item) for formula in filled(part, terms, {})])


def _in_any_order(parts: Sequence[Part], formulas: Formulas, terms: Terms) -> dict[str, Formulas]:
    rest, places = list(formulas), [part for part in parts if isinstance(part, (Context, Each))]
    for formula in _items(parts, terms):
        if formula in rest:
            rest.remove(formula)
    members: dict[Context | Each, Formulas] = {}
    for part in sorted(places, key=lambda part: isinstance(part, Context)):
        inner = [_under(part, formula, terms) for formula in rest]
        members[part] = tuple(filter(None, inner))
        rest = [formula for formula, member in zip(rest, inner, strict=True) if member is None]
    contexts: dict[str, Formulas] = {}
    for part, own in members.items():
        contexts[part.name] = _union(contexts.get(part.name, ()), own)
    return contexts


def _in_order(parts: Sequence[Part], formulas: Formulas, terms: Terms) -> Iterator[dict[str, Formulas]]:
    if not parts:
        yield from [{}] * (not formulas)
        return
    part, *others = parts
    if isinstance(part, Item) and formulas[:1] == filled(part, terms, {}):
        yield from _in_order(others, formulas[1:], terms)
    for end in (range(len(formulas) + 1) if others else [len(formulas)]) if isinstance(part, (Context, Each)) else ():
        assert isinstance(part, (Context, Each))
        members = tuple(filter(None, [_under(part, formula, terms) for formula in formulas[:end]]))
        if len(members) == end:
            yield from ({part.name: members, **rest} for rest in _in_order(others, formulas[end:], terms))
