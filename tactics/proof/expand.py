"""The derivation of a theorem, worked out on demand, with each derived rule put back into primitive steps."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import lru_cache, partial

from logics.kernel.check import Checker, Theorem
from logics.kernel.derived import DerivedRule
from logics.kernel.patterns import Contents, Occurrence
from logics.kernel.proof import PREMISE, Derivation, Proof
from logics.kernel.terms import Term

from ..state.substitution import Replacer
from .ancestry import as_passed, members
from .finish import step_proof
from .traverse import Visit, steps_of, unwound


@lru_cache(maxsize=8)
def derivation_of(theorem: Theorem) -> Derivation:
    root = Checker(theorem.rules, keeps=True).statement(theorem.statement, theorem.proof)
    if all(isinstance(proof.rule, str) for proof in steps_of(theorem.proof)):
        return root
    naming = _Naming({occurrence: [occurrence] for occurrence in members(root)}, lambda term: term)
    proof = unwound(naming.primitive(root))._replace(on=tuple(members(root)))
    return Checker(theorem.rules, keeps=True).statement(theorem.statement, proof)


class _Naming:
    """What the occurrences and terms of one derivation come to: of the theorem's, or of a derived rule's at one use."""

    def __init__(self, names: dict[Occurrence, list[Hashable]], resolve: Callable[[Term], Term]) -> None:
        self.known, self.resolve = names, resolve  # an occurrence that stands for a context has many names
        self.exits: list[Callable[[], Visit[Proof]]] = []  # how to go on from each premise, the next one last

    def names(self, contents: Contents) -> list[Hashable]:
        found = []
        for occurrence in contents:
            while occurrence not in self.known:
                occurrence = occurrence.parent
            found += self.known[occurrence]
        return found

    def primitive(self, node: Derivation) -> Visit[Proof]:
        schema = node.schema
        if schema.rule == PREMISE:
            return (yield self.exits.pop()())
        if isinstance(schema, DerivedRule):
            return (yield self.inside(schema, node).primitive(schema.derivation))
        self.known |= {node.binding[made.key]: [object()] for made in schema.made}
        premises = []
        for number in range(len(node.premises)):
            premises.append((yield self.premise(node, number)))
        return step_proof(schema, node.binding, node.principals, premises, self.names, self.resolve)

    def premise(self, node: Derivation, number: int) -> Visit[Proof]:
        self.known |= {
            own: self.names((passed,)) for own, passed in as_passed(node, number).items() if own is not passed
        }
        return self.primitive(node.premises[number])

    def inside(self, rule: DerivedRule, node: Derivation) -> _Naming:
        def contents(key: str) -> Contents:
            value = node.binding[key]
            return value if isinstance(value, tuple) else (value,)

        def leave(number: int) -> Visit[Proof]:
            made = {node.binding[key]: own for own, key in rule.keys.items() if own in members(rule.leaves[number])}
            self.known |= {outer: inner.names((own,)) for outer, own in made.items() if isinstance(outer, Occurrence)}
            return self.premise(node, number)

        values = {head: self.resolve(node.binding[name]) for head, name in rule.variables.items()}
        given = {own: self.names(contents(rule.keys[own])) for own in members(rule.derivation)}
        inner = _Naming(given, Replacer(values.get, only_unknowns=True).replace)
        inner.exits = [partial(leave, number) for number in reversed(range(len(node.premises)))]
        return inner
