"""Uniform proofs in the several forms that Lolli and Olli give them.

The common form is a proof in `olli`. The others differ from it only in how a clause is used, so each conversion
rewrites the spine: the steps from a choice of clause to its head, each the first premise of the one before.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof
from logics.kernel.terms import App, Lam, Term

from ..proof.traverse import rebuilt, with_premises

_CHOICES = ("choose", "choose_linear", "choose!")
_LEFT_RULES = {"$lolli": "lolli_l", "$imp": "imp_l", "$arrow": "imp_l", "$rimp": "rimp_l", "$limp": "limp_l"}
_RESIDUAL_RULES = {"forall_l": "exists_r", "with_l1": "plus_r1", "with_l2": "plus_r2"}
_CLAUSE_RULES = {right: left for left, right in _RESIDUAL_RULES.items()}
_MODALITIES = {"imp_l": "bang_r", "lolli_l": "mobile_r"}  # under which residuation puts an antecedent

_Conversion = Callable[[Proof, list[Proof]], Sequence[Proof]]  # from a choice and its spine to the steps in their place


def _on_spines(convert: _Conversion) -> Callable[[Proof], Proof]:
    def rewrite(choice: Proof) -> Proof:
        if choice.rule not in _CHOICES:
            return choice
        spine = [choice.premises[0]]
        while spine[-1].premises:
            spine.append(spine[-1].premises[0])
        *steps, proof = convert(choice, spine)
        for step in reversed(steps):
            proof = with_premises(step, proof, *step.premises[1:])
        return proof

    return partial(rebuilt, rewrite=rewrite)


def _unfocused(rules: dict[str, str], choice: Proof, spine: list[Proof]) -> list[Proof]:
    """Name the clause at each step, as a calculus without a stoup must."""
    name = object() if choice.rule == "choose!" else choice.on[0]
    steps = [choice._replace(rule=rules[str(choice.rule)], makes=(name,))] if choice.rule in rules else []
    for step in spine:
        on, name = (name,), object()
        steps.append(
            step._replace(on=on, makes=(None, name) if step.premises[1:] or step.rule == "with_l2" else (name,))
        )
    return steps


to_ordered = _on_spines(partial(_unfocused, {"choose!": "copy", "choose_linear": "place"}))


def to_linear(proof: Proof) -> Proof:
    """In `lolli` the antecedent is the first premise."""
    proof = _on_spines(partial(_unfocused, {"choose!": "absorb"}))(proof)
    return rebuilt(proof, lambda s: with_premises(s, *s.premises[::-1]) if s.rule in _LEFT_RULES.values() else s)


@_on_spines
def to_resolution(choice: Proof, spine: list[Proof]) -> list[Proof]:
    steps = [choice._replace(rule="choose") if choice.rule == "choose_linear" else choice]
    for step in spine:
        if step.rule == "imp_l":
            step = with_premises(step, step.premises[0], Proof("bang_r", (), step.premises[1:]))
        steps.append(step._replace(rule=_RESIDUAL_RULES.get(str(step.rule), "tensor_r" if step.premises else "eq_r")))
    return steps


@_on_spines
def to_residual(choice: Proof, spine: list[Proof]) -> list[Proof]:
    if choice.rule == "choose":
        return [choice, *spine]
    steps, rest = [choice], Proof("one_r")
    for step in spine[:-1]:
        if step.rule in _RESIDUAL_RULES:
            steps.append(Proof(_RESIDUAL_RULES[str(step.rule)], terms=step.terms))
            continue
        goal = step.premises[1]
        goal = Proof(_MODALITIES[str(step.rule)], (), (goal,)) if step.rule in _MODALITIES else goal
        rest = Proof("twist_r" if step.rule == "rimp_l" else "fuse_r", (), (goal, rest))
    return [*steps, Proof("fuse_r", (), (Proof("eq_r"), rest))]


def _clause(choice: Proof) -> Term:
    """A proof that was read off a derivation has the occurrences themselves for names."""
    assert isinstance(choice.on[0], Occurrence)
    return choice.on[0].formula


def _inner(clause: Term, rule: str) -> Term:
    """The part of a clause that a rule goes on with."""
    assert isinstance(clause, App)
    part = clause.args[0 if rule == "with_l1" else -1]
    return part.body if isinstance(part, Lam) else part


def _left_rule(clause: Term) -> str | None:
    return _LEFT_RULES.get(clause.head.name) if isinstance(clause, App) else None


@_on_spines
def from_resolution(choice: Proof, spine: list[Proof]) -> list[Proof]:
    steps, clause = [choice._replace(rule="choose_linear") if choice.rule == "choose" else choice], _clause(choice)
    for step in spine[:-1]:
        rule = _CLAUSE_RULES.get(str(step.rule)) or _left_rule(clause) or ""
        premises = (step.premises[0], *step.premises[1].premises) if rule == "imp_l" else step.premises
        steps.append(Proof(rule, (), premises, terms=step.terms))
        clause = _inner(clause, rule)
    return [*steps, Proof("init")]


@_on_spines
def from_residual(choice: Proof, spine: list[Proof]) -> list[Proof]:
    if choice.rule == "choose":
        return [choice, *spine]
    *picks, product, _ = spine
    goals, rest = [], product.premises[1]  # innermost first
    while rest.premises:
        goals.append(rest.premises[0])
        rest = rest.premises[1]
    steps, clause, head = [choice], _clause(choice), Proof("init")
    picks.reverse()
    while picks or goals:
        if rule := _left_rule(clause):
            goal = goals.pop()
            steps.append(Proof(rule, (), (head, goal.premises[0] if rule in _MODALITIES else goal)))
        else:
            pick = picks.pop()
            steps.append(Proof(rule := _CLAUSE_RULES[str(pick.rule)], terms=pick.terms))
        clause = _inner(clause, rule)
    return [*steps, head]
