"""A derivation from a .json file, made into a proof for the kernel. What the file says of each step must be so too."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence

from logics import limits
from logics.calculus import Calculus
from logics.case import Case
from logics.errors import InputError, Source, StepError, counted, shortened
from logics.kernel.check import Theorem
from logics.kernel.patterns import Contents, Each, Occurrence, formula_of
from logics.kernel.proof import START, Derivation, Position, Proof, Rejected, Share
from logics.kernel.schema import Principal, Sequent
from logics.kernel.terms import IllTyped
from logics.rulefile.operations import is_word
from tactics.proof.expand import derivation_of
from tactics.proof.sketch import ADMITTED, OPEN, WAITING, Undecided
from tactics.proof.traverse import post_order

from .drawing import Drawing
from .json_reader import Claim, read, row_of, start_of
from .json_writer import recorded


def verified(source: Source) -> tuple[Drawing, Theorem]:
    name, calculus, claims = read(source)
    order = post_order(len(claims) - 1, lambda number: claims[number].premises)
    _require_finished(source, calculus, claims, order)
    proofs: dict[int, Proof] = {}
    number = root = order[-1]
    try:
        for number in order:
            proofs[number] = _proof(claims[number], calculus, [claims[n] for n in claims[number].premises], proofs)
        judgement, zones = claims[root].sequent
        statement = Sequent(judgement, tuple(tuple(map(formula_of, zone)) for zone in zones))
        names = tuple(item if isinstance(item, Occurrence) else None for zone in zones for item in zone)
        proofs[root] = proofs[root]._replace(on=names)
        theorem = Theorem(calculus.kernel, statement, proofs[root])
        numbers = {proof: number for number, proof in proofs.items()}
        for node in reversed(post_order(derivation := derivation_of(theorem), lambda node: node.premises)):
            _compare(claims[number := numbers[node.proof]], node)
    except Rejected as error:
        number = next((n for n, proof in proofs.items() if proof is error.step), number)
        message = f"the kernel rejects node {number} ({shortened(claims[number].rule, 40)}): {error}"
        raise StepError(message, row_of(source, "nodes", number)) from None
    return Drawing(name, calculus, derivation, proved=True, theorem=theorem, original=theorem), theorem


def _require_finished(source: Source, calculus: Calculus, claims: list[Claim], order: list[int]) -> None:
    if leaves := [number for number in order if claims[number].rule in (OPEN, WAITING, ADMITTED)]:
        raise StepError(f"the derivation is not finished: {counted(len(leaves), 'goal')} still open", start_of(source))
    if any(
        Undecided in map(type, zone) for zone in {id(z): z for n in order for z in claims[n].sequent.zones}.values()
    ):
        raise StepError("the derivation is not finished: a formula is still undecided", start_of(source))
    sizes: dict[int, int] = {}
    for number in order if calculus.has_outputs else ():  # where the kernel checks a shared subtree at each use
        sizes[number] = 1 + sum([sizes[premise] for premise in claims[number].premises])
        if sizes[number] > max(len(order), limits.EXPORTED_STEPS):
            raise InputError(f"written out, this has more than {limits.EXPORTED_STEPS:,} steps", start_of(source))


def _proof(claim: Claim, calculus: Calculus, above: Sequence[Claim], proofs: dict[int, Proof]) -> Proof:
    """A formula is called by its occurrence if the file gives one, in a list by its place, and otherwise by itself."""
    rule = calculus.rules.get(claim.rule)
    cases = (calculus.start,) if claim.rule == START else rule.cases if rule else ()
    if not 0 <= claim.case < len(cases):
        raise Rejected("the calculus has no such rule")
    case, binding = cases[claim.case], claim.binding
    try:
        principals = [case.principals[number] for number in case.order]
        on = tuple(_reference(case, p, claim) for p in principals if case.kinds[p.zone] != "formula")
        shares: dict[str, Share] = {}
        for zone in case.zones:
            for context in (context for run in zone.runs for context in run[:-1]):
                members = binding[context.name]
                if isinstance(context, Each):
                    members = [context.pattern.build({**binding, context.name: formula}) for formula in members]
                shares[context.name] = len(members) if zone.ordered else tuple(members)
        for name, whole in case.leftovers:
            shares[name] = frozenset(whole.build(binding)).difference(binding[name])
        sets = [
            c
            for p in above
            for z, c in zip(p.sequent.judgement.zones, p.sequent.zones, strict=False)
            if z.kind == "set"
        ]
        makes: dict[int, Hashable] = {}
        for key, pattern, part, _ in case.made:
            is_repeat = any(contents.count(pattern.build(binding)) > 1 for contents in sets if contents[1:])
            makes[part] = binding[key] if key in case.occurrence_keys else key if is_repeat else None
        terms = tuple(binding[name] for name in case.given)
    except (LookupError, TypeError, AttributeError, ValueError, IllTyped):
        raise Rejected("a variable of the rule has no value of its sort") from None
    named = tuple(makes.get(part) for part in range(max(makes, default=-1) + 1))
    return Proof(claim.rule, on, tuple(proofs[number] for number in claim.premises), named, terms, shares, claim.case)


def _reference(case: Case, principal: Principal, claim: Claim) -> Hashable:
    if case.judgement.zones[principal.zone].tracked:
        occurrence: Occurrence = claim.binding[principal.key]
        return occurrence
    if case.kinds[principal.zone] != "list" or principal.kept:
        return principal.pattern.build(claim.binding)
    layout = case.zones[principal.zone]
    earlier = [case.principals[number] is principal for number in layout.principals].index(True)
    return Position(earlier + sum(len(claim.binding[c.name]) for run in layout.runs[: earlier + 1] for c in run))


def _compare(claim: Claim, node: Derivation) -> None:
    judgement, zones = node.sequent
    if claim.sequent.judgement is not judgement or len(claim.sequent.zones) != len(zones):
        raise Rejected("its sequent is not the one that the steps below it lead to")
    for zone, claimed, actual in zip(judgement.zones, claim.sequent.zones, zones, strict=True):
        items = tuple(
            [item.name if zone.tracked and isinstance(item, Occurrence) else formula_of(item) for item in actual]
        )
        if not _agree("list" if is_word(zone) else zone.kind, claimed, items):
            raise Rejected("its sequent is not the one that the steps below it lead to")
    for name, value in recorded(node).items():
        if not isinstance(value, (tuple, Occurrence)) and claim.binding.get(name) != value:
            raise Rejected(f"{name} does not have the value that the sequent gives it")


def _agree(kind: str, one: Contents, other: Contents) -> bool:
    if one == other or kind in ("list", "formula"):
        return one == other
    return set(one) == set(other) if kind in ("set", "flag") else Counter(one) == Counter(other)
