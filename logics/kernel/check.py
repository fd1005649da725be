"""The checker. It works from a statement towards the axioms, so a theorem cannot be about anything else."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import final

from . import step
from .patterns import Occurrence
from .proof import START, Derivation, Proof, Rejected
from .schema import Rules, Schema, Sequent, outside
from .terms import App, Const, Head, IllTyped, Lam, Term
from .types import FORMULA


@final
@dataclass(frozen=True, eq=False, repr=False)
class Theorem:
    """A statement with its proof. The only way to make one is to pass the check."""

    rules: Rules
    statement: Sequent
    proof: Proof
    size: int = field(init=False)  # the number of primitive steps, a shared subtree counted once

    def __post_init__(self) -> None:
        statement = Sequent(self.statement.judgement, tuple(map(tuple, self.statement.zones)))
        checker = Checker(self.rules)
        checker.statement(statement, self.proof)
        vars(self).update(statement=statement, size=checker.size - 1)


class Checker:
    """If it `keeps` them, a derivation has its premises. `tick` is called now and then, and may raise."""

    fresh: type[Head] = Const  # what an eigenvariable is

    def __init__(self, rules: Rules, keeps: bool = False, tick: Callable[[], None] = lambda: None) -> None:
        self.rules, self.keeps, self.tick = rules, keeps, tick
        self.size = self.entered = 0

    def statement(self, statement: Sequent, proof: Proof) -> Derivation:
        if proof.rule != START or statement.judgement is not self.rules.start.judgement:
            raise Rejected("the root is not a statement")
        names = chain(proof.on, repeat(None))
        zones = tuple(tuple([Occurrence(formula, next(names)) for formula in zone]) for zone in statement.zones)
        self.require_sequent(sequent := Sequent(statement.judgement, zones))
        for zone, formulas in zip(statement.judgement.zones, statement.zones, strict=True):
            if zone.holds and any(outside(self.rules.classes, formula, zone.holds) for formula in formulas):
                raise Rejected("the statement is outside the grammar")
        return self.derive(proof, sequent)

    def require_sequent(self, sequent: Sequent, stand_ins: Sequence[Term] = ()) -> None:
        if len(sequent.zones) != sequent.judgement.inputs:
            raise Rejected("the statement does not have the zones of its judgement")
        for zone, contents in zip(sequent.judgement.zones, sequent.zones, strict=False):
            if zone.kind == "formula" and (len(contents) != 1 or contents[0].formula in stand_ins):
                raise Rejected(f"{zone.name} must be one formula")
            for formula in (occurrence.formula for occurrence in contents):
                if not self.is_closed(formula) or (formula.type != FORMULA and formula not in stand_ins):
                    raise Rejected("the statement holds something that is not a closed formula")

    def derive(self, proof: Proof, sequent: Sequent) -> Derivation:
        """Depth first, since a premise may need the outputs of the one before it."""
        shared, proved = self.shared(proof), dict[Hashable, Derivation]()
        try:
            path, done = [node := self.enter(proof, sequent)], [0]  # the open steps, and how many premises each has
            while True:
                node, number = path[-1], done[-1]
                proof = node.proof
                if number < len(node.schema.premises):
                    sequent, proof = step.premise(node, number), proof.premises[number]
                    above = proved.get((proof, _contents(sequent))) if proof in shared else None
                    if above is None:
                        path.append(self.enter(proof, sequent))
                        done.append(0)
                        continue
                else:
                    step.conclude(above := path.pop())
                    done.pop()
                    if not path:
                        return above
                    if proof in shared and not above.schema.outputs:  # which are occurrences of their very sequent
                        proved[proof, _contents(above.sequent)] = above
                    node, proof = path[-1], path[-1].proof
                    if returned := above.sequent.zones[above.sequent.judgement.inputs :]:
                        self.receive(node, done[-1], returned)
                done[-1] += 1
                if self.keeps:
                    node.premises.append(above)
        except (Rejected, IllTyped) as error:
            fault = Rejected(str(error))
        except (LookupError, TypeError, AttributeError, ValueError):
            fault = Rejected("the step is malformed, or names an occurrence that is not there")
        fault.step = proof
        raise fault

    def shared(self, root: Proof) -> set[Proof]:
        seen, again, pending = set(), set(), [root]
        for proof in pending:
            if proof in seen:
                again.add(proof)
            else:
                seen.add(proof)
                pending += proof.premises
        return again

    def schemas(self, rule: str | Schema) -> Sequence[Schema]:
        if isinstance(rule, Schema) and rule in self.rules.derived:
            return (rule,)
        if rule != START and rule not in self.rules.schemas:
            raise Rejected("the calculus has no such rule")
        return (self.rules.start,) if rule == START else self.rules.schemas[str(rule)]

    def enter(self, proof: Proof, sequent: Sequent) -> Derivation:
        self.entered += 1
        if not self.entered % 64:
            self.tick()
        if proof.terms and not all(map(self.is_closed, proof.terms)):
            raise Rejected("a term of the step is not a closed term")
        fault = "the conclusion is not that of the rule"
        for schema in self.schemas(proof.rule):
            if schema.judgement is sequent.judgement and (proof.case is None or proof.case == schema.number):
                try:
                    node = step.enter(schema, proof, sequent)
                except Rejected as error:
                    fault = str(error)
                    continue
                for name in schema.eigenvariables:
                    step.require_fresh(node, name, self.fresh)
                self.size += schema.size
                return node
        raise Rejected(fault)

    def is_closed(self, term: object) -> bool:
        return isinstance(term, (App, Lam)) and not term.loose and not term.has_unknown

    def receive(self, node: Derivation, number: int, returned: Sequence[tuple[Occurrence, ...]]) -> None:
        """What the first premise returns may pick another schema that begins alike."""
        if not step.receives(node.schema, node.binding, number, returned):
            twins = [s for s in self.schemas(node.proof.rule) if not number and s.beginning == node.schema.beginning]
            fitting = next((twin for twin in twins if step.receives(twin, node.binding, number, returned)), None)
            if fitting is None:
                raise Rejected("a premise does not return what the rule needs")
            node.schema = fitting


def _contents(sequent: Sequent) -> Hashable:
    """What is the same in two sequents that have the same proofs."""
    zones = zip(sequent.judgement.zones, ([member.formula for member in zone] for zone in sequent.zones), strict=False)
    return sequent.judgement, *[tuple(f) if z.kind == "list" else frozenset(Counter(f).items()) for z, f in zones]
