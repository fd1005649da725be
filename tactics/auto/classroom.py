"""`auto` in the classical, modal and intuitionistic calculi."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, count

from immutables import Map

from logics.kernel.check import Derivation
from logics.kernel.terms import App, Term, const, expand, heads
from logics.kernel.types import Type
from logics.models.kripke import KripkeModel
from logics.models.meaning import Member, has_quantifier

from ..refutation import Refuted, exhausted, refute_by, stated
from ..replay.plan import Move, replay
from ..replay.retrace import Renaming, Retracer
from ..rules.shape import shape_of
from ..state import Graft, State, View
from . import intuitionistic as ipc
from .connections import NotFirstOrder
from .derive_intuitionistic import NaturalDeriver, SequentDeriver
from .derive_linear import LinearDeriver, is_intuitionistic
from .meaning import World, sides
from .tableau import Closed, Tableau

# A derivation up to this size as a tree is taken again on the goal, which keeps its formulas in their order
# and needs no weakening. A larger one is grafted as it is, with its shared subtrees.
_RETRACED = 1500


class FreshNames:
    def __init__(self, view: View) -> None:
        self.taken = {
            *view.state.names,
            *view.goal.scope,
            *[head.name for head in heads(map(view.formula, view.entries()))],
        }
        self.notation = view.state.calculus.notation

    def __call__(self, hint: str, type_: Type) -> Term:
        stem = hint.rstrip("0123456789") or "x"
        options = chain([hint], (f"{stem}{number}" for number in count(max(1, len(self.taken) - 50))))
        name = next(name for name in options if name not in self.taken and self.notation.is_name(name))
        self.taken.add(name)
        return expand(const(name, type_))


def _formulas(view: View) -> tuple[list[Term], list[Term]]:
    left, right = ([view.formula(entry) for entry in side] for side in sides(view))
    return left, right


def classical_model(left: Sequence[Term], right: Sequence[Term]) -> KripkeModel | None:
    result = Tableau(None).run([(True, formula) for formula in left] + [(False, formula) for formula in right])
    return result.model() if isinstance(result, World) else None


def intuitionistic_model(left: Sequence[Term], goal: Term) -> KripkeModel | None:
    result = ipc.Search(left, goal).run()
    return result.model() if isinstance(result, World) else None


def classical(view: View) -> Iterator[State]:
    left, right = _formulas(view)
    tableau = Tableau(FreshNames(view))
    for head in reversed(
        heads(left + right)
    ):  # a witness that does not matter is a constant of the goal, if it has one
        if head.name and not head.arguments and not head.is_connective:
            tableau.defaults[head.type] = expand(head)
    with suppress(NotFirstOrder):
        result = tableau.run([(True, formula) for formula in left] + [(False, formula) for formula in right])
        if isinstance(result, Closed):
            yield replay(result.plan, view.state)
        elif has_quantifier(left + right):
            finding = "no choice of terms for its quantifiers leads to a proof"
            raise Refuted(exhausted(view.state.calculus, stated(view), finding=finding))
        else:
            refute_by(result.model(), view)


def modal(view: View) -> Iterator[State]:
    relation, *zones = ([view.formula(entry) for entry in zone] for zone in view.zones)
    labelled = [
        (side, f.args) for side, zone in zip((True, False), zones, strict=True) for f in zone if isinstance(f, App)
    ]
    edges = [(edge.args[0], edge.args[1]) for edge in relation if isinstance(edge, App)]
    result = Tableau(None, FreshNames(view).taken).run_at(edges, [(w, (side, f)) for side, (w, f) in labelled])
    sequent = [Member(formula, on_left) for on_left, (_, formula) in labelled]
    if isinstance(result, Closed):
        yield replay(result.plan, view.state)
    elif not edges:
        refute_by(result.model(), view, sequent)
    elif not has_quantifier(member.formula for member in sequent):
        raise Refuted(exhausted(view.state.calculus, None))


def intuitionistic(view: View, deriver: type[SequentDeriver] = SequentDeriver) -> Iterator[State]:
    left, (goal,) = _formulas(view)
    search = ipc.Search(left, goal)
    result = search.run()
    if isinstance(result, ipc.Proof):
        builder = deriver(view.state.calculus, search.graph)
        piece = builder.right(result)
        if deriver is SequentDeriver and _tree_size(piece.derivation) > _RETRACED:
            yield view.state.grafted(Graft(builder.widened(piece, tuple(left)).derivation))
        else:
            yield replay(_plan(piece.derivation, view), view.state)
    else:
        refute_by(result.model(), view)


def natural(view: View) -> Iterator[State]:
    return intuitionistic(view, NaturalDeriver)


def linear_by_erasure(view: View) -> State | None:
    """For a goal of `ill` in which linearity restricts nothing."""
    left, (goal,) = _formulas(view)
    if not is_intuitionistic(left, goal):
        return None
    search = ipc.Search(left, goal, linear=True)
    result = search.run()
    if isinstance(result, World):
        refute_by(result.model(), view)
        return None
    calculus = view.state.calculus
    derivation = LinearDeriver(calculus, search.graph).inverted(tuple(search.hypotheses), result).derivation
    if _tree_size(derivation) > _RETRACED:
        return view.state.grafted(Graft(derivation))
    return Retracer(calculus).run(view.state, derivation, Renaming(Map()))


def _tree_size(derivation: Derivation) -> int:
    """Counted only as far as matters."""
    pending, size = [derivation], 0
    while pending and size <= _RETRACED:
        size += 1
        pending += pending.pop().premises
    return size


def _plan(derivation: Derivation, view: View) -> Move:
    """The steps without the weakenings, each naming its principal formula."""
    done: dict[Derivation, Move] = {}

    def plan(node: Derivation) -> Move:
        while node.rule == "weaken":
            node = node.premises[0]
        if node not in done:
            shape = shape_of(view.state.calculus.rules[node.rule], 0)
            done[node] = move = Move(node.rule, None, [plan(premise) for premise in node.premises])
            move.formula = shape.principals[shape.active[0]].pattern.build(node.binding)
        return done[node]

    return plan(derivation)
