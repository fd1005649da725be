"""`ill` into ordered logic. Hypotheses are linear, or unrestricted if they have a `!`; none stays in the ordered zone.

So the parts of `*`, `+` and `exists` are made mobile, and the other left rules become a cut with a lemma.
"""

from __future__ import annotations

from logics.calculus import Calculus
from logics.kernel.check import Theorem
from logics.kernel.patterns import Connective
from logics.kernel.proof import Proof
from logics.kernel.terms import Term

from ..cuts.nodes import Formulas, Node
from .formulas import EXISTS, PLUS, Image, besides, connective, inside, operands, under
from .steps import folded, principal, stated, step, taken_apart, tidied, witnesses

_FUSE, _MOBILE = Connective("$fuse", "infix"), Connective("$mobile", "prefix")


def ill_to_oll(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    image = Image(
        {
            "tensor": lambda a, b: _FUSE(_MOBILE(a), _MOBILE(b)),
            "plus": lambda a, b: PLUS(_MOBILE(a), _MOBILE(b)),
            "exists": lambda body: EXISTS(inside(body, _MOBILE)),
        }
    )
    hypotheses, goal = map(image.all, theorem.statement.zones)
    proof = folded(taken_apart(theorem, source)[0], lambda node, rule, above: _rule(image, node, rule, above))
    result = stated(target, (under("bang", hypotheses), besides("bang", hypotheses), (), goal), proof)
    return tidied(result, target, theorem, source)


def _rule(image: Image, node: Node, rule: str, above: list[Proof]) -> Proof:
    formula, terms, made = image.of(principal(node)), image.all(witnesses(node)), image.all(node.made())
    first = besides("bang", image.all(node.contexts.get("Γ1", ())))

    def placed(*premises: Proof, **shares: Formulas) -> Proof:
        return step(
            "place",
            formula,
            step(rule.replace("tensor", "fuse"), formula, *premises, terms=terms)._replace(shares=shares),
        )

    match rule:
        case "weaken" | "contract":
            return above[0]
        case "init" if connective(formula) == "bang":
            return step("bang_r", None, _copied(operands(formula)[0]))
        case "init" | "one_l" | "zero_l":
            return placed(*above)
        case "promote":
            return step("bang_r", None, *above)
        case "derelict":
            return _cut(made[0], _copied(made[0]), (), above[0])
        case "cut":
            return _cut(formula, above[0], first, above[1])
        case "with_l1" | "with_l2" | "forall_l":
            return _cut(made[0], placed(step("init", made[0])), (formula,), above[0])
        case "lolli_l":
            result = operands(formula)[1]
            return _cut(result, placed(step("init", result), above[0], Δ1=()), (formula, *first), above[1])
        case "tensor_l":
            return placed(_moved(made, above[0]))
        case "plus_l" | "exists_l":
            return placed(*[_moved((part,), premise) for part, premise in zip(made, above, strict=True)])
        case "tensor_r":
            return step("fuse_r", None, *[step("mobile_r", None, premise) for premise in above], Δ1=first)
        case "plus_r1" | "plus_r2" | "exists_r":
            return step(rule, None, step("mobile_r", None, *above), terms=terms)
        case "lolli_r":
            return step(rule, None, _stored(operands(formula)[0], above[0]))
    return step(rule, None, *above, terms=terms)


def _copied(formula: Term) -> Proof:
    return step("copy", formula, step("init", formula))


def _stored(formula: Term, proof: Proof) -> Proof:
    """A new linear hypothesis goes where `proof` expects it."""
    return step("place", formula, step("bang_l", formula, proof)) if connective(formula) == "bang" else proof


def _moved(parts: Formulas, proof: Proof) -> Proof:
    for part in parts:
        proof = _stored(part, proof)
    for part in parts[::-1]:
        proof = step("mobile_l", _MOBILE(part), proof)
    return proof


def _cut(formula: Term, lemma: Proof, share: Formulas, use: Proof) -> Proof:
    return step("cut_linear", None, lemma, _stored(formula, use), terms=(formula,), Δ1=share)
