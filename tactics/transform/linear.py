"""The proof of a search, rewritten for each linear calculus but Forum."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from logics.kernel.proof import Proof

from ..proof.divide import ADDITIVE, CLAUSE_RULES, IMPLICATIONS, Misfit
from ..proof.traverse import rebuilt, steps_of, with_premises

_STORES = ("bang_l", "whynot_r")
_COPIES = ("copy", "copy_r")
_PROMOTIONS = ("bang_r", "whynot_l")


def _head_first(step: Proof) -> Proof:
    return with_premises(step, *step.premises[::-1]) if step.rule in IMPLICATIONS else step


def for_ordered(proof: Proof) -> Proof:
    return rebuilt(proof, _head_first)


def for_lolli(proof: Proof) -> Proof:
    return rebuilt(proof, lambda step: step._replace(rule="absorb") if step.rule == "copy" else step)


def for_uniform(proof: Proof, ordered: bool) -> Proof:
    """The form of `olli`, where a clause is chosen once and then stays in focus."""
    choices = {"copy": "choose!", "place": "choose_linear"}

    def chosen(step: Proof) -> Proof:
        rule = "choose" if ordered else "choose_linear"
        return Proof(rule, step.on[:1], (step,)) if step.rule in CLAUSE_RULES else step

    def rewrite(step: Proof) -> Proof:
        step = _head_first(step)
        in_focus = step.premises[: step.rule in CLAUSE_RULES or step.rule in choices]
        if in_focus and in_focus[0].rule not in CLAUSE_RULES:
            raise Misfit("the proof is not uniform")  # a formula put for a variable has made a clause into none
        step = with_premises(step, *in_focus, *map(chosen, step.premises[len(in_focus) :]))
        return step._replace(rule=choices[str(step.rule)]) if step.rule in choices else step

    return chosen(rebuilt(proof, rewrite))


def with_structural_rules(proof: Proof) -> Proof:
    """For `ill` and `cll`. A formula under ! is contracted if it is used again, and weakened once it is not."""
    needs: dict[Proof, frozenset[Hashable]] = {}
    for step in steps_of(proof):
        needed = frozenset[Hashable]().union(*[needs[premise] for premise in step.premises])
        needs[step] = needed.union(step.on) if step.rule in _COPIES else needed.difference(step.makes)

    def rewritten(step: Proof, held: Mapping[Hashable, Hashable]) -> Proof:
        """`held` gives the name that each unrestricted formula has in this branch."""
        result = contracted(step, {name: actual for name, actual in held.items() if name in needs[step]})
        for name in reversed([name for name in held if name not in needs[step]]):
            result = Proof("weaken", (held[name],), (result,))
        return result

    def contracted(step: Proof, held: dict[Hashable, Hashable]) -> Proof:
        if step.rule in _STORES:
            return rewritten(step.premises[0], held | {step.makes[0]: step.on[0]})
        copies: dict[Hashable, Hashable] = {}
        if step.rule in _COPIES:
            name, (premise,) = step.on[0], step.premises
            copies = {name: object()} if name in needs[premise] else {}
            rest = {other: actual for other, actual in held.items() if other != name} | copies
            step = Proof("derelict", (held[name],), (rewritten(premise, rest),), step.makes)
        elif step.premises[1:] and step.rule not in ADDITIVE:
            first, second = ({name: held[name] for name in held if name in needs[p]} for p in step.premises)
            copies = {name: object() for name in first if name in second}
            step = with_premises(step, rewritten(step.premises[0], first), rewritten(step.premises[1], second | copies))
        else:
            step = with_premises(step, *[rewritten(premise, held) for premise in step.premises])
        for name, copy in copies.items():
            step = Proof("contract", (held[name],), (step,), (copy,))
        return step._replace(rule="promote") if step.rule in _PROMOTIONS else step

    return rewritten(proof, {})
