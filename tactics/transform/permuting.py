"""From any proof in `lolli` or `oll` to a uniform one (Hodas and Miller, propositions 4 and 5; Polakow, theorem 19).

Each left rule is moved up, past every rule that does not work on its result, and so comes to rest just below the
`init` of its head. It is copied into both premises of a `with_r`, and vanishes where a `top_r` absorbs its result.
All those swaps are made in one pass: a hypothesis carries the left rules that made it, and `init` sets them down.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from logics import limits
from logics.calculus import Calculus
from logics.errors import StepError
from logics.kernel.check import Theorem
from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Derivation, Proof
from logics.kernel.terms import Term, const, contracted, expand, heads, is_atom

from ..effort import LimitReached, effort
from ..proof.ancestry import as_passed, members
from ..proof.divide import CLAUSE_RULES, IMPLICATIONS, Misfit
from ..proof.expand import derivation_of
from ..proof.finish import rules_in
from ..proof.traverse import Visit, nodes_of, unwound
from .backchaining import concluded
from .cuts.elimination import Workbench
from .forms import FROM_COMMON
from .retrace import Renaming
from .routes import require_grammar

_CHOICES = {"set": "choose!", "multiset": "choose_linear", "list": "choose"}  # by the kind of the clause's zone
_MOVES = ("absorb", "copy", "place")


def from_lolli(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    return _uniform(theorem, source, target, main=1)


def from_oll(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    return _uniform(theorem, source, target, main=0)


def _uniform(theorem: Theorem, source: Calculus, target: Calculus, main: int) -> Theorem:
    """`main` is the premise of a left implication that holds the consequent."""
    require_grammar(theorem, target)
    if any(rule.startswith("cut") for rule in rules_in(theorem.proof)):
        theorem = Workbench(theorem, source).eliminate()
    inits = [node for node in nodes_of(derivation_of(theorem)) if node.schema.rule == "init"]
    if not all(is_atom(node.principals[0].formula) for node in inits):
        theorem = Workbench(theorem, source).expand()
    root = derivation_of(theorem)

    def attempt(renames: bool) -> Theorem:
        proof = _Permuter(root, source, main, renames).proof()
        return concluded(FROM_COMMON[target.settings["proofs"]](proof), root, theorem, target)

    try:
        # A premise that has moved up stands beside new hypotheses, which may mention one of its eigenvariables.
        with suppress(StepError):
            return attempt(renames=False)
        return attempt(renames=True)
    except Misfit as misfit:
        raise StepError(f"the proof does not carry over to {target.name}: {misfit}") from None


class _Hypothesis(NamedTuple):
    """What has been made so far of a clause that the uniform proof still holds whole."""

    choice: str
    name: Hashable
    row: tuple[Hashable, ...] = ()  # the ordered hypotheses that it has taken the place of
    last: _Moved | None = None


class _Place(NamedTuple):
    node: Derivation
    hypotheses: Mapping[Occurrence, _Hypothesis]
    renaming: Renaming


class _Moved(NamedTuple):
    """A left rule on its way up."""

    step: Proof
    antecedent: _Place | None
    earlier: _Moved | None


class _Permuter:
    def __init__(self, root: Derivation, source: Calculus, main: int, renames: bool) -> None:
        self.root, self.main, self.renames, self.steps = root, main, renames, 0
        terms = [*root.sequent.formulas(), *[term for node in nodes_of(root) for term in node.proof.terms]]
        self.taken, self.numbers = {head.name for head in heads(terms)} | set(source.notation.constants), count(1)

    def proof(self) -> Proof:
        """In the form of `olli`."""
        return unwound(self.visit(self.above(_Place(self.root, {}, Renaming()), 0, {})))

    def above(self, place: _Place, number: int, made: Mapping[Occurrence, _Hypothesis]) -> _Place:
        """A hypothesis that is new and not among `made` is assumed here, and is its own name."""
        node, known = place.node.premises[number], {**place.hypotheses, **made}
        passed = as_passed(place.node, number)
        hypotheses = {own: known.get(passed[own]) or _assumed(node, own, passed[own]) for own in members(node)[:-1]}
        return _Place(node, hypotheses, place.renaming)

    def visit(self, place: _Place) -> Visit[Proof]:
        while place.node.schema.rule in (*_MOVES, *CLAUSE_RULES) and place.node.premises:
            place = self.past_left_rule(place)
        self.tick()
        node, rule = place.node, place.node.schema.rule
        if rule == "init":
            return (yield self.set_down(_principal(place)))
        if not rule.rstrip("12").endswith("_r"):
            raise Misfit(f"it uses {rule}, since a formula put for a variable has made a clause into none")
        if self.renames and rule == "forall_r":
            place = self.renamed(place)
        premises = []
        for number in range(len(node.premises)):
            premises.append((yield self.visit(self.above(place, number, {}))))
        made = {part: node.binding[key] for key, _, part, _ in node.schema.made}
        absorbed = _row(place) if rule == "top_r" else ()
        makes = tuple([made.get(part) for part in range(max(made, default=-1) + 1)])
        return Proof(rule, absorbed, tuple(premises), makes, _terms(place))

    def past_left_rule(self, place: _Place) -> _Place:
        self.tick()
        node, rule, hypothesis = place.node, place.node.schema.rule, _principal(place)
        main = self.main if rule in IMPLICATIONS else 0
        if rule not in _MOVES:
            antecedent = self.above(place, 1 - main, {}) if rule in IMPLICATIONS else None
            row = hypothesis.row + (_row(antecedent) if antecedent else ())
            moved = _Moved(Proof(rule, terms=_terms(place)), antecedent, hypothesis.last)
            hypothesis = hypothesis._replace(row=row, last=moved)
        return self.above(place, main, {node.binding[made.key]: hypothesis for made in node.schema.made})

    def set_down(self, hypothesis: _Hypothesis) -> Visit[Proof]:
        proof, moved = Proof("init"), hypothesis.last
        while moved:
            self.tick()
            others = [(yield self.visit(moved.antecedent))] if moved.antecedent else []
            proof, moved = moved.step._replace(premises=(proof, *others)), moved.earlier
        return Proof(hypothesis.choice, (hypothesis.name,), (proof,))

    def renamed(self, place: _Place) -> _Place:
        old = contracted(place.node.binding["y"])
        assert old
        stem = old.name.rstrip("0123456789")
        name = next(name for number in self.numbers if (name := f"{stem}{number}") not in self.taken)
        return place._replace(renaming=Renaming(place.renaming.values.set(old, expand(const(name, old.type)))))

    def tick(self) -> None:
        self.steps += 1
        if not self.steps % 64:
            effort().check_time()
        if self.steps > limits.REDUCED_STEPS:
            raise LimitReached(f"the uniform proof has more than the limit of {limits.REDUCED_STEPS:,} steps")


def _assumed(node: Derivation, occurrence: Occurrence, name: Hashable) -> _Hypothesis:
    kind = next(kind for kind, zone in zip(node.schema.kinds, node.sequent.zones, strict=True) if occurrence in zone)
    return _Hypothesis(_CHOICES[kind], name, (name,) * (kind == "list"))


def _principal(place: _Place) -> _Hypothesis:
    return next(place.hypotheses[o] for o in place.node.principals if o in place.hypotheses)


def _row(place: _Place) -> tuple[Hashable, ...]:
    return tuple([name for hypothesis in place.hypotheses.values() for name in hypothesis.row])


def _terms(place: _Place) -> tuple[Term, ...]:
    return tuple([place.renaming.replacer.replace(place.node.binding[name]) for name in place.node.schema.given])
