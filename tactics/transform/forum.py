"""The plan of a search, rewritten for Forum by the definitions of its other connectives.

The plan must work its goals from left to right, and put each goal that it does not take apart aside with
a move "aside CONNECTIVE". The result then suits F as well as F′.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from logics.kernel.terms import Term, apply

from .plan import Move

# For each right rule, which parts of its formula become goals.
_RIGHT_RULES = {"par_r": (0, 1), "lolli_r": (1,), "imp_r": (1,), "forall_r": (0,), "with_r": (0, 1)} | dict.fromkeys(
    ["top_r", "bot_r", "whynot_r", "dual_r"], ()
)
# For the other rules, the part that each premise has as its goal.
_GOALS = {"tensor_r": (0, 1), "plus_r2": (1,)} | dict.fromkeys(
    ["plus_r1", "exists_r", "bang_r", "dual_l", "lolli_l", "imp_l"], (0,)
)


def aside(name: Hashable, connective: str, then: Move) -> Move:
    return Move(f"aside {connective}", name, [then])


def with_goals_put_aside(plan: Move, goals: Sequence[tuple[Hashable, Term]]) -> Move:
    """For a plan whose moves have their formulas. `goals` are those of the zone ℬ."""
    pending = [(plan, tuple(goals))]
    while pending:
        move, waiting = pending.pop()
        if waiting and not (move.rule in _RIGHT_RULES and move.principal == waiting[0][0]):
            (name, goal), inner = waiting[0], Move("")
            inner.become(move)
            move.become(aside(name, goal.head.name, inner))  # type: ignore[union-attr]
            pending.append((inner, waiting[1:]))
            continue
        formula: Any = move.formula
        operands = formula.args if move.term is None else [apply(formula.args[0], [move.term])]
        parts = list(zip(move.makes, [formula] if move.rule == "copy_r" else operands, strict=False))
        for index, premise in enumerate(move.premises):
            if move.rule == "copy_r":
                new = parts
            elif move.rule in _RIGHT_RULES and move.rule != "with_r":
                new = [parts[number] for number in _RIGHT_RULES[move.rule]]
            else:
                new = [parts[number] for number in (_GOALS | _RIGHT_RULES).get(move.rule, ())[index : index + 1]]
            pending.append((premise, (*new, *waiting[1:])))
    return plan


def for_forum(plan: Move, stoup: Hashable = None) -> Move:
    return _Rewriter().run(plan, stoup)


def _refuting(goal: Hashable, name: Hashable, then: Move, rule: str = "lolli_r") -> Move:
    """From the goal B ⊸ ⊥, or B ⊃ ⊥, to the hypothesis B."""
    bottom = object()
    return Move(rule, goal, [Move("bot_r", bottom, [then])], [name, bottom])


def _negation_r(goal: Hashable, name: Hashable, then: Move) -> Move:
    unfolded = object()
    return Move("unfold_r", goal, [_refuting(unfolded, name, then)], [unfolded])


def _implies_bottom(name: Hashable, then: Move, rule: str = "lolli_s") -> Move:
    """From B ⊸ ⊥ or B ⊃ ⊥ in the stoup to the goal B."""
    return Move(rule, None, [Move("bot_s"), then], [name])


def _negation_s(name: Hashable, then: Move) -> Move:
    return Move("unfold_s", None, [_implies_bottom(name, then)])


class _Rewriter:
    def __init__(self) -> None:
        self.pending: list[tuple[Move, Move, Hashable]] = []

    def later(self, move: Move, stoup: Hashable = None) -> Move:
        """What `move` will become, with the hypothesis of that name in the stoup."""
        self.pending.append((result := Move(""), move, stoup))
        return result

    def run(self, plan: Move, stoup: Hashable) -> Move:
        root = self.later(plan, stoup)
        while self.pending:
            result, move, stoup = self.pending.pop()
            result.become(self.rewritten(move, stoup))
        return root

    def rewritten(self, move: Move, stoup: Hashable) -> Move:
        rule, name = move.rule, move.principal
        if rule.startswith("aside"):
            return self.put_aside(name, rule.split()[1], self.later(move.premises[0]))
        if rule == "dual_r":
            return _negation_r(name, move.makes[0], self.later(move.premises[0]))
        if rule in _RIGHT_RULES:
            return Move(rule, name, [self.later(premise) for premise in move.premises], move.makes, move.term)
        if rule == "copy":
            return Move("choose!", name, [self.later(move.premises[0], move.makes[0])])
        if rule == "copy_r" and stoup is not None:
            return Move("initial?", name)
        if rule == "copy_r" and move.premises[0].rule == "init":
            return Move("choose", move.premises[0].principal, [Move("initial?", name)])
        if rule == "copy_r":
            return Move("choose?", name, [self.later(move.premises[0])], move.makes)
        if rule.rstrip("12").endswith("_r"):
            return Move("choose", ("unfolded", name), [self.defined_goal(move)])
        return self.hypothesis(move) if name == stoup else Move("choose", name, [self.hypothesis(move)])

    @staticmethod
    def put_aside(name: Hashable, connective: str, then: Move) -> Move:
        """A goal with a defined connective becomes a hypothesis, to be chosen later."""
        if not connective.startswith("$"):
            return Move("atomic_r", name, [then])
        finish, middle = _refuting if connective in ("$one", "$zero", "$bang") else _negation_r, object()
        return Move("unfold_r", name, [finish(middle, ("unfolded", name), then)], [middle])

    def defined_goal(self, move: Move) -> Move:
        """With the hypothesis that the goal unfolded to in the stoup."""
        if move.rule == "bang_r":
            return _implies_bottom(move.makes[0], self.later(move.premises[0]), "imp_s")
        parts = zip(_GOALS.get(move.rule, ()), move.premises, strict=True)
        negations = [_negation_s(move.makes[part], self.later(premise)) for part, premise in parts]
        rules = {
            "tensor_r": "par_s",
            "plus_r1": "with_s1",
            "plus_r2": "with_s2",
            "exists_r": "forall_s",
            "one_r": "bot_s",
        }
        return Move(rules[move.rule], None, negations, term=move.term)

    def hypothesis(self, move: Move) -> Move:
        """With the hypothesis in the stoup."""
        rule, makes = move.rule, move.makes

        def in_stoup(part: int, premise: int = 0) -> Move:
            return self.later(move.premises[premise], makes[part])

        def rest(premise: int = 0) -> Move:
            return self.later(move.premises[premise])

        goal, one, other = object(), object(), object()
        match rule:
            case "init":
                return Move("initial", next(iter(move.absorbs)))
            case "bot_l":
                return Move("bot_s")
            case "par_l":
                return Move("par_s", None, [in_stoup(0), in_stoup(1, 1)])
            case "with_l1" | "with_l2" | "forall_l":
                return Move(rule.replace("_l", "_s"), None, [in_stoup(rule == "with_l2")], term=move.term)
            case "lolli_l" | "imp_l":
                return Move(rule[:-1] + "s", None, [in_stoup(1, 1), rest()], makes[:1])
            case "whynot_l":
                return Move("whynot_s", None, [rest()], makes[:1])
            case "dual_l":
                return _negation_s(makes[0], rest())
            case "one_l" | "zero_l":
                return _negation_s(goal, Move("bot_r", goal, [rest()]) if move.premises else Move("top_r", goal))
            case "bang_l":
                return _negation_s(goal, _refuting(goal, makes[0], rest(), "imp_r"))
            case "tensor_l":
                both = _negation_r(one, makes[0], _negation_r(other, makes[1], rest()))
                inner = Move("par_r", goal, [both], [one, other])
            case "plus_l":
                branches = [_negation_r(one, makes[0], rest()), _negation_r(other, makes[1], rest(1))]
                inner = Move("with_r", goal, branches, [one, other])
            case _:
                inner = Move("forall_r", goal, [_negation_r(one, makes[0], rest())], [one], move.term)
        return Move("unfold_s", None, [_negation_s(goal, inner)])
