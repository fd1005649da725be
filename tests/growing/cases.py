"""From a seed to a calculus, and a statement that is provable in it."""

import re
from functools import lru_cache
from pathlib import Path
from random import Random
from typing import NamedTuple

from logics import catalogue
from logics.calculus import Calculus, turnstile
from logics.naming import FOLDER
from logics.notation.formulas import show
from logics.notation.printer import AsciiStyle
from logics.warnings import heeding
from prover import text

from .derivations import grow
from .polymorphic import polymorphic
from .rule_files import varied

_HERE = Path(__file__).parent
_FILES = {
    path.name: path
    for folder in (_HERE.parent.parent / "tutorials" / "calculi", _HERE / "calculi")
    for path in sorted(folder.glob("*.calc"))
}
SUBJECTS = [*catalogue.names(), *_FILES, *[f"varied {name}" for name in catalogue.names()]]
_ROUNDS_A_VARIATION = 10  # reading a rule file costs as much as several cases
_ROUNDS_A_PROGRAM = 10


class Case(NamedTuple):
    seed: int
    subject: str
    calculus: Calculus
    program: str
    statement: str
    rules: list  # of the derivation that it was grown from


class _Annotated(AsciiStyle):
    annotates_all = True


def case_of(seed):
    """Seeds go round the subjects."""
    round_, place = divmod(seed, len(SUBJECTS))
    subject = SUBJECTS[place]
    calculus = calculus_of(subject, round_ // _ROUNDS_A_VARIATION if subject.startswith("varied ") else 0)
    has_clauses = "$forall" in calculus.notation.operators
    if has_clauses and subject not in _FILES and round_ % _ROUNDS_A_PROGRAM == _ROUNDS_A_PROGRAM - 1:
        program, zones = polymorphic(calculus, Random(seed))
        return Case(seed, subject, calculus, program, _statement(calculus, zones), [])
    own_rules = re.findall(r"^rule (\S+)", calculus.sources[-1], re.MULTILINE) if subject in _FILES else []
    return grown_case(seed, subject, calculus, {own_rules[round_ % len(own_rules)]: 3} if own_rules else {})


def grown_case(seed, subject, calculus, favourites):
    formulas, rules, _ = grow(calculus, Random(seed), favourites)
    zones = [[show(formula, calculus.notation, _Annotated()) for formula in zone] for zone in formulas]
    return Case(seed, subject, calculus, "", _statement(calculus, zones), rules)


def _statement(calculus, zones):
    texts, middle = [", ".join(zone) or "·" for zone in zones], turnstile(calculus.statement)
    return f"{' ; '.join(texts[:middle])} |- {' ; '.join(texts[middle:])}"


@lru_cache(maxsize=2 * len(SUBJECTS))
def calculus_of(subject, variation=0):
    if subject in catalogue.names():
        return catalogue.builtin(subject)
    if subject in _FILES:
        source = _FILES[subject].read_text(encoding="utf-8").replace("⇑ nnf(L)", "⇑ L")  # a hole has no normal form
    else:
        name = subject.removeprefix("varied ")
        source = varied(name, (FOLDER / f"{name}.calc").read_text(encoding="utf-8"), Random(f"{name} {variation}"))
    with heeding(lambda _: None):  # the built-in files name a variable after a class, which a user is warned of
        return catalogue.read_calculus(text.source(subject, source), None)
