"""Making an engine's Kripke model small: worlds and atoms are left out for as long as it still refutes the sequent."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress

from logics.calculus import Calculus
from logics.kernel.terms import Term, app
from logics.models.countermodel import FIRST_ORDER, MODAL, Countermodel, NotRefuted, semantics
from logics.models.kripke import KripkeModel
from logics.models.structure import Structure

from .frames import without_implied, worlds_in

_EFFORT = 60_000  # subformulas evaluated, roughly
_LARGEST = 120  # worlds
_FINDER_STEPS = 10_000


def shrunk(calculus: Calculus, found: Countermodel, size: int, deadline: float) -> Countermodel:
    """`size` is that of the sequent. Whatever cannot be done in time is left undone."""
    model, frames = found.model, semantics(calculus)[1]
    if not isinstance(model, KripkeModel):
        return found
    effort = _EFFORT

    def improved(candidates: Iterator[KripkeModel]) -> bool:
        nonlocal found, effort
        while effort > 0 and time.monotonic() < deadline and (candidate := next(candidates, None)):
            effort -= size * (1 + len(candidate.atoms) // 8) + len(candidate.atoms) ** 2 // 8
            with suppress(NotRefuted):
                found = Countermodel(calculus, found.sequent, candidate)
                return True
        return False

    def current() -> KripkeModel:
        assert isinstance(found.model, KripkeModel)
        return found.model

    def sees() -> list[int]:
        return current().truth((), False, frames).sees

    if len(model.atoms) > 1 and not improved(_points(model)) and len(model.atoms) <= _LARGEST:
        while len(current().atoms) > 2 and improved(_with_fewer_worlds(current(), sees(), frames)):
            pass
    if len(current().atoms) > 2 and calculus.settings["search"] in FIRST_ORDER + MODAL and size < _FINDER_STEPS // 10:
        improved(_found_afresh(calculus, found, len(current().atoms) - 1, deadline))
    if len(current().atoms) <= _LARGEST:
        for atom in dict.fromkeys(atom for atoms in current().atoms for atom in atoms):
            while effort > 0 and improved(_without(current(), atom)):
                pass
    return found


def _points(model: KripkeModel) -> Iterator[KripkeModel]:
    """Often one world is enough."""
    for atoms in list(dict.fromkeys([(), *map(tuple, model.atoms)]))[:8]:
        yield KripkeModel([atoms], [[]])


def _with_fewer_worlds(model: KripkeModel, sees: list[int], frames: str) -> Iterator[KripkeModel]:
    """Without a run of worlds, the long runs first. If the root goes, the next world takes its place."""
    count = length = len(sees)
    while length := length // 2:
        for start in reversed(range(0, count, length)):
            left = (1 << count) - 1 & ~((1 << length) - 1 << start)
            kept = worlds_in(left)[:1]
            for world in kept:
                left &= ~(1 << world)
                kept += worlds_in(sees[world] & left)
                left &= ~sees[world]
            kept.sort()
            rows = [sum([1 << new for new, old in enumerate(kept) if sees[world] >> old & 1]) for world in kept]
            yield KripkeModel([model.atoms[world] for world in kept], without_implied(rows, frames))


def _without(model: KripkeModel, atom: Term) -> Iterator[KripkeModel]:
    """Everywhere, or else at one world."""
    worlds = [world for world, atoms in enumerate(model.atoms) if atom in atoms]
    for chosen in [worlds] * (len(worlds) > 1) + [[world] for world in worlds]:
        rows = [[a for a in atoms if a != atom] if w in chosen else atoms for w, atoms in enumerate(model.atoms)]
        yield model._replace(atoms=rows)


def _found_afresh(calculus: Calculus, found: Countermodel, worlds: int, deadline: float) -> Iterator[KripkeModel]:
    """The smallest model need be no part of the one in hand."""
    from .finder import Finder

    finder = Finder(calculus, found.sequent, min(worlds, 8))
    if finder.symbols and not finder.symbols.sorts and (smaller := finder.run(deadline, _FINDER_STEPS)):
        model = smaller.model
        assert isinstance(model, Structure)
        where = {app(head): table.get((), 0) for head, table in model.relations.items()}
        atoms = [[atom for atom in where if where[atom] >> world & 1] for world in range(len(model.successors))]
        yield KripkeModel(atoms, model.successors)
