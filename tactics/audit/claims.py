"""The marks of a rule file, the subformula property, and consistency."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, product

from logics.calculus import turnstile
from logics.case import variables, walk
from logics.errors import ProverError, listed
from logics.kernel.patterns import Instance, Pattern, Variable
from logics.kernel.schema import Sequent
from logics.kernel.terms import IllTyped, Term
from logics.notation.sequents import show_sequent
from logics.statements import Clause

from ..describe import show_pattern
from ..proof.expand import derivation_of
from ..proof.finish import finish
from ..rules.apply import begin
from ..search.depth_first import DepthFirst, OutOfSteps
from ..search.marks import Licences, hopeful_marks, stated_marks
from ..shape import Shape, all_shapes
from ..state.goals import State
from ..transform.cuts.building import Builder
from ..transform.cuts.generic import assumed, general_terms, inversions, is_shown_admissible, named
from ..transform.cuts.nodes import with_formula
from ..transform.cuts.small import premises_of, start
from ..transform.cuts.structure import CONTRACTION, WEAKENING, Structure, unlabelled
from .finding import OPEN, REFUTED, SHOWN, Finding

_STEPS, _MOST_INSTANCES = 300, 60  # of one search, and of one rule


class Claims:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.calculus, self.builder = structure, structure.calculus, Builder(structure)
        needless = {s.name for s in structure.structural if is_shown_admissible(structure, s.name)}
        needless |= {shape.name for shape in structure.cuts} | stated_marks(self.calculus).admissible
        contractions = {s.name for s, (kind, _) in structure.structural.items() if kind == CONTRACTION}
        lenient = hopeful_marks(self.calculus).contracting
        self.marks = Licences(frozenset(), frozenset(needless | (contractions if lenient else set())), lenient)
        self.can_refute = all(s.name in self.marks.admissible for s in structure.shapes if s.needs_formula)

    def search(self, state: State, marks: Licences | None = None) -> State | bool:
        """A proof; or else whether there is none without the rules that the marks leave out."""
        search = DepthFirst(self.calculus, marks or self.marks, _STEPS)
        with suppress(OutOfSteps):
            return next(search.deepening(state, range(3)), None) or not search.corner()
        return False

    def is_provable(self, sequent: Sequent) -> bool:
        return isinstance(self.search(start(self.calculus, sequent)), State)

    def has_no_proof(self, sequent: Sequent, marks: Licences | None = None) -> bool:
        return self.search(start(self.calculus, sequent), marks) is True

    def text(self, sequent: Sequent) -> str:
        return show_sequent(sequent, self.calculus.notation)

    def without(self) -> str:
        return f" without {listed(sorted(self.marks.admissible), 'or')}" if self.marks.admissible else ""

    def instances(self, shape: Shape) -> Iterator[Sequent]:
        """Small conclusions of the rule, made of its own formulas."""
        terms = general_terms(shape)
        with suppress(IllTyped, KeyError, AttributeError):
            own = [shape.principals[number].pattern.build(terms) for number in shape.active]
            own += [
                made.pattern.build(terms)
                for made in shape.made
                if not set(variables(made.pattern)) & set(shape.case.eigenvariables)
            ]
            own += [
                terms[name] for name in variables(*[p.pattern for p in shape.principals]) if terms[name].type == "o"
            ]
            formulas, names = list(dict.fromkeys(own)), [place.name for run in shape.runs for place in run]
            passive = variables(*[p.pattern for n, p in enumerate(shape.principals) if n not in shape.active])
            fillings = chain([()], product(product(names, formulas)), product(product(names, formulas), repeat=2))
            for filling, goal in islice(
                product(list(islice(fillings, 40)), formulas if passive else formulas[:1]), _MOST_INSTANCES
            ):
                contexts = {name: tuple(formula for home, formula in filling if home == name) for name in names}
                if node := assumed(self.builder, shape, terms | dict.fromkeys(passive, goal), contexts):
                    yield node.sequent

    def invertible(self) -> Iterator[Finding]:
        for rule in (rule for rule in self.calculus.rules.values() if rule.invertible):
            shapes = [shape for shape in self.structure.shapes if shape.rule is rule]
            found = [derivation for shape in shapes for derivation in inversions(self.builder, shape)]
            if shapes and all(found):
                remark = "" if found else "it has no premise"
                yield Finding(
                    "invertible",
                    rule.name,
                    SHOWN,
                    remark,
                    tuple(("A premise from the conclusion.", d) for d in found if d),
                )
            else:
                lost = (finding for shape in shapes for finding in self.losses(shape))
                yield next(lost, Finding("invertible", rule.name, OPEN, "no premise was derived from the conclusion"))

    def losses(self, shape: Shape) -> Iterator[Finding]:
        for sequent in self.instances(shape) if self.can_refute else ():
            for premises in islice(premises_of(shape, sequent, self.calculus), 8) if self.is_provable(sequent) else ():
                for lost in filter(self.has_no_proof, premises):
                    remark = (
                        f"{self.text(sequent)} has a proof, and its premise {self.text(lost)} has none{self.without()}"
                    )
                    yield Finding("invertible", shape.name, REFUTED, remark, sequent=sequent)

    def admissible(self) -> Iterator[Finding]:
        for rule in (rule for rule in self.calculus.rules.values() if rule.admissible):
            shapes = [shape for shape in self.structure.structural if shape.rule is rule]
            kinds = {self.structure.structural[shape][0] for shape in shapes}
            if not kinds & {WEAKENING, CONTRACTION}:
                continue
            if is_shown_admissible(self.structure, rule.name):
                yield Finding("admissible", rule.name, SHOWN, "every rule lets one more formula pass")
            elif needed := next((sequent for shape in shapes for sequent in self.needing(shape)), None):
                remark = f"{self.text(needed)} has a proof with it, and none{self.without()}"
                yield Finding("admissible", rule.name, REFUTED, remark, sequent=needed)
            elif kinds == {CONTRACTION} and all(map(self.absorbs_contraction, shapes)):
                yield Finding(
                    "admissible", rule.name, SHOWN, "each rule keeps its formula, or can be inverted on a copy"
                )
            else:
                yield Finding("admissible", rule.name, OPEN)

    def absorbs_contraction(self, contraction: Shape) -> bool:
        zone = contraction.judgement.zones[self.structure.structural[contraction][1]]
        for shape in (shape for shape in self.structure.logical if zone in shape.judgement.zones and shape.premises):
            place = shape.judgement.zones.index(zone)
            if shape.instances:
                continue
            if sum(bool(home.premises) for run in shape.zones[place].runs for home in run) > 1:
                return False
            drops_the_rest = any(not home.premises for run in shape.zones[place].runs for home in run)
            is_used_up = any(shape.principals[n].zone == place and not shape.principals[n].kept for n in shape.active)
            keeps = [added is not None for added in shape.additions]
            kept_or_inverted = (
                kept or bool(found) or (not _adds_to(shape, n, zone) and bool(shape.reuse))
                for n, (kept, found) in enumerate(zip(keeps, inversions(self.builder, shape), strict=True))
            )
            if is_used_up and not drops_the_rest and not all(kept_or_inverted):
                return False
        return True

    def needing(self, shape: Shape) -> Iterator[Sequent]:
        """Conclusions of a structural rule that seem to need it. Its formula is tried with each connective."""
        zone = self.structure.structural[shape][1]
        marks = self.marks._replace(contracting=frozenset())
        sequents = [
            sequent
            for rule in self.structure.logical
            if rule.judgement is shape.judgement
            for sequent in islice(self.instances(rule), 12)
        ]
        for sequent in sequents:
            for conclusion in (sequent, with_formula(sequent, zone, named("X"))):
                above = (premises[0] for premises in premises_of(shape, conclusion, self.calculus))
                if self.has_no_proof(conclusion, marks) and any(
                    isinstance(self.search(start(self.calculus, s), marks), State) for s in above
                ):
                    yield conclusion

    def subformulas(self) -> Finding:
        exceptions: dict[str, str] = {}
        for shape in (
            s for s in all_shapes(self.calculus) if s not in self.structure.cuts and not (s.rule and s.rule.admissible)
        ):
            below = [part for principal in shape.principals for part in walk(principal.pattern)]
            for made in (made for made in shape.made if not _is_among(unlabelled(made.pattern), below, shape)):
                exceptions.setdefault(
                    shape.name,
                    "a formula that it computes"
                    if shape.computes
                    else show_pattern(made.pattern, shape, self.calculus),
                )
        if not exceptions:
            return Finding("subformula", "without cut", SHOWN, "each rule adds only parts of its conclusion")
        added = [f"{name} adds {text}" for name, text in islice(exceptions.items(), 4)] + ["others add more"] * (
            len(exceptions) > 4
        )
        return Finding("subformula", "without cut", OPEN, listed(added))

    def consistency(self) -> Iterator[Finding]:
        zones, middle, atom = self.calculus.statement.zones, turnstile(self.calculus.statement), named("a")
        home = next((n for n in range(middle, len(zones)) if zones[n].kind != "set"), None)
        for subject, place in (("the empty sequent", None), ("a bare atom", home))[: 1 + (home is not None)]:
            contents: list[tuple[Term, ...]] = [(atom,) * (n == place) for n in range(len(zones))]
            if any(zone.kind == "formula" and not own for zone, own in zip(zones, contents, strict=True)):
                continue
            statement, topic = Sequent(self.calculus.statement, tuple(contents)), "underivable"
            with suppress(ProverError):
                state = begin(self.calculus, tuple(tuple(map(Clause, zone)) for zone in contents))
                without, freely = self.search(state), self.search(state, Licences())
                if proof := next((found for found in (without, freely) if isinstance(found, State)), None):
                    derivation = derivation_of(finish(proof, statement))
                    yield Finding(
                        topic,
                        subject,
                        REFUTED,
                        f"{self.text(statement)} has a proof",
                        (("Its proof.", derivation),),
                        statement,
                    )
                elif without:
                    yield Finding(topic, subject, SHOWN, f"no rule leads to a proof{self.without()}")
                else:
                    yield Finding(topic, subject, OPEN, "a short search found no proof, and did not end")


def _adds_to(shape: Shape, number: int, zone: object) -> bool:
    premise = shape.premises[number]
    return any(
        own == zone and set(made.key for made in shape.made) & set(part.items)
        for own, part in zip(premise.judgement.zones, premise.zones, strict=False)
    )


def _is_among(pattern: Pattern, parts: Sequence[object], shape: Shape) -> bool:
    """An instance of a quantifier's body counts as a part of it, and what is said of worlds alone as no formula."""
    is_of_worlds = bool(variables(pattern)) and all(shape.case.sorts[name] == "world" for name in variables(pattern))
    return is_of_worlds or (Variable(pattern.name) if isinstance(pattern, Instance) else pattern) in parts
