"""Truth in a finite first-order Kripke structure. With one world it is an ordinary structure.

The elements of a sort are 0, 1, …, and a set of worlds is an integer with a bit for each. A function means the same
at every world. Only in an intuitionistic structure may domains grow, or different elements become equal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count, product
from typing import NamedTuple

from ..kernel.terms import App, Bound, Const, Head, Lam, Term, app, const, heads
from ..kernel.types import FORMULA, Type, split_arrow
from .congruence import EQUALS
from .kripke import KripkeModel, Truth
from .meaning import MEANING, Member

Elements = tuple[int, ...]
Table = Mapping[Elements, int]
_CONNECTIVES = {f"${name}" for name in "and or implies iff not true false box diamond".split()}


class Signature(NamedTuple):
    sorts: list[Type]
    functions: list[Head]  # constants among them
    predicates: list[Head]  # propositions among them, and = at each sort


def signature(formulas: Iterable[Term]) -> Signature | None:
    """None unless the formulas are first-order: no variable or argument is a formula or a function."""
    sorts: list[Type] = []
    symbols = []
    for head in heads(formulas):
        if head.name in ("$forall", "$exists"):
            sorts += split_arrow(head.arguments[0])[0]
        elif isinstance(head, Const) and (head.name == EQUALS or not head.is_connective):
            symbols.append(head)
            sorts += [*head.arguments, *[head.result] * (head.result != FORMULA)]
        elif not isinstance(head, Bound) and head.name not in _CONNECTIVES:
            return None
    sorts = list(dict.fromkeys(sorts))
    if any(sort == FORMULA or split_arrow(sort)[0] for sort in sorts):
        return None
    return Signature(sorts, [h for h in symbols if h.result != FORMULA], [h for h in symbols if h.result == FORMULA])


def free_indices(term: Term, known: dict[int, tuple[Term, tuple[int, ...]]]) -> tuple[int, ...]:
    """Those of its free variables, in order. `known` remembers them, by the identity of the term."""
    if not term.loose:
        return ()
    if id(term) not in known:
        if isinstance(term, Lam):
            found = {index - 1 for index in free_indices(term.body, known) if index}
        elif isinstance(term.head, Bound):
            found = {term.head.index}
        else:
            found = {index for indices in [free_indices(part, known) for part in term.args] for index in indices}
        known[id(term)] = term, tuple(sorted(found))
    return known[id(term)][1]


class Structure(NamedTuple):
    """World 0 is the root."""

    successors: Sequence[Sequence[int]]
    domains: Mapping[Type, Sequence[int]]  # for each element of a sort, the worlds at which it exists
    functions: Mapping[Head, Table]
    relations: Mapping[Head, Table]  # the worlds at which a tuple is related; for =, only of different elements

    def tuples(self, head: Head) -> Iterable[Elements]:
        return product(*[range(len(self.domains[sort])) for sort in head.arguments])

    def refutes(
        self, sequent: Sequence[Member], intuitionistic: bool, frames: str, tick: Callable[[], None] = lambda: None
    ) -> bool:
        """Whether the root makes every hypothesis true and every conclusion false. `tick` may raise, to stop it."""
        symbols, worlds = signature(member.formula for member in sequent), range(len(self.successors))
        if symbols is None or not worlds or (frames == "point" and len(worlds) > 1):
            return False
        if [{*part} for part in symbols] != [{*self.domains}, {*self.functions}, {*self.relations}]:
            return False
        if not all([other in worlds for later in self.successors for other in later]):
            return False
        truth = StructureTruth(self, sequent, intuitionistic, frames, tick)
        if frames == "strict" and any(seen >> world & 1 for world, seen in enumerate(truth.sees)):
            return False
        return truth.is_lawful() and all([bool(truth.where(m.formula) & 1) == m.on_left for m in sequent])


class StructureTruth(Truth):
    """`names` has a new constant for each element, so that an instance of a quantifier can be written down."""

    def __init__(
        self,
        model: Structure,
        sequent: Sequence[Member],
        intuitionistic: bool,
        frames: str,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(KripkeModel([()] * len(model.successors), model.successors), intuitionistic, frames, False)
        self.model, self.tick = model, tick
        taken = {head.name for head in heads(member.formula for member in sequent)}
        fresh = (name for number in count(1) if (name := f"d{number}") not in taken)
        self.names = {sort: [app(const(next(fresh), sort)) for _ in model.domains[sort]] for sort in model.domains}
        self.named = {name.head: element for names in self.names.values() for element, name in enumerate(names)}
        self.values: dict[tuple[Term, Elements], int] = {}
        self.free: dict[int, tuple[Term, tuple[int, ...]]] = {}

    def together(self, head: Head, elements: Elements) -> int:
        """The worlds at which all of these arguments exist."""
        worlds = self.everywhere
        for sort, element in zip(head.arguments, elements, strict=True):
            worlds &= self.model.domains[sort][element]
        return worlds

    def related(self, head: Head, elements: Elements) -> int:
        if head.name == EQUALS and elements[0] == elements[1]:
            return self.everywhere
        return self.model.relations[head].get(elements, 0)

    def is_lawful(self) -> bool:
        domains, functions, relations = self.model.domains, self.model.functions, self.model.relations
        existence = [worlds for domain in domains.values() for worlds in domain]
        equalities = {head.arguments[0]: table for head, table in relations.items() if head.name == EQUALS}
        if not all([any(worlds & 1 for worlds in domain) for domain in domains.values()]):
            return False
        if self.intuitionistic:
            growing = {*existence, *[worlds for table in relations.values() for worlds in table.values()]}
            if any(self.always(worlds) != worlds for worlds in growing):
                return False
        elif any(worlds != self.everywhere for worlds in existence) or any(equalities.values()):
            return False
        for head, table in functions.items():
            for elements in self.model.tuples(head):
                if table.get(elements) not in range(len(domains[head.result])):
                    return False
                if self.together(head, elements) & ~domains[head.result][table[elements]]:
                    return False
        return not any(equalities.values()) or all([self.respects(h, equalities) for h in (*functions, *relations)])

    def respects(self, head: Head, equalities: Mapping[Type, Table]) -> bool:
        """Whether equals may be put for equals in its arguments. For = itself that is symmetry and transitivity."""
        for old, (place, sort) in product(self.model.tuples(head), enumerate(head.arguments)):
            self.tick()
            for other in range(len(self.model.domains[sort])):
                new = (*old[:place], other, *old[place + 1 :])
                equal = equalities.get(sort, {}).get((old[place], other), 0)
                if head.result == FORMULA:
                    broken = self.related(head, old) & ~self.related(head, new)
                else:
                    values = self.model.functions[head][old], self.model.functions[head][new]
                    broken = 0 if values[0] == values[1] else ~equalities.get(head.result, {}).get(values, 0)
                if equal & broken & self.together(head, old) & self.together(head, new):
                    return False
        return True

    def where(self, formula: Term) -> int:
        return self.value(formula, ())

    def at_most(self, formula: Term, bound: Elements, unchosen: int) -> int:
        """Where it can hold, whatever the innermost `unchosen` variables are. This cuts a long row of ∃ short."""
        assert isinstance(formula, App)
        self.tick()
        if formula.head.name == "$exists" and isinstance(function := formula.args[0], Lam):
            return self.at_most(function.body, (0, *bound), unchosen + 1)
        if formula.head.name == "$and" and unchosen:
            first = self.at_most(formula.args[0], bound, unchosen)
            return first and first & self.at_most(formula.args[1], bound, unchosen)
        is_settled = min(free_indices(formula, self.free), default=unchosen) >= unchosen
        return self.value(formula, bound) if is_settled else self.everywhere

    def value(self, term: Term, bound: Elements) -> int:
        """The element that a term denotes, or the worlds at which a formula holds. `bound` is by de Bruijn index."""
        assert isinstance(term, App)
        head = term.head
        if isinstance(head, Bound):
            return bound[head.index]
        key = term, tuple([bound[index] for index in free_indices(term, self.free)])
        if (found := self.values.get(key)) is not None:
            return found
        self.tick()
        kind = MEANING.get(head.name)
        if kind in ("forall", "exists"):
            function = term.args[0]
            assert isinstance(function, Lam)
            found = 0  # where there is a witness, or a counterexample
            for element, exists in enumerate(self.model.domains[function.variable]):
                if found == self.everywhere:
                    break
                if kind == "exists" and not self.at_most(function.body, (element, *bound), 0):
                    continue
                holds = self.value(function.body, (element, *bound))
                found |= exists & (holds if kind == "exists" else ~holds)
            found = found if kind == "exists" else ~found
        else:
            parts = [self.value(part, bound) for part in term.args]
            if head.result != FORMULA:
                found = self.named[head] if head in self.named else self.model.functions[head][tuple(parts)]
            else:
                found = self.compound(kind, parts) if kind else self.related(head, tuple(parts))
        if head.result == FORMULA:
            looks_ahead = self.intuitionistic and kind in ("implies", "not", "iff", "forall")
            found = self.always(found) if looks_ahead else found & self.everywhere
        self.values[key] = found
        return found
