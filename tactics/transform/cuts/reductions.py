"""One step at one cut. Each case builds derivations with only lesser cuts, and takes one with the cut's conclusion.

Invariant: a new cut is on a smaller formula; or on the same one in a zone that copies less; or over a lower premise.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, permutations, product
from typing import NamedTuple

from logics.kernel.patterns import Variable
from logics.kernel.schema import Sequent
from logics.kernel.terms import Term, heads

from ...shape import Shape
from ...state.substitution import Replacer
from .building import Builder
from .nodes import Names, Node, Terms, nodes_above, with_formula
from .structure import Cut, Structure

AXIOM, PRINCIPAL, COMMUTING, WEAKENING, CONTRACTION = "axiom", "principal", "commuting", "weakening", "contraction"
_MOST_WAYS = 4  # in which a cut is tried on one premise under a focus
_MOST_PIECES = 200  # that the search for a principal reduction puts together


class Reduction(NamedTuple):
    case: str
    node: Node


class Side(NamedTuple):
    """A premise of a cut, with the place of the cut formula in it."""

    number: int
    whole: Node
    core: Node
    zone: int
    formula: Term

    @property
    def is_principal(self) -> bool:
        return (self.zone, self.formula) in self.core.active()

    def copies(self, node: Node) -> int:
        """Of the cut formula in the same zone of another sequent."""
        zones, own = node.sequent.judgement.zones, self.whole.sequent.judgement.zones[self.zone]
        return node.count(zones.index(own), self.formula) if own in zones else 0


class Reducer(Builder):
    def __init__(self, structure: Structure, names: Names) -> None:
        super().__init__(structure)
        self.names = names

    def sides(self, cut: Node) -> list[Side]:
        """No eigenvariable of either occurs in the other's sequent, or in the conclusion."""
        assert cut.shape
        form, sides = self.structure.cuts[cut.shape], []
        is_bound = any(premise.bound for premise in cut.premises)
        free = heads([f for node in (cut, *cut.premises) for f in node.sequent.formulas()]) if is_bound else ()
        for number, premise in enumerate(cut.premises):
            whole = self.names.apart(premise, free)
            sides.append(
                Side(number, whole, self.core(whole), form.zones[number], form.patterns[number].build(cut.terms))
            )
        return sides

    def reduction(self, cut: Node, preferred: int = 0) -> Reduction | None:
        """`preferred` is the premise that the cut is pushed into, if there is a choice."""
        sides = self.sides(cut)
        if preferred:
            sides.reverse()
        for case, candidates in self.attempts(sides[0], sides[1], cut.sequent):
            for candidate in candidates:
                if node := self.fitted(candidate, cut.sequent):
                    return Reduction(case, node)
        return None

    def attempts(self, one: Side, other: Side, goal: Sequent) -> Iterator[tuple[str, Iterable[Node]]]:
        pairs = (one, other), (other, one)
        for mine, theirs in pairs:
            is_axiom = theirs.core.shape in self.structure.identities and theirs.is_principal
            if is_axiom and mine.copies(mine.core):
                yield AXIOM, chain([mine.core], self.copied(mine))
        for mine, _ in pairs:
            yield WEAKENING if mine.core.premises or not mine.core.shape else AXIOM, [mine.core]
        if one.is_principal and other.is_principal:
            yield PRINCIPAL, self.principal(one, other, goal)
        for mine, theirs in pairs:
            if mine.core.shape:
                yield COMMUTING if mine.core.premises else AXIOM, self.commuted(mine, theirs, goal)
            if mine.copies(mine.core) > mine.copies(mine.whole):
                yield CONTRACTION, self.everywhere(mine, theirs)
        for mine, theirs in pairs:
            if mine.is_principal:
                yield PRINCIPAL, self.moved_on(mine, theirs)

    def cuts(self, first: Node, second: Node, formula: Term, among: Iterable[Cut] | None = None) -> Iterator[Node]:
        """`formula` is as the first has it."""
        for form in self.structure.cuts.values() if among is None else among:
            terms: dict[str, Term] = {}
            judgements = [premise.judgement for premise in form.shape.premises]
            if judgements == [first.sequent.judgement, second.sequent.judgement] and form.patterns[0].match(
                formula, terms
            ):
                places = zip((first, second), form.zones, form.patterns, strict=True)
                if all(node.count(zone, pattern.build(terms)) for node, zone, pattern in places):
                    yield from self.conclusions(form.shape, terms, [first, second])

    def forms(self, mine: Side, in_my_zone: bool) -> list[Cut]:
        """The cuts that take the formula from the zone where my premise has it, or those that do not."""
        own = mine.whole.sequent.judgement.zones[mine.zone]
        return [form for form in self.structure.cuts.values() if (form.zone(mine.number) == own) is in_my_zone]

    def cut_with(self, node: Node, mine: Side, theirs: Side, forms: list[Cut]) -> Iterator[Node]:
        if mine.number:
            return self.cuts(theirs.whole, node, theirs.formula, forms)
        return self.cuts(node, theirs.whole, mine.formula, forms)

    def cut_into(self, node: Node, mine: Side, theirs: Side) -> Iterator[Node]:
        """The same cut, with `node` for my premise."""
        forms = self.forms(mine, in_my_zone=True)
        if any(form.shape.premises[mine.number].judgement is node.sequent.judgement for form in forms):
            return self.cut_with(node, mine, theirs, forms)
        return self.passed_through(node, mine, theirs)

    def passed_through(self, node: Node, mine: Side, theirs: Side) -> Iterator[Node]:
        """A judgement with no such cut, as under a focus, is crossed in one go."""
        if node.shape is None or not mine.copies(node):
            return
        if not node.premises:  # another axiom may take the formula from a zone that has a cut further down
            for axiom in (shape for shape in self.structure.identities if shape is not node.shape):
                yield from (leaf for leaf in self.conclusions(axiom, node.terms, []) if not mine.copies(leaf))
            return
        options = [[*islice(self.cut_into(above, mine, theirs), _MOST_WAYS), above] for above in node.premises]
        for premises in product(*options):
            if tuple(premises) != node.premises:
                yield from self.conclusions(node.shape, node.terms, premises)

    def copied(self, mine: Side) -> Iterator[Node]:
        """Against an axiom that leaves its formula in a set: my premise, above the rule that copies it from there."""
        for shape in (shape for shape in self.structure.logical if len(shape.premises) == len(shape.principals) == 1):
            terms: dict[str, Term] = {}
            if shape.principals[0].kept and shape.principals[0].pattern.match(mine.formula, terms):
                yield from self.conclusions(shape, terms, [mine.core])

    def without_strays(self, node: Node, mine: Side, theirs: Side, goal: Sequent) -> Node:
        """Cuts the copies that `passed_through` has moved to another zone."""
        for form in self.forms(mine, in_my_zone=False) if node.sequent.judgement is goal.judgement else ():
            zone = form.zones[mine.number]
            is_here = form.shape.premises[mine.number].judgement is goal.judgement
            for _ in range(node.count(zone, mine.formula) - goal.zones[zone].count(mine.formula) if is_here else 0):
                node = next(self.cut_with(node, mine, theirs, [form]), node)
        return node

    def commuted(self, mine: Side, theirs: Side, goal: Sequent) -> Iterator[Node]:
        """My last rule, below the cut."""
        shape = mine.core.shape
        assert shape
        terms = _without_passive(shape, mine.core.terms)
        for principal in (p for number, p in enumerate(shape.principals) if number not in shape.active):
            if shape.judgement is not goal.judgement or not principal.pattern.match(
                goal.zones[principal.zone][0], terms
            ):
                return
        if not shape.premises:
            yield from self.instances(shape, terms, goal)
        options = [[*self.cut_into(premise, mine, theirs), premise] for premise in mine.core.premises]
        # As for □ on both sides: my rule takes the connective off a whole context, and theirs off the cut formula.
        for part in theirs.core.made() if theirs.is_principal and any(p.guard for r in shape.runs for p in r) else ():
            for premise, found in zip(mine.core.premises, options, strict=True):
                pairs = [(above, premise)[:: 1 if mine.number else -1] for above in theirs.core.premises]
                found += [cut for first, second in pairs for cut in self.cuts(first, second, part)]
        for premises in product(*options) if options else ():
            is_crossed = any(premise.sequent.judgement is not goal.judgement for premise in premises)
            for node in self.conclusions(shape, terms, premises):
                yield self.without_strays(node, mine, theirs, goal) if is_crossed else node

    def without_copy(self, premise: Node, mine: Side, theirs: Side) -> Node:
        """A rule that keeps its principal formula leaves it to be cut once more, higher up."""
        is_kept = mine.copies(premise) >= mine.copies(mine.core) and mine.formula not in mine.core.made()
        return next(self.cut_into(premise, mine, theirs), premise) if is_kept else premise

    def moved_on(self, mine: Side, theirs: Side) -> Iterator[Node]:
        """My rule only puts the formula, or a copy, in another zone, so the cut for that zone takes over."""
        for premise in mine.core.premises:
            is_kept = mine.copies(premise) >= mine.copies(mine.core)
            for node in self.cut_into(premise, mine, theirs) if is_kept else [premise]:
                yield from self.cut_with(node, mine, theirs, self.forms(mine, in_my_zone=False))

    def principal(self, one: Side, other: Side, goal: Sequent) -> Iterator[Node]:
        """The premises of the two rules, joined by cuts on what those rules made."""
        for mine, theirs in self.instantiated(one, other):
            pieces = [
                self.without_copy(p, side, rival)
                for side, rival in ((mine, theirs), (theirs, mine))
                for p in side.core.premises
            ]
            parts = [
                part
                for part in dict.fromkeys(mine.core.made() + theirs.core.made())
                if part not in (mine.formula, theirs.formula)
            ]
            numbered = [(1 << number, piece) for number, piece in enumerate(pieces)]
            yield from self.joined(numbered, parts)
            introduced = [(used, node) for part in parts for used, node in self.introductions(numbered, part, goal)]
            for node in self.joined(numbered + introduced, parts):
                yield self.lifted(node, goal)

    def instantiated(self, one: Side, other: Side) -> Iterator[tuple[Side, Side]]:
        """With the witness of one rule for the eigenvariable of the other."""
        for mine, theirs in permutations((one, other)):
            shape, terms = theirs.core.shape, theirs.core.terms
            witnesses = (
                [terms[name] for name in shape.case.given if name not in shape.case.eigenvariables] if shape else []
            )
            variables, core = mine.core.eigenvariables(), mine.core
            options = [[term for term in witnesses if term.type == variable.type] for variable in variables]
            if variables and all(options):
                for choice in product(*options):
                    values = dict(zip(variables, choice, strict=True))
                    premises = [self.names.substituted(premise, values) for premise in core.premises]
                    given = {name: Replacer(values.get).replace(term) for name, term in core.terms.items()}
                    yield mine._replace(core=Node(core.sequent, core.shape, given, core.contexts, premises)), theirs
                return
        yield one, other

    def joined(self, pieces: list[tuple[int, Node]], parts: Sequence[Term]) -> Iterator[Node]:
        """Those with fewest cuts first. A piece has a bit for each premise that is in it, and none is used twice."""
        pool = list(pieces)
        for place, (used, node) in enumerate(pool):
            yield node
            for (others, rival), part in product(pool[:place] if len(pool) < _MOST_PIECES else (), parts):
                if not used & others and (used or others):
                    cuts = chain(self.cuts(node, rival, part), self.cuts(rival, node, part))
                    pool += [(used | others, cut) for cut in cuts]

    def introductions(self, pieces: list[tuple[int, Node]], part: Term, goal: Sequent) -> Iterator[tuple[int, Node]]:
        """A rule may make a formula that is no subformula, such as the A → B of A ↔ B, which needs its own rule."""
        for shape, _, pattern in self.structure.introducing():
            terms: dict[str, Term] = {}
            if len(shape.active) > 1 or shape.case.given or shape.premises[1:] or not pattern.match(part, terms):
                continue
            for used, piece in pieces if shape.premises else ():
                yield from ((used, node) for node in self.conclusions(shape, terms, [piece]))
            if not shape.premises and shape.judgement is goal.judgement:
                passive = [p for number, p in enumerate(shape.principals) if number not in shape.active]
                if all(p.pattern.match(goal.zones[p.zone][0], terms) for p in passive):
                    yield from ((1 << 16, node) for node in self.conclusions(shape, terms, []))

    def lifted(self, node: Node, goal: Sequent) -> Node:
        """A formula that the goal has only under a connective gets that connective, if one rule can put it on."""
        for shape, zone, pattern in self.structure.introducing() if node.sequent.judgement is goal.judgement else ():
            for formula in (
                goal.zones[zone] if len(shape.premises) == 1 and len(shape.made) == 1 and not shape.case.given else ()
            ):
                terms: dict[str, Term] = {}
                if pattern.match(formula, terms) and not shape.divides and len(shape.active) == 1:
                    part = shape.made[0].pattern.build(terms)
                    while node.count(zone, part) > goal.zones[zone].count(part):
                        result = next(self.conclusions(shape, terms, [node]), None)
                        if result is None or result.count(zone, part) >= node.count(zone, part):
                            break
                        node = result
        return node

    def everywhere(self, mine: Side, theirs: Side) -> Iterator[Node]:
        """All copies at once, as Gentzen's mix does: a cut is left wherever a copy is principal."""
        done: dict[Node, Node] = {}
        added = [list(zone) for zone in theirs.whole.sequent.zones]
        added[theirs.zone].remove(theirs.formula)
        judgement = theirs.whole.sequent.judgement
        for node in nodes_above(mine.core, mine.copies):
            shape, premises = node.shape, [done.get(premise, premise) for premise in node.premises]
            if shape is None or node.sequent.judgement is not judgement:
                return
            zones = [
                [f for f in zone if (place, f) != (mine.zone, mine.formula)]
                for place, zone in enumerate(node.sequent.zones)
            ]
            merged = [
                own if zone.kind == "formula" else own + more
                for zone, own, more in zip(judgement.zones, zones, added, strict=True)
            ]
            goal = Sequent(judgement, tuple(map(tuple, merged)))
            results: Iterable[Node] = (
                premises if shape in self.structure.structural else self.conclusions(shape, node.terms, premises)
            )
            if not shape.premises:
                results = chain(self.instances(shape, node.terms, goal), results)
            if shape not in self.structure.structural and (mine.zone, mine.formula) in node.active():
                wider = with_formula(Sequent(judgement, tuple(map(tuple, zones))), mine.zone, mine.formula)
                axioms = () if shape.premises else self.instances(shape, node.terms, wider)
                results = (cut for result in chain(axioms, results) for cut in self.cut_into(result, mine, theirs))
            if (fitted := next(filter(None, (self.fitted(result, goal) for result in results)), None)) is None:
                return
            done[node] = fitted
        yield done[mine.core]


def _without_passive(shape: Shape, terms: Terms) -> dict[str, Term]:
    """A goal that a left rule only carries along may be another after the cut."""
    carried = [principal.pattern for number, principal in enumerate(shape.principals) if number not in shape.active]
    return {name: term for name, term in terms.items() if Variable(name) not in carried}
