"""Putting closed terms for constants and unknowns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from logics.kernel.terms import Head, Lam, Term, app, apply, bound


class Replacer:
    """Replaces each head for which `value` has a term. With `only_unknowns`, terms without any are passed over."""

    def __init__(self, value: Callable[[Head], Term | None], only_unknowns: bool = False, again: bool = False) -> None:
        self.value, self.only_unknowns = value, only_unknowns
        self.again = again  # replace within the values too
        self.done: dict[int, tuple[Term, Term]] = {}  # by identity, since equal terms may name their binders apart

    def replace(self, term: Term) -> Term:
        if self.only_unknowns and not term.has_unknown:
            return term
        found = self.done.get(id(term))
        if found is not None:
            return found[1]
        result: Term
        if isinstance(term, Lam):
            result = Lam(term.hint, term.variable, self.replace(term.body))
        else:
            args = tuple([self.replace(arg) for arg in term.args])
            value = self.value(term.head)
            if value is None:
                result = app(term.head, args)
            else:
                result = apply(self.replace(value) if self.again else value, args)
        self.done[id(term)] = term, result
        return result


def size(terms: Iterable[Term]) -> int:
    """The number of subterms, one that is shared counted once."""
    pending, seen = list(terms), set[int]()
    for term in pending:
        if id(term) not in seen:
            seen.add(id(term))
            pending += [term.body] if isinstance(term, Lam) else term.args
    return len(seen)


def abstract(term: Term, variables: Sequence[Head], hint: str = "x") -> Term:
    """λ `variables`. `term`, for a closed `term`."""
    places = {head: len(variables) - 1 - place for place, head in enumerate(variables)}

    def visit(part: Term, depth: int) -> Term:
        if isinstance(part, Lam):
            return Lam(part.hint, part.variable, visit(part.body, depth + 1))
        head = bound(depth + places[part.head], part.head.type) if part.head in places else part.head
        return app(head, tuple([visit(arg, depth) for arg in part.args]))

    if variables:
        term = visit(term, 0)
    for head in reversed(variables):
        term = Lam(hint, head.type, term)
    return term
