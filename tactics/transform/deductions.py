"""Between sequent proofs and natural deductions: `lj` and `nj`, `lk` and `nk`, rule for rule.

A left rule is a forward elimination, which keeps its formula. A backward elimination is a cut.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import reduce
from itertools import count

from immutables import Map

from logics import limits
from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.patterns import Connective, Contents, Occurrence
from logics.kernel.proof import Derivation, Proof
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, Term, const, contracted, expand, heads

from ..effort import LimitReached, effort
from ..proof.ancestry import as_passed, members
from ..proof.expand import derivation_of
from ..proof.finish import checked, rooted, rules_in, step_proof
from ..proof.traverse import Visit, nodes_of, rebuilt, unwound
from ..state.substitution import Replacer
from .refutations import NOT, against, as_refutation, by_contradiction
from .terms.theorems import carried

_OR, _FALSE = Connective("$or", "infix"), Connective("$false", "constant")()
_KEEPING = ("forall_l",)  # left rules whose premises all keep the formula


class _Unshared:
    """A proof as a tree, with no structural step, and with names and eigenvariables that nothing else has."""

    def __init__(self, theorem: Theorem) -> None:
        root = derivation_of(theorem)
        self.names: dict[Occurrence, Hashable] = {occurrence: object() for occurrence in members(root)}
        self.stated = list(self.names.values())
        terms = [*theorem.statement.formulas(), *[term for node in nodes_of(root) for term in node.proof.terms]]
        self.taken = {head.name for head in heads(terms)}
        self.constants = set(heads(theorem.statement.formulas()))
        # The goal of each step and of its first premise, by its `makes`, which ends in a token of its own.
        self.goals: dict[tuple[Hashable, ...], list[Term]] = {}
        self.steps = 0
        self.proof = unwound(self.above(root, 0, Map()))

    def named(self, occurrences: Contents) -> list[Hashable]:
        return [self.names[occurrence] for occurrence in occurrences]

    def above(self, node: Derivation, number: int, renamed: Map[Head, Term]) -> Visit[Proof]:
        self.names |= {own: self.names[given] for own, given in as_passed(node, number).items() if own is not given}
        return self.visit(node.premises[number], renamed)

    def visit(self, node: Derivation, renamed: Map[Head, Term]) -> Visit[Proof]:
        schema, self.steps = node.schema, self.steps + 1
        effort().check_time()
        if self.steps > limits.TERM_SIZE:
            raise LimitReached(f"written out, this proof has more than the limit of {limits.TERM_SIZE:,} steps")
        if schema.rule in ("weaken", "contract"):
            self.names |= {
                node.binding[made.key]: self.names[node.principals[made.source or 0]] for made in schema.made
            }
            return (yield self.above(node, 0, renamed))
        used = [*self.constants, *heads(node.sequent.formulas())] if schema.eigenvariables else []
        for old in filter(None, [contracted(node.binding[name]) for name in schema.eigenvariables]):
            renamed = renamed.set(old, self.fresh(old, used))
        replace = Replacer(renamed.get).replace
        self.constants.update(heads([replace(term) for term in node.proof.terms]))
        self.names |= {node.binding[made.key]: object() for made in schema.made}
        step = step_proof(schema, node.binding, node.principals, (), self.named, replace)
        premises = []
        for number in range(len(node.premises)):
            premises.append((yield self.above(node, number, renamed)))
        goals = [
            replace(own.sequent.zones[-1][-1].formula) for own in (node, *node.premises[:1]) if own.sequent.zones[-1]
        ]
        step = step._replace(premises=tuple(premises), makes=(*step.makes, None, None, None, object()), shares={})
        self.goals[step.makes] = goals
        return step

    def fresh(self, old: Head, used: list[Head]) -> Term:
        if old not in used:
            return expand(old)
        stem = old.name.rstrip("0123456789")
        self.taken.add(name := next(name for n in count(1) if (name := f"{stem}{n}") not in self.taken))
        return expand(const(name, old.type))


class _Uses:
    """The names that each proof refers to."""

    def __init__(self) -> None:
        self.known: dict[Proof, frozenset[Hashable]] = {}

    def __call__(self, proof: Proof) -> frozenset[Hashable]:
        if proof not in self.known:
            self.known[proof] = frozenset(proof.on).union(*[self(above) - {*proof.makes} for above in proof.premises])
        return self.known[proof]


def lj_to_nj(theorem: Theorem, _: Calculus, target: Calculus) -> Theorem:
    def natural(step: Proof) -> Proof:
        rule = {"init": "close"}.get(str(step.rule), str(step.rule).replace("_l", "_e").replace("_r", "_i"))
        return step.premises[0] if rule == "true_e" else step._replace(rule=rule)

    tree = _Unshared(theorem)
    return _stated(target, theorem.statement.zones, tree.stated, rebuilt(tree.proof, natural))


def lk_to_nk(theorem: Theorem, _: Calculus, target: Calculus) -> Theorem:
    """Several conclusions become their disjunction, and none becomes ⊥."""
    tree, uses, (left, right) = _Unshared(theorem), _Uses(), theorem.statement.zones

    def direct(step: Proof) -> Proof:
        """A contradiction that only sets a proof against its own goal is that proof."""
        inner = step.premises[0] if step.rule == "raa" else step
        is_idle = inner is not step and inner.rule == "not_e" and inner.on == step.makes
        return inner.premises[0] if is_idle and step.makes[0] not in uses(inner.premises[0]) else step

    names, proof = tree.stated[len(left) :], rebuilt(tree.proof, as_refutation)
    whole = names[0] if len(names) == 1 else object()
    for place, (name, formula) in enumerate(zip(names, right, strict=True)) if names[1:] else ():
        injected = Proof("or_i2", (), (Proof("close", (name,)),)) if place else Proof("close", (name,))
        for _later in right[place + 1 :]:
            injected = Proof("or_i1", (), (injected,))
        lemma = Proof("not_i", (), (against(whole, injected),), (name,))
        proof = Proof("cut", (), (lemma, proof), (name,), (NOT(formula),))
    proof = rebuilt(by_contradiction(proof, whole) if right else proof, direct)
    goal = reduce(_OR, right) if right else _FALSE
    return _stated(target, (left, (goal,)), tree.stated[: len(left)], proof)


def to_sequents(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    """From `nj` to `lj`, or from `nk` to `lk`. There a subproof ignores the conclusions other than its goal."""
    if not rules_in(theorem.proof).isdisjoint(("and_e1", "and_e2", "modus_ponens")):
        theorem = carried(theorem, source, source)  # its term takes a forward step wherever that needs no cut
    tree, uses, is_classical = _Unshared(theorem), _Uses(), target.statement.zones[-1].kind != "formula"

    def right(goal: Term) -> tuple[Term, ...]:
        return (goal,) * is_classical

    def axiom(name: Hashable, goal: Term) -> Proof:
        return Proof("false_l", (name,)) if goal is _FALSE else Proof("init", (name, *right(goal)))

    def sequent(step: Proof) -> Proof:
        rule, premises, (goal, *above), new, other = (
            str(step.rule),
            step.premises,
            tree.goals[step.makes],
            object(),
            object(),
        )
        connective, _, side = rule.rpartition("_")
        if rule == "close":
            return axiom(step.on[0], goal)
        if is_classical and (rule == "absurd" or (rule.startswith("replace") and goal is _FALSE and not step.case)):
            return premises[0]
        if rule == "raa":
            negation = Proof("not_r", (NOT(goal),), (axiom(new, goal),), (new,))
            return Proof("cut", (), (negation, premises[0]), step.makes[:1], (NOT(goal),))
        if rule in ("and_e1", "and_e2", "modus_ponens", "absurd"):
            major, lemma = above[0], object()
            parts = (new, other) if rule == "and_e1" else (other, new)
            branches = () if rule == "absurd" else (*premises[1:], axiom(new, goal))
            left_rule = {"absurd": "false_l", "modus_ponens": "imp_l"}.get(rule, "and_l")
            return Proof("cut", (), (premises[0], Proof(left_rule, (lemma,), branches, parts)), (lemma,), (major,))
        if side[:1] == "i":
            return step._replace(
                rule=f"{connective}_r{side[1:] * (not is_classical)}", on=right(goal), makes=step.makes[:2]
            )
        if rule in ("cut", "refl") or (rule.startswith("replace") and not step.case):
            return step._replace(on=step.on + right(goal) * (rule != "cut"))
        step = step._replace(rule=f"{connective}_l" if side == "e" else rule)
        losing = premises[step.rule in ("imp_l", "not_l") and not is_classical :]
        is_needed = step.on[-1] in step.on[:-1] or any(step.on[-1] in uses(premise) for premise in losing)
        if step.rule in _KEEPING or not is_needed:
            return step
        return Proof("contract", step.on[-1:], (step._replace(on=(*step.on[:-1], new)),), (new,))

    return _stated(target, theorem.statement.zones, tree.stated, rebuilt(tree.proof, sequent))


def _stated(target: Calculus, zones: tuple[tuple[Term, ...], ...], names: list[Hashable], proof: Proof) -> Theorem:
    return checked(target, Sequent(target.statement, zones), rooted(names, proof))
