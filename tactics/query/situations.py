"""Guesses for an unknown that stands for a formula in Forum, as in Urban's planner (section 4.2).

A situation is a ⅋ of atoms, or ⊥ for none. Its atoms are those that some unrestricted clause needs.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import combinations_with_replacement, product

from logics.calculus import Calculus
from logics.kernel.schema import Sequent
from logics.kernel.terms import Const, Head, Term, Unknown
from logics.statements import signed_leaves

MOST_ATOMS = 8  # in one guess, over all its unknowns


def situations(sequent: Sequent, calculus: Calculus) -> Iterator[dict[Head, Term]]:
    """Values for the unknowns that the statement has in the place of formulas, the smallest first."""
    needed = [leaf for leaf, is_head in signed_leaves([(clause, True) for clause in sequent.zones[0]]) if not is_head]
    atoms: list[Term] = [*dict.fromkeys(leaf for leaf in needed if isinstance(leaf.head, Const) and not leaf.args)]
    leaves = [leaf for leaf, _ in signed_leaves([(formula, True) for formula in sequent.formulas()]) if not leaf.args]
    unknowns: list[Head] = [*dict.fromkeys(leaf.head for leaf in leaves if isinstance(leaf.head, Unknown))]
    par, bot = calculus.kernel.connectives["$par"], calculus.kernel.connectives["$bot"]
    for size in range(MOST_ATOMS + 1) if atoms and unknowns else ():
        for guess in combinations_with_replacement(product(unknowns, atoms), size):
            shares = {unknown: [atom for owner, atom in guess if owner is unknown] for unknown in unknowns}
            yield {unknown: reduce(par, share) if share else bot() for unknown, share in shares.items()}
