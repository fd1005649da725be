"""Instances for a branch that is stuck, by matching up to congruence, as in hyper-tableaux and SMT solvers.

A premise is matched with the atoms that hold, and a conclusion with those that are needed. An instance costs one more
than the latest atom that it matched, and more for each case that it leaves open and each term that it guesses.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from logics.kernel.terms import App, Term
from logics.kernel.types import Type
from logics.models.congruence import EQUALS

from .clauses import Choice, Clausifier, Pattern, variables
from .formulas import ATOM, EXISTS, FORALL, IMPLIES, Fact, Node
from .ground import Ground

Binding = dict[int, Term]
Entry = tuple[tuple[Term, ...], int]  # the arguments of an atom, and its generation
_MOST_AT_ONCE = 150


class _Literal(NamedTuple):
    sign: bool
    atom: Pattern
    variables: frozenset[int]


class _Rule(NamedTuple):
    literals: list[_Literal]
    choices: tuple[Choice, ...]
    types: dict[int, Type]
    done: set[tuple[Term, ...]]


def _is_inside_instance(fact: Fact) -> bool:
    """The rules of the outer formula then cover it."""
    while fact.rule in ("part", "apply"):
        fact = fact.premises[0]
    return fact.rule == "instance"


class Matching:
    def __init__(self, ground: Ground) -> None:
        self.ground, self.formulas, self.classes = ground, ground.formulas, ground.classes
        self.level, self.was_cut_short = 0, False  # the greatest cost allowed
        self.clausifier = Clausifier(shallow=True)
        self.rules: dict[Node, list[_Rule]] = {}
        self.ages: dict[Term, int] = {}  # the generation of each term
        self.dated = 0
        self.atoms: dict[object, list[Entry]] = {}  # by sign and predicate, and also by each argument's class
        self.needed: set[object] = set()
        self.domain: dict[Type, list[Term]] = {}
        self.found: list[tuple[int, _Rule, Binding]] = []

    def __call__(self, goal: Node) -> bool:
        self.found = []
        for node in self.survey(goal):
            for rule in self.rules_of(node):
                self.join(rule, rule.literals, [], {}, 0, 0)
        self.found.sort(key=lambda entry: entry[0])
        is_new, count = False, 0
        for cost, rule, binding in self.found:
            key = tuple([binding[variable] for variable in rule.types])
            if key not in rule.done and (count < _MOST_AT_ONCE or not is_new):
                rule.done.add(key)
                count += 1
                for site, variable in rule.choices:
                    self.ground.spend(12)
                    quantified = site.formula(binding, self.formulas.witnesses)
                    is_new |= self.formulas.instantiate(quantified, binding[variable], cost)
        return is_new

    def rules_of(self, node: Node) -> list[_Rule]:
        if node not in self.rules:
            rules = self.rules[node] = []
            for literals, choices in self.clausifier.clauses(node.term, node.kind == FORALL):
                parts = [_Literal(sign, atom, frozenset(variables(atom))) for sign, atom in literals]
                parts.sort(key=lambda part: (part.sign, part.atom[0].name == EQUALS, -len(part.variables)))
                types = {choice.variable: self.clausifier.types[choice.variable] for choice in choices}
                rules.append(_Rule(parts, choices, types, set()))
        return self.rules[node]

    def survey(self, goal: Node) -> list[Node]:
        """Indexes the atoms of the branch, and gives the quantified formulas that can use an instance."""
        ground, nodes = self.ground, self.formulas.nodes
        for node in islice(nodes.values(), self.dated, None):
            for term in (terms := list(node.term.args if node.kind == ATOM else ())):
                if term not in self.ages and isinstance(term, App):
                    self.ages[term] = node.generation
                    terms += term.args
        self.dated, self.atoms, self.needed, self.domain = len(nodes), {}, set(), {}
        for fact in ground.by_kind[ATOM]:
            self.enter(False, fact.node)
        active = [fact.node for fact in ground.by_kind[FORALL] if not _is_inside_instance(fact)]
        pending = [(goal, True)]
        for fact in ground.by_kind[IMPLIES]:
            if not fact.node.parts[1].left:
                pending.append((fact.node.parts[0], not _is_inside_instance(fact)))
        seen = set()
        for node, is_outermost in pending:
            if node.right or node in seen:
                continue
            seen.add(node)
            if node.kind == ATOM:
                self.enter(True, node)
            elif node.kind != IMPLIES or ground.holds(node.parts[0]):
                active += [node] * (is_outermost and node.kind == EXISTS)
                below = ground.options(node)[node.kind == IMPLIES :]
                pending += [(part, is_outermost and node.kind != EXISTS) for part in below]
        ground.spend(len(pending) + len(ground.by_kind[ATOM]) + len(ground.by_kind[FORALL]) // 4)
        return active

    def enter(self, sign: bool, node: Node) -> None:
        head, arguments, leader = node.term.head, node.term.args, self.classes.leader
        for args in (arguments, arguments[::-1]) if head.name == EQUALS else (arguments,):
            entry, leaders = (args, node.generation), [leader[argument] for argument in args]
            if (key := (sign, head, *leaders)) not in self.needed:
                self.needed.add(key)
                self.atoms.setdefault((sign, head), []).append(entry)
                for place, argument in enumerate(leaders):
                    self.atoms.setdefault((sign, head, place, argument), []).append(entry)

    def value(self, pattern: Pattern, binding: Binding) -> Term | None:
        """The class of a pattern, if its variables are bound and such a term is known."""
        if type(pattern) is int:
            return self.classes.leader.get(term, term) if (term := binding.get(pattern)) else None
        found = self.classes.by_signature.get((pattern[0], *[self.value(part, binding) for part in pattern[1:]]))
        return found and self.classes.leader[found]

    def status(self, literal: _Literal, binding: Binding) -> int | None:
        """The number of cases that it leaves open, or None if it makes the instance useless."""
        head, *parts = literal.atom
        values = [self.value(part, binding) for part in parts]
        if (values[0] and values[0] is values[1]) if head.name == EQUALS else (False, head, *values) in self.needed:
            return None if literal.sign else 0
        return 0 if literal.sign and (True, head, *values) in self.needed else 1

    def match(self, patterns: Pattern, terms: tuple[Term, ...], binding: Binding) -> list[Binding]:
        results, leader = [binding], self.classes.leader
        for pattern, term in zip(patterns, terms, strict=True):
            if type(pattern) is not int:
                twins = [twin for twin in self.classes.members[leader[term]] if twin.head is pattern[0]]
                self.ground.work += len(twins)
                results = [new for old in results for twin in twins for new in self.match(pattern[1:], twin.args, old)]
            elif pattern in results[0]:
                results = [old for old in results if leader[old[pattern]] is leader[term]]
            else:
                results = [old | {pattern: term} for old in results]
            if not results:
                break
        return results

    def matches(self, literal: _Literal, binding: Binding) -> Iterator[tuple[Binding, int, int]]:
        """Each with a generation, and the number of cases that it leaves open."""
        (head, *parts), sign = literal.atom, literal.sign
        entries = self.atoms.get((sign, head), [])
        for place, part in enumerate(parts):
            if entries and (known := self.value(part, binding)):
                entries = min(entries, self.atoms.get((sign, head, place, known), []), key=len)
        self.ground.work += len(entries)
        for arguments, age in entries:
            if age < self.level:
                for new in self.match(parts, arguments, binding):
                    yield new, age, 0
        if head.name != EQUALS:
            return
        for side, other in parts, parts[::-1]:
            if not sign and (known := self.value(side, binding)) in self.classes.leader:
                assert known
                for new in self.match([other], (known,), binding):
                    yield new, 0, 0
            elif sign and type(side) is not int and literal.variables - binding.keys() <= variables(side):
                self.ground.work += len(self.classes.by_head.get(side[0], ()))
                for term in self.classes.by_head.get(side[0], ()):
                    if (age := self.ages[term]) < self.level:
                        for new in self.match(side[1:], term.args, binding):
                            yield new, age, -1

    def join(
        self, rule: _Rule, todo: list[_Literal], skipped: list[_Literal], binding: Binding, age: int, cases: int
    ) -> None:
        self.ground.work += 1
        if age + max(1, cases + len(skipped)) > self.level:
            self.was_cut_short = True
            return
        if not todo:
            self.finish(rule, skipped, binding, age, cases)
            return
        literal = next((part for part in todo if part.variables <= binding.keys()), todo[0])
        rest = [part for part in todo if part is not literal]
        if literal.variables <= binding.keys():
            if (status := self.status(literal, binding)) is not None:
                self.join(rule, rest, skipped, binding, age, cases + status)
            return
        self.ground.spend(1)
        for new, generation, status in self.matches(literal, binding):
            self.join(rule, rest, [*skipped, literal] if status else skipped, new, max(age, generation), cases)
        self.join(rule, rest, [*skipped, literal], binding, age, cases)

    def finish(self, rule: _Rule, skipped: list[_Literal], binding: Binding, age: int, cases: int) -> None:
        constrained = {variable for literal in rule.literals for variable in literal.variables}
        free = [variable for variable in rule.types if variable not in binding]
        guesses = sum([1 + (variable in constrained) for variable in free])
        extra = max(1, cases + len(skipped)) + max(0, guesses - (not rule.literals))
        self.was_cut_short |= bool(free)
        if age + extra > self.level:
            return
        ranges = [[t for t in self.terms(rule.types[v]) if self.ages.get(t, 0) + extra <= self.level] for v in free]
        for terms in product(*ranges):
            self.ground.spend(2)
            full = binding | dict(zip(free, terms, strict=True))
            if tuple([full[variable] for variable in rule.types]) in rule.done:
                continue
            if None not in [self.status(literal, full) for literal in skipped] and all(
                map(self.is_here, full.values())
            ):
                self.found.append((max([age, *[self.ages.get(t, 0) for t in full.values()]]) + extra, rule, full))

    def is_here(self, term: Term) -> bool:
        return not self.formulas.needs(term) & ~self.ground.assumed

    def terms(self, type_: Type) -> list[Term]:
        """One of each class on the branch."""
        if type_ not in self.domain:
            leader, witnesses = self.classes.leader, self.formulas.witnesses
            known = [term for term in (*self.ages, *witnesses.chosen.values()) if term.type == type_]
            self.ground.spend(len(known))
            classes = {leader.get(term, term): term for term in reversed(known) if self.is_here(term)}
            self.domain[type_] = list(classes.values())[::-1] or [witnesses.fresh.default(type_)]
        return self.domain[type_]
