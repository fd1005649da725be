"""The translations between two built-in calculi that do not go through a common form of their family."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from itertools import permutations

from logics.calculus import Calculus
from logics.errors import InputError, StepError
from logics.kernel.check import Theorem
from logics.statements import check_grammar

Route = Callable[[Theorem, Calculus, Calculus], Theorem]

# By the names of the source and the target, which no user's calculus has: a module here, and its function.
ROUTES = {
    ("lj", "nj"): "deductions.lj_to_nj",
    ("lk", "nk"): "deductions.lk_to_nk",
    ("nj", "lj"): "deductions.to_sequents",
    ("nk", "lk"): "deductions.to_sequents",
    **dict.fromkeys(permutations(("oll", "ond", "ond-normal"), 2), "terms.theorems.carried"),
    # To uniform proofs, and to and from backchaining.
    **{("lolli", f"lolli-{own}"): "permuting.from_lolli" for own in ("r", "rm1", "rm2", "rm3", "bc")},
    **{("oll", own): "permuting.from_oll" for own in ("olli", "olli-io")},
    ("lolli-bc", "lolli"): "backchaining.to_lolli",
    ("forum-bc", "forum"): "backchaining.to_forum",
    **{(own, to): "flags.to_olli_io" for own in ("olli-top", "olli-eager") for to in ("olli-io", "olli", "oll")},
    # Between logics.
    ("lj", "ill"): "embeddings.lj_to_ill",
    ("lj", "lolli"): "embeddings.lj_to_lolli",
    ("lolli", "ill"): "embeddings.lolli_to_ill",
    ("ill", "lolli"): "embeddings.ill_to_lolli",
    ("forum", "cll"): "embeddings.forum_to_cll",
    ("cll", "forum"): "embeddings.cll_to_forum",
    ("ill", "oll"): "embeddings.ill_to_oll",
}


def route(source: Calculus, target: Calculus) -> Route | None:
    if (name := ROUTES.get((source.name, target.name))) is None:
        return None
    module, _, function = name.rpartition(".")
    found: Route = getattr(import_module(f".{module}", __package__), function)
    return found


def require_grammar(theorem: Theorem, target: Calculus) -> None:
    try:
        for zone, formulas in zip(target.statement.zones, theorem.statement.zones, strict=True):
            for formula in formulas:
                check_grammar(formula, zone, target)
    except InputError as error:
        raise StepError(error.message, notes=error.notes) from None
