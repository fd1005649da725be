"""Derived rules: proved once for any terms and any contexts, and then used as one step."""

from __future__ import annotations

from collections.abc import Mapping
from typing import final

from . import step
from .check import Checker
from .patterns import FLAG_UP, Applied, Call, Context, Fixed, Item, Join, Occurrence, Part, Pattern, Variable
from .proof import PREMISE, Derivation, Proof, Rejected, unproved
from .schema import Made, Premise, PremiseZone, Principal, Rules, Schema, Sequent, ZoneLayout
from .step import ANY_ATOMS, ANY_CONTEXT
from .terms import App, Const, Head, Lam, Term, Unknown, app, apply, contracted, heads
from .types import FORMULA


class _SchematicChecker(Checker):
    """Takes only steps that are still steps once terms and contexts are put in, and notes what each use must ensure."""

    fresh = Unknown

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules, keeps=True)
        self.leaves: list[Derivation] = []
        self.heads: dict[Head, None] = {}
        self.eigenvariables: set[Head | None] = set()

    def shared(self, root: Proof) -> set[Proof]:
        return set()  # two contexts look alike

    def is_closed(self, term: object) -> bool:
        self.heads |= heads([term]) if isinstance(term, (App, Lam)) else {}
        return isinstance(term, (App, Lam)) and not term.loose

    def enter(self, proof: Proof, sequent: Sequent) -> Derivation:
        if proof.rule != PREMISE:
            if not all(schema.is_parametric for schema in self.schemas(proof.rule)):
                raise Rejected("the rule looks into a context, so a derived rule cannot use it")
            node = super().enter(proof, sequent)
            self.heads |= dict.fromkeys(node.schema.constants)
            self.eigenvariables |= {contracted(node.binding[name]) for name in node.schema.eigenvariables}
            return node
        judgement, raised = sequent.judgement, FLAG_UP.build({})
        resources = tuple(occurrence for place in judgement.tracked for occurrence in sequent.zones[place])
        shares = [(zone.kind, proof.shares.get(zone.name, 0)) for zone in judgement.zones[judgement.inputs :]]
        outputs = [step.divide(raised if kind == "flag" else resources, share)[0] for kind, share in shares]
        self.leaves.append(unproved(proof, Sequent(judgement, (*sequent.zones, *outputs))))
        return self.leaves[-1]


@final
class DerivedRule(Schema):
    """In `conclusion`, an unknown stands for any term, and an occurrence of `ANY_CONTEXT` for any formulas.

    Its premises are the sequents that the proof leaves open. A formula in a set beside a context is picked from that.
    """

    def __init__(self, rules: Rules, name: str, conclusion: Sequent, proof: Proof) -> None:
        zones = tuple(tuple([Occurrence(old.formula, old.name) for old in zone]) for zone in conclusion.zones)
        checker = _SchematicChecker(rules)
        checker.require_sequent(conclusion := Sequent(conclusion.judgement, zones), (ANY_CONTEXT, ANY_ATOMS))
        self.derivation, self.leaves = checker.derive(proof, conclusion), checker.leaves
        self.rule, self.judgement, self.size = name, conclusion.judgement, checker.size
        self.variables: dict[Head, str] = {
            head: f"X{n}" for n, head in enumerate(checker.heads) if isinstance(head, Unknown)
        }
        self.keys: dict[Occurrence, str] = {}  # of each formula and context
        self.principals: list[Principal] = []
        self._shown: set[Head] = set()
        self._computed: set[Head] = set()
        self._picked: dict[Occurrence, Occurrence] = {}
        self.zones = [self._zone(place, contents) for place, contents in enumerate(zones)]
        self.given = [name for head, name in self.variables.items() if head not in self._shown - self._computed]
        self.eigenvariables = [name for head, name in self.variables.items() if head in checker.eigenvariables]
        self.constants = frozenset(head for head in checker.heads if head not in self.variables)
        typed = [(name, head) for head, name in self.variables.items() if head.type == FORMULA or name in self.given]
        self.checked = typed + [(key, "atoms") for member, key in self.keys.items() if member.formula is ANY_ATOMS]
        self.made: list[Made] = []
        self.premises = [self._premise(leaf.sequent) for leaf in self.leaves]
        self.outputs = tuple(map(self._part, self.derivation.sequent.zones[len(zones) :]))
        rules.derived.add(self)

    def _zone(self, place: int, contents: tuple[Occurrence, ...]) -> ZoneLayout:
        kind, taken, runs = self.kinds[place], list[int](), [list[Context]()]
        home = next((member for member in contents if kind == "set" and member.formula.type != FORMULA), None)
        for member in contents:
            key = self.keys[member] = f"#{len(self.keys)}"
            if member.formula.type != FORMULA:
                runs[-1].append(Context(key))
                continue
            self._picked |= {member: home} if home else {}
            taken += [] if home else [len(self.principals)]
            runs += [[]] if kind == "list" else []
            self.principals.append(Principal(place, self._pattern(member.formula), key, home is not None))
        return ZoneLayout(tuple(taken), tuple(map(tuple, runs)), kind == "list")

    def _premise(self, leaf: Sequent) -> Premise:
        zones = []
        for zone, contents in zip(leaf.judgement.zones[: leaf.judgement.inputs], leaf.zones, strict=False):
            for new in (member for member in contents if member not in self.keys):
                self.keys[new] = f"#{len(self.keys)}"
                self.made.append(Made(self.keys[new], self._pattern(new.formula), len(self.made)))
            beside = [member for member in contents if zone.kind != "set" or self._picked.get(member) not in contents]
            zones.append(PremiseZone(self._part(tuple(beside))))
        return Premise(leaf.judgement, tuple(zones), tuple(map(self._part, leaf.zones[len(zones) :])))

    def _part(self, contents: tuple[Occurrence | Term, ...]) -> Part:
        parts: list[Part] = [FLAG_UP for member in contents if not isinstance(member, Occurrence)]
        for member in (member for member in contents if isinstance(member, Occurrence)):
            key, formula = self.keys[member], member.formula
            parts.append(Item(Fixed(formula), key, tracked=True) if formula.type == FORMULA else Context(key))
        return parts[0] if len(parts) == 1 else Join(tuple(parts))

    def _pattern(self, term: Term) -> Pattern:
        if not term.has_unknown:
            return Fixed(term)
        if isinstance(head := contracted(term), Unknown):
            self._shown.add(head)
            return Variable(self.variables[head])
        if isinstance(term, App) and isinstance(term.head, Const):
            return Applied(term.head, tuple([self._pattern(argument) for argument in term.args]))
        self._computed.update(unknowns := [head for head in heads([term]) if head in self.variables])
        operands = tuple(Variable(self.variables[head]) for head in unknowns)
        return Call(lambda *values: _instance(term, dict(zip(unknowns, values, strict=True))), operands)


def _instance(term: Term, values: Mapping[Head, Term]) -> Term:
    if isinstance(term, Lam):
        return Lam(term.hint, term.variable, _instance(term.body, values))
    arguments = tuple([_instance(argument, values) if argument.has_unknown else argument for argument in term.args])
    return apply(values[term.head], arguments) if term.head in values else app(term.head, arguments)
