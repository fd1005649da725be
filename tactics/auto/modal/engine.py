"""`auto` in the modal calculi."""

from __future__ import annotations

from collections.abc import Iterator

from logics.kernel.proof import Proof
from logics.kernel.terms import App, Term
from logics.models.kripke import KripkeModel
from logics.models.meaning import Member, has_quantifier
from logics.rulefile.operations import ROOT_WORLD

from ...proof.graft import closed
from ...refutation import Refuted, exhausted, refute_by
from ...state.goals import State, View
from ..classical.tableau import Closed
from ..goals import FreshNames, Signed, formulas_of
from .labelling import Labelling
from .literals import Literals
from .search import Search
from .tableaux import ClusterTableau, PlainTableau

_READABLE = 100  # signed subformulas; someone may read the proof of such a goal, so a neater one is worth a new search


def plain_modal(view: View) -> Iterator[State]:
    result = PlainTableau(view.state.calculus.settings["frames"]).run(*formulas_of(view))
    if isinstance(result, Closed):
        yield closed(view, result.proof)
    else:
        refute_by(result.model(), view)


def modal(view: View) -> Iterator[State]:
    relation, *zones = ([view.formula(entry) for entry in zone] for zone in view.zones)
    labelled = [
        (side, f.args) for side, zone in zip((True, False), zones, strict=True) for f in zone if isinstance(f, App)
    ]
    edges = [(edge.args[0], edge.args[1]) for edge in relation if isinstance(edge, App)]
    taken = FreshNames(view).taken
    result: Proof | KripkeModel
    if view.state.calculus.settings.get("frames") == "universal":
        found = ClusterTableau([ROOT_WORLD, *[target for _, target in edges]], taken).run(*zones)
        result = found.proof if isinstance(found, Closed) else found.model()
    else:
        result = _in_s4(edges, [(w, (side, f)) for side, (w, f) in labelled], taken)
    sequent = [Member(formula, on_left) for on_left, (_, formula) in labelled]
    if isinstance(result, Proof):
        yield closed(view, result)
    elif not edges:
        refute_by(result, view, sequent)
    elif not has_quantifier(member.formula for member in sequent):
        raise Refuted(exhausted(view.state.calculus, None))


def _in_s4(edges: list[tuple[Term, Term]], formulas: list[tuple[Term, Signed]], taken: set[str]) -> Proof | KripkeModel:
    """The worlds of a goal form a tree, since each was new when it was made. So each is like a ◇ of its formulas."""
    literals = Literals()

    def group_at(world: Term) -> int:
        here = [literals.of(signed) for label, signed in formulas if label == world]
        return literals.group(here + [literals.world(to, group_at(to)) for source, to in edges if source == world])

    goal, search = group_at(ROOT_WORLD), Search(literals)
    if not (lemma := search.run(goal)):
        return search.worlds.model(goal)
    if len(literals.kind) <= _READABLE and (other := Search(literals).run(goal, by_breadth=True)):
        lemma = other if other.size < lemma.size else lemma
    labelling = Labelling(literals, taken)
    proof = labelling.proof(lemma, goal)
    if len(literals.kind) <= _READABLE and labelling.contracts:  # which a textbook would not
        literals.keep_apart_compounds()
        if plain := Search(literals).run(goal, by_breadth=True):
            return labelling.proof(plain, goal)
    return proof
