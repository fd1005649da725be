"""`ill` into Lolli: a hypothesis `!D` is unrestricted, and `!A -o B` is `A => B`."""

from __future__ import annotations

from functools import cache

from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.proof import Proof
from logics.kernel.terms import App, Lam, Term, app

from ..cuts.elimination import Workbench
from ..cuts.nodes import Node
from .formulas import IMP, LOLLI, Outside, besides, connective, inside, operands, plain_atom, under, within
from .steps import folded, principal, stated, step, taken_apart, without_cuts, witnesses

_NO_CLAUSE = {"tensor": "a tensor", "plus": "a sum", "one": "1", "zero": "0", "exists": "an existential formula"}
_FRAGMENT = "A clause is made of atoms, top, &, -o and forall, with at most one ! before the whole of it."


def ill_to_lolli(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    """Cuts go first, since their formulas may be outside the grammar. Lolli's axioms are on atoms."""
    clause, (hypotheses, (goal,)) = cache(_clause), theorem.statement.zones
    for formula in hypotheses:
        within(_hypothesis, formula, source, _FRAGMENT)
    image = within(_goal, goal, source, _FRAGMENT)

    def translate(node: Node, rule: str, above: list[Proof]) -> Proof:
        formula = principal(node)
        is_banged = connective(formula) == "lolli" and connective(operands(formula)[0]) == "bang"
        if rule in ("weaken", "contract"):
            return above[0]
        if rule == "derelict":
            return step("absorb", clause(operands(formula)[0]), *above)
        if rule == "lolli_l" and is_banged:
            # A left rule would leave a clause that promotion cannot take, so the proof of !G ends in bang_r.
            return step("imp_l", clause(formula), above[0].premises[0], above[1])
        rule = "bang_r" if rule == "promote" else "imp_r" if is_banged else rule
        on = None if "_r" in rule else clause(formula)
        shares = {"Δ1": tuple(map(clause, besides("bang", node.contexts["Γ1"])))} if "Γ1" in node.contexts else {}
        return step(rule, on, *above, terms=witnesses(node))._replace(shares=shares)

    root, _ = taken_apart(Workbench(without_cuts(theorem, source), source).expand(), source)
    zones = [tuple(map(clause, zone)) for zone in (under("bang", hypotheses), besides("bang", hypotheses))]
    return stated(target, (*zones, (image,)), folded(root, translate))


def _hypothesis(formula: Term) -> Term:
    return _clause(operands(formula)[0] if connective(formula) == "bang" else formula)


def _clause(formula: Term) -> Term:
    name = connective(formula)
    if name in (*_NO_CLAUSE, "bang"):
        raise Outside(f"{_NO_CLAUSE[name]} cannot be a clause" if name != "bang" else "it has a ! inside a clause")
    return _image(formula, is_goal=False)


def _goal(formula: Term) -> Term:
    return _image(formula, is_goal=True)


def _image(formula: Term, is_goal: bool) -> Term:
    assert isinstance(formula, App)
    same, other = (_goal, _clause) if is_goal else (_clause, _goal)
    if connective(formula) == "lolli":
        premise, result = formula.args
        if connective(premise) == "bang":
            return IMP(other(operands(premise)[0]), same(result))
        return LOLLI(other(premise), same(result))
    if not connective(formula):
        return plain_atom(formula)
    return app(formula.head, tuple([inside(p, same) if isinstance(p, Lam) else same(p) for p in formula.args]))
