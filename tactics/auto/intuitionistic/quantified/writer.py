"""From the facts of the ground search to a cut-free proof in `lj` or `nj`.

A left fact is derived as low as its hypotheses allow, so the branches above share it.
"""

from __future__ import annotations

from typing import NamedTuple

from logics.kernel.proof import Proof
from logics.kernel.terms import App, Lam, Term, app
from logics.models.congruence import Congruence

from ....effort import effort
from ....proof.traverse import Visit, post_order, unwound
from ...equality import rewriting
from ...goals import CLOSE, CONTRACT, INIT, connective, rule_for
from .formulas import Fact, Formulas, Node

_LEFT = {"part", "instance", "apply"}
_ONE_PREMISE = {"lambda", "general", "choice"}


class _Place(NamedTuple):
    context: frozenset[Term]
    assumed: int  # the bits of the hypotheses and eigenvariables at hand
    mentioned: int  # those of the eigenvariables that are no longer fresh
    renamed: dict[Term, Term]


class _Piece(NamedTuple):
    proof: Proof
    uses: set[Term]  # the principal formulas on the left


def _renamed(term: Term, names: dict[Term, Term]) -> Term:
    if not names:
        return term
    if isinstance(term, Lam):
        return Lam(term.hint, term.variable, _renamed(term.body, names))
    return app(term.head, tuple([_renamed(arg, names) for arg in term.args])) if term.args else names.get(term, term)


class Writer:
    def __init__(self, formulas: Formulas, natural: bool) -> None:
        self.formulas, self.natural, self.effort = formulas, natural, effort()
        self.axiom_rule, self.left_side, self.right_side = (CLOSE, "e", "i") if natural else (INIT, "l", "r")

    def proof(self, fact: Fact, hypotheses: list[Node]) -> Proof:
        return unwound(self.block(fact, _Place(frozenset([node.term for node in hypotheses]), fact.uses, 0, {}))).proof

    def axiom(self, formula: Term) -> _Piece:
        return _Piece(Proof(self.axiom_rule, (formula,)), {formula})

    def left(self, formula: Term, *premises: _Piece, terms: tuple[Term, ...] = ()) -> _Piece:
        """In `lj` most rules consume their formula, which is copied first if it is needed again."""
        proof = Proof(rule_for(formula, self.left_side), (formula,), tuple([p.proof for p in premises]), terms=terms)
        kind = connective(formula)
        consuming = () if self.natural or kind == "forall" else premises[kind in ("imp", "not") :]
        if any(formula in premise.uses for premise in consuming):
            proof = Proof(CONTRACT, (formula,), (proof,))
        uses = premises[-1].uses if premises else set()
        uses.update([formula], *[premise.uses for premise in premises[:-1]])
        return _Piece(proof, uses)

    def right(self, goal: Term, *premises: _Piece, choice: int | None = None, terms: tuple[Term, ...] = ()) -> _Piece:
        proof = Proof(rule_for(goal, self.right_side, choice), (), tuple([p.proof for p in premises]), terms=terms)
        return _Piece(proof, set[Term]().union(*[premise.uses for premise in premises]))

    def block(self, fact: Fact, place: _Place) -> Visit[_Piece]:
        """The left facts that can be had here, and then the right one."""
        self.effort.check_time()
        names, context, mentioned = place.renamed, set(place.context), place.mentioned

        def is_missing(step: Fact) -> bool:
            return step.rule in _LEFT and _renamed(step.node.term, names) not in context

        def sources(step: Fact) -> tuple[Fact, ...]:
            is_there = step.rule in _LEFT and not step.uses & ~place.assumed and not is_missing(step)
            return () if is_there else step.premises

        steps: list[tuple[Term, list[_Piece], tuple[Term, ...]]] = []
        for step in () if fact.rule in _ONE_PREMISE else post_order(fact, sources):
            if step.uses & ~place.assumed or not is_missing(step):
                continue
            source = step.premises[0].node
            formula, arguments, terms = _renamed(source.term, names), [], list[Term]()
            if step.rule == "instance":
                mentioned |= self.formulas.needs(source.instances[step.node])
                terms.append(_renamed(source.instances[step.node], names))
            elif step.rule == "apply":
                here = _Place(frozenset(context), place.assumed, mentioned, names)
                arguments.append((yield self.block(step.premises[1], here)))
            if connective(formula) == "not":
                piece = self.left(formula, *arguments)
                break
            steps.append((formula, arguments, tuple(terms)))
            context.update([_renamed(n.term, names) for n in (source.parts if step.rule == "part" else [step.node])])
        else:
            piece = yield self.concluded(fact, _Place(frozenset(context), place.assumed, mentioned, names))
        for formula, arguments, given in reversed(steps):
            piece = self.left(formula, *arguments, piece, terms=given)
        return piece

    def under(self, hypothesis: Node, fact: Fact, place: _Place) -> Visit[_Piece]:
        context = place.context | {_renamed(hypothesis.term, place.renamed)}
        return self.block(fact, place._replace(context=context, assumed=place.assumed | hypothesis.bit))

    def eigenvariable(self, node: Node, fact: Fact, place: _Place) -> tuple[Term, _Place]:
        """A lemma may be used where its own eigenvariable is already taken, and then needs another."""
        witnesses, names = self.formulas.witnesses, place.renamed
        variable = witnesses.of(node.term)
        bit = self.formulas.needs(variable)
        if bit & place.mentioned:
            names = names | {variable: witnesses.fresh.eigenvariable(node.term)}
        return _renamed(variable, names), _Place(place.context, fact.uses | bit, place.mentioned | bit, names)

    def body(self, fact: Fact, place: _Place) -> Visit[_Piece]:
        """From the fact of an implication, a proof of its consequent that may use its antecedent."""
        if fact.rule == "lambda":
            return (yield self.under(fact.node.parts[0], fact.premises[0], place))
        implication = _renamed(fact.node.term, place.renamed)
        assert isinstance(implication, App)
        return self.left(implication, *map(self.axiom, implication.args))

    def concluded(self, fact: Fact, place: _Place) -> Visit[_Piece]:
        node, names = fact.node, place.renamed
        goal = _renamed(node.term, names)
        formulas = [_renamed(premise.node.term, names) for premise in fact.premises]
        match fact.rule, fact.premises:
            case "use", _:
                return self.axiom(goal)
            case "rewrite", _:
                found = rewriting(Congruence(formulas), goal, self.axiom_rule)
                assert found
                return _Piece(found.proof, set(found.uses))
            case "absurd" | "case", [source, *branches]:
                cases = []
                for part, branch in zip(source.node.parts, branches, strict=True):
                    cases.append((yield self.under(part, branch, place)))
                return self.left(formulas[0], *cases)
            case "open", [source, rest]:
                variable, inside = self.eigenvariable(source.node, fact, place)
                piece = yield self.under(self.formulas.opened(source.node)[0], rest, inside)
                return self.left(formulas[0], piece, terms=(variable,))
            case "general", [rest]:
                variable, inside = self.eigenvariable(node, fact, place)
                return self.right(goal, (yield self.block(rest, inside)), terms=(variable,))
            case "lambda", _:
                return self.right(goal, (yield self.body(fact, place)))
            case "choice", [part] if node.parts:
                return self.right(goal, (yield self.block(part, place)), choice=node.parts.index(part.node))
            case "choice", [part]:
                term = node.instances[part.node]
                inside = place._replace(mentioned=place.mentioned | self.formulas.needs(term))
                return self.right(goal, (yield self.block(part, inside)), terms=(_renamed(term, names),))
        pieces = []
        for premise in fact.premises:
            pieces.append((yield (self.body if connective(goal) == "iff" else self.block)(premise, place)))
        return self.right(goal, *pieces)
