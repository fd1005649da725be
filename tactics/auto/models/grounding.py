"""The structures of one size that refute a sequent, as clauses: model finding in the style of MACE and Paradox.

There is a variable for each cell of each table, each pair of worlds, and each element at each world. Formulas are
expanded over the elements as they stand, without Skolem functions, which would be unsound in Kripke models.
Invariant: the literal that `has` gives implies that the formula has that truth value at that world.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from logics.kernel.terms import App, Bound, Head, Lam, Term
from logics.kernel.types import Type
from logics.models.congruence import EQUALS
from logics.models.meaning import MEANING
from logics.models.structure import Elements, Signature, Structure, free_indices

from .circuit import FALSE, TRUE, Circuit
from .frames import without_implied
from .scopes import Leaf, Scope, scopes

Choice = Sequence[tuple[int, int]]  # the elements that a term may denote, each with the literal that says it does


class Grounding(Circuit):
    def __init__(
        self, symbols: Signature, semantics: tuple[bool, str], worlds: int, elements: int, tick: Callable[[], None]
    ) -> None:
        super().__init__(tick)
        self.symbols, self.worlds, self.elements = symbols, range(worlds), range(elements)
        self.intuitionistic, self.frames = semantics
        self.grows = self.intuitionistic and worlds > 1
        self.sees = [[self.edge(world, other) for other in self.worlds] for world in self.worlds]
        for a, b, c in product(self.worlds, repeat=3) if self.frames in ("preorder", "strict") else ():
            self.require(-self.sees[a][b], -self.sees[b][c], self.sees[a][c])
        self.exists = {sort: [self.existence(element) for element in self.elements] for sort in symbols.sorts}
        self.cells: dict[tuple[Head, Elements], Choice] = {}
        self.atoms: dict[tuple[Head, Elements], list[int]] = {}
        self.constants = dict.fromkeys(symbols.sorts, 0)
        self.free: dict[int, tuple[Term, tuple[int, ...]]] = {}
        self.plans: dict[tuple[int, bool], list[Leaf | Scope]] = {}
        self.choices: dict[tuple[int, Elements], Choice] = {}
        self.literals: dict[tuple[int, Elements, bool, int], int] = {}
        self.equalities = {h.arguments[0]: h for h in symbols.predicates if h.name == EQUALS and self.grows}
        for head in symbols.functions:
            for arguments in self.tuples(head):
                self.cells[head, arguments] = self.cell(head, arguments)
        for head in symbols.functions + symbols.predicates if self.equalities else ():
            self.respect_equality(head)

    def tuples(self, head: Head) -> Iterator[Elements]:
        return product(self.elements, repeat=len(head.arguments))

    def edge(self, world: int, other: int) -> int:
        """Where the frames are transitive the root sees every world; where they have no cycles, worlds are sorted."""
        if self.frames == "any":
            return self.fresh()
        if world == other:
            return FALSE if self.frames == "strict" else TRUE
        if self.frames == "universal" or (world == 0 and self.frames != "reflexive"):
            return TRUE
        return FALSE if other < world and (self.intuitionistic or self.frames == "strict") else self.fresh()

    def varying(self) -> list[int]:
        """A literal for each world, which in an intuitionistic model stays true once it is."""
        literals = [self.fresh() for _ in self.worlds]
        for world, other in product(self.worlds, repeat=2) if self.grows else ():
            if world < other:
                self.require(-literals[world], -self.sees[world][other], literals[other])
        return literals

    def existence(self, element: int) -> list[int]:
        """One sort may need fewer elements than another."""
        if element and self.grows:
            return self.varying()
        return [self.fresh() if element and len(self.symbols.sorts) > 1 else TRUE] * len(self.worlds)

    def absent(self, head: Head, arguments: Elements, world: int) -> list[int]:
        return [-self.exists[sort][element][world] for sort, element in zip(head.arguments, arguments, strict=True)]

    def cell(self, head: Head, arguments: Elements) -> Choice:
        options = len(self.elements)
        if not arguments:  # elements can be renamed so that the nth constant is among the first n
            self.constants[head.result] += 1
            options = min(options, self.constants[head.result])
        choice = list(enumerate(self.one_of(options)))
        for (value, literal), world in product(choice, self.worlds if self.grows else [0]):
            if (exists := self.exists[head.result][value][world]) != TRUE:
                self.require(-literal, exists, *self.absent(head, arguments, world))
        return choice

    def atom(self, head: Head, arguments: Elements, world: int) -> int:
        if head.name == EQUALS:
            if arguments[0] == arguments[1] or not self.grows:
                return TRUE if arguments[0] == arguments[1] else FALSE
            arguments = tuple(sorted(arguments))
        if (head, arguments) not in self.atoms:
            self.atoms[head, arguments] = literals = self.varying()
            for other in self.worlds if self.grows else ():
                for absent in self.absent(head, arguments, other):
                    self.require(-literals[other], -absent)
        return self.atoms[head, arguments][world]

    def equal(self, sort: Type, one: int, other: int, world: int) -> int:
        head = self.equalities.get(sort)
        return self.atom(head, (one, other), world) if head else TRUE if one == other else FALSE

    def respect_equality(self, head: Head) -> None:
        places = list(enumerate(head.arguments))
        for old in self.tuples(head):
            for (place, sort), other, world in product(places, self.elements, self.worlds):
                if other == old[place] or sort not in self.equalities:
                    continue
                new = (*old[:place], other, *old[place + 1 :])
                unless = [-self.equal(sort, old[place], other, world), *self.absent(head, old, world)]
                if (head, old) not in self.cells:
                    self.require(*unless, -self.atom(head, old, world), self.atom(head, new, world))
                    continue
                for (one, first), (two, second) in product(self.cells[head, old], self.cells[head, new]):
                    self.require(*unless, -first, -second, self.equal(head.result, one, two, world))

    def cases(self, term: App, bound: Elements) -> Iterator[tuple[Elements, list[int]]]:
        """What its arguments may denote, with literals of which one is true if they do not."""
        for case in product(*[self.denotation(part, bound) for part in term.args]):
            yield tuple([element for element, _ in case]), [-literal for _, literal in case if literal != TRUE]

    def denotation(self, term: Term, bound: Elements) -> Choice:
        """The literal of the true value is forced; a needless one only makes more demands."""
        assert isinstance(term, App)
        if isinstance(term.head, Bound):
            return [(bound[term.head.index], TRUE)]
        key = id(term), tuple([bound[index] for index in free_indices(term, self.free)])
        if (choice := self.choices.get(key)) is None:
            for arguments, unless in self.cases(term, bound):
                if not unless:
                    choice = self.cells[term.head, arguments]
                    break
                choice = choice or [(element, self.fresh()) for element in self.elements]
                for value, literal in self.cells[term.head, arguments]:
                    self.require(*unless, -literal, choice[value][1])
            assert choice
            self.choices[key] = choice
        return choice

    def has(self, formula: Term, value: bool, bound: Elements, world: int) -> int:
        assert isinstance(formula, App)
        key = id(formula), tuple([bound[index] for index in free_indices(formula, self.free)]), value, world
        if (literal := self.literals.get(key)) is None:
            self.tick()
            kind = MEANING.get(formula.head.name, "atom")
            if kind in ("box", "diamond") or (self.grows and kind in ("implies", "not", "iff", "forall")):
                seen = [(edge, other) for other, edge in enumerate(self.sees[world]) if edge != FALSE]
                cases = [(edge, self.locally(kind, formula, value, bound, other)) for edge, other in seen]
                literal = self.over(value != (kind == "diamond"), cases)
            else:
                literal = self.locally(kind, formula, value, bound, world)
            self.literals[key] = literal
        return literal

    def over(self, is_universal: bool, cases: list[tuple[int, int]]) -> int:
        """A bounded quantifier. Each case has a literal for being in its range, and one for its body."""
        if is_universal:
            return self.every([body if guard == TRUE else self.some((-guard, body)) for guard, body in cases])
        return self.some([body if guard == TRUE else self.every((guard, body)) for guard, body in cases])

    def locally(self, kind: str, formula: App, value: bool, bound: Elements, world: int) -> int:
        parts = formula.args
        if kind == "atom":
            gate, sign = 0, 1 if value else -1
            for arguments, unless in self.cases(formula, bound):
                literal = sign * self.atom(formula.head, arguments, world)
                if not unless:
                    return literal
                gate = gate or self.fresh()
                self.require(-gate, *unless, literal)
            return gate
        if kind == "exists" or (kind == "forall" and not self.grows):
            if (id(formula), value) not in self.plans:
                self.plans[id(formula), value] = scopes(formula, value, self.grows, self.free, self.tick)
            chosen = {-1 - index: element for index, element in enumerate(bound)}
            return self.joined(self.plans[id(formula), value], value == (kind == "forall"), chosen, world)
        if parts and isinstance(function := parts[0], Lam):
            guards = [exists[world] for exists in self.exists[function.variable]]
            cases = [(guard, self.has(function.body, value, (e, *bound), world)) for e, guard in enumerate(guards)]
            return self.over(value == (kind == "forall"), cases)
        if kind == "iff":
            first, second = [[self.has(part, sign, bound, world) for sign in (False, True)] for part in parts]
            return self.every([self.some((first[False], second[value])), self.some((first[True], second[not value]))])
        is_universal = value == (kind in ("and", "true"))
        literals = []
        for place, part in enumerate(parts):
            literals.append(self.has(part, value != (place == 0 and kind in ("not", "implies")), bound, world))
            if literals[-1] == (FALSE if is_universal else TRUE):
                break
        return self.every(literals) if is_universal else self.some(literals)

    def joined(self, parts: list[Leaf | Scope], is_universal: bool, chosen: dict[int, int], world: int) -> int:
        """The disjunction of the parts under universal quantifiers, or their conjunction under existential ones."""
        literals = []
        for part in parts:
            key = world, *[chosen[variable] for variable in part.free]
            if (literal := part.literals.get(key)) is None:
                self.tick()
                if isinstance(part, Leaf):
                    bound = tuple([chosen.get(variable, 0) for variable in part.variables])
                    literal = self.has(part.formula, part.value, bound, world)
                else:
                    cases = []
                    for element, exists in enumerate(self.exists[part.sort]):
                        chosen[part.variable] = element
                        cases.append((exists[world], self.joined(part.parts, is_universal, chosen, world)))
                    literal = self.over(is_universal, cases)
                part.literals[key] = literal
            literals.append(literal)
        return self.some(literals) if is_universal else self.every(literals)

    def dispensable(self) -> list[int]:
        """The variables that a small model makes false, those that matter most first."""
        rows = [*[row for domain in self.exists.values() for row in domain], *self.sees, *self.atoms.values()]
        return list(dict.fromkeys(literal for row in rows for literal in row if literal > TRUE))

    def structure(self, true: set[int]) -> Structure:
        def holds(literal: int) -> bool:
            return (abs(literal) in true) == (literal > 0)

        def where(literals: list[int]) -> int:
            return sum([1 << world for world, literal in enumerate(literals) if holds(literal)])

        kept = {sort: [e for e in self.elements if where(self.exists[sort][e])] for sort in self.exists}
        numbers = {sort: {element: number for number, element in enumerate(kept[sort])} for sort in kept}

        def renumbered(head: Head, arguments: Elements) -> Elements:
            return tuple([numbers[sort].get(e, -1) for sort, e in zip(head.arguments, arguments, strict=True)])

        functions: dict[Head, dict[Elements, int]] = {head: {} for head in self.symbols.functions}
        relations: dict[Head, dict[Elements, int]] = {head: {} for head in self.symbols.predicates}
        for (head, arguments), choice in self.cells.items():
            if -1 not in (key := renumbered(head, arguments)):
                functions[head][key] = numbers[head.result].get(next(e for e, it in choice if holds(it)), 0)
        for (head, arguments), literals in self.atoms.items():
            if (worlds := where(literals)) and -1 not in (key := renumbered(head, arguments)):
                relations[head] |= dict.fromkeys([key, key[::-1]] if head.name == EQUALS else [key], worlds)
        domains = {sort: [where(self.exists[sort][element]) for element in kept[sort]] for sort in kept}
        return Structure(without_implied([where(row) for row in self.sees], self.frames), domains, functions, relations)
