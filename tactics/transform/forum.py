"""The proof of a search, rewritten for Forum by the definitions of its other connectives.

The proof must work its goals from left to right, and put each goal that it does not take apart aside with
a step "aside CONNECTIVE". The result then suits F as well as F′.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof
from logics.kernel.terms import App, Term

from ..proof.traverse import Visit, rebuilt, unwound, with_premises

# For each rule that makes goals: which parts of its formula they are, premise by premise.
_GOALS: dict[str, list[tuple[int, ...]]] = {
    "par_r": [(0, 1)],
    **{rule: [(0,), (1,)] for rule in ("with_r", "tensor_r")},
    **{rule: [(1,)] for rule in ("lolli_r", "imp_r", "plus_r2")},
    **{rule: [(0,)] for rule in ("forall_r", "plus_r1", "exists_r", "bang_r", "dual_l", "lolli_l", "imp_l", "copy_r")},
}
_RIGHT_RULES = ("par_r", "lolli_r", "imp_r", "forall_r", "with_r", "top_r", "bot_r", "whynot_r", "dual_r")
# For a goal with a defined connective, the rule for the hypothesis that it unfolds to.
_DUALS = {"tensor_r": "par_s", "plus_r1": "with_s1", "plus_r2": "with_s2", "exists_r": "forall_s", "one_r": "bot_s"}


def aside_rule(head: str) -> str:
    return f"aside {head if head.startswith('$') else 'atom'}"


def aside(name: Hashable, head: str, then: Proof) -> Proof:
    return Proof(aside_rule(head), (name,), (then,))


def with_goals_put_aside(proof: Proof, goals: Sequence[tuple[Hashable, Term]]) -> Proof:
    """For a proof that names what it makes by occurrences. `goals` are those of the zone ℬ."""

    def visit(step: Proof, waiting: Sequence[tuple[Hashable, Term]]) -> Visit[Proof]:
        if waiting and not (step.rule in _RIGHT_RULES and step.on[0] == waiting[0][0]):
            name, goal = waiting[0]
            assert isinstance(goal, App)
            return aside(name, goal.head.name, (yield visit(step, waiting[1:])))
        premises = []
        for premise, parts in zip(step.premises, [*_GOALS.get(str(step.rule), ()), (), ()], strict=False):
            new = [(made, made.formula) for part in parts if isinstance(made := step.makes[part], Occurrence)]
            premises.append((yield visit(premise, (*new, *waiting[1:]))))
        return with_premises(step, *premises)

    return unwound(visit(proof, goals))


def for_forum(proof: Proof, stoup: Hashable = None) -> Proof:
    return _in_stoup(rebuilt(proof, in_forum), stoup)


def _step(rule: str, name: Hashable, *premises: Proof, makes: tuple[Hashable, ...] = ()) -> Proof:
    """A step on the stoup has no name to give."""
    return Proof(rule, () if name is None else (name,), premises, makes)


def _in_stoup(proof: Proof, name: Hashable) -> Proof:
    """Each step on a hypothesis is rewritten to choose it first, which one that is in the stoup does not need."""
    return proof.premises[0] if proof.rule == "choose" and proof.on == (name,) else proof


def _refuting(goal: Hashable, name: Hashable, then: Proof, rule: str = "lolli_r") -> Proof:
    """From the goal B ⊸ ⊥, or B ⊃ ⊥, to the hypothesis B."""
    return _step(rule, goal, _step("bot_r", bottom := object(), then), makes=(name, bottom))


def _negation_r(goal: Hashable, name: Hashable, then: Proof) -> Proof:
    return _step("unfold_r", goal, _refuting(unfolded := object(), name, then), makes=(unfolded,))


def _implies_bottom(name: Hashable, then: Proof, rule: str = "lolli_s") -> Proof:
    """From B ⊸ ⊥ or B ⊃ ⊥ in the stoup to the goal B."""
    return _step(rule, None, Proof("bot_s"), then, makes=(name,))


def _negation_s(name: Hashable, then: Proof) -> Proof:
    return _step("unfold_s", None, _implies_bottom(name, then))


def in_forum(step: Proof) -> Proof:
    """One step, whose premises are rewritten already."""
    rule, name, above = str(step.rule), step.on[0], step.premises
    if rule == "aside atom":
        return _step("atomic_r", name, *above)
    if rule == "aside $eq":
        return _step("eq_wait", name, *above, makes=(("unfolded", name),))
    if rule == "eq_r":
        return _step("choose", ("unfolded", name), _implies_bottom(goal := object(), _step("eq_r", goal)))
    if rule.startswith("aside"):  # a goal with a defined connective becomes a hypothesis, to be chosen later
        finish, middle = _refuting if rule[6:] in ("$one", "$zero", "$bang") else _negation_r, object()
        return _step("unfold_r", name, finish(middle, ("unfolded", name), *above), makes=(middle,))
    if rule == "dual_r":
        return _negation_r(name, step.makes[0], *above)
    if rule in _RIGHT_RULES:
        return step
    if rule == "copy":
        return _step("choose!", name, _in_stoup(above[0], step.makes[0]))
    if rule == "copy_r" and above[0].rule == "choose" and above[0].premises[0].rule == "initial":
        return with_premises(above[0], _step("initial?", name))
    if rule == "copy_r":
        return step._replace(rule="choose?")
    if rule == "bang_r":
        return _step("choose", ("unfolded", name), _implies_bottom(step.makes[0], above[0], "imp_s"))
    if rule in _DUALS:
        negations = [_negation_s(step.makes[part], p) for (part,), p in zip(_GOALS.get(rule, ()), above, strict=True)]
        return _step("choose", ("unfolded", name), Proof(_DUALS[rule], (), tuple(negations), terms=step.terms))
    return _step("choose", name, _hypothesis(step))


def _hypothesis(step: Proof) -> Proof:
    """With the hypothesis in the stoup."""
    rule, makes, above = str(step.rule), step.makes, step.premises
    goal, one, other = object(), object(), object()
    match rule:
        case "init":
            return _step("initial", step.on[1])
        case "bot_l":
            return Proof("bot_s")
        case "par_l":
            return _step("par_s", None, *map(_in_stoup, above, makes))
        case "with_l1" | "with_l2" | "forall_l":
            part = _in_stoup(above[0], makes[rule == "with_l2"])
            return Proof(rule.replace("_l", "_s"), (), (part,), terms=step.terms)
        case "lolli_l" | "imp_l":
            return _step(rule[:-1] + "s", None, _in_stoup(above[1], makes[1]), above[0], makes=makes[:1])
        case "whynot_l":
            return _step("whynot_s", None, *above, makes=makes[:1])
        case "dual_l":
            return _negation_s(makes[0], *above)
        case "one_l" | "zero_l":
            return _negation_s(goal, _step("bot_r" if above else "top_r", goal, *above))
        case "bang_l":
            return _negation_s(goal, _refuting(goal, makes[0], above[0], "imp_r"))
        case "tensor_l":
            both = _negation_r(one, makes[0], _negation_r(other, makes[1], *above))
            inner = _step("par_r", goal, both, makes=(one, other))
        case "plus_l":
            inner = _step("with_r", goal, *map(_negation_r, (one, other), makes, above), makes=(one, other))
        case _:
            inner = Proof("forall_r", (goal,), (_negation_r(one, makes[0], *above),), (one,), step.terms)
    return _step("unfold_s", None, _negation_s(goal, inner))
