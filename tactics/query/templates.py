"""A term of a clause as Python code that builds it, or matches it against a goal.

The variables of a clause are unknowns, each with a place in the clause's environment. The code is made of
places and of the names of constants only, never of a user's text.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from operator import itemgetter
from typing import cast

from logics.kernel.terms import App, Head, Term, Unknown, contracted

from .values import Bindings, Cell, Higher, Value, from_term, unknowns

Environment = list[Value]
TermBuilder = Callable[[Environment], Value]
Matcher = Callable[[Value, Environment, int, Bindings], bool]  # the goal, the environment, the level

_MATCHED_DEPTH = 3  # what lies deeper is built and unified


class _Code:
    def __init__(self, places: Mapping[Head, int]) -> None:
        self.places = places
        self.lines: list[str] = []
        self.names: dict[str, object] = {"Cell": Cell, "Higher": Higher}

    def constant(self, value: object) -> str:
        self.names[name := f"k{len(self.names)}"] = value
        return name

    def function(self, parameters: str) -> object:
        exec("\n    ".join([f"def made({parameters}):", *self.lines]), self.names)
        return self.names["made"]

    def expression(self, term: Term, indent: str = "") -> str:
        if not term.has_unknown:
            return self.constant(from_term(term, {}))
        if not isinstance(term, App) or (isinstance(term.head, Unknown) and term.args):
            values = [f"{self.constant(head)}: env[{self.places[head]}]" for head in unknowns(term)]
            return f"Higher({self.constant(term)}, {{{', '.join(values)}}})"
        if isinstance(term.head, Unknown):
            return f"env[{self.places[term.head]}]"
        parts = [self.constant(term.head), *[self.expression(argument, indent) for argument in term.args]]
        self.lines.append(f"{indent}t{len(self.lines)} = ({', '.join(parts)},)")
        return f"t{len(self.lines) - 1}"

    def create(self, variables: list[Head], indent: str) -> None:
        self.lines += [f"{indent}env[{self.places[v]}] = Cell(level, {self.constant(v.type)})" for v in variables]

    def match(self, term: Term, subject: str, unset: list[Head], depth: int) -> None:
        """`unset` are the variables that have no value yet. One that is met here takes what stands opposite."""
        indent, lines, solve = "    " * depth, self.lines, "bindings.unify"
        if isinstance(term, App) and not term.args and term.head in unset:
            unset.remove(term.head)
            lines.append(f"{indent}env[{self.places[term.head]}] = {subject}")
            return
        new = [head for head in unknowns(term) if head in unset]
        if isinstance(term, App) and not isinstance(term.head, Unknown) and depth < _MATCHED_DEPTH:
            name = f"a{len(lines)}"
            lines.append(f"{indent}{name} = {subject}")
            lines.append(f"{indent}while type({name}) is Cell and {name}.value is not None: {name} = {name}.value")
            lines.append(f"{indent}if type({name}) is tuple:")
            lines.append(f"{indent}    if {name}[0] is not {self.constant(term.head)}: return False")
            for place, argument in enumerate(term.args, 1):
                self.match(argument, f"{name}[{place}]", unset, depth + 1)
            lines.append(f"{indent}else:")
            indent, subject = indent + "    ", name
            solve = f"(bindings.assign if type({name}) is Cell else bindings.unify)"
        unset[:] = [head for head in unset if head not in new]
        self.create(new, indent)
        lines.append(f"{indent}if not {solve}({subject}, {self.expression(term, indent)}): return False")


def builder(term: Term, places: Mapping[Head, int]) -> TermBuilder:
    if not term.has_unknown:
        value = from_term(term, {})
        return lambda _: value
    if isinstance(term, App) and not isinstance(term.head, Unknown):
        variables = [contracted(argument) for argument in term.args]
        if all([variable in places for variable in variables]):  # not worth compiling
            head, fetch = term.head, itemgetter(*[places[variable] for variable in variables if variable])
            return (lambda env: (head, *fetch(env))) if len(variables) > 1 else (lambda env: (head, fetch(env)))
    elif (variable := contracted(term)) in places and variable:
        return itemgetter(places[variable])
    code = _Code(places)
    code.lines.append(f"return {code.expression(term)}")
    return cast(TermBuilder, code.function("env"))


def matcher(atom: App, places: Mapping[Head, int], quantified: list[Head]) -> Matcher:
    """For a goal with the atom's predicate. On success each quantified variable has a value or a new cell."""
    if not atom.has_unknown and not quantified:
        value = from_term(atom, {})
        return lambda goal, _, __, bindings: bindings.unify(goal, value)
    code, unset = _Code(places), list(quantified)
    for place, argument in enumerate(atom.args, 1):
        code.match(argument, f"goal[{place}]", unset, 0)
    code.create(unset, "")
    code.lines.append("return True")
    return cast(Matcher, code.function("goal, env, level, bindings"))
