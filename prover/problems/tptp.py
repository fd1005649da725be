"""Problem files. A calculus with ∧ reads one as TPTP, whose frame is here, and any other as LLTP."""

from __future__ import annotations

import os
import re
from functools import partial
from typing import NamedTuple

from logics import limits
from logics.calculus import Calculus
from logics.errors import InputError, Source, Span, shortened, suggestion
from logics.kernel.terms import Term
from logics.statements import Statement

from .faults import TooLarge, Unsupported
from .formulas import Formulas
from .includes import Includes
from .lltp import read_lltp
from .sequent import sequent
from .signature import Missing, Signature
from .words import LOWER_WORD, QUOTED

_GOALS = ("conjecture", "question")
_ASSUMED = (
    *("axiom", "hypothesis", "definition", "assumption", "lemma", "theorem", "corollary", "plain"),
    *("negated_conjecture", "interpretation", "fi_domain", "fi_functors", "fi_predicates"),
)
_LANGUAGE = re.compile("cnf|fof|tff")
_OTHER_LANGUAGES = {"thf": "higher-order logic", "tcf": "typed clauses", "tpi": "process instructions"}


class Reading(NamedTuple):
    statement: Statement
    has_conjecture: bool  # without one, the statement says that the formulas are contradictory


class _Entry(NamedTuple):
    name: str
    role: str
    formula: Term | None  # None for a declaration


def read_problem(source: Source, calculus: Calculus) -> Statement:
    return reading_of(source, calculus).statement


def reading_of(source: Source, calculus: Calculus) -> Reading:
    if "$and" not in calculus.notation.operators:
        return Reading(read_lltp(source, calculus), True)
    signature = Signature(calculus, guarded=False)
    entries = _Reader(source, signature).entries(source)
    if signature.needs_guards():  # which only the whole problem shows
        signature = Signature(calculus, guarded=True)
        entries = _Reader(source, signature).entries(source)
    formulas = [(role, formula) for _, role, formula in entries if formula]
    if not formulas:
        raise InputError("this problem has no formulas", Span(source, 0, 0))
    goals = [formula for role, formula in formulas if role in _GOALS]
    axioms = [formula for role, formula in formulas if role not in (*_GOALS, "negated_conjecture")]
    negated = [formula for role, formula in formulas if role == "negated_conjecture"]  # engines start from the end
    try:
        hypotheses = signature.axioms(source) + axioms + negated
        goal = signature.joined("$and", goals) if goals else signature.make("$false")
    except Missing as error:
        raise Unsupported(error.message, Span(source, 0, 0)) from None
    return Reading(sequent(hypotheses, [goal], source, calculus), bool(goals))


class _Reader:
    def __init__(self, problem: Source, signature: Signature) -> None:
        self.signature, self.includes = signature, Includes(problem)
        self.open = [os.path.realpath(problem.name)]
        self.finished: dict[str, list[_Entry]] = {}

    def entries(self, source: Source) -> list[_Entry]:
        """A formula that comes twice under one name counts once, so includes cannot multiply a file."""
        text = Formulas(source, self.signature)
        entries: dict[_Entry, None] = {}
        try:
            while text.tokens[text.place]:
                if text.accept("include"):
                    entries.update(dict.fromkeys(self.include(text)))
                else:
                    entries[_annotated(text)] = None
                text.expect(")")
                text.expect(".")
        except Missing as error:
            raise Unsupported(error.message, text.span(text.place - 1)) from None
        return list(entries)

    def include(self, text: Formulas) -> list[_Entry]:
        text.expect("(")
        place = partial(text.span, text.place)
        name = re.sub(r"\\(.)", r"\1", text.word("a file's name in single quotes", QUOTED)[1:-1])
        selection = _selection(text)
        path = self.includes.find(name, text.source, place)
        file = os.path.realpath(path)
        if file in self.open:
            raise InputError(f"{name} includes itself", place())
        if len(self.open) > limits.FILE_DEPTH:
            raise TooLarge(f"includes are nested more than {limits.FILE_DEPTH} deep", place())
        if file not in self.finished:
            self.open.append(file)
            self.finished[file] = self.entries(self.includes.read(path, place))
            self.open.pop()
        entries = self.finished[file]
        if not selection:
            return entries
        names = {entry.name for entry in entries}
        for wanted, at in selection.items():
            if wanted not in names:
                raise InputError(f"{name} has no formula named {shortened(wanted, 40)}", text.span(at))
        return [entry for entry in entries if entry.name in selection]


def _selection(text: Formulas) -> dict[str, int]:
    """The names that an include asks for, with their places. If there are none, it takes every formula."""
    names: dict[str, int] = {}
    if text.accept(",") and not text.accept("*"):
        text.expect("[")
        while not names or text.accept(","):
            name = text.name()
            names[name] = text.place - 1
        text.expect("]")
    return names


def _annotated(text: Formulas) -> _Entry:
    if (other := text.tokens[text.place]) in _OTHER_LANGUAGES:
        raise text.unsupported(f"{other} ({_OTHER_LANGUAGES[other]})")
    language = text.word("fof, cnf, tff or include", _LANGUAGE)
    text.expect("(")
    name = text.name()
    text.expect(",")
    role = _role(text, language)
    text.expect(",")
    formula = None
    if role == "type":
        text.declaration()
    else:
        formula = text.formula(language)
    if text.tokens[text.place] not in (",", ")"):
        raise text.unexpected("a connective or )" if formula else ")")
    text.annotations()
    return _Entry(name, role, formula)


def _role(text: Formulas, language: str) -> str:
    place, role = text.place, text.word("a role", LOWER_WORD)
    if role == "logic":
        raise text.unsupported("a logic specification", place)
    if role == "unknown":
        raise InputError("the role unknown does not say whether to assume the formula or to prove it", text.span(place))
    if role == "type" and language != "tff":
        raise InputError(f"{language} has no types; declare them with tff", text.span(place))
    if role not in _ASSUMED and role not in (*_GOALS, "type"):
        raise InputError(f"{shortened(role, 40)} is not a role{suggestion(role, _ASSUMED + _GOALS)}", text.span(place))
    if text.accept("-"):  # a subrole
        text.general_term()
    return role
