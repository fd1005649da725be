"""From the events of a run in Lolli or Olli to its proof.

A part of the run that only uses the program's own clauses takes one step for each: the clause becomes a derived rule,
which the kernel checks once.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from logics.calculus import Calculus, turnstile
from logics.kernel import step
from logics.kernel.derived import DerivedRule
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import PREMISE, START, Proof, Rejected
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, Term, Unknown, app, expand
from logics.kernel.types import FORMULA

from ..proof.divide import divided
from ..shape import all_shapes
from ..transform.forms import for_calculus
from ..transform.forum import aside
from .clauses import Way
from .machine import Event, Resource
from .templates import Environment
from .values import Decoder, Value

_GOAL, _CLAUSE = "goal", "clause"  # names that will do where there is one goal and nothing to divide
_PRODUCTS = ("tensor", "fuse", "twist")

Named = tuple[Proof, Hashable]  # with the name that it has for its goal


class _Lemma(NamedTuple):
    rule: DerivedRule
    order: list[int]  # for each premise, its place among the goals as they are run
    given: list[Head]
    makes: tuple[Hashable, ...]


class Transcript:
    """Events are read last to first, so the proofs of an event's goals are on `stack`, the first one run on top."""

    def __init__(self, calculus: Calculus, program: Mapping[Hashable, Term]) -> None:
        self.calculus, self.program, self.family = calculus, program, calculus.settings["family"]
        self.lemmas: dict[Way | str, _Lemma | None] = {}
        self.stack: list[Named] = []
        self.decoder = Decoder()

    def proof(self, events: Sequence[Event], goal: Hashable, decoder: Decoder) -> Proof:
        self.decoder, stack = decoder, self.stack
        for number in range(len(events) - 1, -1, -1):
            write, *data = events[number]
            stack.append(write(self, None if number else goal, *data))
        return stack.pop()[0]

    def above(self, count: int) -> list[Named]:
        return [self.stack.pop() for _ in range(count)]

    def put_aside(self, proof: Proof, name: Hashable, head: str) -> Named:
        """Forum does that with an atom, and with a goal whose connective it defines."""
        return aside(name, head, proof) if self.family == "forum" else proof, name

    def connective(self, name: Hashable, connective: str, rule: str, parts: tuple[int, ...]) -> Named:
        """`parts` are the operands that become goals."""
        above = self.above(len(parts))
        if connective in _PRODUCTS and self.program and _are_derived(above):
            if connective not in self.lemmas:
                goal = self.calculus.kernel.connectives[f"${connective}"](*[app(Unknown(n, FORMULA)) for n in "AB"])
                self.lemmas[connective] = self.lemma(
                    rule, (), goal, 2, lambda goals: self.right(_GOAL, connective, rule, parts, goals)
                )
            if lemma := self.lemmas[connective]:
                return _used(lemma, (), name, above, ())
        return self.right(_named(name), connective, rule, parts, above)

    def right(self, name: Hashable, connective: str, rule: str, parts: tuple[int, ...], above: list[Named]) -> Named:
        made = {part: goal for part, (_, goal) in zip(parts, above, strict=True)}
        proof = Proof(rule, (name,), tuple([premise for premise, _ in above]), (made.get(0), made.get(1)))
        return (proof, name) if connective == "with" else self.put_aside(proof, name, f"${connective}")

    def quantifier(self, name: Hashable, connective: str, value: Value) -> Named:
        (premise, made), name = self.stack.pop(), _named(name)
        proof = Proof(f"{connective}_r", (name,), (premise,), (made,), (self.decoder.term(value),))
        return (proof, name) if connective == "forall" else self.put_aside(proof, name, f"${connective}")

    def assumption(self, name: Hashable, connective: str, resource: Resource) -> Named:
        (premise, made), name = self.stack.pop(), _named(name)
        return Proof(f"{connective}_r", (name,), (premise,), (resource, made)), name

    def top(self, name: Hashable, _row: object, _stretch: object, taken: list[Resource]) -> Named:
        return Proof("top_r", (name := _named(name), *[resource.name for resource in taken])), name

    def backchaining(self, name: Hashable, resource: Resource, way: Way, kind: str, env: Environment) -> Named:
        above, places, decode = self.above(len(way.goals)), way.layout.places, self.decoder.term
        if resource.name in self.program and _are_derived(above):
            if way not in self.lemmas:
                clause = (self.program[resource.name],)
                self.lemmas[way] = self.lemma(
                    way.head.head.name,
                    clause,
                    way.head,
                    len(above),
                    lambda goals: self.spine(_GOAL, _CLAUSE, way, kind, expand, goals),
                )
            if lemma := self.lemmas[way]:
                terms = tuple([decode(env[places[variable]]) for variable in lemma.given]) if lemma.given else ()
                return _used(lemma, (resource.name,), name, above, terms)
        return self.spine(_named(name), resource.name, way, kind, lambda variable: decode(env[places[variable]]), above)

    def spine(
        self, goal: Hashable, clause: Hashable, way: Way, kind: str, value: Callable[[Head], Term], above: list[Named]
    ) -> Named:
        """The left rules on a clause, put together from its head outwards."""
        names = [object() if kind == "copy" else clause, *[object() for _ in way.spine]]
        proof, goals = Proof("init", (names[-1], goal)), iter(above)
        for (rule, part), whole, inner in reversed([*zip(way.spine, names, names[1:], strict=False)]):
            if part is None or isinstance(part, Head):
                makes = (None, inner) if rule == "with_l2" else (inner,)
                proof = Proof(rule, (whole,), (proof,), makes, (value(part),) if part else ())
            else:
                antecedent, made = next(goals)
                proof = Proof(rule, (whole,), (antecedent, proof), (made, inner))
        if kind == "copy" or (kind == "linear" and self.family == "ordered"):
            proof = Proof("copy" if kind == "copy" else "place", (clause,), (proof,), (names[0],) * (kind == "copy"))
        return self.put_aside(proof, goal, "atom")

    def lemma(
        self, name: str, clauses: tuple[Term, ...], goal: Term, count: int, write: Callable[[list[Named]], Named]
    ) -> _Lemma | None:
        """None in a calculus whose steps look into the resources that pass by."""
        conclusion = _passing(self.calculus, clauses, goal)
        outputs = conclusion.judgement.zones[conclusion.judgement.inputs :]
        returned = {zone.name: frozenset({None}) for zone in outputs[:1]}  # the stand-ins alone have no name
        proof, _ = write([(Proof(PREMISE, (number,), shares=returned), number) for number in range(count)])
        try:
            proof, _ = divided(for_calculus(proof, self.calculus), self.calculus, ())
            rule = DerivedRule(self.calculus.kernel, name, conclusion, proof)
        except Rejected:
            return None
        order = [number for leaf in rule.leaves for number in range(count) if leaf.proof.on == (number,)]
        given = [head for head, variable in rule.variables.items() if variable in rule.given]
        return _Lemma(rule, order, given, (_GOAL,) * len(rule.made))


def _named(name: Hashable) -> Hashable:
    return object() if name is None else name


def _are_derived(above: list[Named]) -> bool:
    return all([type(proof.rule) is DerivedRule for proof, _ in above])


def _used(
    lemma: _Lemma, on: tuple[Hashable, ...], name: Hashable, above: list[Named], terms: tuple[Term, ...]
) -> Named:
    name = _GOAL if name is None else name
    return Proof(lemma.rule, (*on, name), tuple([above[number][0] for number in lemma.order]), lemma.makes, terms), name


def _passing(calculus: Calculus, clauses: tuple[Term, ...], goal: Term) -> Sequent:
    """The goal, with a stand-in for each context that can pass through its proof untouched."""
    contents = {
        0: [Occurrence(clause, _CLAUSE) for clause in clauses],
        turnstile(calculus.statement): [Occurrence(goal, _GOAL)],
    }
    statement = Sequent(calculus.statement, tuple(tuple(contents.get(n, ())) for n in range(calculus.statement.inputs)))
    judgement, zones = step.premise(step.enter(calculus.start, Proof(START, (), (Proof(PREMISE),)), statement), 0)
    layouts = [shape.zones for shape in all_shapes(calculus) if shape.judgement is judgement]
    padded = []
    for place, (zone, members) in enumerate(zip(judgement.zones, zones, strict=False)):
        passes = zone.kind == "set" or (zone.tracked and all(any(layout[place].runs) for layout in layouts))
        padded.append((*members, *[Occurrence(step.ANY_ATOMS if zone.holds == "atoms" else step.ANY_CONTEXT)] * passes))
    return Sequent(judgement, tuple(padded))
