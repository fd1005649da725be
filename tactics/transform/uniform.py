"""Uniform proofs in the several forms that Lolli and Olli give them.

The common form is the plan of a proof in `olli`. The others differ from it only in how a clause is used,
so each conversion rewrites the moves from a choice of clause to its head. All of them work in place.
"""

from __future__ import annotations

from collections.abc import Callable

from logics.kernel.terms import App, Lam, Term

from .plan import Misfit, Move, preorder

_CHOICES = ("choose", "choose_linear", "choose!")
_LEFT_RULES = {"$lolli": "lolli_l", "$imp": "imp_l", "$arrow": "imp_l", "$rimp": "rimp_l", "$limp": "limp_l"}
_RESIDUAL_RULES = {"forall_l": "exists_r", "with_l1": "plus_r1", "with_l2": "plus_r2"}
_CLAUSE_RULES = {right: left for left, right in _RESIDUAL_RULES.items()}


def _rewrite(plan: Move, rewrite: Callable[[Move], object]) -> None:
    for choice in [move for move in preorder(plan) if move.rule in _CHOICES][::-1]:
        rewrite(choice)


def _spine(choice: Move) -> list[Move]:
    """The moves on the clause, from its outermost connective to its head."""
    spine = [choice.premises[0]]
    while spine[-1].premises:
        spine.append(spine[-1].premises[0])
    return spine


def require_uniform(plan: Move) -> None:
    """A formula put for a variable can make a clause into something that is no clause."""
    allowed = {"init", *_LEFT_RULES.values(), *_RESIDUAL_RULES}
    for choice in preorder(plan):
        if choice.rule in _CHOICES and not allowed.issuperset(move.rule for move in _spine(choice)):
            raise Misfit("the proof is not uniform")


def _place(choice: Move) -> None:
    choice.left = [move.premises[1] for move in _spine(choice) if move.rule == "limp_l"]


def to_uniform(plan: Move) -> None:
    _rewrite(plan, _place)


def _unfocused(choice: Move, rules: dict[str, str]) -> list[Move]:
    """Name the clause at each step, as a calculus without a stoup must."""
    _place(choice)
    spine, name = _spine(choice), choice.principal
    if choice.rule == "choose!":
        name = object()
        choice.makes = (name,)
    for move in spine:
        move.principal, name = name, object()
        move.makes = (None, name) if len(move.premises) == 2 or move.rule == "with_l2" else (name,)
    if choice.rule in rules:
        choice.rule = rules[choice.rule]
    else:
        choice.become(spine[0])  # they now share their list of premises
    return spine


def to_ordered(plan: Move) -> None:
    _rewrite(plan, lambda choice: _unfocused(choice, {"choose!": "copy", "choose_linear": "place"}))


def to_linear(plan: Move) -> None:
    def rewrite(choice: Move) -> None:
        for move in _unfocused(choice, {"choose!": "absorb"}):
            move.premises.reverse()  # the antecedent comes first

    _rewrite(plan, rewrite)


def to_resolution(plan: Move) -> None:
    def rewrite(choice: Move) -> None:
        choice.rule = "choose" if choice.rule == "choose_linear" else choice.rule
        for move in _spine(choice):
            if move.rule == "imp_l":
                move.premises[1] = Move("bang_r", None, [move.premises[1]])
            move.rule = _RESIDUAL_RULES.get(move.rule, "tensor_r" if move.premises else "eq_r")

    _rewrite(plan, rewrite)


def to_residual(plan: Move) -> None:
    def rewrite(choice: Move) -> None:
        if choice.rule == "choose":
            return
        last, rest = choice, Move("one_r")
        for move in _spine(choice)[:-1]:
            if move.rule in _RESIDUAL_RULES:
                last.premises = [Move(_RESIDUAL_RULES[move.rule], term=move.term)]
                last = last.premises[0]
            else:
                goal = move.premises[1]
                if move.rule in ("imp_l", "lolli_l"):
                    goal = Move("bang_r" if move.rule == "imp_l" else "mobile_r", None, [goal])
                rest = Move("twist_r" if move.rule == "rimp_l" else "fuse_r", None, [goal, rest])
        last.premises = [Move("fuse_r", None, [Move("eq_r"), rest])]

    _rewrite(plan, rewrite)


def _inner(clause: Term, rule: str) -> Term:
    """The part of a clause that a rule goes on with."""
    assert isinstance(clause, App)
    part = clause.args[0 if rule == "with_l1" else -1]
    return part.body if isinstance(part, Lam) else part


def _left_rule(clause: Term | None) -> str | None:
    return _LEFT_RULES.get(clause.head.name) if isinstance(clause, App) else None


def from_resolution(plan: Move) -> None:
    def rewrite(choice: Move) -> None:
        choice.rule = "choose_linear" if choice.rule == "choose" else choice.rule
        clause = choice.formula
        for move in _spine(choice):
            assert clause
            move.rule = _CLAUSE_RULES.get(move.rule) or _left_rule(clause) or "init"
            if move.rule == "imp_l":
                move.premises[1] = move.premises[1].premises[0]
            clause = _inner(clause, move.rule) if move.premises else None

    _rewrite(plan, rewrite)


def from_residual(plan: Move) -> None:
    def rewrite(choice: Move) -> None:
        if choice.rule == "choose":
            return
        *choices, product, _ = _spine(choice)
        goals, rest = [], product.premises[1]  # innermost first
        while rest.premises:
            goals.append(rest.premises[0])
            rest = rest.premises[1]
        clause, last = choice.formula, choice
        choices.reverse()
        while clause and (choices or goals):
            if rule := _left_rule(clause):
                goal = goals.pop()
                move = Move(rule, None, [Move("init"), goal.premises[0] if rule in ("imp_l", "lolli_l") else goal])
            else:
                picked = choices.pop()
                move = Move(_CLAUSE_RULES[picked.rule], None, [Move("init")], term=picked.term)
            last.premises[0] = move
            last, clause = move, _inner(clause, move.rule)
        last.premises[0] = Move("init")

    _rewrite(plan, rewrite)
