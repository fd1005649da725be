"""From a congruence closure to a proof: an atom is rewritten, one occurrence at a time, until an axiom closes it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from logics.kernel.proof import Proof
from logics.kernel.terms import Lam, Term, app, apply, bound, expand
from logics.models.congruence import Congruence, parts, sides

from ..effort import effort
from .goals import INIT

REFL, REPLACE, REPLACE_BACK = "refl", "replace", "replace_back"
Path = tuple[int, ...]  # the number of each part on the way to an occurrence


class Rewriting(NamedTuple):
    proof: Proof
    uses: list[Term]  # the hypotheses


def rewriting(closure: Congruence, atom: Term, axiom: str = INIT) -> Rewriting | None:
    """For a goal with that atom on its right, if it follows."""
    given = atom if atom in closure.atoms else closure.witness(atom)
    if given is None:
        return None
    is_reflexive = bool(sides(atom)) and atom not in closure.atoms
    steps, uses = list[Proof](), list[Term]()
    start, end = sides(atom) if is_reflexive else (atom, given)
    for path, old, new, equation in _steps(closure, start, end, (0,) * is_reflexive):
        effort().check_time()
        predicate = Lam("x", old.type, _with_hole(atom, path, 0))
        rule = REPLACE if sides(equation) == (old, new) else REPLACE_BACK
        steps.append(Proof(rule, (equation, atom), terms=(predicate, old), case=0))
        atom = apply(predicate, [new])
        uses.append(equation)
    proof = Proof(REFL, (atom,)) if is_reflexive else Proof(axiom, (atom, atom))
    for step in reversed(steps):
        proof = step._replace(premises=(proof,))
    return Rewriting(proof, list(dict.fromkeys(uses + [given] * (not is_reflexive))))


def _steps(closure: Congruence, start: Term, end: Term, path: Path) -> Iterator[tuple[Path, Term, Term, Term]]:
    """Where to put what for what, and by which equation. The links form a tree, so there is one way."""
    back: dict[Term, tuple[Term, Term | None]] = {end: (end, None)}
    for term in (pending := [end]):
        new = {other: (term, equation) for other, equation in closure.links[term] if other not in back}
        back |= new
        pending += new
    while start != end:
        following, equation = back[start]
        if equation:
            yield path, start, following, equation
        for place, pair in enumerate(() if equation else zip(parts(start), parts(following), strict=True)):
            yield from _steps(closure, *pair, (*path, place))
        start = following


def _with_hole(term: Term, path: Path, depth: int) -> Term:
    if not path:
        return expand(bound(depth, term.type))
    if isinstance(term, Lam):
        return Lam(term.hint, term.variable, _with_hole(term.body, path[1:], depth + 1))
    place = path[0]
    return app(term.head, (*term.args[:place], _with_hole(term.args[place], path[1:], depth), *term.args[place + 1 :]))
