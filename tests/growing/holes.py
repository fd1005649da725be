"""Holes: the parts of a statement, or of a witness, that growth has not decided yet.

A hole is an unknown applied to the variables that it may mention. Two terms are made equal by Huet's imitations and
projections, taken at random, so what can be grown does not depend on the unifier under test.
"""

from logics.kernel.terms import Const, Lam, Unknown, app, apply, bound, const, expand, heads
from logics.kernel.types import FORMULA, arrow

_STEPS_AN_EQUATION = 40


class Local(Const):
    """Stands for a bound variable while two bodies are compared."""


class Holes:
    """A method takes the `solution` so far, a `Unifier` used as a substitution, and returns a larger one or None."""

    def __init__(self, rules, signature, random):
        self.rules, self.signature, self.random = rules, signature, random
        self.classes, self.steps = {}, 0
        barred = {"binder": not signature.quantified, "constant": not signature.has_units}
        self.allowed = {name for name, connective in rules.connectives.items() if not barred.get(connective.form)}

    def new(self, type_, variables=(), class_=""):
        hole = Unknown(f"_h{len(self.classes)}", arrow(*[variable.type for variable in variables], type_))
        self.classes[hole] = class_
        return expand(hole, tuple(variables))

    def grammar(self, hole):
        """The classes of the operands of each connective that may fill it, or None if any may."""
        class_ = self.classes[hole]
        return {"atom": ()} if class_ == "atoms" else self.rules.classes.get(class_)

    def filled(self, solution, hole, head):
        """With `head`, a constant or one of the hole's parameters, over new holes."""
        grammar = self.grammar(hole)
        operands = grammar.get(head.name) if grammar and head.is_connective else ()
        if operands is None:
            return None
        parameters = [expand(parameter) for parameter in _parameters(hole)]
        classes = [*operands, *[""] * len(head.arguments)]
        body = app(head, tuple([self.new(t, parameters, c) for t, c in zip(head.arguments, classes, strict=False)]))
        for type_ in reversed(hole.arguments):
            body = Lam("x", type_, body)
        return solution._replace(values=solution.values.set(hole, body))

    def with_connective(self, solution, hole, connective):
        grammar = self.grammar(hole)
        if connective.name not in self.allowed or (grammar and connective.name not in grammar):
            return None
        if connective.form == "binder":
            operands = [arrow(self.random.choice(self.signature.quantified), FORMULA)]
        else:
            operands = {"constant": [], "infix": [FORMULA] * 2, "relation": ["i"] * 2}.get(connective.form, [FORMULA])
        return self.filled(solution, hole, const(connective.name, arrow(*operands, FORMULA)))

    def _projections(self, hole):
        found = [parameter for parameter in _parameters(hole) if parameter.result == hole.result]
        self.random.shuffle(found)
        return found

    def _plain_heads(self, hole, may_branch):
        """In the order to try them: mostly a bound variable first, so that quantifiers matter."""
        constants = [head for head in self.signature.constants if head.result == hole.result]
        self.random.shuffle(constants)
        if hole.arguments and hole.result == FORMULA:
            constants.sort(key=lambda head: not head.arguments)
        found = self._projections(hole)
        found = found + constants if self.random.random() < 0.85 else constants + found
        return found if may_branch else sorted(found, key=lambda head: len(head.arguments))

    def atomic(self, solution, formula):
        for _ in range(4):
            formula = solution.head_normal(formula)
            if not is_hole(formula):
                return None if formula.head.is_connective else solution
            solution = self.filled(solution, formula.head, self._plain_heads(formula.head, True)[0])
        return None

    def equal(self, solution, left, right):
        self.steps = _STEPS_AN_EQUATION
        return self._equal(solution, left, right, 0)

    def _equal(self, solution, left, right, depth):
        if left.type != right.type:
            return None
        while isinstance(left, Lam):
            local = [expand(Local("x", left.variable))]
            left, right = apply(left, local), apply(right, local)
        left, right = solution.head_normal(left), solution.head_normal(right)
        if left == right:
            return solution
        if is_hole(right) and (not is_hole(left) or self.random.random() < 0.5):
            left, right = right, left
        if not is_hole(left):
            if left.head is not right.head:
                return None
            for mine, theirs in zip(left.args, right.args, strict=True):
                solution = solution and self._equal(solution, mine, theirs, depth + 1)
            return solution
        if is_hole(right):
            choices = self._plain_heads(left.head, depth < 3 or self.random.random() < 0.2)
        else:
            choices = self._projections(left.head)
            if right.head.is_connective or right.head in self.signature.constants:
                choices.insert(len(choices) if depth < 6 and self.random.random() < 0.9 else 0, right.head)
        for head in choices:
            self.steps -= 1
            if self.steps < 0:
                return None
            tried = self.filled(solution, left.head, head)
            if tried := tried and self._equal(tried, left, right, depth + bool(head.arguments)):
                return tried
        return None

    def clause(self, solution, formula, class_, predicate):
        """With no hole of that class left, as an operation on clauses needs. Its new atoms have that predicate."""
        for depth in range(4):
            for hole in holes_in(solution, [formula]):
                if class_ and self.classes[hole] == class_:
                    name = self.random.choice(list(self.grammar(hole))) if depth < 3 else "atom"
                    connective = self.random.random() < 0.8 - 0.25 * depth and self.rules.connectives.get(name)
                    compound = connective and self.with_connective(solution, hole, connective)
                    solution = compound or self.filled(solution, hole, predicate)
        return solution

    def closed(self, solution, formulas):
        """With no hole left in the formulas."""
        may_branch = [True, True]
        while holes := holes_in(solution, formulas):
            for hole in holes:
                solution = self.filled(solution, hole, self._plain_heads(hole, bool(may_branch))[0])
            del may_branch[-1:]
        return solution


def _parameters(hole):
    return [bound(index, type_) for index, type_ in enumerate(reversed(hole.arguments))][::-1]


def is_hole(term):
    return isinstance(term.head, Unknown)


def holes_in(solution, terms):
    return [head for head in heads([solution.resolve(term) for term in terms]) if isinstance(head, Unknown)]
