"""A checked signature: its declarations in order, with its directives run between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from logics.errors import InputError, ProverError, Source, Span, StepError, counted, listed

from . import usage
from .checker import Checker, Scope, Typed
from .printer import show
from .reader import Declaration, Directive, Node, read
from .terms import KIND, Constant, Mistyped, Mode, Term, Variable, is_kind


@contextmanager
def located(span: Span) -> Iterator[None]:
    try:
        yield
    except ProverError as error:
        error.span = error.span or span
        raise
    except RecursionError:
        raise StepError("a term here is nested too deeply", span) from None


class Signature:
    def __init__(self, source: Source, say: Callable[[str], None]) -> None:
        self.constants: dict[str, Constant] = {}
        self.directives, self.say = 0, say
        for entry in read(source):
            with located(entry.name):
                if isinstance(entry, Declaration):
                    self.declare(entry)
                else:
                    self.run(entry)
                    self.directives += 1

    def summary(self) -> str:
        declared = [constant for constant in self.constants.values() if not constant.value]
        families = sum(is_kind(constant.type) for constant in declared)
        parts = [f"{families:,} type {'family' if families == 1 else 'families'}"]
        parts.append(counted(len(declared) - families, "constant"))
        further = {"definition": len(self.constants) - len(declared), "directive": self.directives}
        return f"{listed(parts + [counted(count, noun) for noun, count in further.items() if count])} checked"

    def declare(self, entry: Declaration) -> None:
        name, checker = entry.name.text, Checker(self.constants)
        if earlier := self.constants.get(name):
            raise InputError(f"{name} is already declared, on line {earlier.span.line}", entry.name)
        if name == "_":
            raise InputError("_ cannot be declared", entry.name)
        type = checker.classifier(entry.type, {}) if entry.type else None
        value = _typed(checker, entry.value, type, {}) if entry.value else None
        type = type or (value.type if value else None)
        assert type
        self.constants[name] = Constant(entry.name, type, value.term if value else None)

    def run(self, entry: Directive) -> None:
        checker, word = Checker(self.constants), entry.name.text
        scope: dict[str, Variable] = {}
        for name, node, mode in entry.context:
            if name.text in scope:
                raise InputError(f"the context has {name.text} twice", name)
            scope[name.text] = checker.variable(name.text, checker.type(node, scope), mode)
        type = checker.classifier(entry.type, scope) if entry.type else None

        def judge(node: Node, wanted: Term | None) -> Typed:
            found = _typed(checker, node, wanted, scope)
            uses = found.uses
            for hypothesis in reversed(entry.context):
                uses = usage.of_abstraction(scope[hypothesis.name.text], hypothesis.name, uses)
            return found

        try:
            found = judge(entry.terms[0], type)
        except Mistyped as error:
            if word != "refuse":
                if entry.context and all(hypothesis.mode is Mode.RIGHT for hypothesis in entry.context):
                    error.notes.append("This context is ordered. Its zones are: unrestricted ; linear ; ordered.")
                raise
            self.say(f"refused: {error.message}")
            return
        if word == "refuse":
            raise StepError(f"this was to be refused, but it is {checker.described(found)}", entry.terms[0].span)
        if word == "equal":
            other = judge(entry.terms[1], found.type)
            if not checker.reducer.equal(found.term, other.term, found.type):
                notes = [f"left:  {checker.shown(found.term)}", f"right: {checker.shown(other.term)}"]
                raise StepError("these are not equal", entry.terms[0].span.to(entry.terms[1].span), notes)
        elif word == "canonical":
            self.say(show(checker.reducer.canonical(found.term, found.type), self.constants))
        elif type is None:
            self.say(f"{checker.shown(found.term)} : {checker.shown(found.type)}")


def _typed(checker: Checker, node: Node, wanted: Term | None, scope: Scope) -> Typed:
    found = checker.check(node, wanted, scope) if wanted else checker.infer(node, scope)
    if found.type is KIND:
        raise InputError("this is a kind, but an object or a family is needed here", node.span)
    return found
