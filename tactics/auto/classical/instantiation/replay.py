"""From the solver's contradiction to a proof in `lk`.

A learnt clause is a cut formula, proved once. A propagation takes a formula apart, and all branches but one close. The
witness c of ∃x. A(x) is an eigenvariable at the root, from a cut on ∃y. (∃x. A(x)) → A(y), so any lemma may name it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from logics.kernel.patterns import Connective
from logics.kernel.proof import Proof
from logics.kernel.terms import Lam, Term
from logics.models.congruence import Congruence

from ....effort import effort
from ....proof.traverse import post_order
from ...equality import rewriting
from ...goals import CONTRACT, IMPLICATION, INIT, Signed, binder, instance, rule_for
from ..connections import branches
from .clauses import Clause, Plan
from .solver import Solver

CUT = "cut"
_OR, _NOT, _EXISTS = Connective("$or", "infix"), Connective("$not", "prefix"), Connective("$exists", "binder")
_Step: TypeAlias = tuple[int, Clause]  # a literal with its reason; or `_LEMMA` with a learnt clause
_LEMMA = -1


class Witness(NamedTuple):
    """A quantifier that needs an eigenvariable, with that."""

    signed: Signed
    term: Term

    def law(self, body: Term | None = None) -> Term:
        side, formula = self.signed
        body = body or instance(formula, self.term)
        return IMPLICATION(formula, body) if side else IMPLICATION(body, formula)

    def introduced(self, proof: Proof) -> Proof:
        """From a proof that assumes the law."""
        (side, formula), term, law = self.signed, self.term, self.law()
        function = binder(formula)
        some = _EXISTS(Lam(function.hint, function.variable, self.law(function.body)))

        def closing(by: Term) -> Proof:
            return _rule((False, some), [_rule((False, law), [_init(by)])], term)

        cases = [closing(formula), _rule(self.signed, [closing(instance(formula, term))], term)]
        return _cut((True, some), _cut((side, formula), *cases), _rule((True, some), [proof], term))


def _init(formula: Term) -> Proof:
    return Proof(INIT, (formula, formula))


def _rule(signed: Signed, premises: Sequence[Proof], *terms: Term) -> Proof:
    return Proof(rule_for(signed[1], "rl"[signed[0]]), (signed[1],), tuple(premises), terms=terms)


def _cut(signed: Signed, denied: Proof, held: Proof) -> Proof:
    return Proof(CUT, (), (denied, held) if signed[0] else (held, denied), terms=(signed[1],))


class Replay:
    def __init__(self, solver: Solver) -> None:
        self.solver, self.effort = solver, effort()
        self.laws: dict[frozenset[int], Proof] = {}

    def proof(self, witnesses: Sequence[Witness]) -> Proof:
        last = self.solver.contradiction
        assert last
        steps: list[_Step] = []
        ending: Clause | int = Clause([])
        first: list[Clause | int] = [last, *[literal ^ 1 for literal in last.literals]]
        for item in post_order(ending, lambda item: first if item is ending else self.grounds(item)):
            if isinstance(item, Clause) and item.conflict:
                self.state(item)
                steps.append((_LEMMA, item))
            elif isinstance(item, int) and (reason := self.solver.reason(item)):
                steps.append((item, reason))
        proof, needed = self.chain(steps, last)
        for witness in reversed(witnesses):
            if (True, witness.law()) in needed:
                proof = witness.introduced(proof)
        return proof

    def grounds(self, item: Clause | int) -> list[Clause | int]:
        """What must come before a clause, or before a literal that needed no decision."""
        solver = self.solver
        if isinstance(item, int):
            reason = solver.reason(item)
            return [reason, *[other ^ 1 for other in reason.literals if other != item]] if reason else []
        if not item.conflict:
            return []
        used = [*[reason for _, reason in item.steps], item.conflict]
        own = {literal >> 1 for literal in item.literals} | {literal >> 1 for literal, _ in item.steps}
        settled = [other ^ 1 for reason in used for other in reason.literals if other >> 1 not in own]
        return [*[reason for reason in used if reason.conflict], *settled]

    def state(self, lemma: Clause) -> None:
        """Give a learnt clause its formula, of the form A → B → C ∨ D."""
        lemma.ends = sorted(lemma.literals, key=lambda literal: not literal & 1)
        *others, (side, formula) = map(self.solver.signed, lemma.ends)
        plan: Plan = None if side else [(0, None)]
        formula = formula if side else _NOT(formula)
        for side, other in reversed(others):
            formula, plan = (_OR if side else IMPLICATION)(other, formula), [(0, None), (0, plan)]
        lemma.source, lemma.plan = (True, formula), plan

    def chain(self, steps: Sequence[_Step], conflict: Clause) -> tuple[Proof, set[Signed]]:
        """The proof that makes these steps and ends in the conflict, and the formulas that it looks for."""
        signed, present, kept = self.solver.signed, set[Signed](), list[_Step]()
        for literal, clause in steps:
            if literal == _LEMMA or signed(literal) not in present:
                kept.append((literal, clause))
                if clause.source and literal in clause.ends and len(rule := branches(clause.source) or []) == 1:
                    present.update(rule[0] if clause.plan else ())  # one step gives both halves of a conjunction
        proof, needed = self.closed(conflict), self.uses(conflict)
        for literal, clause in reversed(kept):
            self.effort.check_time()
            source = clause.source
            if literal == _LEMMA:
                assert source
                lemma, uses = self.lemma(clause, source[1])
                proof = _cut(source, lemma, proof)
                needed |= uses
                continue
            if source and Counter(clause.ends)[literal] == 1:
                proof = self.unfolded(clause, source, clause.plan, (signed(literal), proof))
                if source in needed and isinstance(clause.plan, list):
                    proof = Proof(CONTRACT, (source[1],), (proof,), case=int(not source[0]))
            else:
                proof = _cut(signed(literal), self.closed(clause), proof)
            needed |= self.uses(clause)
        return proof, needed

    def uses(self, clause: Clause) -> set[Signed]:
        uses = {self.solver.signed(literal ^ 1) for literal in clause.literals}
        return uses | {clause.source} if clause.source else uses

    def lemma(self, clause: Clause, formula: Term) -> tuple[Proof, set[Signed]]:
        assert clause.conflict
        proof, needed = self.chain(clause.steps, clause.conflict)
        spine, plan = [], clause.plan
        while isinstance(plan, list):
            spine.append(formula)
            assert not isinstance(formula, Lam)
            formula, plan = formula.args[-1], plan[-1][1]
        for formula in reversed(spine):
            proof = _rule((False, formula), [proof])
        return proof, needed

    def closed(self, clause: Clause) -> Proof:
        """For a sequent that denies every literal of the clause."""
        if clause.source:
            return self.unfolded(clause, clause.source, clause.plan, None)
        key = frozenset(clause.literals)
        if key not in self.laws:
            atoms = [self.solver.signed(literal) for literal in clause.literals]
            (conclusion,) = [atom for side, atom in atoms if side]
            found = rewriting(Congruence([atom for side, atom in atoms if not side]), conclusion)
            assert found
            self.laws[key] = found.proof
        return self.laws[key]._replace()  # a copy, since the kernel would compare whole sequents to share it

    def unfolded(self, clause: Clause, signed: Signed, plan: Plan, going_on: tuple[Signed, Proof] | None) -> Proof:
        if plan is None:
            return going_on[1] if going_on and going_on[0] == signed else _init(signed[1])
        if isinstance(plan, tuple):
            term = clause.terms[plan[0]]
            above = self.unfolded(clause, (signed[0], instance(signed[1], term)), plan[1], going_on)
            return _rule(signed, [above], term)
        pairs = zip(branches(signed) or [], plan, strict=True)
        return _rule(signed, [self.unfolded(clause, parts[place], inner, going_on) for parts, (place, inner) in pairs])
