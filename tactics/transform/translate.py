"""`translate`: the same proof in a sibling calculus. The derivation is transformed; nothing is searched for."""

from __future__ import annotations

from collections.abc import Iterator

from logics import catalogue
from logics.calculus import Calculus
from logics.errors import StepError, listed
from logics.kernel.check import Theorem
from logics.kernel.proof import Derivation, Proof
from logics.kernel.schema import Sequent
from logics.kernel.terms import Head, contracted

from ..proof.ancestry import members
from ..proof.divide import ABSORBING, Misfit, divided
from ..proof.expand import derivation_of
from ..proof.finish import checked, finish, rooted, step_proof
from ..proof.traverse import nodes_of
from ..rules.apply import applications
from ..rules.arguments import Request
from ..rules.matching import matches
from ..shape import all_shapes
from ..state.goals import State, View, view_of
from .forms import FROM_COMMON, TO_COMMON
from .instance import instances
from .retrace import Pending, Renaming, restated
from .routes import ROUTES, require_grammar, route


def siblings(source: Calculus) -> list[str]:
    """The calculi that a proof can be translated to. One that is not uniform has no common form to go through."""
    form, family = source.settings.get("proofs"), source.settings.get("family")
    is_common = family and (form in TO_COMMON or form == "forum-list")
    names = [name for name in catalogue.names() if is_common and _is_reached(catalogue.builtin(name), family)]
    return list(dict.fromkeys([*names, *[target for own, target in ROUTES if own == source.name]]))


def _is_reached(target: Calculus, family: str | None) -> bool:
    return target.settings.get("family") == family and target.settings.get("proofs") in (*FROM_COMMON, "forum-list")


def translated(theorem: Theorem, source: Calculus, target: Calculus) -> Theorem:
    if target is source:
        return theorem
    if direct := route(source, target):
        return direct(theorem, source, target)
    form = source.settings.get("proofs")
    if target.name not in siblings(source):
        others = [name for name in siblings(source) if name != source.name]
        note = f"It can go to {listed(others, 'or')}." if others else f"Proofs of {source.name} have no translation."
        raise StepError(f"a proof in {source.name} cannot be translated to {target.name}", notes=[note])
    require_grammar(theorem, target)
    statement, root = Sequent(target.statement, theorem.statement.zones), derivation_of(theorem)
    if "forum-list" in (form, target.settings["proofs"]):
        # F goes to and from the others by way of F′, whose sequents say exactly what each branch consumes.
        middle = catalogue.builtin("forum-prime")
        if middle not in (source, target):
            return translated(translated(theorem, source, middle), middle, target)
        return finish(_reordered(root, source, target), statement)
    try:
        proof = FROM_COMMON[target.settings["proofs"]](TO_COMMON[source.settings["proofs"]](_undivided(root)))
        return checked(target, statement, rooted(members(root), divided(proof, target, members(root))[0]))
    except (Misfit, StepError) as misfit:
        raise StepError(f"the proof does not carry over to {target.name}: {misfit}") from None


def _undivided(root: Derivation) -> Proof:
    """The proof of the first goal without its shares and its choices of schema, and with occurrences for names."""
    proofs: dict[Derivation, Proof] = {}
    for node in nodes_of(root.premises[0]):
        schema, zones = node.schema, node.sequent.zones
        proof = step_proof(schema, node.binding, node.principals, [proofs[p] for p in node.premises], list, lambda t: t)
        returned = {occurrence for zone in zones[schema.judgement.inputs :] for occurrence in zone}
        lists = [
            zone for zone, kind in zip(zones, schema.kinds, strict=True) if kind == "list" and schema.rule in ABSORBING
        ]
        absorbed = [occurrence for zone in lists for occurrence in zone if occurrence not in returned]
        proofs[node] = Proof(proof.rule, (*proof.on, *absorbed), proof.premises, proof.makes, proof.terms)
    return proofs[root.premises[0]]


def _reordered(root: Derivation, source: Calculus, target: Calculus) -> State:
    """Between F and F′. Right rules permute, so each run of them is done in the target's own order.

    Every goal that is then left is one that the run left in the source, up to the names of its eigenvariables.
    """
    state, retracer = restated(root, source, target)
    pending = [Pending(root, 0, Renaming())]
    while pending:
        node, renaming = pending[-1].node, pending[-1].renaming
        view = view_of(state)
        assert view
        if result := _leftmost_right_step(view):
            pending[-1:] *= len(result.step(view.goal).premises)
            state = result
            continue
        if node.schema.rule.endswith("_r"):
            node, instance = next(
                (end, instance)
                for end, eigenvariables in _ends_of_run(node)
                for instance in instances(view, end.sequent, eigenvariables, renaming)
            )
            view, renaming = view._replace(state=instance.state), instance.renaming
            retracer.names |= instance.names
        taken = retracer.step(view, node, renaming)
        state, pending[-1:] = taken.state, reversed(taken.premises)
    return state


def _leftmost_right_step(view: View) -> State | None:
    request = Request()
    right_rules = [shape for shape in all_shapes(view.state.calculus) if shape.name.endswith("_r")]
    results = (state for found in matches(right_rules, view, request) for state in applications(found, view, request))
    return next(results, None)


def _ends_of_run(node: Derivation) -> Iterator[tuple[Derivation, list[Head]]]:
    """The first step above `node` on each branch that is no right rule, with the eigenvariables on the way."""
    pending: list[tuple[Derivation, list[Head]]] = [(node, [])]
    while pending:
        node, eigenvariables = pending.pop()
        if not node.schema.rule.endswith("_r"):
            yield node, eigenvariables
            continue
        new = contracted(node.binding["y"]) if node.schema.rule == "forall_r" else None
        pending += [(premise, [*eigenvariables, new] if new else eigenvariables) for premise in node.premises[::-1]]
