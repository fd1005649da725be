"""The plan of a search, rewritten for each linear calculus but Forum."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from .plan import Move, preorder

_IMPLICATIONS = ("lolli_l", "imp_l", "rimp_l", "limp_l")
_CLAUSE_RULES = (*_IMPLICATIONS, "with_l1", "with_l2", "forall_l", "init")
_STORES = ("bang_l", "whynot_r")
_ADDITIVE = ("with_r", "plus_l")


def for_ordered(plan: Move) -> Move:
    for move in preorder(plan):
        if move.rule in _IMPLICATIONS:
            move.premises.reverse()
    return plan


def for_lolli(plan: Move) -> Move:
    for move in preorder(plan):
        move.rule = "absorb" if move.rule == "copy" else move.rule
    return plan


def for_uniform(plan: Move, ordered: bool) -> Move:
    """The form of `olli`, where a clause is chosen once and then stays in focus."""
    pending = [(for_ordered(plan), False)]
    while pending:
        move, in_focus = pending.pop()
        if move.rule in _CLAUSE_RULES and not in_focus:
            inner = Move("")
            inner.become(move)
            move.become(Move("choose" if ordered else "choose_linear", inner.principal, [inner]))
        elif move.rule in ("copy", "place"):
            move.rule, move.makes = "choose!" if move.rule == "copy" else "choose_linear", ()
        else:
            move.principal, move.formula = None, None
            move.absorbs = () if move.rule == "init" else move.absorbs
        keeps_focus = move.rule in _CLAUSE_RULES or move.rule.startswith("choose")
        pending += [(premise, keeps_focus and not index) for index, premise in enumerate(move.premises)]
    return plan


def with_structural_rules(plan: Move) -> Move:
    """For `ill` and `cll`. A formula under ! is contracted if it is used again, and weakened once it is not."""
    moves = list(preorder(plan))
    needs: dict[Move, frozenset[Hashable]] = {}
    for move in reversed(moves):
        needed = frozenset[Hashable]().union(*[needs[premise] for premise in move.premises])
        needs[move] = needed | {move.principal} if move.rule.startswith("copy") else needed - set(move.makes)

    def rewritten(move: Move, held: Mapping[Hashable, Hashable]) -> Move:
        """`held` gives the name that each unrestricted formula has in this branch."""
        unused = [name for name in held if name not in needs[move]]
        result = step(move, {name: actual for name, actual in held.items() if name in needs[move]})
        for name in reversed(unused):
            result = Move("weaken", held[name], [result])
        return result

    def step(move: Move, held: dict[Hashable, Hashable]) -> Move:
        if move.rule in _STORES:
            return rewritten(move.premises[0], held | {move.makes[0]: move.principal})
        copies: dict[Hashable, Hashable] = {}
        if move.rule.startswith("copy"):
            name, (premise,) = move.principal, move.premises
            copies = {name: object()} if name in needs[premise] else {}
            rest = {other: actual for other, actual in held.items() if other != name} | copies
            move.become(Move("derelict", held[name], [rewritten(premise, rest)], move.makes))
        elif move.premises[1:] and move.rule not in _ADDITIVE:
            first, second = ({name: held[name] for name in held if name in needs[p]} for p in move.premises)
            copies = {name: object() for name in first if name in second}
            move.premises = [rewritten(move.premises[0], first), rewritten(move.premises[1], second | copies)]
        else:
            move.rule = "promote" if move.rule in ("bang_r", "whynot_l") else move.rule
            move.premises = [rewritten(premise, held) for premise in move.premises]
        for name, copy in copies.items():
            move = Move("contract", held[name], [move], [copy])
        return move

    return rewritten(plan, {})
