"""Rewrite rules: reading one off a formula, and matching its left side."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from logics.errors import Span, StepError
from logics.kernel.terms import App, Bound, Const, Head, Lam, Term, Unknown, app, apply, contracted, expand, heads

from ...describe import show_term
from ...state.goals import State
from ...state.substitution import Replacer, abstract

Values = Mapping[Head, Term]


def is_equation(formula: Term) -> bool:
    return isinstance(formula, App) and formula.head.name in ("$equals", "$converts")


def substituted(term: Term, values: Values) -> Term:
    return Replacer(values.get).replace(term)


class RewriteRule(NamedTuple):
    formula: Term
    quantified: tuple[Head, ...]  # stand for its bound variables, outermost first
    left: Term
    right: Term
    is_equivalence: bool
    is_reversed: bool = False  # `left` is written on the right
    schematic: tuple[Head, ...] = ()  # the free names of a theorem that stand for any terms

    @property
    def variables(self) -> tuple[Head, ...]:
        return self.quantified + self.schematic

    def reversed(self) -> RewriteRule:
        return self._replace(left=self.right, right=self.left, is_reversed=not self.is_reversed)

    def generalised(self, names: Iterable[Head]) -> RewriteRule:
        """Those of `names` that matching can find a value for become variables."""
        found, misused = heads([self.left]), {use.head for use in _not_patterns(self.left)}
        return self._replace(schematic=tuple(name for name in names if name in found and name not in misused))

    def require_well_formed(self, state: State, span: Span | None) -> None:
        """Felty's conditions. With them a term has at most one match, which decides the result."""
        note = "The left side is a pattern: its variables take only distinct bound variables as arguments."
        misused = [use.head for use in _not_patterns(self.left) if use.head in self.quantified]
        on_left, on_right = heads([self.left]), heads([self.right])
        lost = [head for head in self.quantified if head in on_right and head not in on_left]
        if isinstance(self.left, Lam):
            cause, note = "its sides are functions", "Apply both sides to variables, as in `forall x. f x = g x`."
        elif misused:
            cause = f"{show_term(self.left, state)} is not a pattern, because of the arguments of {misused[0].name}"
        elif lost:
            cause = f"{lost[0].name} is in {show_term(self.right, state)} but not in {show_term(self.left, state)}"
            note = "Matching the side that is replaced must give a value to every variable of the other."
        else:
            return
        direction = " from right to left" * self.is_reversed
        raise StepError(f"{show_term(self.formula, state)} is no rewrite rule{direction}: {cause}", span, [note])

    def result(self, values: Values) -> Term:
        """The right side. A binder keeps the name that its variable had in the term that was matched."""
        return substituted(_renamed(self.right, values, []), values)

    def match(self, term: Term) -> Values | None:
        """The values that make the left side `term`. Unknowns of the goal are as constants here."""
        values: dict[Head, Term] = {}
        variables, opened, pending = self.variables, set[Head](), [(self.left, term)]
        for pattern, part in pending:
            if pattern.type != part.type:
                return None
            if isinstance(pattern, Lam) or isinstance(part, Lam):
                assert isinstance(part, Lam)
                opened.add(local := Const(part.hint, part.variable))
                pending.append((apply(pattern, [expand(local)]), apply(part, [expand(local)])))
            elif pattern.head in variables:
                parameters = [head for argument in pattern.args if (head := contracted(argument))]
                value: Term = part
                for parameter in reversed(parameters):
                    value = abstract(value, [parameter], parameter.name)
                if (opened and opened & heads([value]).keys()) or values.setdefault(pattern.head, value) != value:
                    return None
            elif pattern.head is part.head:
                pending += zip(pattern.args, part.args, strict=True)
            else:
                return None
        return values


@lru_cache(maxsize=256)
def read_rule(formula: Term) -> RewriteRule | None:
    """None unless it is an equation or an equivalence, perhaps under ∀."""
    body, variables = formula, list[Head]()
    while isinstance(body, App) and body.head.name == "$forall" and isinstance(function := body.args[0], Lam):
        variables.append(Unknown(function.hint, function.variable))
        body = apply(function, [expand(variables[-1])])
    if isinstance(body, App) and (is_equation(body) or body.head.name == "$iff"):
        return RewriteRule(formula, tuple(variables), body.args[0], body.args[1], not is_equation(body))
    return None


def _renamed(term: Term, values: Values, hints: list[str]) -> Term:
    """`hints` are those of the binders around, the innermost last."""
    if isinstance(term, Lam):
        hints.append(term.hint)
        body = _renamed(term.body, values, hints)
        return Lam(hints.pop(), term.variable, body)
    value = values.get(term.head)
    for argument in term.args:
        if isinstance(value, Lam):
            if isinstance(variable := contracted(argument), Bound):
                hints[-1 - variable.index] = value.hint
            value = value.body
    return app(term.head, tuple([_renamed(argument, values, hints) for argument in term.args]))


def _not_patterns(term: Term) -> Iterator[App]:
    """The applications whose arguments are not distinct bound variables."""
    pending = [term]
    for part in pending:
        if isinstance(part, Lam):
            pending.append(part.body)
            continue
        variables = {head for argument in part.args if isinstance(head := contracted(argument), Bound)}
        if len(variables) < len(part.args):
            pending += part.args
            yield part
