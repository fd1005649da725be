"""`auto` in the modal calculi."""

from __future__ import annotations

from collections.abc import Iterator

from logics.kernel.terms import App
from logics.models.meaning import Member, has_quantifier
from logics.rulefile.operations import ROOT_WORLD

from ...proof.graft import closed
from ...refutation import Refuted, exhausted, refute_by
from ...state.goals import State, View
from ..classical.tableau import Closed, Tableau
from ..goals import FreshNames, formulas_of
from .tableaux import ClusterTableau, PlainTableau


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
    if view.state.calculus.settings.get("frames") == "universal":
        result = ClusterTableau([ROOT_WORLD, *[target for _, target in edges]], taken).run(*zones)
    else:
        result = Tableau(None, taken).run_at(edges, [(w, (side, f)) for side, (w, f) in labelled])
    sequent = [Member(formula, on_left) for on_left, (_, formula) in labelled]
    if isinstance(result, Closed):
        yield closed(view, result.proof)
    elif not edges:
        refute_by(result.model(), view, sequent)
    elif not has_quantifier(member.formula for member in sequent):
        raise Refuted(exhausted(view.state.calculus, None))
