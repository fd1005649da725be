"""From the events of a run in Lolli or Olli to its proof."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial

from logics.kernel.proof import Proof
from logics.kernel.terms import Head, Term, Unknown, app, expand
from logics.kernel.types import FORMULA

from ..proof.divide import IMPLICATIONS
from ..transform.forum import aside
from .clauses import Spine, Way
from .lemmas import CLAUSE, GOAL, Lemmas, Named, are_derived
from .machine import Event, Resource
from .templates import Environment
from .values import Decoder, Value

_PRODUCTS = ("tensor", "fuse", "twist")


class Transcript:
    """Events are read last to first, so the proofs of an event's goals are on `stack`, the first one run on top."""

    def __init__(self, lemmas: Lemmas, decoder: Decoder) -> None:
        self.lemmas, self.decoder, self.family = lemmas, decoder, lemmas.calculus.settings["family"]
        self.stack: list[Named] = []

    def proof(self, events: Sequence[Event], goal: Hashable) -> Proof:
        stack = self.stack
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
        if connective in _PRODUCTS and self.lemmas.program and are_derived(above):
            if connective not in self.lemmas:
                product = self.lemmas.calculus.kernel.connectives[f"${connective}"]
                goal = product(app(Unknown("A", FORMULA)), app(Unknown("B", FORMULA)))
                write = partial(self.right, GOAL, connective, rule, parts)
                self.lemmas[connective] = self.lemmas.derive(None, goal, 2, lambda goals: write(goals)[0])
            if lemma := self.lemmas[connective]:
                return lemma.used((name or GOAL,), above)
        return self.right(name or object(), connective, rule, parts, above)

    def right(self, name: Hashable, connective: str, rule: str, parts: tuple[int, ...], above: list[Named]) -> Named:
        made = {part: goal for part, (_, goal) in zip(parts, above, strict=True)}
        proof = Proof(rule, (name,), tuple([premise for premise, _ in above]), (made.get(0), made.get(1)))
        return (proof, name) if connective == "with" else self.put_aside(proof, name, f"${connective}")

    def quantifier(self, name: Hashable, connective: str, value: Value) -> Named:
        (premise, made), name = self.stack.pop(), name or object()
        proof = Proof(f"{connective}_r", (name,), (premise,), (made,), (self.decoder.term(value),))
        return (proof, name) if connective == "forall" else self.put_aside(proof, name, f"${connective}")

    def assumption(self, name: Hashable, connective: str, resource: Resource) -> Named:
        (premise, made), name = self.stack.pop(), name or object()
        return Proof(f"{connective}_r", (name,), (premise,), (resource, made)), name

    def top(self, name: Hashable, _row: object, _stretch: object, taken: list[Resource]) -> Named:
        return Proof("top_r", (name := name or object(), *[resource.name for resource in taken])), name

    def backchaining(self, name: Hashable, resource: Resource, way: Way, kind: str, env: Environment) -> Named:
        above, places, decode, lemmas = self.above(len(way.goals)), way.layout.places, self.decoder.term, self.lemmas
        if resource.name in lemmas.program and are_derived(above):
            if way not in lemmas:
                write = partial(call, self.family, GOAL, CLAUSE, kind, way.spine, expand)
                lemmas[way] = lemmas.derive(resource.name, way.head, len(above), write)
            if lemma := lemmas[way]:
                terms = tuple([decode(env[places[variable]]) for variable in lemma.given]) if lemma.given else ()
                return lemma.used((resource.name, name or GOAL), above, terms)
        name = name or object()
        return call(self.family, name, resource.name, kind, way.spine, lambda x: decode(env[places[x]]), above), name


def call(
    family: str,
    goal: Hashable,
    clause: Hashable,
    kind: str,
    spine: Spine,
    value: Callable[[Head], Term],
    above: list[Named],
) -> Proof:
    """The left rules on a clause, put together from its head outwards."""
    names = [object() if kind == "copy" else clause, *[object() for _ in spine]]
    proof, goals = Proof("init", (names[-1], goal)), iter(above)
    for (rule, part), whole, inner in reversed([*zip(spine, names, names[1:], strict=False)]):
        if rule in IMPLICATIONS:
            antecedent, made = next(goals)
            proof = Proof(rule, (whole,), (antecedent, proof), (made, inner))
        else:
            makes = (None, inner) if rule == "with_l2" else (inner,)
            proof = Proof(rule, (whole,), (proof,), makes, (value(part),) if isinstance(part, Head) else ())
    if kind == "copy":
        proof = Proof("copy", (clause,), (proof,), (names[0],))
    elif kind == "linear" and family == "ordered":
        proof = Proof("place", (clause,), (proof,))
    return aside(goal, "atom", proof) if family == "forum" else proof
