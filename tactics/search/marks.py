"""What a search takes on trust from a rule file."""

from __future__ import annotations

from typing import NamedTuple

from logics.calculus import Calculus
from logics.case import variables
from logics.kernel.patterns import Variable

from ..shape import Shape, all_shapes


class Licences(NamedTuple):
    invertible: frozenset[str] = frozenset()  # rules that it commits to
    admissible: frozenset[str] = frozenset()  # rules that it leaves out
    contracting: frozenset[str] = frozenset()  # zones in which it ignores repeats


def hopeful_marks(calculus: Calculus) -> Licences:
    """Those that any file of the calculus ever made. They are a good guide to a proof, and no ground for a "no"."""
    eager = frozenset(rule.name for rule in calculus.rules.values() if rule.eager)
    return stated_marks(calculus)._replace(invertible=eager, contracting=calculus.traits["lenient"])


def stated_marks(calculus: Calculus) -> Licences:
    """Those that are claimed of the rules as they now stand."""
    rules = calculus.rules.values()
    admissible = frozenset(rule.name for rule in rules if rule.admissible)
    # Where search must itself contract or weaken, a repeat is the very step that it needs.
    explicit = {
        zone for shape in all_shapes(calculus) if shape.name not in admissible for zone in _restructured_zones(shape)
    }
    invertible = frozenset(rule.name for rule in rules if rule.invertible)
    return Licences(invertible, admissible, calculus.traits["contracting"] - explicit)


def contested_rules(calculus: Calculus) -> frozenset[str]:
    """The invertible rules whose principal formula another rule may take instead, perhaps for a shorter proof.

    Any other can be moved to the bottom of a proof without making it longer, so a loop through it can be cut.
    """
    usable = [shape for shape in all_shapes(calculus) if shape.rule and not shape.rule.admissible]
    return frozenset(
        shape.name
        for shape in usable
        if shape.rule and shape.rule.eager
        if not shape.heads or any(_may_take(rival, shape) for rival in usable if rival is not shape)
    )


def _may_take(rival: Shape, shape: Shape) -> bool:
    if rival.judgement is not shape.judgement:
        return False
    # An axiom that takes any formula does no harm: the mark says that it can be expanded.
    active = [rival.principals[number] for number in rival.active if rival.premises]
    takes_any = {principal.zone for principal in active if isinstance(principal.pattern, Variable)}
    return any(head in rival.heads or head[0] in takes_any for head in shape.heads)


def _restructured_zones(shape: Shape) -> set[str]:
    """For a rule that only copies, drops or moves formulas, the zones where it does so."""
    if len(shape.premises) != 1 or shape.premises[0].judgement is not shape.judgement:
        return set()
    principals = [shape.principals[number] for number in shape.active]
    if any(made.pattern not in [principal.pattern for principal in principals] for made in shape.made):
        return set()
    # Dropping a unit, as ⊤L does, is a logical step: a spare copy of it goes the same way.
    moved = {p.zone for p in principals if shape.made or variables(p.pattern)}
    moved |= {index for index, zone in enumerate(shape.zones) if any(run[1:] for run in zone.runs)}
    return {shape.judgement.zones[index].name for index in moved}
