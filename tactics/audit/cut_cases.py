"""The cases of cut elimination and of the expansion of identities, each on the most general instance of its rules."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, product

from logics.calculus import focus_zone
from logics.case import variables
from logics.kernel.patterns import Compound, Pattern, Variable
from logics.kernel.terms import IllTyped, Term

from ..shape import Shape
from ..transform.cuts.generic import PRIME, assumed, confirmed, general_contexts, general_terms, is_general, named
from ..transform.cuts.identities import one_level
from ..transform.cuts.nodes import Names, Node, built, with_formula
from ..transform.cuts.reductions import Reducer
from ..transform.cuts.structure import Cut, Structure, unlabelled
from .finding import OPEN, SHOWN, Finding


def _connective(pattern: Pattern) -> str:
    inner = unlabelled(pattern)
    return inner.connective.name if isinstance(inner, Compound) else ""


def _is_plain(shape: Shape, pattern: Pattern) -> bool:
    """It takes apart one formula, and looks at just its main connective."""
    inner = unlabelled(pattern)
    parts = inner.args if isinstance(inner, Compound) else ()
    return (
        len(shape.active) == 1 and all(isinstance(part, Variable) for part in parts) and len(set(parts)) == len(parts)
    )


class CutCases:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.reducer = Reducer(structure, Names(None, structure.calculus.notation.constants))

    def identities(self) -> Iterator[Finding]:
        """For the connectives that have rules on both sides of an axiom."""
        operators, seen = self.structure.calculus.notation.operators, set[str]()
        for axiom in self.structure.identities[:1]:
            if focus_zone(axiom.judgement) is not None:
                yield Finding("identity", "every connective", OPEN, "the axiom is only for a formula in focus")
                return
            zones = {axiom.judgement.zones[principal.zone] for principal in axiom.principals}
            for shape, _, pattern in self.structure.introducing():
                name = _connective(pattern)
                sides = {
                    s.judgement.zones[z] for s, z, other in self.structure.introducing() if _connective(other) == name
                }
                is_paired = (
                    zones <= sides
                    or operators[name].connective.form == "constant"
                    or "atom" not in axiom.case.sorts.values()
                )
                if name in seen or not _is_plain(shape, pattern) or not is_paired:
                    continue
                seen.add(name)
                own = general_terms(axiom) | {
                    variables(unlabelled(axiom.principals[0].pattern))[0]: unlabelled(pattern).build(
                        general_terms(shape)
                    )
                }
                contexts = {place.name: () for run in axiom.runs for place in run}
                whole = Node(built(axiom.case.conclusion, own, contexts, self.structure), axiom, own)
                for principal in (principal for principal in axiom.principals if principal.kept):
                    whole.sequent = with_formula(whole.sequent, principal.zone, principal.pattern.build(own))
                found = one_level(self.reducer, whole)
                derivation = found and confirmed(self.reducer, found, whole.sequent)
                if derivation:
                    yield Finding(
                        "identity", operators[name].unicode, SHOWN, derivations=(("Its expansion.", derivation),)
                    )
                else:
                    yield Finding("identity", operators[name].unicode, OPEN, "no expansion was found")

    def principal(self) -> Iterator[Finding]:
        rules = list(self.structure.introducing())
        for (first, one, mine), (second, other, theirs) in product(rules, rules):
            zones = [first.judgement.zones[one], second.judgement.zones[other]]
            forms = [cut for cut in self.structure.cuts.values() if [cut.zone(0), cut.zone(1)] == zones]
            if not forms or _connective(mine) != _connective(theirs):
                continue
            is_plain, subject = _is_plain(first, mine) and _is_plain(second, theirs), f"{first.name} / {second.name}"
            cut = self.between(first, mine, second, theirs, forms[0]) if is_plain else None
            if cut:
                yield self.reduced("principal cut", subject, [cut], 0)._replace(is_required=True)
            else:
                reason = (
                    "no cut could be set up between them" if is_plain else "a rule looks at more than one connective"
                )
                yield Finding("principal cut", subject, OPEN, reason)

    def between(self, first: Shape, mine: Pattern, second: Shape, theirs: Pattern, form: Cut) -> Node | None:
        """With contexts of their own; or else with the same; or else with none on the left."""
        terms, others = general_terms(first), dict[str, Term]()
        if not theirs.match(formula := mine.build(terms), others):
            return None
        others = general_terms(second, PRIME) | others
        for contexts, mark in ((general_contexts(first), PRIME), (general_contexts(first), ""), ({}, PRIME)):
            left = assumed(self.reducer, first, terms, contexts)
            right = assumed(self.reducer, second, others, general_contexts(second, mark))
            if left and right and (cut := next(self.reducer.cuts(left, right, formula, [form]), None)):
                return cut
        return None

    def commuting(self) -> Iterator[Finding]:
        """Into its left premise a cut of the first kind is pushed, and into its right one a cut of any kind."""
        forms = list(self.structure.cuts.values())
        shapes = [shape for shape in self.structure.logical if shape not in self.structure.identities]
        for name, group in groupby(shapes, lambda shape: shape.name):
            cases, findings = list(group), {}
            for side, kinds in enumerate((forms[:1], forms)):
                if cuts := [cut for shape in cases for form in kinds for cut in self.beside(shape, form, side)]:
                    findings[("left", "right")[side]] = self.reduced("commuting cut", name, cuts, side)
            if len({(finding.status, finding.remark) for finding in findings.values()}) == 1:
                derivations = tuple(pair for finding in findings.values() for pair in finding.derivations)
                yield findings.popitem()[1]._replace(derivations=derivations)
            else:
                yield from (finding._replace(subject=f"{name} on the {side}") for side, finding in findings.items())

    def beside(self, shape: Shape, form: Cut, side: int) -> Iterator[Node]:
        """The cuts on a formula that the rule only carries along, against an assumed proof."""
        zone, terms, cut_terms = form.zone(side), general_terms(shape), general_terms(form.shape, PRIME)
        if zone not in shape.judgement.zones or shape.judgement is not form.shape.premises[side].judgement:
            return
        place = shape.judgement.zones.index(zone)
        name = variables(unlabelled(form.patterns[side]))[0]
        passive = [p.pattern for n, p in enumerate(shape.principals) if n not in shape.active and p.zone == place]
        for home in [*[home for run in shape.zones[place].runs for home in run], *[None] * len(passive)]:
            contexts, formula = general_contexts(shape), form.patterns[side].build(cut_terms | {name: named("X")})
            if home:
                contexts[home.name] += (formula,)
            if home and home.guard:
                formula = home.guard.build(terms | {home.name: formula})
            mine = assumed(self.reducer, shape, terms | dict.fromkeys(variables(*passive), formula), contexts)
            for theirs in self.partners(form, 1 - side, formula, bool(home and home.guard)):
                first, second = (theirs, mine) if side else (mine, theirs)
                if first and second and (cut := next(self.reducer.cuts(first, second, formula, [form]), None)):
                    yield cut

    def partners(self, form: Cut, side: int, formula: Term, is_guarded: bool) -> Iterator[Node | None]:
        """Against a context such as !Γ, the other premise has first been brought to its rule for that formula."""
        terms = general_terms(form.shape, PRIME)
        for name in variables(form.patterns[side]):
            terms.pop(name)
        if not is_guarded and form.patterns[side].match(formula, terms):
            yield Node(built(form.shape.case.above[side], terms, general_contexts(form.shape, PRIME), self.structure))
        for shape, zone, pattern in self.structure.introducing() if is_guarded else ():
            own: dict[str, Term] = {}
            if shape.judgement.zones[zone] == form.zone(side) and pattern.match(formula, own):
                yield assumed(self.reducer, shape, general_terms(shape, PRIME) | own, general_contexts(shape, PRIME))

    def reduced(self, topic: str, subject: str, cuts: list[Node], side: int) -> Finding:
        derivations, needs_atoms = [], False
        for cut in cuts:
            try:
                reduction = self.reducer.reduction(cut, side)
            except IllTyped:
                reduction = None
            after = reduction and confirmed(self.reducer, reduction.node, cut.sequent)
            before = confirmed(self.reducer, cut, cut.sequent)
            shown = [("The cut.", before)] if before else []
            if not (reduction and after):
                return Finding(topic, subject, OPEN, "no reduction was found", tuple(shown))
            derivations += [*shown, ("Its reduction.", after)]
            needs_atoms |= not is_general(self.structure, reduction.node) and is_general(self.structure, cut)
        return Finding(topic, subject, SHOWN, "once the goals beside it are atoms" * needs_atoms, tuple(derivations))
