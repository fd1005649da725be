"""Putting the derivation of a derived rule in the place of each use, and the test that this can always be done.

The proofs made here name formulas and positions, never occurrences, so the parts fit wherever their sequents are equal.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import count

from logics.calculus import Calculus
from logics.errors import StepError
from logics.kernel.check import Checker, Theorem
from logics.kernel.patterns import Contents, Occurrence
from logics.kernel.proof import Derivation, Position, Proof, Share
from logics.kernel.schema import Sequent
from logics.kernel.terms import App, Head, Lam, Term, const, contracted, expand, heads

from ..proof.finish import checked, finish
from ..proof.traverse import nodes_of
from ..rules.parameters import constants
from ..shape import Shape, shape_of
from ..state.goals import State
from ..state.substitution import Replacer
from .figures import PREMISE, Derived, derived_in, with_kernel, with_rules


def finish_unfolded(state: State, statement: Sequent) -> Theorem:
    """As `finish`. The result has primitive steps only, and the calculus's own kernel has checked them."""
    if not (rules := derived_in(state)):
        return finish(state, statement)
    draft = finish(state._replace(calculus=with_kernel(with_rules(state.calculus, rules.values()))), statement)
    nodes = nodes_of(Checker(draft.rules, keeps=True).statement(statement, draft.proof))
    taken = {head.name for head in _constants(nodes)} | set(state.calculus.notation.constants)

    def fresh(head: Head) -> Term:
        taken.add(name := next(name for n in count(1) if (name := f"{head.name}{n}") not in taken))
        return expand(const(name, head.type))

    proofs, same = dict[Derivation, Proof](), _Instance({}, {})
    for node in nodes:
        above, rule = [proofs[premise] for premise in node.premises], rules.get(node.schema.rule)
        proofs[node] = _unfolded(rule, node, above, fresh) if rule else same.step(node, above)
    return checked(state.calculus, statement, proofs[nodes[-1]])


def _constants(nodes: Sequence[Derivation]) -> list[Head]:
    return constants([*nodes[-1].sequent.formulas(), *[term for node in nodes for term in node.proof.terms]])


def _unfolded(rule: Derived, use: Derivation, above: Sequence[Proof], fresh: Callable[[Head], Term]) -> Proof:
    assert rule.derivation
    nodes, stand_ins = nodes_of(rule.derivation.premises[0]), rule.stand_ins
    given = {head: use.binding[name] for name, head in rule.constants.items()}
    contexts = {head: [member.formula for member in given.pop(head)] for head in stand_ins}
    own = [head for head in _constants(nodes) if head not in {*given, *contexts, *use.schema.constants}]
    instance = _Instance(given | {head: fresh(head) for head in own}, contexts)
    proofs = dict[Derivation, Proof]()
    for node in nodes:
        if node.schema.rule == PREMISE and above:
            proofs[node] = above[node.schema.number]
        else:
            proofs[node] = instance.steps(node, [proofs[premise] for premise in node.premises])
    return proofs[nodes[-1]]


class _Instance:
    """Terms for the constants of a derivation, and any number of formulas for each stand-in."""

    def __init__(self, values: Mapping[Head, Term], contexts: Mapping[Head, Sequence[Term]]) -> None:
        self.values, self.contexts = values, contexts
        self.term: Callable[[Term], Term] = Replacer(values.get).replace if values else lambda term: term
        self.known: dict[Term, list[Term]] = {}

    def stand_in(self, formula: Term) -> Head | None:
        return next((head for head in heads([formula]) if head in self.contexts), None) if self.contexts else None

    def formulas(self, contents: Contents) -> list[Term]:
        for formula in (member.formula for member in contents if member.formula not in self.known):
            if head := self.stand_in(formula):
                each = [{**self.values, head: member} for member in self.contexts[head]]
                self.known[formula] = [Replacer(values.get).replace(formula) for values in each]
            else:
                self.known[formula] = [self.term(formula)]
        return [formula for member in contents for formula in self.known[member.formula]]

    def steps(self, node: Derivation, above: list[Proof]) -> Proof:
        """A step on a stand-in is taken once for each formula that it stands for."""
        whole = next((principal for principal in node.principals if self.stand_in(principal.formula)), None)
        if whole is None:
            return self.step(node, above)
        for member in range(len(self.formulas((whole,)))):
            above = [self.step(node, above, whole, member)]
        return above[0]

    def step(self, node: Derivation, above: Sequence[Proof], whole: Occurrence | None = None, member: int = 0) -> Proof:
        schema, on, shares = node.schema, list[Hashable](), dict[str, Share]()
        for number in schema.order:
            place, principal = schema.principals[number].zone, node.principals[number]
            offset, zone = member * (principal is whole), node.sequent.zones[place]
            if schema.kinds[place] == "list":
                on.append(Position(len(self.formulas(zone[: zone.index(principal)])) + offset))
            elif schema.kinds[place] != "formula":
                on.append(self.formulas((principal,))[offset])
        for place, layout in schema.dealt:
            for context in (context for run in layout.runs for context in run[:-1]):
                # Under !Γ the context holds the formulas without their !.
                held = [m if m in node.sequent.zones[place] else m.parent for m in node.binding[context.name]]
                members = self.formulas(tuple(held))
                distinct = dict.fromkeys(members) if schema.kinds[place] == "set" else members
                shares[context.name] = len(members) if layout.ordered else tuple(distinct)
        terms = tuple([self.term(node.binding[name]) for name in schema.given])
        return Proof(schema.rule, tuple(on), tuple(above), (), terms, shares, schema.number)


def require_general(rule: Derived, root: Derivation, calculus: Calculus) -> None:
    """Each step must still be one when any formulas are put for the variables."""
    case, stand_ins = rule.cases[0], rule.stand_ins
    fixed = {head for name, head in rule.constants.items() if name not in case.eigenvariables}
    compound = {
        head for name, head in rule.constants.items() if case.sorts[name] in ("formula", "predicate", "context")
    }
    for node in nodes_of(root.premises[0]):
        if node.schema.rule == PREMISE and case.above:
            continue
        shape = shape_of(calculus.rules[node.schema.rule], node.schema.number)
        if fault := _fault(node, shape, stand_ins, fixed, compound):
            raise StepError(f"the proof of {rule.name} does not hold of every instance: {shape.name} {fault}")


def _fault(node: Derivation, shape: Shape, stand_ins: set[Head], fixed: set[Head], compound: set[Head]) -> str | None:
    case, binding = shape.case, node.binding
    if not case.is_parametric or shape.computes or case.tests:
        return "computes with its formulas or tests them"
    for name in case.eigenvariables:
        if (head := contracted(binding[name])) and head in fixed:
            return f"takes {head.name} as fresh, and the figure does not say that it is"
    for name, sort in case.sorts.items():
        atoms = [m.formula for m in binding[name]] if sort == "atoms" else [binding[name]] * (sort == "atom")
        for atom in (atom for atom in atoms if isinstance(atom, App) and atom.head in compound):
            return f"needs an atom, and {atom.head.name} need not be one"
    terms = [value for value in binding.values() if isinstance(value, (App, Lam))]
    used = stand_ins.intersection(heads(terms))
    if used and not _is_repeatable(node, shape, used):
        return f"takes the context {min(head.name for head in used)} for one formula"
    return None


def _is_repeatable(node: Derivation, shape: Shape, used: set[Head]) -> bool:
    """Like weakening and contraction, it changes one formula and leaves all else as it was."""

    def rest(sequent: Sequent) -> list[object]:
        kept = [[m.formula for m in zone if used.isdisjoint(heads([m.formula]))] for zone in sequent.zones]
        kinds = [zone.kind for zone in sequent.judgement.zones]
        return [z if kind == "list" else sorted(z, key=hash) for z, kind in zip(kept, kinds, strict=True)]

    own = [principal for principal in node.principals if used.intersection(heads([principal.formula]))]
    if len(node.premises) != 1 or len(own) != 1 or shape.case.given or not shape.always_applies:
        return False
    above = node.premises[0].sequent
    is_carried = all(place.premises for run in shape.runs for place in run) and above.judgement is shape.judgement
    return is_carried and not (shape.made and "list" in shape.case.kinds) and rest(above) == rest(node.sequent)
