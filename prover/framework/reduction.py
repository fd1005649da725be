"""Substitution, equality and canonical forms of well-typed terms, within a limit on work."""

from __future__ import annotations

from .terms import (
    TOP,
    TYPE,
    UNIT,
    Apply,
    Constant,
    Lambda,
    LimitReached,
    Pair,
    Pi,
    Project,
    Term,
    Variable,
    With,
    unwind,
)

MOST_STEPS = 500_000  # for one declaration or directive


class Reducer:
    def __init__(self) -> None:
        self.steps = 0

    def spend(self, term: Term) -> None:
        self.steps += 1 + len(term.free) // 16  # its set of variables is copied too
        if self.steps > MOST_STEPS:
            raise LimitReached(f"normalisation stopped at the limit of {MOST_STEPS:,} steps")

    def instance(self, binder: Pi | Lambda, argument: Term) -> Term:
        return self._substitute(binder.body, {binder.variable: argument})

    def _substitute(self, term: Term, values: dict[Variable, Term]) -> Term:
        if values.keys().isdisjoint(term.free):
            return term
        self.spend(term)
        if isinstance(term, Variable):
            return values[term]
        if isinstance(term, Apply):
            return Apply(term.mode, self._substitute(term.head, values), self._substitute(term.argument, values))
        if isinstance(term, Project):
            return Project(term.first, self._substitute(term.head, values))
        if isinstance(term, Pair | With):
            return type(term)(self._substitute(term.left, values), self._substitute(term.right, values))
        assert isinstance(term, Pi | Lambda)
        fresh = Variable(term.variable.name, term.variable.type)  # so nothing is captured
        inner = {old: new for old, new in (values | {term.variable: fresh}).items() if old in term.body.free}
        body = self._substitute(term.body, inner)
        if isinstance(term, Lambda):
            return Lambda(term.mode, fresh, body)
        return Pi(term.mode, fresh, self._substitute(term.domain, values), body)

    def head_normal(self, term: Term, unfold: bool = True) -> Term:
        """β at the head, and with `unfold` the definitions there."""
        waiting: list[Apply | Project] = []
        while True:
            self.spend(term)
            if isinstance(term, Apply | Project):
                waiting.append(term)
                term = term.head
            elif isinstance(term, Constant) and term.value and unfold:
                term = term.value
            elif not waiting:
                return term
            elif isinstance(term, Lambda) and isinstance(last := waiting[-1], Apply):
                term = self.instance(term, last.argument)
                waiting.pop()
            elif isinstance(term, Pair) and isinstance(last := waiting[-1], Project):
                term = term.left if last.first else term.right
                waiting.pop()
            else:
                break
        for step in reversed(waiting):
            if step.head is term:
                term = step
            else:
                term = Apply(step.mode, term, step.argument) if isinstance(step, Apply) else Project(step.first, term)
        return term

    def beta_normal(self, term: Term) -> Term:
        """As a person would write it: no redex, but definitions stay folded and nothing is η-expanded."""
        term = self.head_normal(term, unfold=False)
        if isinstance(term, Apply):
            return Apply(term.mode, self.beta_normal(term.head), self.beta_normal(term.argument))
        if isinstance(term, Project):
            return Project(term.first, self.beta_normal(term.head))
        if isinstance(term, Pair | With):
            return type(term)(self.beta_normal(term.left), self.beta_normal(term.right))
        if isinstance(term, Lambda):
            return Lambda(term.mode, term.variable, self.beta_normal(term.body))
        if isinstance(term, Pi):
            return Pi(term.mode, term.variable, self.beta_normal(term.domain), self.beta_normal(term.body))
        return term

    def canonical(self, term: Term, shape: Term = TYPE) -> Term:
        """The β-normal η-long form at a type, whose dependencies are ignored. At `TYPE`, that of a type or a kind."""
        shape = self.head_normal(shape)
        if shape is TOP:
            return UNIT
        term = self.head_normal(term)
        if isinstance(shape, Pi):
            fresh = Variable((term if isinstance(term, Lambda) else shape).variable.name, shape.domain)
            return Lambda(shape.mode, fresh, self.canonical(Apply(shape.mode, term, fresh), shape.body))
        if isinstance(shape, With):
            left = self.canonical(Project(True, term), shape.left)
            return Pair(left, self.canonical(Project(False, term), shape.right))
        if isinstance(term, Pi):
            fresh = Variable(term.variable.name, term.domain)
            return Pi(term.mode, fresh, self.canonical(term.domain), self.canonical(self.instance(term, fresh)))
        if isinstance(term, With):
            return With(self.canonical(term.left), self.canonical(term.right))
        term, spine = unwind(term)
        for step, domain in zip(spine, self._domains(term, spine), strict=True):
            if isinstance(step, Apply):
                term = Apply(step.mode, term, self.canonical(step.argument, domain))
            else:
                term = Project(step.first, term)
        return term

    def equal(self, one: Term, other: Term, shape: Term = TYPE) -> bool:
        """Whether two terms of one type have the same canonical form, which is not built."""
        shape = self.head_normal(shape)
        if one is other or shape is TOP:
            return True
        if isinstance(shape, Pi):
            fresh = Variable("x", shape.domain)
            return self.equal(Apply(shape.mode, one, fresh), Apply(shape.mode, other, fresh), shape.body)
        if isinstance(shape, With):
            firsts = self.equal(Project(True, one), Project(True, other), shape.left)
            return firsts and self.equal(Project(False, one), Project(False, other), shape.right)
        one, other = self.head_normal(one), self.head_normal(other)
        if isinstance(one, Pi) and isinstance(other, Pi):
            fresh = Variable("x", one.domain)
            domains = one.mode is other.mode and self.equal(one.domain, other.domain)
            return domains and self.equal(self.instance(one, fresh), self.instance(other, fresh))
        if isinstance(one, With) and isinstance(other, With):
            return self.equal(one.left, other.left) and self.equal(one.right, other.right)
        (head, spine), (other_head, other_spine) = unwind(one), unwind(other)
        if head is not other_head or len(spine) != len(other_spine):
            return False
        for step, twin, domain in zip(spine, other_spine, self._domains(head, spine), strict=True):
            if isinstance(step, Apply):
                if not (isinstance(twin, Apply) and self.equal(step.argument, twin.argument, domain)):
                    return False
            elif not (isinstance(twin, Project) and step.first == twin.first):
                return False
        return True

    def _domains(self, head: Term, spine: list[Apply | Project]) -> list[Term]:
        """The shape of the argument of each elimination; a projection has none, and gets `TOP`."""
        shape = head.type if isinstance(head, Constant | Variable) else TYPE
        domains: list[Term] = []
        for step in spine:
            shape = self.head_normal(shape)
            if isinstance(shape, Pi):
                domains.append(shape.domain)
                shape = shape.body
            else:
                assert isinstance(shape, With)
                assert isinstance(step, Project)
                domains.append(TOP)
                shape = shape.left if step.first else shape.right
        return domains
